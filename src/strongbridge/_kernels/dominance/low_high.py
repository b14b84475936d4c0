"""A dominator tree and its low-high order under insertions.

This is the efficient algorithm of Georgiadis et al., "On Low-High Orders of Directed
Graphs: Incremental Algorithms and Applications". After inserting (x, y), the affected
vertices all leave the subtree of one child c of z, the nearest common dominator of x
and y. A low-high order of the small *derived affected graph* places them beside c,
and all other siblings keep their order. All insertions take O(mn) time, apart from
the logarithms of `OrderList` and `DominatorSolver`. It departs from the paper thus:

- Only siblings are kept in order, so no subtree is numbered again.
- Only y has an edge from outside c's subtree, so all the affected can go on x's side
  of c, with y outermost. c and y then do the work of the paper's two sentinels.
- Of the edges into the affected from vertices that were not scanned, their old low
  and high edges are enough, and c keeps its own. So no list of predecessors is read.
- An edge that affects nothing may still become the low or high edge of y.
- What an insertion makes reachable is ordered on its own, where the paper restarts.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import Forest, forest_in_order
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.order import OrderList
from strongbridge._kernels.dominance.certificate import Certificate, LowHighSolver
from strongbridge._kernels.dominance.insertion import GrowingTree


@cython.cclass
class _KeptCertificate(Certificate):
    """The certificate that a `LowHighTree` keeps current.

    Only `order` costs more than O(1) time.
    """

    _idom: Ints
    _siblings: OrderList
    _forest: Forest | None

    def __init__(self, idom: Ints, siblings: OrderList, low: Ints, high: Ints) -> None:
        self._idom, self._siblings, self.low, self.high = idom, siblings, low, high
        self._forest = None

    @cython.ccall
    def order(self) -> Ints:
        if self._forest is None:
            self._forest = forest_in_order(self._idom, self._siblings.members())
        return self._forest.vertex

    @cython.ccall
    def precedes(self, u: i32, v: i32) -> bool:
        return self._siblings.precedes(u, v)


@cython.cclass
class LowHighTree(GrowingTree):
    """A dominator tree that keeps its low-high order under insertions.

    An insertion reads only the edges that the search read.
    """

    _siblings: OrderList  # siblings in low-high order, somewhere after their parent
    _low: Ints
    _high: Ints
    _orderer: LowHighSolver | None
    _ordered: Ints  # the vertices of `area`, after `_order_area`
    _derived: Vec  # for each edge of `area`: the real tail, the tail, the head

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        GrowingTree.__init__(self, succ, pred, root, stats)
        first: Certificate = GrowingTree.certificate(self)
        self._low, self._high = first.low, first.high
        self._siblings = OrderList(succ.n)
        order: Ints = first.order()
        for i in range(len(order)):
            self._siblings.append(order[i])
        self._orderer, self._derived = None, Vec()
        self.changed()

    @cython.ccall
    def certificate(self) -> Certificate:
        if self._certificate is None:
            self._certificate = _KeptCertificate(
                self.idom, self._siblings, self._low, self._high
            )
        return self._certificate

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        n = self.succ.n
        self._low, self._high = grown(self._low, n, NONE), grown(self._high, n, NONE)
        self._siblings.reserve(n)
        return GrowingTree.vertex_added(self, v)

    @cython.cfunc
    @cython.nogil
    def insert(self, x: i32, y: i32) -> None:
        with cython.gil:
            self._insert(x, y)

    @cython.cfunc
    def _insert(self, x: i32, y: i32) -> None:
        z = self.common_dominator(x, y)
        if z == y:
            return
        if z == self.idom[y]:
            self._add_way_in(x, y)
            return
        c = self._child_above(z, y)
        later: bool = x == z or self._siblings.precedes(c, self._child_above(z, x))
        self.search(y, z)
        self._place_affected(z, c, later)
        self._set_parent(y, self._low[y], not later)
        self._set_parent(y, x, later)
        self.hang_affected(z)
        # One of the vertices that have left c may be a second way into it.
        if self._low[c] == self._high[c] and (u := self.scanned_tail(c)) != NONE:
            self._set_parent(c, u, later)

    @cython.cfunc
    def _child_above(self, z: i32, v: i32) -> i32:
        self.stats.edges_scanned += self.depth[v] - self.depth[z]
        while self.idom[v] != z:
            v = self.idom[v]
        return v

    @cython.cfunc
    def _set_parent(self, v: i32, parent: i32, high: bool) -> None:
        if high:
            self._high[v] = parent
        else:
            self._low[v] = parent

    @cython.cfunc
    def _add_way_in(self, x: i32, y: i32) -> None:
        """Account for an edge that leaves the tree alone, from outside y's subtree."""
        z = self.idom[y]
        if x == z:
            if self._low[y] != z:
                self._high[y] = z
        elif self._low[y] == self._high[y]:
            self._set_parent(y, x, self._siblings.precedes(y, self._child_above(z, x)))

    @cython.cfunc
    def _place_affected(self, z: i32, c: i32, later: bool) -> None:
        """Line the affected up on one side of c, and set the parents of all but y."""
        if self.affected.size == 1:
            self._move(self.affected.data[0], c, later)
            return
        self._derive_affected_graph(z, c)
        GrowingTree.solve_area(self, 0)
        self._order_area()
        for k in range(2, self.solver.count):  # z, c, the others, y
            self._move(self._ordered[k], self._ordered[k - 1], later)
        derived = self._derived
        for k in range(0, derived.size, 3):
            u, top, w = derived.data[k], derived.data[k + 1], derived.data[k + 2]
            self._set_parent(w, u, self._siblings.precedes(w, top))

    @cython.cfunc
    def _move(self, v: i32, beside: i32, later: bool) -> None:
        """Put v right after the vertex `beside` if `later`, and else right before."""
        if later:
            self._siblings.move_after(beside, v)
        else:
            self._siblings.move_before(beside, v)

    @cython.cfunc
    def _derive_affected_graph(self, z: i32, c: i32) -> None:
        """Fill `area` with z, c and the affected, each standing for its new subtree.

        z has edges to c and y alone, which puts all the others between those two.
        """
        area = self.area
        area.clear()
        self._derived.size = 0
        area.add_vertex(z)
        area.add_edge(0, area.add_vertex(c))
        y = area.add_vertex(self.affected.data[0])
        area.add_edge(0, y)
        for i in range(1, self.affected.size):
            w = self.affected.data[i]
            area.add_vertex(w)
            if not self.seen.has(self._low[w]):
                self._derive(self._low[w], c, w)
            elif not self.seen.has(self._high[w]):
                self._derive(self._high[w], c, w)
        top: i32 = NONE
        work: i64 = 0
        for i in range(self.scanned.size):  # each subtree is one run, led by its top
            u = self.scanned.data[i]
            if area.local[u] != NONE:
                top = u
            work += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                w = self.succ.head[e]
                if area.local[w] > y and w != top:
                    self._derive(u, top, w)
        self.stats.edges_scanned += work

    @cython.cfunc
    def _derive(self, u: i32, top: i32, w: i32) -> None:
        self.area.add_edge(self.area.local[top], self.area.local[w])
        self._derived.push(u)
        self._derived.push(top)
        self._derived.push(w)

    @cython.cfunc
    def _order_area(self) -> LowHighSolver:
        """Find a low-high order of `area`, whose dominators `solver` holds."""
        solver = self.solver
        if self._orderer is None or self._orderer.tree is not solver:
            self._orderer = LowHighSolver(solver)
            self._ordered = unset_ints(len(solver.number))
        orderer = self._orderer
        orderer.solve(self.area.pred)
        for i in range(solver.count):
            self._ordered[orderer.place[i]] = self._solved_vertex(i)
        return orderer

    @cython.cfunc
    def _solved_vertex(self, number: i32) -> i32:
        return self.area.vertices.data[self.solver.vertex[number]]

    @cython.cfunc
    @cython.nogil
    def solve_area(self, top: i32) -> None:
        """Also order the vertices, which have just become reachable over a bridge."""
        GrowingTree.solve_area(self, top)
        with cython.gil:
            self._order_reached()

    @cython.cfunc
    def _order_reached(self) -> None:
        orderer = self._order_area()
        for i in range(self.solver.count):
            self._siblings.append(self._ordered[i])
            v = self._solved_vertex(i)
            if i:
                self._low[v] = self._solved_vertex(orderer.low[i])
                self._high[v] = self._solved_vertex(orderer.high[i])
            else:
                self._low[v] = self._high[v] = self.idom[v]
