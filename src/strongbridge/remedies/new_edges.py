"""`Remedies`: the risk of a network, and the new edges that would lower it most."""

from functools import cached_property
from typing import Any, Generic, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge._analysis import Analysis, flat_ends, state_of
from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.edge_values import as_floats, checked_sequence, column_of
from strongbridge._inputs.hints import EdgesLike, V
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, plain, show
from strongbridge._inputs.weights import (
    LARGEST,
    check_numbers,
    checked_number,
    given_weights,
)
from strongbridge._inputs.wording import no_such_vertex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import Sums, comparable, whole_if_possible
from strongbridge._kernels.base.groups import group_numbers
from strongbridge._kernels.remedies.exposed import reached_twice
from strongbridge._kernels.remedies.planning import Planner
from strongbridge._kernels.remedies.risk import LegFlows, Risk, solve_legs
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.convert import as_graph_with, check_order_is_known
from strongbridge.errors import ArgumentError, ArgumentTypeError, UnknownVertexError
from strongbridge.graph import Graph, GraphLike, indexed
from strongbridge.results.components import groups_of
from strongbridge.results.plan import Plan

Failing = Literal["edges", "vertices"]


class Remedies(Generic[V]):
    """The risk of a network, and the new edges that would remove most of it.

    To count the *risk*, let each edge fail in turn, and add up the weight that it cuts
    off, times its odds. An `Access` adds one such term for each leg. A `Connectivity`,
    or a plain graph, adds one from and one to its `centre`. Each term counts only the
    vertices that it serves now.

    Parameters
    ----------
    question : Connectivity, Access or graph-like
        It is read once, with its weights, and is neither changed nor followed.
    failing : {"edges", "vertices"}, default "edges"
        What fails. The centre, the only source and the only target never do.
    odds : array or str, optional
        How likely each failure is: numbers from 0 to 1e90, as an array in the order of
        the graph's edges or vertices, or an attribute's name. Every edge needs a value
        of that attribute, and a vertex without one has 1. The default is 1 for all.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ring = sb.Remedies([(1, 2), (2, 3), (3, 1)])
    >>> ring.risk
    6
    >>> ring.gains([(1, 3), (3, 2)]).tolist()
    [2, 0]
    >>> ring.plan(1)
    <Plan: 1 link, risk from 6 to 4>
    """

    def __init__(
        self,
        question: Connectivity[V] | Access[V] | GraphLike[V],
        *,
        failing: Failing = "edges",
        odds: ArrayLike | str | None = None,
    ) -> None:
        check_choice(failing, get_args(Failing), "failing")
        of_vertices = failing == "vertices"
        if isinstance(question, Analysis):
            _, graph, weights, ends = state_of(question)
        else:
            check_order_is_known(question, odds, "odds")
            graph = as_graph_with(question, None if of_vertices else odds)
            weights, ends = np.ones(graph.n_vertices, np.int64), None
        odds = None if odds is None else _checked_odds(graph, odds, of_vertices)
        own = indexed(graph)
        self._graph, self._names, self._centre = graph, own.vertex_index, NONE
        if ends is not None:
            legs = solve_legs(own.succ, own.pred, *ends)
        else:
            legs = _central_legs(graph, comparable(weights), of_vertices)
            self._centre = next(iter(legs.sources.tolist()), NONE)
        self._model = Risk(own.succ, graph.multigraph, legs, weights, odds, of_vertices)

    @property
    def risk(self) -> float:
        """The risk before any new edge. It costs about as much as a ranking.

        It is exact if the weights and the odds are whole.
        """
        return self._risk

    @cached_property
    def _risk(self) -> float:
        risk: float = self._model.total()
        return risk

    @property
    def centre(self) -> V | None:
        """The vertex that the risk is counted from and to; None for an `Access`.

        It lies in the heaviest set that no single failure splits, and never fails.
        """
        centre: V | None = self._names.at(self._centre)
        return centre

    def gains(self, candidates: EdgesLike[V], *, two_way: bool = False) -> NDArray[Any]:
        """Return the exact risk that each candidate edge would remove on its own.

        Gains overlap, so the top of this list is not a plan.

        Parameters
        ----------
        candidates : iterable of pairs, or (k, 2) array
            The new edges. A copy of an edge helps only in a multigraph.
        two_way : bool, default False
            Whether each comes with its reverse.

        Returns
        -------
        array
            A gain for each candidate.

        Raises
        ------
        UnknownVertexError
            If an end is not in the graph.

        Notes
        -----
        The call takes up to linear time. Each candidate's time follows what it helps,
        and is O(m log n) at worst.
        """
        ends = self._ends_of(candidates)
        return self._model.gains(self._model.arcs(*ends, bool(two_way)))

    def plan(
        self,
        k: int | None = None,
        candidates: EdgesLike[V] | None = None,
        *,
        costs: ArrayLike | None = None,
        budget: float | None = None,
        two_way: bool = False,
    ) -> Plan[V]:
        """Choose a few links that together remove much of the risk.

        The choice is a heuristic, but the plan's figures are exact. A link that would
        not help is left out. Give `k`, `budget` or both.

        Parameters
        ----------
        k : int, optional
            The most links to choose.
        candidates : iterable of pairs, or (k, 2) array, optional
            The links to choose from. By default, any two vertices may be linked.
        costs : array, optional
            A non-negative number for each candidate. By default each costs 1.
        budget : float, optional
            The most that the links may cost together.
        two_way : bool, default False
            Whether each link comes with its reverse.

        Returns
        -------
        plan
            Its `links` are the chosen candidates, roughly the most valuable first.
            Links that only help together are next to each other. Its `edges` are the
            edges to add for them: a two-way link adds both directions, or in a graph
            without parallel edges those that are missing. `cost` is their total cost,
            and `risk_before` and `risk_after` are the risk without and with them.

        Notes
        -----
        Each link costs about a ranking, and tens of them on a long, thin graph.

        Examples
        --------
        >>> import strongbridge as sb
        >>> plan = sb.Remedies([(1, 2), (2, 3), (3, 1)]).plan(1, [(1, 3), (3, 2)])
        >>> plan.edges, plan.risk_before, plan.risk_after
        ([(1, 3)], 6, 4)
        """
        if k is None and budget is None:
            raise ArgumentTypeError("give k, a budget or both")
        if k is not None:
            checked_count(k, "k")
        if budget is not None:
            checked_number(budget, "budget")
        planner, two_way = Planner(self._model, k, budget), bool(two_way)
        if candidates is None:
            if costs is not None:
                raise ArgumentTypeError("costs go with candidates, and none are given")
            tails, heads = planner.among_all(two_way)
            return self._plan_of(tails, heads, len(tails), two_way)
        tails, heads = self._ends_of(candidates)
        column = self._checked_costs(costs, tails, heads)
        arcs = self._model.arcs(tails, heads, two_way)
        rows = planner.among(arcs, np.array(as_floats(column)))
        cost = sum(column[rows].tolist())
        return self._plan_of(tails[rows], heads[rows], cost, two_way)

    def _ends_of(self, candidates: Any) -> tuple[Indices, Indices]:
        ends = flat_ends(candidates, "candidates")
        found = self._names.find_each(ends)
        for i in np.flatnonzero(found == NONE)[:1]:
            edge = tuple(map(plain, ends[i - i % 2 :][:2]))
            problem = no_such_vertex(ends[i], self._graph.vertices)
            raise UnknownVertexError(f"candidate {show(edge)}: {problem}")
        return found[::2], found[1::2]

    def _checked_costs(self, costs: Any, tails: Indices, heads: Indices) -> Any:
        if costs is None:
            return np.ones(len(tails), np.int64)
        column = column_of(checked_sequence(costs, len(tails), "costs", "candidate"))
        edges = Numbered(self._names, tails, heads)
        check_numbers(column, lambda i: f"the cost of candidate {edges.shown(i)}")
        return column

    def _plan_of(
        self, tails: Indices, heads: Indices, cost: float, two_way: bool
    ) -> Plan:
        after = self._model.total(self._model.arcs(tails, heads, two_way))
        links = self._names.take_pairs(tails, heads)
        ends = self._model.new_edges(tails, heads, two_way)
        edges = self._names.take_pairs(*ends)
        return Plan(links, edges, cost, self.risk, after)

    def __reduce__(self) -> Any:
        raise TypeError("Remedies cannot be pickled; pickle its question")

    def __repr__(self) -> str:
        return f"<Remedies for a risk of {self.risk:,} in {self._graph!r}>"


