# cython: nonecheck=True
"""`Access`: vertices to indices and back, and the updates."""

import operator
from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, SupportsFloat, get_args

import cython
import numpy as np

from strongbridge._analysis import Analysis, Moment, State
from strongbridge._inputs.arguments import check_choice
from strongbridge._inputs.edge_values import checked_sequence
from strongbridge._inputs.hints import CopiesLike, EdgesLike, EngineName, V
from strongbridge._inputs.lengths import Lengths, length_array, with_lengths
from strongbridge._inputs.numbering import (
    checked_edge,
    checked_vertex,
    collection,
    edge_collection,
)
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge._inputs.weights import (
    Weights,
    checked_number,
)
from strongbridge._inputs.wording import no_such_vertex
from strongbridge._kernels.access.service import Service, unentered
from strongbridge._kernels.access.trees import Legs, static_tree
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.interface import Engine
from strongbridge._kernels.base.network import Network
from strongbridge.access.losses import Losses
from strongbridge.access.question import Copy, Edges, Question
from strongbridge.access.tracker import AccessTracker
from strongbridge.convert import as_graph_with, check_order_is_known
from strongbridge.dominators import ENGINES
from strongbridge.errors import (
    ArgumentError,
    ArgumentTypeError,
    UnknownVertexError,
    UnreachableError,
)
from strongbridge.graph import GraphLike, indexed, with_values
from strongbridge.results.changes import ChangeCursor, Changes
from strongbridge.results.loss import Loss
from strongbridge.results.ranking import Ranking

Criterion = Literal["cut_off", "delay", "late"]


