"""The immutable directed graph that every analysis starts from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_lists import is_short_edge_list, lists_of_pairs
from strongbridge._inputs.edge_values import (
    BOTH,
    Column,
    EdgeValues,
    as_floats,
    as_list,
    checked_lengths,
    checked_values,
    directed_edges,
    is_missing,
    take_values,
)
from strongbridge._inputs.edge_views import edge_view
from strongbridge._inputs.hints import EdgesLike, OtherGraph, V
from strongbridge._inputs.indexed_graph import IndexedGraph
from strongbridge._inputs.numbering import (
    Numbered,
    collection,
    edge_collection,
    number_array,
    number_pairs,
    restrict,
)
from strongbridge._inputs.pickling import (
    added_to_plain_class,
    pack,
    restored_column,
    set_added_state,
    stored_attribute,
    stored_column,
    unpack,
)
from strongbridge._inputs.vertex_index import (
    Edge,
    Indices,
    Vertex,
    VertexIndex,
    dict_key,
)
from strongbridge._inputs.vertex_values import (
    moved_columns,
    vertex_columns,
)
from strongbridge._kernels.base.adjacency import SortedLists, count_copies
from strongbridge._kernels.base.keys import keys_of, positions_among
from strongbridge._kernels.base.sorting import sorted_lists, sorted_lists_and_order
from strongbridge._kernels.base.threads import both

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array


class _Unsaid(int):
    """A default of False that can be told from the caller's own False."""

    def __repr__(self) -> str:
        return "False"


_UNSAID: Any = _Unsaid()
_NONE: Any = ()


