"""What each row of a ranking cuts off, as subtrees of two dominator trees."""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.exact import Sums
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.base.keys import Indices


@cython.final
@cython.cclass
class Subtrees:
    """For each row, the subtree of `tree` at the position `top[row]`, or NONE.

    Where rows are vertices, the top is the one that fails, and is left out.
    """

    tree: Forest
    top: Ints
    skipped: i32  # 1 if the top is left out, else 0

    def __init__(self, tree: Forest, top: Ints, edges: bool) -> None:
        self.tree, self.top, self.skipped = tree, top, not edges

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        """Return whether v is in a row's subtree."""
        top = self.top[row]
        return top != NONE and (
            top + self.skipped <= self.tree.position[v] < self.tree.end[top]
        )

    def spans(self, rows: Any) -> tuple[Indices, Indices]:
        """Return where these rows' subtrees start and end in preorder."""
        top = np.asarray(self.top)
        top = top[rows] if isinstance(rows, slice) else top.take(rows)
        low = np.where(top == NONE, 0, top + self.skipped).astype(np.int32)
        return low, np.where(top == NONE, low, np.asarray(self.tree.end).take(top))


@cython.cclass
class Regions:
    """The vertices that each row of a ranking cuts off.

    They are its *region*: here, the union of its two subtrees.

    Both trees hold the same vertices.
    """

    forward: Subtrees
    reverse: Subtrees

    def __init__(self, forward: Subtrees, reverse: Subtrees) -> None:
        self.forward, self.reverse = forward, reverse

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        """Return whether a row cuts off v, which is in the same tree."""
        return self.forward.holds(row, v) or self.reverse.holds(row, v)

    @cython.cfunc
    def list_region(self, row: i32, found: Vec) -> None:
        """Push the vertices that a row cuts off."""
        for side in range(2):
            subtrees = self.reverse if side else self.forward
            if (top := subtrees.top[row]) != NONE:
                for i in range(top + subtrees.skipped, subtrees.tree.end[top]):
                    v = subtrees.tree.vertex[i]
                    if not (side and self.forward.holds(row, v)):
                        found.push(v)

    def region(self, row: i32) -> Indices:
        """Return the vertices that a row cuts off, in order."""
        found: Vec = Vec()
        self.list_region(row, found)
        return np.sort(found.view())

    def totals(self, weight: Sums) -> Sums:
        """Return the weight of every region, given that of every vertex."""
        vertices = np.asarray(self.forward.tree.vertex)
        rank = np.asarray(self.reverse.tree.position).take(vertices)
        spans = *self.forward.spans(slice(None)), *self.reverse.spans(slice(None))
        ends = (span.data for span in spans)
        return np.asarray(_union_sums(weight.take(vertices).data, rank.data, *ends))

    def overlaps(self, rows: Indices, vertices: Indices, weight: Sums) -> Sums:
        """Return the weight that each row cuts off among some vertices of one tree."""
        forward = np.sort(np.asarray(self.forward.tree.position).take(vertices))
        vertices = np.asarray(self.forward.tree.vertex).take(forward)
        places = np.asarray(self.reverse.tree.position).take(vertices)
        reverse = np.sort(places)
        ranks = [
            reverse.searchsorted(places),
            *map(forward.searchsorted, self.forward.spans(rows)),
            *map(reverse.searchsorted, self.reverse.spans(rows)),
        ]
        ends = (rank.astype(np.int32).data for rank in ranks)
        return np.asarray(_union_sums(weight.take(vertices).data, *ends))


def _union_sums(
    weight: Longs, rank: Ints, low: Ints, high: Ints, other_low: Ints, other_high: Ints
) -> Longs:
    """Return each union's weight, in O(log n) time for each point and union.

    Point k has `weight[k]`, and the place `rank[k]` in the other order. Union r holds
    the points from `low[r]` up to `high[r]`, and those whose rank is from
    `other_low[r]` up to `other_high[r]`.
    """
    n: i64 = len(weight)
    before: Longs = longs(n + 1, 0)
    other_before: Longs = longs(n + 1, 0)
    total: Longs = longs(len(low), 0)
    places: Vec = Vec()
    events: Vec = Vec()  # r where its first interval ends, and ~r where it starts
    r: i32
    with cython.nogil:
        for k in range(n):
            before[k + 1] = before[k] + weight[k]
            other_before[rank[k] + 1] = weight[k]
        for k in range(n):
            other_before[k + 1] += other_before[k]
        for r in range(len(low)):
            total[r] = before[high[r]] - before[low[r]]
            if low[r] < high[r] and other_low[r] < other_high[r]:
                places.push_pair(low[r], high[r])
                events.push_pair(~r, r)
    if places.size:
        due: Adjacency = group_by(n + 1, places.view(), events.view())
        _take_out_shared(weight, rank, other_low, other_high, due, total)
    for r in range(len(low)):
        total[r] += other_before[other_high[r]] - other_before[other_low[r]]
    return total


@cython.cfunc
def _take_out_shared(
    weight: Longs, rank: Ints, low: Ints, high: Ints, due: Adjacency, total: Longs
) -> None:
    """Sweep the first order, with a Fenwick tree of the points so far by rank."""
    n: i64 = len(weight)
    tree: Longs = longs(n + 1, 0)
    shared: Longs = longs(len(total), 0)
    with cython.nogil:
        for k in range(n + 1):
            poll_signals(k)
            for e in range(due.start[k], due.stop[k]):
                r: i32 = max(due.head[e], ~due.head[e])
                inside: i64 = 0
                i, j = high[r], low[r]
                while i > j:
                    inside += tree[i]
                    i &= i - 1
                while j > i:
                    inside -= tree[j]
                    j &= j - 1
                shared[r] += inside if due.head[e] >= 0 else -inside
            node: i64 = rank[k] + 1 if k < n else n + 1
            while node <= n:
                tree[node] += weight[k]
                node += node & -node
        for k in range(len(total)):
            total[k] -= shared[k]
