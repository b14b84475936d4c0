"""Private trees in which parts fail and come back."""

import random

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.dominance.trial import TrialTree
from strongbridge._kernels.failures.side import static_side
from strongbridge._kernels.failures.static import static_failures
from strongbridge.graph import indexed
from tests.support.checks import noting
from tests.support.generators import FAMILIES

N = 13


def reached(edges, roots, without=None):
    found = set(roots) - {without}
    while more := {v for u, v in edges if u in found} - found - {without}:
        found |= more
    return found


def by_definition(edges, roots):
    """Return the dominators of each reachable vertex, and the heads of the bridges."""
    alive = reached(edges, roots)
    left = {w: reached(edges, roots, w) for w in alive}
    dominators = {v: {w for w in alive if v not in left[w]} for v in alive}
    bridges = {
        v
        for k, (_, v) in enumerate(edges)
        if v in alive and v not in reached(edges[:k] + edges[k + 1 :], roots)
    }
    return dominators, bridges


def as_kept(trial):
    dominators = {}
    for v in np.flatnonzero(np.asarray(trial.tree.depth) >= 0).tolist():
        dominators[v], w = {v}, v
        while (w := trial.tree.idom[w]) >= 0:
            dominators[v].add(w)
        assert trial.tree.depth[v] == len(dominators[v]) - 1
    return dominators, {v for v in range(N) if trial.is_bridge(v)}


def check_failures(rng, trial, edges, roots):
    first, near = by_definition(edges, roots), Vec()
    for _ in range(6):
        left, dead = list(edges), set()
        for _ in range(rng.randint(1, 3)):
            if left and rng.random() < 0.7:
                trial.fail_edge(*left.pop(rng.randrange(len(left))))
            else:
                dead.add(v := rng.randrange(N))
                trial.fail_vertex(v)
            now = by_definition([e for e in left if dead.isdisjoint(e)], roots - dead)
            assert as_kept(trial) == now
            changed = [v for v in range(N) if now[0].get(v) != first[0].get(v)]
            assert sorted(trial.changed.view()) == changed
            trial.list_near(near)
            assert now[1] - first[1] <= set(near.view()) <= set(now[0])
        trial.undo()
        assert as_kept(trial) == first


@pytest.mark.parametrize("work", [0, 12, 10**9])
@pytest.mark.parametrize("family", FAMILIES)
def test_against_brute_force(family, work):
    for seed in range(4):
        rng = random.Random(seed)
        edges = list(family(rng, N))
        edges += rng.sample(edges, min(len(edges), 2))
        graph = sb.Graph(edges, vertices=range(N), multigraph=True)
        succ, pred = indexed(graph).succ, indexed(graph).pred
        with noting(seed, "one root"):
            trial = TrialTree(succ, pred, solve_dominators(succ, pred, 0).forest())
            trial.limit_work(work)
            check_failures(rng, trial, edges, {0})
        with noting(seed, "each component, reversed"):
            engine = static_failures(succ, pred)
            parts = engine.components()
            inner = engine.network.within(parts.label)
            forest = static_side(succ, pred, parts, True).tree
            trial = TrialTree(inner.pred, inner.succ, forest)
            trial.limit_work(work)
            label = parts.label
            turned = [(v, u) for u, v in edges if u != v and label[u] == label[v]]
            check_failures(rng, trial, turned, set(parts.roots))
        assert sorted(graph.edges) == sorted(edges)
