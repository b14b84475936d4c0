"""The part of a graph that is at risk, as one small flow graph for all legs.

A vertex that no failure cuts off stays so, whatever is added. So it can be merged
into the root, and trees are built again only for what is left. The legs share nothing
but that root, so one dominator tree serves them all.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints, longs
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, poll_signals
from strongbridge._kernels.dominance.static import DominatorSolver

ROOT: Final[i32] = 0


@cython.final
@cython.cclass
class Exposed:
    """A flow graph of only those vertices that some failure cuts off.

    Its vertices are *nodes*. A vertex of the graph has a node in each leg.
    """

    of_vertices: bool  # whether vertices fail, or else edges
    size: i32
    tails: Vec
    heads: Vec

    def __init__(self, of_vertices: bool) -> None:
        self.of_vertices, self.size = of_vertices, 1
        self.tails, self.heads = Vec(), Vec()

    @cython.ccall
    def add_leg(self, solver: DominatorSolver, pred: Adjacency, odds: Longs) -> Ints:
        """Add a leg, given its dominators, and return the node of each vertex.

        `odds` is 1 where a vertex, or the bridge into it, can fail, and else 0.
        What the leg does not reach is kept, since a new edge may lead through it.
        """
        cut: Longs = longs(solver.count, 0)
        is_kept: Bytes = flags(solver.count)
        node: Ints = ints(pred.n, ROOT)
        with cython.nogil:
            for i in range(1, solver.count):
                up = solver.idom[i]
                cut[i] = cut[up] + odds[solver.vertex[up if self.of_vertices else i]]
                if cut[i]:
                    is_kept[i] = True
                    is_kept[up] |= self.of_vertices and odds[solver.vertex[up]] > 0
            for v in range(pred.n):
                if solver.number[v] == NONE or is_kept[solver.number[v]]:
                    node[v] = self.size
                    self.size += 1
            for v in range(pred.n):
                poll_signals(v)
                if solver.number[v] == NONE or cut[solver.number[v]]:
                    for e in range(pred.start[v], pred.stop[v]):
                        self._add_edge(node[pred.head[e]], node[v])
                elif node[v] != ROOT:  # it is safe itself, but others depend on it
                    self._add_edge(ROOT, node[v])
        return node

    @cython.cfunc
    @cython.nogil
    def _add_edge(self, tail: i32, head: i32) -> None:
        self.tails.push(tail)
        self.heads.push(head)


@cython.ccall
def reached_twice(solver: DominatorSolver) -> Bytes:
    """Flag the vertices that the root still reaches after any one edge fails."""
    found: Bytes = flags(len(solver.number))
    found[solver.vertex[0]] = True
    for i in range(1, solver.count):
        above = solver.vertex[solver.idom[i]]
        found[solver.vertex[i]] = found[above] and not solver.bridge[i]
    return found
