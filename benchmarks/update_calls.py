"""Calls that should cost what they touch."""

from itertools import count

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import seconds
from benchmarks.harness.tables import Table, at_most, duration

SIZES = 10_000, 200_000
CALLS = 300


def uniform(n):
    graph = sb.Graph(graphs.uniform(n, 3 * n), vertices=range(n))
    return graph, graphs.central_vertex(graph), count(n)


def new_cursor(n):
    graph, hub, new = uniform(n)
    roads = sb.Connectivity(graph)
    return lambda: (roads.add_edge(hub, next(new)), roads.track_changes())


def children(n):
    graph, hub, new = uniform(n)
    tree = sb.Dominators(graph, hub)
    return lambda: (tree.add_edge(hub, v := next(new)), tree.children(v))


def among_roots(n):
    v, doomed = np.arange(n), count(n)
    tree = sb.Dominators(graphs.bundles((v, v + n)), roots=range(n))
    return lambda: (tree.remove_vertex(next(doomed)), tree.idom(0))


def parallel_copy(n):
    roads = sb.Connectivity(sb.Graph([(1, 2), (2, 1)] * n, multigraph=True))
    return lambda: (roads.remove_edge(1, 2), roads.is_strong_bridge(1, 2))


def new_block(n):
    v, new = np.arange(n - 1), count(n)
    tree = sb.PostDominators(graphs.bundles((v, v + 1)))
    return lambda: (tree.add_edge(v := next(new), v // 2), tree.idom(v))


CASES = {
    "a new vertex, and a new cursor": new_cursor,
    "a new leaf, and its `children`": children,
    "`remove_vertex` among n roots": among_roots,
    "`remove_edge` of one of n copies": parallel_copy,
    "a new vertex in `PostDominators` without exits": new_block,
}


def median_time(call):
    return np.median([seconds(call) for _ in range(CALLS)])


def run():
    table = Table("Call", *(f"n = {n:,}" for n in SIZES), "Growth", "Target")
    for name, make in CASES.items():
        small, large = (median_time(make(n)) for n in SIZES)
        table.add(name, duration(small), duration(large), at_most(large / small, 4))
    yield table
