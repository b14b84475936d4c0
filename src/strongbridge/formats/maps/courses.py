"""Find the vertices and edges that a shape touches, or that a line runs along."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Geometry
from strongbridge._inputs.links import Numbers
from strongbridge.errors import FormatError
from strongbridge.formats.maps.earth import METRES_PER_DEGREE, Positions
from strongbridge.formats.maps.layer_writing import Layer, geo_library

_BESIDE = 15  # metres from a street, within which a line may be drawn along it
_STRIDE = 2  # metres between the points of a line that are looked at
_ENOUGH = 20  # metres along a street; less may be a slip of the hand
_MOST_POINTS = 50_000


class UntouchedError(FormatError):
    """Raised for shapes or cells that lie among the streets, but touch none."""


class Courses:
    """A spatial index of a graph's vertices and of the lines of its edges."""

    def __init__(self, positions: Positions) -> None:
        self._shapely = shapely = geo_library("shapely", "a shape")
        self._positions, lines = positions, positions.lines()
        x, y = lines.points.T
        self._wraps = positions.in_degrees and len(x) and np.ptp(x) > 180
        if self._wraps:  # a line goes on past longitude 180
            turns = np.unwrap(x, period=360) - x
            turns -= turns[np.repeat(lines.offsets[:-1], np.diff(lines.offsets))]
            lines = Geometry(lines.offsets, np.column_stack([x + turns, y]))
        drawn = Layer("LineString", lines, {}).shapely_shapes(shapely)
        self._edges = shapely.STRtree(drawn)
        self._known = np.flatnonzero(positions.known)
        self._vertices = shapely.STRtree(shapely.points(positions.points[self._known]))

    def touched(self, shapes: NDArray[Any]) -> tuple[Numbers, Numbers]:
        """Return the vertices and the edges that lie in or on some shapes."""
        if self._wraps:
            turns = [partial(np.add, (east, 0)) for east in (-360, 0, 360)]
            shapes = np.concatenate([self._shapely.transform(shapes, t) for t in turns])
        vertices = np.unique(self._vertices.query(shapes, "intersects")[1])
        edges = np.unique(self._edges.query(shapes, "intersects")[1])
        return self._known[vertices], edges

    def points_along(self, edges: Numbers, shares: NDArray[Any]) -> Any:
        """Return Shapely's points at some shares of the lengths of edges."""
        lines = self._edges.geometries[edges]
        return self._shapely.line_interpolate_point(lines, shares, normalized=True)

    def followed(self, line: Any) -> Numbers:
        """Return the edges that a line runs along, unless most of it follows none."""
        shapely, street, scale = self._shapely, self._positions.links.street, np.ones(2)
        if self._positions.in_degrees:
            scale[0] = np.cos(np.radians(line.bounds[1]))
            scale *= METRES_PER_DEGREE
        near = np.unique(street[self._edges.query(line, "dwithin", _BESIDE / scale[0])])
        shapes = np.append(self._edges.geometries[near], line)
        *streets, line = shapely.transform(shapes, partial(np.multiply, scale))
        n = int(np.clip(line.length / _STRIDE, 9, _MOST_POINTS))
        points = line.interpolate((np.arange(n) + 0.5) / n, normalized=True)
        tree = shapely.STRtree(streets)
        rows, nearest = tree.query_nearest(points, _BESIDE, all_matches=False)
        # How far the points move along each street, as the line goes on.
        along = shapely.line_locate_point(tree.geometries[nearest], points[rows])
        goes_on = (np.diff(rows) == 1) & (np.diff(nearest) == 0)
        moves = np.minimum(np.abs(np.diff(along)), line.length / n) * goes_on
        moves[moves < 0.7 * line.length / n] = 0  # at over 45 degrees, it crosses
        if 2 * moves.sum() < line.length:
            return np.empty(0, np.int64)
        shared = np.bincount(nearest[1:], moves, len(near))
        lengths = np.minimum(shapely.length(tree.geometries), line.length)
        chosen = near[shared > np.minimum(lengths / 2, _ENOUGH)]
        return np.flatnonzero(np.isin(street, chosen))
