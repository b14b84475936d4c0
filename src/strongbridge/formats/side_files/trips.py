"""Trips between vertices: a table, or a TNTP trips file."""

import re
from collections.abc import Iterator

from strongbridge._inputs.roster import Edge, Vertex, show
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownVertexError
from strongbridge.formats.side_files.amounts import Amounts, pair_rows, parse_amount
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.formats.streams.decoding import decode_leniently
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.graph import Graph

_TNTP = re.compile(rb'(?im)^[\s"]*(?:<NUMBER OF ZONES>|Origin[ \t]+\d+[ \t]*$)')
_ORIGIN = re.compile(r"(?i)Origin\s+(\d+)")
_ENTRY = re.compile(r"\s*(\d+)\s*:\s*([^\s;]+)\s*(?:;|$)")
_TOTAL = re.compile(r"(?i)<TOTAL OD FLOW>\s*(\d+\.?\d*(?:e\+?\d+)?)")
_TRIPS = Amounts(
    "origin",
    "destination",
    "trips",
    "number of trips",
    {"trips", "demand", "flow", "volume", "count", "weight", "value", "number"},
)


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
    for origin, destination, trips in pair_rows(source, graph, _TRIPS):
        yield origin, destination, 1 if trips is None else trips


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
            if amount := parse_amount(source, entry[2], line, _TRIPS.noun):
                total += amount
                yield vertex(origin, line), vertex(entry[1], line), amount
    if total < 0.99 * declared:
        raise source.error(
            f"the file is cut off: it declares {declared:g} trips, and holds {total:g}"
        )
