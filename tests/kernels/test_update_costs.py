"""Work and memory follow what an update touches."""

import random
import tracemalloc
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness import graphs, streams
from strongbridge._kernels.base.network import network_of

N = 3000


def work_of(analysis, step, times=200):
    """Return the mean work of a step, once the engine has settled."""
    for k in range(times):
        step(k)
    before = analysis.stats
    for k in range(times, 2 * times):
        step(k)
    assert analysis.stats["rebuilds"] == before["rebuilds"]
    return (analysis.stats["edges_scanned"] - before["edges_scanned"]) / times


@pytest.mark.large
def test_a_new_cursor():
    roads = sb.Connectivity(graphs.grid(50))

    def step(k):
        roads.add_edge(0, ("new", k))
        assert not roads.track_changes().poll()

    assert work_of(roads, step) < 200


@pytest.mark.large
@pytest.mark.parametrize("at_the_end", [False, True])
def test_new_vertices_move_the_exits(at_the_end):
    tree = sb.PostDominators(pairwise(range(N)))

    def step(k):
        v = N + k
        tree.add_edge(*((v - 1, v) if at_the_end else (v, k)))
        assert tree.exits == [v if at_the_end else N - 1]

    if at_the_end:  # every vertex gains a post-dominator
        for k in range(20):
            step(k)
        assert tree.depth(0) == N + 19
    else:
        assert work_of(tree, step) < 200


@pytest.mark.large
def test_parallel_copies():
    roads = sb.Connectivity(sb.Graph([(1, 2), (2, 1)] * N, multigraph=True))

    def step(_):
        roads.remove_edge(1, 2)
        assert not roads.is_strong_bridge(1, 2)

    assert work_of(roads, step) < 100
    with pytest.raises(sb.UnknownEdgeError, match=f"only {N:,} copies of the"):
        roads.remove_edges([(2, 1)] * (N + 1))
    roads.remove_edges([(2, 1)] * (N - 1))
    assert roads.strong_bridges() == [(2, 1)]


@pytest.mark.large
def test_closing_a_street_of_a_long_loop_is_not_quadratic():
    """The loop hangs off a hub, and is a small part of the graph."""
    loop = graphs.two_way_ring(400) + N - 1
    star = graphs.bundles((0, np.arange(1, N)), (np.arange(1, N), 0))
    tree = sb.Dominators(np.concatenate([star, loop]), 0)
    tree._stats.ledger.fix_budget(10**9)
    tree.add_edge(1, 2)
    tree.to_array()
    before = tree.stats["edges_scanned"]
    tree.remove_edge(N + 200, N + 201)
    assert tree.idom(N + 201) == N + 202
    assert tree.stats["edges_scanned"] - before < 100 * 400


@pytest.mark.large
def test_both_legs_of_an_access_start_to_repair():
    graph = sb.Graph(graphs.grid(50, share=0.9))
    access = sb.Access(graph, sources=[1275], targets=[1275])
    streams.replay(access, streams.mixed(graph, 200), lambda x, a, _: x.is_served(a))
    assert access.stats["rebuilds"] < 10


def test_lists_against_a_counter():
    """One hub after another makes the lists move, and be packed again."""
    rng, n, none = random.Random(0), 12, np.zeros(0, np.int32).data
    network, edges = network_of(n, none, none), []
    for step in range(3000):
        if len(edges) > rng.randint(5, 60):
            network.remove_edge(*edges.pop(rng.randrange(len(edges))))
        else:
            edges.append((step // 100 % n, rng.randrange(n))[:: rng.choice([1, -1])])
            network.add_edge(*edges[-1])
        if step % 20 == 0:
            out = [(v, w) for v in range(n) for w in network.succ.neighbours(v)]
            into = [(u, v) for v in range(n) for u in network.pred.neighbours(v)]
            assert Counter(out) == Counter(into) == Counter(edges)


@pytest.mark.large
def test_room_that_lists_no_longer_need_is_used_again():
    v = np.arange(500)
    roads = sb.Connectivity(graphs.bundles((v, np.roll(v, -1))))
    tracemalloc.start()
    try:
        for hub in range(300):
            edges = graphs.bundles((hub, np.delete(v, [hub, hub + 1])))
            roads.add_edges(edges)
            roads.remove_edges(edges)
        assert tracemalloc.get_traced_memory()[0] < 400_000
    finally:
        tracemalloc.stop()
