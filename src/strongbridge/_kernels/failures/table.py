"""The numbers of all single failures at once, in O(n log n) time.

On each side the failures that cut something off form a tree: the dominator tree
for vertices, the tree of bridges for edges. Each loop is a piece for the failures
on one path of that tree, so sums, maxima and minima over paths give every row.
"""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, flags, ints, longs, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64
from strongbridge._kernels.base.network import weight_of
from strongbridge._kernels.failures.damage import Damage, lesser, pairs_among
from strongbridge._kernels.failures.faults import (
    CUT_OFF,
    LARGEST,
    LOST_PAIRS,
    N_COMPONENTS,
    SMALLEST,
    WIDTH,
    Faults,
)
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.side import Side


@cython.final
@cython.cclass
class FaultTree:
    """The faults that cut something off on one side, numbered from the top down."""

    side: Side
    edges: bool
    count: i32
    guard: Ints  # by position: the lowest fault that cuts it off, or NONE
    anchor: Ints  # this and the rest by fault: its `Side.anchor`
    up: Ints
    row: Ints

    def __init__(self, side: Side, edges: bool) -> None:
        self.side, self.edges, self.count = side, edges, 0
        tree = side.tree
        self.guard = unset_ints(tree.size)
        self.anchor = unset_ints(tree.size)
        self.up = unset_ints(tree.size)
        with cython.nogil:
            for i in range(tree.size):
                p = tree.parent[i]
                if p == NONE or (not edges and tree.parent[p] == NONE):
                    self.guard[i] = NONE
                elif edges:
                    inherited = self.guard[p]
                    self.guard[i] = (
                        self._add(i, inherited) if side.bridge[i] else inherited
                    )
                elif i == p + 1:
                    self.guard[i] = self._add(p, self.guard[p])
                else:
                    self.guard[i] = self.guard[p + 1]
        self.row = unset_ints(self.count)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def _add(self, anchor: i32, up: i32) -> i32:
        self.anchor[self.count], self.up[self.count] = anchor, up
        self.count += 1
        return self.count - 1

    @cython.cfunc
    @cython.nogil
    def find(self, tail: i32, head: i32) -> i32:
        """Return the number of a fault, or NONE."""
        i = self.side.anchor(tail, head)
        return NONE if i == NONE else self.guard[i + (not self.edges)]


