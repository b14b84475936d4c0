"""Lines that share their points, so that a two-way road is stored once."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Geometry, Points


class SharedLines(Geometry):
    """The lines of edges, as stretches of one array of points.

    Line i runs from row `first[i]` of `shared` to row `last[i]`, up or down. It is
    missing if they are equal. `offsets` and `points` are made when first read.
    """

    def __init__(self, shared: Points, first: NDArray[Any], last: NDArray[Any]) -> None:
        self._shared, self._first, self._last = shared, first, last
        shared.flags.writeable = False

    @cached_property
    def _copied(self) -> Geometry:
        first, last = self._first.astype(np.int64), self._last.astype(np.int64)
        sizes = np.where(first == last, 0, np.abs(last - first) + 1)
        offsets, step = np.append(0, np.cumsum(sizes)), np.sign(last - first)
        rows = np.arange(offsets[-1]) * np.repeat(step, sizes)
        rows += np.repeat(first - step * offsets[:-1], sizes)
        return Geometry(offsets, self._shared[rows])

    def __getattr__(self, name: str) -> Any:
        if name not in ("offsets", "points"):
            raise AttributeError(name)
        return getattr(self._copied, name)

    def __len__(self) -> int:
        return len(self._first)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, int | np.integer):
            return super().__getitem__(index)
        first, last = int(self._first[index]), int(self._last[index])
        if first < last:
            return self._shared[first : last + 1]
        return self._shared[last : first + 1][::-1] if first > last else None

    def courses(self) -> tuple[Points, NDArray[Any], NDArray[Any]]:
        """Return the shared points, and each line's first and last row."""
        return self._shared, self._first, self._last

    def take(self, rows: NDArray[Any], turned: Any = False) -> Geometry:
        """Return some of the lines, as `Geometry` does, but copy no point."""
        first, last = (
            np.append(end, end.dtype.type(0)).take(np.maximum(rows, -1))
            for end in (self._first, self._last)
        )
        ends = np.where(turned, last, first), np.where(turned, first, last)
        return SharedLines(self._shared, *ends)
