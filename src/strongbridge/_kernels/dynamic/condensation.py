"""The strong components of a changing graph, in topological order."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, grown_longs, ints, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.cycles import CycleFinder, VertexSets
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge._kernels.base.order import OrderList
from strongbridge._kernels.base.scratch import Marks, ScratchGraph
from strongbridge._kernels.dynamic.census import DynamicCensus
from strongbridge._kernels.failures.partition import Partition, busyness


@cython.cclass
class Membership(VertexSets):
    """The members, size and weight of each strong component.

    A component is named by its root. `next` links its members in a ring.
    """

    network: Network
    root: Ints  # NONE for a hidden vertex
    next: Ints
    _previous: Ints
    size: Ints  # this and the rest by root
    weight: Longs
    volume: Longs  # the members' degrees, in and out

    def __init__(self, network: Network, components: Partition) -> None:
        n = network.succ.n
        self.network, self.root, self.size = network, ints(n, NONE), ints(n, 0)
        self.next, self._previous = ints(n, NONE), ints(n, NONE)
        self.weight, self.volume = longs(n, 0), longs(n, 0)
        for c in range(components.count):
            self.enter(components.roots[c], components.roots[c])
        for v in range(n):
            if components.label[v] != NONE and self.root[v] == NONE:
                self.enter(v, components.roots[components.label[v]])

    @cython.cfunc
    @cython.nogil
    def root_of(self, v: i32) -> i32:
        return self.root[v]

    @cython.cfunc
    @cython.nogil
    def next_member(self, v: i32) -> i32:
        return self.next[v]

    @cython.cfunc
    @cython.nogil
    def volume_of(self, root: i32, edges: Adjacency) -> i64:
        return self.volume[root]

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for n vertices."""
        self.root, self.size = grown(self.root, n, NONE), grown(self.size, n, 0)
        self.next, self._previous = grown(self.next, n, 0), grown(self._previous, n, 0)
        self.weight = grown_longs(self.weight, len(self.root), 0)
        self.volume = grown_longs(self.volume, len(self.root), 0)

    @cython.cfunc
    @cython.nogil
    def enter(self, v: i32, root: i32) -> None:
        """Put a vertex that is in no component into one, which may be its own."""
        last = v if v == root else self._previous[root]
        self.next[last], self._previous[v] = v, last
        self.next[v], self._previous[root] = root, v
        self.root[v] = root
        self._count(v, 1)

    @cython.cfunc
    @cython.nogil
    def leave(self, v: i32) -> None:
        """Take a vertex out of its component. The root must be the last to leave."""
        before, after = self._previous[v], self.next[v]
        self.next[before], self._previous[after] = after, before
        self._count(v, -1)
        self.root[v] = NONE

    @cython.cfunc
    @cython.nogil
    def _count(self, v: i32, sign: i64) -> None:
        root = self.root[v]
        self.size[root] += sign
        self.weight[root] += sign * weight_of(self.network.weights, v)
        self.volume[root] += sign * self.network.succ.degree(v)
        self.volume[root] += sign * self.network.pred.degree(v)

    @cython.cfunc
    @cython.nogil
    def list_members(self, root: i32, out: Vec) -> None:
        """Push the members of a component, with the root last."""
        v = root
        for _ in range(self.size[root]):
            v = self.next[v]
            out.push(v)


