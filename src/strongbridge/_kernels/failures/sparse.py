"""A sparse certificate of the 2-edge-connected components, in O(m log n) time.

See section 4.3 of Georgiadis et al., "On Low-High Orders of Directed Graphs". In each
direction, two divergent spanning trees keep the dominators and bridges, and two
edges for each vertex keep the nested loops, and so the auxiliary components.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.base.hub import with_hub
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge._kernels.base.network import Network, network_of
from strongbridge._kernels.dominance.certificate import certify
from strongbridge._kernels.failures.loops import LoopSearch
from strongbridge._kernels.failures.partition import Partition, inner_edges
from strongbridge._kernels.failures.side import static_side


@cython.ccall
def sparse_edges(network: Network, components: Partition) -> Longs:
    """Return the sorted keys of O(n) edges. A parallel edge may be there twice."""
    n: i32 = network.succ.n
    tails, heads = inner_edges(network.succ, components.label)
    roots = np.asarray(components.roots)
    # One search from the hub then enters every component.
    tails, heads = with_hub(n, tails, heads, roots, roots)
    inner = network_of(n + 1, tails.data, heads.data)
    needed = []
    for reverse in (False, True):
        succ: Adjacency = inner.pred if reverse else inner.succ
        pred: Adjacency = inner.succ if reverse else inner.pred
        loops = Vec()
        tree = static_side(network.succ, network.pred, components, reverse).tree
        LoopSearch(network.pred if reverse else network.succ, tree, loops)
        trees = certify(succ, pred, n)
        v = np.arange(n, dtype=np.int32)
        ends = np.asarray(loops.view())
        low, high = np.asarray(trees.low)[:n], np.asarray(trees.high)[:n]
        tails = np.concatenate([ends[::2], low, high])
        heads = np.concatenate([ends[1::2], v, v])
        real = (tails >= 0) & (tails < n)
        needed.append(keys_of(*(heads, tails) if reverse else (tails, heads))[real])
    return with_parallels(inner, np.concatenate(needed).data)


@cython.ccall
def with_parallels(network: Network, keys: Longs) -> Longs:
    """Return the keys in order, once each; twice for parallel edges."""
    once: Longs = distinct(np.asarray(keys)).data
    copies: Longs = np.empty(len(once), np.int64).data
    for k in range(len(once)):
        tail: i64 = once[k] >> 32
        copies[k] = min(2, network.copies(tail, once[k] - (tail << 32)))
    return np.repeat(np.asarray(once), np.asarray(copies)).data
