"""Add edges until the low-high orders of a graph are those of its subgraph too.

These are lines 4 to 18 of LH-Z, in Georgiadis et al., "On Low-High Orders of
Directed Graphs".
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import flags, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, poll_signals

_LOW: Final[i32] = 1
_HIGH: Final[i32] = 2


@cython.final
@cython.cclass
class Needs:
    """The sides of a low-high order from which each vertex has no edge yet."""

    _place: Ints
    _sides: Bytes

    def __init__(self, order: Ints) -> None:
        self._place, self._sides = unset_ints(len(order)), flags(len(order))
        for i in range(len(order)):
            self._place[order[i]] = i
            self._sides[order[i]] = _LOW | _HIGH if i else 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _side(self, u: i32, v: i32) -> i32:
        if self._place[u] == 0:  # an edge from the root stands for either side
            return _LOW | _HIGH
        return _LOW if self._place[u] < self._place[v] else _HIGH

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def is_open(self, v: i32) -> bool:
        """Return whether v still lacks an edge from some side."""
        return self._sides[v] != 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def wants(self, u: i32, v: i32) -> bool:
        """Return whether an edge from u would come from a side that v lacks."""
        return self._sides[v] != 0 and u != v and self._sides[v] & self._side(u, v) != 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def meet(self, u: i32, v: i32) -> None:
        """Record that v has an edge from u."""
        self._sides[v] &= ~self._side(u, v)


@cython.ccall
def complete(succ: Adjacency, entering: Needs, leaving: Needs, kept: Bytes) -> None:
    """Keep at most one more edge into each vertex, and one out of it. O(n + m) time.

    The edges in `kept` must already strongly connect all vertices but the root. The
    paper leaves the choice of edges open, so those that serve both of their ends go
    first.
    """
    with cython.nogil:
        for u in range(succ.n):
            poll_signals(u)
            for e in range(succ.start[u], succ.stop[u]):
                if kept[e]:
                    entering.meet(u, succ.head[e])
                    leaving.meet(succ.head[e], u)
        _add_wanted(succ, entering, leaving, kept, 2)
        _add_wanted(succ, entering, leaving, kept, 1)


@cython.cfunc
@cython.nogil
def _add_wanted(
    succ: Adjacency, entering: Needs, leaving: Needs, kept: Bytes, ends: i32
) -> None:
    """Keep each edge that is still wanted by at least this many of its ends."""
    for u in range(succ.n):
        poll_signals(u)
        for e in range(succ.start[u], succ.stop[u]):
            if ends == 2 and not leaving.is_open(u):
                break
            v = succ.head[e]
            if entering.wants(u, v) + leaving.wants(v, u) >= ends:
                kept[e] = True
                entering.meet(u, v)
                leaving.meet(v, u)
