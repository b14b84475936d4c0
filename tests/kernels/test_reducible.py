"""The engine that keeps the dominators of a reducible graph under deletions."""

import random
from itertools import pairwise

import pytest

import strongbridge as sb
from benchmarks.harness.flow_graphs import random_dag, structured_program
from strongbridge._kernels.base.arrays import longs
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.dominance.reducible import ReducibleTree
from strongbridge._kernels.dominance.tree import DominatorTree
from strongbridge.graph import indexed
from tests.support.certificates import lists_of
from tests.support.checks import check_dominators
from tests.support.generators import (
    FAMILIES,
    Case,
    random_cases,
    random_edges,
    random_roots,
    spelled,
)
from tests.support.updates import MIXED, emptied, exits_of, follow, random_history

DIRECT, IGNORED = -1, -2


def program(rng, n):
    return structured_program(rng, n, rng.choice([1, 3]))


def dag_with_back_edges(rng, n):
    edges = random_dag(rng, n, rng.randint(2, 3), rng.choice([2, 3, 5, n]))
    edges = [edge for edge in edges if rng.random() < 0.95]
    tree = sb.Dominators(sb.Graph(edges, vertices=range(n)), 0)
    loops = [(u, v) for u, v in random_edges(rng, n, 2 * n) if tree.dominates(v, u)]
    return edges + loops


def path_with_shortcuts(rng, n):
    """Deleting one shortcut from the root moves many vertices at once."""
    jumps = [(min(e), max(e)) for e in random_edges(rng, n, rng.randint(0, n))]
    return [*pairwise(range(n)), *jumps, *((0, rng.randrange(n)) for _ in range(3))]


SHAPES = [program, dag_with_back_edges, path_with_shortcuts]


def kernel(n, edges):
    network = Network(*lists_of(n, edges), longs(0, 1))
    return network, ReducibleTree(network.succ, network.pred, 0, Stats())


def check_derived_edges(tree, edges):
    idom, expected = list(tree.idom), []
    for u, v in edges:
        if idom[u] != -2:
            via = u
            while via != -1 and idom[via] != idom[v]:
                via = idom[via]
            if via != v:
                expected.append((u, v, via))
    found = zip(tree.tail, tree.head, tree.via, strict=True)
    assert sorted(edge for edge in found if edge[2] != IGNORED) == sorted(expected)


def delete_all(rng, n, edges):
    """Check the kernel after each deletion. Often, bridges go last."""
    network, tree = kernel(n, edges)
    assert tree.is_reducible
    rng.shuffle(edges)
    if rng.random() < 0.7:
        spanning = {v: u for u, v in edges if u < v}
        edges.sort(key=lambda edge: spanning.get(edge[1]) != edge[0])
    while edges:
        edge = edges.pop()
        network.remove_edge(*edge)
        assert tree.edge_removed(*edge)
        right = DominatorTree(network.succ, network.pred, 0, Stats())
        assert list(tree.idom) == list(right.idom)
        assert list(tree.depth) == list(right.depth)
        check_derived_edges(tree, edges)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_tree_and_its_derived_edges_stay_right(shape):
    for seed in range(50):
        rng = random.Random(seed)
        n = rng.randint(1, 40)
        delete_all(rng, n, shape(rng, n))


def collapses(model, roots):
    """Test reducibility by merging each vertex that has one predecessor into it."""
    pred = {v: {None} for v in roots}
    reached = list(roots)
    for u in reached:
        for v in (v for tail, v in model.edges if tail == u != v):
            if v not in pred:
                reached.append(v)
            pred.setdefault(v, set()).add(u)
    while single := [v for v in pred if len(pred[v]) == 1]:
        gone = single[0]
        (kept,) = pred.pop(gone)
        pred = {v: {kept if u == gone else u for u in pred[v]} - {v} for v in pred}
    return not pred


@pytest.mark.parametrize("family", FAMILIES)
def test_the_linear_memory_method_is_taken_whenever_it_can_be(family):
    for case, rng in random_cases(family, 30):
        model = case.model()
        roots = random_roots(rng, model.vertices)
        tree = sb.Dominators(case.graph(), roots=roots, engine="decremental")
        tree.to_dict()
        assert (tree.stats["method"] == "reducible") == collapses(model, roots)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("post", [False, True])
