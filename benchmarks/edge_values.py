"""Building a graph with values, or with its vertices listed."""

from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same, peak_memory
from benchmarks.harness.tables import Table, at_most, duration

N, M = 1_000_000, 10_000_000


def edges_and_lengths():
    edges = graphs.uniform(N, M)
    return edges, edges @ [0.5, 0.25]  # so that each length shows whose it is


def build(given, lengths):
    values = {"length": given[1]} if lengths else None
    return sb.Graph(given[0], edge_attributes=values).n_edges


def run():
    edges, lengths = given = edges_and_lengths()
    graph = sb.Graph(edges, edge_attributes={"length": lengths})
    ends = np.take(graph.vertices, graphs.edge_array(graph))
    check_same(graph.edge_attributes["length"], ends @ [0.5, 0.25], "the lengths")
    table = Table("Ten million edges, with", "Time", "Times the plain graph", "Target")

    def add(name, call, target):
        ours, plain = best_times(call, partial(sb.Graph, edges), rounds=5)
        table.add(name, duration(ours), at_most(ours / plain, target))

    add("a length", partial(build, given, True), 2)
    for name, vertices in {
        "`vertices=range(n)`": range(N + 1),
        "a sorted array of vertices": np.arange(N + 1),
        "a shuffled array of vertices": np.random.default_rng(0).permutation(N + 1),
    }.items():
        listed = partial(sb.Graph, edges, vertices=vertices)
        check_same(listed().vertices, vertices, "the vertices")
        add(name, listed, 1.5)
    yield table

    plain, with_lengths = (
        peak_memory(partial(build, lengths=flag), edges_and_lengths)[1]
        for flag in (False, True)
    )
    table = Table("Peak memory", "More bytes an edge", "Target")
    table.add("with a length", at_most((with_lengths - plain) / M, 16))
    yield table
