"""Cut a network at the junctions that are the only way into some part of it.

Every trip to or from such a part passes its junction, whatever fails. So each *piece*
can be solved apart, with a copy of the junction that stands for all beyond it. The
work for all trips goes with the square of a piece's size.

Only parts of the largest strong component are cut off, since all their vertices reach,
and are reached by, the same ones.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import (
    in_largest_component,
)
from strongbridge._kernels.base.exact import Sums, exact_sums, group_sums
from strongbridge._kernels.base.forest import (
    ABSENT,
    Forest,
    nearest_marked,
    subtree_sums,
)
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.searches import SearchForest, breadth_first

Floats = NDArray[np.float64]


class SplitNetwork:
    """A network with the same edges, in the same order, that falls into pieces.

    Vertex k is a copy of `original[k]`, and the first ones are the vertices themselves.
    Each further copy is the way into the piece that hangs from its junction.
    """

    def __init__(self, n: int, tails: Indices, heads: Indices) -> None:
        self._n, self._ends = n, (tails, heads)
        is_main = in_largest_component(n, tails, heads)
        ends = np.append(tails, heads), np.append(heads, tails)
        degree = np.bincount(ends[0], minlength=n)
        self._root = int(np.where(is_main, degree, -1).argmax())
        search = SearchForest(group_by(n, ends[0].data, ends[1].data), self._root)
        self._tree = tree = Forest(n, search.vertex, search.parent)
        vertex, parent, end = map(np.asarray, (tree.vertex, tree.parent, tree.end))

        # A piece starts at each *top*: a subtree that hangs on its parent alone.
        is_top = np.asarray(search.low) >= parent
        is_top &= subtree_sums(tree, np.where(is_main.take(vertex), 0, 1)) == 0
        is_top[0] = is_top[end[0] :] = False
        tops = np.flatnonzero(is_top)
        self._tops = tops = tops[np.lexsort((-tops, end[tops]))]  # inner ones first
        junctions = vertex.take(parent[tops])
        self.original = np.append(np.arange(n, dtype=np.int32), junctions)

        # An edge lies in the piece of its lower end, and may lead up to its junction.
        copy_at = np.full(n + 1, NONE, np.int32)
        copy_at[tops] = np.arange(n, n + len(tops), dtype=np.int32)
        top = np.asarray(nearest_marked(tree.parent, is_top.view(np.uint8).data))
        position = np.asarray(tree.position)
        lower = np.maximum(position.take(tails), position.take(heads))
        copy = copy_at.take(top.take(lower))
        junction = np.append(self.original, NONE).take(copy)
        self.tails = np.where(tails == junction, copy, tails)
        self.heads = np.where(heads == junction, copy, heads)

    def weights(self, leaving: Floats, arriving: Floats) -> tuple[Floats, ...]:
        """Return what each copy stands for, given each vertex's own two weights.

        A third array has, for each vertex, the trips that pass it from piece to piece.
        """
        origins, inside, _, above = self._weigh(leaving, *self._ends[::-1])
        destinations, to_inside, to_beside, _ = self._weigh(arriving, *self._ends)
        through = inside * to_beside + above * to_inside
        passing = np.bincount(self.original[self._n :], through, self._n)
        return origins, destinations, passing.astype(np.float64)

    def _weigh(self, own: Floats, tails: Indices, heads: Indices) -> list[Floats]:
        succ = group_by(self._n, tails.data, heads.data)
        joined = np.asarray(breadth_first(succ, ints(1, self._root))[0]) != ABSENT
        sums = exact_sums(partial(self._sums, joined), own)
        copies = len(self.original)
        return [sums[:copies], *np.split(sums[copies:], 3)]

    def _sums(self, joined: NDArray[np.bool_], own: Sums) -> Sums:
        """Return the weights of the copies, then three for each part that hangs.

        They are its own, that of all else but its junction, and that of all that does
        not hang from its junction.
        """
        vertex = np.asarray(self._tree.vertex)
        total, junctions = own[joined].sum(), self.original[self._n :]
        inside = subtree_sums(self._tree, own.take(vertex))[self._tops]
        held = own + group_sums(junctions, inside, self._n)
        beside = total - inside - own.take(junctions)
        above = total - held.take(junctions)
        return np.concatenate([held, total - inside, inside, beside, above])
