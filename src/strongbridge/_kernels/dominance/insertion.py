"""Dominators under insertions, in O(mn) time in all, by depth-based search.

See Georgiadis, Italiano, Laura and Santaroni, "An Experimental Study of Dynamic
Dominators". After inserting (x, y), let z be the nearest common dominator of x and
y. A vertex deeper than z's children is *affected*, and becomes a child of z, if y
has a path to it through no shallower vertex.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import ABSENT, Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.scratch import Marks, ScratchGraph
from strongbridge._kernels.dominance.static import DominatorSolver
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.cclass
class GrowingTree(DominatorTree):
    """An insertion costs the edges of the vertices whose depth it changes.

    With NONE for a root it starts empty, and may hold many trees. No edge may then
    lead from one to another.
    """

    affected: Vec
    scanned: Vec  # the affected and their descendants, each after its dominators
    seen: Marks  # after `search`: the same vertices
    area: ScratchGraph
    solver: DominatorSolver
    _ready: bool
    _stack: Vec
    _bucket: Ints  # by depth: the first vertex that waits there
    _next: Ints

    def __init__(
        self, succ: Adjacency, pred: Adjacency, root: i32, stats: Stats
    ) -> None:
        DominatorTree.__init__(self, succ, pred, root, stats)
        self._ready = False

    @cython.cfunc
    def solve(self) -> None:
        if self.root != NONE:
            DominatorTree.solve(self)
        else:
            self.idom, self.depth = ints(self.succ.n, ABSENT), ints(self.succ.n, NONE)
            self.changed()

    @cython.cfunc
    def adopt(self, forest: Forest) -> None:
        """Take over trees that were found by other means."""
        self.prepare()
        for i in range(forest.size):
            p = forest.parent[i]
            self.hang(forest.vertex[i], NONE if p == NONE else forest.vertex[p])
        self.changed()

    @cython.cfunc
    def hang(self, v: i32, parent: i32) -> None:
        """Give v a parent, or NONE to make it a root, or ABSENT to take it out."""
        self.idom[v] = parent
        if parent >= 0:
            self.depth[v] = self.depth[parent] + 1
        else:
            self.depth[v] = 0 if parent == NONE else NONE

    @cython.cfunc
    def prepare(self) -> None:
        """Make the work space, which a graph that never changes does without."""
        if not self._ready:
            n = self.succ.n
            self.affected, self.scanned, self._stack = Vec(), Vec(), Vec()
            self.seen, self.area = Marks(n), ScratchGraph(n)
            self.solver = DominatorSolver(0)
            self._bucket, self._next = ints(n, NONE), ints(n, NONE)
            self._ready = True

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.prepare()
        n = self.succ.n
        self.idom, self.depth = grown(self.idom, n, ABSENT), grown(self.depth, n, NONE)
        self._bucket, self._next = grown(self._bucket, n, NONE), grown(self._next, n, 0)
        self.seen.reserve(n)
        self.area.reserve(n)
        self.changed()
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        self.prepare()
        if self.idom[x] != ABSENT:
            if self.idom[y] == ABSENT:
                self.reach(x, y)
            else:
                self.insert(x, y)
        return True

    @cython.cfunc
    def insert(self, x: i32, y: i32) -> None:
        """Account for an edge between two reachable vertices."""
        z = self.common_dominator(x, y)
        self.search(y, z)
        self.hang_affected(z)

    @cython.cfunc
    def search(self, y: i32, z: i32) -> None:
        """Set `affected`, `scanned` and `seen`, and leave the tree as it is."""
        floor = self.depth[z] + 1
        self.affected.size = self.scanned.size = 0
        self.seen.clear()
        if self.depth[y] <= floor:
            return
        self.seen.add(y)
        self._enqueue(y)
        for level in range(self.depth[y], floor, -1):
            while self._bucket[level] != NONE:
                v = self._bucket[level]
                self._bucket[level] = self._next[v]
                self.affected.push(v)
                self.scan_subtree(v, floor)

    @cython.cfunc
    def scan_subtree(self, top: i32, floor: i32) -> None:
        level, first = self.depth[top], self.scanned.size
        work: i64 = 0
        self.scanned.push(top)
        while first < self.scanned.size:
            u = self.scanned.data[first]
            first += 1
            work += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                w = self.succ.head[e]
                if self.depth[w] > floor and not self.seen.has(w):
                    self.seen.add(w)
                    if self.depth[w] > level:
                        self.scanned.push(w)
                    else:
                        self._enqueue(w)
        self.stats.edges_scanned += work

    @cython.cfunc
    def _enqueue(self, v: i32) -> None:
        self._next[v] = self._bucket[self.depth[v]]
        self._bucket[self.depth[v]] = v

    @cython.cfunc
    def hang_affected(self, z: i32) -> None:
        """Change the tree as `search` found."""
        if self.affected.size:
            for i in range(self.affected.size):
                self.idom[self.affected.data[i]] = z
            for i in range(self.scanned.size):
                v = self.scanned.data[i]
                self.depth[v] = self.depth[self.idom[v]] + 1
            self.changed()

    @cython.cfunc
    def reach(self, x: i32, y: i32) -> None:
        """Account for the first edge to y from a reachable vertex; NONE makes y a root.

        What it makes reachable is solved on its own, and each edge from there to
        the old tree is then an ordinary insertion.
        """
        area, leaving = self.area, self._stack
        area.clear()
        area.add_vertex(y)
        leaving.size = 0
        i: i32 = 0
        while i < area.vertices.size:
            u = area.vertices.data[i]
            self.stats.edges_scanned += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                w = self.succ.head[e]
                if self.idom[w] == ABSENT:
                    area.add_edge(i, area.add_vertex(w))
                else:
                    leaving.push_pair(u, w)
            i += 1
        self.hang(y, x)
        self.solve_area(0)
        for i in range(0, leaving.size, 2):
            self.insert(leaving.data[i], leaving.data[i + 1])

    @cython.cfunc
    def solve_area(self, top: i32) -> None:
        """Give the vertices of `area` the dominators that they have there."""
        area = self.area
        area.finish()
        if len(self.solver.number) < area.vertices.size:
            self.solver = DominatorSolver(len(area.vertices.data))
        solver = self.solver
        solver.clear()
        solver.solve(area.succ, area.pred, top)
        self.stats.edges_scanned += area.succ.m
        for i in range(1, solver.count):
            v = area.vertices.data[solver.vertex[i]]
            d = area.vertices.data[solver.vertex[solver.idom[i]]]
            self.idom[v], self.depth[v] = d, self.depth[d] + 1
        self.changed()
