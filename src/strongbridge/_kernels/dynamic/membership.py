"""Which vertices make up each component, as components merge and split."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, grown_longs, ints, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.cycles import Components
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge._kernels.failures.partition import Partition


@cython.cclass
class Membership(Components):
    """A component is named by its root. `next` links its members in a ring."""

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
