"""What `Connectivity` asks of an engine."""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.groups import VertexGroups
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.failures.damage import Damage
from strongbridge._kernels.failures.faults import Faults
from strongbridge._kernels.failures.partition import Partition


@cython.cclass
class Failures(Engine):
    """An engine of `Connectivity`: it tells what each single failure does.

    A *fault* is (tail, head): an edge that exists, or a vertex if head is NONE.
    """

    network: Network
    succ: Adjacency
    pred: Adjacency
    _components: Partition | None

    def __init__(self, network: Network, stats: Stats) -> None:
        self.network, self.succ, self.pred = network, network.succ, network.pred
        self.stats = stats
        self.forget()

    @cython.cfunc
    def forget(self) -> None:
        """Drop what earlier queries worked out."""
        self._components = None

    # Components.

    @cython.ccall
    def components(self) -> Partition:
        """Return the strong components."""
        if self._components is None:
            self._components = self.find_components()
        return self._components

    @cython.cfunc
    def find_components(self) -> Partition:
        """Work out what `components` returns."""
        raise NotImplementedError

    @cython.ccall
    def connected(self, u: i32, v: i32) -> bool:
        """Return whether u and v reach each other."""
        raise NotImplementedError

    @cython.ccall
    def component_weight(self, v: i32) -> i64:
        """Return the weight of v's component."""
        raise NotImplementedError

    @cython.ccall
    def members(self, v: i32) -> Ints:
        """Return the vertices of v's component, in any order."""
        raise NotImplementedError

    # One failure.

    @cython.ccall
    def splits(self, tail: i32, head: i32) -> bool:
        """Return whether a fault is a strong bridge or articulation point."""
        raise NotImplementedError

    @cython.ccall
    def damage(self, tail: i32, head: i32) -> Damage:
        """Return the numbers of one fault."""
        raise NotImplementedError

    @cython.ccall
    def pieces(self, tail: i32, head: i32) -> Ints:
        """Return the vertices that a fault detaches, each followed by a label.

        Vertices with equal labels form a piece. The other survivors of the component,
        if there are any, form one more.
        """
        raise NotImplementedError

    @cython.ccall
    def connected_without(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        """Return whether u and v still reach each other after a fault."""
        if not self.connected(u, v) or (head == NONE and tail in (u, v)):
            return False
        return u == v or not (
            self.connected(tail, u) and self.separates(tail, head, u, v)
        )

    @cython.cfunc
    def separates(self, tail: i32, head: i32, u: i32, v: i32) -> bool:
        """Return whether a fault separates two survivors of tail's component."""
        raise NotImplementedError

    # All failures.

    @cython.ccall
    def faults(self, edges: bool) -> Faults:
        """Return the strong bridges or articulation points."""
        raise NotImplementedError

    @cython.ccall
    def measured_faults(self, edges: bool) -> Faults:
        """Return the same with their numbers."""
        raise NotImplementedError

    # Pairs, and the sets that no failure separates.

    @cython.ccall
    def separating_edges(self, u: i32, v: i32, limit: i32) -> set[tuple[int, int]]:
        """Return up to `limit` edges that each separate two connected vertices."""
        raise NotImplementedError

    @cython.ccall
    def separating_vertices(self, u: i32, v: i32, limit: i32) -> set[int]:
        """Return up to `limit` vertices that each separate two connected ones."""
        raise NotImplementedError

    @cython.ccall
    def two_edge_connected(self, u: i32, v: i32) -> bool:
        """Return whether u and v reach each other whichever edge fails."""
        raise NotImplementedError

    @cython.ccall
    def vertex_resilient(self, u: i32, v: i32) -> bool:
        """Return whether u and v reach each other whichever other vertex fails."""
        raise NotImplementedError

    @cython.ccall
    def two_edge_labels(self) -> Ints:
        """Return each vertex's 2-edge-connected component; NONE if it is hidden."""
        raise NotImplementedError

    @cython.ccall
    def vertex_blocks(self, edges_too: bool) -> VertexGroups:
        """Return the vertex-resilient components, or the 2-vertex-connected ones."""
        raise NotImplementedError

    @cython.ccall
    def sparse_edges(self) -> Longs:
        """Return the keys of a sparse certificate; see `sparse.sparse_edges`."""
        raise NotImplementedError

    # Changes.

    @cython.ccall
    def journal(self) -> Vec | None:
        """Return a list to which updates add each fault whose `splits` may change.

        An engine may start a new list at any time, or keep none.
        """
        return None
