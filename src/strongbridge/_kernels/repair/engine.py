"""Two dominator trees for each component, repaired locally after every update.

The trees live on `inner`, the edges inside components. What a deletion takes out of
either tree leaves the component. docs/internals/local-updates.md describes the method.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.budget import Budget
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import Forest
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.scratch import ScratchGraph
from strongbridge._kernels.dynamic.condensation import Condensation
from strongbridge._kernels.dynamic.queries import DynamicFailures
from strongbridge._kernels.dynamic.walks import DynamicSide, DynamicSides
from strongbridge._kernels.failures.interface import Failures
from strongbridge._kernels.failures.partition import (
    Partition,
    busyness,
    choose_roots,
    strong_partition,
)
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.repair.accounts import (
    LEAVER_COST,
    SOLVE_PASSES,
    TREE_PASSES,
    UPDATE_COST,
    Recomputing,
    build_cost,
    pass_cost,
)
from strongbridge._kernels.repair.journal import SideJournal
from strongbridge._kernels.repair.trees import LocalSides

FEW: Final[i32] = 6  # a component this small needs no spare trees
MANY: Final[i32] = 64  # in a smaller component the choice of root does not matter


def local_or_static(network: Network, stats: Stats) -> Failures:
    """Return the repair engine if it is worth building, and else the static one.

    The credit must pay for it, and the last round must have been small enough to
    repair.
    """
    ledger = stats.ledger
    build: i64 = build_cost(network.succ)
    keeps_up: bool = (stats.updates - stats.asked_at) * UPDATE_COST <= build >> 1
    pays: bool = ledger.credit + ledger.last_cost >= build
    if ledger.is_fixed() or (stats.asked_at != NONE and keeps_up and pays):
        ledger.credit -= build
        return LocalFailures(network, stats)
    ledger.last_cost = 0
    return Recomputing(network, stats)


@cython.cclass
class LocalFailures(DynamicFailures):
    """The engine of `Connectivity` that repairs its trees after any update."""

    budget: Budget
    inner: Network
    trees: LocalSides
    # Trees from another root, for the components whose own root has been asked about.
    _spare: LocalSides | None
    _spare_root: Ints  # by root: that other root, or NONE
    _leavers: ScratchGraph  # the vertices that a deletion takes out of a component
    _vertices: Vec
    _journal: Vec | None  # the next two are unset while this is None
    _forward_journal: SideJournal
    _reverse_journal: SideJournal
    _scanned: i64  # `stats.edges_scanned` after the last update; queries add the rest

    def __init__(self, network: Network, stats: Stats) -> None:
        DynamicFailures.__init__(self, network, stats)
        static: StaticFailures = StaticFailures(network, stats)
        components, sides = static.components(), static.sides(edges=True, loops=False)
        moved: bool = _move_roots(components, sides.forward.tree)
        if moved or _move_roots(components, sides.reverse.tree):
            stats.ledger.credit -= SOLVE_PASSES * pass_cost(self.succ)
            sides = static.solve_sides(known=None, loops=False)
        self.budget = Budget(stats, UPDATE_COST)
        self.inner = network.within(components.label)
        self.condensation = Condensation(network, components, stats)
        self.current = self.trees = LocalSides(
            self.inner, self.budget, self.allowance, None
        )
        self.trees.forward_tree.adopt(sides.forward.tree)
        self.trees.reverse_tree.adopt(sides.reverse.tree)
        self._spare, self._spare_root = None, ints(self.succ.n, NONE)
        self._leavers, self._vertices = ScratchGraph(self.succ.n), Vec()
        self._journal, self._scanned = None, stats.edges_scanned

    # Accounts.

    @cython.cfunc
    @cython.nogil
    def _open_round(self) -> bool:
        """Credit the last queries if a round starts. Return whether to repair."""
        return not self.budget.is_new_round() or self._settle_with_gil()

    @cython.cfunc
    @cython.nogil
    def _settle_with_gil(self) -> bool:
        with cython.gil:
            goes_on: bool = self._settle()
        return goes_on

    @cython.cfunc
    def _settle(self) -> bool:
        """Start a round, and return whether the engine is worth keeping.

        It earns the passes that "recompute" would have made for the last queries, and
        pays for their walks.
        """
        passes: i32 = self._components is None
        if self.any_sides() is not None:
            passes += SOLVE_PASSES
        elif self.allowance.left != self.index_cost():
            passes += TREE_PASSES
        self.stats.ledger.last_cost = 0
        self.stats.ledger.credit -= self.stats.edges_scanned - self._scanned
        self._scanned = self.stats.edges_scanned
        builds: i32 = 1 + (self._spare is not None) + (self._journal is not None)
        rebuild: i64 = builds * build_cost(self.succ)
        self.budget.start_round(passes * pass_cost(self.succ), rebuild)
        forward, reverse = self.current.forward, self.current.reverse
        if self._is_lopsided(forward) or self._is_lopsided(reverse):
            self.budget.give_up()
            return False
        return True

    @cython.cfunc
    def _is_lopsided(self, side: DynamicSide) -> bool:
        """Return whether the last query had to search most of a large component.

        The root is then badly placed, and a new engine would choose a better one.
        """
        if side.below.size <= MANY + (self.succ.n >> 4):
            return False
        root = self.condensation.root[side.below.data[0]]
        return side.below.size > self.condensation.size[root] >> 1

    @cython.cfunc
    @cython.nogil
    def _begin(self) -> bool:
        """Start to repair a change, and return whether the budget allows it.

        The last answers are dropped here and not in `expect`, after which the graph may
        stay as it is.
        """
        if not self._open_round():
            return False
        if self.stats.updates == self.stats.asked_at + 1:
            self._forget_queries()
        return self.budget.begin() or self._end()

    @cython.cfunc
    @cython.nogil
    def _forget_queries(self) -> None:
        self.current.forward.forget()
        self.current.reverse.forget()
        with cython.gil:
            self.changed()

    @cython.cfunc
    @cython.nogil
    def _end(self) -> bool:
        self._scanned = self.stats.edges_scanned
        return self.budget.end()

    # Updates.

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        return self._open_round() and self.budget.covers(changes)

    @cython.cfunc
    def is_slow(self, changes: i64) -> bool:
        return self.budget.is_slow(changes)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        if not self._begin():
            return False
        self.condensation.add_vertex(v)
        self.inner.add_vertex(1)
        if v == len(self._spare_root):
            self._spare_root = grown(self._spare_root, v + 1, NONE)
            self._leavers.reserve(len(self._spare_root))
        if self._journal is not None:
            self._forward_journal.reserve(v + 1)
            self._reverse_journal.reserve(v + 1)
        self.trees.add_vertex(v)
        self.trees.solve_trees(v)
        if self._spare is not None:
            self._spare.add_vertex(v)
        return self._end()

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        if not self._begin():
            return False
        self.condensation.remove_vertex(v)
        self._vertices.size = 0
        self._vertices.push(v)
        self._drop(self._vertices)
        return self._end()

    @cython.cfunc
    @cython.nogil
    def repair(self, x: i32, y: i32, added: bool) -> bool:
        if not self._begin():
            return False
        self.condensation.count_edge(x, y, 1 if added else -1)
        root = self.condensation.root[x]
        if root != self.condensation.root[y]:
            if added and self.condensation.link(x, y):
                self._absorb(self.condensation.joined, self.condensation.joined_edges)
        elif x != y and added:
            self._insert(x, y)
        elif x != y:
            self._delete(x, y)
        if self._journal is not None and not self.budget.ran_out:
            self._forward_journal.note_update(y, root, self.condensation.root[y])
            self._reverse_journal.note_update(x, root, self.condensation.root[y])
        return self._end()

    @cython.cfunc
    @cython.nogil
    def _insert(self, x: i32, y: i32) -> None:
        self.inner.add_edge(x, y)
        self.trees.add_edge(x, y)
        if self._spare is not None:
            self._spare.add_edge(x, y)

    @cython.cfunc
    @cython.nogil
    def _absorb(self, joined: Vec, edges: Vec) -> None:
        """Bring the vertices of a merge into the trees of the largest component.

        The edges among them come first, so that each tree takes them in one piece.
        """
        self.condensation.list_joined_edges(self.succ, self.pred)
        work: i64 = joined.size
        self.stats.edges_scanned += LEAVER_COST * work + edges.size
        if self.budget.must_stop():
            return
        self._drop(joined)
        for k in range(joined.size):
            self.inner.isolate(joined.data[k])
        crossing: i32 = 0
        for k in range(0, edges.size, 2):
            u, v = edges.data[k], edges.data[k + 1]
            if (
                self.trees.forward_tree.depth[u] == NONE
                and self.trees.forward_tree.depth[v] == NONE
            ):
                self.inner.add_edge(u, v)
            else:
                edges.data[crossing], edges.data[crossing + 1] = u, v
                crossing += 2
        for k in range(0, crossing, 2):
            self._insert(edges.data[k], edges.data[k + 1])

    @cython.cfunc
    @cython.nogil
    def _drop(self, vertices: Vec) -> None:
        self.trees.drop(vertices)
        if self._spare is not None:
            self._spare.drop(vertices)
            for k in range(vertices.size):
                self._spare_root[vertices.data[k]] = NONE

    @cython.cfunc
    @cython.nogil
    def _delete(self, x: i32, y: i32) -> None:
        root = self.condensation.root[x]
        self.inner.remove_edge(x, y)
        solve_cost: i64 = (
            MANY + self.condensation.size[root] + (self.condensation.volume[root] >> 1)
        )
        self.trees.remove_edge(x, y, solve_cost)
        self._leavers.clear()
        for k in range(self.trees.forward_tree.gone.size):
            self._leavers.add_vertex(self.trees.forward_tree.gone.data[k])
        upstream = self._leavers.vertices.size
        for k in range(self.trees.reverse_tree.gone.size):
            self._leavers.add_vertex(self.trees.reverse_tree.gone.data[k])
        if self._spare is not None and self._spare_root[root] != NONE:
            if self._leavers.local[self._spare_root[root]] == NONE:
                self._spare.remove_edge(x, y, solve_cost)
            else:
                self._vertices.size, self._spare_root[root] = 0, NONE
                self.condensation.list_members(root, self._vertices)
                self.stats.edges_scanned += self._vertices.size
                self._spare.drop(self._vertices)
        if self._leavers.vertices.size:
            self._split(root, self._leavers, upstream)

    @cython.cfunc
    @cython.nogil
    def _split(self, root: i32, leavers: ScratchGraph, upstream: i32) -> None:
        work: i64 = leavers.vertices.size
        self.stats.edges_scanned += LEAVER_COST * work
        if self.budget.must_stop():
            return
        work = leavers.induce(self.inner.succ)
        self.stats.edges_scanned += 4 * work
        self._drop(leavers.vertices)
        self.condensation.split(root, leavers, upstream, self._vertices)
        for k in range(leavers.vertices.size):
            v = leavers.vertices.data[k]
            self._remove_crossing(v, self.inner.succ, reverse=False)
            self._remove_crossing(v, self.inner.pred, reverse=True)
        for k in range(self._vertices.size):
            self.trees.solve_trees(self._vertices.data[k])

    @cython.cfunc
    @cython.nogil
    def _remove_crossing(self, v: i32, lists: Adjacency, reverse: bool) -> None:
        """Take the edges between v and other components out of `inner`."""
        e = lists.stop[v] - 1
        while e >= lists.start[v]:
            w = lists.head[e]
            if self.condensation.root[v] == self.condensation.root[w]:
                e -= 1
            else:  # an earlier copy may be the one that goes, so look here again
                self.stats.edges_scanned += 4
                self.inner.remove_edge(w if reverse else v, v if reverse else w)
                e = min(e, lists.stop[v] - 1)

    # Changes.

    @cython.ccall
    def journal(self) -> Vec | None:
        if self._journal is None:
            current, now = self.current, self.sides(edges=True, loops=False)
            self._forward_journal = SideJournal(current.forward, self.succ, now.forward)
            self._reverse_journal = SideJournal(current.reverse, self.pred, now.reverse)
            self._journal = Vec()
        with self.allowance.unlimited():
            self._forward_journal.list_changes(self._journal)
            self._reverse_journal.list_changes(self._journal)
        return self._journal

    # Queries.

    @cython.cfunc
    def sides_for(self, tail: i32, head: i32) -> DynamicSides:
        if not self.is_root(tail, head) or self.condensation.size[tail] <= FEW:
            return self.current
        if self._spare is None:
            self._spare = LocalSides(
                self.inner, self.budget, self.allowance, self.trees.forward_tree
            )
        if self._spare_root[tail] == NONE:
            root = self._second_root(tail)
            self._spare.solve_trees(root)
            self._spare_root[tail] = root
        return self._spare

    @cython.cfunc
    def _second_root(self, root: i32) -> i32:
        """Return the busiest vertex of the heaviest piece that the root leaves."""
        if self.condensation.size[root] > MANY + (self.succ.n >> 2):
            return self._second_root_by_a_pass(root)
        found = self._vertices
        with self.allowance.unlimited():
            self.list_pieces(self.current, root, NONE, found)
        self.current.forward.forget()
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
    def _second_root_by_a_pass(self, root: i32) -> i32:
        """Return the busiest vertex of the piece with the most vertices.

        This takes a pass over the graph. For a large component that is cheaper than a
        walk, which would copy the component.
        """
        pieces = strong_partition(self.inner.succ, ints(1, root), self.network.weights)
        choose_roots(self.succ, self.pred, pieces)
        self.stats.edges_scanned += pass_cost(self.succ)
        best: i32 = NONE
        for c in range(pieces.count):
            if self.condensation.root[pieces.roots[c]] == root and (
                best == NONE or pieces.size[c] > pieces.size[best]
            ):
                best = c
        return pieces.roots[best]

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        known = self.any_sides()
        if known is not None and (known.has_loops() or not loops):
            return known
        return DynamicFailures.find_sides(self, known, edges, loops)


@cython.cfunc
def _move_roots(components: Partition, tree: Forest) -> bool:
    """Move each root to the deepest vertex that dominates most of its component."""
    moved: bool = False
    for i in range(tree.size):
        c, size = components.label[tree.vertex[i]], tree.end[i] - i
        if tree.parent[i] != NONE and size > max(MANY, components.size[c] >> 1):
            components.roots[c], moved = tree.vertex[i], True
    return moved
