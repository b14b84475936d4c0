"""Text for people: wrapped lines, lists and numbers, all safe to show on a terminal."""

import re
import shutil
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from strongbridge._inputs.wording import count, series
from strongbridge.questions.caller import CALLER

INDENT = "  "
NOTE_LINES = 3  # of a summary, unless its warnings take more

# Controls, and what reorders or hides text. Joiners stay: some scripts need them.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069"
    r"\ud800-\udfff\ufeff]"
)
# Notes that are the first to be left out.
_ROUTINE = re.compile(
    r"Fields are separated|Line \d+ is a header|No repeated edges|No self-loops"
    r"|The weights total \S+$|\S+ self-loop|Left out: \S+ turn restriction"
    r"|\S+ repeated edges? kept|.*, by its name\.$"
)
_NOUN = re.compile(
    r"(?P<key>[a-z]+)=(?P<value>[a-z_]+|\*)(?:&.*)?|(?:.*:)?(?P<column>[A-Za-z]+)"
)


class Heading(str):
    """A line that a terminal shows in bold."""


class Aside(str):
    """A line that a terminal shows faintly."""


class Notes(Aside):
    """The paragraph on how a file and the arguments were taken, in its `sentences`."""

    def __new__(cls, sentences: Sequence[str]) -> "Notes":
        """Join the sentences."""
        return super().__new__(cls, " ".join(sentences))

    def __init__(self, sentences: Sequence[str]) -> None:
        self.sentences = sentences


def in_brief(notes: Sequence[str], first: str = "") -> str:
    """Return the notes that matter most, as a paragraph of three lines after `first`.

    Every warning is kept, and comes before the rest. Routine notes are the first to go,
    and those on what an option matched are the last.
    """
    warnings = [note for note in notes if note.startswith("Warning: ")]
    others = [note for note in notes if note not in warnings]

    def text(kept: Sequence[str]) -> str:
        hidden = len(others) - len(kept)
        hint = [f"(--verbose has {hidden} more.)"] if hidden else []
        return " ".join([*warnings, *(note for note in others if note in kept), *hint])

    def fits(kept: Sequence[str]) -> bool:
        return len([*paragraph(first + text(kept))]) <= NOTE_LINES

    if fits(others):
        return text(others)
    kept: list[str] = []
    for note in sorted(others, key=lambda n: (n[:2] != "--", bool(_ROUTINE.match(n)))):
        if fits([*kept, note]):
            kept.append(note)
    return text(kept)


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
    return CALLER.get().page_width or min(max(columns - 1, 40), 100)


def fill(words: Iterable[str], first: str = "") -> Iterator[str]:
    """Yield full lines of whole words, after `first` and then indented under it."""
    room = page_width() - len(first)
    line: list[str] = []
    used = 0
    for word in words:
        is_plain = word.isascii() and word.isprintable()
        size = len(word) if is_plain else width(word := printable(word))
        if line and used + size > room:
            yield first + " ".join(line)
            first, line, used = " " * len(first), [], 0
        line.append(word)
        used += size + 1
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


def percent(share: float) -> str:
    """Return a share, with a decimal only where it is near 0 or 1."""
    return f"{share:.1%}" if share < 0.0995 or 0.99 < share < 1 else f"{share:.0%}"


def counts(vertices: int, edges: int) -> str:
    """Return "2 vertices and 1 edge", without a part that is 0."""
    sizes = (vertices, "vertex"), (edges, "edge")
    return series([count(*size) for size in sizes if size[0]])


def is_are(number: int) -> str:
    """Return the verb that agrees with a number."""
    return "is" if number == 1 else "are"


def noun_of(given: object) -> tuple[str, str] | None:
    """Return the singular and the plural for "building=*" or "homes.shp:people"."""
    if not isinstance(given, str) or not (found := _NOUN.fullmatch(given)):
        return None
    if found["column"]:  # its name says what it counts, if it is a plural
        word = found["column"].lower()
        if word in ("pop", "population", "people"):
            return "person", "people"
        return (word[:-1], word) if re.search("[^aisu]s$", word) else None
    if found["key"] == "building":
        return "building", "buildings"
    if found["key"] not in ("amenity", "shop"):
        return None
    is_named = found["key"] == "amenity" and found["value"] != "*"
    word = found["value" if is_named else "key"].replace("_", " ")
    ending = "es" if word.endswith(("s", "ch", "sh", "x")) else "s"
    return word, re.sub("(?<![aeiou])ys$", "ies", word + ending)
