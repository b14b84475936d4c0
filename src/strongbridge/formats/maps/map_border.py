"""Find the border of a map: the nodes at which its roads may go on outside it.

An extract is cut by a box or a polygon, which the file need not declare. A way that
crosses the cut either keeps its outer nodes, though not the ways that meet it there,
or loses them.
"""

from typing import Any

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags
from strongbridge.formats.maps.earth import METRES_PER_DEGREE, unwrapper
from strongbridge.formats.maps.extract import Extract, Rows
from strongbridge.formats.maps.pbf import PER_DEGREE

_NEAR_THE_BOX = 100 / METRES_PER_DEGREE
_NEAR, _FAR = 100 / METRES_PER_DEGREE, 2000 / METRES_PER_DEGREE  # of a horizon
_OPEN_ANGLE = np.pi / 3
# With fewer ways, or fewer that cross a side, a straight edge may be chance.
_MANY_WAYS, _MANY_CROSSINGS = 100, 3


class MapBorder:
    """The edge of an extract: the box that it was cut by, and where its roads stop."""

    def __init__(self, extract: Extract) -> None:
        nodes, sizes = extract.nodes_of(extract.ways.having("highway"))
        lacking = np.cumsum(sizes).searchsorted(np.flatnonzero(nodes < 0), "right")
        sizes -= np.bincount(lacking, minlength=len(sizes))
        nodes, sizes = nodes[nodes >= 0], sizes[sizes > 0]
        self._extract, self._is_mapped = extract, np.zeros(len(extract.nodes), bool)
        self._is_mapped[nodes] = True
        self._box = np.array([[-np.inf] * 2, [np.inf] * 2])
        if extract.box is not None and np.all(extract.box[0] <= extract.box[1]):
            self._box = extract.box
        elif len(sizes) >= _MANY_WAYS:
            for axis, along in enumerate(extract.nodes.positions.T):
                self._find_sides(axis, along[nodes], np.cumsum(sizes) - sizes)

    def _find_sides(self, axis: int, along: Rows, starts: Rows) -> None:
        """Find two sides of a box that is not declared, by the ways that stick out.

        Each way has a point inside. So a side is at least as far out as the way
        that is wholly farthest out.
        """
        low = np.minimum.reduceat(along, starts) / PER_DEGREE
        high = np.maximum.reduceat(along, starts) / PER_DEGREE
        if high.max() - low.min() > 180:  # the map lies across longitude 180
            return
        if np.count_nonzero(low < high.min()) >= _MANY_CROSSINGS:
            self._box[0, axis] = high.min()
        if np.count_nonzero(high > low.max()) >= _MANY_CROSSINGS:
            self._box[1, axis] = low.max()

    def are_beyond(self, points: Points) -> Flags:
        """Flag the points that are not in the box."""
        (west, south), (east, north) = self._box
        x, y = points.T
        return np.asarray((x < west) | (x > east) | (y < south) | (y > north))

    def lead_out(self, ends: Points, is_main: Flags) -> Flags:
        """Flag the dead ends that may go on: by the box, or main ones at a frontier."""
        margins = np.minimum(ends - self._box[0], self._box[1] - ends)
        margins[:, 0] *= np.cos(np.radians(ends[:, 1]))
        found: Flags = margins.min(axis=1) < _NEAR_THE_BOX
        if len(asked := np.flatnonzero(is_main & ~found)):
            found[asked] = self._face_nothing(ends[asked])
        return found

    def _face_nothing(self, ends: Points) -> list[bool]:
        """Return whether a sixth of each point's horizon has no road or path.

        That tells a frontier from the head of a valley, which has paths all round.
        """
        mapped = self._extract.points(np.flatnonzero(self._is_mapped))
        mapped, ends = map(unwrapper(mapped), (mapped, ends))

        def keys(points: Points, north: int = 0) -> Any:
            """Order points by their strip of latitude, and then from west to east."""
            return (np.floor(points[:, 1] / _FAR) + north) * 1000 + points[:, 0]

        order = np.argsort(known := keys(mapped))
        known, stretch = known[order], np.cos(np.radians(ends[:, 1]))
        strips = np.column_stack([keys(ends, north) for north in (-1, 0, 1)])
        reach = np.minimum(_FAR / stretch, 180)[:, None]
        firsts = known.searchsorted(strips - reach).tolist()
        lasts = known.searchsorted(strips + reach).tolist()

        def is_open(k: int, stride: int) -> bool:
            parts = zip(firsts[k], lasts[k], strict=True)
            near = np.concatenate([order[a:b:stride] for a, b in parts])
            x, y = ((mapped[near] - ends[k]) * (stretch[k], 1)).T
            away = np.hypot(x, y)
            angles = np.sort(np.arctan2(x, y)[(away > _NEAR) & (away < _FAR)])
            gaps = np.diff(angles, append=angles[:1] + 2 * np.pi)
            return not len(gaps) or bool(gaps.max() > _OPEN_ANGLE)

        # A sample of the points closes most horizons.
        return [is_open(k, 31) and is_open(k, 1) for k in range(len(ends))]
