"""The limit on repairs, past which it is cheaper to solve the whole graph again.

Work is counted in `stats.edges_scanned`, and every cost here is in that unit: the time
that a local search takes for one edge. A *round* is the updates between two queries.
"""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.interface import Ledger, Stats

MOST_SAVED: Final[i32] = 8  # the credit is capped at the cost of so many rebuilds
MOST_SETBACKS: Final[i32] = 4
SLOW: Final[i32] = 4000  # work that is worth releasing the GIL for


@cython.final
@cython.cclass
class Budget:
    """The work that repairs may do. It is paid out of the credit in `stats.ledger`.

    An engine calls `start_round` when `is_new_round`, and puts each repair between
    `begin` and `end`. Every loop that may take more than linear time checks
    `must_stop`. Until the first `begin` there is no limit.
    """

    stats: Stats
    ran_out: bool  # whether a repair was told to stop, which leaves its tree wrong
    _ledger: Ledger
    _update_cost: i64  # the cost of the simplest repair
    _rebuild: i64  # the cost of making the engine again
    _left: i64  # the work that this round may still do
    _asked_at: i64  # `stats.asked_at` when this round started
    _began_at: i64  # `stats.edges_scanned` when the running repair began
    _limit: i64  # the value of `stats.edges_scanned` at which it must stop
    _outer_limit: i64  # `_limit` before `narrow`
    _usual: i64  # 1,024 times the running mean of the work of a repair

    def __init__(self, stats: Stats, update_cost: i64) -> None:
        self.stats, self._ledger, self._update_cost = stats, stats.ledger, update_cost
        self._rebuild = self._left = self._began_at = 0
        self._limit = 1
        self._limit <<= 62
        self.ran_out, self._asked_at, self._usual = False, NONE, update_cost << 10

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def must_stop(self) -> bool:
        """Return whether the limit has been passed, and record that in `ran_out`."""
        if self.stats.edges_scanned > self._limit:
            self.ran_out = True
        return self.ran_out

    @cython.cfunc
    @cython.nogil
    def narrow(self, work: i64) -> None:
        """Allow at most this much more work, until `widen` is called."""
        self._outer_limit = self._limit
        self._limit = min(self._limit, self.stats.edges_scanned + work)

    @cython.cfunc
    @cython.nogil
    def widen(self) -> bool:
        """Restore the limit from before `narrow`.

        Return True, and clear `ran_out`, if the repair was stopped by the narrow limit
        alone.
        """
        self._limit = self._outer_limit
        if self.ran_out and self.stats.edges_scanned <= self._limit:
            self.ran_out = False
            return True
        return False

    @cython.cfunc
    @cython.nogil
    def is_new_round(self) -> bool:
        """Return whether there has been a query since this round started."""
        return self.stats.asked_at != self._asked_at

    @cython.cfunc
    @cython.nogil
    def start_round(self, saved: i64, rebuild: i64) -> None:
        """Credit the work that the last queries `saved`, and set this round's limit.

        A round may spend the credit, but no more than the cost of one `rebuild`. The
        first queries may put an engine in debt. While the debt is at most one rebuild,
        a round may spend half of what was just saved.
        """
        self._asked_at, self._rebuild = self.stats.asked_at, rebuild
        self._ledger.credit += saved
        if self._ledger.credit >= MOST_SAVED * rebuild:
            self._ledger.credit, self._ledger.setbacks = MOST_SAVED * rebuild, 0
        self._left = min(max(self._ledger.credit, saved >> 1), rebuild)
        if self._ledger.credit < -rebuild:
            self._left = 0
        if self._ledger.is_fixed():
            self._left = self._ledger.fixed_budget

    @cython.cfunc
    @cython.nogil
    def covers(self, updates: i64) -> bool:
        """Return whether this round could pay for so many of the simplest repairs.

        A single update is always tried, so that running out counts as a setback.
        """
        if self._ledger.is_fixed() or updates <= 1:
            return True
        return updates * self._update_cost <= self._left

    @cython.cfunc
    @cython.nogil
    def is_slow(self, updates: i64) -> bool:
        """Return whether so many repairs like the recent ones are `SLOW`."""
        return updates * (self._usual >> 10) >= SLOW

    @cython.cfunc
    @cython.nogil
    def begin(self) -> bool:
        """Start to repair the last update, and return whether any budget is left."""
        self._began_at = self.stats.edges_scanned
        self._limit = self._began_at + self._left
        if not self._ledger.is_fixed():
            self.stats.edges_scanned += self._update_cost
        return not self.must_stop()

    @cython.cfunc
    @cython.nogil
    def invest(self, work: i64) -> None:
        """Leave some work of the running repair out of this round's limit.

        It is paid straight out of the credit, since later rounds gain from it too.
        """
        self._began_at += work
        self._limit += work
        self._ledger.credit -= work

    @cython.cfunc
    @cython.nogil
    def end(self) -> bool:
        """Pay for a repair, and return whether it was finished."""
        work: i64 = self.stats.edges_scanned - self._began_at
        self._left -= work
        self._ledger.credit -= work
        self._usual += work - (self._usual >> 10)
        if self.ran_out:
            self.give_up()
        return not self.ran_out

    @cython.cfunc
    @cython.nogil
    def give_up(self) -> None:
        """Record that the engine must be built again."""
        if self._ledger.credit < self._rebuild:
            self._ledger.setbacks = min(self._ledger.setbacks + 1, MOST_SETBACKS)
        with cython.gil:
            self.stats.tally("fallbacks")
