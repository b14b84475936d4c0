"""The dominator tree of what is exposed, with the sums that gains are read from."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    Vec,
    flags,
    ints,
    longs,
)
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators
from strongbridge._kernels.remedies.exposed import ROOT


@cython.final
@cython.cclass
class RiskTree:
    """The dominator tree of the exposed nodes, with the risk of each subtree.

    It never changes, so threads can share it.

    Methods take nodes, and the arrays are by position in `forest`.
    """

    succ: Adjacency
    pred: Adjacency
    forest: Forest
    of_vertices: bool
    risk: i64
    held: Longs  # the weight of the subtree
    cut: Longs  # the odds of the failures that cut it off
    lost: Longs  # those and its own
    stake: Longs  # the risk of the failures that cut it off
    depth: Ints
    exit_depth: Ints  # the least depth of an exposed node that its subtree points to
    leads_in: Bytes  # by unreached node: whether it has a path to an exposed one
    _stake_lost: Longs  # `stake`, and the risk of its own failure
    _jump: Ints  # an ancestor, at skew-binary distance

    def __init__(
        self, tails: Ints, heads: Ints, weight: Longs, odds: Longs, of_vertices: bool
    ) -> None:
        n: i32 = len(weight)
        self.succ, self.pred = group_by(n, tails, heads), group_by(n, heads, tails)
        solver: DominatorSolver = solve_dominators(self.succ, self.pred, ROOT)
        self.forest, self.of_vertices = solver.forest(), of_vertices
        size = self.forest.size
        self.held, self.stake = longs(size, 0), longs(size, 0)
        self.cut, self.lost = longs(size, 0), longs(size, 0)
        self._stake_lost, self._jump = longs(size, 0), ints(size, 0)
        self.depth, self.exit_depth = ints(size, 0), ints(size, MAX_COUNT)
        self.leads_in, self.risk = flags(n), 0
        with cython.nogil:
            for i in range(size - 1, 0, -1):
                self.held[i] += weight[self.forest.vertex[i]]
                self.held[self.forest.parent[i]] += self.held[i]
            self._sum_down(solver, weight, odds)
            self._find_exits()
        if size < n:
            self._find_ways_in()

    @cython.cfunc
    @cython.nogil
    def _sum_down(self, solver: DominatorSolver, weight: Longs, odds: Longs) -> None:
        for i in range(1, self.forest.size):
            v, up = self.forest.vertex[i], self.forest.parent[i]
            k = solver.number[v]
            self.depth[i] = solver.depth[k]
            self._jump[i] = self.forest.position[solver.vertex[solver.jump[k]]]
            own: i64 = odds[v] if self.of_vertices else 0
            entry: i64 = odds[v] - own if solver.bridge[k] else 0
            self.cut[i] = self.lost[up] + entry
            self.lost[i] = self.cut[i] + own
            self.stake[i] = self._stake_lost[up] + entry * self.held[i]
            self._stake_lost[i] = self.stake[i] + own * (self.held[i] - weight[v])
            self.risk += weight[v] * self.cut[i]

    @cython.cfunc
    @cython.nogil
    def _find_exits(self) -> None:
        for i in range(self.forest.size - 1, 0, -1):
            v, up = self.forest.vertex[i], self.forest.parent[i]
            for e in range(self.succ.start[v], self.succ.stop[v]):
                j = self.forest.position[self.succ.head[e]]
                if self.cut[j]:
                    self.exit_depth[i] = min(self.exit_depth[i], self.depth[j])
            self.exit_depth[up] = min(self.exit_depth[up], self.exit_depth[i])

    @cython.cfunc
    def _find_ways_in(self) -> None:
        waiting: Vec = Vec()
        for i in range(self.forest.size):
            if self.cut[i]:
                waiting.push(self.forest.vertex[i])
        while waiting.size:
            v = waiting.pop()
            for e in range(self.pred.start[v], self.pred.stop[v]):
                u = self.pred.head[e]
                if self.forest.position[u] == NONE and not self.leads_in[u]:
                    self.leads_in[u] = True
                    waiting.push(u)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def common_ancestor(self, i: i32, j: i32) -> i32:
        """Return the nearest common ancestor of two positions."""
        while not self.forest.covers(j, i):
            far = self._jump[j]
            j = self.forest.parent[j] if self.forest.covers(far, i) else far
        return j

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def most_into(self, y: i32) -> i64:
        """Bound the gain of any edge into y. For a reached y, it never rises."""
        if self.forest.position[y] == NONE:
            return self.risk if self.leads_in[y] else 0
        return self.stake[self.forest.position[y]]

    @cython.cfunc
    @cython.nogil
    def most(self, x: i32, y: i32) -> i64:
        """Bound the gain of an edge by the failures that cut off y and spare x."""
        i, j = self.forest.position[x], self.forest.position[y]
        most: i64 = 0 if i == NONE else self.most_into(y)
        if most and j != NONE:
            most = max(most - self._stake_lost[self.common_ancestor(i, j)], 0)
        return most
