"""Edge lists, CSV and TSV: one edge a row."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from strongbridge._inputs.directions import Coded, direction_columns, find_directions
from strongbridge._inputs.edge_values import FORWARD
from strongbridge._inputs.headers import choose_ends
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import FormatError
from strongbridge.formats.building import build
from strongbridge.formats.reader import Options, Reader
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.tables.cells import is_number
from strongbridge.formats.writing.shared import (
    TRY_GRAPHML,
    cannot_hold,
    edge_lines,
    legible,
    refuse_parallel_edges,
    scalar_edge_values,
    vertex_names,
)
from strongbridge.graph import Graph, indexed

_HEADERS = [("source", "target"), ("from", "to"), ("src", "dst")]
_NEEDS_QUOTES = re.compile(r'[,;|"\t\n]|^[#%{\s]|^//(\s|$)|\s$')


def write_table(
    graph: Graph, separator: str, title: str, parse: Reader
) -> Iterator[str]:
    """Yield the first layout that reads back equal.

    A table does not say what it is, so only `parse` knows whether it would take
    some row for a header, for counts or for a sum.
    """
    fields = [_field(name, separator, title) for name in vertex_names(graph, title)]
    refuse_parallel_edges(graph, title)
    _refuse_isolated_vertices(graph, title)
    free = (pair for pair in _HEADERS if not any(name in graph for name in pair))
    ends = next(free, _HEADERS[0])
    shape = f"{{}}{separator}{{}}{{}}\n"
    # Other programs expect no header in an edge list, and no third column.
    columns = {} if separator == " " else _plain_columns(graph, ends)
    header = (
        separator.join([*ends, *(_cell(name, separator) for name in columns)]) + "\n"
    )
    cells = [[separator + _cell(x, separator) for x in c] for c in columns.values()]
    values = list(map("".join, zip(*cells, strict=True)))
    for top in ["# " + header, header] if separator == " " else [header]:
        for backwards in False, True:
            parts = [
                top,
                *edge_lines(graph, fields, shape, values, backwards=backwards),
            ]
            if not (problem := _misreading(parts, graph, parse)):
                yield from parts
                return
    raise cannot_hold(title, f"this graph, as {problem}", TRY_GRAPHML)


def _plain_columns(graph: Graph, ends: tuple[str, str]) -> dict[str, list[Any]]:
    """Return the edges' values, but none that would read as ends or directions."""
    kept: dict[str, list[Any]] = {}
    for name, values in scalar_edge_values(graph).items():
        names = [*ends, *kept, name]
        if choose_ends(names) == (0, 1) and not _gives_directions(name, values, graph):
            kept[name] = values
    return kept


def _gives_directions(name: str, values: list[Any], graph: Graph) -> bool:
    if len(direction_columns(["cost", name], ())) == 2:
        return True
    column = Coded(values, np.arange(len(values)))
    try:
        found = find_directions(
            ["", "", name],
            (0, 1),
            lambda _: column,
            *indexed(graph).ends(),
            FormatError,
        )
    except FormatError:
        return True
    return found.ways is not None and bool((found.ways != FORWARD).any())


def _cell(value: object, separator: str) -> str:
    text = "" if value is None else legible(value)
    quoted = _NEEDS_QUOTES.search(text) or separator in text
    if text.startswith(tuple("=+-@\t")) and not is_number(text):
        text = " " + text  # so that a spreadsheet sees no formula
    return '"' + text.replace('"', '""') + '"' if quoted else text


def _field(name: str, separator: str, title: str) -> str:
    quoted = _NEEDS_QUOTES.search(name) or separator in name
    if separator != " " and name[0] in "=+-@" and not is_number(name):
        if quoted:  # then the space would be part of the name
            what = f"the vertex {show(name)}, which a spreadsheet would run"
            raise cannot_hold(title, what, TRY_GRAPHML)
        return " " + name  # so that a spreadsheet sees no formula
    return '"' + name.replace('"', '""') + '"' if quoted else name


def _refuse_isolated_vertices(graph: Graph, title: str) -> None:
    isolated = np.ones(graph.n_vertices, bool)
    for ends in indexed(graph).ends():
        isolated.put(ends, False)
    if isolated.any():
        v = indexed(graph).vertex_index.at(int(isolated.argmax()))
        raise cannot_hold(
            title, f"the vertex {show(v)}, which has no edge", TRY_GRAPHML
        )


def _misreading(parts: list[str], graph: Graph, parse: Reader) -> str | None:
    """Say what goes wrong in reading the text, if anything does."""
    try:
        with open_source(io.BytesIO(b"".join(map(str.encode, parts)))) as source:
            found = build(parse(source, Options(edge_attributes=False)), None).graph
    except FormatError as error:
        return f"reading it would fail ({error})"
    if found == graph:
        return None
    lost = next((v for v in graph.vertices if v not in found), None)
    return f"{'an edge' if lost is None else show(lost)} would not read back as it is"
