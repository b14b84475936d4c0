"""Hard cases for `suggest --reopen`, and the integer program that solves them."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order

import strongbridge as sb


class Case(NamedTuple):
    """Edges with their streets, and floods that close streets. The source is 0."""

    edges: np.ndarray
    street: np.ndarray
    costs: np.ndarray
    weights: np.ndarray
    floods: list
    budget: float

    def plan(self):
        values = {"cost": self.costs[self.street], "street": self.street}
        graph = sb.Graph(self.edges, edge_attributes=values)
        weights = {v: self.weights[v] for v in graph.vertices}
        floods = {
            k: [*map(tuple, self.edges[np.isin(self.street, flood)].tolist())]
            for k, flood in enumerate(self.floods)
        }
        question = sb.Question(graph, sources=0, weights=weights)
        limits = {"budget": self.budget, "cost": "cost"}
        return question.suggest(reopen=True, scenarios=floods, **limits)

    def reached(self, closed):
        edges = self.edges[~np.isin(self.street, closed)]
        matrix = csr_array((np.ones(len(edges)), edges.T), (len(self.weights),) * 2)
        return breadth_first_order(matrix, 0)[0]


def random_case(seed, side):
    """Return a grid that is mostly under water, where a few places hold most weight."""
    rng, n = np.random.default_rng(seed), side * side
    pairs = [(v, v + 1) for v in range(n) if (v + 1) % side]
    pairs = np.array(pairs + [(v, v + side) for v in range(n - side)])
    pairs = (pairs - (n + side) // 2) % n  # the source is in the middle
    two_way = np.flatnonzero(rng.random(len(pairs)) < 0.9)
    edges = np.concatenate([pairs, pairs[two_way, ::-1]])
    street = np.append(np.arange(len(pairs)), two_way)
    weights = (rng.pareto(1.2, n) * 10).round() * (
        rng.random(n) < [0.3, 0.6, 1][seed % 3]
    )
    levels = [[0.85], [0.6, 0.9]][seed % 2]
    floods = [np.flatnonzero(rng.random(len(pairs)) < level) for level in levels]
    costs = rng.lognormal(0, [0, 0.7][seed // 2 % 2], len(pairs)).round(2)
    return Case(edges, street, costs, weights, floods, rng.integers(side - 2, 2 * side))


def optimum(case, seconds=60):
    """Return the most that can be restored on average, and whether that is proved.

    In each flood, each vertex with weight has a flow of its own, of at most 1, which a
    closed street carries only as far as it is chosen.
    """
    (tails, heads), n, m = case.edges.T, len(case.weights), len(case.edges)
    k, gains = len(case.costs), [np.zeros(len(case.costs))]
    entries = [(np.zeros(k, int), np.arange(k), case.costs)]  # the budget is row 0
    row, column = 1, k
    for flood in case.floods:
        closed = np.flatnonzero(np.isin(case.street, flood))
        for v in np.setdiff1d(np.flatnonzero(case.weights), case.reached(flood)):
            flows, limits = column + np.arange(m), row + n + np.arange(len(closed))
            entries += [
                (row + tails[tails != 0], flows[tails != 0], 1),
                (row + heads, flows, -1),
                ([row + v], [column + m], 1),
                (limits, flows[closed], 1),
                (limits, case.street[closed], -1),
            ]
            gains += np.zeros(m), [case.weights[v] / len(case.floods)]
            row, column = row + n + len(closed), column + m + 1
    rows, columns, values = (
        np.concatenate(part)
        for part in zip(
            *(np.broadcast_arrays(*entry) for entry in entries), strict=True
        )
    )
    matrix = coo_array(
        (values, (rows.astype(np.int32), columns.astype(np.int32))), (row, column)
    )
    found = milp(
        -np.concatenate(gains),
        constraints=LinearConstraint(matrix, ub=np.pad([case.budget], (0, row - 1))),
        integrality=np.arange(column) < k,
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return -found.mip_dual_bound, found.status == 0
