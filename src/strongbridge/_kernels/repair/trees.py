"""One direction of every component, of which only the dominator trees are kept.

Bridges are found from a vertex's in-neighbours, and the pieces that a fault leaves by
a search of the subtree that it cuts off.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, unset_ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.dominance.deletion import MendedTree
from strongbridge._kernels.dynamic.walks import Allowance, DynamicSide, DynamicSides
from strongbridge._kernels.failures.side import Side


@cython.cclass
class LocalSide(DynamicSide):
    """One direction of every component, which searches for its bridges and pieces."""

    _leader: Ints  # by vertex in `below`, if `_has_leaders`
    _has_leaders: bool
    _first: Vec  # by piece: its leader

    def __init__(self, tree: MendedTree, allowance: Allowance, reverse: bool) -> None:
        DynamicSide.__init__(self, reverse, tree, allowance)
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
    def list_below(self, top: i32, edges: bool) -> bool:
        new: bool = DynamicSide.list_below(self, top, edges)
        if new:
            self._has_leaders = False
        return new

    @cython.cfunc
    def piece(self, top: i32, edges: bool, v: i32) -> i32:
        self.list_below(top, edges)
        if self.below.size == 1:
            return v
        if not self._has_leaders:
            self._find_leaders()
        return self._leader[v]

    @cython.cfunc
    def _find_leaders(self) -> None:
        """Split `below` into its strong components.

        This borrows the tree's `area`, which is free because no query runs during an
        update. Nothing is kept there: the result goes to `_leader`.
        """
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
    def add_loops(self, side: Side, edges: bool) -> None:
        side.find_loops(self.tree.succ)


@cython.cclass
class LocalSides(DynamicSides):
    """The dominator trees of both directions, for some or all components of `inner`."""

    forward_tree: MendedTree
    reverse_tree: MendedTree

    def __init__(
        self,
        inner: Network,
        budget: Budget,
        allowance: Allowance,
        lender: MendedTree | None,
    ) -> None:
        """Use the work space of `lender`, if there is one."""
        self.forward_tree = MendedTree(inner.succ, inner.pred, NONE, budget)
        self.reverse_tree = MendedTree(inner.pred, inner.succ, NONE, budget)
        if lender is None:
            self.forward_tree.prepare()
            self.forward_tree.clear_solver(inner.succ.n)
        else:
            self.forward_tree.borrow(lender)
        self.reverse_tree.borrow(self.forward_tree)
        forward: LocalSide = LocalSide(self.forward_tree, allowance, reverse=False)
        reverse: LocalSide = LocalSide(self.reverse_tree, allowance, reverse=True)
        DynamicSides.__init__(self, forward, reverse)

    @cython.cfunc
    def add_vertex(self, v: i32) -> None:
        """Make room for the new vertex v in both trees."""
        self.forward_tree.vertex_added(v)
        self.reverse_tree.vertex_added(v)

    @cython.cfunc
    @cython.nogil
    def add_edge(self, x: i32, y: i32) -> None:
        """Account in both trees for a new edge."""
        self.forward_tree.add(x, y)
        self.reverse_tree.add(y, x)

    @cython.cfunc
    @cython.nogil
    def remove_edge(self, x: i32, y: i32, solve_cost: i64) -> None:
        """Account for a lost edge. A repair may cost up to `solve_cost`."""
        self.forward_tree.most_work = self.reverse_tree.most_work = solve_cost
        self.forward_tree.delete(x, y)
        self.reverse_tree.delete(y, x)

    @cython.cfunc
    @cython.nogil
    def drop(self, vertices: Vec) -> None:
        """Take some vertices out of both trees, as `MendedTree.drop` does."""
        self.forward_tree.drop(vertices)
        self.reverse_tree.drop(vertices)

    @cython.cfunc
    @cython.nogil
    def solve_trees(self, root: i32) -> None:
        """Add the trees of a component that has none."""
        self.forward_tree.solve_tree(root)
        self.reverse_tree.solve_tree(root)
        self.forward.forget()
        self.reverse.forget()
