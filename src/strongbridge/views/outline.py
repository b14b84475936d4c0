"""A dominator tree as rows, of which only those that are shown become objects."""

from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.roster import Vertex
from strongbridge._kernels.base.exact import exact_sums
from strongbridge._kernels.base.forest import ABSENT, forest_of
from strongbridge._kernels.dominance.subtrees import subtree_sums
from strongbridge.dominators import Dominators


class Row(NamedTuple):
    """A vertex's place in the tree. The fields are the keys of its JSON."""

    vertex: Vertex
    idom: Vertex | None
    depth: int
    retained: float


class Outline:
    """`weights` are in vertex order. The arrays here go by position in preorder."""

    def __init__(self, tree: Dominators, weights: NDArray[Any] | None) -> None:
        self._roster, self._idom = tree.graph._roster, tree.to_array()
        forest = forest_of(self._idom.data)
        self.size, self._vertex = forest.size, np.asarray(forest.vertex)
        self._parent, end = np.asarray(forest.parent), np.asarray(forest.end)

        weights = np.ones(len(self._idom), np.int64) if weights is None else weights
        self._retained = exact_sums(
            partial(subtree_sums, forest), weights.take(self._vertex)
        )
        closed = np.cumsum(np.bincount(end, minlength=self.size + 1))[:-1]
        self._depth = np.arange(self.size) - closed

    @cached_property
    def unreachable(self) -> list[Vertex]:
        return self._roster.take(np.flatnonzero(self._idom == ABSENT))

    def rows(self, top: int | None, depth: int | None) -> list[Row]:
        """Return the `top` that retain most, down to `depth`.

        Each comes before its children, of which the heaviest comes first.
        """
        shown = np.flatnonzero(self._depth <= (self.size if depth is None else depth))
        keys = self._vertex[shown], self._depth[shown], -self._retained[shown]
        children: dict[int, list[int]] = {}
        for i in shown[np.lexsort(keys)[:top]].tolist():
            children.setdefault(self._parent.item(i), []).append(i)
        rows, stack = [], children.get(-1, [])[::-1]
        while stack:
            v = self._vertex.item(i := stack.pop())
            names = self._roster.at(v), self._roster.at(self._idom.item(v))
            rows.append(Row(*names, self._depth.item(i), self._retained.item(i)))
            stack += reversed(children.get(i, ()))
        return rows
