"""Private dominator trees in which parts fail and come back, without the GIL."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, longs, unset_ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import ABSENT, Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.deletion import MendedTree

_BUSY: Final[i32] = 64  # a vertex with more out-edges is busy, and shortens paths


@cython.final
@cython.cclass
class TrialTree:
    """The dominators of one direction, for a thread that tries many failures in turn.

    `forest` holds the dominator trees when nothing has failed, as from
    `solve_dominators(succ, pred, root).forest()`. It may hold several, such as one for
    each strong component, if no edge leads from one to another: see `Network.within`.
    The arguments are only read, so threads can share them, and `forest.covers` goes on
    telling what dominated what at first. For the reverse direction, swap `succ` and
    `pred`, and the ends of each edge.

        trial = TrialTree(succ, pred, forest)  # O(n + m) time and memory
        with cython.nogil:
            trial.fail_edge(x, y)
            trial.fail_edge(y, x)  # failures add up, so this is a street
            for k in range(trial.changed.size):
                v = trial.changed.data[k]
                ...  # v is cut off, or has gained dominators
            trial.list_near(found)
            ...  # `trial.is_bridge(v)` for each v in `found`
            trial.undo()

    `tree.idom` and `tree.depth` are current after each failure: ABSENT and NONE for a
    vertex that has failed or is cut off. Any other vertex in `changed` has gained
    `tree.depth[v] - first_depth[v]` dominators, and lost none. A failure costs a local
    repair, or about two static solves if that is less. `undo` costs what has changed.
    """

    tree: MendedTree
    first_idom: Ints
    first_depth: Ints
    changed: Vec  # each vertex whose dominators differ from the first, once
    _low: Ints  # this and the next as in `Certificate`, or empty
    _high: Ints
    _is_wide: bool  # whether at most one vertex is busy, so paths are long, as on roads
    _ends: Vec
    _network: Network
    _touched: Vec
    _is_changed: Marks
    _failed_edges: Vec  # their ends
    _is_listed: Marks

    def __init__(self, succ: Adjacency, pred: Adjacency, forest: Forest) -> None:
        network: Network = Network(succ, pred, longs(0, 1))
        network.unshare()
        self._network, self._ends = network, Vec()
        self._low = self._high = unset_ints(0)
        self._is_wide = False
        self.tree = MendedTree(network.succ, network.pred, NONE, Budget(Stats(), 0))
        self.tree.prepare()
        self.tree.adopt(forest)
        self.tree.touched = self._touched = Vec()
        self.first_idom = np.array(self.tree.idom).data
        self.first_depth = np.array(self.tree.depth).data
        self.changed, self._failed_edges = Vec(), Vec()
        self._is_changed, self._is_listed = Marks(succ.n), Marks(succ.n)
        self.tree.most_work = succ.m
        self.tree.most_work += succ.n

    def limit_work(self, work: i64) -> None:
        """Set the edges that a repair may scan before a static solve takes over."""
        self.tree.most_work = work

    def use_certificate(self, trees: Certificate) -> None:
        """Speed up the failure of a vertex, when nothing else has failed."""
        self._low, self._high = trees.low, trees.high
        degrees = np.subtract(self.tree.succ.stop, self.tree.succ.start)
        self._is_wide = bool(np.count_nonzero(degrees > _BUSY) <= 1)

    @cython.ccall
    @cython.nogil
    def fail_edge(self, x: i32, y: i32) -> None:
        """Take out one copy of an edge, which must be there."""
        self._network.remove_edge(x, y)
        self._failed_edges.push_pair(x, y)
        self.tree.delete(x, y)
        self._list_changed()

    @cython.ccall
    @cython.nogil
    def fail_vertex(self, v: i32) -> None:
        """Take out a vertex. If it is a root, its whole tree goes."""
        if self.tree.idom[v] == ABSENT:
            return
        is_alone: bool = not self.tree.avoided.size and not self._failed_edges.size
        has_trees: bool = is_alone and len(self._low) > 0
        if has_trees and self._is_wide:
            self._fail_edges_from(v)
        parent = self.tree.idom[v]
        self.tree.avoided.push(v)
        self.tree.cut_off(v)
        if has_trees:
            self._keep_orphans(self.tree.heads)
        self.tree.mend(parent)
        self._list_changed()

    @cython.cfunc
    @cython.nogil
    def _fail_edges_from(self, v: i32) -> None:
        """Fail v's out-edges in turn, so that probes start at v and not at its parent.

        On a road map that parent is mostly the root, which is far away. The edges
        outside the divergent trees go first, since those need no repair.
        """
        self._ends.size = 0
        for e in range(self.tree.succ.start[v], self.tree.succ.stop[v]):
            self._ends.push(self.tree.succ.head[e])
        kept: i32 = 0
        for k in range(self._ends.size):
            w = self._ends.data[k]
            low = self._tree_parent(w, high=False)
            if low == v or self._tree_parent(w, high=True) == v:
                self._ends.data[kept] = w
                kept += 1
            else:
                self._network.remove_edge(v, w)
                self._failed_edges.push_pair(v, w)
        for k in range(kept):
            self.fail_edge(v, self._ends.data[k])

    @cython.cfunc
    @cython.nogil
    def _tree_parent(self, v: i32, high: bool) -> i32:
        """Return v's parent in one divergent tree. A direct edge serves for both."""
        above = self.first_idom[v]
        if self._low[v] == above or self._high[v] == above:
            return above
        return self._high[v] if high else self._low[v]

    @cython.cfunc
    @cython.nogil
    def _keep_orphans(self, heads: Vec) -> None:
        """Keep the heads that have lost a parent in the divergent trees.

        If t gains the dominator w, one of its two tree paths avoids w and is broken.
        The vertex after the last break gains w too, and the repair spreads from there.
        """
        kept: i32 = 0
        for k in range(heads.size):
            v = heads.data[kept] = heads.data[k]
            low = self._tree_parent(v, high=False)
            high = self._tree_parent(v, high=True)
            if low != NONE:
                kept += min(self.tree.idom[low], self.tree.idom[high]) == ABSENT
        heads.size = kept

    @cython.cfunc
    @cython.nogil
    def _list_changed(self) -> None:
        for k in range(0, self._touched.size, 2):
            v = self._touched.data[k]
            differs: bool = self.tree.depth[v] != self.first_depth[v]
            if differs and not self._is_changed.has(v):
                self._is_changed.add(v)
                self.changed.push(v)
        self._touched.size = 0

    @cython.ccall
    @cython.nogil
    def is_bridge(self, v: i32) -> bool:
        """Return whether every path to v now uses one edge, that from its parent."""
        return self.tree.is_bridge(v)

    @cython.ccall
    @cython.nogil
    def list_near(self, found: Vec) -> None:
        """Set `found` to the reachable vertices that may have a new bridge, each once.

        They are the heads of the failed edges, the changed vertices, and what those
        point to. A bridge can be new although no vertex has changed.
        """
        found.size = 0
        self._is_listed.clear()
        for k in range(1, self._failed_edges.size, 2):
            self._list(self._failed_edges.data[k], found)
        for k in range(self.changed.size):
            v = self.changed.data[k]
            self._list(v, found)
            for e in range(self.tree.succ.start[v], self.tree.succ.stop[v]):
                self._list(self.tree.succ.head[e], found)

    @cython.cfunc
    @cython.nogil
    def _list(self, v: i32, found: Vec) -> None:
        if self.tree.idom[v] >= 0 and not self._is_listed.has(v):
            self._is_listed.add(v)
            found.push(v)

    @cython.ccall
    @cython.nogil
    def undo(self) -> None:
        """Mend all that has failed."""
        while self._failed_edges.size:
            y = self._failed_edges.pop()
            self._network.add_edge(self._failed_edges.pop(), y)
        while self.changed.size:
            v = self.changed.pop()
            self.tree.idom[v] = self.first_idom[v]
            self.tree.depth[v] = self.first_depth[v]
        self.tree.avoided.size = 0
        self._is_changed.clear()
