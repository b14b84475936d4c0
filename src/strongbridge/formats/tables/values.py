"""Choose the values of edges that a caller wants, and give each column its type."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from strongbridge._inputs.edge_values import (
    Column,
    EdgeValues,
    as_floats,
    column_of,
    in_seconds,
    is_missing,
    kept_names,
    standard_names,
)
from strongbridge._inputs.geometry import geometry_of, geometry_of_cells
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells

# A column as a file has it: untyped text, or a list or an array of typed values.
Raw: TypeAlias = Any
# Makes the error for a problem in a row or an edge, counted from 0.
Refusal: TypeAlias = Callable[[str, int], Exception]

_LONGEST = 1e8  # seconds


def is_wanted(options: Options, name: str) -> bool:
    """Return whether a value may be kept, before all names are known."""
    if isinstance(asked := options.edge_attributes, bool):
        return asked
    return name in asked or bool(standard_names([name]))


def kept_columns(source: Source, options: Options, names: Iterable[str]) -> list[str]:
    """Return the names of the columns that `edge_values` will ask for."""
    return list(kept_names(names, options.edge_attributes, source.error).values())


def edge_values(
    source: Source,
    options: Options,
    names: Iterable[str],
    column: Callable[[str], Raw],
    refusal: Refusal,
) -> EdgeValues:
    """Return the values to keep, with their types, of the columns with these `names`.

    A bad length or line is an error only if the caller asked for it by name.
    """
    asked = () if isinstance(options.edge_attributes, bool) else options.edge_attributes
    values: dict[str, Column] = {}
    kept = kept_names(names, options.edge_attributes, source.error)
    for attribute, name in kept.items():
        is_asked = attribute in asked or name in asked
        if attribute == "geometry":
            typed = _lines(source, column(name), refusal if is_asked else None)
        else:
            typed = _typed(attribute, column(name))
        if attribute == "length" and is_asked:
            _check_lengths(typed, refusal)
        if attribute == "time" and isinstance(typed, np.ndarray):
            typed = in_seconds(typed, name)
            is_guess = name.casefold() == "time" and options.edge_attributes is not True
            if is_guess and not is_asked and _are_dates(typed):
                continue
        if is_asked or _has_a_value(typed):
            values[attribute], source.columns[attribute] = typed, name
    return values


def _are_dates(times: Any) -> bool:
    """Tell a log's dates and timestamps from the times that edges take."""
    if times.dtype == object:
        return not any(isinstance(time, int | float) for time in times[:100])
    return bool(np.any(times > _LONGEST))


def _has_a_value(column: Any) -> bool:
    if isinstance(column, np.ndarray) and column.dtype == object:
        return any(value is not None for value in column)
    return not is_missing(column).all()


def _typed(attribute: str, raw: Raw) -> Column:
    if attribute == "name":
        return _names(raw)
    if attribute not in ("id", "length", "time"):
        return raw.values() if isinstance(raw, Cells) else column_of(raw)
    # These are parsed even where the file declares them as text, as OSMnx does of all.
    if isinstance(raw, list) or (isinstance(raw, np.ndarray) and raw.dtype == object):
        with suppress(TypeError):
            raw = Cells.of(raw)
    if not isinstance(raw, Cells):
        return column_of(raw)
    return raw.ids() if attribute == "id" else raw.numbers()


def _names(raw: Raw) -> Column:
    if isinstance(raw, Cells):
        return raw.texts()
    if not set(map(type, raw)) <= {str, type(None)}:
        raw = [None if name is None or name != name else str(name) for name in raw]
    return np.array([name or None for name in raw], object)


def _lines(source: Source, raw: Raw, refusal: Refusal | None) -> Column:
    problems: list[str] = []

    def broken(row: int, problem: str) -> None:
        if refusal:
            raise refusal(f"the geometry {problem}", row)
        problems.append("" if problems else problem)

    if isinstance(raw, Cells):
        geometry = geometry_of_cells(raw.pieces, raw.texts, broken)
    else:
        geometry = geometry_of(raw, broken)
    if problems:
        edges = count(len(problems), "edge")
        source.notes.append(f"The geometry of {edges} is left out: {problems[0]}.")
    return geometry


def _check_lengths(column: Column, refusal: Refusal) -> None:
    lengths = as_floats(column)
    bad = (~(lengths >= 0) | np.isinf(lengths)) & ~is_missing(column)
    for row in np.flatnonzero(bad)[:1].tolist():
        problem = f"the length {show(column[row])} is not a non-negative number"
        raise refusal(problem, row)
