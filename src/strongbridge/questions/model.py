"""The graph to solve, and the one way from its results back to the user's graph.

Every question reaches the analyses through a `Model`. What goes in and comes out is
numbered as in the network that was read, whatever has been closed or added since.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import checked_lengths
from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.vertex_index import Edge, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge._kernels.delays.routes import Roads, Routes
from strongbridge.access import Access
from strongbridge.access.analysis import without_numbered
from strongbridge.connectivity import Connectivity
from strongbridge.formats.maps.earth import Floats
from strongbridge.graph import Graph, assemble, graph_without, indexed, with_values
from strongbridge.multiple_failures.groups import Members, Tried, try_groups
from strongbridge.multiple_failures.pair_spots import numbered_spot, pair_spots
from strongbridge.multiple_failures.snapshot import Snapshot
from strongbridge.multiple_failures.worst import check_size, worst_parts
from strongbridge.questions.caller import argument, title
from strongbridge.questions.findings import NOTHING, Column, Record, Row
from strongbridge.questions.measure import unit_named
from strongbridge.questions.names import Names, Way
from strongbridge.questions.network import Network
from strongbridge.questions.street_graph import END, StreetGraph
from strongbridge.questions.words import INDENT, Heading, amount, percent, sample
from strongbridge.remedies import Remedies
from strongbridge.results import Ranking
from strongbridge.results.ranking import ranked_rows
from strongbridge.trips import Study

_NEAR_BORDER = "more is cut off, unless roads beyond the edge of the map make up for it"
_BORDER = [
    Column(
        "at_most",
        "At most",
        "what is cut off if no road beyond the map helps",
        show=lambda row: row.at_most if row.border else None,
        is_amount=False,
    ),
    Column("border", "*", _NEAR_BORDER, is_amount=False),
]

Parts = tuple[list[int], list[Way]]  # vertices, and edges
Listener = Callable[[int, int], None]  # is told how many steps are done, of how many


class PairSpot(NamedTuple):
    """What two failures strand: in each product, any of these with any of those."""

    stranded: float
    region: Callable[[], Numbers]
    products: list[tuple[list[Parts], list[Parts]]]


class Exposure(NamedTuple):
    """The `Remedies` of the graph to solve, and how its vertices are the network's."""

    remedies: Remedies[Any]
    own: Numbers  # for each vertex, its index in the network or NONE


def joined(several: Sequence[Parts]) -> Parts:
    return [v for parts in several for v in parts[0]], [
        w for parts in several for w in parts[1]
    ]


