"""Where the roads of an extract may go on outside it.

An extract is cut by a box or a polygon, which the file need not declare. A way that
crosses the cut either keeps its outer nodes, though not the ways that meet it there,
or loses them.
"""

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.roster import Indices
from strongbridge.formats.maps.earth import METRES_PER_DEGREE

Flags = NDArray[np.bool_]

_DIRECTIONS = 8  # and their opposites
_CLEAR = 250 / METRES_PER_DEGREE  # a box with this margin round the roads cut none


def beyond_the_edge(
    points: Points, starts: NDArray[np.int64], box: Points | None
) -> Flags:
    """Flag the points that may lie outside the cut. The ways begin at `starts`.

    Each way has a point inside. So in any direction, the cut is at least as far out
    as the way that is wholly farthest out, and what lies beyond that is in doubt.
    """
    outside = np.zeros(len(points), bool)
    x, y = points.T
    if box is not None:
        (west, south), (east, north) = box
        margins = x.min() - west, east - x.max(), y.min() - south, north - y.max()
        if min(margins) > _CLEAR:
            return outside
        outside = (x < west) | (x > east) | (y < south) | (y > north)
    along = np.empty(len(points))
    for angle in np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS:
        np.matmul(points, (np.cos(angle), np.sin(angle)), out=along)
        outside |= along > np.minimum.reduceat(along, starts).max()
        outside |= along < np.maximum.reduceat(along, starts).min()
    return outside


def main_dead_ends(n: int, tails: Indices, heads: Indices, is_main: Flags) -> Flags:
    """Flag the vertices where a main road just stops, as it does at a frontier."""
    ends = np.append(tails, heads).astype(np.intp)
    found = np.zeros(n, bool)
    found[ends[np.tile(is_main, 2)]] = True
    return np.asarray(found & (np.bincount(ends, minlength=n) == 1))
