"""Mixed updates."""

from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.tables import Table, duration

UPDATES = 20_000
# The least speed-up for dominators, and for connectivity.
REAL = ["rome99", "ChicagoRegional_net", "soc-Epinions1", "grid", "web-NotreDame"]
HARD = {
    "lattice": partial(graphs.lattice, 150),
    "two-way ring": partial(graphs.two_way_ring, 20_000),
}
COLUMNS = "Graph", "Stream", "`auto`", "Median", "99th percentile"
BASELINES = "`recompute`", "Speed-up", "Search", "Over the cheaper"


def rounds(graph, stream, updates):
    """Return streams that each change a twentieth of the graph at most."""
    length = min(updates, graph.n_edges // 20)
    return [stream(graph, length, seed) for seed in range(updates // length)]


def cases():
    for name in REAL:
        yield name, partial(graphs.whole, name), UPDATES
    for name, edges in HARD.items():
        yield name, lambda edges=edges: sb.Graph(edges()), 1000


def measure(tables, name, graph, stream, runs):
    root, samples = graphs.central_vertex(graph), max(2, 12 // len(runs))
    queries = [
        (sb.Dominators, streams.idom, baselines.Idom, (graph, root)),
        (sb.Connectivity, streams.pair_and_failure, baselines.PairAndFailure, (graph,)),
    ]
    for table, query in zip(tables, queries, strict=True):
        analysis, ask, baseline, given = query
        make, search = partial(analysis, *given), partial(baseline, *given)
        found = [streams.compare(make, ["auto"], s, ask, search, samples) for s in runs]
        times = np.concatenate([run.each[0] for run in found])
        slow, plain = np.mean([(run.recompute, run.search) for run in found], axis=0)
        table.add(
            name,
            stream,
            *map(duration, (times.mean(), *np.percentile(times, [50, 99]), slow)),
            slow / times.mean(),
            duration(plain),
            min(slow, plain) / times.mean(),
        )


def run():
    tables = [Table(*COLUMNS, *BASELINES) for _ in range(2)]
    for name, make, updates in cases():
        with tables[0].skipping(), tables[1].skipping():
            graph = make()
            for stream in (streams.mixed, streams.deletions):
                runs = rounds(graph, stream, updates)
                measure(tables, name, graph, stream.__name__, runs)
    first, later = graphs.lower_bound(600)
    graph, later = sb.Graph(first), later[:: len(later) // 1000].tolist()
    updates = [(True, *e) for e in later] + [(False, *e) for e in reversed(later)]
    runs = [streams.with_queries(updates, graph.vertices)]
    measure(tables, "lower bound", graph, "its own, and back", runs)
    yield from tables
