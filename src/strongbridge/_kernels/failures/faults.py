"""A list of single points of failure, with the numbers of each."""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import Longs, i32, i64
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.failures.damage import Damage

# The columns of a row of `Faults.numbers`.
N_COMPONENTS: Final[i32] = 0
LARGEST: Final[i32] = 1
SMALLEST: Final[i32] = 2
LOST_PAIRS: Final[i32] = 3
CUT_OFF: Final[i32] = 4
WIDTH: Final[i32] = 5


@cython.final
@cython.cclass
class Faults:
    """The strong bridges, or the strong articulation points, with a row each.

    `tails` and `heads` name the faults, in no particular order.
    """

    tails: Vec
    heads: Vec
    numbers: Longs  # `WIDTH` for each row; unset until the faults are measured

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
        """Return the tails and the heads as arrays, without copying."""
        return np.asarray(self.tails.view()), np.asarray(self.heads.view())

    @cython.cfunc
    def start_numbers(self) -> None:
        """Make room for `write`, once all faults have been added."""
        rows: i64 = self.tails.size
        self.numbers = np.zeros(rows * WIDTH, np.int64).data

    @cython.cfunc
    def read(self, row: i64, damage: Damage) -> None:
        """Copy the numbers of a row into `damage`."""
        at = row * WIDTH
        damage.n_components = self.numbers[at + N_COMPONENTS]
        damage.largest = self.numbers[at + LARGEST]
        damage.smallest = self.numbers[at + SMALLEST]
        damage.lost_pairs = self.numbers[at + LOST_PAIRS]
        damage.cut_off = self.numbers[at + CUT_OFF]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def write(self, row: i64, damage: Damage) -> None:
        """Set a row, after `damage.finish`."""
        at = row * WIDTH
        self.numbers[at + N_COMPONENTS] = damage.n_components
        self.numbers[at + LARGEST] = damage.largest
        self.numbers[at + SMALLEST] = damage.smallest
        self.numbers[at + LOST_PAIRS] = damage.lost_pairs
        self.numbers[at + CUT_OFF] = damage.cut_off
