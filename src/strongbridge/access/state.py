"""An `Access` between two updates: who is served, and the edges and routes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.vertex_index import Indices, VertexIndex
from strongbridge._inputs.wording import too_few_copies
from strongbridge._kernels.access.distances import Distances, Flags, Leg
from strongbridge._kernels.access.service import Service
from strongbridge._kernels.base.exact import exact_sums
from strongbridge._kernels.base.keys import ends_of, keys_of
from strongbridge._kernels.delays.closures import distances_without
from strongbridge._kernels.delays.routes import Routes
from strongbridge.errors import UnknownEdgeError
from strongbridge.graph import Graph, indexed

Copy: TypeAlias = tuple[int, int, int | None]
"""A tail, a head and the position among their parallel edges; None for the shortest."""


class AccessState(NamedTuple):
    """The sources, targets, weights and served vertices of an `Access`, as they are.

    Vertices are indices of the analysis's `Network`, so some may be hidden.
    """

    names: VertexIndex
    visible: Flags
    sources: Indices
    targets: Indices
    weights: NDArray[Any]
    service: Service
    limit: float | None

    def spared(self) -> Indices:
        """Return the only source and the only target, which would lead any ranking."""
        ends = self.sources, self.targets
        return np.array([end[0] for end in ends if len(end) == 1], np.int32)

    def weight_of(self, vertices: NDArray[Any]) -> Any:
        """Return the exact total weight of some vertices."""
        return exact_sums(partial(np.sum, keepdims=True), self.weights[vertices]).item()


class AccessEdges:
    """The edges of an `Access`, and the shortest routes on them, made on demand.

    An edge's *number* is its position in `graph.edges`.
    """

    def __init__(self, state: AccessState, graph: Graph, length: str | None) -> None:
        self._state, self._graph, self._length = state, graph, length
        index = np.flatnonzero(state.visible)
        self.keys = keys_of(*(index.take(end) for end in indexed(graph).ends()))
        tails, heads = ends_of(self.keys)
        n = len(state.visible)
        forward = Leg(n, state.sources, tails, heads, is_reversed=False)
        reverse = Leg(n, state.targets, heads, tails, is_reversed=True)
        self.legs = [leg for leg in (forward, reverse) if len(leg.starts)]

    def still_served(self, vertices: Sequence[int], edges: Sequence[int]) -> Flags:
        """Flag the survivors of a failure that have every leg."""
        served = self._state.service.served.copy()
        for routes in self._fewest_steps:
            served &= distances_without(routes, vertices, edges) < np.inf
        return served

    @cached_property
    def _fewest_steps(self) -> list[Routes]:
        """Short routes, so that a failure spoils few. They need no lengths."""
        return [leg.routes(np.ones(len(self.keys)), (), ()) for leg in self.legs]

    @cached_property
    def distances(self) -> Distances:
        """The routes to all that is served."""
        return self._as_far_as(np.inf)

    @cached_property
    def timely(self) -> Distances:
        """The routes within the limit."""
        limit = self._state.limit
        return self.distances if limit is None else self._as_far_as(limit)

    def _as_far_as(self, limit: float) -> Distances:
        state, lengths = self._state, indexed(self._graph).lengths(self._length)
        served = state.service.served
        return Distances(self.legs, lengths, state.weights, served, limit)

    def numbers(self, edges: Iterable[Copy]) -> list[int]:
        """Return the numbers of some copies. In a multigraph, each None takes one."""
        chosen: set[int] = set()
        mentions: Counter[tuple[int, int]] = Counter()
        for tail, head, copy in edges:
            if copy is None:
                mentions[tail, head] += 1
            else:
                chosen.add(self._copies(tail, head, copy + 1)[copy])
        for (tail, head), wanted in mentions.items():
            copies = self._copies(tail, head, 1)
            left = [e for e in copies if e not in chosen]
            if self._graph.multigraph:
                self._copies(tail, head, wanted + len(copies) - len(left))
            left = indexed(self._graph).links.shortest_first(left, self._length)
            chosen.update(left[:wanted])
        return sorted(chosen)

    def _copies(self, tail: int, head: int, wanted: int) -> range:
        key = tail << 32 | head
        copies = range(self.keys.searchsorted(key), self.keys.searchsorted(key + 1))
        if len(copies) < wanted:
            u, v = self._state.names.take([tail, head])
            raise UnknownEdgeError(too_few_copies((u, v), len(copies)))
        return copies
