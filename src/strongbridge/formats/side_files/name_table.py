"""Find a graph's vertices by name, and read a side file whose rows name them."""

from collections.abc import Collection
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, islice

from strongbridge._inputs.edge_values import standard_names
from strongbridge._inputs.headers import find_ends, is_column_name
from strongbridge._inputs.vertex_index import Vertex, show
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownVertexError
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import is_number
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.formats.tables.named_edges import INTEGER, spelling
from strongbridge.formats.tables.rows import BLANKS, TextRow
from strongbridge.formats.tables.separators import COMMENTS, MAX_TITLE_ROWS
from strongbridge.graph import Graph, indexed

_MOST_COMPARED = 20_000


class VertexFinder:
    """Finds the vertex that a text names, be it "Mill", 7 or (0, 1)."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __call__(self, name: str) -> Vertex:
        """Return the vertex, or None."""
        if name in self._graph:
            return name
        name = spelling(name)
        if INTEGER.fullmatch(name) and int(name) in self._graph:
            return int(name)
        return self._by_spelling.get(name)

    def or_raise(self, name: str, source: Source, line: int) -> Vertex:
        """Return the vertex, or raise with the line and the names that come near."""
        if (v := self(name)) is None:
            problem = no_such_vertex(name, self._graph.vertices)
            raise source.error(problem, line, UnknownVertexError)
        return v

    @cached_property
    def _by_spelling(self) -> dict[str, Vertex]:
        return {spelling(str(v)): v for v in indexed(self._graph).vertex_index.others}


class NameTable(HeadedTable):
    """A side file whose rows name the vertices or the edges of a graph.

    The rows at the top without a number, a vertex or one of `edge_names` are its
    `headings`: titles, and then perhaps a header.
    """

    def __init__(
        self, source: Source, graph: Graph, edge_names: Collection[str] = ()
    ) -> None:
        super().__init__(source)
        self._graph, self._edge_names = graph, edge_names
        self.find = VertexFinder(graph)
        if self.tight_comment and any(
            str(v).startswith(tuple(COMMENTS))
            for v in indexed(graph).vertex_index.others
        ):
            problem = "this may be a comment or a vertex; put quotes around a name"
            raise source.error(problem, self.tight_comment)
        if self.separator == BLANKS:  # or one column of names with spaces
            joined = [TextRow(row.line, [" ".join(row.fields)], 1) for row in self.rows]
            if any(
                "name" in standard_names(whole.fields)
                or (row.filled > 1 and self._is_known(whole.fields[0]))
                for row, whole in zip(self.rows, joined, strict=True)
            ):
                self.rows = joined
        top = self.rows[: MAX_TITLE_ROWS + 1]
        start = next((k for k, row in enumerate(top) if self._is_data(row)), None)
        # A row below a plain header is no title, but holds a wrong name.
        headers = [k for k, row in enumerate(top[:start], 1) if self._is_header(row)]
        start = (
            headers[-1] if headers else int(len(top) > 1) if start is None else start
        )
        self.headings = top[:start]
        self.start_at(start)
        if not self.rows:
            raise source.error("the file lists nothing")
        for row in () if headers else self.headings[-1:]:
            self._refuse_misspelt(row)
        self.notes = [
            f"Its line {row.line}, {row}, is taken as a heading."
            for row in self.headings
        ]

    def _is_known(self, field: str) -> bool:
        return self.find(field) is not None or spelling(field) in self._edge_names

    def _is_header(self, row: TextRow) -> bool:
        return bool(find_ends(row.fields, loosely=False)) or (
            not self._is_known(row.fields[0])
            and any(
                (is_column_name(name) or standard_names([name]))
                and not self._is_known(name)
                for name in row.fields[:100]
            )
        )

    def _is_data(self, row: TextRow) -> bool:
        if any(map(is_number, row.fields)):
            return not find_ends(row.fields, loosely=False)
        return any(map(self._is_known, row.fields)) and not self._is_header(row)

    def _refuse_misspelt(self, row: TextRow) -> None:
        """A slip in the first name must not pass for a heading."""
        if row.filled > 1:
            return
        names = chain(
            self._edge_names, map(str, indexed(self._graph).vertex_index.others)
        )
        for near in get_close_matches(
            row.fields[0], islice(names, _MOST_COMPARED), 1, 0.8
        ):
            raise self.source.error(
                f"{show(row.fields[0])} may be a heading, or a slip for "
                f"{show(near)}; correct it, or put # before a heading",
                row.line,
            )

    def ends(self) -> tuple[int, int] | None:
        """Return the columns that the header calls source and target."""
        found = find_ends(self.names, loosely=True)
        return found[0] if len(found) == 1 else None

    def holds_vertices(self, column: int) -> bool:
        """Return whether at least half of a column's first cells name vertices."""
        first = self._first_cells(column)
        return 2 * sum(self.find(name) is not None for name in first) >= len(first)

    def holds_numbers(self, column: int) -> bool:
        """Return whether at least half of a column's first cells are numbers."""
        first = self._first_cells(column)
        return 2 * sum(map(is_number, first)) >= len(first)

    def _first_cells(self, column: int) -> list[str]:
        return ["".join(row.fields[column : column + 1]) for row in self.rows[:100]]

    def vertices(self, column: int) -> list[Vertex]:
        """Return the vertices that a column names, or raise for an unknown name."""
        cells = zip(self.texts(column), self.rows, strict=True)
        return [self.find.or_raise(name, self.source, row.line) for name, row in cells]
