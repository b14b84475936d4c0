"""The shortest way from one end of a closure to the other."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import (
    in_largest_component,
    weak_labels,
)
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.routes import Roads, Routes, shortest_routes


class WayRound(NamedTuple):
    """The edges of a route before and after a failure, in the order of travel."""

    before: Indices
    after: Indices

    def where_they_differ(self) -> "WayRound":
        """Return both without the start and the end that they share."""
        before, after = self
        for _ in range(2):
            size = min(len(before), len(after))
            shared = np.append(before[:size] == after[:size], False).argmin()
            before, after = before[shared:][::-1], after[shared:][::-1]
        return WayRound(before, after)


class WaysRound:
    """Finds the shortest way round one closure after another.

    Each search goes no farther than it must.
    """

    def __init__(
        self, n: int, tails: Indices, heads: Indices, lengths: NDArray[np.float64]
    ) -> None:
        """The edges must be in the order of their tails, as those of a graph are."""
        self._n, self._tails, self._heads, self._lengths = n, tails, heads, lengths
        self._routes = Routes(Roads(n, tails.data, heads.data, lengths.data))

    def find(self, first: int, last: int, closed: NDArray[Any]) -> WayRound | None:
        """Return the routes from the tail of one closed edge to the head of another.

        On a one-way road there may be no way on from the one, or no way to the other.
        Then they run from the last vertex before, to the first after, in the main
        component. None means that there is no way round.
        """
        start, goal = self._tails.item(first), self._heads.item(last)
        if start == goal:
            return None
        if not len(after := self._route(start, goal, closed)):
            if start in self._heads[closed] and goal in self._tails[closed]:
                return None  # the road is two-way
            is_open = np.ones(len(self._tails), bool)
            is_open[closed] = False
            ends = self._tails[is_open], self._heads[is_open]
            is_main = in_largest_component(self._n, *ends)
            start = self._nearest(start, is_main, ends[::-1], self._lengths[is_open])
            goal = self._nearest(goal, is_main, ends, self._lengths[is_open])
            if NONE in (start, goal):
                return None
            before, after = (self._route(start, goal, x) for x in (closed[:0], closed))
            # If through traffic never came this way, the road is some place's only way.
            is_through = len(after) and np.isin(before, closed).any()
            return WayRound(before, after) if is_through else None
        return WayRound(self._route(start, goal, closed[:0]), after)

    def _route(self, start: int, goal: int, closed: NDArray[Any]) -> Indices:
        lengths = np.asarray(self._routes.roads.length)
        lengths[closed] = np.inf
        try:
            self._routes.search(ints(1, start), goal)
        finally:
            lengths[closed] = self._lengths[closed]
        return self._routes.edges_to(goal)

    def _nearest(
        self,
        start: int,
        wanted: NDArray[np.bool_],
        ends: tuple[Indices, Indices],
        lengths: NDArray[np.float64],
    ) -> int:
        routes = shortest_routes(self._n, *ends, lengths, [start])
        order = np.asarray(routes.order)[: routes.count]
        return int(np.append(order[wanted.take(order)], NONE)[0])


def stretch_ends(
    tails: NDArray[Any], heads: NDArray[Any], is_main: NDArray[np.bool_]
) -> Iterator[tuple[int, int]]:
    """Yield the first and the last edge of each stretch that some edges make up.

    The largest comes first. Of one that branches they are those of a long path, if
    possible between vertices that are flagged, and so not from a dead end.
    """
    vertices, ends = np.unique(np.append(tails, heads), return_inverse=True)
    n, (tails, heads) = len(vertices), np.split(ends.astype(np.int32), 2)
    stretch = weak_labels(n, tails, heads).take(tails)
    steps = np.ones(len(tails)).data
    back = Routes(Roads(n, heads.data, tails.data, steps))
    on = Routes(Roads(n, tails.data, heads.data, steps))
    _, firsts, sizes = np.unique(stretch, return_index=True, return_counts=True)

    def farthest(routes: Routes, start: int, wanted: NDArray[np.bool_]) -> int:
        routes.search(ints(1, start))
        order = np.asarray(routes.order)[: routes.count]
        return int(np.append(start, order[wanted.take(order)])[-1])

    for e in firsts[np.lexsort((firsts, -sizes))].tolist():
        for wanted in is_main.take(vertices), np.ones(n, bool):
            start = farthest(back, heads[e], wanted)
            if len(path := on.edges_to(farthest(on, start, wanted))) and wanted[start]:
                yield int(path[0]), int(path[-1])
                break
