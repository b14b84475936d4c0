"""Memory under updates."""

from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import check_same, peak_memory
from benchmarks.harness.tables import Table, at_most

GRAPHS = {
    "uniform": partial(graphs.uniform, 1_000_000, 3_333_333),
    "grid": partial(graphs.grid, 1000),
}
HUBS = 5000
UPDATES = 5


def prepare(name):
    return GRAPHS[name]()


def rank(edges):
    roads = sb.Connectivity(edges)
    return roads, roads.rank_vertices()[0].vertex


def ranking(edges):
    rank(edges)


def more_rankings(edges):
    roads, worst = rank(edges)
    for _ in range(UPDATES):
        roads.remove_vertex(worst)
        worst = roads.rank_vertices()[0].vertex


def repairs(edges):
    roads, worst = rank(edges)
    for k in range(200):
        roads.remove_edge(*edges[k])
        roads.without_vertex(worst)
    check_same(roads.stats["rebuilds"] < 20, True, "the number of rebuilds")


def rotate_hubs(count):
    """Give one vertex of a ring after another an edge to all, and take them back."""
    v = np.arange(HUBS)
    roads = sb.Connectivity(graphs.bundles((v, np.roll(v, -1))))
    for hub in range(count):
        edges = graphs.bundles((hub, np.delete(v, [hub, hub + 1])))
        roads.add_edges(edges)
        roads.strongly_connected(0, 1)
        roads.remove_edges(edges)


def run():
    table = Table("Graph", "Then", "A ranking, MB", "Peak, MB", "Ratio", "Target")
    with table.skipping():
        for name in GRAPHS:
            first = peak_memory(ranking, prepare, name)[1] // 10**6
            for what, work in (("rankings", more_rankings), ("repairs", repairs)):
                peak = peak_memory(work, prepare, name)[1] // 10**6
                table.add(name, what, first, peak, at_most(peak / first, 2))
    yield table
    table = Table("Hubs in turn", "Peak, MB", "Target")
    with table.skipping():
        for count in (100, 2000):
            peak = peak_memory(rotate_hubs, int, count)[1] / 10**6
            table.add(f"{count:,}", at_most(peak, 10))
    yield table
