"""The interface of the engines that follow a changing graph, and their counts."""

from typing import Any

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64


@cython.final
@cython.cclass
class Stats:
    """Running counts of work. An engine adds its own to `extra`."""

    updates: i64
    rebuilds: i64
    edges_scanned: i64
    extra: dict[str, Any]
    # What `Budget` remembers from one engine to the next.
    asked_at: i64  # `updates` at the last query; NONE before the first
    resume_at: i64  # no repair is tried until `rebuilds` reaches this
    pause: i64  # the rebuilds to sit out when the budget next runs out
    fixed_budget: i64  # NONE but in tests

    def __init__(self) -> None:
        self.updates = self.rebuilds = self.edges_scanned = 0
        self.extra = {}
        self.resume_at = self.pause = 0
        self.asked_at = self.fixed_budget = NONE

    def fix_budget(self, budget: i64) -> None:
        self.fixed_budget = budget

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
        """Hear that a batch of this many edges is about to change."""
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        return False

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        return False

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        return False

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        """Hear that v, whose edges have all been removed, is gone."""
        return False
