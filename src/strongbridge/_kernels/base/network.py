"""The directed multigraph that an analysis changes, on flat arrays."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import (
    Adjacency,
    SortedLists,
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

    At first the arrays are borrowed and must not be written. `limit`, `mirror` and
    `used` are then unset. `Network.unshare` makes copies, and sets those three.
    """

    limit: Ints  # where each list's room ends
    mirror: Ints  # by entry: the same edge's offset in its list of the other direction
    used: i32  # how much of `head` the lists take, with the holes that they have left

    def __init__(self, shared: Adjacency) -> None:
        self.n, self.m = shared.n, shared.m
        self.start, self.stop, self.head = shared.start, shared.stop, shared.head

    @cython.cfunc
    def empty_copy(self) -> "_Lists":
        """Return empty lists in new arrays, with room for the edges of these."""
        empty: _Lists = _Lists(self)
        empty.start, empty.stop = unset_ints(self.n), unset_ints(self.n)
        empty.limit, empty.m, empty.used = unset_ints(self.n), 0, 0
        for v in range(self.n):
            empty.start[v] = empty.stop[v] = empty.used
            empty.used += self.degree(v)
            empty.limit[v] = empty.used
        room = _with_spare_room(self.m, self.n)
        empty.head, empty.mirror = unset_ints(room), unset_ints(room)
        return empty

    @cython.cfunc
    def take_over(self, copy: "_Lists") -> None:
        self.start, self.stop, self.limit = copy.start, copy.stop, copy.limit
        self.head, self.mirror, self.used = copy.head, copy.mirror, copy.used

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
            self.mirror[self.used + k] = source.mirror[first + k]
        self.start[v], self.stop[v] = self.used, self.used + degree
        self.used += room
        self.limit[v] = self.used

    @cython.cfunc
    def _repack(self, needed: i64) -> None:
        """Move all lists to new arrays with no holes, and room for `needed` more."""
        for v in range(self.n):
            needed += self._fair_room(v)
        check_count(needed, "entries")
        room = _with_spare_room(needed, self.n)
        old: _Lists = _Lists(self)
        old.mirror = self.mirror
        new_head: Ints = unset_ints(room)  # nothing changes until both are there
        self.mirror = unset_ints(room)
        self.head, self.used = new_head, 0
        for v in range(self.n):
            self._move(v, old, self._fair_room(v))

    @cython.cfunc
    def _fair_room(self, v: i32) -> i32:
        """Return the room that v's list gets when the lists are repacked.

        A list that has just doubled keeps its room, or it would soon move again.
        """
        return self.degree(v) + min(self.degree(v), self.limit[v] - self.stop[v])

    @cython.cfunc
    @cython.nogil
    def append(self, v: i32, w: i32, mirror: i32) -> None:
        self.head[self.stop[v]], self.mirror[self.stop[v]] = w, mirror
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
            self.head[e], self.mirror[e] = self.head[last], self.mirror[last]
            other.mirror[other.start[self.head[e]] + self.mirror[e]] = offset

    @cython.cfunc
    @cython.nogil
    def clear(self, v: i32) -> None:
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
    """Return the size of an array for so many entries.

    Filling the spare room takes long enough to pay for the next `_repack`. Pages that
    are never touched cost no memory.
    """
    return min(2 * entries + n + 16, MAX_COUNT)


@cython.final
@cython.cclass
class Network:
    """A multigraph that can change.

    While `is_shared`, it reads the lists that it was given, and never writes to them.
    The first change copies them, and from then on they are in no order.

    Looking up an edge is a binary search as long as the lists are shared `SortedLists`.
    Otherwise it scans the shorter of the edge's two lists. All else takes O(1)
    amortised time. An index is never used again: a removed vertex stays behind without
    edges, and is listed in `hidden`.
    """

    succ: _Lists
    pred: _Lists
    weights: Longs  # see `weight_of`
    hidden: Vec
    is_shared: bool
    _sorted: SortedLists | None  # `succ`, if it was given sorted and has not changed

    def __init__(self, succ: Adjacency, pred: Adjacency, weights: Longs) -> None:
        self.succ, self.pred, self.weights = _Lists(succ), _Lists(pred), weights
        self.hidden = Vec()
        self.is_shared = True
        self._sorted = succ if isinstance(succ, SortedLists) else None

    @cython.cfunc
    @cython.nogil
    def unshare(self) -> None:
        """Copy the lists, unless that has been done, so that they can be written."""
        if self.is_shared:
            self._copy_lists()

    @cython.cfunc
    @cython.nogil
    def _copy_lists(self) -> None:
        with cython.gil:
            copy: Network = self.within(unset_ints(0))
            self.succ.take_over(copy.succ)
            self.pred.take_over(copy.pred)
            self.is_shared, self._sorted = False, None

    @cython.ccall
    def within(self, label: Ints) -> "Network":
        """Return a copy with the edges inside components, but no self-loops.

        If `label` is empty, the copy has every edge.
        """
        succ: _Lists = self.succ.empty_copy()
        pred: _Lists = self.pred.empty_copy()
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
        """Add a vertex without edges, and return its index."""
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
        """Add one more copy of the edge from x to y."""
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
            out, into = e - self.succ.start[x], self.succ.mirror[e]
        else:
            e = self.pred.find(y, x)
            out, into = self.pred.mirror[e], e - self.pred.start[y]
        self.succ.drop(x, out, self.pred)
        self.pred.drop(y, into, self.succ)

    @cython.cfunc
    @cython.nogil
    def isolate(self, v: i32) -> None:
        """Empty v's lists. The caller must isolate all of v's neighbours too."""
        self.unshare()
        self.succ.clear(v)
        self.pred.clear(v)

    @cython.ccall
    def copies(self, x: i32, y: i32) -> i32:
        """Return the number of edges from x to y."""
        return self.copies_up_to(x, y, MAX_COUNT)

    @cython.cfunc
    @cython.nogil
    def copies_up_to(self, x: i32, y: i32, most: i32) -> i32:
        """Count the copies of an edge, but stop at `most`, which is positive."""
        if self._sorted is not None:
            return min(self._search_sorted(x, y), most)
        if self.succ.degree(x) <= self.pred.degree(y):
            return self.succ.count(x, y, most)
        return self.pred.count(y, x, most)

    @cython.cfunc
    @cython.nogil
    def _search_sorted(self, x: i32, y: i32) -> i32:
        with cython.gil:
            found: i32 = count_copies(cython.cast(SortedLists, self._sorted), x, y)
        return found

    def visible(self) -> np.typing.NDArray[np.bool_]:
        """Flag the vertices that are not hidden."""
        flags = np.ones(self.succ.n, bool)
        # When memory runs out, indexing raises a SystemError, and `put` does not.
        flags.put(np.asarray(self.hidden.view()), False)
        return flags


@cython.ccall
def network_of(n: i32, tails: Ints, heads: Ints) -> Network:
    """Return a `Network` with these edges and no weights."""
    succ = transpose(group_by(n, heads, tails))
    return Network(succ, transpose(succ), longs(0, 1))


@cython.cfunc
@cython.nogil
@cython.inline
def weight_of(weights: Longs, v: i32) -> i64:
    """Return a vertex's weight. Those past the end of the array weigh 1."""
    return weights[v] if v < len(weights) else 1
