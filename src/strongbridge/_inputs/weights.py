"""Check a caller's weights on vertices, and other non-negative numbers."""

import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import checked_sequence, column_of
from strongbridge._inputs.vertex_index import Vertex, VertexIndex, plain, show
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.wording import no_such
from strongbridge.errors import ArgumentError

Weights: TypeAlias = Mapping[Vertex, Any] | np.typing.ArrayLike | str | None
Lengths: TypeAlias = np.typing.ArrayLike | str | None

LIMIT = 2**32  # whole weights below this total count their pairs within 63 bits
LARGEST = 1e90  # of weights and lengths, so that their products stay finite


def checked_number(value: Any, what: str, largest: float = LARGEST) -> int | float:
    """Return a finite, non-negative number as Python's own, or raise."""
    number: Any = value.item() if isinstance(value, np.bool_) else plain(value)
    if not isinstance(number, Real) or number < 0 or not number < math.inf:
        raise ArgumentError(f"{what} is {show(value)}, not a non-negative number")
    if not number <= largest:
        raise ArgumentError(f"{what} is past the limit of {largest:g}")
    return _own_number(number)


def _own_number(number: Any) -> int | float:
    return int(number) if isinstance(number, Integral | np.bool_) else float(number)


def check_numbers(column: NDArray[Any], what: Callable[[int], str]) -> None:
    """Do as `checked_number` for a whole column. `what(i)` names its i-th entry."""
    doubtful = np.arange(len(column))
    if column.dtype != object:
        floats = column.astype(np.float64)
        doubtful = doubtful[~((floats >= 0) & (floats <= LARGEST))]
    for i in doubtful.tolist():
        checked_number(column[i], what(i))


def given_weights(
    weights: Any, names: VertexIndex, attributes: Mapping[str, VertexColumn]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the indices of the vertices that have a weight, and those weights.

    `weights` is a mapping, an array in vertex order, or an attribute's name.
    """
    if isinstance(weights, str):
        if weights not in attributes:
            raise ArgumentError(no_such("vertex attribute", weights, attributes))
        attribute = attributes[weights]
        places = np.flatnonzero(attribute.present)
        values = attribute.column[places]
        if values.dtype == object:  # DOT and OSMnx hold numbers as text
            values = column_of(map(_number_in, values))
        return places, values
    if hasattr(weights, "items"):
        weights = dict(weights.items())
        return names.indices(weights), column_of(weights.values())
    values = checked_sequence(weights, names.size, "weights", "vertex")
    return np.arange(names.size), column_of(values)


def _number_in(value: Any) -> Any:
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            pass
    return value


def weight_of_vertex(v: Vertex) -> str:
    """Return what an error calls a vertex's weight."""
    return f"the weight of {show(v)}"


def real_weights(
    weights: Any,
    default: float,
    names: VertexIndex,
    attributes: Mapping[str, VertexColumn],
) -> NDArray[Any]:
    """Return each vertex's weight: all floats, or all integers, which may be huge."""
    if weights is None:
        return np.repeat(_uniform([default]), names.size)
    places, values = given_weights(weights, names, attributes)
    check_numbers(values, lambda i: weight_of_vertex(names.at(places[i])))
    if values.dtype == object or values.dtype == np.uint64:
        values = _uniform([*map(_own_number, values.tolist())])
    else:
        values = values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
    if len(places) < names.size:
        values = joined_weights(values, [default])
    array = np.repeat(values[-1:], names.size)
    array[places] = values[: len(places)]
    return array


def joined_weights(weights: NDArray[Any], more: list[Any]) -> NDArray[Any]:
    """Return checked weights and some more, in one array of one kind."""
    added = _uniform(more)
    if "f" in (weights.dtype.kind, added.dtype.kind):
        return np.append(weights.astype(np.float64), added.astype(np.float64))
    return np.append(weights, added)


def _uniform(numbers: list[Any]) -> NDArray[Any]:
    if float in map(type, numbers):
        return np.array(numbers, np.float64)
    return np.array(numbers, np.int64 if max(numbers, default=0) < 2**63 else object)
