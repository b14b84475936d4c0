"""The numbers of failures under weights that are fractional, or too large for `i64`.

The weights become Python's integers, so that nothing overflows, and a small weight is
not lost when one sum is taken from another. The pieces are those of `FaultTable`.
"""

from math import inf
from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Longs, i32, poll_signals
from strongbridge._kernels.base.exact import group_sums
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.failures.fault_tree import FaultTree, SharedPieces
from strongbridge._kernels.failures.faults import WIDTH
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.failures.table import FaultTable, first_paths, piece_owners


class _ExactSums:
    """Totals of the pieces that each of some faults leaves, in Python's integers."""

    def __init__(self, size: Any) -> None:
        zeros = np.zeros((4, size), object)
        self.count, self.total, self.squares, self.heaviest = zeros
        self.lightest = np.full(size, inf, object)

    def add(self, rows: Any, weight: Any) -> None:
        np.add.at(self.count, rows, 1)
        np.add.at(self.total, rows, weight)
        np.add.at(self.squares, rows, weight * weight)
        np.maximum.at(self.heaviest, rows, weight)
        np.minimum.at(self.lightest, rows, weight)


@cython.cclass
class _ExactTable(FaultTable):
    """A `FaultTable` that sums Python's integers.

    It lists the pieces of each row, but for the one that holds the root.
    """

    def pieces(self, weights: Any) -> Any:
        pieces = _ExactSums(self.faults.tails.size)
        self._add_side(self._forward, weights, pieces)
        self._add_side(self._reverse, weights, pieces)
        return pieces

    @cython.cfunc
    def _add_side(self, faults: FaultTree, weights: Any, pieces: Any) -> None:
        side = faults.side
        below: list[Any] = weights.take(side.tree.vertex).tolist()  # by position
        for k in range(side.tree.size - 1, -1, -1):
            poll_signals(k)
            i = side.loop_order[k]
            if faults.lowest[i] != NONE and side.loop[i] != NONE:
                below[side.loop[i]] += below[i]
        shared: SharedPieces = SharedPieces(faults, self._reverse, self._on_reverse)
        bottom: Vec = Vec()
        top: Vec = Vec()
        loops: list[Any] = []
        for i in range(side.tree.size):
            if (low := faults.lowest[i]) != NONE:
                high = NONE if side.loop[i] == NONE else faults.lowest[side.loop[i]]
                high = high if side.reverse else shared.skip(i, low, high)
                if low != high:
                    bottom.push(low)
                    top.push(high)
                    loops.append(below[i])
        rows, weight = np.asarray(faults.row), np.array(loops, object)
        ends = np.asarray(bottom.view()), np.asarray(top.view())
        pieces.count[rows] += _path_sums(faults, ends, np.ones_like(weight))
        pieces.total[rows] += _path_sums(faults, ends, weight)
        pieces.squares[rows] += _path_sums(faults, ends, weight * weight)
        rising = sorted(range(len(loops)), key=loops.__getitem__)
        order: Longs = np.array(rising, np.int64).data
        least = first_paths(faults, bottom.view(), top.view(), order, backwards=False)
        most = first_paths(faults, bottom.view(), top.view(), order, backwards=True)
        lightest = np.array([*loops, inf], object).take(np.asarray(least))
        heaviest = np.array([*loops, 0], object).take(np.asarray(most))
        np.minimum.at(pieces.lightest, rows, lightest)
        np.maximum.at(pieces.heaviest, rows, heaviest)


@cython.cfunc
def _path_sums(faults: FaultTree, ends: Any, values: Any) -> Any:
    """Return for each fault the sum of the values of the paths through it."""
    changes = np.zeros(faults.count + 1, object)  # NONE, as -1, has the last entry
    np.add.at(changes, ends[0], values)
    np.subtract.at(changes, ends[1], values)
    sums: list[Any] = changes.tolist()
    for f in range(faults.count - 1, -1, -1):
        poll_signals(f)
        if faults.up[f] != NONE:
            sums[faults.up[f]] += sums[f]
    return np.array(sums[: faults.count], object)


@cython.final
@cython.cclass
class ExactFailures:
    """The numbers of all single failures, under weights of any size.

    It holds for one state of a network. Each weight is a Python integer.
    """

    weights: Any
    label: Any  # by vertex: its component
    whole: Any  # by component: its weight
    _engine: StaticFailures
    _extremes: Any  # of `whole`: the two least, and the two greatest
    _tables: dict[Any, Any]

    def __init__(self, network: Network, weights: Any) -> None:
        self.weights, self._tables = weights, {}
        self._engine = StaticFailures(network, Stats())
        components: Partition = self._engine.components()
        self.label = np.asarray(components.label)
        self.whole = group_sums(self.label, weights, components.count)
        ordered = sorted(self.whole.tolist())
        self._extremes = [*ordered[:2], inf, inf][:2], [*ordered[::-1][:2], 0, 0][:2]

    def measured_faults(self, edges: Any) -> tuple[Any, Any, Any]:
        """Return the tails and the heads of the faults, and a row of numbers each."""
        table: _ExactTable = self._table(edges)[0]
        tails, heads = table.faults.ends()
        return tails, heads, self._table(edges)[1]

    def numbers(self, tail: i32, head: i32) -> Any:
        """Return the numbers of any one fault, as a table of one row."""
        table: _ExactTable
        table, numbers = self._table(head != NONE)
        components: Partition = self._engine.components()
        row = table.find(tail, head, components.label[tail])
        if row != NONE:
            return numbers[row : row + 1]
        is_left: bool = head != NONE or components.size[components.label[tail]] > 1
        return self._finished(
            _ExactSums(1), np.array([tail]), int(is_left), head != NONE
        )

    def _table(self, edges: Any) -> Any:
        if edges not in self._tables:
            sides: Sides = self._engine.sides(edges, True)
            table: _ExactTable = _ExactTable(sides.forward, sides.reverse, edges)
            if not edges:
                table.add_roots(self._engine.components(), self._engine.rootless())
            pieces = table.pieces(self.weights)
            if not edges:
                rootless: Partition = self._engine.rootless()
                owners = piece_owners(self._engine.components(), rootless)
                rows = np.asarray(table.root_row).take(np.asarray(owners))
                weight = group_sums(rootless.label, self.weights, rootless.count)
                pieces.add(rows[rows != NONE], weight[rows != NONE])
            tails = table.faults.ends()[0]
            numbers = self._finished(pieces, tails, table.first_root, edges)
            self._tables[edges] = table, numbers
        return self._tables[edges]

    def _finished(self, pieces: Any, tails: Any, with_rest: Any, edges: Any) -> Any:
        """Do as `Damage.finish` does. The first rows get the rest as one more piece."""
        whole = self.whole.take(self.label.take(tails))
        left = whole if edges else whole - self.weights.take(tails)
        pieces.add(np.arange(with_rest), (left - pieces.total)[:with_rest])
        extremes = np.array(self._extremes, object).reshape(4, 1)
        least, next_least, most, next_most = extremes
        low = np.minimum(pieces.lightest, np.where(whole == least, next_least, least))
        high = np.maximum(pieces.heaviest, np.where(whole == most, next_most, most))
        columns = (
            pieces.count + (len(self.whole) - 1),
            high,
            np.where(low == inf, 0, low),
            (left * left - pieces.squares) >> 1,
            left - pieces.heaviest,
        )
        return np.column_stack(columns).reshape(-1, WIDTH)
