"""Low-high orders and strongly divergent spanning trees, in O(m log n) time.

See Georgiadis and Tarjan, "Dominator Tree Certification and Divergent Spanning
Trees". A preorder of the dominator tree is *low-high* if each vertex but the root
is *direct*, which means it has an edge from its immediate dominator, or else has
one edge from an earlier vertex and one from a later vertex outside its subtree.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators


@cython.final
@cython.cclass
class LowHighSolver:
    """Finds a low-high order of a dominator tree, and holds the last result.

    Arrays are indexed by the depth-first numbers of `tree`, and hold numbers, unless a
    comment says otherwise. To save memory, the names on one line below are one array.
    Each name is valid only in the steps of `solve` that stand after it.

        _semi_tail 1-7, low from 7
        _witness 1-2, _preorder 3-4, _peeled 5-6, high from 7
        _link 1, _blue 2-6
        _least 1, _red 2-6
        _waiting 1 and 4, _n_children 5
        _next 1 and 4, _is_swapped 2, _free_place 3 and 6, _children 5
        _path 4, place from 6
        _size 3-7
    """

    tree: DominatorSolver
    # The result.
    place: Ints  # in the low-high order
    low: Ints  # this and the next as in `Certificate`
    high: Ints
    # The work space.
    _semi_tail: Ints  # the last vertex before i on a path from its semidominator
    _witness: Ints  # the vertex of least `semi` on the tree path below `semi[i]`
    _link: Ints  # this and the next serve the path compression of `_lowest`
    _least: Ints
    _waiting: Ints  # the first of the vertices that wait for i's turn
    _next: Ints  # the next vertex that waits for the same one
    _is_swapped: Ints  # whether the depth-first parent is the blue one, and not the red
    _blue: Ints  # the parents in two divergent spanning trees; NONE if i is direct
    _red: Ints
    _size: Ints  # of the subtree; steps 5 and 6 add, and take back, what i anchors
    _preorder: Ints  # by place: any preorder of the dominator tree
    _free_place: Ints  # where i's next child goes
    _path: Ints  # by depth: the dominators of the current vertex
    _n_children: Ints  # in the blue and the red tree together
    _children: Ints  # combined by exclusive or, which gives an only child
    _peeled: Ints  # the vertices, in the order in which they were taken out

    def __init__(self, tree: DominatorSolver) -> None:
        n = len(tree.number)
        self.tree = tree
        self._semi_tail = self.low = unset_ints(n)
        self._witness = self._preorder = self._peeled = self.high = unset_ints(n)
        self._link = self._blue = unset_ints(n)
        self._least = self._red = unset_ints(n)
        self._waiting = self._n_children = unset_ints(n)
        self._next = self._is_swapped = unset_ints(n)
        self._free_place = self._children = self._next
        self._path = self.place = unset_ints(n)
        self._size = unset_ints(n)

    @cython.cfunc
    @cython.nogil
    def solve(self, pred: Adjacency) -> None:
        """Find a low-high order of `tree`, which must hold exactly one tree."""
        self._trace_semidominators(pred)  # 1
        self._colour()  # 2
        self._find_preorder()  # 3
        self._lift_parents(blue=True)  # 4
        self._lift_parents(blue=False)
        peeled = self._peel()  # 5
        self._lay_out(peeled)  # 6
        self._choose_parents(pred)  # 7

    @cython.cfunc
    @cython.nogil
    def _trace_semidominators(self, pred: Adjacency) -> None:
        """Set `_semi_tail`, and `_witness` where `semi` and `idom` differ."""
        for i in range(self.tree.count):
            self._link[i], self._least[i] = self.tree.parent[i], i
            self._waiting[i] = NONE
        for i in range(self.tree.count - 1, 0, -1):
            poll_signals(i)
            j = self._waiting[i]
            while j != NONE:
                self._witness[j] = self._lowest(j, i)
                j = self._next[j]
            semi = self.tree.semi[i]
            if semi != self.tree.idom[i]:
                self._next[i], self._waiting[semi] = self._waiting[semi], i
            self._semi_tail[i] = self._last_step(pred, i)

    @cython.cfunc
    @cython.nogil
    def _last_step(self, pred: Adjacency, i: i32) -> i32:
        """Return the last vertex before i on a path from its semidominator."""
        v, semi = self.tree.vertex[i], self.tree.semi[i]
        if semi == self.tree.parent[i]:
            return semi
        source = self.tree.vertex[semi]
        for e in range(pred.start[v], pred.stop[v]):
            if pred.head[e] == source:
                return semi
        for e in range(pred.start[v], pred.stop[v]):
            u = self.tree.number[pred.head[e]]
            if u > i and self.tree.semi[self._lowest(u, i)] == semi:
                return u
        raise AssertionError("the dominator tree belongs to another graph")

    @cython.cfunc
    @cython.nogil
    def _lowest(self, u: i32, limit: i32) -> i32:
        """Of u's ancestors numbered above `limit`, return one of least `semi`."""
        below: i32 = NONE
        while self._link[u] > limit:  # reversed links serve as a stack
            above = self._link[u]
            self._link[u] = below
            below, u = u, above
        above, best = self._link[u], self._least[u]
        while below != NONE:
            u, below = below, self._link[below]
            if self.tree.semi[self._least[u]] < self.tree.semi[best]:
                best = self._least[u]
            self._link[u], self._least[u] = above, best
        return best

    @cython.cfunc
    @cython.nogil
    def _colour(self) -> None:
        """Colour each vertex's two parents: the depth-first one and `_semi_tail`."""
        swapped: i32
        for i in range(1, self.tree.count):
            swapped = 0
            if self.tree.semi[i] != self.tree.idom[i]:
                swapped = 1 - self._is_swapped[self._witness[i]]
            self._is_swapped[i] = swapped
            if self._is_direct(i):
                self._blue[i] = self._red[i] = NONE
            elif swapped:
                self._blue[i], self._red[i] = self.tree.parent[i], self._semi_tail[i]
            else:
                self._blue[i], self._red[i] = self._semi_tail[i], self.tree.parent[i]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _is_direct(self, i: i32) -> bool:
        return self._semi_tail[i] == self.tree.idom[i]

    @cython.cfunc
    @cython.nogil
    def _find_preorder(self) -> None:
        """Set `_size`, and `_preorder` to any preorder of the dominator tree."""
        for i in range(self.tree.count):
            self._size[i] = 1
        for i in range(self.tree.count - 1, 0, -1):
            self._size[self.tree.idom[i]] += self._size[i]
        self._preorder[0], self._free_place[0] = 0, 1
        for i in range(1, self.tree.count):
            at = self._free_place[self.tree.idom[i]]
            self._free_place[self.tree.idom[i]] += self._size[i]
            self._preorder[at], self._free_place[i] = i, at + 1

    @cython.cfunc
    @cython.nogil
    def _lift_parents(self, blue: bool) -> None:
        """Replace i's parent of one colour by the sibling of i that dominates it."""
        for i in range(self.tree.count):
            self._waiting[i] = NONE
        for i in range(1, self.tree.count):
            u = self._blue[i] if blue else self._red[i]
            if u != NONE and self.tree.idom[u] != self.tree.idom[i]:
                self._next[i], self._waiting[u] = self._waiting[u], i
        for k in range(self.tree.count):
            u = self._preorder[k]
            self._path[self.tree.depth[u]] = u
            j = self._waiting[u]
            while j != NONE:
                if blue:
                    self._blue[j] = self._path[self.tree.depth[j]]
                else:
                    self._red[j] = self._path[self.tree.depth[j]]
                j = self._next[j]

    @cython.cfunc
    @cython.nogil
    def _peel(self) -> i32:
        """Take all but the direct vertices out of the two trees, and return how many.

        A vertex can go once it has at most one child. Its parent of that child's colour
        adopts the child, and is called its *anchor*. Without a child, the blue parent
        is the anchor. Afterwards `_blue` holds each vertex's anchor, and `_red` its
        other parent.
        """
        count: i32 = 0
        for i in range(self.tree.count):
            self._n_children[i] = self._children[i] = 0
        for i in range(1, self.tree.count):
            if self._blue[i] != NONE:
                self._n_children[self._blue[i]] += 1
                self._n_children[self._red[i]] += 1
                self._children[self._blue[i]] ^= i
                self._children[self._red[i]] ^= i
        for i in range(1, self.tree.count):
            if self._blue[i] != NONE and self._n_children[i] <= 1:
                self._peeled[count] = i
                count += 1
        done: i32 = 0
        while done < count:
            poll_signals(done)
            i = self._peeled[done]
            done += 1
            child = self._children[i]
            if not child:
                count = self._disown(self._blue[i], i, count)
            else:
                if self._red[child] == i:
                    self._blue[i], self._red[i] = self._red[i], self._blue[i]
                    self._red[child] = self._blue[i]
                else:
                    self._blue[child] = self._blue[i]
                self._children[self._blue[i]] ^= i ^ child
            count = self._disown(self._red[i], i, count)
            self._size[self._blue[i]] += self._size[i]
        return count

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _disown(self, parent: i32, child: i32, count: i32) -> i32:
        """Take a child from its parent, and queue the parent if it can now go."""
        self._children[parent] ^= child
        self._n_children[parent] -= 1
        if self._n_children[parent] == 1 and self._blue[parent] != NONE:
            self._peeled[count] = parent
            return count + 1
        return count

    @cython.cfunc
    @cython.nogil
    def _lay_out(self, peeled: i32) -> None:
        """Put each vertex back beside its anchor, on the side of its other parent.

        An anchor's `_size` includes room for all the vertices that it anchors. Each of
        them takes its own room from one end of that. Until the last loop, a place is
        counted from that of the immediate dominator.
        """
        self.place[0], self._free_place[0] = 0, 1
        for i in range(1, self.tree.count):
            self._free_place[i] = 1
            if self._blue[i] == NONE:
                self.place[i] = self._free_place[self.tree.idom[i]]
                self._free_place[self.tree.idom[i]] += self._size[i]
        for k in range(peeled - 1, -1, -1):
            i = self._peeled[k]
            anchor = self._blue[i]
            self._size[anchor] -= self._size[i]
            if self.place[self._red[i]] < self.place[anchor]:
                self.place[i] = self.place[anchor]
                self.place[anchor] += self._size[i]
            else:
                self.place[i] = self.place[anchor] + self._size[anchor]
        for i in range(1, self.tree.count):
            self.place[i] += self.place[self.tree.idom[i]]

    @cython.cfunc
    @cython.nogil
    def _choose_parents(self, pred: Adjacency) -> None:
        """Set `low` and `high`: each vertex's two ways in, sorted by the order."""
        for i in range(1, self.tree.count):
            poll_signals(i)
            one, other = self._semi_tail[i], self.tree.parent[i]
            if one == other and not self.tree.bridge[i]:
                other = self._second_way_in(pred, i)
            if self.place[other] < self.place[i]:
                one, other = other, one
            self.low[i], self.high[i] = one, other

    @cython.cfunc
    @cython.nogil
    def _second_way_in(self, pred: Adjacency, i: i32) -> i32:
        """Return an in-neighbour outside i's subtree, and not `idom` if possible."""
        v, idom = self.tree.vertex[i], self.tree.idom[i]
        for e in range(pred.start[v], pred.stop[v]):
            u = self.tree.number[pred.head[e]]
            if u > idom and not 0 <= self.place[u] - self.place[i] < self._size[i]:
                return u
        return idom


