"""The exits of a graph in which the caller names none."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, flags, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Bytes, Ints


@cython.ccall
def exit_of_each(succ: Adjacency, hidden: Ints) -> Ints:
    """Return for each vertex the highest vertex of its component, which is its exit.

    It is NONE if an edge leaves the component. No edge may touch a hidden vertex.
    """
    found, count = strong_components(succ, hidden)
    label: Ints = found
    last: Ints = ints(count, NONE)
    is_left: Bytes = flags(count)
    for v in range(succ.n):
        if label[v] != NONE:
            last[label[v]] = v
            for e in range(succ.start[v], succ.stop[v]):
                is_left[label[v]] |= label[succ.head[e]] != label[v]
    for v in range(succ.n):
        if label[v] != NONE:
            label[v] = NONE if is_left[label[v]] else last[label[v]]
    return label
