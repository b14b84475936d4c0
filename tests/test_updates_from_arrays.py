"""A batch that comes as an array does what its rows do one by one."""

import numpy as np
import pytest

import strongbridge as sb
from tests.support import oracle


@pytest.mark.parametrize("dtype", ["i1", ">i4", "i8", "u4", "u8", "f8", "O"])
@pytest.mark.parametrize("post", [False, True])
@pytest.mark.parametrize("start", [range(9), range(0, 18, 2), [0, "a"]], ids=str)
def test_arrays_follow_the_oracle(dtype, post, start):
    rng = np.random.default_rng(0)
    kind = sb.PostDominators if post else sb.Dominators
    tree, edges = kind(sb.Graph(vertices=start), 0), set()
    for size in (0, 4, 1, 9, 9, 20):
        batch = rng.integers(14, size=(2, size)).T  # not contiguous
        given = batch.astype(dtype)
        tree.add_edges(given)
        assert np.array_equal(given, batch)
        edges |= {*map(tuple, batch.tolist())}
        graph = tree.graph
        assert sorted(graph.edges) == sorted(edges)
        assert {*map(type, graph.vertices)} <= {int, str}
        model = oracle.Digraph([(0, 0), *(e[::-1] if post else e for e in edges)])
        assert tree.to_dict() == oracle.Dominators(model, [0]).to_dict()
        if 4 in graph and size > 1:  # so that it comes back under another index
            tree.remove_vertex(4)
            edges = {edge for edge in edges if 4 not in edge}
    tree.remove_edges(np.array([*edges], dtype))
    assert not tree.graph.n_edges


def test_integers_beyond_int64_stay_as_they_are():
    tree = sb.Dominators([(0, -1)], 0)
    tree.add_edges(np.array([[0, 2**64 - 1]], np.uint64))
    assert tree.to_dict() == {-1: 0, 2**64 - 1: 0}


def test_a_batch_that_renumbers_the_vertices():
    tree = sb.Dominators(sb.Graph(vertices=range(200)), 0)
    for v in range(1, 198):
        tree.remove_vertex(v)
    tree.add_edges(np.array([[0, 199], [199, 7], [7, 198]]))
    assert tree.dominators(198) == [198, 7, 199, 0]
