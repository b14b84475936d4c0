"""Dominance frontiers: where the edges out of each subtree lead."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT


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
def iterated_frontier_of(
    succ: Adjacency, idom: Ints, depth: Ints, starts: Ints
) -> Ints:
    """Return the iterated dominance frontier, in linear time.

    See Sreedhar and Gao, "A Linear Time Algorithm for Placing φ-Nodes". An edge from
    v's subtree leads into v's frontier if it ends no deeper than v. The deepest vertex
    goes first, so that no subtree needs a second search.
    """
    searched: Bytes = flags(succ.n)
    queued: Bytes = flags(succ.n)
    is_found: Bytes = flags(succ.n)
    later: Ints = unset_ints(succ.n)  # with `first`, a stack of vertices for each depth
    deepest: i32 = 0
    for k in range(len(starts)):
        deepest = max(deepest, depth[starts[k]])
    first: Ints = ints(deepest + 1, NONE)
    found: Vec = Vec()
    waiting: Vec = Vec()
    steps: i32 = 0
    with cython.nogil:
        for k in range(len(starts)):
            v = starts[k]
            if idom[v] != ABSENT and not queued[v]:
                queued[v], later[v], first[depth[v]] = True, first[depth[v]], v
        for level in range(deepest, -1, -1):
            while first[level] != NONE or waiting.size:
                poll_signals(steps)
                steps += 1
                if waiting.size:
                    v = waiting.pop()
                else:
                    v = first[level]
                    first[level], searched[v] = later[v], True
                for e in range(succ.start[v], succ.stop[v]):
                    w = succ.head[e]
                    if depth[w] > level:
                        if not searched[w]:
                            searched[w] = True
                            waiting.push(w)
                    elif not is_found[w]:
                        is_found[w] = True
                        found.push(w)
                        if not queued[w]:
                            queued[w], later[w] = True, first[depth[w]]
                            first[depth[w]] = w
    return found.view()
