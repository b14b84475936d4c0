"""`worst_failures`, against brute force and against plain greedy."""

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness.graphs import lattice, two_way_ring
from tests.support.pair_checks import check_worst
from tests.support.pair_oracle import KINDS, random_case, random_ends
from tests.support.real_data import data_file


@pytest.mark.large
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("access", [False, True])
def test_random_graphs(kind, access):
    optimal = []
    for seed in range(20):
        graph, weights = random_case(seed, 8)
        ends = random_ends(seed, graph.n_vertices) if access else None
        optimal.append(check_worst(graph, weights, kind, ends, 2 + seed % 3 // 2))
    assert sum(optimal) >= 19


def two_towns():
    """Return two grids of 64 vertices, which three streets join."""
    edges = np.concatenate(
        [lattice(8), lattice(8) + 64, [(3, 67), (27, 91), (60, 124)]]
    )
    return sb.Graph(np.concatenate([edges, edges[:, ::-1]]))


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_a_cut_that_greedy_cannot_see(kind):
    worst = sb.worst_failures(two_towns(), 3, of=kind)
    assert isinstance(worst, sb.Failure)
    assert worst.largest <= 64
    assert worst == sb.worst_failures(two_towns(), 3, of=kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", ["sources", "targets"])
def test_access_is_cut_where_it_is_narrow(kind, way):
    question = sb.Access(two_towns(), **{way: [18, 45]}, default_weight=0.5)
    worst = sb.worst_failures(question, 3, of=kind)
    assert isinstance(worst, sb.Loss)
    assert set(range(64, 128)) <= {*worst.cut_off_vertices(), *worst.vertices}
    everything = sb.worst_failures(question, 8, of=kind)
    assert everything.cut_off + 0.5 * len(everything.vertices) == 63


def test_it_takes_no_more_parts_than_help():
    ring = [(v, (v + 1) % 5) for v in range(5)]
    assert len(sb.worst_failures(ring, 4, of="edges").edges) == 1
    assert sb.worst_failures(ring, 0).vertices == ()
    assert sb.worst_failures([(1, 2)], 1, of="edges").edges == ()
    assert sb.worst_failures([], 0).vertices == ()


def test_results_go_stale():
    question = sb.Connectivity(two_way_ring(6))
    worst = sb.worst_failures(question, 2)
    question.add_edge(0, 3)
    with pytest.raises(sb.StaleResultError):
        worst.cut_off_vertices()


@pytest.mark.parametrize(
    ("k", "of", "error", "message"),
    [
        (-1, "vertices", ValueError, "k is -1, but it cannot be negative"),
        (7, "vertices", ValueError, "k is 7, which is more than the number of vert"),
        (7, "streets", ValueError, "the number of streets, 6"),
        (13, "edges", ValueError, "the number of edges, 12"),
        (1.5, "edges", TypeError, "k must be an integer, not 1.5"),
        (1, "roads", ValueError, "of cannot be 'roads'; choose 'edges', 'streets'"),
    ],
)
def test_bad_input(k, of, error, message):
    with pytest.raises(error, match=message):
        sb.worst_failures(two_way_ring(6), k, of=of)


def test_sources_and_targets_do_not_count_among_the_parts():
    with pytest.raises(ValueError, match="vertices besides sources and targets, 4"):
        sb.worst_failures(sb.Access(two_way_ring(6), [0], [1]), 5)


@pytest.mark.large
def test_fifty_junctions_break_rome():
    rome = sb.read(data_file("graphs/rome99.gr"))
    sizes = [len(piece) for piece in sb.worst_failures(rome, 50).components()]
    assert sum(size * (size - 1) for size in sizes) < 0.2 * 3353 * 3352