@cython.cclass
class Certificate:
    """A low-high order, and two strongly divergent spanning trees.

    The trees share only bridges, if parallel edges count as different. v's parents
    are `low[v]`, which comes before v, and `high[v]`, which comes after v's subtree.
    One of them is the immediate dominator instead exactly if v is direct, and both
    are if v has no other way in. They are NONE for the root and where unreachable.
    Both arrays may be longer than the graph.
    """

    low: Ints
    high: Ints
    _order: Ints
    _place: Ints

    def __init__(self, tree: DominatorSolver, pred: Adjacency) -> None:
        """Certify the one tree that the solver has found."""
        solver: LowHighSolver = LowHighSolver(tree)
        self.low, self.high = ints(pred.n, NONE), ints(pred.n, NONE)
        self._order, self._place = unset_ints(tree.count), ints(pred.n, NONE)
        with cython.nogil:
            solver.solve(pred)
            self._order[0], self._place[tree.vertex[0]] = tree.vertex[0], 0
            for i in range(1, tree.count):
                v = tree.vertex[i]
                self._order[solver.place[i]], self._place[v] = v, solver.place[i]
                self.low[v] = tree.vertex[solver.low[i]]
                self.high[v] = tree.vertex[solver.high[i]]

    @cython.ccall
    def order(self) -> Ints:
        """Return the reachable vertices in low-high order, without copying."""
        return self._order

    @cython.ccall
    def precedes(self, u: i32, v: i32) -> bool:
        """Return whether u comes before its sibling v. O(1) time."""
        return self._place[u] < self._place[v]


@cython.ccall
def certify(succ: Adjacency, pred: Adjacency, root: i32) -> Certificate:
    """Return a low-high order and two divergent trees of a flow graph."""
    return Certificate(solve_dominators(succ, pred, root), pred)
