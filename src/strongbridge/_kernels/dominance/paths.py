"""Paths and sparse subgraphs, read off the two strongly divergent spanning trees.

Georgiadis et al., "On Low-High Orders of Directed Graphs", sections 4.1 and 4.2.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.ccall
def comes_first(tree: DominatorTree, u: i32, v: i32) -> bool:
    """Return whether u is not after v in the low-high order. O(depth) time."""
    is_higher: bool = tree.depth[u] <= tree.depth[v]
    while tree.depth[u] > tree.depth[v]:
        u = tree.idom[u]
    while tree.depth[v] > tree.depth[u]:
        v = tree.idom[v]
    if u == v:
        return is_higher
    while tree.idom[u] != tree.idom[v]:
        u, v = tree.idom[u], tree.idom[v]
    certificate: Certificate = tree.certificate()
    return certificate.precedes(u, v)


@cython.ccall
def parents_avoiding(trees: Certificate, roots: set[int], v: i32, w: i32) -> Ints:
    """Return the parents of a tree whose path from `roots` to v misses w.

    w must not dominate v. The two paths to v share only dominators, so one of them
    misses w. The paper picks it by comparing v with w, but here only siblings compare
    in O(1) time, and w may lie deep. Climbing both paths in step costs just the length
    of the one that is chosen.
    """
    low, high = v, v
    while True:
        if high == w or (low != w and low in roots):
            return trees.low
        if low == w or high in roots:
            return trees.high
        low, high = trees.low[low], trees.high[high]


@cython.ccall
def missing_edges(tree: DominatorTree, given: Ints) -> tuple[Ints, Ints]:
    """Return the tails and heads of the fewest edges that complete a forest.

    `given[v]` is NONE, or a predecessor that v does not dominate. To keep its
    dominators, v needs the edge from its parent, or one edge from each side.
    """
    certificate: Certificate = tree.certificate()
    order: Ints = certificate.order()
    place: Ints = ints(len(given), NONE)
    tails: Vec = Vec()
    heads: Vec = Vec()
    j: i32
    for j in range(len(order)):
        place[order[j]] = j
    for j in range(1, len(order)):
        v = order[j]
        u, above = given[v], tree.idom[v]
        if certificate.low[v] != above and certificate.high[v] != above:
            if u == NONE or place[u] > j:
                tails.push(certificate.low[v])
            if u == NONE or place[u] < j:
                tails.push(certificate.high[v])
        elif u != above:
            tails.push(above)
        while heads.size < tails.size:
            heads.push(v)
    return tails.view(), heads.view()
