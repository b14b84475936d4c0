"""What goes into a pickle: a format number, columns, and what a subclass adds.

A pickle holds the graph and the options as built-in types, never the trees, so
that it opens in every later release.
"""

import pickle
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import Column
from strongbridge._inputs.geometry import Geometry
from strongbridge._inputs.vertex_index import Vertex
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge.errors import FormatError

FORMAT = 2  # 2 added values on edges, roots and default weights
_PLAIN = {type(None), bool, int, float, str}


def pack(**fields: Any) -> dict[str, Any]:
    """Return the state for a pickle: some fields, and the format number."""
    return {"format": FORMAT, **fields}


@contextmanager
def unpack(state: Any, kind: str) -> Iterator[None]:
    """Check the format number, and report what goes wrong inside as damage."""
    found = state.get("format") if isinstance(state, dict) else None
    if isinstance(found, int) and found > FORMAT:
        raise FormatError(
            f"this {kind} pickle has format {found}: upgrade strongbridge"
        )
    try:
        if found not in range(1, FORMAT + 1):
            raise ValueError("it has no format number")
        yield
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise FormatError(f"this {kind} pickle is damaged: {error}") from error


def library_class(kind: type) -> Any:
    """Return the nearest base of a class that this package defines."""
    return next(k for k in kind.__mro__ if k.__module__.startswith("strongbridge."))


def added_state(instance: object, ours: Container[str]) -> dict[str, Any]:
    """Return the attributes and slots of an instance, but for those named."""
    state: Any = object.__getstate__(instance)
    parts = state if isinstance(state, tuple) else (state,)
    return {k: v for part in parts for k, v in (part or {}).items() if k not in ours}


def added_to_plain_class(instance: object) -> dict[str, Any]:
    """Return what a user's subclass adds to a `Graph`, `Twinless` or `CutPairs`."""
    base = library_class(type(instance))
    return {} if type(instance) is base else added_state(instance, dir(base([])))


def set_added_state(instance: object, state: dict[str, Any]) -> None:
    """Give an instance the attributes that `added_state` found."""
    for name, value in state.items():
        object.__setattr__(instance, name, value)


def _can_pickle(value: Any) -> bool:
    try:
        pickle.dumps(value)
    except MemoryError:
        raise
    except Exception:  # an object may refuse with any error
        return False
    return True


def _unpicklable(values: list[Any]) -> list[int]:
    """Return the positions of values such as locks, which must not spoil a pickle."""
    if set(map(type, values)) <= _PLAIN or _can_pickle(values):
        return []
    return [i for i, value in enumerate(values) if not _can_pickle(value)]


def stored_attribute(attribute: VertexColumn) -> dict[Vertex, Any]:
    """Return an attribute of the vertices as a dict, for a pickle."""
    values = attribute.copy()
    for v in map(list(values).__getitem__, _unpicklable(list(values.values()))):
        del values[v]
    return values


def stored_column(column: Column) -> Any:
    """Return a column as built-in types, for a pickle."""
    if isinstance(column, Geometry):
        return "lines", stored_column(column.offsets), stored_column(column.points)
    if column.dtype == object:
        items = column.tolist()
        for i in _unpicklable(items):
            items[i] = None
        return "objects", items
    dtype = column.dtype.newbyteorder("<")
    return dtype.str, column.astype(dtype).tobytes()


def restored_column(kind: str, *parts: Any) -> Any:
    """Return the column that `stored_column` stored."""
    if kind == "lines":
        offsets, points = (restored_column(*part) for part in parts)
        if offsets[0] or 2 * offsets[-1] != len(points) or np.any(np.diff(offsets) < 0):
            raise ValueError("the lines do not match their points")
        return Geometry(offsets, points.reshape(-1, 2))
    if kind == "objects":
        return np.fromiter(parts[0], object, len(parts[0]))
    return np.frombuffer(parts[0], kind)
