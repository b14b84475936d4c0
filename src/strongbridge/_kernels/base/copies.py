"""Which copies of a graph's edges are left after updates.

A `Network` only counts parallel copies. Values and lengths belong to one copy, so an
analysis that has any keeps this beside it. An edge's *number* is its position among
the sorted edges of the first graph; an edge that was added since has none.
"""

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import SortedLists, edge_ends, first_above
from strongbridge._kernels.base.arrays import NONE, flags
from strongbridge._kernels.base.ctype import Bytes, ConstDoubles, f64, i32
from strongbridge._kernels.base.keys import Keys, keys_of, positions_among
from strongbridge._kernels.base.sorting import is_shorter


@cython.final
@cython.cclass
class Copies:
    """A record of which parallel edges are left, and of their lengths.

    The copies of an edge are in order: the first graph's, then those added.
    """

    succ: SortedLists  # of the first graph
    lengths: ConstDoubles  # by number; NaN where missing, or no entries at all
    _gone: Bytes  # by number
    _added: dict[tuple[int, int], list[float]]  # lengths, if added edges have them

    def __init__(self, succ: SortedLists, lengths: ConstDoubles) -> None:
        self.succ, self.lengths = succ, lengths
        self._gone, self._added = flags(succ.m), {}

    @cython.ccall
    def add(self, x: i32, y: i32, length: f64) -> None:
        """Record a new copy of the edge from x to y."""
        self._added.setdefault((x, y), []).append(length)

    @cython.ccall
    def remove(self, x: i32, y: i32, copy: i32) -> None:
        """Remove the copy at this position among those that are left.

        For NONE, remove the shortest copy, or the first if there are no lengths.
        """
        best: i32 = NONE
        least: f64 = 0
        seen: i32 = 0
        known: bool = x < self.succ.n
        start = first_above(self.succ, x, y - 1) if known else 0
        for e in range(start, first_above(self.succ, x, y) if known else 0):
            if self._gone[e]:
                continue
            length: f64 = self.lengths[e] if len(self.lengths) else 0
            if seen == copy or (
                copy == NONE and (best == NONE or is_shorter(length, least))
            ):
                best, least = e, length
            seen += 1
        if self._added and (added := self._added.get((x, y))):
            if copy == NONE and (best == NONE or min(added) < least):
                copy = seen + added.index(min(added))
            if copy >= seen:
                del added[copy - seen]
                if not added:
                    del self._added[x, y]
                return
        if best != NONE:
            self._gone[best] = True

    def numbers(self, keys: Keys) -> NDArray[np.int64]:
        """Return the number, or NONE, of each of the edges with these sorted keys."""
        left = np.flatnonzero(np.asarray(self._gone) == 0)
        tails, heads = (np.asarray(ends)[left] for ends in edge_ends(self.succ))
        return np.append(left, NONE)[positions_among(keys, keys_of(tails, heads))]

    def added(self, keys: Keys) -> tuple[list[int], list[float]]:
        """Return where the added edges are among all sorted keys, and their lengths."""
        places: list[int] = []
        lengths: list[float] = []
        for (x, y), added in self._added.items():
            stop = keys.searchsorted(x << 32 | y, "right")
            places += range(stop - len(added), stop)
            lengths += added
        return places, lengths
