"""Tables with a number for each pair of vertices: trips, and the costs of new links."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge.formats.side_files.name_table import NameTable, VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.cells import PointRule, is_number
from strongbridge.formats.tables.headed import amounts_in
from strongbridge.graph import Graph

COST_NAMES = {"cost", "costs", "price"}
_TNTP = re.compile(rb'(?im)^[\s"]*(?:<NUMBER OF ZONES>|Origin[ \t]+\d+[ \t]*$)')
_ORIGIN = re.compile(r"(?i)Origin\s+(\d+)")
_ENTRY = re.compile(r"\s*(\d+)\s*:\s*([^\s;]+)\s*(?:;|$)")
_TOTAL = re.compile(r"(?i)<TOTAL OD FLOW>\s*(\d+\.?\d*(?:e\+?\d+)?)")

_Trips = Iterable[tuple[Vertex, Vertex, float]]


class _Amounts(NamedTuple):
    """A kind of table: what messages call its columns, and its numbers' headers."""

    tail: str
    head: str
    column: str
    noun: str
    names: set[str]
    by_name_only: bool = False  # under a header, no other column is taken for it


_COSTS = _Amounts("source", "target", "cost", "cost", COST_NAMES, by_name_only=True)
_TRIPS = _Amounts(
    "origin",
    "destination",
    "trips",
    "number of trips",
    {"trips", "demand", "flow", "volume", "count", "weight", "value", "number"},
)


def _pair_rows(
    table: NameTable, kind: _Amounts
) -> Iterable[tuple[Vertex, Vertex, float | None]]:
    """Return the two vertices of each row, and its number if the table has any."""
    first, ends = table.rows[0], table.ends() or (0, 1)
    width = max(first.filled, len(table.names))
    others = [k for k in range(min(width, 100)) if k not in ends]
    numbers = [k for k in others if table.holds_numbers(k)]
    named = [
        k for k in others if kind.names & {*words("".join(table.names[k : k + 1]))}
    ]
    by_name = kind.by_name_only and bool(table.names)
    columns = named or (
        [] if by_name else numbers or [k for k in others if k < first.filled]
    )
    if first.filled < 2 or len(columns) > 1 or (numbers and not columns):
        raise table.source.error(
            f"cannot tell the {kind.tail}, the {kind.head} and the {kind.column} in "
            f"{first}; name those columns '{kind.tail}', '{kind.head}' and "
            f"'{kind.column}'",
            first.line,
        )
    table.check_width(width if columns or by_name else 2)
    tails, heads = map(table.vertices, ends)
    amounts = table.amounts(columns[0], kind.noun) if columns else [None] * len(tails)
    return zip(tails, heads, amounts, strict=True)


def read_candidates(
    file: File, graph: Graph, encoding: str | None = None
) -> list[tuple[Edge, float | None]]:
    """Return each row's link, and its cost if the table has costs."""
    with open_source(file, encoding) as source:
        rows = _pair_rows(NameTable(source, graph), _COSTS)
        return [((u, v), cost) for u, v, cost in rows]


def read_trips(
    file: File, graph: Graph, encoding: str | None = None
) -> dict[Edge, float]:
    """Return the number of trips for each origin and destination. Repeats add up."""
    trips: dict[Edge, float] = {}
    with open_source(file, encoding) as source:
        rows_of = _tntp_rows if _TNTP.search(source.head[:100_000]) else _table_rows
        for origin, destination, amount in rows_of(source, graph):
            if amount:
                total = trips.get((origin, destination), 0) + amount
                trips[origin, destination] = total
        if not trips:
            raise source.error("the file holds no trips")
    return trips


def _table_rows(source: Source, graph: Graph) -> _Trips:
    table = NameTable(source, graph)
    if (destinations := _take_destinations(table)) is None:
        rows = _pair_rows(table, _TRIPS)
        return ((u, v, 1 if trips is None else trips) for u, v, trips in rows)
    table.check_width(len(destinations) + 1)
    cells = [
        (origin, destination, text, row.line)
        for row, origin in zip(table.rows, table.vertices(0), strict=True)
        for destination, text in zip(destinations, row.fields[1:], strict=False)
        if text not in ("", "-")
    ]
    return _counted(source, cells, table.point)


def _take_destinations(table: NameTable) -> list[Vertex] | None:
    """Return the vertices across the top of a matrix, or None if it is not one."""
    rows = [*table.headings[-1:], *table.rows]
    for k, (top, below) in enumerate(pairwise(rows[: 3 if table.headings else 2])):
        # R leaves out the corner.
        has_corner = (
            below.filled != len(top.fields) + 1 or len(rows) - k != below.filled
        )
        corner, *names = top.fields[: top.filled] if has_corner else ["", *top.fields]
        found = sum(table.find(name) is not None for name in names)
        is_label = table.find(corner) is None and not is_number(corner)
        if is_label and found > max(len(names) // 2, 1) and not table.ends():
            table.rows = rows[k + 1 :]
            return [table.find.or_raise(name, table.source, top.line) for name in names]
    return None


def _counted(source: Source, cells: list[Any], point: PointRule) -> _Trips:
    """Parse the numbers of some cells: an origin, a destination, a text and a line."""
    origins, targets, texts, lines = ([cell[k] for cell in cells] for k in range(4))
    amounts = amounts_in(source, texts, lines, _TRIPS.noun, point)
    return zip(origins, targets, amounts, strict=True)


def _tntp_rows(source: Source, graph: Graph) -> _Trips:
    find, origin, declared, cells = VertexFinder(graph), None, 0.0, []
    lines = (text for block in source.blocks for text in block.split(b"\n")[:-1])
    for line, raw in enumerate(lines, 1):
        text = raw.decode(errors="replace").partition("~")[0].strip()
        if stated := _TOTAL.match(text):
            declared = float(stated[1])
        if text.startswith("<"):
            continue
        at = 0
        if start := _ORIGIN.match(text):
            origin, at = start[1], start.end()
        while at < len(text):
            if origin is None or not (entry := _ENTRY.match(text, at)):
                raise source.error(
                    f"expected 'Origin N' or 'N : TRIPS;', not {show(text[at:])}", line
                )
            at = entry.end()
            if entry[2].strip("0."):
                ends = (
                    find.or_raise(name, source, line) for name in (origin, entry[1])
                )
                cells.append((*ends, entry[2], line))
    trips = list(_counted(source, cells, PointRule.DECIMAL))
    total = sum(amount for *_, amount in trips)
    if total < 0.99 * declared:
        raise source.error(
            f"the file is cut off: it declares {declared:g} trips, and holds {total:g}"
        )
    return trips
