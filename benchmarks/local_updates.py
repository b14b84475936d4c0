"""Mixed updates."""

from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs, streams
from benchmarks.harness.tables import Table, at_least, duration

UPDATES = 20_000
# The least speed-up for dominators, and for connectivity.
REAL = {
    "rome99": (25, 20),
    "ChicagoRegional_net": (50, 100),
    "soc-Epinions1": (300, 400),
    "grid": (300, 400),
    "web-NotreDame": (300, 100),
}
HARD = {
    "lattice": partial(graphs.lattice, 150),
    "two-way ring": partial(graphs.two_way_ring, 20_000),
}
COLUMNS = "Graph", "Stream", "Mean", "Median", "99th percentile", "`recompute`"


def rounds(graph, stream, updates):
    """Return streams that each change a twentieth of the graph at most."""
    length = min(updates, graph.n_edges // 20)
    return [stream(graph, length, seed) for seed in range(updates // length)]


def cases():
    for name, targets in REAL.items():
        yield name, partial(graphs.whole, name), UPDATES, targets
    for name, edges in HARD.items():
        yield name, lambda edges=edges: sb.Graph(edges()), 1000, (0.5, 0.5)


def measure(tables, name, graph, stream, runs, targets):
    root = graphs.central_vertex(graph)
    makers = partial(sb.Dominators, graph, root), partial(sb.Connectivity, graph)
    queries = streams.idom, streams.pair_and_failure
    for table, make, ask, target in zip(tables, makers, queries, targets, strict=True):
        samples = max(2, 12 // len(runs))
        fast, slow = zip(
            *(streams.against_recompute(make, "auto", s, ask, samples) for s in runs),
            strict=True,
        )
        times, slow = np.concatenate(fast), np.mean(slow)
        figures = times.mean(), *np.percentile(times, [50, 99]), slow
        verdict = at_least(slow / times.mean(), target)
        table.add(name, stream, *map(duration, figures), verdict)


def run():
    tables = [Table(*COLUMNS, "Speed-up", "Target") for _ in range(2)]
    for name, make, updates, targets in cases():
        with tables[0].skipping(), tables[1].skipping():
            graph = make()
            for stream in (streams.mixed, streams.deletions):
                runs = rounds(graph, stream, updates)
                measure(tables, name, graph, stream.__name__, runs, targets)
    first, later = graphs.lower_bound(600)
    graph, later = sb.Graph(first), later[:: len(later) // 1000].tolist()
    updates = [(True, *e) for e in later] + [(False, *e) for e in reversed(later)]
    runs = [streams.with_queries(updates, graph.vertices)]
    measure(tables, "lower bound", graph, "its own, and back", runs, (0.5, 0.5))
    yield from tables
