"""How many vertices need each one."""

import random

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.access.dependents import dependents
from strongbridge.graph import indexed
from tests.support.command import TOWN, answer, prose, refusal
from tests.support.real_data import data_file


@pytest.mark.parametrize("n", [0, 1, 5, 30, 57, 447, 449, 900])
def test_dependents_against_a_search_from_each(n):
    rng = random.Random(n)
    for back in 0, n // 20, n:
        edges = [(rng.randrange(v + 1), v) for v in range(n) for _ in range(2)]
        edges += [(rng.randrange(n), rng.randrange(n)) for _ in range(back)]
        theirs = nx.DiGraph(edges)
        weights = np.array([rng.choice([0, 1, 2.5, 2**30]) for _ in range(n)], float)
        graph = sb.Graph(edges, multigraph=True)
        above = [list(nx.ancestors(theirs, v)) for v in range(n)]
        for given in weights, np.ones(n):
            expected = [given[found].sum() for found in above]
            assert dependents(indexed(graph).succ, given).tolist() == expected


def test_a_ranking_against_brute_force():
    for seed in range(30):
        rng = random.Random(seed)
        edges = [
            (rng.randrange(12), rng.randrange(12)) for _ in range(rng.randint(3, 25))
        ]
        theirs = nx.DiGraph(edges)
        weights = {v: rng.choice([0, 1, 2.5]) for v in theirs}
        closed = rng.choice([*theirs])
        question = sb.Question(edges, weights=weights)
        if question.model.is_access and question.model.ends[0] == [
            sorted(theirs).index(closed)
        ]:
            continue
        question = question.close([closed])
        theirs.remove_node(closed)
        above = {v: nx.ancestors(theirs, v) for v in theirs}
        expected = {v: sum(map(weights.get, found)) for v, found in above.items()}
        rows = list(question.weak_spots(by="dependents"))
        assert {r.vertex: r.dependents for r in rows} == {
            v: n for v, n in expected.items() if n
        }
        assert [r.dependents for r in rows] == sorted(filter(None, expected.values()))[
            ::-1
        ]
        for row in rows:
            assert set(row.affected) == above[row.vertex]
            assert (
                row.cut_off
                == question.model.analysis.without_vertex(row.vertex).cut_off
            )


def test_the_services_that_most_others_need():
    file = data_file("software/online-boutique.csv")
    first = {("productcatalogservice", 4), ("redis-cart", 4)}
    asked = answer("analyze", file, "--by", "dependents")["worst_vertices"]
    summary = answer("analyze", file)
    for rows in asked, summary["most_needed"]:
        assert {(row["vertex"], row["dependents"]) for row in rows[:2]} == first
    assert summary["vertex_spots"][0]["dependents"] == 1
    assert "productcatalogservice 4 0" in prose("analyze", file)
    assert "Dependents" not in prose("analyze", TOWN)
    assert "takes no" in refusal(
        "analyze", TOWN, "--by", "dependents", "--group-by", "x"
    )
