"""Insertions under the incremental engine."""

import gzip
import random
from functools import partial
from itertools import pairwise, product

import numpy as np

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.measure import check_same, peak_memory
from benchmarks.harness.tables import Table, at_most, duration

RANDOM = [
    ("enron", streams.pair_and_failure),
    ("soc-Epinions1", streams.pair_and_failure),
    ("rome99", streams.pair),
    ("enron", streams.pair),
    ("soc-Epinions1", streams.pair),
    ("web-NotreDame", streams.pair),
]
QUERIES = {
    streams.pair: ("pair", baselines.Pair),
    streams.pair_and_failure: ("pair and failure", baselines.PairAndFailure),
}
ENGINES = ["incremental", "auto"]
TIMES = "`incremental`", "`auto`", "`recompute`", "Search"
COLUMNS = "Graph", "Query", "Insertions", *TIMES, "Over the cheaper"


def summary(times):
    """Return the cells under TIMES, and the speed-up over the cheaper baseline."""
    ours, auto = (each.mean() for each in times.each)
    cells = map(duration, (ours, auto, times.recompute, times.search))
    return cells, times.baseline / ours


def compare(graph, steps, ask, vertices=None):
    """Return a row's cells and its speed-up. The search gets all `vertices` at once."""
    query, baseline = QUERIES[ask]
    times = streams.compare(
        partial(sb.Connectivity, graph),
        ENGINES,
        steps,
        ask,
        partial(baseline, sb.Graph(vertices=vertices) if vertices else graph),
    )
    cells, ratio = summary(times)
    return (query, len(steps), *cells), ratio


def random_insertions():
    table = Table(*COLUMNS)
    for name, ask in RANDOM:
        with table.skipping():
            graph = graphs.largest_component(name)
            steps = streams.insertions(graph, graph.n_edges // 20)
            cells, ratio = compare(graph, steps, ask)
            table.add(name, *cells, ratio)
    return table


def dominator_insertions():
    table = Table("Graph", *TIMES, "Over the cheaper")
    for name in "enron", "soc-Epinions1", "web-NotreDame":
        with table.skipping():
            graph = graphs.largest_component(name)
            times = streams.compare(
                partial(sb.Dominators, graph, graph.vertices[0]),
                ENGINES,
                streams.insertions(graph, 500),
                streams.idom,
                partial(baselines.Idom, graph, graph.vertices[0]),
            )
            cells, ratio = summary(times)
            table.add(name, *cells, ratio)
    return table


def history(name):
    """Return the distinct edges of a log, each with a query about its ends."""
    with gzip.open(graphs.data_file(name), "rt") as lines:
        edges = [tuple(map(int, line.replace(",", " ").split()[:2])) for line in lines]
    return [(True, u, v, u, v) for u, v in dict.fromkeys(edges)]


def replays():
    table = Table(*COLUMNS)
    for name, ask in product(["CollegeMsg", "soc-sign-bitcoinotc"], QUERIES):
        with table.skipping():
            steps = history(name)
            vertices = sorted({v for step in steps for v in step[1:3]})
            cells, ratio = compare(
                sb.Graph(vertices=steps[0][3:]), steps, ask, vertices
            )
            table.add(name, *cells, ratio)
    return table


def filled_cycle(n, jumps):
    """Return a cycle, and then all edges that jump so far along it."""
    chords = [(v, v + jump) for jump in jumps for v in range(n) if 0 <= v + jump < n]
    return [*pairwise(range(n)), (n - 1, 0)], chords


def shortest_jumps_first(n):
    """Each bridge is to be cancelled with all the backward edges in place."""
    return filled_cycle(n, [*range(-1, -n + 1, -1), *range(2, n)])


def random_chords(n):
    cycle, chords = shortest_jumps_first(n)
    return cycle, random.Random(0).sample(chords, len(chords))


def growth(family, n):
    """Return the edges scanned over mn, and the restarts over n."""
    first, later = family(n)
    roads = sb.Connectivity(first, engine="incremental")
    roads.rank_vertices()
    roads.add_edges(later)
    graph, stats = roads.graph, roads.stats
    same = list(roads.rank_vertices()) == list(sb.Connectivity(graph).rank_vertices())
    check_same((same, stats["rebuilds"]), (True, 0), family.__name__)
    work = stats["edges_scanned"] / graph.n_edges / graph.n_vertices
    return work, stats.get("restarts", 0) / graph.n_vertices


def bound():
    sizes = [90, 180, 360, 720]
    columns = [f"n = {n}" for n in sizes]
    table = Table("Family", *columns, "Last ÷ first", "Target", "Most restarts ÷ n")
    for name, family in (
        ("cycle, shortest jumps first", shortest_jumps_first),
        ("cycle, random chords", random_chords),
        ("lower-bound construction", graphs.lower_bound),
    ):
        work, restarts = zip(*(growth(family, n) for n in sizes), strict=True)
        cells = [f"{figure:.3f}" for figure in work]
        table.add(name, *cells, at_most(work[-1] / work[0], 1.05), max(restarts))
    return table


def sparse_edges(n):
    return graphs.uniform(n, 5 * n)


def grow(edges):
    half = len(edges) // 2
    roads = sb.Connectivity(edges[:half], engine="incremental")
    roads.rank_vertices()
    roads.add_edges(edges[half:])
    return roads.stats["rebuilds"]


def memory():
    table = Table("Vertices", "Edges", "Peak bytes per edge")
    with table.skipping():
        for n in (25_000, 50_000, 100_000):
            rebuilds, peak = peak_memory(grow, sparse_edges, n)
            check_same(rebuilds, 0, "rebuilds")
            table.add(n, 5 * n, float(np.round(peak / (5 * n))))
    return table


def run():
    yield dominator_insertions()
    yield from (random_insertions(), replays(), bound(), memory())
