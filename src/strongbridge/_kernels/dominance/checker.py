"""Check a dominator tree against a low-high order, in linear time.

A tree is the dominator tree exactly if it has the parent property and a low-high
order (Georgiadis and Tarjan, "Dominator Tree Certification and Divergent Spanning
Trees"). The check uses nothing that computes either.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, flags, ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT

FROM_EARLIER: Final[i32] = 1
FROM_LATER: Final[i32] = 2
FROM_BOTH: Final[i32] = 3


class Flaw(Exception):
    """Why a check failed. The arguments are a template, v and u.

    The template may name the vertex `{v}`, and the `{edge}` from u to v.
    """


@cython.ccall
def check_tree(succ: Adjacency, root: i32, parent: Ints, order: Ints) -> None:
    """Raise `Flaw` unless `parent` is the dominator tree and `order` is low-high.

    The root's parent is NONE, and that of an unreachable vertex is ABSENT.
    """
    place: Ints = _places(succ.n, root, parent, order)
    end: Ints = _subtree_ends(parent, order, place)
    entered: Bytes = flags(len(order))  # by place
    with cython.nogil:
        for u in range(succ.n):
            poll_signals(u)
            i = place[u]
            if i == NONE:
                continue
            for e in range(succ.start[u], succ.stop[u]):
                v = succ.head[e]
                j = place[v]
                if j == NONE:
                    _fail("{v} is reachable, but not in the tree", v, u)
                if v == root:
                    continue
                above = place[parent[v]]
                if not above <= i < end[above]:
                    _fail("the edge {edge} bypasses the parent of {v}", v, u)
                if i == above:
                    entered[j] = FROM_BOTH
                elif i < j:
                    entered[j] |= FROM_EARLIER
                elif i >= end[j]:
                    entered[j] |= FROM_LATER
    # If each vertex has an edge from an earlier one, then all are reachable too.
    for j in range(1, len(order)):
        if entered[j] != FROM_BOTH:
            _fail(
                "{v} has no edge with its parent, nor one from each side in the order",
                order[j],
                NONE,
            )


@cython.cfunc
def _places(n: i32, root: i32, parent: Ints, order: Ints) -> Ints:
    """Return each vertex's place in an order that lists the tree, root first."""
    place: Ints = ints(n, NONE)
    j: i32
    for j in range(len(order)):
        v = order[j]
        if not 0 <= v < n:
            _fail("the order holds something that is not a vertex", NONE, NONE)
        if place[v] != NONE:
            _fail("{v} is in the order twice", v, NONE)
        if parent[v] == ABSENT:
            _fail("{v} is in the order, but not in the tree", v, NONE)
        place[v] = j
    for v in range(n):
        if parent[v] != ABSENT and place[v] == NONE:
            _fail("{v} is in the tree, but not in the order", v, NONE)
    if place[root] != 0:
        _fail("the order does not start with the root {v}", root, NONE)
    if parent[root] != NONE:
        _fail("the root {v} has a parent", root, NONE)
    return place


@cython.cfunc
def _subtree_ends(parent: Ints, order: Ints, place: Ints) -> Ints:
    """Return by place where each subtree ends, if the order is a preorder."""
    end: Ints = ints(len(order), len(order))
    j: i32
    for j in range(1, len(order)):
        v, u = order[j], order[j - 1]
        while u != parent[v] and u != order[0]:
            end[place[u]] = j
            u = parent[u]
        if u != parent[v]:
            _fail("{v} is not under its parent in the order", v, NONE)
    return end


@cython.cfunc
@cython.nogil
def _fail(template: object, v: i32, u: i32) -> None:
    with cython.gil:
        raise Flaw(template, v, u)
