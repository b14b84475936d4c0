"""The dominator trees of every component under deletions, in both directions.

Sections 5.1 and 5.2 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis,
"Decremental Data Structures for Connectivity and Dominators in Directed Graphs". Each
component has a random root, which makes the expected time O(mn log n) in all.

The paper builds two more joint decompositions for each component. Here that of the
whole graph is enough. The pieces of G - w form an acyclic graph. So w dominates a
piece other than the root's exactly when it dominates the tails of all edges into it.
The decomposition counts those edges, and a table here counts the ones whose tails w
dominates.
"""

from random import Random

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, check_signals, i32, i64, poll_signals
from strongbridge._kernels.base.forest import top_down
from strongbridge._kernels.decremental.decomposition import EDGES_IN, EDGES_OUT
from strongbridge._kernels.decremental.dominators import deepen
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge._kernels.decremental.piece_table import PieceTable


@cython.final
@cython.cclass
class ComponentTrees:
    """Each component's dominator tree in one direction, by decomposition numbers."""

    joint: JointDecomposition
    reverse: bool
    idom: Ints  # NONE for a root
    depth: Ints
    _pieces: PieceTable
    _succ: Adjacency
    _pred: Adjacency
    _root: Ints
    # Entry (w, v), where w is not a root and v is in its component: the number of
    # edges into v whose tails w dominates, plus 1 if w strictly dominates v.
    _by_vertex: Ints
    # Entry (w, piece): the sum of those over a piece of G - w. It reaches the piece's
    # in-degree when w comes to dominate the piece, and from then on exceeds it.
    _by_piece: Ints
    _waiting: Vec
    _gains: Vec
    _last_bridge: Ints
    _knows_bridges: bool

    def __init__(self, joint: JointDecomposition, root: Ints, reverse: bool) -> None:
        self.joint, self._pieces, self._root = joint, joint.pieces, root
        self.reverse, self._knows_bridges = reverse, False
        self._succ = joint.graph.pred if reverse else joint.graph.succ
        self._pred = joint.graph.succ if reverse else joint.graph.pred
        self.idom, self.depth = unset_ints(joint.n), unset_ints(joint.n)
        self._by_vertex = unset_ints(joint.pieces.n * joint.n)
        self._by_piece = unset_ints(joint.pieces.n * joint.n)
        self._last_bridge = unset_ints(joint.n)
        self._waiting, self._gains = Vec(), Vec()

    @cython.cfunc
    def solve_tree(self, members: Vec) -> None:
        """Start the tree of a component that has just been given a root."""
        self._knows_bridges = False
        for i in range(members.size):
            w = members.data[i]
            if w == self._root[w]:
                self.idom[w], self.depth[w] = NONE, 0
                continue
            check_signals()
            self.idom[w], self.depth[w] = self._root[w], 1
            row = self._pieces.n * w
            for j in range(members.size):
                v = members.data[j]
                self._by_vertex[row + v] = 0
                if v != w:
                    self._by_piece[row + self._pieces.label(w, v)] = 0
            self._count_edges_from(w, w)
            self._spread(w)
        self.settle()

    @cython.cfunc
    def settle(self) -> None:
        """Move the vertices that have gained dominators."""
        if self._gains.size:
            self._knows_bridges = False
            deepen(self._gains, self.idom, self.depth)

    @cython.cfunc
    def find_gains(self, opposite: Ints) -> None:
        """List the dominators that vertices have gained by the last deletion.

        `opposite` is the other direction's `idom` from before the deletion.
        """
        joint, removed = self.joint, self.joint.removed
        root = self._root[removed.data[0]]
        for i in range(joint.broken.size):
            w = joint.broken.data[i]
            if w != joint.n and w != root and self._root[w] == root:
                self._share_counts(w)
        for i in range(0, removed.size, 2):
            poll_signals(i + 1)
            w, head = removed.data[i + self.reverse], removed.data[i + 1 - self.reverse]
            while w != root:
                self._count(w, head, -1)
                w = self.idom[w]
        for i in range(0, removed.size, 2):
            poll_signals(i + 1)
            head = removed.data[i + 1 - self.reverse]
            if not joint.together(joint.n, head, root) or head == root:
                continue
            if self.is_below_bridge(head):
                self._knows_bridges = False
            # A new dominator w separates the head from the root. Either it has just
            # begun to, and its row broke, or it dominates the head the other way.
            for j in range(joint.broken.size):
                self._try_dominator(joint.broken.data[j], head)
            w = opposite[head]
            while w != root:
                self._try_dominator(w, head)
                w = opposite[w]

    @cython.cfunc
    def _share_counts(self, w: i32) -> None:
        """Divide the count of a broken piece among its parts."""
        pieces, row = self._pieces, self._pieces.n * w
        for piece in range(self.joint.first_new[w], pieces.count[w]):
            total: i32 = 0
            v = pieces.first(w, piece)
            while v != NONE:
                total += self._by_vertex[row + v]
                v = pieces.after(w, v)
            self._by_piece[row + piece] = total
            self._by_piece[row + self.joint.old_piece[w]] -= total

    @cython.cfunc
    def _count(self, w: i32, v: i32, amount: i32) -> None:
        row = self._pieces.n * w
        self._by_vertex[row + v] += amount
        if v != w:
            self._by_piece[row + self._pieces.label(w, v)] += amount

    @cython.cfunc
    def _try_dominator(self, w: i32, v: i32) -> None:
        joint = self.joint
        joint.stats.edges_scanned += 1
        if w != joint.n and w != self._root[v] and joint.together(joint.n, w, v):
            self._check(w, v)
            self._spread(w)

    @cython.cfunc
    def _check(self, w: i32, v: i32) -> None:
        """Queue v's piece if w has just come to dominate it."""
        if v == w or self.joint.together(w, v, self._root[w]):
            return
        piece = self._pieces.label(w, v)
        ways_in = self.joint.degree(w, piece, EDGES_OUT if self.reverse else EDGES_IN)
        if self._by_piece[self._pieces.n * w + piece] == ways_in:
            v = self._pieces.first(w, piece)
            while v != NONE:
                self._count(w, v, 1)
                self._waiting.push(v)
                v = self._pieces.after(w, v)

    @cython.cfunc
    def _spread(self, w: i32) -> None:
        while self._waiting.size:
            v = self._waiting.pop()
            self._gains.push_pair(v, w)
            self._count_edges_from(w, v)

    @cython.cfunc
    def _count_edges_from(self, w: i32, v: i32) -> None:
        succ = self._succ
        self.joint.stats.edges_scanned += succ.degree(v)
        for e in range(succ.start[v], succ.stop[v]):
            self._count(w, succ.head[e], 1)
            self._check(w, succ.head[e])

    @cython.cfunc
    def is_below_bridge(self, v: i32) -> bool:
        """Return whether one edge alone enters v from outside its subtree."""
        if self.idom[v] == NONE:
            return False
        at: i64 = self._pieces.n * v + v
        return self._pred.degree(v) - self._by_vertex[at] == 1

    @cython.cfunc
    def index_bridges(self) -> None:
        """Make `last_bridge` current: O(n) time if the tree or its bridges changed."""
        if self._knows_bridges:
            return
        order: Ints = top_down(self.idom)
        for i in range(len(order)):
            v = order[i]
            if self.idom[v] == NONE:
                self._last_bridge[v] = NONE
            elif self.is_below_bridge(v):
                self._last_bridge[v] = v
            else:
                self._last_bridge[v] = self._last_bridge[self.idom[v]]
        self._knows_bridges = True

    @cython.cfunc
    @cython.inline
    def last_bridge(self, v: i32) -> i32:
        """Return the head of the last bridge on the way to v, or NONE."""
        return self._last_bridge[v]


