"""Whom each of many closures cuts off from some roots, by searches near the closure.

Only a vertex below a closed edge of a breadth-first tree can be lost. From such a
vertex a search runs backwards until it leaves those subtrees. If it never does, all
that it has seen is lost, and their successors are tried next. Subtrees on roads are
thin, so a closure costs about what it cuts off.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Ints, i32, i64, poll_signals
from strongbridge._kernels.base.forest import ABSENT, Forest, forest_of
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.base.searches import breadth_first


@cython.final
@cython.cclass
class Closures:
    """Finds whom each of many sets of closed edges cuts off from some roots.

    For whom it cuts off from reaching them, swap `tails` and `heads`.
    """

    _tails: Ints
    _heads: Ints
    _leaving: Adjacency  # this and the next list the numbers of edges
    _entering: Adjacency
    _parent: Ints
    _tree: Forest
    _closed: Marks  # of edges
    _lost: Marks
    _seen: Marks
    _tops: Vec  # the positions of the disjoint subtrees that are in doubt, ascending
    _waiting: Vec
    _found: Vec
    _work: i64

    def __init__(self, n: i32, tails: Indices, heads: Indices, roots: Indices) -> None:
        numbers = np.arange(len(tails), dtype=np.int32)
        self._tails, self._heads = tails.data, heads.data
        self._leaving = group_by(n, self._tails, numbers.data)
        self._entering = group_by(n, self._heads, numbers.data)
        succ = group_by(n, self._tails, self._heads)
        self._parent = breadth_first(succ, roots.data)[0]
        self._tree = forest_of(self._parent)
        self._closed, self._lost, self._seen = Marks(len(tails)), Marks(n), Marks(n)
        self._tops, self._waiting, self._found = Vec(), Vec(), Vec()

    def lost(
        self, count: i32, closures: Indices, edges: Indices, most: i64
    ) -> tuple[Indices, Indices]:
        """Return each closure beside each vertex that it cuts off.

        `edges[i]` belongs to `closures[i]`, which is below `count`. A closure that
        takes more than `most` steps is given up, and stands beside NONE.
        """
        below = np.asarray(self._tree.position).take(np.take(self._heads, edges))
        order = np.argsort(below, kind="stable")
        lists: Adjacency = group_by(count, closures[order].data, edges[order].data)
        pairs: Vec = Vec()
        with cython.nogil:
            for k in range(count):
                poll_signals(k)
                self._close(lists, k)
                if not self._spread(most):
                    self._found.size = 0
                    pairs.push_pair(k, NONE)
                for i in range(self._found.size):
                    pairs.push_pair(k, self._found.data[i])
        both = np.array(pairs.view())
        return both[::2].copy(), both[1::2].copy()

    @cython.cfunc
    @cython.nogil
    def _close(self, lists: Adjacency, k: i32) -> None:
        self._closed.clear()
        self._lost.clear()
        self._tops.size = self._waiting.size = self._found.size = self._work = 0
        end: i32 = 0
        for i in range(lists.start[k], lists.stop[k]):
            e = lists.head[i]
            v = self._heads[e]
            self._closed.add(e)
            if self._parent[v] == self._tails[e]:
                self._waiting.push(v)
                if self._tree.position[v] >= end:
                    self._tops.push(self._tree.position[v])
                    end = self._tree.end[self._tree.position[v]]

    @cython.cfunc
    @cython.nogil
    def _spread(self, most: i64) -> bool:
        """Fill `_found` with all that is lost. Return False if that takes too long."""
        while self._waiting.size:
            v = self._waiting.pop()
            first = self._found.size
            if self._lost.has(v) or not self._is_in_doubt(v):
                continue
            if self._escapes(v, most):
                self._found.size = first
            if self._work > most:
                return False
            for i in range(first, self._found.size):
                u = self._found.data[i]
                self._lost.add(u)
                for j in range(self._leaving.start[u], self._leaving.stop[u]):
                    self._waiting.push(self._heads[self._leaving.head[j]])
        return True

    @cython.cfunc
    @cython.nogil
    def _escapes(self, v: i32, most: i64) -> bool:
        """Search backwards for a vertex that is not in doubt, adding to `_found`."""
        i = self._found.size
        self._seen.clear()
        self._seen.add(v)
        self._found.push(v)
        while i < self._found.size and self._work <= most:
            w = self._found.data[i]
            self._work += self._entering.degree(w)
            for j in range(self._entering.start[w], self._entering.stop[w]):
                e = self._entering.head[j]
                u = self._tails[e]
                if self._closed.has(e) or self._parent[u] == ABSENT:
                    continue
                if not self._is_in_doubt(u):
                    return True
                if not self._seen.has(u) and not self._lost.has(u):
                    self._seen.add(u)
                    self._found.push(u)
            i += 1
        return False

    @cython.cfunc
    @cython.nogil
    def _is_in_doubt(self, v: i32) -> bool:
        """Return whether v lies below a closed edge of the tree."""
        position = self._tree.position[v]
        low: i32 = 0
        high: i32 = self._tops.size
        while low < high:
            middle = low + ((high - low) >> 1)
            if self._tops.data[middle] > position:
                high = middle
            else:
                low = middle + 1
        return low > 0 and position < self._tree.end[self._tops.data[low - 1]]
