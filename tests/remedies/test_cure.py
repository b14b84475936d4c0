"""The complete cure, and its checker."""

import random
from itertools import compress, permutations, product

import pytest

import strongbridge as sb
from tests.support.checks import noting
from tests.support.remedy_checks import check_cure, checked_cure, is_cured
from tests.support.remedy_oracle import random_graph, random_pair

RING = [(1, 2), (2, 3), (3, 1)]
BACK = [(2, 1), (3, 2), (1, 3)]


def test_random_graphs_are_cured_with_parallel_edges_only_where_they_must():
    for seed in range(200):
        with noting(seed):
            check_cure(random_graph(random.Random(seed), 16))


def test_a_simple_graph_whose_smallest_cure_has_a_parallel_edge():
    edges = [(0, 1), (0, 3), (1, 2), (2, 0), (3, 0), (3, 4), (4, 1), (4, 3)]
    with pytest.raises(ValueError, match=r"every smallest cure .* has parallel edges"):
        sb.cure(edges)
    assert checked_cure(sb.Graph(edges, multigraph=True)).edges == [(1, 2), (2, 4)]


def test_every_graph_of_three_vertices_needs_all_six_edges():
    pairs = list(permutations(range(3), 2))
    for chosen in product([0, 1], repeat=6):
        graph = sb.Graph(list(compress(pairs, chosen)), vertices=range(3))
        assert sorted([*graph.edges, *checked_cure(graph).edges]) == pairs


def test_graphs_with_nothing_to_cure_and_with_no_edges():
    for graph in sb.Graph(), sb.Graph([(1, 1)]), sb.Graph(RING + BACK):
        assert checked_cure(graph).edges == []
    assert len(checked_cure(sb.Graph(vertices=range(500))).edges) == 1000


def test_the_cure_is_the_same_in_every_run_and_for_an_analysis():
    graph = sb.Graph([(v, v + 1) for v in range(50)])
    assert sb.cure(graph).edges == sb.cure(sb.Connectivity(graph)).edges


def test_two_vertices_need_parallel_edges():
    with pytest.raises(ValueError, match=r"without parallel edges.*multigraph=True"):
        sb.cure([(1, 2), (2, 1)])
    graph = sb.Graph([(1, 2), (2, 1)], multigraph=True)
    assert checked_cure(graph).edges == [(1, 2), (2, 1)]


def test_the_checker_accepts_just_the_edges_that_cure():
    verdicts = set()
    for seed in range(300):
        rng = random.Random(seed)
        n = rng.randint(2, 7)
        edges = [random_pair(rng, n) for _ in range(rng.randint(n, 6 * n))]
        graph = sb.Graph(edges, vertices=range(n), multigraph=True)
        try:
            sb.verify_cure(graph, [], ("in", []))
        except sb.CertificateError:
            accepted = False
        else:
            accepted = True
        assert accepted == is_cured(n, edges), seed
        verdicts.add(accepted)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("edges", "certificate", "message"),
    [
        (BACK, ("in", [{1}, {2}]), "lack 2 edges, but the cure has 3"),
        (BACK, ("in", [{1}, {2}, {1, 2}]), "overlap"),
        (BACK, ("out", [{1}, set()]), "empty"),
        (BACK[:2], ("out", [{1, 2, 3}]), "every vertex"),
        (BACK, ("in", [{1}, {4}]), "no vertex 4"),
        (BACK, ("up", [{1}, {2}, {3}]), "'in' or 'out'"),
        ([(2, 1), (3, 2), (1, 2)], ("in", [{1}, {2}, {3}]), "two separate paths"),
    ],
)
def test_the_checker_names_what_is_wrong(edges, certificate, message):
    with pytest.raises(sb.CertificateError, match=message):
        sb.verify_cure(RING, edges, certificate)
