"""Two dominator trees for each component, repaired locally after every update.

The trees live on `inner`, the edges inside components. What a deletion takes out of
either tree leaves the component. docs/local-updates.md describes the method.
"""

from typing import Final

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.budget import Budget, OverBudgetError
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, network_of
from strongbridge._kernels.base.scratch import ScratchGraph
from strongbridge._kernels.dynamic.condensation import Condensation
from strongbridge._kernels.dynamic.queries import LiveFailures
from strongbridge._kernels.dynamic.walks import LiveSide, LiveSides
from strongbridge._kernels.failures.interface import Failures
from strongbridge._kernels.failures.partition import (
    Partition,
    busyness,
    inner_edges,
    relabelled,
)
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.repair.journal import note_changes
from strongbridge._kernels.repair.trees import LocalSides

FEW: Final[i32] = 6  # so many vertices are searched whole when their root fails
MANY: Final[i32] = 64  # with fewer vertices the choice of root does not matter
PASSES: Final[i32] = 4  # a rebuild, in rebuilds of one dominator tree


def local_or_static(network: Network, stats: Stats) -> Failures:
    """Return the local engine if recent updates would have been worth repairing."""
    budget: Budget = Budget(network.succ, PASSES, stats)
    changing: bool = stats.asked_at != NONE or stats.fixed_budget != NONE
    if changing and budget.covers(stats.updates - stats.asked_at):
        return LocalFailures(network, budget)
    return StaticFailures(network, stats)


