"""What a failure does to routes: who waits, for how long, and the way round."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, partial
from itertools import groupby, islice
from math import inf
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.links import Flags, numbers_of
from strongbridge._inputs.wording import clipped, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.delays.ways_round import WayRound, WaysRound, stretch_ends
from strongbridge.graph import indexed
from strongbridge.questions.caller import report
from strongbridge.questions.findings import Column, Layers, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.words import amount, sample
from strongbridge.results.loss import Wait, wait_of, way_round_of

_MOST_NAMES = 6  # of the streets on a way round
_MOST_STRETCHES = 3  # of one closure, for which it is given


class Diversion(NamedTuple):
    """A way round, and how much longer it is than the way that it replaces."""

    ways: list[Way]
    extra: float  # in what routes are measured in
    extra_length: float | None  # in the edges' `length`, where that is something else
    other_end: str  # such as " from another source"


class Waits:
    """Adds to a model's rows who waits how long, the way round, and that in words."""

    def __init__(self, model: Model) -> None:
        self._model, self._measure = model, model.network.measure

    def columns(self, *, in_sheet: bool) -> list[Column]:
        """Return the columns that `describe` fills. The last is the way round."""
        unit = self._measure.unit_name
        keys = {"delayed": "", "mean_wait": unit, "worst_wait": unit}
        return [
            *(Column(key, unit=unit, in_sheet=in_sheet) for key, unit in keys.items()),
            Column("way_round", unit=unit, in_sheet=False),
        ]

    def describe(self, row: Row) -> Row:
        """Add what a failure does to an access. Each value is worked out when read."""
        loss = cache(partial(self._model.loss, row))
        ways = cache(lambda: self._diversions([way_round_of(loss())]))
        return self._fill(row, lambda: wait_of(loss()), ways, self._model.who, "wait")

    def describe_trips(self, row: Row) -> Row:
        """Add what a closure does to all trips, for a row of `detours`."""
        ways = cache(partial(self.end_to_end, row.ways))
        return self._fill(row, partial(wait_of, row.effect), ways, _trips, "take")

    def _fill(
        self,
        row: Row,
        find_wait: Callable[[], Wait],
        ways: Callable[[], list[Diversion]],
        who: Callable[[float], str],
        verb: str,
    ) -> Row:
        wait = cache(find_wait)
        row.values |= {
            "delayed": lambda: wait().weight,
            "mean_wait": lambda: wait().mean,
            "worst_wait": lambda: wait().worst,
        }

        def tell() -> str:
            if not wait().weight:
                return ""
            said = self._wait_in_words(wait(), who(wait().weight), verb)
            return "; ".join([said, *map(self.in_words, ways()[:1])]) + "."

        row.tell = tell
        return self.with_route(row, ways)

    def with_route(self, row: Row, ways: Callable[[], list[Diversion]]) -> Row:
        """Give a row some ways round. Its number is that of the first."""
        row.values["way_round"] = lambda: ways()[0].extra if ways() else None
        row.find_route = lambda: [way for found in ways() for way in found.ways]
        row.details = lambda: {"routes": [*map(self._record, ways())]}
        return row

    # The ways round.

    def end_to_end(
        self, closed: Sequence[Way], vertices: Sequence[int] = ()
    ) -> list[Diversion]:
        """Return the ways round the longest few unbroken stretches of some edges.

        They also avoid some vertices.
        """
        if not closed:
            return []
        model, roads = self._model, self._model.roads
        numbers = numbers_of([*map(model.number, closed)])
        pieces = roads.pieces_of(numbers)
        if len(vertices):
            is_gone = np.isin(roads.junction, vertices)
            links = indexed(roads.graph).links
            touched = np.flatnonzero(is_gone[links.tails] | is_gone[links.heads])
            pieces = np.append(pieces, touched)
        tails, heads = (end[numbers] for end in model.all_ends)
        found = []
        is_main = self._main_vertices(closed, vertices)
        for first, last in islice(stretch_ends(tails, heads, is_main), _MOST_STRETCHES):
            starts, ends = (roads.pieces_of(numbers[k : k + 1]) for k in (first, last))
            if len(starts) and len(ends):
                found.append(self._finder.find(starts[0], ends[-1], pieces))
        return self._diversions(found)

    def _main_vertices(self, closed: Sequence[Way], vertices: Sequence[int]) -> Flags:
        """Flag the largest component that is left. One street has only two ends."""
        model = self._model
        if len({frozenset(way[:2]) for way in closed}) == 1:
            return model.is_alive
        left = model.closing(vertices, [w.edge for w in closed if w.edge != NONE])
        return np.asarray(left.component == np.append(left.sizes, 0).argmax())

    @cached_property
    def _finder(self) -> WaysRound:
        graph = self._model.roads.graph
        return WaysRound(graph.n_vertices, *indexed(graph).ends(), self._lengths)

    @cached_property
    def _lengths(self) -> Any:
        return self._model.roads.measured(self._model.lengths)

    @cached_property
    def _metres(self) -> Any:
        """The pieces' `length`, if routes are measured in something else."""
        model, network = self._model, self._model.network
        if network.distance.key in (None, self._measure.key):
            return None
        own = as_floats(network.edge_values["length"])
        return model.roads.measured(np.append(own, [np.nan] * len(model.built)))

    def _diversions(self, found: Iterable[WayRound | None]) -> list[Diversion]:
        """Leave out any that only turns within a junction, as round a loop."""
        diversions = (self._diversion(ways) for ways in found if ways is not None)
        return [diversion for diversion in diversions if diversion.ways]

    def _diversion(self, found: WayRound) -> Diversion:
        model, (before, after) = self._model, found
        roads, links = model.roads, model.roads.links
        edges = [e for e, _ in groupby(roads.edge[after].tolist()) if e != NONE]
        # From a place on the closed street, a route only goes back along a part of it.
        left = roads.street_of(roads.edge[before])
        for end, ends in (0, links.tails), (-1, links.heads):
            is_place = len(edges) > 1 and roads.junction[ends[after[end]]] == NONE
            if is_place and len(left) and roads.street_of(edges[end]) == left[end]:
                del edges[end]
        ways = [*map(model.numbered, edges)]

        def longer(values: Any) -> float:
            return round(float(values[after].sum() - values[before].sum()), 9)

        metres = np.nan if self._metres is None else longer(self._metres)
        other = ""
        if len(before) and links.tails[before[0]] != links.tails[after[0]]:
            other = " from another source"
        elif len(before) and links.heads[before[-1]] != links.heads[after[-1]]:
            other = " to another target"
        extra_length = metres if np.isfinite(metres) else None
        return Diversion(ways, longer(self._lengths), extra_length, other)

    def _record(self, found: Diversion) -> Record:
        names, ways = self._model.names, found.ways
        record = {
            "path": names.vertices([ways[0].tail, *(way.head for way in ways)]),
            "streets": names.along(ways),
            "extra": found.extra,
            "extra_length": found.extra_length,
        }
        return {key: value for key, value in record.items() if value is not None}

    def table(self, edges: Sequence[int]) -> Table:
        """Return the way round each of some streets, if it alone closes."""
        model, links = self._model, self._model.names.links
        say = self._measure.say

        @cache
        def rows() -> list[Row]:
            streets, found = dict[int, list[Way]](), list[Row]()
            for way in filter(model.has, map(model.names.way, edges)):
                streets.setdefault(links.street.item(way.edge), []).append(way)
            for ways in streets.values():
                report("Finding the ways round", len(found), len(streets))
                row = Row(model.names, "street", (), ways)
                rounds = self.end_to_end(ways)
                row.remark = f"by {self._by(rounds[0].ways)}" if rounds else ""
                found.append(self.with_route(row, rounds.copy))
            return sorted(
                found, key=lambda r: inf if r.way_round is None else -r.way_round
            )

        column = Column(
            "way_round",
            "Way round",
            "how much longer the way between its ends gets, if it alone is closed",
            show=lambda row: "none" if row.way_round is None else say(row.way_round),
        )
        return Table(
            "ways_round",
            "The way round each",
            [column],
            rows,
            total=lambda: len(rows()),
            by="way_round",
            label="Street",
            layers=Layers("closed_alone", routes="closed_alone_ways_round"),
        )

    # The words.

    def _wait_in_words(self, wait: Wait, who: str, verb: str) -> str:
        mean, worst = map(self._measure.say, (wait.mean, wait.worst))
        is_one = wait.weight == 1 or who.startswith("a weight")
        if not self._measure.is_time:
            said = f"{who} {'goes' if is_one else 'go'} {mean} farther"
        else:
            said = f"{who} {verb}{'s' if is_one else ''} {mean} longer"
        said = said[0].upper() + said[1:]
        return said if mean == worst else f"{said} on average, and {worst} at worst"

    def in_words(self, found: Diversion, *, with_ends: bool = False) -> str:
        """Return "the way round is 2.4 km longer, by Mill Lane and High Street"."""
        network, names = self._model.network, self._model.names
        amounts = [_longer(network.measure.say, found.extra)]
        if found.extra_length is not None:
            farther = _longer(network.distance.say, found.extra_length)
            amounts = [*amounts, farther] if with_ends else [farther]
        which = found.other_end
        if with_ends:
            ends = found.ways[0].tail, found.ways[-1].head
            which = " from {} to {}".format(*map(names.spelled, ends))
        return f"the way round{which} is {series(amounts)}, by {self._by(found.ways)}"

    def _by(self, ways: Sequence[Way]) -> str:
        """Name the streets that make up most of a route, in order; or its vertices."""
        names = self._model.names
        streets = Counter(filter(None, map(names.name, ways)))
        if main := dict(streets.most_common(_MOST_NAMES)):
            return series([clipped(name) for name in streets if name in main])
        passed = [names.ids(way.head) for way in ways[:-1]]
        return sample(passed, len(passed), 60) or "a parallel edge"


def _trips(number: float) -> str:
    return f"{amount(number)} trip{'' if number == 1 else 's'}"


def _longer(say: Callable[[float], str], extra: float) -> str:
    if not extra:
        return "no longer"
    return f"{say(abs(extra))} {'longer' if extra > 0 else 'shorter'}"
