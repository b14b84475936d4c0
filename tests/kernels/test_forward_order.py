"""The default engine on acyclic and reducible graphs, where it keeps an order."""

import random

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness import flow_graphs, graphs, streams
from tests.support import oracle
from tests.support.checks import check_dominators, noting

SHAPES = {
    "program": flow_graphs.structured_program,
    "row": lambda rng, n: flow_graphs.structured_program(rng, n, 4),
    "dag": lambda rng, n: flow_graphs.random_dag(rng, n, 2, 6),
}


def shuffled_case(rng, shape, n):
    """Vertex order must not be the order that the engine needs."""
    name = rng.sample(range(n), n)
    return [(name[u], name[v]) for u, v in SHAPES[shape](rng, n)], name


def unlimited(edges, name):
    graph = sb.Graph(edges, vertices=name, multigraph=True)
    tree = sb.Dominators(graph, name[0])
    tree._stats.ledger.fix_budget(10**9)
    tree.to_array()
    return tree


def changes(rng, edges, name, steps, wild):
    """Change `edges`, and yield each change. `wild` edges may enter a loop anywhere."""
    removed = []
    for _ in range(steps):
        kind = rng.random()
        if kind < 0.45 and edges:
            removed.append(edges.pop(rng.randrange(len(edges))))
            yield "remove_edge", removed[-1]
            continue
        if kind < 0.85 and removed:
            edges.append(removed.pop(rng.randrange(len(removed))))
        else:
            ends = rng.choices(range(len(name)), k=2)
            u, v = ends if rng.random() < wild else sorted(ends)
            edges.append((name[u], name[v]))
        yield "add_edge", edges[-1]


@pytest.mark.parametrize("shape", SHAPES)
def test_against_brute_force(shape):
    for seed in range(8):
        rng = random.Random(seed)
        edges, name = shuffled_case(rng, shape, 9)
        tree = unlimited(edges, name)
        for kind, edge in changes(rng, edges, name, 12, 0.3):
            getattr(tree, kind)(*edge)
            model = oracle.Digraph(edges, vertices=name, multigraph=True)
            with noting(seed, kind, edge):
                check_dominators(tree, model, name[:1], rng=rng)


@pytest.mark.parametrize("wild", [0, 0.3])
@pytest.mark.parametrize("shape", SHAPES)
def test_against_the_static_engine(shape, wild):
    for seed in range(25):
        rng = random.Random(seed)
        edges, name = shuffled_case(rng, shape, rng.randint(5, 60))
        tree = unlimited(edges, name)
        static = sb.Dominators(tree.graph, name[0], engine="recompute")
        for kind, edge in changes(rng, edges, name, 80, wild):
            getattr(tree, kind)(*edge)
            getattr(static, kind)(*edge)
            with noting(seed, kind, edge):
                assert np.array_equal(tree.to_array(), static.to_array())
                if tree.is_reachable(v := rng.choice(name)):
                    assert tree.depth(v) == static.depth(v)
                    assert tree.children(v) == static.children(v)
            if shape == "dag" and not wild and kind == "remove_edge":
                assert tree._guard.engine.is_ordered or not tree.is_reachable(edge[0])
        assert not tree.stats["rebuilds"]


@pytest.mark.large
def test_a_lattice_needs_no_search():
    graph = sb.Graph(graphs.lattice(100))
    tree, steps = sb.Dominators(graph, 0), streams.forward_mixed(graph, 500)
    tree.to_array()
    streams.replay(tree, steps, lambda tree, a, _: tree.is_reachable(a))
    assert tree.stats["edges_scanned"] < len(steps) * graph.n_edges / 25
