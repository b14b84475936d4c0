"""The model of a map: places along streets, zones, banned turns and the map's edge.

What is cut off is *firm*: it stays cut off if all roads that leave the map meet outside
it. Distances are measured within the map, with each place at its own point.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Numbers, flags_at, numbers_of
from strongbridge._inputs.vertex_index import Vertex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import distinct
from strongbridge.formats.maps.earth import marked
from strongbridge.formats.maps.frontage import Sites
from strongbridge.formats.maps.locating import Sited
from strongbridge.formats.maps.turns import BANNED_TURNS
from strongbridge.multiple_failures.groups import Members, Tried
from strongbridge.questions.findings import NOTHING, Row
from strongbridge.questions.model import Model, Parts
from strongbridge.questions.names import Way
from strongbridge.questions.network import LoadedNetwork
from strongbridge.questions.selecting import Selection, Weighing
from strongbridge.questions.singles import BY_DISTANCE
from strongbridge.questions.street_graph import (
    FIRM,
    Facts,
    Form,
    street_graph,
)
from strongbridge.questions.street_solver import Solver, Worst
from strongbridge.results import Ranking
from strongbridge.results.outage import Outage, edge_numbers
from strongbridge.results.ranking import table_of


def _is_in_doubt(firm: Any, at_most: Any) -> Any:
    """Return whether the edge of the map may add more than rounding."""
    return at_most > firm * (1 + 1e-9)


def model_of(
    network: LoadedNetwork,
    weighing: Weighing,
    sources: Selection,
    targets: Selection,
    **more: Any,
) -> Model:
    """Return a `StreetModel` if there is anything that a plain `Model` would miss."""
    plain = network, weighing.weights, sources.vertices, targets.vertices
    facilities, residents = (sources.sites, targets.sites), weighing.residents
    is_marked = {"border", "centroid", BANNED_TURNS} & network.graph.attributes.keys()
    if not (is_marked or residents or any(np.any(s.edges != NONE) for s in facilities)):
        return Model(*plain, **more)
    more |= {"residents": residents, "unlisted": weighing.unlisted}
    return StreetModel(*plain, facilities=facilities, **more)


@dataclass(frozen=True, eq=False, repr=False)
class StreetModel(Model):
    """The model of a map, whose weights, sources and targets may lie along edges.

    It answers as a `Model` does, but from street graphs. In `weights`, `sources` and
    `targets`, each place is at the nearer end of its edge.
    """

    residents: Sited | None = None  # the places that make up the weights
    unlisted: float = 0  # the weight of each vertex without any of them
    facilities: tuple[Sites, Sites] = (Sites.at(()), Sites.at(()))
    _solvers: dict[Form, Solver] = field(default_factory=dict, init=False)

    # The graphs to solve.

    @cached_property
    def facts(self) -> Facts:
        """All that the question puts on the network's graph."""
        has_one_leg = self.is_access and not (self.sources and self.targets)
        weights = self.weighted_sites(zones=has_one_leg)
        facts = Facts(self.network.graph, weights, added=self.built)
        if self.is_access:
            sources, targets = map(self._end_sites, range(2))
            facts = facts._replace(sources=sources, targets=targets)
        closed = distinct(numbers_of(self.closed_edges))
        blocks = facts.blocks._replace(edges=closed, ticks=np.zeros_like(closed))
        along = np.concatenate([sites.edges for sites in facts[1:4]])
        if len(closed) and np.isin(self.names.links.street[closed], along).any():
            before = Solver(street_graph(facts, FIRM))
            blocks = before.fail(self.closed_vertices, closed)[0]
        return facts._replace(closed_vertices=self.closed_vertices, blocks=blocks)

    def weighted_sites(self, *, zones: bool) -> Sites:
        """Return the weights. By default each vertex counts 1, but `zones` may not."""
        graph, weights = self.network.graph, self.weights
        if self.residents is not None:
            sites = self.residents.sites
            others = ~flags_at(sites.vertices, graph.n_vertices) & (self.unlisted > 0)
            return Sites.joined(sites, Sites.at(np.flatnonzero(others), self.unlisted))
        if weights is None:
            weights = (~marked(graph, "centroid") | zones).astype(np.int64)
        return Sites.at(np.arange(graph.n_vertices), weights)

    def _end_sites(self, leg: int) -> Sites:
        """Return the sources or the targets. The page adds and removes vertices."""
        named = (self.sources, self.targets)[leg] if self.names_ends else self.ends[leg]
        sites = self.facilities[leg]
        others = np.setdiff1d(numbers_of(named), sites.vertices)
        return Sites.joined(
            sites.take(np.isin(sites.vertices, named)), Sites.at(others)
        )

    @cached_property
    def has_border(self) -> bool:  # type: ignore[override]
        """Whether roads go on beyond the edge of the map."""
        return bool(marked(self.network.graph, "border").any())

    def solver(self, form: Form) -> Solver:
        """Return the street graph for some purpose, with its analysis."""
        form = form._replace(map_border=form.map_border and self.has_border)
        if form not in self._solvers:
            streets, measures = street_graph(self.facts, form), dict[str, Any]()
            if form.each_place:
                measures = {"lengths": streets.measured(self.lengths)}
                measures["limit"] = self.network.measure.limit
            self._solvers[form] = Solver(streets, **measures)
        return self._solvers[form]

    @property
    def firm(self) -> Solver:
        """The solver for who is cut off, even if the roads meet beyond the map."""
        return self.solver(FIRM)

    @property
    def inner(self) -> Solver:
        """The solver for which nothing lies outside the map."""
        return self.solver(Form())

    @property
    def measured(self) -> Solver:
        """The solver for distances."""
        return self.solver(Form(each_place=True))

    def loss(self, row: Row) -> Any:
        """Return a row's `Loss` in distances, at the worst points to block."""
        first, *others = row.effect.by(self.measured)
        harm = attrgetter("delay" if self.limit is None else "late", "delay")
        return max(first, *others, key=harm) if others else first

    def late_vertices(self, row: Row) -> Numbers:
        """Return the junctions that a row makes late."""
        return self.roads.junctions(self.loss(row).late_vertices())

    def only(self, v: int) -> Model:
        """Return the model in which one vertex counts, and no place does."""
        return Model.only(replace(self, residents=None), v)

    @cached_property
    def junctions_only(self) -> Model:
        """The plain model of the graph without its zones, which has its components."""
        zones = np.flatnonzero(marked(self.network.graph, "centroid")).tolist()
        return Model(
            self.network,
            about="connectivity",
            closed_vertices=[*self.closed_vertices, *zones],
            closed_edges=self.closed_edges,
            added=self.added,
        )

    @property
    def component(self) -> Numbers:
        """The label of each vertex's component among the junctions."""
        return self.junctions_only.component

    def own_counts(self) -> tuple[int, int]:
        """Return the counts of the graph without its zones."""
        return self.junctions_only.own_counts()

    # Single failures.

    def ranking(self, of: str, by: str) -> Ranking[Any]:
        """Return the ranking in which each part is failed at its worst point."""
        solver = self.measured if by in BY_DISTANCE else self.firm
        return self._ranked(solver, of, by, solver.worst(of, by))

    def doubtful(self) -> Ranking[Any]:
        """Return the ranking of the edges whose harm is mostly in doubt."""
        table, parts = self.inner.worst("edges", "cut_off")
        is_firm = 2 * self.firm.cut_offs("edges")[parts] >= table.columns["cut_off"]
        worst = Worst(table, np.where(is_firm, NONE, parts))
        return self._ranked(self.inner, "edges", "cut_off", worst)

    def _ranked(self, solver: Solver, of: str, by: str, worst: Worst) -> Ranking[Any]:
        table, parts = worst
        shown = self.firm if by in BY_DISTANCE else solver

        def make(row: int) -> Effect:
            part = parts.item(row)
            if of == "edges":
                return Effect(self, [], [part], {solver: [table.make(row)]}, shown)
            if part in solver.streets.opened:
                return Effect(self, [part], [])
            return Effect(self, [part], [], {solver: [table.make(row)]})

        return self.in_own_terms(worst, by, make)

    def in_own_terms(
        self, worst: Worst, by: str, make: Callable[[int], Any]
    ) -> Ranking[Any]:
        """Return the worst pieces as a ranking of the network's vertices or edges."""
        table, parts = worst
        ends = [parts] if len(table.ends) == 1 else [e[parts] for e in self.all_ends]
        indices = tuple(end.astype(np.int32) for end in ends)
        own = table._replace(names=self.vertex_index, ends=indices, make=make)
        return Ranking(own, by, np.flatnonzero(parts != NONE))

    def _ways_of(self, effect: Any) -> list[Way]:
        return [*map(self.numbered, edge_numbers(effect))]

    def _region_of(self, effect: "Effect") -> Callable[[], Numbers]:
        return effect.region

    def figures(self, ranking: Ranking[Any]) -> tuple[Numbers, dict[str, NDArray[Any]]]:
        """Return a ranking's parts and columns, with `at_most` and `border`."""
        (parts, figures), table = super().figures(ranking), table_of(ranking)
        of = "vertices" if len(table.ends) == 1 else "edges"
        if table.extras:  # of trips
            return parts, figures
        if table.columns.keys() & set(BY_DISTANCE):
            return parts, {}
        firm, inner = (s.cut_offs(of)[parts] for s in (self.firm, self.inner))
        figures |= {"cut_off": firm, "at_most": np.maximum(firm, inner)}
        if not self.is_access:
            plain = self.junctions_only
            theirs, counts = plain.figures(plain.ranking(of, "cut_off"))
            size = max(theirs.max(initial=0), parts.max()) + 1
            whole = np.full(size, NONE if of == "vertices" else len(plain.sizes))
            whole[theirs] = counts["n_components"]
            figures["n_components"] = whole[parts]
            is_split = np.isin(parts, self.firm.streets.opened) & (of == "vertices")
            for i in np.flatnonzero(is_split | (whole[parts] == NONE)).tolist():
                for key in "n_components", "lost_pairs", "largest":
                    figures[key][i] = getattr(ranking[i], key)
        return parts, figures | {"border": _is_in_doubt(firm, inner)}

    def single(self, part: int | Way) -> Row:
        """Return the row of one vertex or edge."""
        if isinstance(part, Way):
            return self.row(Effect(self, [], [self.number(part)]), [part])
        return self.row(Effect(self, [part], []))

    def fail(self, vertices: Sequence[int], edges: Numbers) -> Any:
        """Return the `Effect` of some vertices and edges together."""
        return Effect(self, vertices, edges.tolist())

    def try_groups(self, count: int, vertices: Members, edges: Members) -> Tried:
        """Try many groups of parts, with and without the roads beyond the map."""
        tried = inner = self.firm.try_groups(count, vertices, edges)
        if not tried.known.any():
            return tried
        if self.has_border:
            inner = self.inner.try_groups(count, vertices, edges)
        known, numbers = tried.known & inner.known, dict(tried.numbers)
        numbers["at_most"] = np.maximum(numbers["cut_off"], inner.numbers["cut_off"])
        numbers["border"] = _is_in_doubt(numbers["cut_off"], numbers["at_most"])
        if not self.is_access:
            plain = self.junctions_only
            alive, kept = plain.is_alive[vertices[1]], plain.is_open[edges[1]]
            vertices = vertices[0][alive], vertices[1][alive]
            own = plain.try_groups(count, vertices, (edges[0][kept], edges[1][kept]))
            numbers["n_components"] = own.numbers["n_components"]
            known = known & own.known
        return tried._replace(known=known, numbers=numbers)

    def is_bridge(self, way: Way) -> bool:
        """Return whether closing an edge firmly cuts anyone off."""
        return bool(self.firm.cut_offs("edges")[self.number(way)] > 0)

    # Who is served, and by which way.

    @cached_property
    def served(self) -> Numbers:
        """The junctions that are served, also by roads beyond the map."""
        return np.flatnonzero(self.firm.served[: self.names.links.n])

    def unserved_places(self) -> Points | None:
        """Return where the places are of which no part is served."""
        if (residents := self.residents) is None or not self.is_access:
            return None
        at = self.firm.streets.places[: len(residents.owners)]
        served = residents.owners[self.firm.served[at]]
        is_left = flags_at(residents.owners, len(residents.distances))
        is_left[served] = False
        return residents.places.centres.compress(is_left, axis=0)

    def are_connected(self, u: int, v: int) -> bool:
        """Return whether two junctions reach each other."""
        return bool(self.firm.analysis.strongly_connected(u, v))

    def separators(self, *ends: int) -> Parts:
        """Return the junctions and edges on every route that the `ends` need."""
        streets, analysis = self.firm.streets, self.firm.analysis
        vertices = {*streets.junction[analysis.separating_vertices(*ends)].tolist()}
        # No single part of a junction with banned turns need be on every route.
        opened = streets.opened
        for v in opened[self.firm.cut_offs("vertices")[opened] > 0].tolist():
            effect = self.firm.without([v], NOTHING)
            if self.is_access:
                vertices |= {v} if ends[0] in effect.cut_off_vertices() else set()
            elif not effect.strongly_connected(*ends):
                vertices.add(v)
        edges = analysis.separating_edges(*ends)
        pieces = [streets.links.copies(*edge)[0] for edge in edges]
        ways = map(self.numbered, distinct(streets.edge[pieces]).tolist())
        return sorted(vertices - {NONE, *ends}), sorted(ways)

    def route(self, v: int, *, in_steps: bool = False) -> Parts:
        """Return a route within the map, or else one that leaves it."""
        is_inside = not in_steps and self.measured.served[v]
        solver = self.measured if is_inside else self.firm
        streets, path = solver.streets, solver.analysis.path(v)
        links, lengths = streets.links, np.zeros(streets.graph.n_edges)
        lengths = streets.measured(self.lengths) if is_inside else lengths
        pieces = [min(links.copies(*step), key=lengths.item) for step in pairwise(path)]
        junctions, edges = (
            [k for k, _ in groupby(found.tolist()) if k != NONE]
            for found in (streets.junction[path], streets.edge[pieces])
        )
        return junctions, [*map(self.numbered, edges)]


