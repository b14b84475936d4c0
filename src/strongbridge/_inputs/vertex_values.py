"""Values on vertices: columns in vertex order, which read as mappings."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.arguments import items_of
from strongbridge._inputs.edge_values import checked_sequence, column_of, is_missing
from strongbridge._inputs.vertex_index import (
    Indices,
    Vertex,
    VertexIndex,
    dict_of,
    plain,
    show,
)


class VertexColumn(Mapping[Vertex, Any]):
    """One attribute of the vertices: an array that reads as `{vertex: value}`.

    The vertex with index i has the value `column[i]`, if `present[i]`.
    """

    def __init__(
        self, names: VertexIndex, column: NDArray[Any], present: NDArray[np.bool_]
    ) -> None:
        self.vertex_index, self.column, self.present = names, column, present

    def __getitem__(self, v: Vertex) -> Any:
        i = self.vertex_index.find(v)
        if i < 0 or not self.present[i]:
            raise KeyError(v)
        return plain(self.column[i])

    def __iter__(self) -> Iterator[Vertex]:
        return iter(self.vertex_index.take(np.flatnonzero(self.present)))

    def __len__(self) -> int:
        return int(np.count_nonzero(self.present))

    def __repr__(self) -> str:
        return repr(self.copy())

    # A read-only view of a dict offers these too.

    def copy(self) -> dict[Vertex, Any]:
        """Return the values as a dict."""
        return dict_of(self, self.column[self.present].tolist())

    def __or__(self, other: Any) -> Any:
        return self.copy() | dict(other)

    def __ror__(self, other: Any) -> Any:
        return dict(other) | self.copy()

    def __reversed__(self) -> Iterator[Vertex]:
        return iter([*self][::-1])


class SparseColumn(VertexColumn):
    """An attribute that is given by index, and fills its arrays when first read.

    Every vertex may have keys of its own, and arrays for all would be quadratic.
    """

    def __init__(self, names: VertexIndex, values: dict[int, Any]) -> None:
        self.vertex_index, self._values = names, values

    @cached_property
    def column(self) -> NDArray[Any]:  # type: ignore[override]
        """The value of each vertex, or None."""
        column = np.full(self.vertex_index.size, None)
        values = np.fromiter(self._values.values(), object, len(self._values))
        column[list(self._values)] = values
        return column

    @cached_property
    def present(self) -> NDArray[np.bool_]:  # type: ignore[override]
        """Whether each vertex has a value."""
        present = np.zeros(self.vertex_index.size, bool)
        present[list(self._values)] = True
        return present


def vertex_columns(given: Any, names: VertexIndex) -> dict[str, VertexColumn]:
    """Return `attributes` as columns. Each is a mapping, or is in vertex order."""
    items = () if given is None else items_of(given, "attributes")
    return {name: _column(name, values, names) for name, values in items}


def _column(name: str, values: Any, names: VertexIndex) -> VertexColumn:
    if isinstance(values, VertexColumn) and values.vertex_index is names:
        return values
    if not hasattr(values, "items"):
        what = f"attributes[{show(name)}]"
        column = column_of(checked_sequence(values, names.size, what, "vertex"))
        return VertexColumn(names, column.copy(), ~is_missing(column))
    values = values if isinstance(values, dict) else dict(values.items())
    places = names.indices(values).astype(np.intp)
    column, present = np.full(names.size, None), np.zeros(names.size, bool)
    column[places] = np.fromiter(values.values(), object, len(places))
    present[places] = True
    return VertexColumn(names, column, present)


def moved_columns(
    columns: Mapping[str, VertexColumn], names: VertexIndex, old: Indices
) -> dict[str, VertexColumn]:
    """Return the columns for new indices. `old` has the former ones, or NONE."""
    return {
        name: VertexColumn(names, c.column.take(old), c.present.take(old) & (old >= 0))
        for name, c in columns.items()
        if len(c.column)
    }


_AXES = [
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
]


def add_usual_names(attributes: dict[str, dict[int, Any]]) -> None:
    """Add `label`, `x` and `y`, whatever the source calls them; x and y as floats."""
    folded = {key.casefold(): values for key, values in attributes.items()} | attributes
    if labels := folded.get("label") or folded.get("name"):
        attributes["label"] = labels
    for across, up in _AXES:
        xs, ys = (_finite(folded.get(axis, {})) for axis in (across, up))
        if placed := [v for v in xs if v in ys]:
            attributes["x"] = {v: xs[v] for v in placed}
            attributes["y"] = {v: ys[v] for v in placed}
            return


def _finite(values: dict[int, Any]) -> dict[int, float]:
    are_floats = set(map(type, values.values())) == {float}
    if are_floats and math.isfinite(sum(values.values())):
        return values
    found = {}
    for v, value in values.items():
        is_short_text = type(value) is str and len(value) <= 100  # a long one is slow
        if is_short_text or isinstance(value, (float, int, np.floating, np.integer)):
            try:
                if math.isfinite(number := float(value)):
                    found[v] = number
            except (ValueError, OverflowError):
                pass
    return found
