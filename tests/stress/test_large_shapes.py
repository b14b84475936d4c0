"""Known answers on shapes too deep for recursion and too large for quadratic time."""

from math import comb

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness.graphs import bundles
from tests.support.checks import numbers

pytestmark = pytest.mark.large

N = 200_000
V = np.arange(N)


def graph(*ends):
    return sb.Graph(bundles(*ends))


FORWARDS, BACKWARDS = (V[:-1], V[1:]), (V[1:], V[:-1])


def test_dominators_of_a_path():
    tree = sb.Dominators(graph(FORWARDS), 0)
    assert np.array_equal(tree.to_array(), V - 1)
    assert tree.depth(N - 1) == len(tree.bridges()) == N - 1
    assert tree.dominators(N - 1) == V[::-1].tolist()
    assert tree.dominates(1, N - 1)


def test_nearest_common_dominators_of_two_long_branches():
    tree = sb.Dominators(graph((V[:-2], V[2:]), (0, 1)), 0)
    far = range(N // 2, N - 1)
    assert {tree.nearest_common_dominator(v, v + 1) for v in far} == {0}


def test_a_two_way_path_with_a_shortcut_to_its_end():
    tree = sb.Dominators(graph(FORWARDS, BACKWARDS, (0, N - 1)), 0)
    assert tree.to_array().tolist() == [-1] + [0] * (N - 1)
    assert tree.verify() is None
    assert tree.path_avoiding(1, 0) is None
    assert tree.path_avoiding(2, 1) == [0, *range(N - 1, 1, -1)]
    assert len(tree.fault_tolerant_edges()) == 2 * N - 4


def test_frontiers_cost_what_they_hold():
    """Climbing from every predecessor up to the root would take quadratic time."""
    tree = sb.Dominators(graph(FORWARDS, (V, N)), 0)
    assert tree.frontiers() == {0: set(), N: set()} | {v: {N} for v in range(1, N)}
    assert tree.retained_sizes()[1] == N - 1


@pytest.mark.parametrize("engine", ["auto", "incremental"])
def test_a_short_path_avoids_a_deep_vertex_at_once(engine):
    tree = sb.Dominators(graph(FORWARDS, (0, N), (N - 1, N)), 0, engine=engine)
    assert all(tree.path_avoiding(N, w) == [0, N] for w in range(1, N))


def test_leaves_under_both_ends_of_a_path():
    """Plain Semi-NCA climbs the whole path for each leaf."""
    tree = sb.Dominators(graph(FORWARDS, (0, V + N), (N - 1, V + N)), 0)
    assert np.array_equal(tree.to_array(), np.append(V - 1, [0] * N))


def test_every_vertex_a_root():
    tree = sb.Dominators(graph(FORWARDS), roots=V)
    assert (tree.to_dict(), tree.bridges()) == ({}, [])
    assert all(tree.path_avoiding(v, 0) == [v] for v in range(1, N))


def test_a_ring():
    ring = sb.Connectivity(graph(FORWARDS, (N - 1, 0)))
    assert len(ring.rank_edges()) == len(ring.rank_vertices()) == N
    assert numbers(ring.rank_edges()[-1]) == (N, 1, 1, comb(N, 2), N - 1)
    assert numbers(ring.rank_vertices()[-1]) == (N - 1, 1, 1, comb(N - 1, 2), N - 2)
    assert ring.without_vertex(5).cut_off_vertices() == [1, 2, 3, 4, *range(6, N)]
    assert len(ring.separating_edges(1, N // 2)) == N
    assert len(ring.two_edge_components()) == len(ring.two_edge_subgraphs()) == N
    assert len(ring.vertex_resilient_components()) == 0
    assert len(ring.two_vertex_subgraphs()) == 0
    assert all(ring.separating_vertices(0, v, limit=1) for v in range(1, N, 4))


def test_a_two_way_path():
    path = sb.Connectivity(graph(FORWARDS, BACKWARDS))
    half = N // 2
    worst = path.rank_edges()[0]
    assert worst.edge == (half - 1, half)
    assert numbers(worst) == (2, half, half, half * half, half)
    assert worst.cut_off_vertices() == list(range(half, N))
    assert np.array_equal(
        path.rank_vertices().to_pandas().sort_values("vertex")["lost_pairs"],
        (V * V[::-1])[1:-1],
    )
    assert path.vertex_resilient_components().sizes.tolist() == [2] * (N - 1)
    assert len(path.two_vertex_components()) == len(path.two_vertex_subgraphs()) == 0
    for v in range(N - 20_000, N - 1):  # deep in both trees, with a short answer
        assert path.separating_vertices(v - 1, v + 1) == [v]
        assert path.separating_edges(v, v + 1) == [(v, v + 1), (v + 1, v)]


def test_small_cuts_cost_what_they_return():
    ring_with_leaves = (
        FORWARDS,
        BACKWARDS,
        (0, N - 1),
        (N - 1, 0),
        (V, V + N),
        (V + N, V),
    )
    town = sb.Connectivity(graph(*ring_with_leaves))
    for v in range(0, N, 40):
        assert town.without_vertex(v).cut_off_vertices() == [v + N]
        assert town.without_edge(v + N, v).cut_off_vertices() == [v + N]
    assert town.two_vertex_subgraphs().sizes.tolist() == [N]
    assert town.two_edge_subgraphs().sizes.tolist() == [N] + [1] * N


def test_loops_nested_as_deep_as_they_can_be():
    half = N // 2
    onion = sb.Connectivity(graph(FORWARDS, (V[::-1][:half], V[:half])))
    for v in (0, 7, half - 2):
        inner = N - 2 * (v + 1)
        lost = comb(N, 2) - comb(inner, 2)
        expected = (N - inner + 1, inner, 1, lost, N - inner)
        assert numbers(onion.without_edge(v, v + 1)) == expected


@pytest.mark.parametrize("hub", [0, N - 1])
def test_a_star(hub):
    star = sb.Connectivity(graph((hub, V), (V, hub)))
    assert star.strong_articulation_points() == [hub]
    assert star.rank_vertices()[0].lost_pairs == comb(N - 1, 2)
    assert len(star.vertex_resilient_components()) == N - 1
    assert len(star.two_vertex_subgraphs()) == 0
    assert all(star.vertex_resilient(hub, v) for v in range(N))


def test_many_tiny_components():
    corners = V[: N - N % 3]
    triangles = sb.Connectivity(
        graph((corners, corners - corners % 3 + (corners + 1) % 3))
    )
    count = N // 3
    assert len(triangles.strong_components()) == count
    assert numbers(triangles.rank_edges()[0]) == (count + 2, 3, 1, 3, 2)
    for v in range(0, len(corners), 60):
        assert triangles.without_vertex(v).cut_off_vertices() == [v + 2]


def test_a_heavy_ring_loses_nearly_two_to_the_63_pairs():
    each = (2**32 - 1) // N
    weights = dict.fromkeys(range(N), each)
    ring = sb.Connectivity(graph(FORWARDS, (N - 1, 0)), weights=weights)
    expected = (N, each, each, comb(N, 2) * each**2, (N - 1) * each)
    assert expected[3] > 0.99 * 2**63
    assert numbers(ring.rank_edges()[0]) == expected
    assert numbers(ring.without(edges=[(0, 1), (5, 6)])) == expected
