"""The natural loops of a flow graph, read off its dominator tree."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import Forest


@cython.final
@cython.cclass
class NaturalLoops:
    """The natural loops of a flow graph, and how they nest.

    An edge to a vertex that dominates its tail is a *back edge*, to a *header*.

    A header's loop holds all that reaches one of its back edges without passing it.
    Loops are searched backwards, inner ones first, and each then shrinks to its
    header, so that no edge is followed twice.
    """

    headers: Vec  # each before those of the loops around it
    tails: Vec  # the back edges, header by header
    offsets: Vec  # into `tails`
    above: Ints  # by vertex: the header of the nearest loop that it does not head

    def __init__(self, pred: Adjacency, tree: Forest) -> None:
        self.headers, self.tails, self.offsets = Vec(), Vec(), Vec()
        self.above = ints(pred.n, NONE)
        shrunk: Ints = ints(pred.n, NONE)  # `above`, with its paths halved
        waiting: Vec = Vec()
        with cython.nogil:
            self.offsets.push(0)
            for i in range(tree.size - 1, -1, -1):
                poll_signals(i)
                header = tree.vertex[i]
                for e in range(pred.start[header], pred.stop[header]):
                    if tree.covers(i, tree.position[pred.head[e]]):
                        self.tails.push(pred.head[e])
                        waiting.push(pred.head[e])
                if waiting.size:
                    self.headers.push(header)
                    self.offsets.push(self.tails.size)
                while waiting.size:
                    v = _outermost(shrunk, waiting.pop())
                    if v != header and tree.position[v] != NONE:
                        self.above[v] = shrunk[v] = header
                        for e in range(pred.start[v], pred.stop[v]):
                            waiting.push(pred.head[e])


@cython.cfunc
@cython.nogil
@cython.inline
def _outermost(shrunk: Ints, v: i32) -> i32:
    while shrunk[v] != NONE:
        if shrunk[shrunk[v]] != NONE:
            shrunk[v] = shrunk[shrunk[v]]
        v = shrunk[v]
    return v


@cython.ccall
def has_only_natural_loops(succ: Adjacency, tree: Forest) -> bool:
    """Return whether the reachable part has no cycle without a back edge."""
    ways_in: Ints = ints(tree.size, 0)  # by position, and without back edges
    ready: Ints = unset_ints(tree.size)
    count: i32 = 1
    done: i32 = 0
    with cython.nogil:
        for i in range(tree.size):
            poll_signals(i)
            for e in range(succ.start[tree.vertex[i]], succ.stop[tree.vertex[i]]):
                j = tree.position[succ.head[e]]
                ways_in[j] += not tree.covers(j, i)
        ready[0] = 0
        while done < count:
            poll_signals(done)
            v = tree.vertex[ready[done]]
            done += 1
            for e in range(succ.start[v], succ.stop[v]):
                j = tree.position[succ.head[e]]
                ways_in[j] -= 1  # a back edge comes later, and takes it below 0
                if ways_in[j] == 0:
                    ready[count] = j
                    count += 1
    return count == tree.size
