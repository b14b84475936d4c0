"""Doubly linked lists in flat arrays."""

import cython

from strongbridge._kernels.base.arrays import NONE, grown, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32


@cython.final
@cython.cclass
class Chains:
    """A list of items for each owner. An item is in at most one; NONE ends a list."""

    first: Ints  # by owner
    next: Ints  # by item
    previous: Ints

    def __init__(self, n_owners: i32, n_items: i32) -> None:
        self.first = ints(n_owners, NONE)
        self.next, self.previous = unset_ints(n_items), unset_ints(n_items)

    @cython.cfunc
    def reserve(self, n_owners: i32, n_items: i32) -> None:
        """Make room for so many owners and items."""
        self.first = grown(self.first, n_owners, NONE)
        self.next = grown(self.next, n_items, NONE)
        self.previous = grown(self.previous, n_items, NONE)

    @cython.cfunc
    @cython.nogil
    def add(self, owner: i32, item: i32) -> None:
        """Put an item first in a list."""
        after = self.first[owner]
        self.first[owner], self.previous[item], self.next[item] = item, NONE, after
        if after != NONE:
            self.previous[after] = item

    @cython.cfunc
    @cython.nogil
    def remove(self, owner: i32, item: i32) -> None:
        """Take an item out of its owner's list."""
        before, after = self.previous[item], self.next[item]
        if before == NONE:
            self.first[owner] = after
        else:
            self.next[before] = after
        if after != NONE:
            self.previous[after] = before
