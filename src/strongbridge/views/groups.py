"""Failures of whole groups: all edges of a street, or all vertices of a zone."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import keys_of
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.graph import Graph
from strongbridge.views.names import one_line


class Group(NamedTuple):
    """Vertices, or edges by their position in `graph.edges`, under one name."""

    name: str
    vertices: Sequence[Vertex] = ()
    edges: Sequence[int] = ()


def vertex_groups(graph: Graph, key: str) -> list[Group]:
    """Return the vertices that share each value. A zone need not hang together."""
    members: dict[str, list[Vertex]] = {}
    for v, value in graph._attributes[key].copy().items():
        members.setdefault(one_line(value), []).append(v)
    return [Group(name, vertices) for name, vertices in members.items() if name]


def edge_groups(graph: Graph, key: str) -> list[Group]:
    """Return the edges that share each value. Those that lie apart are told apart."""
    codes: dict[str, int] = {}
    members = [
        (e, codes.setdefault(name, len(codes)))
        for e, value in enumerate(as_list(graph._edge_values[key]))
        for name in dict.fromkeys(map(one_line, parts_of(value)))
        if name
    ]
    edges, code = np.array(members, np.int64).reshape(-1, 2).T
    # Each value gets its own copy of every vertex, so that only equal values join.
    keys = np.concatenate([keys_of(code, end[edges]) for end in graph._ends()])
    copies, ends = np.unique(keys, return_inverse=True)
    ends = ends.astype(np.int32)
    either_way = group_by(len(copies), ends.data, np.roll(ends, len(edges)).data)
    piece = np.asarray(strong_components(either_way, ints(0, NONE))[0])[
        ends[: len(edges)]
    ]
    names, parts = list(codes), _split(np.arange(len(edges)), piece)
    ordered = sorted(parts, key=lambda part: part[0])
    return [Group(names[code[part[0]]], (), edges[part].tolist()) for part in ordered]


def groups_within(
    graph: Graph, groups: list[Group], vertices: Sequence[Vertex], edges: Sequence[Edge]
) -> list[Group]:
    """Return the groups that have one of these vertices or edges."""
    inner, ways = set(vertices), set(edges)
    return [
        group
        for group in groups
        if not inner.isdisjoint(group.vertices)
        or any(graph.edges[e] in ways for e in group.edges)
    ]


def _split(items: NDArray[Any], keys: NDArray[Any]) -> Iterator[NDArray[Any]]:
    order = np.argsort(keys, kind="stable")
    parts = np.split(items[order], np.flatnonzero(np.diff(keys[order])) + 1)
    return (part for part in parts if len(part))


class Closer:
    """Fails edges by their position in `graph.edges`, so the very copy is the one."""

    def __init__(self, graph: Graph) -> None:
        self._roster, (self._tails, self._heads) = graph._roster, graph._ends()
        self._keys = keys_of(self._tails, self._heads)

    def pairs(self, edges: Sequence[int]) -> list[Any]:
        chosen = np.array(edges, np.intp)
        return self._roster.take_pairs(self._tails[chosen], self._heads[chosen])

    def without(
        self,
        question: Connectivity | Access,
        vertices: Sequence[Vertex],
        edges: Sequence[int],
    ) -> Any:
        named = self.pairs(edges)
        if isinstance(question, Access):
            chosen = np.array(edges, np.intp)
            copies = chosen - self._keys.searchsorted(self._keys[chosen])
            named = [(*edge, i) for edge, i in zip(named, copies.tolist(), strict=True)]
        return question.without(vertices=vertices, edges=named)
