"""The engine that keeps a low-high order under insertions."""

import random
from itertools import pairwise

import pytest

import strongbridge as sb
from strongbridge._kernels.base.arrays import ints, longs
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, network_of
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.dominance.low_high import LowHighTree
from strongbridge._kernels.dominance.tree import DominatorTree
from tests.support.certificates import check_certificate, lists_of, numbered
from tests.support.checks import check_dominators
from tests.support.generators import FAMILIES, all_digraphs, random_cases, random_roots
from tests.support.updates import INSERTIONS, MIXED, follow, random_history


class Growing:
    """The kernel on a multigraph, from root 0."""

    def __init__(self, n, edges):
        self.n, self.edges, self.stats = n, list(edges), Stats()
        self.network = Network(*lists_of(n, edges), longs(0, 1))
        self.tree = LowHighTree(self.network.succ, self.network.pred, 0, self.stats)

    def add(self, x, y):
        """Insert an edge, and any vertices that it needs. Return the work."""
        before = self.stats.edges_scanned
        while self.n <= max(x, y):
            assert self.tree.vertex_added(self.network.add_vertex(1))
            self.n += 1
        self.network.add_edge(x, y)
        self.edges.append((x, y))
        assert self.tree.edge_added(x, y)
        self.tree.certificate().order()
        return self.stats.edges_scanned - before

    def check(self):
        check_certificate(self.tree.certificate(), self.n, self.edges, 0)


def check_insertions(n, first, later):
    growing = Growing(n, first)
    growing.check()
    for edge in later:
        growing.add(*edge)
        growing.check()
    return growing.tree


def digits(text):
    return [(int(u), int(v)) for u, v in text.split()]


@pytest.mark.parametrize("family", FAMILIES)
def test_from_an_empty_graph(family):
    for case, rng in random_cases(family, 12, 14):
        edges = numbered(case)[1]
        check_insertions(1, [], rng.sample(edges, len(edges)))


def deep_history(rng, n):
    """Return short edges, which make a deep tree, and long ones that flatten it."""
    first = [(max(0, v - rng.choice([1, 1, 2, 3])), v) for v in range(1, n)]
    for u in rng.choices(range(n), k=rng.randint(0, 2 * n)):
        first.append((u, min(n - 1, max(0, u + rng.randint(-5, 2)))))
    rng.shuffle(first)
    held = rng.randint(0, 4)
    later = first[:held] + [(rng.randrange(n), rng.randrange(n)) for _ in range(8)]
    return first[held:], rng.sample(later, len(later))


def test_insertions_that_affect_many_vertices():
    for seed in range(120):
        rng = random.Random(seed)
        n = rng.randint(4, 24)
        check_insertions(n, *deep_history(rng, n))


def test_every_insertion_into_every_small_graph():
    for case in all_digraphs(4, 1):
        if all(v for _, v in case.edges):
            for k, edge in enumerate(case.edges):
                check_insertions(4, case.edges[:k] + case.edges[k + 1 :], [edge])


def test_an_affected_vertex_is_direct_no_more():
    tree = check_insertions(4, digits("01 12 13 23"), digits("02"))
    certificate = tree.certificate()
    assert tree.idom[3] == 0
    assert {certificate.low[3], certificate.high[3]} == {1, 2}


@pytest.mark.parametrize("x", [0, 5, 6])
@pytest.mark.parametrize("inner", ["23 43 24 14 13", "43 13 24 14", "34 14 23 13"])
def test_a_vertex_goes_between_its_parents_whichever_is_removed_first(inner, x):
    # With "43 13": 4 lies between 1 and 2, and 3 must go between 1 and 4.
    tree = check_insertions(7, digits(f"05 01 06 12 {inner}"), [(x, 2)])
    assert list(tree.idom[1:5]) == [0] * 4


@pytest.mark.parametrize("later", ["11 22 00", "21 20", "01", "31", "13", "34 04"])
def test_insertions_that_affect_nothing(later):
    tree = check_insertions(5, digits("01 12 03 14 34"), digits(later))
    assert list(tree.idom) == [-1, 0, 1, 0, 0]


def test_a_bridge_ends_when_a_descendant_with_an_edge_back_moves_out():
    tree = check_insertions(4, digits("01 12 23 31"), digits("02"))
    assert {tree.certificate().low[1], tree.certificate().high[1]} == {0, 3}


def test_work_follows_the_change_and_not_the_graph():
    n = 2000
    hub = [(0, 1), (1, 2), (2, 3), (1, 3)]
    hub += [edge for v in range(4, n) for edge in ((1, v), (v, 1))]
    growing = Growing(n + 10, [*hub, *pairwise(range(n, n + 10)), (n + 9, 5)])
    assert 0 < growing.add(0, 2) < 50
    assert 0 < growing.add(0, n) < 120
    assert [growing.tree.idom[v] for v in (2, 3, 5, n + 9)] == [0, 0, 0, n + 8]


@pytest.mark.parametrize("kinds", [INSERTIONS, MIXED], ids=["insertions", "mixed"])
def test_dominators(kinds):
    for seed in range(60):
        rng = random.Random(seed)
        case, spare = random_history(rng, kinds, 16)
        roots = random_roots(rng, case.model().vertices)
        tree = sb.Dominators(case.graph(), roots=roots, engine="incremental")
        for model in follow(rng, tree, case, kinds, 16, spare=spare, keep=roots):
            check_dominators(tree, model, roots, rng=rng)
        assert kinds is MIXED or tree.stats["rebuilds"] == 0


@pytest.mark.parametrize("named", [False, True])
def test_post_dominators(named):
    for seed in range(60):
        rng = random.Random(seed)
        case, spare = random_history(rng, INSERTIONS, 16)
        exits = random_roots(rng, case.model().vertices) if named else None
        tree = sb.PostDominators(case.graph(), exits=exits, engine="incremental")
        for _ in follow(rng, tree, case, INSERTIONS, 16, spare=spare):
            fresh = sb.PostDominators(tree.graph, exits=exits, engine="recompute")
            assert tree.to_dict() == fresh.to_dict()
            tree.verify()
        assert not named or tree.stats["rebuilds"] == 0


def test_paths_after_an_insertion_need_no_static_solve():
    n, rng = 3000, random.Random(0)
    first = [(max(0, v - rng.randint(1, 40)), v) for v in range(1, n)]
    tree = sb.Dominators(first, 0, engine="incremental")
    for _ in range(300):
        u, v = rng.sample(range(n), 2)
        tree.add_edge(u, v)
        assert tree.is_reachable(v)
        before = tree.stats
        one, other = tree.disjoint_paths(u, v)
        tree.verify()
        assert tree.stats == before
        assert set(one) & set(other) == {*tree.dominators(u)} & {*tree.dominators(v)}
    assert tree.stats["rebuilds"] == 0


@pytest.mark.parametrize("family", FAMILIES)
def test_the_plain_search_that_the_benchmarks_compare_with(family):
    rng, n = random.Random(0), 25
    edges = family(rng, n)
    rng.shuffle(edges)
    network = network_of(n, ints(0, 0), ints(0, 0))
    flow = network.succ, network.pred, 0, Stats()
    tree = GrowingTree(*flow)
    for edge in edges:
        network.add_edge(*edge)
        assert tree.edge_added(*edge)
        assert list(tree.idom) == list(DominatorTree(*flow).idom), edge