class Graph(Generic[V]):
    """An immutable directed graph, with values on its vertices and edges.

    A vertex is any hashable value but None and NaN. NumPy scalars become plain
    values. An edge is a `(source, target)` tuple, and self-loops are kept. To make a
    graph of another library's object, use `as_graph`; of a file, `read`.

    Parameters
    ----------
    edges : iterable of pairs, or (m, 2) array
        The edges. A NetworkX view of edges gives both directions if it is undirected.
    vertices : iterable, optional
        Vertices that come first in vertex order. They need have no edge.
    multigraph : bool, default False
        Whether to keep parallel edges. Each copy is then another way between its
        ends, and an edge fails one copy at a time. Otherwise a repeated edge counts
        once. By default, a view of a NetworkX multigraph keeps its copies.
    attributes : mapping, optional
        `{name: {vertex: value}}`, or for a name a sequence in vertex order.
    edge_attributes : mapping, optional
        `{name: values}`, in the order of your `edges`. Of repeats that merge, the one
        with the least `length` stays, or else the first.

    Raises
    ------
    FormatError
        If an edge is not a pair, a vertex is None or NaN, or a geometry is no line.

    Notes
    -----
    *Vertex order* is `vertices` as given, then the rest: sorted if they are all
    integers, else by first appearance. Edges go by source, then target. Every list
    that strongbridge returns is in this order, and it breaks ties.

    `v in g` takes O(1) time. `g == h` tells in O(m log m) time whether the vertices
    and the edges are the same, in any order; values do not count.

    Some attributes have a standard meaning:

    | Attribute | Of | Is |
    |---|---|---|
    | `name`, `id` | edges | what the commands show and export |
    | `length` | edges | what delays are measured in; checked only where it is used |
    | `time` | edges | seconds; `lengths="time"` measures routes in them |
    | `geometry` | edges | a line from source to target: WKT, Shapely or points |
    | `label`, `x`, `y` | vertices | what the commands show and draw |
    | `size` | vertices | bytes in a bundle or a heap |
    | `zone`, `border` | vertices | a traffic zone; whether a map ends there |

    Values follow their edges through `reverse`, `subgraph`, the subgraphs that
    analyses return, updates and pickles. A pickle leaves out values that cannot be
    pickled.

    Examples
    --------
    >>> import strongbridge as sb
    >>> g = sb.Graph([("a", "b"), ("b", "a"), ("b", "c")])
    >>> g
    <Graph: 3 vertices, 3 edges>
    >>> g.successors("b")
    ['a', 'c']
    >>> sb.strong_bridges(sb.Graph([(1, 2), (1, 2), (2, 1)], multigraph=True))
    [(2, 1)]
    """

    _indexed: IndexedGraph
    _multigraph: bool
    _roots: tuple[Vertex, ...] = ()
    _reverse_of: Graph | None = None

    def __init__(
        self,
        edges: EdgesLike[V] = (),
        *,
        vertices: Iterable[V] = _NONE,
        multigraph: bool = _UNSAID,
        attributes: Mapping[str, Any] | None = None,
        edge_attributes: Mapping[str, Any] | None = None,
    ) -> None:
        is_bare = vertices is _NONE and attributes is None and edge_attributes is None
        if is_bare and is_short_edge_list(edges):  # the checks below take far longer
            self._multigraph = repeats = bool(multigraph)
            self._indexed = IndexedGraph(*lists_of_pairs(edges, repeats), {}, {})
            return
        vertices = collection(vertices, "vertices")
        view = edge_view(edges)
        if isinstance(edges, np.ndarray):
            numbered = number_array(edges, vertices)
        else:
            pairs = edge_collection(edges) if view is None else view.listed_pairs()
            numbered = number_pairs(pairs, vertices)
        values = checked_values(edge_attributes, numbered)
        if view is not None:
            multigraph = view.multigraph if multigraph is _UNSAID else multigraph
            if not view.directed:
                numbered, values = directed_edges(numbered, values, BOTH)
        self._fill(numbered, multigraph, attributes, values)
        if "length" in values and self.n_edges < len(numbered.tails):
            _check_merged_lengths(numbered, values["length"])

    def _fill(
        self, edges: Numbered, multigraph: bool, attributes: Any, values: EdgeValues
    ) -> None:
        vertex_index, tails, heads = edges
        n, repeats = vertex_index.size, bool(multigraph)
        columns = vertex_columns(attributes, vertex_index)
        ends = n, tails.data, heads.data, repeats
        backward = partial(sorted_lists, n, heads.data, tails.data, repeats)
        if values:
            lengths = as_floats(values.get("length", np.empty(0)))
            forward = partial(sorted_lists_and_order, *ends, lengths.data)
            ordered, pred = both(forward, backward, len(tails))
            succ, order = ordered
            values = take_values(values, np.asarray(order))
        else:
            succ, pred = both(partial(sorted_lists, *ends), backward, len(tails))
        self._multigraph = repeats
        self._indexed = IndexedGraph(vertex_index, succ, pred, columns, values or {})

    @property
    def vertices(self) -> tuple[V, ...]:
        """The vertices, as a tuple in vertex order. The first read takes O(n) time."""
        return self._vertices

    @cached_property
    def _vertices(self) -> tuple[Vertex, ...]:
        names = self._indexed.vertex_index
        return (*np.asarray(names.numbers).tolist(), *names.others)

    @property
    def edges(self) -> tuple[tuple[V, V], ...]:
        """The edges, as a tuple, by source and then target.

        A parallel edge appears once for each copy. The first read takes O(m) time.
        """
        return self._edges

    @cached_property
    def _edges(self) -> tuple[Edge, ...]:
        return tuple(self._indexed.vertex_index.take_pairs(*self._indexed.ends()))

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._indexed.vertex_index.size

    @property
    def n_edges(self) -> int:
        """The number of edges, self-loops and parallel copies included."""
        return self._indexed.succ.m

    @property
    def multigraph(self) -> bool:
        """Whether parallel edges are kept."""
        return self._multigraph

    @property
    def attributes(self) -> Mapping[str, Mapping[V, Any]]:
        """The values on the vertices, as a read-only `{name: {vertex: value}}`."""
        items = self._indexed.attributes.items()
        return MappingProxyType({k: MappingProxyType(values) for k, values in items})

    @property
    def edge_attributes(self) -> Mapping[str, Any]:
        """The values on the edges, as `{name: read-only array}` in `edges` order.

        A missing value is NaN among floats, and else None. Each item of `geometry`
        is a (k, 2) array of points, and its `wkt()` gives all lines as text.

        Examples
        --------
        >>> import strongbridge as sb
        >>> lanes = sb.Graph(
        ...     [("b", "a"), ("a", "b"), ("b", "a")],
        ...     edge_attributes={"name": ["Ring", None, "Mill"], "length": [9, 4, 2]},
        ... )
        >>> lanes.edges, lanes.edge_attributes["name"].tolist()
        ((('b', 'a'), ('a', 'b')), ['Mill', None])
        """
        return MappingProxyType(self._indexed.edge_values)

    @property
    def roots(self) -> tuple[V, ...]:
        """The vertices at which the file says that everything starts, or `()`."""
        return self._roots

    def __contains__(self, v: object) -> bool:
        return self._indexed.vertex_index.find(v) >= 0

    def has_edge(self, u: V, v: V) -> bool:
        """Return whether an edge runs from `u` to `v`, in O(log degree) time.

        It is False for a vertex that the graph does not have.
        """
        own = self._indexed
        tail, head = own.vertex_index.find(u), own.vertex_index.find(v)
        return tail >= 0 and head >= 0 and count_copies(own.succ, tail, head) > 0

    def successors(self, v: V) -> list[V]:
        """Return a list of the targets of the edges from `v`, each once."""
        return self._neighbours(self._indexed.succ, v)

    def predecessors(self, v: V) -> list[V]:
        """Return a list of the sources of the edges into `v`, each once."""
        return self._neighbours(self._indexed.pred, v)

    def _neighbours(self, lists: SortedLists, v: Vertex) -> list[Vertex]:
        found: Any = lists.neighbours(self._indexed.vertex_index.index(v))
        if self._multigraph:
            found = list(dict.fromkeys(np.asarray(found).tolist()))
        return self._indexed.vertex_index.take(found)

    def reverse(self) -> Graph[V]:
        """Return the graph with every edge turned round, in O(1) time.

        It has no `roots`, since nothing starts at them any more.
        """
        if self._reverse_of is not None:
            return self._reverse_of
        graph = Graph.__new__(Graph)
        graph._reverse_of = self
        graph._multigraph, own = self._multigraph, self._indexed
        graph._indexed = IndexedGraph(
            own.vertex_index, own.pred, own.succ, own.attributes, own
        )
        return graph

    def subgraph(self, vertices: Iterable[V]) -> Graph[V]:
        """Return the graph of some vertices and the edges among them, in linear time.

        The vertices keep the order that they have in this graph.
        """
        own, keep = self._indexed, np.zeros(self.n_vertices, bool)
        keep.put(own.vertex_index.indices(collection(vertices, "vertices")), True)
        return flagged_part(self, own.numbered(), own.edge_values, keep)

    def to_networkx(self) -> nx.DiGraph[V]:
        """Return a NetworkX `DiGraph` or `MultiDiGraph`, with the attributes.

        A missing value is left out, and geometry becomes WKT.
        """
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.MultiDiGraph() if self._multigraph else nx.DiGraph()
        graph.add_nodes_from(self.vertices)
        data: list[dict[str, Any]] = [{} for _ in self.edges]
        for name, column in self._indexed.edge_values.items():
            for row, value in zip(data, as_list(column), strict=True):
                if value is not None:
                    row[name] = value
        graph.add_edges_from((*e, row) for e, row in zip(self.edges, data, strict=True))
        for name, values in self._indexed.attributes.items():
            nx.set_node_attributes(graph, values.copy(), name)
        return graph

    def to_scipy(self) -> csr_array[np.int32]:
        """Return the adjacency matrix, as a SciPy CSR array in vertex order.

        An entry counts the copies of its edge.
        """
        from scipy.sparse import csr_array

        ones, n = np.ones(self.n_edges, np.int32), self.n_vertices
        return csr_array((ones, self._indexed.ends()), shape=(n, n))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        if (self.n_vertices, self.n_edges) != (other.n_vertices, other.n_edges):
            return False
        moved = self._indexed.vertex_index.find_each(other.vertices)
        if (moved < 0).any():
            return False
        theirs = np.sort(keys_of(*map(moved.take, other._indexed.ends())))
        return np.array_equal(keys_of(*self._indexed.ends()), theirs)

    def __hash__(self) -> int:
        return hash((frozenset(map(dict_key, self.vertices)), self.n_edges))

    def __repr__(self) -> str:
        kind = ", multigraph" if self._multigraph else ""
        return f"<Graph: {self.n_vertices:,} vertices, {self.n_edges:,} edges{kind}>"

    def __getstate__(self) -> dict[str, Any]:
        own = self._indexed
        tails, heads = own.ends()
        return pack(
            numbers=np.asarray(own.vertex_index.numbers).astype("<i8").tobytes(),
            others=own.vertex_index.others,
            tails=tails.astype("<i4").tobytes(),
            heads=heads.astype("<i4").tobytes(),
            multigraph=self._multigraph,
            attributes={k: stored_attribute(c) for k, c in own.attributes.items()},
            edge_attributes={k: stored_column(c) for k, c in own.edge_values.items()},
            roots=self._roots,
            added=added_to_plain_class(self),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        with unpack(state, "Graph"):
            numbers = np.frombuffer(state["numbers"], "<i8")
            names = VertexIndex(numbers, state["others"])
            integers = VertexIndex(numbers)
            if np.any(numbers[:-1] >= numbers[1:]) or any(
                v is None or names.find(v) != i or integers.find(v) >= 0
                for i, v in enumerate(names.others, len(numbers))
            ):
                raise ValueError("the vertices are not distinct")
            ends = (np.frombuffer(state[k], "<i4") for k in ("tails", "heads"))
            edges = Numbered(names, *(end.astype(np.int32) for end in ends))
            stored = state.get("edge_attributes", {})  # format 1 has none, nor roots
            values = {k: restored_column(*column) for k, column in stored.items()}
            if any(len(column) != len(edges.tails) for column in values.values()):
                raise ValueError("the edges do not match their values")
            self._fill(edges, state["multigraph"], state["attributes"], values)
            self._set_roots(state.get("roots", ()))
            set_added_state(self, state.get("added", {}))

    def _set_roots(self, roots: Iterable[Vertex]) -> None:
        if roots := list(roots):
            names = self._indexed.vertex_index
            self._roots = tuple(names.take(np.unique(names.indices(roots))))


GraphLike: TypeAlias = Graph[V] | OtherGraph[V]
"""All that `as_graph` takes."""


def assemble(
    edges: Numbered,
    *,
    multigraph: bool,
    attributes: Mapping[str, Any] | None = None,
    edge_attributes: EdgeValues | None = None,
    roots: Iterable[Vertex] = (),
) -> Graph:
    """Return the graph of edges that are numbered already."""
    graph = Graph.__new__(Graph)
    graph._fill(edges, multigraph, attributes, edge_attributes or {})
    graph._set_roots(roots)
    return graph


def indexed(graph: Graph) -> IndexedGraph:
    """Return the arrays behind a graph, for the package's own use."""
    return graph._indexed


def graph_without(
    graph: Graph, vertices: Iterable[Vertex], edges: Sequence[int]
) -> Graph:
    """Return a graph without some vertices, and without the edges of some numbers."""
    own = indexed(graph)
    keep = np.ones(graph.n_vertices, bool)
    keep.put(own.vertex_index.indices(vertices), False)
    rows = np.delete(np.arange(graph.n_edges), np.array(edges, np.intp))
    left = own.numbered().take(rows)
    return flagged_part(graph, left, take_values(own.edge_values, rows), keep)


def flagged_part(
    origin: Graph, edges: Numbered, values: EdgeValues, keep: NDArray[np.bool_]
) -> Graph:
    """Return the graph of the flagged vertices, and of the `edges` among them.

    The first indices are those of `origin`, which gives the attributes and roots.
    """
    part = restrict(edges, keep)
    if values:
        inside = keep.take(edges.tails) & keep.take(edges.heads)
        values = take_values(values, np.flatnonzero(inside))
    if attributes := indexed(origin).attributes:
        old = np.flatnonzero(keep).astype(np.int32)
        later = old >= origin.n_vertices  # it may be a vertex that left and returned
        returned = edges.vertex_index.take(old[later])
        old[later] = indexed(origin).vertex_index.find_each(returned)
        attributes = moved_columns(attributes, part.vertex_index, old)
    return _made_like(origin, part, attributes, values)


def with_values(graph: Graph, values: EdgeValues) -> Graph:
    """Return the same graph with other values on its edges."""
    own = indexed(graph)
    if values is own.edge_values:
        return graph
    other = Graph.__new__(Graph)
    other.__dict__.update(graph.__dict__, _reverse_of=None)
    other._indexed = IndexedGraph(
        own.vertex_index, own.succ, own.pred, own.attributes, values
    )
    return other


def with_edges(graph: Graph, tails: Indices, heads: Indices) -> Graph:
    """Return all vertices of a graph and some of its edges, with their attributes."""
    own = indexed(graph)
    edges = Numbered(own.vertex_index, tails, heads)
    if values := own.edge_values:
        edges = edges.take(np.lexsort((heads, tails)))
        rows = positions_among(keys_of(*edges[1:]), keys_of(*own.ends()))
        values = take_values(values, rows)
    return _made_like(graph, edges, own.attributes, values)


def _made_like(
    origin: Graph, edges: Numbered, attributes: Any, values: EdgeValues
) -> Graph:
    """Return a graph of the same kind as `origin`, with those roots that are left."""
    graph = Graph.__new__(Graph)
    graph._fill(edges, origin.multigraph, attributes, values)
    graph._set_roots(v for v in origin.roots if v in graph)
    return graph


def _check_merged_lengths(edges: Numbered, lengths: Column) -> None:
    """Raise if repeated edges were merged by a length that is not valid."""
    rows = np.flatnonzero(~(as_floats(lengths) >= 0))
    if len(rows := rows[~is_missing(lengths[rows])]):
        keys = keys_of(edges.tails, edges.heads)
        _, same, copies = np.unique(keys, return_inverse=True, return_counts=True)
        rows = rows[copies[same[rows]] > 1]
        checked_lengths(lengths[rows], edges.take(rows))
