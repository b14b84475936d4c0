"""Shortest distances from the sources and to the targets, and what failures add.

A failure is some vertices and some edges, both by number.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.access.listed import LateRegions
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import exact_sums
from strongbridge._kernels.base.forest import ABSENT, forest_of
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.delays.closures import distances_without
from strongbridge._kernels.delays.failures import CUT_OFF, DELAY, FIGURES, Delays
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.routes import Roads, Routes, shortest_routes
from strongbridge._kernels.delays.ways_round import WayRound
from strongbridge._kernels.spots.regions import Regions, Subtrees

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]


class Leg(NamedTuple):
    """One direction of an access: from the sources, or to the targets.

    From the targets, the edges are turned round.
    """

    n: int
    starts: Indices
    tails: Indices
    heads: Indices
    is_reversed: bool

    def routes(
        self, lengths: Floats, vertices: Sequence[int], edges: Sequence[int]
    ) -> Routes:
        """Return the shortest routes that are left after a failure."""
        alive, lengths = np.ones(self.n, bool), lengths.copy()
        alive[list(vertices)] = False
        lengths[list(edges)] = lengths[~alive.take(self.heads)] = np.inf
        starts = self.starts[alive.take(self.starts)]
        return shortest_routes(self.n, self.tails, self.heads, lengths, starts)


class Distances:
    """The shortest routes of an access, and how failures delay them.

    Routes are followed as far as a limit, which may be infinite.
    """

    def __init__(
        self,
        legs: list[Leg],
        lengths: Floats,
        weights: NDArray[Any],
        served: Flags,
        limit: float,
    ) -> None:
        self._legs, self._lengths, self._served = legs, lengths, served
        self._weights = weights
        self._reroutes = []
        for leg in legs:
            roads = Roads(leg.n, leg.tails.data, leg.heads.data, lengths.data)
            self._reroutes.append(Reroutes(roads, limit))
            self._reroutes[-1].start_from(leg.starts.data)

    @property
    def routes(self) -> list[Routes]:
        """The shortest routes of each leg."""
        return [leg.routes for leg in self._reroutes]

    @cached_property
    def in_time(self) -> Flags:
        """Flags of the vertices that are within the limit on every leg."""
        found = self._served.copy()
        for routes in self.routes:
            found &= np.isfinite(routes.distance)
        return found

    def path(self, v: int) -> Iterator[int]:
        """Yield the vertices from v back to its start on the first leg, if any."""
        routes = self.routes[0]
        parent = routes.parent
        while v >= 0 and routes.distance[v] < np.inf:
            yield v
            v = parent[v]

    # One failure.

    def changes(
        self, vertices: Sequence[int], edges: Sequence[int]
    ) -> Iterator[tuple[Indices, Floats]]:
        """Yield, for each leg, the survivors that get farther, and by how much.

        Only those that were in time count, and only their routes are searched. Several
        failures also take one pass over the graph.
        """
        for k, reroutes in enumerate(self._reroutes):
            if len(vertices) + len(edges) == 1:
                failed = np.array([*vertices, *edges], np.int32)
                top = self._tops(k, failed, bool(edges)).item()
                found, extra = reroutes.after(top, bool(edges))
            else:
                before = np.asarray(reroutes.routes.distance)
                after = distances_without(reroutes.routes, vertices, edges)
                is_farther = after > before
                is_farther[list(vertices)] = False
                before = before[found := np.flatnonzero(is_farther)]
                extra = after[found] - before
                extra[extra <= reroutes.routes.roads.rounding * before] = 0
            counts = self.in_time.take(found) & (extra > 0)
            yield found[counts].astype(np.int32), extra[counts]

    def delay(self, vertices: Sequence[int], edges: Sequence[int]) -> Any:
        """Return the delay of any failure."""
        legs = [(np.empty(0, np.int32), np.empty(0)), *self.changes(vertices, edges)]
        found, extra = map(np.concatenate, zip(*legs, strict=True))
        weights = self._weights.take(found[extra < np.inf])
        extra = extra[extra < np.inf]
        return self._lengthwise(lambda some: np.array([some @ extra]), weights).item()

    def late(self, vertices: Sequence[int], edges: Sequence[int]) -> Indices:
        """Return the vertices that any failure pushes past the limit, in order."""
        late = [np.empty(0, np.int32)]
        for routes, (found, extra) in zip(
            self.routes, self.changes(vertices, edges), strict=True
        ):
            after = np.asarray(routes.distance).take(found) + extra
            late.append(found[after > routes.limit])
        return np.unique(np.concatenate(late))

    def way_round(
        self, leg: int, v: int, vertices: Sequence[int], edges: Sequence[int]
    ) -> WayRound:
        """Return where the route of v on one leg changes. It must still have one."""
        after = self._legs[leg].routes(self._lengths, vertices, edges)
        step = -1 if self._legs[leg].is_reversed else 1
        routes = (found.edges_to(v)[::step] for found in (self.routes[leg], after))
        return WayRound(*routes).where_they_differ()

    # Every single failure: of each edge, or of each vertex.

    def delays(self, of_edges: bool) -> NDArray[Any]:
        """Return the delay of every failure."""
        measure = partial(self._figures, of_edges, DELAY)
        weights = self._weights * self.in_time
        return self._lengthwise(lambda some: measure(some).sum(axis=0), weights)

    def lates(self, of_edges: bool) -> NDArray[Any]:
        """Return the weight that every failure pushes past the limit."""
        weights = self._weights * self.in_time
        legs = _exactly(partial(self._figures, of_edges, CUT_OFF), weights, 1)
        late: NDArray[Any] = legs.sum(axis=0)
        twice = np.flatnonzero((legs > 0).sum(axis=0) > 1).astype(np.int32)
        if len(twice):  # some may be late on both legs
            late[twice] = exact_sums(self.late_regions(twice, of_edges).totals, weights)
        return late

    def _figures(self, of_edges: bool, figure: int, weights: Floats) -> Floats:
        """Return one of the figures of `Delays`, with a row for each leg."""

        def of_leg(reroutes: Reroutes) -> Floats:
            delays = Delays(reroutes, of_edges)
            delays.add(weights.data, 1, starts_fail=True)
            return np.asarray(delays.figures)[figure::FIGURES]

        jobs = [partial(of_leg, leg) for leg in self._reroutes]
        if len(jobs) < 2:  # an empty graph has no leg
            return np.array([jobs[0]() if jobs else []])
        return np.array(both(jobs[0], jobs[1], 16 * len(self._lengths)))

    def _lengthwise(
        self, measure: Callable[[Floats], Floats], weights: NDArray[Any]
    ) -> NDArray[Any]:
        """Return sums of weights times lengths: as integers, if both are."""
        if any(routes.roads.rounding for routes in self.routes):
            return measure(weights.astype(np.float64))
        return _exactly(measure, weights, self._longest)

    @cached_property
    def _longest(self) -> int:
        return int(self._lengths.sum())  # no route is longer than all edges

    def regions(self, failed: Indices, of_edges: bool) -> Regions:
        """Return, for each of these failures, the vertices whose routes use it."""
        sides = []
        for k, routes in enumerate(self.routes):
            is_held = self._served & np.isfinite(routes.distance)
            tree = forest_of(np.where(is_held, routes.parent, np.int32(ABSENT)).data)
            position = np.append(tree.position, np.int32(NONE))
            top = position.take(self._tops(k, failed, of_edges))
            sides.append(Subtrees(tree, top.data, of_edges))
        if len(sides) < 2:
            tree = sides[0].tree if sides else forest_of(failed[:0].data)
            unused = Subtrees(tree, np.full_like(failed, NONE).data, of_edges)
            sides += [unused] * (2 - len(sides))
        return Regions(*sides)

    def late_regions(self, failed: Indices, of_edges: bool) -> Regions:
        """Return, for each of these failures, the vertices that it makes late."""
        in_time = self.in_time.view(np.uint8).data
        return LateRegions(self.regions(failed, of_edges), self._reroutes, in_time)

    def _tops(self, leg: int, failed: Indices, of_edges: bool) -> Indices:
        """Return the first vertex whose route each failure breaks, or NONE."""
        routes, tree = self._reroutes[leg].routes, self._reroutes[leg].tree
        tops = self._legs[leg].heads.take(failed) if of_edges else failed
        is_used = np.asarray(routes.distance).take(tops) < np.inf
        if of_edges:
            places = np.asarray(tree.position).take(tops[is_used])
            is_used[is_used] = np.asarray(tree.edge).take(places) == failed[is_used]
        return np.where(is_used, tops, np.int32(NONE))


def _exactly(
    measure: Callable[[Floats], Floats], weights: NDArray[Any], factor: int
) -> NDArray[Any]:
    """Return sums of the weights, each times a whole number up to `factor`.

    They are exact integers if the weights are integers.
    """
    found = measure(weights.astype(np.float64))
    if weights.dtype.kind == "f":
        return found
    if max(found.max(initial=0), weights.sum(dtype=np.float64)) < 2.0**53:
        return found.astype(np.int64)
    bits = 52 - factor.bit_length()
    if bits <= len(weights).bit_length():
        return found
    return exact_sums(
        lambda part: measure(part.astype(np.float64)).astype(np.int64), weights, bits
    )
