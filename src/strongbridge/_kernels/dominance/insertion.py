"""Dominators under insertions, in O(mn) time in all, by depth-based search.

See Georgiadis, Italiano, Laura and Santaroni, "An Experimental Study of Dynamic
Dominators". After inserting (x, y), let z be the nearest common dominator of x and
y. A vertex deeper than z's children is *affected*, and becomes a child of z, if y
has a path to it through no shallower vertex.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.chains import Chains
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.forest import ABSENT, Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.scratch import Marks, ScratchGraph
from strongbridge._kernels.dominance.static import DominatorSolver
from strongbridge._kernels.dominance.tree import DominatorTree

AREA_COST: Final[i32] = 3  # of solving an area, for each of its vertices and edges


@cython.cclass
class GrowingTree(DominatorTree):
    """A dominator tree that follows insertions.

    An insertion costs the edges of the vertices whose depth it changes.

    With NONE for a root it starts empty, and may hold many trees. No edge may then
    lead from one to another.
    """

    affected: Vec
    scanned: Vec  # the affected and their descendants, each after its dominators
    seen: Marks  # after `search`: the same vertices
    # Work space. No update expects to find anything here, so between updates other
    # code may use it, provided that it starts with `clear`.
    area: ScratchGraph
    solver: DominatorSolver
    _ready: bool  # whether `prepare` or `borrow` has been called
    leaving: Vec  # after `reach`: the ends of the edges to the old tree
    _waiting: Chains  # the vertices of each depth; all empty between searches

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
        for i in range(forest.size):
            p = forest.parent[i]
            self.hang(forest.vertex[i], NONE if p == NONE else forest.vertex[p])
        self.changed()

    @cython.cfunc
    @cython.nogil
    def hang(self, v: i32, parent: i32) -> None:
        """Give v a parent, or NONE to make it a root, or ABSENT to take it out."""
        self.idom[v] = parent
        if parent >= 0:
            self.depth[v] = self.depth[parent] + 1
        else:
            self.depth[v] = 0 if parent == NONE else NONE

    @cython.cfunc
    def prepare(self) -> None:
        """Make the work space. A graph that never changes does not need it."""
        if not self._ready:
            n = self.succ.n
            self.affected, self.scanned, self.leaving = Vec(), Vec(), Vec()
            self.seen, self.area = Marks(n), ScratchGraph(n)
            self._waiting = Chains(n, n)
            self.solver, self._ready = DominatorSolver(0), True

    @cython.cfunc
    def borrow(self, other: "GrowingTree") -> None:
        """Use the work space of a tree on the same vertices, which is prepared.

        It holds nothing from one update to the next, so the two may take turns.
        """
        self.affected, self.scanned = other.affected, other.scanned
        self.seen, self.area, self._waiting = other.seen, other.area, other._waiting
        self.leaving, self.solver, self._ready = other.leaving, other.solver, True

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.prepare()
        if self.succ.n > len(self.idom):
            self.idom = grown(self.idom, self.succ.n, ABSENT)
            self.depth = grown(self.depth, self.succ.n, NONE)
            self.reserve(len(self.idom))
        self.changed()
        return True

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make the work space fit as many vertices as `idom` now does."""
        self._waiting.reserve(n, n)
        self.seen.reserve(n)
        self.area.reserve(n)

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        self.prepare()
        self.add(x, y)
        return True

    @cython.cfunc
    @cython.nogil
    def add(self, x: i32, y: i32) -> None:
        """Account for any new edge."""
        if self.idom[x] != ABSENT:
            if self.idom[y] == ABSENT:
                self.reach(x, y)
            else:
                self.insert(x, y)

    @cython.cfunc
    @cython.nogil
    def insert(self, x: i32, y: i32) -> None:
        """Account for an edge between two reachable vertices."""
        z = self.common_ancestor(x, y)
        self.search(y, z)
        self.hang_affected(z)

    @cython.cfunc
    @cython.nogil
    def search(self, y: i32, z: i32) -> None:
        """Set `affected`, `scanned` and `seen`, and leave the tree as it is."""
        floor = self.depth[z] + 1
        self.affected.size = self.scanned.size = 0
        self.seen.clear()
        if self.depth[y] <= floor:
            return
        self.seen.add(y)
        self._waiting.add(self.depth[y], y)
        self.stats.edges_scanned += self.depth[y] - floor
        for level in range(self.depth[y], floor, -1):
            while self._waiting.first[level] != NONE:
                v = self._waiting.first[level]
                self._waiting.remove(level, v)
                self.affected.push(v)
                self.scan_subtree(v, floor)

    @cython.cfunc
    @cython.nogil
    def scan_subtree(self, top: i32, floor: i32) -> None:
        """Add a subtree to `scanned`, and queue the other vertices that it points to.

        Vertices no deeper than `floor` are left alone.
        """
        level, first = self.depth[top], self.scanned.size
        work: i64 = 0
        self.scanned.push(top)
        while first < self.scanned.size:
            u = self.scanned.data[first]
            first += 1
            work += 2 + self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                w = self.succ.head[e]
                if self.depth[w] > floor and not self.seen.has(w):
                    self.seen.add(w)
                    if self.depth[w] > level:
                        self.scanned.push(w)
                    else:
                        self._waiting.add(self.depth[w], w)
        self.stats.edges_scanned += work

    @cython.cfunc
    def scanned_tail(self, v: i32) -> i32:
        """Return a vertex of `scanned` that has an edge to v, or NONE."""
        for i in range(self.scanned.size):
            u = self.scanned.data[i]
            self.stats.edges_scanned += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                if self.succ.head[e] == v:
                    return u
        return NONE

    @cython.cfunc
    @cython.nogil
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
    @cython.nogil
    def reach(self, x: i32, y: i32) -> None:
        """Account for the first edge to y from a reachable vertex.

        The vertices that it makes reachable are solved on their own. Each edge from
        them to the old tree is then an ordinary insertion.
        """
        self.area.clear()
        self.area.add_vertex(y)
        self.leaving.size = 0
        i: i32 = 0
        while i < self.area.vertices.size:
            u = self.area.vertices.data[i]
            self.stats.edges_scanned += self.succ.degree(u)
            for e in range(self.succ.start[u], self.succ.stop[u]):
                w = self.succ.head[e]
                if self.idom[w] == ABSENT:
                    self.area.add_edge(i, self.area.add_vertex(w))
                else:
                    self.leaving.push_pair(u, w)
            i += 1
        self.hang(y, x)
        self.solve_area(0)
        self.insert_leaving()

    @cython.cfunc
    @cython.nogil
    def insert_leaving(self) -> None:
        """Finish `reach`. The vertices of `area` have just come into the tree."""
        for i in range(0, self.leaving.size, 2):
            self.insert(self.leaving.data[i], self.leaving.data[i + 1])

    @cython.cfunc
    @cython.nogil
    def solve_area(self, top: i32) -> None:
        """Give the vertices of `area` the dominators that they have there."""
        self.area.finish()
        self.clear_solver(self.area.vertices.size)
        self.solver.solve(self.area.succ, self.area.pred, top)
        size: i64 = self.area.succ.m
        self.stats.edges_scanned += AREA_COST * (size + self.area.succ.n)
        for i in range(1, self.solver.count):
            v = self.area.vertices.data[self.solver.vertex[i]]
            d = self.area.vertices.data[self.solver.vertex[self.solver.idom[i]]]
            self.idom[v], self.depth[v] = d, self.depth[d] + 1
        self.changed()

    @cython.cfunc
    @cython.nogil
    def clear_solver(self, n: i32) -> None:
        """Make `solver` empty, and large enough for n vertices."""
        if len(self.solver.number) < n:
            self._enlarge_solver(n)
        self.solver.clear()

    @cython.cfunc
    @cython.nogil
    def _enlarge_solver(self, n: i32) -> None:
        with cython.gil:
            self.solver = DominatorSolver(n + min(n, len(self.idom) - n))
