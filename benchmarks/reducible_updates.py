"""Mixed updates of acyclic and reducible graphs."""

import random
from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.flow_graphs import random_dag, structured_program
from benchmarks.harness.tables import Table, duration

N = 100_000
UPDATES = 5000
GRAPHS = {
    "lattice of side 300": lambda rng: graphs.lattice(300),
    "structured program": lambda rng: structured_program(rng, N),
    "program of 1,000 statements in a row": lambda rng: structured_program(
        rng, N, 1000
    ),
    "DAG": lambda rng: random_dag(rng, N),
}


def analyses(graph):
    """Yield each class, its query, its baseline, and what both are given."""
    yield sb.Dominators, streams.idom, baselines.Idom, (graph, 0)
    last = graph.n_vertices - 1
    yield sb.PostDominators, streams.idom, baselines.PostIdom, (graph, last)
    yield sb.Connectivity, streams.pair_and_failure, baselines.PairAndFailure, (graph,)


def run():
    columns = "Graph", "Analysis", "`auto`", "Median", "`recompute`", "Speed-up"
    table = Table(*columns, "Search", "Over the cheaper")
    for name, edges in GRAPHS.items():
        graph = sb.Graph(np.array(edges(random.Random(0))))
        steps = streams.forward_mixed(graph, UPDATES)
        for analysis, ask, baseline, given in analyses(graph):
            make, search = partial(analysis, *given), partial(baseline, *given)
            times = streams.compare(make, ["auto"], steps, ask, search)
            mean, median = times.each[0].mean(), np.median(times.each[0])
            table.add(
                name,
                f"`{analysis.__name__}`",
                *map(duration, (mean, median, times.recompute)),
                times.recompute / mean,
                duration(times.search),
                times.baseline / mean,
            )
    yield table
