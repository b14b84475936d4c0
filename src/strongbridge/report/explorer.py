"""The answers of `explore`. Each depends on the graph and the request alone."""

import json
from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

from strongbridge._inputs.links import numbers_of
from strongbridge._inputs.roster import show
from strongbridge.errors import ArgumentError
from strongbridge.report import exports
from strongbridge.report.about import About
from strongbridge.report.jobs import Job
from strongbridge.report.saved import MOST_BYTES, saved_page
from strongbridge.report.template import as_json, fill
from strongbridge.several.pairs import pair_spots
from strongbridge.several.snapshot import Snapshot
from strongbridge.several.spots import PairSpot
from strongbridge.views import tabs
from strongbridge.views.case import Case
from strongbridge.views.changes import Changes, sites
from strongbridge.views.charts import Chart, chart_among, is_small, map_chart
from strongbridge.views.entries import Record
from strongbridge.views.paging import Index, Pager, Wish
from strongbridge.views.proposals import propose
from strongbridge.views.scenario import Scenario
from strongbridge.views.scenes import scene_record
from strongbridge.views.steps import Edits
from strongbridge.views.suggestion import Suggestion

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
        self.scenario, self._quick = scenario, tabs.failure_tabs(scenario)
        if scenario.case.asks_access:
            self._quick.append(tabs.delay_tab(scenario))
        self._spots: Sequence[PairSpot] | None = None
        self._plan: tuple[float, Suggestion] | None = None

    def tabs(self, job: Job, metres: float) -> list[tabs.Tab]:
        return [
            *self._quick,
            tabs.pair_tab(self.scenario, partial(self._pairs, job)),
            tabs.suggestion_tab(self.scenario, partial(self._suggestion, job, metres)),
        ]

    def _own_case(self) -> Case:
        """Return the case with new analyses, which may be stopped at any time."""
        case = copy(self.scenario.case)
        for analysis in "access", "connectivity":
            vars(case).pop(analysis, None)
        return case

    def _pairs(self, job: Job) -> Sequence[PairSpot]:
        if self._spots is None:
            with job.in_kernels():
                snapshot = Snapshot(self._own_case().question, "streets")
                report = partial(job.report, "Trying each first failure")
                self._spots = pair_spots(snapshot, report)
            job.report("Listing the pairs")
        return self._spots

    def _suggestion(self, job: Job, metres: float) -> Suggestion:
        if (plan := self._plan) is None or plan[0] != metres:
            job.report("Weighing new links")
            with job.in_kernels():
                found = propose(self.scenario, self._own_case(), metres)
            plan = self._plan = metres, found
        return plan[1]

    @cached_property
    def changes(self) -> tuple[Record | None, list[int]]:
        """What the scenario changes, and the first vertices that this affects."""
        if self.scenario is self.scenario.start:
            return None, []
        changes = Changes(self.scenario)
        return changes.record(), changes.first_vertices(_MOST_LISTED)


class Explorer:
    """Each answer is text. A bad request raises `Error`."""

    def __init__(self, start: Scenario, about: About) -> None:
        self._start, self._about, self._atlas = start, about, start.atlas
        self._index, self._first = Index(start.atlas), Study(start)
        self._recent = lru_cache(_REMEMBERED)(self._new_study)
        self.page = fill({"about": about.record(start), "live": True}, live=True)

    def _new_study(self, steps: str) -> Study:
        edits = Edits(self._atlas, json.loads(steps))
        return Study(Scenario(self._atlas, self._start, edits))

    def _study(
        self, request: Record, job: Job
    ) -> tuple[Study, list[tabs.Tab], tabs.Tab]:
        """Return the request's scenario, its tabs, and the one that is open."""
        steps = _field(request, "steps", list, [])
        study = self._recent(json.dumps(steps)) if steps else self._first
        if not 0 < (metres := _field(request, "near", int, _NEAR)) <= 100_000:
            raise ArgumentError("near is from 1 to 100,000 metres")
        offered, key = study.tabs(job, metres), _field(request, "tab", str, "")
        return study, offered, next((t for t in offered if t.key == key), offered[0])

    def view(self, request: Record, job: Job) -> str:
        """Return one page of a tab, the chosen row's scene, and the changes."""
        study, offered, tab = self._study(request, job)
        texts = (_field(request, key, str, "") for key in Wish._fields[:-1])
        index: Any = _field(request, "index", int, -1)
        wish = Wish._make([*texts, min(index, 2**31) if index >= 0 else None])
        page, start, chosen, more = Pager(tab, wish, self._index, job.tick).page()
        changes, lost = study.changes
        answer: Record = {
            "tabs": [other.record() for other in offered],
            "tab": tab.record() | tab.facts(),
            "rows": [row.record(tab) for row in page],
            "start": start,
            "more": more,
            "changes": changes,
            "sites": sites(study.scenario),
        }
        dots = [v for leg in answer["sites"].values() for v in leg]
        dots += [v for way in study.scenario.added for v in way[:2]]
        scene = changes and changes["scene"]
        if page and not (scene and _field(request, "whole", bool, False)):
            entry = page[chosen].entry
            scene = scene_record(entry) | {"steps": entry.steps()}
            answer |= {"chosen": chosen, "scene": scene}
            lost = entry.region[:_MOST_LISTED].tolist()
        atlas = self._atlas
        if is_small(atlas):
            chart = Chart(numbers_of(range(atlas.links.n)), atlas.lines)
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
        study, offered, tab = self._study(request, job)
        kind, scenario = _field(request, "kind", str, ""), study.scenario
        job.report("Preparing the file")
        if kind == "page":
            quick = (t for t in offered if t.key not in ("pairs", "suggestions"))
            shown = [tab, *(t for t in quick if t is not tab)]
            text = saved_page(scenario, shown, self._about, job.tick)
        elif kind == "geojson":
            text = exports.geojson(scenario, tab)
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
