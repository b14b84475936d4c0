"""A plan for one case: what each link does, and the worst failure before and after."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.remedies.planning import Planner
from strongbridge.graph import assemble
from strongbridge.remedies.analysis import Failing, Remedies
from strongbridge.views import rows
from strongbridge.views.candidates import Candidates
from strongbridge.views.case import Case
from strongbridge.views.drawing import Drawing
from strongbridge.views.names import Names

Floats = NDArray[np.float64]


class Link(NamedTuple):
    """One link, and what it does once those before it are built."""

    edge: Edge
    two_way: bool
    cost: float
    removed: float
    share: float  # of the first risk
    protected_vertices: list[Vertex]  # those that fewer failures now cut off
    protected: float  # their weight
    newly_served: float  # a weight too

    def record(self, names: Names) -> dict[str, Any]:
        figures = self._asdict()
        del figures["edge"], figures["protected_vertices"]
        name = link_name(self.edge, names)
        return rows.edge_record(self.edge) | figures | ({"name": name} if name else {})


def link_name(edge: Edge, names: Names) -> str:
    """Return the name of the street that a link runs along, or of those it joins."""
    if not names.has_named_edges:
        return ""
    if names.graph.has_edge(*edge[::-1]):
        return names.describe_edge(edge[::-1])
    ends = ((names.main_names([v]) or [names.describe_vertex(v)])[0] for v in edge)
    return " to ".join(dict.fromkeys(filter(None, ends)))


class Suggestion:
    """`odds` go by edge or vertex, and may be fractions. None gives each 1."""

    def __init__(self, case: Case, failing: Failing, odds: Floats | None) -> None:
        self.case, self.failing = case, failing
        remedies = Remedies(case.question, failing=failing, odds=odds)
        self._model, self.centre = remedies._model, remedies.centre
        self.risk_before = self.risk_after = remedies.risk
        self.links: list[Link] = []
        self.edges: list[Edge] = []
        self.after = case

    def plan(
        self,
        count: int | None,
        budget: float | None,
        candidates: Candidates | None,
        two_way: bool,
    ) -> None:
        """Choose the links. With no candidates, any may be, and `two_way` says how."""
        model, graph = self._model, self.case.graph
        planner = Planner(model, count, budget)
        if candidates is None:
            tails, heads = planner.among_all(two_way)
            size = len(tails)
            chosen = Candidates(tails, heads, np.full(size, two_way), np.ones(size))
        else:
            taken = planner.among(model.arcs(*candidates[:3]), candidates.costs)
            chosen = candidates.take(taken)
        self.links = list(self._links(chosen))
        self.risk_after = model.total(model.arcs(*chosen[:3]))
        new = model.new_edges(*chosen[:3])
        self.edges = graph._roster.take_pairs(*new)
        every = Numbered(graph._roster, *map(np.append, graph._ends(), new))
        built = assemble(every, multigraph=graph.multigraph)
        self.after = replace(self.case, graph=built, whole=self.case._whole)

    def _links(self, chosen: Candidates) -> Iterator[Link]:
        model, roster = self._model, self.case.graph._roster
        arcs = model.arcs(*chosen[:3])
        weights = model.weights
        before = model.odds_against(arcs.take(slice(0)))
        counts = (before != NONE) & (weights > 0)
        risk = first_risk = model.total()
        for k, edge in enumerate(roster.take_pairs(chosen.tails, chosen.heads)):
            built = arcs.take(slice(k + 1))
            after, left = model.odds_against(built), model.total(built)
            safer = np.flatnonzero(((after < before) & counts).any(axis=0))
            joined = (after != NONE).all(axis=0) & (before == NONE).any(axis=0)
            cost = chosen.costs.item(k)
            yield Link(
                edge,
                chosen.two_way.item(k),
                int(cost) if cost.is_integer() else cost,
                risk - left,
                (risk - left) / first_risk,
                roster.take(safer),
                sum(weights[safer].tolist()),
                sum(weights[joined].tolist()),
            )
            before, risk = after, left

    @property
    def cost(self) -> float:
        return sum(link.cost for link in self.links)

    def worst(self, case: Case) -> Any:
        """Return the single failure that cuts off most, or None."""
        ranking = getattr(case.question, f"rank_{self.failing}")(by="cut_off")
        return ranking[0] if ranking and ranking[0].cut_off else None

    def record(self) -> dict[str, Any]:
        names = self.case.names
        before, after = map(self.worst, (self.case, self.after))
        return {
            "of": self.failing,
            "risk_before": self.risk_before,
            "risk_after": self.risk_after,
            "worst_before": before and rows.record(before, names),
            "worst_after": after and rows.record(after, names),
            "cost": self.cost,
            "links": [link.record(names) for link in self.links],
        }

    def draw(self, drawing: Drawing) -> None:
        drawing.edges("links", [])  # the layer is there even if it is empty
        for rank, link in enumerate(self.links, 1):
            record = link.record(self.case.names)
            drawing.link("links", *link.edge, rank=rank, **record)
            drawing.streets("protected", link.protected_vertices, rank=rank)
