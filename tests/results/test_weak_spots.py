"""`Ranking.weak_spots` against its definition."""

import random
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from tests.support.real_data import data_file
from tests.support.spot_checks import check_spots


def ears(rng, n, longest):
    """Return a thin strongly connected graph, full of nested and overlapping cuts."""
    edges, size = [], 1
    while size < n:
        start = rng.randrange(max(0, size - rng.choice([3, n])), size)
        inner = list(range(size, size + rng.randint(1, longest)))
        path = [start, *inner, rng.choice([start, rng.randrange(size)])]
        edges += pairwise(path)
        if rng.random() < 0.3:
            edges += zip(path[1:], path[:-2], strict=False)
        size += len(inner)
    names = rng.sample(range(size), size)
    return [(names[u], names[v]) for u, v in edges]


def check_all(rng, edges, criteria):
    graph = sb.Graph(edges, multigraph=rng.random() < 0.5)
    pool = rng.choice([[1], [0], [0, 0, 1], [0, 1, 2, 3], [1] * 9 + [500]])
    weights = {v: rng.choice(pool) for v in graph.vertices}
    roads = sb.Connectivity(graph, weights=weights)
    if rng.random() < 0.3:
        roads.rank_edges()
        roads.remove_vertex(rng.choice(graph.vertices))
        roads.add_edges(
            [("new", roads.graph.vertices[0]), (roads.graph.vertices[-1], "new")]
        )
    for by in criteria:
        for ranking in roads.rank_edges(by), roads.rank_vertices(by):
            check_spots(ranking, lambda v: weights.get(v, 1))


@pytest.mark.parametrize("seed", range(150))
def test_small_graphs(seed):
    rng = random.Random(seed)
    n = rng.randint(3, 14)
    edges = [(rng.randrange(n) + 50, rng.randrange(n) + 50) for _ in range(2 * n)]
    edges += ears(rng, n, 3)
    check_all(rng, edges, ["lost_pairs", "cut_off", "n_components", "largest"])


@pytest.mark.large
@pytest.mark.parametrize("seed", range(12))
def test_large_regions(seed):
    rng = random.Random(seed)
    check_all(rng, ears(rng, 500, rng.choice([5, 150])), ["lost_pairs"])


@pytest.mark.large
def test_a_long_ring_and_a_long_path():
    n = 200_000
    ring = np.column_stack([np.arange(n), np.roll(np.arange(n), -1)])
    (spot,) = sb.Connectivity(ring).rank_edges().weak_spots()
    assert (spot.worst.edge, len(spot.lesser)) == ((0, 1), n - 1)
    path = sb.Connectivity(np.concatenate([ring[:-1], ring[:-1, ::-1]]))
    spots = path.rank_vertices().weak_spots()
    halves = [(n // 2 - 1) >> k for k in range(17) for _ in range(2)]
    assert [spot.worst.cut_off for spot in spots] == halves
    assert [spot.inside for spot in spots[:3]] == [None, None, 0]


def test_spots_are_a_sequence():
    star = [edge for v in range(1, 6) for edge in [(0, v), (v, 0)]]
    spots = sb.Connectivity(star).rank_edges().weak_spots()
    assert [spot.worst.edge for spot in spots[1:3]] == [(0, 2), (0, 3)]
    assert (spots[-1].cut_off_vertices(), len(spots)) == ([5], 5)
    assert spots[::-1] == list(spots)[::-1]
    assert [failure.edge for failure in spots[0].lesser] == [(1, 0)]
    assert "lesser" in spots._repr_html_()
    with pytest.raises(IndexError):
        spots[5]
    assert not sb.Connectivity([(1, 2)]).rank_edges().weak_spots()


def test_the_lesser_failures_have_spots_of_their_own():
    edges = ears(random.Random(1), 60, 8)
    spots = sb.Connectivity(edges).rank_edges().weak_spots()
    assert any(spot.lesser for spot in spots)
    for spot in spots:
        check_spots(spot.lesser, lambda v: 1)


def test_a_stale_ranking_has_no_spots():
    roads = sb.Connectivity([(1, 2), (2, 1)])
    ranking = roads.rank_edges()
    roads.add_edge(2, 3)
    with pytest.raises(sb.StaleResultError):
        ranking.weak_spots()


@pytest.mark.large
def test_berlin():
    roads = sb.Connectivity(sb.read(data_file("graphs/berlin-center_net.tntp.gz")))
    spots = roads.rank_edges().weak_spots()
    assert [spot.worst.cut_off for spot in spots[:4]] == [29, 17, 17, 16]
