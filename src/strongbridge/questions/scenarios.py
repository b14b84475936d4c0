"""`what-if --scenarios`: a row for each flood, or for each period of a calendar."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from strongbridge._inputs.links import flags_at
from strongbridge._inputs.wording import clipped, count, series
from strongbridge._kernels.base.keys import distinct
from strongbridge.formats.maps.earth import Floats
from strongbridge.formats.maps.layer_writing import geo_library
from strongbridge.formats.side_files.dates import DAY, moment_as_text
from strongbridge.questions.areas import Areas
from strongbridge.questions.clashes import Period, Works, periods
from strongbridge.questions.findings import (
    NOTHING,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
)
from strongbridge.questions.model import Model
from strongbridge.questions.people import People
from strongbridge.questions.scenario_inputs import NamedClosure
from strongbridge.questions.trials import Agenda, Harm, Trials, still_open
from strongbridge.questions.what_if import why_unmeasured
from strongbridge.questions.words import amount, sample

AVERAGE = "average year"
_ADDITIVE = "closed", "delay", "late", "lost_pairs", "cut_off", "at_most"
_CLOSED = Column("closed", "Closed", "the number of streets")
_OF_DATES = [
    Column("start"),
    Column("end"),
    Column("days"),
    Column("works", "Works", show=lambda row: sample(row.works, len(row.works), 30)),
]
_OF_CLASHES = [
    Column("stranded", "Clash", "those whom works harm only together", is_amount=False),
    Column("new_single_points"),
]
_OF_CHANCES = [
    Column("return_period", "Years", "the return period", is_amount=False),
    Column("share", "Share", "its part in an average year", is_amount=False),
]


class Scenarios:
    """Tries some closures: each by itself, or in the sets that a calendar has open."""

    def __init__(
        self,
        model: Model,
        closures: Sequence[NamedClosure],
        areas: Areas | None,
        scheduler: Any,
    ) -> None:
        self._model, self._closures, self._areas = model, closures, areas
        self._is_dated = closures[0].start is not None
        has_shares = closures[0].share is not None
        self._sets, self._own = self._periods() if self._is_dated else self._singly()
        every = model.columns(delay=model.names_ends and not why_unmeasured(model))
        numbers = [column for column in every if column.key in _ADDITIVE]
        self._columns = [_CLOSED, *numbers, *model.marks]
        self._task = Agenda(
            [(closure.vertices, closure.edges) for closure in closures],
            [column.key for column in self._columns[1:]],
            areas.members if areas else None,
            has_shares,
            self._is_dated,
        )
        self._chances = Chances(model) if has_shares else None
        models = [model] if not areas or areas.model is model else [model, areas.model]
        self._results, trials = list[Harm](), Trials(self._task, models)
        for k, result in enumerate(trials.results(self._sets, scheduler)):
            edges = still_open(model, self._task.parts(self._sets[k]))[1]
            result.values["closed"] = len(distinct(model.names.links.street[edges]))
            if self._chances:
                self._chances.add(closures[k], result)
            self._results.append(result._replace(sites=NOTHING, vertices=NOTHING))

    def _singly(self) -> tuple[list[Works], list[Record]]:
        """Return each closure as a set of its own, and the values that describe it."""
        keys = ["name", "return_period", "share"]
        keys = [key for key in keys if getattr(self._closures[0], key) is not None]
        own = [{key: getattr(c, key) for key in keys} for c in self._closures]
        return [(k,) for k in range(len(own))], own

    def _periods(self) -> tuple[list[Works], list[Record]]:
        spans: Any = [(closure.start, closure.end) for closure in self._closures]
        found = list(periods(spans))
        own = [_dates(p) | {"works": self._named(p.works)} for p in found]
        return [period.works for period in found], own

    def _named(self, works: Works) -> list[str]:
        return [*dict.fromkeys(self._closures[k].name for k in works)]

    def findings(self, notes: Sequence[str]) -> Findings:
        """Return a row for each scenario or period, or for each area in each."""
        model, first = self._model, self._own[0]
        noun = "Period" if self._is_dated else "Scenario"
        columns = [
            Column("name", noun, show=lambda row: clipped(row.name)),
            *(c for c in (*_OF_DATES, *_OF_CHANCES) if c.key in first),
            *self._columns,
            *(_OF_CLASHES if self._is_dated else []),
        ]
        table = Table(
            "scenarios",
            f"{noun}s",
            columns,
            lambda: map(self._row, range(len(self._sets))),
            total=lambda: len(self._sets),
            by="cut_off",
            affects="" if self._is_dated else "cuts off",
            top=50,
            least=1,
            sheet=("name",),
            layers=Layers("closed", "closed_vertices", "cut_off", "cut_off_vertices"),
            tab="scenarios",
            facts=lambda: {"summary": " ".join(self._verdicts())},
        )
        drawn = self._chances.tables() if self._chances else []
        drawn += [self._single_points()] if self._is_dated else []
        per = [self._per_area(self._areas)] if self._areas else []
        said = model.in_words(), model.in_time_in_words(), *self._verdicts()
        totals = model.access_record()
        totals |= {"expected": self._expected()} if self._chances else {}
        return Findings(
            model,
            per or [table],
            lambda top: [model.headline(), " ".join(filter(None, said)), table, *per],
            lambda top: totals,
            more=[table] if per else [],
            drawn=[*drawn, table] if per else drawn,
            notes=[*notes, *(self._areas.notes if self._areas else ())],
        )

    def _row(self, k: int) -> Row:
        """Return a row as `what-if` has it. Whom it cuts off is found again if read."""
        model, result = self._model, self._results[k]
        vertices, edges = still_open(model, self._task.parts(self._sets[k]))
        ways = [*map(model.names.way, edges.tolist())]
        row = Row(model.names, "closure", vertices, ways, self._own[k] | result.values)
        row.region = lambda: model.without(vertices, ways, "closure").region()
        row.shape = partial(self._shape, self._sets[k])
        if self._is_dated:
            row.values["new_single_points"] = len(result.single_points)
            row.details = partial(self._details, result)
            row.tell = lambda: " ".join(self._in_words(result))
        return row

    def _shape(self, works: Works) -> Any:
        shapes = [shape for k in works for shape in self._closures[k].shapes]
        return geo_library("shapely", "a shape").union_all(shapes) if shapes else None

    # A calendar.

    def _new_rows(self, result: Harm) -> Iterator[Row]:
        for way, cut_off in result.single_points:
            yield Row(self._model.names, "street", (), [way], {"cut_off": cut_off})

    def _details(self, result: Harm) -> Record:
        named = self._model.names.vertices
        clashes = [
            {"works": self._named(works), "stranded": weight, "vertices": named(where)}
            for works, weight, where in result.clashes
        ]
        points = [row.record([Column("cut_off")]) for row in self._new_rows(result)]
        return {"clashes": clashes, "single_points": points}

    def _in_words(self, result: Harm) -> Iterator[str]:
        names, who = self._model.names, self._model.who
        for works, weight, where in result.clashes:
            culprits = series([*map(clipped, self._named(works))])
            which = names.which(where, 50)
            yield f"Clash: {culprits} together strand {who(weight)} ({which})."
        titles = [*dict.fromkeys(names.title(way) for way, _ in result.single_points)]
        if titles:
            worst = who(result.single_points[0][1])
            streets = sample(map(clipped, titles), len(titles), 60)
            yield f"New single points of failure, for up to {worst}: {streets}."

    def _single_points(self) -> Table:
        def rows() -> Iterator[Row]:
            for own, result in zip(self._own, self._results, strict=True):
                dates = {"start": own["start"], "end": own["end"]}
                for row in self._new_rows(result):
                    yield replace(row, values=row.values | dates)

        return Table("", "", [], rows, layers=Layers("single_points"), draws_all=True)

    # All of them.

    def _expected(self) -> Record:
        every = [result.values for result in self._results]
        keys = [key for key in _ADDITIVE if key in every[0]]
        return {key: float(self._averaged([v[key] for v in every])) for key in keys}

    def _averaged(self, values: Any) -> Any:
        shares = np.array([closure.share for closure in self._closures])
        return (shares @ np.array(values, float)).round(10)

    def _per_area(self, areas: Areas) -> Table:
        every = [result.areas for result in self._results]
        named = [*zip((own["name"] for own in self._own), every, strict=True)]
        if self._chances:
            before, calm = areas.before(), 1 - self._averaged([1] * len(every))
            year = {k: self._averaged([sums[k] for sums in every]) for k in every[0]}
            for key in {"served_after", "in_time_after"} & year.keys():
                year[key] += calm * before[key.replace("after", "before")]
            named.append((AVERAGE, year))
        return areas.table(named)

    def _verdicts(self) -> list[str]:
        model, results, said = self._model, self._results, []
        if self._is_dated:
            clashes = len({works for r in results for works, *_ in r.clashes})
            found = f"{clashes or 'no'} clash{'' if clashes == 1 else 'es'}"
            said += [f"The works make {count(len(results), 'period')}, with {found}."]
        by = "cut_off" if model.limit is None else "late"
        figures = [result.values[by] for result in results]
        if worst := max(figures):
            name = clipped(self._own[figures.index(worst)]["name"])
            harm = by.replace("_", " ")
            said += [f"The worst is {name}, with {model.who(worst)} {harm}."]
        if self._chances:
            year = self._expected()
            late = f" and {amount(year['late'])} late" if "late" in year else ""
            said += [f"An {AVERAGE} has {model.who(year['cut_off'])} cut off{late}."]
        return said


class Chances:
    """The yearly chance that each street and each site is cut off.

    It is the sum of the shares of the floods that do so.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._people = model, People(model)
        self._closed, self._lost = np.zeros((2, model.names.links.m))
        self._sites = np.zeros(len(self._people.sites.edges))

    def add(self, closure: NamedClosure, result: Harm) -> None:
        """Count one flood. A street is cut off if it is closed, or loses both ends."""
        links, share = self._model.names.links, closure.share or 0
        is_lost = flags_at(result.vertices, links.n)
        is_lost[list(closure.vertices)] = True
        inner = links.leaving(np.flatnonzero(is_lost))
        closed = links.street[closure.edges]
        lost = np.append(closed, links.street[inner[is_lost[links.heads[inner]]]])
        self._closed[closed] += share  # once, however often an index is listed
        self._lost[lost] += share
        self._sites[result.sites] += share

    def tables(self) -> list[Table]:
        """Return the streets and the places, likeliest first, for a GIS."""
        streets, places = Layers("street_chances"), Layers(shapes="place_chances")
        return [
            Table("", "", [], self._streets, layers=streets, draws_all=True),
            Table("", "", [], self._places, layers=places, draws_all=True),
        ]

    def _streets(self) -> Iterator[Row]:
        names, lost, closed = self._model.names, *map(_tidy, (self._lost, self._closed))
        for e in _likeliest(lost):
            values = {"chance": lost.item(e), "chance_closed": closed.item(e)}
            yield Row(names, "street", (), [names.way(e)], values)

    def _places(self) -> Iterator[Row]:
        """Yield the places that make up the weights, or else the vertices."""
        names, sites = self._model.names, self._people.sites
        owners, centres = sites.vertices, self._model.network.positions.points
        if residents := self._people.residents:
            owners, centres = residents.owners, residents.places.centres
        amounts = sites.amounts[: len(owners)].astype(float)
        weights = np.bincount(owners, amounts)
        expected = np.bincount(owners, amounts * self._sites[: len(owners)])
        chances = _tidy(expected / np.where(weights > 0, weights, 1))
        point = geo_library("shapely", "a layer of places").Point
        for k in _likeliest(chances):
            values = {"chance": chances.item(k), "weight": weights.item(k)}
            values |= {} if residents else {"vertex": names.at(k)}
            yield Row(names, "place", values=values, shape=partial(point, centres[k]))


def _dates(period: Period) -> Record:
    """Return a period in words. One that ends at midnight has its last day as `end`."""
    start, end, _ = period
    first, last = map(moment_as_text, (start, end if end % DAY else end - DAY))
    last += " 24:00" if start % DAY and not end % DAY else ""
    days = round((end - start) / DAY, 3 if (end - start) % DAY else None)
    name = first if first == last else f"{first} to {last}"
    return {"name": name, "start": first, "end": last, "days": days}


def _tidy(shares: Floats) -> Floats:
    return shares.round(12).clip(0, 1)


def _likeliest(chances: Floats) -> list[int]:
    order = np.argsort(-chances, kind="stable")
    return [*order[: np.count_nonzero(chances)].tolist()]
