"""A list of single points of failure, with the numbers of each."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.failures.damage import Damage, lesser, pairs_among

# Columns of a finished row. While it is summed, the last two hold Damage's
# `kept_pairs` and `total`.
N_COMPONENTS: Final[i32] = 0
LARGEST: Final[i32] = 1
SMALLEST: Final[i32] = 2
LOST_PAIRS: Final[i32] = 3
CUT_OFF: Final[i32] = 4
WIDTH: Final[i32] = 5


@cython.final
@cython.cclass
class Faults:
    """A row for each strong bridge, or for each strong articulation point.

    `tails` and `heads` name the faults, in no particular order.
    """

    tails: Vec
    heads: Vec
    numbers: Longs  # only after `start_numbers`

    def __init__(self) -> None:
        self.tails, self.heads = Vec(), Vec()

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add(self, tail: i32, head: i32) -> i32:
        """Add a fault, and return its row."""
        self.tails.push(tail)
        self.heads.push(head)
        return self.tails.size - 1

    def ends(self) -> tuple[Indices, Indices]:
        return np.asarray(self.tails.view()), np.asarray(self.heads.view())

    @cython.cfunc
    def start_numbers(self) -> None:
        """Give every row the numbers of no pieces at all."""
        rows: i64 = self.tails.size
        numbers: Longs = np.zeros(rows * WIDTH, np.int64).data
        for row in range(rows):
            numbers[row * WIDTH + LARGEST] = numbers[row * WIDTH + SMALLEST] = NONE
        self.numbers = numbers

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def add_piece(self, row: i64, weight: i64) -> None:
        """Add a piece to a row that is still being summed."""
        at = row * WIDTH
        self.numbers[at + N_COMPONENTS] += 1
        self.numbers[at + LARGEST] = max(self.numbers[at + LARGEST], weight)
        self.numbers[at + SMALLEST] = lesser(self.numbers[at + SMALLEST], weight)
        self.numbers[at + LOST_PAIRS] += pairs_among(weight)
        self.numbers[at + CUT_OFF] += weight

    @cython.cfunc
    def read(self, row: i64, damage: Damage) -> None:
        """Copy a finished row."""
        self.load(row, damage)
        damage.lost_pairs, damage.cut_off = damage.kept_pairs, damage.total

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def write(self, row: i64, damage: Damage) -> None:
        """Set a finished row."""
        self.store(row, damage, damage.lost_pairs, damage.cut_off)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def load(self, row: i64, damage: Damage) -> None:
        """Copy a row that is still being summed."""
        at = row * WIDTH
        damage.n_components = self.numbers[at + N_COMPONENTS]
        damage.largest = self.numbers[at + LARGEST]
        damage.smallest = self.numbers[at + SMALLEST]
        damage.kept_pairs = self.numbers[at + LOST_PAIRS]
        damage.total = self.numbers[at + CUT_OFF]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def store(self, row: i64, damage: Damage, pairs: i64, weight: i64) -> None:
        at = row * WIDTH
        self.numbers[at + N_COMPONENTS] = damage.n_components
        self.numbers[at + LARGEST] = damage.largest
        self.numbers[at + SMALLEST] = damage.smallest
        self.numbers[at + LOST_PAIRS] = pairs
        self.numbers[at + CUT_OFF] = weight
