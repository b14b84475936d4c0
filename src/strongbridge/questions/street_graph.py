"""The graph to solve on a map: with its places, zones, banned turns and border.

The user's vertices keep their indices, and all others come after them. Each of the
user's edges becomes one chain of *pieces*, and each piece fails by itself. All other
edges are *joints*, which are there several times over so that they never fail. A
position along an edge is a *tick*, from 0 to `END`.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import (
    Flags,
    Links,
    Numbers,
    flags_at,
    numbers_of,
    spans,
)
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, VertexIndex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of, positions_among
from strongbridge.formats.maps.earth import Floats, marked
from strongbridge.formats.maps.frontage import Sites
from strongbridge.formats.maps.turns import BANNED_TURNS, banned_pairs
from strongbridge.graph import Graph, assemble, indexed, with_values
from strongbridge.multiple_failures.groups import Members
from strongbridge.questions.findings import NOTHING
from strongbridge.questions.names import Way

END = 2**31 - 1


class Blocks(NamedTuple):
    """Edges that are closed, each just after a tick."""

    edges: Numbers = NOTHING
    ticks: Numbers = NOTHING


class Facts(NamedTuple):
    """All that a question puts on a graph. Added edges are numbered after its own."""

    graph: Graph
    weights: Sites
    sources: Sites = Sites.at(())
    targets: Sites = Sites.at(())
    added: Sequence[Way] = ()
    closed_vertices: Sequence[int] = ()
    blocks: Blocks = Blocks()


class Form(NamedTuple):
    """Which facts a street graph models, as that depends on what it is for."""

    map_border: bool = False  # with a vertex at which all roads that leave the map meet
    each_place: bool = False  # else those between junctions or facilities share one
    for_trips: bool = False  # which may start and end anywhere
    turns: bool = True
    failures: int = 2  # that a joint outlasts


FIRM = Form(map_border=True)  # the one in which it is settled who is cut off


@dataclass(frozen=True, eq=False)
class StreetGraph:
    """A graph to solve, and how its vertices and edges map to the user's."""

    graph: Graph
    edge: Indices  # the user's edge that each is a piece of, or NONE
    start: Indices  # this and the next: its ticks
    stop: Indices
    opposite: Numbers  # for each of the user's edges, the way back or NONE
    junction: Indices  # the user's vertex that each is part of, or NONE
    n_own: int  # so many vertices, the first, are the user's own
    weights: NDArray[Any]
    sources: Numbers
    targets: Numbers
    places: Numbers = field(default_factory=NOTHING.copy)  # of each site of the weights
    arrivals: dict[int, int] = field(default_factory=dict)  # where trips to some end

    @property
    def links(self) -> Links:
        """The graph's edges as arrays."""
        return indexed(self.graph).links

    @cached_property
    def own(self) -> Numbers:
        """For each vertex, its index in the user's graph, or NONE if it was added."""
        is_own = np.arange(len(self.junction)) < self.n_own
        return numbers_of(np.where(is_own, self.junction, NONE))

    def junctions(self, vertices: Any) -> Numbers:
        """Return the user's indices of those among some vertices that are theirs."""
        found = self.own[numbers_of(vertices)]
        return found.compress(found != NONE)

    def legs(self) -> list[tuple[Numbers, Indices, Indices]]:
        """Return each leg's starts, tails and heads. To targets, edges are turned."""
        tails, heads = indexed(self.graph).ends()
        legs = (self.sources, tails, heads), (self.targets, heads, tails)
        return [leg for leg in legs if len(leg[0])]

    def measured(self, values: Floats) -> Floats:
        """Return values of the user's edges, such as lengths, shared among pieces."""
        shares = (self.stop - self.start) / END
        return np.asarray(np.append(values, 0).take(self.edge) * shares)

    def odds(self, of: str, given: NDArray[Any] | None) -> NDArray[Any]:
        """Return how likely each vertex or piece is to fail, given the user's odds."""
        if of == "vertices":
            is_own = numbers_of(self.own != NONE)
            return is_own if given is None else given[self.own] * is_own
        if given is not None:
            return self.measured(given)
        # Of an edge's pieces, only the one that has most behind it counts.
        is_worst = self.stop == END if len(self.targets) else self.start == 0
        return numbers_of(is_worst & (self.edge != NONE))

    @cached_property
    def _chains(self) -> tuple[Numbers, Numbers]:
        """The pieces in order along the user's edges, and where those of each start."""
        order = np.argsort(keys_of(self.edge, self.start), kind="stable")
        edges = np.arange(len(self.opposite) + 1, dtype=np.int32)
        return order, self.edge[order].searchsorted(edges)

    @property
    def piece_counts(self) -> Numbers:
        """The number of pieces of each of the user's edges."""
        return np.diff(self._chains[1])

    def pieces_of(self, edges: Numbers) -> Numbers:
        """Return the pieces of some of the user's edges, in order along each."""
        order, offsets = self._chains
        return order[spans(offsets, edges)]

    def pieces_at(self, blocks: Blocks) -> Numbers:
        """Return the piece in which each of some blocks lies."""
        pieces = self.pieces_of(distinct(blocks.edges))
        keys = keys_of(self.edge[pieces], self.start[pieces])
        return pieces[keys.searchsorted(keys_of(*blocks), "right") - 1]

    def street_of(self, edges: Any) -> Numbers:
        """Return the lower number of each edge and its opposite. NONE stays NONE."""
        back = np.append(self.opposite, NONE)[edges]
        return numbers_of(np.where(back == NONE, edges, np.minimum(edges, back)))

    @cached_property
    def opened(self) -> Numbers:
        """The junctions that are *opened up* into several vertices, for their turns."""
        added = self.junction[self.n_own :]
        return numbers_of(distinct(added[added != NONE]))

    @cached_property
    def opened_of(self) -> Indices:
        """For each vertex, the opened junction that it is part of, or NONE."""
        is_part = np.isin(self.junction, self.opened)
        return np.where(is_part, self.junction, np.int32(NONE))

    @cached_property
    def _added_to(self) -> tuple[Numbers, Numbers]:
        """The added vertices by junction, and where those of each start."""
        added = self.n_own + np.argsort(self.junction[self.n_own :], kind="stable")
        return added, self.junction[added].searchsorted(np.arange(self.n_own + 1))

    def whole(self, junctions: Members) -> Members:
        """Return some groups of junctions, with all the vertices that they have."""
        (groups, own), (added, offsets) = junctions, self._added_to
        more = groups.repeat(offsets[own + 1] - offsets[own])
        return np.append(groups, more), np.append(own, added[spans(offsets, own)])

    @cached_property
    def twin(self) -> Numbers:
        """For each piece, the same stretch of its street the other way, or NONE.

        Beside an opened junction, the two do not join the same vertices.
        """
        pieces = self.pieces_of(np.flatnonzero(self.opposite != NONE))
        back = keys_of(self.opposite[self.edge[pieces]], END - self.stop[pieces])
        order = np.argsort(back, kind="stable")
        found = positions_among(back[order], keys_of(self.edge, self.start)[pieces])
        twin = np.full(self.graph.n_edges, NONE)
        twin[pieces[order]] = np.where(found == NONE, NONE, pieces[found])
        twin[self.links.tails == self.links.heads] = NONE
        return twin

    @cached_property
    def is_skew(self) -> Flags:
        """Flags of the pieces whose `twin` does not join the same two vertices."""
        tails, heads, twin = self.links.tails, self.links.heads, self.twin
        is_back = (tails[twin] == heads) & (heads[twin] == tails)
        return np.asarray((twin != NONE) & ~is_back)

    def with_spare_edges(self, pieces: Numbers, spares: int) -> "StreetGraph":
        """Return the graph in which some pieces outlast so many failures."""
        every = _Pieces(*indexed(self.graph).ends(), self.edge, self.start, self.stop)
        every = every.plus(*every.take(np.repeat(pieces, spares)))
        graph, edge, start, stop = _assembled(self.graph.n_vertices, every)
        return replace(self, graph=graph, edge=edge, start=start, stop=stop)


