"""Make `docs/town.png`, the picture of `explore`. It needs Chromium.

Run it with `python3 dev.py python docs/pictures/screenshot.py`.
"""

import json
import sys
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).parents[2]
QUESTION = "--from", "amenity=fire_station", "--weights", "building=*"
STEPS = [["link", "4", "20"], ["street", "20", "27", 0]]


def main() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from browser import launched, settle
    from pages import explorer_of, serving

    explorer = explorer_of(ROOT / "examples" / "millford.osm", *QUESTION)
    with serving(explorer) as address, launched() as browser:
        page = browser.new_page(viewport={"width": 1320, "height": 780})
        page.goto(f"{address}#steps={quote(json.dumps(STEPS))}")
        settle(page).screenshot(path=ROOT / "docs" / "town.png")


if __name__ == "__main__":
    main()
