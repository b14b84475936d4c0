"""Sums of any weights, from kernels that add 64-bit integers.

Kernels take one sum from another, which in floats would lose a small weight beside a
large one. So weights are split into integer parts, and each part is summed exactly.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Sums = NDArray[np.int64]


def exact_sums(
    add_up: Callable[[Sums], NDArray[Any]], weights: NDArray[Any], bits: int = 62
) -> NDArray[Any]:
    """Return `add_up(weights)`, where `add_up` is exact for a total below 2**bits."""
    step = bits - len(weights).bit_length()
    total: Any = 0
    if weights.dtype.kind == "f":
        while True:
            part, shift = _top_bits(weights, step)
            total = total + np.ldexp(add_up(part).astype(np.float64), shift)
            weights = weights - np.ldexp(part.astype(np.float64), shift)
            if not weights.any():
                return np.asarray(total)
    if weights.sum(dtype=np.float64) < 2.0 ** (bits - 1):
        return add_up(weights.astype(np.int64, copy=False))
    for shift in range(0, int(weights.max()).bit_length(), step):
        part = (weights >> shift & (1 << step) - 1).astype(np.int64)
        total = total + (add_up(part).astype(object) << shift)
    return np.asarray(total)


def comparable(weights: NDArray[Any]) -> Sums:
    """Return integers in about the same proportions, whose total fits 62 bits."""
    if weights.dtype.kind != "f" and weights.sum(dtype=np.float64) < 2.0**61:
        return weights.astype(np.int64, copy=False)
    return _top_bits(weights.astype(np.float64), 62 - len(weights).bit_length())[0]


def _top_bits(weights: NDArray[np.float64], bits: int) -> tuple[Sums, int]:
    shift = int(np.frexp(weights.max(initial=0))[1]) - bits
    return np.ldexp(weights, -shift).astype(np.int64), shift
