"""A table that names some of a graph's vertices, or some of its edges."""

import re
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from functools import cached_property, partial
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import as_list, parts_of, standard_names
from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge._inputs.wording import near_names
from strongbridge.errors import UnknownEdgeError
from strongbridge.formats.side_files.name_table import NameTable
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File
from strongbridge.formats.tables.named_edges import spelling
from strongbridge.formats.tables.rows import TextRow
from strongbridge.graph import Graph, indexed

_OF_VERTICES = {"vertex", "node", "junction"}
_OF_STREETS = re.compile("street|road", re.IGNORECASE)


class Listed(NamedTuple):
    """The vertices or the edges that a table lists, and notes on how it was read."""

    vertices: Sequence[Vertex] = ()
    edges: Sequence[Edge] = ()  # each stands for one copy
    numbers: Sequence[int] = ()  # positions in `graph.edges`
    notes: Sequence[str] = ()


class ListTable:
    """A table that lists vertices in a column. With `edges`, it may list those.

    It then gives their ends, or their ids or names under a header that says so.
    """

    def __init__(
        self, file: File, graph: Graph, encoding: str | None, *, edges: bool = False
    ) -> None:
        self._graph, self._edges = graph, edges
        self._by_value = {
            key: _edges_by_value(as_list(indexed(graph).edge_values[key]))
            for key in ("name", "id")
            if edges and key in indexed(graph).edge_values
        }
        with open_source(file, encoding) as source:
            known = ChainMap(*self._by_value.values())
            self.table = NameTable(source, graph, known)

    def set_aside(self, names: Collection[str | None]) -> None:
        """Drop columns that could pass for vertices or edges, unless they are."""
        table, kept = self.table, []
        keys = {column: key for key, column in self._keyed().items()}
        for k, name in enumerate(table.names):
            known = self._by_value.get(keys.get(k, ""), ())
            if name not in names or _mostly_in(table.texts(k), known):
                kept.append(k)
        if kept:
            rows = zip(table.rows, *map(table.texts, kept), strict=True)
            table.rows = [TextRow(row.line, cells, len(cells)) for row, *cells in rows]
            table.names = [table.names[k] for k in kept]

    def read(self, rows: Iterable[int] | None = None) -> Listed:
        """Return what some rows list, or what all do."""
        table = copy(self.table)
        table.rows = table.rows if rows is None else [table.rows[k] for k in rows]
        return self._reader(table)

    def _keyed(self) -> dict[str, int]:
        """Return the columns that are headed as the names and the ids of edges."""
        names = self.table.names
        found = standard_names(names)
        if street := next(filter(_OF_STREETS.fullmatch, names), None):
            found["name"] = street
        return {k: names.index(found[k]) for k in self._by_value if k in found}

    @cached_property
    def _reader(self) -> Callable[[NameTable], Listed]:
        table, by_value, keyed = self.table, self._by_value, self._keyed()
        width = max(row.filled for row in table.rows[:100])
        columns = [k for k in range(min(width, 100)) if table.holds_vertices(k)]
        ends = table.ends()
        if ends is None and columns[:2] == [0, 1] and (not table.names or width == 2):
            ends = None if _names_vertices(table.names) else (0, 1)
        if self._edges and ends is not None:
            return partial(self._with_ends, ends, keyed.get("id"))
        for key, column in keyed.items():
            if column not in columns or words(table.names[column]) != [key]:
                return partial(self._with_value, column, key)
        is_street = spelling(table.rows[0].fields[0]) in by_value.get("name", ())
        if not columns and is_street:
            first = (table.headings or table.rows)[0]
            raise table.source.error(
                f"expected the header 'name' above streets, not {first}", first.line
            )
        named = [k for k in columns if _names_vertices(table.names[k : k + 1])]
        column = (named or columns or [0])[0]
        notes = [f"Its column {column + 1} holds the vertices."] if width > 1 else []
        return lambda some: Listed(some.vertices(column), notes=table.notes + notes)

    def _with_value(self, column: int, key: str, table: NameTable) -> Listed:
        """Return the edges whose name or id is in a column."""
        numbers, edges = [], self._by_value[key]
        for row, text in zip(table.rows, table.texts(column), strict=True):
            if (value := spelling(text)) not in edges:
                problem = f"no edge has the {key} {show(value)}"
                for near in near_names(value, edges)[:1]:
                    problem += f"; did you mean {show(near)}?"
                raise table.source.error(problem, row.line, UnknownEdgeError)
            numbers += edges[value]
        return Listed(numbers=numbers, notes=table.notes)

    def _with_ends(
        self, ends: tuple[int, int], id_column: int | None, table: NameTable
    ) -> Listed:
        """Return each row's edge; among parallel ones, those with its id or `copy`."""
        graph, by_id = self._graph, self._by_value.get("id", {})
        edges, numbers = [], []
        pairs = zip(*map(table.vertices, ends), strict=True)
        ids = [""] * len(table.rows) if id_column is None else table.texts(id_column)
        copies = [""] * len(ids)
        if "copy" in table.names:
            copies = table.texts(table.names.index("copy"))
        for row, edge, name, place in zip(table.rows, pairs, ids, copies, strict=True):
            if not graph.has_edge(*edge):
                problem = f"the graph has no edge {show(edge)}"
                raise table.source.error(problem, row.line, UnknownEdgeError)
            same = [e for e in by_id.get(spelling(name), ()) if graph.edges[e] == edge]
            if place:
                numbers.append(self._copy(edge, place, row))
            elif same:
                numbers += same
            else:
                edges.append(edge)
        return Listed((), edges, numbers, table.notes)

    def _copy(self, edge: Edge, place: str, row: TextRow) -> int:
        """Return one of some parallel edges, counted from 0 as in `graph.edges`."""
        inner = indexed(self._graph)
        parallel = inner.links.copies(*map(inner.vertex_index.index, edge))
        if place not in map(str, range(len(parallel))):
            problem = f"the graph has no copy {show(place)} of the edge {show(edge)}"
            raise self.table.source.error(problem, row.line, UnknownEdgeError)
        return parallel[int(place)]


def read_list(
    file: File, graph: Graph, encoding: str | None = None, *, edges: bool = False
) -> Listed:
    """Return all that a table lists."""
    return ListTable(file, graph, encoding, edges=edges).read()


def _mostly_in(texts: list[str], known: Collection[str]) -> bool:
    return 2 * sum(spelling(text) in known for text in texts) >= len(texts)


def _names_vertices(header: list[str]) -> bool:
    return any(_OF_VERTICES.intersection(words(name)) for name in header)


def _edges_by_value(values: list[Any]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for e, value in enumerate(values):
        for part in parts_of(value):
            found.setdefault(spelling(str(part)), []).append(e)
    return found
