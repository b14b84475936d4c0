"""A list that tells in O(1) time which of two members comes first.

See Bender, Cole, Demaine, Farach-Colton and Zito, "Two Simplified Algorithms for
Maintaining Order in a List". Tags rise along the list. Where there is no room for
a new one, the smallest aligned range of tags that is sparse enough is spread out.
"""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import (
    NONE,
    Vec,
    grown,
    grown_longs,
    ints,
    longs,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64

TAG_BITS: Final[i32] = 62
STRIDE: Final[i32] = 1073741824  # the largest gap before a new first or last member


@cython.final
@cython.cclass
class OrderList:
    """An ordered list of some of the numbers below a capacity.

    An insertion takes O(log n) amortised time, and may change any tag.
    """

    size: i32
    first: i32  # NONE if the list is empty
    last: i32
    next: Ints  # NONE at the end
    previous: Ints
    tag: Longs  # NONE outside the list

    def __init__(self, capacity: i32) -> None:
        self.size, self.first, self.last = 0, NONE, NONE
        self.next, self.previous = ints(capacity, NONE), ints(capacity, NONE)
        self.tag = longs(capacity, NONE)

    @cython.ccall
    def reserve(self, capacity: i32) -> None:
        """Make room for the numbers below a capacity."""
        self.next = grown(self.next, capacity, NONE)
        self.previous = grown(self.previous, capacity, NONE)
        self.tag = grown_longs(self.tag, capacity, NONE)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def precedes(self, u: i32, v: i32) -> bool:
        """Return whether the member u comes before the member v."""
        return self.tag[u] < self.tag[v]

    @cython.ccall
    @cython.nogil
    def insert_after(self, member: i32, v: i32) -> None:
        """Put v, which is not in the list, after a member; after NONE means first."""
        self._insert(member, v, self.first if member == NONE else self.next[member])

    @cython.ccall
    @cython.nogil
    def insert_before(self, member: i32, v: i32) -> None:
        """Put v, which is not in the list, before a member; before NONE means last."""
        self._insert(self.last if member == NONE else self.previous[member], v, member)

    @cython.ccall
    @cython.nogil
    def append(self, v: i32) -> None:
        """Put v, which is not in the list, last."""
        self._insert(self.last, v, NONE)

    @cython.ccall
    @cython.nogil
    def remove(self, v: i32) -> None:
        """Take a member out of the list."""
        self._join(self.previous[v], self.next[v])
        self.tag[v] = NONE
        self.size -= 1

    @cython.cfunc
    @cython.nogil
    def move_after(self, member: i32, v: i32) -> None:
        """Move v right after a member, which may be v itself."""
        if v != member:
            self.remove(v)
            self.insert_after(member, v)

    @cython.cfunc
    @cython.nogil
    def move_before(self, member: i32, v: i32) -> None:
        """Move v before another member."""
        self.remove(v)
        self.insert_before(member, v)

    @cython.ccall
    def members(self) -> Ints:
        """Return the list as a new array."""
        found: Ints = unset_ints(self.size)
        v = self.first
        for i in range(self.size):
            found[i], v = v, self.next[v]
        return found

    @cython.cfunc
    @cython.nogil
    def _join(self, left: i32, right: i32) -> None:
        if left == NONE:
            self.first = right
        else:
            self.next[left] = right
        if right == NONE:
            self.last = left
        else:
            self.previous[right] = left

    @cython.cfunc
    @cython.nogil
    def _insert(self, left: i32, v: i32, right: i32) -> None:
        self._join(left, v)
        self._join(v, right)
        self.size += 1
        one: i64 = 1
        low: i64 = -1 if left == NONE else self.tag[left]
        high: i64 = one << TAG_BITS if right == NONE else self.tag[right]
        step: i64 = (high - low) >> 1
        if not step:
            self.tag[v] = max(low, 0)
            self._spread(v)
        elif left == NONE and right != NONE:
            self.tag[v] = high - min(step, STRIDE)
        elif right == NONE and left != NONE:
            self.tag[v] = low + min(step, STRIDE)
        else:
            self.tag[v] = low + step

    @cython.cfunc
    @cython.nogil
    def _spread(self, v: i32) -> None:
        """Spread the tags around v, which shares its tag with a neighbour."""
        left, right = self.previous[v], self.next[v]  # just outside the range
        count: i64 = 1
        width: i64 = 1
        low: i64 = 0
        while width == 1 or count * count > width:
            width <<= 1
            low = self.tag[v] & -width
            while left != NONE and self.tag[left] >= low:
                left, count = self.previous[left], count + 1
            while right != NONE and self.tag[right] < low + width:
                right, count = self.next[right], count + 1
        step: i64 = width // count
        v = self.first if left == NONE else self.next[left]
        low += step >> 1
        while v != right:
            self.tag[v] = low
            v, low = self.next[v], low + step


@cython.final
@cython.cclass
class OrderHeap:
    """A heap of members of an `OrderList`, in its order or else in reverse."""

    items: Vec  # the next to come out is at 0
    _order: OrderList
    _forward: bool

    def __init__(self, order: OrderList, forward: bool) -> None:
        self.items, self._order, self._forward = Vec(), order, forward

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def sooner(self, u: i32, v: i32) -> bool:
        """Return whether u would come out before v."""
        if self._forward:
            return self._order.precedes(u, v)
        return self._order.precedes(v, u)

    @cython.cfunc
    @cython.nogil
    def push(self, v: i32) -> None:
        """Add a member."""
        at = self.items.size
        self.items.push(v)
        while at and self.sooner(v, self.items.data[(at - 1) >> 1]):
            self.items.data[at] = self.items.data[(at - 1) >> 1]
            at = (at - 1) >> 1
        self.items.data[at] = v

    @cython.cfunc
    @cython.nogil
    def pop(self) -> i32:
        """Remove the member that comes soonest, and return it."""
        first, v = self.items.data[0], self.items.pop()
        at: i64 = 0
        while 2 * at + 1 < self.items.size:
            child = 2 * at + 1
            if child + 1 < self.items.size:
                child += self.sooner(self.items.data[child + 1], self.items.data[child])
            if self.sooner(v, self.items.data[child]):
                break
            self.items.data[at], at = self.items.data[child], child
        self.items.data[at] = v
        return first
