"""Risks, gains and plans, against brute force and the reference values."""

import json
import random
from itertools import combinations, product

import numpy as np
import pytest

import strongbridge as sb
from tests.support.checks import noting
from tests.support.real_data import data_file
from tests.support.remedy_checks import check_gains
from tests.support.remedy_oracle import Case, random_case, random_graph

RING = [("r", "a"), ("a", "b"), ("b", "c"), ("c", "r")]


def both_ways(edges):
    return [*edges, *[(v, u) for u, v in edges]]


def reversals(graph):
    return sorted({(v, u) for u, v in graph.edges if not graph.has_edge(v, u)})


def test_risks_and_gains_agree_with_brute_force():
    for seed in range(300):
        with noting(seed):
            check_gains(*random_case(seed))


def test_plans_keep_their_limits_and_equal_a_fresh_count():
    for seed in range(300):
        case, links, two_way = random_case(seed, 20)
        rng = random.Random(seed)
        links = None if seed % 4 == 0 else list(dict.fromkeys(links))
        costs = rng.choices([0, 1, 2.5, 4], k=len(links)) if seed % 2 else None
        k, budget = rng.choice([(3, None), (None, 5), (2, 4), (50, None)])
        plan = case.remedies().plan(
            k, links, costs=costs, budget=budget, two_way=two_way
        )
        assert plan.edges == case.added(plan.links, two_way), seed
        assert (plan.risk_before, plan.risk_after) == (
            case.risk(),
            case.risk(plan.edges),
        )
        paid = [costs[links.index(link)] if costs else 1 for link in plan.links]
        assert plan.cost == sum(paid) <= (budget or 1000), seed
        assert len(plan.links) <= (k or 1000), seed
        for spare in plan.links:
            rest = [link for link in plan.links if link != spare]
            assert case.risk(case.added(rest, two_way)) > plan.risk_after, seed


def test_one_link_is_the_best_of_all():
    for seed in range(300):
        case, links, two_way = random_case(seed, 20)
        remedies, pairs = case.remedies(), product(case.graph.vertices, repeat=2)
        for given, listed in (None, list(pairs)), (links, links):
            plan = remedies.plan(1, given, two_way=two_way)
            best = remedies.gains(listed, two_way=two_way).max()
            assert plan.risk_before - plan.risk_after == best, seed


def test_small_plans_come_near_the_optimum():
    shares = []
    for seed in range(80):
        case, links, _ = random_case(seed)
        links = (reversals(case.graph) + links)[:8]
        plan = case.remedies().plan(3, links)
        least = min(case.risk(case.added(c, False)) for c in combinations(links, 3))
        if least < plan.risk_before:
            removed = plan.risk_before - plan.risk_after
            shares.append(removed / (plan.risk_before - least))
    assert np.mean(shares) > 0.98


@pytest.mark.parametrize("failing", ["edges", "vertices"])
def test_a_chain_is_found_whose_links_gain_nothing_alone(failing):
    question = sb.Access(RING, ["r"], weights={"b": 100}, default_weight=0)
    remedies, links = sb.Remedies(question, failing=failing), [("r", "c"), ("c", "b")]
    assert remedies.gains(links).tolist() == [0, 0]
    assert remedies.plan(1, links).edges == []
    assert remedies.plan(2, links).edges == links
    assert remedies.plan(None, links, costs=[0.1, 0.2], budget=0.3).risk_after == 0
    assert remedies.plan(None, links, costs=[0.1, 0.2], budget=0.29).edges == []


def test_unreached_vertices_can_be_a_detour():
    graph = sb.Graph([("r", "a"), ("a", "b"), ("b", "r"), ("u", "b")], vertices=["w"])
    remedies = sb.Remedies(
        sb.Access(graph, ["r"], ["r"], weights={"b": 1}, default_weight=0)
    )
    assert (remedies.risk, *remedies.gains([("r", "u")])) == (3, 2)
    assert remedies.plan(2, [("w", "u"), ("r", "w")]).risk_after == 1


def test_a_budget_weighs_many_cheap_links_against_one_dear_one():
    star = [("r", v) for v in "abc"] + [("r", "s")] * 2
    links = [("s", v) for v in "abc"]
    for heavy, chosen in (10, "a"), (3, "bc"):
        weights = {"a": heavy, "b": 2, "c": 2}
        question = sb.Access(sb.Graph(star, multigraph=True), ["r"], weights=weights)
        plan = sb.Remedies(question).plan(None, links, costs=[10, 1, 1], budget=10)
        assert sorted(plan.edges) == [("s", v) for v in chosen]


