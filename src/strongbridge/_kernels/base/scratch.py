"""Work space for local searches. Clearing it costs only as much as was used."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, Vec, grown, ints
from strongbridge._kernels.base.components import ComponentFinder
from strongbridge._kernels.base.ctype import Ints, i32, i64


@cython.final
@cython.cclass
class Marks:
    """A set of vertices that is emptied in O(1) time."""

    stamp: Ints
    now: i32

    def __init__(self, n: i32) -> None:
        self.stamp = np.zeros(n, np.int32).data  # untouched pages cost nothing
        self.now = 1

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for n vertices."""
        if n > len(self.stamp):
            self.stamp = grown(self.stamp, n, 0)

    @cython.cfunc
    @cython.nogil
    def clear(self) -> None:
        """Empty the set."""
        if self.now == MAX_COUNT:
            for v in range(len(self.stamp)):
                self.stamp[v] = 0
            self.now = 0
        self.now += 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def has(self, v: i32) -> bool:
        """Return whether v is in the set."""
        return self.stamp[v] == self.now

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add(self, v: i32) -> None:
        """Put v in the set."""
        self.stamp[v] = self.now


@cython.final
@cython.cclass
class ScratchGraph:
    """A small graph on some of n vertices, which it numbers from 0 as they come.

    `clear`, add vertices and edges, and `finish`; then `succ` and `pred` hold it.
    """

    local: Ints  # by vertex: its number here, or NONE
    vertices: Vec
    succ: Adjacency
    pred: Adjacency
    found: ComponentFinder  # see `find_components`
    _tails: Vec
    _heads: Vec
    _none: Ints

    def __init__(self, n: i32) -> None:
        self.local = ints(n, NONE)
        self.vertices, self._tails, self._heads = Vec(), Vec(), Vec()
        self.succ, self.pred = empty_lists(), empty_lists()
        self.found, self._none = ComponentFinder(0), ints(0, 0)

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for a choice among n vertices."""
        self.local = grown(self.local, n, NONE)

    @cython.cfunc
    @cython.nogil
    def clear(self) -> None:
        """Remove all vertices and edges."""
        for i in range(self.vertices.size):
            self.local[self.vertices.data[i]] = NONE
        self.vertices.size = self._tails.size = self._heads.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add_vertex(self, v: i32) -> i32:
        """Return v's number, giving it the next one if it has none."""
        if self.local[v] == NONE:
            self.vertices.push(v)
            self.local[v] = self.vertices.size - 1
        return self.local[v]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add_edge(self, i: i32, j: i32) -> None:
        """Add an edge between two numbers."""
        self._tails.push(i)
        self._heads.push(j)

    @cython.cfunc
    @cython.nogil
    def finish(self) -> None:
        """Fill `succ` and `pred` with the edges that have been added."""
        refill(self.succ, self.vertices.size, self._tails, self._heads)
        refill(self.pred, self.vertices.size, self._heads, self._tails)

    @cython.cfunc
    @cython.nogil
    def induce(self, succ: Adjacency) -> i64:
        """Add the edges of `succ` between the vertices. Return how many were read."""
        work: i64 = 0
        for i in range(self.vertices.size):
            v = self.vertices.data[i]
            work += succ.degree(v)
            for e in range(succ.start[v], succ.stop[v]):
                if self.local[succ.head[e]] != NONE:
                    self.add_edge(i, self.local[succ.head[e]])
        return work

    @cython.cfunc
    @cython.nogil
    def find_components(self) -> None:
        """Put the strong components, by number, in `found`. This needs no `finish`."""
        refill(self.succ, self.vertices.size, self._tails, self._heads)
        if len(self.found.label) < self.vertices.size:
            self._enlarge_finder()
        self.found.run(self.succ, self._none)

    @cython.cfunc
    @cython.nogil
    def _enlarge_finder(self) -> None:
        with cython.gil:
            self.found = ComponentFinder(len(self.vertices.data))

    @cython.cfunc
    def components(self) -> ComponentFinder:
        """Call `find_components`, and return its result."""
        self.find_components()
        return self.found


@cython.cfunc
def empty_lists() -> Adjacency:
    """Return lists for `refill`. Their `start` and `stop` share no memory."""
    return Adjacency(ints(1, 0), ints(0, 0))


@cython.cfunc
@cython.nogil
def _enlarge(lists: Adjacency) -> None:
    with cython.gil:
        lists.start = grown(lists.start, lists.n, 0)
        lists.stop = grown(lists.stop, lists.n, 0)
        lists.head = grown(lists.head, lists.m, 0)


@cython.cfunc
@cython.nogil
def refill(lists: Adjacency, n: i32, keys: Vec, values: Vec) -> None:
    """Do as `group_by` does, but into `empty_lists`, whose arrays are used again."""
    lists.n, lists.m = n, keys.size
    if n > len(lists.stop) or keys.size > len(lists.head):
        _enlarge(lists)
    for v in range(n):
        lists.stop[v] = 0
    for e in range(keys.size):
        lists.stop[keys.data[e]] += 1
    total: i32 = 0
    for v in range(n):
        lists.start[v] = total
        total += lists.stop[v]
        lists.stop[v] = lists.start[v]
    for e in range(keys.size):
        lists.head[lists.stop[keys.data[e]]] = values.data[e]
        lists.stop[keys.data[e]] += 1
