"""An answer as layers for a GIS: what fails, and the streets that this affects."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps import features
from strongbridge.formats.maps.features import Feature, Layer
from strongbridge.questions.findings import Findings, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.network import Network


def check_drawable(network: Network, file: str) -> None:
    """Raise unless the network can be saved in this kind of file."""
    if not network.positions.in_degrees and not features.is_geopackage(file):
        raise ArgumentError(
            "GeoJSON holds longitudes and latitudes only, and the graph has other "
            "coordinates; save a .gpkg"
        )
    if features.is_geopackage(file):
        features.geo_library("pyogrio", "GeoPackage")


def as_layers(findings: Findings, top: int | None) -> dict[str, Layer]:
    drawing = Drawing(findings.model)
    for table in reversed(findings.tables):
        drawing.table(table, table.rows() if table.draws_all else table.first(top))
    return drawing.layers


class Drawing:
    """Layers of one network. Each call adds to the layer that it names, if any."""

    def __init__(self, model: Model) -> None:
        self._model, self._names = model, model.names
        self._positions = model.network.positions
        self.layers: dict[str, Layer] = {}

    def table(self, table: Table, rows: Iterable[Row]) -> None:
        """Add some rows and what they affect, joined by their `rank`."""
        edges, vertices, streets, points = table.layers
        keys = [column.key for column in table.columns]
        # The blank row makes each layer, which is there even if it is empty.
        for rank, row in enumerate([Row(self._names, ""), *rows]):
            shared = {"rank": rank, "kind": row.kind}
            shared |= {key: row.get(key) for key in (*keys, *row.values)}
            shared |= {"group": row.name} if row.kind == "group" else {}
            for part in row.drawn():
                own = {key: part.get(key) for key in (*keys, *part.values)}
                values = shared | {k: v for k, v in own.items() if v is not None}
                self.ways(edges, part.ways, values)
                self.vertices(vertices, part.indices, values)
            region = row.region()
            self.ways(streets, self.streets(region, row.indices), shared)
            self.vertices(points, region.tolist(), shared)

    def vertices(self, layer: str, vertices: Iterable[int], values: Record) -> None:
        if layer:
            found = self.layers.setdefault(layer, Layer("Point", [])).features
            for v in vertices:
                own = {"vertex": self._names.at(v), "name": self._names.name(v) or None}
                found.append(Feature(self.points([v]), values | own))

    def ways(self, layer: str, ways: Sequence[Way], values: Record) -> None:
        """Add a line for each street. Its two directions are one."""
        if layer:
            names, found = (
                self._names,
                self.layers.setdefault(layer, Layer("LineString", [])).features,
            )
            for way in self.once(ways):
                own = dict(zip(("source", "target"), names.edge(way), strict=True))
                name = values.get("name") if way.edge == NONE else names.name(way)
                own |= {"name": name or None, "id": names.value("id", way)}
                found.append(Feature(self.line(way), values | own))

    def once(self, ways: Sequence[Way]) -> list[Way]:
        street, found = self._names.links.street, dict[Any, Way]()
        for way in ways:
            found.setdefault(
                frozenset(way[:2]) if way.edge == NONE else street.item(way.edge), way
            )
        return list(found.values())

    def streets(self, region: Numbers, beside: Sequence[int] = ()) -> list[Way]:
        """Return the open edges among some vertices, and to those `beside` them."""
        links, chosen = self._names.links, np.union1d(region, numbers_of(beside))
        edges = links.leaving(chosen)
        edges = edges[np.isin(links.heads[edges], chosen) & self._model.is_open[edges]]
        edges = edges[
            np.isin(links.tails[edges], region) | np.isin(links.heads[edges], region)
        ]
        return [*map(self._names.way, edges.tolist())]

    def points(self, vertices: Sequence[int]) -> Points | None:
        known = self._positions.known[list(vertices)].all()
        return self._positions.points[list(vertices)] if known else None

    def line(self, way: Way) -> Points | None:
        if way.course == NONE:
            return self.points(way[:2])
        line = self._positions.line(way.course)
        return line if line is None or way.along == NONE else line[::-1]

    def shapes(self, row: Row) -> list[Points]:
        """Return the lines and points of all that a row's parts are."""
        parts = list(row.drawn())
        found = [
            *map(self.line, self.once([way for part in parts for way in part.ways]))
        ]
        found += [self.points([v]) for part in parts for v in part.indices]
        return [shape for shape in found if shape is not None]
