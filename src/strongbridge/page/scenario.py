"""A question after some steps on the page, and what gets better and worse by them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.links import Flags, Numbers
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.risk import NO_ARCS
from strongbridge.errors import ArgumentError
from strongbridge.page.atlas import Atlas
from strongbridge.page.steps import Edits
from strongbridge.questions.what_if import Closure
from strongbridge.remedies import Remedies

_CUT_OFF_ALREADY = 2**62  # more than any number of failures
_MOST_SITES = 2000


class Scenario:
    """The model of an atlas if there is no `start`, or else that one after `steps`."""

    def __init__(
        self, atlas: Atlas, start: "Scenario | None" = None, steps: Any = ()
    ) -> None:
        self.atlas, self.edits = atlas, Edits(atlas, steps)
        self.start, self.model = start or self, atlas.model
        self.built = self.model  # with all that the steps add, and nothing closed
        if start is None:
            return
        edits, first = self.edits, atlas.model
        if any(edits.ends.values()):
            asked = first.ends if first.is_access else ((), ())
            sources, targets = map(self._ends, edits.ends, asked)
            self.built = replace(self.built, sources=sources, targets=targets)
        if edits.added:
            self.built = replace(self.built, added=edits.added)
        self.model = self.built
        if edits.vertices or edits.edges:
            vertices = [*first.closed_vertices, *edits.vertices]
            edges = [*first.closed_edges, *edits.edges]
            self.model = replace(
                self.built, closed_vertices=vertices, closed_edges=edges
            )
        if leg := self.model.lost_leg():
            raise _no_end(leg)

    def _ends(self, leg: str, given: Sequence[int]) -> list[int]:
        wanted = dict.fromkeys(given, True) | self.edits.ends[leg]
        if not (chosen := [v for v, is_one in wanted.items() if is_one]) and given:
            raise _no_end(leg)
        return chosen

    @property
    def asks_as_at_start(self) -> bool:
        """Whether it compares with the start: a first source changes the question."""
        return self.model.is_access == self.start.model.is_access

    def sites(self) -> dict[str, list[int]]:
        """Return the first sources and targets that someone has named."""
        sources, targets = self.model.ends if self.model.names_ends else ([], [])
        return {"source": sources[:_MOST_SITES], "target": targets[:_MOST_SITES]}

    @cached_property
    def exposure(self) -> Numbers:
        """For each vertex, the single edges that cut it off, counted for each leg."""
        odds = Remedies(self.model.analysis)._model.odds_against(NO_ARCS)
        is_lost: Flags = np.asarray((odds == NONE).any(axis=0))
        counts = np.full(self.atlas.links.n, NONE)
        counts[self.model.alive] = np.where(
            is_lost, _CUT_OFF_ALREADY, odds.sum(axis=0, dtype=np.int64)
        )
        return counts

    @cached_property
    def closure(self) -> Closure:
        """What `what-if` says of the closed parts, once the rest is built."""
        edges = sorted(set(self.edits.edges))
        ways = [
            *map(self.model.names.way, edges),
            *(w for w in self.edits.added if w.along in edges),
        ]
        return Closure(self.built, sorted(set(self.edits.vertices)), ways)


def _no_end(leg: str) -> ArgumentError:
    return ArgumentError(f"the scenario leaves no {leg}; add another one first")
