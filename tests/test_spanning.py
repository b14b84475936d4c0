"""Spanning subgraphs against the definition, and against the true optimum."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness import graphs
from tests.support.generators import both_ways, random_edges
from tests.support.real_data import data_file
from tests.support.spanning_checks import (
    METHODS,
    check_refusal,
    check_spanning,
    is_two_vertex_connected,
)


def fewest_edges(n, edges):
    edges = {(u, v) for u, v in edges if u != v}
    for size in range(2 * n, len(edges) + 1):
        if any(is_two_vertex_connected(n, some) for some in combinations(edges, size)):
            return size


def random_graph(rng, n):
    """Return edges that are 2-vertex-connected, with few to spare or with many."""
    edges, span = set(), rng.choice([2, 3, n])
    hubs = rng.sample(range(n), rng.choice([0, 0, 2]))
    while not is_two_vertex_connected(n, edges):
        for u, v in random_edges(rng, n, n // 3):
            v = (u + rng.randint(-span, span)) % n
            edges.add(rng.choice([(u, v), *both_ways((u, hub) for hub in hubs)]))
    name = rng.sample(range(n), n)
    return [(name[u], name[v]) for u, v in sorted(edges)]


@pytest.mark.parametrize("method", METHODS)
def test_random_graphs(method):
    for seed in range(150):
        rng = random.Random(seed)
        edges = random_graph(rng, rng.randint(3, 20))
        edges += rng.choices(edges, k=rng.choice([0, len(edges)]))
        check_spanning(sb.Graph(edges, multigraph=seed % 2), method)


def test_bounds_against_the_optimum():
    for seed in range(120):
        rng = random.Random(seed)
        n = rng.randint(3, 6)
        edges = random_graph(rng, n)
        if len(edges) <= 19:
            best = fewest_edges(n, edges)
            assert len(check_spanning(sb.Graph(edges), "linear")) <= 2 * best
            assert (
                len(check_spanning(sb.Graph(edges), "refined")) < best + n <= 1.5 * best
            )


@pytest.mark.parametrize("method", METHODS)
def test_graphs_near_the_threshold(method):
    for seed in range(300):
        rng = random.Random(seed)
        n = rng.randint(3, 9)
        edges = random_graph(rng, n)
        edges = rng.sample(edges, len(edges) - rng.randint(1, 3))
        if is_two_vertex_connected(n, edges):
            check_spanning(sb.Graph(edges), method)
        else:
            check_refusal(n, edges, method)


@pytest.mark.parametrize("method", METHODS)
def test_every_vertex_is_found_as_the_only_weak_one(method):
    for shift in range(7):  # the busiest vertex, where the searches start, is the one
        halves = [*permutations(range(4), 2), *permutations(range(3, 7), 2)]
        check_refusal(
            7, [((u + shift) % 7, (v + shift) % 7) for u, v in halves], method
        )
    check_refusal(4, [], method)


@pytest.mark.parametrize("edges", [[], [(1, 1)], [(1, 2), (2, 1)]])
def test_too_few_vertices(edges):
    with pytest.raises(sb.NotConnectedError, match="takes 3 vertices"):
        sb.two_vertex_spanning_subgraph(edges)


@pytest.mark.parametrize("method", ["fast", None, ["linear"]])
def test_unknown_method(method):
    with pytest.raises(sb.Error, match="'linear' or 'refined'"):
        sb.two_vertex_spanning_subgraph(permutations(range(3), 2), method=method)


@pytest.mark.parametrize("method", METHODS)
def test_labels_and_their_order_stay(method):
    graph = sb.Graph(permutations(["z", 4, (1, 2)], 2))
    sparse = sb.two_vertex_spanning_subgraph(graph.reverse(), method=method)
    assert (sparse.vertices, sparse.edges) == (graph.vertices, graph.edges)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.large
def test_a_long_ring_needs_every_edge(method):
    ring = sb.Graph(both_ways((v, (v + 1) % 20_000) for v in range(20_000)))
    assert sb.two_vertex_spanning_subgraph(ring, method=method) == ring


@pytest.mark.large
def test_a_shuffled_grid_comes_close_to_the_lower_bound():
    grid = sb.Graph(np.random.default_rng(0).permutation(10_000)[graphs.grid(100, 1)])
    sparse = sb.two_vertex_spanning_subgraph(grid, method="refined")
    assert sparse.n_edges < 2.1 * grid.n_vertices
    assert not sb.strong_articulation_points(sparse)


@pytest.mark.parametrize(("method", "paper"), [("linear", 5370), ("refined", 4837)])
@pytest.mark.large
def test_rome_keeps_no_more_than_the_paper(method, paper):
    roads = sb.read(data_file("graphs/rome99.gr"), multigraph=False)
    core = roads.subgraph(sb.Connectivity(roads).two_vertex_subgraphs()[0])
    sparse = sb.two_vertex_spanning_subgraph(core, method=method)
    assert (core.n_vertices, core.n_edges) == (2249, 6467)
    assert sparse.n_edges <= paper
    assert sb.Connectivity(sparse).two_vertex_subgraphs()[0] == set(core.vertices)
