"""What `analyze` and `why` print about dependencies."""

from collections.abc import Iterator, Sequence

from strongbridge._inputs.roster import Vertex
from strongbridge.cli.text import (
    INDENT,
    Aside,
    Heading,
    count,
    fill,
    listing,
    paragraph,
    sample,
    titled_table,
)
from strongbridge.formats.software.savings import Record, Savings

_DIRECT_ROWS = 50  # are shown at the least, since a project seldom has more
_ROOM = 34  # for a list of names in a table


def savings_lines(savings: Savings, unit: str, top: int) -> Iterator[str]:
    """Yield the two tables. `unit` is what a vertex is, such as "package"."""
    total, direct, several = savings.total(), savings.direct(), len(savings.roots) > 1
    size = f", of {count(total['bytes'], 'byte')}" if savings.has_sizes else ""
    yield ""
    yield from paragraph(
        f"{_some(list(savings.roots), 60)} need{'' if several else 's'} "
        f"{count(total['packages'], unit)}{size}."
    )
    if not top or not direct:
        return
    numbers = {f"{unit.capitalize()}s": "packages"}
    numbers |= {"Bytes": "bytes"} if savings.has_sizes else {}
    for row in direct:
        row["others"] = _some(row["also_needed_by"], _ROOM)
    yield from _table(
        "What dropping each direct dependency would save",
        numbers
        | {"Dependency": "vertex"}
        | ({"Of": "root"} if several else {})
        | ({"Also needed by": "others"} if any(r["others"] for r in direct) else {}),
        direct,
        max(top, _DIRECT_ROWS),
    )
    if indirect := savings.indirect():
        for row in indirect:
            row["only_for"] = row["only_for"] or "(several)"
        columns = numbers | {"Dependency": "vertex", "Needed for": "only_for"}
        heading = "The indirect dependencies that bring in most"
        yield from _table(heading, columns, indirect, top)
    yield ""
    legend = (
        "Each row counts the dependency itself, and all that nothing else needs. "
        "'strongbridge why FILE NAME' shows what keeps one in."
    )
    yield from map(Aside, paragraph(legend))


def keeper_lines(record: Record, savings: Savings, route: list[str]) -> Iterator[str]:
    """Yield what `why` says of a package that the roots need."""
    (v,) = record["vertices"]
    if v in savings.roots:
        yield Heading(f"{v} is a root")
        return
    yield Heading(f"What keeps {v} in")
    yield from fill(route, f"{INDENT}A shortest path: ")
    alone = [u for u in record["path"] if u in record["separating_vertices"]]
    for title, vertices in (
        ("Needed by", record["needed_by"]),
        ("Direct dependencies that lead to it", record["direct_dependencies"]),
        ("Every path passes", [u for u in alone if u not in savings.roots]),
    ):
        if vertices:
            yield from listing([*map(str, vertices)], f"{INDENT}{title}: ")


def option_lines(v: Vertex, savings: Savings) -> Iterator[str]:
    """Yield what `why` adds for a package that the roots do not need."""
    if options := savings.options_for(v):
        yield from listing([*map(str, options)], "Groups and extras that need it: ")


def _some(vertices: Sequence[Vertex], room: int) -> str:
    return sample(map(str, vertices), len(vertices), room)


def _table(
    heading: str, keys: dict[str, str], rows: Sequence[Record], top: int
) -> Iterator[str]:
    yield from titled_table(heading, keys, rows[:top])
    if len(rows) > top:
        yield Aside(f"{INDENT}and {len(rows) - top:,} more (--top all lists them)")
