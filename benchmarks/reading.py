"""Reading tables, building graphs and starting up."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from scipy.sparse import csr_array

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same, peak_memory
from benchmarks.harness.tables import Table, at_most, duration

LINES = 10_000_000
# The number of vertices, and how vertex v is written.
FILES = {
    "integers": (1_000_000, str),
    "integers with gaps": (1_000_000, lambda v: str(10**9 + 7919 * v)),
    "few names": (10_000, "user_{}".format),
    "many names": (1_000_000, "user_{}".format),
    "many long names": (1_000_000, "user_{}@example.org".format),
}


def write(path, n, spell):
    """Write random edges, and return the numbers of vertices and distinct edges."""
    edges = np.random.default_rng(0).integers(0, n, (LINES, 2))
    names = pa.array([spell(v) for v in range(n)])
    table = pa.table([names.take(column) for column in edges.T], ["source", "target"])
    plain = pa.csv.WriteOptions(include_header=False, quoting_style="none")
    with path.open("wb") as file:
        file.write(b"source,target\n")
        pa.csv.write_csv(table, file, plain)
    return len(pd.unique(edges.ravel())), len(pd.unique(edges @ [n, 1]))


def size(path):
    graph = sb.read(path)
    return graph.n_vertices, graph.n_edges


def files():
    table = Table(
        "File",
        "Vertices",
        "Bytes per edge",
        "Time",
        "pandas.read_csv",
        "Ratio",
    )
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, (n, spell) in FILES.items():
            expected = write(path, n, spell)
            found, peak = peak_memory(size, Path, path)
            check_same(found, expected, f"the size of {name}")
            ours, theirs = best_times(
                lambda: sb.read(path), lambda: pd.read_csv(path), rounds=3
            )
            times = map(duration, (ours, theirs))
            table.add(name, n, peak / LINES, *times, ours / theirs)
    return table


def lengths():
    table = Table("Lengths", "Time", "Without the column", "Ratio", "Target")
    rng = np.random.default_rng(0)
    ends = dict(zip(["u", "v"], rng.integers(0, 1_000_000, (2, LINES)), strict=True))
    metres = 1000 * rng.random(LINES)
    with TemporaryDirectory() as folder:
        plain, path = Path(folder, "plain.csv"), Path(folder, "lengths.csv")
        pa.csv.write_csv(pa.table(ends), plain)
        for name, column in {
            "three places": metres.round(3),
            "17 digits": metres,
        }.items():
            pa.csv.write_csv(pa.table(ends | {"length": column}), path)
            found = sb.read(path, multigraph=True).edge_attributes["length"]
            check_same(np.sort(found), np.sort(column), f"the lengths with {name}")
            ours, theirs = best_times(
                lambda: sb.read(path), lambda: sb.read(plain), rounds=3
            )
            table.add(name, duration(ours), duration(theirs), at_most(ours / theirs, 2))
    return table


def two_matrices(edges, n):
    ones = np.ones(len(edges), np.int8)
    return [csr_array((ones, tuple(ends)), (n, n)) for ends in (edges.T, edges.T[::-1])]


def arrays():
    table = Table("Graph", "Edges", "Time", "Two CSR matrices", "Ratio", "Target")
    for name in graphs.STANDARD:
        with table.skipping():
            graph = graphs.largest_component(name)
            edges = np.array(graph.vertices)[graphs.edge_array(graph)]
            np.random.default_rng(0).shuffle(edges)
            matrices = partial(two_matrices, edges, edges.max() + 1)
            built = sb.Graph(edges)
            for way, matrix in zip((built, built.reverse()), matrices(), strict=True):
                found = np.array(way.vertices)[graphs.edge_array(way)]
                check_same(found.T, matrix.nonzero(), f"the edges of {name}")
            ours, theirs = best_times(partial(sb.Graph, edges), matrices)
            verdict = at_most(ours / theirs, 1)
            table.add(name, len(edges), duration(ours), duration(theirs), verdict)
    return table


def python(cache, *arguments):
    """Run Python with bytecode kept in `cache`, as an installed package has it."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-X", f"pycache_prefix={cache}", *arguments]
    return subprocess.check_output(command, stderr=subprocess.PIPE, env=environment)


def start_up():
    table = Table("Process", "Time", "import networkx", "Ratio", "Target")
    with table.skipping(), TemporaryDirectory() as cache:
        path = graphs.data_file("rome99")
        analyze = partial(python, cache, "-m", "strongbridge", "analyze", path)
        found = json.loads(analyze("--json"))["strong_bridges"]
        check_same(found, len(sb.strong_bridges(sb.read(path))), "the bridges")
        ours, theirs = best_times(
            analyze, partial(python, cache, "-c", "import networkx")
        )
        verdict = at_most(ours / theirs, 2)
        table.add("analyze rome99", duration(ours), duration(theirs), verdict)
    return table


def run():
    yield files()
    yield lengths()
    yield arrays()
    yield start_up()
