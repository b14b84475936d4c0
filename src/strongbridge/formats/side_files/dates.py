"""Dates as people write them. Day and month are told apart by all dates of a file."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date

from strongbridge._inputs.vertex_index import show

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_TIME = re.compile(r"[t ,]+\d\d?:\d\d.*")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)(?: of)?\b")


def parse_dates(
    texts: Sequence[str], error: Callable[[str, int], Exception]
) -> list[date]:
    """Return the day of each text. `error` gets a problem and the text's position."""
    readings = [*map(_readings, texts)]
    for k, found in enumerate(readings):
        if not any(found):
            problem = (
                f"{show(texts[k])} is not a date" if texts[k] else "a date is missing"
            )
            raise error(f"{problem}; write it as in 2027-03-31", k)
    day_first, month_first = ([pair[i] for pair in readings] for i in (0, 1))
    if None in day_first and None in month_first:
        k, other = day_first.index(None), texts[month_first.index(None)]
        problem = f"{show(texts[k])} has the month first, but {show(other)} the day"
        raise error(problem, k)
    if None not in day_first and None not in month_first:
        for k in (k for k, (one, other) in enumerate(readings) if one != other):
            ways = " or ".join(map(str, readings[k]))
            raise error(f"{show(texts[k])} may be {ways}; write one of those", k)
    return [*filter(None, month_first if None in day_first else day_first)]


def _readings(text: str) -> tuple[date | None, date | None]:
    """Return the date if days come before months, and if months come first."""
    text = _TIME.sub("", text.strip().casefold()[:100])
    text = _ORDINAL.sub("", _WEEKDAY.sub("", text))
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        text = "-".join(packed.groups())
    if len(parts := re.findall(r"[a-z]+|\d+", text)) != 3:
        return None, None
    a, b, c = parts
    if len(a) == 4 and a.isdigit():
        return (_date(a, b, c),) * 2
    if a.isalpha():
        return (_date(c, a, b),) * 2
    if b.isalpha() or "." in text:  # where points part them, the day comes first
        return (_date(c, b, a),) * 2
    if "/" not in text and len(c) == 2:  # 27-03-04 may also start with the year
        return None, None
    return _date(c, b, a), _date(c, a, b)


def _date(year: str, month: str, day: str) -> date | None:
    named = (k for k, name in enumerate(_MONTHS, 1) if name.startswith(month))
    with suppress(ValueError, OverflowError):
        number = next(named, 0) if month.isalpha() and len(month) > 2 else int(month)
        if len(year) in (2, 4):
            return date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
    return None
