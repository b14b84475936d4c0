"""How long OpenStreetMap's ways take, by their speed limits or their usual speeds.

The values follow the OpenStreetMap wiki's pages "Key:maxspeed" and "Key:duration".
docs/maps.md lists the usual speeds. All speeds here are in km/h.
"""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count, near_names, series
from strongbridge._kernels.base.keys import distinct
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Floats
from strongbridge.formats.maps.extract import Objects, Rows
from strongbridge.formats.maps.profiles import PROFILES, Tags
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.tables.headed import HeadedTable

_MAIN = {"motorway": 100, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 40}
_BY_CAR = _MAIN | {f"{kind}_link": 0.75 * speed for kind, speed in _MAIN.items()}
_BY_CAR |= {"unclassified": 40, "residential": 30, "road": 30, "busway": 30}
_BY_CAR |= {"service": 20, "track": 15, "ferry": 15}
# For each profile, the speed on some kinds of way, and on all others.
_USUAL: dict[str, tuple[dict[str, float], float]] = {
    "bike": ({"footway": 10, "pedestrian": 10, "living_street": 10}, 15),
    "walk": ({"steps": 2, "ferry": 15}, 5),
}
_KINDS = sorted({k for p in PROFILES.values() for k in p.highways | p.if_granted})

_MPH = 1.609344
_UNITS = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": _MPH, "knots": 1.852}
_SPEED = re.compile(r"([0-9]{1,4}(?:[.,][0-9]{1,20})?) ?([a-z/]*)")
_HEADING = re.compile(r"(?i)\D*(?:speed|km.?h|[km]ph)\D*")
_ZONE = re.compile(r"([a-z]{2}(?:-[a-z]{1,3})?):(?:zone:?(?=[0-9]))?(.+)")
# The limit in each kind of zone, and in the countries that differ.
_ZONES: dict[str, tuple[float, dict[str, float]]] = {
    "urban": (50, {"ru": 60, "by": 60, "za": 60, "be-bru": 30}),
    "rural": (
        90,
        dict.fromkeys(["at", "de", "za"], 100)
        | dict.fromkeys(["ch", "dk", "fi", "fr", "li", "nl", "no"], 80)
        | dict.fromkeys(["be-bru", "be-vlg", "se"], 70),
    ),
    "trunk": (100, {}),
    "motorway": (130, {"be": 120, "ch": 120, "ru": 110, "gb": 70 * _MPH}),
    "living_street": (20, {"at": 7, "de": 7}),
    "bicycle_road": (30, {}),
    "nsl_single": (60 * _MPH, {}),
    "nsl_dual": (70 * _MPH, {}),
    "nsl_restricted": (30 * _MPH, {}),
}
_WORDS = {"walk": 7, "none": 130, "signals": np.nan, "variable": np.nan}
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,5})(?::([0-9]{2}))?")
_PERIOD = re.compile(r"PT(?:([0-9]{1,4})H)?(?:([0-9]{1,5})M)?(?:([0-9]{1,6})S)?")


def way_times(
    ways: Objects,
    rows: Rows,
    lengths: Floats,
    profile: str,
    speeds: Mapping[str, float],
    notes: list[str],
) -> tuple[Floats, Floats]:
    """Return the seconds along, and back along, some stretches of ways.

    Together they must make up their ways, since they share a ferry's `duration`.
    `speeds` replace the usual ones. `notes` gains a count of unreadable values.
    """
    table, otherwise = _USUAL.get(profile, (_BY_CAR, 10))

    def usual_speed(tags: Tags) -> float:
        kind = "ferry" if tags.get("route") == "ferry" else tags.get("highway", "")
        return float(speeds.get(kind, table.get(kind, otherwise)))

    usual = ways.classify(rows, ["highway", "route"], usual_speed)
    duration = ways.classify(rows, ["route", "duration"], _duration)
    whole = np.bincount(rows, lengths).take(rows)
    crossing = np.divide(duration * lengths, whole, duration * 0, where=whole > 0)
    times, unreadable = [], []
    for side in "maxspeed:forward", "maxspeed:backward":
        limit = ways.classify(rows, [side, "maxspeed"], partial(_limit, side))
        unreadable.append(rows[limit == 0])
        speed = np.where(limit > 0, limit, usual)
        if profile in _USUAL:  # a limit can only slow these down
            speed = np.minimum(speed, usual)
        times.append(np.where(duration > 0, crossing, lengths * 3.6 / speed))
    if bad := len(distinct(np.concatenate(unreadable))):
        problem = f"The maxspeed of {count(bad, 'way')} cannot be read"
        notes.append(f"{problem}, so the usual speed holds.")
    return times[0], times[1]


