"""The worst k together."""

from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge._kernels.worst.remains import remains_of
from strongbridge.multiple_failures.snapshot import Snapshot

ROADS = {"rome99": 80, "ChicagoRegional_net": 48, "berlin-center_net": 72}
K = 50
PATCHES = 7  # from each network
SMALL_K = 4


def connected_pairs(graph, failed=()):
    """Count them with SciPy."""
    kept = ~np.isin(graph.vertices, failed)
    label = connected_components(graph.to_scipy()[kept][:, kept], connection="strong")[
        1
    ]
    sizes = np.bincount(label)
    return int((sizes * (sizes - 1) // 2).sum())


def destroyed(graph, failed):
    return 100 * (1 - connected_pairs(graph, failed) / connected_pairs(graph))


def greedy(graph, k):
    """Take the strong articulation point that parts most pairs, k times."""
    left, failed = sb.Connectivity(graph), []
    for _ in range(k):
        failed.append(left.rank_vertices()[0].vertex)
        left.remove_vertex(failed[-1])
    return failed


def add_row(table, name, target):
    graph = graphs.largest_component(name)
    worst = sb.worst_failures(graph, K)
    pairs = sum(len(c) * (len(c) - 1) // 2 for c in worst.components())
    check_same(pairs, connected_pairs(graph, worst.vertices), "the pairs that are left")
    (search,) = best_times(lambda: sb.worst_failures(graph, K), rounds=2)
    (ranking,) = best_times(lambda: sb.Connectivity(graph).rank_vertices()[:1])
    table.add(
        name.removesuffix("_net"),
        destroyed(graph, greedy(graph, K)),
        at_least(destroyed(graph, worst.vertices), target),
        duration(search),
        at_most(search / ranking, 500),
    )


def patches(name):
    """Yield strongly connected neighbourhoods of 40 to 70 vertices."""
    graph, rng = graphs.largest_component(name), np.random.default_rng(0)
    matrix, vertices = graph.to_scipy(), np.array(graph.vertices)
    while True:
        near = breadth_first_order(matrix, rng.integers(len(vertices)), False, False)
        patch = graph.subgraph(vertices[near[: rng.integers(40, 71)]].tolist())
        main = max(sb.Connectivity(patch).strong_components(), key=len)
        if len(main) >= 40:
            yield patch.subgraph(main)


def is_optimal(patch):
    snapshot = Snapshot(patch, "vertices")
    score = remains_of(snapshot.parts, snapshot.weights, None, []).score
    best = min(combinations(range(patch.n_vertices), SMALL_K), key=score)
    least = connected_pairs(patch, snapshot.named(best))
    check_same(score(best), least, "the pairs that the optimum leaves")
    return connected_pairs(patch, sb.worst_failures(patch, SMALL_K).vertices) == least


def run():
    table = Table(
        "Graph", "Greedy, %", "Destroyed, %", "Target", "Time", "Rankings", "Target"
    )
    for name, target in ROADS.items():
        with table.skipping():
            add_row(table, name, target)
    yield table
    table = Table("Small patches", "Tried", "Optimum found, %", "Target")
    with table.skipping():
        found = [
            is_optimal(patch)
            for name in ROADS
            for patch, _ in zip(patches(name), range(PATCHES), strict=False)
        ]
        table.add(f"k = {SMALL_K}", len(found), at_least(100 * np.mean(found), 95))
    yield table