@pytest.mark.parametrize("failing", ["edges", "vertices"])
def test_connectivity_is_counted_from_and_to_its_heaviest_core(failing):
    for seed in range(150):
        rng = random.Random(seed)
        graph = random_graph(rng, 12)
        weights = rng.choices(range(6), k=graph.n_vertices)
        question = sb.Connectivity(graph, weights=weights)
        remedies = sb.Remedies(question, failing=failing)
        centre, odds = [remedies.centre], graph.edges if failing == "edges" else weights
        case = Case(graph, centre, centre, weights, failing, [1] * len(odds))
        assert remedies.risk == case.risk(), seed
        cores = question.two_edge_components()
        if failing == "vertices":
            cores = [*question.vertex_resilient_components(), *zip(graph.vertices)]
        held = [(sum(weights[v] for v in c), remedies.centre in c) for c in cores]
        assert max(held)[1], seed


def test_the_hub_of_a_star_is_not_the_centre_when_vertices_fail():
    star = both_ways([("hub", leaf) for leaf in range(5)])
    assert sb.Remedies(star, failing="vertices").risk == 2 * 4


def test_lengths_as_odds_make_the_pieces_of_a_road_count_once():
    def risk(edges, lengths):
        graph = sb.Graph(both_ways(edges), edge_attributes={"length": lengths * 2})
        question = sb.Access(graph, ["r"], weights={"c": 1}, default_weight=0)
        return sb.Remedies(question, odds="length").risk

    assert risk(RING[:3], [10, 20, 29.5]) == risk([("r", "c")], [59.5]) == 59.5


def test_odds_can_be_a_vertex_attribute():
    graph = sb.Graph(RING, attributes={"age": {"a": 2.5}})
    remedies = sb.Remedies(sb.Access(graph, ["r"]), failing="vertices", odds="age")
    assert remedies.risk == 2.5 * 2 + 1


@pytest.mark.parametrize("scale", [0.25, 10**30, 2**60])
def test_any_weights_are_summed_exactly(scale):
    for seed in range(20):
        case, links, _ = random_case(seed)
        scaled = case._replace(weights=[w * scale for w in case.weights])
        gains = [gain * scale for gain in case.remedies().gains(links).tolist()]
        assert scaled.remedies().gains(links).tolist() == gains
        plan = scaled.remedies().plan(2, links)
        assert plan.risk_after == scaled.risk(plan.edges)


def test_it_is_a_snapshot_of_a_question_that_has_changed():
    for kind, ends in (sb.Connectivity, ()), (sb.Access, (["r", "a"],)):
        question = kind([("x", "r"), *RING], *ends, weights={"x": 9, "b": 5})
        question.rank_edges()
        question.remove_vertex("x")
        question.add_edges([("c", "d"), ("d", "c")])
        remedies, graph = sb.Remedies(question), question.graph
        fresh = sb.Remedies(kind(graph, *ends, weights={"b": 5}))
        assert remedies.plan(2) == fresh.plan(2)
        assert question.graph is graph
        question.add_edges(remedies.plan(2).edges)
        assert remedies.risk == fresh.risk > sb.Remedies(question).risk


def test_nothing_to_do():
    for graph in [], sb.Graph(vertices=[1]), sb.Access([]):
        remedies = sb.Remedies(graph)
        assert (remedies.risk, remedies.gains([]).tolist()) == (0, [])
        assert remedies.plan(3).edges == remedies.plan(3, []).edges == []
    assert sb.Remedies(RING).plan(0).edges == []


@pytest.mark.large
def test_quadratic_frontiers_and_deep_trees():
    n = 30_000
    v = np.arange(n - 1)
    path = sb.Graph(np.array([np.append(v, v + 1), np.append(v + 1, v)]).T)
    remedies = sb.Remedies(sb.Access(path, [0]))
    assert remedies.gains([(0, n - 1)]).tolist() == [remedies.risk] == [v.sum() + n - 1]
    assert remedies.plan(2).edges == [(0, n - 1)]
    assert len(remedies.plan(2, np.array([v[:-1], v[:-1] + 2]).T).edges) == 2


