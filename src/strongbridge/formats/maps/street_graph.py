"""The graph to solve: the user's, with its places, zones, banned turns and outside.

The user's vertices keep their indices, and all others come after them. Each of the
user's edges becomes one chain of *pieces*, and each piece fails by itself. All other
edges are *joints*, which are there several times over so that they never fail.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import EdgeValues, as_floats
from strongbridge._inputs.links import Flags, Numbers, flags_at
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import Roster
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge.formats.maps.earth import Floats, marked
from strongbridge.formats.maps.frontage import Sites
from strongbridge.formats.maps.turns import BANNED_TURNS, banned_pairs
from strongbridge.graph import Graph, assemble


class StreetGraph(NamedTuple):
    """A graph on the vertices 0, 1, 2 and so on, and how it maps to the user's."""

    graph: Graph
    edge: NDArray[np.int32]  # the user's edge that each is a piece of, or NONE
    share: Floats  # of that edge's length
    junction: NDArray[np.int32]  # the user's vertex that each is part of, or NONE
    weights: NDArray[Any]
    sources: Numbers
    targets: Numbers
    places: Numbers  # the vertex of each site of the weights
    arrivals: Numbers  # for each vertex, the one at which a trip to it ends

    def measured(self, column: Any) -> Floats:
        """Return a value of the user's edges, such as their length, for each piece."""
        return np.asarray(np.append(as_floats(column), 0)[self.edge] * self.share)


def street_graph(
    graph: Graph,
    weights: Sites,
    sources: Sites,
    targets: Sites,
    *,
    for_trips: bool = False,
    each_place: bool = False,
    outside: bool = False,
    turns: bool = True,
    failures: int = 2,
) -> StreetGraph:
    """Return the graph on which to ask about access, about everyone, or about trips.

    The places between two junctions or facilities share one vertex, which is all that
    cut-offs need. With `each_place`, those at different points do not. `outside` adds
    a vertex at which the roads that leave the map meet. Joints outlast so many
    `failures`.
    """
    draft = _Draft(graph)
    places, starts, ends = draft.add_places(weights, sources, targets, each_place)
    # A route that starts or ends at a junction makes no turn there.
    is_free = flags_at(np.append(starts, ends), draft.n)[: graph.n_vertices]
    draft.leaves, draft.arrives = (
        for_trips or len(ends) > 0,
        for_trips or len(starts) > 0,
    )
    draft.for_trips = for_trips
    amounts: Any = np.bincount(places, weights.amounts, draft.n)
    amounts = draft.close_zones(marked(graph, "centroid"), starts, ends, amounts)
    if outside:
        border = marked(graph, "border")
        draft.add_outside(np.flatnonzero(border))
        is_free |= border
    if turns:
        draft.ban_turns(is_free)
    built, edge, share = draft.assembled(failures + 1)
    amounts = np.pad(amounts, (0, draft.n - len(amounts)))
    if weights.amounts.dtype.kind != "f" and not np.any(amounts % 1):
        amounts = amounts.astype(np.int64)
    arrivals = np.arange(draft.n)
    arrivals[list(draft.arrivals)] = list(draft.arrivals.values())
    junction = np.concatenate(draft.junctions, dtype=np.int32)
    ends_of_legs = distinct(starts), distinct(ends)
    return StreetGraph(
        built, edge, share, junction, amounts, *ends_of_legs, places, arrivals
    )


def opposite_edges(graph: Graph) -> Numbers:
    """Return each edge's twin or NONE, where a loop's is the other way round it.

    Only OpenStreetMap's reader is sure to list both ways. Elsewhere a loop that is
    listed once serves for both.
    """
    links, lines = graph._links, graph._edge_values.get("geometry")
    opposite, seen = links.twin.copy(), dict[bytes, int]()
    for e in np.flatnonzero(links.tails == links.heads).tolist():
        if lines is None or (line := lines[e]) is None:
            continue
        if (other := seen.pop(line[::-1].tobytes(), None)) is not None:
            opposite[e], opposite[other] = other, e
        else:
            seen[line.tobytes()] = e
            opposite[e] = NONE if "border" in graph._attributes else e
    return opposite


