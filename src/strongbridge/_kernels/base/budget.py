"""Limits on local work, beyond which a pass over the whole graph is cheaper."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.interface import Stats

# Measured, in the edges that a local search scans in the same time.
REBUILD_COST: Final[i32] = 2000  # of the smallest graph
UPDATE_COST: Final[i32] = 20  # of the simplest repair
LONGEST_PAUSE: Final[i32] = 255


class OverBudgetError(Exception):
    """A local search has cost as much as the pass that it was to save."""


@cython.cclass
class Allowance:
    """The work that is left to spend, in scanned edges."""

    stats: Stats
    left: i64

    def __init__(self, stats: Stats) -> None:
        self.stats, self.left = stats, 0

    @cython.cfunc
    def spend(self, work: i64) -> None:
        self.stats.edges_scanned += work
        self.left -= work
        if self.left < 0:
            raise OverBudgetError

    @cython.cfunc
    def charge_since(self, scanned: i64) -> None:
        """Spend what `stats.edges_scanned` has gained since it had this value."""
        work = self.stats.edges_scanned - scanned
        self.stats.edges_scanned = scanned
        self.spend(work)


@cython.cclass
class Budget(Allowance):
    """What the repairs between two queries may cost: about one rebuild.

    Each time that it runs out, repairs stop for twice as many rebuilds, and each time
    that it lasts, that pause shrinks by an eighth.
    """

    graph: Adjacency
    _passes: i32  # over the graph, in a rebuild
    _asked_at: i64

    def __init__(self, graph: Adjacency, passes: i32, stats: Stats) -> None:
        Allowance.__init__(self, stats)
        self.graph, self._passes, self._asked_at = graph, passes, NONE

    @cython.cfunc
    def _full(self) -> i64:
        if self.stats.fixed_budget != NONE:
            return self.stats.fixed_budget
        size: i64 = self.graph.m
        return self._passes * (REBUILD_COST + size + self.graph.n)

    @cython.cfunc
    def covers(self, updates: i64) -> bool:
        """Return whether it is worth trying to repair this many updates."""
        if self.stats.fixed_budget != NONE:
            return True
        resumed: bool = self.stats.rebuilds >= self.stats.resume_at
        return resumed and updates * self._passes * UPDATE_COST <= self._full()

    @cython.cfunc
    def begin(self) -> bool:
        """Return whether to repair the update that has just been made."""
        stats = self.stats
        if stats.asked_at != self._asked_at:
            if self._asked_at != NONE:
                stats.pause -= (stats.pause + 7) >> 3
            self._asked_at, self.left = stats.asked_at, self._full()
        if stats.fixed_budget == NONE:
            self.left -= self._passes * UPDATE_COST
        return self.left >= 0 and self.covers(0)

    @cython.cfunc
    def give_up(self) -> bool:
        """Record that the budget ran out. Returns False, for the engine to pass on."""
        stats = self.stats
        stats.tally("fallbacks")
        stats.resume_at = stats.rebuilds + 1 + stats.pause
        stats.pause = min(2 * stats.pause + 1, LONGEST_PAUSE)
        return False
