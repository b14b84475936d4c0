"""Keep the tables of the two pages of figures current."""

from pathlib import Path

MAIN = Path(__file__).parents[2] / "docs" / "performance.md"
OTHERS = Path(__file__).parents[1] / "README.md"


def replace(name, title, text, page=None):
    """Put `text` between a subject's markers; a new subject gets a new section."""
    opening, closing = f"<!-- bench {name} -->", f"<!-- end {name} -->"
    page = page or (MAIN if opening in MAIN.read_text("utf-8") else OTHERS)
    old = page.read_text("utf-8")
    if opening not in old:
        old += f"\n## {title}\n\n{opening}\n{closing}\n"
    before, after = old[: old.index(opening)], old[old.index(closing) :]
    page.write_text(f"{before}{opening}\n\n{text}\n\n{after}", "utf-8")
