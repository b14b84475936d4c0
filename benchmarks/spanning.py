"""Sparse 2-vertex-connected spanning subgraphs."""

from functools import cache, partial

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

import strongbridge as sb
from benchmarks.harness.fast import fast, fast_ct
from benchmarks.harness.graphs import edge_array, largest_component
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.peers import scipy_components, to_igraph, to_scipy
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge._kernels.spanning.subgraph import spanning_edges
from strongbridge.graph import indexed, with_edges

METHODS = {
    "FAST": fast,
    "LH-Z": partial(spanning_edges, refined=False),
    "FAST-CT": fast_ct,
    "LH-Z-CT": partial(spanning_edges, refined=True),
}
OURS = "LH-Z", "LH-Z-CT"
# Table 4 of "On Low-High Orders of Directed Graphs". For each subgraph: its graph, its
# vertices and edges, and the edges that each method keeps.
PAPER = {
    "rome99": ("rome99", 2249, 6467, [5691, 5370, 5057, 4837]),
    "NotreDame 1": ("web-NotreDame", 1409, 6856, [3796, 3356, 3153, 3029]),
    "NotreDame 2": ("web-NotreDame", 1462, 7279, [3949, 3545, 3300, 3189]),
    "NotreDame 3": ("web-NotreDame", 1416, 13226, [4687, 3990, 3768, 3560]),
}
SAMPLE = 100


@cache
def two_vertex_subgraphs(name):
    return sb.Connectivity(largest_component(name)).two_vertex_subgraphs()


def subgraph(name, n, m):
    """Return the maximal 2-vertex-connected subgraph of this size."""
    found = (s for s in two_vertex_subgraphs(name) if len(s) == n)
    return next(
        g for g in map(largest_component(name).subgraph, found) if g.n_edges == m
    )


def sparsify(graph, method):
    return sb.two_vertex_spanning_subgraph(graph, method=method)


def checked(graph, sparse):
    """Return a sparse subgraph, once igraph finds its dominator trees flat."""
    check_same(sparse.vertices, graph.vertices, "the vertices")
    check_same(set(sparse.edges) - set(graph.edges), set(), "the edges")
    peer = to_igraph(sparse)
    for mode in "out", "in":
        check_same(set(peer.dominator(0, mode)[1:]), {0}, "the dominators")
    peer.delete_vertices(0)
    check_same(peer.is_connected("strong"), True, "the graph without a vertex")
    return sparse


def four_methods():
    """Return the tables of the edges that each method keeps, and of its time."""
    columns = [column for method in METHODS for column in (method, "Paper")]
    sizes = Table("Subgraph", "Vertices", "Edges", *columns)
    times = Table("Subgraph", *METHODS)
    for title, (name, n, m, published) in PAPER.items():
        with sizes.skipping(), times.skipping():
            graph, cells = subgraph(name, n, m), []
            calls = [
                partial(f, indexed(graph).succ, indexed(graph).pred)
                for f in METHODS.values()
            ]
            for method, call, theirs in zip(METHODS, calls, published, strict=True):
                kept = checked(graph, with_edges(graph, *call())).n_edges
                cells += [at_most(kept, theirs)] if method in OURS else [kept, theirs]
            sizes.add(title, n, m, *cells)
            times.add(title, *map(duration, best_times(*calls)))
    return sizes, times


def full_searches(sparse, skipped):
    """Estimate the time to test edges with two full searches each, from a sample.

    This is the least that the plain filter does: it works on the sparse subgraph,
    and skips the edges of a 1-matching.
    """
    matrix, edges = to_scipy(sparse), edge_array(sparse)
    tails = np.random.default_rng(0).choice(edges[:, 0], SAMPLE)
    (time,) = best_times(
        lambda: [breadth_first_order(matrix, v) for v in tails], rounds=3
    )
    return 2 * time / SAMPLE * (len(edges) - skipped)


def speed():
    table = Table("Method", "Edges kept", "Time", "Baseline", "Ratio", "Target")
    with table.skipping():
        graph = subgraph("soc-Epinions1", 17117, 395183)
        matrix = to_scipy(graph)
        sparse, refined = (
            checked(graph, sparsify(graph, m)) for m in ("linear", "refined")
        )
        ours, one_pass = best_times(
            lambda: sparsify(graph, "linear"), lambda: scipy_components(matrix)
        )
        verdict = at_most(ours / one_pass, 20)
        table.add("linear", sparse.n_edges, duration(ours), duration(one_pass), verdict)
        (ours,) = best_times(lambda: sparsify(graph, "refined"), rounds=3)
        matched = np.count_nonzero(maximum_bipartite_matching(matrix) >= 0)
        plain = full_searches(sparse, 2 * graph.n_vertices - matched)
        verdict = at_least(plain / ours, 20)
        table.add("refined", refined.n_edges, duration(ours), duration(plain), verdict)
    return table


def run():
    yield from four_methods()
    yield speed()
