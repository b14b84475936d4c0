"""Where the vertices lie on the page's map."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Positions
from strongbridge.questions.network import Network

SIDE = 10**7  # a few metres on a map of the world
_POLAR = 85  # Mercator's projection never reaches a pole
_FARTHEST = 1e300  # differences stay finite


class Projection:
    """Whole-numbered points from 0 to `SIDE`, with y pointing down.

    A vertex that is not `known` has the point (0, 0).
    """

    def __init__(self, positions: Positions, known: NDArray[np.bool_]) -> None:
        self.positions, self.known = positions, known
        given = positions.points[known]
        x = given[:, 0]
        self._astride_date_line = np.ptp(x % 360) < np.ptp(x) / 2
        plane = self._plane(given)
        self._corner = plane.min(axis=0)
        self._unit = float((plane - self._corner).max()) / SIDE
        self.points = np.zeros((len(known), 2), np.int64)
        self.points[known] = self.project(given)

    def _plane(self, points: Points) -> Points:
        x, y = points.T
        if self.positions.in_degrees:
            x = np.radians(x % 360 if self._astride_date_line else x)
            y = np.arcsinh(np.tan(np.radians(y.clip(-_POLAR, _POLAR))))
        return np.column_stack([x, -y])

    def project(self, points: Points) -> NDArray[np.int64]:
        """Return where points in the graph's own coordinates lie on the map."""
        scaled = (self._plane(points) - self._corner) / self._unit
        return np.asarray(scaled.clip(-10 * SIDE, 10 * SIDE).round(), np.int64)

    def record(self) -> dict[str, Any]:
        """Return the extent, and the way back to the graph's own coordinates."""
        return {
            "box": [0, 0, *self.points.max(axis=0).tolist()],
            "degrees": self.positions.in_degrees,
            "left": float(self._corner[0]),
            "top": -float(self._corner[1]),
            "unit": self._unit,
            "unplaced": int(np.count_nonzero(~self.known)),
        }


def project(network: Network) -> Projection | None:
    """Return the map, or None unless at least half the vertices have a place."""
    try:
        positions = network.positions
    except ArgumentError:
        return None
    known = np.asarray((np.abs(positions.points) < _FARTHEST).all(axis=1))
    if 2 * known.sum() < len(known):
        return None
    places = positions.points[known]
    return Projection(positions, known) if np.ptp(places, axis=0).any() else None
