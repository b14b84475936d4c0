"""Searches along the flagged references of a heap. Node 0 is the root."""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, poll_signals

UNREACHED = -2
_SHARED: Final[i32] = -2  # in place of an owner, for a part that has several


@cython.ccall
def search(lists: Adjacency, usable: Bytes, starts: Ints) -> Ints:
    """Return the last edge of a shortest path to each node: NONE for a start."""
    unreached: i32 = UNREACHED
    via: Ints = ints(lists.n, unreached)
    queue: Ints = unset_ints(lists.n)
    size: i32 = 0
    done: i32 = 0
    with cython.nogil:
        for k in range(len(starts)):
            if via[starts[k]] == unreached:
                via[starts[k]], queue[size] = NONE, starts[k]
                size += 1
        while done < size:
            poll_signals(done)
            v = queue[done]
            done += 1
            for e in range(lists.start[v], lists.stop[v]):
                w = lists.head[e]
                if usable[e] and via[w] == unreached:
                    via[w], queue[size] = e, w
                    size += 1
    return via


@cython.ccall
def drop_inward(lists: Adjacency, inside: Bytes, kept: Bytes) -> None:
    """Unflag self-loops, and all edges but the root's that enter a set of nodes."""
    with cython.nogil:
        for v in range(lists.n):
            poll_signals(v)
            for e in range(lists.start[v], lists.stop[v]):
                w = lists.head[e]
                if w == v or (v > 0 and not inside[v] and inside[w]):
                    kept[e] = False


@cython.ccall
def kept_lists(lists: Adjacency, kept: Bytes, orphans: Ints) -> Adjacency:
    """Return the flagged edges, and one from the root to each of the orphans."""
    offsets: Ints = ints(lists.n + 1, 0)
    head: Ints = unset_ints(lists.m + len(orphans))
    size: i32 = len(orphans)
    head[:size] = orphans
    with cython.nogil:
        for v in range(lists.n):
            poll_signals(v)
            for e in range(lists.start[v], lists.stop[v]):
                head[size] = lists.head[e]
                size += kept[e]
            offsets[v + 1] = size
    return Adjacency(offsets, head[:size])


@cython.ccall
def give_to_owners(
    lists: Adjacency, usable: Bytes, is_part: Bytes, takes: Bytes, sizes: Longs
) -> None:
    """Add the size of each part to its only owner, if `takes` flags that owner.

    A part's owners are the other nodes that reach it through parts alone.
    """
    owner: Ints = ints(lists.n, NONE)
    waiting: Vec = Vec()
    with cython.nogil:
        for first in range(lists.n):
            if not is_part[first]:
                owner[first] = first
                waiting.push(first)
            while waiting.size:  # a part waits twice at most: owned, and then shared
                poll_signals(first + waiting.size)
                v = waiting.pop()
                for e in range(lists.start[v], lists.stop[v]):
                    w = lists.head[e]
                    if not (usable[e] and is_part[w]) or owner[w] == _SHARED:
                        continue
                    if owner[w] != owner[v]:
                        owner[w] = owner[v] if owner[w] == NONE else _SHARED
                        waiting.push(w)
        for v in range(lists.n):
            if is_part[v] and owner[v] >= 0 and takes[owner[v]]:
                sizes[owner[v]] += sizes[v]
                sizes[v] = 0


@cython.ccall
def spread(lists: Adjacency, usable: Bytes, state: Bytes, value: i32) -> None:
    """Give a state to each node without one that a node in that state reaches."""
    waiting: Vec = Vec()
    with cython.nogil:
        for v in range(lists.n):
            if state[v] == value:
                waiting.push(v)
        while waiting.size:
            poll_signals(waiting.size)
            v = waiting.pop()
            for e in range(lists.start[v], lists.stop[v]):
                if usable[e] and not state[lists.head[e]]:
                    state[lists.head[e]] = value
                    waiting.push(lists.head[e])
