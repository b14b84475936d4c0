"""The best new link between any two vertices.

No edge into y gains more than one from the root would. That bounds what each end of
a link can bring, so pairs are tried in falling order until the bound is no better
than the best.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import SortedLists, count_copies
from strongbridge._kernels.base.arrays import NONE, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.remedies.exposed import ROOT
from strongbridge._kernels.remedies.gains import Scorer
from strongbridge._kernels.remedies.moves import falling
from strongbridge._kernels.remedies.tree import RiskTree

# On a deep tree nearly all pairs can pass the bound. So each of the two phases stops
# after this many steps for each vertex and edge, and the best link so far is taken.
STEPS: Final[i32] = 4


@cython.final
@cython.cclass
class AnyEdge:
    """Finds the best new link among all pairs of vertices.

    `forward` and `reverse` give each vertex's node: ROOT if there is no such leg.
    """

    _forward: Ints
    _reverse: Ints
    _existing: SortedLists | None  # the edges that must not be copied
    _starts: Ints  # the sources and targets, which make good other ends
    _two_way: bool
    _scorer: Scorer
    _steps: i64
    _best: i64
    _tail: i32
    _head: i32

    def __init__(
        self,
        first: RiskTree,
        forward: Ints,
        reverse: Ints,
        existing: SortedLists | None,
        starts: Ints,
        two_way: bool,
    ) -> None:
        self._forward, self._reverse, self._existing = forward, reverse, existing
        self._starts, self._two_way = starts, two_way
        self._scorer = Scorer(first.succ.n)
        self._steps = STEPS * (len(forward) + first.succ.m) + 500_000

    def best(self, tree: RiskTree) -> tuple[int, int, int]:
        """Return the tail, the head and the gain, which is 0 if nothing helps."""
        by_node = np.asarray(self._bounds(tree))
        head_most = by_node.take(np.asarray(self._forward))
        tail_most = by_node.take(np.asarray(self._reverse))
        if self._two_way:
            head_most = tail_most = head_most + tail_most
        as_head: Longs = head_most.data
        as_tail: Longs = tail_most.data
        heads: Ints = falling(head_most)
        tails: Ints = heads if self._two_way else falling(tail_most)
        self._best, self._tail, self._head = 0, NONE, NONE
        for k in range(len(self._starts)):
            self._try(tree, self._starts[k], heads[0])
            self._try(tree, tails[0], self._starts[k])
        limit: i64 = self._scorer.work + self._steps
        for j in range(len(heads)):
            for i in range(j + 1 if self._two_way else 0, len(tails)):
                most: i64 = as_tail[tails[i]] + as_head[heads[j]]
                if most <= self._best or self._scorer.work > limit:
                    break
                self._try(tree, tails[i], heads[j])
        return self._tail, self._head, self._best

    @cython.cfunc
    def _bounds(self, tree: RiskTree) -> Longs:
        """Return for each node the most that an edge into it can gain."""
        most: Longs = longs(tree.succ.n, 0)
        for y in range(tree.succ.n):
            most[y] = tree.most_into(y)
        order: Ints = falling(np.asarray(most))
        limit: i64 = self._scorer.work + self._steps
        top: i64 = 0
        # Tighten the high bounds to the gain of an edge from the root.
        for k in range(len(order)):
            if most[order[k]] <= top >> 1 or self._scorer.work > limit:
                break
            most[order[k]] = self._scorer.gain(tree, ROOT, order[k])
            top = max(top, most[order[k]])
        return most

    @cython.cfunc
    def _try(self, tree: RiskTree, x: i32, y: i32) -> None:
        self._scorer.spend(1)
        most: i64 = self._most(tree, x, y)
        if self._two_way:
            most += self._most(tree, y, x)
        if most > self._best:
            gain: i64 = self._gain(tree, x, y)
            if self._two_way:
                gain += self._gain(tree, y, x)
            if gain > self._best:
                self._best, self._tail, self._head = gain, x, y

    @cython.cfunc
    def _most(self, tree: RiskTree, x: i32, y: i32) -> i64:
        most: i64 = tree.most(self._forward[x], self._forward[y])
        return most + tree.most(self._reverse[y], self._reverse[x])

    @cython.cfunc
    def _gain(self, tree: RiskTree, x: i32, y: i32) -> i64:
        if self._existing is not None and count_copies(self._existing, x, y):
            return 0
        gain: i64 = self._scorer.gain(tree, self._forward[x], self._forward[y])
        return gain + self._scorer.gain(tree, self._reverse[y], self._reverse[x])
