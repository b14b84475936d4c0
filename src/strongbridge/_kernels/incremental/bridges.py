"""The bridge decomposition of a dominator forest, under insertions.

See section 3 of Georgiadis, Italiano and Parotsidis, "Incremental 2-Edge-
Connectivity in Directed Graphs". Taking the bridges out of a dominator tree leaves
smaller trees. A vertex's *level* is the number of bridges above it.

An insertion cancels the bridges into the vertices that it affects. It may also
cancel the bridge from z, the nearest common dominator of its ends, towards its head.
The paper then restarts, at most 2n times in all. Here a restart covers only the
subtree under that bridge.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.failures.side import Side


@cython.cclass
class BridgeDecomposition(GrowingTree):
    """Dominator trees cut at their bridges, under insertions.

    The trees own their `Network`. No edge of it leads from one tree to another.
    """

    network: Network
    top: Ints  # the root of v's tree in the decomposition
    level: Ints
    moved: Vec  # after `reroute`: the vertices that rose into z's tree
    _lifted: Ints
    _is_lifted: Marks

    def __init__(self, network: Network, side: Side, stats: Stats) -> None:
        GrowingTree.__init__(self, network.succ, network.pred, NONE, stats)
        n, tree = network.succ.n, side.tree
        self.network, self.top, self.level = network, ints(n, NONE), ints(n, NONE)
        self.moved, self._lifted, self._is_lifted = Vec(), ints(n, NONE), Marks(n)
        self.prepare()
        self.adopt(tree)
        for i in range(tree.size):
            self.place(tree.vertex[i], tree.parent[i] == NONE or side.bridge[i] != 0)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.top, self.level = grown(self.top, v + 1, 0), grown(self.level, v + 1, 0)
        self._lifted = grown(self._lifted, v + 1, 0)
        self._is_lifted.reserve(v + 1)
        return GrowingTree.vertex_added(self, v)

    @cython.cfunc
    def place(self, v: i32, is_top: bool) -> None:
        """Set v's top and level from its parent's."""
        parent = self.idom[v]
        self.top[v] = v if is_top else self.top[parent]
        self.level[v] = 0 if parent == NONE else self.level[parent] + is_top

    @cython.cfunc
    def start_lifting(self) -> None:
        """Forget the shortcuts that earlier calls of `lift` have left."""
        self._is_lifted.clear()

    @cython.cfunc
    def lift(self, v: i32, level: i32) -> i32:
        """Return v's nearest ancestor at a level.

        All calls since `start_lifting` must ask for the same level. Together they take
        O(n) time.
        """
        found = v
        while self.level[found] > level:
            top = self.top[found]
            self.stats.edges_scanned += 1
            found = self._lifted[top] if self._is_lifted.has(top) else self.idom[top]
        while self.level[v] > level and not self._is_lifted.has(self.top[v]):
            top = self.top[v]
            self._is_lifted.add(top)
            self._lifted[top], v = found, self.idom[top]
        return found

    @cython.cfunc
    def reroute(self, x: i32, y: i32) -> i32:
        """Account for a new edge.

        Return the tail of the first bridge that lay between z and y, or NONE.
        """
        z = self.common_dominator(x, y)
        level = self.level[z]
        self.moved.size = 0
        self.search(y, z)
        if self.level[y] == level:
            self.hang_affected(z)
            return NONE
        head = self.top[y]
        self.stats.edges_scanned += self.level[y] - level
        while self.level[head] > level + 1:
            head = self.top[self.idom[head]]
        tail = self.idom[head]
        self.hang_affected(z)
        cancelled: bool = tail == z and (head == y or self.scanned_tail(head) != NONE)
        if cancelled:
            self._restart(head)
        for i in range(self.scanned.size):
            v = self.scanned.data[i]
            rises: bool = self.level[v] > level
            self.place(v, self.top[v] == v and self.idom[v] != z)
            if rises and self.level[v] == level:
                self.moved.push(v)
        return tail

    @cython.cfunc
    def _restart(self, top: i32) -> None:
        """Count a whole subtree as scanned."""
        self.stats.tally("restarts")
        self.seen.add(top)
        self.scan_subtree(top, self.depth[top])
