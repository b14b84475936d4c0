"""Reading the argument `scenarios`: floods with their chances, or dated works."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import as_floats, as_list
from strongbridge._inputs.headers import words
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count, series
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.courses import UntouchedError
from strongbridge.formats.maps.places import Places
from strongbridge.formats.side_files.conditions import find_key, parse_raster
from strongbridge.formats.side_files.dates import DAY, parse_moments
from strongbridge.formats.side_files.lists import ListTable
from strongbridge.formats.streams.source import Source, recording
from strongbridge.questions.caller import (
    argument,
    as_name,
    blaming,
    file_in,
    report,
    title,
)
from strongbridge.questions.findings import NOTHING
from strongbridge.questions.names import one_line
from strongbridge.questions.selecting import Selection, Selector, as_file

_OF_CHANCES = {"return_period": "return_period", "probability": "share"}  # their fields
_IN_WORDS = {
    "start": "dates",
    "return_period": "a return period",
    "share": "a probability",
}
_ROLES = {
    "start": r"(date)?(start|begin)s?(date)?|fromdate|datefrom",
    "end": r"(date)?(end|finish|until)s?(date)?|todate|dateto",
    "return_period": r"returnperiod(years?)?|returnper[i]?|rp",  # a Shapefile cuts it
    "probability": r"probability|probabilit",
    "title": r"works?|title|project|permit|scenario|description|name",
}


class NamedClosure(NamedTuple):
    """One flood or one set of works: what it closes, and how likely or when it is.

    Its `share` is its part in an average year, if that is known.
    """

    name: str
    vertices: Sequence[int] = ()
    edges: Numbers = NOTHING
    shapes: Sequence[Any] = ()  # Shapely's
    return_period: float | None = None
    share: float | None = None
    start: int | None = None  # in minutes, as `parse_moments` counts them
    end: int | None = None  # the first minute after the works


class _Sheet(NamedTuple):
    """A layer or a table, whose rows each close something."""

    source: Source
    size: int
    columns: Mapping[str, Any]
    select: Callable[[Numbers], Selection]
    lines: Sequence[int] = ()

    def texts(self, name: str) -> list[str]:
        if (key := find_key(name, self.columns)) is None:
            known = series([*map(show, self.columns)]) or "none"
            raise self.source.error(f"there is no column {show(name)}; it has {known}")
        return [*map(spelled, as_list(self.columns[key]))]

    def error(self, problem: str, row: int) -> Exception:
        if self.lines:
            return self.source.error(problem, self.lines[row])
        return self.source.error(f"feature {row + 1:,}: {problem}")


def read_closures(
    selector: Selector, given: Any, column: str | None, return_periods: Any
) -> tuple[list[NamedClosure], list[str]]:
    """Return the scenarios in the order given, and notes on how they were taken."""
    reader = _ClosureReader(selector, column)
    with blaming("scenarios"), recording(selector.network.files):
        if isinstance(given, Mapping):
            closures = [reader.whole(str(name), x) for name, x in given.items()]
        else:
            is_one = not isinstance(given, list | tuple) or selector.is_part(given)
            closures = reader.read_all([given] if is_one else given)
        if not any(len(c.vertices) or len(c.edges) for c in closures):
            raise ArgumentError(next(iter(reader.misses), "there are none"))
        _check_alike(closures)
    if return_periods is not None:
        with blaming("return_periods"):
            closures = _with_periods(closures, return_periods)
    notes = [*dict.fromkeys(reader.notes), *(f"Warning: {m}." for m in reader.misses)]
    if closures[0].return_period is not None:
        closures = _with_shares(closures)
        notes += _unnested(closures)
    return closures, notes


class _ClosureReader:
    def __init__(self, selector: Selector, column: str | None) -> None:
        self._selector, self._column = selector, column
        self.notes, self.misses = list[str](), list[str]()

    def read_all(self, items: Sequence[Any]) -> list[NamedClosure]:
        """Return the closures of each item. Where names clash, add the item's."""
        found = []
        for k, given in enumerate(items, 1):
            given = as_name(given)
            name = given if isinstance(given, str) else f"Scenario {k}"
            found += [(name, closure) for closure in self._read(given, name)]
        times = Counter(closure.name for _, closure in found if closure.start is None)
        return [
            c._replace(name=f"{c.name} ({item})") if times[c.name] > 1 else c
            for item, c in found
        ]

    def _read(self, given: Any, name: str) -> Iterable[NamedClosure]:
        report(f"Reading {title(name)}")
        if raster := parse_raster(name):
            return [self.whole(PurePath(raster.file).stem, given)]
        if found := self._sheet(given):
            return self._split(*found, name)
        if self._column:
            raise ArgumentError(f"{show(name)} has no column {show(self._column)}")
        return [self.whole(name, given)]

    def whole(self, name: str, given: Any) -> NamedClosure:
        select = partial(self._selector.select, "", given, edges=True)
        return self._closure(name, select, is_noted=True)

    def _closure(
        self, name: str, select: Callable[[], Selection], is_noted: bool
    ) -> NamedClosure:
        try:
            found = select()
        except UntouchedError as problem:
            self.misses.append(f"{show(name)} closes nothing: {problem}")
            return NamedClosure(name)
        self.notes += found.notes if is_noted else ()
        return NamedClosure(name, found.vertices, numbers_of(found.edges), found.shapes)

    def _sheet(self, given: Any) -> tuple[_Sheet, str] | None:
        """Return the rows of a file or a frame, and the column that parts them."""
        selector, column = self._selector, self._column or ""
        if not isinstance(given, str):
            if (places := selector.places_of(given)) is not None:
                return self._layer(places), column
            return self._table(given, column) if hasattr(given, "columns") else None
        if (file := file_in(given)) is None:
            return None
        if not selector.holds_places(file):
            return self._table(file, given[len(file) + 1 :] or column)
        places, named = selector.in_file(given, amounts=True) or (None, "")
        return places and (self._layer(places), named or column)

    def _layer(self, places: Places) -> _Sheet:
        self.notes += places.source.notes
        if places.shapes is not None:  # to mend them only once
            places = places._replace(shapes=places.shapes().view)

        def select(rows: Any) -> Selection:
            return self._selector.at(places.only(rows), edges=True, areas=False)

        return _Sheet(places.source, len(places.centres), places.columns, select)

    def _table(self, given: Any, column: str) -> tuple[_Sheet, str]:
        network = self._selector.network
        listing = ListTable(as_file(given), network.graph, network.encoding, edges=True)
        table = listing.table
        columns = {name: table.values(k) for k, name in enumerate(table.names)}
        roles = _roles(columns)
        for name in filter(None, map(roles.get, ("start", "end"))):
            columns[name] = np.array(table.texts(k := table.names.index(name)), object)
            if table.holds_vertices(k):  # it is an end of the edges
                del columns[name]
        listing.set_aside({*_roles(columns).values(), find_key(column, columns)})

        def select(rows: Numbers) -> Selection:
            return self._selector.of_list(listing.read(rows.tolist()))

        lines = [row.line for row in table.rows]
        return _Sheet(table.source, len(lines), columns, select, lines=lines), column

    def _split(self, sheet: _Sheet, column: str, name: str) -> Iterator[NamedClosure]:
        """Yield a closure for each value of a column, and for each pair of dates."""
        roles = _roles(sheet.columns)
        facts = _facts(sheet, roles)
        column = column or find_key("scenario", sheet.columns) or ""
        if not column and facts:
            usual = ["title"] if "start" in facts else ["title", *_OF_CHANCES]
            column = next(filter(None, map(roles.get, usual)), "")
        names = [f"Works {k + 1}" if facts else name for k in range(sheet.size)]
        if column:
            names = sheet.texts(column)
        groups: dict[tuple[Any, ...], list[int]] = {}
        for row, key in enumerate(zip(names, *facts.values(), strict=True)):
            if not key[0]:
                raise sheet.error(f"the column {show(column)} is empty", row)
            groups.setdefault(key, []).append(row)
        seen = set[str]()
        for (name, *values), members in groups.items():
            if name in seen and "start" not in facts:
                problem = f"{show(name)} has more than one {series([*facts], 'or')}"
                raise sheet.error(problem.replace("share", "probability"), members[0])
            seen.add(name)
            rows, known = numbers_of(members), dict(zip(facts, values, strict=True))
            closure = self._closure(name, partial(sheet.select, rows), is_noted=False)
            yield closure._replace(**known)


