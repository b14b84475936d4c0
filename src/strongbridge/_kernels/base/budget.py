"""Limits on local work, beyond which a pass over the whole graph is cheaper.

Work is counted in `stats.edges_scanned`, and every cost here is in that unit: the time
that a local search takes for one edge. A *round* is the updates between two queries.
"""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.interface import Ledger, Stats

MOST_SAVED: Final[i32] = 8  # rebuilds, beyond which no credit is kept
MOST_SETBACKS: Final[i32] = 4
SLOW: Final[i32] = 4000  # work that is worth releasing the GIL for


class OverBudgetError(Exception):
    """A query's walks have cost as much as the index that they were to save."""


@cython.final
@cython.cclass
class Allowance:
    """The work that queries may still spend on walking the trees.

    Inside `with allowance:` work is counted, but has no limit and uses up nothing.
    """

    stats: Stats
    left: i64
    _lifted: i32

    def __init__(self, stats: Stats) -> None:
        self.stats, self.left, self._lifted = stats, 0, 0

    def __enter__(self) -> None:
        self._lifted += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._lifted -= 1

    @cython.cfunc
    def spend(self, work: i64) -> None:
        self.stats.edges_scanned += work
        if not self._lifted:
            self.left -= work
            if self.left < 0:
                raise OverBudgetError

    @cython.cfunc
    def charge_since(self, scanned: i64) -> None:
        """Spend what `stats.edges_scanned` has gained since it had this value."""
        work = self.stats.edges_scanned - scanned
        self.stats.edges_scanned = scanned
        self.spend(work)


@cython.final
@cython.cclass
class Budget:
    """What repairs may cost. It is paid out of the credit in `stats.ledger`.

    An engine calls `start_round` when `is_new_round`, and puts each repair between
    `begin` and `end`. Any loop that is not linear asks `must_stop`. Without
    `begin` there is no limit.
    """

    stats: Stats
    ran_out: bool  # whether a repair was told to stop, which leaves its tree wrong
    _ledger: Ledger
    _update_cost: i64  # of the simplest repair
    _rebuild: i64  # the cost of making the engine again
    _left: i64  # in this round
    _asked_at: i64  # `stats.asked_at` in this round
    _began_at: i64  # `stats.edges_scanned` when the running repair began
    _limit: i64  # and where it must stop
    _outer_limit: i64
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
        if self.stats.edges_scanned > self._limit:
            self.ran_out = True
        return self.ran_out

    @cython.cfunc
    @cython.nogil
    def narrow(self, work: i64) -> None:
        """Until `widen`, stop after this much work at the latest."""
        self._outer_limit = self._limit
        self._limit = min(self._limit, self.stats.edges_scanned + work)

    @cython.cfunc
    @cython.nogil
    def widen(self) -> bool:
        """Return whether only the narrow limit has stopped the repair."""
        self._limit = self._outer_limit
        if self.ran_out and self.stats.edges_scanned <= self._limit:
            self.ran_out = False
            return True
        return False

    @cython.cfunc
    @cython.nogil
    def is_new_round(self) -> bool:
        return self.stats.asked_at != self._asked_at

    @cython.cfunc
    @cython.nogil
    def start_round(self, saved: i64, rebuild: i64) -> None:
        """Credit what the last round's queries saved. A round may cost one rebuild.

        An engine may be a rebuild in debt, for what its first queries set up. It
        then has half of what it saves.
        """
        self._asked_at, self._rebuild = self.stats.asked_at, rebuild
        self._ledger.credit += saved
        if self._ledger.credit >= MOST_SAVED * rebuild:
            self._ledger.credit, self._ledger.setbacks = MOST_SAVED * rebuild, 0
        self._left = min(max(self._ledger.credit, saved >> 1), rebuild)
        if self._ledger.credit < -rebuild:
            self._left = 0
        if self._ledger.fixed != NONE:
            self._left = self._ledger.fixed

    @cython.cfunc
    @cython.nogil
    def covers(self, updates: i64) -> bool:
        """Return whether this round could pay for so many of the simplest repairs.

        A single one is left to `begin`, so that its failure counts as a setback.
        """
        if self._ledger.fixed != NONE or updates <= 1:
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
        """Return whether anything is left for the update that has just been made."""
        self._began_at = self.stats.edges_scanned
        self._limit = self._began_at + self._left
        if self._ledger.fixed == NONE:
            self.stats.edges_scanned += self._update_cost
        return not self.must_stop()

    @cython.cfunc
    @cython.nogil
    def invest(self, work: i64) -> None:
        """Pay for work of the running repair out of the credit, and not the round."""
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
