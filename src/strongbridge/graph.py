"""The immutable directed graph that every analysis starts from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from strongbridge._inputs.labels import Edge, Indices, Labels, Vertex
from strongbridge._inputs.numbering import (
    Numbered,
    collection,
    edge_collection,
    number_array,
    number_pairs,
)
from strongbridge._inputs.pickling import pack, unpack
from strongbridge._kernels.base.adjacency import Adjacency, count_copies, edge_ends
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.sorting import sorted_lists
from strongbridge._kernels.base.threads import both

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array

Attributes = Mapping[str, Mapping[Vertex, Any]]


class Graph:
    """An immutable directed graph.

    `edges` holds (source, target) pairs, or is an (m, 2) array. A vertex is any
    hashable value but None. Self-loops are kept. A repeated edge counts once
    unless `multigraph`, where each copy is another way between its ends.

    Vertex order is `vertices` as given, then the rest: sorted if they are all
    integers, else by first appearance. Every list of vertices or edges that
    strongbridge returns is in that order. Two graphs are equal when their
    vertices and edges are, in any order.

    >>> g = Graph([("a", "b"), ("b", "a"), ("b", "c")])
    >>> g.successors("b")
    ['a', 'c']
    """

    _labels: Labels
    _succ: Adjacency
    _pred: Adjacency
    _multigraph: bool
    _attributes: Attributes

    def __init__(
        self,
        edges: Iterable[Any] | ArrayLike = (),
        *,
        vertices: Iterable[Vertex] = (),
        multigraph: bool = False,
    ) -> None:
        vertices = collection(vertices, "vertices")
        if isinstance(edges, np.ndarray):
            self._fill(number_array(edges, vertices), multigraph, {})
        else:
            self._fill(number_pairs(edge_collection(edges), vertices), multigraph, {})

    def _fill(self, edges: Numbered, multigraph: bool, attributes: Attributes) -> None:
        self._labels, tails, heads = edges
        n, repeats = self._labels.size, bool(multigraph)
        self._succ, self._pred = both(
            lambda: sorted_lists(n, tails.data, heads.data, repeats),
            lambda: sorted_lists(n, heads.data, tails.data, repeats),
            len(tails),
        )
        self._multigraph, self._attributes = repeats, attributes

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The vertices, in vertex order."""
        return self._vertices

    @cached_property
    def _vertices(self) -> tuple[Vertex, ...]:
        return (*np.asarray(self._labels.numbers).tolist(), *self._labels.others)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges, by source and then target; parallel ones once for each copy."""
        return self._edges

    @cached_property
    def _edges(self) -> tuple[Edge, ...]:
        return tuple(self._labels.take_pairs(*self._ends()))

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._labels.size

    @property
    def n_edges(self) -> int:
        """The number of edges, self-loops and parallel copies included."""
        return self._succ.m

    @property
    def multigraph(self) -> bool:
        """Whether parallel edges are kept."""
        return self._multigraph

    @property
    def attributes(self) -> Attributes:
        """What a file said about the vertices, as `{name: {vertex: value}}`."""
        items = self._attributes.items()
        return MappingProxyType({k: MappingProxyType(values) for k, values in items})

    def __contains__(self, v: object) -> bool:
        return self._labels.find(v) >= 0

    def has_edge(self, u: Vertex, v: Vertex) -> bool:
        """Return whether an edge runs from u to v; False for unknown vertices."""
        tail, head = self._labels.find(u), self._labels.find(v)
        return tail >= 0 and head >= 0 and count_copies(self._succ, tail, head) > 0

    def successors(self, v: Vertex) -> list[Vertex]:
        """Return the targets of the edges from v, each once."""
        return self._neighbours(self._succ, v)

    def predecessors(self, v: Vertex) -> list[Vertex]:
        """Return the sources of the edges into v, each once."""
        return self._neighbours(self._pred, v)

    def _neighbours(self, lists: Adjacency, v: Vertex) -> list[Vertex]:
        found = self._labels.take(lists.neighbours(self._labels.index(v)))
        return list(dict.fromkeys(found)) if self._multigraph else found

    def reverse(self) -> Graph:
        """Return the graph with every edge turned round. O(1) time."""
        graph = Graph.__new__(Graph)
        graph._labels, graph._succ, graph._pred = self._labels, self._pred, self._succ
        graph._multigraph, graph._attributes = self._multigraph, self._attributes
        return graph

    def subgraph(self, vertices: Iterable[Vertex]) -> Graph:
        """Return these vertices, in this graph's order, and the edges among them."""
        keep = np.zeros(self.n_vertices, bool)
        keep[self._labels.indices(collection(vertices, "vertices"))] = True
        edges = restrict(Numbered(self._labels, *self._ends()), keep)
        attributes = restrict_attributes(self._attributes, edges.labels)
        return assemble(edges, multigraph=self._multigraph, attributes=attributes)

    def to_networkx(self) -> nx.DiGraph[Any]:
        """Return a NetworkX `DiGraph` or `MultiDiGraph`, with the attributes."""
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.MultiDiGraph() if self._multigraph else nx.DiGraph()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from(self.edges)
        for name, values in self._attributes.items():
            nx.set_node_attributes(graph, dict(values), name)
        return graph

    def to_scipy(self) -> csr_array[np.int32]:
        """Return the adjacency matrix in vertex order; an entry counts the copies."""
        from scipy.sparse import csr_array

        ones, n = np.ones(self.n_edges, np.int32), self.n_vertices
        return csr_array((ones, self._ends()), shape=(n, n))

    def _ends(self) -> tuple[Indices, Indices]:
        tails, heads = edge_ends(self._succ)
        return np.asarray(tails), np.asarray(heads)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        if (self.n_vertices, self.n_edges) != (other.n_vertices, other.n_edges):
            return False
        moved = np.array([self._labels.find(v) for v in other.vertices], np.int64)
        if (moved < 0).any():
            return False
        (tails, heads), (other_tails, other_heads) = self._ends(), other._ends()
        theirs = np.sort(keys_of(moved[other_tails], moved[other_heads]))
        return np.array_equal(keys_of(tails, heads), theirs)

    def __hash__(self) -> int:
        return hash((frozenset(self.vertices), self.n_edges))

    def __repr__(self) -> str:
        kind = ", multigraph" if self._multigraph else ""
        return f"<Graph: {self.n_vertices:,} vertices, {self.n_edges:,} edges{kind}>"

    def __getstate__(self) -> dict[str, Any]:
        tails, heads = self._ends()
        return pack(
            numbers=np.asarray(self._labels.numbers).astype("<i8").tobytes(),
            others=self._labels.others,
            tails=tails.astype("<i4").tobytes(),
            heads=heads.astype("<i4").tobytes(),
            multigraph=self._multigraph,
            attributes={k: dict(values) for k, values in self._attributes.items()},
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        with unpack(state, "Graph"):
            numbers = np.frombuffer(state["numbers"], "<i8")
            labels, integers = Labels(numbers, state["others"]), Labels(numbers)
            if np.any(numbers[:-1] >= numbers[1:]) or any(
                v is None or labels.find(v) != i or integers.find(v) >= 0
                for i, v in enumerate(labels.others, len(numbers))
            ):
                raise ValueError("the vertices are not distinct")
            ends = (np.frombuffer(state[k], "<i4") for k in ("tails", "heads"))
            edges = Numbered(labels, *(end.astype(np.int32) for end in ends))
            attributes = {k: dict(values) for k, values in state["attributes"].items()}
            self._fill(edges, state["multigraph"], attributes)


def assemble(
    edges: Numbered, *, multigraph: bool, attributes: Attributes | None = None
) -> Graph:
    """Return the graph of edges that are numbered already."""
    graph = Graph.__new__(Graph)
    graph._fill(edges, multigraph, attributes or {})
    return graph


def restrict(edges: Numbered, keep: np.typing.NDArray[np.bool_]) -> Numbered:
    """Return the vertices whose flag is set, and the edges among them."""
    inside = keep[edges.tails] & keep[edges.heads]
    moved = np.cumsum(keep, dtype=np.int32) - np.int32(1)
    labels = edges.labels.subset(np.flatnonzero(keep).astype(np.int32))
    return Numbered(labels, moved[edges.tails[inside]], moved[edges.heads[inside]])


def restrict_attributes(attributes: Attributes, labels: Labels) -> Attributes:
    """Return the attributes of those vertices that are among `labels`."""
    return {
        name: {v: value for v, value in values.items() if labels.find(v) >= 0}
        for name, values in attributes.items()
    }
