"""The numbers of all single failures at once, in O(n log n) time.

On each side, the faults that cut something off form a `FaultTree`. Each loop is a piece
for the faults on one path of that tree. So sums, maxima and minima over those paths
give every row.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, ints, longs, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.network import weight_of
from strongbridge._kernels.failures.damage import Damage, lesser, pairs_among
from strongbridge._kernels.failures.fault_tree import FaultTree, SharedPieces
from strongbridge._kernels.failures.faults import (
    WIDTH,
    Faults,
)
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Side

# The columns of a row.
_N_PIECES: Final[i32] = 0
_HEAVIEST: Final[i32] = 1  # this and the next are NONE while there is no piece
_LIGHTEST: Final[i32] = 2
_KEPT_PAIRS: Final[i32] = 3  # the pairs that lie within one piece
_TOTAL: Final[i32] = 4


@cython.final
@cython.cclass
class _PieceSums:
    """Running totals of the pieces that each fault leaves, while a table is filled.

    A row is as wide as one of `Faults.numbers`, which can take over the memory.
    """

    cells: Longs

    def __init__(self, rows: i64) -> None:
        cells: Longs = np.zeros(rows * WIDTH, np.int64).data
        for row in range(rows):
            cells[row * WIDTH + _HEAVIEST] = cells[row * WIDTH + _LIGHTEST] = NONE
        self.cells = cells

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add_totals(self, row: i64, pieces: i64, weight: i64, pairs: i64) -> None:
        """Add several pieces. The caller must note their heaviest and lightest too."""
        at = row * WIDTH
        self.cells[at + _N_PIECES] += pieces
        self.cells[at + _KEPT_PAIRS] += pairs
        self.cells[at + _TOTAL] += weight

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def note_heaviest(self, row: i64, weight: i64) -> None:
        at = row * WIDTH + _HEAVIEST
        self.cells[at] = max(self.cells[at], weight)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def note_lightest(self, row: i64, weight: i64) -> None:
        at = row * WIDTH + _LIGHTEST
        self.cells[at] = lesser(self.cells[at], weight)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add_piece(self, row: i64, weight: i64) -> None:
        """Add one piece of this weight."""
        self.add_totals(row, 1, weight, pairs_among(weight))
        self.note_heaviest(row, weight)
        self.note_lightest(row, weight)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def read(self, row: i64, damage: Damage) -> None:
        """Set `damage` as if each piece of the row had been added to it."""
        at = row * WIDTH
        damage.n_components = self.cells[at + _N_PIECES]
        damage.largest = self.cells[at + _HEAVIEST]
        damage.smallest = self.cells[at + _LIGHTEST]
        damage.kept_pairs = self.cells[at + _KEPT_PAIRS]
        damage.total = self.cells[at + _TOTAL]


@cython.cclass
class FaultTable:
    """Lists the faults of one kind and finds their rows. `fill` adds the numbers."""

    faults: Faults
    filled: bool
    _forward: FaultTree
    _reverse: FaultTree
    _on_reverse: Ints  # by forward fault: its number on the reverse side, or NONE
    _sums: _PieceSums  # valid only during `fill`
    first_root: i32  # the rows from here on are those of roots
    root_row: Ints  # by component: the row of its root, or NONE

    def __init__(self, forward: Side, reverse: Side, edges: bool) -> None:
        self._forward = FaultTree(forward, edges)
        self._reverse = FaultTree(reverse, edges)
        self.faults = Faults()
        self._on_reverse = ints(self._forward.count, NONE)
        self.root_row = ints(0, NONE)
        self.filled = False
        with cython.nogil:
            self._add_rows(self._forward)
            self._add_rows(self._reverse)
        self.first_root = self.faults.tails.size

    @cython.cfunc
    @cython.nogil
    def _add_rows(self, faults: FaultTree) -> None:
        """Give each fault of a side a row, unless the forward side has done so.

        The forward side comes first, so a forward fault's number is also its row.
        """
        head: i32
        for f in range(faults.count):
            i = faults.subtree[f]
            tail, head = faults.side.tree.vertex[i], NONE
            if faults.edges:
                head = faults.side.tree.vertex[faults.side.tree.parent[i]]
                if not faults.side.reverse:
                    tail, head = head, tail
            same = self._forward.find(tail, head) if faults.side.reverse else NONE
            if same == NONE:
                faults.row[f] = self.faults.add(tail, head)
            else:
                faults.row[f], self._on_reverse[same] = same, f

    @cython.ccall
    def add_roots(self, components: Partition, rootless: Partition) -> None:
        """Add the roots that are articulation points, given the graph without them."""
        pieces: Ints = ints(components.count, 0)
        owner: Ints = piece_owners(components, rootless)
        for piece in range(rootless.count):
            pieces[owner[piece]] += 1
        self.root_row = ints(components.count, NONE)
        for c in range(components.count):
            if pieces[c] > 1:
                self.root_row[c] = self.faults.add(components.roots[c], NONE)

    @cython.cfunc
    def find(self, tail: i32, head: i32, component: i32) -> i32:
        """Return the row of a fault in this component, or NONE if it splits nothing."""
        f = self._forward.find(tail, head)
        if f != NONE:
            return f
        f = self._reverse.find(tail, head)
        if f != NONE:
            return self._reverse.row[f]
        row = self.root_row[component] if head == NONE else NONE
        return row if row != NONE and self.faults.tails.data[row] == tail else NONE

    @cython.ccall
    def fill(
        self, components: Partition, rootless: Partition | None, weights: Longs
    ) -> None:
        """Work out the numbers. Both sides must have their loops."""
        faults = self.faults
        rows: i64 = faults.tails.size
        sums: _PieceSums = _PieceSums(rows)
        self._sums = sums
        # To save memory, each array that `find` does not need is freed once used.
        self._forward.subtree = ints(0, NONE)
        self._add_loops(self._forward, weights)
        self._forward.up = ints(0, NONE)
        self._add_loops(self._reverse, weights)
        self._reverse.subtree = self._reverse.up = self._on_reverse = ints(0, NONE)
        damage: Damage = Damage()
        if rootless is not None:
            owner: Ints = piece_owners(components, rootless)
            for piece in range(rootless.count):
                row = self.root_row[owner[piece]]
                if row != NONE:
                    sums.add_piece(row, rootless.weight[piece])
        faults.numbers = sums.cells  # each row is read just before it is overwritten
        with cython.nogil:
            for row in range(rows):
                tail = faults.tails.data[row]
                whole = components.weight[components.label[tail]]
                sums.read(row, damage)
                if row < self.first_root:  # the rest is the root's piece
                    failed = 0 if self._forward.edges else weight_of(weights, tail)
                    damage.add(whole - failed - damage.total)
                damage.finish(components.census, whole)
                faults.write(row, damage)
        self.filled = True

    @cython.cfunc
    def _add_loops(self, faults: FaultTree, weights: Longs) -> None:
        """Add each loop of a side as a piece to the rows on its path.

        The k-th path runs from the fault `bottom[k]` up to just below `top[k]`.
        """
        size = faults.side.tree.size
        weight: Longs = np.zeros(size, np.int64).data
        bottom: Ints = unset_ints(size)
        top: Ints = unset_ints(size)
        count = self._list_loops(faults, weights, bottom, top, weight)
        self._add_up_paths(faults, bottom[:count], top, weight)
        self._find_extremes(faults, bottom, top, weight[:count])

    @cython.cfunc
    def _list_loops(
        self, faults: FaultTree, weights: Longs, bottom: Ints, top: Ints, weight: Longs
    ) -> i32:
        """Fill the last three arrays, and return the number of loops in them.

        A loop whose path has only one fault is added to that row at once. At first
        `weight` goes by position. The list overwrites it from the front.
        """
        side = faults.side
        count: i32 = 0
        shared: SharedPieces = SharedPieces(faults, self._reverse, self._on_reverse)
        with cython.nogil:
            for k in range(side.tree.size - 1, -1, -1):
                i = side.loop_order[k]
                if faults.lowest[i] != NONE:
                    weight[i] += weight_of(weights, side.tree.vertex[i])
                    if side.loop[i] != NONE:
                        weight[side.loop[i]] += weight[i]
            for i in range(side.tree.size):
                low = faults.lowest[i]
                if low == NONE:
                    continue
                high = NONE if side.loop[i] == NONE else faults.lowest[side.loop[i]]
                if not side.reverse:
                    high = shared.skip(i, low, high)
                if high == faults.up[low]:  # most are a piece for one row alone
                    self._sums.add_piece(faults.row[low], weight[i])
                elif low != high:
                    bottom[count], top[count], weight[count] = low, high, weight[i]
                    count += 1
        return count

    @cython.cfunc
    def _add_up_paths(
        self, faults: FaultTree, bottom: Ints, top: Ints, weight: Longs
    ) -> None:
        """Add each loop at its bottom, subtract it at its top, and sum upwards."""
        number: Ints = ints(faults.count, 0)
        total: Longs = longs(faults.count, 0)
        pairs: Longs = longs(faults.count, 0)
        with cython.nogil:
            for k in range(len(bottom)):
                low, high, inside = bottom[k], top[k], pairs_among(weight[k])
                number[low] += 1
                total[low] += weight[k]
                pairs[low] += inside
                if high != NONE:
                    number[high] -= 1
                    total[high] -= weight[k]
                    pairs[high] -= inside
            for f in range(faults.count - 1, -1, -1):
                self._sums.add_totals(faults.row[f], number[f], total[f], pairs[f])
                up = faults.up[f]
                if up != NONE:
                    number[up] += number[f]
                    total[up] += total[f]
                    pairs[up] += pairs[f]

    @cython.cfunc
    def _find_extremes(
        self, faults: FaultTree, bottom: Ints, top: Ints, weight: Longs
    ) -> None:
        """Give each row its lightest and its heaviest loop."""
        order: Longs = _ascending(weight)
        for descending in range(2):
            first: Ints = first_paths(faults, bottom, top, order, descending == 1)
            with cython.nogil:
                for f in range(faults.count):
                    if first[f] != NONE and descending:
                        self._sums.note_heaviest(faults.row[f], weight[first[f]])
                    elif first[f] != NONE:
                        self._sums.note_lightest(faults.row[f], weight[first[f]])


@cython.cfunc
def first_paths(
    faults: FaultTree, bottom: Ints, top: Ints, order: Longs, backwards: bool
) -> Ints:
    """Return for each fault the first path in an order that covers it, or NONE.

    Later paths skip the faults that are settled, by path compression.
    """
    first: Ints = ints(faults.count, NONE)
    skip_to: Ints = unset_ints(faults.count)
    with cython.nogil:
        for step in range(len(order)):
            k = order[len(order) - 1 - step if backwards else step]
            f = bottom[k]
            while f > top[k]:
                if first[f] == NONE:
                    first[f], skip_to[f] = k, faults.up[f]
                up = skip_to[f]
                if up != NONE and first[up] != NONE:
                    up = skip_to[f] = skip_to[up]
                f = up
    return first


@cython.cfunc
def _ascending(weight: Longs) -> Longs:
    keys = np.asarray(weight)
    if keys.max(initial=0) < 2**16:  # NumPy sorts short integers by radix
        keys = keys.astype(np.uint16)
    return np.argsort(keys, kind="stable").astype(np.int64, copy=False).data


@cython.cfunc
def piece_owners(components: Partition, pieces: Partition) -> Ints:
    """Return the component that each piece came from."""
    owner: Ints = unset_ints(pieces.count)
    for v in range(len(pieces.label)):
        if pieces.label[v] != NONE:
            owner[pieces.label[v]] = components.label[v]
    return owner
