"""The analyses of a question, and the one way from their results back to the network.

Every question reaches the analyses through a `Model`. What goes in and comes out is
numbered as in its `Setting`.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.vertex_index import Edge
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct, keys_of
from strongbridge._kernels.delays.routes import Routes, shortest_routes
from strongbridge.access import Access
from strongbridge.access.analysis import without_numbered
from strongbridge.connectivity import Connectivity
from strongbridge.formats.maps.earth import Floats
from strongbridge.graph import indexed, with_values
from strongbridge.multiple_failures.groups import Members, Tried, try_groups
from strongbridge.questions.described_setting import DescribedSetting
from strongbridge.questions.findings import Record, Row
from strongbridge.questions.names import Way
from strongbridge.questions.street_graph import END, Form, StreetGraph
from strongbridge.questions.street_solver import Solver
from strongbridge.questions.words import amount, percent
from strongbridge.results import Failure, Ranking
from strongbridge.results.outage import edge_numbers
from strongbridge.results.ranking import ranked_rows

Parts = tuple[list[int], list[Way]]  # vertices, and edges


def joined(several: Sequence[Parts]) -> Parts:
    """Return the vertices and the edges of several failures as those of one."""
    vertices = [v for parts in several for v in parts[0]]
    return vertices, [way for parts in several for way in parts[1]]


class Model(DescribedSetting):
    """A `Setting` with its analyses, which take the graph just as it is.

    `StreetModel` is the one for maps.
    """

    has_border = False  # whether roads go on beyond the edge of a map

    # The analyses.

    @cached_property
    def _weights(self) -> NDArray[Any] | None:
        """Those of the vertices of the graph to solve."""
        if self.weights is None or not self.closed_vertices:
            return self.weights
        return self.weights[self.is_alive]

    @property
    def length_key(self) -> str | None:
        """What routes are measured in on the graph to solve, if not in its `length`."""
        key = self.network.measure.key
        return None if self.is_changed or key == "length" else key

    @cached_property
    def analysis(self) -> Any:
        """The `Access` or the `Connectivity` of the graph to solve."""
        if not self.is_access:
            return Connectivity(self.graph, weights=self._weights)
        sources, targets = (self.names.vertices(leg) or None for leg in self.ends)
        measures: Any = {"lengths": self.length_key, "limit": self.limit}
        return Access(self.graph, sources, targets, weights=self._weights, **measures)

    @cached_property
    def bare(self) -> Solver:
        """The graph to solve as a street graph, in which each edge is one piece."""
        edges, weights = self.open_edges.astype(np.int32), self._weights
        ends = self.ends if self.is_access else ((), ())
        streets = StreetGraph(
            self.graph,
            edges,
            start=np.zeros_like(edges),
            stop=np.full_like(edges, END),
            opposite=self.names.links.twins_with(self.built),
            junction=self.alive.astype(np.int32),
            n_own=len(self.alive),
            weights=np.ones_like(self.alive) if weights is None else weights,
            sources=self.alive.searchsorted(ends[0]),
            targets=self.alive.searchsorted(ends[1]),
        )
        return Solver(streets)

    def solver(self, form: Form) -> Solver:
        """Return the street graph for some purpose. Only on a map do they differ."""
        return self.bare

    # Who is served, and how far away.

    @cached_property
    def served(self) -> Numbers:
        """The vertices that are served with no failure."""
        return self.names.indices(self.analysis.served())

    def unserved_places(self) -> Points | None:
        """Return where the places are that nothing serves, if weights are places."""
        return None

    @property
    def roads(self) -> StreetGraph:
        """The graph on which distances are measured."""
        return self.solver(Form(each_place=True)).streets

    @cached_property
    def _routes(self) -> list[Routes]:
        n, lengths = len(self.roads.weights), self.roads.measured(self.lengths)
        return [
            shortest_routes(n, tails, heads, lengths, starts)
            for starts, tails, heads in self.roads.legs()
        ]

    @property
    def distances(self) -> Floats:
        """For each leg, the distance of each vertex of `roads`."""
        return np.array([routes.distance for routes in self._routes])

    @cached_property
    def in_time(self) -> Flags:
        """Flags of the vertices of `roads` that are within the limit on every leg."""
        rounding = max((routes.roads.rounding for routes in self._routes), default=0)
        limit = sys.float_info.max
        if self.limit is not None:
            limit = self.limit * (1 + rounding)
        return np.asarray((self.distances <= limit).all(axis=0))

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
        """The weight that is within the limit with no failure."""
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

    def only(self, v: int) -> "Model":
        """Return the same question, where one vertex alone has weight."""
        return replace(self, weights=flags_at([v], len(self.is_alive)).astype(np.int64))

    def are_connected(self, u: int, v: int) -> bool:
        """Return whether two vertices reach each other."""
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
        ways = map(self.way_between, pairwise(path))
        return self.names.indices(path).tolist(), [*ways]

    # Back to the user's graph.

    def way(self, e: int) -> Way:
        """Return an edge of the graph to solve, which is given by its position."""
        return self.numbered(self.open_edges.item(e) if self.is_changed else e)

    def way_between(self, edge: Edge) -> Way:
        """Return the shortest open edge from one vertex to another."""
        graph = indexed(self.graph)
        copies = graph.links.copies(*map(graph.vertex_index.index, edge))
        shortest = graph.links.shortest_first(copies, self.length_key or "length")[0]
        return self.way(shortest)

    def row(
        self, effect: Any, ways: Sequence[Way] | None = None, kind: str = ""
    ) -> Row:
        """Return the row of a `Failure`, a `Loss` or a `Detour`."""
        ways = self._ways_of(effect) if ways is None else ways
        indices = [*map(self.vertex_index.index, effect.vertices)]
        kind = kind or ("vertex", "edge", "street")[len(ways)]
        row = Row(self.names, kind, indices, ways, effect=effect)
        if hasattr(effect, "cut_off_vertices"):
            row.region = self._region_of(effect)
        return row

    def _ways_of(self, effect: Any) -> list[Way]:
        numbers = () if isinstance(effect, Failure) else edge_numbers(effect)
        return [*map(self.way, numbers)] or [*map(self.way_between, effect.edges)]

    def _region_of(self, effect: Any) -> Callable[[], Numbers]:
        return lambda: self.names.indices(effect.cut_off_vertices())

    def loss(self, row: Row) -> Any:
        """Return the `Loss` on `roads` that a row's delay and `late` come from."""
        return row.effect

    def late_vertices(self, row: Row) -> Numbers:
        """Return the vertices that a row's failure makes late."""
        return self.names.indices(row.effect.late_vertices())

    # Single failures.

    def ranking(self, of: str, by: str) -> Ranking[Any]:
        """Return the single "edges" or "vertices" that matter. `row` takes each."""
        ranking: Ranking[Any] = getattr(self.analysis, f"rank_{of}")(by)
        return ranking

    def doubtful(self) -> Ranking[Any]:
        """Return the edges most of whose harm is in doubt, if it `has_border`."""
        raise NotImplementedError

    def figures(self, ranking: Ranking[Any]) -> tuple[Numbers, dict[str, NDArray[Any]]]:
        """Return a ranking's vertices or numbers of edges, and some of its columns."""
        table, rows = ranked_rows(ranking)
        ends = [numbers_of(end[rows]) for end in table.ends]
        if table.names is not self.vertex_index:
            ends = [self.alive[end] for end in ends]
        if len(ends) == 1:
            return ends[0], table.figures(rows)
        order = np.argsort(keys := keys_of(*self.all_ends), kind="stable")
        keys, wanted = keys[order], keys_of(*ends)
        parts = order[at := keys.searchsorted(wanted)]
        for i in np.flatnonzero(keys.take(at + 1, mode="wrap") == wanted).tolist():
            parts[i] = self.number(self._ways_of(ranking[i])[0])  # of parallel ones
        return parts, table.figures(rows)

    def failing(self, of: str, least: float = 0) -> list[Any]:
        """Return the names of the single failures that cut off at least so much.

        With a limit, they make so much late.
        """
        by = "cut_off" if self.limit is None else "late"
        table, rows = ranked_rows(self.ranking(of, by))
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

    # Parts that fail together.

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
        named = self.vertex_index.take_pairs(*(end[edges] for end in self.all_ends))
        return self.analysis.without(
            vertices=self.names.vertices(vertices), edges=named
        )

    def try_groups(self, count: int, vertices: Members, edges: Members) -> Tried:
        """Find the numbers of `without` for many groups of open parts, if local."""
        if self.is_changed:
            vertices = vertices[0], self.alive.searchsorted(vertices[1])
            edges = edges[0], self._position[edges[1]]
        return try_groups(self.analysis, count, vertices, edges)

    @cached_property
    def _position(self) -> Numbers:
        """For each open edge, where it is in the graph to solve."""
        position = np.full(len(self.all_ends[0]), NONE)
        position[self.open_edges] = np.arange(len(self.open_edges))
        return position