def test_every_answer_follows_deletions_without_a_rebuild(shape, post):
    for seed in range(12):
        rng = random.Random(seed)
        n = rng.randint(2, 11)
        edges = [edge[::-1] if post else edge for edge in shape(rng, n)]
        case = Case(edges, list(range(n)), seed % 2 == 0)
        kind = sb.PostDominators if post else sb.Dominators
        tree = kind(case.graph(), 0, engine="decremental")
        for model in emptied(rng, tree, case, [0]):
            check_dominators(tree, model, [0], rng=rng)
        assert not tree.graph.edges
        assert (tree.stats["method"], tree.stats["rebuilds"]) == ("reducible", 0)


@pytest.mark.parametrize("family", FAMILIES)
def test_any_graph_with_any_roots_needs_no_rebuild(family):
    for case, rng in random_cases(family, 4, 9):
        roots = random_roots(rng, case.model().vertices)
        if rng.random() < 0.5:
            tree = sb.Dominators(case.graph(), roots=roots, engine="decremental")
        else:
            tree = sb.PostDominators(case.graph(), exits=roots, engine="decremental")
        for model in emptied(rng, tree, case, roots):
            check_dominators(tree, model, roots, rng=rng)
        assert tree.stats["rebuilds"] == 0


def test_exits_follow_the_graph_through_updates_of_every_kind():
    for seed in range(25):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 12)
        tree = sb.PostDominators(case.graph(), engine="decremental")
        for model in follow(rng, tree, case, MIXED, 12, spare=spare):
            assert tree.exits == exits_of(model)
            check_dominators(tree, model, tree.exits, rng=rng)


def test_an_insertion_chooses_the_method_again():
    tree = sb.Dominators(spelled("ra ab ba").graph(), "r", engine="decremental")
    assert (tree.idom("b"), tree.stats["method"]) == ("a", "reducible")
    tree.add_edge("r", "b")
    assert (tree.idom("b"), tree.stats["method"]) == ("r", "joint")


@pytest.mark.parametrize(
    ("edges", "deleted", "expected"),
    [
        pytest.param("01 02 12 23", "02", "01 12 23", id="the old parent stays"),
        pytest.param("01 02 12 13 23", "02", "01 12 13", id="no vertex fires"),
        pytest.param("01 03 12 23 24 34", "03", "01 12 23 24", id="a tail has moved"),
        pytest.param("01 12 23 31 13", "31", "01 12 13", id="a back edge"),
        pytest.param("01 02 12 32", "02", "01 12", id="an unreachable tail"),
    ],
)
def test_cases_that_the_printed_algorithm_slips_on(edges, deleted, expected):
    tree = sb.Dominators(spelled(edges).graph(), "0", engine="decremental")
    tree.to_dict()
    tree.remove_edge(*deleted)
    assert tree.to_dict() == {v: parent for parent, v in expected.split()}
    assert (tree.stats["method"], tree.stats["rebuilds"]) == ("reducible", 0)


@pytest.mark.large
def test_a_large_graph_needs_no_quadratic_table_and_little_work():
    rng, n = random.Random(0), 30_000
    graph = sb.Graph(structured_program(rng, n))
    tree = sb.Dominators(graph, 0, engine="decremental")
    tree.idom(0)
    tree.remove_edges(rng.sample(graph.edges, n // 10))
    assert tree.to_dict() == sb.immediate_dominators(tree.graph, 0)
    assert tree.stats["rebuilds"] == 0
    assert tree.stats["edges_scanned"] < 5 * graph.n_edges


@pytest.mark.large
def test_only_an_irreducible_graph_can_be_too_large():
    n = 100_000
    path = [*pairwise(range(n)), (2, 1)]
    assert sb.Dominators(path, 0, engine="decremental").depth(n - 1) == n - 1
    tree = sb.Dominators([*path, (0, 2)], 0, engine="decremental")
    with pytest.raises(sb.TooLargeError, match='engine="auto"'):
        tree.idom(2)
    tree.remove_edge(0, 2)
    assert (tree.idom(2), tree.stats["method"]) == (1, "reducible")


def test_an_irreducible_graph_is_not_followed():
    graph = sb.Graph([(0, 1), (0, 2), (1, 2), (2, 1)])
    tree = ReducibleTree(indexed(graph).succ, indexed(graph).pred, 0, Stats())
    assert not tree.is_reducible and not tree.edge_removed(0, 1)
