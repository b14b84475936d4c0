"""The graphs that are measured. Generators return (m, 2) arrays and are seeded."""

from functools import cache

import numpy as np
from scipy.sparse.csgraph import connected_components

import strongbridge as sb
from benchmarks.harness.measure import SkippedError
from tests.support.real_data import DATA

STANDARD = ["rome99", "enron", "soc-Epinions1", "web-NotreDame", "grid"]
SQLITE = ["cfg-sqlite3VdbeExec", "cfg-sqlite3_str_vappendf"]


def data_file(name):
    """Return the path of a real graph, given its name without the suffixes."""
    for path in sorted(DATA.glob(f"*/{name}.*")):
        return path
    raise SkippedError(f"{name} is not in the data folder; set STRONGBRIDGE_DATA")


def edge_array(graph):
    """Return the edges as positions in vertex order, parallel ones once."""
    return np.column_stack(graph.to_scipy().nonzero())


def whole(name):
    """Return a real graph, or "grid", without repeated edges."""
    if name == "grid":
        return sb.Graph(grid(1000))
    return sb.read(data_file(name), multigraph=False)


def flow_graph(name):
    """Return the graph in a DOT file from LLVM, numbered from the entry block."""
    return sb.Graph(edge_array(sb.read(data_file(name))))


def central_vertex(graph):
    """Return the vertex whose smaller degree, in or out, is the largest."""
    matrix = graph.to_scipy()
    degrees = np.diff(matrix.indptr), np.bincount(matrix.indices, None, matrix.shape[0])
    return graph.vertices[np.minimum(*degrees).argmax()]


@cache
def largest_component(name):
    """Return that of a real graph or of "grid", without repeats and self-loops."""
    graph = whole(name)
    component = connected_components(graph.to_scipy(), connection="strong")[1]
    inside = component == np.bincount(component).argmax()
    edges = edge_array(graph)
    edges = edges[inside[edges].all(axis=1) & (edges[:, 0] != edges[:, 1])]
    return sb.Graph(np.array(graph.vertices)[edges])


def bundles(*ends):
    """Join (sources, targets) pairs of arrays; one end may be a single vertex."""
    return np.concatenate(
        [np.stack(np.broadcast_arrays(*e), -1).reshape(-1, 2) for e in ends]
    )


def lattice(side):
    """Return a square grid whose edges all point right or down."""
    v = np.arange(side * side).reshape(side, side)
    return bundles((v[:, :-1], v[:, 1:]), (v[:-1], v[1:]))


def two_way_ring(n):
    v = np.arange(n)
    return bundles((v, np.roll(v, 1)), (np.roll(v, 1), v))


def two_way_path(n):
    v = np.arange(n)
    return bundles((v[:-1], v[1:]), (v[1:], v[:-1]))


def grid(side, share=0.7):
    """Return a random share of the directed edges of a square grid."""
    edges = np.concatenate([lattice(side), lattice(side)[:, ::-1]])
    return edges[np.random.default_rng(0).random(len(edges)) < share]


def uniform(n, m):
    return np.random.default_rng(0).integers(n, size=(m, 2))


def ring_with_chords(n, m):
    """Return a ring whose first vertex has a two-way leaf, and random chords."""
    v = np.arange(n - 1)
    frame = bundles((v, np.roll(v, -1)), (0, n - 1), (n - 1, 0))
    return np.concatenate([frame, uniform(n - 1, m - len(frame))])


def lower_bound(n):
    """Return the first edges and the insertions of the Ω(mn) construction.

    It is from Georgiadis, Italiano and Parotsidis, "Incremental Strong Connectivity
    and 2-Connectivity in Directed Graphs". A path leads from vertex 0 to a dense
    bipartite graph, whose left side is then joined to ever earlier path vertices.
    """
    rng, k = np.random.default_rng(0), n // 3
    x, y, z = np.arange(1, 3 * k + 1).reshape(3, k)
    dense = bundles((y[:, None], z))
    first = bundles((0, x[-1]), (x[1:], x[:-1]), (x[0], z), (x[0], y), (z, 0))
    rounds = []
    for t in range(1, k):
        some = rng.random(k) < 0.5
        rounds += [(x[t], y[some]), (x[t], y[~some])]
    return np.concatenate([first, dense[rng.random(k * k) < 0.5]]), bundles(*rounds)