class _Pieces(NamedTuple):
    tails: Indices
    heads: Indices
    edge: Indices
    start: Indices
    stop: Indices

    def take(self, rows: Any) -> "_Pieces":
        return _Pieces(*(column[rows] for column in self))

    def plus(self, *columns: Any) -> "_Pieces":
        more = np.broadcast_arrays(*columns)
        pairs = zip(self, more, strict=True)
        return _Pieces(*(np.concatenate(pair, dtype=np.int32) for pair in pairs))


def _assembled(n: int, pieces: _Pieces) -> tuple[Graph, Any, Any, Any]:
    """Return a graph, and the other columns of its pieces in the order of its edges."""
    edges = Numbered(VertexIndex(np.arange(n)), pieces.tails, pieces.heads)
    values = {"edge": pieces.edge, "start": pieces.start, "stop": pieces.stop}
    graph = assemble(edges, multigraph=True, edge_attributes=values)
    edge, start, stop = indexed(graph).edge_values.values()
    return with_values(graph, {}), edge, start, stop


def street_graph(facts: Facts, form: Form) -> StreetGraph:
    """Return the graph on which to ask about access, about everyone, or about trips."""
    graph, draft = facts.graph, _Draft(facts, form)
    places, starts, ends = draft.add_places()
    is_closed = flags_at(facts.closed_vertices, draft.n)
    starts, ends = (distinct(leg[~is_closed[leg]]) for leg in (starts, ends))
    weights = np.zeros(draft.n, facts.weights.amounts.dtype)
    np.add.at(weights, places, facts.weights.amounts)
    draft.close(is_closed)
    weights = draft.close_zones(starts, ends, weights * ~is_closed)
    # A route that starts or ends at a junction, or leaves the map, makes no turn there.
    is_free = flags_at(np.append(starts, ends), draft.n)[: graph.n_vertices]
    border = marked(graph, "border")
    if form.turns:
        draft.ban_turns(is_free | border)
    if form.map_border and border.any():
        draft.join_map_border(np.flatnonzero(border & ~is_closed[: graph.n_vertices]))
    return StreetGraph(
        *_assembled(draft.n, draft.finished()),
        draft.opposite,
        np.concatenate(draft.junctions, dtype=np.int32),
        graph.n_vertices,
        np.pad(weights, (0, draft.n - len(weights))),
        starts,
        ends,
        places,
        draft.arrivals,
    )


