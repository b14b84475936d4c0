"""The page's map: where the vertices and the edges lie on it, in whole numbers."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.links import Flags, Numbers, numbers_of, ranges
from strongbridge._kernels.base.arrays import NONE
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import spans_180, unwrapped
from strongbridge.graph import indexed
from strongbridge.questions.findings import Record
from strongbridge.questions.names import Part, Way
from strongbridge.questions.network import LoadedNetwork

SIDE = 10**7  # a few metres on a map of the world
_POLAR = 85  # Mercator's projection never reaches a pole
_FARTHEST = 1e300  # differences stay finite


class Projection:
    """A network on the page's map, which runs from 0 to `SIDE`, with y pointing down.

    `points` are those of the vertices, and (0, 0) for one that is not `known`. Edge e
    runs through the `bends` from `bend_offsets[e]` up to the next offset.
    """

    def __init__(self, network: LoadedNetwork, known: Flags) -> None:
        self.positions, self.known = network.positions, known
        self._links = network.names.links
        given = self.positions.points[known]
        self.spans_180 = self.positions.in_degrees and spans_180(given)
        plane = self._plane(given)
        self._corner = plane.min(axis=0)
        self._unit = float((plane - self._corner).max()) / SIDE
        self.points = np.zeros((len(known), 2), np.int64)
        self.points[known] = self.project(given)
        lines = indexed(network.graph).edge_values.get("geometry")
        self.bend_offsets, self.bends = self._find_bends(lines)

    def _plane(self, points: Points) -> Points:
        x, y = (unwrapped(points) if self.spans_180 else points).T
        if self.positions.in_degrees:
            x, y = np.radians([x, y.clip(-_POLAR, _POLAR)])
            y = np.arcsinh(np.tan(y))
        return np.column_stack([x, -y])

    def project(self, points: Points) -> Numbers:
        """Return where points in the graph's own coordinates lie on the map."""
        scaled = (self._plane(points) - self._corner) / self._unit
        return numbers_of(scaled.clip(-10 * SIDE, 10 * SIDE).round())

    def _find_bends(self, lines: Any) -> tuple[Numbers, Numbers]:
        if not isinstance(lines, Geometry) or not len(lines.points):
            return np.zeros(self._links.m + 1, np.int64), np.zeros((0, 2), np.int64)
        points, starts = self.project(lines.points), lines.offsets[:-1]
        first = points.take(starts, axis=0, mode="clip")
        # A line that starts far from its edge is in some other coordinates.
        fits = np.abs(first - self.points[self._links.tails]).max(axis=1) < SIDE / 100
        sizes = np.where(fits, np.maximum(np.diff(lines.offsets) - 2, 0), 0)
        return np.append(0, sizes.cumsum()), points[ranges(starts + 1, sizes)]

    def bend_counts(self, edges: Numbers) -> Numbers:
        """Return the number of bends of each of some edges."""
        return self.bend_offsets[edges + 1] - self.bend_offsets[edges]

    def placed(self, edges: Numbers) -> Numbers:
        """Return those of some edges whose ends are both known."""
        links, known = self._links, self.known
        return edges.compress(known[links.tails[edges]] & known[links.heads[edges]])

    @cached_property
    def boxes(self) -> Numbers:
        """The left, top, right and bottom of each edge, as four rows."""
        ends = self.points[self._links.tails], self.points[self._links.heads]
        low, high = np.minimum(*ends), np.maximum(*ends)
        if len(bent := np.flatnonzero(np.diff(self.bend_offsets))):
            for corner, pick in (low, np.minimum), (high, np.maximum):
                inner = pick.reduceat(self.bends, self.bend_offsets[bent])
                corner[bent] = pick(corner[bent], inner)
        return np.ascontiguousarray(np.hstack([low, high]).T)

    def meets(self, box: Sequence[float]) -> Flags:
        """Flag the edges whose boxes meet one that is left, top, right and bottom."""
        left, top, right, bottom = self.boxes
        across = (left <= box[2]) & (right >= box[0])
        return np.asarray(across & (top <= box[3]) & (bottom >= box[1]))

    def box_around(self, vertices: Any, edges: Any) -> list[int] | None:
        """Return the box of some vertices and edges, unless none has a place."""
        dots = numbers_of(vertices)
        corners = self.boxes[:, self.placed(numbers_of(edges))].T.reshape(-1, 2)
        if not len(points := np.vstack([self.points[dots[self.known[dots]]], corners])):
            return None
        return [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()]

    def middle(self, part: Part) -> list[int] | None:
        """Return the point of a vertex, or the one halfway along an edge."""
        way = part if isinstance(part, Way) else Way(part, part)
        tail, head, edge = way.tail, way.head, way.course
        if not (self.known[tail] and self.known[head]):
            return None
        if edge != NONE and self.bend_offsets[edge] < self.bend_offsets[edge + 1]:
            return [*self._middles[edge].tolist()]
        return [*((self.points[tail] + self.points[head]) // 2).tolist()]

    @cached_property
    def _middles(self) -> Numbers:
        """The middle of each edge, found by measuring along all edges in a row."""
        ends = np.column_stack([self._links.tails, self._links.heads]).ravel()
        between = self.bend_offsets.repeat(2)[1:-1]
        x, y = np.insert(self.bends, between, self.points[ends], axis=0).T
        along = np.append(0, np.hypot(np.diff(x), np.diff(y)).cumsum())
        half = along[between + np.arange(len(ends))].reshape(-1, 2).mean(axis=1)
        return numbers_of(np.column_stack([np.interp(half, along, v) for v in (x, y)]))

    def record(self, lines: Any) -> Record:
        """Return the extent, and the way back to the graph's own coordinates.

        Its `block` is the usual size of some lines.
        """
        sizes = (self.boxes[2:, lines] - self.boxes[:2, lines]).max(axis=0)
        return {
            "box": [0, 0, *self.points.max(axis=0).tolist()],
            "block": max(int(np.median(sizes)), 1) if len(sizes) else SIDE,
            "degrees": self.positions.in_degrees,
            "left": float(self._corner[0]),
            "top": -float(self._corner[1]),
            "unit": self._unit,
            "unplaced": int(np.count_nonzero(~self.known)),
        }


def project(network: LoadedNetwork) -> Projection | None:
    """Return the map, or None unless at least half the vertices have a place."""
    try:
        points = network.positions.points
    except ArgumentError:
        return None
    known = np.asarray((np.abs(points) < _FARTHEST).all(axis=1))
    is_map = 2 * known.sum() >= len(known) and np.ptp(points[known], axis=0).any()
    return Projection(network, known) if is_map else None
