"""The queries of an engine that keeps its trees current.

After a change, a query walks the trees and costs what its fault cuts off. Once
the walks have cost as much as indexing the trees would, the static queries take
over, on snapshots of the same trees.
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dynamic.condensation import Condensation
from strongbridge._kernels.dynamic.walks import (
    Allowance,
    AllowanceSpentError,
    DynamicSide,
    DynamicSides,
)
from strongbridge._kernels.failures.damage import Damage
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Sides
from strongbridge._kernels.failures.static import StaticFailures

INDEX_COST: Final[i32] = 2000  # of the smallest graph, in scanned edges
INDEX_COST_PER_VERTEX: Final[i32] = 20


@cython.cclass
class DynamicFailures(StaticFailures):
    """The base of the engines that keep their trees current.

    A subclass sets `condensation` and `current`, and calls `changed` when the graph has
    changed.
    """

    condensation: Condensation
    current: DynamicSides
    allowance: Allowance
    _found: Vec
    piece_weight: Longs  # by leader
    _is_leader: Marks

    def __init__(self, network: Network, stats: Stats) -> None:
        StaticFailures.__init__(self, network, stats)
        self.allowance, self._found = Allowance(stats), Vec()
        self.piece_weight, self._is_leader = longs(0, 0), Marks(0)
        self.changed()

    @cython.cfunc
    def changed(self) -> None:
        """Drop the answers so far, and renew the allowance for walks."""
        self.forget()
        self.allowance.left = self.index_cost()

    @cython.cfunc
    def index_cost(self) -> i64:
        """Return what it costs to index the trees, in scanned edges."""
        if self.stats.ledger.is_fixed():
            return self.stats.ledger.fixed_budget
        n: i64 = self.succ.n
        return INDEX_COST + INDEX_COST_PER_VERTEX * n

    @cython.cfunc
    def sides_for(self, tail: i32, head: i32) -> DynamicSides:
        """Return the sides that answer best for this fault."""
        return self.current

    @cython.cfunc
    def find_components(self) -> Partition:
        return self.condensation.partition()

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        forward, reverse = self.current.forward, self.current.reverse
        with self.allowance.unlimited():
            if known is None:
                known = Sides(forward.snapshot(), reverse.snapshot())
            if loops:
                forward.add_loops(known.forward, edges)
                reverse.add_loops(known.reverse, edges)
        return known

    @cython.cfunc
    def root_of(self, v: i32) -> i32:
        return self.condensation.root[v]

    @cython.ccall
    def connected(self, u: i32, v: i32) -> bool:
        return self.condensation.root[u] == self.condensation.root[v]

    @cython.ccall
    def component_weight(self, v: i32) -> i64:
        return self.condensation.weight[self.condensation.root[v]]

    @cython.ccall
    def members(self, v: i32) -> Ints:
        found: Vec = Vec()
        self.condensation.list_members(self.condensation.root[v], found)
        return found.view()

    # Each query tries a walk, and uses the index once the allowance is spent.

    @cython.ccall
    def splits(self, tail: i32, head: i32) -> bool:
        if self.allowance.left > 0:
            try:
                return self._walk_splits(tail, head)
            except AllowanceSpentError:
                pass
        return StaticFailures.splits(self, tail, head)

    @cython.ccall
    def damage(self, tail: i32, head: i32) -> Damage:
        if self.allowance.left > 0:
            try:
                return self._walk_damage(tail, head)
            except AllowanceSpentError:
                pass
        return StaticFailures.damage(self, tail, head)

    @cython.ccall
    def pieces(self, tail: i32, head: i32) -> Ints:
        if self.allowance.left > 0:
            found: Vec = Vec()
            try:
                self.walk_pieces(tail, head, found)
                return found.view()
            except AllowanceSpentError:
                pass
        return StaticFailures.pieces(self, tail, head)

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        if self.allowance.left > 0:
            try:
                return self._walk_separates(tail, head, u, v)
            except AllowanceSpentError:
                pass
        return StaticFailures.separates(self, tail, head, u, v)

    @cython.ccall
    def separating_edges(self, u: i32, v: i32, limit: i32) -> set[tuple[int, int]]:
        if self.allowance.left > 0:
            found: set[tuple[int, int]] = set()
            try:
                self._walk_edges(self.current.forward, u, v, limit, found)
                self._walk_edges(self.current.reverse, u, v, limit, found)
                return found
            except AllowanceSpentError:
                pass
        return StaticFailures.separating_edges(self, u, v, limit)

    @cython.ccall
    def separating_vertices(self, u: i32, v: i32, limit: i32) -> set[int]:
        if self.allowance.left > 0:
            found: set[int] = set()
            try:
                self._walk_vertices(self.current.forward, u, v, limit, found)
                self._walk_vertices(self.current.reverse, u, v, limit, found)
                if len(found) < limit and self._root_separates(u, v):
                    found.add(self.condensation.root[u])
                return found
            except AllowanceSpentError:
                pass
        return StaticFailures.separating_vertices(self, u, v, limit)

    @cython.ccall
    def two_edge_connected(self, u: i32, v: i32) -> bool:
        if self.allowance.left > 0:
            try:
                return self._walk_inseparable(u, v, edges=True)
            except AllowanceSpentError:
                pass
        return StaticFailures.two_edge_connected(self, u, v)

    @cython.ccall
    def vertex_resilient(self, u: i32, v: i32) -> bool:
        if self.allowance.left > 0:
            try:
                return self._walk_inseparable(u, v, edges=False)
            except AllowanceSpentError:
                pass
        return StaticFailures.vertex_resilient(self, u, v)

    # The walks.

    @cython.cfunc
    def _walk_splits(self, tail: i32, head: i32) -> bool:
        sides = self.sides_for(tail, head)
        self.allowance.spend(1)
        if head != NONE:
            return (
                sides.forward.top_of(tail, head) != NONE
                or sides.reverse.top_of(tail, head) != NONE
            )
        if sides.forward.tree.idom[tail] != NONE:
            return sides.forward.has_child(tail) or sides.reverse.has_child(tail)
        found = self._found
        self.walk_pieces(tail, head, found)
        for k in range(3, found.size, 2):
            if found.data[k] != found.data[1]:
                return True
        return False

    @cython.cfunc
    def walk_pieces(self, tail: i32, head: i32, out: Vec) -> None:
        """Set `out` to what `pieces` returns, with each piece's leader as its label."""
        self.list_pieces(self.sides_for(tail, head), tail, head, out)

    @cython.cfunc
    def list_pieces(self, sides: DynamicSides, tail: i32, head: i32, out: Vec) -> None:
        """Do as `walk_pieces` does, on the given sides."""
        edges: bool = head != NONE
        out.size = 0
        for reverse in range(2):
            side = sides.reverse if reverse else sides.forward
            top = side.top_of(tail, head)
            side.list_below(top, edges)
            for k in range(side.below.size):
                v = side.below.data[k]
                if not (reverse and sides.forward.is_below.has(v)):
                    out.push_pair(v, side.piece(top, edges, v))

    @cython.cfunc
    def weigh_pieces(self, found: Vec) -> None:
        """Set `piece_weight` for the pieces that `walk_pieces` has listed."""
        if len(self.piece_weight) < self.succ.n:
            room = len(self.condensation.root)  # only the pages of leaders are touched
            self.piece_weight = np.empty(room, np.int64).data
            self._is_leader = Marks(room)
        self._is_leader.clear()
        for k in range(0, found.size, 2):
            leader = found.data[k + 1]
            if not self._is_leader.has(leader):
                self._is_leader.add(leader)
                self.piece_weight[leader] = 0
            self.piece_weight[leader] += weight_of(self.network.weights, found.data[k])

    @cython.cfunc
    def _walk_damage(self, tail: i32, head: i32) -> Damage:
        found, root = self._found, self.condensation.root[tail]
        self.walk_pieces(tail, head, found)
        self.weigh_pieces(found)
        damage: Damage = Damage()
        for k in range(0, found.size, 2):
            if self._is_leader.has(found.data[k]):
                damage.add(self.piece_weight[found.data[k]])
        if (found.size >> 1) + (head == NONE) < self.condensation.size[root]:
            failed = weight_of(self.network.weights, tail) if head == NONE else 0
            damage.add(self.condensation.weight[root] - failed - damage.total)
        damage.finish(
            self.condensation.weights.census(), self.condensation.weight[root]
        )
        return damage

    @cython.cfunc
    def _walk_separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        sides = self.sides_for(tail, head)
        forward, reverse = sides.forward, sides.reverse
        return forward.separates(tail, head, u, v) or reverse.separates(
            tail, head, u, v
        )

    @cython.cfunc
    def _root_separates(self, u: i32, v: i32) -> bool:
        root = self.condensation.root[u]
        return root not in (u, v) and self._walk_separates(root, NONE, u, v)

    @cython.cfunc
    def _walk_inseparable(self, u: i32, v: i32, edges: bool) -> bool:
        self.allowance.spend(1)
        if not self.connected(u, v):
            return False
        self.current.forward.list_separators(u, v, edges, 1, self._found)
        if not self._found.size:
            self.current.reverse.list_separators(u, v, edges, 1, self._found)
        return not self._found.size and (edges or not self._root_separates(u, v))

    @cython.cfunc
    def _walk_edges(
        self, side: DynamicSide, u: i32, v: i32, limit: i32, found: set[tuple[int, int]]
    ) -> None:
        if len(found) < limit:
            side.list_separators(u, v, edges=True, limit=limit, out=self._found)
            for k in range(self._found.size):
                head = self._found.data[k]
                tail = side.tree.idom[head]
                if len(found) < limit:
                    found.add((head, tail) if side.reverse else (tail, head))

    @cython.cfunc
    def _walk_vertices(
        self, side: DynamicSide, u: i32, v: i32, limit: i32, found: set[int]
    ) -> None:
        if len(found) < limit:
            side.list_separators(u, v, edges=False, limit=limit, out=self._found)
            for k in range(self._found.size):
                if len(found) < limit:
                    found.add(self._found.data[k])