@cython.cclass
class LocalFailures(LiveFailures):
    budget: Budget
    inner: Network
    trees: LocalSides
    # Trees from another root, for the components whose own root has been asked about.
    _spare: LocalSides | None
    _spare_root: Ints  # by root
    _leavers: ScratchGraph
    _vertices: Vec
    _journal: Vec | None

    def __init__(self, network: Network, budget: Budget) -> None:
        LiveFailures.__init__(self, network, budget.stats)
        static: StaticFailures = StaticFailures(network, self.stats)
        components, sides = static.components(), static.sides(True, False)
        moved: bool = _move_roots(components, sides.forward.tree)
        if moved or _move_roots(components, sides.reverse.tree):
            sides = static.solve_sides(None, False)
        tails, heads = inner_edges(self.succ, components.label)
        self.budget = budget
        self.inner = network_of(self.succ.n, tails.data, heads.data)
        self.parts = Condensation(network, components, self.stats)
        self.live = self.trees = LocalSides(self.inner, budget, self.walks)
        self.trees.ahead.adopt(sides.forward.tree)
        self.trees.behind.adopt(sides.reverse.tree)
        self._spare, self._spare_root = None, ints(self.succ.n, NONE)
        self._leavers, self._vertices = ScratchGraph(self.succ.n), Vec()
        self._journal = None

    # Updates.

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        return self.budget.covers(changes)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.changed()
        self.parts.add_vertex(v)
        self.inner.add_vertex(1)
        self._spare_root = grown(self._spare_root, v + 1, NONE)
        self._leavers.reserve(v + 1)
        self.trees.add_vertex(v)
        self.trees.plant(v)
        if self._spare is not None:
            self._spare.add_vertex(v)
        return True

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        self.changed()
        self.parts.remove_vertex(v)
        self._vertices.size = 0
        self._vertices.push(v)
        self._drop(self._vertices)
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        return self._update(x, y, 1)

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        return self._update(x, y, -1)

    @cython.cfunc
    def _update(self, x: i32, y: i32, change: i32) -> bool:
        if self._is_lopsided(self.live.forward) or self._is_lopsided(self.live.reverse):
            return self.budget.give_up()
        self.changed()
        self.parts.count_edge(x, y, change)
        root = self.parts.root[x]
        try:
            if not self.budget.begin():
                return False
            if root != self.parts.root[y]:
                if change > 0:
                    self._link(x, y)
            elif x != y and change > 0:
                self._insert(x, y)
            elif x != y:
                self._delete(x, y)
        except OverBudgetError:
            return self.budget.give_up()
        if self._journal is not None:
            self._record(self._journal, x, y, root)
        return True

    @cython.cfunc
    def _is_lopsided(self, side: LiveSide) -> bool:
        """Return whether the last query had to search most of a large component."""
        size, side.below.size = side.below.size, 0
        return (
            size > MANY + (self.succ.n >> 4)
            and size > self.parts.size[self.parts.root[side.below.data[0]]] >> 1
        )

    @cython.cfunc
    def _insert(self, x: i32, y: i32) -> None:
        self.inner.add_edge(x, y)
        self.trees.add_edge(x, y)
        if self._spare is not None:
            self._spare.add_edge(x, y)

    @cython.cfunc
    def _link(self, x: i32, y: i32) -> None:
        parts, scanned = self.parts, self.stats.edges_scanned
        merged: bool = parts.link(x, y)
        self.budget.charge_since(scanned)
        if merged:
            edges = parts.joined_edges(self.succ, self.pred)
            self.budget.spend(4 * edges.size)
            self._drop(parts.joined)
            for k in range(parts.joined.size):
                self.inner.isolate(parts.joined.data[k])
            for k in range(0, edges.size, 2):
                self._insert(edges.data[k], edges.data[k + 1])

    @cython.cfunc
    def _drop(self, vertices: Vec) -> None:
        self.trees.drop(vertices)
        if self._spare is not None:
            self._spare.drop(vertices)
            for k in range(vertices.size):
                self._spare_root[vertices.data[k]] = NONE

    @cython.cfunc
    def _delete(self, x: i32, y: i32) -> None:
        root, leavers = self.parts.root[x], self._leavers
        self.inner.remove_edge(x, y)
        self.trees.remove_edge(x, y)
        upstream, downstream = self.trees.ahead.gone, self.trees.behind.gone
        leavers.clear()
        for k in range(upstream.size):
            leavers.add_vertex(upstream.data[k])
        for k in range(downstream.size):
            leavers.add_vertex(downstream.data[k])
        if self._spare is not None and self._spare_root[root] != NONE:
            if leavers.local[self._spare_root[root]] == NONE:
                self._spare.remove_edge(x, y)
            else:
                self._vertices.size, self._spare_root[root] = 0, NONE
                self.parts.list_members(root, self._vertices)
                self._spare.drop(self._vertices)
        if leavers.vertices.size:
            self._split(root, upstream.size)

    @cython.cfunc
    def _split(self, root: i32, upstream: i32) -> None:
        leavers, roots = self._leavers, self._vertices
        self.budget.spend(8 * leavers.induce(self.inner.succ))
        self._drop(leavers.vertices)
        self.parts.split(root, leavers, upstream, roots)
        for k in range(leavers.vertices.size):
            self._remove_crossing(leavers.vertices.data[k], False)
            self._remove_crossing(leavers.vertices.data[k], True)
        for k in range(roots.size):
            self.trees.plant(roots.data[k])

    @cython.cfunc
    def _remove_crossing(self, v: i32, reverse: bool) -> None:
        """Take the edges between v and other components out of `inner`."""
        lists = self.inner.pred if reverse else self.inner.succ
        e = lists.start[v]
        while e < lists.stop[v]:
            w = lists.head[e]
            if self.connected(v, w):
                e += 1
            else:
                self.inner.remove_edge(w if reverse else v, v if reverse else w)

    # Changes.

    @cython.ccall
    def journal(self) -> Vec | None:
        if self._journal is None:
            self._journal = Vec()
            self.trees.ahead.touched, self.trees.behind.touched = Vec(), Vec()
        return self._journal

    @cython.cfunc
    def _record(self, journal: Vec, x: i32, y: i32, old_root: i32) -> None:
        """The trees do not show whether a root is a point, so each one hit is noted."""
        journal.push_pair(x, y)
        journal.push_pair(old_root, NONE)
        journal.push_pair(self.parts.root[y], NONE)
        note_changes(journal, self.trees.ahead, self.succ, False, y)
        note_changes(journal, self.trees.behind, self.pred, True, x)
        if journal.size >> 4 > MANY + (self.succ.n >> 1) + (self.succ.m >> 1):
            self._journal = self.trees.ahead.touched = self.trees.behind.touched = None

    # Queries.

    @cython.cfunc
    def sides_for(self, tail: i32, head: i32) -> LiveSides:
        if not self.is_root(tail, head) or self.parts.size[tail] <= FEW:
            return self.live
        if self._spare is None:
            self._spare = LocalSides(self.inner, self.budget, self.walks)
        if self._spare_root[tail] == NONE:
            root = self._second_root(tail)
            self._spare.plant(root)
            self._spare_root[tail] = root
        return self._spare

    @cython.cfunc
    def _second_root(self, root: i32) -> i32:
        """Return the busiest vertex of the heaviest piece that is left without it."""
        left, found = self.lift_limit(), self._vertices
        self.list_pieces(self.live, root, NONE, found)
        self.live.forward.forget()
        self.walks.left = left
        self.weigh_pieces(found)
        best: i32 = 0
        for k in range(2, found.size, 2):
            gain = self.piece_weight[found.data[k + 1]]
            gain -= self.piece_weight[found.data[best + 1]]
            if not gain:
                gain = busyness(self.succ, self.pred, found.data[k])
                gain -= busyness(self.succ, self.pred, found.data[best])
            best = k if gain > 0 else best
        return found.data[best]

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        known = self.any_sides()
        if known is not None and (known.has_loops() or not loops):
            return known
        return LiveFailures.find_sides(self, known, edges, loops)

    @cython.cfunc
    def find_rootless(self) -> Partition:
        roots: Ints = self.components().roots
        leader: Ints = ints(self.succ.n, NONE)
        leader[:] = self.parts.root[: self.succ.n]
        found: Vec = Vec()
        left = self.lift_limit()
        for c in range(len(roots)):
            leader[roots[c]] = NONE
            if self.parts.size[roots[c]] > 1:
                self.walk_pieces(roots[c], NONE, found)
                for k in range(0, found.size, 2):
                    leader[found.data[k]] = found.data[k + 1]
        self.walks.left = left
        return relabelled(leader, self.network.weights)


@cython.cfunc
def _move_roots(components: Partition, tree: Forest) -> bool:
    """Move each root to the deepest vertex that dominates most of its component."""
    moved: bool = False
    for i in range(tree.size):
        c, size = components.label[tree.vertex[i]], tree.end[i] - i
        if tree.parent[i] != NONE and size > max(MANY, components.size[c] >> 1):
            components.roots[c], moved = tree.vertex[i], True
    return moved
