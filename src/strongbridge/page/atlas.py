"""All that the page needs to draw and name one graph, whatever is asked about it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.geometry import Geometry
from strongbridge._inputs.links import Numbers, numbers_of, spans
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.delays.routes import Roads, Routes
from strongbridge.graph import indexed
from strongbridge.page.projection import SIDE, project
from strongbridge.questions.model import Model
from strongbridge.questions.names import Part, Way
from strongbridge.questions.words import noun_of

_LONGEST_NAME = 120
# A neighbourhood holds what can be told apart in one picture.
_NEAR_CUT_OFF, _NEAR_STAYING, _STAYING_PER_VERTEX = 40, 16, 6
_SCANNED_PER_VERTEX = 200
_FIRST_CUT_OFF, _LONGEST_TRAIL = 3, 4
_GRADES = {"motorway": 2, "trunk": 2, "primary": 2, "secondary": 1, "tertiary": 1}


def shortened(text: str) -> str:
    """Drop the middle of a long name: paths and addresses differ at their ends."""
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}"


class Atlas:
    """A *line* is an edge with any twin that takes the same course.

    It has the number of the first of the two. What the model closes is left out.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.graph, self.names = model, model.network.graph, model.names
        self.links, self.places = model.names.links, project(model.network)
        self.bend_offsets, self.bends = self._find_bends()
        twin, own = self.links.twin, np.arange(self.links.m)
        self.twin = np.where(model.is_open & model.is_open[twin], twin, NONE)
        self.line = np.where(self.twin == NONE, own, self.links.street)

    @cached_property
    def nouns(self) -> dict[str, tuple[str, str]]:
        """The user's words for one and several: of the weight, a source, a target."""
        legs = zip(("source", "target"), self.model.typed, strict=True)
        found = {leg: noun_of(given[0]) for leg, given in legs if len(given) == 1}
        return {k: v for k, v in (found | {"weight": self.model.noun}).items() if v}

    def copies(self, tail: int, head: int) -> list[int]:
        """Return the open edges from one vertex to another."""
        return [e for e in self.links.copies(tail, head) if self.model.is_open[e]]

    @cached_property
    def copy_numbers(self) -> Numbers:
        """For each open edge, its position among its open `copies`."""
        own, before = np.arange(self.links.m), np.append(0, self.model.is_open.cumsum())
        return numbers_of(before[own] - before[own - self.links.copy_numbers(own)])

    def _find_bends(self) -> tuple[Numbers, Numbers]:
        """Return the offsets by edge into the points between its ends, and those."""
        lines, places = indexed(self.graph).edge_values.get("geometry"), self.places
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

    @cached_property
    def ids(self) -> list[str]:
        """What a scenario calls each vertex."""
        ids = [*map(str, self.graph.vertices)]
        return ids if len(set(ids)) == len(ids) else [*map(repr, self.graph.vertices)]

    @cached_property
    def by_id(self) -> dict[str, int]:
        return {text: v for v, text in enumerate(self.ids) if self.model.is_alive[v]}

    @cached_property
    def grade(self) -> Numbers:
        """For each edge, 2 for a main road, 1 for a lesser through road, or 0."""
        if (kinds := indexed(self.graph).edge_values.get("highway")) is None:
            return np.zeros(self.links.m, np.int64)
        first = (next(iter(parts_of(kind)), "") for kind in as_list(kinds))
        return numbers_of([_GRADES.get(str(kind), 0) for kind in first])

    @cached_property
    def lines(self) -> Numbers:
        """All lines that can be drawn."""
        tails, heads = self.links.tails, self.links.heads
        drawn = (self.line == np.arange(len(tails))) & self.model.is_open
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
        if "geometry" in indexed(self.graph).edge_values:
            return self.places.positions.lines()
        ends = np.column_stack([self.links.tails, self.links.heads])
        is_drawn = self.places.known[ends].all(axis=1)
        points = self.places.positions.points[ends[is_drawn].ravel()]
        return Geometry(np.append(0, 2 * is_drawn.cumsum()), points)

    def middle(self, part: Part) -> list[int] | None:
        """Return the point of a vertex, or the one halfway along an edge."""
        places, way = self.places, part if isinstance(part, Way) else Way(part, part)
        tail, head, edge = way.tail, way.head, way.course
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

    def metres(self, way: Way) -> int | None:
        """Return the straight distance between an edge's ends, if on the globe."""
        if self.places is None or not self.places.positions.in_degrees:
            return None
        metres = self.places.positions.distances([way.tail], [way.head]).item()
        return round(metres) if np.isfinite(metres) else None

    def box_around(
        self, vertices: Sequence[Any], edges: Sequence[Any]
    ) -> list[int] | None:
        """Return the box of some groups of vertices and of edges."""
        if (places := self.places) is None:
            return None
        dots, lines = (np.concatenate([*map(numbers_of, g)]) for g in (vertices, edges))
        known, links = places.known, self.links
        lines = lines[known[links.tails[lines]] & known[links.heads[lines]]]
        corners = self.boxes[:, lines].T.reshape(-1, 2)
        points = np.concatenate([places.points[dots[known[dots]]], corners])
        if not len(points):
            return None
        return [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()]

    @cached_property
    def _parents(self) -> Numbers:
        """For each vertex, the one before it on a route of fewest steps from a root."""
        links, is_open = self.links, self.model.is_open
        tails, heads = (v[is_open].astype(np.int32) for v in (links.tails, links.heads))
        steps = np.ones(len(tails))
        routes = Routes(Roads(links.n, tails.data, heads.data, steps.data))
        roots, parents = numbers_of(self.model.ends[0]), np.full(links.n, NONE)
        # The members of a workspace are all roots, but some need others.
        for starts in roots, np.setdiff1d(roots, heads):
            routes.search(starts.astype(np.int32).data)
            parents = np.where(np.isfinite(routes.distance), routes.parent, parents)
        return parents

    def trail(self, v: int) -> list[int]:
        """Among dependencies, return a root and the last vertices from there to v."""
        if not self.model.is_access or self.model.names_ends or self.places is not None:
            return []
        found = [v]
        while (v := self._parents.item(v)) != NONE:
            found[_LONGEST_TRAIL:] = [v]
        return found[::-1]

    def neighbourhood(
        self, anchors: Sequence[int], region: Numbers, trail: Sequence[int] = ()
    ) -> list[int]:
        """Return the anchors, the nearest of the region, and the nearest others.

        Those that a small picture can best do without come last.
        """
        near, inside = dict.fromkeys(anchors), set(region.tolist())

        def grow(is_inside: bool, most: int, most_each: int) -> None:
            queue, full = list(near), len(near) + most
            for v in queue:
                if len(near) >= full:
                    return
                # An anchor may be a hub, whose first neighbours all stay.
                scanned = (
                    self.links.m if is_inside and v in anchors else _SCANNED_PER_VERTEX
                )
                others = dict.fromkeys(self.links.neighbours(v, scanned))
                fresh = [
                    w for w in others if w not in near and (w in inside) == is_inside
                ]
                fresh = fresh[: min(most_each, full - len(near))]
                near.update(dict.fromkeys(fresh))
                queue += fresh

        grow(True, _NEAR_CUT_OFF, _NEAR_CUT_OFF)
        if len(region) <= _NEAR_CUT_OFF or len(near) == len(anchors):
            near.update(dict.fromkeys(region[:_NEAR_CUT_OFF].tolist()))
        cut = list(near)
        grow(False, _NEAR_STAYING, _STAYING_PER_VERTEX)
        first = [
            *anchors,
            *trail[:1],
            *cut[: len(anchors) + _FIRST_CUT_OFF],
            *trail[::-1],
        ]
        return [v for v in dict.fromkeys([*first, *near]) if self.model.is_alive[v]]

    def record(self) -> dict[str, Any] | None:
        """Return what the page knows of the whole map, if there is one."""
        if self.places is None:
            return None
        left, top, right, bottom = self.boxes[:, self.lines]
        sizes = np.maximum(right - left, bottom - top)
        block = int(np.median(sizes)) if len(sizes) else SIDE
        return self.places.record() | {"block": max(block, 1)}
