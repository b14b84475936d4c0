# cython: nonecheck=True
"""What all analyses share: a graph that can change, and an engine that follows it."""

import copyreg
import os
from collections.abc import Callable
from types import GenericAlias
from typing import Any, Generic, NamedTuple

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.arguments import check_choice
from strongbridge._inputs.edge_lists import is_short_edge_list
from strongbridge._inputs.edge_values import as_floats, take_values
from strongbridge._inputs.hints import EdgesLike, V
from strongbridge._inputs.numbering import (
    Numbered,
    checked_array,
    checked_edge,
    checked_vertex,
    edge_collection,
)
from strongbridge._inputs.pickling import (
    added_state,
    library_class,
    pack,
    set_added_state,
    unpack,
)
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex, dict_of
from strongbridge._inputs.weights import (
    LIMIT,
    checked_number,
    joined_weights,
    real_weights,
    weight_of_vertex,
)
from strongbridge._inputs.wording import too_few_copies
from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.base.arrays import NONE, Vec, longs
from strongbridge._kernels.base.copies import Copies
from strongbridge._kernels.base.ctype import i32, i64, poll_signals, thread_id
from strongbridge._kernels.base.edit import Edit
from strongbridge._kernels.base.exact import whole_if_possible
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.base.keys import ends_of, keys_of
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge.convert import as_graph, check_order_is_known
from strongbridge.errors import (
    ArgumentTypeError,
    Error,
    StaleResultError,
    UnknownEdgeError,
)
from strongbridge.graph import Graph, flagged_part, indexed

_ALL_ONES: Any = longs(0, 1)  # as the weights of a `Network`
# The thread that forked this process, in a list that is new after each fork.
_forked_by: list[int] = []


def _note_fork() -> None:
    global _forked_by
    _forked_by = [thread_id()]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


@cython.final
@cython.cclass
class _Lock:
    """A mutex that can be replaced."""

    mutex: cython.pymutex

    def __init__(self) -> None:
        if not cython.compiled:
            self.mutex = cython.pymutex()


@cython.final
@cython.cclass
class Guard:
    """A lock around an engine. It is not reentrant: a public method calls no other.

    A call that Ctrl-C or a lack of memory cuts short may leave the engine half
    changed, even if it was only a query. The guard then drops the engine, and the next
    query builds another.

    A `with` block costs as much as the quickest queries do, so those call `acquire`,
    `recover` and `release` themselves.
    """

    engine: Engine | None
    is_updating: bool  # whether the holder may have left the graph half changed
    _lock: _Lock
    _holder: i64  # a thread, or 0
    _forked_by: list[int]  # as it was when `_lock` was made

    def __init__(self) -> None:
        self.engine, self.is_updating = None, False
        self._lock, self._holder, self._forked_by = _Lock(), 0, _forked_by

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is not None:
            self.recover(error)
        self.release()

    @cython.cfunc
    def acquire(self) -> None:
        """Take the lock, or raise if this thread holds it already."""
        me: i64 = thread_id()
        if self._forked_by is not _forked_by:
            self._after_fork()
        if self._holder == me:
            raise RuntimeError(
                "this analysis is in the middle of a call, so a signal handler or a "
                "vertex's own methods cannot use it"
            )
        self._lock.mutex.acquire()
        self._holder = me

    @cython.cfunc
    def release(self) -> None:
        """Give the lock back."""
        self._holder, self.is_updating = 0, False
        self._lock.mutex.release()

    @cython.cfunc
    def _after_fork(self) -> None:
        """Replace the lock, since a thread that held it does not exist in a child."""
        if self._holder != _forked_by[0]:
            if self.is_updating:
                raise RuntimeError(
                    "another thread was updating this analysis when the process "
                    "forked, so this process cannot use it"
                )
            if self._holder:
                self.engine = None
            self._lock, self._holder = _Lock(), 0
        self._forked_by = _forked_by

    @cython.cfunc
    def recover(self, error: object) -> None:
        """Drop the engine, unless the error is one that our own checks raise."""
        if isinstance(error, MemoryError) or not isinstance(error, Error):
            self.engine = None


