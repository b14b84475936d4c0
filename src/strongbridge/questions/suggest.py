"""`suggest`: the new links that remove most risk, or the fewest that remove all."""

import os
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import checked_lengths
from strongbridge._inputs.links import numbers_of
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import real_weights
from strongbridge._inputs.wording import count, no_such, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.remedies.planning import Planner
from strongbridge.errors import ArgumentError, Error
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.projects import read_projects
from strongbridge.formats.side_files.conditions import find_key
from strongbridge.formats.side_files.pair_tables import read_candidates
from strongbridge.graph import indexed
from strongbridge.questions import candidates
from strongbridge.questions.caller import argument, file_in, report, rereadable
from strongbridge.questions.candidates import Candidates
from strongbridge.questions.findings import (
    NOUNS,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
    edge_records,
)
from strongbridge.questions.link_risk import LinkRisk, Stage
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way, one_line
from strongbridge.questions.network import ROAD_KEYS
from strongbridge.questions.selecting import as_file
from strongbridge.questions.street_graph import FIRM, Form
from strongbridge.questions.words import INDENT, Heading, amount, paragraph, percent
from strongbridge.remedies import cure
from strongbridge.remedies.cures import why_incurable
from strongbridge.remedies.new_edges import Failing, risk_of

DEFAULT_COUNT = 5
_LONG_STREET = 1000  # metres
_SHEET = (
    *("source", "target", "two_way", "cost"),
    *("removed", "share", "protected", "newly_served", "name"),
)


class Terms(NamedTuple):
    """What a plan may build, and against what. See `Question.suggest`."""

    count: int | None = None  # type: ignore[assignment]
    budget: float | None = None
    reverse: bool = False
    near: float | None = None
    candidates: Any = None
    two_way: bool | None = None
    of: Failing = "edges"
    odds: str | None = None


def _is_on_a_map(model: Model) -> bool:
    """Return whether the edges are streets: on the globe, and mostly short."""
    try:
        positions = model.network.positions
    except Error:  # no coordinates
        return False
    metres = positions.distances(*model.all_ends)
    return positions.in_degrees and 2 * int((metres < _LONG_STREET).sum()) > len(metres)


class _Plan(NamedTuple):
    """Some links, and the risk before each of them and after the last."""

    links: Candidates
    stages: list[Stage]


