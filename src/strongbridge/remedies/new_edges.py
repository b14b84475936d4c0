"""`Remedies`: vertices to indices and back, and the checks of its arguments."""

from functools import cached_property
from typing import Any, Generic, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge._analysis import Analysis
from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.edge_values import as_floats, checked_sequence, column_of
from strongbridge._inputs.hints import EdgesLike, V
from strongbridge._inputs.lengths import length_array, with_lengths
from strongbridge._inputs.vertex_index import Indices, show
from strongbridge._inputs.weights import (
    LARGEST,
    checked_number,
    given_weights,
)
from strongbridge._kernels.base.exact import Sums, comparable, whole_if_possible
from strongbridge._kernels.base.groups import group_numbers
from strongbridge._kernels.remedies.exposed import reached_twice
from strongbridge._kernels.remedies.planning import Planner
from strongbridge._kernels.remedies.risk import Legs, Risk, solve_legs
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.convert import as_graph_with, check_order_is_known
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.graph import Graph, GraphLike, indexed
from strongbridge.remedies.candidates import candidate_ends
from strongbridge.results.components import groups_of
from strongbridge.results.plan import Plan

Failing = Literal["edges", "vertices"]


class Remedies(Generic[V]):
    """The risk of a network, and the new edges that would remove most of it.

    To count the *risk*, let each edge fail in turn, and add up the weight that it cuts
    off, times its odds. With `failing="vertices"`, vertices fail instead. An `Access`
    adds one term for each leg. A `Connectivity`, or a plain graph, adds one from and
    one to its `centre`. Each term counts only the vertices that it serves now.

    `odds` gives each edge or vertex a non-negative number, 1 by default: an array in
    the graph's order, or an attribute's name.

    This is a snapshot: it neither changes the question nor follows its updates.

    >>> ring = Remedies([(1, 2), (2, 3), (3, 1)])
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
            _, graph, weights, ends = question._state()
        else:
            check_order_is_known(question, odds, "odds")
            graph = as_graph_with(question, None if of_vertices else odds)
            weights, ends = np.ones(graph.n_vertices, np.int64), None
        odds = None if odds is None else _checked_odds(graph, odds, of_vertices)
        self._graph, self._centre = graph, None
        if ends is not None:
            legs = solve_legs(indexed(graph).succ, indexed(graph).pred, *ends)
        else:
            legs = central_legs(graph, comparable(weights), of_vertices)
            self._centre = next(
                iter(indexed(graph).vertex_index.take(legs.sources)), None
            )
        self._model = Risk(
            indexed(graph).succ, graph.multigraph, legs, weights, odds, of_vertices
        )

    @property
    def risk(self) -> float:
        """The risk before any new edge. It is exact if weights and odds are whole."""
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
        return self._centre

    def gains(self, candidates: EdgesLike[V], *, two_way: bool = False) -> NDArray[Any]:
        """Return the exact risk that each candidate edge would remove on its own.

        With `two_way`, each comes with its reverse. A copy of an edge helps only in a
        multigraph. Gains overlap, so the top of this list is not a plan.

        The call takes up to linear time, and each candidate O(m log n) at worst.
        """
        ends = candidate_ends(self._graph, candidates)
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
        """Return at most k links, within the `budget`, that together remove much risk.

        With no `candidates`, any two vertices may be linked. `costs` has a number for
        each candidate, and is 1 by default. A link that would not help is left out.
        The search is a heuristic, but the plan's figures are exact.
        """
        _check_limits(k, budget)
        planner, two_way = Planner(self._model, k, budget), bool(two_way)
        if candidates is None:
            if costs is not None:
                raise ArgumentTypeError("costs go with candidates, and none are given")
            tails, heads = planner.among_all(two_way)
            return self._plan_of(tails, heads, len(tails), two_way)
        tails, heads = candidate_ends(self._graph, candidates)
        column = _checked_costs(costs, self._graph, tails, heads)
        arcs = self._model.arcs(tails, heads, two_way)
        rows = planner.among(arcs, np.array(as_floats(column)))
        cost = sum(column[rows].tolist())
        return self._plan_of(tails[rows], heads[rows], cost, two_way)

    def _plan_of(
        self, tails: Indices, heads: Indices, cost: float, two_way: bool
    ) -> Plan:
        after = self._model.total(self._model.arcs(tails, heads, two_way))
        links = indexed(self._graph).vertex_index.take_pairs(tails, heads)
        ends = self._model.new_edges(tails, heads, two_way)
        edges = indexed(self._graph).vertex_index.take_pairs(*ends)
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
    return indexed(remedies._graph).vertex_index.find(remedies.centre)


def _check_limits(k: Any, budget: Any) -> None:
    if k is None and budget is None:
        raise ArgumentTypeError("give k, a budget or both")
    if k is not None:
        checked_count(k, "k")
    if budget is not None:
        checked_number(budget, "budget")


def _checked_costs(
    costs: Any, graph: Graph, tails: Indices, heads: Indices
) -> NDArray[Any]:
    if costs is None:
        return np.ones(len(tails), np.int64)
    column = column_of(checked_sequence(costs, len(tails), "costs", "candidate"))
    doubtful = np.arange(len(column))
    if column.dtype != object:
        doubtful = doubtful[~((column >= 0) & (column <= np.float64(LARGEST)))]
    for i in doubtful:
        edge = (
            indexed(graph).vertex_index.at(tails[i]),
            indexed(graph).vertex_index.at(heads[i]),
        )
        checked_number(column[i], f"the cost of candidate {show(edge)}")
    return column


def _checked_odds(graph: Graph, odds: Any, of_vertices: bool) -> NDArray[Any]:
    size = graph.n_vertices if of_vertices else graph.n_edges
    places = np.arange(size)
    if not isinstance(odds, str):
        each = "vertex" if of_vertices else "edge"
        values = column_of(checked_sequence(odds, size, "odds", each))
    elif of_vertices:
        places, values = given_weights(
            odds, indexed(graph).vertex_index, indexed(graph).attributes
        )
    else:
        named = with_lengths(indexed(graph).edge_values, odds, size)
        values = length_array(*named, indexed(graph).numbered())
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


def central_legs(graph: Graph, weights: Sums, of_vertices: bool) -> Legs:
    """Return the legs from and to the heaviest set that no single failure splits."""
    succ, pred = indexed(graph).succ, indexed(graph).pred
    degrees = (np.subtract(a.stop, a.start).astype(np.int64) for a in (succ, pred))
    busyness = np.multiply(*degrees)

    def legs_of(*centre: int) -> Legs:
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
        is_harmless.put(
            indexed(graph).vertex_index.indices(analysis.strong_articulation_points()),
            0,
        )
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
