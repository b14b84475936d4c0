"""A scenario as files for the command, and its result as layers for a GIS."""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from strongbridge.formats.maps.layer_writing import Layer, as_geojson, as_geopackage
from strongbridge.formats.side_files.updates import update_lines
from strongbridge.page.comparison import Comparison
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Tab
from strongbridge.questions.findings import Layers
from strongbridge.render.gis import LayerBuilder, check_drawable

MOST_DRAWN = 100  # rows


def _table(header: str, rows: Iterable[Iterable[Any]]) -> str:
    """Return names as they are, for the command to read back; not for a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return f"{header}\n{text.getvalue()}"


def closed_vertices(scenario: Scenario) -> str:
    """Return a table for `--close`."""
    return _table("vertex", ([v] for v in scenario.closure.row.vertices))


def closed_edges(scenario: Scenario) -> str:
    """Return a table for `--close`, whose `copy` tells parallel edges apart."""
    names, rows = scenario.model.names, []
    for way in map(names.way, sorted(set(scenario.edits.edges))):
        copies = names.links.copies(way.tail, way.head)
        rows.append([*names.edge(way), copies.index(way.edge) if copies[1:] else ""])
    return _table("source,target,copy", rows)


def updates(scenario: Scenario) -> str:
    """Return lines for `watch`. A closed vertex loses all its edges."""
    model, names = scenario.model, scenario.model.names
    gone = np.flatnonzero(scenario.start.model.is_open & ~model.is_open).tolist()
    closing = update_lines(names.edge(names.way(e)) for e in gone)
    added = update_lines(map(names.edge, model.built))
    return "".join([*added, *("-" + line.removeprefix("+") for line in closing)])


def geojson(scenario: Scenario, tab: Tab) -> str:
    """Return the scenario, what it changes, and a tab's first rows, as GeoJSON."""
    check_drawable(scenario.model.network, ".geojson")
    return as_geojson(_layers(scenario, tab))


def geopackage(scenario: Scenario, tab: Tab) -> bytes:
    """Return the same layers as `geojson`, as a GeoPackage."""
    check_drawable(network := scenario.model.network, ".gpkg")
    layers, in_degrees = _layers(scenario, tab), network.positions.in_degrees
    with TemporaryDirectory() as folder:  # in which there is no older file
        parts = as_geopackage(layers, Path(folder, "none"), in_degrees=in_degrees)
        return b"".join(parts)


def _layers(scenario: Scenario, tab: Tab) -> dict[str, Layer]:
    """Return the scenario, what it changes, and the first rows of a tab."""
    builder = LayerBuilder(scenario.model)
    for leg, sites in scenario.sites.items():
        builder.vertices(f"{leg}s", sites, {})
    builder.areas([*scenario.model.shapes, *scenario.edits.areas])
    if scenario is not scenario.start:
        changes, closure = Comparison(scenario), scenario.closure
        names = {"edges": "closed_edges", "vertices": "closed_vertices"}
        layers = closure.table.layers._replace(**names)
        builder.table(replace(closure.table, layers=layers), [closure.row])
        builder.ways("links", scenario.model.built, {})
        for layer, region in ("better", changes.better), ("worse", changes.worse):
            builder.ways(layer, builder.streets(region), {})
            builder.vertices(f"{layer}_vertices", region.tolist(), {})
    table = replace(tab.table, layers=Layers("rows", "row_vertices", "row_regions"))
    builder.table(table, table.first(MOST_DRAWN))
    return builder.layers
