"""Closing and reopening streets."""

import random
from functools import partial

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, duration

STREETS = 300
ROADS = ["andorra-edges", "rome99"]


def some_streets(graph):
    """A street is an edge, with its twin if it has one."""
    edges = random.Random(0).sample(graph.edges, STREETS)
    return [
        sorted({(u, v), (v, u) if graph.has_edge(v, u) else (u, v)}) for u, v in edges
    ]


def close_and_reopen(graph, streets, engine):
    roads = sb.Connectivity(graph, engine=engine)
    cursor, reports = roads.track_changes(), []
    for street in streets:
        roads.remove_edges(street)
        reports.append(cursor.poll())
        roads.add_edges(street)
        reports.append(cursor.poll())
    return reports


def rank(graph):
    roads = sb.Connectivity(graph)
    return roads.rank_edges()[0], roads.rank_vertices()[0]


def run():
    columns = "Reported", "`auto`", "Both rankings", "`recompute`", "Speed-up", "Target"
    table = Table("Graph", *columns)
    for name in ROADS:
        with table.skipping():
            graph = graphs.whole(name)
            play = partial(close_and_reopen, graph, some_streets(graph))
            reports = play("auto")
            check_same(reports == play("recompute"), True, name)
            calls = partial(play, "auto"), partial(play, "recompute")
            fast, slow = (t / STREETS for t in best_times(*calls, rounds=3))
            times = fast, *best_times(partial(rank, graph)), slow
            reported = sum(len(part) for report in reports for part in report) / STREETS
            table.add(name, reported, *map(duration, times), at_least(slow / fast, 5))
    yield table
