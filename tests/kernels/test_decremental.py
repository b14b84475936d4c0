"""`engine="decremental"` on general graphs."""

import random
from itertools import permutations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.arrays import longs
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.decremental import memory
from strongbridge._kernels.decremental.dominators import ShrinkingTree
from strongbridge._kernels.dominance.tree import DominatorTree
from strongbridge.graph import indexed
from tests.support.checks import check_connectivity, check_dominators, noting
from tests.support.generators import (
    FAMILIES,
    random_cases,
    random_edges,
    random_roots,
    random_weights,
    spelled,
)
from tests.support.updates import (
    MIXED,
    emptied,
    follow,
    random_history,
)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_query_down_to_the_empty_graph(family):
    for case, rng in random_cases(family, 2, 9):
        weights = random_weights(rng, case.model().vertices)
        roads = sb.Connectivity(case.graph(), weights=weights, engine="decremental")
        for model in emptied(rng, roads, case):
            check_connectivity(roads, model, weights, rng=rng)
        assert roads.stats["rebuilds"] == 0


@pytest.mark.parametrize("kind", [sb.Dominators, sb.PostDominators])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_dominator_query_down_to_the_roots(family, kind):
    for case, rng in random_cases(family, 2, 9):
        roots = random_roots(rng, case.model().vertices)
        # A cycle with two ways in, in both directions, makes the graph irreducible.
        knot = list(permutations([roots[0], "x", "y"], 2))
        case = case._replace(edges=case.edges + knot)
        named = {"roots" if kind is sb.Dominators else "exits": roots}
        tree = kind(case.graph(), **named, engine="decremental")
        for model in emptied(rng, tree, case, roots):
            check_dominators(tree, model, roots, rng=rng)
        assert (tree.stats["method"], tree.stats["rebuilds"]) == ("joint", 0)


def test_exits_that_follow_the_graph():
    for seed in range(6):
        rng = random.Random(seed)
        edges = random_edges(rng, 7, 24)
        tree = sb.PostDominators(sb.Graph(edges, multigraph=True), engine="decremental")
        for edge in edges:
            tree.remove_edge(*edge)
            right = sb.PostDominators(tree.graph, engine="recompute")
            assert (tree.exits, tree.to_dict()) == (right.exits, right.to_dict())


def test_an_insertion_rebuilds():
    for seed in range(5):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 12, max_vertices=8)
        roads = sb.Connectivity(case.graph(), engine="decremental")
        for model in follow(rng, roads, case, MIXED, 12, spare=spare):
            check_connectivity(roads, model, rng=rng)
        assert roads.stats["rebuilds"] > 0


