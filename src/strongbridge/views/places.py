"""Where the vertices lie on the map."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge.graph import Graph

Coordinates = Mapping[Hashable, tuple[Any, Any]]

SIDE = 10**7  # a few metres on a map of the world
_POLAR = 85  # Mercator's projection never reaches a pole


class Places(NamedTuple):
    """Points from 0 to `SIDE`, with y pointing down; NaN where there is none."""

    points: NDArray[np.float64]
    globe: dict[str, float] | None
    """For longitudes and latitudes: the corner and the unit, in Mercator's plane."""


def locate(graph: Graph, coordinates: Coordinates | None) -> Places | None:
    """Return the places, or None unless at least half the vertices have one."""
    if coordinates is None:
        xs, ys = (graph.attributes.get(axis, {}) for axis in "xy")
        coordinates = {v: (x, ys.get(v)) for v, x in xs.items()}
    if not coordinates:
        return None
    given = (c for v in graph.vertices for c in coordinates.get(v, (None, None)))
    points = np.fromiter(map(_number, given), float).reshape(-1, 2)
    known = np.isfinite(points).all(axis=1)
    if 2 * known.sum() < len(points):
        return None
    points[~known] = np.nan
    on_globe = _are_degrees(points[known])
    if on_globe:
        points[known] = _mercator(points[known])
    points[:, 1] *= -1
    corner = np.nanmin(points, axis=0)
    points -= corner
    extent = float(np.nanmax(points))
    if not extent:
        return None
    globe = {"left": float(corner[0]), "top": -float(corner[1]), "unit": extent / SIDE}
    return Places(points / extent * SIDE, globe if on_globe else None)


def _number(value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) < 1e300 else math.nan  # differences stay finite


def _are_degrees(points: NDArray[np.float64]) -> bool:
    """Tell them from a drawing, which is in whole units or in the unit square."""
    x, y = np.abs(points).max(axis=0)
    return bool(x <= 180 and y <= 90 and max(x, y) > 1 and (points % 1).any())


def _mercator(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    longitudes, latitudes = degrees.T
    if np.ptp(longitudes % 360) < np.ptp(longitudes) / 2:  # astride the date line
        longitudes = longitudes % 360
    latitudes = np.radians(latitudes.clip(-_POLAR, _POLAR))
    return np.column_stack([np.radians(longitudes), np.arcsinh(np.tan(latitudes))])
