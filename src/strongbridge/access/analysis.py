# cython: nonecheck=True
"""`Access`: who is served from some sources or to some targets, under failures."""

import operator
from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, SupportsFloat, get_args

import cython
import numpy as np

from strongbridge._analysis import Analysis, Moment, State, tell_engine
from strongbridge._inputs.arguments import check_choice
from strongbridge._inputs.edge_values import checked_sequence
from strongbridge._inputs.hints import CopiesLike, EdgesLike, EngineName, V
from strongbridge._inputs.numbering import (
    checked_edge,
    checked_edges,
    collection,
    edge_collection,
)
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge._inputs.weights import (
    Lengths,
    Weights,
    checked_number,
)
from strongbridge._inputs.wording import no_such_vertex
from strongbridge._kernels.access.service import Service, unentered
from strongbridge._kernels.access.trees import Legs
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.base.hub import rooted
from strongbridge._kernels.base.interface import Engine
from strongbridge._kernels.dominance.tree import DominatorTree
from strongbridge.access.losses import AccessTracker, Losses
from strongbridge.access.state import AccessEdges, AccessState, Copy
from strongbridge.convert import check_order_is_known, measured_graph
from strongbridge.dominators import ENGINES
from strongbridge.errors import (
    ArgumentError,
    ArgumentTypeError,
    UnknownVertexError,
    UnreachableError,
)
from strongbridge.graph import GraphLike, indexed
from strongbridge.results.changes import ChangeCursor, Changes
from strongbridge.results.loss import Loss
from strongbridge.results.ranking import Ranking

Criterion = Literal["cut_off", "delay", "late"]


