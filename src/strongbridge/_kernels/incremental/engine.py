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
from strongbridge._kernels.dynamic.queries import DynamicFailures
from strongbridge._kernels.dynamic.walks import DynamicSides
from strongbridge._kernels.failures.partition import Partition, relabelled
from strongbridge._kernels.failures.sparse import sparse_edges, with_parallels
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.incremental.forests import HyperloopSide, hyperloops_of

MOST_USED: Final[i32] = 32  # the most entries of `used_edges` for each vertex


@cython.cclass
class IncrementalFailures(DynamicFailures):
    """The engine of `Connectivity` for a graph that only gains edges."""

    forward: HyperloopSide
    reverse: HyperloopSide
    _sparse: Longs  # with `Hyperloops.used_edges`, this is a certificate

    def __init__(self, network: Network, stats: Stats) -> None:
        DynamicFailures.__init__(self, network, stats)
        components = StaticFailures.find_components(self)
        self.condensation = Condensation(network, components, stats)
        inner = network.within(components.label)
        turned: Network = Network(inner.pred, inner.succ, inner.weights)
        turned.unshare()
        plain = hyperloops_of(turned, components, stats)
        self.reverse = HyperloopSide(
            plain, self.condensation, self.allowance, reverse=True
        )
        plain = hyperloops_of(inner, components, stats)
        self.forward = HyperloopSide(
            plain, self.condensation, self.allowance, reverse=False
        )
        self.current = DynamicSides(self.forward, self.reverse)

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        self.changed()
        self.condensation.add_vertex(v)
        self.forward.add_vertex()
        self.reverse.add_vertex()
        return True

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        condensation = self.condensation
        self.changed()
        condensation.count_edge(x, y, 1)
        if condensation.root[x] != condensation.root[y]:
            if condensation.link(x, y):
                condensation.list_joined_edges(self.succ, self.pred)
                self.forward.absorb(condensation.joined, condensation.joined_edges)
                condensation.list_joined_edges(self.pred, self.succ)
                self.reverse.absorb(condensation.joined, condensation.joined_edges)
        elif x != y:
            self.forward.add_edge(x, y)
            self.reverse.add_edge(y, x)
        ahead, behind = self.forward.plain.used_edges, self.reverse.plain.used_edges
        most: i64 = self.succ.n
        if (
            ahead is not None
            and behind is not None
            and max(ahead.size, behind.size) > MOST_USED * most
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
        with self.allowance.unlimited():
            for v in range(self.succ.n):
                root = self.condensation.root[v]
                if root != NONE and root != v:
                    leader[v] = self.forward.piece(root, edges=False, v=v)
        return relabelled(leader, self.network.weights)

    @cython.ccall
    def sparse_edges(self) -> Longs:
        """Return a sparse certificate. Later calls take O(n log n) time, whatever m is.

        An insertion would act the same on any graph with the same forests and all the
        edges that it uses. So those edges and the last certificate together are a
        certificate, which is then thinned. The paper updates the spanning trees
        instead.
        """
        ahead, behind = self.forward.plain.used_edges, self.reverse.plain.used_edges
        network = self.network
        if ahead is not None and behind is not None:
            forward = np.asarray(ahead.view()).reshape(-1, 2).T
            reverse = np.asarray(behind.view()).reshape(-1, 2).T
            keys = np.asarray(self._sparse), keys_of(*forward), keys_of(*reverse[::-1])
            kept = with_parallels(network, np.concatenate(keys).data)
            tails, heads = ends_of(np.asarray(kept))
            network = network_of(self.succ.n, tails.data, heads.data)
        self.stats.edges_scanned += network.succ.m
        self._sparse = sparse_edges(network, self.components())
        self.forward.plain.used_edges, self.reverse.plain.used_edges = Vec(), Vec()
        return self._sparse
