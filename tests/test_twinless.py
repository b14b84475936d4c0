"""`CutPairs` and `Twinless` against brute force."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.cuts.escapes import BackEdges, Escapes
from strongbridge._kernels.cuts.undirected import underlying
from strongbridge.graph import indexed
from tests.support.generators import (
    FAMILIES,
    Case,
    both_ways,
    random_cases,
    spelled,
)
from tests.support.twinless_checks import (
    check_cut_pairs,
    check_orientation,
    check_twinless,
)


def long_ears(rng, n):
    """Biconnected and sparse, so full of cut pairs; about half is two-way."""
    size = min(n, 3)
    edges = list(pairwise([*range(size), 0]))
    while size < n:
        grown = min(n, size + rng.randint(0, 3))
        first, last = rng.sample(range(size), 2)
        edges += pairwise([first, *range(size, grown), last])
        size = grown
    share = rng.choice([0.3, 0.8, 1])
    return edges + [(v, u) for u, v in edges if rng.random() < share]


every_family = pytest.mark.parametrize(
    "family", [*FAMILIES, long_ears], ids=lambda family: family.__name__
)


@every_family
def test_cut_pairs_of_random_graphs(family):
    for case, _ in random_cases(family, 30):
        check_cut_pairs(case)


def test_cut_pairs_of_larger_sparse_graphs():
    for case, _ in random_cases(long_ears, 60, max_vertices=30):
        check_cut_pairs(case)


def test_cut_pairs_of_every_biconnected_graph_of_up_to_seven_vertices():
    rng = random.Random(0)
    graphs = [g for g in nx.graph_atlas_g() if len(g) > 2 and nx.is_biconnected(g)]
    assert len(graphs) == 1 + 3 + 10 + 56 + 468
    for graph in graphs:
        for order in (list(graph), rng.sample(list(graph), len(graph))):
            check_cut_pairs(Case(list(graph.edges), order, False))


@every_family
def test_twinless_on_random_graphs(family):
    for case, _ in random_cases(family, 30):
        check_twinless(case)


def test_orientation_of_larger_mixed_graphs():
    for case, _ in random_cases(long_ears, 200, max_vertices=40):
        model = case.model()
        check_orientation(
            model, sb.Twinless(case.graph()).orientation(), [model.everything]
        )


def numbered(text):
    """Return the graph of edges like "01 12", whose search goes 0, 1, 2 and so on."""
    return Case([(int(u), int(v)) for u, v in text.split()], [], False)


def test_root_is_not_paired_with_the_edge_to_its_child():
    triangle = check_cut_pairs(numbered("01 12 20"))
    assert triangle.vertex_counts() == {0: 1, 1: 1, 2: 1}
    assert triangle.new_bridges_without_vertex(0) == [(1, 2)]


def test_meet_past_the_parent_ignores_children_that_reach_only_the_parent():
    case = numbered("01 12 23 24 30 41")
    graph = case.graph()
    back = BackEdges(SearchForest(underlying(indexed(graph).succ, indexed(graph).pred)))
    assert list(back.forest.parent) == [-1, 0, 1, 2, 2]
    plain, past = Escapes(back, False), Escapes(back, True)
    assert list(plain.meet) == [-1, 3, 2, 3, 4]
    assert list(plain.high) == [-1, 0, 1, 0, 1]
    # The root and its child have neither.
    assert list(past.meet) == [-1, -1, 3, 3, 4]
    assert list(past.high) == [-1, -1, 0, 0, 1]
    check_cut_pairs(case)


def test_child_does_not_exclude_the_edge_above_its_low_point():
    pairs = check_cut_pairs(numbered("01 12 23 20 31"))
    assert pairs.new_bridges_without_vertex(2) == [(0, 1), (1, 3)]


def test_twins_and_parallel_edges_are_merged_for_cut_pairs():
    pairs = check_cut_pairs(spelled("ab ab ba bc cb ca aa", multigraph=True))
    assert pairs.edge_counts() == {("a", "b"): 2, ("a", "c"): 2, ("b", "c"): 2}
    assert pairs.new_bridges_without_edge("a", "a") == []


def test_strong_bridge_in_a_cut_pair_is_listed_once():
    assert check_twinless(numbered("01 12 20")).strong_bridges() == [
        (0, 1),
        (1, 2),
        (2, 0),
    ]


def test_new_bridges_do_not_count_the_pieces_once_strong_connectivity_breaks():
    case = numbered("01 12 20 03 31")
    twinless, pairs = check_twinless(case), sb.CutPairs(case.graph())
    assert pairs.edge_counts()[1, 2] + 1 == 2
    assert twinless.n_components_without_edge(1, 2) == 4
    assert pairs.vertex_counts()[2] + 1 == 1
    assert twinless.n_components_without_vertex(2) == 3


def test_failure_counts_only_inside_its_own_twinless_component():
    clique = " ".join(u + v for u in "abcd" for v in "abcd" if u != v)
    case = spelled(f"{clique} de ed ef fe")
    twinless = check_twinless(case)
    assert sb.strong_articulation_points(case.graph()) == ["d", "e"]
    assert twinless.strong_articulation_points() == twinless.strong_bridges() == []
    assert twinless.n_components_without_vertex("e") == 2


def test_parallel_copy_backs_an_edge_up_but_is_no_second_street():
    street = check_twinless(spelled("ab ab ba ba", multigraph=True))
    assert len(street.components()) == 2
    ring = check_twinless(spelled("ab ab bc ca", multigraph=True))
    assert ring.strong_bridges() == [("b", "c"), ("c", "a")]


@pytest.mark.large
def test_long_cycle_has_quadratically_many_pairs():
    n = 100_000
    v = np.arange(n)
    ring = np.column_stack([v, np.roll(v, 1)])
    pairs = sb.CutPairs(ring)
    assert set(pairs.vertex_counts().values()) == {n - 2}
    assert set(pairs.edge_counts().values()) == {n - 1}
    assert pairs.new_bridges_without_vertex(0) == list(pairwise(range(1, n)))
    twinless = sb.Twinless(np.concatenate([ring, ring[:, ::-1]]))
    assert twinless.strong_bridges() == []
    assert twinless.n_components_without_vertex(n // 2) == n - 1
    assert len(sb.Connectivity(twinless.orientation()).strong_components()) == 1


def test_empty_graph_has_no_cut_pairs():
    check_cut_pairs(Case([], [], False))


@pytest.mark.parametrize("stranger", [9, -1, 2**40, "1", None, [1]])
def test_unknown_vertex_is_refused(stranger):
    path = [(1, 2), (2, 3)]
    twinless, pairs = sb.Twinless(path), sb.CutPairs(path)
    for call in (
        twinless.n_components_without_vertex,
        pairs.new_bridges_without_vertex,
        lambda v: twinless.n_components_without_edge(1, v),
        lambda v: pairs.new_bridges_without_edge(v, 1),
    ):
        with pytest.raises(sb.UnknownVertexError):
            call(stranger)


def test_unknown_edge_is_refused():
    path = [(1, 2), (2, 3)]
    with pytest.raises(sb.UnknownEdgeError, match=r"no edge \(2, 1\)"):
        sb.Twinless(path).n_components_without_edge(2, 1)
    for edge in ((1, 3), (2, 2)):
        with pytest.raises(sb.UnknownEdgeError):
            sb.CutPairs(path).new_bridges_without_edge(*edge)


def answers(analysis):
    if isinstance(analysis, sb.CutPairs):
        return analysis.vertex_counts(), analysis.edge_counts()
    return analysis.strong_articulation_points(), analysis.strong_bridges()


@pytest.mark.parametrize("kind", [sb.Twinless, sb.CutPairs])
def test_pickle_holds_the_graph_alone(kind):
    analysis = kind(spelled("ab ab bc cb cd da ac", multigraph=True).graph())
    fresh = pickle.dumps(analysis)
    assert answers(pickle.loads(fresh)) == answers(analysis)
    assert pickle.dumps(analysis) == fresh
    for state in ({"format": 2}, {"format": 1}, {"format": 1, "graph": 3}, None):
        with pytest.raises(sb.FormatError, match=kind.__name__):
            kind.__new__(kind).__setstate__(state)


@pytest.mark.parametrize("kind", [sb.Twinless, sb.CutPairs])
@pytest.mark.large
def test_threads_share_one_analysis(kind):
    graph = sb.Graph(both_ways(long_ears(random.Random(0), 5_000))[1:])
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(answers, [kind(graph)] * 4))
    assert found == [answers(kind(graph))] * 4
