"""Dominators of many small graphs, where making the arrays would take the most time."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.dominance.static import DominatorSolver

MAX_EDGES: Final[i32] = 2048

_spare: list["SmallSolver"] = []


@cython.final
@cython.cclass
class SmallSolver:
    """Work space for a graph of up to `MAX_EDGES` edges and no other vertices.

    `borrow_solver` gives one; push the edges, `solve`, read, and `give_back`.
    """

    tails: Vec
    heads: Vec
    _succ: Adjacency
    _pred: Adjacency
    _solver: DominatorSolver

    def __init__(self) -> None:
        self.tails, self.heads = Vec(), Vec()
        self._succ = Adjacency(ints(2 * MAX_EDGES + 1, 0), unset_ints(MAX_EDGES))
        self._pred = Adjacency(ints(2 * MAX_EDGES + 1, 0), unset_ints(MAX_EDGES))
        self._solver = DominatorSolver(2 * MAX_EDGES)

    @cython.cfunc
    def solve(self, n: i32, root: i32) -> None:
        _refill(self._succ, n, self.tails, self.heads)
        _refill(self._pred, n, self.heads, self.tails)
        self._solver.solve(self._succ, self._pred, root)

    @cython.cfunc
    def idom(self, v: i32) -> i32:
        """Return the immediate dominator of v; NONE for the root or if unreachable."""
        i = self._solver.number[v]
        return NONE if i <= 0 else self._solver.vertex[self._solver.idom[i]]

    @cython.cfunc
    def give_back(self) -> None:
        """Let a later call use it. One that an error leaves half done is dropped."""
        self._solver.clear()
        self.tails.size = self.heads.size = 0
        _spare.append(self)


@cython.cfunc
def _refill(lists: Adjacency, n: i32, tails: Vec, heads: Vec) -> None:
    """Do as `group_by`, in place. Each list's `stop` is the next one's `start`."""
    if n > len(lists.stop) or tails.size > len(lists.head):
        raise IndexError("the graph is not small")
    lists.n, lists.m = n, tails.size
    total: i32 = 0
    for v in range(n):
        lists.stop[v] = 0
    for e in range(tails.size):
        lists.stop[tails.data[e]] += 1
    for v in range(n):
        lists.stop[v], total = total, total + lists.stop[v]
    for e in range(tails.size):
        lists.head[lists.stop[tails.data[e]]] = heads.data[e]
        lists.stop[tails.data[e]] += 1


@cython.cfunc
def borrow_solver() -> SmallSolver:
    """Return a solver that no other thread or nested call is using."""
    try:
        return _spare.pop()
    except IndexError:
        return SmallSolver()
