"""Weak spots."""

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_most, duration
from benchmarks.shapes import shapes

TOP = 10


def ranking(graph, kind):
    return getattr(sb.Connectivity(graph), f"rank_{kind}")()


def worst_spots(graph, kind):
    spots = ranking(graph, kind).weak_spots()[:TOP]
    return [(spot.worst, len(spot.lesser)) for spot in spots]


def check(graph, kind):
    """Check, by listing them, the first and the last failure under each spot."""
    earlier = []
    for spot in ranking(graph, kind).weak_spots()[:3]:
        earlier.append(set(spot.cut_off_vertices()))
        for failure in spot.lesser[:1] + spot.lesser[-1:]:
            region = set(failure.cut_off_vertices())
            held = [
                2 * len(region & other) > max(len(region), len(other))
                for other in earlier
            ]
            check_same(held.index(True), len(earlier) - 1, "the spot of a failure")


def add_row(table, name, graph, checked):
    costs = []
    for kind in "edges", "vertices":
        check(checked, kind)
        spots, one = best_times(
            lambda kind=kind: worst_spots(graph, kind),
            lambda kind=kind: ranking(graph, kind)[:1],
            rounds=2,
        )
        costs.append((spots / one, spots))
    rankings, time = max(costs)
    table.add(name, duration(time), at_most(rankings, 12))


def run():
    table = Table("Graph", "Ten worst spots", "Rankings", "Target")
    for name in graphs.STANDARD:
        with table.skipping():
            graph = graphs.largest_component(name)
            add_row(table, name, graph, checked=graph)
    small = shapes(10_000)
    for name, edges in shapes(1_000_000).items():
        add_row(
            table, f"{name}, a million vertices", sb.Graph(edges), sb.Graph(small[name])
        )
    yield table
