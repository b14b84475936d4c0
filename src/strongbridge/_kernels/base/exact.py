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
    if is_small(weights, bits):
        return add_up(weights.astype(np.int64, copy=False))
    for shift in range(0, int(weights.max()).bit_length(), step):
        part = (weights >> shift & (1 << step) - 1).astype(np.int64)
        total = total + (add_up(part).astype(object) << shift)
    return np.asarray(total)


def comparable(weights: NDArray[Any], bits: int = 59) -> Sums:
    """Return integers in about the same proportions, whose total is below 2**bits.

    Integers that fit stay as they are. The others are rounded up, so none becomes 0.
    """
    if is_small(weights, bits):
        return weights.astype(np.int64, copy=False)
    floats = weights.astype(np.float64)
    shift = int(np.frexp(floats.sum())[1]) - (bits - 1)
    scaled = np.ceil(np.ldexp(floats, -shift)).astype(np.int64)
    return np.where(floats > 0, np.maximum(scaled, 1), 0)


def is_small(weights: NDArray[Any], bits: int) -> bool:
    """Return whether some weights are integers that total less than 2**(bits - 1)."""
    total = weights.sum(dtype=np.float64)
    return weights.dtype.kind != "f" and bool(total < 2.0 ** (bits - 1))


def whole_if_possible(weights: NDArray[Any]) -> NDArray[Any]:
    """Return floats as 64-bit integers if that changes none of them."""
    if weights.dtype.kind == "f" and np.all((weights % 1 == 0) & (weights < 2.0**63)):
        return weights.astype(np.int64)
    return weights


def in_units(weights: NDArray[Any]) -> tuple[NDArray[Any], int | None]:
    """Return weights as Python's integers, and for floats how many of those make 1."""
    if weights.dtype.kind != "f":
        return weights.astype(object), None
    fraction, exponent = np.frexp(weights)
    least = int(exponent.min(initial=0))
    digits = np.ldexp(fraction, 53).astype(np.int64).astype(object)
    return digits << (exponent - least).astype(object), 1 << 53 - least


def group_sums(group: Any, weights: NDArray[Any], count: int) -> NDArray[Any]:
    """Return the total weight of each group. The group -1 is left out."""
    sums = np.zeros(count + 1, weights.dtype)
    np.add.at(sums, np.asarray(group, np.intp), weights)
    return sums[:count]


def _top_bits(weights: NDArray[np.float64], bits: int) -> tuple[Sums, int]:
    shift = int(np.frexp(weights.max(initial=0))[1]) - bits
    return np.ldexp(weights, -shift).astype(np.int64), shift
