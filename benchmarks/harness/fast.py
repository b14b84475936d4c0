"""FAST and FAST-CT: the rivals of LH-Z and LH-Z-CT, built from the same kernels.

They are from Georgiadis, "Approximating the Smallest 2-Vertex Connected Spanning
Subgraph of a Directed Graph", and follow section 6.2 of the low-high paper. Each
takes the lists of a simple 2-vertex-connected graph, and returns tails and heads.
"""

import numpy as np

from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.dominance.certificate import certify
from strongbridge._kernels.spanning import subgraph
from strongbridge._kernels.spanning.detours import needed_edges


def _flags_of_fast(succ, pred, tails, heads):
    """Flag two divergent trees each way, and edges that connect all but their root."""
    n = succ.n
    root = int(np.minimum(np.bincount(tails), np.bincount(heads)).argmax())
    others = np.delete(np.arange(n), root)
    keys, kept = tails.astype(np.int64) * n + heads, np.zeros(succ.m, bool)
    for lists, of_parent, of_child in ((succ, pred), n, 1), ((pred, succ), 1, n):
        trees = certify(*lists, root)
        for parent in trees.low, trees.high:
            parents = np.asarray(parent)[others].astype(np.int64)
            kept[keys.searchsorted(parents * of_parent + others * of_child)] = True
    return subgraph._connect(n, tails, heads, kept, root)


def fast(succ, pred):
    tails, heads = map(np.asarray, edge_ends(succ))
    kept = _flags_of_fast(succ, pred, tails, heads)
    return tails[kept], heads[kept]


def _one_matching(n, tails, heads):
    """Flag the fewest edges that leave and enter every vertex."""
    cover = subgraph._matching(n, tails, heads, np.ones(len(tails), bool))
    for end in tails, heads:
        first_edge = np.unique(end, return_index=True)[1]
        cover[first_edge[np.bincount(end[cover], minlength=n) == 0]] = True
    return cover


def fast_ct(succ, pred):
    """Add a 1-matching to the edges of FAST, and drop each other edge that can go."""
    tails, heads = map(np.asarray, edge_ends(succ))
    cover = _one_matching(succ.n, tails, heads)
    others = np.flatnonzero(_flags_of_fast(succ, pred, tails, heads) & ~cover)
    order = np.append(others, np.flatnonzero(cover))
    # The filter tries the matching's edges too, but last, and they stay in any case.
    needed = np.asarray(needed_edges(succ.n, tails[order].data, heads[order].data))
    kept = order[needed.view(bool) | cover[order]]
    return tails[kept], heads[kept]
