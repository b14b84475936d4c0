"""One direction of every component, of which only the dominator trees are kept.

Bridges are found from a vertex's in-neighbours, and the pieces that a fault leaves by
a search of the subtree that it cuts off.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, unset_ints
from strongbridge._kernels.base.budget import Allowance, Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.dominance.deletion import MendedTree
from strongbridge._kernels.dynamic.walks import LiveSide, LiveSides
from strongbridge._kernels.failures.side import Side


@cython.cclass
class LocalSide(LiveSide):
    _leader: Ints  # by vertex in `below`, if `_has_leaders`
    _has_leaders: bool
    _first: Vec

    def __init__(self, reverse: bool, tree: MendedTree, allowance: Allowance) -> None:
        LiveSide.__init__(self, reverse, tree, allowance)
        self._leader, self._first = unset_ints(tree.succ.n), Vec()
        self._has_leaders = False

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
            self._has_leaders = False
        return new

    @cython.cfunc
    def piece(self, top: i32, edges: bool, v: i32) -> i32:
        self.flood(top, edges)
        if self.below.size == 1:
            return v
        if not self._has_leaders:
            self._find_leaders()
        return self._leader[v]

    @cython.cfunc
    def _find_leaders(self) -> None:
        subtree, below, first = self.tree.area, self.below, self._first
        subtree.clear()
        for k in range(below.size):
            subtree.add_vertex(below.data[k])
        self.allowance.spend(2 * subtree.induce(self.tree.succ))
        found = subtree.components()
        first.size = 0
        for _ in range(found.count):
            first.push(NONE)
        if len(self._leader) < self.tree.succ.n:
            self._leader = grown(self._leader, self.tree.succ.n, NONE)
        for k in range(below.size):
            if first.data[found.label[k]] == NONE:
                first.data[found.label[k]] = below.data[k]
            self._leader[below.data[k]] = first.data[found.label[k]]
        self._has_leaders = True

    @cython.cfunc
    def nest(self, side: Side, edges: bool) -> None:
        side.find_loops(self.tree.succ)


@cython.cclass
class LocalSides(LiveSides):
    """Both trees, of some or all of the components of `inner`."""

    ahead: MendedTree
    behind: MendedTree

    def __init__(
        self,
        inner: Network,
        budget: Budget,
        allowance: Allowance,
        lender: MendedTree | None,
    ) -> None:
        """Use the work space of `lender`, if there is one."""
        self.ahead = MendedTree(inner.succ, inner.pred, NONE, budget)
        self.behind = MendedTree(inner.pred, inner.succ, NONE, budget)
        if lender is None:
            self.ahead.prepare()
            self.ahead.clear_solver(inner.succ.n)
        else:
            self.ahead.borrow(lender)
        self.behind.borrow(self.ahead)
        forward: LocalSide = LocalSide(False, self.ahead, allowance)
        LiveSides.__init__(self, forward, LocalSide(True, self.behind, allowance))

    @cython.cfunc
    def add_vertex(self, v: i32) -> None:
        self.ahead.vertex_added(v)
        self.behind.vertex_added(v)

    @cython.cfunc
    @cython.nogil
    def add_edge(self, x: i32, y: i32) -> None:
        self.ahead.add(x, y)
        self.behind.add(y, x)

    @cython.cfunc
    @cython.nogil
    def remove_edge(self, x: i32, y: i32, solve_cost: i64) -> None:
        self.ahead.most_work = self.behind.most_work = solve_cost
        self.ahead.delete(x, y)
        self.behind.delete(y, x)

    @cython.cfunc
    @cython.nogil
    def drop(self, vertices: Vec) -> None:
        self.ahead.drop(vertices)
        self.behind.drop(vertices)

    @cython.cfunc
    @cython.nogil
    def plant(self, root: i32) -> None:
        """Add the trees of a component that has none."""
        self.ahead.plant(root)
        self.behind.plant(root)
        self.forward.forget()
        self.reverse.forget()
