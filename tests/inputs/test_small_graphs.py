"""Short lists of edges, which take short cuts to a `Graph` and to dominators."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.sorting import FEW
from tests.support.generators import FAMILIES, random_cases


def check(edges, start):
    found = sb.immediate_dominators(edges, start)
    assert found == nx.immediate_dominators(nx.DiGraph(list(edges)), start)
    general = sb.Dominators(edges, start).to_dict()
    assert repr(found) == repr(general)  # the same order and types


@pytest.mark.parametrize("family", FAMILIES)
def test_answers(family):
    for case, rng in random_cases(family, 12):
        if edges := list(case.edges):
            rng.shuffle(edges)
            check(edges, rng.choice(edges)[0])
            check(tuple([str(u), str(v)] for u, v in edges), str(edges[0][1]))


@pytest.mark.parametrize("m", [FEW, FEW + 1])
def test_at_the_limit(m):
    check([(2 * v, 2 * v + 1) for v in range(m)], 2 * m - 2)
    check(list(pairwise(range(m, -1, -1))), m)


@pytest.mark.parametrize("multigraph", [False, True])
@pytest.mark.parametrize("spell", [int, str, lambda v: 7 * v - 3, lambda v: v << 61])
def test_a_short_list_gives_the_graph_that_a_long_one_does(spell, multigraph):
    rng = np.random.default_rng(0)
    for m in 1, 2, 9, 60, 300, FEW:
        edges = [
            (spell(u), spell(v)) for u, v in rng.integers(40, size=(m, 2)).tolist()
        ]
        short = sb.Graph(edges, multigraph=multigraph)
        assert short.vertices == sb.Graph(iter(edges)).vertices
        place = {v: k for k, v in enumerate(short.vertices)}
        kept = edges if multigraph else set(edges)
        kept = sorted(kept, key=lambda edge: (place[edge[0]], place[edge[1]]))
        assert list(short.edges) == kept
        assert sorted(short.reverse().edges) == sorted(e[::-1] for e in kept)


def test_equal_labels_are_one_vertex():
    check([(np.int8(3), 2), (2.0, True), (3, 1), (1, np.str_("a"))], 3.0)


@pytest.mark.parametrize(
    ("edges", "start", "error"),
    [
        ([(1, 2)], 3, sb.UnknownVertexError),
        ([(1, 2)], [], sb.UnknownVertexError),
        ([(1, 2)], None, TypeError),
        ([(1, 2), (2, None)], 1, sb.FormatError),
        ([(1, 2), (2, 3, 4)], 1, sb.FormatError),
        ([(1, 2), (2, [])], 1, TypeError),
    ],
)
def test_an_error_leaves_nothing_behind(edges, start, error):
    with pytest.raises(error):
        sb.immediate_dominators(edges, start)
    check([(2, 1), (0, 2)], 0)


def test_a_label_may_call_it_again():
    class Nosy:
        def __hash__(self):
            return len(sb.immediate_dominators([(5, 6), (6, 7)], 5))

    check([(0, 1), (1, Nosy()), (0, 2), (2, 1)], 0)
