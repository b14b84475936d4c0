"""A rooted forest laid out in preorder, so that every subtree is an interval."""

from typing import Any, Final

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.exact import is_small

ABSENT: Final[i32] = -2
BLOCK_BITS: Final[i32] = 4


@cython.final
@cython.cclass
class Forest:
    """An immutable forest on some of n vertices.

    `position` maps a vertex to its place in preorder, or to NONE if it is not in
    the forest. The other arrays are indexed by position, and hold positions:
    the subtree of i is `range(i, end[i])`.
    """

    size: i32
    position: Ints
    vertex: Ints
    parent: Ints
    end: Ints
    _minima: Ints  # row k: the least parent in each run of 2**k blocks
    _n_blocks: i32

    def __init__(self, n: i32, vertices: Ints, above: Ints) -> None:
        """Hang `vertices[i]` under `vertices[above[i]]`, which comes earlier.

        A root has NONE above it. Siblings keep their order.
        """
        self.size = len(vertices)
        self.position = ints(n, NONE)
        self.vertex = unset_ints(self.size)
        self.parent = unset_ints(self.size)
        self.end = unset_ints(self.size)
        self._n_blocks = 0
        count: Ints = ints(self.size, 1)
        place: Ints = unset_ints(self.size)
        next_root: i32 = 0
        with cython.nogil:
            for i in range(self.size - 1, 0, -1):
                if above[i] != NONE:
                    count[above[i]] += count[i]
            for i in range(self.size):  # `count[i]` turns into its next child's place
                if above[i] == NONE:
                    at = next_root
                    next_root += count[i]
                    self.parent[at] = NONE
                else:
                    at = count[above[i]]
                    count[above[i]] += count[i]
                    self.parent[at] = place[above[i]]
                self.vertex[at], self.end[at] = vertices[i], at + count[i]
                self.position[vertices[i]] = place[i] = at
                count[i] = at + 1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def covers(self, ancestor: i32, i: i32) -> bool:
        """Return whether position i is in the subtree of `ancestor`."""
        return ancestor <= i < self.end[ancestor]

    @cython.ccall
    def common_ancestor(self, i: i32, j: i32) -> i32:
        """Return the nearest common ancestor of two positions, or NONE.

        It is the least parent of the positions after the first, up to the second. O(1)
        time after the first call.
        """
        if i == j:
            return i
        low, high = min(i, j) + 1, max(i, j) + 1
        first, last = (low >> BLOCK_BITS) + 1, high >> BLOCK_BITS
        if first >= last:
            return self._least_parent(low, high)
        if not self._n_blocks:
            self._index_blocks()
        level: i32 = 0
        while (last - first) >> (level + 1):
            level += 1
        row: i64 = level
        row *= self._n_blocks
        return min(
            self._least_parent(low, first << BLOCK_BITS),
            self._minima[row + first],
            self._minima[row + last - (1 << level)],
            self._least_parent(last << BLOCK_BITS, high),
        )

    @cython.cfunc
    def _least_parent(self, low: i32, high: i32) -> i32:
        least: i32 = MAX_COUNT
        for i in range(low, high):
            least = min(least, self.parent[i])
        return least

    @cython.cfunc
    def _index_blocks(self) -> None:
        blocks: i64 = self.size >> BLOCK_BITS
        levels: i32 = 1
        while blocks >> levels:
            levels += 1
        minima: Ints = unset_ints(blocks * levels)
        for b in range(blocks):
            minima[b] = self._least_parent(b << BLOCK_BITS, (b + 1) << BLOCK_BITS)
        for level in range(1, levels):
            below, half = (level - 1) * blocks, 1 << (level - 1)
            for b in range(below, below + blocks - 2 * half + 1):
                minima[b + blocks] = min(minima[b], minima[b + half])
        self._minima, self._n_blocks = minima, blocks

    @cython.ccall
    def children(self, i: i32) -> list[int]:
        """Return the vertices right under a position; under NONE, the roots."""
        stop = self.size if i == NONE else self.end[i]
        found = []
        child = i + 1
        while child < stop:
            found.append(self.vertex[child])
            child = self.end[child]
        return found


@cython.ccall
def top_down(parent: Ints) -> Ints:
    """Return the vertices that are not ABSENT, each after its parent."""
    order: Ints = unset_ints(len(parent))
    listed: Bytes = flags(len(parent))
    count: i32 = 0
    v: i32
    with cython.nogil:
        for v in range(len(parent)):
            if parent[v] == ABSENT:
                continue
            first, u = count, v
            while u != NONE and not listed[u]:
                listed[u], order[count] = True, u
                count += 1
                u = parent[u]
            last = count - 1
            while first < last:
                order[first], order[last] = order[last], order[first]
                first, last = first + 1, last - 1
    return order[:count]


@cython.ccall
def forest_of(parent: Ints) -> Forest:
    """Return the forest in which each vertex has this parent, NONE or ABSENT."""
    return forest_in_order(parent, top_down(parent))


@cython.ccall
def forest_in_order(parent: Ints, order: Ints) -> Forest:
    """Return that forest with its siblings in an order that has parents first."""
    rank: Ints = unset_ints(len(parent))
    above: Ints = unset_ints(len(order))
    i: i32
    for i in range(len(order)):
        v = order[i]
        rank[v] = i
        above[i] = NONE if parent[v] == NONE else rank[parent[v]]
    return Forest(len(parent), order, above)


@cython.ccall
def nearest_marked(parent: Ints, is_marked: Bytes) -> Ints:
    """Return each node's nearest marked ancestor, itself included, or NONE.

    A node's number must be above its parent's, as in preorder.
    """
    found: Ints = unset_ints(len(parent))
    with cython.nogil:
        for i in range(len(parent)):
            above = NONE if parent[i] == NONE else found[parent[i]]
            found[i] = i if is_marked[i] else above
    return found


@cython.ccall
def added_up(idom: Ints, weights: NDArray[Any]) -> list[Any]:
    """Return for each vertex its weight and that of all below it."""
    order: Ints = top_down(idom)
    if weights.dtype != object and is_small(weights, 63):
        totals = weights.astype(np.int64)
        sums: Longs = totals.data
        for i in range(len(order) - 1, 0, -1):
            sums[idom[order[i]]] += sums[order[i]]
        return totals.tolist()  # type: ignore[no-any-return]
    numbers: list[Any] = weights.tolist()
    for i in range(len(order) - 1, 0, -1):
        poll_signals(i)
        numbers[idom[order[i]]] += numbers[order[i]]
    return numbers


def subtree_sums(tree: Forest, values: NDArray[Any]) -> NDArray[Any]:
    """Return the sum of some whole numbers over each subtree.

    Both arrays go by position in preorder.
    """
    before = np.append(0, np.cumsum(values))
    return np.asarray(before.take(np.asarray(tree.end)) - before[: tree.size])
