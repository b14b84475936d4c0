"""A table that names some of a graph's vertices, or some of its edges."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import as_list, parts_of, standard_names
from strongbridge._inputs.headers import find_ends, words
from strongbridge._inputs.roster import Edge, Vertex, show
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownEdgeError, UnknownVertexError
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.names import spelling
from strongbridge.formats.tables.rows import BLANKS, Row, Rows
from strongbridge.formats.tables.separators import (
    COMMENTS,
    MAX_TITLE_ROWS,
    is_number,
    take_sample,
)
from strongbridge.graph import Graph

_MOST_COMPARED = 20_000
_OF_VERTICES = {"vertex", "node", "junction"}


class Listed(NamedTuple):
    vertices: Sequence[Vertex] = ()
    edges: Sequence[Edge] = ()  # each stands for one copy
    numbers: Sequence[int] = ()  # positions in `graph.edges`
    notes: Sequence[str] = ()


class NameTable:
    """All rows of a side file, under the header if it has one.

    Rows at the top are titles or the header if no field of theirs is `known`, or a
    number.
    """

    def __init__(
        self, source: Source, graph: Graph, known: Callable[[str], bool] | None = None
    ) -> None:
        self.source, self._graph, self.find = source, graph, VertexFinder(graph)
        sample = take_sample(source, None)
        rows = Rows(source, sample.separator, COMMENTS)
        rows.skip_to(sample.rows[0].line if sample.rows else 1)
        self.rows, self.separator = list(rows), sample.separator
        if rows.splitter.tight_comment and any(
            str(v).startswith(tuple(COMMENTS)) for v in graph._roster.others
        ):
            problem = "this may be a comment or a vertex; put quotes around a name"
            raise source.error(problem, rows.splitter.tight_comment)

        def is_known(field: str) -> bool:
            return self.find(field) is not None or bool(known and known(field))

        if sample.separator == BLANKS:  # or one column of names with spaces
            joined = [Row(row.line, [" ".join(row.fields)], 1) for row in self.rows]
            if any(
                r.filled > 1 and is_known(j.fields[0])
                for r, j in zip(self.rows, joined, strict=True)
            ):
                self.rows = joined
        starts = (
            k
            for k, row in enumerate(self.rows[: MAX_TITLE_ROWS + 1])
            if any(is_known(field) or is_number(field) for field in row.fields)
            and not (row.filled > 1 and find_ends(row.fields, loosely=False))
        )
        start = next(starts, min(1, len(self.rows) - 1))
        skipped, self.rows = self.rows[: max(start, 0)], self.rows[max(start, 0) :]
        if not self.rows:
            raise source.error("the file lists nothing")
        self.header = skipped[-1].fields if skipped else []
        if skipped:
            self._refuse_misspelt(skipped[-1])
        self.notes = [
            f"Its line {row.line}, {row}, is taken as a heading." for row in skipped
        ]

    def _refuse_misspelt(self, row: Row) -> None:
        """A slip in the first name must not pass for a heading."""
        names = [str(v) for v in self._graph._roster.others[:_MOST_COMPARED]]
        if row.filled == 1 and (
            near := get_close_matches(row.fields[0], names, 1, 0.8)
        ):
            raise self.source.error(
                f"{show(row.fields[0])} may be a heading, or a slip for "
                f"{show(near[0])}; correct it, or put # before a heading",
                row.line,
            )

    def ends(self) -> tuple[int, int] | None:
        """Return the columns that the header calls source and target."""
        found = find_ends(self.header, loosely=True)
        return found[0] if len(found) == 1 else None

    def holds_vertices(self, column: int) -> bool:
        first = self.rows[:100]
        found = sum(self.find(self.field(row, column)) is not None for row in first)
        return 2 * found >= len(first)

    def field(self, row: Row, column: int) -> str:
        return row.fields[column] if column < len(row.fields) else ""

    def vertex(self, row: Row, column: int) -> Vertex:
        if (v := self.find(name := self.field(row, column))) is None:
            problem = no_such_vertex(name, self._graph.vertices)
            raise self.source.error(problem, row.line, UnknownVertexError)
        return v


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

    def is_edge_value(field: str) -> bool:
        return any(spelling(field) in found for found in by_value.values())

    with open_source(file, encoding) as source:
        table = NameTable(source, graph, is_edge_value)
        width = max(row.filled for row in table.rows[:100])
        columns = [k for k in range(min(width, 100)) if table.holds_vertices(k)]
        ends = table.ends()
        if ends is None and columns[:2] == [0, 1] and (not table.header or width == 2):
            ends = None if _names_vertices(table.header) else (0, 1)
        keyed = {
            key: table.header.index(name)
            for key, name in standard_names(table.header).items()
            if key in by_value
        }
        if edges and ends is not None:
            return _by_ends(table, graph, ends, keyed.get("id"), by_value.get("id", {}))
        for key, column in keyed.items():
            if column not in columns or words(table.header[column]) != [key]:
                return _by_value(table, column, key, by_value[key])
        named = [k for k in columns if _names_vertices(table.header[k : k + 1])]
        column = (named or columns or [0])[0]
        notes = table.notes + [f"Its column {column + 1} holds the vertices."] * (
            width > 1
        )
        return Listed([table.vertex(row, column) for row in table.rows], notes=notes)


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
    for row in table.rows:
        if (value := spelling(table.field(row, column))) not in edges:
            problem = f"no edge has the {key} {show(value)}"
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
    for row in table.rows:
        edge = table.vertex(row, ends[0]), table.vertex(row, ends[1])
        if not graph.has_edge(*edge):
            problem = f"the graph has no edge {show(edge)}"
            raise table.source.error(problem, row.line, UnknownEdgeError)
        name = "" if id_column is None else spelling(table.field(row, id_column))
        if copies := [e for e in by_id.get(name, ()) if graph.edges[e] == edge]:
            numbers += copies
        else:
            edges.append(edge)
    return Listed((), edges, numbers, table.notes)
