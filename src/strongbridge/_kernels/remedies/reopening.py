"""Choose the closed streets whose reopening restores most weight, within limits.

One street at a time fails, since a road that is closed in three places gains nothing
from the first two. So the unit is a *bundle*: the closed streets on a cheap way to some
vertex. A plan is filled with the bundles that restore most for their price. Then, round
after round, some of its streets are dropped, and it is filled again along other ways.
"""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints
from strongbridge._kernels.base.ctype import (
    Bytes,
    Doubles,
    Ints,
    check_signals,
    f64,
    i32,
    i64,
)
from strongbridge._kernels.base.priority import PriorityQueue

RECOUNTED: Final[i32] = 8  # bundles, of those that promise most
ROUNDS: Final[i32] = 3000
# The rounds also end after so many steps for each edge, or so many in any case.
STEPS_PER_EDGE: Final[i32] = 150
LEAST_STEPS: Final[i32] = 2000000
NOISES: Final[i32] = 65536


@cython.final
@cython.cclass
class Reach:
    """The vertices that one leg reaches, as closed streets reopen.

    For targets, the edges are turned round.

    Slot e holds an edge of `street[e]`, which is NONE if it is open anyway. Unless
    `also[e]` is NONE, it counts only once that vertex is reached too.
    """

    succ: Adjacency
    tail: Ints
    street: Ints
    also: Ints
    starts: Ints
    is_reached: Bytes
    reached: Vec  # in the order in which they were
    size_before: Ints  # entry k: the size of `reached` before the k-th street opened
    slots: Adjacency  # by street
    # By vertex, from the last search: the cheapest way to it.
    found: Vec
    slot: Ints  # of its last edge, or NONE
    key: Doubles
    paid: Doubles
    steps: Ints
    worth: Doubles

    def __init__(self, n: i32, edges: Any, starts: Any, n_streets: i32) -> None:
        tails, heads, streets, others = np.array(edges, np.int32, order="C")
        self.succ = group_by(n, tails.data, heads.data)
        self.tail = group_by(n, tails.data, tails.data).head
        self.street = group_by(n, tails.data, streets.data).head
        self.also = group_by(n, tails.data, others.data).head
        self.starts, self.is_reached, self.reached = starts.data, flags(n), Vec()
        self.found, self.slot, self.steps = Vec(), ints(n, NONE), ints(n, 0)
        self.key, self.paid = np.zeros(n).data, np.zeros(n).data
        self.worth, self.size_before = np.zeros(n).data, ints(n_streets + 1, 0)
        by_slot = np.asarray(self.street)
        closed = np.flatnonzero(by_slot != NONE).astype(np.int32)
        self.slots = group_by(n_streets, by_slot.take(closed).data, closed.data)

    @cython.cfunc
    def rewind(self, size: i32) -> None:
        """Forget what was reached after so many streets had opened."""
        while self.size_before[size] < self.reached.size:
            self.is_reached[self.reached.pop()] = False

    @cython.cfunc
    @cython.inline
    def leads_on(self, e: i32) -> bool:
        """Return whether slot e could reach anything new."""
        if self.is_reached[self.succ.head[e]]:
            return False
        return self.also[e] == NONE or self.is_reached[self.also[e]] != 0


