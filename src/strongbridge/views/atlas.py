"""All that the page needs to draw and name one graph, whatever is asked about it."""

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.geometry import Geometry
from strongbridge._inputs.links import Numbers, numbers_of, spans
from strongbridge._kernels.base.arrays import NONE
from strongbridge.graph import Graph
from strongbridge.views.names import Names
from strongbridge.views.places import SIDE, locate

_LONGEST_NAME = 120
_GRADES = {"motorway": 2, "trunk": 2, "primary": 2, "secondary": 1, "tertiary": 1}


def shortened(text: str) -> str:
    """Drop the middle of a long name: paths and addresses differ at their ends."""
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}"


class Atlas:
    """A *line* is an edge with any twin that takes the same course.

    It has the number of the first of the two.
    """

    def __init__(self, graph: Graph, *, planar: bool = False) -> None:
        self.graph, self.names, self.links = graph, Names(graph), graph._links
        self.places = locate(graph, planar=planar)
        self.bend_offsets, self.bends = self._find_bends()
        self.twin, self.line = self.links.twin, self.links.street

    def _find_bends(self) -> tuple[Numbers, Numbers]:
        """Return the offsets by edge into the points between its ends, and those."""
        lines, places = self.graph._edge_values.get("geometry"), self.places
        if places is None or not isinstance(lines, Geometry) or not len(lines.points):
            return np.zeros(self.links.m + 1, np.int64), np.zeros((0, 2), np.int64)
        points, offsets = places.project(lines.points), lines.offsets
        first = points.take(offsets[:-1], axis=0, mode="clip")
        # A line that starts far from its edge is in some other coordinates.
        fits = np.abs(first - places.points[self.links.tails]).max(axis=1) < SIDE / 100
        sizes = np.where(fits, np.maximum(np.diff(offsets) - 2, 0), 0)
        inner = np.column_stack([offsets[:-1] + 1, offsets[:-1] + 1 + sizes]).ravel()
        kept = spans(inner, 2 * np.arange(self.links.m))
        return np.append(0, sizes.cumsum()), points[kept]

    def indices(self, vertices: Iterable[Hashable]) -> Numbers:
        return numbers_of(self.graph._roster.indices(vertices))

    def vertex(self, v: int) -> Any:
        return self.graph._roster.at(v)

    @cached_property
    def ids(self) -> list[str]:
        """What a scenario calls each vertex."""
        ids = [*map(str, self.graph.vertices)]
        return ids if len(set(ids)) == len(ids) else [*map(repr, self.graph.vertices)]

    @cached_property
    def by_id(self) -> dict[str, int]:
        return {text: v for v, text in enumerate(self.ids)}

    def label(self, v: int) -> str:
        """Return a vertex's label, or else the vertex. A package keeps its version."""
        text, label = str(self.vertex(v)), self.names.label(self.vertex(v))
        is_package = text.startswith((f"{label}@", f"{label} ("))
        return shortened(text if is_package or not label else label)

    @cached_property
    def has_streets(self) -> bool:
        """Whether people know its places by the edges' names, for lack of others."""
        first = "".join(map(str, self.graph._roster.others[:100]))
        has_names = bool(self.names.labels) or any(map(str.isalpha, first))
        return self.names.has_named_edges and not has_names

    @property
    def street_names(self) -> list[str]:
        """The distinct names of the edges, with "" first."""
        return self.names._named[0]

    @cached_property
    def street(self) -> Numbers:
        """For each edge, the position of its name."""
        if not self.names.has_named_edges:
            return np.zeros(self.links.m, np.int64)
        return numbers_of(self.names._named[1])

    def streets_at(self, vertices: Numbers) -> list[str]:
        """Return the names of the edges at some vertices, the most frequent first."""
        if not self.names.has_named_edges:
            return []
        offsets, codes = self.names._names_at
        counts = Counter(np.sort(codes[spans(offsets, vertices)]).tolist())
        return [self.street_names[k] for k, _ in counts.most_common()]

    @cached_property
    def grade(self) -> Numbers:
        """For each edge, 2 for a main road, 1 for a lesser through road, or 0."""
        if (kinds := self.graph._edge_values.get("highway")) is None:
            return np.zeros(self.links.m, np.int64)
        first = (next(iter(parts_of(kind)), "") for kind in as_list(kinds))
        return numbers_of([_GRADES.get(str(kind), 0) for kind in first])

    @cached_property
    def lines(self) -> Numbers:
        """All lines that can be drawn."""
        tails, heads = self.links.tails, self.links.heads
        drawn = self.line == np.arange(len(tails))
        drawn &= (tails != heads) | (np.diff(self.bend_offsets) > 0)
        return np.flatnonzero(drawn)

    @cached_property
    def degrees(self) -> Numbers:
        """The number of lines at each vertex."""
        ends = self.links.tails[self.lines], self.links.heads[self.lines]
        return np.bincount(np.concatenate(ends), minlength=self.links.n)

    @cached_property
    def boxes(self) -> Numbers:
        """The left, top, right and bottom of each edge, as four rows."""
        assert self.places is not None
        links, points = self.links, self.places.points
        ends = points[links.tails], points[links.heads]
        low, high = np.minimum(*ends), np.maximum(*ends)
        if len(bent := np.flatnonzero(np.diff(self.bend_offsets))):
            for corner, pick in (low, np.minimum), (high, np.maximum):
                inner = pick.reduceat(self.bends, self.bend_offsets[bent])
                corner[bent] = pick(corner[bent], inner)
        return np.ascontiguousarray(np.hstack([low, high]).T)

    @cached_property
    def courses(self) -> Geometry:
        """The line of each edge in the graph's own coordinates."""
        assert self.places is not None
        if "geometry" in self.graph._edge_values:
            return self.places.positions.lines()
        ends = np.column_stack([self.links.tails, self.links.heads])
        is_drawn = self.places.known[ends].all(axis=1)
        points = self.places.positions.points[ends[is_drawn].ravel()]
        return Geometry(np.append(0, 2 * is_drawn.cumsum()), points)

    def middle(self, tail: int, head: int, edge: int = NONE) -> list[int] | None:
        """Return the point halfway along an edge, or between two vertices."""
        places = self.places
        if places is None or not (places.known[tail] and places.known[head]):
            return None
        if edge != NONE and self.bend_offsets[edge] < self.bend_offsets[edge + 1]:
            return [*self._bent_middles[edge].tolist()]
        return [*((places.points[tail] + places.points[head]) // 2).tolist()]

    @cached_property
    def _bent_middles(self) -> Numbers:
        """Measure along all edges in a row, and look up the middle of each."""
        assert self.places is not None
        links, places = self.links, self.places.points
        ends = np.column_stack([places[links.tails], places[links.heads]])
        between = np.column_stack([self.bend_offsets[:-1], self.bend_offsets[1:]])
        x, y = np.insert(self.bends, between.ravel(), ends.reshape(-1, 2), axis=0).T
        along = np.append(0, np.hypot(np.diff(x), np.diff(y)).cumsum())
        first, last = (between + np.arange(2 * links.m).reshape(-1, 2)).T
        half = (along[first] + along[last]) / 2
        return numbers_of(np.column_stack([np.interp(half, along, v) for v in (x, y)]))

    def record(self) -> dict[str, Any] | None:
        """Return what the page knows of the whole map, if there is one."""
        if self.places is None:
            return None
        left, top, right, bottom = self.boxes[:, self.lines]
        sizes = np.maximum(right - left, bottom - top)
        block = int(np.median(sizes)) if len(sizes) else SIDE
        return self.places.record() | {"block": max(block, 1)}
