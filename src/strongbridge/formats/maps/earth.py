"""Distances on the globe, and where a graph's vertices and edges lie."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded, flagged
from strongbridge._inputs.edge_values import as_floats, is_missing
from strongbridge._inputs.geometry import Geometry, Points, geometry_of
from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge.errors import ArgumentError
from strongbridge.graph import Graph, indexed

Floats = NDArray[np.float64]

RADIUS = 6_371_009  # metres; the mean one
METRES_PER_DEGREE = RADIUS * np.pi / 180
_CHUNK = 1 << 16
_TRUE = {"true", "1", "yes"}


def in_space(degrees: Points) -> Floats:
    """Return longitudes and latitudes as x, y and z in metres from the centre."""
    longitude, latitude = np.radians(degrees.T)
    ring = RADIUS * np.cos(latitude)
    height = RADIUS * np.sin(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), height])


def arc(chord: Floats) -> Floats:
    """Return the great-circle distance of points that are so far apart in space."""
    return np.asarray(2 * RADIUS * np.arcsin(np.minimum(chord / (2 * RADIUS), 1)))


def steps(points: Points, *, in_degrees: bool = True) -> Floats:
    """Return the distance from each point to the next, and 0 for the last."""
    found = np.zeros(len(points))
    for start in range(0, len(points), _CHUNK):
        part = points[start : start + _CHUNK + 1]
        moves = np.diff(in_space(part) if in_degrees else part, axis=0)
        chords = np.sqrt(np.einsum("ij,ij->i", moves, moves))
        found[start : start + len(moves)] = arc(chords) if in_degrees else chords
    return found


def spans_180(degrees: Points) -> bool:
    """Return whether points lie closer together across longitude 180 than across 0."""
    x = degrees[:, 0]
    return bool(len(x) and (width := np.ptp(x)) > 180 and np.ptp(x % 360) < width)


def unwrapped(degrees: Points) -> Points:
    """Return points with longitudes from 0 to 360, which do not jump at 180."""
    return np.column_stack([degrees[:, 0] % 360, degrees[:, 1]])


def unwrapper(degrees: Points) -> Callable[[Points], Points]:
    """Return `unwrapped` for a map that spans longitude 180, or else no change."""
    return unwrapped if spans_180(degrees) else np.asarray


def fit_degrees(points: Points) -> bool:
    """Return whether all points are in the range of longitudes and latitudes."""
    x, y = points.T
    return not (np.any(np.abs(x) > 180) or np.any(np.abs(y) > 90))


def look_like_degrees(points: Points) -> bool:
    """Return whether points without a coordinate system seem to be degrees.

    A drawing does not, since it is in whole units or in the unit square.
    """
    return fit_degrees(points) and bool(
        np.any(np.abs(points) > 1) and np.any(points != np.floor(points))
    )


def position_columns(
    vertex_index: VertexIndex,
    points: Points,
    in_degrees: bool = True,
    projection: str | None = None,
) -> dict[str, VertexColumn]:
    """Return the vertex attributes that say where some points are.

    They are `x` and `y`, which also go by `lon` and `lat` if they are degrees, and
    `file_crs`: the projection that they came from, for tables of places in the same.
    """
    known = ~np.isnan(points[:, 0])
    x, y = (VertexColumn(vertex_index, axis.copy(), known) for axis in points.T)
    columns = {"x": x, "y": y} | ({"lon": x, "lat": y} if in_degrees else {})
    if projection is not None:
        same = np.broadcast_to(np.array(projection, object), len(known))
        columns["file_crs"] = VertexColumn(vertex_index, same, known)
    return columns


def marked(graph: Graph, name: str) -> NDArray[np.bool_]:
    """Flag the vertices whose attribute, such as `border`, is true."""
    if (marks := indexed(graph).attributes.get(name)) is None:
        return np.zeros(graph.n_vertices, bool)
    is_true = marks.column
    if is_true.dtype != bool:
        is_true = flagged(coded(is_true), _TRUE.__contains__)
    return np.asarray(is_true & marks.present)


class Positions:
    """Where a graph's vertices and edges lie.

    `points` has the x and y of each vertex, and `known` flags those that have any. They
    are degrees, or else lie in a plane whose unit is taken for a metre. Raises
    `ArgumentError` if no vertex has a position.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.links = graph, indexed(graph).links
        self._attributes = indexed(graph).attributes
        self.points = np.column_stack([self._axis("x"), self._axis("y")])
        if np.isnan(self.points).all() and (lines := self._lines) is not None:
            drawn = np.flatnonzero(np.diff(lines.offsets))
            self.points[self.links.tails[drawn]] = lines.points[lines.offsets[drawn]]
            last = lines.offsets[drawn + 1] - 1
            self.points[self.links.heads[drawn]] = lines.points[last]
        self.known = np.isfinite(self.points[:, 0]) & np.isfinite(self.points[:, 1])
        if not self.known.any():
            raise ArgumentError("the vertices have no coordinates")

    def _axis(self, name: str) -> Floats:
        if (values := self._attributes.get(name)) is None:
            return np.full(self.graph.n_vertices, np.nan)
        return np.where(values.present, as_floats(values.column), np.nan)

    @cached_property
    def in_degrees(self) -> bool:
        """Whether the points are longitudes and latitudes."""
        if np.array_equal(self._axis("lon"), self.points[:, 0], equal_nan=True):
            return fit_degrees(self.points)
        return look_like_degrees(self.points.compress(self.known, axis=0))

    @property
    def projection(self) -> str | None:
        """The coordinate system of the file that the graph came from, if any."""
        values = self._attributes.get("file_crs")
        return None if values is None else str(values.column[self.known.argmax()])

    def in_metres(self, points: Points) -> Floats:
        """Return points in a space where straight distances are metres, if short."""
        return in_space(points) if self.in_degrees else points

    def distances(self, these: Any, those: Any) -> Floats:
        """Return the metres between vertices, which are given by their indices."""
        a, b = (self.in_metres(self.points.take(v, axis=0)) for v in (these, those))
        chords: Floats = np.linalg.norm(a - b, axis=1)
        return arc(chords) if self.in_degrees else chords

    def spots(self, points: Points) -> Geometry:
        """Return a shape of one point for each of these that is known."""
        is_known = np.isfinite(points).all(axis=1)
        return Geometry(np.append(0, is_known.cumsum()), points.compress(is_known, 0))

    def along(self, tails: Any, heads: Any, edges: Any, turned: Any) -> Geometry:
        """Return the lines of some edges, or else straight ones between the ends.

        A negative edge has no line of its own.
        """
        ends = np.column_stack([tails, heads]).ravel()
        is_drawn = self.known[tails] & self.known[heads]
        points = self.points.take(ends[is_drawn.repeat(2)], axis=0)
        straight = Geometry(np.append(0, 2 * is_drawn.cumsum()), points)
        if self._lines is None:
            return straight
        own = geometry_of(self._lines).take(edges, turned)
        offsets = np.append(own.offsets[:-1], straight.offsets + len(own.points))
        both = Geometry(offsets, np.concatenate([own.points, points]))
        return both.take(np.arange(len(own)) + len(own) * is_missing(own))

    def lines(self) -> Geometry:
        """Return the line of every edge: its own, or a straight one."""
        if self._lines is not None:
            _, first, last = (own := geometry_of(self._lines)).courses()
            if np.all(first != last):
                return own
        edges = np.arange(self.graph.n_edges)
        return self.along(self.links.tails, self.links.heads, edges, turned=False)

    @property
    def _lines(self) -> Any:
        return indexed(self.graph).edge_values.get("geometry")