@cython.final
@cython.cclass
class FaultTable:
    """Lists the faults of one kind and finds their rows. `fill` adds the numbers."""

    faults: Faults
    filled: bool
    _forward: FaultTree
    _reverse: FaultTree
    _twin: Ints  # by forward fault: the same fault on the reverse side, or NONE
    _first_root: i32  # rows from here on are roots
    _root_row: Ints  # by component

    def __init__(self, forward: Side, reverse: Side, edges: bool) -> None:
        self._forward = FaultTree(forward, edges)
        self._reverse = FaultTree(reverse, edges)
        self.faults = Faults()
        self._twin = ints(self._forward.count, NONE)
        self._root_row = ints(0, NONE)
        self.filled = False
        with cython.nogil:
            self._add_rows(self._forward)
            self._add_rows(self._reverse)
        self._first_root = self.faults.tails.size

    @cython.cfunc
    @cython.nogil
    def _add_rows(self, faults: FaultTree) -> None:
        head: i32
        for f in range(faults.count):
            i = faults.anchor[f]
            tail, head = faults.side.tree.vertex[i], NONE
            if faults.edges:
                head = faults.side.tree.vertex[faults.side.tree.parent[i]]
                if not faults.side.reverse:
                    tail, head = head, tail
            same = self._forward.find(tail, head) if faults.side.reverse else NONE
            if same == NONE:
                faults.row[f] = self.faults.add(tail, head)
            else:
                faults.row[f], self._twin[same] = same, f

    @cython.ccall
    def add_roots(self, components: Partition, rootless: Partition) -> None:
        """Add the roots that are articulation points, given the graph without them."""
        pieces: Ints = ints(components.count, 0)
        owner: Ints = _owners(components, rootless)
        for piece in range(rootless.count):
            pieces[owner[piece]] += 1
        self._root_row = ints(components.count, NONE)
        for c in range(components.count):
            if pieces[c] > 1:
                self._root_row[c] = self.faults.add(components.roots[c], NONE)

    @cython.cfunc
    def find(self, tail: i32, head: i32, component: i32) -> i32:
        """Return the row of a fault in this component, or NONE if it splits nothing."""
        f = self._forward.find(tail, head)
        if f != NONE:
            return f
        f = self._reverse.find(tail, head)
        if f != NONE:
            return self._reverse.row[f]
        row = self._root_row[component] if head == NONE else NONE
        return row if row != NONE and self.faults.tails.data[row] == tail else NONE

    @cython.ccall
    def fill(
        self, components: Partition, rootless: Partition | None, weights: Longs
    ) -> None:
        """Work out the numbers. Both sides must have their loops."""
        faults = self.faults
        rows: i64 = faults.tails.size
        faults.start_numbers()
        # `find` needs none of these arrays, so each goes as soon as it has served.
        self._forward.anchor = ints(0, NONE)
        self._add_loops(self._forward, weights)
        self._forward.up = ints(0, NONE)
        self._add_loops(self._reverse, weights)
        self._reverse.anchor = self._reverse.up = self._twin = ints(0, NONE)
        damage: Damage = Damage()
        if rootless is not None:
            owner: Ints = _owners(components, rootless)
            for piece in range(rootless.count):
                row = self._root_row[owner[piece]]
                if row != NONE:
                    faults.load(row, damage)
                    damage.add(rootless.weight[piece])
                    faults.store(row, damage, damage.kept_pairs, damage.total)
        with cython.nogil:
            for row in range(rows):
                tail = faults.tails.data[row]
                whole = components.weight[components.label[tail]]
                faults.load(row, damage)
                if row < self._first_root:  # the rest stays with the root
                    failed = 0 if self._forward.edges else weight_of(weights, tail)
                    damage.add(whole - failed - damage.total)
                damage.finish(components.census, whole)
                faults.write(row, damage)
        self.filled = True

    @cython.cfunc
    def _add_loops(self, faults: FaultTree, weights: Longs) -> None:
        """Add each loop as a piece to the rows from `bottom` up to, without, `top`."""
        size = faults.side.tree.size
        weight: Longs = np.zeros(size, np.int64).data
        bottom: Ints = unset_ints(size)
        top: Ints = unset_ints(size)
        count = self._list_loops(faults, weights, bottom, top, weight)
        self._sum(faults, bottom[:count], top, weight)
        self._paint(faults, bottom, top, weight[:count])

    @cython.cfunc
    def _list_loops(
        self, faults: FaultTree, weights: Longs, bottom: Ints, top: Ints, weight: Longs
    ) -> i32:
        """Fill the last three arrays, and return the number of loops in them."""
        side = faults.side
        count: i32 = 0
        shared: _SharedPieces = _SharedPieces(faults, self._reverse, self._twin)
        with cython.nogil:
            for k in range(side.tree.size - 1, -1, -1):
                i = side.loop_order[k]
                if faults.guard[i] != NONE:
                    weight[i] += weight_of(weights, side.tree.vertex[i])
                    if side.loop[i] != NONE:
                        weight[side.loop[i]] += weight[i]
            for i in range(side.tree.size):
                low = faults.guard[i]
                if low == NONE:
                    continue
                high = NONE if side.loop[i] == NONE else faults.guard[side.loop[i]]
                if not side.reverse:
                    high = shared.skip(i, low, high)
                if high == faults.up[low]:  # most are a piece for one row alone
                    self.faults.add_piece(faults.row[low], weight[i])
                elif low != high:
                    bottom[count], top[count], weight[count] = low, high, weight[i]
                    count += 1
        return count

    @cython.cfunc
    def _sum(self, faults: FaultTree, bottom: Ints, top: Ints, weight: Longs) -> None:
        number: Ints = ints(faults.count, 0)
        total: Longs = longs(faults.count, 0)
        pairs: Longs = longs(faults.count, 0)
        numbers: Longs = self.faults.numbers
        at: i64
        with cython.nogil:
            for k in range(len(bottom)):
                low, high, inside = bottom[k], top[k], pairs_among(weight[k])
                number[low] += 1
                total[low] += weight[k]
                pairs[low] += inside
                if high != NONE:
                    number[high] -= 1
                    total[high] -= weight[k]
                    pairs[high] -= inside
            for f in range(faults.count - 1, -1, -1):
                at, up = faults.row[f], faults.up[f]
                at *= WIDTH
                numbers[at + N_COMPONENTS] += number[f]
                numbers[at + LOST_PAIRS] += pairs[f]
                numbers[at + CUT_OFF] += total[f]
                if up != NONE:
                    number[up] += number[f]
                    total[up] += total[f]
                    pairs[up] += pairs[f]

    @cython.cfunc
    def _paint(self, faults: FaultTree, bottom: Ints, top: Ints, weight: Longs) -> None:
        """Give each row its smallest and largest piece: the first to cover it."""
        order: Longs = _ascending(weight)
        unpainted: Ints = unset_ints(faults.count)
        painted: Bytes
        numbers: Longs = self.faults.numbers
        at: i64
        for descending in range(2):
            painted = flags(faults.count)
            with cython.nogil:
                for step in range(len(order)):
                    k = order[len(order) - 1 - step if descending else step]
                    f = bottom[k]
                    while f > top[k]:
                        if not painted[f]:
                            painted[f], unpainted[f] = True, faults.up[f]
                            at = faults.row[f]
                            at *= WIDTH
                            if descending:
                                at += LARGEST
                                numbers[at] = max(numbers[at], weight[k])
                            else:
                                at += SMALLEST
                                numbers[at] = lesser(numbers[at], weight[k])
                        up = unpainted[f]
                        if up != NONE and painted[up]:
                            up = unpainted[f] = unpainted[up]
                        f = up


