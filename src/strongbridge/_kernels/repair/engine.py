"""Two dominator trees for each component, repaired locally after every update.

The trees live on `inner`, the edges inside components. What a deletion takes out of
either tree leaves the component. docs/local-updates.md describes the method.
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
from strongbridge._kernels.dynamic.queries import LiveFailures
from strongbridge._kernels.dynamic.walks import LiveSide, LiveSides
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

FEW: Final[i32] = 6  # so many vertices are searched whole when their root fails
MANY: Final[i32] = 64  # with fewer vertices the choice of root does not matter


def local_or_static(network: Network, stats: Stats) -> Failures:
    """Return the local engine if the credit pays for it and it could have kept up."""
    ledger = stats.ledger
    build: i64 = build_cost(network.succ)
    keeps_up: bool = (stats.updates - stats.asked_at) * UPDATE_COST <= build >> 1
    pays: bool = ledger.credit + ledger.last_cost >= build
    if ledger.fixed != NONE or (stats.asked_at != NONE and keeps_up and pays):
        ledger.credit -= build
        return LocalFailures(network, stats)
    ledger.last_cost = 0
    return Recomputing(network, stats)


@cython.cclass
class LocalFailures(LiveFailures):
    budget: Budget
    inner: Network
    trees: LocalSides
    # Trees from another root, for the components whose own root has been asked about.
    _spare: LocalSides | None
    _spare_root: Ints  # by root
    _leavers: ScratchGraph  # the vertices that a deletion takes out of a component
    _vertices: Vec
    _journal: Vec | None  # once it is there, so are the next two
    _ahead_journal: SideJournal
    _behind_journal: SideJournal
    _scanned: i64  # `stats.edges_scanned` after the last update; queries add the rest

    def __init__(self, network: Network, stats: Stats) -> None:
        LiveFailures.__init__(self, network, stats)
        static: StaticFailures = StaticFailures(network, stats)
        components, sides = static.components(), static.sides(True, False)
        moved: bool = _move_roots(components, sides.forward.tree)
        if moved or _move_roots(components, sides.reverse.tree):
            stats.ledger.credit -= SOLVE_PASSES * pass_cost(self.succ)
            sides = static.solve_sides(None, False)
        self.budget = Budget(stats, UPDATE_COST)
        self.inner = network.within(components.label)
        self.parts = Condensation(network, components, stats)
        self.live = self.trees = LocalSides(self.inner, self.budget, self.walks, None)
        self.trees.ahead.adopt(sides.forward.tree)
        self.trees.behind.adopt(sides.reverse.tree)
        self._spare, self._spare_root = None, ints(self.succ.n, NONE)
        self._leavers, self._vertices = ScratchGraph(self.succ.n), Vec()
        self._journal, self._scanned = None, stats.edges_scanned

    # Accounts.

    @cython.cfunc
    @cython.nogil
    def _open_round(self) -> bool:
        """Settle the last round's queries. Return whether repairs may go on."""
        return not self.budget.is_new_round() or self._settle_with_gil()

    @cython.cfunc
    @cython.nogil
    def _settle_with_gil(self) -> bool:
        with cython.gil:
            goes_on: bool = self._settle()
        return goes_on

    @cython.cfunc
    def _settle(self) -> bool:
        """Earn the passes that "recompute" would have made and this engine did not."""
        passes: i32 = self._components is None
        if self.any_sides() is not None:
            passes += SOLVE_PASSES
        elif self.walks.left != self.index_cost():
            passes += TREE_PASSES
        self.stats.ledger.last_cost = 0
        self.stats.ledger.credit -= self.stats.edges_scanned - self._scanned
        self._scanned = self.stats.edges_scanned
        builds: i32 = 1 + (self._spare is not None) + (self._journal is not None)
        rebuild: i64 = builds * build_cost(self.succ)
        self.budget.start_round(passes * pass_cost(self.succ), rebuild)
        forward, reverse = self.live.forward, self.live.reverse
        if self._is_lopsided(forward) or self._is_lopsided(reverse):
            self.budget.give_up()
            return False
        return True

    @cython.cfunc
    def _is_lopsided(self, side: LiveSide) -> bool:
        """Return whether the last query had to search most of a large component."""
        size = side.below.size
        return (
            size > MANY + (self.succ.n >> 4)
            and size > self.parts.size[self.parts.root[side.below.data[0]]] >> 1
        )

    @cython.cfunc
    @cython.nogil
    def _begin(self) -> bool:
        """Hear that the graph has changed, which `expect` does not promise."""
        if not self._open_round():
            return False
        if self.stats.updates == self.stats.asked_at + 1:
            self._forget_queries()
        return self.budget.begin() or self._end()

    @cython.cfunc
    @cython.nogil
    def _forget_queries(self) -> None:
        self.live.forward.forget()
        self.live.reverse.forget()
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
        self.parts.add_vertex(v)
        self.inner.add_vertex(1)
        if v == len(self._spare_root):
            self._spare_root = grown(self._spare_root, v + 1, NONE)
            self._leavers.reserve(len(self._spare_root))
        if self._journal is not None:
            self._ahead_journal.reserve(v + 1)
            self._behind_journal.reserve(v + 1)
        self.trees.add_vertex(v)
        self.trees.plant(v)
        if self._spare is not None:
            self._spare.add_vertex(v)
        return self._end()

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        if not self._begin():
            return False
        self.parts.remove_vertex(v)
        self._vertices.size = 0
        self._vertices.push(v)
        self._drop(self._vertices)
        return self._end()

    @cython.cfunc
    @cython.nogil
    def repair(self, x: i32, y: i32, added: bool) -> bool:
        if not self._begin():
            return False
        self.parts.count_edge(x, y, 1 if added else -1)
        root = self.parts.root[x]
        if root != self.parts.root[y]:
            if added and self.parts.link(x, y):
                self._absorb(self.parts.joined, self.parts.joined_edges)
        elif x != y and added:
            self._insert(x, y)
        elif x != y:
            self._delete(x, y)
        if self._journal is not None and not self.budget.ran_out:
            self._ahead_journal.note_update(y, root, self.parts.root[y])
            self._behind_journal.note_update(x, root, self.parts.root[y])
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
        self.parts.list_joined_edges(self.succ, self.pred)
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
            if self.trees.ahead.depth[u] == NONE and self.trees.ahead.depth[v] == NONE:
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
        root = self.parts.root[x]
        self.inner.remove_edge(x, y)
        solve_cost: i64 = MANY + self.parts.size[root] + (self.parts.volume[root] >> 1)
        self.trees.remove_edge(x, y, solve_cost)
        self._leavers.clear()
        for k in range(self.trees.ahead.gone.size):
            self._leavers.add_vertex(self.trees.ahead.gone.data[k])
        upstream = self._leavers.vertices.size
        for k in range(self.trees.behind.gone.size):
            self._leavers.add_vertex(self.trees.behind.gone.data[k])
        if self._spare is not None and self._spare_root[root] != NONE:
            if self._leavers.local[self._spare_root[root]] == NONE:
                self._spare.remove_edge(x, y, solve_cost)
            else:
                self._vertices.size, self._spare_root[root] = 0, NONE
                self.parts.list_members(root, self._vertices)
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
        self.parts.split(root, leavers, upstream, self._vertices)
        for k in range(leavers.vertices.size):
            self._remove_crossing(leavers.vertices.data[k], self.inner.succ, False)
            self._remove_crossing(leavers.vertices.data[k], self.inner.pred, True)
        for k in range(self._vertices.size):
            self.trees.plant(self._vertices.data[k])

    @cython.cfunc
    @cython.nogil
    def _remove_crossing(self, v: i32, lists: Adjacency, reverse: bool) -> None:
        """Take the edges between v and other components out of `inner`."""
        e = lists.stop[v] - 1
        while e >= lists.start[v]:
            w = lists.head[e]
            if self.parts.root[v] == self.parts.root[w]:
                e -= 1
            else:  # an earlier copy may be the one that goes, so look here again
                self.stats.edges_scanned += 4
                self.inner.remove_edge(w if reverse else v, v if reverse else w)
                e = min(e, lists.stop[v] - 1)

    # Changes.

    @cython.ccall
    def journal(self) -> Vec | None:
        if self._journal is None:
            live, now = self.live, self.sides(True, False)
            self._ahead_journal = SideJournal(live.forward, self.succ, now.forward)
            self._behind_journal = SideJournal(live.reverse, self.pred, now.reverse)
            self._journal = Vec()
        with self.walks:
            self._ahead_journal.list_changes(self._journal)
            self._behind_journal.list_changes(self._journal)
        return self._journal

    # Queries.

    @cython.cfunc
    def sides_for(self, tail: i32, head: i32) -> LiveSides:
        if not self.is_root(tail, head) or self.parts.size[tail] <= FEW:
            return self.live
        if self._spare is None:
            self._spare = LocalSides(
                self.inner, self.budget, self.walks, self.trees.ahead
            )
        if self._spare_root[tail] == NONE:
            root = self._second_root(tail)
            self._spare.plant(root)
            self._spare_root[tail] = root
        return self._spare

    @cython.cfunc
    def _second_root(self, root: i32) -> i32:
        """Return the busiest vertex of the heaviest piece that is left without it."""
        if self.parts.size[root] > MANY + (self.succ.n >> 2):
            return self._second_root_by_a_pass(root)
        found = self._vertices
        with self.walks:
            self.list_pieces(self.live, root, NONE, found)
        self.live.forward.forget()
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
        """Do much the same for a large component, of which a walk would make a copy."""
        pieces = strong_partition(self.inner.succ, ints(1, root), self.network.weights)
        choose_roots(self.succ, self.pred, pieces)
        self.stats.edges_scanned += pass_cost(self.succ)
        best: i32 = NONE
        for c in range(pieces.count):
            if self.parts.root[pieces.roots[c]] == root and (
                best == NONE or pieces.size[c] > pieces.size[best]
            ):
                best = c
        return pieces.roots[best]

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        known = self.any_sides()
        if known is not None and (known.has_loops() or not loops):
            return known
        return LiveFailures.find_sides(self, known, edges, loops)


@cython.cfunc
def _move_roots(components: Partition, tree: Forest) -> bool:
    """Move each root to the deepest vertex that dominates most of its component."""
    moved: bool = False
    for i in range(tree.size):
        c, size = components.label[tree.vertex[i]], tree.end[i] - i
        if tree.parent[i] != NONE and size > max(MANY, components.size[c] >> 1):
            components.roots[c], moved = tree.vertex[i], True
    return moved
