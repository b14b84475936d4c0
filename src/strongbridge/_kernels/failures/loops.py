"""The loop nesting forest (Tarjan, "Edge-Disjoint Spanning Trees and Depth-First
Search"), in O(m log n) time and O(n) space.

The loop of u holds the depth-first descendants of u that reach u through
descendants of u. The loop parent of v is its deepest proper ancestor whose loop
holds v.

Only a failure of the root could tell how the loops continue beyond the subtree
of a child of the root in the dominator tree. So each such subtree is searched on
its own, and in a flat dominator tree few edges are scanned at all.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    Vec,
    ints,
    longs,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.forest import Forest

FAN_BITS: Final[i32] = 3  # a node in `latest` has 2**3 children
SIBLINGS: Final[i32] = 7  # the bits that tell those children apart


@cython.final
@cython.cclass
class LoopSearch:
    """Finds the loop parent of each vertex.

    It is one depth-first search, on positions in the dominator forest.

    An edge to a finished vertex counts as a back edge to the first vertex on the
    search path among that vertex's loop ancestors. The loop parent of v is then
    the deepest vertex above v that has had a back edge since v was entered.
    """

    succ: Adjacency
    tree: Forest
    loop: Ints  # NONE for the root
    order: Ints  # by falling finishing time, so each after its loop parent
    unfinished: i32
    kept: Vec | None  # receives edges that alone would give the same loops
    # For a finished vertex, `loop` with its paths halved, and `tree.size` for NONE.
    # For one that is not finished, the vertex itself.
    skip: Ints
    # NONE until a vertex is entered, then its place on the search path. Once it is
    # finished, NONE minus the time at which it was entered.
    level: Ints
    path: Ints  # this and the next three are indexed by level
    cursor: Ints
    entered: Ints
    closer: Longs  # the ends of the last back edge, if edges are kept
    latest: Ints  # an eight-way tree over levels: the time of the last back edge
    leaves: i64  # where level 0 is in `latest`
    time: i32

    def __init__(self, succ: Adjacency, tree: Forest, kept: Vec | None) -> None:
        self.succ, self.tree, self.kept = succ, tree, kept
        self.order, self.unfinished = unset_ints(tree.size), tree.size
        self.loop = ints(tree.size, NONE)
        self.skip = unset_ints(tree.size + 1)
        self.skip[tree.size] = tree.size
        self.level = ints(tree.size + 1, NONE)
        largest: i32 = 0
        for top in range(tree.size):
            if tree.parent[top] != NONE:
                largest = max(largest, tree.end[top] - top)
        self.path = unset_ints(largest)
        self.cursor = unset_ints(largest)
        self.entered = unset_ints(largest)
        self._fit(largest)
        self.latest = np.zeros(self.leaves + largest, np.int32).data  # with gaps
        self.closer = longs(0 if kept is None else largest, 0)
        self.time = 0
        i: i32 = 0
        with cython.nogil:
            while i < tree.size:
                if tree.parent[i] == NONE or tree.end[i] == i + 1:
                    self._finish(i)
                    i += 1
                else:
                    self._search(i)
                    i = tree.end[i]

    @cython.cfunc
    @cython.nogil
    def _fit(self, levels: i32) -> None:
        """Lay `latest` out for so many levels. Old times are too early to matter."""
        self.leaves = 1
        while self.leaves < levels:
            self.leaves <<= FAN_BITS

    @cython.cfunc
    @cython.nogil
    def _search(self, top: i32) -> None:
        """Find the loops in the graph on the subtree of `top`."""
        end = self.tree.end[top]
        self._fit(end - top)
        level: i32 = 0
        self._enter(top, level)
        while level >= 0:
            i = self.path[level]
            for e in range(self.cursor[level], self.succ.stop[self.tree.vertex[i]]):
                j = self.tree.position[self.succ.head[e]]
                if not top <= j < end:
                    continue
                target = self.level[j]
                if target == NONE:
                    self.cursor[level] = e + 1
                    level += 1
                    self._enter(j, level)
                    break
                if target < NONE:
                    if target < NONE - self.entered[level]:
                        continue  # j is below i, so the edge closes no new loop
                    target = self.level[self._first_unfinished(j)]
                    if target == NONE:
                        continue
                self._note_back_edge(target)
                if self.kept is not None:
                    ends: i64 = i
                    self.closer[target] = ends << 32 | j
            else:
                above = self._loop_parent(level)
                self.loop[i] = above
                self.skip[i] = self.tree.size if above == NONE else above
                self.level[i] = NONE - self.entered[level]
                self._finish(i)
                level -= 1
                if self.kept is not None and level >= 0:
                    self._keep(self.kept, self.path[level], i)
                    if self.loop[i] != NONE:
                        ends = self.closer[self.level[self.loop[i]]]
                        self._keep(self.kept, ends >> 32, ends & MAX_COUNT)

    @cython.cfunc
    @cython.nogil
    def _finish(self, i: i32) -> None:
        self.unfinished -= 1
        self.order[self.unfinished] = i

    @cython.cfunc
    @cython.nogil
    def _keep(self, kept: Vec, i: i32, j: i32) -> None:
        kept.push_pair(self.tree.vertex[i], self.tree.vertex[j])

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _enter(self, i: i32, level: i32) -> None:
        self.time += 1
        poll_signals(self.time)
        self.level[i], self.path[level], self.entered[level] = level, i, self.time
        self.skip[i] = i
        self.cursor[level] = self.succ.start[self.tree.vertex[i]]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _first_unfinished(self, i: i32) -> i32:
        above = self.skip[self.skip[i]]
        while self.skip[above] != above:
            self.skip[i], i = above, above
            above = self.skip[self.skip[i]]
        self.skip[i] = above
        return above

    @cython.cfunc
    @cython.nogil
    def _note_back_edge(self, level: i32) -> None:
        node: i64 = self.leaves + level
        while node:
            self.latest[node] = self.time
            node >>= FAN_BITS

    @cython.cfunc
    @cython.nogil
    def _loop_parent(self, level: i32) -> i32:
        """Return the loop parent of the vertex at `level`, which is finishing."""
        since = self.entered[level]
        node: i64 = self.leaves + level
        while True:  # to the left and up, and then down from the right
            if node == 1:
                return NONE
            if not node & SIBLINGS:
                node >>= FAN_BITS
                continue
            node -= 1
            if self.latest[node] >= since:
                break
        while node < self.leaves:
            node = node << FAN_BITS | SIBLINGS
            while self.latest[node] < since:
                node -= 1
        return self.path[node - self.leaves]
