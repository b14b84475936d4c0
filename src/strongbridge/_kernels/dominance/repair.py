"""The default engine of `Dominators`: local repair, as long as it pays."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.chains import Chains
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.dominance.forward import OrderedTree

# Measured times, each as the number of edges that a local search scans meanwhile.
SOLVE_COST: Final[i32] = 600  # of solving the smallest graph; each edge adds 5/8
PREPARE_COST: Final[i32] = 1500  # of making the work space
UPDATE_COST: Final[i32] = 12  # of the simplest repair


@cython.cclass
class LocalTree(OrderedTree):
    """The dominator tree of the default engine, repaired as long as that pays.

    It also keeps lists of children on demand.
    """

    _reached: i64  # the number of reachable vertices and edges; NONE before an update
    _children: Chains  # kept once `touched` is not None
    _listed_under: Ints  # by vertex: its parent in `_children`, if not negative
    _journal: Vec | None

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        OrderedTree.__init__(self, succ, pred, root, Budget(stats, UPDATE_COST))
        self._reached, self._journal = NONE, None

    @cython.cfunc
    @cython.nogil
    def _solve_cost(self) -> i64:
        return SOLVE_COST + (self.succ.n >> 6) + (5 * self._reached >> 3)

    @cython.cfunc
    @cython.nogil
    def _prepare_cost(self) -> i64:
        return PREPARE_COST + (self.succ.n >> 3)

    @cython.cfunc
    @cython.nogil
    def _open_round(self) -> bool:
        """Credit the last queries if a round starts. Return whether to repair."""
        if self._reached == NONE:
            return self._open_first_round()
        if self.budget.is_new_round():
            cost: i64 = self._solve_cost()
            self.budget.start_round(cost, cost + self._prepare_cost())
        return True

    @cython.cfunc
    @cython.nogil
    def _open_first_round(self) -> bool:
        self._reached = 0
        if self._solver is not None:  # quicker, if the root reaches few vertices
            for i in range(self._solver.count):
                self._reached += 1 + self.succ.degree(self._solver.vertex[i])
        else:
            for v in range(len(self.idom)):
                self._reached += (self.idom[v] != ABSENT) * (1 + self.succ.degree(v))
        cost: i64 = self._solve_cost()
        self.stats.ledger.recomputed(cost)
        self.budget.start_round(0, cost + self._prepare_cost())
        return self.stats.ledger.is_fixed() or self.stats.ledger.credit >= cost >> 1

    @cython.cfunc
    def prepare(self) -> None:
        if not self._ready:
            OrderedTree.prepare(self)
            self.stats.ledger.credit -= self._prepare_cost()

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        OrderedTree.reserve(self, n)
        if self.touched is not None:
            self._children.reserve(n, n)
            self._listed_under = grown(self._listed_under, n, ABSENT)

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        return self._open_round() and self.budget.covers(changes)

    @cython.cfunc
    def is_slow(self, changes: i64) -> bool:
        return self._ready and self.budget.is_slow(changes)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        if not self._open_round():
            return False
        if self.budget.begin():
            OrderedTree.vertex_added(self, v)
        return self.budget.end()

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        return self.repair(x, y, added=True)

    @cython.cfunc
    @cython.nogil
    def repair(self, x: i32, y: i32, added: bool) -> bool:
        if not self._open_round():
            return False
        if self.budget.begin() and self.idom[x] != ABSENT:
            if not self._ready:
                self._prepare_with_gil()
            if added:
                self._reached += 1
                self.add(x, y)
            else:
                self.delete(x, y)
                self._reached -= 1 + self._size_of(self.gone)
            if self.touched is not None:
                self._list_touched(self.touched)
        return self.budget.end()

    @cython.cfunc
    @cython.nogil
    def _prepare_with_gil(self) -> None:
        with cython.gil:
            self.prepare()

    @cython.cfunc
    @cython.nogil
    def insert_leaving(self) -> None:
        self._reached += self._size_of(self.area.vertices)
        OrderedTree.insert_leaving(self)

    @cython.cfunc
    @cython.nogil
    def _size_of(self, vertices: Vec) -> i64:
        size: i64 = vertices.size
        for k in range(vertices.size):
            size += self.succ.degree(vertices.data[k])
        return size

    # Children.

    @cython.ccall
    def children(self, v: i32) -> list[int]:
        if not self._ready:
            return OrderedTree.children(self, v)
        self._keep_children()
        found = []
        child = self._children.first[v]
        while child != NONE:
            found.append(child)
            child = self._children.next[child]
        return sorted(found)

    @cython.ccall
    def journal(self) -> Vec | None:
        if not self._ready:
            return None
        self._keep_children()
        if self._journal is None:
            self._journal = Vec()
        return self._journal

    @cython.cfunc
    def _keep_children(self) -> None:
        if self.touched is None:
            self._children = Chains(len(self.idom), len(self.idom))
            self._listed_under = ints(len(self.idom), ABSENT)
            for u in range(self.succ.n):
                self._list(u)
            self.touched = Vec()

    @cython.cfunc
    @cython.nogil
    def _list_touched(self, touched: Vec) -> None:
        for k in range(0, touched.size, 2):
            self._list(touched.data[k])
        touched.size = 0

    @cython.cfunc
    @cython.nogil
    def _list(self, v: i32) -> None:
        """Move v to its parent's list."""
        if self._journal is not None and self._listed_under[v] != self.idom[v]:
            self._journal.push(v)
            if self._journal.size > self.succ.n:  # comparing whole trees is now cheaper
                with cython.gil:
                    self._journal = None
        if self._listed_under[v] >= 0:
            self._children.remove(self._listed_under[v], v)
        self._listed_under[v] = self.idom[v]
        if self.idom[v] >= 0:
            self._children.add(self.idom[v], v)
