"""Pairs of failures, the worst k and detours on a street graph, in the user's terms.

Their kernels fail one vertex at a time, and take the two directions of a street to
join the same vertices. Where they would have to fail an opened junction whole, they
run without the banned turns.
"""

from collections.abc import Callable, Iterator
from functools import cache
from heapq import merge
from itertools import count, takewhile
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct
from strongbridge._kernels.delays.routes import Roads, Routes
from strongbridge.formats.maps.earth import marked
from strongbridge.graph import indexed
from strongbridge.multiple_failures.pair_spots import numbered_spot, pair_spots
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.worst import worst_parts
from strongbridge.questions.model import Listener, Model, PairSpot, Parts
from strongbridge.questions.street_graph import (
    END,
    Facts,
    Form,
    StreetGraph,
    street_graph,
)
from strongbridge.questions.street_solver import Solver

_MOST_SPARES = 8  # a search never spends more failures than that on one joint


class _Search:
    """A street graph, as the kernels for several failures see it."""

    def __init__(self, model: Model, streets: StreetGraph, of: str) -> None:
        self._model, self._streets = model, streets
        self.solver = Solver(streets.with_streets() if of == "streets" else streets)
        self.snapshot = Snapshot(self.solver.analysis, of)
        added = np.flatnonzero(streets.junction == NONE)
        self.snapshot.spared = np.union1d(self.snapshot.spared, added)

    def own(self, part: int) -> tuple[int, ...]:
        """Return the user's vertex, or the numbers of the edges, that a part is of."""
        if self.snapshot.parts.of_vertices:
            return (self._streets.junction.item(part),)
        pieces = self.snapshot.parts.edges_of(part)
        return tuple(sorted(self._streets.edge[pieces].tolist()))

    def named(self, own: tuple[int, ...]) -> Parts:
        if self.snapshot.parts.of_vertices:
            return list(own), []
        return [], [*map(self._model.numbered, dict.fromkeys(own))]


class _Sweep(_Search):
    """The spots of pairs in a street graph."""

    def __init__(
        self, model: Model, streets: StreetGraph, of: str, listener: Listener
    ) -> None:
        super().__init__(model, streets, of)
        self._spots = pair_spots(self.snapshot, listener)

    def spots(self) -> Iterator[tuple[PairSpot, Any]]:
        """Yield each with its vertices here, but no pair within one street."""
        for spot in takewhile(lambda spot: spot.stranded, self._spots):
            vertices, products = numbered_spot(spot)
            sides = [
                (self._side(these), self._side(those))
                for these, those in products
                if not self._is_one_street([*these, *those])
            ]
            region = self.solver.junctions(vertices)
            yield PairSpot(spot.stranded, region.copy, sides), vertices

    def _side(self, parts: Any) -> list[Parts]:
        return [*map(self.named, dict.fromkeys(map(self.own, parts)))]

    def _is_one_street(self, parts: list[int]) -> bool:
        if self.snapshot.parts.of_vertices:
            return False
        edges, opposite = self._streets.edge[parts], self._streets.opposite
        return bool(np.isin(edges, [edges[0], opposite[edges[0]]]).all())


def street_pairs(
    model: Model, facts: Facts, of: str, listener: Listener
) -> Callable[[], Iterator[PairSpot]]:
    """Do as `Model.pair_spots` does. The two failures are never of one street."""
    streets = street_graph(facts, Form(outside=True, turns=of == "edges"))
    streets = streets.with_spare_vertices(2) if of == "vertices" else streets
    whole = _Sweep(model, streets, of, listener)

    @cache
    def halves() -> list[_Sweep]:
        """Sweep twice more, with each facility's street failing on only one side."""
        links, ends = (
            indexed(streets.graph).links,
            np.append(streets.sources, streets.targets),
        )
        ends = ends[streets.junction[ends] == NONE]
        pieces = streets.pieces_of(distinct(streets.edge[links.leaving(ends)]))
        is_turned = streets.opposite[streets.edge[pieces]] > streets.edge[pieces]
        sides = streets.start[pieces] == 0, streets.stop[pieces] == END
        spared = (pieces[~np.where(is_turned, *ends)] for ends in (sides, sides[::-1]))
        graphs = (streets.with_spare_edges(side, 2) for side in spared)
        return [_Sweep(model, graph, of, listener) for graph in graphs]

    def listed() -> Iterator[PairSpot]:
        holder, number = np.full(len(streets.weights), 0), count(1)
        for spot, vertices in whole.spots():
            if not spot.products and len(spot.region()):  # it would hide all within it
                break
            if spot.products:
                holder[vertices] = next(number)
                yield spot
        else:
            return
        both = (sweep.spots() for sweep in halves())
        for spot, vertices in merge(*both, key=lambda found: -found[0].stranded):
            held = np.bincount(
                holder[vertices], streets.weights[vertices].astype(float)
            )
            if spot.products and 2 * held[1:].max(initial=0) <= spot.stranded:
                holder[vertices] = next(number)
                yield spot

    return listed


def street_worst(
    model: Model, facts: Facts, k: int, of: str, listener: Listener
) -> list[Parts]:
    """Do as `Model.worst` does. No street is closed at more than one point."""
    spares, ruled_out = min(k, _MOST_SPARES), set[tuple[int, ...]]()
    form = Form(outside=True, turns=of != "vertices", failures=spares)
    streets = street_graph(facts, form)
    while True:
        search, found, again = _Search(model, streets, of), dict[Any, Any](), []
        for part in worst_parts(search.snapshot, k, listener):
            if NONE in (own := search.own(part)):
                continue
            back = own[0] if of == "vertices" else streets.opposite.item(own[0])
            if found.setdefault(frozenset([own[0], back]), own) is own:
                continue
            pieces = search.snapshot.parts.edges_of(part)
            if (
                point := (*streets.edge[pieces], *streets.start[pieces])
            ) not in ruled_out:
                ruled_out.add(point)
                again += pieces
        if not again:
            return [*map(search.named, found.values())]
        streets = streets.with_spare_edges(numbers_of(again), spares)


def may_go_round_outside(model: Model, edge: int) -> bool:
    """Return whether roads beyond the map could shorten the way round an edge.

    They would run between two border vertices, at best in a straight line.
    """
    network, (tails, heads) = model.network, model.all_ends
    border = np.flatnonzero(marked(network.graph, "border") & model.is_alive)
    metres = network.positions.distances(tails, heads)
    if network.distance.unit is not None:
        drawn = (
            as_floats(indexed(network.graph).edge_values["length"])
            * network.distance.unit.size
        )
        metres[: len(drawn)] = drawn
    metres[np.append(np.flatnonzero(~model.is_open), edge)] = np.inf

    def distances(these: Numbers, those: Numbers) -> Any:
        ends = these.astype(np.int32), those.astype(np.int32)
        routes = Routes(
            Roads(len(model.is_alive), ends[0].data, ends[1].data, metres.data)
        )
        routes.search(ends[0][edge : edge + 1].data)
        return np.asarray(routes.distance)

    out, back = distances(tails, heads), distances(heads, tails)
    way_round = out[heads[edge]]
    exits, entries = border[out[border] < way_round], border[back[border] < way_round]
    for v in exits.tolist():
        outside = network.positions.distances([v], entries)
        if np.any(out[v] + outside + back[entries] < way_round * (1 - 1e-9)):
            return True
    return False
