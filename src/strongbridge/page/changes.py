"""What a scenario changes, and what gets better and worse by it."""

from dataclasses import replace

import numpy as np

from strongbridge._inputs.links import Numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import Entry, exact, region_record, without_blanks
from strongbridge.questions.findings import Record
from strongbridge.questions.model import Model
from strongbridge.questions.suggest import Suggestion, Terms


class Changes:
    """A vertex is `better` off if fewer single edges cut it off, or if it is newly
    served, and `worse` off the other way round. What is cut off now is neither.

    Where facilities change, the length of its route counts too.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, closure, base = scenario, scenario.closure, scenario.base
        self.entry = Entry(scenario, scenario.built, closure.table, closure.row)
        self._moves = base is not None and base.built.ends != scenario.built.ends
        self._way = np.zeros(len(scenario.weights), np.int64)  # for each point
        if base is not None and scenario.model.is_alive.any():
            self._way = np.sign(scenario.exposure - base.exposure)
            if self._moves:
                was, now = base.distances, scenario.distances
                differs = np.isfinite(was + now) & ~np.isclose(was, now)
                self._way[differs] = np.where(now > was, 1, -1)[differs]
            self._way[scenario.exposure == NONE] = 0
        ways = self._way[: scenario.atlas.links.n]
        self.better, self.worse = np.flatnonzero(ways < 0), np.flatnonzero(ways > 0)

    def _amount(self, vertices: Numbers, way: int) -> Record:
        weight = sum(self._scenario.weights[self._way == way].tolist())
        record = region_record(self._scenario.model.names, vertices)
        return without_blanks(record | {"weight": exact(weight)})

    def first_vertices(self, most: int) -> list[int]:
        """Return the first that are cut off, worse off and better off."""
        groups = self.entry.region, self.worse, self.better
        return [v for group in groups for v in group[:most].tolist()]

    def record(self) -> Record:
        scenario, entry, added = self._scenario, self.entry, self._scenario.model.built
        atlas, edits, base = scenario.atlas, scenario.edits, scenario.base
        new = [v for way in added for v in way[:2]]
        new += [v for leg in edits.ends.values() for v in leg]
        touched = np.concatenate([entry.region, self.better, self.worse])
        around = [*edits.edges, *(w.edge for w in entry.route if w.edge != NONE)]
        surroundings = {
            "near": atlas.neighbourhood([*entry.anchors, *new[-12:]], touched),
            "box": atlas.box_around([entry.row.indices, new, touched], [around]),
            "areas": area_outlines(atlas.places, edits.areas),
        }
        since = "at the start" if base is scenario.start else "with the first one alone"
        return {
            "words": edits.words,
            "numbers": entry.numbers(),
            **entry.doubt(),
            "added": entry.way_records(added),
            "better": self._amount(self.better, -1),
            "worse": self._amount(self.worse, 1),
            "since": base and since,
            "worst": [_worst(state.model) for state in (base, scenario) if state],
            "reach": self._reach(),
            "risk": self._risk(),
            "scene": entry.scene() | surroundings,
        }

    def _reach(self) -> Record | None:
        """Compare all routes, since a closure's delay knows of no other change."""
        scenario, base = self._scenario, self._scenario.base
        if not scenario.model.names_ends or (
            base and not self._moves and not scenario.model.added
        ):
            return None
        measure, figures = scenario.model.network.measure, dict[str, list[float]]()
        for state in base or scenario, scenario:
            distances, weights = state.distances, state.weights
            served = np.isfinite(distances) & (weights > 0)
            distances, weights = distances[served], weights[served]
            found = {"served": weights.sum()}
            if measure.limit is not None:
                found["in time"] = state.model.weight_in_time
            found["mean"] = np.average(distances, None, weights) if served.any() else 0
            found["longest"] = distances.max(initial=0)
            for key, value in found.items():
                figures.setdefault(key, []).append(float(value))
        what = "The vertices" if scenario.model.weights is None else "Weight"
        titles = {
            "served": f"{what} served",
            "in time": f"{what} within {measure.say_limit() if measure.limit else 0}",
            "mean": "The average route",
            "longest": "The longest route",
        }
        records = [
            {
                "title": titles[key],
                "values": values,
                "isGood": (is_count := key in ("served", "in time")),
                "texts": None if is_count else [*map(measure.say, values)],
            }
            for key, values in figures.items()
        ]
        return {"moves": self._moves, "figures": records}

    def _risk(self) -> list[float] | None:
        """Return the risk without the new links and with them, as a plan counts it."""
        model = self._scenario.model
        if not model.built:
            return None
        plan = Suggestion(replace(model, added=()), usual_terms(model))
        return [float(plan.risk.with_links(ways).total) for ways in ([], model.built)]


def usual_terms(model: Model) -> Terms:
    """Return the terms of a plan, which needs all lengths to go by them."""
    return Terms(odds=None if np.isfinite(model.network.lengths).all() else "equal")


def _worst(model: Model) -> Record:
    """Return how many single edges cut something off, and the most that one does."""
    ranking = model.ranking("edges", "cut_off")
    most = exact(ranking[0].cut_off) if ranking else 0
    return {"edges": len(ranking), "cut_off": most}
