"""For every vertex, the weight of all the others that reach it.

The strong components are taken a block at a time, each as one bit. A block's bits are
passed down the edges in topological order, and are counted, or with weights summed
through a table for each byte. That takes O(nm / 56) steps, and linear memory.
"""

from typing import Final

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE, flags, ints, longs
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import (
    Bytes,
    Doubles,
    Longs,
    f64,
    i32,
    i64,
    poll_signals,
)

_WORDS: Final[i32] = 8  # in a block
_BITS: Final[i32] = 56  # that are used of each word: whole bytes, and not the sign
_BLOCK: Final[i32] = 448  # components


def dependents(succ: Adjacency, weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return, by vertex, the total weight of the other vertices that reach it."""
    found, count = strong_components(succ, ints(0, NONE))
    label = np.asarray(found)
    tails, heads = [label.take(np.asarray(ends)) for ends in edge_ends(succ)]
    crosses = tails != heads
    between = group_by(count, tails[crosses].data, heads[crosses].data)
    own = np.bincount(label, weights, count).astype(np.float64)
    above = np.zeros(count)
    _add_ancestors(between, own.data, above.data)
    return np.asarray(above.take(label) + (own.take(label) - weights))


@cython.cfunc
def _add_ancestors(succ: Adjacency, weight: Doubles, total: Doubles) -> None:
    """Add to each vertex's total the weight of those above it. Edges point down."""
    size: i64 = succ.n
    bits: Longs = longs(size * _WORDS, 0)
    is_reached: Bytes = flags(size)
    sums: Doubles = np.zeros(_BLOCK // 8 * 256).data
    row: i64
    below: i64
    with cython.nogil:
        low: i32 = 0
        while low < succ.n:
            high = min(succ.n - low, _BLOCK) + low
            is_weighted = _tabulate(weight, low, high, sums)
            for v in range(high - 1, -1, -1):
                poll_signals(low + v)
                if v < low and not is_reached[v]:
                    continue
                row = v
                row *= _WORDS
                total[v] += (
                    _sum_of(bits, row, sums) if is_weighted else _count(bits, row)
                )
                if v >= low:
                    bit: i64 = 1
                    bits[row + (v - low) // _BITS] |= bit << (v - low) % _BITS
                for e in range(succ.start[v], succ.stop[v]):
                    below = succ.head[e]
                    is_reached[below] = True
                    for k in range(_WORDS):
                        bits[below * _WORDS + k] |= bits[row + k]
                is_reached[v] = False
                for k in range(_WORDS):
                    bits[row + k] = 0
            low = high


@cython.cfunc
@cython.nogil
def _tabulate(weight: Doubles, low: i32, high: i32, sums: Doubles) -> bool:
    """For each byte of a block, store the weight of each of its 256 values.

    Return whether any weight differs from 1.
    """
    is_weighted: bool = False
    for k in range(high - low):
        is_weighted |= weight[low + k] != 1
        table, bit = k // 8 * 256, 1 << k % 8
        for rest in range(bit):
            sums[table + bit + rest] = sums[table + rest] + weight[low + k]
    return is_weighted


@cython.cfunc
@cython.nogil
def _count(bits: Longs, row: i64) -> i64:
    """Count the set bits, by adding up neighbouring fields of growing width."""
    ones: i64 = 0x01010101
    ones |= ones << 24  # the lowest bit of each byte
    in_bytes: i64 = 0
    for k in range(_WORDS):
        word: i64 = bits[row + k]
        word -= word >> 1 & ones * 0x55
        word = (word & ones * 0x33) + (word >> 2 & ones * 0x33)
        in_bytes += (word + (word >> 4)) & ones * 0x0F
    found: i64 = 0
    for k in range(_BITS // 8):
        found += in_bytes >> 8 * k & 255
    return found


@cython.cfunc
@cython.nogil
def _sum_of(bits: Longs, row: i64, sums: Doubles) -> f64:
    found: f64 = 0
    for k in range(_WORDS):
        word: i64 = bits[row + k]
        if word:
            part: f64 = 0
            for j in range(_BITS // 8):
                part += sums[(k * (_BITS // 8) + j) * 256 + (word >> 8 * j & 255)]
            found += part
    return found
