"""What a scenario changes, and what gets better and worse than at the start."""

import numpy as np

from strongbridge._inputs.links import Numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry, exact, region_record, without_blanks
from strongbridge.page.tabs import Tab
from strongbridge.questions.findings import NOTHING, Record
from strongbridge.questions.model import Model


class Changes:
    """A vertex is `better` off if fewer single edges cut it off, or if it is newly
    served, and `worse` off the other way round. What is cut off now is neither.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, closure = scenario, scenario.closure
        self._tab = Tab(scenario, closure.table, scenario.built)
        self.entry = Entry(scenario, scenario.built, closure.row, 1)
        self.better = self.worse = NOTHING
        if scenario.asks_as_at_start and len(scenario.model.alive):
            before, after = scenario.start.exposure, scenario.exposure.copy()
            after[self.entry.region] = NONE
            self.better = np.flatnonzero((after < before) & (after != NONE))
            self.worse = np.flatnonzero(after > before)

    def _amount(self, vertices: Numbers) -> Record:
        model = self._scenario.model
        weight = (
            len(vertices)
            if model.weights is None
            else sum(model.weights[vertices].tolist())
        )
        return without_blanks(
            region_record(model.names, vertices) | {"weight": exact(weight)}
        )

    def first_vertices(self, most: int) -> list[int]:
        """Return the first that are cut off, worse off and better off."""
        groups = self.entry.region, self.worse, self.better
        return [v for group in groups for v in group[:most].tolist()]

    def record(self) -> Record:
        scenario, entry, added = self._scenario, self.entry, self._scenario.model.built
        compared = (
            [scenario.start, scenario] if scenario.asks_as_at_start else [scenario]
        )
        new = [v for way in added for v in way[:2]]
        new += [v for leg in scenario.edits.ends.values() for v in leg]
        touched = np.concatenate([entry.region, self.better, self.worse])
        surroundings = {
            "near": scenario.atlas.neighbourhood([*entry.anchors, *new[-12:]], touched),
            "box": scenario.atlas.box_around(
                [entry.row.indices, new, touched], [scenario.edits.edges]
            ),
        }
        return {
            "words": scenario.edits.words,
            "numbers": {key: exact(entry.row.get(key)) for key in self._tab.columns},
            "border": bool(entry.row.get("border")),
            "added": entry.way_records(added),
            "better": self._amount(self.better),
            "worse": self._amount(self.worse),
            "worst": [_worst(state.model) for state in compared],
            "scene": entry.scene() | surroundings,
        }


def _worst(model: Model) -> Record:
    """Return how many single edges cut something off, and the most that one does."""
    ranking = model.ranking("edges", "cut_off")
    return {
        "edges": len(ranking),
        "cut_off": exact(ranking[0].cut_off) if ranking else 0,
    }
