"""Check a kernel's `Certificate` against the definitions."""

from collections import Counter
from itertools import product

import numpy as np

from strongbridge._kernels.base.adjacency import group_by, transpose
from tests.support import oracle


def path_to(parent, v):
    path = {v}
    while parent[v] >= 0:
        v = parent[v]
        assert v not in path
        path.add(v)
    return path


def check_certificate(certificate, n, edges, root):
    """The vertices are 0..n-1, and an edge is listed once for each copy."""
    model = oracle.Digraph(edges, vertices=range(n), multigraph=True)
    tree, copies = oracle.Dominators(model, [root]), Counter(edges)
    order, low, high = list(certificate.order()), certificate.low, certificate.high
    assert order[0] == root
    assert sorted(order) == tree.reachable
    place = {v: i for i, v in enumerate(order)}
    idom, bridges = tree.to_dict(), set(tree.bridges())
    above = {v: set(tree.dominators(v)) for v in order}
    for v in range(n):
        if v not in idom:
            assert low[v] == high[v] == -1
            continue
        assert idom[v] in above[order[place[v] - 1]]  # a preorder
        assert copies[low[v], v] and copies[high[v], v]
        assert place[low[v]] < place[v]
        assert high[v] == idom[v] or place[high[v]] > place[v]
        assert v not in above[high[v]]
        assert (idom[v] in (low[v], high[v])) == ((idom[v], v) in copies)
        if low[v] == high[v]:
            assert (low[v], v) in bridges or copies[low[v], v] > 1
    lows = {v: path_to(low, v) for v in order}
    highs = {v: path_to(high, v) for v in order}
    for u, v in product(order, repeat=2):
        if place[u] <= place[v]:
            assert lows[u] & highs[v] == above[u] & above[v]
        if idom.get(u) == idom.get(v):
            assert certificate.precedes(u, v) == (place[u] < place[v])


def numbered(case):
    model = case.model()
    index = model.vertices.index
    return len(model.vertices), [(index(u), index(v)) for u, v in model.edges]


def lists_of(n, edges):
    tails, heads = np.array(edges, np.int32).reshape(-1, 2).T.copy()
    pred = transpose(group_by(n, tails.data, heads.data))
    return transpose(pred), pred
