# cython: nonecheck=True
"""`Connectivity`: what the failure of a vertex or an edge does to strong components."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, SupportsFloat, SupportsIndex, get_args

import cython
import numpy as np

from strongbridge._analysis import Analysis, Moment, State
from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.hints import EdgesLike, EngineName, V
from strongbridge._inputs.numbering import (
    checked_edges,
    collection,
)
from strongbridge._inputs.vertex_index import Indices, Vertex, show
from strongbridge._inputs.weights import Weights
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.base.exact import comparable, in_units, whole_if_possible
from strongbridge._kernels.base.groups import VertexGroups, group_numbers
from strongbridge._kernels.base.interface import Engine
from strongbridge._kernels.base.keys import ends_of, keys_of
from strongbridge._kernels.decremental.engine import DecrementalFailures
from strongbridge._kernels.failures.aftermath import (
    Numbers,
    Survivors,
    cut_off_by_fault,
    labels_without,
    labels_without_fault,
)
from strongbridge._kernels.failures.damage import Damage
from strongbridge._kernels.failures.exact_table import ExactFailures
from strongbridge._kernels.failures.faults import WIDTH, Faults
from strongbridge._kernels.failures.interface import Failures
from strongbridge._kernels.failures.static import StaticFailures
from strongbridge._kernels.failures.subgraphs import maximal_subgraphs
from strongbridge._kernels.incremental.engine import IncrementalFailures
from strongbridge._kernels.repair.engine import local_or_static
from strongbridge._kernels.spots.filing import Filing
from strongbridge._kernels.spots.main_pieces import ComponentRegions
from strongbridge.errors import NotConnectedError
from strongbridge.graph import Graph, GraphLike
from strongbridge.results.changes import ChangeCursor, Changes
from strongbridge.results.components import Components, partition
from strongbridge.results.failure import Failure
from strongbridge.results.ranking import FailureTable, Ranking
from strongbridge.results.tracker import Tracker

Criterion = Literal["lost_pairs", "cut_off", "n_components", "largest"]
CRITERIA = get_args(Criterion)
ENGINES: dict[str, Callable[..., Failures]] = {
    "auto": local_or_static,
    "recompute": StaticFailures,
    "incremental": IncrementalFailures,
    "decremental": DecrementalFailures,
}


@cython.cclass
class Connectivity(Analysis[V]):
    """Connectivity(g, *, weights=None, default_weight=1, engine="auto")\n--\n
    The single points of failure of a graph, and what each would cut off.

    It asks whether everyone can still reach everyone else. For routes from a few
    sources, or to a few targets, use `Access`. The analysis holds its own graph, which
    can change: every answer follows the updates.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    weights : mapping, str or array, optional
        What each vertex counts for, such as its people: numbers from 0 to 1e90. Give
        a mapping, a vertex attribute's name, or an array in vertex order. An array
        needs a `Graph`, since other input is put in another order.
    default_weight : float, default 1
        The weight of a vertex that `weights` leaves out, or that is added later.
    engine : {"auto", "recompute", "incremental", "decremental"}, default "auto"
        How the answers are kept current. It changes what updates cost, never the
        answers.

    Notes
    -----
    The weights apply to `largest`, `smallest`, `cut_off` and `lost_pairs`. Those are
    exact integers if the weights are whole, and else floats that are rounded once.
    With fractions, or a total of 2**32 or more, a ranking takes about five times as
    long, and so does the first failure after each update.

    The first query that needs an index builds it, in O(m log n) time. The methods give
    their cost after that. After an update the costs are amortised: queries search the
    trees until that has cost as much as a new index.

    Examples
    --------
    >>> import strongbridge as sb
    >>> roads = sb.Connectivity([(1, 2), (2, 1), (2, 3), (3, 1)])
    >>> roads.strong_bridges()
    [(1, 2), (2, 3), (3, 1)]
    >>> roads.without_edge(2, 3).cut_off_vertices()
    [3]
    >>> roads.add_edge(1, 3)
    >>> roads.strong_bridges()
    [(1, 2), (3, 1)]
    """

    _tracker: Tracker | None  # None until the first cursor
    _exact: Any  # an `ExactFailures`, once needed, unless `_network_weighs`
    _exact_at: Any  # the `_version` that it was made for
    _units: Any  # how many of its units make 1; None if the weights are whole

    def __init__(
        self,
        g: GraphLike[V],
        *,
        weights: Weights = None,
        default_weight: SupportsFloat = 1,
        engine: EngineName = "auto",
    ) -> None:
        Analysis.__init__(
            self, g, engine, ENGINES, weights=weights, default_weight=default_weight
        )
        self._tracker = self._exact = self._exact_at = self._units = None

    @cython.cfunc
    def _build(self) -> Engine:
        return ENGINES[self._engine_name](self._network, self._stats)

    @cython.cfunc
    def _engine_follows_alone(self) -> bool:
        return True

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        return self._weight_options()

    @cython.cfunc
    def _solved(self) -> Failures:
        return cython.cast(Failures, self._current_engine())

    @cython.cfunc
    def _exactly(self) -> Any:
        now = self._version()
        if self._exact_at != now:
            weights = np.where(self._network.visible(), self._current_weights(), 0)
            weights, self._units = in_units(whole_if_possible(weights))
            self._exact, self._exact_at = ExactFailures(self._network, weights), now
        return self._exact

    @cython.cfunc
    def _unscaled(self, numbers: Any) -> Any:
        """Return rows of `Numbers` from `_exactly` in the caller's own unit."""
        if (unit := self._units) is None:
            return numbers
        weights = numbers[:, 1:] / np.array([unit, unit, unit * unit, unit], object)
        return np.column_stack([numbers[:, 0], weights])

    @cython.cfunc
    def _state(self) -> State:
        weights = whole_if_possible(self._current_weights()[self._network.visible()])
        return State(Moment(self), self._current_graph(), weights, None)

    def strong_components(self) -> Components[V]:
        """Return the strongly connected components, as `Components`. Linear time."""
        with self._guard:
            return partition(self._names, self._solved().components().label)

    def strongly_connected(self, u: V, v: V) -> bool:
        """Return whether `u` and `v` reach each other. O(1) time."""
        return self._hold_together(u, v, False, False)

    @cython.cfunc
    def _hold_together(self, u: Vertex, v: Vertex, edges: bool, vertices: bool) -> bool:
        """Return whether u and v are connected after any failure of these kinds."""
        self._guard.acquire()
        try:
            i, j = self._names.index(u), self._names.index(v)
            engine = self._solved()
            if edges and not engine.two_edge_connected(i, j):
                return False
            if vertices:
                return engine.vertex_resilient(i, j)
            return edges or engine.connected(i, j)
        except BaseException as error:
            self._guard.recover(error)
            raise
        finally:
            self._guard.release()

    def strong_bridges(self) -> list[tuple[V, V]]:
        """List the edges whose removal raises the number of strong components.

        It takes linear time.
        """
        with self._guard:
            keys = keys_of(*self._solved().faults(True).ends())
            return self._names.sorted_edges(keys)

    def strong_articulation_points(self) -> list[V]:
        """List the vertices whose removal raises the number of strong components.

        It takes linear time.
        """
        with self._guard:
            return self._names.take(np.sort(self._solved().faults(False).ends()[0]))

    def is_strong_bridge(self, u: V, v: V) -> bool:
        """Return whether the edge from `u` to `v`, which must exist, is a bridge.

        Finding the edge takes O(log degree) time, and from the first update on the
        smaller degree of its ends.
        """
        with self._guard:
            i, j = self._names.index(u), self._names.index(v)
            self._check_edge(i, j, 1)
            return self._solved().splits(i, j)

    def is_strong_articulation_point(self, v: V) -> bool:
        """Return whether `v` is a strong articulation point. O(1) time."""
        with self._guard:
            i = self._names.index(v)
            return self._solved().splits(i, NONE)

    def without_edge(self, u: V, v: V) -> Failure[V]:
        """Return the `Failure` of one copy of the edge from `u` to `v`.

        Any edge will do, a harmless one too. The analysis itself does not change. It
        costs as much as `is_strong_bridge`.
        """
        with self._guard:
            i, j = self._names.index(u), self._names.index(v)
            self._check_edge(i, j, 1)
            return self._without_fault(i, j)

    def without_vertex(self, v: V) -> Failure[V]:
        """Return the `Failure` of the vertex `v`, harmless or not. O(1) time."""
        with self._guard:
            return self._without_fault(self._names.index(v), NONE)

    @cython.cfunc
    def _without_fault(self, tail: i32, head: i32) -> Failure:
        if not self._network_weighs:
            row = self._unscaled(self._exactly().numbers(tail, head))[0]
            return _single_failure(Moment(self), tuple(row), tail, head)
        d: Damage = self._solved().damage(tail, head)
        numbers = (d.n_components, d.largest, d.smallest, d.lost_pairs, d.cut_off)
        return _single_failure(Moment(self), numbers, tail, head)

    def without(
        self, *, vertices: Iterable[V] = (), edges: EdgesLike[V] = ()
    ) -> Failure[V]:
        """Return the `Failure` of several vertices and edges at once, in linear time.

        Parameters
        ----------
        vertices : iterable, optional
            The vertices that fail.
        edges : iterable of pairs, optional
            The edges that fail. In a multigraph, list one once for each copy.

        Examples
        --------
        >>> import strongbridge as sb
        >>> roads = sb.Connectivity([(1, 2), (2, 1), (2, 3), (3, 1)])
        >>> flood = roads.without(vertices=[3], edges=[(2, 1)])
        >>> flood.n_components, flood.strongly_connected(1, 2)
        (2, False)
        """
        vertices = list(collection(vertices, "vertices"))
        edges = checked_edges(edges)
        with self._guard:
            names = self._names
            failed = np.unique(names.indices(vertices))
            ends = [(names.index(u), names.index(v)) for u, v in edges]
            ends = sorted(ends if self._multigraph else set(ends))
            for (tail, head), copies in Counter(ends).items():
                self._check_edge(tail, head, copies)
            tails, heads = np.array(ends, np.int32).reshape(-1, 2).T
            gone = np.append(failed, self._network.hidden.view())
            after = labels_without(self._network.succ, gone, tails, heads)
            aftermath = _SeveralFaults(Moment(self), after)
            numbers: Any = aftermath.survivors().numbers()
            if not self._network_weighs:
                numbers = tuple(self._unscaled(np.array([numbers], object))[0])
            parts = tuple(names.take(failed)), tuple(names.take_pairs(tails, heads))
            return Failure(*parts, numbers, aftermath)

    def rank_vertices(self, by: Criterion = "lost_pairs") -> Ranking[Failure[V]]:
        """Rank the strong articulation points, worst first, in near-linear time.

        Parameters
        ----------
        by : {"lost_pairs", "cut_off", "n_components", "largest"}
            The number of each `Failure` to go by. For "largest", small is bad.

        Returns
        -------
        Ranking of Failure

        Examples
        --------
        >>> import strongbridge as sb
        >>> edges = [(1, 2), (2, 1), (2, 3), (3, 1)]
        >>> worst = sb.Connectivity(edges, weights={3: 200}).rank_vertices()[0]
        >>> worst.vertex, worst.lost_pairs
        (1, 200)
        """
        return self._rank(False, by)

    def rank_edges(self, by: Criterion = "lost_pairs") -> Ranking[Failure[V]]:
        """Rank the strong bridges, worst first, as `rank_vertices` does the points.

        Closing both directions of a street does exactly what closing its worse
        direction does, so this ranking covers that too.
        """
        return self._rank(True, by)

    @cython.cfunc
    def _rank(self, edges: bool, by: Any) -> Ranking[Failure]:
        check_choice(by, CRITERIA, "by")
        with self._guard:
            if self._network_weighs:
                faults: Faults = self._solved().measured_faults(edges)
                tails, heads = faults.ends()
                numbers = np.asarray(faults.numbers).reshape(-1, WIDTH)
            else:
                tails, heads, numbers = self._exactly().measured_faults(edges)
                numbers = self._unscaled(numbers)
            moment = Moment(self)
        columns = dict(zip(Numbers._fields, numbers.T, strict=True))
        table = FailureTable(
            moment.names,
            (tails, heads) if edges else (tails,),
            {k: _narrowed(columns[k]) for k in (*CRITERIA, "smallest")},
            partial(_ranked_failure, moment, tails, heads, numbers),
            partial(_filing, moment, tails, heads, edges),
        )
        return Ranking(table, by)

    def separating_edges(
        self, u: V, v: V, limit: SupportsIndex | None = None
    ) -> list[tuple[V, V]]:
        """List the edges whose failure alone parts `u` from `v`.

        The time follows the length of the list.

        Parameters
        ----------
        u, v : vertex
            Two vertices that reach each other.
        limit : int, optional
            Return any so many of the edges.

        Raises
        ------
        NotConnectedError
            If the two are apart already.

        Examples
        --------
        >>> import strongbridge as sb
        >>> roads = sb.Connectivity([(1, 2), (2, 1), (2, 3), (3, 1)])
        >>> roads.separating_edges(1, 2)
        [(1, 2)]
        """
        with self._guard:
            i, j = self._connected_pair(u, v)
            found = sorted(self._solved().separating_edges(i, j, _checked_limit(limit)))
            return [(self._names.at(a), self._names.at(b)) for a, b in found]

    def separating_vertices(
        self, u: V, v: V, limit: SupportsIndex | None = None
    ) -> list[V]:
        """List the other vertices whose failure alone parts `u` from `v`.

        All else is as for `separating_edges`.
        """
        with self._guard:
            i, j = self._connected_pair(u, v)
            found = self._solved().separating_vertices(i, j, _checked_limit(limit))
            return [self._names.at(a) for a in sorted(found)]

    @cython.cfunc
    def _connected_pair(self, u: Vertex, v: Vertex) -> tuple[int, int]:
        i, j = self._names.index(u), self._names.index(v)
        if not self._solved().connected(i, j):
            raise NotConnectedError(
                f"{show(u)} and {show(v)} are not strongly connected"
            )
        return i, j

    def two_edge_connected(self, u: V, v: V) -> bool:
        """Return whether `u` and `v` reach each other after any one edge fails.

        It is True for `u == v`, and False if they are apart already. O(1) time.
        """
        return self._hold_together(u, v, True, False)

    def vertex_resilient(self, u: V, v: V) -> bool:
        """Return whether `u` and `v` reach each other after any other vertex fails.

        It is True for `u == v`, and False if they are apart already. O(1) time.
        """
        return self._hold_together(u, v, False, True)

    def two_vertex_connected(self, u: V, v: V) -> bool:
        """Return whether `u` and `v` reach each other after any one failure.

        That is both `two_edge_connected` and `vertex_resilient`. O(1) time.
        """
        return self._hold_together(u, v, True, True)

    def two_edge_components(self) -> Components[V]:
        """Return the partition into maximal `two_edge_connected` sets.

        The paths between two members may leave their set. It takes near-linear time,
        and gives `Components`.
        """
        with self._guard:
            return partition(self._names, self._solved().two_edge_labels())

    def vertex_resilient_components(self) -> Components[V]:
        """Return the maximal `vertex_resilient` sets of two or more vertices.

        They may overlap. It takes near-linear time, and gives `Components`.
        """
        with self._guard:
            return self._overlapping(self._solved().vertex_blocks(False))

    def two_vertex_components(self) -> Components[V]:
        """Return the maximal `two_vertex_connected` sets of two or more vertices.

        They may overlap. It takes near-linear time, and gives `Components`.
        """
        with self._guard:
            return self._overlapping(self._solved().vertex_blocks(True))

    def two_edge_subgraphs(self) -> Components[V]:
        """Return the partition into sets that are 2-edge-connected on their own edges.

        It gives `Components`, in O(mn log n) time at worst, and in a few searches on
        real graphs.
        """
        with self._guard:
            groups = self._subgraphs(False)
            label = np.arange(self._names.size, dtype=np.int32)
            starts = groups.offsets.take(group_numbers(groups))
            label.put(groups.members, groups.members[starts])
            label[~self._network.visible()] = NONE
            return partition(self._names, label)

    def two_vertex_subgraphs(self) -> Components[V]:
        """Return the maximal sets that are 2-vertex-connected on their own edges.

        Each has three or more vertices. All else is as for `two_edge_subgraphs`.
        """
        with self._guard:
            return self._overlapping(self._subgraphs(True))

    @cython.cfunc
    def _subgraphs(self, vertices: bool) -> VertexGroups:
        if self._engine_name == "decremental":  # no other engine keeps them
            engine = cython.cast(DecrementalFailures, self._solved())
            return engine.kept_subgraphs(vertices)
        self._stats.tally("subgraph_searches")
        return maximal_subgraphs(self._network.succ, self._network.pred, vertices)

    def sparse_certificate(self) -> Graph[V]:
        """Return a `Graph` with O(n) of the edges that is as hard to split.

        It has the same strong components and 2-edge-connected components. It takes
        near-linear time.
        """
        with self._guard:
            tails, heads = ends_of(np.asarray(self._solved().sparse_edges()))
            return self._assembled(tails, heads)

    def track_changes(self) -> ChangeCursor[Changes[V]]:
        """Return a cursor that tells which single points of failure come and go.

        Each caller takes a cursor of its own. Under the default engine a poll's time
        follows what the updates touched, and else it is near-linear.

        Returns
        -------
        cursor
            Its `poll()` gives the net change since the last poll, as the lists
            `new_bridges`, `gone_bridges`, `new_points` and `gone_points`. The change is
            false if all four are empty.

        Examples
        --------
        >>> import strongbridge as sb
        >>> ring = sb.Connectivity([(1, 2), (2, 3), (3, 1)])
        >>> cursor = ring.track_changes()
        >>> ring.add_edge(1, 3)
        >>> cursor.poll()
        Changes(new_bridges=[], gone_bridges=[], new_points=[], gone_points=[2])
        """
        with self._guard:
            if self._tracker is None:
                self._tracker = Tracker()
            backlog = self._tracker.new_backlog(self._solved(), self._names)
            return ChangeCursor(partial(self._poll, self._tracker, backlog))

    def _poll(self, tracker: Tracker, backlog: Any) -> Any:
        with self._guard:
            return tracker.poll(backlog, self._solved(), self._names)

    @cython.cfunc
    def _overlapping(self, groups: VertexGroups) -> Components:
        present = np.flatnonzero(self._network.visible()).astype(np.int32)
        return Components(self._names, groups, present, partition=False)

    def __repr__(self) -> str:
        return f"<Connectivity of {self.graph!r}>"


