"""The faults that may have become, or ceased to be, single points of failure.

A vertex other than a root is such a point if it has a child in either tree. An edge is
one if it comes from the parent of its head, and all other edges into that head come
from the head's own subtree. So an update can change the answer only next to a vertex
whose dominators it changes.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.deletion import MendedTree
from strongbridge._kernels.dynamic.walks import DynamicSide
from strongbridge._kernels.failures.side import Side

LEAF: Final[i32] = 0
INNER: Final[i32] = 1
ROOT: Final[i32] = 2


@cython.final
@cython.cclass
class SideJournal:
    """Finds the faults that updates may have changed, in one direction.

    It keeps what the tree showed at the last `list_changes`, and where that may differ.
    """

    _side: DynamicSide
    _tree: MendedTree
    _succ: Adjacency  # the whole graph, in this side's direction
    _bridge_from: Ints  # by vertex: its parent if the edge from there was a bridge
    _role: Ints  # by vertex: LEAF, INNER or ROOT
    _noted: Vec
    _is_noted: Marks
    _has_moved: Marks

    def __init__(self, side: DynamicSide, succ: Adjacency, now: Side) -> None:
        tree: MendedTree = cython.cast(MendedTree, side.tree)
        self._side, self._tree, self._succ = side, tree, succ
        self._bridge_from, self._role = ints(succ.n, NONE), ints(succ.n, LEAF)
        self._noted, self._is_noted = Vec(), Marks(succ.n)
        self._has_moved, tree.touched = Marks(succ.n), Vec()
        forest = now.tree
        for i in range(forest.size):
            v = forest.vertex[i]
            if forest.parent[i] == NONE:
                self._role[v] = ROOT
            elif forest.end[i] > i + 1:
                self._role[v] = INNER
            if now.bridge[i]:
                self._bridge_from[v] = tree.idom[v]

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for n vertices."""
        self._bridge_from = grown(self._bridge_from, n, NONE)
        self._role = grown(self._role, n, LEAF)
        self._is_noted.reserve(n)
        self._has_moved.reserve(n)

    @cython.cfunc
    @cython.nogil
    def note_update(self, head: i32, root: i32, other_root: i32) -> None:
        """Record an update of an edge into `head`, in the components of these roots.

        This empties the tree's `touched`.
        """
        self._note(root)
        self._note(other_root)
        self._note(head)
        self._note_touched(self._tree.touched)

    @cython.cfunc
    @cython.nogil
    def _note_touched(self, touched: Vec | None) -> None:
        if touched is None:
            return
        self._has_moved.clear()
        for k in range(0, touched.size, 2):
            v = touched.data[k]
            self._note(touched.data[k + 1])
            if not self._has_moved.has(v):
                self._has_moved.add(v)
                self._note(v)
                self._note(self._tree.idom[v])
                for e in range(self._succ.start[v], self._succ.stop[v]):
                    self._note(self._succ.head[e])
        touched.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _note(self, v: i32) -> None:
        if v >= 0 and not self._is_noted.has(v):
            self._is_noted.add(v)
            self._noted.push(v)

    @cython.cfunc
    def _role_of(self, v: i32) -> i32:
        if self._tree.idom[v] == NONE:
            return ROOT
        return INNER if self._side.has_child(v) else LEAF

    @cython.cfunc
    def list_changes(self, faults: Vec) -> None:
        """Push the faults that this side now shows differently.

        The trees cannot tell whether their root is an articulation point, so the root
        of every component that changed is pushed too.
        """
        while self._noted.size:
            v = self._noted.pop()
            parent = self._tree.idom[v]
            role = self._role_of(v)
            if role == ROOT or role != self._role[v]:
                faults.push_pair(v, NONE)
            self._role[v] = role
            if not self._side.is_bridge(v):
                parent = NONE
            if parent != self._bridge_from[v]:
                self._push_edge(faults, self._bridge_from[v], v)
                self._push_edge(faults, parent, v)
            self._bridge_from[v] = parent
        self._is_noted.clear()

    @cython.cfunc
    def _push_edge(self, faults: Vec, tail: i32, head: i32) -> None:
        if tail != NONE:
            reverse: bool = self._side.reverse
            faults.push_pair(head if reverse else tail, tail if reverse else head)
