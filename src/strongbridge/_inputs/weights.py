"""Check the weights that a caller puts on vertices."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import checked_sequence, column_of
from strongbridge._inputs.vertex_index import Vertex, VertexIndex, plain, show
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.wording import no_such
from strongbridge.errors import ArgumentError

Weights: TypeAlias = Mapping[Vertex, Any] | np.typing.ArrayLike | str | None

LIMIT = 2**32  # whole weights below this total count their pairs within 63 bits
LARGEST = 1e90  # of weights and lengths, so that their products stay finite


def checked_number(value: Any, what: str) -> int | float:
    """Return a finite, non-negative number as Python's own, or raise."""
    number = int(value) if isinstance(value, bool | np.bool_) else plain(value)
    if not isinstance(number, Real) or not 0 <= number < math.inf:  # type: ignore[operator]
        raise ArgumentError(f"{what} is {show(value)}, not a non-negative number")
    if number > LARGEST:  # type: ignore[operator]
        raise ArgumentError(f"{what} is past the limit of {LARGEST:g}")
    return number if isinstance(number, int) else float(number)


def given_weights(
    weights: Any, vertex_index: VertexIndex, attributes: Mapping[str, VertexColumn]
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
        return vertex_index.indices(weights), column_of(weights.values())
    values = checked_sequence(weights, vertex_index.size, "weights", "vertex")
    return np.arange(vertex_index.size), column_of(values)


def _number_in(value: Any) -> Any:
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            pass
    return value


def weight_of_vertex(v: Vertex) -> str:
    return f"the weight of {show(v)}"


def real_weights(
    weights: Any,
    default: float,
    vertex_index: VertexIndex,
    attributes: Mapping[str, VertexColumn],
) -> NDArray[Any]:
    """Return each vertex's weight: all floats, or all integers, which may be huge."""
    if weights is None:
        return np.repeat(_uniform([default]), vertex_index.size)
    places, values = given_weights(weights, vertex_index, attributes)
    doubtful = np.arange(len(values))
    if values.dtype != object:
        floats = values.astype(np.float64)
        doubtful = doubtful[~((floats >= 0) & (floats <= np.float64(LARGEST)))]
    checked = [
        checked_number(values[i], weight_of_vertex(vertex_index.at(places[i])))
        for i in doubtful
    ]
    if values.dtype == object or values.dtype == np.uint64:
        values = _uniform(checked or values.tolist())
    else:
        values = values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
    if len(places) < vertex_index.size:
        values = joined_weights(values, [default])
    array = np.repeat(values[-1:], vertex_index.size)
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
