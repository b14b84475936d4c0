"""The separators of two vertices, and the 2-connected components, from the trees.

Lemmas 4.4 and 5.9 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis,
"Decremental Data Structures for Connectivity and Dominators in Directed Graphs". In
each dominator tree, every vertex or bridge above exactly one of u and v separates
them. So do those above both, from the lowest up to the first that does not.

The paper refines the 2-connected components at each deletion. The trees give them in
about the time that it takes to list them, so here they need no upkeep.
"""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.keys import Indices, pair_up
from strongbridge._kernels.decremental.trees import ComponentTrees, InOutTrees
from strongbridge._kernels.failures.blocks import VertexBlocks


@cython.cfunc
def add_separating_vertices(
    trees: ComponentTrees, u: i32, v: i32, limit: i32, found: set[int]
) -> None:
    """Add vertices that separate u and v to `found`, until it has `limit` of them.

    u and v must be strongly connected. What is added is in the caller's numbers.
    """
    a, b = u, v
    while a != NONE and len(found) < limit:
        if trees.depth[a] < trees.depth[b]:
            a, b = b, a
        if a not in (u, v):
            if trees.joint.together(a, u, v):
                return
            found.add(trees.joint.vertex[a])
        if a == b:
            b = trees.idom[b]
        a = trees.idom[a]


@cython.cfunc
def add_separating_edges(
    trees: ComponentTrees, u: i32, v: i32, limit: i32, found: set[tuple[int, int]]
) -> None:
    """Do the same as `add_separating_vertices`, for edges."""
    trees.index_bridges()
    a, b = trees.last_bridge(u), trees.last_bridge(v)
    while (a != NONE or b != NONE) and len(found) < limit:
        if a == NONE or (b != NONE and trees.depth[a] < trees.depth[b]):
            a, b = b, a
        above = trees.idom[a]
        if a == b:
            if not trees.joint.edge_parts(above, a, u, v):
                return
            b = trees.last_bridge(above)
        tail, head = trees.joint.vertex[above], trees.joint.vertex[a]
        found.add((head, tail) if trees.reverse else (tail, head))
        a = trees.last_bridge(above)


@cython.cfunc
def two_edge_classes(trees: InOutTrees) -> Indices:
    """Return a label of each vertex's 2-edge-connected component."""
    return pair_up(_edge_classes(trees.forward), _edge_classes(trees.reverse))


@cython.cfunc
def _edge_classes(trees: ComponentTrees) -> Indices:
    """Give two vertices the same label unless a bridge of this tree separates them."""
    joint = trees.joint
    trees.index_bridges()
    bridge: Ints = unset_ints(joint.n)
    piece: Ints = unset_ints(joint.n)
    for v in range(joint.n):
        bridge[v] = trees.last_bridge(v)
        row = joint.n if bridge[v] == NONE else trees.idom[bridge[v]]
        piece[v] = joint.pieces.label(row, v)
    return pair_up(np.asarray(bridge), np.asarray(piece))


@cython.cfunc
def sibling_blocks(trees: ComponentTrees) -> VertexBlocks:
    """Return the sets that no failing vertex separates in one direction."""
    joint = trees.joint
    hub: Ints = ints(joint.n, NONE)
    piece: Ints = unset_ints(joint.n)
    for v in range(joint.n):
        parent = trees.idom[v]
        piece[v] = joint.pieces.label(joint.n if parent == NONE else parent, v)
        if parent != NONE:
            above = trees.idom[parent]
            if above == NONE or joint.together(above, parent, v):
                hub[v] = parent
    return VertexBlocks(pair_up(np.asarray(trees.idom), np.asarray(piece)).data, hub)
