"""The risk of a model as new links are added, with each junction failing whole."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.risk import NO_ARCS, Risk
from strongbridge.questions.findings import NOTHING
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.street_graph import FIRM, Form, StreetGraph
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.street_solver import Solver
from strongbridge.remedies import Remedies
from strongbridge.remedies.new_edges import centre_index, risk_of


class Exposure(NamedTuple):
    """The `Remedies` of the graph to solve, and how its vertices are the network's."""

    remedies: Remedies[Any]
    own: Numbers  # for each vertex, its index in the network or NONE


def exposure_of(
    model: Model, of: Any = "edges", odds: NDArray[Any] | None = None, form: Form = FIRM
) -> Exposure:
    """Return a model's risk, by the `odds` of the vertices or of `all_ends`."""
    solver = model.solver(form)
    remedies = Remedies(solver.analysis, failing=of, odds=solver.streets.odds(of, odds))
    return Exposure(remedies, solver.streets.own)


class Stage(NamedTuple):
    """The risk once some links are built."""

    total: Any
    against: NDArray[Any]  # by leg and vertex: grows with its risk; NONE if unreached


class LinkRisk:
    """Counts the risk as `Remedies` does, from "edges" or "vertices" with some odds.

    The links never fail, and each leg counts only those whom it serves without them.
    """

    def __init__(self, model: Model, of: Any, odds: NDArray[Any] | None) -> None:
        self._model, self._of, self._odds = model, of, odds
        self._streets = model.solver(FIRM).streets
        # What the planner works on, for the street graph of some form.
        self.exposure = cache(partial(exposure_of, model, of, odds))
        self._rebuilt = cache(self._rebuild)  # plans mostly share their first links
        self._remedies = self.exposure(FIRM).remedies
        self._kernel: Risk = risk_of(self._remedies)

    @property
    def centre(self) -> int:
        """The junction that the risk is counted from and to, or NONE."""
        centre = centre_index(self._remedies)
        return NONE if centre == NONE else self._streets.junction.item(centre)

    @cached_property
    def before(self) -> Stage:
        """The stage with no link."""
        return self.with_links([])

    def with_links(self, ways: Sequence[Way]) -> Stage:
        """Return the stage with some new edges."""
        if isinstance(self._model, StreetModel):  # links change turns, and pass places
            return self._rebuilt(tuple(ways))
        ends = numbers_of([way[:2] for way in ways]).reshape(-1, 2).T
        own = self._streets.junction[: self._streets.n_own]
        tails, heads = own.searchsorted(ends).astype(np.int32)
        arcs = self._kernel.arcs(tails, heads, False)
        return Stage(self._kernel.total(arcs), self._kernel.odds_against(arcs))

    def helped(self, before: Stage, after: Stage) -> tuple[Any, Numbers, Any]:
        """Return the weight and the vertices that get safer, and the weight served."""
        size, given = before.against.shape[1], self._model.weights
        weights, own = self._streets.weights[:size], self._streets.own[:size]
        counts = weights > 0
        if given is not None:  # a junction stands for the places near it
            counts |= (given[own] > 0) & (own != NONE)
        was_reached, is_reached = before.against != NONE, after.against != NONE
        is_safer = (after.against < before.against) & (self.before.against != NONE)
        safer = np.flatnonzero(is_safer.any(axis=0) & counts)
        served = weights[is_reached.all(axis=0) & ~was_reached.all(axis=0)]
        protected = sum(weights[safer].tolist())
        return protected, self._streets.junctions(safer), sum(served.tolist())

    def _rebuild(self, ways: Sequence[Way]) -> Stage:
        """Count each leg on the street graph that has the links."""
        model, old, odds = self._model, self._streets, self._odds
        linked = replace(model, added=[*model.added, *ways]) if ways else model
        streets = linked.solver(FIRM).streets
        if self._of == "edges" and odds is not None:
            odds = np.pad(odds, (0, len(streets.opposite) - len(odds)))
        # Only the junctions and the places keep their numbers.
        sources, targets = old.sources, old.targets
        size = 1 + np.concatenate([old.places, sources, targets, [old.n_own - 1]]).max()
        if (centre := centre_index(self._remedies)) != NONE:
            centre = centre if centre < size else self.centre  # NONE is the last
            sources = targets = numbers_of([centre % len(streets.weights)])
        legs = [(sources, NOTHING)] if len(sources) else []
        legs += [(NOTHING, targets)] if len(targets) else []
        stages = []
        for k, (starts, ends) in enumerate(legs):
            weights = streets.weights.copy()
            if ways:
                weights[:size] *= self.before.against[k] != NONE
            leg = replace(streets, sources=starts, targets=ends, weights=weights)
            stages.append(_of_one_leg(leg, self._of, odds))
        against = np.array([stage.against[:size] for stage in stages])
        return Stage(sum(stage.total for stage in stages), against)


def _of_one_leg(streets: StreetGraph, of: Any, odds: NDArray[Any] | None) -> Stage:
    """Return the risk of a graph with only sources or only targets.

    Its `against` counts the failures that cut each vertex off.
    """
    solver, each = Solver(streets), streets.odds(of, odds)
    roots = np.append(streets.sources, streets.targets)
    opened = NOTHING if of == "edges" else streets.opened
    opened = opened[(each[opened] > 0) & ~np.isin(opened, roots)]
    of_opened, each[opened] = each[opened], 0

    def risk(odds: NDArray[Any]) -> Risk:
        return risk_of(Remedies(solver.analysis, failing=of, odds=odds))

    total = risk(each).total()
    against = risk(numbers_of(each > 0)).odds_against(NO_ARCS)
    against = against[0 if len(streets.sources) else 1]
    groups = np.arange(len(opened)), opened
    tried = solver.try_groups(len(opened), groups, (NOTHING, NOTHING))
    for k, chance in enumerate(of_opened.tolist()):
        lost = tried.region(k)
        if not tried.known[k]:
            lost = solver.without([opened.item(k)], NOTHING).cut_off_vertices()
        against[lost] += 1
        total += chance * sum(streets.weights[lost].tolist())
    return Stage(total, against)
