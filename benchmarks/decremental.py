"""Deleting every edge under the decremental engine."""

from functools import partial
from math import log2

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.measure import check_same, peak_memory, seconds
from benchmarks.harness.tables import Table, at_most, duration

REAL = ["email-Eu-core", "wiki-Vote", "rome99"]
SAMPLES = 200
ENGINES = ["decremental", "auto"]
SIZES = [100, 200, 400, 800]
SHAPES = {
    "sparse, 4n edges": lambda n: graphs.ring_with_chords(n, 4 * n),
    "grid": lambda n: graphs.grid(round(n**0.5), 1),
    "dense, n²/4 edges": lambda n: graphs.ring_with_chords(n, n * n // 4),
    "two-way path": graphs.two_way_path,
}


def real_graph(name):
    if name == "wiki-Vote":
        return graphs.largest_component(name)
    return sb.read(graphs.data_file(name))


def pair_after_failure(partner, roads, a, b):
    return roads.without_vertex(a).strongly_connected(b, partner[b])


def two_connected(roads, a, b):
    return roads.two_vertex_connected(a, b)


def dominance(tree, a, b):
    return tree.dominates(a, b)


def total_times(make, steps, ask, search):
    """Return the times of both engines, with set-up, and of both baselines."""
    times = streams.compare(make, ENGINES, steps, ask, search, SAMPLES)
    totals = [
        each.sum() + seconds(lambda name=name: ask(make(engine=name), *steps[0][3:]))
        for name, each in zip(ENGINES, times.each, strict=True)
    ]
    return *totals, times.recompute * len(steps), times.search * len(steps)


def add_rows(table, name):
    graph = real_graph(name)
    steps = streams.deletions(graph, graph.n_edges)
    vertices = graph.vertices
    partner = dict(zip(vertices, vertices[::-1], strict=True))
    root = max(vertices, key=lambda v: len(graph.successors(v)))
    roads, tree = partial(sb.Connectivity, graph), partial(sb.Dominators, graph, root)

    def add(query, make, ask, search):
        ours, auto, *theirs = total_times(make, steps, ask, search)
        ratio = min(theirs) / ours
        times = map(duration, (ours, auto, *theirs))
        table.add(name, query, *times, ratio)

    search = partial(baselines.PairAfterFailure, graph, partner)
    ask = partial(pair_after_failure, partner)
    add("pair after a failure", roads, ask, search)
    add("`dominates`", tree, dominance, partial(baselines.Dominates, graph, root))
    if name != "rome99":  # on the roads this would add half a minute
        search = partial(baselines.TwoVertexConnected, graph)
        add("`two_vertex_connected`", roads, two_connected, search)


def everything(roads):
    return (
        [(f.vertex, f.lost_pairs) for f in roads.rank_vertices()],
        [(f.edge, f.lost_pairs) for f in roads.rank_edges()],
        list(roads.two_vertex_components()),
        list(roads.two_edge_subgraphs()),
        list(roads.two_vertex_subgraphs()),
    )


def emptied(graph, ask):
    """Return the stats after all deletions. `ask` starts parts, and checks them."""
    edges = [step[1:3] for step in streams.deletions(graph, graph.n_edges)]
    roads = sb.Connectivity(graph, engine="decremental")
    quarter = len(edges) // 4 + 1
    for start in range(0, len(edges), quarter):
        right = ask(sb.Connectivity(roads.graph, engine="recompute"))
        check_same(ask(roads) == right, True, "the decremental engine")
        roads.remove_edges(edges[start : start + quarter])
    check_same(roads.stats["rebuilds"], 0, "the number of rebuilds")
    return roads.stats


def scanned_share(graph):
    n, m = graph.n_vertices, graph.n_edges
    stats = emptied(graph, sb.Connectivity.strong_bridges)
    return stats["edges_scanned"] / (m * n * log2(n))


def run():
    times = "`decremental`", "`auto`", "`recompute`", "Search"
    speed = Table("Graph", "Query", *times, "Over the cheaper")
    memory = Table("Graph, all parts in use", "Vertices", "Edges", "Peak, MB", "Target")
    for name in REAL:
        with speed.skipping():
            add_rows(speed, name)
        with memory.skipping():
            graph = real_graph(name)
            peak = peak_memory(partial(emptied, ask=everything), real_graph, name)[1]
            memory.add(name, graph.n_vertices, graph.n_edges, at_most(peak / 1e6, 4000))
    yield speed
    yield memory
    sizes = (f"n ≈ {n}" for n in SIZES)
    bound = Table("Edges scanned per 1,000 mn log n", *sizes, "Last ÷ first", "Target")
    for name, shape in SHAPES.items():
        shares = [1000 * scanned_share(sb.Graph(shape(n))) for n in SIZES]
        bound.add(name, *shares, at_most(shares[-1] / shares[0], 1))
    yield bound