@cython.final
@cython.cclass
class InOutTrees:
    """Each component's dominator trees in both directions."""

    joint: JointDecomposition
    forward: ComponentTrees
    reverse: ComponentTrees
    _root: Ints  # by vertex
    _random: Random
    _parted: Vec
    _members: Vec

    def __init__(self, joint: JointDecomposition) -> None:
        self.joint, self._random = joint, Random(0)
        self._root, self._parted, self._members = ints(joint.n, NONE), Vec(), Vec()
        self.forward = ComponentTrees(joint, self._root, reverse=False)
        self.reverse = ComponentTrees(joint, self._root, reverse=True)
        for component in range(joint.pieces.count[joint.n]):
            self._choose_root(component)

    @cython.cfunc
    def _choose_root(self, component: i32) -> None:
        members = self._members
        members.size = 0
        self.joint.pieces.list_members(self.joint.n, component, members)
        chosen: i32 = self._random.randrange(members.size)
        for i in range(members.size):
            self._root[members.data[i]] = members.data[chosen]
        self.forward.solve_tree(members)
        self.reverse.solve_tree(members)

    @cython.cfunc
    def follow(self) -> None:
        """Bring the trees up to date. Call it after each deletion."""
        joint = self.joint
        if not joint.removed.size:
            return
        self.forward.find_gains(self.reverse.idom)
        self.reverse.find_gains(self.forward.idom)
        self.forward.settle()
        self.reverse.settle()
        if joint.has_split():
            self._parted.size = 0
            joint.list_parted(joint.n, self._root[joint.removed.data[0]], self._parted)
            for i in range(self._parted.size):
                self._choose_root(self._parted.data[i])
