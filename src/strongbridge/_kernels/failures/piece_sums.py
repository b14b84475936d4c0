"""Running totals of the pieces that each fault leaves, while a table is filled."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.failures.damage import Damage, lesser, pairs_among
from strongbridge._kernels.failures.faults import WIDTH

# The columns of a row.
_N_PIECES: Final[i32] = 0
_HEAVIEST: Final[i32] = 1  # this and the next are NONE while there is no piece
_LIGHTEST: Final[i32] = 2
_KEPT_PAIRS: Final[i32] = 3  # the pairs that lie within one piece
_TOTAL: Final[i32] = 4


@cython.final
@cython.cclass
class PieceSums:
    """A row is as wide as one of `Faults.numbers`, which can take over the memory."""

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
