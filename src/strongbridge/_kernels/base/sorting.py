"""Renumber edges, and sort them into neighbour lists with little extra memory.

A counting sort misses the cache on every edge of a large graph, and takes two passes to
order the lists. Here the high bits of an edge's tail choose its *bucket*. The edge is
stored there as one number: the other bits of its tail, and then its head. NumPy sorts
each bucket with vector instructions, and each number is then replaced by its head.
"""

from itertools import pairwise
from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import SortedLists, group_by, transpose
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    check_count,
    ints,
    unset_ints,
)
from strongbridge._kernels.base.ctype import (
    Bytes,
    ConstDoubles,
    Ints,
    Longs,
    f64,
    i32,
    i64,
    poll_signals,
    prefetch_int,
)

_BUCKET: Final[i32] = 4096  # edges that are worth a call to NumPy
_LINE: Final[i32] = 16  # entries in a line of the cache
_BUCKET_BITS: Final[i32] = 8  # few enough buckets to write to all at once
FEW: Final[i32] = 2048  # vertices or edges, for which counting sorts are the quicker


def sorted_lists(n: i32, tails: Ints, heads: Ints, repeats: bool) -> SortedLists:
    """Return sorted lists that lie end to end; each edge once, unless `repeats`."""
    if max(n, len(tails)) <= FEW:
        return short_lists(n, tails, heads, repeats)
    buckets: _EdgeBuckets = _EdgeBuckets(n, tails, heads, unset_ints(0))
    array = np.asarray(buckets.packed)
    for start, stop in pairwise(np.asarray(buckets.bounds).data):
        if stop - start > 1:
            array[start:stop].sort()
    return buckets.lists(repeats)


@cython.cfunc
def short_lists(n: i32, tails: Ints, heads: Ints, repeats: bool) -> SortedLists:
    """Do as `sorted_lists`, by two counting sorts."""
    lists: SortedLists = transpose(group_by(n, heads, tails))
    if repeats:
        return lists
    start: i32 = 0
    kept: i32 = 0
    for v in range(n):
        for e in range(start, lists.stop[v]):
            if e == start or lists.head[e] != lists.head[kept - 1]:
                lists.head[kept] = lists.head[e]
                kept += 1
        start, lists.stop[v] = lists.stop[v], kept  # which is the next list's start
    lists.m, lists.head = kept, lists.head[:kept]
    return lists


def sorted_lists_and_order(
    n: i32, tails: Ints, heads: Ints, repeats: bool, lengths: ConstDoubles
) -> tuple[SortedLists, Ints]:
    """Do as `sorted_lists`, and also return where each edge was in the input.

    Parallel copies keep their order. Of repeats that merge, the first stays, or the
    shortest if there are `lengths`.
    """
    order: Ints = unset_ints(len(tails))
    buckets: _EdgeBuckets = _EdgeBuckets(n, tails, heads, order)
    packed: Ints = buckets.packed
    array = np.empty(np.diff(buckets.bounds).max(initial=0), np.int64)
    keys: Longs = array.data  # an edge, and then its position
    kept: i32 = 0
    for b in range(len(buckets.bounds) - 1):
        start, size = buckets.bounds[b], buckets.bounds[b + 1] - buckets.bounds[b]
        with cython.nogil:
            for k in range(size):
                key: i64 = packed[start + k]
                keys[k] = key << 32 | order[start + k]
        if size > 1:
            array[:size].sort()
        with cython.nogil:
            for k in range(size):
                poll_signals(start + k)
                packed[start + k], e = keys[k] >> 32, keys[k] & MAX_COUNT
                if repeats or k == 0 or keys[k] >> 32 != keys[k - 1] >> 32:
                    order[kept] = e
                    kept += 1
                elif len(lengths) and is_shorter(lengths[e], lengths[order[kept - 1]]):
                    order[kept - 1] = e
    return buckets.lists(repeats), order[:kept]


@cython.cfunc
@cython.nogil
@cython.inline
def is_shorter(length: f64, other: f64) -> bool:
    """Compare two lengths. One that is missing, which is NaN, is the longest."""
    return length < other or (other != other and length == length)


