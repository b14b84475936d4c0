"""A graph that changes."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import (
    Adjacency,
    count_copies,
    group_by,
    transpose,
)
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    Vec,
    check_count,
    grown,
    grown_longs,
    longs,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals


@cython.cclass
class _Lists(Adjacency):
    """Lists that grow by moving to the end of `head`, with twice the room.

    Only `limit`, `twin` and `used` are unset while the arrays are a graph's.
    """

    limit: Ints  # where each list's room ends
    twin: Ints  # by edge: its offset in the list of the other direction
    used: i32  # of `head`, by the lists and by the holes that they have left

    def __init__(self, shared: Adjacency) -> None:
        self.n, self.m = shared.n, shared.m
        self.start, self.stop, self.head = shared.start, shared.stop, shared.head

    @cython.cfunc
    def emptied(self) -> "_Lists":
        """Return empty lists in arrays of their own, each with room for this one."""
        empty: _Lists = _Lists(self)
        empty.start, empty.stop = unset_ints(self.n), unset_ints(self.n)
        empty.limit, empty.m, empty.used = unset_ints(self.n), 0, 0
        for v in range(self.n):
            empty.start[v] = empty.stop[v] = empty.used
            empty.used += self.degree(v)
            empty.limit[v] = empty.used
        room = _with_spare_room(self.m, self.n)
        empty.head, empty.twin = unset_ints(room), unset_ints(room)
        return empty

    @cython.cfunc
    def take_over(self, copy: "_Lists") -> None:
        self.start, self.stop, self.limit = copy.start, copy.stop, copy.limit
        self.head, self.twin, self.used = copy.head, copy.twin, copy.used

    @cython.cfunc
    def reserve_vertex(self) -> None:
        if self.n == len(self.limit):
            n: i64 = self.n
            self.start = grown(self.start, n + 1, 0)
            self.stop = grown(self.stop, n + 1, 0)
            self.limit = grown(self.limit, n + 1, 0)

    @cython.cfunc
    @cython.nogil
    def reserve_edge(self, v: i32) -> None:
        if self.stop[v] == self.limit[v]:
            room: i64 = self.degree(v)
            room = 2 * room + 2
            if self.used + room > len(self.head):
                self._make_room(room)
            self._move(v, self, room)

    @cython.cfunc
    @cython.nogil
    def _make_room(self, needed: i64) -> None:
        with cython.gil:
            self._repack(needed)

    @cython.cfunc
    @cython.nogil
    def _move(self, v: i32, source: "_Lists", room: i32) -> None:
        """Give v new room after all that is used, and fill it from `source`."""
        first, degree = self.start[v], self.degree(v)
        for k in range(degree):
            self.head[self.used + k] = source.head[first + k]
            self.twin[self.used + k] = source.twin[first + k]
        self.start[v], self.stop[v] = self.used, self.used + degree
        self.used += room
        self.limit[v] = self.used

    @cython.cfunc
    def _repack(self, needed: i64) -> None:
        """Move all lists to new arrays, without the holes and the room that is idle."""
        for v in range(self.n):
            needed += self._fair_room(v)
        check_count(needed, "entries")
        room = _with_spare_room(needed, self.n)
        old: _Lists = _Lists(self)
        old.twin = self.twin
        new_head: Ints = unset_ints(room)  # nothing changes until both are there
        self.twin = unset_ints(room)
        self.head, self.used = new_head, 0
        for v in range(self.n):
            self._move(v, old, self._fair_room(v))

    @cython.cfunc
    def _fair_room(self, v: i32) -> i32:
        """A list that has just doubled keeps its room, or it would soon move again."""
        return self.degree(v) + min(self.degree(v), self.limit[v] - self.stop[v])

    @cython.cfunc
    @cython.nogil
    def append(self, v: i32, w: i32, twin: i32) -> None:
        self.head[self.stop[v]], self.twin[self.stop[v]] = w, twin
        self.stop[v] += 1
        self.m += 1

    @cython.cfunc
    @cython.nogil
    def drop(self, v: i32, offset: i32, other: "_Lists") -> None:
        """Remove an entry by moving the last one into its place."""
        self.stop[v] -= 1
        self.m -= 1
        e, last = self.start[v] + offset, self.stop[v]
        if e != last:
            self.head[e], self.twin[e] = self.head[last], self.twin[last]
            other.twin[other.start[self.head[e]] + self.twin[e]] = offset

    @cython.cfunc
    @cython.nogil
    def empty(self, v: i32) -> None:
        self.m -= self.degree(v)
        self.stop[v] = self.start[v]

    @cython.cfunc
    @cython.nogil
    def find(self, v: i32, w: i32) -> i32:
        for e in range(self.stop[v] - 1, self.start[v] - 1, -1):
            if self.head[e] == w:
                return e
        return NONE

    @cython.cfunc
    @cython.nogil
    def count(self, v: i32, w: i32, most: i32) -> i32:
        found: i32 = 0
        for e in range(self.stop[v] - 1, self.start[v] - 1, -1):
            found += self.head[e] == w
            if found == most:
                break
        return found


@cython.cfunc
def _with_spare_room(entries: i64, n: i32) -> i64:
    """Filling the spare room pays for a `_repack`. Untouched pages cost nothing."""
    return min(2 * entries + n + 16, MAX_COUNT)


@cython.final
@cython.cclass
class Network:
    """A changing multigraph.

    While `is_shared`, its lists are those of a graph: sorted, end to end, and not to
    be written. The first change copies them, and from then on they have no order.
    Looking an edge up scans the shorter of its two lists; all else takes O(1)
    amortised time. Indices are never used again: a removed vertex stays behind
    without edges, and is listed in `hidden`.
    """

    succ: _Lists
    pred: _Lists
    weights: Longs  # see `weight_of`
    hidden: Vec
    is_shared: bool

    def __init__(self, succ: Adjacency, pred: Adjacency, weights: Longs) -> None:
        self.succ, self.pred, self.weights = _Lists(succ), _Lists(pred), weights
        self.hidden = Vec()
        self.is_shared = True

    @cython.cfunc
    @cython.nogil
    def unshare(self) -> None:
        if self.is_shared:
            self._copy_lists()

    @cython.cfunc
    @cython.nogil
    def _copy_lists(self) -> None:
        with cython.gil:
            copy: Network = self.within(unset_ints(0))
            self.succ.take_over(copy.succ)
            self.pred.take_over(copy.pred)
            self.is_shared = False

    @cython.ccall
    def within(self, label: Ints) -> "Network":
        """Return a copy with the edges between distinct vertices of equal label.

        With no labels at all, it has every edge.
        """
        succ: _Lists = self.succ.emptied()
        pred: _Lists = self.pred.emptied()
        copy: Network = Network(succ, pred, longs(0, 1))
        copy.succ, copy.pred, copy.is_shared = succ, pred, False
        with cython.nogil:
            for v in range(succ.n):
                poll_signals(v)
                for e in range(self.succ.start[v], self.succ.stop[v]):
                    w = self.succ.head[e]
                    if not len(label) or (label[v] == label[w] and v != w):
                        copy._append(v, w)
        return copy

    @cython.cfunc
    @cython.nogil
    def _append(self, x: i32, y: i32) -> None:
        offset = self.succ.degree(x)
        self.succ.append(x, y, self.pred.degree(y))
        self.pred.append(y, x, offset)

    @cython.ccall
    def add_vertex(self, weight: i64) -> i32:
        self.unshare()
        v = self.succ.n
        self.succ.reserve_vertex()
        self.pred.reserve_vertex()
        if weight != 1:
            self.weights = grown_longs(self.weights, v + 1, 1)
            self.weights[v] = weight
        self.succ.n = self.pred.n = v + 1
        return v

    @cython.ccall
    @cython.nogil
    def add_edge(self, x: i32, y: i32) -> None:
        self.unshare()
        self.succ.reserve_edge(x)
        self.pred.reserve_edge(y)
        self._append(x, y)

    @cython.ccall
    @cython.nogil
    def remove_edge(self, x: i32, y: i32) -> None:
        """Remove one copy of an edge that exists."""
        self.unshare()
        if self.succ.degree(x) <= self.pred.degree(y):
            e = self.succ.find(x, y)
            out, into = e - self.succ.start[x], self.succ.twin[e]
        else:
            e = self.pred.find(y, x)
            out, into = self.pred.twin[e], e - self.pred.start[y]
        self.succ.drop(x, out, self.pred)
        self.pred.drop(y, into, self.succ)

    @cython.cfunc
    @cython.nogil
    def isolate(self, v: i32) -> None:
        """Remove v's edges, as part of doing the same for all its neighbours."""
        self.unshare()
        self.succ.empty(v)
        self.pred.empty(v)

    @cython.ccall
    def copies(self, x: i32, y: i32) -> i32:
        return self.copies_up_to(x, y, MAX_COUNT)

    @cython.cfunc
    @cython.nogil
    def copies_up_to(self, x: i32, y: i32, most: i32) -> i32:
        """Count the copies of an edge, but stop at `most`, which is positive."""
        if self.is_shared:
            return min(self._search_sorted(x, y), most)
        if self.succ.degree(x) <= self.pred.degree(y):
            return self.succ.count(x, y, most)
        return self.pred.count(y, x, most)

    @cython.cfunc
    @cython.nogil
    def _search_sorted(self, x: i32, y: i32) -> i32:
        with cython.gil:
            found: i32 = count_copies(self.succ, x, y)
        return found

    def visible(self) -> np.typing.NDArray[np.bool_]:
        """Flag the vertices that are not hidden."""
        flags = np.ones(self.succ.n, bool)
        flags[np.asarray(self.hidden.view())] = False
        return flags


@cython.ccall
def network_of(n: i32, tails: Ints, heads: Ints) -> Network:
    """Return the network of these edges, without weights."""
    succ = transpose(group_by(n, heads, tails))
    return Network(succ, transpose(succ), longs(0, 1))


@cython.cfunc
@cython.nogil
@cython.inline
def weight_of(weights: Longs, v: i32) -> i64:
    """Return a vertex's weight. Those past the end of the array weigh 1."""
    return weights[v] if v < len(weights) else 1
