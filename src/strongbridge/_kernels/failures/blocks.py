"""The vertices that no single failure parts, found one side at a time."""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.keys import Indices, pair_up
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Side


@cython.ccall
def edge_classes(side: Side) -> Ints:
    """Return a leader for each vertex: the same where no bridge of this side parts two.

    These are the auxiliary components: the loops that no bridge runs through.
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
    """The maximal sets that no vertex parts on one side.

    Each is a class of siblings that stay together without their parent, plus that
    parent if it stays with them without its own. By vertex, `leader` names the
    class, and `hub` is that parent or NONE.
    """

    leader: Ints
    hub: Ints

    def __init__(self, leader: Ints, hub: Ints) -> None:
        self.leader, self.hub = leader, hub

    @cython.cfunc
    @cython.inline
    def joins(self, u: i32, v: i32) -> bool:
        return self.leader[u] == self.leader[v] or self.hub[u] == v or self.hub[v] == u


@cython.ccall
def side_blocks(side: Side, rootless: Partition) -> VertexBlocks:
    """Return the blocks of a side that has its loops."""
    tree = side.tree
    leader: Ints = ints(len(tree.position), NONE)
    hub: Ints = ints(len(tree.position), NONE)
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
            hub[v] = u
        elif tree.parent[grandparent] == NONE:
            hub[v] = u if rootless.label[u] == rootless.label[v] else NONE
        else:
            h = side.loop[tree.position[leader[v]]]
            if h != NONE and leader[tree.vertex[h]] == leader[u]:
                hub[v] = u
    return VertexBlocks(leader, hub)


def resilient_members(
    forward: VertexBlocks, reverse: VertexBlocks
) -> tuple[Indices, Indices]:
    """Return (block, vertex) for all that lies in a forward and a reverse block.

    Vertices may be listed twice, and blocks may have one vertex.
    """
    leader, other_leader = np.asarray(forward.leader), np.asarray(reverse.leader)
    hub, other_hub = np.array(forward.hub, np.intp), np.array(reverse.hub, np.intp)
    v = np.flatnonzero(leader != NONE)
    rows = [(leader[v], other_leader[v], v)]
    x = v[hub[v] != NONE]
    u = hub[x]
    shared = (other_leader[u] == other_leader[x]) | (other_hub[x] == u)
    rows.append((leader[x[shared]], other_leader[x[shared]], u[shared]))
    mutual = other_hub[u] == x  # each is the hub of the other's class
    for member in (x, u):
        rows.append((leader[x[mutual]], other_leader[u[mutual]], member[mutual]))
    x = v[other_hub[v] != NONE]
    x = x[leader[other_hub[x]] == leader[x]]
    rows.append((leader[x], other_leader[x], other_hub[x]))
    first, second, members = map(np.concatenate, zip(*rows, strict=True))
    return pair_up(first, second), members.astype(np.int32)
