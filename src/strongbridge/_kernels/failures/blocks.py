"""The sets of vertices that no single failure separates, found one side at a time."""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.keys import Indices, pair_up
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Side


@cython.ccall
def edge_classes(side: Side) -> Ints:
    """Return a leader for each vertex, shared by those that no bridge separates.

    These classes are the auxiliary components of one side: the loops that no bridge
    runs through.
    """
    tree = side.tree
    above: Ints = side.bridge_above()
    leader: Ints = ints(len(tree.position), NONE)
    for k in range(tree.size):
        i = side.loop_order[k]
        if above[i] != NONE:
            joined: bool = side.loop[i] != NONE and above[side.loop[i]] == above[i]
            v = tree.vertex[i]
            leader[v] = leader[tree.vertex[side.loop[i]]] if joined else v
    root: i32 = NONE
    for i in range(tree.size):
        if tree.parent[i] == NONE:
            root = tree.vertex[i]
        if above[i] == NONE:
            leader[tree.vertex[i]] = root
    return leader


@cython.final
@cython.cclass
class VertexBlocks:
    """The maximal sets that no failing vertex separates on one side.

    Siblings that stay strongly connected when their parent fails form a *class*. A
    block is a class, together with that parent if it stays connected to the class when
    its own parent fails. By vertex, `leader` names the class, and `top` is that parent
    if it belongs to the block, or else NONE.
    """

    leader: Ints
    top: Ints

    def __init__(self, leader: Ints, top: Ints) -> None:
        self.leader, self.top = leader, top

    @cython.cfunc
    @cython.inline
    def joins(self, u: i32, v: i32) -> bool:
        """Return whether u and v share a block."""
        return self.leader[u] == self.leader[v] or self.top[u] == v or self.top[v] == u


@cython.ccall
def side_blocks(side: Side, rootless: Partition) -> VertexBlocks:
    """Return the blocks of a side that has its loops."""
    tree = side.tree
    leader: Ints = ints(len(tree.position), NONE)
    top: Ints = ints(len(tree.position), NONE)
    first: Ints = ints(rootless.count, NONE)
    for k in range(tree.size):
        i = side.loop_order[k]
        v, p, h = tree.vertex[i], tree.parent[i], side.loop[i]
        leader[v] = v
        if p != NONE and tree.parent[p] == NONE:
            if first[rootless.label[v]] == NONE:
                first[rootless.label[v]] = v
            leader[v] = first[rootless.label[v]]
        elif p != NONE and h != NONE and tree.parent[h] == p:
            leader[v] = leader[tree.vertex[h]]
    for i in range(tree.size):
        v, p = tree.vertex[i], tree.parent[i]
        if p == NONE:
            continue
        u, grandparent = tree.vertex[p], tree.parent[p]
        if grandparent == NONE:
            top[v] = u
        elif tree.parent[grandparent] == NONE:
            top[v] = u if rootless.label[u] == rootless.label[v] else NONE
        else:
            h = side.loop[tree.position[leader[v]]]
            if h != NONE and leader[tree.vertex[h]] == leader[u]:
                top[v] = u
    return VertexBlocks(leader, top)


def resilient_members(
    forward: VertexBlocks, reverse: VertexBlocks
) -> tuple[Indices, Indices]:
    """Return (block, vertex) for all that lies in a forward and a reverse block.

    Vertices may be listed twice, and blocks may have one vertex.
    """
    leader, other_leader = np.asarray(forward.leader), np.asarray(reverse.leader)
    top, other_top = np.array(forward.top, np.intp), np.array(reverse.top, np.intp)
    v = np.flatnonzero(leader != NONE)
    rows = [(leader[v], other_leader[v], v)]
    x = v[top[v] != NONE]
    u = top[x]
    shared = (other_leader[u] == other_leader[x]) | (other_top[x] == u)
    rows.append((leader[x[shared]], other_leader[x[shared]], u[shared]))
    mutual = other_top[u] == x  # each is the top of the other's class
    for member in (x, u):
        rows.append((leader[x[mutual]], other_leader[u[mutual]], member[mutual]))
    x = v[other_top[v] != NONE]
    x = x[leader[other_top[x]] == leader[x]]
    rows.append((leader[x], other_leader[x], other_top[x]))
    first, second, members = map(np.concatenate, zip(*rows, strict=True))
    return pair_up(first, second), members.astype(np.int32)
