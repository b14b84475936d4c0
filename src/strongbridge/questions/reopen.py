"""`suggest --reopen`: the order of repairs, or what to raise against several floods."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.wording import clipped, count, no_such, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.base.keys import distinct
from strongbridge._kernels.remedies.repairs import Blockage, Repair, plan_repairs
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Floats
from strongbridge.formats.side_files.conditions import find_key
from strongbridge.graph import indexed
from strongbridge.questions.caller import argument, report
from strongbridge.questions.findings import (
    NOTHING,
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
    edge_records,
)
from strongbridge.questions.model import Model
from strongbridge.questions.people import People
from strongbridge.questions.scenario_inputs import NamedClosure, read_closures
from strongbridge.questions.selecting import Selector
from strongbridge.questions.street_graph import StreetGraph
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.trials import closed_row, still_open
from strongbridge.questions.words import amount, percent

USUAL_COUNT = 5


class Limits(NamedTuple):
    """What a plan may spend: so many streets, or so much of the attribute `cost`."""

    streets: int | None
    budget: float | None
    cost: str | None


def reopening(
    model: Model,
    selector: Selector,
    given: Any,
    column: Any,
    years: Any,
    limits: Limits,
) -> Findings:
    """Choose streets to reopen, against some scenarios or else what is closed."""
    model.refuse_limit(argument("reopen"))
    if given is not None:
        cases, notes = read_closures(selector, given, column, years)
        return _Plan(model, cases, limits).findings(notes)
    if years is not None:
        names = map(argument, ("return_periods", "scenarios"))
        raise ArgumentError("{} needs {}.".format(*names))
    case = NamedClosure("", edges=numbers_of(model.closed_edges))
    return _Plan(replace(model, closed_edges=()), [case], limits).findings(())


def _between_ends(streets: StreetGraph, pieces: Numbers, is_lost: Flags) -> Numbers:
    """Return the lost places on streets that are closed both ways, with their ends."""
    tails, edges = streets.links.tails[pieces], streets.edge[pieces]
    is_first = streets.start[pieces] == 0
    start = np.full(len(streets.opposite) + 1, NONE)
    start[edges[is_first]] = tails[is_first]
    found = np.column_stack([tails, start[edges], start[streets.opposite[edges]]])
    return found.compress(~is_first & is_lost[tails] & (found[:, 2] != NONE), axis=0)


class _Plan:
    """The streets to reopen, in order, against one or several closures."""

    def __init__(
        self, model: Model, cases: Sequence[NamedClosure], limits: Limits
    ) -> None:
        asked = argument("reopen")
        if cases[0].start is not None:
            raise ArgumentError(f"{asked} takes floods, and no dated works.")
        self._model, self._links = model, model.names.links
        self._has_chances = cases[0].share is not None
        even = 1 if len(cases) == 1 else 1 / len(cases)
        self._cases = [case._replace(share=case.share or even) for case in cases]
        closed = np.concatenate([case.edges for case in self._cases])
        self._closed = distinct(closed[self._model.is_open[closed]])
        self._streets = distinct(self._links.street[self._closed])
        if not len(self._streets):
            closers = f"{argument('close')} or {argument('scenarios')}"
            raise ArgumentError(f"{asked} needs streets that {closers} closes.")
        self._cost_key, self._costs = self._priced(limits.cost)
        self._people, self._is_exact = People(model), True
        report("Choosing the streets")
        self._rows = self._search(limits, whole=False)
        # A facility's street is blocked on its worse side, which repairs may change.
        streets = self._people.streets
        pieces = streets.pieces_of(self._closed)
        stops = streets.links.tails[pieces[streets.start[pieces] > 0]]
        if np.isin(stops, np.append(streets.sources, streets.targets)).any():
            plans = self._rows, self._search(limits, whole=True)
            self._rows = max(plans, key=lambda rows: sum(r.restored for r in rows))

    def _search(self, limits: Limits, *, whole: bool) -> list[Row]:
        """Find a plan. If `whole`, it counts on no part of a closed street."""
        self._cut_off: float = 0
        usual = USUAL_COUNT if limits.budget is None else len(self._streets)
        costs = self._costs
        if limits.budget is None and limits.cost is None:  # lengths only break ties
            costs = 1 + 1e-6 * costs / (costs.max() or 1)
        graph = self._people.streets.graph
        repairs = plan_repairs(
            graph.n_vertices,
            *indexed(graph).ends(),
            (self._problem(case, whole) for case in self._cases),
            costs,
            min(limits.streets or usual, len(self._streets)),
            np.inf if limits.budget is None else limits.budget,
        )
        return list(self._each(repairs))

    def _priced(self, cost: str | None) -> tuple[str | None, Floats]:
        """Return the attribute that has the costs, and that of each closed street."""
        network = self._model.network
        network.keep([cost] if cost else [])
        known = indexed(network.graph).edge_values
        if (key := find_key(cost or "length", known)) is None:
            if cost is None:
                return None, np.ones(len(self._streets))
            problem = no_such("edge attribute", cost, known)
            raise ArgumentError(f"{argument('cost')}: {problem}")
        values = as_floats(known[key][self._closed])
        costs = np.zeros(len(self._streets))
        for e in self._closed[~((values >= 0) & (values < np.inf))][:1].tolist():
            way = network.names.spelled(network.names.way(e))
            raise ArgumentError(f"the closed edge {way} has no {key} from 0 up")
        np.maximum.at(costs, self._position(self._closed), values)
        return key, costs

    def _position(self, edges: Any) -> Numbers:
        return numbers_of(self._streets.searchsorted(self._links.street[edges]))

    def _problem(self, case: NamedClosure, whole: bool) -> Blockage:
        """Return a case in terms of the graph on which it is settled who is cut off."""
        model, streets = self._model, self._people.streets
        graph, links = streets.graph, streets.links
        vertices, edges = still_open(model, (case.vertices, case.edges))
        pieces = streets.pieces_of(edges := distinct(edges))
        if isinstance(model, StreetModel):
            blocks, (effect, *_) = model.firm.fail(vertices, edges)
            blocked = streets.pieces_at(blocks)
        else:
            effect, blocked = model.fail(vertices, edges), pieces
        self._cut_off += effect.cut_off * case.share
        lost = indexed(graph).vertex_index.indices(effect.cut_off_vertices())
        is_lost = flags_at(lost, links.n)
        is_gone = np.isin(streets.junction, vertices)
        # Whoever is cut off along a closed street waits for it, or for both its ends.
        waits = is_lost[links.tails[pieces]] | is_lost[links.heads[pieces]]
        closed = np.append(blocked, pieces[waits | whole])
        self._is_exact &= len(pieces) == len(edges)
        stays = is_gone[links.tails] | is_gone[links.heads]
        sources, targets = streets.sources, streets.targets
        weights = streets.weights.astype(float)
        if any(len(leg) and is_gone[leg].all() for leg in (sources, targets)):
            lost = lost[:0]  # no street can help
        if not model.is_access:  # each component's main piece is its source and target
            labels = strong_labels(indexed(graph).succ)
            stays |= labels[links.tails] != labels[links.heads]
            sources = targets = np.flatnonzero(~is_lost & ~is_gone)
            lead = np.bincount(labels, weights * ~is_gone * np.where(is_lost, -1, 1))
            self._is_exact &= bool(np.all(lead[labels[lost]] > 0))
        closed, others = closed[~stays[closed]], np.flatnonzero(stays)
        return Blockage(
            np.append(closed, others),
            np.append(self._position(streets.edge[closed]), np.full_like(others, NONE)),
            lost,
            weights[lost] * case.share,
            sources[~is_gone[sources]],
            targets[~is_gone[targets]],
            _between_ends(streets, pieces, is_lost),
        )

    def _each(self, repairs: Sequence[Repair]) -> Iterator[Row]:
        """Yield a row for each repair. One that restores nothing joins the next."""
        owners, left = self._position(self._closed), self._cut_off
        is_reopened = np.zeros(self._links.m, bool)
        chosen, vertices = list[int](), NOTHING
        for repair in repairs:
            chosen += repair.streets
            vertices = np.union1d(vertices, repair.vertices)
            edges = self._closed[np.isin(owners, chosen)]
            is_reopened[edges] = True
            gain = repair.restored if self._is_exact else left - self._left(is_reopened)
            if gain > 1e-12 * self._cut_off:
                gain = round(gain) if isinstance(left, int) else round(gain, 10)
                left = max(round(left - gain, 10), 0)
                cost = self._costs[chosen].sum().item()
                values = {"streets": len(chosen), "cost": cost, "restored": gain}
                yield self._row(edges, vertices, values | {"left": left})
                chosen, vertices = [], NOTHING

    def _row(self, edges: Numbers, vertices: Numbers, values: Record) -> Row:
        names, junctions = self._model.names, self._people.streets.junction[vertices]
        ways = [*map(names.way, edges.tolist())]
        values["name"] = name = series(names.titles((), ways))
        values["ends"] = " / ".join(map(names.ids, ways))
        row = Row(names, "repair", (), ways, values)
        row.region = numbers_of(distinct(junctions[junctions != NONE])).copy
        row.details = lambda: {"edges": edge_records(row.edges)}
        row.remark = name if clipped(name) != name else ""
        return row

    def _left(self, is_reopened: Any) -> float:
        """Count again, as `what-if` would, where the plan's own count may be off."""
        left = ((c, c.edges[~is_reopened[c.edges]]) for c in self._cases)
        rows = ((c, closed_row(self._model, (c.vertices, edges))) for c, edges in left)
        return sum(row.cut_off * case.share for case, row in rows)

    def findings(self, notes: Sequence[str]) -> Findings:
        model, rows = self._model, self._rows
        over = ""
        if self._has_chances:
            over = " in an average year"
        elif len(self._cases) > 1:
            over = f" on average over {len(self._cases):,} scenarios"
        unit = model.network.distance.unit_name if self._cost_key == "length" else ""
        cost = f"the {self._cost_key or 'number'} of its streets"
        columns = [
            Column("name", "Reopen", show=lambda row: clipped(row.name)),
            Column("streets", "Streets", "how many", is_amount=False),
            Column("cost", "Cost", cost, unit),
            Column("restored", "Restored", f"who is no longer cut off{over}"),
            Column("left", "Left", "who still is", is_amount=False),
            Column("ends"),
        ]
        table = Table(
            "repairs",
            "In this order",
            columns,
            rows.copy,
            by="restored",
            affects="restores",
            top=None,
            sheet=("name",),
            layers=Layers("repairs", "", "restored", "restored_vertices"),
            tab="reopen",
            facts=lambda: {
                "summary": " ".join(self._summary(totals, over)),
                "closed": self._closed.tolist(),
            },
        )
        totals: Record = {"closed": len(self._streets)}
        totals["cut_off"] = round(self._cut_off, 10)
        for key in "streets", "cost", "restored":
            totals[key] = round(sum(row.get(key) for row in rows), 10)
        said = [model.in_words(), *self._summary(totals, over)]
        shapes = [shape for case in self._cases for shape in case.shapes]
        return Findings(
            replace(model, shapes=shapes),
            [table],
            lambda top: [model.headline(), " ".join(said).lstrip(), table],
            lambda top: totals | model.access_record(),
            notes=notes,
        )

    def _summary(self, totals: Record, over: str) -> Iterator[str]:
        who, lost, restored = self._model.who, totals["cut_off"], totals["restored"]
        closed = count(totals["closed"], "closed street")
        yield f"Cut off by {closed}{over}: {who(lost) if lost else 'nothing'}."
        if restored:
            yield (
                f"Reopening {totals['streets']:,} restores {amount(restored)} "
                f"({percent(restored / lost)}), at a cost of {amount(totals['cost'])}. "
                "This is a search, not a proof."
            )
        elif lost:
            yield "The search found no streets within the limits that restore any."
