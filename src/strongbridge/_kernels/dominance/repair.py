"""Dominators under any mix of updates, by local repair.

A deletion finds the *area*, the vertices whose dominators change, and solves that on
its own. An insertion is a depth-based search. docs/local-updates.md gives the proofs.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.budget import Budget, OverBudgetError
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.dominance.probe import Probe


@cython.cclass
class LocalTree(GrowingTree):
    """`insert` and `delete` may raise `OverBudgetError`, which breaks the tree."""

    budget: Budget
    gone: Vec  # after `delete`: what has become unreachable
    touched: Vec | None  # receives each vertex that may change, and its old parent
    _probe: Probe | None
    _heads: Vec
    _suspects: Vec
    _lost: Vec

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        GrowingTree.__init__(self, succ, pred, root, stats)
        self.budget, self.touched, self._probe = Budget(succ, 1, stats), None, None

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        return self.budget.covers(changes)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        GrowingTree.vertex_added(self, v)
        if self._probe is not None:
            self._probe.grow_with(self)
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        try:
            if not self.budget.begin():
                return False
            GrowingTree.edge_added(self, x, y)
        except OverBudgetError:
            return self.budget.give_up()
        return True

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        try:
            if not self.budget.begin():
                return False
            self.delete(x, y)
        except OverBudgetError:
            return self.budget.give_up()
        return True

    @cython.cfunc
    def insert(self, x: i32, y: i32) -> None:
        scanned = self.stats.edges_scanned
        z = self.common_dominator(x, y)
        self.search(y, z)
        self.stats.edges_scanned += self.depth[y] - self.depth[z]
        self.budget.charge_since(scanned)
        self.note_all(self.scanned)
        self.hang_affected(z)

    @cython.cfunc
    def reach(self, x: i32, y: i32) -> None:
        GrowingTree.reach(self, x, y)
        self.note_all(self.area.vertices)

    @cython.cfunc
    def note_all(self, vertices: Vec) -> None:
        if self.touched is not None:
            for k in range(vertices.size):
                self.touched.push_pair(vertices.data[k], self.idom[vertices.data[k]])

    @cython.cfunc
    def drop(self, vertices: Vec) -> None:
        """Take out some vertices, and with each all that it dominates."""
        self.note_all(vertices)
        for k in range(vertices.size):
            self.hang(vertices.data[k], ABSENT)
        self.changed()

    @cython.cfunc
    def delete(self, x: i32, y: i32) -> None:
        """Account for the removal of one copy of an edge."""
        if self._probe is None:
            self.prepare()
            self.gone, self._heads = Vec(), Vec()
            self._suspects, self._lost = Vec(), Vec()
            self._probe = Probe(self, self.budget)
        probe: Probe = self._probe
        self.gone.size = self._heads.size = 0
        if self.idom[x] == ABSENT or probe.was_under(y, x):
            return
        if self.idom[y] == x and not self._has_way_in(probe, y):
            self._cut_off(y)
        else:
            self._heads.push(y)
        self.area.clear()
        top = x
        for k in range(self._heads.size):
            v = self._heads.data[k]
            if (
                self.area.local[v] == NONE
                and not probe.was_under(v, x)
                and self._find_lost(probe, x, v)
                and self.depth[self.idom[v]] < self.depth[top]
            ):
                top = self.idom[v]
        if self.area.vertices.size:
            self._repair(top)

    @cython.cfunc
    def _has_way_in(self, probe: Probe, y: i32) -> bool:
        for e in range(self.pred.start[y], self.pred.stop[y]):
            u = self.pred.head[e]
            self.budget.spend(1)
            if self.idom[u] != ABSENT and not probe.was_under(y, u):
                return True
        return False

    @cython.cfunc
    def _cut_off(self, y: i32) -> None:
        """Drop y's subtree. What that points to has lost paths, and makes the heads."""
        gone, succ = self.gone, self.succ
        seen: Marks = self.seen
        seen.clear()
        seen.add(y)
        gone.push(y)
        k: i32 = 0
        while k < gone.size:
            u = gone.data[k]
            k += 1
            self.budget.spend(1 + succ.degree(u))
            for e in range(succ.start[u], succ.stop[u]):
                t = succ.head[e]
                if not seen.has(t):
                    seen.add(t)
                    (gone if self.depth[t] > self.depth[y] else self._heads).push(t)
        self.drop(gone)

    @cython.cfunc
    def _find_lost(self, probe: Probe, x: i32, v: i32) -> bool:
        """Add to the area all that shares a new dominator with v, if v has any.

        The topmost new dominator is a sibling of v, and lies on every witness.
        """
        c, suspects = self.idom[v], self._suspects
        found: bool = False
        probe.needs(x, c, v, NONE)
        suspects.size = 0
        for k in range(probe.witness.size):
            w = probe.witness.data[k]
            if self.idom[w] == c and w != v:
                suspects.push(w)
        while suspects.size:
            w = suspects.pop()
            if self.area.local[w] != NONE or probe.was_under(w, x):
                continue
            probe.lost.clear()
            if probe.needs(x, c, v, w):
                self._spread_loss(probe, x, c, w)
                found = True
                continue
            kept: i32 = 0
            for k in range(suspects.size):
                suspects.data[kept] = suspects.data[k]
                kept += probe.on_witness.has(suspects.data[k])
            suspects.size = kept
        return found

    @cython.cfunc
    def _spread_loss(self, probe: Probe, x: i32, c: i32, w: i32) -> None:
        """Probe the out-neighbours of all that needs w, until no more does."""
        lost, succ, tested = self._lost, self.succ, self.seen
        lost.size = 0
        self._add_lost(probe)
        tested.clear()
        tested.add(w)
        k: i32 = 0
        while k < lost.size:
            u = lost.data[k]
            k += 1
            self.budget.spend(1 + succ.degree(u))
            for e in range(succ.start[u], succ.stop[u]):
                t = succ.head[e]
                if self.depth[t] > self.depth[c] and not (
                    probe.lost.has(t) or tested.has(t)
                ):
                    tested.add(t)
                    if probe.needs(x, c, t, w):
                        self._add_lost(probe)

    @cython.cfunc
    def _add_lost(self, probe: Probe) -> None:
        for k in range(probe.behind.size):
            u = probe.behind.data[k]
            probe.lost.add(u)
            self._lost.push(u)
            self.area.add_vertex(u)

    @cython.cfunc
    def _repair(self, top: i32) -> None:
        """Solve the area. Paths of the tree stand in for the rest of the graph."""
        area, pred = self.area, self.pred
        count = area.vertices.size
        self.note_all(area.vertices)
        root = area.add_vertex(top)
        for i in range(count):
            v = area.vertices.data[i]
            self.budget.spend(3 * pred.degree(v))
            for e in range(pred.start[v], pred.stop[v]):
                u, below = pred.head[e], i
                if self.idom[u] != ABSENT:
                    while area.local[u] == NONE:
                        area.add_edge(area.add_vertex(u), below)
                        u, below = self.idom[u], area.local[u]
                    area.add_edge(area.local[u], below)
        self.budget.spend(3 * (area.vertices.size - count))
        self.solve_area(root)
