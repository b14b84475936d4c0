"""The answers of `explore`. Each depends on the graph and the request alone."""

import json
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.threads import stop_on
from strongbridge.errors import ArgumentError
from strongbridge.page import exports
from strongbridge.page.charts import Chart, chart_among, map_chart
from strongbridge.page.comparison import Comparison, usual_terms
from strongbridge.page.drawn_graph import DrawnGraph
from strongbridge.page.geography import geography
from strongbridge.page.paging import NameSearch, Pager, Wish
from strongbridge.page.saved import MOST_BYTES, saved_page
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Tab
from strongbridge.page.tabs import about, failure_tabs
from strongbridge.page.template import as_json, fill
from strongbridge.page.unranked import Unranked, clicked, streets_of
from strongbridge.questions.caller import calling
from strongbridge.questions.findings import Record
from strongbridge.questions.model import Model
from strongbridge.questions.pairs import pairs_table
from strongbridge.questions.suggest import Suggestion

T = TypeVar("T")

DETAIL = 30_000  # lines in one answer
_REMEMBERED = 4  # scenarios
_MOST_LISTED = 500  # of the vertices that a row cuts off
_NEAR = 200  # metres
_TABLES = {
    "edges": exports.closed_edges,
    "vertices": exports.closed_vertices,
    "updates": exports.updates,
}


class CancelledError(Exception):
    """The browser no longer waits for the answer."""


class ServerJob:
    """One request's work, which tells how far it is, and stops if it is cancelled."""

    def __init__(self) -> None:
        self.progress: tuple[str, int, int] = "Working", 0, 0  # a total of 0 is unknown
        self._stop: list[bool] = []

    def cancel(self) -> None:
        """Let the work stop at its next `tick`. Any thread may call this."""
        self._stop.append(True)

    def tick(self) -> None:
        """Raise if the work is cancelled."""
        if self._stop:
            raise CancelledError

    def report(self, task: str, done: int = 0, total: int = 0) -> None:
        """Note how far the work is, or raise if it is cancelled."""
        self.tick()
        self.progress = task, done, total

    @contextmanager
    def in_kernels(self) -> Iterator[None]:
        """Let `cancel` stop the kernels too. The block must share no analysis."""
        stop_on(self._stop)
        try:
            yield
        except KeyboardInterrupt:
            if not self._stop:
                raise
            raise CancelledError from None
        finally:
            stop_on([])


