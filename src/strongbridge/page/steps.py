"""The steps of a scenario, from what the browser sends to positions in the graph.

A step is a list that starts with its kind. Vertices go by name, and `i` counts the
parallel edges from u to v, from 0.

    ["vertex", v]              close a vertex
    ["street", u, v, i]        close an edge, and its twin
    ["edge", u, v, i]          close one direction only
    ["area", [[x, y], ...]]    close the edges that touch a polygon
    ["two-way", u, v, i]       add the twin of an edge
    ["link", u, v]             add a straight edge each way
    ["one-way link", u, v]     add one from u to v
    ["add source", v]          and likewise "remove source", "add target" and so on
"""

from typing import Any

import numpy as np

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import NONE
from strongbridge.errors import ArgumentError, TooLargeError
from strongbridge.formats.maps.layer_writing import Layer
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.page.titles import Titles
from strongbridge.questions.names import Way

MAX_STEPS = 500
MAX_CORNERS = 100
_OF_FACILITIES = "add source", "add target", "remove source", "remove target"


def step_at(kind: str, drawn: DrawnGraph, way: Way) -> list[Any]:
    """Return the step of some kind that names an edge, or the ends of a new one."""
    step: list[Any] = [kind, drawn.ids[way.tail], drawn.ids[way.head]]
    if way.edge != NONE:
        step.append(drawn.copy_numbers.item(way.edge))
    return step


class Edits:
    """What a scenario's steps close, add and move, by positions in the graph.

    Raises `Error` for any step that cannot be taken.
    """

    def __init__(self, drawn: DrawnGraph, steps: Any = ()) -> None:
        self._drawn, self._titles = drawn, Titles(drawn)
        self.vertices: list[int] = []  # this and the next are closed
        self.edges: list[int] = []
        self.areas: list[Any] = []  # Shapely shapes
        self.added: list[Way] = []
        self.ends: dict[str, dict[int, bool]] = {"source": {}, "target": {}}
        self.words: list[str] = []  # one line for each step
        if not isinstance(steps, list | tuple):
            raise ArgumentError("a scenario is a list of steps")
        if len(steps) > MAX_STEPS:
            size = f"the scenario has {len(steps):,} steps"
            raise TooLargeError(f"{size}, and the limit is {MAX_STEPS}")
        for number, step in enumerate(steps, 1):
            try:
                self.words.append(shortened(self._take(step)))
            except ArgumentError as problem:
                raise ArgumentError(f"step {number}: {problem}") from None

    def _take(self, step: Any) -> str:
        """Take one step, and return it in words."""
        drawn, titles = self._drawn, self._titles
        match step:
            case ["vertex", name]:
                self.vertices.append(v := self._vertex(name))
                return f"Close {titles.junction(v)}"
            case ["street" | "edge" as kind, *names] if len(names) == 3:
                way = self._way(*names)
                twin = drawn.twin.item(way.edge)
                both = twin != NONE and kind == "street"
                self.edges += [way.edge, twin][: 1 + both]
                return f"Close {titles.piece(way, both)}"
            case ["area", list(corners)]:
                self.edges += (edges := self._touched(corners)).tolist()
                lines = len(np.unique(drawn.line[edges])), "street segment"
                size = lines if drawn.names.has_streets else (len(edges), "edge")
                return f"Close an area, with {count(*size)}"
            case ["two-way", *names] if len(names) == 3:
                way = self._way(*names)
                title = titles.street(way)
                if drawn.twin[way.edge] != NONE:
                    raise ArgumentError(f"{title} is two-way already")
                self._add(title, Way(way.head, way.tail, along=way.edge))
                return f"Make {title} two-way"
            case ["link" | "one-way link" as kind, first, second]:
                way = Way(self._vertex(first), self._vertex(second))
                title = titles.link(way, both := kind == "link")
                self._add(title, *[way, Way(way.head, way.tail)][: 1 + both])
                return f"Link {title}"
            case [kind, name] if kind in _OF_FACILITIES:
                (verb, leg), v = kind.split(), self._vertex(name)
                self.ends[leg][v] = verb == "add"
                noun = drawn.nouns.get(leg, [leg])[0]
                article = "a new" if verb == "add" else "the"
                return f"{verb.title()} {article} {noun} at {titles.junction(v)}"
        raise ArgumentError(f"{show(step)} is not a step")

    def _vertex(self, name: Any) -> int:
        if not isinstance(name, str) or name not in self._drawn.by_id:
            raise ArgumentError(f"the graph has no vertex {show(name)}")
        return self._drawn.by_id[name]

    def _way(self, first: Any, second: Any, copy: Any) -> Way:
        copies = self._drawn.copies(self._vertex(first), self._vertex(second))
        if type(copy) is not int or not 0 <= copy < len(copies):
            which = f"copy {show(copy)} of the " * bool(copies)
            raise ArgumentError(f"the graph has no {which}edge {show((first, second))}")
        return self._drawn.names.way(copies[copy])

    def _add(self, title: str, *ways: Way) -> None:
        if ways[0].tail == ways[0].head:
            raise ArgumentError("a new edge needs two different vertices")
        if self._drawn.graph.multigraph:
            new = [w for w in ways if w.along == NONE or w not in self.added]
        else:
            known = {way[:2] for way in self.added}
            known |= {way[:2] for way in ways if self._drawn.copies(*way[:2])}
            new = [way for way in ways if way[:2] not in known]
        if not new:
            raise ArgumentError(f"the graph has {title} already")
        self.added += new

    def _touched(self, corners: list[Any]) -> Numbers:
        """Keep an area, and return the open edges that it touches."""
        drawn, places = self._drawn, self._drawn.places
        if places is None:
            raise ArgumentError("an area needs a graph with coordinates")
        if not 3 <= len(corners) <= MAX_CORNERS or not all(map(_is_point, corners)):
            raise ArgumentError(f"an area has 3 to {MAX_CORNERS} corners, each [x, y]")
        if (shapely := import_extra("shapely", "explore")) is None:
            raise ArgumentError(f"an area needs Shapely: {install_command('explore')}")
        given = np.array(corners, np.float64)
        outline = places.project(given)
        box = [*outline.min(axis=0) - 1, *outline.max(axis=0) + 1]
        edges = np.flatnonzero(places.meets(box) & drawn.model.is_open)
        ends = drawn.links.tails[edges], drawn.links.heads[edges]
        lines = places.positions.along(*ends, edges, turned=False)
        if places.spans_180:
            lines = Geometry(lines.offsets, _beside(lines.points, given[0]))
            given = _beside(given, given[0])
        shapes = Layer("LineString", lines, {}).shapely_shapes(shapely)
        area = shapely.make_valid(shapely.polygons(given))
        shapely.prepare(area)
        if not len(edges := edges[shapely.intersects(area, shapes)]):
            raise ArgumentError("the area touches no edge")
        self.areas.append(area)
        return numbers_of(edges)


def _beside(degrees: Points, point: Points) -> Points:
    """Return points with longitudes that do not jump by 360 from that of one point."""
    return np.asarray(degrees - 360 * np.round((degrees - point) / 360))


def _is_point(corner: Any) -> bool:
    is_pair = isinstance(corner, list) and len(corner) == 2
    return is_pair and all(type(v) in (int, float) and abs(v) < 1e18 for v in corner)
