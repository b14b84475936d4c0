"""Spare the search from each origin that has only one way on.

Its trips all follow that way, and the next, to the first vertex with a choice: the
*mouth* of its *funnel*. From there they are the mouth's own trips, but for those that
have ended on the way. Up to there, a failure can only cut them off.
"""

import numpy as np

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import (
    in_largest_component,
)
from strongbridge._kernels.base.forest import ABSENT, forest_of, subtree_sums
from strongbridge._kernels.base.keys import Keys
from strongbridge._kernels.base.searches import breadth_first
from strongbridge._kernels.delays.spread import Floats, Streets


class Funnels:
    """The funnels of the largest strong component, for trips between all pairs.

    `leaving` has the origins' weights, moved to the mouths. `cut_off` has the trips
    that each edge, or each vertex, cuts off inside a funnel. The weights must be whole
    and their products exact, since sums are taken from each other. No funnel has an
    edge of those that are `apart`.
    """

    def __init__(
        self,
        streets: Streets,
        of_edges: bool,
        leaving: Floats,
        arriving: Floats,
        apart: Keys,
    ) -> None:
        n, tails, heads = streets.n, streets.tails, streets.heads
        is_main = in_largest_component(n, tails, heads)
        is_forced = is_main & (np.bincount(tails, minlength=n) == 1)
        is_forced.put(tails[apart], False)
        is_forced &= is_main.sum() > max(is_forced.sum(), 1)  # a ring has no mouth
        edges = np.flatnonzero(is_forced.take(tails))
        parent = np.full(n, ABSENT, np.int32)
        parent.put(heads[edges], NONE)
        parent.put(tails[edges], heads[edges])
        forest = forest_of(parent.data)
        self._arriving, self._position = arriving, np.asarray(forest.position)
        self._vertex, self._end = np.asarray(forest.vertex), np.asarray(forest.end)

        # By position: the origins that pass it, and their trips that have ended by it.
        self._passing = passing = subtree_sums(forest, leaving.take(self._vertex))
        ended = subtree_sums(forest, passing * arriving.take(self._vertex))
        self.leaving = leaving.copy()
        self.leaving.put(self._vertex, passing * ~is_forced.take(self._vertex))

        succ, start = group_by(n, tails.data, heads.data), int(is_main.argmax())
        parent = np.asarray(breadth_first(succ, ints(1, start))[0])
        reached = arriving[parent != ABSENT].sum()
        at = self._position.take(tails[edges])
        lost = passing.take(at) * reached - ended.take(at)
        if of_edges:
            self.cut_off = np.bincount(edges, lost, len(tails))
        else:
            lost -= passing.take(at) * arriving.take(heads[edges])
            self.cut_off = np.bincount(heads[edges], lost, n)

    def trips_from(self, origin: int) -> Floats | None:
        """Return the trips to each vertex that go on from a mouth, if it is one."""
        if (i := self._position[origin]) == NONE:
            return None
        inside = slice(i, self._end[i])
        trips: Floats = self._arriving * self._passing[i]
        vertices = self._vertex[inside]
        ended = self._passing[inside] * self._arriving.take(vertices)
        trips.put(vertices, trips.take(vertices) - ended)
        return trips
