"""The numbers of one failure, worked out from the pieces that it leaves."""

import cython

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32, i64


@cython.cfunc
@cython.nogil
@cython.inline
def pairs_among(k: i64) -> i64:
    """Return k(k - 1)/2, which fits for any k below 2**32 although k(k - 1) may not."""
    return (k >> 1) * ((k - 1) | 1)


@cython.cfunc
@cython.nogil
@cython.inline
def lesser(a: i64, b: i64) -> i64:
    """Return the smaller of two weights, either of which may be NONE."""
    return b if a == NONE or NONE < b < a else a


@cython.final
@cython.cclass
class WeightCensus:
    """How many components there are, and the two highest and lowest weights."""

    count: i32
    largest: i64
    next_largest: i64
    smallest: i64
    next_smallest: i64

    def __init__(self) -> None:
        self.count = 0
        self.largest = self.next_largest = self.smallest = self.next_smallest = NONE

    @cython.cfunc
    @cython.nogil
    def add(self, weight: i64) -> None:
        """Count one more component of this weight."""
        self.count += 1
        self.next_largest = max(self.next_largest, min(self.largest, weight))
        self.largest = max(self.largest, weight)
        if self.smallest != NONE:
            self.next_smallest = lesser(self.next_smallest, max(self.smallest, weight))
        self.smallest = lesser(self.smallest, weight)


@cython.final
@cython.cclass
class Damage:
    """The numbers of one failure: `add` every piece, and then call `finish`.

    Until then, `n_components`, `largest` and `smallest` describe the pieces alone, and
    `lost_pairs` and `cut_off` are unset. Afterwards all five describe the whole graph.
    """

    n_components: i64
    largest: i64
    smallest: i64
    lost_pairs: i64
    cut_off: i64
    total: i64  # the weight of the pieces
    kept_pairs: i64  # the pairs that lie within one piece

    def __init__(self) -> None:
        self.n_components = self.total = self.kept_pairs = 0
        self.largest = self.smallest = NONE

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add(self, weight: i64) -> None:
        """Count one more piece of this weight."""
        self.n_components += 1
        self.total += weight
        self.kept_pairs += pairs_among(weight)
        self.largest = max(self.largest, weight)
        self.smallest = lesser(self.smallest, weight)

    @cython.cfunc
    @cython.nogil
    def finish(self, census: WeightCensus, whole: i64) -> None:
        """Replace a component of weight `whole` by the pieces."""
        self.lost_pairs = pairs_among(self.total) - self.kept_pairs
        self.cut_off = self.total - max(self.largest, 0)
        self.n_components += census.count - 1
        high = census.next_largest if whole == census.largest else census.largest
        low = census.next_smallest if whole == census.smallest else census.smallest
        self.largest = max(self.largest, high, 0)
        self.smallest = max(lesser(self.smallest, low), 0)
