"""Reading DOT, GML and GraphML."""

import gzip
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, duration


def read_dot(path):
    with warnings.catch_warnings(action="ignore"):  # pydot's, about pyparsing
        return nx.nx_pydot.read_dot(path)


def read_gml(path):
    return nx.read_gml(path, label="id")


# NetworkX's reader and writer, and the bound on the ratio.
FORMATS = {
    "DOT": (read_dot, nx.nx_pydot.write_dot, 10),
    "GML": (read_gml, nx.write_gml, 10),
    "GraphML": (nx.read_graphml, nx.write_graphml, 2),
}
# A real file, or a real graph that NetworkX writes out.
CASES = [
    ("DOT", "tensorflow-pipdeptree"),
    ("DOT", "Anaheim_net"),
    ("GML", "tensorflow"),
    ("GML", "rome99"),
    ("GraphML", "tensorflow-yed"),
    ("GraphML", "brooklyn-osmnx"),
    ("GraphML", "rome99"),
]


def prepare(folder, format, name):
    original, path = graphs.data_file(name), Path(folder, f"graph.{format.lower()}")
    if path.suffix in original.suffixes:
        data = original.read_bytes()
        path.write_bytes(gzip.decompress(data) if original.suffix == ".gz" else data)
    else:
        FORMATS[format][1](sb.read(original).to_networkx(), path)
    return path


def spelled(edges):
    return sorted((str(u), str(v)) for u, v in edges)


def measure(path, read):
    graph = sb.read(path)
    check_same(spelled(graph.edges), spelled(read(path).edges()), path.name)
    times = best_times(lambda: sb.read(path), lambda: read(path), rounds=3)
    return graph.n_edges, *times


def run():
    table = Table("File", "Edges", "Time", "NetworkX", "Speed-up", "Target")
    with TemporaryDirectory() as folder:
        for format, name in CASES:
            read, _, bound = FORMATS[format]
            edges, ours, theirs = measure(prepare(folder, format, name), read)
            verdict = at_least(theirs / ours, bound)
            row = f"{format}, {name}", edges, duration(ours), duration(theirs)
            table.add(*row, verdict)
    yield table
