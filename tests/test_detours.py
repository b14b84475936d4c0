"""`detours` against brute force."""

import json
import random
from itertools import pairwise

import numpy as np
import pytest
from access_checks import check_detours
from access_oracle import Model
from real_data import data_file

import strongbridge as sb


@pytest.mark.parametrize("seed", range(60))
def test_every_part(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 8)
    ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 2 * n))]
    ends += [*pairwise(range(n)), *pairwise(range(n // 2, -1, -1))]
    lengths = [rng.choice([0, 1, 2, 3.5][: 3 + seed % 2]) for _ in ends]
    model = Model(
        range(n), [(*e, x) for e, x in zip(ends, lengths, strict=True)], None, None, {}
    )
    graph = sb.Graph(
        ends, vertices=range(n), multigraph=True, edge_attributes={"length": lengths}
    )
    weights = [rng.randrange(4) for _ in range(n)]
    trips = {(o, d): weights[o] * weights[d] for o in range(n) for d in range(n)}
    options = {"weights": weights}
    if seed % 3 == 0:
        trips = {pair: rng.choice([0, 1, 2.5]) for pair in trips if rng.random() < 0.4}
        options = {"trips": trips}
    check_detours(graph, model, trips, **options)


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
    ranking = sb.detours(sb.read(data_file("graphs/rome99.gr")))
    assert sum(f.delay for f in ranking) == expected["sum_of_delay"]
    assert sum(f.cut_off for f in ranking) == expected["sum_of_cut_off"]
    worst = [tuple(row.values()) for row in expected["worst_by_delay"]]
    assert [(*f.edge, f.delay, f.cut_off) for f in ranking[:5]] == worst
