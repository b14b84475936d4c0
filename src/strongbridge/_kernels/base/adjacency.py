"""Neighbour lists in flat arrays, and the counting sorts that build them."""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, check_count, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, i64, poll_signals
from strongbridge._kernels.base.keys import Indices


@cython.cclass
class Adjacency:
    """One direction of a graph: v's neighbours are `head[start[v]:stop[v]]`.

    A parallel edge is listed once for each copy. The lists that this module
    builds lie end to end, but kernels do not rely on that.
    """

    n: i32
    m: i32
    start: Ints
    stop: Ints
    head: Ints

    def __init__(self, offsets: Ints, head: Ints) -> None:
        self.n = len(offsets) - 1
        self.m = offsets[self.n]
        self.start = offsets[: self.n]
        self.stop = offsets[1:]
        self.head = head

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def degree(self, v: i32) -> i32:
        """Return the length of v's list."""
        return self.stop[v] - self.start[v]

    @cython.ccall
    def neighbours(self, v: i32) -> Ints:
        """Return v's list, without copying."""
        return self.head[self.start[v] : self.stop[v]]


@cython.cclass
class SortedLists(Adjacency):
    """Neighbour lists that ascend, lie end to end and never change, as in a `Graph`."""


@cython.cfunc
def _slots(n: i32, keys: Ints) -> Ints:
    """Return an array whose entry k + 1 is where key k starts in sorted order.

    The caller adds 1 to that entry for each item that it places. The array then holds
    the offsets of the lists.
    """
    size: i64 = n
    slot: Ints = ints(size + 1, 0)
    total: i32 = 0
    with cython.nogil:
        for e in range(len(keys)):
            poll_signals(e)
            if not 0 <= keys[e] < n:
                raise IndexError("a vertex index is out of range")
            slot[keys[e] + 1] += 1
        for k in range(n):
            count = slot[k + 1]
            slot[k + 1] = total
            total += count
    return slot


@cython.ccall
def group_by(n: i32, keys: Ints, values: Ints) -> Adjacency:
    """List the values under their keys, which are below n, keeping their order."""
    if len(keys) != len(values):
        raise IndexError("keys and values differ in number")
    check_count(len(keys), "edges")
    slot: Ints = _slots(n, keys)
    head: Ints = unset_ints(len(keys))
    with cython.nogil:
        for e in range(len(keys)):
            poll_signals(e)
            k = keys[e] + 1
            head[slot[k]] = values[e]
            slot[k] += 1
    lists: Adjacency = Adjacency.__new__(Adjacency)  # a call would box both arrays
    lists.n, lists.m, lists.head = n, len(head), head
    lists.start, lists.stop = slot[:n], slot[1:]
    return lists


@cython.ccall
def transpose(packed: Adjacency) -> SortedLists:
    """Return the lists of the other direction. Those given must lie end to end."""
    slot: Ints = _slots(packed.n, packed.head[: packed.m])
    head: Ints = unset_ints(packed.m)
    with cython.nogil:
        for v in range(packed.n):
            poll_signals(v)
            for e in range(packed.start[v], packed.stop[v]):
                k = packed.head[e] + 1
                head[slot[k]] = v
                slot[k] += 1
    lists: SortedLists = SortedLists.__new__(SortedLists)
    lists.n, lists.m, lists.head = packed.n, packed.m, head
    lists.start, lists.stop = slot[: packed.n], slot[1:]
    return lists


@cython.ccall
def count_copies(lists: SortedLists, v: i32, w: i32) -> i32:
    """Return how often w occurs in v's list."""
    return first_above(lists, v, w) - first_above(lists, v, w - 1)


@cython.cfunc
def first_above(lists: SortedLists, v: i32, w: i32) -> i32:
    """Return where the neighbours above w start in v's list."""
    low, high = lists.start[v], lists.stop[v]
    while low < high:
        middle = low + ((high - low) >> 1)
        if lists.head[middle] > w:
            high = middle
        else:
            low = middle + 1
    return low


@cython.ccall
def edge_ends(lists: Adjacency) -> tuple[Ints, Ints]:
    """Return new arrays of the tails and of the heads of all edges, list by list."""
    tails: Ints = unset_ints(lists.m)
    heads: Ints = unset_ints(lists.m)
    count: i32 = 0
    with cython.nogil:
        for v in range(lists.n):
            for e in range(lists.start[v], lists.stop[v]):
                tails[count] = v
                heads[count] = lists.head[e]
                count += 1
    return tails, heads


@cython.ccall
def edge_numbers(ordered: SortedLists, tails: object, heads: object) -> Indices:
    """Return an array of the position of each edge's first copy, or NONE."""
    x: Ints = np.array(tails, np.int32).data
    y: Ints = np.array(heads, np.int32).data
    found: Ints = ints(len(x), NONE)
    for k in range(len(x)):
        poll_signals(k)
        e = first_above(ordered, x[k], y[k] - 1)
        if e < ordered.stop[x[k]] and ordered.head[e] == y[k]:
            found[k] = e
    return np.asarray(found)
