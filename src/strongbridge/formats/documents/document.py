"""What the readers of DOT, GML, GraphML and GEXF gather their graphs in."""

from functools import partial
from typing import Any, Final, NamedTuple

import cython
import numpy as np

from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.text.tokens import END, UNFINISHED, Tokens
from strongbridge.errors import FormatError, TooLargeError
from strongbridge.formats.documents.described import NO_WAY, Described, listed_roots
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.growth import MAX_ITEMS
from strongbridge.formats.streams.layers import MAX_LAYERS, choose_layer
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.values import is_wanted

MAX_NESTING: Final[i32] = 256

AS_THE_GRAPH: Final[i32] = 4  # the way of an edge that has none of its own
MAX_IMPLIED: Final[i32] = 5000000  # edges and values, plus one for each byte


class _Graph(NamedTuple):
    name: str
    at: int
    found: Described
    notes: list[str]


@cython.final
@cython.cclass
class Document:
    """Gathers the vertices, edges and values of a file while it is parsed.

    Each graph of the file lies between `start_graph` and `end_graph`. Its vertices
    are numbered by first appearance.
    """

    source: Source
    options: Options
    tokens: Tokens
    numbers: dict[str, int]
    attributes: dict[str, dict[int, Any]]
    values: dict[str, dict[int, Any]]  # of edges
    layer: i32  # the position of the chosen graph
    _undeclared: dict[int, int]  # vertex -> where an edge first named it
    _tails: Vec
    _heads: Vec
    _ways: Vec
    _places: list[int] | None  # where each edge stands, if its values must be right
    _wanted: dict[str, bool]
    _allowance: i64
    _graphs: list[Any]
    _graph_at: i64
    _first_note: i64  # of this graph
    _roots: str

    def __init__(self, source: Source, options: Options, tokens: Tokens) -> None:
        self.source, self.options, self.tokens = source, options, tokens
        self._wanted, self._graphs = {}, []
        self._allowance = MAX_IMPLIED + min(
            len(tokens.data), MAX_ITEMS * source.stored_size
        )
        self.start_graph()

    def start_graph(self) -> None:
        """Begin a graph, with no vertices or edges."""
        if len(self._graphs) == MAX_LAYERS:
            problem = f"the graphs are past the limit of {MAX_LAYERS:,}"
            raise self.error(problem, TooLargeError)
        self.numbers, self.attributes, self.values, self._undeclared = {}, {}, {}, {}
        self._tails, self._heads, self._ways = Vec(), Vec(), Vec()
        self._places = [] if self.options.edge_attributes else None
        self._graph_at, self._first_note = self.tokens.start, len(self.source.notes)
        self._roots = ""

    def _line(self, at: i64) -> Any:
        raw = self.tokens.raw
        return raw.count(b"\n", 0, min(at, len(raw) - 2)) + 1

    def error(self, problem: str, kind: Any = FormatError, at: Any = None) -> Any:
        """Return an error that names the line of the current token, or of a byte."""
        line = self._line(self.tokens.start if at is None else at)
        return self.source.error(problem, line, kind)

    def unexpected(self, wanted: str) -> Any:
        """Return the error for a token that is not what was `wanted`."""
        if self.tokens.kind == END:
            return self.error(f"the file is cut off: it ends where {wanted} is due")
        if self.tokens.kind == UNFINISHED:
            return self.error(
                "the file is cut off, or a string or comment that opens here is "
                "not closed"
            )
        return self.error(f"expected {wanted}, not {show(self.tokens.text())}")

    def too_deep(self) -> Any:
        """Return the error for nesting that is past the limit."""
        problem = f"the nesting is past the limit of {MAX_NESTING} levels"
        return self.error(problem, TooLargeError)

    @cython.ccall
    def imply(self, count: i64) -> None:
        """Count edges or values that the file implies, and refuse too many."""
        self._allowance -= count
        if self._allowance < 0:
            raise self.error(
                "the edges and values that groups and defaults imply are past the "
                f"limit of {MAX_IMPLIED:,} plus one for each byte of the file",
                TooLargeError,
            )

    @cython.ccall
    def vertex(self, name: str) -> i32:
        """Return the number of a vertex, which may be new."""
        return self.numbers.setdefault(name, len(self.numbers))

    @cython.ccall
    def declare(self, name: str) -> i32:
        """Return the number of a vertex that is declared here, and nowhere else."""
        known: i32 = len(self.numbers)
        v = self.vertex(name)
        if v < known and self._undeclared.pop(v, None) is None:
            raise self.error(f"a second node has the id {show(name)}")
        return v

    @cython.ccall
    def refer(self, name: str) -> i32:
        """Return the number of a vertex that must be declared, sooner or later."""
        known: i32 = len(self.numbers)
        v = self.vertex(name)
        if v == known:
            self._undeclared[v] = self.tokens.start
        return v

    @cython.ccall
    def describe(self, v: i32, values: dict[str, Any]) -> None:
        """Give a vertex these attributes."""
        for name, value in values.items():
            self.attributes.setdefault(name, {})[v] = value

    @cython.ccall
    def describe_if_new(self, v: i32, values: dict[str, Any]) -> None:
        """Add what a drawing shows, which the file's own data outranks."""
        for name, value in values.items():
            self.attributes.setdefault(name, {}).setdefault(v, value)

    @cython.ccall
    def add_edge(self, tail: i32, head: i32, way: i32) -> i32:
        """Add an edge, and return its number."""
        self._tails.push(tail)
        self._heads.push(head)
        self._ways.push(way)
        if self._places is not None:
            self._places.append(self.tokens.start)
        return self._ways.size - 1

    @cython.ccall
    def show_edge(self, e: i32, is_shown: bool) -> None:
        """Leave an edge out of the graph, or put it back."""
        self._ways.data[e] = AS_THE_GRAPH if is_shown else NO_WAY

    @cython.ccall
    def wants(self, name: str) -> bool:
        """Return whether this value of an edge may be kept."""
        if (known := self._wanted.get(name)) is None:
            known = self._wanted[name] = is_wanted(self.options, name)
        return known

    @cython.ccall
    def describe_edge(self, e: i32, name: str, value: Any) -> None:
        """Give an edge a value."""
        self.values.setdefault(name, {})[e] = value

    def describe_graph(self, name: str, text: str) -> None:
        """Take an attribute of the whole graph. Only `roots` is kept."""
        if name == "roots":
            self._roots = text

    def end_graph(self, name: str, way: i32) -> None:
        """End a graph whose edges run this way, unless they say otherwise."""
        names = list(self.numbers)
        for v, at in self._undeclared.items():
            raise self.error(f"no node has the id {show(names[v])}", at=at)
        ways = np.array(self._ways.view(), np.int8)
        ways[ways == AS_THE_GRAPH] = way
        tails, heads = np.asarray(self._tails.view()), np.asarray(self._heads.view())
        roots = listed_roots(self._roots, self.numbers) if self._roots else []
        refusal = partial(self._refusal, self._places)
        found = Described(
            names, tails, heads, ways, self.attributes, self.values, refusal, roots
        )
        notes = self.source.notes[self._first_note :]
        del self.source.notes[self._first_note :]
        self._graphs.append(_Graph(name, self._graph_at, found, notes))

    def _refusal(self, places: Any, problem: str, e: Any) -> Any:
        return self.error(problem, at=places[e])

    def chosen(self) -> Described:
        """Return the only graph, or the one that the caller chose."""
        graphs, self._graphs = self._graphs, []  # they refer back to this
        if not graphs:
            raise self.source.error("the file holds no graph")
        line = self._line(graphs[1].at) if len(graphs) > 1 else 0
        names, problem = [graph.name for graph in graphs], "a second graph starts here"
        self.layer = choose_layer(self.source, names, "graph", problem, line)
        graph: _Graph = graphs[self.layer]
        self.source.notes.extend(graph.notes)
        return graph.found

    def fill_in(
        self, found: Any, of_vertices: dict[str, Any], of_edges: dict[str, Any]
    ) -> None:
        """Give default values to the vertices and edges that have none."""
        of_edges = {name: of_edges[name] for name in of_edges if self.wants(name)}
        for defaults, known, size in (
            (of_vertices, found.attributes, len(found.names)),
            (of_edges, found.values, len(found.tails)),
        ):
            for name, value in defaults.items():
                self.imply(size)
                known[name] = dict.fromkeys(range(size), value) | known.get(name, {})
