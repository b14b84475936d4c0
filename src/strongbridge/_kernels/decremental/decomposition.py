"""Łącki's SCC-decomposition, in layers that rest on one another.

Sections 3.1 and 3.3 of Georgiadis, Hansen, Italiano, Krinninger and Parotsidis,
"Decremental Data Structures for Connectivity and Dominators in Directed Graphs".

A layer is a partial decomposition: a forest of *nodes*, each a strongly connected
set of vertices. Its external nodes, the leaves, are the pieces of the layer below.
Its k internal vertices are added to the graph one at a time, and node i < k is the
component of the i-th just after it is added. So a parent has a higher number than
its internal children. The roots are the layer's own pieces.

An internal node consists of its own vertex and its children. The children form an
acyclic graph, so the node is strongly connected as long as each child has an edge
in and an edge out within the node. Only those two counts are stored. A child that
lacks either is *stranded*: it leaves its parent, and is *loose* until it has risen
to an ancestor that holds it on a cycle, or has become a root.

The paper scans every part that leaves a node, at every level that it passes. Here
the largest part takes the node's place and is not scanned, as the paper arranges
for leaves only, and loose nodes rise at once past ancestors that they have no edge
with. The paper's bound still holds:

- Scanning a node costs at most its *volume*: its vertices, and the ends of edges
  that they had at first. A layer's volume is at most V = n + 2m.
- Let P be the sum, over the vertices, of volume times the number of internal nodes
  that hold the vertex. P is at most kV. It never rises, since nodes only shrink.
- When a leaf splits, all parts but the largest are scanned once. Each has at most
  half the leaf's volume, so these scans cost O(V log V) in all.
- Every other scan costs no more than a fall in P, and each fall pays for at most
  two scans. `_lift` and `_break_up` say which fall pays for which.

So a layer scans O(Vk + V log V) edges over all deletions.

The child that holds the far end of an edge is found by climbing, where the paper
has a table of O(n^2 log n) entries. Paths are compressed during one repair, so the
climbs cost O(k) for a deletion, as the paper's do, and at worst O(log k) for each
scanned edge.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, flags, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, i64
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.decremental.piece_table import PieceTable

# The fields of a node.
PARENT: Final[i32] = 0
CHILD: Final[i32] = 1
NEXT: Final[i32] = 2
PREVIOUS: Final[i32] = 3
EDGES_IN: Final[i32] = 4  # from its siblings and its parent's own vertex
EDGES_OUT: Final[i32] = 5
VOLUME: Final[i32] = 6  # its vertices, and the ends of edges that they had at first
FIELDS: Final[i32] = 7

TOP: Final[i32] = 2147483647  # the parent of a root: above every internal node


@cython.final
@cython.cclass
class LayerNodes:
    """The nodes of all layers. The methods act on the one that was last opened.

    External node `k + i` is piece i of the layer `below`.
    """

    succ: Adjacency
    pred: Adjacency
    pieces: PieceTable
    scanned: i64
    k: i32
    below: i32
    members: Ints  # what `gather` found
    n_members: i32
    loose: Vec  # the parts of a broken node but the largest; they have no parent yet
    _low: i32  # the first internal vertex
    _base: i64
    _cells: Ints
    _volume: Ints  # by vertex
    _stack: Ints
    _ends: Ints
    _nearest: i32  # the lowest node that may count an edge which `_scan` left out
    _is_loose: Bytes
    _has_shortcut: Marks
    _shortcut: Ints

    def __init__(self, count: i32, graph: Network, pieces: PieceTable) -> None:
        self.succ, self.pred, self.pieces = graph.succ, graph.pred, pieces
        n = self.succ.n
        self._cells = unset_ints(pieces.n * count * FIELDS)
        self.members, self._stack = unset_ints(n), unset_ints(n)
        self._ends, self._is_loose = unset_ints(self.succ.m), flags(n)
        self._has_shortcut, self._shortcut = Marks(n), unset_ints(n)
        self.loose, self.scanned, self._nearest = Vec(), 0, TOP
        self._volume = unset_ints(n)
        for v in range(n):
            self._volume[v] = 1 + self.succ.degree(v) + self.pred.degree(v)

    @cython.cfunc
    def open(self, layer: i32, below: i32, low: i32, k: i32) -> None:
        """Select a layer, whose internal vertices are `low` to `low + k - 1`."""
        self._base = self.pieces.n * layer
        self.below, self._low, self.k = below, low, k
        self._has_shortcut.clear()
        self.loose.size = 0

    @cython.cfunc
    @cython.inline
    def get(self, node: i32, field: i32) -> i32:
        """Return a field of a node."""
        return self._cells[(self._base + node) * FIELDS + field]

    @cython.cfunc
    @cython.inline
    def peek(self, layer: i32, node: i32, field: i32) -> i32:
        """Return a field in any layer."""
        return self._cells[(self.pieces.n * layer + node) * FIELDS + field]

    @cython.cfunc
    @cython.inline
    def put(self, node: i32, field: i32, value: i32) -> None:
        """Set a field of a node."""
        self._cells[(self._base + node) * FIELDS + field] = value

    @cython.cfunc
    @cython.inline
    def add(self, node: i32, field: i32, amount: i32) -> None:
        """Add to a field of a node."""
        self._cells[(self._base + node) * FIELDS + field] += amount

    @cython.cfunc
    @cython.inline
    def node_of(self, v: i32) -> i32:
        """Return the lowest node that holds v, or NONE."""
        if 0 <= v - self._low < self.k:
            return v - self._low
        piece = self.pieces.label(self.below, v)
        return NONE if piece == NONE else self.k + piece

    @cython.cfunc
    def create(self, node: i32) -> None:
        """Make a root without children."""
        self.put(node, PARENT, TOP)
        self.put(node, CHILD, NONE)
        self.put(node, EDGES_IN, 0)
        self.put(node, EDGES_OUT, 0)
        self.gather(node)
        volume: i32 = 0
        for i in range(self.n_members):
            volume += self._volume[self.members[i]]
        self.put(node, VOLUME, volume)

    @cython.cfunc
    def link(self, node: i32, parent: i32) -> None:
        """Make a root the first child of a parent."""
        self.put(node, PARENT, parent)
        first = self.get(parent, CHILD)
        self.put(node, NEXT, first)
        self.put(node, PREVIOUS, NONE)
        self.put(parent, CHILD, node)
        if first != NONE:
            self.put(first, PREVIOUS, node)

    @cython.cfunc
    def _unlink(self, node: i32) -> None:
        before, after = self.get(node, PREVIOUS), self.get(node, NEXT)
        if before == NONE:
            self.put(self.get(node, PARENT), CHILD, after)
        else:
            self.put(before, NEXT, after)
        if after != NONE:
            self.put(after, PREVIOUS, before)
        self.put(node, PARENT, TOP)

    @cython.ccall
    def gather(self, node: i32) -> None:
        """List a node's vertices in `members`."""
        count: i32 = 0
        waiting: i32 = 0
        while True:
            if node < self.k:
                self.members[count] = self._low + node
                count += 1
                child = self.get(node, CHILD)
                while child != NONE:
                    self._stack[waiting] = child
                    waiting += 1
                    child = self.get(child, NEXT)
            else:
                v = self.pieces.first(self.below, node - self.k)
                while v != NONE:
                    self.members[count] = v
                    count += 1
                    v = self.pieces.after(self.below, v)
            if not waiting:
                self.n_members = count
                return
            waiting -= 1
            node = self._stack[waiting]

    @cython.cfunc
    @cython.inline
    def _step_up(self, node: i32) -> i32:
        if self._has_shortcut.has(node):
            return self._shortcut[node]
        return self.get(node, PARENT)

    @cython.cfunc
    def highest(self, node: i32, bound: i32) -> i32:
        """Return the highest ancestor numbered below `bound`, or else the node itself.

        The shortcuts that this leaves last until the next `open`. Until then the
        bound must not fall, and the nodes below it must keep their parents.
        """
        top, up = node, self._step_up(node)
        while up < bound:
            top, up = up, self._step_up(up)
        while node != top:
            up = self._step_up(node)
            self._has_shortcut.add(node)
            self._shortcut[node], node = top, up
        return top

    @cython.cfunc
    def _scan(self, lists: Adjacency, node: i32, parent: i32) -> i32:
        """List in `_ends` where the edges of the gathered node end within `parent`.

        An end is a sibling, or `parent` for its own vertex. Return their number.
        """
        count: i32 = 0
        for i in range(self.n_members):
            v = self.members[i]
            self.scanned += lists.degree(v)
            for e in range(lists.start[v], lists.stop[v]):
                end = self.node_of(lists.head[e])
                if end == NONE:
                    continue
                level = end
                if not parent <= end < self.k:
                    end = self.highest(end, parent)
                    level = self.get(end, PARENT)
                if level != parent:
                    self._nearest = min(self._nearest, level)
                elif end != node:
                    self._ends[count] = end
                    count += 1
        return count

    @cython.cfunc
    def remove_edge(self, u: i32, v: i32) -> bool:
        """Subtract an edge from the counts; return whether some node held both ends.

        The ends must not be in the same leaf. If a root breaks, all its parts but
        the largest are left in `loose`.
        """
        tail, head = self.node_of(u), self.node_of(v)
        if NONE in (tail, head):
            return False
        parent = tail if tail < self.k else self.get(tail, PARENT)
        other = head if head < self.k else self.get(head, PARENT)
        while parent != other:
            if parent < other:
                tail, parent = parent, self.get(parent, PARENT)
            else:
                head, other = other, self.get(other, PARENT)
        if parent == TOP:
            return False
        self._lose_edge(tail, EDGES_OUT, parent)
        self._lose_edge(head, EDGES_IN, parent)
        if self.loose.size:
            self._lift(self._break_up(parent))
        return True

    @cython.cfunc
    def split_leaf(self, piece: i32, first_new: i32) -> None:
        """Split the leaf of a piece that has broken in the layer below.

        The parts that left it are the pieces from `first_new` on. If a root breaks,
        all its parts but the largest are left in `loose`.
        """
        for new in range(self.k + first_new, self.k + self.pieces.count[self.below]):
            self.create(new)
            self.add(self.k + piece, VOLUME, -self.get(new, VOLUME))
            self.loose.push(new)
        self._lift(self.k + piece)

    @cython.cfunc
    def _lose_edge(self, node: i32, field: i32, parent: i32) -> None:
        if self.get(node, PARENT) == parent:
            self.add(node, field, -1)
            self._release_if_stranded(node)

    @cython.cfunc
    def _release_if_stranded(self, node: i32) -> None:
        if not (self.get(node, EDGES_IN) and self.get(node, EDGES_OUT)):
            self._unlink(node)
            self.loose.push(node)

    @cython.cfunc
    def _lift(self, kept: i32) -> None:
        """Raise the loose nodes until each has a parent or is a root.

        Invariant: `kept` and the loose nodes are the parts of one broken node. `kept`
        is the largest, and still has that node's place and counts.

        Each round scans the loose nodes once. They have just left a node, and that
        fall in P pays. There are two exceptions: the parts of a leaf have halved, and
        `_break_up` pays for what remains of a node whose place a child has taken.
        """
        while self.loose.size and self.get(kept, PARENT) != TOP:
            parent = self.get(kept, PARENT)
            if self._count_loose(kept, parent):
                self._settle(kept, parent)
                if self.loose.size:
                    kept = self._break_up(parent)
                continue
            # No cycle below `_nearest` passes through a loose node, so they leave
            # all those ancestors, and the counts there stay right.
            volume: i32 = 0
            for i in range(self.loose.size):
                self.put(self.loose.data[i], PARENT, TOP)
                volume += self.get(self.loose.data[i], VOLUME)
            while parent < self._nearest:
                self.add(parent, VOLUME, -volume)
                kept, parent = parent, self.get(parent, PARENT)

    @cython.cfunc
    def _count_loose(self, kept: i32, parent: i32) -> bool:
        """Count the loose nodes' edges within `parent`, and correct those of `kept`.

        `kept` is not scanned. It gains the edges between itself and a loose node, and
        loses those between a loose node and the rest of `parent`, which it counted
        while they were one node. If there are none of the second kind, leave its
        counts as they are and return False: all the loose nodes must rise further.
        """
        loose = self.loose
        for i in range(loose.size):
            self.put(loose.data[i], PARENT, parent)
            self._is_loose[loose.data[i]] = True
        self._nearest = TOP
        gained_in: i32 = 0
        gained_out: i32 = 0
        lost_in: i32 = 0
        lost_out: i32 = 0
        for i in range(loose.size):
            node = loose.data[i]
            self.gather(node)
            self.put(node, EDGES_OUT, self._scan(self.succ, node, parent))
            for j in range(self.get(node, EDGES_OUT)):
                gained_in += self._ends[j] == kept
                lost_out += self._ends[j] != kept and not self._is_loose[self._ends[j]]
            self.put(node, EDGES_IN, self._scan(self.pred, node, parent))
            for j in range(self.get(node, EDGES_IN)):
                gained_out += self._ends[j] == kept
                lost_in += self._ends[j] != kept and not self._is_loose[self._ends[j]]
        for i in range(loose.size):
            self._is_loose[loose.data[i]] = False
        if not (lost_in or lost_out):
            return False
        self.add(kept, EDGES_IN, gained_in - lost_in)
        self.add(kept, EDGES_OUT, gained_out - lost_out)
        return True

    @cython.cfunc
    def _settle(self, kept: i32, parent: i32) -> None:
        """Make the loose nodes children of `parent`, and release the stranded ones."""
        count, self.loose.size = self.loose.size, 0
        for i in range(count):
            node = self.loose.data[i]
            self.link(node, parent)
            self._release_if_stranded(node)
        self._release_if_stranded(kept)

    @cython.cfunc
    def _break_up(self, parent: i32) -> i32:
        """Release each child that is stranded in turn, and return the largest part.

        That part takes the parent's place, and the others are left loose. Each child
        that leaves lowers P by its volume, which pays for scanning it here. If the
        largest part is such a child, it is larger than what remains of the parent. So
        it also pays for `_recount`, and for the next scan of the parent in `_lift`.
        """
        loose = self.loose
        done: i32 = 0
        while done < loose.size:
            node = loose.data[done]
            done += 1
            if self.get(node, VOLUME) > self.get(parent, VOLUME) >> 1:
                done = loose.size
                self._recount(parent)
            elif self.get(node, EDGES_OUT):
                self.gather(node)
                for j in range(self._scan(self.succ, node, parent)):
                    self._lose_edge(self._ends[j], EDGES_IN, parent)
            elif self.get(node, EDGES_IN):
                self.gather(node)
                for j in range(self._scan(self.pred, node, parent)):
                    self._lose_edge(self._ends[j], EDGES_OUT, parent)
        best: i32 = 0
        for i in range(loose.size):
            volume = self.get(loose.data[i], VOLUME)
            self.add(parent, VOLUME, -volume)
            if volume > self.get(loose.data[best], VOLUME):
                best = i
        kept = loose.data[best]
        if self.get(kept, VOLUME) <= self.get(parent, VOLUME):
            return parent
        loose.data[best] = parent
        above = self.get(parent, PARENT)
        if above != TOP:
            self._unlink(parent)
            self.link(kept, above)
            self.put(kept, EDGES_IN, self.get(parent, EDGES_IN))
            self.put(kept, EDGES_OUT, self.get(parent, EDGES_OUT))
        return kept

    @cython.cfunc
    def _recount(self, parent: i32) -> None:
        """Count the edges of the remaining children, once over half has left."""
        child = self.get(parent, CHILD)
        while child != NONE:
            self.gather(child)
            self.put(child, EDGES_OUT, self._scan(self.succ, child, parent))
            self.put(child, EDGES_IN, self._scan(self.pred, child, parent))
            child = self.get(child, NEXT)
        child = self.get(parent, CHILD)
        while child != NONE:
            node, child = child, self.get(child, NEXT)
            self._release_if_stranded(node)