@cython.final
@cython.cclass
class Reopener:
    """Searches for the closed streets whose reopening restores most weight.

    It keeps a stack of chosen streets, and the weight of what both legs then reach.

    With one leg, give it twice. At most `count` streets are chosen, whose costs add up
    to at most `budget`.
    """

    _first: Reach
    _second: Reach
    _weight: Doubles
    _cost: Doubles
    _count: i32
    _budget: f64
    _tiny: f64  # a weight that is lost in rounding
    _chosen: Vec
    _is_chosen: Bytes
    _is_banned: Bytes
    # By the number of streets that are chosen.
    _value: Doubles
    _spent: Doubles
    _queue: PriorityQueue
    _behind: Doubles  # by street: the weight whose cheapest way enters through it last
    _tried: Ints
    _promise: Doubles
    _random: Doubles
    _draws: i32
    _noise: f64  # how much dearer a street may seem to a search
    _work: i64

    def __init__(
        self,
        first: Reach,
        second: Reach,
        weights: Any,
        costs: Any,
        count: i32,
        budget: f64,
    ) -> None:
        k = len(costs)
        self._first, self._second, self._count = first, second, count
        self._weight, self._cost = weights.data, costs.data
        self._budget, self._tiny = budget * (1 + 2.0**-40), weights.sum() * 2.0**-44
        self._chosen, self._is_chosen, self._is_banned = Vec(), flags(k), flags(k)
        self._value, self._spent = np.zeros(k + 1).data, np.zeros(k + 1).data
        self._queue, self._behind = PriorityQueue(first.succ.m), np.zeros(k + 1).data
        self._tried, self._promise = ints(RECOUNTED, NONE), np.zeros(RECOUNTED).data
        self._random = np.random.default_rng(0).random(NOISES).data
        self._draws, self._noise, self._work = 0, 0, 0
        for i in range(len(first.starts)):
            self._spread(first, second, first.starts[i])
        for i in range(len(second.starts)):
            self._spread(second, first, second.starts[i])
        self._value[0] = 0

    def plan(self) -> list[tuple[list[int], Any]]:
        """Return bundles, best first, each with the vertices that it restores."""
        best = self._search()
        np.asarray(self._is_banned).fill(True)
        for street in best:
            self._is_banned[street] = False
        self._rewind(0)
        self._noise, self._count, self._budget = 0, len(self._cost), np.inf
        bundles = []
        size: i32 = 0
        while self._add_best(1):
            bundles.append((self._streets()[size:], self._restored_since(size)))
            size = self._chosen.size
        return bundles

    @cython.cfunc
    def _restored_since(self, size: i32) -> Any:
        these = np.asarray(self._first.reached.view())[self._first.size_before[size] :]
        those = np.asarray(self._second.reached.view())[
            self._second.size_before[size] :
        ]
        found = np.union1d(these, those)
        is_served = np.logical_and(self._first.is_reached, self._second.is_reached)
        return found[is_served.take(found)]

    # Opening and closing.

    @cython.cfunc
    def _streets(self) -> list[int]:
        return [self._chosen.data[k] for k in range(self._chosen.size)]

    @cython.cfunc
    @cython.inline
    def _restored(self) -> f64:
        return self._value[self._chosen.size]  # type: ignore[no-any-return]

    @cython.cfunc
    @cython.inline
    def _is_open(self, street: i32) -> bool:
        return street == NONE or self._is_chosen[street] != 0

    @cython.cfunc
    def _open(self, street: i32) -> None:
        if self._is_open(street):
            return
        k = self._chosen.size
        self._first.size_before[k] = self._first.reached.size
        self._second.size_before[k] = self._second.reached.size
        self._value[k + 1] = self._value[k]
        self._spent[k + 1] = self._spent[k] + self._cost[street]
        self._chosen.push(street)
        self._is_chosen[street] = True
        self._cross(self._first, self._second, street)
        if self._second is not self._first:
            self._cross(self._second, self._first, street)

    @cython.cfunc
    def _cross(self, leg: Reach, other: Reach, street: i32) -> None:
        self._work += 1
        for k in range(leg.slots.start[street], leg.slots.stop[street]):
            e = leg.slots.head[k]
            if leg.is_reached[leg.tail[e]]:
                self._spread(leg, other, leg.succ.head[e])

    @cython.cfunc
    def _spread(self, leg: Reach, other: Reach, v: i32) -> None:
        if leg.is_reached[v]:
            return
        k = leg.reached.size
        leg.reached.push(v)
        leg.is_reached[v] = True
        while k < leg.reached.size:
            v = leg.reached.data[k]
            k += 1
            if other.is_reached[v]:
                self._value[self._chosen.size] += self._weight[v]
            self._work += leg.succ.degree(v)
            for e in range(leg.succ.start[v], leg.succ.stop[v]):
                w = leg.succ.head[e]
                if leg.leads_on(e) and self._is_open(leg.street[e]):
                    leg.reached.push(w)
                    leg.is_reached[w] = True

    @cython.cfunc
    def _rewind(self, size: i32) -> None:
        """Keep only the first streets."""
        if size < self._chosen.size:
            self._first.rewind(size)
            self._second.rewind(size)
        while size < self._chosen.size:
            self._is_chosen[self._chosen.pop()] = False

    # Bundles.

    @cython.cfunc
    def _find_ways(self, leg: Reach) -> None:
        """Search from what is reached, as far as the limits allow."""
        for k in range(leg.found.size):
            leg.slot[leg.found.data[k]] = NONE
        leg.found.size = 0
        for k in range(leg.reached.size):
            v = leg.reached.data[k]
            leg.key[v], leg.paid[v], leg.steps[v], leg.worth[v] = 0, 0, 0, 0
            self._go_on(leg, v, NONE)
        while self._queue.size:
            key: f64 = self._queue.key[0]
            v = self._queue.pop()
            if key == leg.key[v]:
                leg.found.push(v)
                self._go_on(leg, v, leg.street[leg.slot[v]])
        # A street opens in every scenario, so its worth is summed over all vertices.
        for k in range(leg.found.size):
            v = leg.found.data[k]
            if not self._is_open(leg.street[leg.slot[v]]):
                self._behind[leg.street[leg.slot[v]]] += self._weight[v]
        for k in range(leg.found.size):
            v = leg.found.data[k]
            u, street = leg.tail[leg.slot[v]], leg.street[leg.slot[v]]
            gain = self._behind[street] if leg.steps[v] > leg.steps[u] else 0
            if self._is_open(street):
                gain = self._weight[v]
            leg.worth[v] = leg.worth[u] + gain
        for k in range(leg.found.size):
            self._behind[max(leg.street[leg.slot[leg.found.data[k]]], 0)] = 0

    @cython.cfunc
    def _go_on(self, leg: Reach, v: i32, last: i32) -> None:
        """Offer ways through v, which was entered by the street `last`."""
        size = self._chosen.size
        self._work += 2 + leg.succ.degree(v)
        for e in range(leg.succ.start[v], leg.succ.stop[v]):
            w, street = leg.succ.head[e], leg.street[e]
            if not leg.leads_on(e):
                continue
            key, paid, steps = leg.key[v], leg.paid[v], leg.steps[v]
            if street != last and not self._is_open(street):
                paid, steps = paid + self._cost[street], steps + 1
                if self._is_banned[street] or size + steps > self._count:
                    continue
                if self._spent[size] + paid > self._budget:
                    continue
                noise: f64 = self._random[(self._draws + street) & (NOISES - 1)]
                key += self._price(self._cost[street], 1) * (1 + self._noise * noise)
            if leg.slot[w] == NONE or key < leg.key[w]:
                leg.slot[w], leg.key[w], leg.paid[w], leg.steps[w] = e, key, paid, steps
                self._queue.push(key, w)

    @cython.cfunc
    @cython.inline
    def _price(self, cost: f64, streets: i32) -> f64:
        """Return a cost, to which scarce streets add. It is never 0."""
        if self._count < len(self._cost) and self._budget < 1e300:
            return cost + streets * self._budget / self._count + 1e-100
        return cost + 1e-100

    @cython.cfunc
    def _shortlist(self, power: f64) -> None:
        """Find the vertices whose ways promise most for their price to some power."""
        first, second = self._first, self._second
        for k in range(RECOUNTED):
            self._tried[k], self._promise[k] = NONE, 0
        own = first.found.size
        for k in range(own + (0 if second is first else second.found.size)):
            is_first: bool = k < own
            v = first.found.data[k] if is_first else second.found.data[k - own]
            if not self._weight[v] or not (is_first or first.is_reached[v]):
                continue
            if second.slot[v] == NONE and not second.is_reached[v]:
                continue
            # Most streets are two-way, and so serve both legs.
            steps = max(first.steps[v], second.steps[v])
            price: f64 = self._price(max(first.paid[v], second.paid[v]), steps)
            promise: f64 = max(first.worth[v], second.worth[v]) / _raised(price, power)
            i = RECOUNTED - 1
            if promise <= self._promise[i] or self._is_listed(promise):
                continue
            while i and self._promise[i - 1] < promise:
                self._tried[i] = self._tried[i - 1]
                self._promise[i] = self._promise[i - 1]
                i -= 1
            self._tried[i], self._promise[i] = v, promise

    @cython.cfunc
    def _is_listed(self, promise: f64) -> bool:
        """An equal promise is most often the same bundle in another scenario."""
        for k in range(RECOUNTED):
            if self._promise[k] == promise:
                return True
        return False

    @cython.cfunc
    def _open_way(self, leg: Reach, v: i32) -> None:
        while leg.slot[v] != NONE:
            self._open(leg.street[leg.slot[v]])
            v = leg.tail[leg.slot[v]]

    @cython.cfunc
    def _open_bundle(self, v: i32, is_turned: bool) -> None:
        """Open the way of one leg, and that of the other if it is still needed."""
        other = self._first if is_turned else self._second
        self._open_way(self._second if is_turned else self._first, v)
        if not other.is_reached[v]:
            self._open_way(other, v)

    @cython.cfunc
    def _add_best(self, power: f64) -> bool:
        """Add the bundle that restores most for its price to a power, if any fits."""
        check_signals()
        size, before = self._chosen.size, self._restored()
        self._find_ways(self._first)
        if self._second is not self._first:
            self._find_ways(self._second)
        self._shortlist(power)
        best: i32 = NONE
        most: f64 = 0
        # Either leg's way may serve the other too, so each is tried first.
        for k in range(RECOUNTED if self._second is self._first else 2 * RECOUNTED):
            if self._tried[k % RECOUNTED] == NONE:
                continue
            self._open_bundle(self._tried[k % RECOUNTED], k >= RECOUNTED)
            after = self._chosen.size
            cost: f64 = self._spent[after] - self._spent[size]
            price: f64 = self._price(cost, after - size)
            score: f64 = (self._restored() - before) / _raised(price, power)
            fits: bool = after <= self._count and self._spent[after] <= self._budget
            if fits and score > most:
                best, most = k, score
            self._rewind(size)
        if best != NONE:
            self._open_bundle(self._tried[best % RECOUNTED], best >= RECOUNTED)
        return best != NONE

    # Whole plans.

    @cython.cfunc
    def _draw(self) -> f64:
        self._draws = (self._draws + 1) & (NOISES - 1)
        return self._random[self._draws]  # type: ignore[no-any-return]

    @cython.cfunc
    def _drop_needless(self) -> bool:
        """Drop each street that the others make up for. Return whether any was."""
        value, streets = self._restored(), self._streets()
        rest: Ints = np.array(streets, np.int32).data
        self._rewind(0)
        for k in range(len(rest)):
            check_signals()
            size = self._chosen.size
            for i in range(k + 1, len(rest)):
                self._open(rest[i])
            is_needed: bool = self._restored() < value - self._tiny
            self._rewind(size)
            if is_needed:
                self._open(rest[k])
        return self._chosen.size < len(rest)

    @cython.cfunc
    def _fill(self) -> None:
        while self._add_best(1):
            pass
        if self._drop_needless():
            while self._add_best(1):
                pass

    @cython.cfunc
    def _search(self) -> list[int]:
        """Return the cheapest of the best plans. A round may go on from a worse one."""
        self._fill()
        best = current = self._streets()
        most = held = self._restored()
        least: f64 = self._spent[self._chosen.size]
        effort: i64 = self._first.succ.m
        effort = self._work + max(effort * STEPS_PER_EDGE, LEAST_STEPS)
        for _ in range(ROUNDS):
            if self._work > effort:
                break
            self._change(current)
            if self._restored() >= held * (1 - 0.1 * self._draw() * self._draw()):
                current, held = self._streets(), self._restored()
            spent: f64 = self._spent[self._chosen.size]
            if self._restored() > most + (-self._tiny if spent < least else self._tiny):
                best, most, least = self._streets(), self._restored(), spent
        return best

    @cython.cfunc
    def _change(self, plan: list[int]) -> None:
        """Drop some streets of a plan, add a bundle without them, and fill it up."""
        share: f64 = self._draw()
        share = max(share * share, 1.0 / max(len(plan), 2))
        self._rewind(0)
        for street in plan:
            if self._draw() < share:
                self._is_banned[street] = self._draw() < 0.5
            else:
                self._open(street)
        self._drop_needless()
        self._noise = 2 * self._draw() * self._draw()
        self._add_best(self._draw())
        for street in plan:
            self._is_banned[street] = False
        self._fill()


@cython.cfunc
@cython.inline
def _raised(price: f64, power: f64) -> f64:
    return price if power == 1 else price**power
