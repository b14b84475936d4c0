"""All trips on a map, for `detours`: their study, and what the map's border hides."""

from collections.abc import Callable
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.links import flags_at
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.delays.routes import shortest_routes
from strongbridge._kernels.delays.trips import WholeGroups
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
    more: Any = {"arrivals": arrivals, "groups": _whole_groups(streets, of)}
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


def _whole_groups(streets: StreetGraph, of: str) -> WholeGroups | None:
    """Return what has to fail together where turns are banned, if anything."""
    if of == "edges" or not len(streets.opened):
        return None
    tails, heads, junction = streets.links.tails, streets.links.heads, streets.opened_of
    # A turn is a joint from an entry to an exit. A zone has none.
    is_arrival = flags_at([*streets.arrivals.values()], len(junction))
    is_turn = (streets.edge == NONE) & (tails >= streets.n_own) & ~is_arrival[heads]
    if of == "vertices":
        leader_of, closed_by = junction, np.where(is_turn, junction[tails], NONE)
    else:
        # The streets that leave an exit, which are not those of zones.
        is_near = streets.is_skew & (tails >= streets.n_own) & (junction[tails] != NONE)
        is_near[streets.twin[is_near]] = True
        first = np.minimum(streets.twin, np.arange(len(tails)))
        leader_of = closed_by = np.where(is_near, first, NONE)
    return WholeGroups(leader_of.astype(np.int32), closed_by.astype(np.int32))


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
