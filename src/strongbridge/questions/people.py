"""Who suffers from a closure: a model's weights one by one, wherever each lies."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags, Numbers, flags_at
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.risk import NO_ARCS
from strongbridge.formats.maps.earth import Floats
from strongbridge.formats.maps.frontage import Sites
from strongbridge.graph import indexed
from strongbridge.questions.findings import Row
from strongbridge.questions.link_risk import exposure_of
from strongbridge.questions.model import Model
from strongbridge.questions.street_graph import FIRM, StreetGraph
from strongbridge.questions.street_model import StreetModel
from strongbridge.remedies.new_edges import risk_of
from strongbridge.results.loss import delays_of


class People:
    """A model's weights as `sites`, each at a junction or along a street.

    Each other member gives a value for every site, such as whether it is served.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self._on_streets = model if isinstance(model, StreetModel) else None
        self.residents = self._on_streets.residents if self._on_streets else None

    @cached_property
    def sites(self) -> Sites:
        """Where each weight lies, and how large it is."""
        if self._on_streets:
            return self._on_streets.facts.weights
        weights = 1 if self.model.weights is None else self.model.weights
        return Sites.at(np.arange(self.model.names.links.n), weights)

    @property
    def streets(self) -> StreetGraph:
        """The graph on which it is settled who is cut off."""
        return self.model.solver(FIRM).streets

    def _by_site(self, streets: StreetGraph, values: NDArray[Any]) -> NDArray[Any]:
        """Return values of a graph's vertices. A site that is closed gets 0."""
        at = streets.places if self._on_streets else self._open_sites
        return np.append(values, np.zeros(1, values.dtype))[at]

    @cached_property
    def _open_sites(self) -> Numbers:
        return np.where(self.model.is_alive, self.model.is_alive.cumsum() - 1, NONE)

    def _among(self, streets: StreetGraph, vertices: Any) -> Flags:
        indices = indexed(streets.graph).vertex_index.indices(vertices)
        return self._by_site(streets, flags_at(indices, streets.graph.n_vertices))

    # With no more failures.

    @cached_property
    def served(self) -> Flags:
        """Who is served, or else is in the heaviest component."""
        model = self.model
        if self._on_streets:
            return self._by_site(self.streets, self._on_streets.firm.served)
        if model.is_access:
            return flags_at(model.served, len(model.is_alive))
        weights = self.sites.amounts[model.alive].astype(float)
        heaviest = np.bincount(model.component[model.alive], weights, 1).argmax()
        return np.asarray(model.component == heaviest)

    @cached_property
    def in_time(self) -> Flags:
        """Who is within the limit."""
        return self._by_site(self.model.roads, self.model.in_time)

    @cached_property
    def exposed(self) -> Flags:
        """Who is served, but not if some one edge fails."""
        odds = risk_of(exposure_of(self.model).remedies).odds_against(NO_ARCS)
        is_at_risk = np.asarray((odds > 0).any(axis=0))
        return np.asarray(self._by_site(self.streets, is_at_risk) & self.served)

    # After the closure of a row.

    def cut_off(self, row: Row) -> Flags:
        """Return who is cut off by the closure of a row."""
        firm = self.model.solver(FIRM)
        effect = row.effect.by(firm)[0] if self._on_streets else row.effect
        return self._among(self.streets, effect.cut_off_vertices())

    def late(self, row: Row) -> Flags:
        """Return who is made late by it."""
        return self._among(self.model.roads, self.model.loss(row).late_vertices())

    def harmed(self, row: Row) -> Flags:
        """Return who has any weight, and is cut off or late."""
        found = self.cut_off(row)
        if self.model.limit is not None:
            found |= self.late(row)
        return found & (self.sites.amounts > 0)

    def delays(self, row: Row) -> Floats:
        """Return how much longer each one's route gets."""
        return self._by_site(self.model.roads, delays_of(self.model.loss(row)))
