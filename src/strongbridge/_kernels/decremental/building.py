"""The first state of a layer of SCC-decompositions.

The paper finds strong components once for each internal vertex. Here a binary
search finds, for all edges together, the node that first holds both ends, as in
Tarjan, "An Improved Algorithm for Hierarchical Clustering Using Strong
Components". The forest is the same, in O(m log k) time instead of O(mk).
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.scratch import ScratchGraph
from strongbridge._kernels.decremental.decomposition import (
    EDGES_IN,
    EDGES_OUT,
    PARENT,
    TOP,
    VOLUME,
    LayerNodes,
)


@cython.final
@cython.cclass
class Builder:
    """Builds the first state of one layer after another, in the same work space."""

    layers: LayerNodes
    _tails: Ints  # the edges between nodes
    _heads: Ints
    _tasks: Vec
    _graph: ScratchGraph

    def __init__(self, layers: LayerNodes) -> None:
        n, m = layers.succ.n, layers.succ.m
        self.layers, self._tasks, self._graph = layers, Vec(), ScratchGraph(n)
        self._tails, self._heads = unset_ints(m), unset_ints(m)

    @cython.cfunc
    def build(self) -> None:
        """Build the open layer, and leave its roots in `loose`."""
        layers, tasks = self.layers, self._tasks
        nodes = layers.k + layers.pieces.count[layers.below]
        largest: i32 = 0
        for node in range(nodes):
            layers.create(node)
            if layers.get(node, VOLUME) > layers.get(largest, VOLUME):
                largest = node
        self._plan(0, layers.k, 0, self._list_edges(nodes, largest))
        while tasks.size:
            stop, start = tasks.pop(), tasks.pop()
            high, low = tasks.pop(), tasks.pop()
            if low == high:
                self._join(low, start, stop)
            else:
                middle = (low + high) >> 1
                split = self._sort_out(middle, start, stop)
                self._plan(middle + 1, high, split, stop)
                self._plan(low, middle, start, split)
        for node in range(nodes):
            if layers.get(node, PARENT) == TOP:
                layers.loose.push(node)

    @cython.cfunc
    def _plan(self, low: i32, high: i32, start: i32, stop: i32) -> None:
        """Queue the edges from `start` to `stop`, to find the node that counts each.

        That node is between `low` and `high`, where k means that no node does.
        """
        if start < stop and low < self.layers.k:
            self._tasks.push_pair(low, high)
            self._tasks.push_pair(start, stop)

    @cython.cfunc
    def _list_edges(self, nodes: i32, largest: i32) -> i32:
        """List the edges between nodes, without scanning the largest node."""
        layers = self.layers
        succ, pred = layers.succ, layers.pred
        count: i32 = 0
        for node in range(nodes):
            if node == largest:
                continue
            layers.gather(node)
            for i in range(layers.n_members):
                v = layers.members[i]
                layers.scanned += succ.degree(v) + pred.degree(v)
                for e in range(succ.start[v], succ.stop[v]):
                    end = layers.node_of(succ.head[e])
                    if end not in (NONE, node):
                        self._tails[count], self._heads[count] = node, end
                        count += 1
                for e in range(pred.start[v], pred.stop[v]):
                    if layers.node_of(pred.head[e]) == largest:
                        self._tails[count], self._heads[count] = largest, node
                        count += 1
        return count

    @cython.cfunc
    def _sort_out(self, last: i32, start: i32, stop: i32) -> i32:
        """Move the edges within nodes up to `last` to the front; return their end."""
        layers, graph = self.layers, self._graph
        layers.scanned += stop - start
        graph.clear()
        for e in range(start, stop):
            tail = self._tails[e] = layers.highest(self._tails[e], TOP)
            head = self._heads[e] = layers.highest(self._heads[e], TOP)
            if not (last < tail < layers.k or last < head < layers.k):
                graph.add_edge(graph.add_vertex(tail), graph.add_vertex(head))
        found = graph.components()
        split = start
        for e in range(start, stop):
            tail, head = self._tails[e], self._heads[e]
            i, j = graph.local[tail], graph.local[head]
            if NONE not in (i, j) and found.label[i] == found.label[j]:
                self._tails[e], self._heads[e] = self._tails[split], self._heads[split]
                self._tails[split], self._heads[split] = tail, head
                split += 1
        return split

    @cython.cfunc
    def _join(self, parent: i32, start: i32, stop: i32) -> None:
        for e in range(start, stop):
            self._adopt(self._tails[e], EDGES_OUT, parent)
            self._adopt(self._heads[e], EDGES_IN, parent)

    @cython.cfunc
    def _adopt(self, node: i32, field: i32, parent: i32) -> None:
        layers = self.layers
        node = layers.highest(node, parent)
        if node != parent:
            if layers.get(node, PARENT) == TOP:
                layers.link(node, parent)
                layers.add(parent, VOLUME, layers.get(node, VOLUME))
            layers.add(node, field, 1)
