"""A test of an attribute or a tag, such as `amenity=school` or `depth>0.5`.

Tests that `&` joins must all pass.
"""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    Column,
    as_floats,
    as_list,
    is_missing,
    parts_of,
)
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import near_names, series
from strongbridge.errors import ArgumentError
from strongbridge.formats.tables.named_edges import spelling

_TEST = re.compile(r"([^=<>]+?)\s*(>=|<=|!=|==?|>|<)\s*(.*)", re.DOTALL)
_AND = re.compile(r"\s*&\s*(?=[^&=<>]+[=<>])")  # not that of name=Marks & Spencer
_RASTER = re.compile(r"(.+\.(?:tiff?|geotiff))\s*((?:[<>=]|!=).*?)?(:bridges)?", re.I)
_COMPARISONS = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
}


def find_key(key: str, known: Iterable[str]) -> str | None:
    """Return the attribute of that name, in any letter case if there is no doubt."""
    alike = [name for name in known if str(name).casefold() == key.casefold()]
    return key if key in alike else alike[0] if len(alike) == 1 else None


def _tidy(value: Any) -> str:
    return " ".join(str(value).split())


class Condition(NamedTuple):
    """A test of an attribute, such as `depth>0.5`, and any that must `also` pass."""

    key: str
    sign: str
    value: str
    also: "Sequence[Condition]" = ()  # single tests

    def __str__(self) -> str:
        return "&".join("".join(test[:3]) for test in self.parts)

    @property
    def parts(self) -> "list[Condition]":
        """The single tests."""
        return [self._replace(also=()), *self.also]

    def about_tags(self) -> "Condition":
        """Return the test as OpenStreetMap means it: `building=no` is no building."""
        keys = [t.key for t in self.parts if (t.sign, t.value) == ("=", "*")]
        more = (Condition(key, "!=", "no") for key in keys)
        return self._replace(also=(*self.also, *more))

    def select(self, column: Callable[[str], Column]) -> NDArray[np.bool_]:
        """Flag the rows that pass all tests, given the column of each key."""
        passes = [test.passes(column(test.key)) for test in self.parts]
        return np.asarray(np.logical_and.reduce(passes))

    def passes(self, column: Column) -> NDArray[np.bool_]:
        """Flag the values that pass the first test. A missing one passes only `!=`."""
        _, sign, value, _ = self
        if sign == "!=":
            return ~self._replace(sign="=").passes(column)
        try:
            number = float(value)
        except ValueError:
            number = np.nan
        if sign in _COMPARISONS:
            if np.isnan(number):
                raise ArgumentError(f"{show(value)} after {sign} is not a number")
            return np.asarray(_COMPARISONS[sign](as_floats(column), number))
        if value == "*":
            return ~is_missing(column)
        wanted = spelling(_tidy(value))

        def equals(cell: Any) -> bool:
            if isinstance(cell, bool):
                return wanted.casefold() in (("false", "0"), ("true", "1"))[cell]
            if isinstance(cell, float):
                return cell == number
            return spelling(_tidy(cell)) == wanted

        passes = (any(map(equals, parts_of(cell))) for cell in as_list(column))
        return np.fromiter(passes, bool, len(column))

    def no_match(self, columns: Callable[[str], Sequence[Column]]) -> ArgumentError:
        """Return the error where nothing passes, given the columns of each key."""
        for test in self.parts:
            found = columns(test.key)
            if test.sign != "!=" and not any(test.passes(c).any() for c in found):
                problem = f"nothing matches {show(str(test))}{_hint(test, found)}"
                return ArgumentError(problem)
        return ArgumentError(f"nothing matches {show(str(self))}")


def _hint(test: Condition, columns: Sequence[Column]) -> str:
    """Say which values there are, where none passes a test."""
    if not any(map(len, columns)):
        return ""
    if test.sign in _COMPARISONS:
        numbers = np.concatenate([*map(as_floats, columns)])
        if not len(numbers := numbers[~np.isnan(numbers)]):
            return "; its values are not numbers"
        return f"; its values run from {numbers.min():g} to {numbers.max():g}"
    cells = (cell for column in columns for cell in as_list(column))
    known = dict.fromkeys(_tidy(part) for cell in cells for part in parts_of(cell))
    known.pop(_tidy(test.value), None)
    if near := near_names(test.value, known):
        return f"; did you mean {series([*map(show, near)], 'or')}?"
    verb = "is" if len(known) == 1 else "are"
    return f"; there {verb} {series([*map(show, known)])}" * (0 < len(known) <= 8)


def parse_condition(text: str) -> Condition | None:
    """Return the test that a text spells, or None."""
    if not (first := _TEST.fullmatch(text)):
        return None
    value, *others = _AND.split(first[3])
    tests = filter(None, map(_TEST.fullmatch, others))
    also = tuple(Condition(test[1].strip(), test[2], test[3]) for test in tests)
    return Condition(first[1].strip(), first[2], value, also)


class Raster(NamedTuple):
    """A choice of edges by a raster: its file, and the test of its cells."""

    file: str
    test: Condition | None
    closes_bridges: bool


def parse_raster(text: str) -> Raster | None:
    """Return what a text such as `depth.tif>0.3:bridges` names, or None."""
    if not (found := _RASTER.fullmatch(text[:5000])):
        return None
    test = parse_condition(f"cells{found[2]}") if found[2] else None
    return Raster(found[1], test, bool(found[3]))
