"""Dominators of a reducible graph, which need no search when an edge goes.

A graph is reducible if its vertices have an order in which every edge points forwards,
or else to a dominator of its tail. A vertex's parent is then the nearest common
ancestor of its earlier in-neighbours.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, unset_ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.cycles import CycleFinder, VertexSets
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.order import OrderHeap, OrderList
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.deletion import MendedTree

# After a failed search for an order, probes must cost this many times as much before
# the next search.
PATIENCE: Final[i32] = 32


@cython.cclass
class OrderedTree(MendedTree):
    """A `MendedTree` whose deletions need no search while the graph is reducible.

    A deletion looks for a forward order, and falls back on probes without one.
    """

    is_ordered: bool  # whether `_order` is such an order of the reachable vertices
    _next_try: i64  # the value of `stats.edges_scanned` at which to look again
    _order: OrderList
    _cycles: CycleFinder
    _single_vertices: VertexSets
    _pending: OrderHeap  # the vertices whose parent a deletion may have changed
    _is_pending: Marks
    _moved: Vec
    # For `_list_finished`.
    _calls: Vec  # a vertex, its next edge, and what it replaced in `_ancestor`
    _ancestor: Ints  # by depth: the dominators of the last vertex in `_calls`
    _finished: Vec
    _is_finished: Marks

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, budget: Budget
    ) -> None:
        MendedTree.__init__(self, succ, pred, root, budget)
        self.is_ordered, self._next_try = False, 0

    @cython.cfunc
    def prepare(self) -> None:
        if not self._ready:
            self._calls, self._finished = Vec(), Vec()
            self._ancestor = unset_ints(self.succ.n)
            # These two are never in use at the same time.
            self._is_pending = self._is_finished = Marks(self.succ.n)
            MendedTree.prepare(self)

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        MendedTree.reserve(self, n)
        self._ancestor = grown(self._ancestor, n, NONE)
        self._is_finished.reserve(n)
        if self.is_ordered:
            self._order.reserve(n)
            self._cycles.reserve(n)

    # Finding an order.

    @cython.cfunc
    @cython.nogil
    def _try_order(self) -> None:
        began: i64 = self.stats.edges_scanned
        if self._list_finished(self.root, in_area=False):
            self._make_order()
            self._put_after(NONE)
        work: i64 = self.stats.edges_scanned - began
        self.budget.invest(work)
        self._next_try = self.stats.edges_scanned + PATIENCE * work

    @cython.cfunc
    @cython.nogil
    def _make_order(self) -> None:
        with cython.gil:
            self._order, self._moved = OrderList(len(self.idom)), Vec()
            self._cycles = CycleFinder(self.succ, self.pred, self._order)
            self._cycles.reserve(len(self.idom))
            self._single_vertices = VertexSets()
            self._pending = OrderHeap(self._order, forward=True)
            self.is_ordered = True

    @cython.cfunc
    @cython.nogil
    def _list_finished(self, top: i32, in_area: bool) -> bool:
        """Set `_finished` to a postorder, or return False at a loop with two entries.

        Lists are read from the end, so that the order stays close to vertex order.
        """
        self.seen.clear()
        self._is_finished.clear()
        self._calls.size = self._finished.size = 0
        self._call(top)
        while self._calls.size:
            at = self._calls.size - 3
            v, e = self._calls.data[at], self._calls.data[at + 1]
            if e < self.succ.start[v]:
                self._ancestor[self.depth[v]] = self._calls.data[at + 2]
                self._calls.size = at
                self._is_finished.add(v)
                self._finished.push(v)
                continue
            self._calls.data[at + 1] = e - 1
            w = self.succ.head[e]
            if not self.seen.has(w):
                if not in_area or self.area.local[w] != NONE:
                    self._call(w)
            elif not self._is_finished.has(w) and (
                self.depth[w] > self.depth[v] or self._ancestor[self.depth[w]] != w
            ):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    def _call(self, v: i32) -> None:
        self.stats.edges_scanned += 1 + self.succ.degree(v)
        self.seen.add(v)
        self._calls.push_pair(v, self.succ.stop[v] - 1)
        self._calls.push(self._ancestor[self.depth[v]])
        self._ancestor[self.depth[v]] = v

    @cython.cfunc
    @cython.nogil
    def _put_after(self, last: i32) -> None:
        """Put `_finished` into the order, last first."""
        self.stats.edges_scanned += self._finished.size
        while self._finished.size:
            v = self._finished.pop()
            self._order.insert_after(last, v)
            last = v

    # Insertions keep the order, or find that there is none.

    @cython.cfunc
    @cython.nogil
    def insert_leaving(self) -> None:
        if self.is_ordered:
            top = self.area.vertices.data[0]
            self.is_ordered = self._list_finished(top, in_area=True)
            if self.is_ordered:
                self._put_after(self.idom[top])
            for k in range(0, self.leaving.size, 2):
                self._order_edge(self.leaving.data[k], self.leaving.data[k + 1])
        MendedTree.insert_leaving(self)

    @cython.cfunc
    @cython.nogil
    def insert(self, x: i32, y: i32) -> None:
        self._order_edge(x, y)
        MendedTree.insert(self, x, y)
        for k in range(self.scanned.size):  # these have lost dominators
            if not self.is_ordered or self.budget.must_stop():
                return
            u = self.scanned.data[k]
            self.stats.edges_scanned += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                if not self._fits(u, self.succ.head[e]):
                    self.is_ordered = False

    @cython.cfunc
    @cython.nogil
    def _fits(self, x: i32, y: i32) -> bool:
        """Return whether an edge points forwards, or to a dominator of its tail."""
        if self._order.precedes(x, y):
            return True
        # A vertex without out-edges dominates no other, which saves the climb.
        return self.succ.degree(y) > 0 and self.is_above(y, x)

    @cython.cfunc
    @cython.nogil
    def _order_edge(self, x: i32, y: i32) -> None:
        if self.is_ordered and not self.budget.must_stop() and not self._fits(x, y):
            work: i64 = self._cycles.reorder(self._single_vertices, x, y)
            self.stats.edges_scanned += work
            self.is_ordered = self._cycles.cycle.size == 0

    # Deletions.

    @cython.cfunc
    @cython.nogil
    def delete(self, x: i32, y: i32) -> None:
        if not self.is_ordered and self.stats.edges_scanned >= self._next_try:
            self._try_order()
        if not self.is_ordered:
            MendedTree.delete(self, x, y)
            return
        self.gone.size = 0
        if self.idom[x] == ABSENT or y == self.root or self.has_copy(x, y):
            return
        self._is_pending.clear()
        self._pending.push(y)
        while self._pending.items.size and not self.budget.must_stop():
            v = self._pending.pop()
            parent = self._find_parent(v)
            if parent == ABSENT:
                self._cut_off_ordered(v)
            elif parent != self.idom[v]:
                self._move(v, parent)

    @cython.cfunc
    @cython.nogil
    def _find_parent(self, v: i32) -> i32:
        """Return where v's earlier in-neighbours meet, or ABSENT if it has none."""
        found: i32 = ABSENT
        self.stats.edges_scanned += 4
        for e in range(self.pred.start[v], self.pred.stop[v]):
            u = self.pred.head[e]
            self.stats.edges_scanned += 1
            if self.idom[u] != ABSENT and self._order.precedes(u, v):
                found = u if found == ABSENT else self.common_ancestor(found, u)
                if found == self.idom[v]:  # a deletion lifts no vertex
                    break
        return found

    @cython.cfunc
    @cython.nogil
    def _cut_off_ordered(self, v: i32) -> None:
        self.cut_off(v)
        for k in range(self.gone.size):
            # An order that was made after this edge went does not hold these.
            if self._order.tag[self.gone.data[k]] != NONE:
                self._order.remove(self.gone.data[k])
        for k in range(self.heads.size):
            self._check_later(self.heads.data[k])

    @cython.cfunc
    @cython.nogil
    def _move(self, v: i32, parent: i32) -> None:
        """Hang v's subtree lower, and queue the old siblings that it points to."""
        self.list_subtree(v, self._moved)
        for k in range(self.heads.size):
            if self.idom[self.heads.data[k]] == self.idom[v]:
                self._check_later(self.heads.data[k])
        self.note(v)
        self.idom[v] = parent
        drop = self.depth[parent] + 1 - self.depth[v]
        for k in range(self._moved.size):
            self.depth[self._moved.data[k]] += drop
        self.changed()

    @cython.cfunc
    @cython.nogil
    def _check_later(self, v: i32) -> None:
        if v != self.root and not self._is_pending.has(v):
            self._is_pending.add(v)
            self._pending.push(v)