@cython.cfunc
def _engine_at(moment: Moment) -> Failures:
    """Return the engine, inside `with moment`."""
    return cython.cast(Connectivity, moment.owner)._solved()


@cython.cfunc
def _exact_at(moment: Moment) -> Any:
    """Return the `ExactFailures`, or None if the engine has the weights itself."""
    owner = cython.cast(Connectivity, moment.owner)
    return None if owner._network_weighs else owner._exactly()


def _narrowed(column: Any) -> Any:
    """Return Python's numbers as NumPy's, unless they are integers past 64 bits."""
    if column.dtype == object and len(column) and isinstance(column[0], float):
        return column.astype(np.float64)
    if column.dtype == object and column.max(initial=0) < 2**63:
        return column.astype(np.int64)
    return column


@cython.cclass
class _Aftermath:
    """The graph that a failure leaves; see `results.failure.Aftermath`."""

    moment: Moment
    after: Indices | None  # the component of each vertex, or NONE if it failed

    @cython.cfunc
    def component_of(self) -> Indices:
        assert self.after is not None
        return self.after

    def components(self) -> Components:
        with self.moment:
            return partition(self.moment.names, self.component_of())

    def component(self, v: Vertex) -> frozenset[Vertex]:
        with self.moment:
            after, i = self.component_of(), self.moment.names.index(v)
            members = np.flatnonzero((after == after[i]) & (after != NONE))
            return frozenset(self.moment.names.take(members))


