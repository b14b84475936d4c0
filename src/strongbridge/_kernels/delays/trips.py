"""The delays of all trips, as the sum of those from each origin, or of a sample."""

import time
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.failures import CUT_OFF, DELAY, FIGURES, WORST, Delays
from strongbridge._kernels.delays.funnels import Funnels
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.routes import Routes
from strongbridge._kernels.delays.split_network import SplitNetwork
from strongbridge._kernels.delays.spread import Streets
from strongbridge._kernels.delays.whole_groups import GroupDelays

Floats = NDArray[np.float64]

VARIANCE = FIGURES  # the last row of figures: that of an estimated delay

# A batch is as much work as this many searches of the whole network. It is fixed, so
# that floats round alike on any number of threads or machines.
BATCH = 32

_DESTINATIONS = 64


class Demand(NamedTuple):
    """Trips by where they start: `scale[k] * amounts[i]` from `starts[k]` to each i.

    If there are `spans`, that goes only for the i in `range(*spans[k])`, whose vertex
    is `ends[i]`.
    """

    starts: Indices
    scale: Floats
    amounts: Floats
    spans: NDArray[Any] | None = None
    ends: Indices | None = None

    @classmethod
    def product(cls, leaving: Floats, arriving: Floats) -> "Demand":
        """Return trips between all pairs, by the product of their ends' weights."""
        starts = np.flatnonzero(leaving).astype(np.int32)
        return cls(starts, leaving.take(starts), arriving)

    @classmethod
    def listed(cls, starts: Indices, ends: Indices, amounts: Floats) -> "Demand":
        """Return the trips between some pairs."""
        order = np.lexsort((ends, starts))
        starts, first = np.unique(starts[order], return_index=True)
        spans = np.column_stack([first, np.append(first, len(order))[1:]])
        return cls(starts, np.ones(len(starts)), amounts[order], spans, ends[order])

    def turned(self, n: int) -> "Demand":
        """Return the same trips, from their ends to their starts."""
        if self.spans is None or self.ends is None:
            leaving = np.zeros(n)
            leaving.put(self.starts, self.scale)
            return self.product(self.amounts, leaving)
        starts = np.repeat(self.starts, np.diff(self.spans).ravel())
        return self.listed(self.ends, starts, self.amounts)

    def only(self, rows: NDArray[Any], factor: Any = 1) -> "Demand":
        """Return the trips from some of the starts, times a factor for each."""
        return self._replace(
            starts=self.starts[rows],
            scale=self.scale[rows] * factor,
            spans=None if self.spans is None else self.spans[rows],
        )

    def weights(self, k: int, n: int) -> Floats:
        """Return the `amounts` from one start, by vertex."""
        if self.spans is None or self.ends is None:
            return self.amounts
        listed = slice(*self.spans[k])
        return np.asarray(np.bincount(self.ends[listed], self.amounts[listed], n))

    def sizes(self) -> Floats:
        """Return numbers in proportion to the trips from each start."""
        if self.spans is None:
            return self.scale
        return np.array([self.amounts[slice(*span)].sum() for span in self.spans])


class StartBatch(NamedTuple):
    """Some of the starts of one of `Trips.parts`."""

    part: int
    rows: range


class WholeGroups(NamedTuple):
    """Vertices, or edges, that fail together. One of each group is its *leader*.

    The edges that a group closes must lie in one of the `SplitNetwork`.
    """

    leader_of: Indices  # by vertex, or by edge; NONE for one that fails alone
    closed_by: Indices  # by edge: the leader of the group that closes it, or NONE


