"""One direction of every component, read by walking trees that have no index.

This answers what `failures.side.Side` does, at the cost of what a fault cuts off.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, flags
from strongbridge._kernels.base.ctype import Bytes, i32, i64
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.failures.side import Side


class AllowanceSpentError(Exception):
    """The walks have cost as much as building the index would."""


@cython.final
@cython.cclass
class Allowance:
    """The limit on walks, past which it is cheaper to index the trees."""

    stats: Stats
    left: i64
    _lifted: i32  # how many `with` blocks are open

    def __init__(self, stats: Stats) -> None:
        self.stats, self.left, self._lifted = stats, 0, 0

    @cython.ccall
    def unlimited(self) -> "Allowance":
        """Use in a `with`, whose work is counted but does not use up the allowance."""
        return self

    def __enter__(self) -> None:
        self._lifted += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._lifted -= 1

    @cython.cfunc
    def spend(self, work: i64) -> None:
        """Count some work. Raise `AllowanceSpentError` if it is too much."""
        self.stats.edges_scanned += work
        if not self._lifted:
            self.left -= work
            if self.left < 0:
                raise AllowanceSpentError

    @cython.cfunc
    def charge_since(self, scanned: i64) -> None:
        """Spend what `stats.edges_scanned` has gained since it had this value."""
        work = self.stats.edges_scanned - scanned
        self.stats.edges_scanned = scanned
        self.spend(work)


@cython.cclass
class DynamicSide:
    """The dominator trees of one direction of every component, as they change.

    `tree` spans the edges inside components. Subclasses know bridges and loops.

    A fault is named by the `top` of its subtree. If `edges` is true, the bridge into
    that vertex fails, and otherwise the vertex itself.
    """

    reverse: bool
    tree: GrowingTree
    allowance: Allowance
    below: Vec  # after `list_below`: what the fault cuts off
    is_below: Marks
    # The call that set `below`, so that a repeat of it costs nothing.
    _listed_at: i64  # `stats.updates` at the time, or NONE
    _top: i32
    _edges: bool

    def __init__(self, reverse: bool, tree: GrowingTree, allowance: Allowance) -> None:
        self.reverse, self.tree, self.allowance = reverse, tree, allowance
        self.below, self.is_below = Vec(), Marks(tree.succ.n)
        self.forget()

    @cython.cfunc
    @cython.nogil
    def forget(self) -> None:
        """Drop what `list_below` has found."""
        self._listed_at, self.below.size = NONE, 0

    @cython.cfunc
    def is_bridge(self, v: i32) -> bool:
        """Return whether the edge from v's parent is a bridge."""
        raise NotImplementedError

    @cython.cfunc
    def bridge_above(self, v: i32) -> i32:
        """Return the head of the nearest bridge on the way to v, or NONE."""
        raise NotImplementedError

    @cython.cfunc
    def piece(self, top: i32, edges: bool, v: i32) -> i32:
        """Return the leader of the piece of v, which the fault must cut off."""
        raise NotImplementedError

    @cython.cfunc
    def add_loops(self, side: Side, edges: bool) -> None:
        """Give a snapshot its loops, for one kind of fault."""
        raise NotImplementedError

    @cython.cfunc
    def snapshot(self) -> Side:
        """Return the trees as they are now, indexed, and without their loops."""
        forest = self.tree.forest()
        bridge: Bytes = flags(forest.size)
        for i in range(forest.size):
            bridge[i] = self.is_bridge(forest.vertex[i])
        return Side(self.reverse, forest, bridge)

    @cython.cfunc
    def top_of(self, tail: i32, head: i32) -> i32:
        """Return the top of a fault's subtree, or NONE if this side can skip it."""
        if head == NONE:  # the forward side shows all that a root cuts off
            return NONE if self.reverse and self.tree.idom[tail] == NONE else tail
        if self.reverse:
            tail, head = head, tail
        return head if self.tree.idom[head] == tail and self.is_bridge(head) else NONE

    @cython.cfunc
    def has_child(self, v: i32) -> bool:
        """Return whether v dominates any other vertex."""
        succ = self.tree.succ
        for e in range(succ.start[v], succ.stop[v]):
            if self.tree.idom[succ.head[e]] == v:
                self.allowance.spend(e - succ.start[v])
                return True
        self.allowance.spend(succ.degree(v))
        return False

    @cython.cfunc
    def list_below(self, top: i32, edges: bool) -> bool:
        """Set `below` to what a fault cuts off. Return False if it was set already."""
        updates = self.tree.stats.updates
        if self._listed_at == updates and self._top == top and self._edges == edges:
            return False
        self.forget()
        if len(self.is_below.stamp) < self.tree.succ.n:
            self.is_below.reserve(self.tree.succ.n)
        self.is_below.clear()
        if top != NONE:
            self._search(top, edges)
        self._listed_at, self._top, self._edges = updates, top, edges
        return True

    @cython.cfunc
    def _search(self, top: i32, edges: bool) -> None:
        """List a subtree without lists of children.

        An edge out of a subtree leads no deeper than the subtree's top, so a search
        that enters only deeper vertices stays inside.
        """
        succ, below = self.tree.succ, self.below
        if edges:
            self.is_below.add(top)
            below.push(top)
        depth, v = self.tree.depth[top], top
        done = below.size
        while True:
            self.allowance.spend(1 + succ.degree(v))
            for e in range(succ.start[v], succ.stop[v]):
                w = succ.head[e]
                if self.tree.depth[w] > depth and not self.is_below.has(w):
                    self.is_below.add(w)
                    below.push(w)
            if done == below.size:
                return
            v = below.data[done]
            done += 1

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        """Return whether a fault separates u from v on this side."""
        top = self.top_of(tail, head)
        if top == NONE:
            return False
        self.allowance.spend(1)
        first: bool = self.tree.dominates(top, u)
        if first != self.tree.dominates(top, v):
            return True
        return first and self._apart(top, head != NONE, u, v)

    @cython.cfunc
    def _apart(self, top: i32, edges: bool, u: i32, v: i32) -> bool:
        return self.piece(top, edges, u) != self.piece(top, edges, v)

    @cython.cfunc
    def _lowest_fault(self, v: i32, edges: bool) -> i32:
        """Return the lowest fault, other than a root, that cuts v off; or NONE."""
        if edges:
            return self.bridge_above(v)
        return self.tree.idom[v] if self.tree.depth[v] > 1 else NONE

    @cython.cfunc
    def list_separators(
        self, u: i32, v: i32, edges: bool, limit: i32, out: Vec
    ) -> None:
        """Set `out` to up to `limit` faults that separate u from v, but no root."""
        tree = self.tree
        out.size = 0
        a, b = self._lowest_fault(u, edges), self._lowest_fault(v, edges)
        while out.size < limit and (
            a != b or (a != NONE and self._apart(a, edges, u, v))
        ):
            self.allowance.spend(1)
            if a == NONE or (b != NONE and tree.depth[b] > tree.depth[a]):
                a, b = b, a
            if edges or (a != u and a != v):
                out.push(a)
            if out.size < limit:
                above = self._lowest_fault(tree.idom[a] if edges else a, edges)
                a, b = above, above if a == b else b


@cython.cclass
class DynamicSides:
    """The `DynamicSide` of each direction."""

    forward: DynamicSide
    reverse: DynamicSide

    def __init__(self, forward: DynamicSide, reverse: DynamicSide) -> None:
        self.forward, self.reverse = forward, reverse
