"""The interface of the engines that follow a changing graph, and their counts."""

from typing import Any

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64


@cython.final
@cython.cclass
class Ledger:
    """The account that keeps "auto" from being much slower than "recompute".

    All work that "recompute" would not have done is paid out of the *credit*. A query
    earns the work that it saved, or a share of its cost if it was recomputed. So "auto"
    costs at most what "recompute" does, plus that share. Amounts are in scanned edges.
    An analysis has one ledger, which outlives its engines.
    """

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
        """Return whether `fix_budget` has been called."""
        return self.fixed_budget != NONE


@cython.final
@cython.cclass
class Stats:
    """What an analysis has done so far. It outlives the engines.

    An engine keeps counts of its own in `extra`.
    """

    updates: i64
    rebuilds: i64
    edges_scanned: i64
    extra: dict[str, Any]
    asked_at: i64  # `updates` at the last query; NONE before the first
    ledger: Ledger  # not a count, but every engine needs it

    def __init__(self) -> None:
        self.updates = self.rebuilds = self.edges_scanned = 0
        self.extra, self.asked_at, self.ledger = {}, NONE, Ledger()

    @cython.ccall
    def tally(self, name: object) -> None:
        """Add 1 to a count in `extra`."""
        self.extra[str(name)] = self.extra.get(str(name), 0) + 1


@cython.cclass
class Engine:
    """Answers questions about a `Network`, and is told of each change just after it.

    Each method but `is_slow` returns whether the answers are still current. After a
    False, or an exception, the engine is dropped, and the next query builds another.
    """

    stats: Stats

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        """Prepare for an update of this many edges, which may be 0."""
        return True

    @cython.cfunc
    def is_slow(self, changes: i64) -> bool:
        """Return whether to release the GIL for so many edges, and call `repair`."""
        return False

    @cython.cfunc
    @cython.nogil
    def repair(self, x: i32, y: i32, added: bool) -> bool:
        """Do as `edge_added` or `edge_removed` does, with or without the GIL."""
        return False

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        """Account for a new edge from x to y."""
        return self.repair(x, y, added=True)

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        """Account for the removal of one copy of the edge from x to y."""
        return self.repair(x, y, added=False)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        """Account for the new vertex v, which has no edges yet."""
        return False

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        """Account for the removal of v, whose edges have all been removed already."""
        return False
