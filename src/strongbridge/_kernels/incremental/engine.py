"""The incremental engine: hyperloop nesting forests in both directions.

When components merge, the largest keeps its forests, and the edges of the others are
inserted into them. A vertex then at least doubles its component each time that it
starts afresh, which keeps the O(mn) bound: see section 4 of Georgiadis, Italiano and
Parotsidis, "Incremental 2-Edge-Connectivity in Directed Graphs".
"""

from typing import Final

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.keys import ends_of, keys_of, pair_up
from strongbridge._kernels.base.network import Network, network_of
from strongbridge._kernels.dynamic.condensation import Condensation
from strongbridge._kernels.dynamic.queries import LiveFailures
from strongbridge._kernels.dynamic.walks import LiveSides
from strongbridge._kernels.failures.partition import Partition, relabelled
from strongbridge._kernels.failures.sparse import sparse_edges, with_parallels
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.incremental.forests import HyperloopSide, hyperloops_of

MOST_READ: Final[i32] = 32  # entries of `Hyperloops.read` for each vertex


@cython.cclass
class IncrementalFailures(LiveFailures):
    forward: HyperloopSide
    reverse: HyperloopSide
    _sparse: Longs  # a sparse certificate, but for the edges in `Hyperloops.read`

    def __init__(self, network: Network, stats: Stats) -> None:
        LiveFailures.__init__(self, network, stats)
        components = StaticFailures.find_components(self)
        self.parts = Condensation(network, components, stats)
        inner = network.within(components.label)
        turned: Network = Network(inner.pred, inner.succ, inner.weights)
        turned.unshare()
        plain = hyperloops_of(turned, components, stats)
        self.reverse = HyperloopSide(True, plain, self.parts, self.walks)
        plain = hyperloops_of(inner, components, stats)
        self.forward = HyperloopSide(False, plain, self.parts, self.walks)
        self.live = LiveSides(self.forward, self.reverse)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.changed()
        self.parts.add_vertex(v)
        self.forward.add_vertex()
        self.reverse.add_vertex()
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        parts = self.parts
        self.changed()
        parts.count_edge(x, y, 1)
        if parts.root[x] != parts.root[y]:
            if parts.link(x, y):
                parts.list_joined_edges(self.succ, self.pred)
                self.forward.absorb(parts.joined, parts.joined_edges)
                parts.list_joined_edges(self.pred, self.succ)
                self.reverse.absorb(parts.joined, parts.joined_edges)
        elif x != y:
            self.forward.add_edge(x, y)
            self.reverse.add_edge(y, x)
        read, turned = self.forward.plain.read, self.reverse.plain.read
        most: i64 = self.succ.n
        if (
            read is not None
            and turned is not None
            and max(read.size, turned.size) > MOST_READ * most
        ):
            self.sparse_edges()
        return True

    @cython.ccall
    def two_edge_connected(self, u: i32, v: i32) -> bool:
        forward, reverse = self.forward.plain, self.reverse.plain
        return (
            forward.canon[u] == forward.canon[v]
            and reverse.canon[u] == reverse.canon[v]
        )

    @cython.ccall
    def two_edge_labels(self) -> Ints:
        n = self.succ.n
        forward = np.asarray(self.forward.plain.canon[:n])
        label = pair_up(forward, np.asarray(self.reverse.plain.canon[:n]))
        label[~self.network.visible()] = NONE
        return label.data

    @cython.cfunc
    def find_rootless(self) -> Partition:
        leader: Ints = ints(self.succ.n, NONE)
        with self.walks:
            for v in range(self.succ.n):
                root = self.parts.root[v]
                if root != NONE and root != v:
                    leader[v] = self.forward.piece(root, False, v)
        return relabelled(leader, self.network.weights)

    @cython.ccall
    def sparse_edges(self) -> Longs:
        """After the first call this takes O(n log n) time, whatever m is.

        An insertion would do the same to any graph that has the same forests and all
        the edges that it reads. So those edges and the last certificate make another,
        which is then thinned. The paper keeps up the spanning trees instead.
        """
        read, turned = self.forward.plain.read, self.reverse.plain.read
        network = self.network
        if read is not None and turned is not None:
            forward = np.asarray(read.view()).reshape(-1, 2).T
            reverse = np.asarray(turned.view()).reshape(-1, 2).T
            keys = [
                np.asarray(self._sparse),
                keys_of(*forward),
                keys_of(*reverse[::-1]),
            ]
            kept = with_parallels(network, np.concatenate(keys).data)
            tails, heads = ends_of(np.asarray(kept))
            network = network_of(self.succ.n, tails.data, heads.data)
        self.stats.edges_scanned += network.succ.m
        self._sparse = sparse_edges(network, self.components())
        self.forward.plain.read, self.reverse.plain.read = Vec(), Vec()
        return self._sparse
