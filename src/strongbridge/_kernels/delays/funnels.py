"""Spare the search from each origin that has only one way on.

Its trips all follow that way, and the next, to the first vertex with a choice: the
*mouth* of its *funnel*. From there they are the mouth's own trips, but for those that
have ended on the way. Up to there, a failure can only cut them off.
"""

import numpy as np

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.forest import ABSENT, forest_of
from strongbridge._kernels.base.keys import Keys
from strongbridge._kernels.delays.routes import Routes
from strongbridge._kernels.delays.spread import Floats, Streets


class Funnels:
    """Those of the largest strong component, for trips between all pairs.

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
        succ = group_by(n, tails.data, heads.data)
        label = np.asarray(strong_components(succ, ints(0, NONE))[0])
        is_main = label == np.bincount(label).argmax()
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
        self._passing = passing = self._below(leaving.take(self._vertex))
        ended = self._below(passing * arriving.take(self._vertex))
        self.leaving = leaving.copy()
        self.leaving.put(self._vertex, passing * ~is_forced.take(self._vertex))

        routes = Routes(streets.roads())
        routes.search(ints(1, is_main.argmax()))
        reached = arriving[np.isfinite(routes.distance)].sum()
        at = self._position.take(tails[edges])
        lost = passing.take(at) * reached - ended.take(at)
        if of_edges:
            self.cut_off = np.bincount(edges, lost, len(tails))
        else:
            lost -= passing.take(at) * arriving.take(heads[edges])
            self.cut_off = np.bincount(heads[edges], lost, n)

    def _below(self, values: Floats) -> Floats:
        before = np.append(0, np.cumsum(values))
        return np.asarray(before.take(self._end) - before[:-1])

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
