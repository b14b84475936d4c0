"""`immediate_dominators` of a short list of edges, which makes no `Graph`."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from generators import FAMILIES, random_cases

import strongbridge as sb
from strongbridge._kernels.dominance.small import MAX_EDGES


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


@pytest.mark.parametrize("m", [MAX_EDGES, MAX_EDGES + 1])
def test_at_the_limit(m):
    check([(2 * v, 2 * v + 1) for v in range(m)], 2 * m - 2)
    check(list(pairwise(range(m, -1, -1))), m)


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
