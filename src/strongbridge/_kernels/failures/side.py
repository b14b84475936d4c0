"""One direction of every component: its dominator tree, bridges and nested loops.

A *fault* is a pair (tail, head): an edge, or the vertex `tail` if head is NONE.
A fault other than a root cuts off one interval of the dominator tree, and the
components left in that interval are the maximal subtrees of the loop forest that
lie in it. See Georgiadis, Italiano and Parotsidis, "Strong Connectivity in
Directed Graphs under Failures, with Applications".
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32
from strongbridge._kernels.base.forest import (
    Forest,
    forest_of,
    nearest_marked,
    top_down,
)
from strongbridge._kernels.dominance.static import DominatorSolver, is_dense
from strongbridge._kernels.failures.loops import LoopSearch
from strongbridge._kernels.failures.partition import Partition


@cython.final
@cython.cclass
class Side:
    """The dominator trees, bridges and loops of one direction of every component.

    Arrays are indexed by position in `tree`.

    Faults are given in the graph's own direction, on the reverse side too.
    """

    reverse: bool
    tree: Forest
    bridge: Bytes  # whether the edge from the parent is a bridge
    has_loops: bool
    loop: Ints  # the loop parent, or NONE
    loop_order: Ints  # every position after its loop parent
    _loop_forest: Forest | None
    _bridge_above: Ints
    _has_bridge_above: bool

    def __init__(self, reverse: bool, tree: Forest, bridge: Bytes) -> None:
        self.reverse, self.tree, self.bridge = reverse, tree, bridge
        self._loop_forest = None
        self.has_loops = self._has_bridge_above = False

    @cython.ccall
    def set_loops(self, loop: Ints) -> None:
        """Take loop parents that were found by other means."""
        self.loop, self.loop_order, self.has_loops = loop, top_down(loop), True

    @cython.ccall
    def find_loops(self, succ: Adjacency) -> None:
        """Find the loop parents, given the edges in this side's direction."""
        search: LoopSearch = LoopSearch(succ, self.tree, None)
        self.loop, self.loop_order, self.has_loops = search.loop, search.order, True

    @cython.ccall
    def bridge_above(self) -> Ints:
        """Return for each position the head of the nearest bridge on the way to it."""
        if not self._has_bridge_above:
            self._bridge_above = nearest_marked(self.tree.parent, self.bridge)
            self._has_bridge_above = True
        return self._bridge_above

    @cython.cfunc
    @cython.nogil
    def top_of(self, tail: i32, head: i32) -> i32:
        """Return the top of the subtree in which a fault cuts something off, or NONE.

        For a failed vertex that is the vertex itself, and for a bridge its lower end. A
        root gives NONE, since the trees cannot tell what its failure does.
        """
        if head == NONE:
            i = self.tree.position[tail]
            inner: bool = self.tree.parent[i] != NONE and self.tree.end[i] > i + 1
            return i if inner else NONE
        i = self.tree.position[tail if self.reverse else head]
        source = head if self.reverse else tail
        found: bool = (
            self.bridge[i] != 0 and self.tree.vertex[self.tree.parent[i]] == source
        )
        return i if found else NONE

    @cython.cfunc
    def common_loop(self, i: i32, j: i32) -> i32:
        """Return the nearest common ancestor in the loop forest, or NONE."""
        if self._loop_forest is None:
            self._loop_forest = forest_of(self.loop)
        loops = self._loop_forest
        at = loops.common_ancestor(loops.position[i], loops.position[j])
        return NONE if at == NONE else loops.vertex[at]

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        """Return in O(1) time whether a fault separates u from v on this side."""
        top = self.top_of(tail, head)
        if top == NONE:
            return False
        low, high = top + 1 if head == NONE else top, self.tree.end[top]
        i, j = self.tree.position[u], self.tree.position[v]
        if not (low <= i < high or low <= j < high):
            return False
        return not (
            low <= i < high and low <= j < high and low <= self.common_loop(i, j) < high
        )

    @cython.cfunc
    def list_pieces(self, tail: i32, head: i32, skip: "Side | None", out: Vec) -> None:
        """Push each vertex that a fault cuts off, and then the leader of its piece.

        Leaves out what the fault cuts off on the side `skip`. O(1) time a vertex.
        """
        top = self.top_of(tail, head)
        if top == NONE:
            return
        other = NONE if skip is None else skip.top_of(tail, head)
        low, high = top + 1 if head == NONE else top, self.tree.end[top]
        leader: Ints = ints(high - low, NONE)
        for i in range(low, high):
            j = i
            while leader[j - low] == NONE and low <= self.loop[j] < high:
                j = self.loop[j]
            if leader[j - low] == NONE:
                leader[j - low] = self.tree.vertex[j]
            found, j = leader[j - low], i
            while leader[j - low] == NONE:
                leader[j - low] = found
                j = self.loop[j]
            v = self.tree.vertex[i]
            if (
                skip is None
                or other == NONE
                or not skip.tree.covers(other, skip.tree.position[v])
            ):
                out.push_pair(v, found)

    @cython.cfunc
    def list_separating_edges(
        self, u: i32, v: i32, limit: i32, found: set[tuple[int, int]]
    ) -> None:
        """Add the bridges that separate u from v, until `found` has `limit`."""
        above: Ints = self.bridge_above()
        ends = self.tree.position[u], self.tree.position[v]
        joint = self.common_loop(ends[0], ends[1])
        for end in range(2):
            i = above[ends[1] if end else ends[0]]
            while i != NONE and not self.tree.covers(i, joint) and len(found) < limit:
                source = self.tree.parent[i]
                edge = self.tree.vertex[source], self.tree.vertex[i]
                found.add((edge[1], edge[0]) if self.reverse else edge)
                i = above[source]

    @cython.cfunc
    def list_separating_vertices(
        self, u: i32, v: i32, limit: i32, found: set[int]
    ) -> None:
        """Do the same for the vertices, other than the root, that separate them."""
        first, second = self.tree.position[u], self.tree.position[v]
        joint = self.common_loop(first, second)
        for end in range(2):
            i = self.tree.parent[second if end else first]
            while i != NONE and self.tree.parent[i] != NONE and len(found) < limit:
                if i < joint < self.tree.end[i]:
                    break
                if i != first and i != second:
                    found.add(self.tree.vertex[i])
                i = self.tree.parent[i]