@cython.cclass
class _OneFault(_Aftermath):
    tail: i32
    head: i32

    def __init__(self, moment: Moment, tail: i32, head: i32) -> None:
        self.moment, self.tail, self.head, self.after = moment, tail, head, None

    @cython.cfunc
    def component_of(self) -> Indices:
        if self.after is None:
            engine = _engine_at(self.moment)
            self.after = labels_without_fault(engine, self.tail, self.head)
        return self.after

    def cut_off_vertices(self) -> list[Vertex]:
        with self.moment:
            engine, exact = _engine_at(self.moment), _exact_at(self.moment)
            weights: Any = engine.network.weights
            if exact is None:
                whole: Any = engine.component_weight(self.tail)
            else:
                weights, whole = exact.weights, exact.whole[exact.label[self.tail]]
            found = cut_off_by_fault(engine, self.tail, self.head, weights, whole)
            return self.moment.names.take(found)

    def strongly_connected(self, u: Vertex, v: Vertex) -> bool:
        with self.moment:
            engine, names = _engine_at(self.moment), self.moment.names
            i, j = names.index(u), names.index(v)
            return engine.connected_without(self.tail, self.head, i, j)


@cython.cclass
class _SeveralFaults(_Aftermath):
    def __init__(self, moment: Moment, after: Indices) -> None:
        self.moment, self.after = moment, after

    def survivors(self) -> Survivors:
        after = self.component_of()
        before = np.asarray(_engine_at(self.moment).components().label)
        left = np.flatnonzero(after != NONE).astype(np.int32)
        weights: Any = self.moment.network.weights
        if (exact := _exact_at(self.moment)) is not None:
            weights = exact.weights
        return Survivors(left, before.take(left), after.take(left), weights)

    def cut_off_vertices(self) -> list[Vertex]:
        with self.moment:
            return self.moment.names.take(self.survivors().cut_off())

    def strongly_connected(self, u: Vertex, v: Vertex) -> bool:
        with self.moment:
            after, names = self.component_of(), self.moment.names
            return bool(after[names.index(u)] == after[names.index(v)] != NONE)