def risk_of(remedies: Remedies) -> Risk:
    """Return the kernel behind a `Remedies`, which goes by vertex indices."""
    return remedies._model


def centre_index(remedies: Remedies) -> int:
    """Return the index of the `centre`, or NONE if there is none."""
    return remedies._centre


def _checked_odds(graph: Graph, odds: Any, of_vertices: bool) -> NDArray[Any]:
    size = graph.n_vertices if of_vertices else graph.n_edges
    own, places = indexed(graph), np.arange(size)
    if not isinstance(odds, str):
        each = "vertex" if of_vertices else "edge"
        values = column_of(checked_sequence(odds, size, "odds", each))
    elif of_vertices:
        places, values = given_weights(odds, own.vertex_index, own.attributes)
    else:
        values = own.lengths(odds)
    numbers = as_floats(values)
    for i in np.flatnonzero(~((numbers >= 0) & (numbers <= LARGEST)))[:1]:
        part = (graph.vertices if of_vertices else graph.edges)[places[i]]
        raise ArgumentError(
            f"the odds of {show(part)} are {show(values[i])}, "
            f"not a number from 0 to {LARGEST:g}"
        )
    found = np.ones(size)
    found[places] = numbers
    if (whole := whole_if_possible(found)) is not found and values.dtype == np.int64:
        whole[places] = values  # a float has only 53 bits
    return whole


