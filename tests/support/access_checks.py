"""Compare `Access` and `detours` with the model in access_oracle.py."""

from itertools import pairwise
from math import inf

import strongbridge as sb
from strongbridge.graph import indexed
from strongbridge.results.loss import wait_of
from tests.support.access_oracle import Model
from tests.support.spot_checks import check_spots


def figures(loss):
    numbers = loss.cut_off_vertices(), loss.cut_off, loss.delay
    return *numbers, loss.late_vertices(), loss.late


def true_figures(model, vertices, edges=()):
    return *model.loss(vertices, edges), *model.late(vertices, edges)


def check_access(access, model):
    model.vertices = list(access.graph.vertices)
    served = model.served()
    assert access.served() == served
    assert [v for v in model.vertices if access.is_served(v)] == served
    ends = [e for e in (model.sources, model.targets) if e]
    spared = [e[0] for e in ends if len(e) == 1]
    by_vertex = {v: true_figures(model, [v]) for v in model.vertices}
    by_edge = {
        e: true_figures(model, (), [model.shortest(*e)]) for e in access.graph.edges
    }
    for _ in range(2):  # the second time, delays come from the rankings
        assert {v: figures(access.without_vertex(v)) for v in by_vertex} == by_vertex
        assert {e: figures(access.without_edge(*e)) for e in by_edge} == by_edge
        for kind, rank, truth in (
            (
                "vertex",
                access.rank_vertices,
                {v: f for v, f in by_vertex.items() if v not in spared},
            ),
            ("edge", access.rank_edges, by_edge),
        ):
            criteria = ("cut_off", 0, 1), ("delay", 2, 2), ("late", 4, 4)
            for by, test, key in criteria[: 2 + (model.limit < inf)]:
                rows = [row for row in truth.items() if row[1][test]]
                rows.sort(key=lambda row, key=key: -row[1][key])
                assert [(getattr(f, kind), figures(f)) for f in rank(by)] == rows
            if max(map(model.weight, model.vertices)) < 100:
                check_spots(rank(), model.weight)
                if model.limit < inf:
                    check_spots(rank("late"), model.weight, sb.Loss.late_vertices)
    first_leg = model.legs()[0]
    for v in served:
        for found, truth in (
            (access.separating_vertices(v), by_vertex),
            (access.separating_edges(v), by_edge),
        ):
            assert found == [part for part, loss in truth.items() if v in loss[0]]
    for v, distance in first_leg.items():
        path = access.path(v)
        assert (path[-1] if model.sources else path[0]) == v
        assert (path[0] if model.sources else path[-1]) in ends[0]
        steps = (model.edges[model.shortest(*e)][2] for e in pairwise(path))
        assert sum(steps) == distance


def trips_without(model, trips, vertices, failed):
    delay = cut_off = 0
    waits = []
    for origin in set(model.vertices) - set(vertices):
        weights = {d: n for (o, d), n in trips.items() if o == origin}
        alone = Model(model.vertices, model.edges, [origin], None, weights, 0)
        _, lost, extra = alone.loss(vertices, failed)
        delay, cut_off = delay + extra, cut_off + lost
        (old,), (new,) = alone.legs(), alone.legs(vertices, failed)
        waits += [(n, new[d] - old[d]) for d, n in weights.items() if n and d in new]
    waits = [wait for wait in waits if wait[1]]
    worst = max((extra for _, extra in waits), default=0)
    return delay, cut_off, sum(n for n, _ in waits), worst


def check_detours(graph, model, trips, /, **options):
    """`trips` has the number for each pair that the options stand for."""
    edges, twin = graph.edges, indexed(graph).links.twin.tolist()
    copy = [model.copies(*e)[k - edges.index(e)] for k, e in enumerate(edges)]
    streets = [[e, t][: 1 + (t > e)] for e, t in enumerate(twin) if not 0 <= t < e]
    for of, parts in {
        "vertices": [((v,), ()) for v in graph.vertices],
        "edges": [((), [e]) for e in range(len(edges))],
        "streets": [((), street) for street in streets],
    }.items():
        rows = [
            (
                vertices,
                tuple(edges[e] for e in numbers),
                *trips_without(model, trips, vertices, [copy[e] for e in numbers]),
            )
            for vertices, numbers in parts
        ]
        rows = sorted((row for row in rows if any(row[2:])), key=lambda row: -row[2])
        ranking = sb.detours(graph, of=of, **options)
        assert rows == [
            (
                f.vertices,
                f.edges,
                f.delay,
                f.cut_off,
                wait_of(f).weight,
                wait_of(f).worst,
            )
            for f in ranking
        ]
