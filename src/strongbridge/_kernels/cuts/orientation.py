"""One direction for each pair of twins, so that twinless components stay connected.

Search each component depth first. A pair off the tree points to the earlier
vertex. A pair on the tree points down, unless no other edge leaves that subtree.

Then every vertex but the root reaches an earlier one, and so reaches the root.
Suppose that some were not reached from the root, and take the last maximal subtree of
them. The pair above it is not a bridge, so another edge enters it, from an ancestor or
a later vertex. That vertex is reached. The edge has no twin, since a twin would leave
the subtree. So the edge is kept and the subtree is reached, which is a contradiction.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.searches import SearchForest


@cython.ccall
def orient(succ: Adjacency, pred: Adjacency, inner: Adjacency) -> tuple[Ints, Ints]:
    """Return the tails and heads of the edges to keep. A self-loop is its own twin.

    `inner` is `succ` without the edges between twinless components.
    """
    forest: SearchForest = SearchForest(inner)
    enters: Ints = ints(succ.n, NONE)  # `enters[w] == v` if w has an edge to v
    tails: Ints = unset_ints(succ.m)
    heads: Ints = unset_ints(succ.m)
    count: i32 = 0
    with cython.nogil:
        for v in range(succ.n):
            poll_signals(v)
            for e in range(pred.start[v], pred.stop[v]):
                enters[pred.head[e]] = v
            for e in range(succ.start[v], succ.stop[v]):
                w = succ.head[e]
                if enters[w] != v or _wins(forest, forest.number[v], forest.number[w]):
                    tails[count], heads[count] = v, w
                    count += 1
    return tails[:count], heads[:count]


@cython.cfunc
@cython.nogil
def _wins(forest: SearchForest, i: i32, j: i32) -> bool:
    """Return whether the edge from number i to number j is kept, and not its twin."""
    if forest.parent[j] == i:
        return forest.low[j] < j
    if forest.parent[i] == j:
        return forest.low[i] == i
    return i > j