@cython.final
@cython.cclass
class _SharedPieces:
    """Finds the faults for which a forward loop is a piece on the reverse side too.

    They are a top part of the loop's path, and lie on one *chain*: a run of faults
    in which each is the parent of the next on one side, and its child on the other.
    """

    forward: FaultTree
    reverse: FaultTree
    twin: Ints
    level: Ints
    chain: Ints  # the top fault of each fault's chain
    path: Ints  # by level: the faults above the current position
    deepest: Ints  # by chain: its last fault on that path

    def __init__(self, forward: FaultTree, reverse: FaultTree, twin: Ints) -> None:
        self.forward, self.reverse, self.twin = forward, reverse, twin
        count = 0 if forward is reverse else forward.count
        self.level, self.chain = unset_ints(count), unset_ints(count)
        self.path, self.deepest = unset_ints(count), unset_ints(count)
        for f in range(count):
            up = forward.up[f]
            self.level[f] = 0 if up == NONE else self.level[up] + 1
            self.chain[f] = f
            if (
                up != NONE
                and twin[up] != NONE
                and NONE != twin[f] == reverse.up[twin[up]]
            ):
                self.chain[f] = self.chain[up]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def skip(self, i: i32, low: i32, high: i32) -> i32:
        """Return `high`, lowered past the shared faults. Call for all i in order."""
        up = self.forward.up[low]
        if up != NONE:
            self.deepest[self.chain[up]] = up
        self.path[self.level[low]] = self.deepest[self.chain[low]] = low
        if low == high:
            return high
        first = self.path[0 if high == NONE else self.level[high] + 1]
        if self.twin[first] == NONE:
            return high
        j = self.reverse.side.tree.position[self.forward.side.tree.vertex[i]]
        if self.reverse.side.tree.covers(self.reverse.anchor[self.twin[first]], j):
            return self.deepest[self.chain[first]]
        return high


@cython.cfunc
def _ascending(weight: Longs) -> Longs:
    keys = np.asarray(weight)
    if keys.max(initial=0) < 2**16:  # NumPy sorts short integers by radix
        keys = keys.astype(np.uint16)
    return np.argsort(keys, kind="stable").astype(np.int64, copy=False).data


@cython.cfunc
def _owners(components: Partition, pieces: Partition) -> Ints:
    """Return the component that each piece came from."""
    owner: Ints = unset_ints(pieces.count)
    for v in range(len(pieces.label)):
        if pieces.label[v] != NONE:
            owner[pieces.label[v]] = components.label[v]
    return owner
