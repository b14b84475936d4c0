"""The maximal 2-connected subgraphs, kept up under deletions."""

import random
from itertools import permutations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import network_of
from strongbridge._kernels.decremental.subgraphs import EdgeSubgraphs, VertexSubgraphs
from strongbridge._kernels.failures.subgraphs import maximal_subgraphs
from tests.support import oracle
from tests.support.checks import noting
from tests.support.generators import (
    both_ways,
    clusters,
    parallel_edges,
    random_cases,
    random_edges,
    spelled,
    twins,
)
from tests.support.updates import emptied


def dense(rng, n):
    return random_edges(rng, n, rng.randint(3, 6) * n)


def band(rng, n):
    """Each break sets off more, along the band."""
    steps = [(v, v + k) for k in (1, 2, 3) for v in range(n - k)]
    return [edge for edge in both_ways(steps) if rng.random() < 0.85]


def streets(rng, n):
    return twins(rng, n) + twins(rng, n)


def cliques_on_a_hub(rng, n):
    groups = [[0, *range(v, min(n, v + 3))] for v in range(1, n, 3)]
    edges = [edge for group in groups for edge in permutations(group, 2)]
    return edges + random_edges(rng, n, n)


SHAPES = [clusters, dense, band, streets, cliques_on_a_hub]


@pytest.mark.parametrize("shape", [*SHAPES, parallel_edges])
def test_they_follow_deletions_without_another_search(shape):
    for case, rng in random_cases(shape, 8, 10):
        graph = case._replace(multigraph=rng.random() < 0.5)
        roads = sb.Connectivity(graph.graph(), engine="decremental")
        for model in emptied(rng, roads, graph):
            right = oracle.Connectivity(model)
            with noting(model):
                assert list(roads.two_edge_subgraphs()) == right.two_edge_subgraphs()
                assert (
                    list(roads.two_vertex_subgraphs()) == right.two_vertex_subgraphs()
                )
        assert (roads.stats["subgraph_searches"], roads.stats["rebuilds"]) == (2, 0)


def test_each_kind_starts_when_first_asked_for():
    roads = sb.Connectivity(permutations("abcd", 2), engine="decremental")
    roads.strong_bridges()
    roads.remove_edges([("a", "d"), ("b", "d")])
    assert "subgraph_searches" not in roads.stats
    assert list(roads.two_vertex_subgraphs()) == [set("abc")]
    assert roads.stats["subgraph_searches"] == 1


def test_a_new_bridge_counts_though_no_component_breaks():
    ring = spelled("ab ba bc cb ca ac")
    roads = sb.Connectivity(ring.graph(), engine="decremental")
    assert list(roads.two_edge_subgraphs()) == [set("abc")]
    roads.remove_edge("a", "b")
    assert list(roads.two_edge_subgraphs()) == [{"a"}, {"b"}, {"c"}]


def test_two_vertices_need_parallel_edges_and_are_never_2_vertex_connected():
    pair = spelled("ab ab ab ba ba", multigraph=True)
    roads = sb.Connectivity(pair.graph(), engine="decremental")
    for sizes in [2], [2], [1, 1]:
        assert roads.two_edge_subgraphs().sizes.tolist() == sizes
        assert not roads.two_vertex_subgraphs()
        roads.remove_edge("a", "b")


def listed(groups):
    parts = np.split(groups.members, groups.offsets[1:])[:-1]
    return sorted(part.tolist() for part in parts)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", [EdgeSubgraphs, VertexSubgraphs])
def test_larger_graphs_agree_with_the_static_search(kind, shape):
    vertices = kind is VertexSubgraphs
    for seed in range(3):
        rng = random.Random(seed)
        n = rng.randint(15, 50)
        edges = shape(rng, n)
        rng.shuffle(edges)
        network = network_of(n, *(end.copy().data for end in np.int32(edges).T))
        kept = kind(network.succ, network.pred, Stats())
        while listed(kept.groups()):
            edge = edges.pop()
            network.remove_edge(*edge)
            kept.remove_edge(*edge)
            right = maximal_subgraphs(network.succ, network.pred, vertices)
            assert listed(kept.groups()) == listed(right)
