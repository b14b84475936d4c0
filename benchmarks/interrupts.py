"""Ctrl-C."""

import signal
from functools import partial
from time import perf_counter

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import seconds
from benchmarks.harness.tables import Table, at_most, duration
from benchmarks.shapes import CALLS

MOMENTS = 4


def delay(call, after):
    """Return how long a call goes on when it is interrupted; 0 if it ends first."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, after)
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return perf_counter() - start - after
    return 0.0


def update_all(graph, engine, edges, method):
    roads = sb.Connectivity(graph, engine=engine)
    roads.rank_vertices()
    getattr(roads, method)(edges)


def comb(n):
    """Return a two-way ring with a dead end at each vertex: the worst for delays."""
    ring, v = graphs.two_way_ring(n), np.arange(n)
    return sb.Graph(np.concatenate([ring, graphs.bundles((v, v + n), (v + n, v))]))


def gains_on_a_path(n):
    """Each link helps a different part of one deep tree, and reads all of that."""
    v = np.arange(n - 1)
    path = sb.Graph(graphs.bundles((v, v + 1), (v + 1, v)))
    return partial(sb.Remedies(sb.Access(path, [0])).gains, graphs.bundles((0 * v, v)))


def reopening(side):
    """Return a plan for a grid in which a third of the edges are closed."""
    grid = sb.Graph(graphs.grid(side))
    closed = sb.Question(grid, sources=0).close(list(grid.edges[::3]))
    return partial(closed.suggest, side * side // 20, reopen=True)


def dependents(n):
    """Return the count of callers in a deep graph without cycles."""
    v = np.arange(n - 7)
    calls = sb.Graph(graphs.bundles((v, v + 1), (v, v + 7)))
    question = sb.Question(calls)
    return lambda: question.weak_spots(by="dependents")[0]


def scenarios(n):
    """Return many closures of a ring, each of which delays half of it."""
    question = sb.Question(graphs.two_way_ring(n), sources=0, limit=n // 2)
    return partial(question.scenarios, {v: [(v, v + 1)] for v in range(5000)})


def city_of_lines(side):
    """Return a layer of long lines that cross at shared points."""
    import geopandas
    import shapely

    x, y = np.meshgrid(*[np.arange(side) * 50.0] * 2)
    rows = np.stack([x, y], axis=-1)
    lines = shapely.linestrings(np.concatenate([rows, rows[..., ::-1]]))
    return geopandas.GeoDataFrame(geometry=lines, crs=32632)


def slow_calls():
    """Return, by name, a function that prepares a call that would take minutes."""
    return {
        "delays": lambda: partial(sb.Access(comb(100_000), [0]).rank_edges, "delay"),
        "`detours`": lambda: partial(sb.detours, comb(10_000)),
        "`rank_pairs`": lambda: partial(sb.rank_pairs, comb(20_000)),
        "`worst_failures`": lambda: partial(sb.worst_failures, graphs.grid(300), 2000),
        "`gains`": lambda: gains_on_a_path(100_000),
        "`plan`": lambda: partial(sb.Remedies(comb(20_000)).plan, 20_000),
        "late": lambda: partial(
            sb.Access(comb(100_000), [0], limit=50_000).rank_edges, "late"
        ),
        "dependents": lambda: dependents(400_000),
        "`scenarios`": lambda: scenarios(200_000),
        "reopening": lambda: reopening(200),
    }


def calls():
    """Yield names and calls, and how much of each is tried; None means all."""
    edges = graphs.ring_with_chords(3_000_000, 10_000_000)
    graph = sb.Graph(edges)
    yield "`Graph`", partial(sb.Graph, edges), None
    for name, call in CALLS.items():
        yield name, partial(call, graph), None
    yield "`frontiers`", lambda: sb.Dominators(graph, 0).frontiers(), 6
    yield (
        "`two_vertex_subgraphs`",
        lambda: sb.Connectivity(graph).two_vertex_subgraphs(),
        6,
    )
    yield "`weak_spots`", lambda: sb.Connectivity(graph).rank_edges().weak_spots()[9], 4
    yield "`Access`", lambda: sb.Access(graph, [0, 1], [2]).rank_edges()[:1], 3
    yield "`loops`", lambda: sb.Dominators(graph, 0).loops(), 2
    yield "`Remedies`", lambda: sb.Remedies(graph).risk, 2
    yield "`cure`", partial(sb.cure, graph), 3
    yield "`rank_pairs`, large", partial(sb.rank_pairs, graph), 6
    halves = np.full(graph.n_vertices, 0.5)
    yield (
        "fractional weights",
        lambda: sb.Connectivity(graph, weights=halves).rank_edges()[:1],
        6,
    )
    yield "joining lines", partial(sb.as_graph, city_of_lines(1500)), None
    for name, prepare in slow_calls().items():
        yield name, prepare(), 1
    v = np.arange(200_000)
    ring = sb.Graph(graphs.bundles(*((v, np.roll(v, k)) for k in (1, 2, -1))))
    yield (
        "refined spanning subgraph",
        partial(sb.two_vertex_spanning_subgraph, ring, method="refined"),
        3,
    )
    first, later = graphs.lower_bound(3000)
    yield (
        "incremental batch",
        partial(update_all, first, "incremental", later, "add_edges"),
        3,
    )
    grid = graphs.grid(55)
    yield (
        "decremental batch",
        partial(update_all, grid, "decremental", grid, "remove_edges"),
        3,
    )


def run():
    table = Table("Call", "Tried over", "Longest delay, s", "Target")
    for name, call, span in calls():
        span = span or seconds(call)
        moments = (np.arange(MOMENTS) + 0.5) / MOMENTS * span
        table.add(
            name, duration(span), at_most(max(delay(call, t) for t in moments), 1)
        )
    yield table
