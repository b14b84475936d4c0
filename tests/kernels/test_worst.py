"""The steps of `worst_failures`, each against brute force.

The search as a whole can hide a wrong step, since its other moves make up for it.
"""

import random
from itertools import combinations

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness.graphs import two_way_ring
from strongbridge._kernels.worst import search
from strongbridge._kernels.worst.cutter import Cutter
from strongbridge._kernels.worst.flows import Flows
from strongbridge._kernels.worst.remains import remains_of
from strongbridge.multiple_failures.snapshot import Snapshot
from tests.support.pair_checks import check_worst
from tests.support.pair_oracle import KINDS, Oracle, random_case, random_ends
from tests.support.remedy_oracle import reach


def cases(count):
    for seed in range(count):
        graph, weights = random_case(seed, 8)
        ends = random_ends(seed, graph.n_vertices) if seed % 3 == 0 else None
        yield graph, weights, ends


@pytest.mark.parametrize("kind", KINDS)
def test_scores_and_the_best_single_failure(kind):
    rng = random.Random(0)
    for graph, weights, ends in cases(30):
        oracle = Oracle(graph, weights, kind, ends)
        snapshot = Snapshot(oracle.question(graph), kind)
        spared = np.empty(0, np.int32)
        remains = remains_of(snapshot.parts, snapshot.weights, snapshot.legs(), spared)
        parts = sorted(oracle.parts)
        failed = rng.sample(parts, min(len(parts), rng.randrange(3)))
        score = oracle.score(*failed)
        assert remains.score(failed) == score
        gain, part = remains.best_single(failed)
        least = min((oracle.score(*failed, p) for p in parts), default=score)
        assert score - gain == least
        assert not gain or oracle.score(*failed, part) == least
        small = remains.contracted(failed)
        for k, part in enumerate(failed):
            assert small.score([k]) == oracle.score(part)


def test_each_stage_of_a_flow_gives_minimum_cuts():
    rng = random.Random(0)
    # The shortest path of the first graph must be undone to make room for two.
    trap = [(0, 2), (2, 3), (3, 7), (2, 4), (4, 5), (5, 7), (0, 1), (1, 6), (6, 3)]
    for edges in (
        trap,
        *([rng.sample(range(8), 2) for _ in range(14)] for _ in "x" * 20),
    ):
        tails, heads = np.array(edges, np.int32).T.copy()
        numbers = np.arange(len(edges), dtype=np.int32)
        flows = Flows(tails, heads, numbers, np.ones(8, np.int64).data)
        sources, sinks = np.array([[0, 1], [7, 6]], np.int32)
        stages = [(1, 1), (2, 1), (2, 2)]
        cuts = flows.cuts(sources.data, sinks.data, stages, len(edges))
        assert len(cuts) == 2 * len(stages)
        for k, (cut, _) in enumerate(cuts):
            starts, ends = sources[: stages[k // 2][0]], sinks[: stages[k // 2][1]]
            assert separates(edges, cut, starts, ends)
            smaller = combinations(numbers, len(cut) - 1) if len(cut) else ()
            assert not any(separates(edges, c, starts, ends) for c in smaller)


@pytest.mark.parametrize("kind", KINDS)
def test_the_cuts_of_a_ring_split_it(kind):
    graph = sb.Graph(two_way_ring(12))
    oracle, snapshot = Oracle(graph, [1] * 12, kind), Snapshot(graph, kind)
    remains = remains_of(snapshot.parts, snapshot.weights, None, np.empty(0, np.int32))
    cuts = Cutter(remains, [], np.random.default_rng(0)).cuts(2)
    assert max(len({*oracle.left(*cut)} - {frozenset()}) for cut in cuts) == 2


def separates(edges, cut, sources, sinks):
    left = [edge for k, edge in enumerate(edges) if k not in cut]
    return reach(left, sources).isdisjoint(sinks)


@pytest.mark.parametrize("kind", KINDS)
def test_a_short_search_keeps_its_promises(kind, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_BUDGET", 0)
    monkeypatch.setattr(search, "_RANKINGS", 1)
    for graph, weights, ends in cases(8):
        check_worst(graph, weights, kind, ends, 3)
