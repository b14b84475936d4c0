"""The writers of formats with one edge a row: tables, DIMACS and Matrix Market."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from strongbridge._inputs.directions import Coded, direction_columns, find_directions
from strongbridge._inputs.edge_values import FORWARD, as_floats
from strongbridge._inputs.headers import choose_ends
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import FormatError
from strongbridge.formats.loading import read
from strongbridge.formats.tables.cells import is_number
from strongbridge.formats.tables.counted import MAX_UNUSED
from strongbridge.formats.writing.graph_text import (
    TRY_GRAPHML,
    cannot_hold,
    edge_lines,
    legible,
    scalar_edge_values,
    vertex_names,
)
from strongbridge.graph import Graph, indexed

_HEADERS = [("source", "target"), ("from", "to"), ("src", "dst")]
_NEEDS_QUOTES = re.compile(r'[,;|"\t\n]|^[#%{\s]|^//(\s|$)|\s$')


def write_table(title: str, separator: str, graph: Graph) -> Iterator[str]:
    """Yield the graph as a table, in the first layout that reads back equal.

    A table does not say what it is, so only its reader knows whether it would take
    some row for a header, for counts or for a sum.
    """
    fields = [_field(name, separator, title) for name in vertex_names(graph, title)]
    _refuse_parallel_edges(graph, title)
    _refuse_isolated_vertices(graph, title)
    free = (pair for pair in _HEADERS if not any(name in graph for name in pair))
    ends = next(free, _HEADERS[0])
    shape = f"{{}}{separator}{{}}{{}}\n"
    # Other programs expect no header in an edge list, and no third column.
    columns = {} if separator == " " else _plain_columns(graph, ends)
    titles = [*ends, *(_cell(name, separator) for name in columns)]
    header = separator.join(titles) + "\n"
    cells = [[separator + _cell(x, separator) for x in c] for c in columns.values()]
    values = list(map("".join, zip(*cells, strict=True)))
    for top in ["# " + header, header] if separator == " " else [header]:
        for backwards in False, True:
            lines = edge_lines(graph, fields, shape, values, backwards=backwards)
            parts = [top, *lines]
            if not (problem := _misreading(parts, graph)):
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


def _misreading(parts: list[str], graph: Graph) -> str | None:
    """Say what goes wrong in reading the text, if anything does."""
    try:
        file = io.BytesIO(b"".join(map(str.encode, parts)))
        found = read(file, edge_attributes=False)
    except FormatError as error:
        return f"reading it would fail ({error})"
    if found == graph:
        return None
    lost = next((v for v in graph.vertices if v not in found), None)
    return f"{'an edge' if lost is None else show(lost)} would not read back as it is"


def write_dimacs(graph: Graph) -> Iterator[str]:
    """Yield a shortest-path problem in which each length is 1, unless all are whole."""
    numbers = _numbers(graph, "DIMACS")
    yield f"p sp {graph.n_vertices} {graph.n_edges}\n"
    lengths = as_floats(indexed(graph).edge_values.get("length", np.zeros(0)))
    if len(lengths) and np.all((abs(lengths) <= 2**53) & (lengths == lengths.round())):
        texts = list(map(str, lengths.astype(np.int64).tolist()))
        yield from edge_lines(graph, numbers, "a {} {} {}\n", texts)
    else:
        yield from edge_lines(graph, numbers, "a {} {} 1{}\n")


def write_matrix_market(graph: Graph) -> Iterator[str]:
    """Yield the graph as a Matrix Market file of its pattern."""
    numbers = _numbers(graph, "Matrix Market")
    _refuse_parallel_edges(graph, "Matrix Market")
    yield "%%MatrixMarket matrix coordinate pattern general\n"
    yield f"{graph.n_vertices} {graph.n_vertices} {graph.n_edges}\n"
    yield from edge_lines(graph, numbers, "{} {}{}\n")


def _numbers(graph: Graph, title: str) -> list[str]:
    n, advice = graph.n_vertices, "write CSV, GraphML or JSON instead"
    if n > 2 * graph.n_edges + MAX_UNUSED:
        raise cannot_hold(
            title, f"over {MAX_UNUSED:,} vertices without an edge", advice
        )
    for v in graph.vertices:
        if type(v) is not int or not 1 <= v <= n:
            what = f"the vertex {show(v)}, as it numbers the vertices from 1 to {n:,}"
            raise cannot_hold(title, what, advice)
    return list(map(str, graph.vertices))


def _refuse_parallel_edges(graph: Graph, title: str) -> None:
    """Fail for a format in which a repeated edge counts once."""
    if not graph.multigraph:
        return
    tails, heads = indexed(graph).ends()
    repeats = np.flatnonzero((tails[1:] == tails[:-1]) & (heads[1:] == heads[:-1]))
    if len(repeats):
        (edge,) = indexed(graph).vertex_index.take_pairs(
            tails[repeats[:1]], heads[repeats[:1]]
        )
        what = f"parallel edges, such as {show(edge)}"
        raise cannot_hold(title, what, f"merge them, or {TRY_GRAPHML}")