@cython.final
@cython.cclass
class _EdgeBuckets:
    """Edges sorted into buckets by the high bits of their tails.

    Bucket b holds the edges `packed[bounds[b]:bounds[b + 1]]`.
    """

    n: i32
    head_bits: i32
    tail_bits: i32
    bounds: Ints
    packed: Ints

    def __init__(self, n: i32, tails: Ints, heads: Ints, order: Ints) -> None:
        """Set `order`, unless it is empty, to each packed edge's position."""
        if len(tails) != len(heads):
            raise IndexError("tails and heads differ in number")
        check_count(len(tails), "edges")
        head_bits: i32 = int(max(n - 1, 0)).bit_length()
        wanted: i32 = min(int(len(tails) // _BUCKET).bit_length(), _BUCKET_BITS)
        tail_bits: i32 = max(min(head_bits - wanted, 31 - head_bits), 0)
        self.n, self.head_bits, self.tail_bits = n, head_bits, tail_bits
        self.bounds = ints(len(range(0, n, 1 << tail_bits)) + 1, 0)
        self.packed = _pack(n, tails, heads, self.bounds, tail_bits, head_bits, order)

    @cython.cfunc
    def lists(self, repeats: bool) -> SortedLists:
        """Return the neighbour lists, once every bucket is sorted."""
        n, size = self.n, len(self.packed)
        offsets: Ints = _unpack(
            n, self.packed, self.bounds, self.tail_bits, self.head_bits, repeats
        )
        array = np.asarray(self.packed)[: offsets[n]]
        is_wasteful: bool = len(array) < size - size // 16
        return SortedLists(offsets, (array.copy() if is_wasteful else array).data)


@cython.cfunc
def _pack(
    n: i32,
    tails: Ints,
    heads: Ints,
    bounds: Ints,
    tail_bits: i32,
    head_bits: i32,
    order: Ints,
) -> Ints:
    """Return the edges bucket by bucket, and set the `bounds` between buckets."""
    packed: Ints = unset_ints(len(tails))
    low: i32 = (1 << tail_bits) - 1
    total: i32 = 0
    with cython.nogil:
        for e in range(len(tails)):
            poll_signals(e)
            if not (0 <= tails[e] < n and 0 <= heads[e] < n):
                raise IndexError("a vertex index is out of range")
            bounds[(tails[e] >> tail_bits) + 1] += 1
        for b in range(1, len(bounds)):
            count = bounds[b]
            bounds[b] = total
            total += count
        for e in range(len(tails)):
            poll_signals(e)
            bucket: i32 = (tails[e] >> tail_bits) + 1
            place: i64 = bounds[bucket]
            packed[place] = (tails[e] & low) << head_bits | heads[e]
            bounds[bucket] = place + 1
            prefetch_int(packed, place + _LINE)
            if len(order):
                order[place] = e
                prefetch_int(order, place + _LINE)
    return packed


@cython.cfunc
def _unpack(
    n: i32, packed: Ints, bounds: Ints, tail_bits: i32, head_bits: i32, repeats: bool
) -> Ints:
    """Leave only the heads in sorted buckets, and return the offsets of the lists."""
    size: i64 = n
    offsets: Ints = ints(size + 1, 0)
    low: i32 = MAX_COUNT >> (31 - head_bits)
    kept: i32 = 0
    with cython.nogil:
        for b in range(len(bounds) - 1):
            first: i64 = (b << tail_bits) + 1
            previous: i32 = NONE
            for e in range(bounds[b], bounds[b + 1]):
                poll_signals(e)
                edge: i32 = packed[e]
                packed[kept] = edge & low
                kept += repeats | (edge != previous)
                offsets[first + (edge >> head_bits)] = kept
                previous = edge
        for v in range(n):  # empty lists
            offsets[v + 1] = max(offsets[v], offsets[v + 1])
    return offsets


@cython.ccall
def mark(ends: Ints, present: Bytes) -> None:
    """Set the flag of every value in `ends`."""
    with cython.nogil:
        for e in range(len(ends)):
            present[ends[e]] = 1


@cython.ccall
def renumber(ends: Ints, moved: Ints) -> None:
    """Replace each v in `ends` by `moved[v]`."""
    with cython.nogil:
        for e in range(len(ends)):
            ends[e] = moved[ends[e]]


@cython.ccall
def number_by_appearance(n: i32, tails: Ints, heads: Ints) -> Ints:
    """Renumber the ends in place as they first appear, and return the old numbers."""
    moved: Ints = ints(n, NONE)
    old: Ints = unset_ints(n)
    count: i32 = 0
    size: i64 = len(tails)
    with cython.nogil:
        for k in range(2 * size):
            poll_signals(k)
            v = heads[k >> 1] if k & 1 else tails[k >> 1]
            if moved[v] == NONE:
                moved[v], old[count] = count, v
                count += 1
    renumber(tails, moved)
    renumber(heads, moved)
    return old[:count]
