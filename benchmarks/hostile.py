"""Hostile streams."""

import random
from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import flow_graphs, graphs
from benchmarks.harness.measure import check_same, seconds
from benchmarks.harness.tables import Table, at_most

ROUNDS = 3
FROM_FIRST = "chain", "row of ifs"
QUERIES = {
    "`idom`": lambda tree, v, _: tree.is_reachable(v) and tree.idom(v),
    "`strongly_connected`": sb.Connectivity.strongly_connected,
    "`is_strong_articulation_point`": lambda x, v, _: x.is_strong_articulation_point(v),
    "`without_vertex`": lambda x, v, _: x.without_vertex(v).lost_pairs,
    "`rank_edges`": lambda x, *_: [f.lost_pairs for f in x.rank_edges()[:1]],
}


# A stream is a list of (added, edges). A query follows each entry.


def there_and_back(batches):
    return [(added, batch) for batch in batches for added in (False, True)]


def worst_bridges(graph):
    worst = [f.edge for f in sb.Connectivity(graph).rank_edges()[:5]]
    return there_and_back([worst[k % 5]] for k in range(60))


def batches(size, graph):
    rng = random.Random(0)
    return there_and_back(rng.sample(graph.edges, size) for _ in range(40))


def one_update(graph):
    return [(False, graph.edges[:1])]


def busiest_vertex(graph):
    """Take away all but one of its edges, which makes the trees lopsided."""
    hub = graphs.central_vertex(graph)
    return there_and_back([[(hub, v) for v in graph.successors(hub)[1:]]] * 30)


def cheap_then_costly(graph):
    """Earn credit with a self-loop, and spend it on the worst bridges."""
    loop = [(graph.vertices[0],) * 2]
    return ([(True, loop), (False, loop)] * 5 + worst_bridges(graph)[:10]) * 6


def chain(first, last):
    """Return the edges of a chain of steps, each of which can go back to the start."""
    v = np.arange(first, last)
    return np.column_stack([v - 1, v, v, 0 * v]).reshape(-1, 2)


def longer_chain(graph):
    n = graph.n_vertices
    return [(True, [(3, 1)])] + [
        (True, chain(n + k * 1000, n + k * 1000 + 1000)) for k in range(6)
    ]


def far_shortcuts(graph):
    """Each edge makes the engine climb from the deep end of a chain."""
    deep = np.arange(graph.n_vertices - 200, graph.n_vertices)
    edges = np.column_stack([deep, deep // 100])
    return [(added, edges) for _ in range(10) for added in (True, False)]


def separate_paths():
    """The root reaches little, so recomputing its tree costs little."""
    v = np.arange(20_000).reshape(20, -1)
    return graphs.bundles((v[:, :-1], v[:, 1:]))


def cases():
    def real(name):
        return name, partial(graphs.whole, name)

    def made(name, edges):
        return name, lambda: sb.Graph(edges())

    ring = made("two-way ring", partial(graphs.two_way_ring, 10_000))
    deep = made("chain", partial(chain, 1, 50_000))
    yield *real("s38584"), "the five worst bridges", worst_bridges
    yield *real("s38584"), "cheap and costly in turn", cheap_then_costly
    for size in (30, 100, 1000):
        yield *real("rome99"), f"batches of {size:,}", partial(batches, size)
    yield *real("ChicagoRegional_net"), "batches of 300", partial(batches, 300)
    yield *real("enron"), "the edges of the hub", busiest_vertex
    yield *real("enron"), "a single update", one_update
    yield *ring, "single edges", partial(batches, 1)
    yield *deep, "batches of new steps", longer_chain
    yield *deep, "edges from the far end", far_shortcuts
    row = made("row of ifs", partial(flow_graphs.row_of_ifs, 20_000))
    yield *row, "single edges", partial(batches, 1)
    yield *made("twenty paths", separate_paths), "batches of 15", partial(batches, 15)
    small = made("grid of 25 vertices", partial(graphs.grid, 5, 0.9))
    yield *small, "batches of 5", partial(batches, 5)


def play(analysis, stream, ask, pairs, answers):
    for (added, edges), pair in zip(stream, pairs, strict=True):
        (analysis.add_edges if added else analysis.remove_edges)(edges)
        answers.append(ask(analysis, *pair))


def slowdown(graph, root, stream, query):
    """Return the best time of "auto" over that of "recompute", after a first query."""
    rng, ask = random.Random(0), QUERIES[query]
    pairs = [rng.sample(graph.vertices, 2) for _ in stream]
    make = partial(sb.Dominators, root=root) if query == "`idom`" else sb.Connectivity
    times, answers = {"auto": [], "recompute": []}, {"auto": [], "recompute": []}
    for engine in list(times) * ROUNDS:
        analysis = make(graph, engine=engine)
        ask(analysis, *pairs[0])
        call = partial(play, analysis, stream, ask, pairs, answers[engine])
        times[engine].append(seconds(call))
    check_same(answers["auto"] == answers["recompute"], True, query)
    return min(times["auto"]) / min(times["recompute"])


def run():
    table = Table("Graph", "Stream", *QUERIES, "Worst", "Target")
    for name, make, description, updates in cases():
        with table.skipping():
            graph = make()
            root = 0 if name in FROM_FIRST else graphs.central_vertex(graph)
            stream = updates(graph)
            ratios = [slowdown(graph, root, stream, query) for query in QUERIES]
            table.add(name, description, *ratios, at_most(max(ratios), 2))
    yield table