def test_many_candidates_are_scored_in_batches():
    remedies, links = sb.Remedies([(1, 2), (2, 3), (3, 1)]), [(1, 3), (3, 3), (1, 2)]
    assert remedies.gains(np.tile(links, (40_000, 1))).tolist() == [2, 0, 0] * 40_000


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.gains([("r", "z")]), r"candidate \('r', 'z'\): .* no vertex 'z'"),
        (lambda r: r.gains(("r", "a")), "pair, not 'r'"),
        (lambda r: r.plan(), "give k, a budget or both"),
        (lambda r: r.plan(-1), "k must be an integer of at least 0, not -1"),
        (lambda r: r.plan(RING), "k must be"),
        (lambda r: r.plan(budget=float("nan")), "budget is nan"),
        (lambda r: r.plan(1, costs=[1]), "costs go with candidates"),
        (lambda r: r.plan(1, RING, costs=[1]), "each candidate: 4, not 1"),
        (lambda r: r.plan(1, RING[:1], costs=[-2]), r"\('r', 'a'\) is -2, not a non-n"),
        (lambda r: r.plan(1, RING[:1], costs=["2"]), "is '2', not a non-negative"),
        (lambda r: sb.Remedies(RING, failing="streets"), "failing cannot be 'str"),
        (lambda r: sb.Remedies(RING, odds=[1] * 4), "only with a Graph"),
        (lambda r: sb.Remedies(RING, odds="length"), "no 'length'"),
        (lambda r: sb.Remedies(sb.Graph(RING), odds=[1]), "each edge: 4, not 1"),
        (lambda r: sb.Remedies(sb.Graph(RING), odds=[1, -1, 1, 1]), "'b'.* are -1"),
        (lambda r: sb.Remedies(sb.Graph(RING), odds=[1e99] * 4), "from 0 to 1e"),
        (lambda r: sb.Remedies(sb.Dominators(RING, "r")), "not a Dominators"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sb.Error, match=message):
        call(sb.Remedies(RING))


def test_large_odds_stay_exact():
    v = np.arange(5000)
    question = sb.Access(sb.Graph(np.array([v, v + 1]).T), [0])
    remedies = sb.Remedies(question, odds=np.full(5000, 2**60 + 1))
    assert remedies.risk == (2**60 + 1) * 5000 * 5001 // 2


@pytest.mark.parametrize(
    "name",
    [
        "rome99.gr",
        "lowermanhattan.graphml.gz",
        "lowermanhattan.graphml.gz, largest component",
    ],
)
def test_reference_values(name):
    known = json.loads(data_file("methods/remedies.json").read_text())[name]
    graph = sb.read(data_file(f"graphs/{name.split(',')[0]}"))
    graph = sb.Graph([(int(u), int(v)) for u, v in graph.edges if u != v])
    if "largest" in name:
        graph = graph.subgraph(sb.Connectivity(graph).strong_components()[0])
    remedies, links, source = sb.Remedies(graph), reversals(graph), [known["source"]]
    gains = remedies.gains(links)
    by_vertex = sb.Remedies(sb.Access(graph, source, source), failing="vertices")
    cure = sb.cure(graph)
    sb.verify_cure(graph, cure.edges, cure.certificate)
    found = {
        "vertices": graph.n_vertices,
        "edges": graph.n_edges,
        "risk": remedies.risk,
        "risk_from_source": sb.Remedies(sb.Access(graph, source)).risk,
        "risk_to_source": sb.Remedies(sb.Access(graph, None, source)).risk,
        "vertex_risk": by_vertex.risk,
        "candidates": len(links),
        "candidates_with_gain": np.count_nonzero(gains),
        "sum_of_gains": gains.sum(),
        "cure": len(cure.edges),
    }
    assert found == {key: known[key] for key in found}
    for k, optimum in known.get("optimum_removed", {}).items():
        plan = remedies.plan(int(k), links)
        assert 0.96 * optimum <= plan.risk_before - plan.risk_after <= optimum
        assert plan.risk_after == sb.Remedies([*graph.edges, *plan.edges]).risk
    best = links[gains.argmax()], gains.max(), np.count_nonzero(gains == gains.max())
    assert best == (
        tuple(known["best"]["edge"]),
        *map(known["best"].get, ["gain", "tied"]),
    )
    check_greedy_steps(graph, source, links, known["greedy"]["steps"])


def check_greedy_steps(graph, source, links, steps):
    """Each leg goes on counting only the vertices that it served at first."""
    legs = []
    for ends in (source, None), (None, source):
        served = dict.fromkeys(sb.Access(graph, *ends).served(), 1)
        legs.append(sb.Access(graph, *ends, weights=served, default_weight=0))
    for u, v, gain in steps:
        gains = sum(sb.Remedies(leg).gains(links) for leg in legs)
        assert (links[gains.argmax()], gains.max()) == ((u, v), gain)
        for leg in legs:
            leg.add_edge(u, v)
