"""What routes are measured in: units, limits such as "4min", and amounts in words."""

import re
from collections.abc import Callable, Collection
from datetime import timedelta
from typing import Any, NamedTuple

from strongbridge._inputs.edge_values import SECONDS, spelling
from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import checked_number
from strongbridge._inputs.wording import no_such
from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.conditions import find_key
from strongbridge.questions.caller import argument


class Unit(NamedTuple):
    """A unit of time or of length. Its `size` is in seconds or in metres."""

    name: str
    symbol: str
    size: float
    is_time: bool


_SECOND, _MINUTE = Unit("seconds", "s", 1, True), Unit("minutes", "min", 60, True)
_HOUR = Unit("hours", "h", 3600, True)
METRE, _KILOMETRE = Unit("metres", "m", 1, False), Unit("kilometres", "km", 1000, False)
_UNITS = {
    word: unit
    for unit, others in (
        (_SECOND, "sec secs second"),
        (_MINUTE, "mins minute"),
        (_HOUR, "hr hrs hour"),
        (METRE, "metre meter meters"),
        (_KILOMETRE, "kilometre kilometer kilometers"),
        (Unit("miles", "mi", 1609.344, False), "mile"),
        (Unit("feet", "ft", 0.3048, False), "foot"),
    )
    for word in (unit.name, unit.symbol, *others.split())
}
_LIMIT = re.compile(r"([0-9]{1,18}(?:\.[0-9]{1,18})?|\.[0-9]{1,18}) *([^\W\d_]*)")
_FEWEST_METRES = 60  # of a limit written as "4m"; under that it may mean minutes


class Measure(NamedTuple):
    """What routes are measured in: the edges' attribute `key`, or for None steps.

    `limit` is how far is too far, in the same unit.
    """

    key: str | None = None
    unit: Unit | None = None
    limit: float | None = None

    @property
    def is_time(self) -> bool:
        """Whether routes are measured in a unit of time."""
        return self.unit is not None and self.unit.is_time

    @property
    def unit_name(self) -> str:
        """What a bare number of it is in."""
        if self.key is None:
            return "steps"
        whose = "the edges' lengths" if self.key == "length" else show(self.key)
        return f"the unit of {whose}" if self.unit is None else self.unit.name

    def say(self, number: float) -> str:
        """Return an amount with two digits or more, such as "3.1 min" or "240 m"."""
        if self.unit is None:
            text = _rounded(number)
            return text if self.key else _steps(text)
        number, unit = number * self.unit.size, self.unit
        if unit.is_time:
            unit = _SECOND if number < 59.5 else _MINUTE if number < 7200 else _HOUR
        elif unit in (METRE, _KILOMETRE):
            unit = METRE if number < 999.5 else _KILOMETRE
        return f"{_rounded(number / unit.size)} {unit.symbol}"

    def say_limit(self) -> str:
        """Return the limit without rounding it."""
        if self.unit is None:
            text = f"{self.limit:,.10g}"
            return text if self.key else _steps(text)
        number, unit = (self.limit or 0) * self.unit.size, self.unit
        if unit.is_time:
            unit = _SECOND if round(number, 6) % 30 else _MINUTE
        elif unit in (METRE, _KILOMETRE):
            unit = METRE if round(number, 6) % 100 or number < 1000 else _KILOMETRE
        return f"{number / unit.size:,.10g} {unit.symbol}"


def _steps(number: str) -> str:
    return "1 step" if number == "1" else f"{number} steps"


def _rounded(number: float) -> str:
    for size, word in (1e9, "billion"), (1e6, "million"):
        if number >= size:
            return f"{_rounded(number / size)} {word}"
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def unit_named(column: str) -> Unit | None:
    """Return the unit that a column's name gives, as "length_km" and "minutes" do."""
    if seconds := SECONDS.get(spelling(column)):
        return next(unit for unit in (_SECOND, _MINUTE, _HOUR) if unit.size == seconds)
    return _UNITS.get(["", *words(column)][-1]) if len(column) > 1 else None


def measure_of(
    length: Any,
    limit: Any,
    known: Collection[str],
    unit_of: Callable[[str], Unit | None],
) -> Measure:
    """Return the measure for what a caller gave, among the `known` values of edges."""
    number, given = _parsed(limit)
    if length is not None:
        if (key := find_key(str(length), known)) is None:
            problem = no_such("edge attribute", str(length), known)
            raise ArgumentError(f"{argument('length')}: {problem}")
    elif given is not None and given.is_time:
        if (key := find_key("time", known)) is None:
            raise ArgumentError(
                f"{argument('limit')} is a time, but the edges have no times. Give "
                "them a column such as 'minutes' or 'travel_time', as OSMnx's "
                "add_edge_travel_times does, or give the limit as a distance."
            )
    else:
        key = "length" if "length" in known else None
    measure = Measure(key, None if key is None else unit_of(key), number)
    if given is None or number is None:
        return measure
    if measure.unit is None or measure.unit.is_time != given.is_time:
        raise ArgumentError(
            f"{argument('limit')} is in {given.name}, but routes are measured in "
            f"{measure.unit_name}. Give a bare number, or another {argument('length')}."
        )
    return measure._replace(limit=number * given.size / measure.unit.size)


def _parsed(limit: Any) -> tuple[float | None, Unit | None]:
    """Return the number and the unit of a limit."""
    name = argument("limit")
    if isinstance(limit, timedelta):
        return checked_number(limit.total_seconds(), name), _SECOND
    if not isinstance(limit, str):
        return None if limit is None else checked_number(limit, name), None
    if not (found := _LIMIT.fullmatch(limit.strip().lower())):
        raise ArgumentError(
            f"{name} is {show(limit)}, not one such as 4min, 3km or 500"
        )
    number, word = int(found[1]) if found[1].isdecimal() else float(found[1]), found[2]
    if word and word not in _UNITS:
        symbols = ", ".join(dict.fromkeys(unit.symbol for unit in _UNITS.values()))
        raise ArgumentError(f"{name}: {show(word)} is no unit; choose from {symbols}")
    if word == "m" and number < _FEWEST_METRES:
        raise ArgumentError(
            f"{name}: {show(limit)} is in doubt; write {number}min or {number}metres"
        )
    return number, _UNITS.get(word)
