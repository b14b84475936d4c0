"""Drop the edges that a 2-vertex-connected graph can do without.

The edge (x, y) can go exactly if two other paths from x to y share no inner vertex.
Each is sought from both ends at once, so a search stops when the ends meet or the
smaller side runs out: O(n + m) time at worst, and far less on most graphs.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import (
    Bytes,
    Ints,
    check_signals,
    i32,
    i64,
)
from strongbridge._kernels.base.scratch import Marks


@cython.final
@cython.cclass
class _End:
    """One direction of the graph, and a breadth-first search from one end in it."""

    edges: Adjacency  # by number
    stop: Ints  # of the edges that are present
    head: Ints
    slot: Ints  # where each edge is in the lists
    seen: Marks
    parent: Ints
    queue: Ints
    done: i32
    size: i32
    work: i64
    path: Ints  # the first detour, from this end
    step: Ints  # a vertex's position on it, or NONE
    reach: i32  # the farthest position that the search has entered

    def __init__(self, n: i32, near: Ints, far: Ints) -> None:
        self.edges = group_by(n, near, np.arange(len(near), dtype=np.int32).data)
        self.stop = np.array(self.edges.stop).data
        self.head, self.slot = unset_ints(len(near)), unset_ints(len(near))
        for i in range(len(near)):
            self.head[i], self.slot[self.edges.head[i]] = far[self.edges.head[i]], i
        self.seen, self.parent, self.queue = Marks(n), unset_ints(n), unset_ints(n)
        self.path, self.step = unset_ints(n), ints(n, NONE)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def degree(self, v: i32) -> i32:
        return self.stop[v] - self.edges.start[v]

    @cython.cfunc
    @cython.nogil
    def remove(self, v: i32, edge: i32) -> None:
        """Move an edge just past the end of v's list, from where it can come back."""
        self.stop[v] -= 1
        i, j = self.slot[edge], self.stop[v]
        other = self.edges.head[j]
        self.head[i], self.head[j] = self.head[j], self.head[i]
        self.edges.head[i], self.edges.head[j] = other, edge
        self.slot[other], self.slot[edge] = i, j

    @cython.cfunc
    @cython.nogil
    def begin(self, v: i32) -> None:
        self.seen.clear()
        self.done = self.size = 0
        self.work, self.reach = 0, 1
        self.visit(v, NONE)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def visit(self, v: i32, parent: i32) -> None:
        self.seen.add(v)
        self.parent[v], self.queue[self.size] = parent, v
        self.size += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def next_work(self) -> i64:
        return self.work + self.degree(self.queue[self.done])

    @cython.cfunc
    @cython.nogil
    def scan(self, other: "_End", length: i32) -> i32:
        """Scan the next vertex; return where the two searches meet, or NONE.

        A search that enters the first detour, of `length` edges, may go on from any
        earlier vertex of it, since the two detours can swap their remainders.
        """
        self.work = self.next_work()
        u = self.queue[self.done]
        self.done += 1
        for i in range(self.edges.start[u], self.stop[u]):
            v = self.head[i]
            if self.step[v] == NONE:
                if not self.seen.has(v):
                    self.visit(v, u)
                    if other.seen.has(v):
                        return v
            elif self.step[v] + other.reach > length:
                return v
            else:
                while self.reach < self.step[v]:
                    self.visit(self.path[self.reach], NONE)
                    self.reach += 1
        return NONE

    @cython.cfunc
    @cython.nogil
    def depth(self, v: i32) -> i32:
        count: i32 = 0
        while self.parent[v] != NONE:
            v, count = self.parent[v], count + 1
        return count

    @cython.cfunc
    @cython.nogil
    def trace(self, other: "_End", v: i32, length: i32) -> None:
        """Note the part of the first detour that runs from this end to v."""
        for i in range(self.depth(v), -1, -1):
            self.path[i] = other.path[length - i] = v
            self.step[v], other.step[v] = i, length - i
            v = self.parent[v]


@cython.cfunc
@cython.nogil
def _meet(source: _End, target: _End, x: i32, y: i32, length: i32) -> i32:
    source.begin(x)
    target.begin(y)
    v: i32 = NONE
    while v == NONE and source.done < source.size and target.done < target.size:
        if source.next_work() <= target.next_work():
            v = source.scan(target, length)
        else:
            v = target.scan(source, length)
    return v


@cython.cfunc
@cython.nogil
def _has_two_detours(source: _End, target: _End, x: i32, y: i32) -> bool:
    middle = _meet(source, target, x, y, 0)  # no edge is a bridge, so they meet
    length = source.depth(middle) + target.depth(middle)
    source.trace(target, middle, length)
    target.trace(source, middle, length)
    found: bool = _meet(source, target, x, y, length) != NONE
    for i in range(length + 1):
        source.step[source.path[i]] = target.step[source.path[i]] = NONE
    return found


@cython.ccall
def needed_edges(n: i32, tails: Ints, heads: Ints) -> Bytes:
    """Try to drop each edge in turn, and flag those that stay.

    The graph is simple and 2-vertex-connected.
    """
    source: _End = _End(n, tails, heads)
    target: _End = _End(n, heads, tails)
    needed: Bytes = flags(len(tails))
    with cython.nogil:
        for edge in range(len(tails)):
            x, y = tails[edge], heads[edge]
            source.remove(x, edge)
            target.remove(y, edge)
            if source.degree(x) < 2 or target.degree(y) < 2:
                needed[edge] = True
            else:
                check_signals()  # one search may cost as much as a pass
                needed[edge] = not _has_two_detours(source, target, x, y)
            source.stop[x] += needed[edge]
            target.stop[y] += needed[edge]
    return needed