def tangled(family, seed):
    """Return the size and the shuffled edges of a graph too large for the oracle."""
    rng = random.Random(seed)
    n = rng.randint(10, 45)
    edges = family(rng, n) + random_edges(rng, n, rng.choice([2, n // 2, 2 * n]))
    rng.shuffle(edges)
    return rng, n, edges


def summary(roads, pairs):
    pairs = [pair for pair in pairs if roads.strongly_connected(*pair)]
    return (
        list(roads.rank_edges()),
        list(roads.rank_vertices()),
        list(roads.two_edge_components()),
        list(roads.vertex_resilient_components()),
        [roads.separating_edges(*pair) for pair in pairs],
        [roads.separating_vertices(*pair) for pair in pairs],
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_larger_graphs_agree_with_recomputing(family):
    for seed in range(2):
        rng, n, edges = tangled(family, seed)
        graph = sb.Graph(edges, vertices=range(n), multigraph=True)
        roads = sb.Connectivity(graph, engine="decremental")
        right = sb.Connectivity(graph, engine="recompute")
        roads.without_vertex(0)
        for edge in edges:
            roads.remove_edge(*edge)
            right.remove_edge(*edge)
            if rng.random() < 0.4:  # so the trees start late, and caches grow old
                pairs = random_edges(rng, n, 20)
                assert summary(roads, pairs) == summary(right, pairs), (seed, edge)


@pytest.mark.parametrize("family", FAMILIES)
def test_larger_dominator_trees_agree_with_recomputing(family):
    for seed in range(8):
        rng, n, edges = tangled(family, seed)
        graph = sb.Graph(edges, vertices=range(n), multigraph=True)
        network = Network(indexed(graph).succ, indexed(graph).pred, longs(0, 1))
        flow = network.succ, network.pred, rng.choice([0, n // 2]), Stats()
        tree = ShrinkingTree(*flow)
        for edge in edges:
            network.remove_edge(*edge)
            assert tree.edge_removed(*edge)
            right = DominatorTree(*flow)
            assert list(tree.idom) == list(right.idom), (seed, edge)
            assert list(tree.depth) == list(right.depth), (seed, edge)
            for u, v in [edge, edge[::-1], *random_edges(rng, n, 8)]:
                assert tree.dominates(u, v) == right.dominates(u, v), (seed, edge)


@pytest.mark.parametrize("kind", [sb.Dominators, sb.PostDominators])
def test_dominance_climbs_no_tree_after_a_deletion(kind):
    n = 60
    knot = list(permutations([0, "x", "y"], 2))
    edges = [(v, v + step) for v in range(n) for step in (1, 2) if v + step <= n]
    way = 1 if kind is sb.Dominators else -1
    tree = kind([edge[::way] for edge in edges + knot], 0, engine="decremental")
    assert not tree.dominates(1, n)
    for v in range(1, n):
        tree.remove_edge(*(v - 1, v + 1)[::way])
        before = tree.stats["edges_scanned"]
        found = [u for u in range(n + 1) if tree.dominates(u, n)]
        assert found == [*range(v + 1), n]
        assert tree.stats["edges_scanned"] == before
    assert (tree.stats["method"], tree.stats["rebuilds"]) == ("joint", 0)


def test_the_trees_start_when_first_asked_for():
    roads = sb.Connectivity(permutations(range(4), 2), engine="decremental")
    roads.remove_edge(0, 1)
    assert roads.without_vertex(2).strongly_connected(0, 1)
    assert not roads.is_strong_bridge(0, 2)
    assert not roads.rank_vertices()
    assert roads._guard.engine._trees is None
    assert roads.two_edge_connected(0, 1)
    assert roads._guard.engine._trees is not None


def test_queries_scan_no_edges():
    _, n, edges = tangled(FAMILIES[0], 0)
    roads = sb.Connectivity(sb.Graph(edges, multigraph=True), engine="decremental")
    roads.strong_bridges()
    for edge in edges[:n]:
        roads.remove_edge(*edge)
        before = roads.stats["edges_scanned"]
        summary(roads, edges[:9])
        assert roads.stats["edges_scanned"] == before


def test_witnesses_are_the_same_in_every_run():
    ring = [(v, (v + 1) % 30) for v in range(30)]
    runs = [sb.Connectivity(ring, engine="decremental") for _ in range(6)]
    assert len({roads.separating_vertices(0, 1, limit=1)[0] for roads in runs}) == 1


@pytest.mark.parametrize(
    ("edges", "deleted"),
    [
        ("01 02 10 12 21", "21"),  # the common dominator of 1 and 2 does not part them
        ("01 10 12 21 02 20 03 30", "02"),  # a vertex joins only its own blocks
        ("01 10", "10"),  # two vertices alone are resilient only while connected
        ("01 02 10 12 20 21", "01"),  # the deleted edge leaves a bridge behind
        ("01 12 20", "12"),  # an end of a bridge is with nothing in its own row
        ("01 12 23 32 31 30", "32"),  # G - 1 breaks inside one piece of G - 01
        ("01 10 12 21 23 32 30 03", "03"),  # a new bridge breaks a 2-edge subgraph
    ],
)
def test_where_the_printed_queries_go_wrong(edges, deleted):
    case = spelled(edges)
    left = case._replace(edges=[e for e in case.edges if e != tuple(deleted)])
    for vertices in permutations(case.model().vertices):  # to vary the root
        first = case._replace(vertices=vertices)
        roads = sb.Connectivity(first.graph(), engine="decremental")
        with noting(vertices):
            check_connectivity(roads, first.model())
            roads.remove_edge(*deleted)
            check_connectivity(roads, left._replace(vertices=vertices).model())


def test_a_new_dominator_competes_with_the_old_parent():
    graph = sb.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])
    network = Network(indexed(graph).succ, indexed(graph).pred, longs(0, 1))
    tree = ShrinkingTree(network.succ, network.pred, 0, Stats())
    network.remove_edge(0, 2)
    tree.edge_removed(0, 2)
    assert list(tree.idom) == [-1, 0, 1, 2]
    assert tree.dominates(1, 3) and not tree.dominates(3, 1)


@pytest.mark.large
def test_a_graph_that_cannot_fit_is_refused():
    v = np.arange(500_000)
    ring = sb.Graph(np.column_stack([v, np.roll(v, -1)]))
    roads = sb.Connectivity(ring, engine="decremental")
    message = r'about [\d,.]+ GB .* engine="auto"'
    with pytest.raises(sb.TooLargeError, match=message):
        roads.without_vertex(0)
    with pytest.raises(sb.TooLargeError, match=message):
        sb.Dominators(ring, roots=[0, 5], engine="decremental").idom(0)
    roads.remove_edge(0, 1)  # only vertices on cycles count
    assert roads.without_vertex(0).n_components == len(v) - 1


def test_a_refusal_names_both_amounts(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 3 * 10**6)
    roads = sb.Connectivity(
        [(v, (v + 1) % 200) for v in range(200)], engine="decremental"
    )
    with pytest.raises(sb.TooLargeError, match="6 MB for 200 vertices, and 3 MB"):
        roads.without_vertex(0)


def test_a_vertex_that_was_never_on_a_cycle_is_its_own_component():
    roads = sb.Connectivity([(0, 1), (1, 0), (1, 2)], engine="decremental")
    roads.strong_components()
    members = roads._guard.engine.members
    assert [sorted(members(v)) for v in range(3)] == [[0, 1], [0, 1], [2]]
