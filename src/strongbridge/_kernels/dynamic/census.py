"""The weights of components that merge and split."""

from bisect import bisect_left, insort

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import Longs, i64
from strongbridge._kernels.failures.damage import Census


@cython.final
@cython.cclass
class LiveCensus:
    """A multiset of weights. Without weights, O(sqrt n) of them are distinct."""

    _total: i64
    _count: dict[int, int]
    _distinct: list[int]  # ascending
    _census: Census | None

    def __init__(self, weights: Longs) -> None:
        distinct, counts = np.unique(np.asarray(weights), return_counts=True)
        self._total, self._distinct = len(weights), distinct.tolist()
        self._count = dict(zip(self._distinct, counts.tolist(), strict=True))
        self._census = None

    @cython.cfunc
    def add(self, weight: i64) -> None:
        count = self._count.get(weight, 0)
        if not count:
            insort(self._distinct, weight)
        self._count[weight] = count + 1
        self._total, self._census = self._total + 1, None

    @cython.cfunc
    def remove(self, weight: i64) -> None:
        count = self._count.pop(weight) - 1
        if count:
            self._count[weight] = count
        else:
            del self._distinct[bisect_left(self._distinct, weight)]
        self._total, self._census = self._total - 1, None

    @cython.cfunc
    def census(self) -> Census:
        if self._census is None:
            census: Census = Census()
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
