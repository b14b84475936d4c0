"""Compare `rank_pairs` and `worst_failures` with brute force."""

from collections import Counter
from itertools import combinations

import strongbridge as sb
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.rows import PairRows
from strongbridge._kernels.pairs.tally import ListedSpots
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.worst import worst_parts
from tests.support.pair_oracle import Oracle, spots_of


def every_pair(question, kind):
    """Return what the kernel finds for each pair, filed or not, by index."""
    snapshot, found = Snapshot(question, kind), {}
    intact = IntactTrees(snapshot.parts, snapshot.weights, snapshot.legs())
    rows = PairRows(intact, ListedSpots(len(intact.bulk)))
    for a in intact.first_failures().tolist():
        for b, vertices in rows.every_row(a).items():
            known = found.setdefault((min(a, b), max(a, b)), frozenset(vertices))
            assert known == frozenset(vertices)
    return found


def unordered(pairs):
    return Counter(tuple(sorted(pair)) for pair in pairs)


def check_pairs(graph, weights, kind, ends=None):
    oracle = Oracle(graph, weights, kind, ends)
    question, expected = oracle.question(graph), oracle.stranded()
    assert every_pair(question, kind) == expected
    assert [
        (spot.stranded, spot.stranded_vertices(), unordered(spot.pairs))
        for spot in sb.rank_pairs(question, of=kind)
    ] == [
        (
            sum(weights[v] for v in vertices),
            sorted(vertices),
            unordered(map(oracle.name, pair) for pair in pairs),
        )
        for vertices, pairs, _ in spots_of(expected, weights)
    ]
    return len(expected)


def greedy_score(oracle, allowed, k):
    failed = []
    for _ in range(k):
        best = min(allowed, key=lambda part: oracle.score(*failed, part))
        if oracle.score(*failed, best) < oracle.score(*failed):
            failed.append(best)
    return oracle.score(*failed)


def check_worst(graph, weights, kind, ends, k):
    """Check what the search promises, and return whether it found the optimum."""
    oracle = Oracle(graph, weights, kind, ends)
    spared = {v for end in ends or [] for v in end or [] if kind == "vertices"}
    allowed = sorted(oracle.parts.keys() - spared)
    k = min(k, len(allowed))
    snapshot = Snapshot(oracle.question(graph), kind)
    parts = worst_parts(snapshot, k, lambda done, total: None)
    score = oracle.score(*parts)
    assert len(set(parts)) == len(parts) <= k
    assert set(parts) <= set(allowed)
    assert score <= greedy_score(oracle, allowed, k)
    for part in parts:
        assert oracle.score(*set(parts) - {part}) > score
    failure = snapshot.failure(parts)
    edges = sorted(graph.edges[e] for part in parts for e in oracle.parts[part])
    assert list(failure.edges) == edges
    assert list(failure.vertices) == (parts if kind == "vertices" else [])
    return score == min(oracle.score(*s) for s in combinations(allowed, k))
