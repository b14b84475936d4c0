"""Thin sets: the minimal sets that hold no start, and that just one edge enters."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.dominance.static import DominatorSolver


@cython.ccall
def thin_sets(pred: Adjacency, solver: DominatorSolver) -> Ints:
    """Name each vertex's thin set, or NONE. Linear time.

    The one edge is a bridge, its head names the set, and the set is all that reaches
    the head without it. That is minimal unless it holds the head of another bridge.
    No edge may enter what the root reaches from outside.
    """
    under: Ints = ints(pred.n, NONE)  # the head of the nearest bridge above
    label: Ints = ints(pred.n, NONE)
    members: Vec = Vec()
    with cython.nogil:
        for i in range(1, solver.count):
            v = solver.vertex[i]
            under[v] = v if solver.bridge[i] else under[solver.vertex[solver.idom[i]]]
        for i in range(1, solver.count):
            poll_signals(i)
            if solver.bridge[i]:
                tail, head = solver.vertex[solver.idom[i]], solver.vertex[i]
                if not _gather(pred, tail, head, under, label, members):
                    for k in range(members.size):
                        label[members.data[k]] = NONE
    return label


@cython.cfunc
@cython.nogil
def _gather(
    pred: Adjacency, tail: i32, head: i32, under: Ints, label: Ints, members: Vec
) -> bool:
    """Label what reaches a bridge's head without it. Give up below another bridge."""
    k: i32 = 0
    members.size = 0
    members.push(head)
    label[head] = head
    while k < members.size:
        v = members.data[k]
        k += 1
        for e in range(pred.start[v], pred.stop[v]):
            u = pred.head[e]
            if u != tail and label[u] != head:
                if under[u] != head:
                    return False
                label[u] = head
                members.push(u)
    return True