def _opposite_edges(graph: Graph, added: Sequence[Way]) -> Numbers:
    """Return each edge's twin or NONE, where a loop's is the other way round it.

    Only OpenStreetMap's reader is sure to list both ways. Elsewhere a loop that is
    listed once serves for both.
    """
    links, lines = indexed(graph).links, indexed(graph).edge_values.get("geometry")
    opposite, seen = links.twins_with(added), dict[bytes, int]()
    for e in np.flatnonzero(links.tails == links.heads).tolist():
        if lines is None or (line := lines[e]) is None:
            continue
        if (other := seen.pop(line[::-1].tobytes(), None)) is not None:
            opposite[e], opposite[other] = other, e
        else:
            seen[line.tobytes()] = e
            opposite[e] = NONE if "border" in indexed(graph).attributes else e
    return opposite


class _Draft:
    """Lists of pieces and joints, to which each fact is added in turn."""

    def __init__(self, facts: Facts, form: Form) -> None:
        graph, added = facts.graph, numbers_of([way[:2] for way in facts.added])
        self._facts, self._form, self.n = facts, form, graph.n_vertices
        self.opposite = _opposite_edges(graph, facts.added)
        ends = np.hstack([indexed(graph).ends(), added.reshape(-1, 2).T])
        self._pieces = _Pieces(*np.empty((5, 0), np.int32))
        self._pieces = self._pieces.plus(*ends, np.arange(ends.shape[1]), 0, END)
        self._joints: list[tuple[int, int]] = []
        self.junctions: list[Any] = [np.arange(self.n)]
        self.arrivals: dict[int, int] = {}
        # Whether the question has routes that end, or start, at any vertex.
        self._arrives = form.for_trips or len(facts.sources.edges) > 0
        self._leaves = form.for_trips or len(facts.targets.edges) > 0

    def _add_vertex(self, junction: int) -> int:
        self.junctions.append([junction])
        self.n += 1
        return self.n - 1

    def add_places(self) -> list[Numbers]:
        """Cut the streets at their places. Return the vertices of each kind."""
        weights, sources, targets = self._facts[1:4]
        vertices, edges, along, _ = Sites.joined(weights, sources, targets)
        vertices = vertices.copy()
        kinds = np.cumsum([len(weights.edges), len(sources.edges)])
        rows = np.flatnonzero(edges != NONE)
        edges, ticks = edges[rows], numbers_of(along[rows] * END).clip(1, END - 1)
        back = self.opposite[edges]
        is_turned = (back != NONE) & (back < edges)
        keys = np.where(is_turned, keys_of(back, END - ticks), keys_of(edges, ticks))
        del edges, along, ticks, back
        order = np.argsort(keys)
        rows, keys = rows[order], keys[order]
        is_new = np.diff(keys, prepend=-1) != 0
        if not self._form.each_place:
            at_facility = np.isin(keys, keys[rows >= kinds[0]])
            is_first = np.diff(keys >> 32, prepend=-1) != 0
            is_new &= is_first | at_facility | np.roll(at_facility, 1)
        stop = np.cumsum(is_new) - 1
        vertices[rows] = self.n + stop
        middles = np.bincount(stop, keys % 2**32) // np.bincount(stop)
        self._cut(ends_of(keys[is_new])[0], middles.astype(np.int32))
        return np.split(vertices, kinds)

    def _cut(self, edges: Indices, ticks: Indices) -> None:
        """Add a vertex at each of some points, which are in order along their edges."""
        whole, stops = self._pieces, self.n + np.arange(len(edges), dtype=np.int32)
        is_first = np.diff(edges, prepend=-1) != 0
        last = np.flatnonzero(np.roll(is_first, -1))
        # A piece leads to each stop, and one more from the last of an edge.
        before = np.where(is_first, whole.tails[edges], stops - 1)
        new = _Pieces(before, stops, edges, np.roll(ticks, 1) * ~is_first, ticks)
        new = new.plus(
            stops[last], whole.heads[edges[last]], edges[last], ticks[last], END
        )
        tails, heads, edge, start, stop = new.take(self.opposite[new.edge] != NONE)
        new = new.plus(heads, tails, self.opposite[edge], END - stop, END - start)
        self._pieces = whole.take(~flags_at(new.edge, len(whole.edge))).plus(*new)
        self.junctions.append(np.full(len(stops), NONE))
        self.n += len(stops)

    def close(self, is_closed: Flags) -> None:
        """Take out the pieces that are blocked, or end at a closed vertex."""
        (edges, ticks), pieces = self._facts.blocks, self._pieces
        if len(edges) or is_closed.any():
            tick = np.full(len(self.opposite), NONE)
            tick[edges] = ticks
            at = tick[pieces.edge]
            is_gone = (pieces.start <= at) & (at < pieces.stop)
            is_gone |= is_closed[pieces.tails] | is_closed[pieces.heads]
            self._pieces = pieces.take(~is_gone)

    def close_zones(self, starts: Numbers, ends: Numbers, weights: Any) -> Any:
        """Let no route pass through a zone. Return the weights that then hold."""
        if not (is_zone := marked(self._facts.graph, "centroid")).any():
            return weights
        is_zone = np.pad(is_zone, (0, self.n - len(is_zone)))
        tails, heads, *_ = pieces = self._pieces
        if self._form.for_trips:
            arrival = np.arange(self.n, dtype=np.int32)
            for zone in np.flatnonzero(is_zone).tolist():
                arrival[zone] = self._add_arrival(zone)
            self._pieces = pieces._replace(heads=arrival[heads])
            return weights
        may_leave = (~is_zone | flags_at(starts, self.n))[tails]
        may_enter = (~is_zone | flags_at(ends, self.n))[heads]
        if self._arrives != self._leaves:
            self._pieces = pieces.take(may_leave if self._arrives else may_enter)
            return weights
        # No vertex can be both entered and left without being passed through.
        self._pieces = pieces.take(may_leave & may_enter)
        pairs = distinct(keys_of(np.append(tails, heads), np.append(heads, tails)))
        pairs = pairs[is_zone[pairs >> 32] & ~is_zone[pairs % 2**32]]
        zones, junctions = pairs >> 32, pairs % 2**32
        shares = weights[zones] / np.bincount(zones)[zones]
        moved = np.bincount(junctions, shares, self.n)
        return weights * ~is_zone + (moved if np.any(moved % 1) else numbers_of(moved))

    def _add_arrival(self, junction: int) -> int:
        """Add the vertex at which trips to a junction end, also those from itself."""
        self.arrivals[junction] = arrival = self._add_vertex(junction)
        self._joints.append((junction, arrival))
        return arrival

    def join_map_border(self, border: Numbers) -> None:
        """Add the last vertex, at which the roads that leave the map meet."""
        beyond = self._add_vertex(NONE)
        for v in border.tolist():
            self._joints += (v, beyond), (beyond, v)

    def ban_turns(self, is_free: Flags) -> None:
        """Open up the junctions at which some turn is banned, but for those flagged."""
        graph, (tails, heads, edge, *_) = indexed(self._facts.graph), self._pieces
        bans, ids = graph.attributes.get(BANNED_TURNS), graph.edge_values.get("id")
        if bans is None or ids is None:
            return
        has_bans = np.pad(bans.present & ~is_free, (0, self.n - len(is_free)))
        entries, exits = (defaultdict[int, dict[int, str]](dict) for _ in range(2))
        for found, ends in (entries, heads), (exits, tails):
            for piece in np.flatnonzero(has_bans[ends]).tolist():
                is_new = edge[piece] >= len(ids)
                found[ends.item(piece)][piece] = "" if is_new else str(ids[edge[piece]])
        for junction, ways_in in entries.items():
            banned, ways_out = banned_pairs(bans.column[junction]), exits[junction]
            choices = defaultdict(list)  # the entries that have the same ways on
            for piece, way in ways_in.items():
                allowed = (p for p, on in ways_out.items() if (way, on) not in banned)
                choices[tuple(allowed)].append(piece)
            if any(len(ways_on) < len(ways_out) for ways_on in choices):
                self._open_up(junction, choices, list(ways_out))

    def _open_up(
        self, junction: int, choices: dict[tuple[int, ...], list[int]], exits: list[int]
    ) -> None:
        """Add vertices for a junction's entries and exits, and joints for its turns.

        Its own vertex is only entered, or only left, so that no route passes through.
        Where it must be both, it is the entry with the most ways on.
        """
        vertex = {piece: self._add_vertex(junction) for piece in exits}
        self._pieces.tails[exits] = list(vertex.values())
        for_trips = self._form.for_trips
        is_both = self._arrives == self._leaves and not for_trips
        freest = max(choices, key=lambda ways_on: (len(ways_on), len(choices[ways_on])))
        arrival = self._add_arrival(junction) if for_trips else junction
        for ways_on, pieces in choices.items():
            is_own = is_both and ways_on == freest
            entry = junction if is_own else self._add_vertex(junction)
            self._pieces.heads[pieces] = entry
            self._joints += [(entry, vertex[piece]) for piece in ways_on]
            if self._arrives and not is_both:
                self._joints.append((entry, arrival))
            if not for_trips:  # a dead end, so that the junction is in every ranking
                tip = self._add_vertex(junction)
                self._joints += (entry, tip), (tip, entry)
        if self._leaves and not is_both:
            self._joints += [(junction, v) for v in vertex.values()]

    def finished(self) -> _Pieces:
        """Return all edges. What is left of a closed street cannot fail again."""
        pieces, copies = self._pieces, self._form.failures
        if len(self._facts.blocks.edges):
            left = np.flatnonzero(np.isin(pieces.edge, self._facts.blocks.edges))
            pieces = pieces.plus(*pieces.take(np.repeat(left, copies)))
        joints = numbers_of(self._joints * (copies + 1)).reshape(-1, 2)
        self._pieces = pieces.plus(*joints.T, NONE, 0, 0)
        return self._pieces
