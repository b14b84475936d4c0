"""What a scenario changes, and what gets better and worse than at the start."""

from typing import Any

import numpy as np

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge.views.entries import Record, exact
from strongbridge.views.scenario import Scenario
from strongbridge.views.scenes import (
    box_around,
    neighbourhood,
    region_record,
    scene_record,
    way_records,
    without_blanks,
)
from strongbridge.views.tabs import closure_entry, has_delay

_MOST_SITES = 2000


def sites(scenario: Scenario) -> dict[str, list[int]]:
    """Return the first sources and targets that someone has named."""
    case, atlas = scenario.case, scenario.atlas
    legs = {"source": case.sources, "target": case.targets}
    return {leg: atlas.indices(v[:_MOST_SITES]).tolist() for leg, v in legs.items()}


class Changes:
    """A vertex is `better` off if fewer single edges cut it off, or if it is newly
    served, and `worse` off the other way round. What is cut off now is neither.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.closure = scenario, scenario.closure
        closed = np.flatnonzero(scenario.is_closed).tolist()
        self.entry = closure_entry(scenario.built, self.closure, closed)
        self.entry.ways = [*self.entry.ways, *scenario.closed_ways]
        self.better = self.worse = numbers_of([])
        if scenario.asks_as_at_start and len(scenario.alive):
            before, after = scenario.start.exposure, scenario.exposure.copy()
            after[self.entry.region] = NONE
            self.better = np.flatnonzero((after < before) & (after != NONE))
            self.worse = np.flatnonzero(after > before)

    def _amount(self, vertices: Numbers) -> Record:
        weights = self.scenario.start.case.weights
        weight = len(vertices) if weights is None else sum(weights[vertices].tolist())
        record = region_record(self.scenario.atlas, vertices)
        return without_blanks(record | {"weight": exact(weight)})

    def first_vertices(self, most: int) -> list[int]:
        """Return the first that are cut off, worse off and better off."""
        groups = self.entry.region, self.worse, self.better
        return [v for group in groups for v in group[:most].tolist()]

    def record(self) -> Record:
        scenario, entry, effect = self.scenario, self.entry, self.closure.effect
        numbers = {"cut_off": effect.cut_off}
        if not scenario.case.leads_with_access:
            numbers["lost_pairs"] = self.closure.failure.lost_pairs
        elif has_delay(self.closure):
            numbers["delay"] = self.closure.loss.delay
        compared = [scenario.start] * scenario.asks_as_at_start + [scenario]
        return {
            "words": scenario.edits.words,
            "numbers": {key: exact(number) for key, number in numbers.items()},
            "border": bool(len(entry.region) and entry.marks()["border"]),
            "added": way_records(entry, scenario.added),
            "better": self._amount(self.better),
            "worse": self._amount(self.worse),
            "worst": [*map(_worst, compared)],
            "scene": scene_record(entry) | self._surroundings(),
        }

    def _surroundings(self) -> Record:
        scenario, entry = self.scenario, self.entry
        new = [v for way in scenario.added for v in way[:2]]
        new += [v for leg in scenario.edits.ends.values() for v in leg]
        anchors = [*entry.anchors(), *new[-12:]]
        touched = np.concatenate([entry.region, self.better, self.worse])
        closed = np.flatnonzero(scenario.is_closed)
        return {
            "near": neighbourhood(scenario, anchors, touched),
            "box": box_around(scenario.atlas, [entry.vertices, new, touched], [closed]),
        }


def _worst(scenario: Scenario) -> dict[str, Any]:
    """Return how many single edges cut something off, and the most that one does."""
    if not (ranking := scenario.case.question.rank_edges("cut_off")):
        return {"edges": 0, "cut_off": 0}
    return {"edges": len(ranking), "cut_off": exact(ranking[0].cut_off)}
