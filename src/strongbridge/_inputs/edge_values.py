"""Values on edges, as columns with one entry for each edge.

A column is a `Geometry` or an array. A missing value is NaN among floats and None
among objects; an array of integers or truth values misses none.
"""

import ast
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.arguments import items_of
from strongbridge._inputs.geometry import Geometry, geometry_of
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import plain, show
from strongbridge._kernels.base.threads import both
from strongbridge.errors import ArgumentError, ArgumentTypeError, FormatError

Column: TypeAlias = NDArray[Any] | Geometry
EdgeValues: TypeAlias = Mapping[str, Column]

# The ways in which an entry of a file or a table can be travelled.
FORWARD, BACKWARD, BOTH = 1, 2, 3

_LENGTHS = "length", "len", "distance", "dist"
_UNITS = "m", "meters", "metres", "km", "mi", "miles", "ft", "feet"
# What a column of times may be called, and the seconds in its unit. OSMnx's
# `travel_time` is in seconds, and a traffic model's free-flow time in minutes.
SECONDS = {"time": 1, "traveltime": 1, "freeflowtime": 60} | {
    stem + unit: seconds
    for stem in ("traveltime", "drivetime", "time", "duration", "freeflowtime", "")
    for units, seconds in (
        (("seconds", "secs", "sec", "s"), 1),
        (("minutes", "mins", "min"), 60),
        (("hours", "hrs", "hr", "h"), 3600),
    )
    for unit in (units if stem else units[:1])
    if stem + unit not in ("times", "durations")
}
# What each standard attribute may be called, best first.
_SPELLINGS = {
    "name": ("name", "streetname", "roadname", "edgename", "linkname", "label"),
    "id": ("osmid", "id", "linkid", "edgeid"),
    "length": (
        *("length", "lengthm", "len", "distance", "dist"),
        *(stem + unit for stem in _LENGTHS for unit in _UNITS),
        *("shapelength", "shapeleng", "shapelen", "shape.stlength", "shapestlength"),
    ),
    "time": tuple(SECONDS),
    "geometry": ("geometry", "wkt", "geom", "thegeom"),
}
_PRINTED_LIST = re.compile(r"""\[(?:(?:'[^']*+'|"[^"]*+"|\d++)(?:, |(?=\]))){2,}\]""")
_CHUNK = 1 << 16


def spelling(name: str) -> str:
    """Return a column's name without its case, spaces and brackets."""
    return re.sub(r"[\s_()\[\]-]", "", name.casefold())


def in_seconds(column: NDArray[Any], name: str) -> NDArray[Any]:
    """Return the times in the column of this name as seconds. Text stays as it is."""
    if (unit := SECONDS[spelling(name)]) == 1:
        return column
    numbers = as_floats(column) * unit
    if (is_text := np.isnan(numbers) & ~is_missing(column)).any():
        return np.where(is_text, column, numbers)
    return numbers


def standard_names(names: Iterable[Any]) -> dict[str, str]:
    """Return `{standard attribute: name}` for those of these names that mean one."""
    spelled: dict[str, str] = {}
    for name in names:
        if isinstance(name, str):
            key = spelling(name)
            if key not in spelled or name == key:
                spelled[key] = name
    return {
        standard: spelled[found[0]]
        for standard, spellings in _SPELLINGS.items()
        if (found := [key for key in spellings if key in spelled])
    }


def checked_choice(edge_attributes: Any) -> bool | tuple[str, ...]:
    """Return which values to keep: all, none, or these beside the standard ones."""
    if isinstance(edge_attributes, bool | np.bool_):
        return bool(edge_attributes)
    if edge_attributes is None:
        return ()
    is_listed = not isinstance(edge_attributes, str | Mapping)
    if is_listed and isinstance(edge_attributes, Iterable):
        names = tuple(edge_attributes)
        if all(isinstance(name, str) for name in names):
            return names
    raise ArgumentTypeError(
        "edge_attributes is True, False, None or a list of names, "
        f"not {show(edge_attributes)}"
    )


