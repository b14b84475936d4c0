"""What each subtree of the dominator tree weighs, and where its edges lead."""

from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, poll_signals
from strongbridge._kernels.base.forest import ABSENT, Forest, top_down


@cython.ccall
def dominance_frontier_lists(pred: Adjacency, idom: Ints) -> Adjacency:
    """Return every frontier, in time linear in the graph and the answer.

    v is in the frontier of each vertex from a predecessor of v up to just below
    v's parent (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm").
    A climb stops where an earlier one for v has been.
    """
    latest: Ints = ints(pred.n, NONE)  # the last member of each frontier
    owners: Vec = Vec()
    members: Vec = Vec()
    with cython.nogil:
        for v in range(pred.n):
            for e in range(pred.start[v], pred.stop[v]):
                u = pred.head[e]
                if idom[u] == ABSENT:
                    continue
                while u != idom[v] and latest[u] != v:
                    poll_signals(owners.size)
                    owners.push(u)
                    members.push(v)
                    latest[u] = v
                    u = idom[u]
    return group_by(pred.n, owners.view(), members.view())


@cython.ccall
def add_up_subtrees(idom: Ints, weights: list[Any]) -> None:
    """Add to each vertex's weight the weights of all below it."""
    order: Ints = top_down(idom)
    for i in range(len(order) - 1, 0, -1):
        poll_signals(i)
        v = order[i]
        weights[idom[v]] += weights[v]


def subtree_sums(tree: Forest, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the sum of each subtree. Both arrays go by position in preorder."""
    before = np.append(0, np.cumsum(values))
    return np.asarray(before.take(np.asarray(tree.end)) - before[: tree.size])
