"""Check the lengths that routes are measured by."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge._inputs.edge_values import (
    EdgeValues,
    checked_lengths,
    checked_sequence,
    column_of,
    take_values,
)
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.weights import LARGEST
from strongbridge._inputs.wording import no_such
from strongbridge.errors import ArgumentError

Lengths: TypeAlias = ArrayLike | str | None


def with_lengths(
    values: EdgeValues, lengths: Lengths, n_edges: int
) -> tuple[EdgeValues, str | None]:
    """Return the values on edges, and which are the `lengths`; None to count steps.

    An array takes the place of the attribute `length`.
    """
    if lengths is None:
        return values, "length" if "length" in values else None
    if isinstance(lengths, str):
        if lengths not in values:
            raise ArgumentError(no_such("edge attribute", lengths, values))
        return values, lengths
    column = column_of(checked_sequence(lengths, n_edges, "lengths", "edge"))
    return {**values, **take_values({"length": column}, np.arange(n_edges))}, "length"


def length_array(
    values: EdgeValues, name: str | None, edges: Numbered
) -> NDArray[np.float64]:
    """Return each edge's length, or raise with the first edge that has none."""
    if name is None:
        return np.ones(len(edges.tails))
    lengths = checked_lengths(values[name], edges, name)
    if lengths.max(initial=0) > LARGEST:
        raise ArgumentError(
            f"a {name} of {lengths.max():g} is past the limit of {LARGEST:g}"
        )
    return lengths


def are_whole(numbers: NDArray[Any]) -> bool:
    return numbers.dtype.kind != "f" or bool(np.all(numbers == np.floor(numbers)))
