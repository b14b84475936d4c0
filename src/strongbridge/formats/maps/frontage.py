"""Put places on the streets that they stand by, each at its own point."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded, flagged
from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, Numbers, ranges
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.threads import in_order
from strongbridge._kernels.lines.segments import SegmentTree, z_order
from strongbridge.formats.maps.earth import (
    METRES_PER_DEGREE,
    Floats,
    Positions,
    marked,
    unwrapper,
)
from strongbridge.formats.maps.profiles import FRONTAGE_KEYS, has_frontage
from strongbridge.graph import Graph, indexed

_DETACHED = 100  # metres that a place would rather go, to be on the main network
_STRIDE = 25  # metres between the points that an area is spread over
_BATCH = 1 << 15


class Sites(NamedTuple):
    """Where some places lie on a network, each with an amount.

    A site is at a junction, or at a point along an edge.
    """

    vertices: Numbers  # the junction, or else the nearer end of the edge
    edges: Numbers  # NONE at a junction; of twins, always the lower
    along: Floats  # the share of the edge that lies before the point
    amounts: NDArray[Any]

    @classmethod
    def at(cls, vertices: Any, amounts: Any = 1) -> "Sites":
        """Return sites at junctions."""
        vertices = np.asarray(vertices, np.int64)
        every = np.broadcast_to(amounts, len(vertices))
        return cls(vertices, np.full(len(every), NONE), np.zeros(len(every)), every)

    @classmethod
    def joined(cls, *kinds: "Sites") -> "Sites":
        """Return several lists of sites end to end."""
        if len(filled := [kind for kind in kinds if len(kind.edges)]) == 1:
            return filled[0]
        return cls(*map(np.concatenate, zip(cls.at(()), *kinds, strict=True)))

    def take(self, rows: Any) -> "Sites":
        """Return the sites in some rows."""
        return Sites(*(column[rows] for column in self))


class Frontage:
    """An index of the streets on which a place can lie, as straight segments.

    `is_main` flags the vertices of the main network. It is false if there is no street.
    """

    def __init__(self, positions: Positions, is_main: Flags) -> None:
        self._in_degrees = positions.in_degrees
        self._links = links = positions.links
        self._unit = METRES_PER_DEGREE if self._in_degrees else 1
        points, first, last = positions.lines().courses()
        self._flat = unwrapper(points) if self._in_degrees else np.asarray
        self._points = np.ascontiguousarray(self._flat(points))
        is_street = (links.twin == NONE) | (links.tails < links.heads)
        is_street &= first != last
        usable = is_street & _have_frontage(positions.graph)
        self._streets = streets = np.flatnonzero(usable if usable.any() else is_street)
        self._first, self._last = first[streets], last[streets]
        sizes = np.abs(self._last - self._first)
        starts = ranges(np.minimum(self._first, self._last), sizes).astype(np.int32)
        order = z_order(self._points.take(starts, axis=0)) if len(starts) else starts
        self._starts = starts[order]
        self._street = np.repeat(np.arange(len(streets), dtype=np.int32), sizes)[order]
        on_main = is_main[links.tails[streets]] & is_main[links.heads[streets]]
        self._is_main = on_main[self._street]

    def __bool__(self) -> bool:
        return len(self._streets) > 0

    @cached_property
    def _tree(self) -> SegmentTree:
        return SegmentTree(self._points.reshape(-1).data, self._starts.data)

    @cached_property
    def _travelled(self) -> Floats:
        """The metres up to each point, from the first of all."""
        points, travelled = self._points, np.zeros(len(self._points))
        steps = np.diff(points[:, 0]) * self._stretches(points[1:])
        steps = np.hypot(steps, np.diff(points[:, 1]), out=steps) * self._unit
        travelled[1:][self._starts] = steps[self._starts]
        return np.cumsum(travelled, out=travelled)

    def _stretches(self, points: Points) -> Floats:
        if not self._in_degrees:
            return np.ones(len(points))
        return np.maximum(np.cos(np.radians(points[:, 1])), 1e-9)

    def _nearest(
        self, points: Points, allowed: Flags, reach: float = np.inf
    ) -> list[NDArray[Any]]:
        """Return a segment, a share of it and a distance for each point."""
        tree, order = self._tree, z_order(points)
        reach /= self._unit

        def search(rows: Numbers) -> Any:
            some = points.take(rows, axis=0)
            stretches, mask = self._stretches(some), allowed.view(np.uint8)
            return tree.nearest(some.reshape(-1).data, stretches.data, mask.data, reach)

        batches = in_order(search, np.array_split(order, len(order) // _BATCH + 1))
        found = [np.concatenate(column) for column in zip(*batches, strict=True)]
        for column in found:
            column[order] = column.copy()
        found[2] *= self._unit
        return found

    def distances(self, points: Points, reach: float) -> Floats:
        """Return the metres from each point to a street, but no more than `reach`."""
        everywhere = np.ones(len(self._starts), bool)
        return self._nearest(self._flat(points), everywhere, reach)[2]

    def sites(self, points: Points, amounts: NDArray[Any]) -> tuple[Sites, Floats]:
        """Return the nearest point on a street for each point, and the metres to it.

        A street outside the main network counts only if it is much the nearest.
        """
        points = self._flat(points)
        found = self._nearest(points, np.ones(len(self._starts), bool))
        off = np.flatnonzero(~self._is_main[found[0]])
        if len(off) and self._is_main.any():
            on_main = self._nearest(points[off], self._is_main)
            is_near = on_main[2] <= found[2][off] + _DETACHED
            for column, other in zip(found, on_main, strict=True):
                column[off[is_near]] = other[is_near]
        segments, shares, distances = found
        street, rows = self._street[segments], self._starts[segments]
        far = self._travelled
        start, end = far[self._first[street]], far[self._last[street]]
        at = (1 - shares) * far[rows] + shares * far[rows + 1]
        whole = end - start
        along = np.divide(at - start, whole, np.zeros(len(at)), where=whole != 0)
        edges, links = self._streets[street], self._links
        vertices = np.where(along > 0.5, links.heads[edges], links.tails[edges])
        edges[(along <= 0) | (along >= 1)] = NONE
        return Sites(vertices, edges, along, amounts), distances

    def samples(self) -> tuple[Points, Floats]:
        """Return points at short steps along all streets, and each step's length."""
        rows = self._starts.astype(np.intp)
        lengths = self._travelled[rows + 1] - self._travelled[rows]
        stride = _STRIDE if self._in_degrees else lengths.mean() / 4 or 1
        stride = max(stride, lengths.sum() / (10**6 + 4 * len(rows)))
        counts = np.ceil(lengths / stride).astype(np.int64)
        segment = np.repeat(np.arange(len(rows)), counts)
        shares = (ranges(np.zeros_like(counts), counts) + 0.5) / counts[segment]
        starts, ends = self._points[rows[segment]], self._points[rows[segment] + 1]
        points = starts + (ends - starts) * shares[:, None]
        if self._in_degrees:
            points[points[:, 0] > 180, 0] -= 360
        return points, lengths[segment] / counts[segment]


def _have_frontage(graph: Graph) -> Flags:
    """Flag the edges that are no motorway, tunnel, ferry or connector to a zone."""
    values, links = indexed(graph).edge_values, indexed(graph).links
    is_zone = marked(graph, "centroid")
    found: Flags = ~is_zone[links.tails] & ~is_zone[links.heads]
    if "frontage" in values:
        return found & flagged(coded(values["frontage"]), lambda word: word != "false")
    for key in values.keys() & FRONTAGE_KEYS:  # OSMnx and GIS layers keep the tags
        texts, codes = coded(values[key])
        found &= np.array([has_frontage({key: text}) for text in texts], bool)[codes]
    return found
