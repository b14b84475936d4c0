# cython: nonecheck=True
"""Strong connectivity under failures."""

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
    checked_edge,
    collection,
    edge_collection,
)
from strongbridge._inputs.vertex_index import Indices, Vertex, show
from strongbridge._inputs.weights import Weights
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.base.exact import comparable, in_units, whole_if_possible
from strongbridge._kernels.base.groups import Groups, group_numbers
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

    `weights` are non-negative numbers: a mapping, an array in vertex order, or an
    attribute's name. A vertex without one has the `default_weight`. Whole weights give
    exact integers, and others give floats that are rounded once.

    The costs below come after O(m log n) preparation, which is done by the first query
    that needs it. After an update they are amortised: queries search the trees until
    that has cost as much as preparing again. With weights that are fractional, or total
    2**32 or more, the first failure that is weighed after an update prepares again.

    >>> ring = Connectivity([(1, 2), (2, 1), (2, 3), (3, 1)])
    >>> ring.strong_bridges()
    [(1, 2), (2, 3), (3, 1)]
    >>> ring.without_edge(2, 3).cut_off_vertices()
    [3]
    """

    _tracker: Tracker | None  # None until the first cursor
    _exact: Any  # an `ExactFailures`, once needed, unless `_network_weighs`
    _exact_at: Any  # the network and the number of updates that it was made for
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
        now = self._network, self._stats.updates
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

    def _state(self) -> State:
        with self._guard:
            weights = self._current_weights()[self._network.visible()]
            weights = whole_if_possible(weights)
            return State(Moment(self), self._current_graph(), weights, None)

    def strong_components(self) -> Components[V]:
        """Return the strongly connected components."""
        with self._guard:
            return partition(
                self._vertex_index, np.asarray(self._solved().components().label)
            )

    def strongly_connected(self, u: V, v: V) -> bool:
        """Return whether u and v reach each other. O(1) time."""
        return self._hold_together(u, v, False, False)

    @cython.cfunc
    def _hold_together(self, u: Vertex, v: Vertex, edges: bool, vertices: bool) -> bool:
        """Return whether u and v are connected after any failure of these kinds."""
        self._guard.acquire()
        try:
            i, j = self._vertex_index.index(u), self._vertex_index.index(v)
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
        """Return the edges whose removal raises the number of components."""
        with self._guard:
            keys = keys_of(*self._solved().faults(True).ends())
            return self._vertex_index.sorted_edges(keys)

    def strong_articulation_points(self) -> list[V]:
        """Return the vertices whose removal raises the number of components."""
        with self._guard:
            return self._vertex_index.take(
                np.sort(self._solved().faults(False).ends()[0])
            )

    def is_strong_bridge(self, u: V, v: V) -> bool:
        """Return whether the edge from u to v, which must exist, is a strong bridge.

        Finding the edge takes O(log degree) time, and O(degree) after any update.
        """
        with self._guard:
            i, j = self._vertex_index.index(u), self._vertex_index.index(v)
            self._check_edge(i, j, 1)
            return self._solved().splits(i, j)

    def is_strong_articulation_point(self, v: V) -> bool:
        """Return whether v is a strong articulation point. O(1) time."""
        with self._guard:
            i = self._vertex_index.index(v)
            return self._solved().splits(i, NONE)

    def without_edge(self, u: V, v: V) -> Failure[V]:
        """Return the failure of one copy of the edge from u to v.

        It costs as much as `is_strong_bridge` and `without_vertex` together.
        """
        with self._guard:
            i, j = self._vertex_index.index(u), self._vertex_index.index(v)
            self._check_edge(i, j, 1)
            return self._without_fault(i, j)

    def without_vertex(self, v: V) -> Failure[V]:
        """Return the failure of v. O(1) time, amortised after an update."""
        with self._guard:
            return self._without_fault(self._vertex_index.index(v), NONE)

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
        """Return the failure of several vertices and edges at once. Linear time.

        In a multigraph each mention of an edge takes one more copy.
        """
        vertices = list(collection(vertices, "vertices"))
        edges = [checked_edge(edge) for edge in edge_collection(edges)]
        with self._guard:
            names = self._vertex_index
            failed = np.unique(names.indices(vertices))
            ends = [(names.index(u), names.index(v)) for u, v in edges]
            ends = sorted(ends if self._multigraph else set(ends))
            for (tail, head), copies in Counter(ends).items():
                self._check_edge(tail, head, copies)
            tails, heads = np.array(ends, np.int32).reshape(-1, 2).T
            after = labels_without(
                self._network.succ,
                np.append(failed, self._network.hidden.view()),
                tails,
                heads,
            )
            aftermath = _SeveralFaults(Moment(self), after)
            numbers: Any = aftermath.survivors().numbers()
            if not self._network_weighs:
                numbers = tuple(self._unscaled(np.array([numbers], object))[0])
            return Failure(
                tuple(names.take(failed)),
                tuple(names.take_pairs(tails, heads)),
                numbers,
                aftermath,
            )

    def rank_vertices(self, by: Criterion = "lost_pairs") -> Ranking[Failure[V]]:
        """Return the failures of the strong articulation points, worst first.

        `by` is "lost_pairs", "cut_off", "n_components" or "largest"; the last
        puts the smallest first.
        """
        return self._rank(False, by)

    def rank_edges(self, by: Criterion = "lost_pairs") -> Ranking[Failure[V]]:
        """Return the failures of the strong bridges, ordered as in `rank_vertices`."""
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
        """Return the edges whose failure parts u from v, or any `limit` of them.

        The time follows their number. Raises `NotConnectedError` if u and v are
        apart already.
        """
        with self._guard:
            i, j = self._connected_pair(u, v)
            found = sorted(self._solved().separating_edges(i, j, _checked_limit(limit)))
            return [
                (self._vertex_index.at(a), self._vertex_index.at(b)) for a, b in found
            ]

    def separating_vertices(
        self, u: V, v: V, limit: SupportsIndex | None = None
    ) -> list[V]:
        """Return the other vertices that part u from v, as `separating_edges` does."""
        with self._guard:
            i, j = self._connected_pair(u, v)
            found = self._solved().separating_vertices(i, j, _checked_limit(limit))
            return [self._vertex_index.at(a) for a in sorted(found)]

    @cython.cfunc
    def _connected_pair(self, u: Vertex, v: Vertex) -> tuple[int, int]:
        i, j = self._vertex_index.index(u), self._vertex_index.index(v)
        if not self._solved().connected(i, j):
            raise NotConnectedError(
                f"{show(u)} and {show(v)} are not strongly connected"
            )
        return i, j

    def two_edge_connected(self, u: V, v: V) -> bool:
        """Return whether u and v stay strongly connected after any one edge fails."""
        return self._hold_together(u, v, True, False)

    def vertex_resilient(self, u: V, v: V) -> bool:
        """Return whether u and v stay strongly connected without any other vertex."""
        return self._hold_together(u, v, False, True)

    def two_vertex_connected(self, u: V, v: V) -> bool:
        """Return whether u and v are both 2-edge-connected and vertex-resilient."""
        return self._hold_together(u, v, True, True)

    def two_edge_components(self) -> Components[V]:
        """Return the partition by `two_edge_connected`. Paths may leave a set."""
        with self._guard:
            return partition(
                self._vertex_index, np.asarray(self._solved().two_edge_labels())
            )

    def vertex_resilient_components(self) -> Components[V]:
        """Return the maximal vertex-resilient sets of two or more vertices."""
        with self._guard:
            return self._overlapping(self._solved().vertex_blocks(False))

    def two_vertex_components(self) -> Components[V]:
        """Return the maximal 2-vertex-connected sets of two or more vertices."""
        with self._guard:
            return self._overlapping(self._solved().vertex_blocks(True))

    def two_edge_subgraphs(self) -> Components[V]:
        """Return the partition into sets that are 2-edge-connected on their own edges.

        O(mn log n) time at worst, and a few searches on real graphs.
        """
        with self._guard:
            groups = self._subgraphs(False)
            label = np.arange(self._vertex_index.size, dtype=np.int32)
            starts = groups.offsets.take(group_numbers(groups))
            label.put(groups.members, groups.members[starts])
            label[~self._network.visible()] = NONE
            return partition(self._vertex_index, label)

    def two_vertex_subgraphs(self) -> Components[V]:
        """Return the maximal sets that are 2-vertex-connected on their own edges.

        Each has three or more vertices. The time is as for `two_edge_subgraphs`.
        """
        with self._guard:
            return self._overlapping(self._subgraphs(True))

    @cython.cfunc
    def _subgraphs(self, vertices: bool) -> Groups:
        if self._engine_name == "decremental":  # no other engine keeps them
            engine = cython.cast(DecrementalFailures, self._solved())
            return engine.kept_subgraphs(vertices)
        self._stats.tally("subgraph_searches")
        return maximal_subgraphs(self._network.succ, self._network.pred, vertices)

    def sparse_certificate(self) -> Graph[V]:
        """Return a spanning subgraph with O(n) edges that is as hard to split.

        It has the same components and 2-edge-connected components.
        """
        with self._guard:
            tails, heads = ends_of(np.asarray(self._solved().sparse_edges()))
            return self._assembled(tails, heads)

    def track_changes(self) -> ChangeCursor[Changes[V]]:
        """Return a cursor whose `poll()` tells how the points of failure have changed.

        >>> ring = Connectivity([(1, 2), (2, 3), (3, 1)])
        >>> cursor = ring.track_changes()
        >>> ring.add_edge(1, 3)
        >>> cursor.poll()
        Changes(new_bridges=[], gone_bridges=[], new_points=[], gone_points=[2])
        """
        with self._guard:
            if self._tracker is None:
                self._tracker = Tracker()
            backlog = self._tracker.new_backlog(self._solved(), self._vertex_index)
            return ChangeCursor(partial(self._poll, self._tracker, backlog))

    def _poll(self, tracker: Tracker, backlog: Any) -> Any:
        with self._guard:
            return tracker.poll(backlog, self._solved(), self._vertex_index)

    @cython.cfunc
    def _overlapping(self, groups: Groups) -> Components:
        present = np.flatnonzero(self._network.visible()).astype(np.int32)
        return Components(self._vertex_index, groups, present, partition=False)

    def __repr__(self) -> str:
        return f"<Connectivity of {self.graph!r}>"


@cython.cfunc
def _engine_at(moment: Moment) -> Failures:
    """Return the engine, or raise if the graph has changed. It needs the lock."""
    moment.check_under_lock()
    return cython.cast(Failures, moment.owner._current_engine())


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
        _engine_at(self.moment)
        assert self.after is not None
        return self.after

    def components(self) -> Components:
        with self.moment.owner._guard:
            return partition(self.moment.names, self.component_of())

    def component(self, v: Vertex) -> frozenset[Vertex]:
        with self.moment.owner._guard:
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
        engine = _engine_at(self.moment)
        if self.after is None:
            self.after = labels_without_fault(engine, self.tail, self.head)
        return self.after

    def cut_off_vertices(self) -> list[Vertex]:
        with self.moment.owner._guard:
            engine, exact = _engine_at(self.moment), _exact_at(self.moment)
            weights: Any
            whole: Any
            if exact is None:
                weights, whole = (
                    engine.network.weights,
                    engine.component_weight(self.tail),
                )
            else:
                weights, whole = exact.weights, exact.whole[exact.label[self.tail]]
            found = cut_off_by_fault(engine, self.tail, self.head, weights, whole)
            return self.moment.names.take(found)

    def strongly_connected(self, u: Vertex, v: Vertex) -> bool:
        with self.moment.owner._guard:
            engine, names = _engine_at(self.moment), self.moment.names
            i, j = names.index(u), names.index(v)
            return engine.connected_without(self.tail, self.head, i, j)


@cython.cclass
class _SeveralFaults(_Aftermath):
    def __init__(self, moment: Moment, after: Indices) -> None:
        self.moment, self.after = moment, after

    def survivors(self) -> Survivors:
        after, before = (
            self.component_of(),
            np.asarray(_engine_at(self.moment).components().label),
        )
        left = np.flatnonzero(after != NONE).astype(np.int32)
        weights: Any = self.moment.network.weights
        if (exact := _exact_at(self.moment)) is not None:
            weights = exact.weights
        return Survivors(left, before.take(left), after.take(left), weights)

    def cut_off_vertices(self) -> list[Vertex]:
        with self.moment.owner._guard:
            return self.moment.names.take(self.survivors().cut_off())

    def strongly_connected(self, u: Vertex, v: Vertex) -> bool:
        with self.moment.owner._guard:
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
    with moment.owner._guard:
        network = _engine_at(moment).network
        weights = comparable(moment.owner._current_weights()).data
        regions = ComponentRegions(network, weights, tails.data, heads.data, edges)
    return Filing(regions, weights)


@cython.cfunc
def _checked_limit(limit: Any) -> i32:
    if limit is None:
        return MAX_COUNT
    return min(checked_count(limit, "limit"), MAX_COUNT)


def strong_bridges(g: GraphLike[V]) -> list[tuple[V, V]]:
    """Return the edges whose removal raises the number of strong components.

    >>> strong_bridges([(1, 2), (2, 1), (2, 3)])
    [(1, 2), (2, 1)]
    """
    return Connectivity(g).strong_bridges()


def strong_articulation_points(g: GraphLike[V]) -> list[V]:
    """Return the vertices whose removal raises the number of strong components.

    >>> strong_articulation_points([(1, 2), (2, 1), (2, 3), (3, 2)])
    [2]
    """
    return Connectivity(g).strong_articulation_points()
