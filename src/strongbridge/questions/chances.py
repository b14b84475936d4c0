"""Each street's and each place's yearly chance of being cut off, as layers."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from strongbridge._inputs.links import flags_at
from strongbridge.formats.maps.earth import Floats
from strongbridge.formats.maps.features import geo_library
from strongbridge.questions.findings import Layers, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.people import People
from strongbridge.questions.scenario_inputs import NamedClosure
from strongbridge.questions.trials import Harm


class Chances:
    """The yearly chance that each street and each site is cut off.

    It is the sum of the shares of the floods that do so.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._people = model, People(model)
        self._closed, self._lost = np.zeros((2, model.names.links.m))
        self._sites = np.zeros(len(self._people.sites.edges))

    def add(self, closure: NamedClosure, result: Harm) -> None:
        """Count one flood. A street is cut off if it is closed, or loses both ends."""
        links, share = self._model.names.links, closure.share or 0
        is_lost = flags_at(result.vertices, links.n)
        is_lost[list(closure.vertices)] = True
        inner = links.leaving(np.flatnonzero(is_lost))
        closed = links.street[closure.edges]
        lost = np.append(closed, links.street[inner[is_lost[links.heads[inner]]]])
        self._closed[closed] += share  # once, however often an index is listed
        self._lost[lost] += share
        self._sites[result.sites] += share

    def tables(self) -> list[Table]:
        """Return the streets and the places, likeliest first, for a GIS."""
        streets, places = Layers("street_chances"), Layers(shapes="place_chances")
        return [
            Table("", "", [], self._streets, layers=streets, draws_all=True),
            Table("", "", [], self._places, layers=places, draws_all=True),
        ]

    def _streets(self) -> Iterator[Row]:
        names, lost, closed = self._model.names, *map(_tidy, (self._lost, self._closed))
        for e in _likeliest(lost):
            values = {"chance": lost.item(e), "chance_closed": closed.item(e)}
            yield Row(names, "street", (), [names.way(e)], values)

    def _places(self) -> Iterator[Row]:
        """Yield the places that make up the weights, or else the vertices."""
        names, sites = self._model.names, self._people.sites
        owners, centres = sites.vertices, self._model.network.positions.points
        if residents := self._people.residents:
            owners, centres = residents.owners, residents.places.centres
        amounts = sites.amounts[: len(owners)].astype(float)
        weights = np.bincount(owners, amounts)
        expected = np.bincount(owners, amounts * self._sites[: len(owners)])
        chances = _tidy(expected / np.where(weights > 0, weights, 1))
        point = geo_library("shapely", "a layer of places").Point
        for k in _likeliest(chances):
            values = {"chance": chances.item(k), "weight": weights.item(k)}
            values |= {} if residents else {"vertex": names.at(k)}
            yield Row(names, "place", values=values, shape=partial(point, centres[k]))


def _tidy(shares: Floats) -> Floats:
    return shares.round(12).clip(0, 1)


def _likeliest(chances: Floats) -> list[int]:
    order = np.argsort(-chances, kind="stable")
    return [*order[: np.count_nonzero(chances)].tolist()]
