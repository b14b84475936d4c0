"""Dominators of any flow graph under deletions, in O(mn log n) time in all.

Section 4.2 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis, "Decremental
Data Structures for Connectivity and Dominators in Directed Graphs". Each vertex gets
an edge to the root. Then w dominates exactly the vertices that are not strongly
connected to the root in G - w. The joint decomposition tests that in O(1) time, and
reports the vertices that each deletion separates from the root.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge._kernels.dominance.reducible import ReducibleTree
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.cfunc
def deepen(gains: Vec, idom: Ints, depth: Ints) -> None:
    """Update a tree from pairs of a vertex and a new dominator, and empty `gains`."""
    for i in range(0, gains.size, 2):
        depth[gains.data[i]] += 1
    for i in range(0, gains.size, 2):
        v, w = gains.data[i], gains.data[i + 1]
        if depth[w] > depth[idom[v]]:
            idom[v] = w
    gains.size = 0


@cython.cclass
class ShrinkingTree(DominatorTree):
    """The dominator tree of any flow graph, under deletions.

    Its memory is quadratic in what the root reaches.
    """

    joint: JointDecomposition
    _parted: Vec
    _gains: Vec

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        DominatorTree.__init__(self, succ, pred, root, stats)
        tails, heads = map(np.asarray, edge_ends(succ))
        is_reached = np.asarray(self.idom) != ABSENT
        kept = is_reached[tails] & (heads != root)
        reached = np.flatnonzero(is_reached).astype(np.int32)
        tails = np.concatenate([tails[kept], reached])
        heads = np.concatenate([heads[kept], np.full_like(reached, root)])
        closed = group_by(succ.n, tails.data, heads.data)
        self.joint = JointDecomposition(closed, longs(0, 1), stats)
        self._parted, self._gains = Vec(), Vec()

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        if y == self.root or self.idom[x] == ABSENT:
            return True
        joint = self.joint
        joint.remove_edge(x, y)
        for i in range(joint.broken.size):
            poll_signals(i + 1)
            if joint.broken.data[i] != joint.index[self.root]:
                self._follow(joint.broken.data[i])
        if self._gains.size or self.idom[y] == ABSENT:
            deepen(self._gains, self.idom, self.depth)
            self.changed()
        return True

    @cython.ccall
    def dominates(self, u: i32, v: i32) -> bool:
        """Take O(1) time, however recently the tree has changed."""
        if self.idom[u] == ABSENT or self.idom[v] == ABSENT:
            return False
        if u in (v, self.root):
            return True
        index: Ints = self.joint.index
        return not self.joint.together(index[u], index[v], index[self.root])

    @cython.cfunc
    def _follow(self, row: i32) -> None:
        """Record what the last deletion has separated from the root in this row.

        In the row of G - w, w now dominates those vertices. In the row of G, they have
        become unreachable.
        """
        joint, pieces = self.joint, self.joint.pieces
        root = joint.index[self.root]
        self._parted.size = 0
        joint.list_parted(row, root, self._parted)
        for i in range(self._parted.size):
            v = pieces.first(row, self._parted.data[i])
            while v != NONE:
                u = joint.vertex[v]
                if row == joint.n:
                    self.idom[u], self.depth[u] = ABSENT, NONE
                elif joint.together(joint.n, v, root):
                    self._gains.push_pair(u, joint.vertex[row])
                v = pieces.after(row, v)


def decremental_tree(
    succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
) -> DominatorTree:
    """Return the tree with linear memory if the graph is reducible, else the other.

    A deletion cannot make a reducible graph irreducible.
    """
    tree: ReducibleTree = ReducibleTree(succ, pred, root, stats)
    stats.extra["method"] = "reducible" if tree.is_reducible else "joint"
    return tree if tree.is_reducible else ShrinkingTree(succ, pred, root, stats)