def _single_failure(moment: Moment, numbers: Any, tail: i32, head: i32 = -1) -> Failure:
    aftermath, names = _OneFault(moment, tail, head), moment.names
    if head == NONE:
        return Failure((names.at(tail),), (), numbers, aftermath)
    return Failure((), ((names.at(tail), names.at(head)),), numbers, aftermath)


def _ranked_failure(
    moment: Moment, tails: Indices, heads: Indices, numbers: Any, row: Any
) -> Failure:
    return _single_failure(moment, tuple(numbers[row].tolist()), tails[row], heads[row])


def _filing(moment: Moment, tails: Indices, heads: Indices, edges: bool) -> Filing:
    with moment:
        owner = cython.cast(Connectivity, moment.owner)
        network, weights = moment.network, comparable(owner._current_weights()).data
        regions = ComponentRegions(network, weights, tails.data, heads.data, edges)
    return Filing(regions, weights)


@cython.cfunc
def _checked_limit(limit: Any) -> i32:
    if limit is None:
        return MAX_COUNT
    return min(checked_count(limit, "limit"), MAX_COUNT)


def strong_bridges(g: GraphLike[V]) -> list[tuple[V, V]]:
    """List the edges whose removal raises the number of strong components.

    Each call analyses the graph afresh, in near-linear time. For several questions,
    keep a `Connectivity`.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.

    Returns
    -------
    list of (source, target)
        By source and then target.

    Examples
    --------
    >>> import strongbridge as sb
    >>> sb.strong_bridges([(1, 2), (2, 1), (2, 3)])
    [(1, 2), (2, 1)]
    """
    return Connectivity(g).strong_bridges()


def strong_articulation_points(g: GraphLike[V]) -> list[V]:
    """List the vertices whose removal raises the number of strong components.

    Each call analyses the graph afresh, in near-linear time. For several questions,
    keep a `Connectivity`.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.

    Returns
    -------
    list
        In vertex order.

    Examples
    --------
    >>> import strongbridge as sb
    >>> sb.strong_articulation_points([(1, 2), (2, 1), (2, 3), (3, 2)])
    [2]
    """
    return Connectivity(g).strong_articulation_points()
