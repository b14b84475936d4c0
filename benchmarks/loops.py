"""Loops and iterated frontiers."""

from functools import partial
from random import Random

import strongbridge as sb
from benchmarks.harness.flow_graphs import structured_program
from benchmarks.harness.measure import best_times, check_same, seconds
from benchmarks.harness.tables import Table, at_most, duration

BLOCKS = 200_000


def programs():
    yield "a structured program", structured_program(Random(0), BLOCKS)
    yield (
        "a row of short statements",
        structured_program(Random(0), BLOCKS, BLOCKS // 20),
    )
    half = BLOCKS // 2  # here the bodies and the frontiers are quadratic in all
    path = [(v, v + 1) for v in range(BLOCKS)]
    yield (
        "loops nested 100,000 deep",
        path + [(BLOCKS - v, v) for v in range(1, half + 1)],
    )


def check(tree, graph, assigned):
    back = [(u, v) for u, v in graph.edges if tree.dominates(v, u)]
    found = sorted(edge for loop in tree.loops() for edge in loop.back_edges)
    check_same(found, back, "the back edges")
    # With an edge from a new root to each assignment, the φ-functions hang from it.
    starts = {0, *assigned}
    edges = [(-u - 1 if u in starts else u, v) for u, v in graph.edges]
    split = sb.Dominators(edges, roots=[-v - 1 for v in starts if graph.successors(v)])
    joins = [v for v in split.children(None) if v >= 0]
    check_same(sorted(tree.iterated_frontier(assigned)), sorted(joins), "the frontier")


def after_a_tree(graph, ask):
    """Return the best time of a first question, which may have the tree to number."""
    trees = (sb.Dominators(graph, 0) for _ in range(7))
    return min(
        seconds(lambda tree=tree: ask(tree)) for tree in trees if tree.idom(1) == 0
    )


def add_rows(table, name, graph):
    assigned = Random(1).sample(range(BLOCKS), 100)
    check(sb.Dominators(graph, 0), graph, assigned)
    (tree,) = best_times(lambda: sb.Dominators(graph, 0).idom(1))
    # Each call, and the least that an answer of its kind and of size n costs.
    for call, ask, make_answer in (
        ("loops", sb.Dominators.loops, lambda n: [(v,) for v in range(n)]),
        (
            "iterated_frontier",
            lambda tree: tree.iterated_frontier(assigned),
            lambda n: set(range(n)),
        ),
    ):
        size, time = len(ask(sb.Dominators(graph, 0))), after_a_tree(graph, ask)
        (answer,) = best_times(partial(make_answer, size), at_least=0)
        bound = round(2 + answer / tree, 2)
        times = map(duration, (time, tree))
        table.add(name, f"`{call}`", size, *times, at_most(time / tree, bound))


def run():
    table = Table("Graph", "Call", "Answers", "Time", "A tree", "Trees", "Target")
    for name, edges in programs():
        add_rows(table, name, sb.Graph(edges))
    yield table