def _central_legs(graph: Graph, weights: Sums, of_vertices: bool) -> LegFlows:
    """Return the legs from and to the heaviest set that no single failure splits.

    A centre in a dead end would make that dead end's failure cut off everyone else.
    """
    succ, pred = indexed(graph).succ, indexed(graph).pred
    degrees = (np.subtract(a.stop, a.start).astype(np.int64) for a in (succ, pred))
    busyness = np.multiply(*degrees)

    def legs_of(*centre: int) -> LegFlows:
        return solve_legs(succ, pred, *np.array([centre, centre], np.int32))

    if not graph.n_vertices:
        return legs_of()
    if not of_vertices:  # first try the busiest vertex, which is nearly always in it
        legs = legs_of(int(busyness.argmax()))
        assert legs.forward and legs.reverse
        out, back = (reached_twice(f.solver) for f in (legs.forward, legs.reverse))
        if 2 * weights[np.logical_and(out, back)].sum() > weights.sum():
            return legs
    return legs_of(_centre(graph, weights, busyness, of_vertices))


def _centre(graph: Graph, weights: Sums, busyness: Sums, of_vertices: bool) -> int:
    analysis = Connectivity(graph)
    is_harmless = np.ones(graph.n_vertices, bool)
    if of_vertices:  # the centre never fails, so take one whose failure cuts off none
        cores = groups_of(analysis.vertex_resilient_components())
        points = analysis.strong_articulation_points()
        is_harmless.put(indexed(graph).vertex_index.indices(points), False)
    else:
        cores = groups_of(analysis.two_edge_components())
    core, members = group_numbers(cores), cores.members.astype(np.intp)
    core_weight = weights.astype(np.float64)
    np.maximum.at(core_weight, members, np.bincount(core, weights[members]).take(core))
    component = analysis.strong_components().labels
    assert component is not None
    component_weight = np.bincount(component, weights).take(component)
    order = np.lexsort((-busyness, ~is_harmless, -component_weight, -core_weight))
    return int(order[0])
