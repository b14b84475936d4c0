"""Distances on the legs of `Access`, and how failures lengthen them."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.exact import exact_sums
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.delays.failures import Delays
from strongbridge._kernels.delays.routes import Roads, Routes

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]


class Leg(NamedTuple):
    """The routes from some starts. From the targets, the edges are turned round."""

    starts: Indices
    tails: Indices
    heads: Indices

    def routes(self, lengths: Floats, alive: Flags, open_edges: Flags) -> Routes:
        """Return the shortest routes on the flagged vertices and edges."""
        kept = open_edges & alive.take(self.tails) & alive.take(self.heads)
        edges = self.tails[kept].data, self.heads[kept].data, lengths[kept].data
        routes = Routes(Roads(len(alive), *edges))
        routes.search(self.starts[alive.take(self.starts)].data)
        return routes


def still_served(legs: list[Leg], alive: Flags, open_edges: Flags) -> Flags:
    """Flag the vertices that have every leg. Linear time, as all lengths are equal."""
    served = alive.copy()
    for leg in legs:
        routes = leg.routes(np.zeros(len(open_edges)), alive, open_edges)
        served &= np.isfinite(routes.distance)
    return served


class Distances:
    """The legs of one graph with lengths. Vertices that are not served weigh 0."""

    def __init__(self, legs: list[Leg], lengths: Floats, weights: NDArray[Any]) -> None:
        self._legs, self._lengths, self._weights = legs, lengths, weights

    @cached_property
    def routes(self) -> list[Routes]:
        """The shortest routes of each leg."""
        every = np.ones(len(self._weights), bool), np.ones(len(self._lengths), bool)
        return [leg.routes(self._lengths, *every) for leg in self._legs]

    def path(self, v: int) -> Iterator[int]:
        """Yield the vertices from v back to its start on the first leg, if any."""
        routes = self.routes[0]
        parent = routes.parent
        while v >= 0 and routes.distance[v] < np.inf:
            yield v
            v = parent[v]

    def delay(self, alive: Flags, open_edges: Flags) -> Any:
        """Return the delay of any failure, by searching again."""
        extra = np.zeros(len(alive))
        for leg, before in zip(self._legs, self.routes, strict=True):
            after = np.asarray(leg.routes(self._lengths, alive, open_edges).distance)
            reached = np.isfinite(after)
            extra[reached] += after[reached] - np.asarray(before.distance)[reached]
        return self._weighed(lambda weights: np.array([weights @ extra])).tolist()[0]

    def delays(self, of_edges: bool) -> NDArray[Any]:
        """Return the delay of every edge, or of every vertex."""
        return self._weighed(partial(self._delays, of_edges))

    def _delays(self, of_edges: bool, weights: Floats) -> Floats:
        def of_leg(leg: Leg) -> Floats:
            edges = leg.tails.data, leg.heads.data, self._lengths.data
            delays = Delays(Roads(len(weights), *edges), of_edges)
            delays.add(leg.starts.data, weights.data, 1, starts_fail=True)
            return np.asarray(delays.delay)

        jobs = [partial(of_leg, leg) for leg in self._legs]
        if len(jobs) < 2:  # an empty graph has no leg
            return jobs[0]() if jobs else np.zeros(0)
        return np.asarray(np.add(*both(jobs[0], jobs[1], 16 * len(self._lengths))))

    def _weighed(self, measure: Any) -> NDArray[Any]:
        """Return `measure(weights)`: as exact integers, if lengths and weights are."""
        weights, lengths = self._weights, self._lengths
        found: Floats = measure(weights.astype(np.float64))
        if weights.dtype.kind == "f" or np.any(lengths != np.floor(lengths)):
            return found
        if max(found.max(initial=0), weights.sum(dtype=np.float64)) < 2.0**53:
            return found.astype(np.int64)
        bits = 52 - int(lengths.sum()).bit_length()  # no route is longer than all edges
        if bits <= len(weights).bit_length():
            return found
        return exact_sums(
            lambda part: measure(part.astype(np.float64)).astype(np.int64),
            weights,
            bits,
        )
