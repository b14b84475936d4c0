"""Dominators from several starts at once."""

from typing import NamedTuple

import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators


class Flow(NamedTuple):
    """A graph and its dominators. Several starts hang from one more vertex."""

    pred: Adjacency
    solver: DominatorSolver


def solve_flow(succ: Adjacency, pred: Adjacency, starts: Indices) -> Flow:
    if len(starts) == 1:
        return Flow(pred, solve_dominators(succ, pred, int(starts[0])))
    root, twice = succ.n, np.repeat(starts, 2)  # so that none of these is a bridge
    tails, heads = map(np.asarray, edge_ends(succ))
    tails, heads = np.append(tails, np.full_like(twice, root)), np.append(heads, twice)
    succ, pred = both_lists(root + 1, tails, heads)
    return Flow(pred, solve_dominators(succ, pred, root))


def both_lists(n: int, tails: Indices, heads: Indices) -> tuple[Adjacency, Adjacency]:
    x, y = (np.asarray(ends, np.int32).data for ends in (tails, heads))
    return group_by(n, x, y), group_by(n, y, x)


def bridges(solver: DominatorSolver) -> tuple[Indices, Indices]:
    """Return the tails and the heads of a flow's bridges."""
    numbers = np.flatnonzero(solver.bridge[: solver.count])
    vertex = np.asarray(solver.vertex)
    return vertex.take(np.asarray(solver.idom)[numbers]), vertex[numbers]
