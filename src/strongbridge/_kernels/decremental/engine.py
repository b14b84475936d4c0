"""The decremental engine: every query, answered from a joint SCC-decomposition."""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.groups import VertexGroups, gather
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.keys import pair_up
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge._kernels.decremental.piece_sizes import Sizes
from strongbridge._kernels.decremental.separators import (
    add_separating_edges,
    add_separating_vertices,
    sibling_blocks,
    two_edge_classes,
)
from strongbridge._kernels.decremental.subgraphs import EdgeSubgraphs, VertexSubgraphs
from strongbridge._kernels.decremental.trees import InOutTrees
from strongbridge._kernels.dynamic.census import DynamicCensus
from strongbridge._kernels.failures.blocks import resilient_members
from strongbridge._kernels.failures.damage import Damage
from strongbridge._kernels.failures.faults import Faults
from strongbridge._kernels.failures.interface import Failures
from strongbridge._kernels.failures.partition import Partition, relabelled
from strongbridge._kernels.failures.static import StaticFailures


@cython.cclass
class DecrementalFailures(Failures):
    """The engine of `Connectivity` for a graph that only loses edges.

    Queries about one failure need only the decomposition.

    The dominator trees are built by the first query that needs them. Below, u and v
    are vertices in the network's numbers, and i and j in those of the decomposition.
    """

    joint: JointDecomposition
    _sizes: Sizes
    _weights: DynamicCensus  # of the components
    _trees: InOutTrees | None
    _edge_subgraphs: EdgeSubgraphs | None
    _vertex_subgraphs: VertexSubgraphs | None

    def __init__(self, network: Network, stats: Stats) -> None:
        Failures.__init__(self, network, stats)
        self.joint = JointDecomposition(self.succ, network.weights, stats)
        self._sizes, self._trees = Sizes(self.joint), None
        self._weights = DynamicCensus(self.components().weight)
        self._edge_subgraphs = self._vertex_subgraphs = None

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        joint, whole = self.joint, self.component_weight(x)
        self.forget()
        joint.remove_edge(x, y)
        if joint.has_split():
            row = joint.n
            self._weights.remove(whole)
            self._weights.add(joint.pieces.weight(row, joint.old_piece[row]))
            for piece in range(joint.first_new[row], joint.pieces.count[row]):
                self._weights.add(joint.pieces.weight(row, piece))
        if self._trees is not None:
            self._trees.follow()
        if self._edge_subgraphs is not None:
            self._edge_subgraphs.remove_edge(x, y)
        if self._vertex_subgraphs is not None:
            self._vertex_subgraphs.remove_edge(x, y)
        return True

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        self.forget()
        self._weights.remove(self.component_weight(v))
        return True

    @cython.ccall
    def trees(self) -> InOutTrees:
        """Return the dominator trees, and keep them current from now on."""
        if self._trees is None:
            self._trees = InOutTrees(self.joint)
        return self._trees

    @cython.ccall
    def kept_subgraphs(self, vertices: bool) -> VertexGroups:
        """Return what `maximal_subgraphs` would, and keep that current from now on."""
        succ, pred = self.succ, self.pred
        if vertices:
            if self._vertex_subgraphs is None:
                self._vertex_subgraphs = VertexSubgraphs(succ, pred, self.stats)
            return self._vertex_subgraphs.groups()
        if self._edge_subgraphs is None:
            self._edge_subgraphs = EdgeSubgraphs(succ, pred, self.stats)
        return self._edge_subgraphs.groups()

    # Components.

    @cython.cfunc
    def _component(self, v: i32) -> i32:
        """Return v's piece of the whole graph; NONE if it was never on a cycle."""
        i = self.joint.index[v]
        return NONE if i == NONE else self.joint.pieces.label(self.joint.n, i)

    @cython.cfunc
    def find_components(self) -> Partition:
        joint = self.joint
        leader: Ints = np.arange(self.succ.n, dtype=np.int32).data
        for i in range(joint.n):
            first = joint.pieces.first(joint.n, joint.pieces.label(joint.n, i))
            leader[joint.vertex[i]] = joint.vertex[first]
        for k in range(self.network.hidden.size):
            leader[self.network.hidden.data[k]] = NONE
        return relabelled(leader, self.network.weights)

    @cython.ccall
    def connected(self, u: i32, v: i32) -> bool:
        return u == v or NONE != self._component(u) == self._component(v)

    @cython.ccall
    def component_weight(self, v: i32) -> i64:
        if self._component(v) == NONE:
            return weight_of(self.network.weights, v)
        return self.joint.pieces.weight(self.joint.n, self._component(v))

    @cython.ccall
    def members(self, v: i32) -> Ints:
        if self._component(v) == NONE:
            return ints(1, v)
        found: Vec = Vec()
        self.joint.pieces.list_members(self.joint.n, self._component(v), found)
        for k in range(found.size):
            found.data[k] = self.joint.vertex[found.data[k]]
        return found.view()

    # One failure.

    @cython.cfunc
    def _index(self, v: i32) -> i32:
        return NONE if v == NONE else self.joint.index[v]

    @cython.ccall
    def splits(self, tail: i32, head: i32) -> bool:
        i, j = self._index(tail), self._index(head)
        if i == NONE:
            return False
        if head != NONE:
            return j != NONE and self.joint.is_bridge(i, j)
        piece = self.joint.next_piece(i, NONE)
        return piece != NONE and self.joint.next_piece(i, piece) != NONE

    @cython.ccall
    def damage(self, tail: i32, head: i32) -> Damage:
        damage: Damage = Damage()
        i, whole = self._index(tail), self.component_weight(tail)
        if self.splits(tail, head):
            self._sizes.add_up(i, self._index(head), damage)
        elif head != NONE:
            damage.add(whole)
        elif i != NONE and self.joint.next_piece(i, NONE) != NONE:
            damage.add(whole - weight_of(self.network.weights, tail))
        damage.finish(self._weights.census(), whole)
        return damage

    @cython.ccall
    def pieces(self, tail: i32, head: i32) -> Ints:
        if not self.splits(tail, head):
            return ints(0, 0)
        return self._sizes.detached(self._index(tail), self._index(head))

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        if not self.splits(tail, head):
            return False
        i, j = self._index(u), self._index(v)
        if head == NONE:
            return not self.joint.together(self._index(tail), i, j)
        return self.joint.edge_parts(self._index(tail), self._index(head), i, j)

    # All failures.

    @cython.ccall
    def faults(self, edges: bool) -> Faults:
        faults: Faults = Faults()
        if edges:
            self._list_bridges(faults)
        else:
            for i in range(self.joint.n):
                if self.splits(self.joint.vertex[i], NONE):
                    faults.add(self.joint.vertex[i], NONE)
        return faults

    @cython.cfunc
    def _list_bridges(self, faults: Faults) -> None:
        forward, reverse = self.trees().forward, self.trees().reverse
        vertex: Ints = self.joint.vertex
        for i in range(self.joint.n):
            if forward.is_below_bridge(i):
                faults.add(vertex[forward.idom[i]], vertex[i])
            j = reverse.idom[i]
            if reverse.is_below_bridge(i) and not (
                forward.idom[j] == i and forward.is_below_bridge(j)
            ):
                faults.add(vertex[i], vertex[j])

    @cython.ccall
    def measured_faults(self, edges: bool) -> Faults:
        faults = self.faults(edges)
        faults.start_numbers()
        for row in range(faults.tails.size):
            poll_signals(row + 1)
            tail, head = faults.tails.data[row], faults.heads.data[row]
            faults.write(row, self.damage(tail, head))
        return faults

    # Pairs of vertices, and the 2-connected components.

    @cython.ccall
    def separating_edges(self, u: i32, v: i32, limit: i32) -> set[tuple[int, int]]:
        found: set[tuple[int, int]] = set()
        if u != v:
            trees, i, j = self.trees(), self._index(u), self._index(v)
            add_separating_edges(trees.forward, i, j, limit, found)
            add_separating_edges(trees.reverse, i, j, limit, found)
        return found

    @cython.ccall
    def separating_vertices(self, u: i32, v: i32, limit: i32) -> set[int]:
        found: set[int] = set()
        if u != v:
            trees, i, j = self.trees(), self._index(u), self._index(v)
            add_separating_vertices(trees.forward, i, j, limit, found)
            add_separating_vertices(trees.reverse, i, j, limit, found)
        return found

    @cython.ccall
    def two_edge_connected(self, u: i32, v: i32) -> bool:
        return self.connected(u, v) and not self.separating_edges(u, v, 1)

    @cython.ccall
    def vertex_resilient(self, u: i32, v: i32) -> bool:
        return self.connected(u, v) and not self.separating_vertices(u, v, 1)

    @cython.ccall
    def two_edge_labels(self) -> Ints:
        vertex = np.asarray(self.joint.vertex)
        label = np.arange(self.succ.n, dtype=np.int32)
        label[vertex] = vertex[two_edge_classes(self.trees())]
        label[~self.network.visible()] = NONE
        return label.data

    @cython.ccall
    def vertex_blocks(self, edges_too: bool) -> VertexGroups:
        trees = self.trees()
        block, member = resilient_members(
            sibling_blocks(trees.forward), sibling_blocks(trees.reverse)
        )
        if edges_too:
            block = pair_up(block, two_edge_classes(trees)[member])
        return gather(block, np.asarray(self.joint.vertex)[member], 2)

    @cython.ccall
    def sparse_edges(self) -> Longs:
        return StaticFailures(self.network, self.stats).sparse_edges()
