"""Choose the values of edges that a caller wants, and give each column its type."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from strongbridge._inputs.edge_values import (
    Column,
    EdgeValues,
    as_floats,
    column_of,
    is_missing,
    standard_names,
)
from strongbridge._inputs.geometry import geometry_of
from strongbridge._inputs.labels import show
from strongbridge._inputs.wording import count
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells

# A column as a file has it: untyped text, or a list or an array of typed values.
Raw: TypeAlias = Any
# Makes the error for a problem in a row or an edge, counted from 0.
Refusal: TypeAlias = Callable[[str, int], Exception]


def is_wanted(options: Options, name: str) -> bool:
    """Return whether a value may be kept, before all names are known."""
    if isinstance(asked := options.edge_attributes, bool):
        return asked
    return name in asked or bool(standard_names([name]))


def kept_columns(
    source: Source, options: Options, names: Iterable[str]
) -> dict[str, str]:
    """Return `{attribute: name in the file}` for the values that are to be kept."""
    if (asked := options.edge_attributes) is False:
        return {}
    known = {name: name for name in names if name}
    standard = standard_names(known)
    if asked is True:
        return known | standard
    for name in asked:
        if name not in known and name not in standard:
            others = ", ".join(map(show, list(known)[:20])) or "none"
            raise source.error(f"the edges have no {show(name)}; they have {others}")
    return {name: name for name in asked} | standard


def edge_values(
    source: Source,
    options: Options,
    kept: dict[str, str],
    column: Callable[[str], Raw],
    refusal: Refusal,
) -> EdgeValues:
    """Return the `kept` columns with their types.

    A bad length or line is an error only if the caller asked for it by name.
    """
    asked = () if isinstance(options.edge_attributes, bool) else options.edge_attributes
    values: dict[str, Column] = {}
    for attribute, name in kept.items():
        is_asked = attribute in asked or name in asked
        if attribute == "geometry":
            typed = _lines(source, column(name), refusal if is_asked else None)
        else:
            typed = _TYPES.get(attribute, _any_values)(column(name))
        if attribute == "length" and is_asked:
            _check_lengths(typed, refusal)
        if is_asked or _has_a_value(typed):
            values[attribute] = typed
    return values


def _has_a_value(column: Any) -> bool:
    return not (is_missing(column[:100]).all() and is_missing(column).all())


def _is_text(raw: Raw) -> bool:
    return getattr(raw, "dtype", object) == object and all(  # noqa: E721
        value is None or (type(value) is str and "\0" not in value) for value in raw
    )


def _parsed_with(parse: Callable[[Cells], Column]) -> Callable[[Raw], Column]:
    """Parse text even where the file declares it as text, as OSMnx does of all."""

    def typed(raw: Raw) -> Column:
        if isinstance(raw, Cells):
            return parse(raw)
        return parse(Cells.of(raw)) if _is_text(raw) else column_of(raw)

    return typed


def _names(raw: Raw) -> Column:
    if isinstance(raw, Cells):
        return raw.texts()
    names = (None if name in (None, "") or name != name else str(name) for name in raw)
    return np.fromiter(names, object, len(raw))


def _any_values(raw: Raw) -> Column:
    return raw.values() if isinstance(raw, Cells) else column_of(raw)


_TYPES = {
    "name": _names,
    "id": _parsed_with(Cells.ids),
    "length": _parsed_with(Cells.numbers),
}


def _lines(source: Source, raw: Raw, refusal: Refusal | None) -> Column:
    problems: list[str] = []

    def broken(row: int, problem: str) -> None:
        if refusal:
            raise refusal(f"the geometry {problem}", row)
        problems.append("" if problems else problem)

    lines: Sequence[Any] = raw.texts().tolist() if isinstance(raw, Cells) else raw
    geometry = geometry_of(lines, broken)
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