def spelled(value: Any) -> str:
    """Return a cell as a name, or "" for a gap."""
    is_whole = isinstance(value, float) and value.is_integer()
    return str(int(value)) if is_whole else one_line(value)


def _roles(columns: Mapping[str, Any]) -> dict[str, str]:
    """Return the name of the first column that has each role."""
    roles: dict[str, str] = {}
    for name in sorted(columns, key=lambda k: k.lower() == "name"):  # or the street's
        for role, pattern in _ROLES.items():
            if re.fullmatch(pattern, "".join(words(name))):
                roles.setdefault(role, name)
    return roles


def _facts(sheet: _Sheet, roles: dict[str, str]) -> dict[str, list[Any]]:
    """Return each row's dates, return period or share, by the field that each fills."""
    if "start" in roles or "end" in roles:
        return _dates(sheet, roles)
    for role, field in _OF_CHANCES.items():
        if role in roles:
            numbers = as_floats(column := sheet.columns[roles[role]])
            most = 1 if field == "share" else np.finfo(float).max
            for row in np.flatnonzero(~((numbers > 0) & (numbers <= most)))[:1]:
                kind = "probability up to 1" if most == 1 else "number of years"
                problem = f"{show(as_list(column)[row])} is not a positive {kind}"
                raise sheet.error(problem, int(row))
            return {field: numbers.tolist()}
    return {}


