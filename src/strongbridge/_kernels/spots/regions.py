"""What each row of a ranking cuts off, as subtrees of two dominator trees."""

from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.exact import Sums
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.spots.unions import union_sums


@cython.final
@cython.cclass
class Subtrees:
    """For each row, the subtree of `tree` at the position `top[row]`, or NONE.

    Where rows are vertices, the top is the one that fails, and is left out.
    """

    tree: Forest
    top: Ints
    skipped: i32  # 1 if the top is left out, else 0

    def __init__(self, tree: Forest, top: Ints, edges: bool) -> None:
        self.tree, self.top, self.skipped = tree, top, not edges

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        top = self.top[row]
        return top != NONE and (
            top + self.skipped <= self.tree.position[v] < self.tree.end[top]
        )

    def spans(self, rows: Any) -> tuple[Indices, Indices]:
        """Return where these rows' subtrees start and end in preorder."""
        top = np.asarray(self.top)
        top = top[rows] if isinstance(rows, slice) else top.take(rows)
        low = np.where(top == NONE, 0, top + self.skipped).astype(np.int32)
        return low, np.where(top == NONE, low, np.asarray(self.tree.end).take(top))


@cython.cclass
class Regions:
    """A row's *region* is what it cuts off: here, the union of its two subtrees.

    Both trees hold the same vertices.
    """

    forward: Subtrees
    reverse: Subtrees

    def __init__(self, forward: Subtrees, reverse: Subtrees) -> None:
        self.forward, self.reverse = forward, reverse

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        """Return whether a row cuts off v, which is in the same tree."""
        return self.forward.holds(row, v) or self.reverse.holds(row, v)

    @cython.cfunc
    def list_region(self, row: i32, found: Vec) -> None:
        """Push the vertices that a row cuts off."""
        for side in range(2):
            subtrees = self.reverse if side else self.forward
            if (top := subtrees.top[row]) != NONE:
                for i in range(top + subtrees.skipped, subtrees.tree.end[top]):
                    v = subtrees.tree.vertex[i]
                    if not (side and self.forward.holds(row, v)):
                        found.push(v)

    def region(self, row: i32) -> Indices:
        """Return the vertices that a row cuts off, in order."""
        found: Vec = Vec()
        self.list_region(row, found)
        return np.sort(found.view())

    def totals(self, weight: Sums) -> Sums:
        """Return the weight of every region, given that of every vertex."""
        vertices = np.asarray(self.forward.tree.vertex)
        rank = np.asarray(self.reverse.tree.position).take(vertices)
        spans = *self.forward.spans(slice(None)), *self.reverse.spans(slice(None))
        ends = (span.data for span in spans)
        return np.asarray(union_sums(weight.take(vertices).data, rank.data, *ends))

    def overlaps(self, rows: Indices, vertices: Indices, weight: Sums) -> Sums:
        """Return the weight that each row cuts off among some vertices of one tree."""
        forward = np.sort(np.asarray(self.forward.tree.position).take(vertices))
        vertices = np.asarray(self.forward.tree.vertex).take(forward)
        places = np.asarray(self.reverse.tree.position).take(vertices)
        reverse = np.sort(places)
        ranks = [
            reverse.searchsorted(places),
            *map(forward.searchsorted, self.forward.spans(rows)),
            *map(reverse.searchsorted, self.reverse.spans(rows)),
        ]
        ends = (rank.astype(np.int32).data for rank in ranks)
        return np.asarray(union_sums(weight.take(vertices).data, *ends))
