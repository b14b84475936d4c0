"""What the default engine of `Connectivity` costs, and how it earns the credit."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.failures.faults import Faults
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures

# Measured times, each as the number of edges that a local search scans meanwhile.
UPDATE_COST: Final[i32] = 30  # of the simplest repair
LEAVER_COST: Final[i32] = 10  # of a vertex that changes its component
PASS_COST: Final[i32] = 700  # of finding the components of the smallest graph
BUILD_COST: Final[i32] = 8000  # of making this engine's arrays
# These are counted in passes that find the components. They are near the least that
# was measured, so that savings are not overrated.
SOLVE_PASSES: Final[i32] = 2  # both dominator trees
TREE_PASSES: Final[i32] = 4  # the trees and their index
BUILD_PASSES: Final[i32] = 10  # all that this engine keeps


@cython.cfunc
def pass_cost(graph: Adjacency) -> i64:
    """Return the cost of finding the components."""
    size: i64 = graph.m
    return PASS_COST + ((size + graph.n) >> 1)


@cython.cfunc
def build_cost(graph: Adjacency) -> i64:
    """Return the cost of building the repair engine."""
    return BUILD_COST + BUILD_PASSES * pass_cost(graph)


@cython.cclass
class Recomputing(StaticFailures):
    """The static engine, which earns credit for what it works out."""

    @cython.cfunc
    def find_components(self) -> Partition:
        # Earn only half, since building the engine has cost up to 20 such passes.
        self.stats.ledger.recomputed(pass_cost(self.succ) >> 1)
        return StaticFailures.find_components(self)

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        if self.any_sides() is None:
            self.stats.ledger.recomputed(TREE_PASSES * pass_cost(self.succ))
        return StaticFailures.find_sides(self, known, edges, loops)

    @cython.ccall
    def measured_faults(self, edges: bool) -> Faults:
        """Give up the credit: repairs do not make a ranking any cheaper."""
        faults: Faults = StaticFailures.measured_faults(self, edges)
        ledger = self.stats.ledger
        ledger.credit, ledger.last_cost = min(ledger.credit, 0), 0
        return faults
