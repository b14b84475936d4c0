"""`check --cycles`."""

import json
import random
from pathlib import Path

import networkx as nx

import strongbridge as sb
from tests.support.command import answer, edge_list, refusal, run

STORED = Path(__file__).parents[1] / "stored"


def on_cycles(edges):
    graph = nx.DiGraph(edges)
    return {(u, v) for u, v in edges if nx.has_path(graph, v, u)}


def test_against_brute_force(tmp_path):
    for seed in range(60):
        rng, known = random.Random(seed), tmp_path / f"{seed}.json"
        edges = [
            (rng.randrange(9), rng.randrange(9)) for _ in range(rng.randint(3, 16))
        ]
        before, after = edges[: -rng.randint(1, 2)], edges[rng.randint(0, 1) :]
        sb.Question(before).check(known, update_baseline=True, cycles=True)
        found = sb.Question(after, multigraph=True).check(known)
        new = on_cycles(after) - on_cycles(before)
        assert sorted(row.edges[0] for row in found) == sorted(new)
        assert found.passed == (not new)


def test_a_new_cycle_fails_beside_a_larger_one():
    gate = "check", "-", "--baseline", STORED / "baseline-cycles-format-3.json"
    assert answer(*gate, stdin=edge_list("ab bc ca cd de"))["known"] == 3
    assert answer(*gate, stdin=edge_list("ab bc cd"))["gone_edges"]
    said = run(
        *gate, "--cycles", stdin=edge_list("ab bc ca cd de ed ac"), status=1
    ).stdout
    assert "3 new edges on a cycle; 3 known" in said
    assert "a -> c\n    and back: c -> a\n" in said
    assert (
        "is empty"
        in run(*gate, "--close", "a", stdin=edge_list("ab ba"), status=1).stdout
    )


def test_a_baseline_keeps_its_question(tmp_path):
    gate, text = (
        ("check", "-", "--update-baseline", "--baseline"),
        edge_list("ab ba bc"),
    )
    run(*gate, cycles := tmp_path / "cycles.json", "--cycles", stdin=text)
    run(*gate, cycles, stdin=text)
    assert json.loads(cycles.read_text())["question"] == "cycles"
    assert "takes no --from" in refusal(*gate, cycles, "--from", "a", stdin=text)
    run(*gate, points := tmp_path / "points.json", stdin=text)
    before = points.read_text()
    assert "of its own" in refusal(*gate, points, "--cycles", stdin=text)
    assert points.read_text() == before


def test_the_edge_that_closes_many_cycles_comes_first():
    fan = [edge for v in "bcde" for edge in (("a", v), (v, "y"))]
    fan += [("a", "z"), ("z", "a"), ("y", "a")]
    assert sb.Question(fan).check(cycles=True)[0].edges == [("y", "a")]
