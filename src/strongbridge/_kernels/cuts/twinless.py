"""Twinless components, and the failures that split them (sections 2 to 4).

The twinless components are the 2-edge-connected components of the undirected graph
under each strong component (Theorem 2.1). A failure that breaks the strong
connectivity of one splits it. Any other failure that leaves k new bridges in it splits
it into k + 1 pieces (Lemmas 5.1 and B.1).

Departures from the paper:

- It takes a twinless strongly connected graph. A failure touches only its own
  component, so here the edges between components are dropped first.
- Lemma 3.1 does not hold from right to left. An edge is a twinless strong bridge
  exactly when it is a strong bridge, or is in a cut pair and has neither a twin
  nor a parallel copy.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import (
    SortedLists,
    count_copies,
    edge_ends,
    transpose,
)
from strongbridge._kernels.base.arrays import NONE, ints, longs, unset_ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.base.sorting import sorted_lists
from strongbridge._kernels.cuts.orientation import orient
from strongbridge._kernels.cuts.undirected import CutPairFinder, underlying
from strongbridge._kernels.failures.static import StaticFailures, static_failures


@cython.final
@cython.cclass
class TwinlessFailures:
    """The twinless components of a graph. All else is found when it is first needed.

    A fault is (tail, head): an edge that exists, or a vertex if head is NONE.
    """

    count: i32
    label: Ints
    _succ: SortedLists
    _pred: SortedLists
    _pairs: CutPairFinder
    _inner: StaticFailures | None

    def __init__(self, succ: SortedLists, pred: SortedLists) -> None:
        self._succ, self._pred, self._inner = succ, pred, None
        strong, count = strong_components(succ, unset_ints(0))
        forest: SearchForest = SearchForest(
            underlying(_within(succ, strong, count), _within(pred, strong, count))
        )
        self._pairs = CutPairFinder(forest, reports=False)
        self.label, self.count = unset_ints(succ.n), 0
        with cython.nogil:
            for i in range(forest.n):
                v = forest.vertex[i]
                if forest.low[i] == i:
                    self.label[v] = self.count
                    self.count += 1
                else:
                    self.label[v] = self.label[forest.vertex[forest.parent[i]]]

    @cython.cfunc
    def _strong(self) -> StaticFailures:
        """Return the plain strong connectivity inside the twinless components."""
        if self._inner is None:
            succ = _within(self._succ, self.label, self.count)
            pred = _within(self._pred, self.label, self.count)
            self._inner = static_failures(succ, pred)
        return self._inner

    @cython.cfunc
    def _is_alone(self, v: i32, w: i32) -> bool:
        """Return whether one edge runs from v to w, and none back."""
        return (
            count_copies(self._succ, v, w) == 1 and count_copies(self._pred, v, w) == 0
        )

    @cython.ccall
    def bridges(self) -> Longs:
        """Return the keys of the twinless strong bridges, in any order."""
        engine = self._strong()
        strong = engine.faults(edges=True)
        ends: Ints = self._pairs.of_edges().paired()
        keys: Longs = longs(strong.tails.size + (len(ends) >> 1), 0)
        count: i64 = strong.tails.size
        tail: i64
        for e in range(count):
            tail = strong.tails.data[e]
            keys[e] = tail << 32 | strong.heads.data[e]
        for k in range(len(ends)):  # each edge in both directions
            poll_signals(k)
            tail, head = ends[k], ends[k ^ 1]
            if self._is_alone(tail, head) and not engine.splits(tail, head):
                keys[count] = tail << 32 | head
                count += 1
        return keys[:count]

    def points(self) -> np.typing.NDArray[np.intp]:
        """Return the twinless strong articulation points, ascending."""
        splits = np.asarray(self._pairs.of_vertices().count) > 0
        splits.put(self._strong().faults(edges=False).ends()[0], True)
        return np.flatnonzero(splits)

    @cython.ccall
    def count_without(self, tail: i32, head: i32) -> i32:
        """Return the number of twinless components that a fault leaves."""
        if head != NONE and (tail == head or self.label[tail] != self.label[head]):
            return self.count
        strong = self._strong()
        if strong.splits(tail, head):
            return self._count_afresh(tail, head)
        if head != NONE:
            if not self._is_alone(tail, head):
                return self.count
            return self.count + int(self._pairs.of_edges().count(tail, head))
        if strong.component_weight(tail) == 1:
            return self.count - 1
        return self.count + int(self._pairs.of_vertices().count[tail])

    @cython.cfunc
    def _count_afresh(self, tail: i32, head: i32) -> i32:
        tails, heads = map(np.asarray, edge_ends(self._strong().succ))
        if head == NONE:
            kept = (tails != tail) & (heads != tail)
        else:
            kept = (tails != tail) | (heads != head)
        tails, heads = tails[kept], heads[kept]
        succ = sorted_lists(self._succ.n, tails.data, heads.data, repeats=True)
        left: TwinlessFailures = TwinlessFailures(succ, transpose(succ))
        return left.count - (head == NONE)  # a failed vertex is there, but alone

    @cython.ccall
    def orientation(self) -> tuple[Ints, Ints]:
        """Return the tails and heads of the edges that `orient` keeps."""
        inner = _within(self._succ, self.label, self.count)
        return orient(self._succ, self._pred, inner)


@cython.cfunc
def _within(lists: SortedLists, label: Ints, n_labels: i32) -> SortedLists:
    """Return the lists without the edges between components."""
    if n_labels <= 1:
        return lists
    n: i64 = lists.n
    offsets: Ints = ints(n + 1, 0)
    head: Ints = unset_ints(lists.m)
    count: i32 = 0
    with cython.nogil:
        for v in range(lists.n):
            poll_signals(v)
            for e in range(lists.start[v], lists.stop[v]):
                head[count] = w = lists.head[e]
                count += label[w] == label[v]
            offsets[v + 1] = count
    return SortedLists(offsets, head)
