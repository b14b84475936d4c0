"""Maximal 2-edge- and 2-vertex-connected subgraphs under edge deletions.

Sections 4.5 and 5.6 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis,
"Decremental Data Structures for Connectivity and Dominators in Directed Graphs".
A copy of the graph, with a joint decomposition of its own, holds only the edges
inside the subgraphs. After each deletion, the edges that are no longer inside one
are deleted too. An edge is deleted only once, so all this takes O(mn log n) time.

The first pruning is left to the static algorithm, so the quadratic tables cover
only the vertices that are in some subgraph.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, longs
from strongbridge._kernels.base.ctype import Bytes, Ints, check_signals, i32
from strongbridge._kernels.base.groups import VertexGroups, gather
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge._kernels.failures.subgraphs import induced_edges, maximal_subgraphs


@cython.cclass
class Subgraphs:
    """The maximal 2-connected subgraphs of a graph, as a pruned copy of it.

    Only the public methods use the caller's vertex numbers.
    """

    joint: JointDecomposition
    _groups: VertexGroups | None  # None until asked for, after a subgraph has broken

    def __init__(
        self, succ: Adjacency, pred: Adjacency, vertices: bool, stats: Stats
    ) -> None:
        stats.tally("subgraph_searches")
        groups = self._groups = maximal_subgraphs(succ, pred, vertices)
        members = groups.members
        tails, heads = induced_edges(succ, pred, groups.offsets.data, members.data)
        pruned = group_by(succ.n, members[tails].data, members[heads].data)
        self.joint = JointDecomposition(pruned, longs(0, 1), stats)

    @cython.ccall
    def remove_edge(self, x: i32, y: i32) -> None:
        """Remove one copy of an edge that the caller's graph had until now."""
        u, v = self.joint.index[x], self.joint.index[y]
        if NONE not in (u, v) and self.joint.graph.copies(u, v):
            self._delete(u, v)
            self._prune()

    @cython.ccall
    def groups(self) -> VertexGroups:
        """Return what `maximal_subgraphs` would."""
        if self._groups is None:
            self._groups = self._read_groups()
        return self._groups

    @cython.cfunc
    def _delete(self, u: i32, v: i32) -> None:
        check_signals()
        self.joint.remove_edge(self.joint.vertex[u], self.joint.vertex[v])

    @cython.cfunc
    def _prune(self) -> None:
        raise NotImplementedError

    @cython.cfunc
    def _read_groups(self) -> VertexGroups:
        raise NotImplementedError


@cython.cclass
class EdgeSubgraphs(Subgraphs):
    """The maximal 2-edge-connected subgraphs, under deletions.

    They are what is left when each strong bridge is deleted as it appears.

    The paper acts only when a component of G - e breaks, for a known strong bridge
    e, and so misses a new one.
    """

    _checked: Ints  # by vertex: its revision when it last had no bridge out

    def __init__(self, succ: Adjacency, pred: Adjacency, stats: Stats) -> None:
        Subgraphs.__init__(self, succ, pred, vertices=False, stats=stats)
        self._checked = ints(self.joint.n, 0)

    @cython.cfunc
    def _prune(self) -> None:
        revision: Ints = self.joint.revision
        checked: Ints = self._checked
        u: i32 = 0
        while u < len(checked):
            if checked[u] != revision[u]:
                v = self._bridge_from(u)
                if v != NONE:  # fewer than n times in all, as each splits a component
                    self._delete(u, v)
                    self._groups, u = None, 0
                    continue
                checked[u] = revision[u]
            u += 1

    @cython.cfunc
    def _bridge_from(self, u: i32) -> i32:
        """Return the head of a strong bridge out of u, or NONE."""
        succ = self.joint.graph.succ
        self.joint.stats.edges_scanned += succ.degree(u)
        for e in range(succ.start[u], succ.stop[u]):
            if self.joint.is_bridge(u, succ.head[e]):
                return succ.head[e]
        return NONE

    @cython.cfunc
    def _read_groups(self) -> VertexGroups:
        joint = self.joint
        label: Ints = ints(joint.n, NONE)
        for v in range(joint.n):
            label[v] = joint.pieces.label(joint.n, v)
        return gather(np.asarray(label), np.asarray(joint.vertex), 2)


