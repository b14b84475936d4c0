"""One direction of every component, of which only the dominator trees are kept.

Bridges are found from a vertex's in-neighbours, and the pieces that a fault leaves by
a search of the subtree that it cuts off.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.budget import Allowance, Budget
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.scratch import ScratchGraph
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.dominance.repair import LocalTree
from strongbridge._kernels.dynamic.walks import LiveSide, LiveSides
from strongbridge._kernels.failures.side import Side


@cython.cclass
class LocalSide(LiveSide):
    local: LocalTree
    _subtree: ScratchGraph
    _leader: Vec  # by number in `_subtree`; empty until the last flood needs it
    _first: Vec

    def __init__(
        self, reverse: bool, inner: Network, budget: Budget, allowance: Allowance
    ) -> None:
        succ, pred = (inner.pred, inner.succ) if reverse else (inner.succ, inner.pred)
        self.local = LocalTree(succ, pred, NONE, budget.stats)
        self.local.budget = budget
        self.local.prepare()
        LiveSide.__init__(self, reverse, self.local, allowance)
        self._subtree, self._leader, self._first = self.local.area, Vec(), Vec()

    @cython.cfunc
    def is_bridge(self, v: i32) -> bool:
        scanned = self.tree.stats.edges_scanned
        found: bool = self.tree.has_one_way_in(v)
        self.allowance.charge_since(scanned)
        return found

    @cython.cfunc
    def bridge_above(self, v: i32) -> i32:
        while v != NONE and not self.is_bridge(v):
            v = self.tree.idom[v]
        return v

    @cython.cfunc
    def flood(self, top: i32, edges: bool) -> bool:
        new: bool = LiveSide.flood(self, top, edges)
        if new:
            self._leader.size = 0
        return new

    @cython.cfunc
    def piece(self, top: i32, edges: bool, v: i32) -> i32:
        self.flood(top, edges)
        if self.below.size == 1:
            return v
        if not self._leader.size:
            self._find_leaders()
        return self._leader.data[self._subtree.local[v]]

    @cython.cfunc
    def _find_leaders(self) -> None:
        subtree, below, first = self._subtree, self.below, self._first
        subtree.clear()
        for k in range(below.size):
            subtree.add_vertex(below.data[k])
        self.allowance.spend(2 * subtree.induce(self.tree.succ))
        found = subtree.components()
        first.size = 0
        for _ in range(found.count):
            first.push(NONE)
        self._leader.reserve(below.size)
        for k in range(below.size):
            if first.data[found.label[k]] == NONE:
                first.data[found.label[k]] = below.data[k]
            self._leader.push(first.data[found.label[k]])

    @cython.cfunc
    def nest(self, side: Side, edges: bool) -> None:
        side.find_loops(self.tree.succ)


@cython.cclass
class LocalSides(LiveSides):
    """Both trees, of some or all of the components of `inner`."""

    ahead: LocalTree
    behind: LocalTree

    def __init__(self, inner: Network, budget: Budget, allowance: Allowance) -> None:
        forward: LocalSide = LocalSide(False, inner, budget, allowance)
        reverse: LocalSide = LocalSide(True, inner, budget, allowance)
        LiveSides.__init__(self, forward, reverse)
        self.ahead, self.behind = forward.local, reverse.local

    @cython.cfunc
    def add_vertex(self, v: i32) -> None:
        self.ahead.vertex_added(v)
        self.behind.vertex_added(v)

    @cython.cfunc
    def add_edge(self, x: i32, y: i32) -> None:
        GrowingTree.edge_added(self.ahead, x, y)
        GrowingTree.edge_added(self.behind, y, x)

    @cython.cfunc
    def remove_edge(self, x: i32, y: i32) -> None:
        self.ahead.delete(x, y)
        self.behind.delete(y, x)

    @cython.cfunc
    def drop(self, vertices: Vec) -> None:
        self.ahead.drop(vertices)
        self.behind.drop(vertices)

    @cython.cfunc
    def plant(self, root: i32) -> None:
        """Add the trees of a component that has none."""
        self.ahead.reach(NONE, root)
        self.behind.reach(NONE, root)
        self.forward.forget()
        self.reverse.forget()
