"""Which objects of a heap keep the others alive, and which are worth showing.

All arrays go by position in the preorder of the heap's dominator tree.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, longs
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, poll_signals
from strongbridge._kernels.base.forest import Forest, nearest_marked

_LINKS: Final[i32] = 5  # so many steps through one field make a linked structure


@cython.ccall
def outermost(tree: Forest, kind: Ints, n_kinds: i32) -> Bytes:
    """Flag the nodes that none of their own kind dominates. NONE is no kind."""
    found: Bytes = flags(tree.size)
    covered: Ints = ints(n_kinds, 0)  # where the last such node's subtree ends
    with cython.nogil:
        for i in range(tree.size):
            if kind[i] != NONE and i >= covered[kind[i]]:
                found[i], covered[kind[i]] = True, tree.end[i]
    return found


def nearest_flagged(tree: Forest, flagged: Bytes) -> Ints:
    """Return each node's nearest flagged dominator, itself included, or the root."""
    return np.maximum(nearest_marked(tree.parent, flagged), 0).data


@cython.ccall
def shared_totals(tree: Forest, lists: Adjacency, total: Longs, least: i32) -> Longs:
    """Find who holds the objects that their immediate dominator does not refer to.

    Return the total of such objects that each subtree refers to from outside, or 0 if
    they are fewer than `least`. Those with a total of 0 are left out. `lists` has the
    references, by node.
    """
    amount: Longs = longs(tree.size, 0)
    number: Ints = ints(tree.size, 0)
    last: Ints = ints(tree.size, NONE)  # the holder before; or itself, if it is owned
    for i in range(tree.size):
        poll_signals(i)
        v = tree.vertex[i]
        for e in range(lists.start[v], lists.stop[v]):
            j = tree.position[lists.head[e]]
            if total[j] <= 0 or last[j] == j or tree.covers(j, i):
                continue
            if i == tree.parent[j]:  # which comes before all other holders
                last[j] = j
                continue
            # Above this, the object is counted already.
            above = (
                tree.parent[j] if last[j] == NONE else tree.common_ancestor(last[j], i)
            )
            amount[i] += total[j]
            amount[above] -= total[j]
            number[i] += 1
            number[above] -= 1
            last[j] = i
    for i in range(tree.size - 1, 0, -1):
        amount[tree.parent[i]] += amount[i]
        number[tree.parent[i]] += number[i]
        if number[i] < least:
            amount[i] = 0
    return amount


@cython.ccall
def holders(
    tree: Forest, total: Longs, is_object: Bytes, field: Ints, n_fields: i32
) -> Ints:
    """Return the objects to show. Each stands for the owners above it.

    A *chain* goes from an object to the child with more than half of its total, and
    so on. Where the total falls by at most a tenth along a chain, only the last of
    those objects is returned. A chain ends where a linked structure starts, so that a
    long list gives one object and not many. A side branch is skipped if it has less
    than a hundredth of its chain's total.

    `field[i]` numbers the name of the reference that leads to object i.
    """
    heavy: Ints = _heavy_children(tree, total, is_object)
    uses: Ints = ints(n_fields, 0)
    found: Vec = Vec()
    least: Longs = longs(tree.size, 0)  # the least total for a side branch from here
    resume: i32 = 0
    for first in range(1, tree.size):
        poll_signals(first)
        parent = tree.parent[first]
        if first < resume or not is_object[first]:
            continue
        if heavy[parent] == first:
            least[first] = least[parent]
            continue
        if least[parent] > 0 and total[first] < least[parent]:
            resume = tree.end[first]
            continue
        least[first] = total[first] // 100
        _count_fields(heavy, field, uses, first, 1)
        top = i = first
        while total[top] > 0:
            below = heavy[i]
            if below == NONE or _starts_links(heavy, field, uses, i):
                found.push(i)
                break
            if total[below] < total[top] - total[top] // 10:
                found.push(i)
                top = below
            i = below
        _count_fields(heavy, field, uses, first, -1)
    return found.view()


@cython.cfunc
def _heavy_children(tree: Forest, total: Longs, is_object: Bytes) -> Ints:
    heavy: Ints = ints(tree.size, NONE)
    for i in range(1, tree.size):
        p = tree.parent[i]
        if not (is_object[i] and is_object[p] and 0 < total[p] < 2 * total[i]):
            continue
        if heavy[p] == NONE or total[i] > total[heavy[p]]:  # growth may be negative
            heavy[p] = i
    return heavy


@cython.cfunc
def _starts_links(heavy: Ints, field: Ints, uses: Ints, i: i32) -> bool:
    """Return whether the next few steps all go through fields that repeat.

    One step is not enough, since the way to a list may share a field with its links.
    """
    for _ in range(_LINKS):
        if (i := heavy[i]) == NONE:
            break
        if uses[field[i]] < _LINKS:
            return False
    return True


@cython.cfunc
def _count_fields(heavy: Ints, field: Ints, uses: Ints, i: i32, change: i32) -> None:
    while heavy[i] != NONE:
        i = heavy[i]
        uses[field[i]] += change
