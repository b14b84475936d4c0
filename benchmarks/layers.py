"""Layers of lines."""

import tempfile
from pathlib import Path
from time import process_time

import numpy as np
import pyogrio.raw
import shapely

import strongbridge as sb
from benchmarks.harness.measure import check_same
from benchmarks.harness.tables import Table, at_most, duration
from strongbridge.formats.loading import build
from strongbridge.formats.maps.layer_reading import read_features
from strongbridge.formats.maps.lines import parse_lines
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source

SIDE = 708  # junctions, for a million streets between them
# The first junction and the length of a street, in each coordinate system.
SYSTEMS = {"EPSG:4326": ((9, 47), 0.001), "EPSG:32632": ((500_000, 5_200_000), 100)}


def save_grid(file, crs, astray, has_fields):
    """Save streets of five points, some of which stop a few centimetres short."""
    rng, (origin, step) = np.random.default_rng(0), SYSTEMS[crs]
    junctions = np.indices((SIDE, SIDE)).T + rng.uniform(-0.2, 0.2, (SIDE, SIDE, 2))
    starts, stops = (
        np.concatenate([across.reshape(-1, 2), up.reshape(-1, 2)])
        for across, up in (
            (junctions[:, :-1], junctions[:-1]),
            (junctions[:, 1:], junctions[1:]),
        )
    )
    points = np.linspace(starts, stops, 5, axis=1)
    points[:, 1:-1] += rng.uniform(-0.02, 0.02, (len(points), 3, 2))
    points[rng.random(len(points)) < astray, -1] += 0.0003
    numbers = np.arange(len(points))
    fields = {
        "id": numbers,
        "name": np.char.add("Street ", (numbers // 10).astype(str)).astype(object),
        "oneway": np.where(numbers % 10, "no", "yes").astype(object),
    }
    fields = fields if has_fields else {}
    shapes = shapely.to_wkb(shapely.linestrings(points * step + origin))
    options = {"crs": crs, "geometry_type": "LineString"}
    pyogrio.raw.write(file, shapes, [*fields.values()], [*fields], **options)
    return 2 * len(numbers) - (len(numbers[::10]) if has_fields else 0)


def cpu_seconds(call, argument):
    start = process_time()
    _result = call(argument)
    return process_time() - start


def join(features):
    return build(parse_lines(Source("grid"), Options(), features), None)[0]


def measure(file, n_edges):
    """Return the time of `read`, of its joining, and of pyogrio's reading."""
    with open_source(file) as source:
        features = read_features(source, bool)
    calls = (sb.read, file), (join, features), (pyogrio.raw.read, file)
    for call, argument in calls[:2]:
        graph = call(argument)
        check_same((graph.n_vertices, graph.n_edges), (SIDE**2, n_edges), "the grid")
    return np.min([[cpu_seconds(*call) for call in calls] for _ in range(2)], axis=0)


def run():
    table = Table("Layer", "read", "Joining", "pyogrio", "Joining to pyogrio", "Target")
    for title, *kind in (
        ("in degrees", "EPSG:4326", 0, True),
        ("a tenth of the lines stop short", "EPSG:4326", 0.1, True),
        ("without columns", "EPSG:4326", 0, False),
        ("projected", "EPSG:32632", 0, True),
    ):
        with tempfile.TemporaryDirectory() as folder:
            n_edges = save_grid(file := Path(folder, "grid.gpkg"), *kind)
            times = measure(file, n_edges).tolist()
        table.add(title, *map(duration, times), at_most(times[1] / times[2], 3))
    yield table
