"""Dates and times as people write them.

Day and month are told apart by all the dates of a file. A time is that on the local
clock, so any zone after it is passed over.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date

from strongbridge._inputs.vertex_index import show

DAY = 24 * 60  # minutes

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_TIME = re.compile(r"[t ,]+(\d\d?):(\d\d)(?::[\d.]+)?\s?(?:([ap])\.?m)?.*")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)(?: of)?\b")


def parse_moments(
    texts: Sequence[str], error: Callable[[str, int], Exception]
) -> list[int]:
    """Return each text as the minutes since the calendar began. See `parse_dates`."""
    moments = [day.toordinal() * DAY for day in parse_dates(texts, error)]
    for k, text in enumerate(texts):
        if time := _TIME.search(_tidy(text)):
            hour, minute, half = int(time[1]), int(time[2]), time[3]
            if minute > 59 or hour * 60 + minute > (13 * 60 - 1 if half else DAY):
                raise error(f"{show(text)} has no such time of day", k)
            hour = hour % 12 + 12 * (half == "p") if half else hour
            moments[k] += min(hour * 60 + minute, DAY - 1)  # 24:00 is of the same day
    return moments


def moment_as_text(moment: int) -> str:
    """Return a moment as 2027-03-04 20:00, or at midnight as its date alone."""
    day, minutes = divmod(moment, DAY)
    time = f" {minutes // 60:02}:{minutes % 60:02}" if minutes else ""
    return f"{date.fromordinal(day)}{time}"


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


def _tidy(text: str) -> str:
    return text.strip().casefold()[:100]


def _readings(text: str) -> tuple[date | None, date | None]:
    """Return the date if days come before months, and if months come first."""
    text = _ORDINAL.sub("", _WEEKDAY.sub("", _TIME.sub("", _tidy(text))))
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
