"""Awkward shapes."""

from functools import partial
from itertools import chain

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs, peers
from benchmarks.harness.measure import best_times
from benchmarks.harness.tables import Table, at_most, duration


def both_ways(*ends):
    return [*ends, *(pair[::-1] for pair in ends)]


def shapes(n):
    """Return the edges of graphs of n vertices, all reached from 0, by name."""
    v = np.arange(n)
    path, leaves, last = v[: n // 2], v[n // 2 :], n // 2 - 1
    forwards, spine = (v[:-1], v[1:]), (path[:-1], path[1:])
    ends = {
        "ring": [forwards, (n - 1, 0)],
        "path": both_ways(forwards),
        "comb": both_ways(spine, (path, leaves)),
        "ladder": both_ways(spine, (path, leaves), (leaves[:-1], leaves[1:])),
        "star": both_ways((0, v[1:])),
        "nest": [forwards, (leaves[::-1], path)],
        "pairs": [forwards, (v[1::2], v[::2])],
        "broom": [spine, (0, leaves), (last, leaves), (leaves, 0)],
    }
    return {name: graphs.bundles(*pairs) for name, pairs in ends.items()}


def tree(method):
    return lambda graph: getattr(sb.Dominators(graph, 0), method)()


def roads(method, **options):
    return lambda graph: getattr(sb.Connectivity(graph), method)(**options)


def twinless(graph):
    streets = sb.Twinless(graph)
    return streets.strong_bridges(), streets.strong_articulation_points()


def cut_pairs(graph):
    pairs = sb.CutPairs(graph)
    return pairs.edge_counts(), pairs.vertex_counts()


def top_failures(graph):
    analysis = sb.Connectivity(graph)
    return analysis.rank_vertices()[:1], analysis.rank_edges()[:1]


CALLS = {
    **{
        f"`{name}`": tree(name)
        for name in (
            "to_array",
            "bridges",
            "verify",
            "divergent_trees",
            "retained_sizes",
            "fault_tolerant_edges",
        )
    },
    "`PostDominators`": lambda graph: sb.PostDominators(graph).to_array(),
    "both rankings": top_failures,
    **{
        f"`{name}`": roads(name)
        for name in (
            "strong_components",
            "strong_bridges",
            "strong_articulation_points",
            "two_edge_components",
            "vertex_resilient_components",
            "two_vertex_components",
            "sparse_certificate",
        )
    },
    "`without`": roads("without", vertices=[1, 7]),
    "twinless failures": twinless,
    "`orientation`": lambda graph: sb.Twinless(graph).orientation(),
    "cut pair counts": cut_pairs,
}


def run():
    small, large = (
        {name: sb.Graph(edges) for name, edges in shapes(n).items()}
        for n in (100_000, 1_000_000)
    )
    for graph in small.values():
        sb.Dominators(graph, 0).verify()
        for failure in map(peers.figures, chain(*top_failures(graph))):
            peers.check_failure(graph, *failure)
    table = Table("Call", *large, "Slowest", "Worst growth", "Target")
    for name, call in CALLS.items():
        times = np.array(
            [
                best_times(
                    partial(call, small[shape]),
                    partial(call, large[shape]),
                    rounds=2,
                    at_least=0,
                )
                for shape in large
            ]
        )
        growth = (times[:, 1] / times[:, 0]).tolist()
        table.add(name, *growth, duration(times.max()), at_most(max(growth), 15))
    yield table
