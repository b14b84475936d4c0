"""The weights of components that merge and split."""

from bisect import bisect_left, insort
from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, longs
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.failures.damage import WeightCensus

QUEUE: Final[i32] = 512  # changes that may wait before they are counted


@cython.final
@cython.cclass
class DynamicCensus:
    """The weights of all components, kept in order as they merge and split.

    If all vertices weigh 1, only O(sqrt n) of them differ.
    """

    _total: i64
    _count: dict[int, int]
    _distinct: list[int]  # ascending
    _census: WeightCensus | None
    # Changes wait here, since they come without the GIL: w to add, ~w to remove.
    _queue: Longs
    _queued: i32

    def __init__(self, weights: Longs) -> None:
        distinct, counts = np.unique(np.asarray(weights), return_counts=True)
        self._total, self._distinct = len(weights), distinct.tolist()
        self._count = dict(zip(self._distinct, counts.tolist(), strict=True))
        self._census, self._queue, self._queued = None, longs(QUEUE, 0), 0

    @cython.cfunc
    @cython.nogil
    def add(self, weight: i64) -> None:
        """Count a new component of this weight."""
        self._enqueue(weight)

    @cython.cfunc
    @cython.nogil
    def remove(self, weight: i64) -> None:
        """Forget one component of this weight."""
        self._enqueue(~weight)

    @cython.cfunc
    @cython.nogil
    def _enqueue(self, change: i64) -> None:
        if self._queued and self._queue[self._queued - 1] == ~change:
            self._queued -= 1
            return
        if self._queued == QUEUE:
            self._catch_up()
        self._queue[self._queued] = change
        self._queued += 1

    @cython.cfunc
    @cython.nogil
    def _catch_up(self) -> None:
        with cython.gil:
            for k in range(self._queued):
                change: i64 = self._queue[k]
                self._count_in(max(change, ~change), 1 if change >= 0 else -1)
            self._census, self._queued = None, 0

    @cython.cfunc
    def _count_in(self, weight: i64, more: i32) -> None:
        count = self._count.pop(weight, 0)
        if not count:
            insort(self._distinct, weight)
        if count + more:
            self._count[weight] = count + more
        else:
            del self._distinct[bisect_left(self._distinct, weight)]
        self._total += more

    @cython.cfunc
    def census(self) -> WeightCensus:
        """Return the number of components, and their extreme weights."""
        if self._queued:
            self._catch_up()
        if self._census is None:
            census: WeightCensus = WeightCensus()
            last: i64 = len(self._distinct) - 1
            previous: i64 = NONE
            k: i64
            for k in (0, 1, last - 1, last):
                if previous < k <= last:
                    previous = k
                    census.add(self._distinct[k])
                    if self._count[self._distinct[k]] > 1:
                        census.add(self._distinct[k])
            census.count = self._total
            self._census = census
        return self._census