@cython.cclass
class Access(Analysis[V]):
    """Access(g, sources=None, targets=None, *, weights=None, default_weight=1, lengths=None, limit=None, engine="auto")\n--\n
    Who is served, and whom each failure would cut off or delay.

    A vertex is *served* if a source reaches it, where `sources` are given, and it
    reaches a target, where `targets` are. With neither, the sources are the graph's
    roots, or else the first vertex of each component that no edge enters.

    `weights` are non-negative numbers: a mapping, an array in vertex order, or an
    attribute's name. `lengths` is an attribute's name, or an array in the order of
    the edges. The default is `length`, or else 1 for every edge. A vertex that a
    failure puts farther than `limit`, in those lengths, is *late*.

    >>> roads = [("station", "a"), ("a", "b"), ("station", "c"), ("c", "d"), ("d", "b")]
    >>> fire = Access(roads, ["station"])
    >>> fire.without_vertex("c").cut_off_vertices()
    ['d']
    >>> fire.without_edge("a", "b").delay
    1
    >>> Access(roads, ["station"], limit=2).without_edge("a", "b").late_vertices()
    ['b']
    """  # noqa: E501

    _sources: list[Vertex]  # in vertex order
    _targets: list[Vertex]  # in vertex order
    _limit: Any  # a number, or None
    _virtual: i32  # a hidden vertex before several sources and after several targets
    _virtual_network: Network | None  # where that index is valid
    _losses: Any  # a `Losses`, or None
    _edges: Any  # the `Edges` that go with `_losses`, or None
    _losses_version: i64  # the number of updates when `_losses` was made

    def __init__(
        self,
        g: GraphLike[V],
        sources: Iterable[V] | None = None,
        targets: Iterable[V] | None = None,
        *,
        weights: Weights = None,
        default_weight: SupportsFloat = 1,
        lengths: Lengths = None,
        limit: SupportsFloat | None = None,
        engine: EngineName = "auto",
    ) -> None:
        check_order_is_known(g, weights, "weights")
        check_order_is_known(g, lengths, "lengths")
        graph = as_graph_with(g, lengths)
        values, name = with_lengths(indexed(graph).edge_values, lengths, graph.n_edges)
        if lengths is not None:  # the default is checked only once it is used
            length_array(values, name, indexed(graph).numbered())
        self._limit = None if limit is None else checked_number(limit, "limit")
        Analysis.__init__(
            self,
            with_values(graph, values),
            engine,
            ENGINES,
            weights=weights,
            default_weight=default_weight,
            length_name=name,
        )
        self._sources = self._named(sources, "sources")
        self._targets = self._named(targets, "targets")
        self._virtual_network = self._losses = self._edges = None
        self._choose_sources()

    @cython.cfunc
    def _named(self, vertices: Any, what: Any) -> list[Vertex]:
        if vertices is None:
            return []
        vertex_index = self._vertex_index
        found = []
        for v in collection(vertices, what):
            found.append(vertex_index.find(v))
            if found[len(found) - 1] == NONE:
                known = self._first_graph.vertices
                raise UnknownVertexError(f"{what}: {no_such_vertex(v, known)}")
        if not found:
            raise ArgumentError(f"{what} is empty")
        return vertex_index.take(np.unique(found))

    @cython.cfunc
    def _choose_sources(self) -> None:
        """Choose default sources, once, so that updates do not move them."""
        if not self._sources and not self._targets:
            graph = self._current_graph()
            self._sources = list(graph.roots) or indexed(graph).vertex_index.take(
                unentered(indexed(graph).succ)
            )

    # What `Analysis` asks for.

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        return {
            "sources": list(self._sources) or None,
            "targets": list(self._targets) or None,
            **self._weight_options(),
            "lengths": None if self._length_name == "length" else self._length_name,
        } | ({} if self._limit is None else {"limit": self._limit})

    @cython.cfunc
    def _build(self) -> Engine:
        self._choose_sources()
        network, kind = self._network, ENGINES[self._engine_name]
        sources, targets = map(
            self._vertex_index.indices, (self._sources, self._targets)
        )
        forward = reverse = None
        several: bool = len(sources) > 1 or len(targets) > 1
        if several and network.is_shared and self._engine_name in ("auto", "recompute"):
            # These trees need no copy of the graph. The first update drops them.
            self._virtual = network.succ.n
            if len(sources):
                forward = static_tree(network.succ, network.pred, sources, self._stats)
            if len(targets):
                reverse = static_tree(network.pred, network.succ, targets, self._stats)
            return Legs(forward, reverse, self._stats)
        if self._virtual_network is not network:
            self._virtual = NONE
            if several:
                self._add_virtual(sources, targets)
        if len(sources):
            root = sources[0] if len(sources) == 1 else self._virtual
            forward = kind(network.succ, network.pred, root, self._stats)
        if len(targets):
            root = targets[0] if len(targets) == 1 else self._virtual
            reverse = kind(network.pred, network.succ, root, self._stats)
        return Legs(forward, reverse, self._stats)

    @cython.cfunc
    def _add_virtual(self, sources: Any, targets: Any) -> None:
        """One vertex serves both legs, since edges into a root do not matter."""
        self._virtual = self._new_vertex(None)
        for v in sources.tolist() if len(sources) > 1 else []:
            self._network.add_edge(self._virtual, v)
        for v in targets.tolist() if len(targets) > 1 else []:
            self._network.add_edge(v, self._virtual)
        self._virtual_network = self._network

    @cython.cfunc
    def _keeps_engine(self, x: i32, y: i32, added: bool) -> bool:
        if not self._sources and not self._targets:  # the graph was empty
            return False
        return Analysis._keeps_engine(self, x, y, added)

    @cython.cfunc
    def _check_removable(self, v: i32) -> None:
        vertex = self._vertex_index.at(v)
        for what, ends in ("source", self._sources), ("target", self._targets):
            if vertex in ends:
                raise ArgumentError(f"{show(vertex)} is a {what}, so it must stay")

    @cython.cfunc
    def _compact(self) -> None:
        Analysis._compact(self)
        self._losses = None

    def _state(self) -> State:
        with self._guard:
            self._choose_sources()
            graph = self._current_graph()
            weights = self._current_weights()[self._network.visible()]
            sources, targets = map(
                indexed(graph).vertex_index.indices, (self._sources, self._targets)
            )
            return State(Moment(self), graph, weights, (sources, targets))

    # The state of the moment, under the lock.

    @cython.cfunc
    def _current_losses(self) -> Any:
        if self._losses is None or self._losses_version != self._stats.updates:
            legs = cython.cast(Legs, self._current_engine())
            question = Question(
                self._vertex_index,
                self._network.visible(),
                self._vertex_index.indices(self._sources),
                self._vertex_index.indices(self._targets),
                self._current_weights(),
                Service(legs, self._vertex_index.size, self._virtual),
                self._limit,
            )
            self._losses, self._edges = Losses(question), None
            self._losses_version = self._stats.updates
        return self._losses

    @cython.cfunc
    def _current_edges(self) -> Any:
        question = self._current_losses().question
        if self._edges is None:
            self._edges = Edges(question, self._current_graph(), self._length_name)
        return self._edges

    @cython.cfunc
    def _served(self, v: Vertex) -> i32:
        i = self._vertex_index.index(v)
        if not cython.cast(Legs, self._current_engine()).serves(i):
            raise UnreachableError(f"{show(v)} is not served, even with no failure")
        return i

    @cython.cfunc
    def _indexed(self, edges: list[Any]) -> list[Copy]:
        vertex_index = self._vertex_index
        return [
            (vertex_index.index(u), vertex_index.index(v), copy) for u, v, copy in edges
        ]

    # The queries.

    @property
    def sources(self) -> list[V]:
        """The sources, as given or as chosen at the start."""
        return list(self._sources)

    @property
    def targets(self) -> list[V]:
        """The targets."""
        return list(self._targets)

    def served(self) -> list[V]:
        """Return the vertices that are served."""
        with self._guard:
            served = self._current_losses().question.service.served
            return self._vertex_index.take(np.flatnonzero(served))

    def is_served(self, v: V) -> bool:
        """Return whether v is served. O(1) time."""
        with self._guard:
            i = self._vertex_index.index(v)
            return cython.cast(Legs, self._current_engine()).serves(i)

    def path(self, v: V) -> list[V]:
        """Return a shortest route from a source to v, or else from v to a target.

        Raises `UnreachableError` if there is no such route. The first call, and the
        first after an update, takes a shortest-path search.
        """
        with self._guard:
            i = self._vertex_index.index(v)
            path = self._vertex_index.take([*self._current_edges().distances.path(i)])
            if not path:
                way = "from a source to {}" if self._sources else "from {} to a target"
                raise UnreachableError(f"no path leads {way.format(show(v))}")
            if self._sources:
                path.reverse()
            return path

    def without_edge(self, u: V, v: V) -> Loss[V]:
        """Return the loss of the edge from u to v; of parallel ones, the shortest."""
        with self._guard:
            i, j = self._vertex_index.index(u), self._vertex_index.index(v)
            self._check_edge(i, j, 1)
            return self._single(i, j)

    def without_vertex(self, v: V) -> Loss[V]:
        """Return the loss of v, which may be a source or a target.

        O(log n) time, after linear time for the first query since an update. The loss
        of the only source or target always takes linear time.
        """
        with self._guard:
            return self._single(self._vertex_index.index(v), NONE)

    @cython.cfunc
    def _single(self, tail: i32, head: i32) -> Loss:
        losses: Losses = self._current_losses()
        return losses.single(_Moment(self), tail, head)

    def without(
        self, *, vertices: Iterable[V] = (), edges: CopiesLike[V] = ()
    ) -> Loss[V]:
        """Return the loss of several vertices and edges at once. Linear time.

        Each mention of (u, v) takes the shortest copy that is left. (u, v, i) takes
        the i-th copy in `graph.edges`, from 0.
        """
        vertices, named = list(collection(vertices, "vertices")), _named_copies(edges)
        with self._guard:
            losses: Losses = self._current_losses()
            failed = self._vertex_index.indices(vertices).tolist()
            numbers = self._current_edges().numbers(self._indexed(named))
            return losses.several(_Moment(self), failed, numbers)

    def rank_vertices(self, by: Criterion = "cut_off") -> Ranking[Loss[V]]:
        """Return the losses of the vertices that cut some other off, worst first.

        With `by="delay"` or `by="late"`, they are those for which that is above 0.
        The only source, or the only target, is left out.
        """
        return self._rank(False, by)

    def rank_edges(self, by: Criterion = "cut_off") -> Ranking[Loss[V]]:
        """Return the losses of single edges, as `rank_vertices` does."""
        return self._rank(True, by)

    @cython.cfunc
    def _rank(self, edges: bool, by: Any) -> Ranking[Loss]:
        check_choice(by, get_args(Criterion), "by")
        if by == "late" and self._limit is None:
            raise ArgumentError("a ranking by late needs Access(..., limit=)")
        with self._guard:
            losses: Losses = self._current_losses()
            if by == "cut_off":
                return losses.by_cut_off(_Moment(self), edges)
            return losses.by_distance(_Moment(self), edges, by)

    def separating_edges(self, v: V) -> list[tuple[V, V]]:
        """Return the edges whose failure alone cuts off v, which must be served."""
        with self._guard:
            i, service = self._served(v), self._current_losses().question.service
            return self._vertex_index.sorted_edges(
                np.array([*service.separators(i, True)], np.int64)
            )

    def separating_vertices(self, v: V) -> list[V]:
        """Return the other vertices that cut off v, as `separating_edges` does."""
        with self._guard:
            i, service = self._served(v), self._current_losses().question.service
            return self._vertex_index.take(sorted(service.separators(i, False)))

    def track_changes(self) -> ChangeCursor[Changes[V]]:
        """Return a cursor whose `poll()` tells what has joined or left the rankings.

        Those are the rankings by `cut_off`. A poll after a change takes linear time.
        """
        cursor = ChangeCursor(partial(self._poll, AccessTracker()))
        cursor.poll()
        return cursor

    def _poll(self, tracker: AccessTracker) -> Changes:
        with self._guard:
            return tracker.poll(self._current_losses(), self._network)

    # The updates that deal in lengths.

    def add_edge(self, u: V, v: V, *, length: SupportsFloat | None = None) -> None:
        """Add an edge, and its ends if they are new.

        It needs a `length` if the other edges have one. If the edge is there, a
        multigraph gains a copy and another graph nothing.
        """
        self._add_measured([(u, v)], None if length is None else [length], "length")

    def add_edges(self, edges: EdgesLike[V], *, lengths: Any = None) -> None:
        """Add edges as `add_edge` does. If one is bad, nothing changes."""
        if lengths is None and self._length_name is None:
            Analysis.add_edges(self, edges)
            return
        pairs = [checked_edge(edge) for edge in edge_collection(edges)]
        if lengths is not None:
            lengths = checked_sequence(lengths, len(pairs), "lengths", "edge")
        self._add_measured(pairs, lengths, "lengths")

    @cython.cfunc
    def _add_measured(self, edges: list[Edge], given: Any, what: Any) -> None:
        if given is None and edges and self._length_name is not None:
            raise ArgumentTypeError(
                f"the edges have lengths, so give {what}= for {show(edges[0])}"
            )
        lengths = [
            float(checked_number(length, f"the length of edge {show(edge)}"))
            for edge, length in zip(edges, () if given is None else given, strict=False)
        ]
        if self._length_name is None and any([length != 1 for length in lengths]):
            raise ArgumentError(
                f"the edges have no lengths, so each counts 1; leave out {what}="
            )
        with self._guard:
            new = [
                (edge, length)
                for edge, length in zip(edges, lengths, strict=False)
                if self._multigraph or not self._has_edge(edge[0], edge[1])
            ]
            if not self._multigraph:  # of repeats, the first counts
                new = list(dict(new[::-1]).items())
            self._add([v for edge in edges for v in edge], len(edges))
            if self._copies is not None and self._length_name is not None:
                for (u, v), length in new:
                    self._copies.add(
                        self._vertex_index.find(u), self._vertex_index.find(v), length
                    )

    @cython.cfunc
    def _has_edge(self, u: Vertex, v: Vertex) -> bool:
        x, y = (
            self._vertex_index.find(checked_vertex(u)),
            self._vertex_index.find(checked_vertex(v)),
        )
        return x != NONE and y != NONE and self._network.copies(x, y) > 0

    def remove_edges(self, edges: CopiesLike[V]) -> None:
        """Remove edges, named as in `without`. If one is bad, nothing changes."""
        named = _named_copies(edges)
        with self._guard:
            copies: list[Any] = self._indexed(named)
            # The last copies go first, so that the others keep their positions.
            chosen = sorted({edge for edge in copies if edge[2] is not None})[::-1]
            for x, y, copy in chosen:
                self._check_edge(x, y, min(copy + 1, MAX_COUNT))
            ordered = chosen + [edge for edge in copies if edge[2] is None]
            ends = self._vertex_index.take([v for edge in ordered for v in edge[:2]])
            self._remove_listed(ends, [edge[2] for edge in chosen])

    def __repr__(self) -> str:
        legs = [
            f"{way} {', '.join(map(show, ends[:3]))}{', ...' * (len(ends) > 3)} "
            for way, ends in (("from", self._sources), ("to", self._targets))
            if ends
        ]
        return f"<Access {''.join(legs)}in {self.graph!r}>"


def without_numbered(access: Access, vertices: Any, edges: Any) -> Loss:
    """Do as `Access.without`, for indices and distinct positions in `graph.edges`."""
    with access._guard:
        losses: Losses = access._current_losses()
        return losses.several(_Moment(access), vertices, edges)


@cython.cclass
class _Moment(Moment):
    """See `losses.AccessMoment`."""

    def edges(self) -> Edges:
        edges: Edges = cython.cast(Access, self.owner)._current_edges()
        return edges


def _named_copies(edges: Any) -> list[Any]:
    """Return (u, v, i) for each edge, with None where it names no copy."""
    found: list[Any] = []
    for edge in edge_collection(edges):
        if isinstance(edge, tuple | list | np.ndarray) and len(edge) == 3:
            if not hasattr(edge[2], "__index__") or edge[2] < 0:
                raise ArgumentError(
                    f"the third item of {show(edge)} must be the position of a copy, "
                    "counted from 0"
                )
            found.append((edge[0], edge[1], operator.index(edge[2])))
        else:
            found.append((*checked_edge(edge), None))
    return found
