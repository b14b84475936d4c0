"""Trips between vertices: a table, or a TNTP trips file."""

import re
from collections.abc import Iterator

from strongbridge._inputs.headers import words
from strongbridge._inputs.labels import Edge, Vertex, show
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownVertexError
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.formats.side_files.lists import NameTable
from strongbridge.formats.side_files.weights import MAYBE_THOUSANDS
from strongbridge.formats.streams.decoding import decode_leniently
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.cells import ungrouped
from strongbridge.formats.tables.separators import is_number
from strongbridge.graph import Graph

_TNTP = re.compile(rb'(?im)^[\s"]*(?:<NUMBER OF ZONES>|Origin[ \t]+\d+[ \t]*$)')
_ORIGIN = re.compile(r"(?i)Origin\s+(\d+)")
_ENTRY = re.compile(r"\s*(\d+)\s*:\s*([^\s;]+)\s*(?:;|$)")
_TOTAL = re.compile(r"(?i)<TOTAL OD FLOW>\s*(\d+\.?\d*(?:e\+?\d+)?)")
_AMOUNT_NAMES = {
    "trips",
    "demand",
    "flow",
    "volume",
    "count",
    "weight",
    "value",
    "number",
}


def read_trips(
    file: File, graph: Graph, encoding: str | None = None
) -> dict[Edge, float]:
    """Return the number of trips for each origin and destination. Repeats add up."""
    trips: dict[Edge, float] = {}
    with open_source(file, encoding) as source:
        rows_of = _tntp_rows if _TNTP.search(source.head[:100_000]) else _table_rows
        for origin, destination, amount in rows_of(source, graph):
            if amount:
                trips[origin, destination] = (
                    trips.get((origin, destination), 0) + amount
                )
        if not trips:
            raise source.error("the file holds no trips")
    return trips


def _table_rows(source: Source, graph: Graph) -> Iterator[tuple[Vertex, Vertex, float]]:
    table = NameTable(source, graph)
    first, ends = table.rows[0], table.ends() or (0, 1)
    others = [k for k in range(first.filled) if k not in ends]
    numbers = [k for k in others if is_number(ungrouped(first.fields[k]))] or others
    named = [
        k
        for k in others
        if _AMOUNT_NAMES.intersection(words("".join(table.header[k : k + 1])))
    ]
    if first.filled < 2 or len(columns := named or numbers) > 1:
        raise source.error(
            f"cannot tell the origin, the destination and the trips in {first}; "
            "name those columns 'origin', 'destination' and 'trips'",
            first.line,
        )
    for row in table.rows:
        if not columns and row.filled > 2:
            raise source.error(
                f"the first row has no number of trips, yet here is {row}", row.line
            )
        text = table.field(row, columns[0]).strip() if columns else "1"
        # A full stop is a decimal point, except where semicolons hint at the continent.
        if MAYBE_THOUSANDS.fullmatch(text) and ("," in text or table.separator == ";"):
            problem = (
                f"{show(text)} may be thousands or a fraction; write it in plain digits"
            )
            raise source.error(problem, row.line)
        amount = _amount(source, ungrouped(text).replace(",", "."), row.line)
        yield table.vertex(row, ends[0]), table.vertex(row, ends[1]), amount


def _tntp_rows(source: Source, graph: Graph) -> Iterator[tuple[Vertex, Vertex, float]]:
    find, origin = VertexFinder(graph), None
    declared = total = 0.0

    def vertex(name: str, line: int) -> Vertex:
        if (v := find(name)) is None:
            raise source.error(
                no_such_vertex(name, graph.vertices), line, UnknownVertexError
            )
        return v

    lines = (text for block in source.blocks for text in block.split(b"\n")[:-1])
    for line, raw in enumerate(lines, 1):
        text = decode_leniently(raw).partition("~")[0].strip()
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
            if amount := _amount(source, entry[2], line):
                total += amount
                yield vertex(origin, line), vertex(entry[1], line), amount
    if total < 0.99 * declared:
        raise source.error(
            f"the file is cut off: it declares {declared:g} trips, and holds {total:g}"
        )


def _amount(source: Source, text: str, line: int) -> float:
    if not is_number(text) or "," in text or not 0 <= float(text) < 1e90:
        raise source.error(f"{show(text)} is not a non-negative number of trips", line)
    return (
        int(float(text))
        if float(text).is_integer() and float(text) < 2**53
        else float(text)
    )
