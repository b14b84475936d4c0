"""Dominators from several starts at once."""

from typing import NamedTuple

import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators


class FlowGraph(NamedTuple):
    """A graph and its dominators. Several starts hang from one more vertex."""

    pred: Adjacency
    solver: DominatorSolver


def flow_graph(succ: Adjacency, pred: Adjacency, starts: Indices) -> FlowGraph:
    if len(starts) == 1:
        return FlowGraph(pred, solve_dominators(succ, pred, int(starts[0])))
    root, twice = succ.n, np.sort(starts).repeat(2)  # two edges are no bridge
    at_root = np.full_like(twice, root)
    succ, pred = _extended(succ, at_root, twice), _extended(pred, twice, at_root)
    return FlowGraph(pred, solve_dominators(succ, pred, root))


def _extended(packed: Adjacency, keys: Indices, values: Indices) -> Adjacency:
    """Return the lists with one more vertex, and each value added to its key's list.

    The lists must lie end to end, and the keys must be sorted.
    """
    ends = np.append(packed.stop, np.int32(packed.m))
    places = ends.take(keys).astype(np.intp)
    head = np.insert(np.asarray(packed.head)[: packed.m], places, values)
    ends += np.bincount(keys, minlength=len(ends)).cumsum().astype(np.int32)
    return Adjacency(np.append(np.int32(0), ends).data, head.data)


def both_lists(n: int, tails: Indices, heads: Indices) -> tuple[Adjacency, Adjacency]:
    x, y = (np.asarray(ends, np.int32).data for ends in (tails, heads))
    return group_by(n, x, y), group_by(n, y, x)


def bridges(solver: DominatorSolver) -> tuple[Indices, Indices]:
    """Return the tails and the heads of the bridges of a flow graph."""
    numbers = np.flatnonzero(solver.bridge[: solver.count])
    vertex = np.asarray(solver.vertex)
    return vertex.take(np.asarray(solver.idom)[numbers]), vertex[numbers]
