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

SIDE = 708  # junctions, for a million streets between them
# The first junction and the length of a street, in each coordinate system.
SYSTEMS = {"EPSG:4326": ((9, 47), 0.001), "EPSG:32632": ((500_000, 5_200_000), 100)}


def save_grid(file, crs, astray):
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
    shapes = shapely.to_wkb(shapely.linestrings(points * step + origin))
    options = {"crs": crs, "geometry_type": "LineString"}
    pyogrio.raw.write(file, shapes, [*fields.values()], [*fields], **options)
    return 2 * len(numbers) - len(numbers[::10])


def cpu_seconds(call, file):
    start = process_time()
    _result = call(file)
    return process_time() - start


def run():
    table = Table("Layer", "Time", "pyogrio", "Beyond pyogrio's time", "Target")
    for title, crs, astray in (
        ("in degrees", "EPSG:4326", 0),
        ("a tenth of the lines stop short", "EPSG:4326", 0.1),
        ("projected", "EPSG:32632", 0),
    ):
        with tempfile.TemporaryDirectory() as folder:
            n_edges = save_grid(file := Path(folder, "grid.gpkg"), crs, astray)
            graph = sb.read(file)
            check_same((graph.n_vertices, graph.n_edges), (SIDE**2, n_edges), title)
            calls = sb.read, pyogrio.raw.read
            rounds = [[cpu_seconds(call, file) for call in calls] for _ in range(3)]
        ours, theirs = np.min(rounds, axis=0).tolist()
        table.add(
            title, duration(ours), duration(theirs), at_most(ours / theirs - 1, 3)
        )
    yield table
