"""Check the weights that a caller puts on vertices."""

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.labels import Labels, show
from strongbridge.errors import ArgumentError, ArgumentTypeError

LIMIT = 2**32  # keeps every count of weighted pairs within 63 bits


def checked_weight(v: Any, value: Any) -> int:
    try:
        weight = operator.index(value)
    except TypeError:
        whole = isinstance(value, float | np.floating) and value.is_integer()
        weight = int(value) if whole else -1
    if not 0 <= weight < LIMIT:
        raise ArgumentError(
            f"the weight of {show(v)} is {show(value)}, "
            "not a non-negative integer below 2**32"
        )
    return weight


def weight_array(labels: Labels, weights: Any) -> NDArray[np.int64]:
    """Return the weight of each vertex, 1 where missing; no entries for None."""
    if weights is None:
        return np.empty(0, np.int64)
    if not hasattr(weights, "items"):
        raise ArgumentTypeError(
            f"weights must map vertices to numbers: {show(weights)}"
        )
    array = np.ones(labels.size, np.int64)
    for v, value in weights.items():
        array[labels.index(v)] = checked_weight(v, value)
    check_total(int(array.sum()))
    return array


def check_total(total: int) -> None:
    if total >= LIMIT:
        raise ArgumentError(f"the weights total {total:,}; they must stay below 2**32")
