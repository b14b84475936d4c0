"""`detours` against brute force."""

import json
import random
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.delays.trips import Trips
from strongbridge.trips import Study
from tests.support.access_checks import check_detours
from tests.support.access_oracle import Model
from tests.support.real_data import data_file
from tests.support.spot_checks import check_spots


def random_case(seed):
    """Return a graph with chains and dead ends, its model, trips and their options."""
    rng = random.Random(seed)
    n = rng.randint(1, 9)
    extra = rng.randint(0, rng.choice([n // 2, 2 * n]))
    ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(extra)]
    for v in range(1, n):
        street = [(u := rng.choice([v - 1, rng.randrange(v)]), v), (v, u)]
        ends += rng.sample(street, rng.choice([1, 2, 2, 2]))
    lengths = [rng.choice([0, 1, 2, 3.5][: 3 + seed % 2]) for _ in ends]
    model = Model(
        range(n), [(*e, x) for e, x in zip(ends, lengths, strict=True)], None, None, {}
    )
    graph = sb.Graph(
        ends, vertices=range(n), multigraph=True, edge_attributes={"length": lengths}
    )
    weights = [rng.choice([0, 1, 3, 0.25][: 3 + seed % 2]) for _ in range(n)]
    trips = {(o, d): weights[o] * weights[d] for o in range(n) for d in range(n)}
    options = {"weights": weights}
    if seed % 3 == 0:
        trips = {pair: rng.choice([0, 1, 2.5]) for pair in trips if rng.random() < 0.4}
        options = {"trips": trips}
    return graph, model, trips, options


@pytest.mark.parametrize("seed", range(90))
def test_every_part(seed):
    graph, model, trips, options = random_case(seed)
    check_detours(graph, model, trips, **options)


@pytest.mark.parametrize("seed", range(30))
def test_one_way_streets(seed):
    rng = random.Random(seed)
    ends = [*pairwise([*range(8), 0]), (8, rng.randrange(8)), (rng.randrange(8), 9)]
    ends += [(rng.randrange(8), rng.randrange(9)) for _ in range(seed % 4)]
    edges = [(*edge, rng.randrange(4)) for edge in ends]
    lengths = {"length": [edge[2] for edge in edges]}
    graph = sb.Graph(ends, vertices=range(10), multigraph=True, edge_attributes=lengths)
    weights = [rng.randrange(4) for _ in range(10)]
    trips = {(o, d): weights[o] * weights[d] for o in range(10) for d in range(10)}
    check_detours(
        graph, Model(range(10), edges, None, None, {}), trips, weights=weights
    )


@pytest.mark.parametrize("of", ["edges", "vertices"])
def test_both_ends_count_each_trip_once(of):
    """So a sample of the searches from both ends has no bias."""
    for seed in range(300):
        graph, _, _, options = random_case(seed)
        given = options.get("weights"), options.get("trips")
        study = Study(graph, None, *given, of, None)
        trips = Trips(study._streets, of == "edges", study._demand)
        exact = trips.total(map(trips.figures, trips.batches()))
        forwards = trips.parts[0]
        if len(forwards.starts):
            backwards = forwards.turned(trips.streets.n)
            trips.parts = [forwards.only(np.arange(0)), forwards, backwards]
            halves = trips.total(map(trips.figures, trips.batches()))
            assert halves[:4] == pytest.approx(exact[:4]), seed


@pytest.mark.parametrize("of", ["edges", "streets", "vertices"])
@pytest.mark.parametrize("seed", range(5))
def test_corridors_go_by_the_trips_that_use_them(of, seed):
    rng = random.Random(seed)
    edges = {(rng.randrange(20), rng.randrange(20)) for _ in range(8)}
    edges = sorted({*edges, *pairwise(range(20)), *pairwise(range(19, -1, -1))})
    lengths = {"length": [rng.random() for _ in edges]}  # so that no routes tie
    graph = sb.Graph(edges, edge_attributes=lengths)
    paths = [tuple(sb.Access(graph, [o]).path(d)) for o in range(20) for d in range(20)]

    def users(detour):
        if of == "vertices":
            return [path for path in paths if detour.vertex in path[1:-1]]
        return [path for path in paths if set(detour.edges) & set(pairwise(path))]

    check_spots(sb.detours(graph, of=of), lambda path: 1, users)


def table_of(ranking):
    return [(f.edges, f.delay, f.cut_off) for f in ranking]


@pytest.mark.large
def test_any_number_of_threads_rounds_alike(monkeypatch):
    rng = np.random.default_rng(0)
    values = {"length": rng.random(900)}
    graph = sb.Graph(rng.integers(0, 300, (900, 2)), edge_attributes=values)
    exact = table_of(sb.detours(graph))
    estimate = sb.detours(graph, sample=100)
    total = sum(f.delay for f in estimate) / sum(row[1] for row in exact)
    assert 0.8 < total < 1.2
    monkeypatch.setenv("STRONGBRIDGE_THREADS", "1")
    assert table_of(sb.detours(graph, sample=300)) == exact
    assert sb.detours(graph, sample=100) == estimate


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"of": "roads"}, "cannot be 'roads'"),
        ({"sample": 0}, "sample must be an integer of at least 1, not 0"),
        ({"trips": {(1, 2): -1}}, r"trips for \(1, 2\) is -1"),
        ({"trips": {(1, 7): 1}}, "no vertex 7"),
        ({"trips": [(1, 2)]}, "must be a mapping"),
        ({"trips": {}, "weights": {}}, "not both"),
        ({"lengths": "length"}, "'length'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(sb.Error, match=message):
        sb.detours(sb.Graph([(1, 2)]), **options)


def test_a_bad_thread_limit(monkeypatch):
    monkeypatch.setenv("STRONGBRIDGE_THREADS", "many")
    with pytest.raises(sb.Error, match="STRONGBRIDGE_THREADS is 'many'"):
        sb.detours([(1, 2)])


@pytest.mark.large
def test_rome():
    expected = json.loads(data_file("methods/delays.json").read_text())["all_trips"]
    graph = sb.read(data_file("graphs/rome99.gr"))
    ranking = sb.detours(graph)
    assert sum(f.delay for f in ranking) == expected["sum_of_delay"]
    assert sum(f.cut_off for f in ranking) == expected["sum_of_cut_off"]
    worst = [tuple(row.values()) for row in expected["worst_by_delay"]]
    assert [(*f.edge, f.delay, f.cut_off) for f in ranking[:5]] == worst
    assert not any(f.error for f in ranking)
    estimate = {f.edge: f for f in sb.detours(graph, sample=256)}
    misses = [(abs(estimate[f.edge].delay - f.delay), f) for f in ranking[:20]]
    assert max(miss / f.delay for miss, f in misses) < 0.2
    assert sum(miss <= estimate[f.edge].error for miss, f in misses) >= 18
