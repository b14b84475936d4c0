"""The undirected graph under a digraph, and its cut pairs of either kind."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency, SortedLists
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    check_count,
    ints,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, i32, i64, poll_signals
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.cuts.edge_pairs import EdgePairs
from strongbridge._kernels.cuts.escapes import BackEdges, Escapes
from strongbridge._kernels.cuts.vertex_pairs import VertexPairs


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


class CutPairFinder:
    """The cut pairs of one graph, each kind found when it is first asked for.

    With `reports`, a vertex's partners can be listed, and not only counted.
    """

    def __init__(self, forest: SearchForest, *, reports: bool) -> None:
        self.forest, self._reports = forest, reports
        self._escapes: Escapes | None = None
        self._of_edges: EdgePairs | None = None
        self._of_vertices: VertexPairs | None = None

    def _shared(self) -> Escapes:
        if self._escapes is None:
            self._escapes = Escapes(BackEdges(self.forest), past_parent=False)
        return self._escapes

    def of_edges(self) -> EdgePairs:
        """Return the pairs of two edges."""
        if self._of_edges is None:
            self._of_edges = EdgePairs(self._shared())
        return self._of_edges

    def of_vertices(self) -> VertexPairs:
        """Return the pairs of a vertex and an edge."""
        if self._of_vertices is None:
            self._of_vertices = VertexPairs(self._shared(), self._reports)
        return self._of_vertices
