"""What the default engine of `Connectivity` costs, and how it earns that."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.failures.faults import Faults
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures

# Measured, in the edges that a local search scans in the same time.
UPDATE_COST: Final[i32] = 30  # of the simplest repair
LEAVER_COST: Final[i32] = 10  # of a vertex that changes its component
PASS_COST: Final[i32] = 700  # of finding the components of the smallest graph
BUILD_COST: Final[i32] = 8000  # of this engine's arrays
# In such passes. What is saved is near the least that has been measured.
SOLVE_PASSES: Final[i32] = 2  # both dominator trees
TREE_PASSES: Final[i32] = 4  # the trees and their index
BUILD_PASSES: Final[i32] = 10  # all that this engine keeps


@cython.cfunc
def pass_cost(graph: Adjacency) -> i64:
    size: i64 = graph.m
    return PASS_COST + ((size + graph.n) >> 1)


@cython.cfunc
def build_cost(graph: Adjacency) -> i64:
    return BUILD_COST + BUILD_PASSES * pass_cost(graph)


@cython.cclass
class Recomputing(StaticFailures):
    """The static engine, which earns credit for what it works out."""

    @cython.cfunc
    def find_components(self) -> Partition:
        # Only half, since a build has been measured at up to 20 such passes.
        self.stats.ledger.recomputed(pass_cost(self.succ) >> 1)
        return StaticFailures.find_components(self)

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        if self.any_sides() is None:
            self.stats.ledger.recomputed(TREE_PASSES * pass_cost(self.succ))
        return StaticFailures.find_sides(self, known, edges, loops)

    @cython.ccall
    def measured_faults(self, edges: bool) -> Faults:
        """A ranking costs as much after repairs, so it is no reason to start them."""
        faults: Faults = StaticFailures.measured_faults(self, edges)
        ledger = self.stats.ledger
        ledger.credit, ledger.last_cost = min(ledger.credit, 0), 0
        return faults
