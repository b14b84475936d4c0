"""The exact risk that one new edge removes.

An edge (x, y) helps against the failures that cut off y and spare x, and rescues what
y reaches in the part cut off. Whoever reaches z reaches z's whole subtree, so the
*helped* nodes are y and its iterated dominance frontier. They are found deepest first,
as in Sreedhar and Gao, "A Linear Time Algorithm for Placing φ-Nodes". That stores no
frontier, and skips each subtree whose edges all end too deep in the tree.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.ctype import Ints, Longs, check_signals, i32, i64
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.remedies.tree import RiskTree


@cython.final
@cython.cclass
class Scorer:
    """Works out the risk that a new edge would remove.

    It is work space for one thread, on trees of n nodes.
    """

    work: i64  # a running count of steps
    _next_poll: i64
    _queue: PriorityQueue
    _is_helped: Marks  # by position
    _helped: Vec
    _is_crossed: Marks  # by unreached node
    _stack: Vec
    _drop: Longs  # by helped position: the odds that its subtree is spared from

    def __init__(self, n: i32) -> None:
        self.work = self._next_poll = 0
        self._queue, self._drop = PriorityQueue(n), longs(n, 0)
        self._is_helped, self._is_crossed = Marks(n), Marks(n)
        self._helped, self._stack = Vec(), Vec()

    @cython.ccall
    def gains(self, tree: RiskTree, tails: Ints, heads: Ints) -> Longs:
        """Return `gain` for each of some edges between nodes."""
        found: Longs = longs(len(tails), 0)
        # A gain follows from the head and the floor, which nearby edges often share.
        last_floor: Longs = longs(tree.forest.size, NONE)
        last_gain: Longs = longs(tree.forest.size, 0)
        with cython.nogil:
            for k in range(len(tails)):
                i, j = tree.forest.position[tails[k]], tree.forest.position[heads[k]]
                if i == NONE or j == NONE:
                    found[k] = self.gain(tree, tails[k], heads[k])
                    continue
                floor: i64 = tree.lost[tree.common_ancestor(i, j)]
                if tree.cut[j] > floor:
                    if last_floor[j] != floor:
                        last_floor[j] = floor
                        last_gain[j] = self.gain(tree, tails[k], heads[k])
                    found[k] = last_gain[j]
        return found

    @cython.cfunc
    @cython.nogil
    def gain(self, tree: RiskTree, x: i32, y: i32) -> i64:
        """Return the risk that an edge from the node x to the node y removes."""
        i, j = tree.forest.position[x], tree.forest.position[y]
        if i == NONE or not tree.most_into(y):
            return 0
        self.spend(1)
        self._is_helped.clear()
        if j == NONE:
            self._cross_unreached(tree, y)
            self._search(tree, 0)
            return self._add_up(tree, i, NONE)
        floor: i64 = tree.lost[tree.common_ancestor(i, j)]
        self._help(tree, j, floor)
        self._search(tree, floor)
        return self._add_up(tree, i, floor)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def spend(self, steps: i64) -> None:
        """Count some steps, and let Ctrl-C through now and then."""
        self.work += steps
        if self.work > self._next_poll:
            self._next_poll = self.work + (1 << 18)
            check_signals()

    @cython.cfunc
    @cython.nogil
    def _help(self, tree: RiskTree, z: i32, floor: i64) -> None:
        if tree.cut[z] > floor and not self._is_helped.has(z):
            self._is_helped.add(z)
            self._queue.push(-tree.depth[z], z)

    @cython.cfunc
    @cython.nogil
    def _cross_unreached(self, tree: RiskTree, y: i32) -> None:
        """Help the reached nodes that y leads to through unreached ones."""
        self._is_crossed.clear()
        self._stack.size = 0
        self._stack.push(y)
        while self._stack.size:
            u = self._stack.pop()
            self.spend(tree.succ.degree(u))
            for e in range(tree.succ.start[u], tree.succ.stop[u]):
                v = tree.succ.head[e]
                if tree.forest.position[v] != NONE:
                    self._help(tree, tree.forest.position[v], 0)
                elif tree.leads_in[v] and not self._is_crossed.has(v):
                    self._is_crossed.add(v)
                    self._stack.push(v)

    @cython.cfunc
    @cython.nogil
    def _search(self, tree: RiskTree, floor: i64) -> None:
        """List the helped. Those deeper than z are done, so no node is read twice."""
        self._helped.size = 0
        while self._queue.size:
            i = z = self._queue.pop()
            self._helped.push(z)
            depth = tree.depth[z]
            while i < tree.forest.end[z]:
                self.spend(1)
                if tree.exit_depth[i] > depth or (i != z and self._is_helped.has(i)):
                    i = tree.forest.end[i]
                    continue
                v = tree.forest.vertex[i]
                for e in range(tree.succ.start[v], tree.succ.stop[v]):
                    j = tree.forest.position[tree.succ.head[e]]
                    if tree.depth[j] <= depth:
                        self._help(tree, j, floor)
                i += 1

    @cython.cfunc
    @cython.nogil
    def _add_up(self, tree: RiskTree, tail: i32, floor: i64) -> i64:
        """Return the gain: a node is spared as much as its nearest helped ancestor.

        `floor` is the odds of the failures that take the tail too. It is NONE if that
        differs among the helped.
        """
        total: i64 = 0
        for k in range(self._helped.size):
            self._queue.push(self._helped.data[k], self._helped.data[k])
        self._stack.size = 0
        while self._queue.size:
            z = self._queue.pop()
            shared: i64 = floor
            if floor == NONE:
                shared = tree.lost[tree.common_ancestor(tail, z)]
            self._drop[z] = max(tree.cut[z] - shared, 0)
            total += tree.held[z] * self._drop[z]
            while self._stack.size:
                above = self._stack.data[self._stack.size - 1]
                if tree.forest.covers(above, z):
                    total -= tree.held[z] * self._drop[above]
                    break
                self._stack.pop()
            self._stack.push(z)
        return total
