"""The static engine: every query, read off the two sides of every component."""

from functools import partial

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.groups import VertexGroups, gather
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.keys import pair_up
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge._kernels.base.threads import MIN_EDGES, both
from strongbridge._kernels.failures.blocks import (
    VertexBlocks,
    edge_classes,
    resilient_members,
    side_blocks,
)
from strongbridge._kernels.failures.damage import Damage
from strongbridge._kernels.failures.faults import Faults
from strongbridge._kernels.failures.interface import Failures
from strongbridge._kernels.failures.partition import (
    Partition,
    choose_roots,
    strong_partition,
)
from strongbridge._kernels.failures.pockets import busiest_and_better_root
from strongbridge._kernels.failures.side import Side, Sides, static_side
from strongbridge._kernels.failures.sparse import sparse_edges
from strongbridge._kernels.failures.table import FaultTable


@cython.cclass
class StaticFailures(Failures):
    """The engine of `Connectivity` for a graph that does not change.

    Each structure is built when a query first needs it.

    Where a method takes `edges`, it says which kind of fault is meant: edges or else
    vertices. `loops` says whether the sides must have their nested loops too.
    """

    _edge_sides: Sides | None
    _vertex_sides: Sides | None
    _rootless: Partition | None
    _edge_table: FaultTable | None
    _vertex_table: FaultTable | None
    _has_edge_classes: bool
    _forward_class: Ints
    _reverse_class: Ints
    _has_blocks: bool
    _forward_blocks: VertexBlocks
    _reverse_blocks: VertexBlocks

    @cython.cfunc
    def forget(self) -> None:
        Failures.forget(self)
        self._rootless = None
        self._edge_sides = self._vertex_sides = None
        self._edge_table = self._vertex_table = None
        self._has_edge_classes = self._has_blocks = False

    # An engine that keeps its own trees overrides these.

    @cython.cfunc
    def find_components(self) -> Partition:
        components: Partition
        if self.succ.m < MIN_EDGES:
            components = self._partition()
        else:  # look for a better root on a second core
            find_root = partial(busiest_and_better_root, self.succ, self.pred)
            components, roots = both(self._partition, find_root, self.succ.m)
            old, new = roots
            if components.label[old] == components.label[new] != NONE:
                components.roots[components.label[old]] = new
        self.stats.edges_scanned += self.succ.m
        return components

    def _partition(self) -> Partition:
        hidden: Ints = self.network.hidden.view()
        components = strong_partition(self.succ, hidden, self.network.weights)
        choose_roots(self.succ, self.pred, components)
        return components

    @cython.cfunc
    def find_sides(self, known: Sides | None, edges: bool, loops: bool) -> Sides:
        """Return the sides for one kind of fault, or add the loops to known ones."""
        known = self.any_sides()
        if known is None or (loops and not known.has_loops()):
            if edges or self._rootless is not None:
                return self.solve_sides(known, loops)
            # Vertex faults will need `rootless`. One side is often done early, which
            # leaves a core free for it. Both jobs read the components.
            self.components()
            sides = partial(self.solve_sides, known, loops)
            known = both(sides, self.rootless, self._work())[0]
        return known

    @cython.cfunc
    def any_sides(self) -> Sides | None:
        """Return the sides of either kind of fault, or None if neither has any.

        They serve both kinds if their loops are a true loop nesting forest. The loops
        of the incremental engine are not.
        """
        return self._vertex_sides if self._edge_sides is None else self._edge_sides

    @cython.ccall
    def solve_sides(self, known: Sides | None, loops: bool) -> Sides:
        """Solve both sides at once, or add the loops to known ones."""
        side = partial(self._side, self.components(), known, loops)
        jobs = partial(side, reverse=False), partial(side, reverse=True)
        return Sides(*both(*jobs, self._work()))

    def _work(self) -> int:
        """Return what a side costs, in edges. On roads, much goes to the vertices."""
        return int(self.succ.m) + 2 * int(self.succ.n)

    def _side(
        self, components: Partition, known: Sides | None, loops: bool, reverse: bool
    ) -> Side:
        if known is None:
            side = static_side(self.succ, self.pred, components, reverse)
        else:
            side = known.reverse if reverse else known.forward
        if loops:
            side.find_loops(self.pred if reverse else self.succ)
        return side

    @cython.cfunc
    def find_rootless(self) -> Partition:
        """Work out what `rootless` returns."""
        removed = np.append(self.components().roots, self.network.hidden.view())
        return strong_partition(self.succ, removed.data, self.network.weights)

    # What the queries are read off.

    @cython.ccall
    def sides(self, edges: bool, loops: bool) -> Sides:
        """Return the sides for one kind of fault."""
        sides = self._edge_sides if edges else self._vertex_sides
        if sides is None or (loops and not sides.has_loops()):
            sides = self.find_sides(sides, edges, loops)
            if edges:
                self._edge_sides = sides
            else:
                self._vertex_sides = sides
        return sides

    @cython.ccall
    def rootless(self) -> Partition:
        """Return the components of the graph without the roots."""
        if self._rootless is None:
            self._rootless = self.find_rootless()
        return self._rootless

    @cython.cfunc
    def _table(self, edges: bool) -> FaultTable:
        table = self._edge_table if edges else self._vertex_table
        if table is None:
            sides = self.sides(edges, loops=False)
            table = FaultTable(sides.forward, sides.reverse, edges)
            if edges:
                self._edge_table = table
            else:
                table.add_roots(self.components(), self.rootless())
                self._vertex_table = table
        return table

    @cython.cfunc
    def _filled_table(self, edges: bool) -> FaultTable:
        self.sides(edges, loops=True)
        table = self._table(edges)
        if not table.filled:
            rootless = None if edges else self.rootless()
            table.fill(self.components(), rootless, self.network.weights)
        return table

    # The queries.

    @cython.ccall
    def faults(self, edges: bool) -> Faults:
        return self._table(edges).faults

    @cython.ccall
    def measured_faults(self, edges: bool) -> Faults:
        return self._filled_table(edges).faults

    @cython.ccall
    def connected(self, u: i32, v: i32) -> bool:
        return self.components().label[u] == self.components().label[v]

    @cython.ccall
    def component_weight(self, v: i32) -> i64:
        return self.components().weight[self.components().label[v]]

    @cython.ccall
    def splits(self, tail: i32, head: i32) -> bool:
        component = self.components().label[tail]
        return self._table(head != NONE).find(tail, head, component) != NONE

    @cython.ccall
    def damage(self, tail: i32, head: i32) -> Damage:
        damage: Damage = Damage()
        table, c = self._filled_table(head != NONE), self.components().label[tail]
        row = table.find(tail, head, c)
        if row != NONE:
            table.faults.read(row, damage)
            return damage
        whole = self.components().weight[c]
        if head != NONE:
            damage.add(whole)
        elif self.components().size[c] > 1:
            damage.add(whole - weight_of(self.network.weights, tail))
        damage.finish(self.components().census, whole)
        return damage

    @cython.cfunc
    def root_of(self, v: i32) -> i32:
        """Return the root of v's component."""
        components = self.components()
        return components.roots[components.label[v]]

    @cython.cfunc
    def is_root(self, tail: i32, head: i32) -> bool:
        """Return whether a fault is the root of its component."""
        return head == NONE and self.root_of(tail) == tail

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        if self.is_root(tail, head):
            return self.rootless().label[u] != self.rootless().label[v]
        sides = self.sides(edges=head != NONE, loops=True)
        forward, reverse = sides.forward, sides.reverse
        return forward.separates(tail, head, u, v) or reverse.separates(
            tail, head, u, v
        )

    @cython.ccall
    def members(self, v: i32) -> Ints:
        tree = self.sides(edges=True, loops=False).forward.tree
        root = tree.position[self.root_of(v)]
        return tree.vertex[root : tree.end[root]]

    @cython.ccall
    def pieces(self, tail: i32, head: i32) -> Ints:
        found: Vec = Vec()
        if self.is_root(tail, head):
            members: Ints = self.members(tail)
            rootless = self.rootless()
            for i in range(len(members)):
                if members[i] != tail:
                    found.push_pair(members[i], rootless.label[members[i]])
        else:
            sides = self.sides(edges=head != NONE, loops=True)
            sides.forward.list_pieces(tail, head, None, found)
            sides.reverse.list_pieces(tail, head, sides.forward, found)
        return found.view()

    @cython.ccall
    def separating_edges(self, u: i32, v: i32, limit: i32) -> set[tuple[int, int]]:
        sides = self.sides(edges=True, loops=True)
        found: set[tuple[int, int]] = set()
        sides.forward.list_separating_edges(u, v, limit, found)
        sides.reverse.list_separating_edges(u, v, limit, found)
        return found

    @cython.ccall
    def separating_vertices(self, u: i32, v: i32, limit: i32) -> set[int]:
        sides = self.sides(edges=False, loops=True)
        found: set[int] = set()
        sides.forward.list_separating_vertices(u, v, limit, found)
        sides.reverse.list_separating_vertices(u, v, limit, found)
        root = self.root_of(u)
        if len(found) < limit and root not in (u, v):
            rootless = self.rootless()
            if rootless.label[u] != rootless.label[v]:
                found.add(root)
        return found

    @cython.cfunc
    def _need_edge_classes(self) -> None:
        if not self._has_edge_classes:
            sides = self.sides(edges=True, loops=True)
            self._forward_class = edge_classes(sides.forward)
            self._reverse_class = edge_classes(sides.reverse)
            self._has_edge_classes = True

    @cython.ccall
    def two_edge_connected(self, u: i32, v: i32) -> bool:
        self._need_edge_classes()
        return (
            self._forward_class[u] == self._forward_class[v]
            and self._reverse_class[u] == self._reverse_class[v]
        )

    @cython.ccall
    def two_edge_labels(self) -> Ints:
        self._need_edge_classes()
        classes = np.asarray(self._forward_class), np.asarray(self._reverse_class)
        return np.where(classes[0] == NONE, classes[0], pair_up(*classes)).data

    @cython.cfunc
    def _need_blocks(self) -> None:
        if not self._has_blocks:
            sides = self.sides(edges=False, loops=True)
            self._forward_blocks = side_blocks(sides.forward, self.rootless())
            self._reverse_blocks = side_blocks(sides.reverse, self.rootless())
            self._has_blocks = True

    @cython.ccall
    def vertex_resilient(self, u: i32, v: i32) -> bool:
        self._need_blocks()
        return self._forward_blocks.joins(u, v) and self._reverse_blocks.joins(u, v)

    @cython.ccall
    def vertex_blocks(self, edges_too: bool) -> VertexGroups:
        self._need_blocks()
        block, member = resilient_members(self._forward_blocks, self._reverse_blocks)
        if edges_too:
            block = pair_up(block, np.asarray(self.two_edge_labels()).take(member))
        return gather(block, member, 2)

    @cython.ccall
    def sparse_edges(self) -> Longs:
        return sparse_edges(self.network, self.components())


@cython.ccall
def static_failures(succ: Adjacency, pred: Adjacency) -> StaticFailures:
    """Return the engine of a graph that has no weights and will not change."""
    return StaticFailures(Network(succ, pred, longs(0, 1)), Stats())
