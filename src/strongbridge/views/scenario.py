"""A case after some edits. Vertices and edges keep the positions of the atlas."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.risk import NO_ARCS
from strongbridge.errors import ArgumentError
from strongbridge.graph import Graph, assemble
from strongbridge.remedies import Remedies
from strongbridge.views.atlas import Atlas
from strongbridge.views.case import Case
from strongbridge.views.closure import Closure
from strongbridge.views.outside import Outside
from strongbridge.views.steps import Edits, Way

CUT_OFF_ALREADY = 2**62  # more than any number of failures


class Scenario:
    """The case of the atlas's graph if `start` is one, or else a changed scenario."""

    case: Case

    def __init__(
        self, atlas: Atlas, start: "Case | Scenario", edits: Edits | None = None
    ) -> None:
        self.atlas, self.edits = atlas, edits or Edits(atlas)
        self.is_alive = ~flags_at(self.edits.vertices, atlas.links.n)
        self.alive = np.flatnonzero(self.is_alive)
        self.is_closed = flags_at(self.edits.edges, atlas.links.m)
        self.added = [way for way in self.edits.added if self._survives(way)]
        self.start: Scenario = self if isinstance(start, Case) else start
        self.case = start if isinstance(start, Case) else self._changed(start.case)

    def _survives(self, way: Way) -> bool:
        is_closed = way.along != NONE and self.is_closed[way.along]
        return not is_closed and self.is_alive[way.tail] and self.is_alive[way.head]

    def _changed(self, start: Case) -> Case:
        placed = any(self.edits.ends.values())
        asked = start.sources, start.targets
        if placed and start.leads_with_access:
            asked = start.access.sources, start.access.targets
        sources, targets = map(self._ends, self.edits.ends, asked)
        graph = self._graph()
        weights = None if start.weights is None else start.weights[self.alive]
        case = Case(graph, weights, sources, targets, start._whole)
        case.has_few_cycles = start.has_few_cycles
        if start.has_fractions:  # round once, so that no weight moves
            case.whole_weights = np.asarray(start.whole_weights)[self.alive]
        if start.leads_with_access and not case.asks_access:
            self._ends("source", start.access.sources)
        return case

    def _ends(self, leg: str, given: Sequence[Vertex]) -> list[Vertex]:
        wanted = dict.fromkeys(self.atlas.indices(given).tolist(), True)
        wanted |= self.edits.ends[leg]
        chosen = [v for v, is_one in wanted.items() if is_one]
        left = [self.atlas.vertex(v) for v in chosen if self.is_alive[v]]
        if (given or chosen) and not left:
            raise ArgumentError(f"the scenario leaves no {leg}; add another one first")
        return left

    def _graph(self) -> Graph:
        """Return the graph, with only the values that an analysis reads."""
        whole = self.atlas.graph
        new = np.array([way[:2] for way in self.added], np.int32).reshape(-1, 2).T
        is_open = ~self.is_closed
        tails, heads = map(np.append, (end[is_open] for end in whole._ends()), new)
        edges, values = Numbered(whole._roster, tails, heads), {}
        if "length" in whole._edge_values:
            lengths = self.start.lengths[is_open]
            values["length"] = np.append(lengths, [*map(self.length, self.added)])
        if self.edits.vertices:
            kept = self.is_alive.take(tails) & self.is_alive.take(heads)
            values = {key: column[kept] for key, column in values.items()}
            edges = restrict(edges, self.is_alive)
        return assemble(edges, multigraph=whole.multigraph, edge_attributes=values)

    @cached_property
    def lengths(self) -> NDArray[np.float64]:
        """The lengths of the atlas's edges; NaN where there is none."""
        column = self.atlas.graph._edge_values.get("length")
        return (
            np.full(self.atlas.links.m, np.nan) if column is None else as_floats(column)
        )

    def length(self, way: Way) -> float:
        """Return the length of a new edge, in the unit of the others."""
        start, places = self.start, self.atlas.places
        if way.along != NONE:
            return float(start.lengths[way.along])
        straight = np.nan
        if places is not None:
            straight = places.positions.distances([way.tail], [way.head]).item()
        length = straight * start._length_per_metre
        return float(length if np.isfinite(length) else _median(start.lengths))

    @cached_property
    def _length_per_metre(self) -> float:
        links, places = self.atlas.links, self.atlas.places
        if places is None:
            return np.nan
        straight = places.positions.distances(links.tails, links.heads)
        return _median(self.lengths[straight > 0] / straight[straight > 0])

    @property
    def asks_as_at_start(self) -> bool:
        """Whether it compares with the start: a first source changes the question."""
        return self.case.leads_with_access == self.start.case.leads_with_access

    def ways(self, edges: Iterable[Edge]) -> list[Way]:
        """Return edges of `case.graph`. Each mention takes the shortest copy left."""
        found: list[Way] = []
        index, links = self.atlas.graph._roster.index, self.atlas.links
        for u, v in edges:
            ends = index(u), index(v)
            copies = self.atlas.names.shortest_first(links.copies(*ends))
            ways = [Way(*ends, e) for e in copies if not self.is_closed[e]]
            ways += [way for way in self.added if way[:2] == ends]
            found.append(next((way for way in ways if way not in found), ways[0]))
        return found

    def spread(self, values: NDArray[Any], rest: Any) -> NDArray[Any]:
        """Return values of the vertices of `case.graph` by position in the atlas."""
        spread = np.full(len(self.is_alive), rest, values.dtype)
        spread[self.alive] = values
        return spread

    @cached_property
    def component(self) -> Numbers:
        labels = self.case.connectivity.strong_components().labels
        return self.spread(numbers_of(labels), NONE)

    @cached_property
    def has_cycles(self) -> bool:
        return len(self.case.connectivity.strong_components()) < len(self.alive)

    @cached_property
    def n_served(self) -> int:
        return len(self.case.access.served())

    @cached_property
    def outside(self) -> Outside:
        outside = Outside(self.case.question)
        if self is not self.start:  # its graph has no attributes
            closed = map(self.atlas.vertex, self.edits.vertices)
            outside.border = self.start.outside.border.difference(closed)
        return outside

    def may_have_way_outside(self, effect: Any, region: Numbers) -> bool:
        """Return what `outside.may_help` does, mostly without a second analysis."""
        if not (border := len(self.outside.border)):
            return False
        if 0 < np.count_nonzero(self.start._is_border[region]) < border:
            return True
        return bool(self._may_lead_out[region].any()) and self.outside.may_help(effect)

    @cached_property
    def _is_border(self) -> Flags:
        return flags_at(self.atlas.indices(self.outside.border), len(self.is_alive))

    @cached_property
    def _may_lead_out(self) -> Flags:
        """Flag the border, and the ends of edges that leave what is served or a
        component. Any way outside passes one of these.
        """
        if self.case.leads_with_access:
            served = self.atlas.indices(self.case.access.served())
            part = numbers_of(flags_at(served, len(self.is_alive)))
        else:
            part = self.component
        tails, heads = self.atlas.links.tails, self.atlas.links.heads
        leaves, flags = part[tails] != part[heads], self.start._is_border.copy()
        flags[tails[leaves]] = flags[heads[leaves]] = True
        flags[[v for way in self.added for v in way[:2]]] = True
        return flags

    @cached_property
    def exposure(self) -> Numbers:
        """For each vertex, the single edges that cut it off, counted for each leg."""
        odds = Remedies(self.case.question)._model.odds_against(NO_ARCS)
        is_lost: Flags = np.asarray((odds == NONE).any(axis=0))
        counts = np.where(is_lost, CUT_OFF_ALREADY, odds.sum(axis=0, dtype=np.int64))
        return self.spread(counts, NONE)

    @cached_property
    def built(self) -> "Scenario":
        """The scenario with all that it adds, and nothing closed."""
        if not self.edits.added and not any(self.edits.ends.values()):
            return self.start
        if not self.edits.vertices and not self.edits.edges:
            return self
        edits = copy(self.edits)
        edits.vertices, edits.edges = [], []
        return Scenario(self.atlas, self.start, edits)

    @cached_property
    def closed_ways(self) -> list[Way]:
        """The new edges that run along a closed one."""
        along = (way for way in self.edits.added if way.along != NONE)
        return [way for way in along if self.is_closed[way.along]]

    @cached_property
    def closure(self) -> Closure:
        """What `what-if` says of the closed parts, once the rest is built."""
        links, built = self.atlas.links, self.built
        edges = np.flatnonzero(self.is_closed)
        if added := built.added:  # they take their places among the sorted edges
            tails, heads = numbers_of([way[:2] for way in added]).T
            ends = np.append(links.tails, tails), np.append(links.heads, heads)
            is_closed = [way in self.closed_ways for way in added]
            order = np.argsort(ends[0] * links.n + ends[1], kind="stable")
            edges = np.flatnonzero(np.append(self.is_closed, is_closed)[order])
        vertices = self.atlas.graph._roster.take(np.flatnonzero(~self.is_alive))
        return Closure(built.case, vertices, edges.tolist())


def _median(values: NDArray[np.float64]) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan
