"""Dominators of a reducible flow graph under deletions: O(mn) time, linear memory.

See Georgiadis, Hansen, Italiano, Krinninger and Parotsidis, "Decremental Data
Structures for Connectivity and Dominators in Directed Graphs", section 6. An edge
to a dominator of its tail never matters, and a graph is reducible if it is acyclic
without such edges. Any other edge (v, w) is *direct*, if v is w's parent, or else
comes *via* the sibling of w that dominates v: the tail of its derived edge. A vertex
is *affected*, and moves down the tree, once all its edges come via one sibling.

The paper spends O(n) time on every deletion. Three changes keep the work local:

- It counts the distinct siblings that a vertex's edges come via. Here we count how
  often that sibling changes along the list of those edges. This count is 0 exactly
  when they all come one way, and takes O(1) time to keep.
- It finds new parents from the top of the critical path, with preorder numbers that
  it renews each time. Here tails climb to that path, and no vertex is climbed
  twice in one deletion. The climb gives the new derived edges too.
- It starts afresh when a subtree becomes unreachable. Here the edges that leave the
  subtree are deleted one by one, and then it is dropped.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.chains import Chains
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT, Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.natural_loops import has_only_natural_loops
from strongbridge._kernels.dominance.tree import DominatorTree

DIRECT: Final[i32] = -1
IGNORED: Final[i32] = -2  # deleted, from an unreachable vertex, or to a dominator


@cython.cclass
class ReducibleTree(DominatorTree):
    """The dominator tree of a reducible flow graph, under deletions.

    It follows them only if the part of the graph that the root reaches is reducible.
    """

    is_reducible: bool
    tail: Ints  # by edge of the first graph
    head: Ints
    via: Ints  # a vertex, DIRECT or IGNORED
    _first_out: Ints  # by vertex; its edges end where those of the next one start
    _entering: Chains  # by vertex: its edges that are not IGNORED
    _changes: Ints  # by vertex: how often `via` changes along that list
    _derived: Chains  # by vertex: the edges that come via it
    _next: Ints  # by vertex: a preorder of the tree, closed into a ring
    _previous: Ints
    # What one deletion works with.
    _affected: Vec
    _leaving: Vec  # the edges out of a subtree that becomes unreachable
    _path: Ints  # by depth: the critical path, and on to a tail
    _path_end: i32  # its last depth
    _climbed_from: Marks
    _branch: Ints  # for those vertices: the highest ancestor off the path

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        DominatorTree.__init__(self, succ, pred, root, stats)
        self.tail, self.head = edge_ends(succ)
        self._first_out = ints(len(self.idom) + 1, 0)
        for v in range(succ.n):
            self._first_out[v + 1] = self._first_out[v] + succ.degree(v)
        self._path = unset_ints(succ.n)
        self._derive_edges()
        self.is_reducible = has_only_natural_loops(succ, self.forest())
        if self.is_reducible:
            self._make_lists()

    @cython.cfunc
    def _derive_edges(self) -> None:
        forest: Forest = self.forest()
        self.via = ints(self.succ.m, IGNORED)
        self.stats.edges_scanned += self.succ.m
        for i in range(forest.size):
            poll_signals(i)
            v = forest.vertex[i]
            self._path[self.depth[v]] = v
            for e in range(self._first_out[v], self._first_out[v + 1]):
                w = self.head[e]
                if self.idom[w] == v:
                    self.via[e] = DIRECT
                elif self._path[self.depth[w]] != w:
                    self.via[e] = self._path[self.depth[w]]

    @cython.cfunc
    def _make_lists(self) -> None:
        n, m = self.succ.n, self.succ.m
        self._entering, self._derived = Chains(n, m), Chains(n, m)
        self._changes = ints(n, 0)
        self._affected, self._leaving = Vec(), Vec()
        self._climbed_from, self._branch = Marks(n), unset_ints(n)
        self._next, self._previous = unset_ints(n), unset_ints(n)
        forest: Forest = self.forest()
        for i in range(forest.size):
            self._link(forest.vertex[i], forest.vertex[(i + 1) % forest.size])
        for e in range(m):
            poll_signals(e)
            if self.via[e] != IGNORED:
                self._entering.add(self.head[e], e)
                self._changes[self.head[e]] += self._differences(e)
            if self.via[e] >= 0:
                self._derived.add(self.via[e], e)

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        if not self.is_reducible:
            return False
        e = self._find(x, y)
        if e == NONE:
            return True
        if self._entering.previous[e] == NONE and self._entering.next[e] == NONE:
            self._set_aside(e)
            self._drop_subtree(y)
        else:
            self._delete(e)
        return True

    @cython.cfunc
    def _find(self, x: i32, y: i32) -> i32:
        """Return an edge (x, y) that is not IGNORED, or NONE, by the shorter list."""
        entering = self._entering.first[y]
        for e in range(self._first_out[x], self._first_out[x + 1]):
            self.stats.edges_scanned += 1
            if entering == NONE or self.tail[entering] == x:
                return entering
            if self.head[e] == y and self.via[e] != IGNORED:
                return e
            entering = self._entering.next[entering]
        return NONE

    @cython.cfunc
    def _differences(self, e: i32) -> i32:
        """Return how many neighbours of e in `_entering` come another way."""
        before, after = self._entering.previous[e], self._entering.next[e]
        count: i32 = before != NONE and self.via[before] != self.via[e]
        if after != NONE and self.via[after] != self.via[e]:
            count += 1
        return count

    @cython.cfunc
    def _set_via(self, e: i32, via: i32) -> None:
        if self.via[e] >= 0:
            self._derived.remove(self.via[e], e)
        if via >= 0:
            self._derived.add(via, e)
        differences = self._differences(e)
        self.via[e] = via
        self._changes[self.head[e]] += self._differences(e) - differences

    @cython.cfunc
    def _delete(self, e: i32) -> None:
        """Delete an edge that is not the last one into its head."""
        y = self.head[e]
        other = max(self._entering.previous[e], self._entering.next[e])
        # Once e comes the same way as a neighbour, removing it leaves `_changes` right.
        self._set_via(e, self.via[other])
        self._set_aside(e)
        if not self._changes[y] and self.via[other] != DIRECT:
            self._move_affected(y, self.via[other])

    @cython.cfunc
    def _set_aside(self, e: i32) -> None:
        if self.via[e] >= 0:
            self._derived.remove(self.via[e], e)
        self._entering.remove(self.head[e], e)
        self.via[e] = IGNORED

    @cython.cfunc
    def _move_affected(self, y: i32, c: i32) -> None:
        """Move y below its sibling c, and then each sibling that this affects."""
        v = self.tail[self._entering.first[y]]
        self._path_end = self.depth[v]
        self.stats.edges_scanned += self.depth[v] - self.depth[c]
        for level in range(self.depth[v], self.depth[c] - 1, -1):
            self._path[level], v = v, self.idom[v]
        self._climbed_from.clear()
        self._affected.push(y)
        while self._affected.size:
            w = self._affected.pop()
            self._hang(w, self._new_parent(w))
            while self._derived.first[w] != NONE:
                e = self._derived.first[w]
                self.stats.edges_scanned += 1
                poll_signals(self.stats.edges_scanned)
                self._set_via(e, c)
                if not self._changes[self.head[e]]:
                    self._affected.push(self.head[e])
        self.changed()

    @cython.cfunc
    def _is_on_path(self, v: i32) -> bool:
        return self.depth[v] <= self._path_end and self._path[self.depth[v]] == v

    @cython.cfunc
    def _meeting_point(self, v: i32) -> i32:
        """Return v's nearest ancestor on the path. If that is not v, set `_branch`."""
        if self._is_on_path(v):
            return v
        top = v
        while not self._climbed_from.has(top) and not self._is_on_path(self.idom[top]):
            top = self.idom[top]
        self.stats.edges_scanned += self.depth[v] - self.depth[top]
        branch = self._branch[top] if self._climbed_from.has(top) else top
        while v != self.idom[top]:
            self._climbed_from.add(v)
            self._branch[v], v = branch, self.idom[v]
        return self.idom[branch]

    @cython.cfunc
    def _new_parent(self, w: i32) -> i32:
        """Return the nearest common ancestor of w's tails, which is on the path."""
        level = self._path_end
        e = self._entering.first[w]
        while e != NONE:
            self.stats.edges_scanned += 1
            level = min(level, self.depth[self._meeting_point(self.tail[e])])
            e = self._entering.next[e]
        return self._path[level]

    @cython.cfunc
    def _hang(self, w: i32, parent: i32) -> None:
        """Move w's subtree, and derive w's edges anew."""
        e = self._entering.first[w]
        while e != NONE:
            v = self.tail[e]
            if v == parent:
                self._set_via(e, DIRECT)
            elif self._meeting_point(v) == parent:
                self._set_via(e, self._branch[v])
            else:
                self._set_via(e, self._path[self.depth[parent] + 1])
            e = self._entering.next[e]
        depth: Ints = self.depth  # the next loop takes most of the time on deep trees
        following: Ints = self._next
        level, drop = depth[w], depth[parent] + 1 - depth[w]
        depth[w] += drop
        v = following[w]
        moved: i32 = 1
        while depth[v] > level:
            depth[v] += drop
            v, moved = following[v], moved + 1
        self.stats.edges_scanned += moved
        last = self._previous[v]
        self._link(self._previous[w], v)
        self._link(last, self._next[parent])
        self._link(parent, w)
        self.idom[w] = parent

    @cython.cfunc
    def _link(self, u: i32, v: i32) -> None:
        self._next[u], self._previous[v] = v, u

    @cython.cfunc
    def _drop_subtree(self, y: i32) -> None:
        """Account for the loss of the last edge into y."""
        leaving, level = self._leaving, self.depth[y]
        last, v = y, y
        while v == y or self.depth[v] > level:
            poll_signals(v)
            self.stats.edges_scanned += self._first_out[v + 1] - self._first_out[v]
            for e in range(self._first_out[v], self._first_out[v + 1]):
                if self.via[e] == IGNORED:
                    continue
                if self.depth[self.head[e]] > level:
                    self._set_aside(e)
                else:
                    leaving.push(e)
            last, v = v, self._next[v]
        while leaving.size:
            self._delete(leaving.pop())
        self._link(self._previous[y], self._next[last])
        while y != self._next[last]:
            self.idom[y], self.depth[y] = ABSENT, NONE
            y = self._next[y]
        self.changed()