def in_doubt(at_most: float) -> str:
    """Say that a failure may do more harm than its firm number."""
    return (
        "That holds if the roads that leave the map meet outside it. If they do not, "
        f"this cuts off {amount(at_most)}."
    )


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A network, what is asked about it, and what is closed or added.

    Without sources or targets, `about` is the question, or None for the one that fits
    the network as it was read: a closure must not change what is asked.
    """

    network: Network
    weights: NDArray[Any] | None = None
    sources: Sequence[int] = ()
    targets: Sequence[int] = ()
    about: Literal["access", "connectivity"] | None = None
    closed_vertices: Sequence[int] = ()
    closed_edges: Sequence[int] = ()
    added: Sequence[Way] = ()
    shapes: Sequence[Any] = ()  # Shapely's, of what is closed; only to be drawn
    typed: Sequence[Sequence[Any]] = ((), ())  # the sources and targets, as given
    notes: Sequence[str] = ()  # how the arguments were taken
    noun: tuple[str, str] | None = None  # what one unit of weight is, and several are

    # What is asked.

    @property
    def names(self) -> Names:
        return self.network.names

    @property
    def names_ends(self) -> bool:
        """Whether someone has named sources or targets."""
        return bool(self.sources or self.targets)

    @cached_property
    def is_access(self) -> bool:
        """Whether it is about who is served, and not whether all reach each other."""
        if self.names_ends or self.about:
            return self.names_ends or self.about == "access"
        return bool(self.network.graph.roots) or self.network.has_few_cycles

    @cached_property
    def ends(self) -> tuple[list[int], list[int]]:
        """The sources and targets of an access that are open, in vertex order."""
        sources = self.sources if self.names_ends else self.network.starts.tolist()
        these, those = (
            sorted(v for v in leg if self.is_alive[v])
            for leg in (sources, self.targets)
        )
        return these, those

    @property
    def limit(self) -> float | None:
        """How far is too far, if this is about access and that is asked."""
        return self.network.measure.limit if self.is_access else None

    @property
    def has_dependencies(self) -> bool:
        """Whether the graph is of dependencies, and is seen from its roots."""
        is_apt = self.network.unit and self.is_access and not self.targets
        return bool(is_apt and self.ends[0])

    def lost_leg(self) -> str:
        """Return "source" or "target" if all of them are closed, and else ""."""
        if not self.is_access or not self.closed_vertices:
            return ""
        sources, targets = self.ends
        if self.targets and not targets:
            return "target"
        return "source" if not sources and (self.sources or not targets) else ""

    def among_all(self) -> "Model":
        """Return the question whether all reach each other, on the same network."""
        if not self.is_access:
            return self
        return replace(self, sources=(), targets=(), about="connectivity")

    # The graph to solve.

    @cached_property
    def is_alive(self) -> Flags:
        return ~flags_at(self.closed_vertices, self.network.graph.n_vertices)

    @cached_property
    def is_open(self) -> Flags:
        """Flag the edges that are not closed, and have both their ends."""
        links = self.names.links
        flags = ~flags_at(self.closed_edges, links.m)
        if self.closed_vertices:
            flags &= self.is_alive[links.tails] & self.is_alive[links.heads]
        return flags

    @cached_property
    def built(self) -> list[Way]:
        """The added edges that no closure touches."""
        return [
            way
            for way in self.added
            if self.is_alive[way.tail] and self.is_alive[way.head]
            if way.along == NONE or self.is_open[way.along]
        ]

    @property
    def is_changed(self) -> bool:
        return bool(self.closed_vertices or self.closed_edges or self.added)

    @cached_property
    def open_graph(self) -> Graph:
        """The user's graph with all its attributes, less what is closed."""
        graph = self.network.graph
        if not self.is_changed:
            return graph
        return graph_without(
            graph, self.names.vertices(self.closed_vertices), self.closed_edges
        )

    @cached_property
    def all_ends(self) -> tuple[Numbers, Numbers]:
        """The tails and the heads of the network's edges, and then of the new ones."""
        links, new = self.names.links, numbers_of([way[:2] for way in self.built])
        if not self.built:
            return links.tails, links.heads
        return np.append(links.tails, new[:, 0]), np.append(links.heads, new[:, 1])

    def number(self, way: Way) -> int:
        """Return the position of an edge in `all_ends`."""
        m = self.names.links.m
        return m + self.built.index(way) if way.edge == NONE else way.edge

    def numbered(self, number: int) -> Way:
        new = number - self.names.links.m
        return self.names.way(number) if new < 0 else self.built[new]

    def has(self, part: int | Way) -> bool:
        """Return whether a vertex or an edge is open."""
        if not isinstance(part, Way):
            return bool(self.is_alive[part])
        return (
            part in self.built if part.edge == NONE else bool(self.is_open[part.edge])
        )

    @cached_property
    def _edges(self) -> tuple[Numbers, Numbers, Numbers]:
        """The numbers and the ends of the edges to solve, in their sorted order."""
        numbers = np.flatnonzero(np.append(self.is_open, [True] * len(self.built)))
        tails, heads = (end[numbers] for end in self.all_ends)
        if not self.built:
            return numbers, tails, heads
        order = np.argsort(tails * self.names.links.n + heads, kind="stable")
        return numbers[order], tails[order], heads[order]

    @cached_property
    def graph(self) -> Graph:
        """The graph to solve. Once changed, it has only the values that are read."""
        network = self.network
        if not self.is_changed:
            return network.graph
        edges = Numbered(
            indexed(network.graph).vertex_index,
            *(e.astype(np.int32) for e in self._edges[1:]),
        )
        values = {}
        if network.has_lengths:
            values["length"] = self.by_edge(
                network.lengths, map(network.length, self.built)
            )
        if self.closed_vertices:
            edges = restrict(edges, self.is_alive)
        return assemble(
            edges, multigraph=network.graph.multigraph, edge_attributes=values
        )

    def with_streets(self) -> Graph:
        """Return the graph to solve, once it knows the twins that the network has."""
        if self.is_changed:
            twin = self.names.links.twins_with(self.built)
            indexed(self.graph).links.twin = self._position[twin[self._edges[0]]]
        return self.graph

    def by_vertex(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return values of the network's vertices, for those of the graph to solve."""
        return values[self.is_alive] if self.closed_vertices else values

    def by_edge(self, values: NDArray[Any], of_built: Any) -> NDArray[Any]:
        """Return values of the network's edges and of new ones, for those to solve."""
        if not self.is_changed:
            return values
        return np.append(values, list(of_built)).take(self._edges[0])

    @cached_property
    def _position(self) -> Numbers:
        """For each edge, where it is in the graph to solve. NONE stays NONE."""
        position = np.full(self.names.links.m + len(self.built) + 1, NONE)
        position[self._edges[0]] = np.arange(len(self._edges[0]))
        return position

    @cached_property
    def alive(self) -> Numbers:
        """For each vertex of the graph to solve, its index in the network."""
        return np.flatnonzero(self.is_alive)

    @cached_property
    def solved_weights(self) -> NDArray[Any] | None:
        return None if self.weights is None else self.by_vertex(self.weights)

    @cached_property
    def analysis(self) -> Any:
        """The `Access` or the `Connectivity` of the graph to solve."""
        if not self.is_access:
            return Connectivity(self.graph, weights=self.solved_weights)
        sources, targets = (self.names.vertices(leg) or None for leg in self.ends)
        return Access(
            self.graph,
            sources,
            targets,
            weights=self.solved_weights,
            lengths=self._length_key,
            limit=self.limit,
        )

    # Distances.

    @property
    def _length_key(self) -> str | None:
        """What routes are measured in on the graph to solve, if not in its `length`."""
        key = self.network.measure.key
        return None if self.is_changed or key == "length" else key

    @cached_property
    def lengths(self) -> Floats:
        """What the edges measure, as in `all_ends`. Raises if one has no value."""
        network, graph = self.network, self.network.graph
        if (key := network.measure.key) is None:
            return np.ones(graph.n_edges + len(self.built))
        own = checked_lengths(
            indexed(graph).edge_values[key], indexed(graph).numbered(), key
        )
        return np.append(own, [*map(network.length, self.built)])

    @cached_property
    def roads(self) -> StreetGraph:
        """The graph on which distances are measured. Here each edge is one piece."""
        edges, weights = self._edges[0].astype(np.int32), self.solved_weights
        ends = self.ends if self.is_access else ((), ())
        sources, targets = (self.alive.searchsorted(leg) for leg in ends)
        return StreetGraph(
            self.graph,
            edges,
            start=np.zeros_like(edges),
            stop=np.full_like(edges, END),
            opposite=self.names.links.twins_with(self.built),
            junction=self.alive.astype(np.int32),
            weights=np.ones_like(self.alive) if weights is None else weights,
            sources=sources,
            targets=targets,
            places=NOTHING,
            arrivals={},
        )

    @cached_property
    def _routes(self) -> list[Routes]:
        roads, found = self.roads, []
        ends, lengths = indexed(roads.graph).ends(), roads.measured(self.lengths)
        for starts, (tails, heads) in (
            (roads.sources, ends),
            (roads.targets, ends[::-1]),
        ):
            if len(starts):
                edges = tails.data, heads.data, lengths.data
                found.append(Routes(Roads(len(roads.weights), *edges)))
                found[-1].search(starts.astype(np.int32).data)
        return found

    @property
    def distances(self) -> Floats:
        """For each leg, the distance of each vertex of `roads`."""
        return np.array([routes.distance for routes in self._routes])

    @cached_property
    def in_time(self) -> Flags:
        """Flag the vertices of `roads` that are within the limit on every leg."""
        rounding = max((routes.roads.rounding for routes in self._routes), default=0)
        limit = (
            sys.float_info.max if self.limit is None else self.limit * (1 + rounding)
        )
        return np.asarray((self.distances <= limit).all(axis=0))

    def loss(self, row: Row) -> Any:
        """Return the `Loss` on `roads` that a row's delay and `late` come from."""
        return row.effect

    def late_vertices(self, row: Row) -> Numbers:
        return self.names.indices(row.effect.late_vertices())

    def only(self, v: int) -> "Model":
        """Return the same question, where one vertex alone has weight."""
        return replace(self, weights=flags_at([v], len(self.is_alive)).astype(np.int64))

    # Back to the user's graph.

    def way(self, e: int) -> Way:
        """Return an edge of the graph to solve, which is given by its position."""
        return self.numbered(self._edges[0].item(e) if self.is_changed else e)

    def way_between(self, edge: Edge) -> Way:
        """Return the shortest open edge from one vertex to another."""
        links, index = indexed(self.graph).links, indexed(self.graph).vertex_index.index
        copies = links.copies(index(edge[0]), index(edge[1]))
        return self.way(
            links.shortest_first(copies, self._length_key or "length")[0]
            if len(copies) > 1
            else copies[0]
        )

    def row(
        self, effect: Any, ways: Sequence[Way] | None = None, kind: str = ""
    ) -> Row:
        """Return the row of a `Failure`, a `Loss` or a `Detour`."""
        if ways is None:
            numbers = getattr(effect, "_edge_numbers", ())
            ways = [*map(self.way, numbers)] or [*map(self.way_between, effect.edges)]
        indices = [
            *map(indexed(self.network.graph).vertex_index.index, effect.vertices)
        ]
        kind = kind or ("vertex", "edge", "street")[len(ways)]
        row = Row(self.names, kind, indices, ways, effect=effect)
        if listed := getattr(effect, "cut_off_vertices", None):
            row.region = lambda: self.names.indices(listed())
        return row

    # The analyses.

    def ranking(self, of: str, by: str) -> Ranking[Any]:
        """Return the single "edges" or "vertices" that matter. `row` takes each."""
        ranking: Ranking[Any] = getattr(self.analysis, f"rank_{of}")(by)
        return ranking

    def figures(self, ranking: Ranking[Any]) -> tuple[Numbers, dict[str, NDArray[Any]]]:
        """Return a ranking's vertices or numbers of edges, and some of its columns."""
        table, rows = ranked_rows(ranking)
        figures = table.figures(rows)
        if len(table.ends) == 1:
            return self.alive[table.ends[0][rows]], figures
        numbers = self._edges[0] if self.is_changed else np.arange(self.graph.n_edges)
        return self._edge_parts(
            ranking, keys_of(*indexed(self.graph).ends()), numbers
        ), figures

    def _edge_parts(
        self, ranking: Ranking[Any], keys: Numbers, numbers: Numbers
    ) -> Numbers:
        """Look up a ranking's edges among sorted keys. Its rows tell copies apart."""
        table, rows = ranked_rows(ranking)
        wanted = keys_of(*(end[rows] for end in table.ends))
        at = keys.searchsorted(wanted)
        parts = numbers[at]
        for i in np.flatnonzero(keys.take(at + 1, mode="wrap") == wanted).tolist():
            parts[i] = self.number(self.row(ranking[i]).ways[0])
        return numbers_of(parts)

    has_border = False

    def doubtful(self) -> Ranking[Any]:
        """Return the edges most of whose harm is in doubt, if it `has_border`."""
        raise NotImplementedError

    def failing(self, of: str, least: float = 0) -> list[Any]:
        """Return the names of the single failures that cut off at least so much.

        With a limit, they make so much late.
        """
        by = "cut_off" if self.limit is None else "late"
        ranking = self.ranking(of, by)
        table, rows = ranked_rows(ranking)
        rows = rows[table.columns[by][rows] >= least]
        ends = [end[rows] for end in table.ends]
        ends = [end[np.lexsort(ends[::-1])] for end in ends]
        named = table.names.take_pairs if of == "edges" else table.names.take
        return named(*ends)

    def is_bridge(self, way: Way) -> bool:
        """Return whether an edge's failure parts some who reach each other."""
        return bool(self.analysis.is_strong_bridge(*self.names.edge(way)))

    def own_counts(self) -> tuple[int, int]:
        """Count the graph's strong articulation points, and its strong bridges."""
        whole = self.among_all().analysis
        return len(whole.strong_articulation_points()), len(whole.strong_bridges())

    def single(self, part: int | Way) -> Row:
        """Return the row of one vertex or edge."""
        if isinstance(part, Way):
            return self.row(self.analysis.without_edge(*self.names.edge(part)), [part])
        return self.row(self.analysis.without_vertex(self.names.at(part)))

    def without(self, vertices: Sequence[int], ways: Sequence[Way], kind: str) -> Row:
        """Return the row of some parts that fail together, but for those closed."""
        vertices, ways = [*filter(self.has, vertices)], [*filter(self.has, ways)]
        effect = self.fail(vertices, numbers_of([*map(self.number, ways)]))
        return replace(self.row(effect, ways, kind), indices=vertices)

    def fail(self, vertices: Sequence[int], edges: Numbers) -> Any:
        """Return the effect of some open vertices and edges, given by their numbers."""
        if self.is_access:  # which copy fails matters to the delay
            edges = self._position[edges] if self.is_changed else edges
            indices = self.alive.searchsorted(vertices).tolist()
            return without_numbered(self.analysis, indices, distinct(edges).tolist())
        vertex_index, ends = (
            indexed(self.network.graph).vertex_index,
            (end[edges] for end in self.all_ends),
        )
        named = vertex_index.take(vertices)
        return self.analysis.without(
            vertices=named, edges=vertex_index.take_pairs(*ends)
        )

    def closing(self, vertices: Sequence[int], edges: Any) -> "Model":
        """Return the same question, once some more vertices and edges are closed."""
        vertices = [*self.closed_vertices, *vertices]
        edges = [*self.closed_edges, *numbers_of(edges).tolist()]
        return replace(self, closed_vertices=vertices, closed_edges=edges)

    def try_groups(self, count: int, vertices: Members, edges: Members) -> Tried:
        """Find the numbers of `without` for many groups of open parts, if local."""
        if self.is_changed:
            vertices = vertices[0], self.alive.searchsorted(vertices[1])
            edges = edges[0], self._position[edges[1]]
        return try_groups(self.analysis, count, vertices, edges)

    def are_connected(self, u: int, v: int) -> bool:
        return bool(self.analysis.strongly_connected(*self.names.vertices([u, v])))

    def separators(self, *ends: int) -> Parts:
        """Return the single failures that cut off a served vertex, or part two."""
        named = self.names.vertices(ends)
        vertices = self.names.indices(self.analysis.separating_vertices(*named))
        edges = self.analysis.separating_edges(*named)
        return vertices.tolist(), [*map(self.way_between, edges)]

    def route(self, v: int, *, in_steps: bool = False) -> Parts:
        """Return a shortest route to a served vertex, or from it to a target."""
        access = self.analysis
        if in_steps:
            ends = access.sources or None, access.targets or None
            access = Access(with_values(self.graph, {}), *ends)
        path = access.path(self.names.at(v))
        return self.names.indices(path).tolist(), [
            *map(self.way_between, pairwise(path))
        ]

    # Several failures at once, trips, and new links.

    def _snapshot(self, of: str) -> Snapshot:
        if of == "streets":
            self.with_streets()
        return Snapshot(self.analysis, of)

    def _parts(self, snapshot: Snapshot, part: int) -> Parts:
        if snapshot.parts.of_vertices:
            return [self.alive.item(part)], []
        return [], [*map(self.way, snapshot.parts.edges_of(part))]

    def pair_spots(
        self, of: str, listener: Listener
    ) -> Callable[[], Iterator[PairSpot]]:
        """Sweep over all first failures. Return what lists the spots, worst first."""
        snapshot = self._snapshot(of)
        spots = pair_spots(snapshot, listener)

        def side(parts: Any) -> list[Parts]:
            return [self._parts(snapshot, part) for part in parts]

        return lambda: (
            PairSpot(
                spot.stranded,
                self.alive[numbered_spot(spot).vertices].copy,
                [
                    (side(these), side(those))
                    for these, those in numbered_spot(spot).products
                ],
            )
            for spot in spots
        )

    def worst(self, k: Any, of: str, listener: Listener) -> list[Parts]:
        """Search for the k parts that together do most harm."""
        check_size(snapshot := self._snapshot(of), k, argument("k"))
        return [self._parts(snapshot, p) for p in worst_parts(snapshot, k, listener)]

    def study(
        self, of: str, trips: Any, sample: int | None
    ) -> tuple[Study, Callable[[Any], Ranking[Any]]]:
        """Return the study of some trips, and what ranks the figures of its batches."""
        study = Study(
            self.with_streets(),
            self._length_key,
            self.solved_weights,
            trips,
            of,
            sample,
        )
        return study, study.ranking

    def may_go_round_outside(self, part: int | Way) -> bool:
        """Return whether roads beyond the map could shorten the way round a part."""
        return False

    def exposure(self, of: Any = "edges", odds: NDArray[Any] | None = None) -> Exposure:
        """Return the risk, by the `odds` of the vertices or of `all_ends`."""
        if odds is not None and self.is_changed:
            odds = odds[self._edges[0] if of == "edges" else self.alive]
        return Exposure(Remedies(self.analysis, failing=of, odds=odds), self.alive)

    def unserved_places(self) -> Points | None:
        """Return where the places are that nothing serves, if weights are places."""
        return None

    @cached_property
    def served(self) -> Numbers:
        return self.names.indices(self.analysis.served())

    @cached_property
    def component(self) -> Numbers:
        """For each vertex, its strong component; NONE if it is closed."""
        labels = np.full(len(self.is_alive), NONE)
        labels[self.alive] = strong_components(indexed(self.graph).succ, ints(0, NONE))[
            0
        ]
        return labels

    @cached_property
    def sizes(self) -> Numbers:
        """The number of vertices in each strong component."""
        return np.bincount(self.component[self.alive])

    # What every answer says of its question.

    def columns(self, *, delay: bool = False) -> list[Column]:
        """Return the columns of a failure's row."""
        weighted = self.weights is not None
        heading = "Weight cut off" if weighted else "Cut off"
        what = "the total weight" if weighted else "the vertices"
        if self.is_access:
            lost = f"{what} that {'is' if weighted else 'are'} no longer served"
            found = [self.delay_column(" times the weight" * weighted)] if delay else []
            if self.limit is not None:
                limit = self.network.measure.say_limit()
                late = f"{what} within {limit} today, and past that or cut off then"
                found.append(Column("late", "Late", late))
            found.append(Column("cut_off", heading, lost))
        else:
            pairs = "pairs of vertices that can no longer reach each other both ways"
            pairs += ", each counted as the product of its weights" if weighted else ""
            main = "heaviest" if weighted else "largest"
            found = [
                Column("lost_pairs", "Lost pairs", pairs),
                Column(
                    "cut_off",
                    heading,
                    f"{what} parted from the {main} piece that is left",
                ),
                Column("n_components"),
                Column("largest"),
            ]
        return found

    def delay_column(
        self, each: str, over: str = "all that still have a route"
    ) -> Column:
        """Return the column of delays. The text gives a sum in a unit that suits it."""
        measure = self.network.measure
        extra = f"the extra {'time' if measure.is_time else 'distance'}{each}"
        meaning = f"{extra}, summed over {over}"
        if measure.unit is None:
            return Column("delay", "Delay", meaning, measure.unit_name)
        return Column(
            "delay", "Delay", meaning, show=lambda row: measure.say(row.delay)
        )

    def who(self, weight: float) -> str:
        """Return a weight in the user's words, such as "412 buildings"."""
        if self.weights is None:
            return count(weight, "vertex")
        if self.noun is None:
            return f"a weight of {amount(weight)}"
        return f"{amount(weight)} {self.noun[weight != 1]}"

    @property
    def marks(self) -> list[Column]:
        """The columns that put a failure's numbers in doubt."""
        return _BORDER if "border" in indexed(self.network.graph).attributes else []

    def size(self) -> Record:
        return {"vertices": self.graph.n_vertices, "edges": self.graph.n_edges}

    def headline(self) -> str:
        n, m = self.size().values()
        return Heading(
            f"{title(self.network.file)}: {count(n, 'vertex')}, {count(m, 'edge')}"
        )

    def access_record(self) -> Record:
        """Return what JSON says of a question of access; nothing for another."""
        if not self.is_access:
            return {}
        sources, targets = map(self.names.vertices, self.ends)
        record: Record = {
            "access": {
                "sources": sources,
                "targets": targets,
                "served": len(self.served),
            }
        }
        if self.limit is not None:
            record |= {"limit": self.limit, "length": self.network.measure.key}
            record["in_time"] = self.weight_in_time
        return record

    @property
    def weight_in_time(self) -> float:
        weight: float = self.roads.weights[self.in_time].sum().item()
        return weight

    def in_time_in_words(self) -> str:
        """Say how many are within the limit with no failure."""
        if self.limit is None:
            return ""
        total, weight = self.roads.weights.sum().item(), self.weight_in_time
        share = f" ({percent(weight / total)})" if total else ""
        limit = self.network.measure.say_limit()
        return f"Within {limit} today: {amount(weight)} of {self.who(total)}{share}."

    def in_words(self) -> str:
        """Say what the sources and targets are, and why if nobody named them."""
        if not self.is_access:
            return ""
        sources, targets = (
            sample(map(self.names.spelled, leg), len(leg), 60) for leg in self.ends
        )
        if self.names_ends:
            legs = [
                f"{way} {x}" for way, x in (("from", sources), ("to", targets)) if x
            ]
            return f"This is about access {', and '.join(legs)}."
        if self.network.graph.roots:
            return (
                f"This is about access from the roots that the file names: {sources}."
            )
        why = "Fewer than half the vertices lie on cycles, so this"
        return (
            f"{why if self.network.has_few_cycles else 'This'} is about access from "
            f"where no edge enters: {sources}. (--from names other sources.)"
        )

    def unit_in_words(self) -> str:
        measure, reading = self.network.measure, self.network.reading
        if measure.is_time and self.network.extract:
            return "Times are at the speed limits or usual speeds, with no traffic."
        if measure.is_time:
            key = measure.key or ""
            column = reading.columns.get(key, key) if reading else key
            unit = unit_named(column) or measure.unit
            return f"Times are those of {show(column)}, taken as {unit and unit.name}."
        if self.network.has_lengths:
            return f"Distances are in {self.network.distance_unit}."
        return "The edges have no lengths, so distances are counted in steps."

    def without_limit_in_words(self) -> list[str]:
        """Say, if there is a limit, that a search leaves it aside."""
        said = "The search goes by who is cut off, and not by who is late."
        return [] if self.limit is None else [said]

    def no_cycle(self) -> Iterator[str]:
        """Yield why connectivity has nothing to show, if there is no cycle."""
        if self.sizes.max(initial=0) > 1:
            return
        yield ""
        if not self.graph.n_edges:
            yield "The graph has no edges, so there is nothing for a failure to cut."
            return
        yield (
            "The graph has no cycle, leaving aside any self-loops: no two vertices "
            "reach each other both ways, so no failure can part them. To see what "
            "every route from a given start must pass through, ask for its "
            "dominators:"
        )
        yield f"{INDENT}strongbridge dominators FILE --root START"
