"""The best next step of a plan among listed links: one of them, or a chain.

A link is `width` arcs between nodes: one for each leg and way. Under any one failure
at most one arc of a leg leads from a reached node to an unreached one, so a link's
gain is the sum of its arcs'. Steps are compared by *rate*, their gain for each unit
of `price`.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, longs, unset_ints
from strongbridge._kernels.base.ctype import Doubles, Ints, Longs, f64, i32, i64
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.remedies.exposed import ROOT
from strongbridge._kernels.remedies.gains import Scorer
from strongbridge._kernels.remedies.tree import RiskTree

# The searches for chains are nested, so on a deep tree they would take quadratic time.
# A round stops after this many steps for each edge and arc.
CHAIN_STEPS: Final[i32] = 16


@cython.cfunc
def falling(values: object) -> Ints:
    """Return the indices from the largest value down. Ties keep their order."""
    return np.argsort(-np.asarray(values), kind="stable").astype(np.int32).data


@cython.final
@cython.cclass
class LinkFinder:
    """Finds the best single link. Link k has `width` arcs, from `k * width` on.

    `cost` counts against the budget, and `price` divides the gain. Of two links with
    the same rate, the cheaper wins.
    """

    tails: Ints
    heads: Ints
    width: i32
    cost: Doubles
    price: Doubles
    scorer: Scorer
    _order: Ints  # by falling `_ceiling`
    _ceiling: Doubles  # the most that a link's rate can ever be

    def __init__(
        self, first: RiskTree, tails: Ints, heads: Ints, cost: Doubles, price: Doubles
    ) -> None:
        self.tails, self.heads, self.cost, self.price = tails, heads, cost, price
        self.width, self.scorer = len(tails) // len(cost), Scorer(first.succ.n)
        most: Longs = longs(len(cost), 0)
        for k in range(len(cost)):
            for a in range(k * self.width, (k + 1) * self.width):
                is_reached: bool = first.forest.position[heads[a]] != NONE
                most[k] += first.most_into(heads[a]) if is_reached else first.risk
        ceiling = np.array(most, np.float64) / np.asarray(price)
        self._order = falling(ceiling)[: np.count_nonzero(ceiling)]
        self._ceiling = ceiling.data

    def best(self, tree: RiskTree, money: f64) -> tuple[int, int]:
        """Return the best link that costs at most `money`, or NONE, and its gain."""
        best: i32 = NONE
        best_gain: i64 = 0
        rate: f64 = 0
        with cython.nogil:
            for place in range(len(self._order)):
                k = self._order[place]
                if self._ceiling[k] < rate:
                    break
                if self.cost[k] > money:
                    continue
                wins_tie: bool = best != NONE and self.cost[k] < self.cost[best]
                gain: i64 = self._gain_above(tree, k, rate, wins_tie)
                if gain:
                    best, best_gain, rate = k, gain, gain / self.price[k]
        return best, best_gain

    @cython.cfunc
    @cython.nogil
    def _gain_above(self, tree: RiskTree, k: i32, rate: f64, wins_tie: bool) -> i64:
        """Return a link's gain if it beats the rate, else 0. Two bounds come first."""
        gain: i64 = 0
        for stage in range(3):
            gain = 0
            for a in range(k * self.width, (k + 1) * self.width):
                if stage == 0:
                    gain += tree.most_into(self.heads[a])
                elif stage == 1:
                    gain += tree.most(self.tails[a], self.heads[a])
                else:
                    gain += self.scorer.gain(tree, self.tails[a], self.heads[a])
            own: f64 = gain / self.price[k]
            if own < rate or (own == rate and not wins_tie):
                return 0
        return gain


