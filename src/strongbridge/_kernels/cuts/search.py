"""The undirected graph under a digraph, and depth-first forests with low points."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency, SortedLists
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    Vec,
    check_count,
    ints,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, i32, i64, poll_signals


@cython.ccall
def underlying(succ: SortedLists, pred: SortedLists) -> Adjacency:
    """Merge sorted lists into those of the simple undirected graph, sorted too."""
    n: i64 = succ.n
    m: i64 = succ.m
    check_count(2 * m, "ends of edges")
    offsets: Ints = ints(n + 1, 0)
    head: Ints = unset_ints(2 * m)
    count: i32 = 0
    e: i32
    f: i32
    with cython.nogil:
        for v in range(succ.n):
            poll_signals(v)
            e, e_stop = succ.start[v], succ.stop[v]
            f, f_stop = pred.start[v], pred.stop[v]
            previous: i32 = NONE
            while e < e_stop or f < f_stop:
                target: i32 = succ.head[e] if e < e_stop else MAX_COUNT
                source: i32 = pred.head[f] if f < f_stop else MAX_COUNT
                w = min(target, source)
                e += target <= source
                f += source <= target
                head[count] = w
                count += (w != previous) & (w != v)
                previous = w
            offsets[v + 1] = count
    return Adjacency(offsets, head)


@cython.final
@cython.cclass
class SearchForest:
    """A depth-first search of a whole graph, directed or not.

    `number` maps a vertex to its place in preorder. The other arrays are indexed
    by number, and hold numbers.
    """

    n: i32
    graph: Adjacency
    number: Ints
    vertex: Ints
    parent: Ints  # NONE for a root
    # The least of i and the heads of the edges from its subtree. An edge from a vertex
    # to its own parent does not count. In an undirected graph, low[i] == i means that
    # i is a root, or that the edge to its parent is a bridge.
    low: Ints

    def __init__(self, graph: Adjacency) -> None:
        self.n, self.graph = graph.n, graph
        self.number = ints(graph.n, NONE)
        self.vertex = unset_ints(graph.n)
        self.parent = unset_ints(graph.n)
        self.low = unset_ints(graph.n)
        cursor: Ints = unset_ints(graph.n)
        count: i32 = 0
        with cython.nogil:
            for v in range(graph.n):
                if self.number[v] == NONE:
                    count = self._search(v, count, cursor)

    @cython.cfunc
    @cython.nogil
    def _search(self, v: i32, i: i32, cursor: Ints) -> i32:
        """Number a tree from v, which gets i; return the next free number."""
        self.number[v], self.vertex[i], self.parent[i] = i, v, NONE
        count, low, e = i + 1, i, self.graph.start[v]
        poll_signals(i)
        while True:
            stop, p = self.graph.stop[v], self.parent[i]
            while e < stop:
                j = self.number[self.graph.head[e]]
                if j == NONE:
                    break
                low = min(low, low if j == p else j)
                e += 1
            self.low[i] = low
            if e < stop:
                poll_signals(count)
                cursor[i], v = e + 1, self.graph.head[e]
                self.number[v], self.vertex[count], self.parent[count] = count, v, i
                i = low = count
                e = self.graph.start[v]
                count += 1
            elif p == NONE:
                return count
            else:
                i, v, e = p, self.vertex[p], cursor[p]
                low = min(low, self.low[p])

    @cython.cfunc
    @cython.nogil
    def push_tree_edge(self, i: i32, found: Vec) -> None:
        """Push the two vertices of the edge from i to its parent."""
        found.push_pair(self.vertex[i], self.vertex[self.parent[i]])

    @cython.cfunc
    @cython.nogil
    def push_lowest_edge(self, i: i32, found: Vec) -> None:
        """Push the two vertices of an edge that runs from i to its low point."""
        found.push_pair(self.vertex[i], self.vertex[self.low[i]])
