"""Tables of failures, and what their columns mean."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from strongbridge import Access, Connectivity
from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._inputs.wording import clipped
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    page_width,
    paragraph,
    table,
    width,
)
from strongbridge.cli.vertices import Names
from strongbridge.views.rows import Listing, Row, row_of

# In a one-way ring every failure cuts off all the rest, so a long table that named
# vertices in every row would take quadratic time.
_LOOK_UPS = 20_000_000


class Column(NamedTuple):
    """A number of a failure, or `lesser`."""

    title: str
    key: str
    meaning: str


NEAR_BORDER = "what is cut off reaches the edge of the map, and may have a way outside."
LESSER = Column(
    "Lesser",
    "lesser",
    "other failures that cut off much the same, folded into this row.",
)
ALIKE = Column(
    "Alike",
    "lesser",
    "further edges of the same road in this row, with delays within a tenth of it.",
)


def columns_of(
    question: Connectivity | Access, *, weighted: bool, delay: bool = False
) -> list[Column]:
    """Return the columns of numbers that a question's failures have."""
    title = "Weight cut off" if weighted else "Cut off"
    what = "the total weight" if weighted else "the vertices"
    if isinstance(question, Access):
        lost = f"{what} that {'is' if weighted else 'are'} no longer served."
        extra = f"the extra distance{' times the weight' * weighted}"
        summed = f"{extra}, summed over the vertices that still have a route."
        return [Column("Delay", "delay", summed)] * delay + [
            Column(title, "cut_off", lost)
        ]
    pairs = "pairs of vertices that can no longer reach each other both ways"
    pairs += ", each counted as the product of its weights." if weighted else "."
    parted = f"{what} parted from the {'heaviest' if weighted else 'largest'} piece"
    return [
        Column("Lost pairs", "lost_pairs", pairs),
        Column(title, "cut_off", f"{parted} that is left."),
    ]


def worst_first(
    question: Connectivity | Access,
    vertices: Iterable[Vertex],
    edges: Iterable[Edge],
    names: Names,
) -> Iterator[Listing]:
    """Yield the listing of some vertices, and that of some edges, unless empty."""
    by = "cut_off" if isinstance(question, Access) else "lost_pairs"
    points: list[Any] = [question.without_vertex(v) for v in vertices]
    bridges: list[Any] = [question.without_edge(*edge) for edge in edges]
    for kind, failures in ("vertex", points), ("edge", bridges):
        if failures:
            failures.sort(key=lambda failure: -getattr(failure, by))
            yield Listing(kind, [row_of(failure, names) for failure in failures], 0)


def number_table(listing: Listing, columns: Sequence[Column]) -> list[str]:
    """Return a table of failures and their numbers, header first."""
    named = any(row.name for row in listing.rows)

    def cells(row: Row) -> list[Any]:
        numbers = (
            getattr(row if c.key == "lesser" else row.failure, c.key) for c in columns
        )
        return [clipped(row.name)] * named + [
            row.ids + " *" * row.near_border,
            *numbers,
        ]

    titles = ["Name"] * named + [listing.kind.title(), *(c.title for c in columns)]
    header, *lines = table(titles, [*map(cells, listing.rows)])
    return [Aside(header), *lines]


def failure_table(
    listing: Listing, columns: Sequence[Column], names: Names
) -> Iterator[str]:
    """Yield `number_table`, with the start of what each failure cuts off."""
    header, *lines = number_table(listing, columns)
    # Names leave no room beside the numbers, so then it goes below.
    below = f"{INDENT * 2}cut off: " if any(row.name for row in listing.rows) else ""
    yield header if below else Aside(f"{header}  Which")
    room = page_width() - (len(below) or width(header) + 2)
    budget = _LOOK_UPS
    for line, row in zip(lines, listing.rows, strict=True):
        cut_off = row.failure.cut_off_vertices() if budget > 0 else []
        budget -= len(cut_off)
        if not cut_off:
            yield line
        elif below:
            yield from (line, Aside(below + names.which(cut_off, room)))
        else:
            yield f"{line}  {names.which(cut_off, room)}"


def ranked(title: str, listing: Listing, lines: Iterable[str]) -> Iterator[str]:
    """Yield a table under its heading, and how many failures it leaves out."""
    if listing.rows:
        yield from ("", Heading(title), *lines)
    if listing.rest:
        yield Aside(f"{INDENT}and {listing.rest:,} more (--top all lists them)")


def legend(
    columns: Iterable[Column], *, twins: bool = False, border: bool = False
) -> Iterator[str]:
    """Yield the meaning of some columns."""
    entries = [f"{column.title}: {column.meaning}" for column in dict.fromkeys(columns)]
    if twins:
        entries.append(
            "<->: each direction is a strong bridge. The row shows the worse one; "
            "closing both does the same."
        )
    if border:
        entries.append(f"*: {NEAR_BORDER}")
    for entry in entries:
        yield from map(Aside, paragraph(entry))
