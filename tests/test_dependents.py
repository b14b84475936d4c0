"""How many vertices need each one."""

import random

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.access.dependents import dependents


@pytest.mark.parametrize("n", [0, 1, 5, 30, 57, 447, 449, 900])
def test_dependents_against_a_search_from_each(n):
    rng = random.Random(n)
    for back in 0, n // 20, n:
        edges = [(rng.randrange(v + 1), v) for v in range(n) for _ in range(2)]
        edges += [(rng.randrange(n), rng.randrange(n)) for _ in range(back)]
        theirs = nx.DiGraph(edges)
        weights = np.array([rng.choice([0, 1, 2.5, 2**30]) for _ in range(n)], float)
        graph = sb.Graph(edges, multigraph=True)
        above = [list(nx.ancestors(theirs, v)) for v in range(n)]
        for given in weights, np.ones(n):
            expected = [given[found].sum() for found in above]
            assert dependents(graph._succ, given).tolist() == expected