def kept_names(
    names: Iterable[Any],
    asked: bool | tuple[str, ...],
    error: Callable[[str], Exception],
) -> dict[str, str]:
    """Return `{attribute: name}` for the values to keep, of those with these names."""
    if asked is False:
        return {}
    known = {name: name for name in names if name and isinstance(name, str)}
    standard = standard_names(known)
    if asked is True:
        return known | standard
    for name in asked:
        if name not in known and name not in standard:
            others = ", ".join(map(show, list(known)[:20])) or "none"
            raise error(f"the edges have no {show(name)}; they have {others}")
    if "cost" in asked and "reverse_cost" in known:  # the cost of the way back
        asked = (*asked, "reverse_cost")
    return {name: name for name in asked} | standard


def column_of(values: Any) -> NDArray[Any]:
    """Return values as an array of numbers if that changes none, else of objects."""
    if hasattr(values, "__array__") and not np.ma.isMaskedArray(values):
        array = np.asarray(values)
        if array.ndim == 1 and array.dtype.kind in "biuf":
            return array
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    kinds = set(map(type, items))
    if any(issubclass(kind, np.generic) for kind in kinds):
        items = [*map(plain, items)]
        kinds = set(map(type, items))
    if kinds == {int} and min(items) >= -(2**63) and max(items) < 2**63:
        return np.array(items, np.int64)
    if (
        float in kinds
        and kinds <= {int, float, type(None)}
        and (int not in kinds or all(abs(v) <= 2**53 for v in items if type(v) is int))
    ):
        return np.array(items, np.float64)
    return np.fromiter(items, object, len(items))


def checked_values(given: Any, edges: Numbered) -> EdgeValues:
    """Return a caller's `edge_attributes` as columns, or raise."""
    if given is None:
        return {}

    def refuse(i: int, problem: str) -> None:
        raise FormatError(f"the geometry of edge {edges.shown(i)}: {problem}")

    columns: dict[str, Column] = {}
    for name, values in items_of(given, "edge_attributes"):
        what = f"edge_attributes[{show(name)}]"
        if not isinstance(name, str):
            raise ArgumentTypeError(f"the name of {what} is not text")
        values = checked_sequence(values, len(edges.tails), what, "edge")
        if name == "geometry":
            columns[name] = geometry_of(values, refuse)
        else:
            columns[name] = column_of(values)
    return columns


def checked_sequence(values: Any, size: int, what: str, each: str) -> Any:
    """Return `values` if it has one entry for each edge or vertex, in order."""
    if (
        isinstance(values, str | bytes | Mapping | Set)
        or not isinstance(values, Iterable)
        or getattr(values, "ndim", 1) == 0
    ):
        raise ArgumentTypeError(
            f"{what} must list a value for each {each}, not be {show(values)}"
        )
    values = values if hasattr(values, "__len__") else list(values)
    if len(values) != size:
        raise ArgumentError(
            f"{what} needs a value for each {each}: {size:,}, not {len(values):,}"
        )
    return values


def as_floats(column: Column) -> NDArray[np.float64]:
    """Return a column's numbers, also those written as text; NaN for the rest."""
    if isinstance(column, np.ndarray) and column.dtype != object:
        return np.ascontiguousarray(column, np.float64)
    return np.fromiter(map(_as_float, column), np.float64, len(column))


def _as_float(value: Any) -> float:
    try:
        return float(value) if getattr(value, "ndim", 0) == 0 else np.nan
    except (TypeError, ValueError, OverflowError):
        return np.nan


def checked_lengths(
    column: Column, edges: Numbered, name: str = "length"
) -> NDArray[np.float64]:
    """Return a column as lengths, or raise with the first edge that has none."""
    lengths = as_floats(column)
    for i in np.flatnonzero(~(lengths >= 0) | np.isinf(lengths))[:1]:
        if is_missing(column)[i]:
            raise ArgumentError(f"the edge {edges.shown(i)} has no {name}")
        raise ArgumentError(
            f"the {name} of edge {edges.shown(i)} is {show(column[i])}, "
            "which is not a non-negative number"
        )
    return lengths


