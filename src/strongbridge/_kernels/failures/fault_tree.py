"""The faults that cut something off on one side, as a tree.

For vertices it is the dominator tree without its roots and leaves, and for edges the
tree of bridges. A fault cuts off all that the faults below it do.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.failures.side import Side


@cython.final
@cython.cclass
class FaultTree:
    """The faults that cut something off on one side, nested by what they cut off.

    Faults are numbered from the top down, so each is after its parent.
    """

    side: Side
    edges: bool
    count: i32
    lowest: Ints  # by position: the lowest fault that cuts it off, or NONE
    subtree: Ints  # by fault: its `Side.top_of`
    up: Ints  # by fault: its parent, or NONE
    row: Ints  # by fault: its row in `Faults`, which `FaultTable` sets

    def __init__(self, side: Side, edges: bool) -> None:
        self.side, self.edges, self.count = side, edges, 0
        tree = side.tree
        self.lowest = unset_ints(tree.size)
        self.subtree = unset_ints(tree.size)
        self.up = unset_ints(tree.size)
        with cython.nogil:
            for i in range(tree.size):
                p = tree.parent[i]
                if p == NONE or (not edges and tree.parent[p] == NONE):
                    self.lowest[i] = NONE
                elif edges:
                    inherited = self.lowest[p]
                    self.lowest[i] = (
                        self._add(i, inherited) if side.bridge[i] else inherited
                    )
                elif i == p + 1:
                    self.lowest[i] = self._add(p, self.lowest[p])
                else:
                    self.lowest[i] = self.lowest[p + 1]
        self.row = unset_ints(self.count)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _add(self, subtree: i32, up: i32) -> i32:
        self.subtree[self.count], self.up[self.count] = subtree, up
        self.count += 1
        return self.count - 1

    @cython.cfunc
    @cython.nogil
    def find(self, tail: i32, head: i32) -> i32:
        """Return the number of a fault, or NONE."""
        i = self.side.top_of(tail, head)
        return NONE if i == NONE else self.lowest[i + (not self.edges)]


@cython.final
@cython.cclass
class SharedPieces:
    """Finds the faults for which a forward loop is a piece on the reverse side too.

    Such a piece must be counted only once. Those faults are the upper end of the loop's
    path in the forward tree. They lie on one *chain*: a run of faults in which each is
    the parent of the next on one side, and its child on the other.
    """

    forward: FaultTree
    reverse: FaultTree
    on_reverse: Ints  # by forward fault: its number on the reverse side, or NONE
    level: Ints  # by forward fault: its depth
    chain: Ints  # the top fault of each fault's chain
    path: Ints  # by level: the faults above the current position
    deepest: Ints  # by chain: its last fault on that path

    def __init__(
        self, forward: FaultTree, reverse: FaultTree, on_reverse: Ints
    ) -> None:
        self.forward, self.reverse, self.on_reverse = forward, reverse, on_reverse
        count = 0 if forward is reverse else forward.count
        self.level, self.chain = unset_ints(count), unset_ints(count)
        self.path, self.deepest = unset_ints(count), unset_ints(count)
        for f in range(count):
            up = forward.up[f]
            self.level[f] = 0 if up == NONE else self.level[up] + 1
            self.chain[f] = f
            if (
                up != NONE
                and on_reverse[up] != NONE
                and NONE != on_reverse[f] == reverse.up[on_reverse[up]]
            ):
                self.chain[f] = self.chain[up]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def skip(self, i: i32, low: i32, high: i32) -> i32:
        """Return the end `high` of loop i's path, moved down past the shared faults.

        Call this for the positions i in ascending order, since it keeps `path`.
        """
        up = self.forward.up[low]
        if up != NONE:
            self.deepest[self.chain[up]] = up
        self.path[self.level[low]] = self.deepest[self.chain[low]] = low
        if low == high:
            return high
        first = self.path[0 if high == NONE else self.level[high] + 1]
        if self.on_reverse[first] == NONE:
            return high
        j = self.reverse.side.tree.position[self.forward.side.tree.vertex[i]]
        if self.reverse.side.tree.covers(
            self.reverse.subtree[self.on_reverse[first]], j
        ):
            return self.deepest[self.chain[first]]
        return high