class Suggestion:
    """The new links that remove most risk. They are chosen when first read."""

    def __init__(self, model: Model, terms: Terms) -> None:
        is_open = not terms.reverse and terms.near is None and terms.candidates is None
        if is_open and _is_on_a_map(model):
            terms = terms._replace(reverse=True, near=candidates.USUAL_NEAR)
        self._model, self._terms = model, terms

    @cached_property
    def _two_way(self) -> bool:
        if self._terms.two_way is None:
            return candidates.is_mostly_two_way(self._model.graph)
        return self._terms.two_way

    @cached_property
    def _odds(self) -> tuple[str | None, Any]:
        """The attribute that holds the odds, and its values, also on new edges."""
        model, text, of_edges = self._model, self._terms.odds, self._terms.of == "edges"
        if text is None and of_edges and model.network.distance.key:
            text = "length"
        if text is None or text == "equal":
            return None, None
        model.network.keep([text] if of_edges else [])
        graph = indexed(model.network.graph)
        known = graph.edge_values if of_edges else graph.attributes
        if (key := find_key(text, known)) is None:
            problem = no_such(f"{NOUNS[self._terms.of]} attribute", text, list(known))
            raise ArgumentError(f"{argument('odds')}: {problem}")
        try:
            if not of_edges:
                return key, real_weights(key, 1, graph.vertex_index, graph.attributes)
            odds = checked_lengths(graph.edge_values[key], graph.numbered(), key)
        except Error as error:
            hint = f"{argument('odds')} equal counts each failure once"
            raise ArgumentError(f"{error}; {hint}") from None
        new = [model.network.length(way, odds) for way in model.built]
        return key, np.append(odds, new)

    @cached_property
    def _offered(self) -> tuple[Candidates | None, str]:
        """The candidates, or None for any link, and what to say of them."""
        terms, network, positions = self._terms, self._model.network, None
        network.keep(ROAD_KEYS if terms.reverse or terms.near is not None else ())
        graph, kinds, said = network.graph, dict[str, Candidates](), list[str]()
        has_roads = candidates.has_kinds_of_road(graph)
        if terms.reverse:
            kinds["reversal"] = candidates.reversals(graph)
        if terms.near is not None:
            kinds["straight link"] = self._nearby(terms.near)
            positions = network.positions
            said.append(self._pricing_in_words(terms.near))
        if has_roads and terms.reverse:
            said.append("No expressway or roundabout is reversed.")
        if has_roads and positions:
            said.append("No new link ends on an expressway, a bridge or a tunnel.")
        kinds = {noun: self._still_missing(kind) for noun, kind in kinds.items()}
        way = "two-way" if self._two_way else "one-way"
        if terms.candidates is not None:
            kinds[f"listed {way} link"] = self._listed(terms.candidates)
        if not kinds:
            return None, f"Any two vertices may get a {way} link."
        alive = self._model.is_alive
        for noun, kind in kinds.items():
            kinds[noun] = kind.take(alive.take(kind.tails) & alive.take(kind.heads))
        sizes = series([count(len(kind.tails), noun) for noun, kind in kinds.items()])
        found = candidates.joined([*kinds.values()], positions)
        return found, " ".join([f"The choice is among {sizes}.", *said])

    def _nearby(self, metres: float) -> Candidates:
        network, positions = self._model.network, None
        try:
            positions = Positions(network.graph)  # which has the kinds of road by now
            positions.in_degrees = network.positions.in_degrees
            links = candidates.nearby(
                positions, metres, self._terms.two_way is not False
            )
        except Error as problem:
            hint = f"; {argument('coordinates')} takes a table of them"
            said = f"{argument('near')}: {problem}{'' if positions else hint}"
            raise ArgumentError(said) from None
        if not positions.in_degrees:
            return links
        return candidates.buildable(links, positions, network.extract)

    def _pricing_in_words(self, metres: float) -> str:
        network = self._model.network
        if network.extract:
            return (
                f"A straight link is up to {amount(metres)} m long, and runs along no "
                "road and through no building. It costs its length, and "
                f"{candidates.CROSSING} more for crossing water, a railway, an "
                "expressway or a cliff."
            )
        in_metres = network.positions.in_degrees
        unit = "metres" if in_metres else "the unit of the coordinates"
        return f"Straight links ignore terrain, and cost their length in {unit}."

    def _listed(self, given: Any) -> Candidates:
        network = self._model.network
        if isinstance(given, list | tuple):
            rows = [((u, v), cost[0] if cost else None) for u, v, *cost in given]
            return candidates.listed(network.graph, rows, self._two_way)
        layer, may_be_drawn = "", hasattr(given, "crs")
        if isinstance(given, str | os.PathLike):
            text = os.fspath(given)
            given = file_in(text) or text
            layer, may_be_drawn = text[len(given) + 1 :], rereadable(given)
        if may_be_drawn and (projects := read_projects(given, network.encoding, layer)):
            return candidates.drawn(network.positions, projects, self._two_way)
        if layer:
            raise ArgumentError(f"{given} is a table, and has no layer {show(layer)}")
        rows = read_candidates(as_file(given), network.graph, network.encoding)
        return candidates.listed(network.graph, rows, self._two_way)

    def _still_missing(self, links: Candidates) -> Candidates:
        """Drop the links that are built, and the reversals of closed edges."""
        model = self._model
        if not model.is_changed:
            return links
        keys = keys_of(*model.all_ends)
        is_new = ~np.isin(keys_of(links.tails, links.heads), keys[model.open_edges])
        gone = keys[np.flatnonzero(~model.is_open)]
        return links.take(is_new & ~np.isin(keys_of(links.heads, links.tails), gone))

    @cached_property
    def risk(self) -> LinkRisk:
        """What counts the risk, with any new links."""
        return LinkRisk(self._model, self._terms.of, self._odds[1])

    def _choose(self, form: Form) -> Candidates:
        """Return the links that the planner takes on one street graph."""
        model, terms, offered = self._model, self._terms, self._offered[0]
        remedies, own = self.risk.exposure(form)
        risk, own = risk_of(remedies), own[own != NONE]
        most = terms.count or (DEFAULT_COUNT if terms.budget is None else None)
        planner = Planner(risk, most, terms.budget)
        if offered is None and len(own) == len(risk.weights):
            tails, heads = planner.among_all(self._two_way)
            return candidates.links_between(own[tails], own[heads], self._two_way, 1)
        if offered is None:
            # Only a junction can take a link, so choose with the places at junctions.
            plain = Model(*(getattr(model, field.name) for field in fields(Model)))
            offered = Suggestion(plain, terms)._choose(form)
        tails, heads = (own.searchsorted(end).astype(np.int32) for end in offered[:2])
        arcs = risk.arcs(tails, heads, offered.two_way)
        return offered.take(planner.among(arcs, offered.costs))

    @cached_property
    def _plan(self) -> _Plan:
        """The planner cannot see all that banned turns do, so it tries without, too."""
        report("Weighing new links")
        plans, forms = [], [FIRM]
        if len(self._model.solver(FIRM).streets.opened):
            forms.append(FIRM._replace(turns=False))
        for links in map(self._choose, forms):
            stages, ways = [self.risk.before], list[Way]()
            for link in zip(*(column.tolist() for column in links[:3]), strict=True):
                ways += _new_ways(self._model, *link)
                stages.append(self.risk.with_links(ways))
            useful = [stage.total for stage in stages].index(stages[-1].total)
            plans.append(_Plan(links.take(slice(useful)), stages[: useful + 1]))
        return min(plans, key=lambda p: (p.stages[-1].total, p.links.costs.sum()))

    @cached_property
    def rows(self) -> list[Row]:
        """Each link, with what it does once those before it are built."""
        model, (links, stages) = self._model, self._plan
        steps = zip(*(c.tolist() for c in links), pairwise(stages), strict=True)
        found = []
        for tail, head, two_way, cost, name, crosses, (before, after) in steps:
            protected, region, newly_served = self.risk.helped(before, after)
            values = {
                "two_way": two_way,
                "cost": int(cost) if cost.is_integer() else cost,
                "removed": before.total - after.total,
                "share": (before.total - after.total) / stages[0].total,
                "protected": protected,
                "newly_served": newly_served,
            }
            row = _link_row(model, tail, head, values)
            row.region = region.copy
            row.values |= {"name": one_line(name)} if name else {}
            row.values |= {"crosses": crosses} if model.network.extract else {}
            remarks = [f"crosses {crosses}"] if crosses else []
            if not protected and not len(region):
                remarks.append("helps only together with a later link")
            row.remark = "; ".join(remarks)
            found.append(row)
        return found

    @property
    def _risks(self) -> tuple[float, float]:
        return self._plan.stages[0].total, self._plan.stages[-1].total

    @cached_property
    def _worst(self) -> list[Row | None]:
        """The single failure that cuts off most, before and after."""
        model, new = self._model, [way for row in self.rows for way in row.ways]
        found = []
        for state in model, replace(model, added=[*model.added, *new]):
            first = state.ranking(self._terms.of, "cut_off")[:1]
            found.append(state.row(first[0]) if first and first[0].cut_off else None)
        return found

    def table(self, *, is_known: bool = True) -> Table:
        """Return the links. Unless the plan `is_known`, it is not made just yet."""
        what = "the vertices" if self._model.weights is None else "the weight"
        is_priced = is_known and self._is_priced
        serves = is_known and any(row.newly_served for row in self.rows)
        columns = [
            Column("two_way"),
            *([Column("crosses")] if self._model.network.extract else []),
            Column("cost", "Cost" if is_priced else ""),
            Column(
                "removed",
                "Removes",
                "the risk that a link removes after those above it",
            ),
            Column("share", "Share", show=lambda row: percent(row.share).rjust(5)),
            Column("protected", "Protects", f"{what} that fewer failures then cut off"),
            Column(
                "newly_served",
                "Newly served" if serves else "",
                f"{what} that had no route at all. The risk leaves that out",
            ),
        ]
        return Table(
            "links",
            "Links to build",
            columns,
            lambda: self.rows,
            by="removed",
            label="Link",
            affects="protects",
            total=lambda: len(self.rows),
            top=None,
            sheet=_SHEET,
            layers=Layers("links", streets="protected"),
            tab="suggestions",
            facts=lambda: {"risk": [*map(float, self._risks)]},
        )

    @property
    def _is_priced(self) -> bool:
        offered = self._offered[0]
        return offered is not None and bool(np.any(offered.costs != 1))

    def findings(self) -> Findings:
        """Return the plan, with what is said of it."""
        self._model.refuse_limit("suggest")
        model, table, rows = self._model, self.table(), self.rows
        (before, after), basis = self._risks, [*self._basis()]
        cost = sum(row.cost for row in rows)

        def story(top: int | None) -> Iterator[str | Table]:
            yield from (model.headline(), " ".join(basis))
            if not rows:
                return
            price = f", at a cost of {amount(cost)}," if self._is_priced else ""
            yield ""
            yield (
                f"{count(len(rows), 'link')}{price} would take the risk from "
                f"{amount(before)} to {amount(after)}, which is "
                f"{percent(1 - after / before)} less."
            )
            yield from ("", Heading("The worst single failure"))
            for first, row in zip(("now:   ", "after: "), self._worst, strict=True):
                said = "none cuts anything off"
                if row is not None:
                    part = model.names.spelled(row.part)
                    said = f"{part} cuts off {amount(row.cut_off)}"
                yield from paragraph(said, INDENT + first)
            yield table

        def totals(top: int | None) -> Record:
            offered = self._offered[0]
            worst = [row and row.record(model.columns()) for row in self._worst]
            return {
                "odds": self._odds[0],
                "candidates": offered and len(offered.tails),
                "of": self._terms.of,
                "risk_before": before,
                "risk_after": after,
                "worst_before": worst[0],
                "worst_after": worst[1],
                "cost": cost,
            }

        return Findings(model, [table], story, totals, notes=basis, tells_notes=True)

    def _basis(self) -> Iterator[str]:
        """Yield what the risk is, what the choice was among, and any advice."""
        model, part = self._model, NOUNS[self._terms.of]
        what = "vertices" if model.weights is None else "weight"
        yield from filter(None, [model.in_words()])
        said = f"The risk adds up the {what} that each {part}'s failure would cut off"
        if not model.is_access:
            centre = self.risk.centre
            name = "" if centre == NONE else f", {model.names.spelled(centre)}"
            said += f" from the centre{name}, once for each direction"
        yield f"{said}."
        if key := self._odds[0]:
            yield f"Each {part} counts by its {key} (--odds equal counts each once)."
        yield self._offered[1]
        if lost := _cut_off_already(model):
            yield (
                f"The closure itself cuts off {model.who(lost)}, whom the risk leaves "
                "out and these links are not for. --reopen plans for them."
            )
        worst = self._worst[0]
        if model.names_ends and worst and 2 * len(worst.region()) > len(model.served):
            yield (
                "A single failure cuts off most of the network, as it does when a "
                "source or target lies in a dead end, and that swamps other risks."
            )
        if not self.rows:
            yield self._why_nothing()

    def _why_nothing(self) -> str:
        terms, offered, risk = self._terms, self._offered[0], self._risks[0]
        if not risk:
            return "The risk is 0, so there is nothing to build."
        start = f"The risk is {amount(risk)}, and"
        costs = np.ones(1) if offered is None else offered.costs
        if terms.budget is not None and np.any(costs > terms.budget):
            return (
                f"{start} no link within the budget lowers it. Try a larger --budget."
            )
        if offered is None:
            return f"{start} no new link lowers it. --multigraph allows parallel edges."
        others = ["--near METRES" if terms.near is None else "a longer --near"]
        others += [] if terms.reverse else ["--reverse"]
        if not _is_on_a_map(self._model):
            others += ["no candidates, so that any two vertices may be linked"]
        return f"{start} no candidate lowers it. Try {series(others, 'or')}."


