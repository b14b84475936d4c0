"""Find many edges in a graph's sorted lists."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import SortedLists, first_above
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.ctype import Ints, poll_signals
from strongbridge._kernels.base.keys import Indices


@cython.ccall
def edge_numbers(ordered: SortedLists, tails: object, heads: object) -> Indices:
    """Return an array of the position of each edge's first copy, or NONE."""
    x: Ints = np.array(tails, np.int32).data
    y: Ints = np.array(heads, np.int32).data
    found: Ints = ints(len(x), NONE)
    for k in range(len(x)):
        poll_signals(k)
        e = first_above(ordered, x[k], y[k] - 1)
        if e < ordered.stop[x[k]] and ordered.head[e] == y[k]:
            found[k] = e
    return np.asarray(found)
