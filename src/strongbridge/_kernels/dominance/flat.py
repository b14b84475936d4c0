"""Find most of the root's children in the dominator tree by one breadth-first search.

The search grows disjoint trees, each from a vertex that is known to be such a child.
A vertex with edges from two of them has two disjoint paths from the root, so it is
*flat*: one more child, and the top of a new tree unless it has been scanned already.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals, prefetch_int

FLAT: Final[i32] = -2  # a lower mark, FLAT - 1 - v, means "in the tree of v"


@cython.cfunc
@cython.nogil
def mark_flat(succ: Adjacency, root: i32, mark: Ints, found: Ints, first: i32) -> i32:
    """List what the root reaches in `found[first:]`, and return where that list ends.

    The search enters only vertices whose mark is NONE, and the root must have another
    mark. It leaves FLAT on those that it finds to be flat, and NONE on the rest.
    `found` needs room for one entry more than is listed.
    """
    count: i32 = first
    k: i32 = first
    tree: i32
    for e in range(succ.start[root], succ.stop[root]):
        w = succ.head[e]
        if mark[w] == NONE:
            mark[w], found[count] = FLAT - 1 - w, w
            count += 1
    while k < count:
        poll_signals(k)
        prefetch_int(succ.start, found[min(k + 8, count - 1)])
        prefetch_int(succ.head, succ.start[found[min(k + 4, count - 1)]])
        v = found[k]
        k += 1
        tree = FLAT - 1 - v if mark[v] == FLAT else mark[v]
        for e in range(succ.start[v], succ.stop[v]):  # no branch to mispredict
            w = succ.head[e]
            old = mark[w]
            found[count] = w
            count += old == NONE
            mark[w] = tree if (old == NONE) | (old == tree) else max(old, FLAT)
    for k in range(first, count):
        mark[found[k]] = FLAT if mark[found[k]] == FLAT else NONE
    return count