class Trips:
    """A network and the trips on it, as arrays that can be sent to another machine.

    `parts[0]` is followed exactly. A sample has two more: draws from the origins, and
    draws from the destinations, which are followed backwards. An origin gives huge
    delays to the edges near it, so each draw counts the failures at its far end.

    The leader of each of the `groups` gets its figures, and its other parts none.
    """

    def __init__(
        self,
        streets: Streets,
        of_edges: bool,
        demand: Demand,
        groups: WholeGroups | None = None,
    ) -> None:
        self.groups, self._closed = groups, np.empty(0, np.int64)
        if groups is not None:
            self._closed = np.flatnonzero(groups.closed_by != NONE)
        self._original = np.arange(streets.n, dtype=np.int32)
        self._through = np.zeros(streets.n)
        if demand.spans is None and streets.n:
            pieces = SplitNetwork(streets.n, streets.tails, streets.heads)
            turned = demand.turned(streets.n)
            leaving, arriving, self._through = pieces.weights(
                turned.amounts, demand.amounts
            )
            self._original, demand = pieces.original, Demand.product(leaving, arriving)
            streets = Streets(len(leaving), pieces.tails, pieces.heads, streets.lengths)
        self.streets, self.of_edges, self.parts = streets, of_edges, [demand]
        self._funnels: Funnels | None = None

    def draw(self, size: int, seed: int) -> None:
        """Let `size` searches, but at least 4, stand for the largest pieces.

        The others stay exact, as long as that costs less than so many whole searches.
        """
        streets, forwards = self.streets, self.parts[0]
        backwards, sizes = forwards.turned(streets.n), np.bincount(streets.piece)
        cost = sizes * np.bincount(
            streets.piece.take(forwards.starts), None, len(sizes)
        )
        cheapest = np.argsort(cost, kind="stable")
        drawn = cheapest[np.cumsum(cost[cheapest]) > min(size, streets.n) * streets.n]
        is_drawn = np.isin(streets.piece, drawn)
        if not is_drawn.take(backwards.starts).any():
            return
        # RandomState promises the same numbers in every release of NumPy.
        random = np.random.RandomState(seed)
        self.parts = [forwards.only(~is_drawn.take(forwards.starts))]
        for demand, count in (forwards, (size + 1) // 2), (backwards, size // 2):
            demand, count = demand.only(is_drawn.take(demand.starts)), max(count, 2)
            share = demand.sizes() * streets.piece_sizes(demand.starts)
            share /= share.sum()
            order = streets.spread(demand.starts, share, count)
            rows = order[_one_from_each_stretch(share[order], count, random)]
            self.parts.append(demand.only(rows, 1 / (count * share[rows])))

    def funnel(self) -> None:
        """Let origins with one way on share a search, where the sums stay exact."""
        demand, streets = self.parts[0], self.streets
        if len(self.parts) > 1 or demand.spans is not None or not streets.n:
            return
        weights = demand.turned(streets.n).amounts, demand.amounts
        most = np.prod([np.bincount(streets.piece, each).max() for each in weights])
        if most < 2.0**53 and not np.any(np.concatenate(weights) % 1):
            self._funnels = Funnels(streets, self.of_edges, *weights, self._closed)
            self.parts = [Demand.product(self._funnels.leaving, demand.amounts)]

    def batches(self) -> list[StartBatch]:
        """Return all the searches, in groups."""
        exact, n = self.parts[0], self.streets.n
        work = self.streets.piece_sizes(exact.starts)
        if exact.spans is not None:
            work = np.full(len(work), n)
        groups = np.cumsum(work) // (BATCH * n or 1)
        edges = [*np.flatnonzero(np.diff(groups, prepend=-1)).tolist(), len(groups)]
        found = [StartBatch(0, rows) for rows in map(range, edges, edges[1:])]
        for part, demand in enumerate(self.parts[1:], 1):
            count = len(demand.starts)
            for rows in np.array_split(np.arange(count), -(-count // BATCH)):
                found.append(StartBatch(part, range(rows[0], rows[-1] + 1)))
        return found

    def figures(self, batch: StartBatch) -> Floats:
        """Return the figures of `Delays` as rows, and then the `VARIANCE`.

        The last columns are those of the groups.
        """
        streets, demand = self.streets, self.parts[batch.part]
        reroutes = Reroutes(streets.roads(backwards=batch.part == 2), np.inf)
        delays = Delays(reroutes, self.of_edges)
        counters: list[Any] = [delays]
        if self.groups is not None:
            nobody = np.full(streets.n, NONE, np.int32)
            counters.append(GroupDelays(reroutes, self.groups.closed_by, nobody))
        tables = [np.asarray(c.figures).reshape(-1, FIGURES).T for c in counters]
        variance, total, last = np.zeros((3, sum(t.shape[1] for t in tables)))
        if batch.part:
            delays.count_far_ends(streets.in_chain().view(np.uint8).data)
        for k in batch.rows:
            reroutes.start_from(demand.starts[k : k + 1].data)
            weights, factor = demand.weights(k, streets.n), demand.scale[k]
            funnels, origin = self._funnels, demand.starts[k]
            if funnels and (shared := funnels.trips_from(origin)) is not None:
                weights, factor = shared, 1
            delays.add(weights.data, factor, starts_fail=False)
            for groups in counters[1:]:  # a draw from either end counts half a trip
                groups.add(weights.data, factor / 2 if batch.part else factor)
            if batch.part:  # neighbouring draws differ by about their own noise
                so_far = np.hstack([table[DELAY] for table in tables])
                own, total = so_far - total, so_far
                if k > batch.rows[0]:
                    variance += (own - last) ** 2
                last = own
        variance *= len(batch.rows) / max(2 * len(batch.rows) - 2, 1)
        return np.vstack([np.hstack(tables), variance])

    def total(self, batches: Iterable[Floats]) -> Floats:
        """Return the figures of each edge or vertex, given those of all `batches()`."""
        count = len(self.streets.tails) if self.of_edges else self.streets.n
        leaders = np.unique(self.groups.closed_by[self._closed] if self.groups else [])
        total = np.zeros((FIGURES + 1, count + len(leaders)))
        for batch in batches:
            worst = np.maximum(total[WORST], batch[WORST])
            total += batch
            total[WORST] = worst
        total, of_groups = np.hsplit(total, [count])
        if self._funnels is not None:
            total[CUT_OFF] += self._funnels.cut_off
        if not self.of_edges:
            total = grouped_figures(total, self._original, len(self._through))
            total[CUT_OFF] += self._through
        if self.groups is not None:
            total[:, self.groups.leader_of != NONE] = 0
            total[:, leaders] = of_groups
        return total

    def seconds(self) -> tuple[float, float]:
        """Try the longest search. Return about how long it takes, and all of them."""
        sizes = [self.streets.piece_sizes(demand.starts) for demand in self.parts]
        if not len(sizes[-1]):
            return 0, 0
        k, start = sizes[-1].argmax(), time.perf_counter()
        self.figures(StartBatch(len(sizes) - 1, range(k, k + 1)))
        each = time.perf_counter() - start
        return each, each * float(np.sum((np.concatenate(sizes) / sizes[-1][k]) ** 1.5))


def grouped_figures(figures: Floats, groups: NDArray[Any], count: int) -> Floats:
    """Return the figures of failures that are each a group of these.

    No trip may be touched by two of one group.
    """
    found = np.array([np.bincount(groups, row, count) for row in figures], np.float64)
    found[WORST] = 0
    np.maximum.at(found[WORST], groups, figures[WORST])
    return found


def some_routes(
    streets: Streets, demand: Demand, origins: int
) -> tuple[list[Indices], Floats, bool]:
    """Return the edges of some trips' routes, their amounts, and whether that is all.

    They run from at most so many origins, to at most `_DESTINATIONS` from each.
    """
    routes, random = Routes(streets.roads()), np.random.RandomState(0)
    found: list[Indices] = []
    amounts = []
    rows, factors = _at_most(demand.sizes(), origins, random)
    is_all = len(rows) == len(demand.starts)
    for k, factor in zip(rows, factors, strict=True):
        routes.search(demand.starts[k : k + 1].data)
        weights = demand.weights(k, streets.n)
        chosen, more = _at_most(weights, _DESTINATIONS, random)
        is_all &= len(chosen) == np.count_nonzero(weights)
        found += map(routes.edges_to, chosen.tolist())
        amounts += (factor * demand.scale[k] * more * weights[chosen]).tolist()
    return found, np.array(amounts), is_all


def _at_most(
    weights: Floats, count: int, random: "np.random.RandomState"
) -> tuple[NDArray[Any], Floats]:
    """Return some positions with weight, and how many like itself each stands for."""
    rows = np.flatnonzero(weights)
    if len(rows) <= count:
        return rows, np.ones(len(rows))
    share = weights[rows] / weights.sum()
    drawn = _one_from_each_stretch(share, count, random)
    drawn, times = np.unique(drawn, return_counts=True)
    return rows[drawn], times / (count * share[drawn])


def _one_from_each_stretch(
    share: Floats, count: int, random: "np.random.RandomState"
) -> NDArray[Any]:
    """Lay shares of 1 end to end, and draw a position from each equal stretch."""
    places = (np.arange(count) + random.random_sample(count)) / count
    return np.asarray(np.cumsum(share[:-1]).searchsorted(places))