def _dates(sheet: _Sheet, roles: dict[str, str]) -> dict[str, list[Any]]:
    for role in {"start", "end"} - roles.keys():
        raise sheet.source.error(f"dated works need a column {role!r} too")
    texts = sheet.texts(roles["start"]) + sheet.texts(roles["end"])
    found = parse_moments(texts, lambda why, k: sheet.error(why, k % sheet.size))
    starts, ends = found[: sheet.size], found[sheet.size :]
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        # A spreadsheet saves a bare date as its midnight. Some write 23:59 for its end.
        if end % DAY in (0, DAY - 1):
            ends[row] = (end // DAY + 1) * DAY
        if ends[row] <= start:
            first, last = map(show, texts[row :: sheet.size])
            raise sheet.error(f"the end, {last}, is not after the start, {first}", row)
    return {"start": starts, "end": ends}


def _check_alike(closures: list[NamedClosure]) -> None:
    """Raise if only some have dates, a return period or a probability."""
    for field, what in _IN_WORDS.items():
        named = {getattr(c, field) is None: show(c.name) for c in closures[::-1]}
        if len(named) > 1:
            raise ArgumentError(
                f"{named[False]} has {what}, but {named[True]} has none"
            )


def _with_periods(closures: list[NamedClosure], given: Any) -> list[NamedClosure]:
    try:
        years = np.array(given, float, ndmin=1)
    except (TypeError, ValueError):
        years = np.zeros(1)
    if years.ndim > 1 or not np.all(np.isfinite(years) & (years > 0)):
        raise ArgumentError(f"{show(given)} is not a list of positive years")
    if closures[0].start or closures[0].share or closures[0].return_period:
        raise ArgumentError("the scenarios have dates or chances of their own")
    if len(years) != len(closures):
        sizes = f"{count(len(years), 'period')} for {count(len(closures), 'scenario')}"
        raise ArgumentError(f"{sizes}; give one for each, in their order")
    pairs = zip(closures, years.tolist(), strict=True)
    return [closure._replace(return_period=period) for closure, period in pairs]


def _with_shares(closures: list[NamedClosure]) -> list[NamedClosure]:
    """Share out the area under loss against chance: trapezoids, and then the rarest."""
    periods = np.array([closure.return_period for closure in closures], float)
    order = np.argsort(periods)
    for a, b in pairwise(closures[k] for k in order):
        if a.return_period == b.return_period:
            raise ArgumentError(
                f"{argument('scenarios')}: {show(a.name)} and {show(b.name)} have the "
                "same return period; separate events need a probability instead"
            )
    chances = 1 / periods[order]
    borders = np.concatenate([chances[:1], (chances[:-1] + chances[1:]) / 2, [0]])
    shares = (-np.diff(borders))[np.argsort(order)].round(15).tolist()
    return [c._replace(share=s) for c, s in zip(closures, shares, strict=True)]


def _unnested(closures: list[NamedClosure]) -> Iterator[str]:
    for a, b in pairwise(sorted(closures, key=lambda c: c.return_period or 0)):
        if 2 * np.isin(a.edges, b.edges).sum() < len(a.edges):
            yield (
                f"Warning: {show(b.name)} is rarer than {show(a.name)}, yet leaves "
                "most of its streets open. Check the order of the return periods, "
                "and that each flood is given whole."
            )
