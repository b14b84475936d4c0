"""One direction of every component, read off hyperloop nesting forests.

Vertex failures need a second forest, on the *split graph*. There v becomes an entry
2v and an exit 2v + 1, and fails when the edge between them does. An edge back from
the exit keeps the two in one component. The search starts at the root's entry, so
that the root's failure is like any other.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.base.arrays import (
    NONE,
    Vec,
    check_count,
    grown,
    ints,
    longs,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, check_signals, i32, i64
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, network_of
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dynamic.condensation import Condensation
from strongbridge._kernels.dynamic.walks import Allowance, DynamicSide
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Side, static_side
from strongbridge._kernels.incremental.hyperloops import Hyperloops


@cython.ccall
def hyperloops_of(network: Network, components: Partition, stats: Stats) -> Hyperloops:
    """Return the forests of a graph that has no edge between components."""
    side = static_side(network.succ, network.pred, components, reverse=False)
    side.find_loops(network.succ)
    return Hyperloops(network, side, stats)


@cython.cclass
class HyperloopSide(DynamicSide):
    """One direction of every component, with its hyperloop nesting forests."""

    plain: Hyperloops
    split: Hyperloops | None  # made when a vertex failure is first asked about
    _condensation: Condensation
    # The answers of `piece` that still hold: for `_known_level` on `_known_forest`.
    _leader: Ints
    _has_leader: Marks
    _known_forest: Hyperloops | None
    _known_level: i32

    def __init__(
        self,
        plain: Hyperloops,
        condensation: Condensation,
        allowance: Allowance,
        reverse: bool,
    ) -> None:
        DynamicSide.__init__(self, reverse, plain, allowance)
        self.plain, self.split, self._condensation = plain, None, condensation
        self._leader, self._has_leader, self._known_forest = ints(0, 0), Marks(0), None

    @cython.cfunc
    def add_vertex(self) -> None:
        """Add the next vertex, as a component of its own."""
        self.plain.add_root()
        if self.split is not None:
            entry = self.split.succ.n
            self.split.add_root()
            self.split.add_root()
            self.split.take_out(entry + 1)
            self.split.add_edge(entry, entry + 1)
            self.split.add_edge(entry + 1, entry)

    @cython.cfunc
    def add_edge(self, x: i32, y: i32) -> None:
        """Add an edge, in this side's direction, as `Hyperloops.add_edge` does."""
        self._known_forest = None
        new: bool = self.plain.depth[y] == NONE
        self.plain.add_edge(x, y)
        if self.split is not None:
            self.split.add_edge(2 * x + 1, 2 * y)
            if new:
                self.split.add_edge(2 * y, 2 * y + 1)
                self.split.add_edge(2 * y + 1, 2 * y)

    @cython.cfunc
    def absorb(self, joined: Vec, edges: Vec) -> None:
        """Move whole components into a larger one, which keeps its structure."""
        for k in range(joined.size):
            v = joined.data[k]
            self.plain.take_out(v)
            if self.split is not None:
                self.split.take_out(2 * v)
                self.split.take_out(2 * v + 1)
        for k in range(0, edges.size, 2):
            check_signals()
            self.add_edge(edges.data[k], edges.data[k + 1])

    @cython.cfunc
    def _forest(self, edges: bool) -> Hyperloops:
        if edges:
            return self.plain
        if self.split is None:
            self.split = self._split_graph()
        return self.split

    @cython.cfunc
    def _split_graph(self) -> Hyperloops:
        n: i64 = self.plain.succ.n
        check_count(2 * n + self.plain.succ.m, "edges in the split graph")
        whole = self._condensation.partition()
        label = np.repeat(np.asarray(whole.label), 2)
        halves: Partition = Partition(label.data, whole.count, longs(0, 1))
        halves.roots = (np.asarray(whole.roots) * np.int32(2)).data
        v = np.flatnonzero(label != NONE).astype(np.int32)
        tails, heads = edge_ends(self.plain.succ)
        tails = np.append(2 * np.asarray(tails) + 1, v).data
        heads = np.append(2 * np.asarray(heads), v ^ 1).data
        return hyperloops_of(network_of(2 * n, tails, heads), halves, self.plain.stats)

    @cython.cfunc
    def is_bridge(self, v: i32) -> bool:
        return self.plain.top[v] == v and self.plain.level[v] > 0

    @cython.cfunc
    def bridge_above(self, v: i32) -> i32:
        return self.plain.top[v] if self.plain.level[v] else NONE

    @cython.cfunc
    def piece(self, top: i32, edges: bool, v: i32) -> i32:
        """Climb to the last component that is no higher than the fault."""
        forest = self._forest(edges)
        level = forest.level[top if edges else 2 * top + 1]
        if forest is not self._known_forest or level != self._known_level:
            self._known_forest, self._known_level = forest, level
            self._has_leader.clear()
        if len(self._leader) < forest.succ.n:
            self._leader = grown(self._leader, forest.succ.n, 0)
            self._has_leader.reserve(len(self._leader))
        first = c = forest.canon[v if edges else 2 * v]
        steps: i32 = 1
        while not self._has_leader.has(c):
            above = forest.parent(c)
            if above == NONE or forest.level[above] < level:
                self._has_leader.add(c)
                self._leader[c] = c
            else:
                c, steps = above, steps + 1
        while first != c:
            self._has_leader.add(first)
            self._leader[first], first = self._leader[c], forest.parent(first)
        self.allowance.spend(steps)
        return self._leader[c] if edges else self._leader[c] >> 1

    @cython.cfunc
    def add_loops(self, side: Side, edges: bool) -> None:
        """Hang each vertex under its canonical one, and that under its parent."""
        forest, tree = self._forest(edges), side.tree
        shift: i32 = 0 if edges else 1
        loop: Ints = unset_ints(tree.size)
        for i in range(tree.size):
            v = tree.vertex[i] << shift
            above = forest.canon[v] if forest.canon[v] != v else forest.parent(v)
            loop[i] = NONE
            if above != NONE and forest.level[above]:
                loop[i] = tree.position[above >> shift]
        side.set_loops(loop)