@cython.cclass
class Access(Analysis[V]):
    """Access(g, sources=None, targets=None, *, weights=None, default_weight=1, lengths=None, limit=None, engine="auto")\n--\n
    Who is served, and whom each failure would cut off or delay.

    A vertex is *served* if a source reaches it, where there are sources, and it
    reaches a target, where there are targets. Each of those two halves is a *leg*. The
    analysis holds its own graph, which can change: every answer follows the updates.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    sources, targets : iterable, optional
        Where routes start and end. With neither, the sources are the graph's `roots`,
        or else the first vertex of each component that no edge enters. They are
        chosen once, and stay as the graph changes.
    weights, default_weight : optional
        What each vertex counts for, as in `Connectivity`.
    lengths : str or array, optional
        What routes are measured in: an edge attribute's name, or an array in the order
        of `g.edges`, which then becomes the `length` of `graph`. The default is
        `length`, or 1 for every edge if there is none.
    limit : float, optional
        How far is too far, in those lengths. A vertex that a failure puts beyond it is
        *late*.
    engine : {"auto", "recompute", "incremental", "decremental"}, default "auto"
        How the answers are kept current. It changes what updates cost, never the
        answers.

    Raises
    ------
    ValueError
        If a length is missing or negative: at once if you gave `lengths`, and else at
        the first path or delay.

    Notes
    -----
    The first query builds the trees, in O(m log n) time. The methods give their cost
    after that. After an update, the first query but `is_served` takes linear time, and
    the first `path` or delay a shortest-path search.

    Examples
    --------
    >>> import strongbridge as sb
    >>> roads = [("station", "a"), ("a", "b"), ("station", "c"), ("c", "d"), ("d", "b")]
    >>> fire = sb.Access(roads, ["station"], weights={"d": 40})
    >>> fire.without_vertex("c")
    <Loss of vertex 'c': cut_off=40>
    >>> fire.without_edge("a", "b").delay
    1
    """  # noqa: E501

    _sources: list[Vertex]  # in vertex order
    _targets: list[Vertex]  # in vertex order
    _limit: Any  # a number, or None
    _losses: Any  # a `Losses`, or None
    _edges: Any  # the `AccessEdges` that go with `_losses`, or None
    _losses_at: Any  # the `_version` that `_losses` was made for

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
        graph, name = measured_graph(g, lengths)
        if lengths is not None:  # the default is checked only once it is used
            indexed(graph).lengths(name)
        self._limit = None if limit is None else checked_number(limit, "limit")
        Analysis.__init__(
            self,
            graph,
            engine,
            ENGINES,
            weights=weights,
            default_weight=default_weight,
            length_name=name,
        )
        self._sources = self._named(sources, "sources")
        self._targets = self._named(targets, "targets")
        self._losses = self._losses_at = self._edges = None
        self._choose_sources()

    @cython.cfunc
    def _named(self, vertices: Any, what: Any) -> list[Vertex]:
        """Return the sources or the targets, each once and in vertex order."""
        if vertices is None:
            return []
        if not (listed := list(collection(vertices, what))):
            raise ArgumentError(f"{what} is empty")
        found = self._names.find_each(listed)
        for i in np.flatnonzero(found == NONE)[:1]:
            problem = no_such_vertex(listed[i], self._first_graph.vertices)
            raise UnknownVertexError(f"{what}: {problem}")
        return self._names.take(np.unique(found))

    @cython.cfunc
    def _choose_sources(self) -> None:
        """Choose default sources, once, so that updates do not move them."""
        if not self._sources and not self._targets:
            graph = self._current_graph()
            own = indexed(graph)
            self._sources = [*graph.roots] or own.vertex_index.take(unentered(own.succ))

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
        sources, targets = map(self._names.indices, (self._sources, self._targets))
        network, stats = self._network, self._stats
        succ, pred = network.succ, network.pred
        several: bool = len(sources) > 1 or len(targets) > 1
        if several and network.is_shared and self._engine_name in ("auto", "recompute"):
            # These trees need no lists that can change. The first update drops them.
            forward = _static_tree(succ, pred, sources, stats)
            return Legs(forward, _static_tree(pred, succ, targets, stats), stats)
        if several:
            after, before = [e if len(e) > 1 else () for e in (sources, targets)]
            self._join_hub(after, before)
        forward = self._tree(succ, pred, sources)
        return Legs(forward, self._tree(pred, succ, targets), stats)

    @cython.cfunc
    def _tree(self, succ: Any, pred: Any, starts: Any) -> Any:
        """Return the tree of one leg, or None if that has no starts."""
        if not len(starts):
            return None
        root = starts[0] if len(starts) == 1 else self._hub
        return ENGINES[self._engine_name](succ, pred, root, self._stats)

    @cython.cfunc
    def _keeps_engine(self, x: i32, y: i32, added: bool) -> bool:
        if not self._sources and not self._targets:  # the graph was empty
            return False
        return tell_engine(cython.cast(Engine, self._guard.engine), x, y, added)

    @cython.cfunc
    def _check_removable(self, v: i32) -> None:
        vertex = self._names.at(v)
        for what, ends in ("source", self._sources), ("target", self._targets):
            if vertex in ends:
                raise ArgumentError(f"{show(vertex)} is a {what}, so it must stay")

    @cython.cfunc
    def _state(self) -> State:
        self._choose_sources()
        graph = self._current_graph()
        weights = self._current_weights()[self._network.visible()]
        indices = indexed(graph).vertex_index.indices
        ends = indices(self._sources), indices(self._targets)
        return State(Moment(self), graph, weights, ends)

    # The state of the moment, under the lock.

    @cython.cfunc
    def _current_losses(self) -> Any:
        if self._losses_at != self._version():
            legs = cython.cast(Legs, self._current_engine())
            hub = self._hub
            if hub == NONE and max(len(self._sources), len(self._targets)) > 1:
                hub = self._names.size  # that of `_static_tree`
            state = AccessState(
                self._names,
                self._network.visible(),
                self._names.indices(self._sources),
                self._names.indices(self._targets),
                self._current_weights(),
                Service(legs, self._names.size, hub),
                self._limit,
            )
            self._losses, self._edges = Losses(state), None
            self._losses_at = self._version()
        return self._losses

    @cython.cfunc
    def _current_edges(self) -> Any:
        state = self._current_losses().state
        if self._edges is None:
            self._edges = AccessEdges(state, self._current_graph(), self._length_name)
        return self._edges

    @cython.cfunc
    def _served(self, v: Vertex) -> i32:
        i = self._names.index(v)
        if not cython.cast(Legs, self._current_engine()).serves(i):
            raise UnreachableError(f"{show(v)} is not served, even with no failure")
        return i

    @cython.cfunc
    def _indexed(self, edges: list[Any]) -> list[Copy]:
        names = self._names
        return [(names.index(u), names.index(v), copy) for u, v, copy in edges]

    # The queries.

    @property
    def sources(self) -> list[V]:
        """The sources, as given or as chosen at the start: a list in vertex order."""
        return list(self._sources)

    @property
    def targets(self) -> list[V]:
        """The targets, as a list in vertex order."""
        return list(self._targets)

    def served(self) -> list[V]:
        """List the vertices that are served. O(n) time."""
        with self._guard:
            served = self._current_losses().state.service.served
            return self._names.take(np.flatnonzero(served))

    def is_served(self, v: V) -> bool:
        """Return whether `v` is served. O(1) time."""
        with self._guard:
            i = self._names.index(v)
            return cython.cast(Legs, self._current_engine()).serves(i)

    def path(self, v: V) -> list[V]:
        """List the vertices of a shortest route from a source to `v`.

        With no sources, the route leads from `v` to a target. The time follows its
        length, after one shortest-path search.

        Raises
        ------
        UnreachableError
            If there is no such route.
        """
        with self._guard:
            i = self._names.index(v)
            path = self._names.take([*self._current_edges().distances.path(i)])
            if not path:
                way = "from a source to {}" if self._sources else "from {} to a target"
                raise UnreachableError(f"no path leads {way.format(show(v))}")
            if self._sources:
                path.reverse()
            return path

    def without_edge(self, u: V, v: V) -> Loss[V]:
        """Return the `Loss` of the edge from `u` to `v`, in O(log n) time.

        Of parallel edges, the shortest copy fails, or else the first.
        """
        with self._guard:
            i, j = self._names.index(u), self._names.index(v)
            self._check_edge(i, j, 1)
            return self._single(i, j)

    def without_vertex(self, v: V) -> Loss[V]:
        """Return the `Loss` of the vertex `v`, in O(log n) time.

        A source or a target may fail too. For the only one, the time is linear.
        """
        with self._guard:
            return self._single(self._names.index(v), NONE)

    @cython.cfunc
    def _single(self, tail: i32, head: i32) -> Loss:
        losses: Losses = self._current_losses()
        return losses.single(_Moment(self), tail, head)

    def without(
        self, *, vertices: Iterable[V] = (), edges: CopiesLike[V] = ()
    ) -> Loss[V]:
        """Return the `Loss` of several vertices and edges at once, in linear time.

        Parameters
        ----------
        vertices : iterable, optional
            The vertices that fail.
        edges : iterable, optional
            The edges that fail. Of parallel ones, each mention of `(u, v)` takes the
            shortest copy that is left, and `(u, v, i)` takes the i-th copy in
            `graph.edges`, from 0.

        Examples
        --------
        >>> import strongbridge as sb
        >>> fire = sb.Access([(0, 1), (0, 2), (1, 3), (2, 3)], [0])
        >>> fire.without(vertices=[1], edges=[(2, 3)]).cut_off_vertices()
        [3]
        """
        vertices, named = list(collection(vertices, "vertices")), _named_copies(edges)
        with self._guard:
            losses: Losses = self._current_losses()
            failed = self._names.indices(vertices).tolist()
            numbers = self._current_edges().numbers(self._indexed(named))
            return losses.several(_Moment(self), failed, numbers)

    def rank_vertices(self, by: Criterion = "cut_off") -> Ranking[Loss[V]]:
        """Rank the vertices whose failure harms some other vertex, worst first.

        The only source, or the only target, is left out.

        Parameters
        ----------
        by : {"cut_off", "delay", "late"}
            The number of each `Loss` to go by. "cut_off" ranks all that cut some vertex
            off, in near-linear time. The others rank those for which the number is
            above 0, in about n√n time on roads. "late" needs a `limit`.

        Returns
        -------
        Ranking of Loss

        Examples
        --------
        >>> import strongbridge as sb
        >>> fire = sb.Access([(0, 1), (1, 2), (2, 3)], [0])
        >>> [(loss.vertex, loss.cut_off) for loss in fire.rank_vertices()]
        [(1, 2), (2, 1)]
        """
        return self._rank(False, by)

    def rank_edges(self, by: Criterion = "cut_off") -> Ranking[Loss[V]]:
        """Rank the edges whose failure harms some vertex, as `rank_vertices` does."""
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
        """List the edges whose failure alone cuts `v` off.

        The time follows the dominators of `v`, and the edges into them.

        Raises
        ------
        UnreachableError
            If `v` is not served.
        """
        with self._guard:
            i, service = self._served(v), self._current_losses().state.service
            keys = np.array([*service.separators(i, True)], np.int64)
            return self._names.sorted_edges(keys)

    def separating_vertices(self, v: V) -> list[V]:
        """List the other vertices whose failure alone cuts `v` off.

        All else is as for `separating_edges`.
        """
        with self._guard:
            i, service = self._served(v), self._current_losses().state.service
            return self._names.take(sorted(service.separators(i, False)))

    def track_changes(self) -> ChangeCursor[Changes[V]]:
        """Return a cursor that tells which failures join or leave the rankings.

        Those are the rankings by "cut_off". Its `poll()` gives four lists, as for
        `Connectivity.track_changes`, and takes linear time after a change.
        """
        cursor = ChangeCursor(partial(self._poll, AccessTracker()))
        cursor.poll()
        return cursor

    def _poll(self, tracker: AccessTracker) -> Changes:
        with self._guard:
            return tracker.poll(self._current_losses(), self._network)

    # The updates that deal in lengths.

    def add_edge(self, u: V, v: V, *, length: SupportsFloat | None = None) -> None:
        """Add an edge from `u` to `v`, and its ends if they are new.

        It needs a `length` if the other edges have one. If the edge is there, a
        multigraph gains a copy and another graph nothing.
        """
        self._add_measured([(u, v)], None if length is None else [length], "length")

    def add_edges(self, edges: EdgesLike[V], *, lengths: Any = None) -> None:
        """Add edges as `add_edge` does, with a number in `lengths` for each.

        If one is bad, nothing changes.
        """
        if lengths is None and self._length_name is None:
            Analysis.add_edges(self, edges)
            return
        pairs = checked_edges(edges)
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
                    self._copies.add(self._names.find(u), self._names.find(v), length)

    @cython.cfunc
    def _has_edge(self, u: Vertex, v: Vertex) -> bool:
        x, y = self._names.find(u), self._names.find(v)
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
            ends = self._names.take([v for edge in ordered for v in edge[:2]])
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

    def edges(self) -> AccessEdges:
        edges: AccessEdges = cython.cast(Access, self.owner)._current_edges()
        return edges


def _static_tree(succ: Any, pred: Any, starts: Any, stats: Any) -> Any:
    """Return the tree of one leg of a graph that has not changed, or None."""
    return DominatorTree(*rooted(succ, pred, starts), stats) if len(starts) else None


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