@cython.cclass
class VertexSubgraphs(Subgraphs):
    """The maximal 2-vertex-connected subgraphs, under deletions.

    They are the blocks that are left when no edge joins two components of any G - w.
    """

    _sealed: Ints  # by row w: no edge joins two of its pieces below this number
    _rows: Vec  # the rows with pieces that are not sealed yet
    _is_listed: Bytes
    _crossing: Vec

    def __init__(self, succ: Adjacency, pred: Adjacency, stats: Stats) -> None:
        Subgraphs.__init__(self, succ, pred, vertices=True, stats=stats)
        self._sealed = np.array(self.joint.pieces.count[: self.joint.n]).data
        self._is_listed = flags(self.joint.n)
        self._rows, self._crossing = Vec(), Vec()

    @cython.cfunc
    def _delete(self, u: i32, v: i32) -> None:
        Subgraphs._delete(self, u, v)
        for i in range(self.joint.broken.size):
            w = self.joint.broken.data[i]
            self._groups = None
            if w < self.joint.n and not self._is_listed[w]:
                self._is_listed[w] = True
                self._rows.push(w)

    @cython.cfunc
    def _prune(self) -> None:
        while self._rows.size:
            w = self._rows.pop()
            while self._sealed[w] < self.joint.pieces.count[w]:
                self._seal(w, self._sealed[w])
                self._sealed[w] += 1
            self._is_listed[w] = False

    @cython.cfunc
    def _seal(self, w: i32, piece: i32) -> None:
        """Delete the edges between a piece of G - w and the others.

        The largest part of a broken piece is never new, so a row scans each vertex
        O(log n) times.
        """
        joint, crossing = self.joint, self._crossing
        succ, pred = joint.graph.succ, joint.graph.pred
        v = joint.pieces.first(w, piece)
        while v != NONE:
            joint.stats.edges_scanned += succ.degree(v) + pred.degree(v)
            for e in range(succ.start[v], succ.stop[v]):
                if succ.head[e] != w and not joint.together(w, v, succ.head[e]):
                    crossing.push_pair(v, succ.head[e])
            for e in range(pred.start[v], pred.stop[v]):
                if pred.head[e] != w and not joint.together(w, v, pred.head[e]):
                    crossing.push_pair(pred.head[e], v)
            v = joint.pieces.after(w, v)
        while crossing.size:  # `joint` ignores those that it has dropped meanwhile
            v = crossing.pop()
            self._delete(crossing.pop(), v)

    @cython.cfunc
    def _read_groups(self) -> VertexGroups:
        """Sort the edges of a spanning forest into blocks, in O(m) time.

        Two edges at w are in one block if their other ends are together without w.
        Subgraphs break O(n) times, so this takes O(mn) time in all.
        """
        joint = self.joint
        succ = joint.graph.succ
        parent: Ints = ints(joint.n, NONE)  # a root is its own
        block: Ints = ints(joint.n, NONE)  # by vertex: that of the edge from its parent
        sibling: Ints = ints(joint.n, NONE)  # by piece: the last child found in it
        waiting: Vec = Vec()
        joint.stats.edges_scanned += succ.m
        for root in range(joint.n):
            if parent[root] == NONE:
                parent[root] = block[root] = root
                waiting.push(root)
            while waiting.size:
                w = waiting.pop()
                for e in range(succ.start[w], succ.stop[w]):
                    v = succ.head[e]
                    if parent[v] != NONE:
                        continue
                    piece = joint.pieces.label(w, v)
                    if joint.together(w, v, parent[w]):
                        block[v] = block[w]
                    elif sibling[piece] != NONE and parent[sibling[piece]] == w:
                        block[v] = block[sibling[piece]]
                    else:
                        block[v] = v
                    parent[v], sibling[piece] = w, v
                    waiting.push(v)
        name = np.asarray(joint.vertex)
        ends = np.append(name, name[np.asarray(parent)])
        return gather(np.tile(np.asarray(block), 2), ends, 3)
