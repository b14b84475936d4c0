"""The answers of `explore`. Each depends on the graph and the request alone."""

import json
from base64 import b64encode
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from strongbridge._inputs.links import numbers_of
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError
from strongbridge.page import exports
from strongbridge.page.atlas import Atlas
from strongbridge.page.changes import Changes, usual_terms
from strongbridge.page.charts import Chart, chart_among, is_small, map_chart
from strongbridge.page.geography import geography
from strongbridge.page.jobs import Job
from strongbridge.page.paging import Index, Pager, Wish
from strongbridge.page.saved import MOST_BYTES, saved_page
from strongbridge.page.scenario import Scenario
from strongbridge.page.streets import Trial, clicked, streets_of
from strongbridge.page.tabs import Tab, about, failure_tabs
from strongbridge.page.template import as_json, fill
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


class Study:
    """One scenario, with what has been worked out for it so far."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.quick = scenario, failure_tabs(scenario)
        self._slow: dict[tuple[str, int], Tab] = {}

    def tabs(self, key: str, metres: int, job: Job) -> tuple[list[Tab], Tab]:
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
        model, places = replace(self.scenario.model), self.scenario.atlas.places
        if key == "pairs":
            return Tab(self.scenario, pairs_table(model, "streets"), model)
        terms = usual_terms(model)
        if places is not None and places.positions.in_degrees:
            terms = terms._replace(reverse=True, near=metres)
        return Tab(self.scenario, Suggestion(model, terms).table(is_known=False), model)

    @cached_property
    def streets(self) -> list[Trial]:
        return streets_of(self.scenario)

    @cached_property
    def changes(self) -> tuple[Record | None, list[int]]:
        """What the scenario changes, and the first vertices that this affects."""
        if self.scenario is self.scenario.start:
            return None, []
        changes = Changes(self.scenario)
        return changes.record(), changes.first_vertices(_MOST_LISTED)


class Explorer:
    """Each answer is text. A bad request raises `Error`."""

    def __init__(self, model: Model) -> None:
        self._atlas = Atlas(model)
        self._start = Scenario(self._atlas)
        self._index, self._first = Index(self._atlas), Study(self._start)
        self._recent = lru_cache(_REMEMBERED)(self._new_study)
        data = {"about": about(self._start), "geography": geography(self._atlas)}
        self.page = fill(data | {"live": True}, live=True)

    def _new_study(self, steps: str) -> Study:
        return Study(Scenario(self._atlas, self._start, json.loads(steps)))

    def _study(self, request: Record, job: Job) -> tuple[Study, list[Tab], Tab]:
        """Return the request's scenario, its tabs, and the one that is open."""
        steps = _field(request, "steps", list, [])
        study = self._recent(json.dumps(steps)) if steps else self._first
        if not 0 < (metres := _field(request, "near", int, _NEAR)) <= 100_000:
            raise ArgumentError("near is from 1 to 100,000 metres")
        with job.listening():
            return study, *study.tabs(_field(request, "tab", str, ""), metres, job)

    def view(self, request: Record, job: Job) -> str:
        """Return one page of a tab, the chosen row's scene, and the changes."""
        study, offered, tab = self._study(request, job)
        texts = (_field(request, key, str, "") for key in Wish._fields[:-1])
        index: Any = _field(request, "index", int, -1)
        wish = Wish._make([*texts, min(index, 2**31) if index >= 0 else None])
        part = _field(request, "part", str, "")
        own = [clicked(study.scenario, part)] if part else []
        streets = study.streets if wish.search else []
        page = Pager(tab, wish, self._index, job.tick).page(streets, own)
        changes, lost = study.changes
        answer: Record = {
            "tabs": [other.record() for other in offered],
            "tab": tab.record() | tab.table.facts(),
            "rows": [row.record() for row in page.rows],
            "start": page.start,
            "more": page.more,
            "open": page.open,
            "lacksRow": page.lacks_row,
            "changes": changes,
            "sites": study.scenario.sites(),
        }
        dots = [v for leg in answer["sites"].values() for v in leg]
        dots += [v for way in study.scenario.model.built for v in way[:2]]
        scene = changes and changes["scene"]
        if page.rows and not (scene and _field(request, "whole", bool, False)):
            chosen = page.rows[page.chosen].entry
            entry = chosen.entry if isinstance(chosen, Trial) else chosen
            scene = chosen.scene() | {"steps": entry.steps()}
            answer |= {"chosen": page.chosen, "scene": scene}
            lost = entry.region[:_MOST_LISTED].tolist()
        atlas = self._atlas
        if is_small(atlas):
            chart = Chart(atlas.model.alive, atlas.lines)
        else:
            chart = chart_among(atlas, [scene.get("near", [])] if scene else [])
            chart = chart._replace(dots=numbers_of([*chart.dots, *dots, *lost]))
        return as_json(answer | {"chart": chart.record(atlas, live=True)})

    def chart(self, request: Record, job: Job) -> str:
        """Return the map within a box, exactly if that is small enough."""
        box = _field(request, "box", list, [])
        if len(box) != 4 or not all(type(v) is int and abs(v) < 2**40 for v in box):
            raise ArgumentError("box is four whole numbers")
        if self._atlas.places is None:
            raise ArgumentError("the graph has no map")
        detail = DETAIL
        while True:
            job.tick()
            chart = map_chart(self._atlas, box, detail)
            text = as_json(chart.record(self._atlas, live=True))
            if len(text) < MOST_BYTES - 1000 or detail == 1:
                return text
            detail //= 2

    def save(self, request: Record, job: Job) -> str:
        """Return the text of a file, which the browser saves."""
        study, _, tab = self._study(request, job)
        kind, scenario = _field(request, "kind", str, ""), study.scenario
        job.report("Preparing the file")
        if kind == "page":
            with job.listening():
                text = saved_page(
                    scenario, [tab, *(t for t in study.quick if t is not tab)]
                )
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
