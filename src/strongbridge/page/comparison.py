"""A scenario beside its start: what it cuts off, and what gets better and worse."""

from dataclasses import replace

import numpy as np

from strongbridge._inputs.links import Numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.geography import area_outlines
from strongbridge.page.scenario import Scenario
from strongbridge.page.scenes import (
    PageRow,
    Tab,
    exact,
    region_record,
    way_records,
    without_blanks,
)
from strongbridge.questions.findings import Record
from strongbridge.questions.model import Model
from strongbridge.questions.suggest import Suggestion, Terms


class Comparison:
    """What a scenario changes. Its `entry` is the row of all that it closes.

    A vertex is `better` off if fewer single edges cut it off, or if it is newly served,
    and `worse` off the other way round. What is cut off now is neither. Where
    facilities change, the length of its route counts too.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, closure, base = scenario, scenario.closure, scenario.base
        self.entry = PageRow(Tab(scenario, closure.table, scenario.built), closure.row)
        self._moves = base is not None and base.built.ends != scenario.built.ends
        self._way = np.zeros(len(scenario.weights), np.int64)  # for each point
        if base is not None and scenario.model.is_alive.any():
            self._way = np.sign(scenario.exposure - base.exposure)
            if self._moves:
                was, now = base.distances, scenario.distances
                differs = np.isfinite(was + now) & ~np.isclose(was, now)
                self._way[differs] = np.where(now > was, 1, -1)[differs]
            self._way[scenario.exposure == NONE] = 0
        ways = self._way[: scenario.drawn.links.n]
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
        """Return all that the page says and shows of the scenario as a whole."""
        scenario, entry, added = self._scenario, self.entry, self._scenario.model.built
        drawn, edits, base = scenario.drawn, scenario.edits, scenario.base
        new = [v for way in added for v in way[:2]]
        new += [v for leg in edits.ends.values() for v in leg]
        touched = np.concatenate([entry.region, self.better, self.worse])
        shown, places = np.append([*entry.row.indices, *new], touched), drawn.places
        surroundings = {
            "near": drawn.neighbourhood([*entry.anchors, *new[-12:]], touched),
            "box": places and places.box_around(shown, [*edits.edges, *entry.route]),
            "areas": area_outlines(places, edits.areas),
        }
        since = "at the start" if base is scenario.start else "with the first one alone"
        return {
            "words": edits.words,
            "numbers": entry.numbers(),
            **entry.doubt(),
            "added": way_records(drawn, added),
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
        model, measure = scenario.model, scenario.model.network.measure
        if not model.names_ends or (base and not self._moves and not model.added):
            return None
        states = base or scenario, scenario
        served, mean, longest = zip(*map(_routes, states), strict=True)
        what = "The vertices" if model.weights is None else "Weight"
        figures = [{"title": f"{what} served", "values": served, "isGood": True}]
        if measure.limit is not None:
            title = f"{what} within {measure.say_limit()}"
            in_time = [state.model.weight_in_time for state in states]
            figures.append({"title": title, "values": in_time, "isGood": True})
        for kind, values in ("average", mean), ("longest", longest):
            title, texts = f"The {kind} route", [*map(measure.say, values)]
            figures.append({"title": title, "values": values, "texts": texts})
        return {"moves": self._moves, "figures": figures}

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


def _routes(scenario: Scenario) -> list[float]:
    """Return the weight that is served, and its average and its longest route."""
    is_served = np.isfinite(scenario.distances) & (scenario.weights > 0)
    distances, weights = scenario.distances[is_served], scenario.weights[is_served]
    mean = np.average(distances, None, weights) if is_served.any() else 0
    return [*map(float, (weights.sum(), mean, distances.max(initial=0)))]


def _worst(model: Model) -> Record:
    """Return how many single edges cut something off, and the most that one does."""
    ranking = model.ranking("edges", "cut_off")
    most = exact(ranking[0].cut_off) if ranking else 0
    return {"edges": len(ranking), "cut_off": most}
