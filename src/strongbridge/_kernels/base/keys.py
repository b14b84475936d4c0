"""Pairs of indices as *keys*, `first << 32 | second`, which sort as the pairs do."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[np.int32]
Keys: TypeAlias = NDArray[np.int64]


def keys_of(first: NDArray[Any], second: NDArray[Any]) -> Keys:
    """Return the key of each pair of indices."""
    return np.asarray(first.astype(np.int64) << 32 | second.astype(np.int64))


def ends_of(keys: Keys) -> tuple[Indices, Indices]:
    """Return the two indices of each key."""
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def distinct(numbers: NDArray[Any]) -> Keys:
    """Return integers in order, once each. `np.unique` hashes, which is slower."""
    ordered = np.sort(numbers).astype(np.int64, copy=False)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered.compress(is_first)


def pair_up(first: Indices, second: Indices) -> Indices:
    """Number the distinct pairs `(first[i], second[i])` from 0, and return each one."""
    return np.unique(keys_of(first, second), return_inverse=True)[1].astype(np.int32)


def positions_among(keys: Keys, known: Keys) -> NDArray[np.int64]:
    """Return where each of some sorted keys is among the sorted `known` ones, or -1.

    The k-th copy of a key goes with the k-th known copy.
    """
    found = known.searchsorted(keys) + (np.arange(len(keys)) - keys.searchsorted(keys))
    return np.where(np.append(known, -1).take(found, mode="clip") == keys, found, -1)
