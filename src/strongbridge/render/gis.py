"""An answer as layers for a GIS: what fails, and the streets that this affects."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps import layer_writing
from strongbridge.formats.maps.layer_writing import Layer
from strongbridge.questions.findings import Findings, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way, one_line
from strongbridge.questions.network import LoadedNetwork

Ways = Sequence[Way] | Numbers  # or an array with a row for each


class _Run(NamedTuple):
    """Some vertices, ways or shapes that share their values."""

    parts: Any
    values: Record


def check_drawable(network: LoadedNetwork, file: str) -> None:
    """Raise unless the network can be saved in this kind of file."""
    if not network.positions.in_degrees and not layer_writing.is_geopackage(file):
        raise ArgumentError(
            "GeoJSON holds longitudes and latitudes only, and the graph has other "
            "coordinates; save a .gpkg"
        )
    if layer_writing.is_geopackage(file):
        layer_writing.geo_library("pyogrio", "GeoPackage")


def as_layers(findings: Findings, top: int | None) -> dict[str, Layer]:
    """Return the layers of `--geo` by name, with the first `top` rows of each table."""
    builder = LayerBuilder(findings.model)
    builder.areas(findings.model.shapes)
    for table in reversed([*findings.tables, *findings.drawn]):
        builder.table(table, table.rows() if table.draws_all else table.first(top))
    return builder.layers


class LayerBuilder:
    """Gathers points and lines of one network into the named layers of a GIS.

    Each call adds to the layer that it names, and does nothing for the name "".
    """

    def __init__(self, model: Model) -> None:
        self._model, self._names = model, model.names
        self._positions = model.network.positions
        self._runs: dict[str, tuple[Callable[[list[_Run]], Layer], list[_Run]]] = {}

    @property
    def layers(self) -> dict[str, Layer]:
        """The layers so far, by name."""
        return {name: make(runs) for name, (make, runs) in self._runs.items()}

    def table(self, table: Table, rows: Iterable[Row]) -> None:
        """Add some rows and what they affect, joined by their `rank`."""
        edges, vertices, streets, points, routes, shapes = table.layers
        keys = [column.key for column in table.columns]
        # The blank row makes each layer, which is there even if it is empty.
        for rank, row in enumerate([Row(self._names, ""), *rows]):
            shared = {"rank": rank, "kind": row.kind}
            shared |= {key: row.get(key) for key in (*keys, *row.values)}
            shared |= {"group": row.name} if row.kind == "group" else {}
            if table.key == "scenarios":  # since `name` becomes that of each street
                shared["scenario"] = row.name
            for part in row.drawn():
                own = {key: part.get(key) for key in (*keys, *part.values)}
                values = shared | {k: v for k, v in own.items() if v is not None}
                self.ways(edges, part.ways, values)
                self.vertices(vertices, part.indices, values)
            self.route(routes, row.route if routes else [], shared)
            if shapes and (shape := row.shape()) is not None:
                self.shape(shapes, shape, shared)
            if streets or points:
                region = row.region()
                self.ways(streets, self.streets(region, row.indices), shared)
                self.vertices(points, region, shared)

    def vertices(self, layer: str, vertices: Any, values: Record) -> None:
        """Add a point for each vertex."""
        if layer:
            self._add(layer, self._points, _Run(numbers_of(vertices), values))

    def ways(self, layer: str, ways: Ways, values: Record) -> None:
        """Add a line for each street. Its two directions are one."""
        if layer:
            self._add(layer, self._lines, _Run(self._once(ways), values))

    def route(self, layer: str, ways: Sequence[Way], values: Record) -> None:
        """Add one line for each unbroken run of some edges."""
        if layer:
            found = _as_array(ways)
            breaks = np.flatnonzero(found[1:, 0] != found[:-1, 1]) + 1
            lines = [self._along(part).points for part in np.split(found, breaks)]
            lines = [p[np.diff(p, axis=0, prepend=np.nan).any(axis=1)] for p in lines]
            self.free(layer, "LineString", [p for p in lines if len(p) > 1], values)

    def free(self, layer: str, kind: str, shapes: list[Any], values: Record) -> None:
        """Add shapes that are no parts of the network: points, or Shapely's areas."""
        self._add(layer, partial(_free_layer, kind), _Run(shapes, values))

    def areas(self, shapes: Sequence[Any]) -> None:
        """Add the areas among some closed shapes, if there are any."""
        for shape in (shape for shape in shapes if shape is not None and shape.area):
            self.shape("closed_areas", shape, {})

    def shape(self, layer: str, shape: Any, values: Record) -> None:
        """Add a point of Shapely's, or the areas in any other shape."""
        shapely = layer_writing.geo_library("shapely", "an area")
        if shape.geom_type == "Point":
            self.free(layer, "Point", [shapely.get_coordinates(shape)], values)
        elif shape.area:
            parts = shapely.get_parts(shapely.get_parts(shape))
            area = shapely.multipolygons(parts[shapely.area(parts) > 0])
            self.free(layer, "MultiPolygon", [area], values)

    def streets(self, region: Numbers, beside: Sequence[int] = ()) -> Ways:
        """Return the open edges among some vertices, and to those `beside` them."""
        links, beside = self._names.links, np.setdiff1d(beside, region).tolist()
        chosen = distinct(np.append(region, numbers_of(beside)))
        edges = links.leaving(chosen)
        tails, heads = links.tails[edges], links.heads[edges]
        kept = np.isin(heads, chosen)
        if beside:
            kept &= ~(np.isin(tails, beside) & np.isin(heads, beside))
        ways = np.column_stack([tails, heads, edges, np.full_like(edges, NONE)])
        return ways.compress(kept & self._model.is_open[edges], axis=0)

    def lines(self, ways: Ways) -> Geometry:
        """Return a line for each street."""
        return self._along(self._once(ways))

    def shapes(self, row: Row) -> list[Points]:
        """Return the lines and points of all that a row's parts are."""
        parts = list(row.drawn())
        lines = self.lines([way for part in parts for way in part.ways])
        places = self._positions.points[[v for part in parts for v in part.indices]]
        return [s for s in (*lines, *self._positions.spots(places)) if s is not None]

    def _add(self, layer: str, make: Callable[[list[_Run]], Layer], run: _Run) -> None:
        self._runs.setdefault(layer, (make, []))[1].append(run)

    def _once(self, ways: Ways) -> Numbers:
        found, links = _as_array(ways), self._names.links
        if len(found) < 2:
            return found
        tails, heads, edges, _ = found.T
        streets = -1 - np.minimum(tails, heads) * links.n - np.maximum(tails, heads)
        streets[edges != NONE] = links.street[edges[edges != NONE]]
        return found[np.sort(np.unique(streets, return_index=True)[1])]

    def _along(self, ways: Numbers) -> Geometry:
        tails, heads, edges, along = ways.T
        courses = np.maximum(edges, along)
        return self._positions.along(tails, heads, courses, turned=along != NONE)

    def _lines(self, runs: Sequence[_Run]) -> Layer:
        ways, columns = np.concatenate([run.parts for run in runs]), _shared(runs)
        names, (tails, heads, edges, _) = self._names, ways.T
        if len(ways):
            titles = names.of_edges(edges)
            for k in np.flatnonzero(edges == NONE) if "name" in columns else ():
                titles[k] = columns["name"][k]
            columns["source"], columns["target"] = map(names.vertices, (tails, heads))
            columns |= {"name": titles, "id": names.values("id", edges)}
        return Layer("LineString", self._along(ways), columns)

    def _points(self, runs: Sequence[_Run]) -> Layer:
        vertices, columns = np.concatenate([run.parts for run in runs]), _shared(runs)
        if len(vertices):
            columns["vertex"] = self._names.vertices(vertices)
            columns["name"] = self._names.of_vertices(vertices)
        places = self._positions.points.take(vertices, axis=0)
        return Layer("Point", self._positions.spots(places), columns)


def _as_array(ways: Ways) -> Numbers:
    return numbers_of(ways).reshape(-1, len(Way._fields))


def _free_layer(kind: str, runs: Sequence[_Run]) -> Layer:
    shapes = [shape for run in runs for shape in run.parts]
    if kind == "MultiPolygon":
        return Layer(kind, shapes, _shared(runs))
    points = np.concatenate([np.empty((0, 2)), *shapes])
    offsets = np.cumsum([0, *map(len, shapes)])
    return Layer(kind, Geometry(offsets, points), _shared(runs))


def _shared(runs: Sequence[_Run]) -> dict[str, list[Any]]:
    """Return a column for each key of the values, with an item for each part."""
    sized = [(run.values, len(run.parts)) for run in runs if len(run.parts)]
    keys = dict.fromkeys(key for values, _ in sized for key in values)
    return {
        key: [*chain.from_iterable([_cell(values.get(key))] * n for values, n in sized)]
        for key in keys
    }


def _cell(value: Any) -> Any:
    return one_line(value) if isinstance(value, list) else value
