"""Where the roads of an extract may go on outside it.

An extract is cut by a box or a polygon, which the file need not declare. A way that
crosses the cut either keeps its outer nodes, though not the ways that meet it there,
or loses them.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge.formats.maps.earth import METRES_PER_DEGREE, spans_180, unwrapped
from strongbridge.formats.maps.extract import Extract
from strongbridge.formats.maps.pbf import PER_DEGREE

Flags = NDArray[np.bool_]

_NEAR_THE_BOX = 100 / METRES_PER_DEGREE
_HORIZON = 100 / METRES_PER_DEGREE, 2000 / METRES_PER_DEGREE  # from, and to
_OPEN_ANGLE = np.pi / 3
# With fewer ways, or fewer that cross a side, a straight edge may be chance.
_MANY_WAYS, _MANY_CROSSINGS = 100, 3


class Surroundings:
    """The box that an extract was cut by, and the roads and paths that it maps."""

    def __init__(self, extract: Extract) -> None:
        nodes, sizes = extract.nodes_of(extract.ways.having("highway"))
        lacking = np.cumsum(sizes).searchsorted(np.flatnonzero(nodes < 0), "right")
        sizes -= np.bincount(lacking, minlength=len(sizes))
        nodes, sizes = nodes[nodes >= 0], sizes[sizes > 0]
        self._extract, self._is_mapped = extract, np.zeros(len(extract.nodes), bool)
        self._is_mapped[nodes] = True
        if extract.box is not None and np.all(extract.box[0] <= extract.box[1]):
            self._box = extract.box
        else:
            self._box = np.array([[-np.inf] * 2, [np.inf] * 2])
            for axis in range(2 if len(sizes) >= _MANY_WAYS else 0):
                along = extract.nodes.positions[:, axis][nodes]
                self._find_sides(axis, along, np.cumsum(sizes) - sizes)

    def _find_sides(self, axis: int, along: NDArray[Any], starts: NDArray[Any]) -> None:
        """Find two sides of a box that is not declared, by the ways that stick out.

        Each way has a point inside. So a side is at least as far out as the way
        that is wholly farthest out.
        """
        low, high = (
            f.reduceat(along, starts) / PER_DEGREE for f in (np.minimum, np.maximum)
        )
        if high.max() - low.min() > 180:  # the map lies across longitude 180
            return
        if np.count_nonzero(low < high.min()) >= _MANY_CROSSINGS:
            self._box[0, axis] = high.min()
        if np.count_nonzero(high > low.max()) >= _MANY_CROSSINGS:
            self._box[1, axis] = low.max()

    def are_outside(self, points: Points) -> Flags:
        (west, south), (east, north) = self._box
        x, y = points.T
        return np.asarray((x < west) | (x > east) | (y < south) | (y > north))

    def lead_out(self, ends: Points, is_main: Flags) -> Flags:
        """Flag the dead ends that may go on: by the box, or as at a frontier."""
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
        if spans_180(mapped):
            mapped, ends = unwrapped(mapped), unwrapped(ends)

        def keys(points: Points, north: int = 0) -> Any:
            """Order points by their strip of latitude, and then from west to east."""
            return (np.floor(points[:, 1] / _HORIZON[1]) + north) * 1000 + points[:, 0]

        order = np.argsort(known := keys(mapped))
        known, stretch = known[order], np.cos(np.radians(ends[:, 1]))
        strips = np.column_stack([keys(ends, north) for north in (-1, 0, 1)])
        reach = np.minimum(_HORIZON[1] / stretch, 180)[:, None]
        firsts, lasts = (
            known.searchsorted(strips + r).tolist() for r in (-reach, reach)
        )

        def is_open(k: int, stride: int) -> bool:
            parts = zip(firsts[k], lasts[k], strict=True)
            near = np.concatenate([order[a:b:stride] for a, b in parts])
            x, y = ((mapped[near] - ends[k]) * (stretch[k], 1)).T
            far = np.hypot(x, y)
            angles = np.sort(
                np.arctan2(x, y)[(far > _HORIZON[0]) & (far < _HORIZON[1])]
            )
            gaps = np.diff(angles, append=angles[:1] + 2 * np.pi)
            return not len(gaps) or bool(gaps.max() > _OPEN_ANGLE)

        # A sample of the points closes most horizons.
        return [is_open(k, 31) and is_open(k, 1) for k in range(len(ends))]