@cython.cclass
class Analysis(Generic[V]):
    """The base of the analyses whose graph can change: it has the update calls.

    The engine is built by the first query that needs it. If an update fails or is
    interrupted, the graph is put back as it was.
    """

    __weakref__: object
    _guard: Guard
    _names: VertexIndex
    _owns_names: bool
    _network: Network
    _hub: i32  # a hidden vertex that stands for several roots, or NONE
    _reversed: bool  # whether `_network` has the caller's edges turned round
    _multigraph: bool
    _first_graph: Graph  # the one that `_network` started from
    _copies: Copies | None  # None unless its edges have values
    _length_name: Any  # the attribute that tells which copy is the shortest, or None
    _graph: Graph | None  # None until asked for, after a change
    _default_weight: Any
    _vertex_weights: Any  # by index, or None for all ones; see `_current_weights`
    _added_weights: list[Any]  # of the indices after those
    _network_weighs: bool  # whether the weights are small integers, which it then has
    _total_weight: i64  # in the network
    _removed_weights: dict[Vertex, Any]  # a vertex that returns has its weight again
    _engine_name: Any
    _stats: Stats
    _spare: Vec | None  # work space for `_add`, which makes it
    _edit: Edit  # makes or undoes an update, whose edges are *planned* in its `ends`

    def __init__(
        self,
        g: Any,
        engine: Any,
        engines: Any,
        *,
        weights: Any = None,
        default_weight: Any = 1,
        reverse: Any = False,
        length_name: Any = "length",
    ) -> None:
        if type(engine) is not str or engine not in engines:
            check_choice(engine, engines, "engine")
        self._guard = Guard()
        self._engine_name, self._reversed = str(engine), reverse
        self._stats, self._spare = Stats(), None
        self._edit = Edit(Vec(), self._stats)
        self._length_name = length_name
        self._removed_weights = {}
        default = self._default_weight = default_weight
        is_plain: bool = weights is None and type(default) is int and default == 1
        if not is_plain:
            default = self._default_weight = checked_number(default, "default_weight")
            check_order_is_known(g, weights, "weights")
        graph = Graph(g) if is_short_edge_list(g) else as_graph(g)
        if weights is not None or default != 1 or type(default) is float:
            own = indexed(graph)
            weights = real_weights(weights, default, own.vertex_index, own.attributes)
        self._adopt(graph, weights)

    @cython.cfunc
    def _adopt(self, graph: Graph, weights: Any) -> None:
        """Start afresh from a graph, whose lists are shared until the first update."""
        own = indexed(graph)
        succ, pred = (own.pred, own.succ) if self._reversed else (own.succ, own.pred)
        self._total_weight, self._network_weighs = succ.n, weights is None
        in_network: Any = _ALL_ONES
        if weights is not None:
            small = whole_if_possible(weights)
            if small.dtype == np.int64 and small.sum(dtype=float) < LIMIT:
                self._network_weighs, in_network = True, small.data
                self._total_weight += int(small.sum()) - len(small)
        self._network, self._hub = Network(succ, pred, in_network), NONE
        self._vertex_weights, self._added_weights = weights, []
        self._names, self._owns_names = own.vertex_index, False
        self._graph, self._guard.engine = graph, None
        self._multigraph, self._first_graph = graph.multigraph, graph
        self._copies = None
        if values := own.edge_values:
            lengths = values.get(self._length_name) if graph.multigraph else None
            lengths = np.empty(0) if lengths is None else as_floats(lengths)
            self._copies = Copies(own.succ, lengths.data)

    # What subclasses supply.

    @cython.cfunc
    def _build(self) -> Engine:
        raise NotImplementedError

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        """Return the keyword arguments that would make this analysis of its graph."""
        raise NotImplementedError

    @cython.cfunc
    def _check_removable(self, v: i32) -> None:
        pass

    @cython.cfunc
    def _engine_follows_alone(self) -> bool:
        """Return whether `_keeps_engine` only passes a change of an edge on.

        If so, a slow batch goes straight to the engine, without the GIL.
        """
        return False

    @cython.cfunc
    def _keeps_engine(self, x: i32, y: i32, added: bool) -> bool:
        """Tell the engine of a change, and return whether it is still current.

        The change is to the edge from x to y, or to the vertex x if y is NONE.
        """
        return tell_engine(cython.cast(Engine, self._guard.engine), x, y, added)

    @cython.cfunc
    def _state(self) -> "State":
        """Return what `rank_pairs`, `worst_failures` and `Remedies` work from."""
        raise ArgumentTypeError(
            "question must be a Connectivity, an Access or a graph, "
            f"not a {type(self).__name__}"
        )

    # What subclasses use, under the lock.

    @cython.cfunc
    def _current_engine(self) -> Engine:
        if self._guard.engine is None:
            self._stats.rebuilds += self._stats.asked_at != NONE
            self._guard.engine = self._build()
        self._stats.asked_at = self._stats.updates
        return self._guard.engine

    @cython.cfunc
    def _current_graph(self) -> Graph:
        if self._graph is None:
            network = self._network
            ends = edge_ends(network.pred if self._reversed else network.succ)
            self._graph = self._assembled(np.asarray(ends[0]), np.asarray(ends[1]))
        return self._graph

    @cython.cfunc
    def _version(self) -> object:
        """Return a value that stays equal until the graph or its indices change."""
        return self._network, self._stats.updates

    @cython.cfunc
    def _current_weights(self) -> Any:
        """Return the weight of each index: all integers, or all floats."""
        if self._vertex_weights is None:
            self._vertex_weights = np.ones(self._first_graph.n_vertices, np.int64)
        if self._added_weights:
            self._vertex_weights = joined_weights(
                self._vertex_weights, self._added_weights
            )
            self._added_weights = []
        return self._vertex_weights

    @cython.cfunc
    def _weight_options(self) -> dict[str, Any]:
        weights, default = self._current_weights(), self._default_weight
        special = np.flatnonzero((weights != default) & self._network.visible())
        given = dict_of(self._names.take(special), weights[special].tolist())
        return {
            "weights": given or None,
            "default_weight": float(default) if weights.dtype.kind == "f" else default,
        }

    @cython.cfunc
    def _assembled(self, tails: Any, heads: Any) -> Graph:
        """Return the graph of these edges, on all the vertices that there are."""
        values = indexed(self._first_graph).edge_values
        visible = self._network.visible()
        if self._copies is not None:
            inside = visible.take(tails) & visible.take(heads)
            keys = np.sort(keys_of(tails, heads)[inside])
            tails, heads = ends_of(keys)
            values = take_values(values, self._copies.numbers(keys))
            places, lengths = self._copies.added(keys)
            if places:
                column = np.array(values[self._length_name])
                column[places] = lengths
                values = {**values, self._length_name: column}
        edges = Numbered(self._names, tails, heads)
        return flagged_part(self._first_graph, edges, values, visible)

    @cython.cfunc
    def _check_edge(self, x: i32, y: i32, copies: i32) -> None:
        """Raise unless the network has this many copies of an edge."""
        found = self._network.copies_up_to(x, y, copies)
        if found < copies:
            ends = self._names.at(x), self._names.at(y)
            edge = ends[::-1] if self._reversed else ends
            raise UnknownEdgeError(too_few_copies(edge, found))

    @cython.cfunc
    def _new_vertex(self, vertex: Vertex) -> i32:
        """Add a vertex that is not there. None makes a hidden one."""
        self._own_names()
        weight: Any = 0
        if vertex is not None:
            weight = self._removed_weights.get(vertex, self._default_weight)
        if weight % 1 or self._total_weight + weight >= LIMIT:
            self._network_weighs = False
        small: i64 = int(weight) if self._network_weighs else 0
        v = self._network.add_vertex(1 if vertex is None else small)
        self._total_weight += small
        self._added_weights.append(weight)
        self._names.append(vertex)
        if vertex is None:
            self._network.hidden.push(v)
        return v

    @cython.cfunc
    def _join_hub(self, sources: Any, targets: Any) -> i32:
        """Return the hub, with an edge to each source, from each target, and no other.

        One hub serves both directions, since edges into a root do not matter.
        """
        if self._hub == NONE:
            self._hub = self._new_vertex(None)
        network, hub = self._network, self._hub
        while network.succ.degree(hub):
            network.remove_edge(hub, network.succ.head[network.succ.stop[hub] - 1])
        while network.pred.degree(hub):
            network.remove_edge(network.pred.head[network.pred.stop[hub] - 1], hub)
        for v in sources:
            network.add_edge(hub, v)
        for v in targets:
            network.add_edge(v, hub)
        return hub

    @cython.cfunc
    def _own_names(self) -> None:
        if not self._owns_names:
            self._names, self._owns_names = (
                self._names.copy(),
                True,
            )

    # The updates.

    @property
    def graph(self) -> Graph[V]:
        """The current `Graph`. The first read after an update takes linear time.

        An edge that you add has no values, even if it was there before. A vertex that
        returns has its attributes and its weight again.
        """
        with self._guard:
            return self._current_graph()

    @property
    def stats(self) -> dict[str, Any]:
        """A dict of running counts of work, for diagnosis. The keys may change."""
        with self._guard:
            return {
                "updates": self._stats.updates,
                "rebuilds": self._stats.rebuilds,
                "edges_scanned": self._stats.edges_scanned,
                **self._stats.extra,
            }

    def add_vertex(self, v: V) -> None:
        """Add the vertex `v`, unless it is there."""
        with self._guard:
            self._add([v], 0)

    def add_edge(self, u: V, v: V) -> None:
        """Add an edge from `u` to `v`, and its ends if they are new.

        If the edge is there, a multigraph gains a copy and another graph nothing.
        """
        with self._guard:
            self._add([u, v], 1)

    def add_edges(self, edges: EdgesLike[V]) -> None:
        """Add pairs, or the rows of an (m, 2) array, as `add_edge` does.

        If one is bad, nothing changes.
        """
        ends = flat_ends(edges, "edges")
        with self._guard:
            self._add(ends, len(ends) // 2)

    def remove_edge(self, u: V, v: V) -> None:
        """Remove the edge from `u` to `v`. Its ends stay.

        Of parallel edges, the shortest copy goes, or else the first.

        Raises
        ------
        UnknownEdgeError
            If there is no such edge.
        """
        with self._guard:
            planned = self._edit.ends
            planned.size = 0
            self._plan_edge(self._names.index(u), self._names.index(v))
            self._check_edge(planned.data[0], planned.data[1], 1)
            self._remove(NONE, None)

    def remove_edges(self, edges: EdgesLike[V]) -> None:
        """Remove edges as `remove_edge` does. If one is bad, nothing changes."""
        ends = flat_ends(edges, "edges")
        if isinstance(ends, np.ndarray):
            ends = ends.tolist()
        with self._guard:
            self._remove_listed(ends, None)

    @cython.cfunc
    def _remove_listed(self, ends: Any, chosen: list[int] | None) -> None:
        """Remove an edge for each two `ends`. See `_remove_copies` for `chosen`."""
        planned, copies = self._edit.ends, dict[tuple[int, int], int]()
        planned.size = 0
        for k in range(0, len(ends), 2):
            poll_signals(k + 1)
            x, y = self._names.index(ends[k]), self._names.index(ends[k + 1])
            self._plan_edge(x, y)
            x, y = planned.data[k], planned.data[k + 1]
            count = copies[x, y] = copies.get((x, y), 0) + 1
            if count == 1:
                self._check_edge(x, y, 1)
        if 2 * len(copies) < planned.size:
            for (x, y), count in copies.items():
                self._check_edge(x, y, count)
        self._remove(NONE, chosen)

    def remove_vertex(self, v: V) -> None:
        """Remove the vertex `v` and its edges.

        Raises
        ------
        UnknownVertexError
            If there is no such vertex.
        ValueError
            If it is a source, a target, or a root or an exit that you named.
        """
        with self._guard:
            x = self._names.index(v)
            self._check_removable(x)
            succ, pred = self._network.succ, self._network.pred
            planned = self._edit.ends
            planned.size = 0
            for e in range(succ.stop[x] - 1, succ.start[x] - 1, -1):
                planned.push_pair(x, succ.head[e])
            for e in range(pred.stop[x] - 1, pred.start[x] - 1, -1):
                if pred.head[e] != x:
                    planned.push_pair(pred.head[e], x)
            self._remove(x, None)

    @cython.cfunc
    def _plan_edge(self, source: i32, target: i32) -> None:
        """Give `_edit` an edge that is in the caller's direction."""
        if self._reversed:
            source, target = target, source
        self._edit.ends.push_pair(source, target)

    @cython.cfunc
    def _plan_all(self, ends: Vec) -> None:
        """Plan an edge for each two ends, by trading lists with `_edit`."""
        for k in range(0, ends.size if self._reversed else 0, 2):
            ends.data[k], ends.data[k + 1] = ends.data[k + 1], ends.data[k]
        self._spare = self._edit.ends
        self._edit.ends = ends

    @cython.cfunc
    def _add(self, vertices: Any, n_edges: i64) -> None:
        """Add some vertices, and `n_edges` edges: one for each two of them in turn."""
        if self._spare is None:
            self._spare = Vec()
        found: Vec = self._spare
        grows: bool = self._names.look_up(vertices, found)
        for k in range(found.size if grows and type(vertices) is list else 0):
            if found.data[k] == NONE:
                checked_vertex(vertices[k])
        if grows and self._network.hidden.size > 64 + (self._names.size >> 1):
            self._compact()
            self._names.look_up(vertices, found)
        first_new = self._names.size
        try:
            self._start_update(n_edges, True)
            for k in range(found.size if grows else 0):
                poll_signals(k)
                if found.data[k] == NONE:
                    found.data[k] = self._find_or_add(checked_vertex(vertices[k]))
            if n_edges:
                self._plan_all(found)
                self._change_edges(True)
        except BaseException:
            self._undo_edges()
            for v in range(first_new, self._names.size):
                self._hide(v)
            raise

    @cython.cfunc
    def _find_or_add(self, vertex: Vertex) -> i32:
        """Return the index of a new vertex, which the same batch may have added."""
        v = self._names.find(vertex)
        if v == NONE:
            v = self._new_vertex(vertex)
            self._vertex_changed(v, True)
        return v

    @cython.cfunc
    def _remove(self, vertex: i32, chosen: list[int] | None) -> None:
        """Remove the planned edges, and then the vertex unless it is NONE."""
        try:
            self._start_update(self._edit.ends.size >> 1, False)
            self._change_edges(False)
            if vertex != NONE:
                self._hide(vertex)
            self._edit.commit()
            self._remove_copies(chosen)
            if vertex != NONE:
                self._vertex_changed(vertex, False)
        except BaseException:
            self._undo_edges()
            raise

    @cython.cfunc
    def _remove_copies(self, chosen: list[int] | None) -> None:
        """Drop the values of the removed edges. Nothing here can be interrupted.

        `chosen` says which parallel copy each of the first edges is. Each of the
        others is the shortest copy that is left.
        """
        if self._copies is not None:
            removed = self._edit.ends
            for k in range(removed.size >> 1):
                x, y = removed.data[2 * k], removed.data[2 * k + 1]
                if self._reversed:
                    x, y = y, x
                copy = chosen[k] if chosen and k < len(chosen) else NONE
                self._copies.remove(x, y, copy)

    @cython.cfunc
    def _hide(self, v: i32) -> None:
        self._own_names()
        weight: Any = 1
        if v >= (first_added := self._names.size - len(self._added_weights)):
            weight = self._added_weights[v - first_added]
        elif self._vertex_weights is not None:
            weight = self._vertex_weights.item(v)
        if weight != self._default_weight:
            self._removed_weights[self._names.at(v)] = weight
        self._network.hidden.push(v)
        self._names.forget(v)
        self._total_weight -= weight_of(self._network.weights, v)

    @cython.cfunc
    def _start_update(self, n_edges: i64, adds: bool) -> None:
        guard = self._guard
        guard.is_updating = True
        self._edit.start(adds, self._multigraph)
        if guard.engine is not None and not guard.engine.expect(n_edges):
            guard.engine = None

    @cython.cfunc
    def _change_edges(self, added: bool) -> None:
        """Add or remove the planned edges, and tell the engine of each."""
        guard, edit, updates = self._guard, self._edit, self._stats.updates
        if (
            guard.engine is not None
            and guard.engine.is_slow(edit.ends.size >> 1)
            and self._engine_follows_alone()
            and not edit.repair(self._network, guard.engine)
        ):
            guard.engine = None
        while edit.step(self._network):
            if guard.engine is None:
                continue
            if self._keeps_engine(edit.x, edit.y, added):
                edit.poll_signals()
            else:
                guard.engine = None
        if self._stats.updates != updates:
            self._graph = None

    @cython.cfunc
    def _undo_edges(self) -> None:
        self._guard.engine = self._graph = None
        self._edit.undo(self._network)

    @cython.cfunc
    def _vertex_changed(self, v: i32, added: bool) -> None:
        self._graph = None
        self._stats.updates += 1
        if self._guard.engine is not None and not self._keeps_engine(v, NONE, added):
            self._guard.engine = None

    @cython.cfunc
    def _compact(self) -> None:
        """Number the vertices afresh, so that removed ones take no more room."""
        weights = self._current_weights()[self._network.visible()]
        is_plain = weights.dtype.kind != "f" and np.all(weights == 1)
        self._adopt(self._current_graph(), None if is_plain else weights)

    def __class_getitem__(cls, vertex: Any) -> Any:
        return GenericAlias(cls, vertex)  # a compiled class cannot extend `Generic`

    def __reduce__(self) -> tuple[Any, ...]:
        """Make the object before its state, since a vertex may refer to it."""
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> dict[str, Any]:
        bases = library_class(type(self)).__mro__
        ours = {name for k in bases for name in vars(k).get("__annotations__", ())}
        with self._guard:
            return pack(
                graph=self._current_graph(),
                options={"engine": self._engine_name, **self._options()},
                removed_weights=dict(self._removed_weights),
                added=added_state(self, ours),
            )

    def __setstate__(self, state: Any) -> None:
        """A subclass's constructor may take anything, so it is not called."""
        with unpack(state, type(self).__name__):
            library_class(type(self)).__init__(self, state["graph"], **state["options"])
            self._removed_weights = _checked_removed(state)
            set_added_state(self, state["added"])


@cython.cclass
class Moment:
    """An analysis, for as long as its graph stays as it is now.

    Results hold one, to finish their work later. A `with` block holds the lock of
    the analysis, and raises `StaleResultError` if the graph has changed.
    """

    owner: Analysis
    names: VertexIndex
    network: Network
    updates: i64

    def __init__(self, owner: Analysis) -> None:
        self.owner, self.names = owner, owner._names
        self.network, self.updates = owner._network, owner._stats.updates

    def __enter__(self) -> None:
        owner = self.owner
        owner._guard.acquire()
        if owner._network is not self.network or owner._stats.updates != self.updates:
            owner._guard.release()
            raise StaleResultError("the graph has changed since this result was made")

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is not None:
            self.owner._guard.recover(error)
        self.owner._guard.release()

    def later(self, call: Callable[..., Any], *arguments: Any) -> Any:
        """Make a call under the lock, or raise if the graph has changed."""
        with self:
            return call(*arguments)

    def check(self) -> None:
        """Raise if the graph has changed."""
        with self:
            pass


class State(NamedTuple):
    """A `Connectivity` or an `Access` as plain values, by the indices of `graph`."""

    moment: Moment
    graph: Graph
    weights: NDArray[Any]
    ends: tuple[Indices, Indices] | None  # the sources and targets of an `Access`


def state_of(analysis: Analysis) -> State:
    """Return an analysis as plain values, for work that is done outside its lock."""
    with analysis._guard:
        state: State = analysis._state()
        return state


@cython.cfunc
def tell_engine(engine: Engine, x: i32, y: i32, added: bool) -> bool:
    """Pass a change on as `Analysis._keeps_engine` does by default."""
    if y == NONE:
        return engine.vertex_added(x) if added else engine.vertex_removed(x)
    return engine.edge_added(x, y) if added else engine.edge_removed(x, y)


def restore(kind: Any, state: Any) -> Any:
    """Return the analysis that an older pickle holds. Such pickles name this call."""
    with unpack(state, kind.__name__):
        analysis = kind(state["graph"], **state["options"])
        analysis._removed_weights.update(_checked_removed(state))
        return analysis


def _checked_removed(state: Any) -> dict[Vertex, Any]:
    return {
        vertex: checked_number(weight, weight_of_vertex(vertex))
        for vertex, weight in state["removed_weights"].items()
    }


@cython.ccall
def flat_ends(edges: Any, what: Any) -> Any:
    """Return the ends of a caller's edges in a row: an int64 array, or a list."""
    if isinstance(edges, np.ndarray):
        edges = checked_array(edges)
        if np.can_cast(edges.dtype, np.int64):
            return edges.astype(np.int64, order="C").ravel()
        return edges.ravel().tolist()
    ends: list[Vertex] = []
    for edge in edge_collection(edges, what):
        poll_signals(len(ends) + 1)
        u, v = edge if type(edge) is tuple and len(edge) == 2 else checked_edge(edge)
        ends.append(u)
        ends.append(v)
    return ends
