"""Shrink a network under each of several closures, and plan on all of them at once."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.remedies.reopening import Reach, Reopener


class Closed(NamedTuple):
    """One scenario: its closed edges, and whom that cuts off from what."""

    edges: NDArray[Any]
    streets: NDArray[Any]  # of those edges, numbered from 0; NONE if it stays closed
    lost: NDArray[Any]
    weights: NDArray[np.float64]  # of those vertices, times the scenario's share
    sources: NDArray[Any]
    targets: NDArray[Any]


class Repair(NamedTuple):
    """Streets that are reopened together, and the weight that this restores."""

    streets: list[int]
    restored: float
    vertices: NDArray[Any]  # that it restores in any scenario


def plan_repairs(
    n: int,
    tails: Indices,
    heads: Indices,
    scenarios: Iterable[Closed],
    costs: NDArray[np.float64],
    count: int,
    budget: float,
) -> list[Repair]:
    """Return the repairs to make, in order. A street then is open in every scenario."""
    parts, size = [], 0
    for closed in scenarios:
        street = np.full(len(tails), NONE, np.int32)
        street[closed.edges] = closed.streets
        is_open = np.ones(len(tails), bool)
        is_open[closed.edges] = False
        succ = group_by(n, tails[is_open].data, heads[is_open].data)
        labels, n_pieces = strong_components(succ, ints(0, NONE))
        piece, size = np.asarray(labels) + np.int32(size), size + n_pieces
        ends = piece.take(tails), piece.take(heads)
        between = (ends[0] != ends[1]) & (is_open | (street != NONE))
        edges = (column[between] for column in (*ends, street))
        sets = map(piece.take, (closed.sources, closed.targets, closed.lost))
        parts.append((*edges, *sets, closed.lost, closed.weights))
    columns = [*map(np.concatenate, zip(*parts, strict=True))]
    tails, heads, streets, sources, targets, pieces, lost, weights = columns
    both = (tails, heads, streets, sources), (heads, tails, streets, targets)
    legs = [Reach(size, *leg) for leg in both if len(leg[3])]
    if not legs:
        return []
    weights = np.bincount(pieces, weights, size).astype(float)
    planner = Reopener(legs[0], legs[-1], weights, costs, count, budget)
    members, repairs = group_by(size, pieces.data, lost.astype(np.int32).data), []
    for bundle, restored in planner.plan():
        vertices = np.unique(np.concatenate([*map(members.neighbours, restored)]))
        repairs.append(Repair(bundle, float(weights[restored].sum()), vertices))
    return repairs
