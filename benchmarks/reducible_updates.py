"""Mixed updates of acyclic and reducible graphs."""

import random
from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs, streams
from benchmarks.harness.flow_graphs import random_dag, structured_program
from benchmarks.harness.tables import Table, at_least, duration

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
    yield "`Dominators`", partial(sb.Dominators, graph, 0), streams.idom
    last = graph.n_vertices - 1
    yield "`PostDominators`", partial(sb.PostDominators, graph, last), streams.idom
    yield "`Connectivity`", partial(sb.Connectivity, graph), streams.pair_and_failure


def run():
    columns = "Graph", "Analysis", "Mean", "Median", "`recompute`", "Speed-up", "Target"
    table = Table(*columns)
    for name, edges in GRAPHS.items():
        graph = sb.Graph(np.array(edges(random.Random(0))))
        steps = streams.forward_mixed(graph, UPDATES)
        for kind, make, ask in analyses(graph):
            times, slow = streams.against_recompute(make, "auto", steps, ask)
            figures = map(duration, (times.mean(), np.median(times), slow))
            table.add(name, kind, *figures, at_least(slow / times.mean(), 50))
    yield table
