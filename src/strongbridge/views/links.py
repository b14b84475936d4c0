"""A graph's edges as arrays. Vertices and edges go by their positions in the graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.arrays import NONE
from strongbridge.graph import Graph

Numbers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def numbers_of(values: Any) -> Numbers:
    return np.asarray(values, np.int64)


def flags_at(numbers: Any, size: int) -> Flags:
    flags = np.zeros(size, bool)
    flags[numbers_of(numbers)] = True
    return flags


def spans(offsets: NDArray[Any], rows: Numbers) -> Numbers:
    """Return all from `offsets[row]` up to `offsets[row + 1]`, row after row."""
    starts = offsets[rows]
    sizes = offsets[rows + 1] - starts
    shifts = np.repeat(starts - (sizes.cumsum() - sizes), sizes)
    return numbers_of(shifts + np.arange(len(shifts)))


class Links:
    """The edges that leave and enter each vertex."""

    def __init__(self, graph: Graph) -> None:
        self.n, self.m = graph.n_vertices, graph.n_edges
        self.tails, self.heads = map(numbers_of, graph._ends())
        every = np.arange(self.n + 1)
        self._by_head = np.argsort(self.heads, kind="stable")
        self._tails_by_head = self.tails[self._by_head]
        self._out = self.tails.searchsorted(every)
        self._in = self.heads[self._by_head].searchsorted(every)
        self._keys = self.tails * self.n + self.heads

    def leaving(self, vertices: Numbers) -> Numbers:
        return spans(self._out, vertices)

    def entering(self, vertices: Numbers) -> Numbers:
        return numbers_of(self._by_head[spans(self._in, vertices)])

    def neighbours(self, v: int, most: int) -> list[int]:
        """Return the first few predecessors of v, and then the first successors."""
        before = self._tails_by_head[self._in[v] : self._in[v + 1]]
        after = self.heads[self._out[v] : self._out[v + 1]]
        return [*before[:most].tolist(), *after[:most].tolist()]

    def copies(self, tail: int, head: int) -> range:
        key = tail * self.n + head
        return range(self._keys.searchsorted(key), self._keys.searchsorted(key + 1))

    def copy_numbers(self, edges: Numbers) -> Numbers:
        """Return the position of each edge among its parallel ones."""
        return numbers_of(edges - self._keys.searchsorted(self._keys[edges]))

    def among(self, vertices: Any) -> Numbers:
        """Return the edges among a few vertices, even hubs."""
        ordered = numbers_of(sorted(set(vertices)))
        if (self._out[ordered + 1] - self._out[ordered]).sum() < len(ordered) ** 2:
            edges = self.leaving(ordered)
            heads = self.heads[edges]
            is_among: Flags = (
                ordered.take(ordered.searchsorted(heads), mode="clip") == heads
            )
            return edges[is_among]
        keys = (ordered[:, None] * self.n + ordered).ravel()
        offsets = self._keys.searchsorted(np.column_stack([keys, keys + 1]).ravel())
        return spans(offsets, 2 * np.arange(len(keys)))

    def twins(self, shapes: Numbers) -> Numbers:
        """Return for each edge the one that runs back along it, or NONE.

        Edges take the same course if they have the same ends and the same shape.
        """
        ends = self.tails, self.heads
        keys, back = np.minimum(*ends) * self.n + np.maximum(*ends), np.greater(*ends)
        order = np.lexsort((back, shapes, keys))
        is_first = np.ones(self.m, bool)
        is_first[1:] = (np.diff(keys[order]) != 0) | (np.diff(shapes[order]) != 0)
        course, back = is_first.cumsum() - 1, back[order]
        # Within a course the forward copies come first; the k-th of each kind pair up.
        forward = np.bincount(course[~back], minlength=self.m)[course]
        place = np.arange(self.m)
        later = place[back & (place - place[is_first][course] < 2 * forward)]
        these, those = order[later], order[later - forward[later]]
        twin = np.full(self.m, NONE, np.int64)
        twin[these], twin[those] = those, these
        return twin
