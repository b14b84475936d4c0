"""The total weight of each subtree of the dominator tree."""

from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.ctype import Ints, Longs, poll_signals
from strongbridge._kernels.base.exact import is_small
from strongbridge._kernels.base.forest import Forest, top_down


@cython.ccall
def added_up(idom: Ints, weights: NDArray[Any]) -> list[Any]:
    """Return for each vertex its weight and that of all below it."""
    order: Ints = top_down(idom)
    if weights.dtype != object and is_small(weights, 63):
        totals = weights.astype(np.int64)
        sums: Longs = totals.data
        for i in range(len(order) - 1, 0, -1):
            sums[idom[order[i]]] += sums[order[i]]
        return totals.tolist()  # type: ignore[no-any-return]
    numbers: list[Any] = weights.tolist()
    for i in range(len(order) - 1, 0, -1):
        poll_signals(i)
        numbers[idom[order[i]]] += numbers[order[i]]
    return numbers


def subtree_sums(tree: Forest, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the sum of each subtree. Both arrays go by position in preorder."""
    before = np.append(0, np.cumsum(values))
    return np.asarray(before.take(np.asarray(tree.end)) - before[: tree.size])