def _limit(side: str, tags: Tags) -> float:
    """Return the least limit that is listed: NaN if none is, and 0 if unreadable."""
    limits = []
    for text in re.split("[;|]", tags.get(side, tags.get("maxspeed", "signals"))):
        text = text.strip().lower()
        if zone := _ZONE.fullmatch(text):
            country, text = zone[1].replace("uk", "gb"), zone[2]
            if text in _ZONES:
                limits.append(_ZONES[text][1].get(country, _ZONES[text][0]))
                continue
            text += " mph" if country == "gb" and text.isdecimal() else ""
        limits.append(_WORDS.get(text) or _speed(text))
    return float(np.fmin.reduce(limits))


def _speed(text: str) -> float:
    """Return a speed such as "50" or "30 mph", or 0 if the text is none."""
    found = _SPEED.fullmatch(text.strip().lower())
    return float(found[1].replace(",", ".")) * _UNITS.get(found[2], 0) if found else 0


def _duration(tags: Tags) -> float:
    """Return a ferry's seconds, from minutes, hh:mm, hh:mm:ss or PT1H30M; else 0."""
    text = tags.get("duration", "").strip() if tags.get("route") == "ferry" else ""
    if found := _PERIOD.fullmatch(text) or _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        return 3600.0 * hours + 60 * minutes + seconds
    return 0.0


def checked_speeds(given: Any, encoding: str | None) -> dict[str, float]:
    """Return the speed for some kinds of way, from a mapping or from a table."""
    if hasattr(given, "items"):
        return dict(_checked(k, v, "speeds: ") for k, v in given.items())
    with open_source(given, encoding, None) as source:
        table = HeadedTable(source)
        kinds = [[text.strip() in _KINDS for text in row.fields] for row in table.rows]
        top = next((k for k, row in enumerate(kinds) if any(row)), len(kinds))
        kind = kinds[top].index(True) if top < len(kinds) else 0
        headers = [k + 1 for k in range(top) if _speed_columns(table.rows[k].fields)]
        table.start_at(max(headers, default=0))
        named = _speed_columns(table.names)
        table.check_width(len(table.names) or 2)
        if not table.rows or len(named) > 1:
            raise source.error("expected rows of a kind of road and one speed")
        column, found = named[0] if named else int(not kind), dict[str, float]()
        unit = " mph" if named and "mph" in table.names[column].lower() else ""
        for name, speed, row in zip(
            table.texts(kind), table.texts(column), table.rows, strict=True
        ):
            try:
                is_bare = speed.strip()[-1:].isdigit()
                found |= [_checked(name.strip(), speed + unit * is_bare, "")]
            except ArgumentError as error:
                raise source.error(str(error), row.line) from None
        return found


def _speed_columns(names: list[str]) -> list[int]:
    return [k for k, name in enumerate(names) if _HEADING.fullmatch(name)]


def _checked(kind: Any, given: Any, prefix: str) -> tuple[str, float]:
    if kind not in _KINDS:
        near = series([*map(show, near_names(str(kind), _KINDS) or _KINDS)], "or")
        raise ArgumentError(f"{prefix}{show(kind)} is no kind of road; try {near}")
    if not (speed := _speed(str(given))):
        raise ArgumentError(
            f"{prefix}the speed for {kind} is {show(given)}; it must be above 0, in "
            "km/h or with 'mph'"
        )
    return kind, speed
