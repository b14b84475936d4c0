"""What lies around the streets of an extract, and other shapes to draw."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from strongbridge._extras import import_extra
from strongbridge.errors import Error
from strongbridge.formats.maps.extract import Extract
from strongbridge.formats.maps.tagged import Tagged
from strongbridge.formats.side_files.conditions import parse_condition
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.page.projection import SIDE, Projection
from strongbridge.questions.findings import Record

MOST_POINTS = 40_000  # in the geography
_MOST_PLACES = 500
_FINEST = SIDE // 50_000
_LAYERS = {
    "woods": ["natural=wood", "landuse=forest"],
    "water": ["natural=water", "waterway=riverbank", "landuse=reservoir"],
    "streams": ["waterway=stream&tunnel!=*", "waterway=canal&tunnel!=*"],
    "rivers": ["waterway=river"],
    "railways": ["railway=rail", "railway=narrow_gauge"],
}
_RANKS = {"city": 0, "town": 1, "village": 2, "suburb": 2, "hamlet": 3, "quarter": 3}


def geography(drawn: DrawnGraph) -> Record:
    """Return the shapes of each layer, and the names of places. It needs Shapely."""
    extract, places = drawn.model.network.extract, drawn.places
    if not extract or places is None or not places.positions.in_degrees:
        return {}
    found: Record = {"places": _place_names(extract, places)}
    if (shapely := import_extra("shapely", "geo")) is None:
        return found

    def tagged(tests: Iterable[str]) -> list[Any]:
        shapes = [shape for test in tests for shape in _tagged(shapely, extract, test)]
        return [*_projected(shapely, places, shapes)]

    layers = {name: tagged(tests) for name, tests in _LAYERS.items()}
    if coast := tagged(["natural=coastline"]):
        known, box = places.points[places.known], extract.box
        corners = shapely.multipoints(known if box is None else places.project(box))
        layers["water"] += _sea(shapely, coast, corners.envelope)
    return found | _outlines(shapely, layers, MOST_POINTS)


def _tagged(shapely: Any, extract: Extract, test: str) -> list[Any]:
    condition = parse_condition(test)
    assert condition is not None
    try:
        shapes = Tagged(extract, condition).shapes(shapely)
    except Error:  # the extract has none
        return []
    return [*shapes[shapely.get_dimensions(shapes) > 0]]


def _projected(shapely: Any, places: Projection, shapes: list[Any]) -> Any:
    given = np.array(shapes, object)
    return shapely.transform(given, lambda xy: places.project(xy).astype(np.float64))


def _sea(shapely: Any, coast: list[Any], frame: Any) -> list[Any]:
    """Return the parts of a frame that are sea. OpenStreetMap has it on the right."""
    shores = [c.normalize().boundary if c.area else c for c in coast]  # of islands
    joined = shapely.multilinestrings(shapely.get_parts(shores))
    lines = shapely.get_parts(shapely.line_merge(joined, directed=True))
    ends = shapely.get_parts(shapely.boundary(lines))
    # A coast that the extract cuts short goes on to the frame, and a little past it.
    loose = ends[shapely.intersects(frame, ends)]
    loose = shapely.shortest_line(loose, frame.buffer(9).boundary)
    cuts = shapely.union_all([*lines, *loose, frame.boundary])
    faces = shapely.get_parts(shapely.polygonize([cuts]))
    points, owners = shapely.get_coordinates(lines, return_index=True)
    is_step = owners[1:] == owners[:-1]
    middles = ((points[1:] + points[:-1]) / 2)[is_step]
    right = np.diff(points, axis=0)[is_step, ::-1] * [-1, 1] / 1000  # y points down

    def votes(probes: Any) -> Any:
        held = shapely.STRtree(shapely.points(probes)).query(faces, "contains")
        return np.bincount(held[0], minlength=len(faces))

    return [*faces[votes(middles + right) > votes(middles - right)]]


def _place_names(extract: Extract, places: Projection) -> list[list[Any]]:
    """Return the rank, x, y and name of the largest settlements."""
    nodes = extract.nodes.having("place")
    kinds, names = (extract.nodes.column(key, nodes) for key in ("place", "name"))
    points = places.project(extract.points(nodes)).tolist()
    found = [
        [_RANKS[kind], *point, shortened(name)]
        for kind, point, name in zip(kinds, points, names, strict=True)
        if kind in _RANKS and name
    ]
    return sorted(found)[:_MOST_PLACES]


def area_outlines(places: Projection | None, shapes: Iterable[Any]) -> list[Any]:
    """Return some areas, which are in the graph's own coordinates, for the map."""
    given = [shape for shape in shapes if shape is not None]
    if places is None or not given or not (shapely := import_extra("shapely", "geo")):
        return []
    parts = shapely.get_parts(_projected(shapely, places, given))
    areas = [*parts[shapely.area(parts) > 0]]
    return list(_outlines(shapely, {"": areas}, MOST_POINTS // 4)[""])


def _outlines(shapely: Any, layers: dict[str, list[Any]], most: int) -> Record:
    """Return each shape as its rings, or as one line, with `most` points in all.

    A ring or a line is its first point, and then the steps to the next ones.
    """
    parts = {name: shapely.get_parts(np.array(v, object)) for name, v in layers.items()}
    tolerance = _FINEST
    while True:
        large = {k: v[shapely.length(v) > 8 * tolerance] for k, v in parts.items()}
        parts = {k: shapely.simplify(v, tolerance) for k, v in large.items()}
        if sum(shapely.get_num_coordinates(v).sum() for v in parts.values()) <= most:
            break
        tolerance *= 2

    def steps(line: Any) -> list[int]:
        points = shapely.get_coordinates(line).round().astype(np.int64)
        return [*np.diff(points, axis=0, prepend=0).ravel().tolist()]

    def lines(shape: Any) -> list[list[int]]:
        return [*map(steps, [*shapely.get_rings(shape)] or [shape])]

    return {name: [*map(lines, shapes)] for name, shapes in parts.items()}
