"""Dominators from several starts at once."""

from typing import NamedTuple

import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.hub import rooted
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators


class FlowGraph(NamedTuple):
    """A graph and its dominators. Several starts hang from one more vertex."""

    pred: Adjacency
    solver: DominatorSolver


def flow_graph(succ: Adjacency, pred: Adjacency, starts: Indices) -> FlowGraph:
    """Return the dominators from some starts. The lists must lie end to end."""
    succ, pred, root = rooted(succ, pred, starts)
    return FlowGraph(pred, solve_dominators(succ, pred, root))


def both_lists(n: int, tails: Indices, heads: Indices) -> tuple[Adjacency, Adjacency]:
    """Return the successors and the predecessors, given the ends of the edges."""
    x, y = (np.asarray(ends, np.int32).data for ends in (tails, heads))
    return group_by(n, x, y), group_by(n, y, x)


def bridges(solver: DominatorSolver) -> tuple[Indices, Indices]:
    """Return the tails and the heads of the bridges of a flow graph."""
    numbers = np.flatnonzero(solver.bridge[: solver.count])
    vertex = np.asarray(solver.vertex)
    return vertex.take(np.asarray(solver.idom)[numbers]), vertex[numbers]
