"""Fractional and huge weights and odds, against brute force in exact fractions."""

import pickle
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.worst import worst_parts
from tests.support.pair_oracle import (
    KINDS,
    Oracle,
    badness,
    random_case,
    random_ends,
    spots_of,
)
from tests.support.remedy_oracle import random_case as random_remedy
from tests.support.spot_checks import check_spots

POOLS = [
    [0.2],
    [0.0, 0.1, 0.25, 0.7, 3.0],
    [1, 2, 3 * 10**9],
    [0, 1, 7, 10**30],
    [1e-30, 0.3, 3e9, 1e80],
]


def weighted_case(seed, pools=POOLS, most=9):
    graph, rng = random_case(seed, most)[0], random.Random(seed)
    return graph, rng.choices(pools[seed % len(pools)], k=graph.n_vertices)


def expected(graph, weights, vertices=(), edges=()):
    """Return the numbers of a failure, and what it cuts off."""
    oracle = Oracle(graph, weights, "edges")
    before = set(oracle.left())
    closed = [graph.edges.index(edge) for edge in edges]
    closed += [e for e, edge in enumerate(graph.edges) if set(edge) & set(vertices)]
    after = [p for p in set(oracle.left(*closed)) if not p & set(vertices)]
    exact = [*map(Fraction, weights)]
    size = {piece: sum(exact[v] for v in piece) for piece in after}
    lost, cut_off = 0, []
    for component in before:
        pieces = sorted(
            (p for p in after if p <= component), key=lambda p: badness(p, exact)
        )
        lost += sum(size[a] * size[b] for a, b in combinations(pieces, 2))
        cut_off += [v for piece in pieces[1:] for v in piece]
    numbers = [max(size.values(), default=0), min(size.values(), default=0), lost]
    numbers.append(sum(exact[v] for v in cut_off))
    kind = (
        int
        if all(w % 1 == 0 and (type(w) is int or w < 2**63) for w in weights)
        else float
    )
    return len(after), *map(kind, numbers), sorted(cut_off)


def found(f):
    numbers = f.n_components, f.largest, f.smallest, f.lost_pairs, f.cut_off
    return *numbers, f.cut_off_vertices()


def check_failures(roads, graph, weights):
    singles = [roads.without_vertex(v) for v in graph.vertices]
    singles += [roads.without_edge(*edge) for edge in graph.edges]
    several = roads.without(vertices=graph.vertices[:1], edges=graph.edges[-1:])
    for f in [*singles, several, *roads.rank_edges(), *roads.rank_vertices()]:
        assert found(f) == expected(graph, weights, f.vertices, f.edges)
    assert len(roads.rank_edges()) == len(roads.strong_bridges())
    for by in "lost_pairs", "cut_off":
        ranking = roads.rank_vertices(by)
        numbers = [getattr(failure, by) for failure in ranking]
        assert numbers == sorted(numbers, reverse=True)
        assert ranking.to_pandas()[by].tolist() == numbers


@pytest.mark.parametrize("seed", range(100))
def test_failures_before_and_after_updates(seed):
    graph, weights = weighted_case(seed)
    engine = ["auto", "recompute", "incremental", "decremental"][seed % 4]
    default, n = weights[0], graph.n_vertices
    roads = sb.Connectivity(
        graph, weights=dict(enumerate(weights)), default_weight=default, engine=engine
    )
    check_failures(roads, graph, weights)
    roads.remove_vertex(n - 1)
    roads.rank_edges()
    roads.add_edges([(n - 1, n), (n, 0), (0, n - 1)])
    for analysis in roads, pickle.loads(pickle.dumps(roads)):
        check_failures(analysis, roads.graph, [*weights, default])


@pytest.mark.parametrize("default", [0.5, 2**31])
def test_an_update_may_outgrow_small_integers(default):
    roads = sb.Connectivity(
        [(0, 1), (1, 0)], weights={0: 1, 1: 2}, default_weight=default
    )
    check_failures(roads, roads.graph, [1, 2])
    roads.add_edges([(1, 2), (2, 3), (3, 4), (4, 1)])
    check_failures(roads, roads.graph, [1, 2, default, default, default])


def test_shares_add_up():
    path = [(v, v + 1) for v in range(4)] + [(v + 1, v) for v in range(4)]
    assert sb.Connectivity(path, default_weight=0.2).without_vertex(2).cut_off == 0.4


@pytest.mark.parametrize("seed", range(60))
def test_weak_spots_and_pairs(seed):
    graph, weights = weighted_case(seed, [[0.2], [0, 0.25, 1.5], [1, 2, 3 * 10**15]])
    roads, exact = sb.Connectivity(graph, weights=weights), [*map(Fraction, weights)]
    for ranking in roads.rank_edges(), roads.rank_vertices():
        check_spots(ranking, exact.__getitem__)
    kind = KINDS[seed // 3 % 3]
    spots = spots_of(Oracle(graph, exact, kind).stranded(), exact)
    assert [
        (s.stranded, s.stranded_vertices()) for s in sb.rank_pairs(roads, of=kind)
    ] == [
        (pytest.approx(float(sum(exact[v] for v in held))), sorted(held))
        for held, _, _ in spots
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_worst_two(seed):
    graph, weights = weighted_case(seed, most=7)
    kind = KINDS[seed % 3]
    ends = random_ends(seed, graph.n_vertices) if seed % 2 else None
    assert finds_the_optimum(graph, weights, kind, ends, 2)


def finds_the_optimum(graph, weights, kind, ends, k):
    unit = 1 if all(w % 1 == 0 for w in weights) else 2**200
    oracle = Oracle(graph, [int(Fraction(w) * unit) for w in weights], kind, ends)
    spared = {v for end in ends or [] for v in end or [] if kind == "vertices"}
    allowed = sorted(oracle.parts.keys() - spared)
    k = min(k, len(allowed))
    question = Oracle(graph, np.array(weights, object), kind, ends).question(graph)
    parts = worst_parts(Snapshot(question, kind), k, lambda done, total: None)
    return oracle.score(*parts) == min(
        oracle.score(*s) for s in combinations(allowed, k)
    )


@pytest.mark.parametrize("seed", range(100))
def test_remedies(seed):
    (case, links, two_way), rng = random_remedy(seed, 8), random.Random(seed)
    weights = rng.choices(rng.choice([[1, 2], *POOLS]), k=len(case.weights))
    odds = rng.choices(rng.choice([[1, 2], *POOLS]), k=len(case.odds))
    remedies = case._replace(weights=weights, odds=odds).remedies()
    exact = case._replace(
        weights=[*map(Fraction, weights)], odds=[*map(Fraction, odds)]
    )

    def close(number):
        return pytest.approx(float(number), rel=1e-12, abs=0)

    assert remedies.risk == close(exact.risk())
    gains = [exact.risk() - exact.risk(exact.added([e], two_way)) for e in links]
    assert remedies.gains(links, two_way=two_way).tolist() == [*map(close, gains)]
    plan = remedies.plan(1, links, two_way=two_way)
    assert plan.risk_after == close(exact.risk(plan.edges))
    assert plan.risk_before - plan.risk_after >= max(gains) - 1e-6 * plan.risk_before
    assert sb.Remedies(sb.Connectivity(case.graph, weights=weights)).risk >= 0
