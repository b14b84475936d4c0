"""Find a root outside *pockets*: small sets that one vertex cuts off from the rest.

From a root in a pocket, one subtree of the dominator tree holds nearly everything,
and the searches that follow can skip no edge. Any root gives the same answers.

In a search tree, the *spread* of a vertex is the number of its descendants outside
the subtree of its largest child. All ways out of a pocket pass one vertex, so the
spread of a vertex in it is less than the pocket's size.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import flags, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, i64, poll_signals
from strongbridge._kernels.failures.partition import busyness

_SEARCHED: Final[i32] = 32768  # the most vertices to search; also at most a quarter
_MARGIN: Final[i32] = 4  # a busy root saves time too, so another must be far better


def busiest_and_better_root(succ: Adjacency, pred: Adjacency) -> tuple[int, int]:
    """Return the busiest vertex, and the best root, which may be the same vertex."""
    busiest: i32 = 0
    most: i64 = 0
    with cython.nogil:
        for v in range(succ.n):
            if busyness(succ, pred, v) > most:
                busiest, most = v, busyness(succ, pred, v)
    root = _widest(succ, pred, busiest)
    return busiest, _widest(pred, succ, root) if root == busiest else root


@cython.cfunc
def _widest(succ: Adjacency, pred: Adjacency, root: i32) -> i32:
    """Search breadth first, and return the root or a vertex of far greater spread."""
    limit: i32 = min(succ.n // 4 + 1, _SEARCHED)
    seen: Bytes = flags(succ.n)
    queue: Ints = unset_ints(limit)  # this and the next three are by place in it
    parent: Ints = unset_ints(limit)
    below: Ints = ints(limit, 0)
    largest_child: Ints = ints(limit, 0)
    count: i32 = 1
    i: i32 = 0
    with cython.nogil:
        queue[0], seen[root] = root, True
        while i < count < limit:
            poll_signals(i)
            v = queue[i]
            for e in range(succ.start[v], succ.stop[v]):
                w = succ.head[e]
                if not seen[w] and count < limit:
                    queue[count], parent[count], seen[w] = w, i, True
                    count += 1
            i += 1
        for i in range(count - 1, 0, -1):
            below[parent[i]] += below[i] + 1
            largest_child[parent[i]] = max(largest_child[parent[i]], below[i] + 1)
        best = _MARGIN * (below[0] - largest_child[0])
        for i in range(1, count):
            if below[i] - largest_child[i] > best and pred.degree(queue[i]) > 1:
                root, best = queue[i], below[i] - largest_child[i]
    return root