class _Draft:
    """Lists of pieces and joints, to which each fact is added in turn."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self.n = graph, graph.n_vertices
        self._tails, self._heads = graph._ends()
        self._edge = np.arange(graph.n_edges, dtype=np.int32)
        self._share = np.ones(graph.n_edges)
        self._joints: list[tuple[int, int]] = []
        self.junctions: list[Any] = [np.arange(self.n)]
        self.arrivals: dict[int, int] = {}
        # Whether the question has routes that start, or end, at any vertex.
        self.leaves = self.arrives = self.for_trips = False

    def _add_vertex(self, junction: int) -> int:
        self.junctions.append([junction])
        self.n += 1
        return self.n - 1

    def _keep(self, kept: Flags) -> None:
        self._tails, self._heads = self._tails[kept], self._heads[kept]
        self._edge, self._share = self._edge[kept], self._share[kept]

    def add_places(
        self, weights: Sites, sources: Sites, targets: Sites, each_place: bool
    ) -> list[Numbers]:
        """Cut the streets at their places. Return the vertices of each kind."""
        vertices, edges, along, _ = Sites.joined(weights, sources, targets)
        kinds = np.cumsum([len(weights.edges), len(sources.edges)])
        if not len(rows := np.flatnonzero(edges != NONE)):
            return np.split(vertices, kinds)
        opposite = opposite_edges(self._graph)
        turned = rows[
            (opposite[edges[rows]] < edges[rows]) & (opposite[edges[rows]] >= 0)
        ]
        edges[turned], along[turned] = opposite[edges[turned]], 1 - along[turned]
        keys = keys_of(edges[rows], along[rows] * (2**32 - 1))
        order = np.argsort(keys)
        rows, keys = rows[order], keys[order]
        is_new = np.diff(keys, prepend=-1) != 0
        if not each_place:
            at_facility = np.isin(keys, keys[rows >= kinds[0]])
            is_new &= (
                at_facility
                | np.roll(at_facility, 1)
                | (np.diff(keys >> 32, prepend=-1) != 0)
            )
        stop = np.cumsum(is_new) - 1
        vertices[rows] = self.n + stop
        middles = np.bincount(stop, along[rows]) / np.bincount(stop)
        self._cut(edges[rows[is_new]], middles, opposite)
        return np.split(vertices, kinds)

    def _cut(self, edges: Numbers, along: Floats, opposite: Numbers) -> None:
        """Add a vertex at each of some points, which are in order along their edges."""
        stops = np.arange(self.n, self.n + len(edges), dtype=np.int32)
        is_first = np.diff(edges, prepend=-1) != 0
        is_last = np.roll(is_first, -1)
        # A piece leads to each stop, and one more from the last of an edge.
        before = np.where(is_first, self._tails[edges], stops - 1)
        tails = np.append(before, stops[is_last])
        heads = np.append(stops, self._heads[edges[is_last]])
        shares = np.append(along - np.roll(along, 1) * ~is_first, 1 - along[is_last])
        edges = np.append(edges, edges[is_last])
        back = opposite[edges] != NONE
        cut = np.append(edges, opposite[edges[back]])
        self._keep(~flags_at(cut, len(self._edge)))
        self._tails = np.concatenate([self._tails, tails, heads[back]])
        self._heads = np.concatenate([self._heads, heads, tails[back]])
        self._edge = np.concatenate([self._edge, cut], dtype=np.int32)
        self._share = np.concatenate([self._share, shares, shares[back]])
        self.junctions.append(np.full(len(stops), NONE))
        self.n += len(stops)

    def close_zones(
        self, is_zone: Flags, starts: Numbers, ends: Numbers, weights: Floats
    ) -> Floats:
        """Let no route pass through a zone. Return the weights that then hold."""
        if not is_zone.any():
            return weights
        is_zone = np.pad(is_zone, (0, self.n - len(is_zone)))
        tails, heads = self._tails, self._heads
        if self.for_trips:
            arrival = np.arange(self.n, dtype=np.int32)
            for zone in np.flatnonzero(is_zone).tolist():
                arrival[zone] = self._add_arrival(zone)
            self._heads = arrival[heads]
            return weights
        no_exit, no_entry = (is_zone & ~flags_at(v, self.n) for v in (starts, ends))
        if self.arrives != self.leaves:
            self._keep(~no_exit[tails] if self.arrives else ~no_entry[heads])
            return weights
        # No vertex can be both entered and left without being passed through.
        self._keep(~no_exit[tails] & ~no_entry[heads])
        pairs = distinct(keys_of(np.append(tails, heads), np.append(heads, tails)))
        zones, junctions = pairs >> 32, pairs % 2**32
        linked = is_zone[zones] & ~is_zone[junctions]
        zones, junctions = zones[linked], junctions[linked]
        moved = np.bincount(
            junctions, weights[zones] / np.bincount(zones)[zones], self.n
        )
        return np.asarray(weights * ~is_zone + moved)

    def _add_arrival(self, junction: int) -> int:
        """Add the vertex at which trips to a junction end, also those from itself."""
        self.arrivals[junction] = arrival = self._add_vertex(junction)
        self._joints.append((junction, arrival))
        return arrival

    def add_outside(self, border: Numbers) -> None:
        outside = self._add_vertex(NONE)
        for v in border.tolist():
            self._joints += (v, outside), (outside, v)

    def ban_turns(self, is_free: Flags) -> None:
        bans = self._graph._attributes.get(BANNED_TURNS)
        ids = self._graph._edge_values.get("id")
        if bans is None or ids is None:
            return
        has_bans = np.pad(bans.present & ~is_free, (0, self.n - len(is_free)))
        entries, exits = (defaultdict[int, dict[int, str]](dict) for _ in range(2))
        for found, ends in (entries, self._heads), (exits, self._tails):
            for piece in np.flatnonzero(has_bans[ends]).tolist():
                found[ends.item(piece)][piece] = str(ids[self._edge[piece]])
        for junction, ways_in in entries.items():
            banned, ways_out = banned_pairs(bans.column[junction]), exits[junction]
            choices = defaultdict(list)  # the entries that have the same ways on
            for piece, way in ways_in.items():
                ways_on = (p for p, on in ways_out.items() if (way, on) not in banned)
                choices[tuple(ways_on)].append(piece)
            if any(len(ways_on) < len(ways_out) for ways_on in choices):
                self._open_up(junction, choices, list(ways_out))

    def _open_up(
        self,
        junction: int,
        choices: dict[tuple[int, ...], list[int]],
        exits: Sequence[int],
    ) -> None:
        """Add vertices for a junction's entries and exits, and joints for its turns.

        Its own vertex is only entered, or only left, so that no route passes through.
        Where it must be both, it is the entry with the most ways on.
        """
        vertex = {piece: self._add_vertex(junction) for piece in exits}
        self._tails[list(vertex)] = list(vertex.values())
        is_both = self.arrives == self.leaves and not self.for_trips
        freest = max(choices, key=lambda ways_on: (len(ways_on), len(choices[ways_on])))
        arrival = self._add_arrival(junction) if self.for_trips else junction
        for ways_on, pieces in choices.items():
            is_own = is_both and ways_on == freest
            self._heads[pieces] = entry = (
                junction if is_own else self._add_vertex(junction)
            )
            self._joints += [(entry, vertex[piece]) for piece in ways_on]
            if self.arrives and not is_both:
                self._joints.append((entry, arrival))
        if self.leaves and not is_both:
            self._joints += [(junction, v) for v in vertex.values()]

    def assembled(self, copies: int) -> tuple[Graph, Any, Any]:
        """Return the graph, and the user's edge and the share of it for each edge."""
        joints = np.array(self._joints * copies, np.int32).reshape(-1, 2)
        ends = (
            np.append(self._tails, joints[:, 0]),
            np.append(self._heads, joints[:, 1]),
        )
        values: EdgeValues = {
            "edge": np.pad(self._edge, (0, len(joints)), constant_values=NONE),
            "share": np.pad(self._share, (0, len(joints))),
        }
        edges = Numbered(Roster(np.arange(self.n)), *ends)
        graph = assemble(edges, multigraph=True, edge_attributes=values)
        values = graph._edge_values
        return graph._with_values({}), values["edge"], values["share"]