@cython.final
@cython.cclass
class ChainFinder:
    """Finds links that gain little or nothing alone, but together pass a weak spot.

    It searches backwards from a node h, inside the part that is cut off with it. Old
    edges are free. A chain that starts outside, at x, gains at least as much as the
    edge (x, h) would.
    """

    _links: LinkFinder
    _into: Adjacency  # the arcs into each node
    _least_price: f64
    _tops: PriorityQueue
    _queue: PriorityQueue
    _is_seen: Marks
    # By node, about the best way from it to h:
    _price: Doubles
    _cost: Doubles
    _count: Ints
    _next: Ints
    _link: Ints  # that leads to `_next`; NONE for an old edge
    # About the running call:
    _room: i32
    _money: f64
    _rate: f64
    _chain: list[int]

    def __init__(self, first: RiskTree, links: LinkFinder) -> None:
        n = first.succ.n
        heads = np.asarray(links.heads)
        arcs = np.flatnonzero(heads != ROOT).astype(np.int32)
        self._links, self._into = links, group_by(n, heads.take(arcs).data, arcs.data)
        self._least_price = np.min(links.price)
        self._tops, self._is_seen = PriorityQueue(n), Marks(n)
        # An arc counts twice, since it becomes an edge too when its link is chosen.
        self._queue = PriorityQueue(first.succ.m + 2 * len(arcs))
        self._price, self._cost = np.empty(n).data, np.empty(n).data
        self._count, self._next = unset_ints(n), unset_ints(n)
        self._link = unset_ints(n)

    def best(self, tree: RiskTree, rate: f64, room: i32, money: f64) -> list[int]:
        """Return the best chain of at most `room` links that beats a rate, if any."""
        self._rate, self._room, self._money, self._chain = rate, room, money, []
        scorer: Scorer = self._links.scorer
        limit: i64 = tree.succ.m
        limit = scorer.work + CHAIN_STEPS * (limit + self._into.m + 1000)
        self._tops.size = 0
        for i in range(1, tree.forest.size):
            is_top: bool = tree.cut[i] > tree.cut[tree.forest.parent[i]]
            if is_top and tree.stake[i] > 2 * self._least_price * rate:
                self._tops.push(-tree.stake[i], i)
        while self._tops.size and scorer.work < limit:
            self._search(tree, self._tops.pop())
        return self._chain

    @cython.cfunc
    def _search(self, tree: RiskTree, goal: i32) -> None:
        links, h = self._links, tree.forest.vertex[goal]
        above = tree.forest.parent[goal]  # the failed vertex, or the bridge's tail
        low: i32 = above + 1 if tree.of_vertices else goal
        high: i32 = tree.forest.end[above if tree.of_vertices else goal]
        self._is_seen.clear()
        self._is_seen.add(h)
        self._price[h] = self._cost[h] = 0
        self._count[h], self._queue.size = 0, 0
        self._queue.push(0, h)
        while self._queue.size:
            price: f64 = self._queue.key[0]
            v = self._queue.pop()
            if tree.stake[goal] <= self._rate * (price + self._least_price):
                return
            if price > self._price[v]:
                continue
            links.scorer.spend(1 + tree.pred.degree(v) + self._into.degree(v))
            for e in range(tree.pred.start[v], tree.pred.stop[v]):
                i = tree.forest.position[tree.pred.head[e]]
                if i == NONE or low <= i < high:
                    self._reach(tree.pred.head[e], v, NONE)
            for e in range(self._into.start[v], self._into.stop[v]):
                arc = self._into.head[e]
                x, k = links.tails[arc], arc // links.width
                if self._cost[v] + links.cost[k] > self._money:
                    continue
                i = tree.forest.position[x]
                if i == NONE or low <= i < high:
                    if self._count[v] + 1 < self._room:
                        self._reach(x, v, k)
                elif self._count[v]:
                    self._offer(tree, x, v, k, h)

    @cython.cfunc
    def _reach(self, u: i32, v: i32, link: i32) -> None:
        price, cost = self._price[v], self._cost[v]
        if link != NONE:
            price += self._links.price[link]
            cost += self._links.cost[link]
        if not self._is_seen.has(u) or price < self._price[u]:
            self._is_seen.add(u)
            self._price[u], self._cost[u] = price, cost
            self._count[u] = self._count[v] + (link != NONE)
            self._next[u], self._link[u] = v, link
            self._queue.push(price, u)

    @cython.cfunc
    def _offer(self, tree: RiskTree, x: i32, v: i32, link: i32, h: i32) -> None:
        """Keep the chain from x by a link to v, and on to h, if it is the best yet."""
        price: f64 = self._price[v] + self._links.price[link]
        if tree.most(x, h) / price <= self._rate:
            return
        rate: f64 = self._links.scorer.gain(tree, x, h) / price
        if rate > self._rate:
            self._rate, self._chain = rate, [link]
            while v != h:
                if self._link[v] != NONE:
                    self._chain.append(self._link[v])
                v = self._next[v]
