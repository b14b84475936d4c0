"""`rank_pairs`, against brute force and against the reference values."""

import json
import os
import pickle
import signal
import threading

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness.graphs import grid, two_way_ring
from tests.support.pair_checks import check_pairs, every_pair, unordered
from tests.support.pair_oracle import KINDS, random_case, random_ends, spots_of
from tests.support.real_data import data_file

SEEDS = int(os.environ.get("PAIR_SEEDS", 80))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("access", [False, True])
def test_random_graphs(kind, access):
    pairs = 0
    for seed in range(SEEDS):
        graph, weights = random_case(seed, 16 if seed % 16 > 13 else 10)
        ends = random_ends(seed, graph.n_vertices) if access else None
        pairs += check_pairs(graph, weights, kind, ends)
    assert pairs > SEEDS


def test_vertices_among_busy_ones():
    """Their failures are repaired in another way. Parallel edges make two busy."""
    pairs = 0
    for seed in range(SEEDS // 2):
        graph, weights = random_case(seed, 14)
        n = graph.n_vertices
        edges = [*graph.edges, *[(0, n), (n, 0), (n, n + 1), (n + 1, n)] * 70]
        graph = sb.Graph(edges, vertices=range(n + 2), multigraph=True)
        ends = random_ends(seed, n) if seed % 3 == 0 else None
        pairs += check_pairs(graph, [*weights, 1, 1], "vertices", ends)
    assert pairs > SEEDS // 2


@pytest.mark.parametrize("kind", ["edges", "streets"])
def test_one_edge_stands_for_a_one_way_chain(kind):
    pairs = 0
    for seed in range(SEEDS // 2):
        graph, weights = random_case(seed, 6)
        edges, weights = [*graph.edges], [*weights]
        for k in range(min(len(edges), 4)):
            place = (seed + k * k) % len(edges) if k < 3 else -1
            u, v = edges.pop(place)
            edges += [(u, len(weights)), (len(weights), v)]
            weights.append((0, 1, 1, 50)[(seed + k) % 4])
        graph = sb.Graph(edges, vertices=range(len(weights)), multigraph=True)
        ends = random_ends(seed, len(weights)) if seed % 3 == 0 else None
        pairs += check_pairs(graph, weights, kind, ends)
    assert pairs > SEEDS // 2


def lettered(text, **weights):
    edges = [tuple(edge) for edge in text.split()]
    return sb.Connectivity(sb.Graph(edges, multigraph=True), weights=weights)


def summary(question, kind):
    return [
        ("".join(spot.stranded_vertices()), list(spot.pairs))
        for spot in sb.rank_pairs(question, of=kind)
    ]


def test_two_old_bridges_make_a_product():
    [spot] = sb.rank_pairs(lettered("ra rb ac bc cr", r=100))
    assert spot.stranded_vertices() == ["c"]
    assert spot.products == [([("r", "a"), ("a", "c")], [("r", "b"), ("b", "c")])]
    assert len(spot.pairs) == 4
    assert spot.pairs[-1] == (("a", "c"), ("b", "c"))


def test_a_pair_can_matter_though_no_parent_changes():
    found = summary(lettered("ra rb ba ar br", r=100), "edges")
    assert ("a", [(("r", "a"), ("b", "a")), (("r", "a"), ("r", "b"))]) in [
        (vertices, sorted(pairs)) for vertices, pairs in found
    ]


def test_a_gain_in_one_tree_may_be_an_old_loss_in_the_other():
    assert summary(lettered("ra ac rb bc ca ar br", r=100), "vertices") == []


def test_the_stranded_side_may_hold_the_busiest_vertex():
    found = summary(lettered("rx rx xr", x=100), "edges")
    assert found == [("r", [(("r", "x"), ("r", "x"))])]


def test_a_change_of_the_main_piece_strands_nothing():
    assert summary(lettered("ab ba bc cb", a=4, b=2, c=3), "edges") == []


def two_way(edges):
    return sb.Graph([*edges, *[(v, u) for u, v in edges]], multigraph=True)


def test_a_piece_that_one_failure_cuts_off_can_become_the_main_one():
    """Without 1 and 3, the dead end 4 outweighs 0, so 2 is not stranded."""
    graph = two_way([(0, 1), (1, 2), (2, 3), (3, 0), (1, 4)])
    check_pairs(graph, [4, 0, 2, 0, 5], "vertices")


def test_the_busiest_side_can_lose_a_tie_in_weight():
    """Without 2, the rest of its ring weighs as much as 0 and 1, and is larger."""
    ring = [(2, 3), (3, 4), (4, 5), (5, 6), (6, 7), (7, 2)]
    graph = two_way([*[(0, 1)] * 9, (0, 2), *ring])
    assert check_pairs(graph, [1, 0, 0, 0, 0, 0, 1, 0], "vertices")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [4, 5, 12, 13])
def test_rings_and_paths(kind, n):
    assert check_pairs(sb.Graph(two_way_ring(n)), [1] * n, kind)
    path = [(v, v + 1) for v in range(n - 1)]
    check_pairs(sb.Graph(path + [(v, u) for u, v in path]), [1] * n, kind)
    check_pairs(sb.Graph([*path, (n - 1, 0)]), [1] * n, kind)


@pytest.mark.large
@pytest.mark.parametrize("kind", KINDS)
def test_a_long_ring_needs_no_pass_for_each_pair(kind):
    spots = sb.rank_pairs(two_way_ring(300), of=kind)[:10]
    assert spots[0].stranded == (149 if kind == "vertices" else 150)
    assert len({v for spot in spots for v in spot.stranded_vertices()}) >= 299


@pytest.mark.large
def test_the_pairs_of_two_long_chains_are_not_listed():
    chain = [(k, k + 2) for k in range(600)]
    edges = [("r", 0), ("r", 1), *chain, (600, "x"), (601, "x")]
    [spot] = sb.rank_pairs(sb.Access(edges, ["r"]))
    assert [tuple(map(len, product)) for product in spot.products] == [(302, 302)]
    assert len(spot.pairs) == 302**2


def test_fractions_and_huge_weights_are_summed_exactly():
    edges = [tuple(edge) for edge in ["ra", "ra", "ab", "rc", "rc"]]
    graph = sb.Graph(edges, multigraph=True)
    for a, b, c in (0.25, 0.5, 0.625), (2**62, 2**62, 2**62):
        spots = sb.rank_pairs(sb.Access(graph, ["r"], weights=dict(a=a, b=b, c=c)))
        assert [spot.stranded for spot in spots] == [a + b, c]


@pytest.mark.large
@pytest.mark.parametrize("kind", KINDS)
def test_threads_do_not_change_the_result(kind, monkeypatch):
    graph, results = sb.Graph(grid(35, 0.8)), []
    for threads in "1", "2":
        monkeypatch.setenv("STRONGBRIDGE_THREADS", threads)
        results.append(list(sb.rank_pairs(graph, of=kind)))
    assert results[0] == results[1]
    assert len(results[0]) > 50


@pytest.mark.parametrize("access", [False, True])
def test_an_updated_question_is_read_as_it_is_now(access):
    def ask(edges):
        weights = {3: 5, 7: 2}
        if access:
            return sb.Access(edges, [2, 4], weights=weights)
        return sb.Connectivity(edges, weights=weights)

    question = ask(two_way_ring(9))
    question.rank_edges()
    question.remove_vertex(0)
    question.add_edges([(8, 20), (20, 8), (20, 1), (1, 20)])
    for kind in KINDS:
        spots = sb.rank_pairs(question, of=kind)
        assert spots
        assert spots == sb.rank_pairs(ask(question.graph), of=kind)


def test_results_go_stale():
    question = sb.Connectivity(two_way_ring(8))
    spots = sb.rank_pairs(question)
    first = spots[0]
    pairs = list(first.pairs)
    question.add_edge(0, 4)
    assert (first.stranded, first.pairs, spots[0]) == (4, pairs, first)
    for call in first.stranded_vertices, lambda: spots[1]:
        with pytest.raises(sb.StaleResultError):
            call()


def test_bad_input():
    with pytest.raises(ValueError, match="choose 'edges', 'streets' or"):
        sb.rank_pairs([(1, 2)], of="roads")
    with pytest.raises(TypeError, match="question must be a Connectivity"):
        sb.rank_pairs(sb.Dominators([(1, 2)], 1))
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(sb.rank_pairs(two_way_ring(4))[0])


@pytest.mark.parametrize("kind", KINDS)
def test_graphs_without_pairs(kind):
    for edges in [], [(1, 1)], [(1, 2)]:
        assert not sb.rank_pairs(edges, of=kind)
        assert not sb.rank_pairs(sb.Access(edges), of=kind)


@pytest.mark.large
@pytest.mark.skipif(os.name == "nt", reason="needs pthread_kill")
def test_ctrl_c_ends_the_sweep_and_spoils_no_listing():
    def interrupted(call):
        target = threading.main_thread().ident, signal.SIGINT
        timer = threading.Timer(0.01, signal.pthread_kill, target)
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call()
            timer.join()

    interrupted(lambda: sb.rank_pairs(two_way_ring(20_000)))
    spots, again = (sb.rank_pairs(two_way_ring(300)) for _ in range(2))
    interrupted(lambda: len(spots))
    assert spots == again


def reference_graph(name):
    columns = {"columns": (2, 4)} if name.startswith("openflights") else {}
    graph = sb.read(data_file(f"graphs/{name}"), multigraph=False, **columns)
    return sb.Graph([e for e in graph.edges if e[0] != e[1]], vertices=graph.vertices)


@pytest.mark.large
@pytest.mark.parametrize(
    "name", ["rome99.gr", "brooklyn-osmnx.graphml.gz", "openflights-routes.dat.gz"]
)
def test_reference_values(name):
    entries = json.loads(data_file("methods/double_failures.json").read_text())[name]
    graph = reference_graph(name)
    for title, expected in entries.items():
        kind = {"edge": "edges", "street": "streets"}.get(title.split()[0], "vertices")
        question = sb.Connectivity(graph)
        if "sources" in title:
            question = sb.Access(graph, [1, 1000, 2000])
        found, spots = every_pair(question, kind), sb.rank_pairs(question, of=kind)
        filed = spots_of(found, np.ones(graph.n_vertices, int))
        assert len(found) == expected["pairs"]
        assert sum(map(len, found.values())) == expected["stranded_total"]
        assert len(set(found.values())) == expected["distinct_sets"]
        assert len(spots) == len(filed) == expected["spots"]
        assert [spot.stranded for spot in spots[:20]] == expected["first_20_sizes"]
        for spot, (_, _, lesser), row in zip(
            spots, filed, expected["worst"], strict=False
        ):
            assert len(lesser) == row["lesser_pairs"]
            check_reference_row(question, kind, spot, row)


def check_reference_row(question, kind, spot, row):
    graph, vertices = question.graph, spot.stranded_vertices()
    assert spot.stranded == row["stranded"]
    assert vertices == row.get("vertices", vertices)
    assert vertices[0] == row.get("first_vertex", vertices[0])
    pairs = row["pairs"]
    if kind == "vertices":
        failure = question.without(vertices=pairs[0])
    else:
        pairs = [[tuple(edge) for edge in pair] for pair in pairs]
        twins = [
            (v, u) for u, v in pairs[0] if kind == "streets" and graph.has_edge(v, u)
        ]
        failure = question.without(edges=pairs[0] + twins)
    assert unordered(spot.pairs) == unordered(pairs)
    for number in {"lost_pairs", "cut_off"} & row.keys():
        assert getattr(failure, number) == row[number]
