"""A graph's edges as arrays: neighbours, parallel copies, twins and streets.

Vertices and edges go by their positions in the graph, which are their *numbers*.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import EdgeValues, as_floats, as_list
from strongbridge._inputs.geometry import Geometry
from strongbridge._kernels.base.adjacency import SortedLists, group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import Indices, keys_of, pair_up, positions_among
from strongbridge._kernels.heap.references import UNREACHED, search

Numbers = NDArray[np.int64]
Flags = NDArray[np.bool_]

_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)  # to mix the bits of points


def numbers_of(values: Any) -> Numbers:
    """Return some integers as an int64 array."""
    return np.asarray(values, np.int64)


def flags_at(numbers: Any, size: int) -> Flags:
    """Return `size` flags, of which those at some positions are set."""
    flags = np.zeros(size, bool)
    flags[numbers_of(numbers)] = True
    return flags


def ranges(starts: NDArray[Any], sizes: NDArray[Any]) -> Numbers:
    """Return the runs of numbers with these starts and sizes, end to end."""
    ends = np.cumsum(sizes, dtype=np.int64)
    found: Numbers = np.repeat(starts - (ends - sizes), sizes)
    found += np.arange(len(found))
    return found


def spans(offsets: NDArray[Any], rows: Numbers) -> Numbers:
    """Return all from `offsets[row]` up to `offsets[row + 1]`, row after row."""
    starts = offsets[rows]
    return ranges(starts, offsets[rows + 1] - starts)


def reached(n: int, tails: Indices, heads: Indices, starts: Any) -> Flags:
    """Flag those of n vertices that some edges lead to from the `starts`."""
    succ, usable = group_by(n, tails.data, heads.data), np.ones(len(tails), np.uint8)
    via = search(succ, usable.data, np.array(starts, np.int32).data)
    return np.asarray(np.asarray(via) != UNREACHED)


class Links:
    """How the edges of a graph belong together. Each array is made when first read.

    A *street* is one line, with one or both directions: an edge, and its *twin* if it
    has one. Two opposite edges are twins unless they lie on different lines.
    """

    def __init__(
        self, succ: SortedLists, pred: SortedLists, values: EdgeValues
    ) -> None:
        self.n, self.m = succ.n, succ.m
        self._succ, self._pred, self._values = succ, pred, values

    @cached_property
    def tails(self) -> Numbers:
        """The source of each edge."""
        return np.repeat(np.arange(self.n, dtype=np.int64), np.diff(self._out))

    @cached_property
    def heads(self) -> Numbers:
        """The target of each edge."""
        return numbers_of(self._succ.head[: self.m])

    @cached_property
    def _out(self) -> Numbers:
        return np.append(numbers_of(self._succ.start), self.m)

    @cached_property
    def _in(self) -> Numbers:
        return np.append(numbers_of(self._pred.start), self.m)

    @cached_property
    def _by_head(self) -> Numbers:
        return np.argsort(self._succ.head[: self.m], kind="stable")

    @cached_property
    def _keys(self) -> Numbers:
        return keys_of(self.tails, self.heads)

    def leaving(self, vertices: Numbers) -> Numbers:
        """Return the edges out of some vertices, vertex after vertex."""
        return spans(self._out, vertices)

    def entering(self, vertices: Numbers) -> Numbers:
        """Return the edges into some vertices, vertex after vertex."""
        return numbers_of(self._by_head[spans(self._in, vertices)])

    def neighbours(self, v: int, most: int) -> list[int]:
        """Return the first few predecessors of v, and then the first successors."""
        before, after = self._pred.neighbours(v), self._succ.neighbours(v)
        return [*before[:most], *after[:most]]

    def copies(self, tail: int, head: int) -> range:
        """Return the parallel edges from one vertex to another. O(log degree) time."""
        ends = np.array([head, head + 1], np.int32)
        low, high = np.searchsorted(self._succ.neighbours(tail), ends).tolist()
        return range(self._succ.start[tail] + low, self._succ.start[tail] + high)

    def shortest_first(
        self, copies: Iterable[int], length: str | None = "length"
    ) -> list[int]:
        """Sort some edges by an attribute. Those without a value come last."""
        edges = numbers_of(list(copies))
        if len(edges) > 1 and length is not None and length in self._values:
            lengths = as_floats(self._values[length][edges])
            edges = edges[np.argsort(lengths, kind="stable")]
        return list(edges.tolist())

    def copy_numbers(self, edges: Numbers) -> Numbers:
        """Return the position of each edge among its parallel ones."""
        return numbers_of(edges - self._keys.searchsorted(self._keys[edges]))

    def among(self, vertices: Any) -> Numbers:
        """Return the edges among a few vertices, even hubs."""
        ordered = numbers_of(sorted(set(vertices)))
        if (self._out[ordered + 1] - self._out[ordered]).sum() < len(ordered) ** 2:
            edges = self.leaving(ordered)
            heads = self.heads[edges]
            nearest = ordered.take(ordered.searchsorted(heads), mode="clip")
            return numbers_of(edges[nearest == heads])
        keys = keys_of(ordered[:, None], ordered).ravel()
        offsets = self._keys.searchsorted(np.column_stack([keys, keys + 1]).ravel())
        return spans(offsets, 2 * np.arange(len(keys)))

    @cached_property
    def street(self) -> Numbers:
        """The street of each edge, which has the lower number of it and its twin."""
        own = np.arange(self.m)
        return np.where(self.twin == NONE, own, np.minimum(own, self.twin))

    @cached_property
    def twin(self) -> Numbers:
        """For each edge, the one that runs back along the same street, or NONE."""
        twin = np.full(self.m, NONE, np.int64)
        these, those = self._opposite_pairs()
        twin[these], twin[those] = those, these
        return twin

    def twins_with(self, added: Sequence[Any]) -> NDArray[Any]:
        """Return `twin` with some new edges, which are numbered after the others.

        Each has a `tail` and a `head`, and may run back `along` an edge, or else back
        along the new one before it.
        """
        twin = np.concatenate([self.twin, np.full(len(added), NONE)], dtype=np.int32)
        for k, (tail, head, *_, back) in enumerate(added):
            if back == NONE and k and added[k - 1][:2] == (head, tail):
                back = self.m + k - 1 if added[k - 1].along == NONE else NONE
            if back != NONE and twin[back] == NONE:
                twin[self.m + k], twin[back] = back, self.m + k
        return twin

    def _opposite_pairs(self) -> tuple[Numbers, Numbers]:
        up = np.flatnonzero(self.tails < self.heads)
        down = np.flatnonzero(self.tails > self.heads)
        down = down[np.argsort(self.heads[down], kind="stable")]
        # Both lists are now sorted by their lower end, and then by their higher one.
        keys = keys_of(self.tails[up], self.heads[up])
        back = keys_of(self.heads[down], self.tails[down])
        found = positions_among(keys, back)
        these, those = up[found != NONE], down[found[found != NONE]]
        if not self._values or not len(these):
            return these, those
        repeated = np.concatenate([k[1:][k[1:] == k[:-1]] for k in (keys, back)])
        if len(repeated):
            is_plain = ~np.isin(keys[found != NONE], repeated)
            parallel = up[np.isin(keys, repeated)], down[np.isin(back, repeated)]
            pairs = [(these[is_plain], those[is_plain]), *self._most_alike(*parallel)]
            these, those = map(np.concatenate, zip(*pairs, strict=True))
        is_one_line = self._share_a_line(these, those)
        return these[is_one_line], those[is_one_line]

    def _most_alike(
        self, up: Numbers, down: Numbers
    ) -> Iterator[tuple[Numbers, Numbers]]:
        """Pair up parallel edges: first those that agree in most, then by length."""
        edges = np.append(up, down)
        ends = self.tails[edges], self.heads[edges]
        traits = [keys_of(np.minimum(*ends), np.maximum(*ends)), self._bends()[edges]]
        traits += [
            _codes(self._values[key][edges])
            for key in ("name", "length", "id")
            if key in self._values
        ]
        kinds = [np.zeros(len(edges), np.int32)]  # equal if the first k traits are
        for trait in traits:
            kinds.append(pair_up(kinds[-1], np.unique(trait, return_inverse=True)[1]))
        lengths = np.zeros(len(edges))
        if "length" in self._values:
            lengths = as_floats(self._values["length"][edges])
        is_free = np.ones(len(edges), bool)
        for kind in kinds[:1:-1]:
            order = np.lexsort((lengths, kind))
            order = order[is_free[order]]
            these, those = order[order < len(up)], order[order >= len(up)]
            found = positions_among(numbers_of(kind[these]), numbers_of(kind[those]))
            these, those = these[found != NONE], those[found[found != NONE]]
            is_free[these] = is_free[those] = False
            yield edges[these], edges[those]

    def _share_a_line(self, these: Numbers, those: Numbers) -> Flags:
        """Compare opposite edges by their bends, or without geometry by their names.

        Ids and lengths prove nothing, since files give each direction its own.
        """
        bends = self._bends()
        is_same: Flags = bends[these] == bends[those]
        names = self._values.get("name")
        if isinstance(names, np.ndarray) and names.dtype == object:
            doubtful = is_same & (names[these] != names[those])
            if isinstance(lines := self._values.get("geometry"), Geometry):
                is_bare = np.equal(*lines.courses()[1:])
                doubtful &= is_bare[these] | is_bare[those]
            for k in np.flatnonzero(doubtful):
                one, other = _words(names[these[k]]), _words(names[those[k]])
                is_same[k] = not one or not other or one == other
        return is_same

    def _bends(self) -> NDArray[np.uint64]:
        """Return a hash of each edge's inner points, in any order; 0 if it has none."""
        lines = self._values.get("geometry")
        if not isinstance(lines, Geometry):
            return np.zeros(self.m, np.uint64)
        points, start, end = lines.courses()
        x, y = (np.ascontiguousarray(points) + 0.0).view(np.uint64).T
        mixed = (x ^ x >> _HALF) * _ODD + y
        del x, y
        mixed = (mixed ^ mixed >> _HALF) * _ODD
        sums = np.append(np.uint64(0), np.cumsum(mixed ^ mixed >> _HALF))
        last = np.maximum(start, end)
        first = np.minimum(np.minimum(start, end) + 1, last)
        return np.asarray(sums.take(last) - sums.take(first))


def _codes(column: Any) -> Numbers:
    """Return numbers that are equal where the values of a column are."""
    return np.unique([*map(str, as_list(column))], return_inverse=True)[1]


def _words(name: Any) -> set[str]:
    """Return the words of a name, so that "A to B" and "B to A" are one."""
    is_text = isinstance(name, str | list)
    return set(re.findall(r"\w+", str(name).casefold())) if is_text else set()