def is_missing(column: Column) -> NDArray[np.bool_]:
    """Flag the entries of a column that hold no value."""
    if isinstance(column, Geometry):
        return np.asarray(np.diff(column.offsets) == 0)
    if column.dtype == object:
        if set(map(type, column.tolist())) <= {str, type(None)}:  # names, so at C speed
            return np.asarray(np.equal(column, np.array(None)))
        absent = (v is None or (isinstance(v, float) and v != v) for v in column)
        return np.fromiter(absent, bool, len(column))
    return np.asarray(column != column)


def parts_of(value: Any) -> list[Any]:
    """Return one value, or the several that OSMnx lists for the ways it has joined.

    Its files hold such a list as Python would print it.
    """
    is_short_text = isinstance(value, str) and len(value) < 10_000
    if is_short_text and _PRINTED_LIST.fullmatch(value):
        with suppress(SyntaxError, ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value = ast.literal_eval(value)
    return list(value) if isinstance(value, list) else [] if value is None else [value]


def as_list(column: Column) -> list[Any]:
    """Return a column as Python's own values: None if missing, and lines as WKT."""
    if isinstance(column, Geometry):
        return column.wkt()
    items = column.astype(object)
    items[is_missing(column)] = None
    return list(items.tolist())


def take_values(
    values: EdgeValues, rows: NDArray[Any], turned: Any = False
) -> EdgeValues:
    """Return the values of these rows, in new columns. A negative row has none.

    `turned` flags the edges that now run the other way.
    """
    return {
        name: column.take(rows, turned)
        if isinstance(column, Geometry)
        else _take(column, rows, name)
        for name, column in values.items()
    }


def _take(column: NDArray[Any], rows: NDArray[Any], name: str) -> NDArray[Any]:
    if rows.min(initial=0) < 0:
        # An id must stay a whole number, and exact.
        floats = column.dtype.kind == "f" or (
            name in ("length", "time") and column.dtype != object
        )
        gap: Any = np.nan if floats else None
        column = np.append(column, [gap])
    taken = np.empty(len(rows), column.dtype)

    def fill(starts: Sequence[int]) -> None:
        for start in starts:  # in parts, since NumPy widens the indices first
            part = slice(start, start + _CHUNK)
            column.take(rows[part], out=taken[part], mode="wrap")

    starts = range(0, len(rows), _CHUNK)
    both(lambda: fill(starts[::2]), lambda: fill(starts[1::2]), len(rows) // 8)
    taken.flags.writeable = False
    return taken


def directed_edges(
    edges: Numbered,
    values: EdgeValues,
    ways: int | NDArray[Any],
    time_back: NDArray[Any] | None = None,
) -> tuple[Numbered, EdgeValues]:
    """Return the edges, and their values, of entries that run in these `ways`.

    `ways` is FORWARD, BACKWARD, BOTH or 0 for neither, for all entries or for each.
    A self-loop stays one edge. `time_back` is each entry's `time` against its own way.
    """
    if np.all(ways == FORWARD):
        return edges, values
    names, tails, heads = edges
    is_loop = tails == heads
    forward = np.where(is_loop, ways != 0, ways & FORWARD != 0)
    back = (ways & BACKWARD != 0) & ~is_loop
    if values:
        rows = np.append(np.flatnonzero(forward), np.flatnonzero(back))
        turned = np.arange(len(rows)) >= forward.sum()
        values = take_values(values, rows, turned)
        if time_back is not None:
            time = np.where(turned, time_back[rows], np.asarray(values["time"]))
            values = {**values, "time": time}
        if "cost" in values and "reverse_cost" in values:  # pgRouting's
            costs = np.array([values["cost"], values["reverse_cost"]])
            cost, reverse_cost = np.where(turned, costs[::-1], costs)
            values = {**values, "cost": cost, "reverse_cost": reverse_cost}
    sources = np.append(tails[forward], heads[back])
    return Numbered(names, sources, np.append(heads[forward], tails[back])), values
