"""The branches of one dominator tree that a first failure changes, in preorder."""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, longs, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.static import DominatorSolver
from strongbridge._kernels.dominance.trial import TrialTree
from strongbridge._kernels.pairs.direction import Direction
from strongbridge._kernels.pairs.intact import IntactTrees


@cython.final
@cython.cclass
class Branches:
    """The part of a dominator tree that a first failure changes, in preorder.

    It is for one thread. Call `fail`, perhaps `solve`, then `lay_out`, and last `undo`.

    The layout holds the `wanted` vertices that survive in both directions, and their
    ancestors. The subtree of place i is `vertex[i:end[i]]`.
    """

    before: Direction
    failed: i32  # a part, or NONE
    wanted: Vec  # those that gained a dominating part; after `solve`, all
    size: i32
    vertex: Ints  # this and the next three by place
    end: Ints
    load: Longs  # the bulk of the subtree
    part: Ints  # the part that cuts the subtree off, or NONE
    _intact: IntactTrees
    _is_reverse: bool
    _trial: TrialTree
    _solver: DominatorSolver
    _root: i32  # the hub, unless the tree is the solver's
    _near: Vec
    _new_bridges: Marks  # their heads
    _seen: Marks
    _child: Ints  # this and the next two by vertex
    _sibling: Ints
    _place: Ints
    _lowest: Ints  # by place: the range of the subtree's positions in `before.tree`
    _highest: Ints

    def __init__(self, intact: IntactTrees, is_reverse: bool) -> None:
        self.before = intact.reverse if is_reverse else intact.forward
        self._intact, self._is_reverse = intact, is_reverse
        self._trial = TrialTree(self.before.succ, self.before.pred, self.before.tree)
        self._trial.use_certificate(self.before.trees)
        n = self.before.succ.n
        self._solver = DominatorSolver(n)
        self.failed, self._root = NONE, self.before.hub
        self.wanted, self._near, self.size = Vec(), Vec(), 0
        self._new_bridges, self._seen, self.load = Marks(n), Marks(n), longs(n, 0)
        self.vertex, self.end, self.part = unset_ints(n), unset_ints(n), unset_ints(n)
        self._child, self._sibling = unset_ints(n), unset_ints(n)
        self._place = unset_ints(n)
        self._lowest, self._highest = unset_ints(n), unset_ints(n)

    @cython.cfunc
    @cython.nogil
    def fail(self, part: i32) -> None:
        """Repair the tree without a part, unless that is done, and set `wanted`."""
        if self.failed == part:
            return
        self.failed = part
        if self._intact.of_vertices:
            self._trial.fail_vertex(part)
        else:
            x, y = self._intact.tails[part], self._intact.heads[part]
            if self._is_reverse:
                x, y = y, x
            self._trial.fail_edge(x, y)
            if self._intact.twin[part] != NONE:
                self._trial.fail_edge(y, x)
        self._seen.clear()
        for k in range(self._trial.changed.size):
            v = self._trial.changed.data[k]
            self._seen.add(v)
            if self.keeps(v):
                self.wanted.push(v)
        if not self._intact.of_vertices:
            self._follow_new_bridges()

    @cython.cfunc
    @cython.nogil
    def _follow_new_bridges(self) -> None:
        """All that lies under a new bridge gains it, even if no parent changes."""
        self._new_bridges.clear()
        self._trial.list_near(self._near)
        for k in range(self._near.size):
            v = self._near.data[k]
            if self.before.has_bridge[v] or not self._trial.is_bridge(v):
                continue
            self._new_bridges.add(v)
            i = self.before.tree.position[v]
            stop = self.before.tree.end[i]
            while i < stop:
                v = self.before.tree.vertex[i]
                if self._seen.has(v):  # and so is its subtree
                    i = self.before.tree.end[i]
                else:
                    self._seen.add(v)
                    self.wanted.push(v)
                    i += 1

    @cython.cfunc
    @cython.nogil
    def wanted_bulk(self) -> i64:
        """Return the bulk of the `wanted` vertices."""
        bulk: i64 = 0
        for k in range(self.wanted.size):
            bulk += self._intact.bulk[self.wanted.data[k]]
        return bulk

    @cython.cfunc
    @cython.nogil
    def solve(self, root: i32) -> None:
        """Replace the repaired tree by the whole tree of another root."""
        self._solver.clear()
        if self._intact.of_vertices:
            self._solver.add_root(self.failed)  # no search enters an earlier root
        first = self._solver.count
        self._solver.solve(self._trial.tree.succ, self._trial.tree.pred, root)
        self._root, self.wanted.size = root, 0
        for i in range(first, self._solver.count):
            self.wanted.push(self._solver.vertex[i])

    @cython.cfunc
    @cython.nogil
    def undo(self) -> None:
        """Mend the failure, and empty the layout."""
        self._trial.undo()
        self.failed, self._root = NONE, self.before.hub
        self.wanted.size = self.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def keeps(self, v: i32) -> bool:
        """Return whether the root still has a path to v."""
        if self._root == self.before.hub:
            return self._trial.tree.idom[v] != ABSENT
        return self._solver.number[v] >= self._solver.number[self._root]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _parent(self, v: i32) -> i32:
        if self._root == self.before.hub:
            return self._trial.tree.idom[v]
        return self._solver.vertex[self._solver.idom[self._solver.number[v]]]

    @cython.cfunc
    @cython.nogil
    def _part_above(self, v: i32) -> i32:
        """Return the part whose failure would now cut off just v's subtree, or NONE."""
        if self._intact.of_vertices:
            return NONE if v == self.before.hub else v
        has_bridge: bool = self._new_bridges.has(v) or self.before.has_bridge[v] != 0
        if self._root != self.before.hub:
            has_bridge = self._solver.bridge[self._solver.number[v]] != 0
        if not has_bridge:
            return NONE
        return self.before.part_into(v, self._parent(v), self.failed)

    @cython.cfunc
    @cython.nogil
    def lay_out(self, other: "Branches") -> None:
        """Fill the layout, given the branches of the other direction."""
        self._link_children(other)
        self.size = self._near.size = 0
        self._near.push(self._root)
        while self._near.size:
            v, i = self._near.pop(), self.size
            self.size += 1
            self.vertex[i], self.end[i], self._place[v] = v, self.size, i
            self.load[i], self.part[i] = self._intact.bulk[v], self._part_above(v)
            self._lowest[i] = self._highest[i] = self.before.tree.position[v]
            v = self._child[v]
            while v != NONE:
                self._near.push(v)
                v = self._sibling[v]
        for i in range(self.size - 1, 0, -1):
            above = self._place[self._parent(self.vertex[i])]
            self.end[above] = max(self.end[above], self.end[i])
            self.load[above] += self.load[i]
            self._lowest[above] = min(self._lowest[above], self._lowest[i])
            self._highest[above] = max(self._highest[above], self._highest[i])

    @cython.cfunc
    @cython.nogil
    def _link_children(self, other: "Branches") -> None:
        self._seen.clear()
        self._seen.add(self._root)
        self._child[self._root] = NONE
        for k in range(self.wanted.size):
            v = self.wanted.data[k]
            if self._seen.has(v) or not other.keeps(v):
                continue
            self._child[v] = NONE
            is_new: bool = True
            while is_new:
                above = self._parent(v)
                is_new = not self._seen.has(above)
                self._seen.add(v)
                self._sibling[v] = NONE if is_new else self._child[above]
                self._child[above], v = v, above

    @cython.cfunc
    @cython.nogil
    def has_gained(self, i: i32) -> bool:
        """Return whether the part at a place cuts off more than it did alone."""
        top = self.before.top[self.part[i]]
        return top == NONE or not (
            top <= self._lowest[i] and self._highest[i] < self.before.tree.end[top]
        )

    @cython.cfunc
    @cython.nogil
    def centre(self, root: i32, whole: i64) -> i32:
        """Return the deepest vertex with over half of a bulk under it, or the root."""
        for i in range(self.size - 1, 0, -1):
            if 2 * self.load[i] > whole:
                return self.vertex[i]
        return root
