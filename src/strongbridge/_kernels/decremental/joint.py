"""The strong components of G - w for every w at once, under edge deletions.

The balanced joint SCC-decomposition: sections 3.2 to 3.4 of Georgiadis, Hansen,
Italiano, Krinninger and Parotsidis, "Decremental Data Structures for Connectivity
and Dominators in Directed Graphs". All deletions together scan O(mn log n) edges.

The range of all vertices is halved recursively. Each range S has a layer whose
pieces are the components of G - S. That layer rests on the layer of the range that
S is half of, and adds the vertices of the other half. So all ranges inside S share
the work for S. On the layer of each single vertex w rests a last one, its *crown*,
which adds w and so counts the edges between the pieces of G - w.

There are O(n) layers, with O(n log n) internal vertices in all. The bound above
follows from that of one layer, which `decomposition` argues. Memory is O(n^2).
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, check_count, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Ints, Longs, check_signals, i32
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, network_of, weight_of
from strongbridge._kernels.decremental.building import Builder
from strongbridge._kernels.decremental.decomposition import (
    CHILD,
    EDGES_IN,
    NEXT,
    LayerNodes,
)
from strongbridge._kernels.decremental.memory import check_memory, memory_needed
from strongbridge._kernels.decremental.piece_table import PieceTable
from strongbridge._kernels.failures.partition import inner_edges


@cython.final
@cython.cclass
class JointDecomposition:
    """The strong components of a graph G, and of G - w for each vertex w.

    It holds all the layers, and a `graph` of its own with the edges within components.

    Only the n vertices that are on cycles at first, self-loops aside, take part. They
    are numbered from 0: `vertex[i]` is the caller's number for i, and `index` is the
    inverse, with NONE for the others. Only `remove_edge` takes the caller's numbers.

    Row w < n of `pieces` holds the components of G - w, and row n those of G. After
    `remove_edge`, `broken` lists those of these rows in which a piece has split. The
    largest part keeps the label `old_piece[row]`, and the other parts are the pieces
    from `first_new[row]` on. `removed` lists the ends of the edges that `graph` has
    lost: the deleted edge, and any that now join two components.
    """

    n: i32
    vertex: Ints
    index: Ints
    graph: Network
    pieces: PieceTable
    broken: Vec
    removed: Vec
    old_piece: Ints
    first_new: Ints
    # By vertex w: rises when the pieces of G - w change, or an edge out of w may have
    # become a strong bridge.
    revision: Ints
    layers: LayerNodes
    stats: Stats
    # By layer. Each of the first 2n has the row of `pieces` with its number. All
    # crowns have the same pieces, those of G, so only that of vertex 0 is among them.
    _below: Ints
    _low: Ints  # its internal vertices start here
    _k: Ints
    _left: Ints  # the layers that rest on it, or NONE
    _right: Ints
    _waiting: Vec

    def __init__(self, succ: Adjacency, weights: Longs, stats: Stats) -> None:
        """Raise `TooLargeError` if the tables will not fit. `weights` may be empty."""
        self.stats, self.broken, self._waiting = stats, Vec(), Vec()
        self.removed = Vec()
        self._keep_cycles(succ)
        n, m = self.n, self.graph.succ.m
        check_memory(memory_needed(n, m), n)
        check_count(int(n) + 2 * int(m), "vertices and ends of edges")
        weight: Longs = np.empty(n, np.int64).data
        for i in range(n):
            weight[i] = weight_of(weights, self.vertex[i])
        self.pieces = PieceTable(2 * n + 1, n + 1, weight)
        self.layers = LayerNodes(3 * n, self.graph, self.pieces)
        self.old_piece, self.first_new = ints(3 * n, NONE), ints(3 * n, 0)
        self.revision = ints(n, 0)
        self._below, self._low, self._k = ints(3 * n, 0), ints(3 * n, 0), ints(3 * n, 0)
        self._left, self._right = ints(3 * n, NONE), ints(3 * n, NONE)
        if n:
            self._build()

    def _keep_cycles(self, succ: Adjacency) -> None:
        tails, heads = inner_edges(succ, strong_components(succ, ints(0, 0))[0])
        vertex = np.unique(tails)
        index = np.full(succ.n, NONE, np.int32)
        index[vertex] = np.arange(len(vertex))
        self.n, self.vertex, self.index = len(vertex), vertex.data, index.data
        self.graph = network_of(self.n, index[tails].data, index[heads].data)

    @cython.cfunc
    def _build(self) -> None:
        builder: Builder = Builder(self.layers)
        n: i32 = self.n
        below: i32
        low: i32
        high: i32
        self.pieces.clear(n + 1)  # the bottom layer leaves all vertices out
        ranges = [(n + 1, 0, n)]
        unused = n + 2
        while ranges:
            check_signals()
            below, low, high = ranges.pop()
            if high - low == 1:
                self._left[below] = self._crown(low)
                self._add_layer(builder, self._crown(low), below, low, 1)
                continue
            middle = (low + high) >> 1
            left = low if middle - low == 1 else unused
            unused += left == unused
            right = middle if high - middle == 1 else unused
            unused += right == unused
            self._left[below], self._right[below] = left, right
            self._add_layer(builder, left, below, middle, high - middle)
            self._add_layer(builder, right, below, low, middle - low)
            ranges += [(left, low, middle), (right, middle, high)]
        self._report_work()

    @cython.cfunc
    def _add_layer(
        self, builder: Builder, layer: i32, below: i32, low: i32, k: i32
    ) -> None:
        self._below[layer], self._low[layer], self._k[layer] = below, low, k
        self.open(layer)
        builder.build()
        if layer < 2 * self.n:
            self.pieces.clear(layer)
            self._name_loose(layer)

    @cython.cfunc
    @cython.inline
    def _crown(self, w: i32) -> i32:
        return 2 * self.n + w if w else self.n

    @cython.ccall
    def open(self, layer: i32) -> None:
        """Select the layer that the methods of `layers` act on."""
        self.layers.open(layer, self._below[layer], self._low[layer], self._k[layer])

    @cython.cfunc
    def _name_loose(self, layer: i32) -> None:
        """Make a new piece of each loose node."""
        layers = self.layers
        for i in range(layers.loose.size):
            layers.gather(layers.loose.data[i])
            self.pieces.split_off(layer, layers.members, layers.n_members)

    @cython.cfunc
    def _report_work(self) -> None:
        self.stats.edges_scanned += self.layers.scanned
        self.layers.scanned = 0

    @cython.ccall
    def remove_edge(self, x: i32, y: i32) -> None:
        """Remove one copy of an edge that the caller's graph had until now."""
        self.broken.size = self.removed.size = 0
        u, v = self.index[x], self.index[y]
        if NONE in (u, v) or u == v or not self.together(self.n, u, v):
            return
        self.graph.remove_edge(u, v)
        self.removed.push_pair(u, v)
        components = self.pieces.count[self.n]
        self._visit_above(self.n + 1)
        while self._waiting.size:
            self._repair(self._waiting.pop(), u, v)
        for piece in range(components, self.pieces.count[self.n]):
            self._isolate(piece)
        self._report_work()

    @cython.cfunc
    def _visit_above(self, layer: i32) -> None:
        if self._right[layer] != NONE:
            self._waiting.push(self._right[layer])
        if self._left[layer] != NONE:
            self._waiting.push(self._left[layer])

    @cython.cfunc
    def _repair(self, layer: i32, u: i32, v: i32) -> None:
        """Bring a layer up to date, after the layer below it."""
        layers, below = self.layers, self._below[layer]
        self.open(layer)
        self.old_piece[layer] = NONE
        split: bool = self.old_piece[below] != NONE
        if split:
            layers.split_leaf(self.old_piece[below], self.first_new[below])
        elif not layers.remove_edge(u, v):
            self._visit_above(layer)
            return
        if below < self.n and (
            split or layers.loose.size or self._has_one_way_in(below, v)
        ):
            self.revision[below] += 1
        if layers.loose.size and layer < 2 * self.n:
            self.old_piece[layer] = self.pieces.label(layer, u)
            self.first_new[layer] = self.pieces.count[layer]
            self._name_loose(layer)
            self._visit_above(layer)
            if layer <= self.n:
                self.broken.push(layer)

    @cython.cfunc
    def _isolate(self, piece: i32) -> None:
        """Drop the edges between a new component and the others.

        They are on no cycle, so no layer counts them.
        """
        succ, pred, removed = self.graph.succ, self.graph.pred, self.removed
        v = self.pieces.first(self.n, piece)
        while v != NONE:
            start = removed.size
            for e in range(succ.start[v], succ.stop[v]):
                if not self.together(self.n, v, succ.head[e]):
                    removed.push_pair(v, succ.head[e])
            for e in range(pred.start[v], pred.stop[v]):
                if not self.together(self.n, v, pred.head[e]):
                    removed.push_pair(pred.head[e], v)
            for i in range(removed.size - 2, start - 1, -2):
                self.graph.remove_edge(removed.data[i], removed.data[i + 1])
            v = self.pieces.after(self.n, v)

    @cython.cfunc
    @cython.inline
    def together(self, row: i32, u: i32, v: i32) -> bool:
        """Return whether two distinct vertices are strongly connected without `row`.

        It is False if one of them is `row`. With `row == n` nothing fails.
        """
        return self.pieces.label(row, u) == self.pieces.label(row, v)

    @cython.cfunc
    def has_split(self) -> bool:
        """Return whether the last deletion broke a component."""
        ends = self.removed
        return ends.size > 0 and not self.together(self.n, ends.data[0], ends.data[1])

    @cython.cfunc
    def list_parted(self, row: i32, v: i32, out: Vec) -> None:
        """Add to `out` the pieces of a broken row that were just separated from v."""
        own, old = self.pieces.label(row, v), self.old_piece[row]
        if own != old:
            if own < self.first_new[row]:
                return
            out.push(old)
        for piece in range(self.first_new[row], self.pieces.count[row]):
            if piece != own:
                out.push(piece)

    @cython.cfunc
    def degree(self, w: i32, piece: i32, field: i32) -> i32:
        """Return EDGES_IN or EDGES_OUT of a piece of G - w within w's component."""
        return self.layers.peek(self._crown(w), 1 + piece, field)

    @cython.ccall
    def is_bridge(self, u: i32, v: i32) -> bool:
        """Return whether an edge that exists is a strong bridge.

        It is one exactly if no other edge enters v's piece of G - u. The pieces form an
        acyclic graph, so u reaches the tail of any other such edge without entering
        that piece, which gives a second way to v.
        """
        return self.together(self.n, u, v) and self._has_one_way_in(u, v)

    @cython.cfunc
    def _has_one_way_in(self, w: i32, v: i32) -> bool:
        return v != w and self.degree(w, self.pieces.label(w, v), EDGES_IN) == 1

    @cython.cfunc
    def edge_parts(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        """Return whether a strong bridge separates distinct vertices (Lemma 5.5)."""
        return not (self.together(tail, u, v) or self.together(head, u, v))

    @cython.ccall
    def next_piece(self, w: i32, piece: i32) -> i32:
        """Return the next piece of G - w within w's component.

        Pass NONE to get the first. After the last, the result is NONE.
        """
        node = self.layers.peek(
            self._crown(w), 1 + piece, CHILD if piece == NONE else NEXT
        )
        return NONE if node == NONE else node - 1
