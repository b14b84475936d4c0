"""Loops, reducibility, iterated frontiers and changes, against their definitions."""

import gc
import gzip
import json
import random

import numpy as np
import pytest

import strongbridge as sb
from strongbridge import UNREACHABLE
from tests.support.generators import FAMILIES, random_cases, random_roots
from tests.support.loop_checks import check_loops
from tests.support.real_data import data_file
from tests.support.updates import DELETIONS, INSERTIONS, MIXED, follow, random_history


@pytest.mark.parametrize("post", [False, True])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_against_the_definitions(family, post):
    for case, rng in random_cases(family, 12):
        check_loops(case, rng, post=post)


def test_real_functions_against_llvm():
    for function in json.loads(
        gzip.decompress(data_file("software/loops.json.gz").read_bytes())
    ).values():
        tree = sb.Dominators(function["edges"], function["entry"])
        assert function["loops"] == {
            str(loop.header): {"depth": loop.depth, "body": sorted(loop.body)}
            for loop in tree.loops()
        }
        assert tree.is_reducible() == function["reducible"]
        assert tree.iterated_frontier(function["defs"]) == {
            *function["iterated_frontier"]
        }


def test_loops_outlive_an_update():
    tree = sb.Dominators([("r", "a"), ("a", "b"), ("b", "a")], "r")
    (loop,) = tree.loops()
    tree.remove_vertex("b")
    assert (loop.body, loop.back_edges, tree.loops()) == ({"a", "b"}, [("b", "a")], [])
    with pytest.raises(sb.UnknownVertexError):
        tree.iterated_frontier(["b"])
    with pytest.raises(TypeError, match="vertices must be a collection"):
        tree.iterated_frontier("a")


@pytest.mark.parametrize("switch", [gc.disable, gc.enable])
def test_loops_leave_the_collector_as_it_was(switch):
    try:
        switch()
        sb.Dominators([(1, 2), (2, 1)], 1).loops()
        assert gc.isenabled() == (switch is gc.enable)
    finally:
        gc.enable()


@pytest.mark.large
def test_a_deep_nest_is_freed_without_recursion():
    n = 300_000
    ends = np.arange(n), np.arange(1, n + 1)
    edges = np.concatenate([np.column_stack(ends), np.column_stack(ends[::-1])])
    innermost = sb.Dominators(edges, 0).loops()[-1]
    assert (innermost.depth, innermost.body) == (n, {n - 1, n})
    del innermost


def parents(tree):
    return {v: tree.idom(v) for v in tree.graph.vertices if tree.is_reachable(v)}


@pytest.mark.parametrize(
    ("engine", "kinds"),
    [
        ("auto", MIXED),
        ("auto", INSERTIONS),
        ("recompute", MIXED),
        ("incremental", INSERTIONS),
        ("decremental", DELETIONS),
        ("post", MIXED),
    ],
)
def test_cursors_report_the_net_change(engine, kinds):
    for seed in range(40):
        rng = random.Random(seed)
        case, spare = random_history(rng, kinds, 30)
        roots = random_roots(rng, case.model().vertices)
        if engine == "post":
            tree = sb.PostDominators(case.graph())
        else:
            tree = sb.Dominators(case.graph(), roots=roots, engine=engine)
        if seed % 2:
            tree._stats.ledger.fix_budget(10**9)
        known = {tree.track_changes(): parents(tree) for _ in range(2)}
        for _ in follow(rng, tree, case, kinds, 30, spare=spare, keep=roots):
            for cursor in rng.sample(list(known), rng.randint(0, 2)):
                old, new = known[cursor], parents(tree)
                pairs = {
                    v: (old.get(v, UNREACHABLE), new.get(v, UNREACHABLE))
                    for v in old | new
                }
                assert cursor.poll() == {v: p for v, p in pairs.items() if p[0] != p[1]}
                known[cursor] = new


def test_a_cursor_survives_a_new_numbering():
    tree = sb.Dominators([("r", "a"), ("a", "b")], "r")
    cursor = tree.track_changes()
    for v in range(200):
        tree.add_edge("b", v)
        tree.remove_vertex(v)
    tree.remove_vertex("a")
    tree.add_edges([("r", "b"), ("b", "c")])
    assert cursor.poll() == {
        "a": ("r", UNREACHABLE),
        "b": ("a", "r"),
        "c": (UNREACHABLE, "b"),
    }
    assert cursor.poll() == {}
