"""The immutable directed graph that every analysis starts from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    BOTH,
    EdgeValues,
    as_floats,
    as_list,
    checked_lengths,
    checked_values,
    directed_edges,
    is_missing,
    restored_column,
    stored_column,
    take_values,
    unpicklable,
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
from strongbridge._inputs.pairs import is_short_edge_list, lists_of_pairs
from strongbridge._inputs.pickling import pack, unpack
from strongbridge._inputs.subclasses import added_to_plain_class, set_added_state
from strongbridge._inputs.vertex_index import (
    Edge,
    Indices,
    Vertex,
    VertexIndex,
    dict_key,
)
from strongbridge._inputs.vertex_values import (
    VertexColumn,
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
    """An immutable directed graph.

    `edges` holds (source, target) pairs, or is an (m, 2) array. A vertex is any
    hashable value but None. Self-loops are kept. A repeated edge counts once
    unless `multigraph`, where each copy is another way between its ends. A NetworkX
    view of edges gives both directions if it is undirected, and keeps its copies.

    Vertex order is `vertices` as given, then the rest: sorted if they are all
    integers, else by first appearance. Every list of vertices or edges that
    strongbridge returns is in that order. Two graphs are equal when their
    vertices and edges are, in any order.

    `attributes` is `{name: {vertex: value}}`. `edge_attributes` is `{name: values}`,
    in the order of the edges as given. Of repeats that merge, the one with the least
    `length` stays, or else the first.

    >>> g = Graph([("a", "b"), ("b", "a"), ("b", "c")])
    >>> g.successors("b")
    ['a', 'c']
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
            _check_merged_lengths(numbered, values)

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
        """The vertices, in vertex order."""
        return self._vertices

    @cached_property
    def _vertices(self) -> tuple[Vertex, ...]:
        return (
            *np.asarray(self._indexed.vertex_index.numbers).tolist(),
            *self._indexed.vertex_index.others,
        )

    @property
    def edges(self) -> tuple[tuple[V, V], ...]:
        """The edges, by source and then target; parallel ones once for each copy."""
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
        """What is known about the vertices, as `{name: {vertex: value}}`."""
        items = self._indexed.attributes.items()
        return MappingProxyType({k: MappingProxyType(values) for k, values in items})

    @property
    def edge_attributes(self) -> Mapping[str, Any]:
        """The values on edges, as `{name: array}`, in the order of `edges`.

        A missing value is NaN among floats, and else None. Each item of `geometry`
        is a (k, 2) array of points.
        """
        return MappingProxyType(self._indexed.edge_values)

    @property
    def roots(self) -> tuple[V, ...]:
        """The vertices at which the file says that everything starts, if any."""
        return self._roots

    def __contains__(self, v: object) -> bool:
        return self._indexed.vertex_index.find(v) >= 0

    def has_edge(self, u: V, v: V) -> bool:
        """Return whether an edge runs from u to v; False for unknown vertices."""
        tail, head = (
            self._indexed.vertex_index.find(u),
            self._indexed.vertex_index.find(v),
        )
        return (
            tail >= 0 and head >= 0 and count_copies(self._indexed.succ, tail, head) > 0
        )

    def successors(self, v: V) -> list[V]:
        """Return the targets of the edges from v, each once."""
        return self._neighbours(self._indexed.succ, v)

    def predecessors(self, v: V) -> list[V]:
        """Return the sources of the edges into v, each once."""
        return self._neighbours(self._indexed.pred, v)

    def _neighbours(self, lists: SortedLists, v: Vertex) -> list[Vertex]:
        found: Any = lists.neighbours(self._indexed.vertex_index.index(v))
        if self._multigraph:
            found = list(dict.fromkeys(np.asarray(found).tolist()))
        return self._indexed.vertex_index.take(found)

    def reverse(self) -> Graph[V]:
        """Return the graph with every edge turned round. O(1) time.

        It has no roots, since nothing starts at them any more.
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
        """Return these vertices, in this graph's order, and the edges among them."""
        keep = np.zeros(self.n_vertices, bool)
        keep.put(
            self._indexed.vertex_index.indices(collection(vertices, "vertices")), True
        )
        return flagged_part(
            self, self._indexed.numbered(), self._indexed.edge_values, keep
        )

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
        """Return the adjacency matrix in vertex order; an entry counts the copies."""
        from scipy.sparse import csr_array

        ones, n = np.ones(self.n_edges, np.int32), self.n_vertices
        return csr_array((ones, self._indexed.ends()), shape=(n, n))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        if (self.n_vertices, self.n_edges) != (other.n_vertices, other.n_edges):
            return False
        moved = np.array(
            [self._indexed.vertex_index.find(v) for v in other.vertices], np.int64
        )
        if (moved < 0).any():
            return False
        (tails, heads), (other_tails, other_heads) = (
            self._indexed.ends(),
            other._indexed.ends(),
        )
        theirs = np.sort(keys_of(moved.take(other_tails), moved.take(other_heads)))
        return np.array_equal(keys_of(tails, heads), theirs)

    def __hash__(self) -> int:
        return hash((frozenset(map(dict_key, self.vertices)), self.n_edges))

    def __repr__(self) -> str:
        kind = ", multigraph" if self._multigraph else ""
        return f"<Graph: {self.n_vertices:,} vertices, {self.n_edges:,} edges{kind}>"

    def __getstate__(self) -> dict[str, Any]:
        tails, heads = self._indexed.ends()
        return pack(
            numbers=np.asarray(self._indexed.vertex_index.numbers)
            .astype("<i8")
            .tobytes(),
            others=self._indexed.vertex_index.others,
            tails=tails.astype("<i4").tobytes(),
            heads=heads.astype("<i4").tobytes(),
            multigraph=self._multigraph,
            attributes={
                k: _stored(values) for k, values in self._indexed.attributes.items()
            },
            edge_attributes={
                k: stored_column(c) for k, c in self._indexed.edge_values.items()
            },
            roots=self._roots,
            added=added_to_plain_class(self),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        with unpack(state, "Graph"):
            numbers = np.frombuffer(state["numbers"], "<i8")
            vertex_index, integers = (
                VertexIndex(numbers, state["others"]),
                VertexIndex(numbers),
            )
            if np.any(numbers[:-1] >= numbers[1:]) or any(
                v is None or vertex_index.find(v) != i or integers.find(v) >= 0
                for i, v in enumerate(vertex_index.others, len(numbers))
            ):
                raise ValueError("the vertices are not distinct")
            ends = (np.frombuffer(state[k], "<i4") for k in ("tails", "heads"))
            edges = Numbered(vertex_index, *(end.astype(np.int32) for end in ends))
            stored = state.get("edge_attributes", {})  # format 1 has none, nor roots
            values = {k: restored_column(*column) for k, column in stored.items()}
            if any(len(column) != len(edges.tails) for column in values.values()):
                raise ValueError("the edges do not match their values")
            self._fill(edges, state["multigraph"], state["attributes"], values)
            self._set_roots(state.get("roots", ()))
            set_added_state(self, state.get("added", {}))

    def _set_roots(self, roots: Iterable[Vertex]) -> None:
        if roots := list(roots):
            self._roots = tuple(
                self._indexed.vertex_index.take(
                    np.unique(self._indexed.vertex_index.indices(roots))
                )
            )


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
    left = Numbered(own.vertex_index, *(end[rows] for end in own.ends()))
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
        old[later] = [*map(indexed(origin).vertex_index.find, returned)]
        attributes = moved_columns(attributes, part.vertex_index, old)
    return assemble(
        part,
        multigraph=origin.multigraph,
        attributes=attributes,
        edge_attributes=values,
        roots=[v for v in origin.roots if part.vertex_index.find(v) >= 0],
    )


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
    if values := own.edge_values:
        order = np.lexsort((heads, tails))
        tails, heads = tails[order], heads[order]
        rows = positions_among(keys_of(tails, heads), keys_of(*own.ends()))
        values = take_values(values, rows)
    return assemble(
        Numbered(own.vertex_index, tails, heads),
        multigraph=graph.multigraph,
        attributes=own.attributes,
        edge_attributes=values,
        roots=graph.roots,
    )


def _stored(attribute: VertexColumn) -> dict[Vertex, Any]:
    values = attribute.copy()
    if left_out := unpicklable(values.values()):
        for v in map(list(values).__getitem__, left_out):
            del values[v]
    return values


def _check_merged_lengths(edges: Numbered, values: EdgeValues) -> None:
    """Raise if repeated edges were merged by a length that is not valid."""
    lengths = as_floats(values["length"])
    doubtful = np.flatnonzero(~(lengths >= 0))
    doubtful = doubtful[~is_missing(values["length"][doubtful])]
    if len(doubtful):
        keys = keys_of(edges.tails, edges.heads)
        bad, ordered = keys[doubtful], np.sort(keys)
        rows = doubtful[
            ordered.searchsorted(bad, "right") > ordered.searchsorted(bad) + 1
        ]
        repeats = Numbered(edges.vertex_index, edges.tails[rows], edges.heads[rows])
        checked_lengths(values["length"][rows], repeats)
