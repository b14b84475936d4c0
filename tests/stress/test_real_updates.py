"""Long streams of updates on real networks, against the static engine."""

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.harness import graphs, streams
from benchmarks.harness.measure import SkippedError

pytestmark = pytest.mark.large


def real(name):
    try:
        return graphs.whole(name)
    except SkippedError as reason:
        pytest.skip(str(reason))


def rebuilds_in(graph, engine, steps):
    follower = streams.Follower(graph, engine)
    for start in range(0, len(steps), 500):
        follower.follow(steps[start : start + 500])
    return follower.roads.stats["rebuilds"]


@pytest.mark.parametrize("name", ["rome99", "wiki-Vote"])
def test_mixed_updates(name):
    graph = real(name)
    assert rebuilds_in(graph, "auto", streams.mixed(graph, 4000)) < 100


@pytest.mark.parametrize("name", ["rome99", "email-Eu-core"])
def test_insertions(name):
    graph = real(name)
    assert rebuilds_in(graph, "incremental", streams.insertions(graph, 2000)) == 0


def test_a_network_grown_from_nothing():
    edges = np.array(real("email-Eu-core").edges)
    edges = np.random.default_rng(0).permutation(edges)[:4000].tolist()
    steps = [(True, u, v, u, v) for u, v in edges]
    for engine in ("auto", "incremental"):
        assert rebuilds_in(sb.Graph(edges[:1]), engine, steps) < 100
