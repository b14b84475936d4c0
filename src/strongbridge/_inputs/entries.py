"""What another library's object holds, and which of its values a graph keeps."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    FORWARD,
    Column,
    EdgeValues,
    as_floats,
    checked_lengths,
    checked_values,
    column_of,
    in_seconds,
    is_missing,
    kept_names,
)
from strongbridge._inputs.geometry import Geometry, UnparsedGeometry
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.parallels import Identities
from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._inputs.vertex_values import (
    SparseColumn,
    VertexColumn,
    add_usual_names,
)
from strongbridge.errors import ArgumentError

# For each name, a function that fetches the value of every edge.
Fields: TypeAlias = Mapping[Any, Callable[[], Any]]


class Entries(NamedTuple):
    """What `as_graph` found in another library's object: its edges and their values.

    Each edge is listed once, whichever `ways` it runs.
    """

    edges: Numbered
    multigraph: bool = False
    ways: int | NDArray[Any] = FORWARD
    fields: Fields = MappingProxyType({})
    attributes: Mapping[str, VertexColumn] | None = None
    warning: str = ""  # what else the object may mean
    identities: Identities | None = None  # of a table's rows


def fields_of(records: Sequence[Any]) -> Fields:
    """Return the fields of a mapping for each edge. Anything else has no values."""
    if set(map(type, records)) != {dict}:
        records = [dict(r) if isinstance(r, Mapping) else {} for r in records]

    def fetch(key: Any) -> list[Any]:
        return [*map(dict.get, records, repeat(key))]

    keys = dict.fromkeys(chain.from_iterable(records))
    return {key: partial(fetch, key) for key in keys}


def kept_values(entries: Entries, asked: bool | tuple[str, ...]) -> EdgeValues:
    """Return the columns to keep. Only those asked for by name are checked."""
    edges, values = entries.edges, dict[str, Column]()
    if not len(edges.tails) and not entries.fields:
        return values  # with no edges, any name that is asked for could be right
    for attribute, name in kept_names(entries.fields, asked, ArgumentError).items():
        given = entries.fields[name]()
        is_named = not isinstance(asked, bool) and (attribute in asked or name in asked)
        if attribute != "geometry":
            column = column_of(given)
            if attribute == "length":
                column = _lengths(column, edges, is_named)
            elif attribute == "time":
                column = in_seconds(column, name)
            values[attribute] = column
        elif is_named or isinstance(given, Geometry):
            values |= checked_values({attribute: given}, edges)
        else:
            values[attribute] = UnparsedGeometry(column_of(given))
    return values


def _lengths(column: NDArray[Any], edges: Numbered, check: bool) -> NDArray[Any]:
    """Turn lengths that are text into numbers, if that loses none."""
    if column.dtype != object and not check:
        return column
    given, numbers = ~is_missing(column), as_floats(column)
    for i in np.flatnonzero(given & np.isnan(numbers)):
        given[i] = not isinstance(column[i], str) or bool(column[i].strip())
    if check:
        checked_lengths(column[given], edges.take(given))
    is_text = column.dtype == object and not np.isnan(numbers[given]).any()
    return numbers if is_text else column


def vertex_attributes(
    names: VertexIndex, described: Iterable[tuple[int, Mapping[Any, Any]]]
) -> dict[str, VertexColumn]:
    """Return the columns of a mapping for each of some indices."""
    found: dict[Any, dict[int, Any]] = defaultdict(dict)
    for v, data in described:
        for key, value in data.items():
            found[key][v] = value
    named = {key: values for key, values in found.items() if isinstance(key, str)}
    add_usual_names(named)
    return {key: SparseColumn(names, values) for key, values in named.items()}