class Effect(Outage[Vertex]):
    """What some of the network's vertices and edges do by failing.

    It reads as a `Loss` or a `Failure` does, and asks each solver only when needed.
    """

    __slots__ = ("_found", "_indices", "_is_ranked", "_model", "_shown")

    def __init__(
        self,
        model: StreetModel,
        vertices: Sequence[int],
        edges: Sequence[int],
        found: dict[Solver, list[Any]] | None = None,
        shown: Solver | None = None,
    ) -> None:
        """Some results may be `found` already. The region is that of `shown`."""
        self._model, self._found, self._shown = model, found or {}, shown
        self._is_ranked = bool(found)  # so it is not the only source or target
        self._indices, self._edge_numbers = vertices, edges
        self._vertices = tuple(model.names.vertices(vertices))
        ends = (end.take(numbers_of(edges)) for end in model.all_ends)
        self._edges = tuple(model.vertex_index.take_pairs(*ends))

    def by(self, solver: Solver) -> list[Any]:
        """Return the solver's own results, for each of the worst points to block."""
        if solver not in self._found:
            edges = numbers_of(self._edge_numbers)
            self._found[solver] = solver.fail(self._indices, edges)[1]
        return self._found[solver]

    def _cut_off_by(self, solver: Solver) -> Any:
        if solver not in self._found and self.edge is not None:
            return solver.cut_offs("edges").item(self._edge_numbers[0])
        if solver not in self._found and self._is_ranked:
            return solver.cut_offs("vertices").item(self._indices[0])
        return self.by(solver)[0].cut_off

    @property
    def cut_off(self) -> Any:
        """What is cut off even if the roads that leave the map meet beyond it."""
        return self._cut_off_by(self._model.firm)

    @property
    def at_most(self) -> Any:
        """What is cut off if the roads that leave the map lead nowhere."""
        return max(self.cut_off, self._cut_off_by(self._model.inner))

    @property
    def border(self) -> bool:
        """Whether the edge of the map puts `cut_off` in doubt."""
        return bool(_is_in_doubt(self.cut_off, self.at_most))

    def region(self, solver: Solver | None = None) -> Numbers:
        """Return the vertices that are cut off."""
        solver = solver or self._shown or self._model.firm
        return solver.streets.junctions(self.by(solver)[0].cut_off_vertices())

    def cut_off_vertices(self) -> list[Vertex]:
        """Return the names of the vertices that are cut off."""
        return self._model.names.vertices(self.region())

    @property
    def delay(self) -> Any:
        """As for a `Loss`, at the worst points."""
        return max(loss.delay for loss in self.by(self._model.measured))

    @property
    def late(self) -> Any:
        """As for a `Loss`, at the worst points."""
        return max(loss.late for loss in self.by(self._model.measured))

    @property
    def lost_pairs(self) -> Any:
        """As for a `Failure`; None for an access."""
        return self._of_components("lost_pairs")

    @property
    def largest(self) -> Any:
        """As for a `Failure`; None for an access."""
        return self._of_components("largest")

    def _of_components(self, key: str) -> Any:
        model = self._model
        return None if model.is_access else getattr(self.by(model.firm)[0], key)

    @property
    def n_components(self) -> int | None:
        """The number in the graph itself, as `components` counts them."""
        if self._model.is_access:
            return None
        plain = self._model.junctions_only
        ways = [*map(self._model.numbered, self._edge_numbers)]
        parts: list[int | Way] = [*self._indices, *ways]
        if len(parts) == 1 and plain.has(parts[0]):
            return int(plain.single(parts[0]).n_components)
        return int(plain.without(self._indices, ways, "group").n_components)

    def components(self) -> list[frozenset[Vertex]]:
        """Return the user's vertices in each of the components that are left."""
        firm, named = self._model.firm, self._model.names.vertices
        pieces = (
            firm.streets.junctions([*piece]) for piece in self.by(firm)[0].components()
        )
        return [frozenset(named(piece)) for piece in pieces if len(piece)]

    def _known_numbers(self) -> dict[str, Any]:
        return {"cut_off": self.cut_off}
