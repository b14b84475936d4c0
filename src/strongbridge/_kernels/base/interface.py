"""The interface of the engines that follow a changing graph, and their counts."""

from typing import Any

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64


@cython.final
@cython.cclass
class Ledger:
    """The account that keeps "auto" from being much slower than "recompute".

    It outlives the engines. All that "recompute" would not have done is paid out of
    `credit`. A query earns what it saved, or a share of its cost if it was recomputed.
    So "auto" costs at most what "recompute" does, and that share of it again.
    """

    credit: i64  # in scanned edges
    setbacks: i32  # how often repairs have used up the credit; each halves the share
    last_cost: i64  # what the queries after the last round cost to recompute
    fixed: i64  # NONE, but tests set what each round may cost

    def __init__(self) -> None:
        self.credit = self.setbacks = self.last_cost = 0
        self.fixed = NONE

    @cython.cfunc
    @cython.nogil
    def recomputed(self, cost: i64) -> None:
        self.last_cost += cost
        self.credit += cost >> (1 + self.setbacks)


@cython.final
@cython.cclass
class Stats:
    """Running counts of work. An engine adds its own to `extra`."""

    updates: i64
    rebuilds: i64
    edges_scanned: i64
    extra: dict[str, Any]
    asked_at: i64  # `updates` at the last query; NONE before the first
    ledger: Ledger

    def __init__(self) -> None:
        self.updates = self.rebuilds = self.edges_scanned = 0
        self.extra, self.asked_at, self.ledger = {}, NONE, Ledger()

    def fix_budget(self, budget: i64) -> None:
        self.ledger.fixed = budget

    @cython.ccall
    def tally(self, name: object) -> None:
        self.extra[str(name)] = self.extra.get(str(name), 0) + 1


@cython.cclass
class Engine:
    """Answers about a `Network`. It is told of each change just after it is made.

    Each method returns whether the answers are still current. After a False, or an
    exception, the engine is dropped, and the next query builds another.
    """

    stats: Stats

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        """Hear that an update of this many edges, maybe none, is about to start."""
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
        return self.repair(x, y, True)

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        return self.repair(x, y, False)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        return False

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        """Hear that v, whose edges have all been removed, is gone."""
        return False