@cython.final
@cython.cclass
class Sides:
    """The `Side` of each direction."""

    forward: Side
    reverse: Side

    def __init__(self, forward: Side, reverse: Side) -> None:
        self.forward, self.reverse = forward, reverse

    @cython.cfunc
    def has_loops(self) -> bool:
        """Return whether both sides have their loops."""
        return self.forward.has_loops and self.reverse.has_loops


@cython.ccall
def static_side(
    succ: Adjacency, pred: Adjacency, components: Partition, reverse: bool
) -> Side:
    """Return a side without its loops.

    The components need roots, and the order of `strong_components`: taking the sinks
    first keeps each search inside its own component. Raises `ValueError` otherwise.
    """
    solver: DominatorSolver = DominatorSolver(succ.n)
    roots: Ints = components.roots
    if len(roots) != components.count:
        raise ValueError("the components have no roots")
    if reverse:
        succ, pred = pred, succ
    with cython.nogil:
        for k in range(len(roots)):
            c = len(roots) - 1 - k if reverse else k
            if solver.number[roots[c]] != NONE:
                raise ValueError("the components are not in topological order")
            if components.size[c] == 1:
                solver.add_root(roots[c])
            elif is_dense(succ):
                solver.solve_dense(succ, pred, roots[c])
            else:
                solver.solve(succ, pred, roots[c])
    tree: Forest = solver.forest()
    bridge: Bytes = flags(tree.size)
    with cython.nogil:
        for i in range(solver.count):
            if solver.bridge[i]:
                bridge[tree.position[solver.vertex[i]]] = True
    return Side(reverse, tree, bridge)
