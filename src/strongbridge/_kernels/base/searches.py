"""Plain searches of a whole graph: breadth first, and depth first with low points."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT


@cython.ccall
def breadth_first(lists: Adjacency, starts: Ints) -> tuple[Ints, Ints]:
    """Return each vertex's parent and depth in a breadth-first search.

    A start has the parent NONE. A vertex that is not reached has the parent ABSENT,
    and the number of vertices as its depth.
    """
    parent: Ints = ints(lists.n, ABSENT)
    depth: Ints = ints(lists.n, lists.n)
    queue: Ints = unset_ints(lists.n)
    count: i32 = 0
    done: i32 = 0
    with cython.nogil:
        for k in range(len(starts)):
            v = starts[k]
            if parent[v] == ABSENT:
                parent[v], depth[v], queue[count] = NONE, 0, v
                count += 1
        while done < count:
            poll_signals(done)
            v = queue[done]
            done += 1
            for e in range(lists.start[v], lists.stop[v]):
                w = lists.head[e]
                if parent[w] == ABSENT:
                    parent[w], depth[w], queue[count] = v, depth[v] + 1, w
                    count += 1
    return parent, depth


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

    def __init__(self, graph: Adjacency, first: i32 = 0) -> None:
        """Search from `first`, and then from each vertex that is left."""
        self.n, self.graph = graph.n, graph
        self.number = ints(graph.n, NONE)
        self.vertex = unset_ints(graph.n)
        self.parent = unset_ints(graph.n)
        self.low = unset_ints(graph.n)
        cursor: Ints = unset_ints(graph.n)
        count: i32 = 0
        with cython.nogil:
            if graph.n:
                count = self._search(first, count, cursor)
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
