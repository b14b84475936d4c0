"""A *scenario*: the question of a page, after the steps that its user has taken."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.risk import NO_ARCS
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Floats
from strongbridge.page.drawn_graph import DrawnGraph
from strongbridge.page.steps import Edits
from strongbridge.questions.link_risk import exposure_of
from strongbridge.questions.model import Model
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.what_if import Closure
from strongbridge.remedies.new_edges import risk_of

_NEVER_SERVED = 2**62  # more than any number of failures
_MOST_SITES = 2000


class Scenario:
    """The model of a drawn graph if there is no `start`, or else that after `steps`.

    `model` has all that the steps do, and `built` only what they add.
    """

    def __init__(
        self, drawn: DrawnGraph, start: "Scenario | None" = None, steps: Any = ()
    ) -> None:
        self.drawn, self.edits, self._steps = drawn, Edits(drawn, steps), steps
        self.start, model, edits = start or self, drawn.model, self.edits
        if any(edits.ends.values()):
            asked = model.ends if model.is_access else ((), ())
            sources, targets = map(self._ends, edits.ends, asked)
            model = replace(model, sources=sources, targets=targets)
        self.built = model = replace(model, added=edits.added) if edits.added else model
        closes = edits.vertices or edits.edges
        self.model = model.closing(edits.vertices, edits.edges) if closes else model
        if start and (leg := self.model.lost_leg()):
            raise _no_end(leg)

    def _ends(self, leg: str, given: Sequence[int]) -> list[int]:
        wanted = dict.fromkeys(given, True) | self.edits.ends[leg]
        if not (chosen := [v for v, is_one in wanted.items() if is_one]) and given:
            raise _no_end(leg)
        return chosen

    @cached_property
    def base(self) -> "Scenario | None":
        """What it compares with: the start, unless a first source changed the question.

        Then it is that source alone, and None as long as there is no other step.
        """
        if self is self.start:
            return None
        if self.model.is_access == self.start.model.is_access:
            return self.start
        first = next(step for step in self._steps if step[0].startswith("add "))
        return Scenario(self.drawn, self.start, [first]) if self._steps[1:] else None

    @property
    def sites(self) -> dict[str, list[int]]:
        """The first sources and targets that someone has named."""
        sources, targets = self.model.ends if self.model.names_ends else ([], [])
        return {"source": sources[:_MOST_SITES], "target": targets[:_MOST_SITES]}

    # These go by *point*: first each vertex, and then each place along a street.

    @cached_property
    def weights(self) -> NDArray[Any]:
        """The weight of each point."""
        model, n = self.model, self.drawn.links.n
        if isinstance(model, StreetModel):
            return np.append(np.zeros(n, np.int64), model.facts.weights.amounts)
        return np.ones(n, np.int64) if model.weights is None else model.weights

    @cached_property
    def exposure(self) -> Numbers:
        """The single edges that cut each point off. NONE if the closure has done so."""
        counts = _exposure(self.model)
        if self.model is not self.built:
            is_start = self.built is self.start.model
            before = self.start.exposure if is_start else _exposure(self.built)
            is_lost = (counts == _NEVER_SERVED) & (before != _NEVER_SERVED)
            is_lost[: self.drawn.links.n] = False
            is_lost[self.closure.row.region()] = True
            counts[is_lost] = NONE
        return counts

    @cached_property
    def distances(self) -> Floats:
        """The length of each point's longer leg, from a source or to a target."""
        roads, own = self.model.roads, self.model.distances.max(axis=0)
        found = np.full(self.drawn.links.n, np.inf)
        junctions, first = np.unique(roads.junction, return_index=True)
        found[junctions[junctions != NONE]] = own[first[junctions != NONE]]
        return np.append(found, own[roads.places])

    @cached_property
    def closure(self) -> Closure:
        """What `what-if` says of the closed parts, once the rest is built."""
        edges = sorted(set(self.edits.edges))
        ways = [*map(self.model.names.way, edges)]
        ways += [way for way in self.edits.added if way.along in edges]
        return Closure(self.built, sorted(set(self.edits.vertices)), ways)


def _exposure(model: Model) -> Numbers:
    """Count the single edges that cut each point off, on all legs."""
    remedies, own = exposure_of(model)
    odds = risk_of(remedies).odds_against(NO_ARCS)
    counts = odds.sum(axis=0, dtype=np.int64)
    counts[(odds == NONE).any(axis=0)] = _NEVER_SERVED
    found = np.full(len(model.is_alive), NONE)
    found[own[own != NONE]] = counts[own != NONE]
    found[~model.is_alive] = NONE
    if isinstance(model, StreetModel):
        return np.append(found, counts[model.firm.streets.places])
    return found


def _no_end(leg: str) -> ArgumentError:
    return ArgumentError(f"the scenario leaves no {leg}; add another one first")
