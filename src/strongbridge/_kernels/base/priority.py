"""A priority queue of indices, with a fixed capacity."""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import unset_ints
from strongbridge._kernels.base.ctype import Doubles, Ints, f64, i32, i64


@cython.final
@cython.cclass
class PriorityQueue:
    """A binary heap whose least key is `key[0]`. An item may be in it many times."""

    size: i64
    key: Doubles
    item: Ints

    def __init__(self, capacity: i64) -> None:
        self.size = 0
        self.key, self.item = np.empty(capacity + 1).data, unset_ints(capacity + 1)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def push(self, key: f64, item: i32) -> None:
        """Add an item with a key."""
        i = self.size
        self.size += 1
        while i > 0 and key < self.key[(i - 1) >> 1]:
            self.key[i] = self.key[(i - 1) >> 1]
            self.item[i] = self.item[(i - 1) >> 1]
            i = (i - 1) >> 1
        self.key[i] = key
        self.item[i] = item

    @cython.cfunc
    @cython.nogil
    def pop(self) -> i32:
        """Remove the item with the least key, and return it."""
        least = self.item[0]
        self.size -= 1
        size, key = self.size, self.key[self.size]
        i: i64 = 0
        child: i64 = 1
        while child < size:
            child += self.key[child + 1] < self.key[child]  # the last entry stops it
            if self.key[child] >= key:
                break
            self.key[i], self.item[i] = self.key[child], self.item[child]
            i, child = child, 2 * child + 1
        self.key[i], self.item[i] = key, self.item[size]
        return least
