"""Words, lists and tables, as lines that are safe to show on a terminal."""

import re
import shutil
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from typing import Any

from strongbridge._inputs.wording import count as count
from strongbridge._inputs.wording import series as series

INDENT = "  "
# In a worker: the width of the page that its lines will be printed on.
PAGE_WIDTH = ContextVar("page_width", default=0)

# Controls, and what reorders or hides text. Joiners stay: some scripts need them.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069"
    r"\ud800-\udfff\ufeff]"
)


class Heading(str):
    """A line that a terminal shows in bold."""


class Aside(str):
    """A line that a terminal shows faintly."""


def printable(text: str) -> str:
    r"""Return the text with escapes such as \x1b for what a terminal would obey."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def width(text: str) -> int:
    """Return the number of terminal cells that printable text takes."""
    if text.isascii():
        return len(text)
    return sum(
        times * (1 + (unicodedata.east_asian_width(c) in "WF"))
        for c, times in Counter(text).items()
        if unicodedata.category(c) not in ("Mn", "Me", "Cf")
    )


def page_width() -> int:
    """Return the width to fill: the terminal's, within what is easy to read."""
    columns = shutil.get_terminal_size((88, 24)).columns
    return PAGE_WIDTH.get() or min(max(columns - 1, 40), 100)


def fill(words: Iterable[str], first: str = "") -> Iterator[str]:
    """Yield full lines of whole words, after `first` and then indented under it."""
    room = page_width() - len(first)
    line: list[str] = []
    used = 0
    for word in map(printable, words):
        if line and used + width(word) > room:
            yield first + " ".join(line)
            first, line, used = " " * len(first), [], 0
        line.append(word)
        used += width(word) + 1
    if line:
        yield first + " ".join(line)


def paragraph(text: str, first: str = "") -> Iterator[str]:
    """Yield the text in lines that fit the page."""
    return fill(text.split(" "), first)


def listing(names: Sequence[str], first: str = INDENT) -> Iterator[str]:
    """Yield all the names, with commas, in lines that never break one."""
    return fill([*(f"{name}," for name in names[:-1]), *names[-1:]], first)


def sample(names: Iterable[str], total: int, room: int) -> str:
    """Return as many of `total` names as fit in `room` cells, and at least one."""
    shown: list[str] = []
    best = ""
    for name in map(printable, names):
        shown.append(name)
        rest = total - len(shown)
        text = ", ".join(shown) + (f" and {rest:,} more" if rest else "")
        if width(text) <= room or not best:
            best = text
        elif width(", ".join(shown)) > room:
            break
    return best


def amount(number: float) -> str:
    """Return a number with separators, and no more decimals than a reader needs."""
    if isinstance(number, int):
        return f"{number:,}"
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:,.4g}"


def table(header: Sequence[str], rows: Sequence[Sequence[str | float]]) -> list[str]:
    """Return equally wide lines, header first: text to the left, numbers right."""
    columns = []
    for title, *values in zip(header, *rows, strict=True):
        numeric = all(not isinstance(value, str) for value in values)
        cells = [
            title,
            *(printable(v) if isinstance(v, str) else amount(v) for v in values),
        ]
        widest = max(map(width, cells))
        gaps = (" " * (widest - width(cell)) for cell in cells)
        pairs = zip(cells, gaps, strict=True)
        columns.append([gap + cell if numeric else cell + gap for cell, gap in pairs])
    return [INDENT + "  ".join(cells) for cells in zip(*columns, strict=True)]


def titled_table(
    heading: str, keys: Mapping[str, str], records: Sequence[Mapping[str, Any]]
) -> Iterator[str]:
    """Yield a blank line, a heading and the records. `keys` is `{column: key}`."""
    if records:
        cells = [[record[key] for key in keys.values()] for record in records]
        header, *lines = map(str.rstrip, table(list(keys), cells))
        yield from ("", Heading(heading), Aside(header), *lines)
