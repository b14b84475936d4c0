"""Strong connectivity without twin edges, and the cut pairs that decide it."""

import threading
from typing import Any, Generic

import numpy as np

from strongbridge._inputs.hints import V
from strongbridge._inputs.pickling import (
    added_to_plain_class,
    pack,
    set_added_state,
    unpack,
)
from strongbridge._inputs.vertex_index import Vertex, dict_of, show
from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import Ints
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.cuts.twinless import TwinlessFailures
from strongbridge._kernels.cuts.undirected import CutPairFinder, underlying
from strongbridge.convert import as_graph
from strongbridge.errors import UnknownEdgeError
from strongbridge.graph import Graph, GraphLike, indexed, with_edges
from strongbridge.results.components import Components, partition


class _FixedAnalysis(Generic[V]):
    """An analysis of a graph that does not change."""

    def __init__(self, g: GraphLike[V]) -> None:
        self._graph = as_graph(g)
        self._indexed = indexed(self._graph)
        self._names = self._indexed.vertex_index
        self._lock = threading.Lock()  # the kernels build their parts on demand

    def _edge(self, u: Vertex, v: Vertex, *, directed: bool) -> tuple[int, int]:
        """Return the indices of an edge's ends, or raise if it is not there."""
        ends = self._names.index(u), self._names.index(v)
        has_edge = self._graph.has_edge
        if not (has_edge(u, v) or (not directed and has_edge(v, u))):
            edge = tuple(self._names.take(ends))
            raise UnknownEdgeError(f"the graph has no edge {show(edge)}")
        return ends

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._graph!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return pack(graph=self._graph, added=added_to_plain_class(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        with unpack(state, type(self).__name__):
            _FixedAnalysis.__init__(self, state["graph"])
            set_added_state(self, state.get("added", {}))


class Twinless(_FixedAnalysis[V]):
    """What stays strongly connected when every two-way street is made one-way.

    Any two opposite edges are *twins* here. A *twinless component* is a maximal set
    that is strongly connected without using both of any twins. In a multigraph, a
    parallel copy backs an edge up, but is no second street.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes, with fewer than 2**30 edges.

    Notes
    -----
    It takes no updates. The first call that needs each part of the analysis builds
    it, in near-linear time.

    Examples
    --------
    >>> import strongbridge as sb
    >>> streets = sb.Twinless([(1, 2), (2, 3), (3, 1), (3, 4), (4, 3)])
    >>> [sorted(component) for component in streets.components()]
    [[1, 2, 3], [4]]
    >>> streets.n_components_without_edge(1, 2)
    4
    """

    _kernel: TwinlessFailures | None = None

    def _solved(self) -> TwinlessFailures:
        if self._kernel is None:
            self._kernel = TwinlessFailures(self._indexed.succ, self._indexed.pred)
        return self._kernel

    def components(self) -> Components[V]:
        """Return the twinless components, as `Components` that are a partition."""
        with self._lock:
            return partition(self._names, self._solved().label)

    def strong_bridges(self) -> list[tuple[V, V]]:
        """List the edges whose removal raises the number of twinless components."""
        with self._lock:
            return self._names.sorted_edges(self._solved().bridges())

    def strong_articulation_points(self) -> list[V]:
        """List the vertices whose removal raises the number of twinless components."""
        with self._lock:
            return self._names.take(self._solved().points())

    def n_components_without_edge(self, u: V, v: V) -> int:
        """Return the number of twinless components without one copy of an edge.

        O(1) time once the edge is found; linear if it is a plain strong bridge.
        """
        tail, head = self._edge(u, v, directed=True)
        with self._lock:
            return self._solved().count_without(tail, head)

    def n_components_without_vertex(self, v: V) -> int:
        """Return the number of twinless components without v.

        O(1) time; linear if v is a plain strong articulation point.
        """
        i = self._names.index(v)
        with self._lock:
            return self._solved().count_without(i, NONE)

    def orientation(self) -> Graph[V]:
        """Return a one-way `Graph` whose components are the twinless components.

        It has every vertex, every edge that has no twin, and one direction of each
        pair of twins, with their parallel copies. Self-loops are left out. It takes
        linear time.
        """
        with self._lock:
            tails, heads = self._solved().orientation()
        return with_edges(self._graph, np.asarray(tails), np.asarray(heads))


class CutPairs(_FixedAnalysis[V]):
    """The edges that become bridges when one vertex or edge fails.

    It looks at the underlying simple undirected graph, so it ignores directions,
    parallel copies and self-loops. An edge may be named either way round, and comes
    back with its ends in vertex order.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes, with fewer than 2**30 edges.

    Notes
    -----
    It takes no updates. The first call that needs each kind of pair finds them all,
    in near-linear time, although the pairs can number n².

    Examples
    --------
    >>> import strongbridge as sb
    >>> square = sb.CutPairs([(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)])
    >>> square.new_bridges_without_edge(2, 1)
    [(2, 3)]
    >>> square.vertex_counts()
    {1: 2, 2: 0, 3: 2, 4: 0}
    """

    _kernel: CutPairFinder | None = None

    def _solved(self) -> CutPairFinder:
        if self._kernel is None:
            forest = SearchForest(underlying(self._indexed.succ, self._indexed.pred))
            self._kernel = CutPairFinder(forest, reports=True)
        return self._kernel

    def new_bridges_without_edge(self, u: V, v: V) -> list[tuple[V, V]]:
        """Return the edges that become bridges when the edge between u and v fails.

        The time follows their number.
        """
        i, j = sorted(self._edge(u, v, directed=False))
        if i == j:
            return []
        with self._lock:
            keys = _undirected_keys(self._solved().of_edges().class_of(i, j))
        return self._names.sorted_edges(keys[keys != i << 32 | j])

    def new_bridges_without_vertex(self, v: V) -> list[tuple[V, V]]:
        """Return the edges that become bridges when v fails.

        The time follows their number.
        """
        i = self._names.index(v)
        with self._lock:
            ends = self._solved().of_vertices().partners(i)
        return self._names.sorted_edges(_undirected_keys(ends))

    def edge_counts(self) -> dict[tuple[V, V], int]:
        """Return `{edge: the number of new bridges without it}`. Linear time."""
        with self._lock:
            pairs = self._solved()
            tails, heads = map(np.asarray, edge_ends(pairs.forest.graph))
            ascending = tails < heads
            tails, heads = tails[ascending], heads[ascending]
            counts = np.asarray(pairs.of_edges().counts(tails.data, heads.data))
        return dict_of(self._names.take_pairs(tails, heads), counts.data)

    def vertex_counts(self) -> dict[V, int]:
        """Return `{vertex: the number of new bridges without it}`. Linear time."""
        with self._lock:
            counts = np.asarray(self._solved().of_vertices().count)
        return dict_of(self._graph.vertices, counts.data)


def _undirected_keys(ends: Ints) -> np.typing.NDArray[np.int64]:
    """Return `smaller << 32 | larger` for each two ends in a row."""
    return keys_of(*np.sort(np.asarray(ends).reshape(-1, 2)).T)
