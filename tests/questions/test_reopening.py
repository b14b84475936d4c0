"""`suggest --reopen`: plans against the optimum, and each row against `what-if`."""

import json
import random
from itertools import combinations

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness.plans import optimum, random_case
from tests.support.command import EXAMPLES, answer, prose, refusal
from tests.support.real_data import data_file
from tests.support.towns import closed_streets, random_question

MILLFORD = EXAMPLES / "millford.osm"


def left(question, floods, opened):
    """Return what `what-if` finds on average, once some edges are open."""
    rest = ([e for e in flood if e not in opened] for flood in floods)
    return np.mean([question.what_if(edges)[0].cut_off for edges in rest])


@pytest.mark.parametrize("seed", range(48))
def test_small_plans_against_every_set(seed):
    question = random_question(rng := random.Random(seed), places=seed % 4 == 3)
    streets = closed_streets(rng, question, 8)
    floods = [rng.sample(streets, 6) for _ in range(1 + seed % 3)]
    floods = [[edge for street in flood for edge in street] for flood in floods]
    if len(floods) == 1:
        plan = question.close(floods[0]).suggest(3, reopen=True)
    else:
        plan = question.suggest(3, reopen=True, scenarios=dict(enumerate(floods)))
    opened, start = set(), left(question, floods, ())
    for row in plan:
        before, opened = left(question, floods, opened), opened | {*row.edges}
        assert row.left == pytest.approx(left(question, floods, opened))
        assert 0 < row.restored == pytest.approx(before - row.left)
    assert plan.totals["streets"] == len({frozenset(edge) for edge in opened}) <= 3
    restored = plan.totals["restored"]
    assert restored == pytest.approx(start - left(question, floods, opened))
    if question.model.is_access:
        sets = ({e for s in some for e in s} for some in combinations(streets, 3))
        best = start - min(left(question, floods, edges) for edges in sets)
        assert restored == pytest.approx(best)


@pytest.mark.large
@pytest.mark.parametrize("seed", range(6))
def test_plans_against_the_integer_program(seed):
    case = random_case(seed, 4)
    plan, (best, is_proved) = case.plan(), optimum(case)
    assert is_proved
    assert 0.98 * best <= plan.totals["restored"] <= best + 1e-6
    assert plan.totals["cost"] <= case.budget


def test_a_road_that_is_closed_in_three_places():
    edges = [(0, 1), (1, 2), (2, 3), (0, 4)]
    graph = sb.Graph(edges, edge_attributes={"euros": [5, 0, 5, 2], "length": [1] * 4})
    closed = sb.Question(graph, sources=0, weights={3: 90, 4: 9}, default_weight=0)
    closed = closed.close(edges)

    def plan(*count, **limits):
        found = closed.suggest(*count, reopen=True, **limits)
        return [(row.edges, row.cost, row.restored, row.affected) for row in found]

    assert plan(3) == [(edges[:3], 3, 90, [1, 2, 3])]
    assert plan(2) == plan(budget=2.5) == [([(0, 4)], 1, 9, [4])]
    assert [row[1:3] for row in plan(budget=12, cost="euros")] == [(10, 90), (2, 9)]
    assert plan(2, budget=12, cost="euros") == [([(0, 4)], 2, 9, [4])]
    assert plan(budget=0.5) == []


def test_of_equal_plans_the_shortest():
    edges = [(0, 1), (0, 2), (1, 3), (2, 3)]
    for lengths in [5, 9, 1, 1], [9, 5, 1, 1]:
        graph = sb.Graph(edges, edge_attributes={"length": lengths})
        question = sb.Question(graph, sources=0, weights={3: 1}, default_weight=0)
        assert question.close(edges[:2]).suggest(reopen=True).totals["cost"] == 5


def test_the_reference_values():
    pytest.importorskip("rasterio")
    known = json.loads(data_file("methods/reopening.json").read_text())
    beira, miami = known["beira-flood"], known["miami-beach"]
    file = data_file("maps/beira-flood/edges.gpkg")
    closed = sb.Question(file, directed=False, sources=beira["source"])
    closed = closed.close(beira["close"])
    for key, limit in ("restored_by_count", "count"), ("restored_by_metres", "budget"):
        for most, best in beira[key].items():
            totals = closed.suggest(reopen=True, **{limit: int(most)}).totals
            assert (totals["cut_off"], totals["restored"]) == (beira["cut_off"], best)
    folder = data_file("maps/miami-beach")
    options = [folder / "edges.gpkg", "--undirected", "--from", miami["source"]]
    for name in miami["scenarios"]:
        options += "--scenarios", f"{folder / name}.tif>{miami['depth_over']}"
    options += "--return-periods", "1,20,100"
    study = answer("what-if", *options)
    assert miami["scenarios"] == {
        row["name"]: {key: row[key] for key in ("closed", "cut_off", "share")}
        for row in study["scenarios"]
    }
    assert study["expected"]["cut_off"] == miami["expected_cut_off"]
    for most, best in miami["restored_by_count"].items():
        plan = answer("suggest", *options, "--reopen", "--count", most)
        assert plan["restored"] == best


def test_the_command():
    pytest.importorskip("osmium")
    asked = "suggest", MILLFORD, "--reopen"
    closed = *asked, "--close", "name=Mill Bridge", "--close", "name=Quay"
    assert [r["name"] for r in answer(*closed)["repairs"]] == ["Mill Bridge", "Quay"]
    assert "no streets within the limits" in prose(*closed, "--budget", 1)
    assert "--reopen needs streets that --close or --scenarios" in refusal(*asked)
    assert "--cost: the graph has no edge attribute" in refusal(*closed, "--cost", "x")
    assert "has no name from 0 up" in refusal(*closed, "--cost", "name")
    assert "takes no --near" in refusal(*closed, "--near", 100)
    assert "--cost needs --reopen" in refusal("suggest", MILLFORD, "--cost", "length")
    works = "--scenarios", EXAMPLES / "millford-works.csv"
    assert "no dated works" in refusal(*asked, *works)


def test_the_way_back_may_serve_as_the_way_there():
    closed = [(2, 1), (0, 1), (1, 0), (0, 2), (2, 0)]
    weights = {0: 0, 1: 1, 2: 0}
    question = sb.Question(sb.Graph(closed), sources=2, targets=2, weights=weights)
    plan = question.close(closed).suggest(2, reopen=True)
    assert {edge for row in plan for edge in row.edges} == {*closed[1:]}
