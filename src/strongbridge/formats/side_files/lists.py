"""A table that names some of a graph's vertices, or some of its edges."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import as_list, parts_of, standard_names
from strongbridge._inputs.headers import words
from strongbridge._inputs.roster import Edge, Vertex, show
from strongbridge._inputs.wording import near_names
from strongbridge.errors import UnknownEdgeError
from strongbridge.formats.side_files.named import NameTable
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File
from strongbridge.formats.tables.names import spelling
from strongbridge.graph import Graph

_OF_VERTICES = {"vertex", "node", "junction"}


class Listed(NamedTuple):
    vertices: Sequence[Vertex] = ()
    edges: Sequence[Edge] = ()  # each stands for one copy
    numbers: Sequence[int] = ()  # positions in `graph.edges`
    notes: Sequence[str] = ()


def read_list(
    file: File, graph: Graph, encoding: str | None = None, *, edges: bool = False
) -> Listed:
    """Return the vertices in a column. With `edges`, a table may list those instead.

    It then gives their ends, or their ids or names under a header that says so.
    """
    by_value = {
        key: _edges_by_value(as_list(graph._edge_values[key]))
        for key in ("id", "name")
        if edges and key in graph._edge_values
    }
    with open_source(file, encoding) as source:
        table = NameTable(
            source, graph, by_value.get("name", {}) | by_value.get("id", {})
        )
    width = max(row.filled for row in table.rows[:100])
    columns = [k for k in range(min(width, 100)) if table.holds_vertices(k)]
    ends = table.ends()
    if ends is None and columns[:2] == [0, 1] and (not table.names or width == 2):
        ends = None if _names_vertices(table.names) else (0, 1)
    keyed = {
        key: table.names.index(name)
        for key, name in standard_names(table.names).items()
        if key in by_value
    }
    if edges and ends is not None:
        return _by_ends(table, graph, ends, keyed.get("id"), by_value.get("id", {}))
    for key, column in keyed.items():
        if column not in columns or words(table.names[column]) != [key]:
            return _by_value(table, column, key, by_value[key])
    if not columns and spelling(table.rows[0].fields[0]) in by_value.get("name", ()):
        first = (table.headings or table.rows)[0]
        raise source.error(
            f"expected the header 'name' above streets, not {first}", first.line
        )
    named = [k for k in columns if _names_vertices(table.names[k : k + 1])]
    column = (named or columns or [0])[0]
    notes = [f"Its column {column + 1} holds the vertices."] if width > 1 else []
    return Listed(table.vertices(column), notes=table.notes + notes)


def _names_vertices(header: list[str]) -> bool:
    return any(_OF_VERTICES.intersection(words(name)) for name in header)


def _edges_by_value(values: list[Any]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for e, value in enumerate(values):
        for part in parts_of(value):
            found.setdefault(spelling(str(part)), []).append(e)
    return found


def _by_value(
    table: NameTable, column: int, key: str, edges: dict[str, list[int]]
) -> Listed:
    numbers = []
    for row, text in zip(table.rows, table.texts(column), strict=True):
        if (value := spelling(text)) not in edges:
            problem = f"no edge has the {key} {show(value)}"
            for near in near_names(value, edges)[:1]:
                problem += f"; did you mean {show(near)}?"
            raise table.source.error(problem, row.line, UnknownEdgeError)
        numbers += edges[value]
    return Listed(numbers=numbers, notes=table.notes)


def _by_ends(
    table: NameTable,
    graph: Graph,
    ends: tuple[int, int],
    id_column: int | None,
    by_id: dict[str, list[int]],
) -> Listed:
    """Return each row's edge; among parallel ones, those with the row's id, if any."""
    edges, numbers = [], []
    pairs = zip(*map(table.vertices, ends), strict=True)
    ids = [""] * len(table.rows) if id_column is None else table.texts(id_column)
    for row, edge, name in zip(table.rows, pairs, map(spelling, ids), strict=True):
        if not graph.has_edge(*edge):
            problem = f"the graph has no edge {show(edge)}"
            raise table.source.error(problem, row.line, UnknownEdgeError)
        if copies := [e for e in by_id.get(name, ()) if graph.edges[e] == edge]:
            numbers += copies
        else:
            edges.append(edge)
    return Listed((), edges, numbers, table.notes)
