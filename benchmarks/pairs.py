"""Double failures."""

import os
from functools import partial
from unittest.mock import patch

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, duration

CASES = [
    ("rome99", "edges", 200),
    ("ChicagoRegional_net", "edges", 200),
    ("berlin-center_net", "edges", 200),
    ("Philadelphia_net", "edges", 200),
    ("porto-alegre", "edges", 200),
    ("liechtenstein", "edges", 200),
    ("soc-Epinions1", "vertices", 400),
    ("web-NotreDame", "vertices", 400),
]
TOP = 10
SAMPLE = 8  # of the parts, for the time of a ranking without each


def worst_spots(graph, kind="vertices", threads=2):
    with patch.dict(os.environ, STRONGBRIDGE_THREADS=str(threads)):
        return sb.rank_pairs(graph, of=kind)[:TOP]


def check(graph, kind):
    """Check each spot's first pair against the definition."""
    whole = sb.Connectivity(graph)
    for spot in worst_spots(graph, kind):
        a, b = spot.pairs[0]
        both, *alone = (
            {*whole.without(**{kind: parts}).cut_off_vertices()}
            for parts in ([a, b], [a], [b])
        )
        stranded = sorted(both.difference(*alone))
        check_same(sorted(spot.stranded_vertices()), stranded, "what a pair strands")


def one_ranking_each(graph, kind):
    """Return the time of one static ranking without each part, from a sample.

    The graphs are built beforehand, so the baseline pays only for its rankings.
    """
    parts, rng = getattr(graph, kind), np.random.default_rng(0)
    rankings = []
    for k in rng.integers(len(parts), size=SAMPLE):
        left = sb.Connectivity(graph)
        left.remove_vertex(parts[k]) if kind == "vertices" else left.remove_edge(
            *parts[k]
        )
        rankings.append(partial(ranking, left.graph, kind))
    with patch.dict(os.environ, STRONGBRIDGE_THREADS="1"):
        return len(parts) * np.mean(best_times(*rankings, rounds=3, at_least=0.2))


def ranking(graph, kind):
    return getattr(sb.Connectivity(graph, engine="recompute"), f"rank_{kind}")()[:1]


def add_row(table, name, kind, target):
    graph = graphs.largest_component(name)
    check(graph, kind)
    one, two = best_times(
        *(partial(worst_spots, graph, kind, threads) for threads in (1, 2)), rounds=2
    )
    baseline = one_ranking_each(graph, kind)
    table.add(
        f"{name.removesuffix('_net')}, {kind}",
        duration(baseline),
        duration(one),
        at_least(baseline / one, target),
        at_least(one / two, 1.6),
    )


def run():
    table = Table(
        "Graph",
        "A ranking for each",
        "Ten worst spots",
        "Speed-up",
        "Target",
        "Two threads",
        "Target",
    )
    for case in CASES:
        with table.skipping():
            add_row(table, *case)
    yield table
