"""The root that the static engine takes in a large graph."""

from itertools import permutations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.failures import static
from strongbridge.graph import indexed

N, POCKET = 3000, 20


def core_with_a_pocket(way_out, way_in):
    """The busiest vertices form a clique, which these ways join to a random core."""
    rng = np.random.default_rng(1)
    core = [(v, w) for v in range(N) for w in [(v + 1) % N, *rng.integers(N, size=3)]]
    clique = list(permutations(range(N, N + POCKET), 2))
    outwards = [(N + k, 7 * k) for k in range(way_out)]
    inwards = [(11 * k, N + k) for k in range(way_in)]
    return sb.Graph(core + clique + outwards + inwards)


def answers(graph):
    analysis = sb.Connectivity(graph)
    failures = (*analysis.rank_vertices(), *analysis.rank_edges())
    return [(f.vertex, f.edge, f.lost_pairs, f.largest, f.smallest) for f in failures]


@pytest.mark.parametrize(
    ("way_out", "way_in", "moves"),
    [(1, 1, True), (1, 20, True), (20, 1, True), (20, 20, False), (1, 0, False)],
)
def test_a_root_leaves_a_pocket_but_not_its_component(
    way_out, way_in, moves, monkeypatch
):
    graph = core_with_a_pocket(way_out, way_in)
    expected = answers(graph)
    monkeypatch.setattr(static, "MIN_EDGES", 0)
    components = static.static_failures(
        indexed(graph).succ, indexed(graph).pred
    ).components()
    assert (components.roots[components.label[N]] < N) == moves
    assert answers(graph) == expected
