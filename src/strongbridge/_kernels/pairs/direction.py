"""The dominator tree of one direction before anything fails, and its first failures.

A *part* is what can fail: a vertex, or the number that an edge shares with the rest of
its street. The *hub* is one more vertex, the root, with an edge to each start.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64
from strongbridge._kernels.base.forest import Forest, subtree_sums
from strongbridge._kernels.base.hub import with_hub
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.static import DominatorSolver, solve_dominators


@cython.final
@cython.cclass
class Direction:
    """The dominator tree of one direction, and what each part cuts off in it.

    Threads share this, and only read it once `study` has run.
    """

    hub: i32
    succ: Adjacency
    pred: Adjacency
    part_in: Ints  # by entry of `pred`: the part of that edge; NONE from the hub
    tree: Forest
    trees: Certificate  # the two divergent ones
    load: Longs  # by position: the bulk of the subtree
    has_bridge: Bytes  # by vertex: whether the edge from its parent is one
    top: Ints  # by part: the position of the subtree that it cuts off, or NONE
    is_first: Bytes  # by part
    _solver: DominatorSolver | None
    _part_out: Ints  # by entry of `succ`

    def __init__(
        self,
        tails: Indices,
        heads: Indices,
        parts: Indices,
        starts: Indices,
        bulk: Longs,
    ) -> None:
        n = len(bulk)
        self.hub = n - 1
        sources, targets = with_hub(self.hub, tails, heads, starts, starts[:0])
        owners: Ints = np.append(parts, np.full_like(starts, NONE)).data
        self.succ = group_by(n, sources.data, targets.data)
        self.pred = group_by(n, targets.data, sources.data)
        self._part_out = group_by(n, sources.data, owners).head
        self.part_in = group_by(n, targets.data, owners).head
        self._solver = solve_dominators(self.succ, self.pred, self.hub)
        self.tree = self._solver.forest()
        own = np.take(bulk, np.asarray(self.tree.vertex))
        self.load = subtree_sums(self.tree, own).data

    def study(self, n_parts: i32, of_vertices: bool) -> None:
        """Find what each part cuts off, and choose the first failures."""
        assert self._solver is not None
        solver: DominatorSolver = self._solver
        trees: Certificate = Certificate(solver, self.pred)
        self.trees = trees
        used: Bytes = flags(self.succ.n)
        self.has_bridge, self.is_first = flags(self.succ.n), flags(n_parts)
        self.top, self._solver = ints(n_parts, NONE), None
        with cython.nogil:
            for i in range(1, solver.count):
                v, above = solver.vertex[i], solver.vertex[solver.idom[i]]
                self.has_bridge[v] = solver.bridge[i]
                part: i32 = v
                if not of_vertices:
                    part = self.part_into(v, above, NONE) if solver.bridge[i] else NONE
                elif trees.low[v] == above or trees.high[v] == above:
                    used[above] = True  # no vertex can block this edge
                else:
                    used[trees.low[v]] = used[trees.high[v]] = True
                if part != NONE:
                    self.top[part] = self.tree.position[v]
        self._grow_third_tree(trees, used, of_vertices)

    @cython.cfunc
    def _grow_third_tree(
        self, trees: Certificate, used: Bytes, of_vertices: bool
    ) -> None:
        """Span the graph, through a part of the divergent trees only when stuck.

        The parts that it has to take are the first failures.
        """
        reached: Bytes = flags(self.succ.n)
        free: Vec = Vec()
        costly: Vec = Vec()  # a part, and the vertex that it leads to
        taken: i32 = 0
        with cython.nogil:
            free.push(self.hub)
            while free.size or taken < costly.size:
                if not free.size:
                    part, v = costly.data[taken], costly.data[taken + 1]
                    taken += 2
                    if not reached[v]:
                        reached[v] = self.is_first[part] = True
                        free.push(v)
                    continue
                u = free.pop()
                for e in range(self.succ.start[u], self.succ.stop[u]):
                    v = self.succ.head[e]
                    if reached[v]:
                        continue
                    part = u if of_vertices else self._part_out[e]
                    is_used: bool = trees.low[v] == u or trees.high[v] == u
                    if of_vertices:
                        is_used = used[u] != 0
                    if is_used and u != self.hub:
                        costly.push_pair(part, v)
                    else:
                        reached[v] = True
                        free.push(v)

    @cython.cfunc
    @cython.nogil
    def part_into(self, v: i32, tail: i32, failed: i32) -> i32:
        """Return the part, other than the failed one, of an edge from `tail` to v."""
        for e in range(self.pred.start[v], self.pred.stop[v]):
            if self.pred.head[e] == tail and self.part_in[e] != failed:
                return self.part_in[e]
        return NONE

    @cython.cfunc
    @cython.nogil
    def loss(self, part: i32) -> i64:
        """Return the bulk that a part cuts off alone, with its own."""
        return 0 if self.top[part] == NONE else self.load[self.top[part]]

    @cython.cfunc
    @cython.nogil
    def cuts_off(self, part: i32, v: i32) -> bool:
        """Return whether v lies in the subtree that a part cuts off alone."""
        top = self.top[part]
        return top != NONE and self.tree.covers(top, self.tree.position[v])
