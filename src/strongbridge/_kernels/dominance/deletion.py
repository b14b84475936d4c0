"""A dominator tree that follows deletions too, by local repair and without the GIL.

A deletion finds the *area*, the vertices whose dominators change, and solves that on
its own. docs/internals/local-updates.md gives the proofs.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, Vec
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.dominance.probe import Probe


@cython.cclass
class MendedTree(GrowingTree):
    """A dominator tree that is repaired locally after insertions and deletions.

    Call `prepare` or `borrow` before the first update.

    If `budget.ran_out` is set after an update, the tree is wrong and must be dropped.
    """

    budget: Budget
    most_work: i64  # if a deletion's probes cost more, the whole tree is solved instead
    avoided: Vec  # vertices that stay out of the tree, although they have edges
    gone: Vec  # after a deletion: what has become unreachable
    heads: Vec  # after a deletion: the next vertex of each path that was lost
    touched: Vec | None  # receives each vertex that may change, and its old parent
    _probe: Probe
    _suspects: Vec  # the vertices that may newly dominate the current head
    _lost: Vec  # the vertices that are known to need the current suspect
    _followers: Vec  # outside the area, each after its parent: only their depth changes

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, budget: Budget
    ) -> None:
        GrowingTree.__init__(self, succ, pred, root, budget.stats)
        self.budget, self.touched, self.most_work = budget, None, MAX_COUNT

    @cython.cfunc
    def prepare(self) -> None:
        if not self._ready:
            self.gone, self.heads, self.avoided = Vec(), Vec(), Vec()
            self._suspects, self._lost, self._followers = Vec(), Vec(), Vec()
            self._probe = Probe(self.succ.n, self.budget)
            GrowingTree.prepare(self)

    @cython.cfunc
    def borrow(self, other: GrowingTree) -> None:
        lender: MendedTree = cython.cast(MendedTree, other)
        self.gone, self.heads, self._probe = Vec(), lender.heads, lender._probe
        self._suspects, self._lost = lender._suspects, lender._lost
        self._followers, self.avoided = lender._followers, lender.avoided
        GrowingTree.borrow(self, other)

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        GrowingTree.reserve(self, n)
        self._probe.reserve(n)

    @cython.cfunc
    @cython.nogil
    def insert(self, x: i32, y: i32) -> None:
        self.scanned.size = 0
        if self.depth[y] > 1 and not self.budget.must_stop():  # else y cannot rise
            z = self.common_ancestor(x, y)
            self.search(y, z)
            self.note_all(self.scanned)
            self.hang_affected(z)

    @cython.cfunc
    @cython.nogil
    def insert_leaving(self) -> None:
        self.note_all(self.area.vertices)
        GrowingTree.insert_leaving(self)

    @cython.cfunc
    @cython.nogil
    def note_all(self, vertices: Vec) -> None:
        """Call `note` for each of some vertices."""
        if self.touched is not None:
            for k in range(vertices.size):
                self.note(vertices.data[k])

    @cython.cfunc
    @cython.nogil
    def note(self, v: i32) -> None:
        """Record in `touched` that v may be about to change."""
        if self.touched is not None:
            self.touched.push_pair(v, self.idom[v])

    @cython.cfunc
    @cython.nogil
    def solve_tree(self, root: i32) -> None:
        """Solve the whole tree of a root from scratch.

        Either the root has no tree yet, or its tree has only lost edges since it was
        right. So a vertex whose depth is unchanged keeps its dominators.
        """
        if not self.succ.degree(root):
            self.note(root)
            self.hang(root, NONE)
            self.changed()
            return
        self.clear_solver(self.succ.n)
        for k in range(self.avoided.size):  # no search enters an earlier root
            self.solver.add_root(self.avoided.data[k])
        self.solver.solve(self.succ, self.pred, root)
        for i in range(self.avoided.size, self.solver.count):
            v, above = self.solver.vertex[i], self.solver.idom[i]
            self.stats.edges_scanned += 2 + self.succ.degree(v)
            if self.depth[v] != self.solver.depth[i]:  # it has gained dominators
                self.note(v)
                self.hang(v, NONE if above == NONE else self.solver.vertex[above])
        self.changed()

    @cython.cfunc
    @cython.nogil
    def drop(self, vertices: Vec) -> None:
        """Take out some vertices. They must include all that any of them dominates."""
        self.note_all(vertices)
        for k in range(vertices.size):
            self.hang(vertices.data[k], ABSENT)
        self.changed()

    @cython.cfunc
    @cython.nogil
    def delete(self, x: i32, y: i32) -> None:
        """Account for the removal of one copy of an edge."""
        self.gone.size = self.heads.size = 0
        if self.idom[x] == ABSENT or self.idom[y] == ABSENT or self.is_above(y, x):
            return
        if self.idom[y] == x and not self._ways_in(y, 1):
            self.cut_off(y)
        else:
            self.heads.push(y)
            if self.has_copy(x, y):
                return
        self.mend(x)

    @cython.cfunc
    @cython.nogil
    def has_copy(self, x: i32, y: i32) -> bool:
        """Return whether a quick look finds another copy of an edge. It may miss one.

        It reads only the last entries of both lists, where a removal looks first.
        """
        for k in range(min(self.succ.degree(x), self.pred.degree(y), 2)):
            if (
                self.succ.head[self.succ.stop[x] - 1 - k] == y
                or self.pred.head[self.pred.stop[y] - 1 - k] == x
            ):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    def _ways_in(self, v: i32, most: i32) -> i32:
        """Count the edges to v from outside its subtree, but stop at `most`.

        Each in-neighbour climbs towards v. `seen` holds the vertices from which a climb
        has reached v, so that later climbs stop there.
        """
        count: i32 = 0
        self.seen.clear()
        self.seen.add(v)
        for e in range(self.pred.start[v], self.pred.stop[v]):
            u = self.pred.head[e]
            self.stats.edges_scanned += 1
            while self.depth[u] > self.depth[v] and not self.seen.has(u):
                self.stats.edges_scanned += 1
                self.seen.add(u)
                u = self.idom[u]
            if self.idom[u] != ABSENT and not self.seen.has(u):
                count += 1
                if count == most:
                    break
                self.seen.clear()
                self.seen.add(v)
        return count

    @cython.cfunc
    @cython.nogil
    def is_bridge(self, v: i32) -> bool:
        """Return whether the edge from v's parent is a bridge."""
        return self.idom[v] >= 0 and self._ways_in(v, 2) == 1

    @cython.cfunc
    @cython.nogil
    def cut_off(self, y: i32) -> None:
        """Drop y's subtree, and set `heads` to the vertices that it points to."""
        self.list_subtree(y, self.gone)
        self.drop(self.gone)

    @cython.cfunc
    @cython.nogil
    def list_subtree(self, top: i32, found: Vec) -> None:
        """Set `found` to a subtree, and `heads` to the vertices that it points to.

        An edge out of a subtree leads no deeper than the subtree's top.
        """
        found.size = self.heads.size = 0
        self.seen.clear()
        self.seen.add(top)
        found.push(top)
        k: i32 = 0
        while k < found.size:
            u = found.data[k]
            k += 1
            self.stats.edges_scanned += 2 + self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                t = self.succ.head[e]
                if not self.seen.has(t):
                    self.seen.add(t)
                    if self.depth[t] > self.depth[top]:
                        found.push(t)
                    elif self.depth[t] != NONE:
                        self.heads.push(t)

    @cython.cfunc
    @cython.nogil
    def mend(self, x: i32) -> None:
        """Account for lost paths, which all passed x and then one of `heads`."""
        self.budget.narrow(self.most_work)
        self._probe_heads(x)
        if self.budget.widen():
            while self.idom[x] != NONE:
                x = self.idom[x]
            self.solve_tree(x)

    @cython.cfunc
    @cython.nogil
    def _probe_heads(self, x: i32) -> None:
        self.area.clear()
        self._followers.size = 0
        top = x
        for k in range(self.heads.size):
            v = self.heads.data[k]
            if self.budget.must_stop():
                return
            if (
                self.area.local[v] == NONE
                and not self.is_above(v, x)
                and self._find_lost(self._probe, x, v)
                and self.depth[self.idom[v]] < self.depth[top]
            ):
                top = self.idom[v]
        if self.area.vertices.size and not self.budget.ran_out:
            self._repair(top)

    @cython.cfunc
    @cython.nogil
    def _find_lost(self, probe: Probe, x: i32, v: i32) -> bool:
        """Add to the area all that shares a new dominator with v, if v has any.

        The topmost new dominator is a sibling of v, and lies on every witness. Along a
        chain, either answer about the middle suspect settles half of them.
        """
        c = self.idom[v]
        found: bool = False
        probe.needs(self, x, c, v, NONE)
        self._suspects.size = 0
        for k in range(probe.witness.size):
            w = probe.witness.data[k]
            if self.idom[w] == c and w != v and self.area.local[w] == NONE:
                self._suspects.push(w)
        while self._suspects.size and not self.budget.must_stop():
            w = self._suspects.data[self._suspects.size >> 1]
            probe.lost.clear()
            if self.is_above(w, x):
                self._keep_suspects(w, None)
            elif probe.needs(self, x, c, v, w):
                self._spread_loss(probe, x, c, w)
                self._keep_suspects(w, None)
                found = True
            else:
                self._keep_suspects(w, probe.on_witness)
        return found

    @cython.cfunc
    @cython.nogil
    def _keep_suspects(self, tried: i32, witness: Marks | None) -> None:
        """Drop the suspect that was tried, those in the area, and any off `witness`."""
        kept: i32 = 0
        self.stats.edges_scanned += self._suspects.size >> 1
        for k in range(self._suspects.size):
            w = self._suspects.data[kept] = self._suspects.data[k]
            if w != tried and self.area.local[w] == NONE:
                kept += witness is None or witness.has(w)
        self._suspects.size = kept

    @cython.cfunc
    @cython.nogil
    def _spread_loss(self, probe: Probe, x: i32, c: i32, w: i32) -> None:
        """Find all that needs w, by probing the out-neighbours of each that does."""
        self._lost.size = 0
        self._add_lost(probe)
        self.seen.clear()
        self.seen.add(w)
        k: i32 = 0
        while k < self._lost.size and not self.budget.must_stop():
            u = self._lost.data[k]
            k += 1
            self.stats.edges_scanned += 1 + self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                t = self.succ.head[e]
                if self.depth[t] > self.depth[c] and not (
                    probe.lost.has(t) or self.seen.has(t)
                ):
                    self.seen.add(t)
                    if probe.lost.has(self.idom[t]):
                        probe.lost.add(t)
                        self._lost.push(t)
                        self._followers.push(t)
                    elif probe.needs(self, x, c, t, w):
                        self._add_lost(probe)

    @cython.cfunc
    @cython.nogil
    def _add_lost(self, probe: Probe) -> None:
        for k in range(probe.behind.size):
            u = probe.behind.data[k]
            probe.lost.add(u)
            self._lost.push(u)
            self.area.add_vertex(u)

    @cython.cfunc
    @cython.nogil
    def _repair(self, top: i32) -> None:
        """Solve the area. Paths of the tree stand in for the rest of the graph."""
        count = self.area.vertices.size
        self.note_all(self.area.vertices)
        root = self.area.add_vertex(top)
        for i in range(count):
            v = self.area.vertices.data[i]
            for e in range(self.pred.start[v], self.pred.stop[v]):
                u, below = self.pred.head[e], i
                if self.idom[u] != ABSENT:
                    while self.area.local[u] == NONE:
                        self.area.add_edge(self.area.add_vertex(u), below)
                        u, below = self.idom[u], self.area.local[u]
                    self.area.add_edge(self.area.local[u], below)
        self.solve_area(root)
        self.note_all(self._followers)
        for k in range(self._followers.size):
            v = self._followers.data[k]
            self.depth[v] = self.depth[self.idom[v]] + 1
