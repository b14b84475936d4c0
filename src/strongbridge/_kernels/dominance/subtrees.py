"""The total weight of each subtree of the dominator tree."""

from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.ctype import Ints, poll_signals
from strongbridge._kernels.base.forest import Forest, top_down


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
