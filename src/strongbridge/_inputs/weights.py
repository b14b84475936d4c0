"""Check the weights that a caller puts on vertices."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import checked_sequence, column_of
from strongbridge._inputs.labels import Labels, Vertex, plain, show
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.wording import no_such
from strongbridge.errors import ArgumentError

Weights: TypeAlias = Mapping[Vertex, Any] | np.typing.ArrayLike | str | None

LIMIT = 2**32  # keeps every count of weighted pairs within 63 bits


def checked_number(value: Any, what: str) -> int | float:
    """Return a finite, non-negative number as Python's own, or raise."""
    number = int(value) if isinstance(value, bool | np.bool_) else plain(value)
    if not isinstance(number, Real) or not 0 <= number < math.inf:  # type: ignore[operator]
        raise ArgumentError(f"{what} is {show(value)}, not a non-negative number")
    return number if isinstance(number, int) else float(number)


def checked_weight(value: Any, what: str) -> int:
    """Return a weight that pairs can be counted with, or raise."""
    number = plain(value)
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    if not hasattr(number, "__index__") or not 0 <= number.__index__() < LIMIT:
        raise ArgumentError(
            f"{what} is {show(value)}, not a non-negative integer below 2**32"
        )
    return int(number.__index__())


def given_weights(
    weights: Any, labels: Labels, attributes: Mapping[str, VertexColumn]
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
        return labels.indices(weights), column_of(weights.values())
    values = checked_sequence(weights, labels.size, "weights", "vertex")
    return np.arange(labels.size), column_of(values)


def _number_in(value: Any) -> Any:
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            pass
    return value


def whole_weights(
    weights: Any, default: int, labels: Labels, attributes: Mapping[str, VertexColumn]
) -> NDArray[np.int64]:
    """Return each vertex's weight as an integer; no entries if all are 1 by default."""
    if weights is None and default == 1:
        return np.empty(0, np.int64)
    array = np.full(labels.size, default, np.int64)
    if weights is not None:
        places, values = given_weights(weights, labels, attributes)
        doubtful = np.arange(len(values))
        if values.dtype != object:
            good = (
                (values >= 0) & (values < float(LIMIT)) & (np.floor(values) == values)
            )
            doubtful = doubtful[~good]
        for i in doubtful:
            checked_weight(values[i], weight_of_vertex(labels.at(places[i])))
        array[places] = values
    check_total(int(array.sum()))
    return array


def weight_of_vertex(v: Vertex) -> str:
    return f"the weight of {show(v)}"


def check_total(total: int) -> None:
    if total >= LIMIT:
        raise ArgumentError(f"the weights total {total:,}; they must stay below 2**32")
