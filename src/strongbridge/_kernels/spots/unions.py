"""The weights of many unions of two intervals, each in its own order of the points."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import Vec, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals


def union_sums(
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
