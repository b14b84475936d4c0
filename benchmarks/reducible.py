"""Dominators of reducible graphs under deletions."""

import random
from functools import partial

import numpy as np
from scipy.sparse.csgraph import depth_first_order

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.flow_graphs import random_dag, row_of_ifs, structured_program
from benchmarks.harness.measure import check_same, seconds
from benchmarks.harness.tables import Table, duration
from strongbridge._kernels.base.forest import ABSENT

N = 100_000
GENERATED = {
    "structured program": lambda rng: structured_program(rng, N),
    "program of 1,000 statements in a row": lambda rng: structured_program(
        rng, N, 1000
    ),
    "DAG": lambda rng: random_dag(rng, N),
    "DAG of short edges": lambda rng: random_dag(rng, N, window=10),
}
ENGINES = ["decremental", "auto"]


def tenth_of_the_edges(graph, spare_a_tree):
    """Return them in random order. Sparing a spanning tree keeps all reachable."""
    edges = graphs.edge_array(graph)
    if spare_a_tree:
        parent = depth_first_order(graph.to_scipy(), 0)[1]
        edges = edges[parent[edges[:, 1]] != edges[:, 0]]
    return np.random.default_rng(0).permutation(edges)[: graph.n_edges // 10].tolist()


def checked_tree(name, graph, edges):
    """Return the tree after the deletions, once all of it has been checked."""
    tree = sb.Dominators(graph, 0, engine="decremental")
    tree.idom(0)
    tree.remove_edges(edges)
    right = sb.Dominators(tree.graph, 0).to_array()
    check_same(tree.to_array(), right, f"the dominators of {name}")
    check_same(tree.stats["rebuilds"], 0, f"the rebuilds on {name}")
    return tree


def set_up_time(graph, engine):
    return seconds(lambda: sb.Dominators(graph, 0, engine=engine).idom(0))


def add_rows(table, name, graph):
    make, search = partial(sb.Dominators, graph, 0), partial(baselines.Idom, graph, 0)
    for which, spare_a_tree in ("any", False), ("sparing a tree", True):
        edges = tenth_of_the_edges(graph, spare_a_tree)
        steps = streams.with_queries([(False, *e) for e in edges], graph.vertices)
        times = streams.compare(make, ENGINES, steps, streams.idom, search)
        ours, auto = (
            set_up_time(graph, engine) + each.sum()
            for engine, each in zip(ENGINES, times.each, strict=True)
        )
        tree = checked_tree(name, graph, edges)
        ratio = times.baseline * len(steps) / ours
        theirs = times.recompute * len(steps), times.search * len(steps)
        table.add(
            name,
            "yes" if tree.stats["method"] == "reducible" else "no",
            f"{len(edges):,}, {which}",
            f"{np.mean(tree.to_array() != ABSENT):.0%}",
            *map(duration, (ours, auto, *theirs)),
            ratio,
        )


def run():
    columns = "Graph", "Reducible", "Edges deleted", "Still reachable"
    times = "`decremental`", "`auto`", "`recompute`", "Search"
    table = Table(*columns, *times, "Over the cheaper")
    for name, generate in GENERATED.items():
        add_rows(table, name, sb.Graph(np.array(generate(random.Random(0)))))
    add_rows(table, "row of 50,000 ifs", sb.Graph(np.array(row_of_ifs(N))))
    for name in graphs.SQLITE:
        with table.skipping():
            add_rows(table, name, graphs.flow_graph(name))
    yield table