class ScenarioTabs:
    """The tabs of one scenario, and what else has been worked out for it so far."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.quick = scenario, failure_tabs(scenario)
        self._slow: dict[tuple[str, int], Tab] = {}

    def tabs(self, key: str, metres: int, job: ServerJob) -> tuple[list[Tab], Tab]:
        """Return all tabs, and the one that is open."""
        names = ("pairs", 0), ("suggestions", metres)
        slow = [self._slow.get(name) or self._slow_tab(*name) for name in names]
        for name, tab in zip(names, slow, strict=True):
            if tab.key == key and name not in self._slow:
                with job.in_kernels():  # its analysis is its own, so it may be dropped
                    next(iter(tab.table.rows()), None)
                self._slow[name] = tab
        every = [*self.quick, *slow]
        return every, next((tab for tab in every if tab.key == key), every[0])

    def _slow_tab(self, key: str, metres: int) -> Tab:
        """On a map of the globe, the candidates are those of `--reverse --near`."""
        model, places = replace(self.scenario.model), self.scenario.drawn.places
        if key == "pairs":
            return Tab(self.scenario, pairs_table(model, "streets"), model)
        terms = usual_terms(model)
        if places is not None and places.positions.in_degrees:
            terms = terms._replace(reverse=True, near=metres)
        return Tab(self.scenario, Suggestion(model, terms).table(is_known=False), model)

    @cached_property
    def streets(self) -> list[Unranked]:
        """The whole streets, which a search finds too."""
        return streets_of(self.scenario)

    @cached_property
    def changes(self) -> tuple[Record | None, list[int]]:
        """What the scenario changes, and the first vertices that this affects."""
        if self.scenario is self.scenario.start:
            return None, []
        changes = Comparison(self.scenario)
        return changes.record(), changes.first_vertices(_MOST_LISTED)


class Explorer:
    """What the server of `explore` sends: the `page`, and the answers to its requests.

    Each answer is a line of JSON. A bad request raises `Error`.
    """

    def __init__(self, model: Model) -> None:
        self._drawn = DrawnGraph(model)
        self._start = Scenario(self._drawn)
        self._names, self._first = NameSearch(self._drawn), ScenarioTabs(self._start)
        self._recent = lru_cache(_REMEMBERED)(self._new_study)
        data = {"about": about(self._start), "geography": geography(self._drawn)}
        self.page = fill(data | {"live": True}, live=True)

    def _new_study(self, steps: str) -> ScenarioTabs:
        return ScenarioTabs(Scenario(self._drawn, self._start, json.loads(steps)))

    def _study(
        self, request: Record, job: ServerJob
    ) -> tuple[ScenarioTabs, list[Tab], Tab]:
        """Return the request's scenario, its tabs, and the one that is open."""
        steps = _field(request, "steps", list, [])
        study = self._recent(json.dumps(steps)) if steps else self._first
        if not 0 < (metres := _field(request, "near", int, _NEAR)) <= 100_000:
            raise ArgumentError("near is from 1 to 100,000 metres")
        with calling(report=job.report):
            return study, *study.tabs(_field(request, "tab", str, ""), metres, job)

    def view(self, request: Record, job: ServerJob) -> str:
        """Return one page of a tab, the chosen row's scene, and the changes."""
        study, offered, tab = self._study(request, job)
        scenario, (changes, lost) = study.scenario, study.changes
        texts: Any = (_field(request, key, str, "") for key in Wish._fields[:-1])
        wish = Wish._make([*texts, min(_field(request, "index", int, -1), 2**31)])
        part = _field(request, "part", str, "")
        own = [clicked(scenario, part)] if part else []
        streets = study.streets if wish.search else []
        answer, chosen = Pager(tab, wish, self._names, job.tick).page(streets, own)
        scene = changes["scene"] if changes else {}
        if chosen and not (changes and _field(request, "whole", bool, False)):
            entry = chosen.entry if isinstance(chosen, Unranked) else chosen
            answer["scene"] = scene = chosen.scene() | {"steps": entry.steps()}
            lost = entry.region[:_MOST_LISTED].tolist()
        else:
            del answer["chosen"]
        chart = chart_among(scenario, [scene.get("near", [])], lost)
        answer |= {
            "tabs": [other.record() for other in offered],
            "tab": tab.record() | tab.table.facts(),
            "changes": changes,
            "sites": scenario.sites,
            "chart": chart.record(self._drawn, live=True),
        }
        return as_json(answer)

    def chart(self, request: Record, job: ServerJob) -> str:
        """Return the map within a box, exactly if that is small enough."""
        box = _field(request, "box", list, [])
        if len(box) != 4 or not all(type(v) is int and abs(v) < 2**40 for v in box):
            raise ArgumentError("box is four whole numbers")
        detail = DETAIL
        while True:
            job.tick()
            chart = map_chart(self._drawn, box, detail, Chart())
            text = as_json(chart.record(self._drawn, live=True))
            if len(text) < MOST_BYTES - 1000 or detail == 1:
                return text
            detail //= 2

    def save(self, request: Record, job: ServerJob) -> str:
        """Return the text of a file, which the browser saves."""
        study, _, tab = self._study(request, job)
        kind, scenario = _field(request, "kind", str, ""), study.scenario
        job.report("Preparing the file")
        if kind == "page":
            others = [other for other in study.quick if other is not tab]
            with calling(report=job.report):
                text = saved_page(scenario, [tab, *others])
        elif kind == "geojson":
            text = exports.geojson(scenario, tab)
        elif kind == "geopackage":
            data = exports.geopackage(scenario, tab)
            return as_json({"bytes": b64encode(data).decode()})
        elif kind in _TABLES:
            text = _TABLES[kind](scenario)
        else:
            raise ArgumentError(f"there is no kind of file {show(kind)}")
        return as_json({"text": text})


def _field(request: Record, key: str, kind: type[T], default: T) -> T:
    value = request.get(key)
    if value is not None and type(value) is not kind:
        raise ArgumentError(f"{key} cannot be {show(value)}")
    return default if value is None else value
