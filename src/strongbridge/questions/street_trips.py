"""All trips on a map, for `detours`: their study, and what the map's border hides."""

from collections.abc import Callable
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.routes import shortest_routes
from strongbridge.formats.maps.earth import marked
from strongbridge.graph import indexed, with_values
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.street_graph import Form, StreetGraph, street_graph
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.street_solver import worst_pieces
from strongbridge.results import Ranking
from strongbridge.results.loss import renumbered_detour
from strongbridge.results.ranking import table_of
from strongbridge.trips import Study


def street_study(
    model: StreetModel, of: str, trips: Any, sample: int | None
) -> tuple[Study, Callable[[Any], Ranking[Any]]]:
    """Return the study of some trips, and what ranks the figures of its batches."""
    facts = model.among_all().facts._replace(weights=model.weighted_sites(zones=True))
    streets = street_graph(facts, Form(for_trips=True, failures=1))
    graph = with_values(streets.graph, {"length": streets.measured(model.lengths)})
    if of == "streets":
        indexed(graph).links.twin = streets.twin
    arrivals = np.arange(streets.graph.n_vertices, dtype=np.int32)
    arrivals[list(streets.arrivals)] = list(streets.arrivals.values())
    weights = streets.weights if trips is None else None
    if trips is not None:
        indices = model.names.indices
        trips = {tuple(indices(ends).tolist()): n for ends, n in trips.items()}
    more: Any = {"arrivals": arrivals, "leader_of": _leaders(model, streets, of)}
    study = Study(graph, None, weights, trips, of, sample, **more)

    def rank(batches: Any) -> Ranking[Any]:
        table = table_of(study.ranking(batches))
        worst = worst_pieces(streets, table, "delay", whole=of == "streets")
        if of != "vertices":  # trips still use what is left of a closed street
            is_open = np.append(model.is_open, [True] * len(model.built) + [False])
            back = streets.opposite[worst.parts] if of == "streets" else NONE
            back = np.where(is_open[back] & (worst.parts != NONE), back, NONE)
            parts = np.where(is_open[worst.parts], worst.parts, back)
            worst = worst._replace(parts=parts)

        def make(row: int) -> Any:
            detour, part = table.make(row), worst.parts.item(row)
            if of == "vertices":
                return renumbered_detour(detour, (model.names.at(part),), ())
            back = streets.opposite.item(part) if of == "streets" else NONE
            ways = filter(model.has, map(model.numbered, sorted({part, back} - {NONE})))
            return renumbered_detour(detour, (), [*map(model.number, ways)])

        return model.in_own_terms(worst, "delay", make)

    return study, rank


def _leaders(model: Model, streets: StreetGraph, of: str) -> Indices | None:
    """Return the groups that banned turns make, if any, as `Trips` takes them."""
    found = np.empty(0, np.int32)
    if of == "streets":
        first = np.minimum(streets.twin, np.arange(len(streets.twin)))
        is_turning = _is_turning(model, streets)
        is_near = is_turning[streets.links.tails] | is_turning[streets.links.heads]
        found = np.where(streets.is_skew & is_near, first, NONE)
    elif of == "vertices":
        found = np.where(_is_turning(model, streets), streets.junction, NONE)
    return found.astype(np.int32) if np.any(found != NONE) else None


def _is_turning(model: Model, streets: StreetGraph) -> Any:
    """Flag the parts of opened junctions. A zone has two, but no route through."""
    is_zone = marked(model.network.graph, "centroid")
    return (streets.opened_of != NONE) & ~is_zone[streets.opened_of]


def may_cross_map_border(model: Model, part: int | Way) -> bool:
    """Return whether roads beyond the map could shorten the way round a part.

    They would run between two border vertices, at best in a straight line. `model`
    asks whether all reach each other.
    """
    network, (tails, heads) = model.network, model.all_ends
    if not model.has_border:
        return False
    if not isinstance(part, Way) or "x" not in network.graph.attributes:
        return bool(model.single(part).border)
    border = np.flatnonzero(marked(network.graph, "border") & model.is_alive)
    metres = network.positions.distances(tails, heads)
    if network.distance.unit is not None:
        drawn = as_floats(indexed(network.graph).edge_values["length"])
        metres[: len(drawn)] = drawn * network.distance.unit.size
    metres[np.append(np.flatnonzero(~model.is_open), model.number(part))] = np.inf
    n = len(model.is_alive)
    out = np.asarray(shortest_routes(n, tails, heads, metres, [part.tail]).distance)
    back = np.asarray(shortest_routes(n, heads, tails, metres, [part.head]).distance)
    way_round = out[part.head]
    exits, entries = border[out[border] < way_round], border[back[border] < way_round]
    for v in exits.tolist():
        beyond = network.positions.distances([v], entries)
        if np.any(out[v] + beyond + back[entries] < way_round * (1 - 1e-9)):
            return True
    return False
