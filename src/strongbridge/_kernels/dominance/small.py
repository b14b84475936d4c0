"""Dominators of many small graphs, where making the arrays would take the most time."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.base.scratch import empty_lists, refill
from strongbridge._kernels.base.sorting import FEW
from strongbridge._kernels.dominance.static import DominatorSolver

_spare: list["SmallSolver"] = []


@cython.final
@cython.cclass
class SmallSolver:
    """Finds the dominators of a graph of up to `FEW` edges, with no isolated vertex.

    Get one from `borrow_solver`. Push the edges, call `solve`, read `idom`, and then
    call `give_back`.
    """

    tails: Vec
    heads: Vec
    _succ: Adjacency
    _pred: Adjacency
    _solver: DominatorSolver

    def __init__(self) -> None:
        self.tails, self.heads = Vec(), Vec()
        self._succ, self._pred = empty_lists(), empty_lists()
        self._solver = DominatorSolver(2 * FEW)

    @cython.cfunc
    def solve(self, n: i32, root: i32) -> None:
        """Find the dominators from a root, among n vertices."""
        if n > 2 * FEW:
            raise IndexError("the graph has too many vertices for a small solver")
        refill(self._succ, n, self.tails, self.heads)
        refill(self._pred, n, self.heads, self.tails)
        self._solver.solve(self._succ, self._pred, root)

    @cython.cfunc
    def idom(self, v: i32) -> i32:
        """Return the immediate dominator of v; NONE for the root or if unreachable."""
        i = self._solver.number[v]
        return NONE if i <= 0 else self._solver.vertex[self._solver.idom[i]]

    @cython.cfunc
    def give_back(self) -> None:
        """Let a later call use it. After an error, skip this, so that it is dropped."""
        self._solver.clear()
        self.tails.size = self.heads.size = 0
        _spare.append(self)


@cython.cfunc
def borrow_solver() -> SmallSolver:
    """Return a solver that no other thread or nested call is using."""
    try:
        return _spare.pop()
    except IndexError:
        return SmallSolver()
