"""What each single failure cuts off, read off the dominator trees of the two legs.

A failure cuts off the served vertices that it dominates on either leg. Whatever
dominates a served vertex is served too, so the served vertices make a forest.
"""

from typing import NamedTuple

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.access.trees import Legs
from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, i64, poll_signals
from strongbridge._kernels.base.forest import ABSENT, Forest, forest_of
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.spots.regions import Regions, Subtrees


class Cuts(NamedTuple):
    """The single failures of one kind that cut something off, one in each row."""

    tails: Indices
    heads: Indices  # NONE for vertices
    regions: Regions


@cython.final
@cython.cclass
class Service:
    """Who is served and what single failures cut off, until the next update.

    `virtual` is a hidden root, or NONE.
    """

    served: NDArray[np.bool_]
    _pred: Adjacency | None  # this and the next: None if that leg is not asked about
    _succ: Adjacency | None
    _forward: Forest
    _reverse: Forest  # the same forest if there is only one leg

    def __init__(self, legs: Legs, n: i32, virtual: i32) -> None:
        self._pred = None if legs.forward is None else legs.forward.pred
        self._succ = None if legs.reverse is None else legs.reverse.pred
        idoms = [np.asarray(t.idom)[:n] for t in (legs.forward, legs.reverse) if t]
        idoms = idoms or [np.full(n, ABSENT, np.int32)]  # an empty graph has no source
        self.served = (idoms[0] != ABSENT) & (idoms[len(idoms) - 1] != ABSENT)
        if virtual != NONE:
            self.served[virtual : virtual + 1] = False  # it may lie past the end
            idoms = [np.where(idom == virtual, np.int32(NONE), idom) for idom in idoms]
        if NONE < virtual < n or len(idoms) > 1:
            idoms = [np.where(self.served, idom, np.int32(ABSENT)) for idom in idoms]
        forests = [forest_of(idom.data) for idom in idoms]
        self._forward, self._reverse = forests[0], forests[len(forests) - 1]

    def cuts(self, edges: bool, spared: Indices) -> Cuts:
        """Return the edges, or the vertices but the `spared`, that cut some off."""
        rows: _CutList = _CutList(
            len(self.served), edges, np.asarray(spared, np.int32).data
        )
        if self._pred is not None:
            rows.add(self._pred, self._forward, reverse=False)
        if self._succ is not None:
            rows.add(self._succ, self._reverse, reverse=True)
        regions = Regions(
            Subtrees(self._forward, rows.forward_top.view(), edges),
            Subtrees(self._reverse, rows.reverse_top.view(), edges),
        )
        return Cuts(
            np.asarray(rows.tails.view()), np.asarray(rows.heads.view()), regions
        )

    def separators(self, v: i32, edges: bool) -> set[int]:
        """Return the single failures that cut off a served vertex; edges as keys."""
        found: set[int] = set()
        for reverse in range(2):
            pred = self._succ if reverse else self._pred
            forest = self._reverse if reverse else self._forward
            i = forest.position[v]
            while pred is not None and forest.parent[i] != NONE:
                poll_signals(len(found))
                above: i64 = forest.vertex[forest.parent[i]]
                below: i64 = forest.vertex[i]
                if not edges:
                    found.add(above)
                elif _is_bridge_into(pred, forest, i):
                    found.add(below << 32 | above if reverse else above << 32 | below)
                i = forest.parent[i]
        return found


@cython.final
@cython.cclass
class _CutList:
    """Gathers failures from both legs. One that cuts on both gets a single row."""

    edges: bool
    tails: Vec
    heads: Vec
    forward_top: Vec
    reverse_top: Vec
    _row: Ints  # by the vertex that fails, or the head of the edge: its forward row
    _spared: Bytes

    def __init__(self, n: i32, edges: bool, spared: Ints) -> None:
        self.edges, self._row, self._spared = edges, ints(n, NONE), flags(n)
        self.tails, self.heads = Vec(), Vec()
        self.forward_top, self.reverse_top = Vec(), Vec()
        for k in range(len(spared)):
            self._spared[spared[k]] = True

    @cython.cfunc
    def add(self, pred: Adjacency, forest: Forest, reverse: bool) -> None:
        tail: i32
        head: i32
        for i in range(forest.size):
            poll_signals(i)
            tail, head = forest.vertex[i], NONE
            if self.edges:
                if forest.parent[i] == NONE or not _is_bridge_into(pred, forest, i):
                    continue
                head = forest.vertex[forest.parent[i]]
                if not reverse:
                    tail, head = head, tail
            elif forest.end[i] == i + 1 or self._spared[tail]:
                continue
            key = head if self.edges else tail
            row = self._row[key] if reverse else NONE
            if row != NONE and self.tails.data[row] == tail:
                self.reverse_top.data[row] = i
                continue
            if not reverse:
                self._row[key] = self.tails.size
            self.tails.push(tail)
            self.heads.push(head)
            self.forward_top.push(NONE if reverse else i)
            self.reverse_top.push(i if reverse else NONE)


@cython.cfunc
def _is_bridge_into(pred: Adjacency, served: Forest, i: i32) -> bool:
    """Return whether one edge from its parent is the only way into a served vertex.

    A vertex that this leg reaches, with an edge to a served one, is served itself or
    is the virtual root. So the forest of the served can tell what dominates what.
    """
    v = served.vertex[i]
    ways_in: i32 = 0
    for e in range(pred.start[v], pred.stop[v]):
        j = served.position[pred.head[e]]
        if j != NONE and not served.covers(i, j):
            ways_in += 1
            if ways_in > 1 or j != served.parent[i]:
                return False
    return True


@cython.ccall
def unentered(succ: Adjacency) -> Ints:
    """Return the first vertex of each strong component that no edge enters."""
    found, count = strong_components(succ, ints(0, NONE))
    label: Ints = found
    skipped: Bytes = flags(count)
    first: Vec = Vec()
    for v in range(succ.n):
        for e in range(succ.start[v], succ.stop[v]):
            skipped[label[succ.head[e]]] |= label[succ.head[e]] != label[v]
    for v in range(succ.n):
        if not skipped[label[v]]:
            skipped[label[v]] = True
            first.push(v)
    return first.view()
