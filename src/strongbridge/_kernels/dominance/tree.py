"""The dominator tree of a flow graph, and the queries on it."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import ABSENT, Forest, forest_of
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.static import (
    DominatorSolver,
    is_dense,
    solve_dominators,
)


@cython.cclass
class DominatorTree(Engine):
    """A dominator tree, with the queries on it.

    It is the static engine, and the base of those that keep `idom` and `depth` current.

    `idom[v]` is NONE for the root, and ABSENT where the root has no path to v.
    Both arrays may be longer than the graph. Queries climb the tree until that has
    cost as much as numbering it in preorder; from then on they take O(1) time.
    """

    succ: Adjacency
    pred: Adjacency
    root: i32
    idom: Ints
    depth: Ints  # NONE where unreachable
    _forest: Forest | None
    _climbed: i64  # the steps that queries have climbed since the tree last changed
    _solver: DominatorSolver | None  # saves the certificate a second search
    _certificate: Certificate | None
    _version: i64  # `stats.updates` when those two were made

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        self.succ, self.pred, self.root, self.stats = succ, pred, root, stats
        self._forest = self._solver = self._certificate = None
        self.solve()

    @cython.cfunc
    def solve(self) -> None:
        """Compute the whole tree afresh."""
        solver: DominatorSolver = DominatorSolver(self.succ.n)
        dense: bool = is_dense(self.succ)
        self.stats.edges_scanned += self.succ.m
        self.idom = ints(self.succ.n, ABSENT)
        self.depth = ints(self.succ.n, NONE)
        self.idom[self.root], self.depth[self.root] = NONE, 0
        with cython.nogil:
            if dense:
                solver.solve_dense(self.succ, self.pred, self.root)
            else:
                solver.solve(self.succ, self.pred, self.root)
            for i in range(1, solver.count):
                v = solver.vertex[i]
                self.idom[v] = solver.vertex[solver.idom[i]]
                self.depth[v] = solver.depth[i]
        self.changed()
        self._solver, self._version = None if dense else solver, self.stats.updates

    @cython.cfunc
    @cython.nogil
    def changed(self) -> None:
        """Forget what was derived from the tree. Call after changing it."""
        self._climbed = 0
        if not (
            self._forest is None and self._solver is None and self._certificate is None
        ):
            self._forget()

    @cython.cfunc
    @cython.nogil
    def _forget(self) -> None:
        with cython.gil:
            self._forest = self._solver = self._certificate = None

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        return True  # it had no edges, so it was not in the tree

    @cython.ccall
    def certificate(self) -> Certificate:
        """Return a low-high order and divergent trees, good until the next update."""
        if self._version != self.stats.updates:  # also if the tree has not changed
            self._solver = self._certificate = None
            self._version = self.stats.updates
        if self._certificate is None:
            if self._solver is None:
                self._solver = solve_dominators(self.succ, self.pred, self.root)
            self.stats.edges_scanned += self.succ.m
            self._certificate, self._solver = Certificate(self._solver, self.pred), None
        return self._certificate

    @cython.ccall
    def forest(self) -> Forest:
        """Return the tree in preorder."""
        if self._forest is None:
            self._forest = forest_of(self.idom[: self.succ.n])
        return self._forest

    @cython.cfunc
    @cython.nogil
    def _count_query(self) -> bool:
        """Count one query, and return whether it should use `forest` and not climb."""
        self._climbed += 1
        return self._forest is not None or self._climbed >> 3 > self.succ.n

    @cython.ccall
    def dominates(self, u: i32, v: i32) -> bool:
        """Return whether v is reachable, and every path to it passes u."""
        if self.idom[u] == ABSENT or self.depth[v] < self.depth[u]:
            return False
        if self._count_query():
            forest = self.forest()
            return forest.covers(forest.position[u], forest.position[v])
        self._climbed += self.depth[v] - self.depth[u]
        return self.is_above(u, v)

    @cython.cfunc
    @cython.nogil
    def is_above(self, u: i32, v: i32) -> bool:
        """Return whether u, which is reachable, dominates v. This always climbs."""
        steps = self.depth[v] - self.depth[u]
        if steps > 0:
            self.stats.edges_scanned += steps
            for _ in range(steps):
                v = self.idom[v]
        return u == v

    @cython.ccall
    def common_dominator(self, u: i32, v: i32) -> i32:
        """Return the nearest common ancestor of two reachable vertices."""
        return self.common_ancestor(u, v)

    @cython.cfunc
    @cython.nogil
    def common_ancestor(self, u: i32, v: i32) -> i32:
        """Do as `common_dominator` does, with or without the GIL."""
        if self._count_query():
            return self._look_up_ancestor(u, v)
        steps: i32 = 0
        while u != v:
            steps += 1
            if self.depth[u] > self.depth[v]:
                u = self.idom[u]
            else:
                v = self.idom[v]
        self._climbed += steps
        self.stats.edges_scanned += steps
        return u

    @cython.cfunc
    @cython.nogil
    def _look_up_ancestor(self, u: i32, v: i32) -> i32:
        with cython.gil:
            forest = self.forest()
            i, j = forest.position[u], forest.position[v]
            found: i32 = forest.vertex[forest.common_ancestor(i, j)]
        return found

    @cython.ccall
    def children(self, v: i32) -> list[int]:
        """Return the vertices whose immediate dominator is v, in order."""
        forest = self.forest()
        return sorted(forest.children(forest.position[v]))

    @cython.ccall
    def journal(self) -> Vec | None:
        """Return a list that receives each vertex whose `idom` changes, or None.

        As long as the same list is returned, it has missed no change.
        """
        return None

    @cython.ccall
    def has_one_way_in(self, v: i32) -> bool:
        """Return whether the edge from v's immediate dominator is a bridge."""
        ways_in: i32 = 0
        if self.idom[v] < 0:
            return False
        for e in range(self.pred.start[v], self.pred.stop[v]):
            u = self.pred.head[e]
            self.stats.edges_scanned += 1
            if self.idom[u] != ABSENT and not self.dominates(v, u):
                ways_in += 1
                if ways_in > 1 or u != self.idom[v]:
                    return False
        return True

    @cython.ccall
    def bridge_heads(self) -> Ints:
        """Return the vertices whose edge from their parent is a bridge."""
        found: Vec = Vec()
        for v in range(self.succ.n):
            if self.has_one_way_in(v):
                found.push(v)
        return found.view()