@cython.cclass
class Condensation(Membership):
    """The strong components of a changing graph, in topological order.

    It finds the merges that new edges cause. The caller must report each split.

    When components merge, the largest keeps its root.
    """

    order: OrderList  # the roots, in topological order
    weights: DynamicCensus
    joined: Vec  # after a merge: the vertices whose root has changed
    joined_edges: Vec  # see `list_joined_edges`
    _stats: Stats
    _cycles: CycleFinder
    # For `list_joined_edges`.
    _waiting: Marks  # the vertices of `joined`
    _attached: Marks  # those of them that a listed edge enters
    _queue: Vec

    def __init__(self, network: Network, components: Partition, stats: Stats) -> None:
        Membership.__init__(self, network, components)
        n = network.succ.n
        self.order, self.weights = OrderList(n), DynamicCensus(components.weight)
        for c in range(components.count - 1, -1, -1):
            self.order.append(components.roots[c])
        self._stats = stats
        self._cycles = CycleFinder(network.succ, network.pred, self.order)
        self._waiting, self._attached = Marks(n), Marks(n)
        self.joined, self._queue, self.joined_edges = Vec(), Vec(), Vec()

    @cython.cfunc
    def partition(self) -> Partition:
        """Return a snapshot, in the order of `strong_components`."""
        roots = np.asarray(self.order.members())[::-1].copy()
        number = np.full(self.network.succ.n + 1, NONE, np.int32)
        number[roots] = np.arange(len(roots))
        label: Ints = number.take(np.asarray(self.root)[: len(number) - 1]).data
        components: Partition = Partition(label, len(roots), self.network.weights)
        components.roots = roots.data
        return components

    @cython.cfunc
    def add_vertex(self, v: i32) -> None:
        """Make a component of the new vertex v."""
        if v == len(self.root):
            self.reserve(v + 1)
            self.order.reserve(len(self.root))
            self._cycles.reserve(len(self.root))
            self._waiting.reserve(len(self.root))
            self._attached.reserve(len(self.root))
        self.enter(v, v)
        self.order.append(v)
        self.weights.add(self.weight[v])

    @cython.cfunc
    def remove_vertex(self, v: i32) -> None:
        """Drop v, which must be a component of its own."""
        self.weights.remove(self.weight[v])
        self.order.remove(v)
        self.leave(v)

    @cython.cfunc
    @cython.nogil
    def count_edge(self, x: i32, y: i32, change: i32) -> None:
        """Account in `volume` for an edge that has come (1) or gone (-1)."""
        self.volume[self.root[x]] += change
        self.volume[self.root[y]] += change

    @cython.cfunc
    @cython.nogil
    def link(self, x: i32, y: i32) -> bool:
        """Account for a new edge between components, and return whether some merge.

        Call `count_edge` first.
        """
        tail, head = self.root[x], self.root[y]
        if self.order.precedes(tail, head):
            return False
        work: i64 = self._cycles.reorder(self, tail, head)
        self._stats.edges_scanned += work
        if self._cycles.cycle.size:
            self._merge(self._cycles.cycle, head)
        return self._cycles.cycle.size > 0

    @cython.cfunc
    @cython.nogil
    def _merge(self, cycle: Vec, head: i32) -> None:
        largest = head
        for k in range(cycle.size):
            self.weights.remove(self.weight[cycle.data[k]])
            if self.size[cycle.data[k]] > self.size[largest]:
                largest = cycle.data[k]
        self.order.move_after(head, largest)
        self.joined.size = 0
        for k in range(cycle.size):
            if cycle.data[k] != largest:
                self.order.remove(cycle.data[k])
                self.list_members(cycle.data[k], self.joined)
        for k in range(self.joined.size):
            self.leave(self.joined.data[k])
            self.enter(self.joined.data[k], largest)
        self.weights.add(self.weight[largest])

    @cython.cfunc
    @cython.nogil
    def split(
        self, root: i32, leavers: ScratchGraph, upstream: i32, roots: Vec
    ) -> None:
        """Make components of the vertices that leave one, and list their `roots`.

        `leavers` holds those vertices and the edges among them. The old root no longer
        reaches the first `upstream` of them, and still reaches the others.
        """
        leavers.find_components()
        self.weights.remove(self.weight[root])
        roots.size = 0
        for _ in range(leavers.found.count):
            roots.push(NONE)
        for k in range(leavers.vertices.size):
            v, best = leavers.vertices.data[k], roots.data[leavers.found.label[k]]
            self.leave(v)
            if best == NONE or self._busyness(v) > self._busyness(best):
                roots.data[leavers.found.label[k]] = v
        for c in range(leavers.found.count):
            self.enter(roots.data[c], roots.data[c])
            if leavers.local[roots.data[c]] >= upstream:
                self.order.insert_after(root, roots.data[c])
        for k in range(leavers.vertices.size):
            if self.root[leavers.vertices.data[k]] == NONE:
                self.enter(leavers.vertices.data[k], roots.data[leavers.found.label[k]])
        for c in range(leavers.found.count - 1, -1, -1):
            self.weights.add(self.weight[roots.data[c]])
            if leavers.local[roots.data[c]] < upstream:
                self.order.insert_before(root, roots.data[c])
        self.weights.add(self.weight[root])

    @cython.cfunc
    @cython.nogil
    def _busyness(self, v: i32) -> i64:
        return busyness(self.network.succ, self.network.pred, v)

    @cython.cfunc
    @cython.nogil
    def list_joined_edges(self, succ: Adjacency, pred: Adjacency) -> None:
        """Set `joined_edges` to the ends of the inner edges that touch `joined`.

        They are in an order in which the root reaches each tail by old edges and
        earlier ones of the list. Self-loops are left out.
        """
        root = self.root[self.joined.data[0]]
        self._waiting.clear()
        self._attached.clear()
        self.joined_edges.size = self._queue.size = 0
        for k in range(self.joined.size):
            self._waiting.add(self.joined.data[k])
        for k in range(self.joined.size):
            v = self.joined.data[k]
            self._stats.edges_scanned += pred.degree(v) + succ.degree(v)
            for e in range(pred.start[v], pred.stop[v]):
                u = pred.head[e]
                if self.root[u] == root and not self._waiting.has(u):
                    self._list_edge(u, v)
        k = 0
        while k < self._queue.size:
            u = self._queue.data[k]
            k += 1
            for e in range(succ.start[u], succ.stop[u]):
                if self.root[succ.head[e]] == root and succ.head[e] != u:
                    self._list_edge(u, succ.head[e])

    @cython.cfunc
    @cython.nogil
    def _list_edge(self, u: i32, v: i32) -> None:
        self.joined_edges.push_pair(u, v)
        if self._waiting.has(v) and not self._attached.has(v):
            self._attached.add(v)
            self._queue.push(v)
