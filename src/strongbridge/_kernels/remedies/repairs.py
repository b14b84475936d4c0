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


class Blockage(NamedTuple):
    """One scenario: its closed edges, and whom that cuts off from what."""

    edges: NDArray[Any]
    streets: NDArray[Any]  # of those edges, numbered from 0; NONE if it stays closed
    lost: NDArray[Any]
    weights: NDArray[np.float64]  # of those vertices, times the scenario's share
    sources: NDArray[Any]
    targets: NDArray[Any]
    between: NDArray[Any]  # rows of a vertex, and two others that together restore it


class Repair(NamedTuple):
    """Streets that are reopened together, and the weight that this restores."""

    streets: list[int]
    restored: float
    vertices: NDArray[Any]  # that it restores in any scenario


def plan_repairs(
    n: int,
    tails: Indices,
    heads: Indices,
    scenarios: Iterable[Blockage],
    costs: NDArray[np.float64],
    count: int,
    budget: float,
) -> list[Repair]:
    """Return the repairs to make, in order. A street then is open in every scenario."""
    parts, edges, gates, size = [], [], list[Any](), 0
    for closed in scenarios:
        street = np.full(len(tails), NONE, np.int32)
        street[closed.edges] = closed.streets
        is_open = np.ones(len(tails), bool)
        is_open[closed.edges] = False
        succ = group_by(n, tails[is_open].data, heads[is_open].data)
        labels, n_pieces = strong_components(succ, ints(0, NONE))
        piece, size = np.asarray(labels) + np.int32(size), size + n_pieces
        own = np.array([piece.take(tails), piece.take(heads), street, street])
        own = own[:, (own[0] != own[1]) & (is_open | (street != NONE))]
        own[3] = NONE
        v, a, b = piece.take(closed.between.T)
        edges.append(own)
        free = np.full_like(v, NONE)
        gates += np.array([a, v, free, b]), np.array([b, v, free, a])
        sets = map(piece.take, (closed.sources, closed.targets, closed.lost))
        parts.append((*sets, closed.lost, closed.weights))
    columns = map(np.concatenate, zip(*parts, strict=True))
    sources, targets, pieces, lost, weights = columns
    forward = np.hstack(edges)
    both = (forward, sources), (forward[[1, 0, 2, 3]], targets)
    legs = [
        Reach(size, np.hstack([e, *gates]), ends, len(costs))
        for e, ends in both
        if len(ends)
    ]
    if not legs:
        return []
    weights = np.bincount(pieces, weights, size).astype(float)
    planner = Reopener(legs[0], legs[-1], weights, costs, count, budget)
    members, repairs = group_by(size, pieces.data, lost.astype(np.int32).data), []
    for bundle, restored in planner.plan():
        vertices = np.unique(np.concatenate([*map(members.neighbours, restored)]))
        repairs.append(Repair(bundle, float(weights[restored].sum()), vertices))
    return repairs