def _cut_off_already(model: Model) -> float:
    """Return the weight that a model's closed vertices and edges cut off."""
    if not (model.closed_vertices or model.closed_edges):
        return 0
    before = replace(model, closed_vertices=(), closed_edges=())
    return float(
        before.fail(model.closed_vertices, numbers_of(model.closed_edges)).cut_off
    )


def _new_ways(model: Model, tail: int, head: int, two_way: bool) -> list[Way]:
    """Return the edges of a link. A one-way link may make a one-way edge two-way."""
    if two_way:
        return [Way(tail, head), Way(head, tail)]
    links = model.names.links
    back = (e for e in links.copies(head, tail) if links.twin[e] == NONE)
    return [Way(tail, head, along=next(filter(model.is_open.item, back), NONE))]


def _link_row(model: Model, tail: int, head: int, values: Record) -> Row:
    ways = _new_ways(model, tail, head, values["two_way"])
    if name := model.names.describe(ways[0]):
        values["name"] = name
    return Row(model.names, "link", (), ways, values)


def complete_cure(model: Model) -> Findings:
    """Find the fewest edges that leave one component and no strong bridge."""
    names = model.names
    try:
        found = cure(model.graph)
    except ArgumentError:
        hint = f"{argument('multigraph')} allows them"
        raise ArgumentError(f"{why_incurable(model.graph)}; {hint}") from None
    edges, (direction, sets) = found.edges, found.certificate
    ends = names.indices([v for edge in edges for v in edge]).reshape(-1, 2).tolist()
    table = Table(
        "",
        "Edges to add",
        [Column("two_way")],
        lambda: (_link_row(model, u, v, {"two_way": False}) for u, v in ends),
        total=lambda: len(edges),
        label="Edge",
        sheet=_SHEET,
        layers=Layers("links"),
        draws_all=True,
    )
    said = "It is one component with no strong bridge, so it needs no new edge."
    if edges:
        said = (
            f"{count(len(edges), 'new one-way edge')} would leave one component and no "
            f"strong bridge. Fewer cannot: to have two ways {direction} each, "
            f"{count(len(sets), 'separate set')} of vertices would need that many. "
            "The cure ignores distance."
        )

    def totals(top: int | None) -> Record:
        ordered = [names.vertices(np.sort(names.indices(s))) for s in sets]
        return {
            "edges": edge_records(edges),
            "certificate": {"direction": direction, "sets": ordered},
        }

    return Findings(model, [table], lambda top: (model.headline(), said, table), totals)
