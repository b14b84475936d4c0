"""The account that keeps "auto" from being much slower than "recompute".

All work that "recompute" would not have done is paid out of the *credit*. A query
earns the work that it saved, or a share of its cost if it was recomputed. So "auto"
costs at most what "recompute" does, plus that share. Amounts are in scanned edges.
"""

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64


@cython.final
@cython.cclass
class Ledger:
    """An analysis has one ledger, which outlives its engines."""

    credit: i64
    setbacks: i32  # how often repairs have used up the credit; each halves the share
    last_cost: i64  # what the queries after the last round cost to recompute
    fixed_budget: i64  # NONE, except after `fix_budget`

    def __init__(self) -> None:
        self.credit = self.setbacks = self.last_cost = 0
        self.fixed_budget = NONE

    @cython.cfunc
    @cython.nogil
    def recomputed(self, cost: i64) -> None:
        """Earn a share of the cost of an answer that was computed from scratch."""
        self.last_cost += cost
        self.credit += cost >> (1 + self.setbacks)

    def fix_budget(self, work: i64) -> None:
        """Give every round this much work, whatever the credit is.

        This is for tests, whose graphs are too small to earn any repairs.
        """
        self.fixed_budget = work

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def is_fixed(self) -> bool:
        return self.fixed_budget != NONE
