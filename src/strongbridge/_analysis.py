# cython: nonecheck=True
"""What all analyses share: a graph that can change, and an engine that follows it."""

from collections.abc import Iterable
from typing import Any

import cython
import numpy as np

from strongbridge._inputs.edge_values import as_floats, take_values
from strongbridge._inputs.labels import Edge, Labels, Vertex, show
from strongbridge._inputs.numbering import (
    Numbered,
    checked_array,
    checked_edge,
    checked_vertex,
    edge_collection,
)
from strongbridge._inputs.pickling import pack, unpack
from strongbridge._inputs.weights import (
    check_total,
    checked_weight,
    weight_of_vertex,
    whole_weights,
)
from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.copies import Copies
from strongbridge._kernels.base.ctype import (
    Longs,
    check_signals_with_gil,
    i32,
    i64,
    poll_signals,
)
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.base.keys import ends_of, keys_of
from strongbridge._kernels.base.network import Network, weight_of
from strongbridge.convert import as_graph
from strongbridge.errors import (
    ArgumentError,
    ArgumentTypeError,
    Error,
    UnknownEdgeError,
)
from strongbridge.graph import Graph


@cython.final
@cython.cclass
class Guard:
    """A lock around an engine. It is not reentrant: a public method calls no other.

    A call that Ctrl-C or a lack of memory cuts short may leave the engine half
    changed, even if it only asked. So that drops it, and the next query builds another.

    `with` on a guard takes as long as a pair query, so those take `mutex` and call
    `recover` themselves.
    """

    engine: Engine | None
    mutex: cython.pymutex

    def __init__(self) -> None:
        self.engine = None
        if not cython.compiled:
            self.mutex = cython.pymutex()

    def __enter__(self) -> None:
        self.mutex.acquire()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is not None:
            self.recover(error)
        self.mutex.release()

    @cython.cfunc
    def recover(self, error: object) -> None:
        if isinstance(error, MemoryError) or not isinstance(error, Error):
            self.engine = None


@cython.cclass
class Analysis:
    """The update calls. The engine is built by the first query that needs it.

    If an update fails or is interrupted, the graph is put back as it was.
    """

    _guard: Guard
    _labels: Labels
    _owns_labels: bool
    _network: Network
    _reversed: bool  # whether `_network` has the caller's edges turned round
    _multigraph: bool
    _first_graph: Graph  # the one that `_network` started from
    _copies: Copies | None  # None unless its edges have values
    _graph: Graph | None  # None until asked for, after a change
    _default_weight: i64
    _total_weight: i64
    _removed_weights: dict[Vertex, int]  # a vertex that returns has its weight again
    _engine_name: Any
    _stats: Stats
    _version: i64
    _batch: Vec  # the ends of the edges that the running update has changed

    def __init__(
        self,
        g: Any,
        engine: Any,
        engines: Any,
        *,
        weights: Any = None,
        default_weight: Any = 1,
        reverse: Any = False,
    ) -> None:
        if not isinstance(engine, str) or engine not in engines:
            raise ArgumentError(
                f"no engine {show(engine)}; choose {', '.join(engines)}"
            )
        self._guard = Guard()
        self._engine_name, self._reversed = str(engine), reverse
        self._stats, self._batch = Stats(), Vec()
        self._version = 0
        self._removed_weights = {}
        self._default_weight = default = checked_weight(
            default_weight, "default_weight"
        )
        check_order_is_known(g, weights, "weights")
        graph = as_graph(g)
        labels, attributes = graph._labels, graph._attributes
        self._adopt(graph, whole_weights(weights, default, labels, attributes))

    @cython.cfunc
    def _adopt(self, graph: Graph, weights: Any) -> None:
        flow = graph.reverse() if self._reversed else graph
        self._network = Network(flow._succ, flow._pred, weights.data)
        self._labels, self._owns_labels = graph._labels, False
        self._graph, self._guard.engine = graph, None
        self._multigraph, self._first_graph, self._copies = (
            graph.multigraph,
            graph,
            None,
        )
        if values := graph._edge_values:
            lengths = values.get("length") if graph.multigraph else None
            lengths = np.empty(0) if lengths is None else as_floats(lengths)
            self._copies = Copies(graph._succ, lengths.data)
        self._total_weight = graph.n_vertices
        if len(weights):
            self._total_weight += int(weights.sum()) - len(weights)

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
    def _keeps_engine(self, x: i32, y: i32, added: bool) -> bool:
        """Tell the engine of a change to an edge, or to the vertex x if y is NONE."""
        engine = self._guard.engine
        assert engine is not None
        if y == NONE:
            return engine.vertex_added(x) if added else engine.vertex_removed(x)
        return engine.edge_added(x, y) if added else engine.edge_removed(x, y)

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
    def _assembled(self, tails: Any, heads: Any) -> Graph:
        """Return the graph of these edges, on all the vertices that there are."""
        values = self._first_graph._edge_values
        if self._copies is not None:
            keys = np.sort(keys_of(tails, heads))
            tails, heads = ends_of(keys)
            values = take_values(values, self._copies.numbers(keys))
        edges = Numbered(self._labels, tails, heads)
        return self._first_graph._derived(edges, values, self._network.visible())

    @cython.cfunc
    def _check_edge(self, x: i32, y: i32, copies: i32) -> None:
        """Raise unless the network has this many copies of an edge."""
        found = self._network.copies(x, y)
        if found < copies:
            ends = self._labels.at(x), self._labels.at(y)
            amount = f"only {found} of the" if found else "no"
            edge = show(ends[::-1] if self._reversed else ends)
            raise UnknownEdgeError(f"the graph has {amount} edge {edge}")

    @cython.cfunc
    def _new_vertex(self, label: Vertex) -> i32:
        """Add a vertex that is not there. The label None makes a hidden one."""
        self._own_labels()
        weight = (
            0
            if label is None
            else self._removed_weights.get(label, self._default_weight)
        )
        check_total(self._total_weight + weight)
        v = self._network.add_vertex(1 if label is None else weight)
        self._total_weight += weight
        self._labels.append(label)
        if label is None:
            self._network.hidden.push(v)
        return v

    @cython.cfunc
    def _own_labels(self) -> None:
        if not self._owns_labels:
            self._labels, self._owns_labels = self._labels.copy(), True

    # The updates.

    @property
    def graph(self) -> Graph:
        """The current graph. The first read after a change takes linear time."""
        with self._guard:
            return self._current_graph()

    @property
    def stats(self) -> dict[str, Any]:
        """Running counts of work, for diagnosis. The keys are not promised."""
        with self._guard:
            return {
                "updates": self._stats.updates,
                "rebuilds": self._stats.rebuilds,
                "edges_scanned": self._stats.edges_scanned,
                **self._stats.extra,
            }

    def add_vertex(self, v: Vertex) -> None:
        """Add a vertex, unless it is there."""
        with self._guard:
            self._add([v], False)

    def add_edge(self, u: Vertex, v: Vertex) -> None:
        """Add an edge, and its ends if they are new.

        If the edge is there, a multigraph gains a copy and another graph nothing.
        """
        with self._guard:
            self._add([u, v], True)

    def add_edges(self, edges: Iterable[Edge]) -> None:
        """Add edges as `add_edge` does. If one is bad, nothing changes."""
        ends = _flattened(edges)
        with self._guard:
            self._add(ends, True)

    def remove_edge(self, u: Vertex, v: Vertex) -> None:
        """Remove one copy of an edge, which must be there. Its ends stay."""
        with self._guard:
            self._batch.size = 0
            self._push_edge(self._labels.index(u), self._labels.index(v))
            self._check_edge(self._batch.data[0], self._batch.data[1], 1)
            self._remove(NONE)

    def remove_edges(self, edges: Iterable[Edge]) -> None:
        """Remove edges as `remove_edge` does. If one is bad, nothing changes."""
        ends = _flattened(edges)
        if isinstance(ends, np.ndarray):
            ends = ends.tolist()
        with self._guard:
            batch, copies = self._batch, dict[tuple[int, int], int]()
            batch.size = 0
            for k in range(0, len(ends), 2):
                poll_signals(k + 1)
                self._push_edge(
                    self._labels.index(ends[k]), self._labels.index(ends[k + 1])
                )
                x, y = batch.data[k], batch.data[k + 1]
                count = copies[x, y] = copies.get((x, y), 0) + 1
                self._check_edge(x, y, count)
            self._remove(NONE)

    def remove_vertex(self, v: Vertex) -> None:
        """Remove a vertex, which must be there, and its edges."""
        with self._guard:
            x = self._labels.index(v)
            self._check_removable(x)
            succ, pred, batch = self._network.succ, self._network.pred, self._batch
            batch.size = 0
            for e in range(succ.stop[x] - 1, succ.start[x] - 1, -1):
                batch.push(x)
                batch.push(succ.head[e])
            for e in range(pred.stop[x] - 1, pred.start[x] - 1, -1):
                if pred.head[e] != x:
                    batch.push(pred.head[e])
                    batch.push(x)
            self._remove(x)

    @cython.cfunc
    def _push_edge(self, source: i32, target: i32) -> None:
        self._batch.push(target if self._reversed else source)
        self._batch.push(source if self._reversed else target)

    @cython.cfunc
    def _look_up(self, ends: Any) -> bool:
        """Put each end's index, or NONE, in `_batch`; return whether any is new."""
        labels, batch = self._labels, self._batch
        grows: bool = False
        batch.size = 0
        if type(ends) is list:
            for label in cython.cast(list, ends):
                poll_signals(batch.size)
                batch.push(labels.find(label))
                if batch.data[batch.size - 1] == NONE:
                    checked_vertex(label)
                    grows = True
            return grows
        numbers: Longs = ends.data
        # A label that was added or removed is known to `find` alone.
        in_array: bool = (
            0 < len(labels.numbers) == labels.size and not labels._forgotten
        )
        for k in range(len(numbers)):
            poll_signals(k + 1)
            v = labels._find_number(numbers[k]) if in_array else labels.find(numbers[k])
            batch.push(v)
            grows |= v == NONE
        return grows

    @cython.cfunc
    def _add(self, ends: Any, edges: bool) -> None:
        """Add the vertices in `ends`, and with `edges` an edge for each two."""
        grows: bool = self._look_up(ends)
        if grows and self._network.hidden.size > 64 + (self._labels.size >> 1):
            self._compact()
            self._look_up(ends)
        network, batch, first_new = self._network, self._batch, self._labels.size
        done: i32 = 0  # the added edges overwrite the part of `batch` that was read
        try:
            self._announce(batch.size >> 1)
            for k in range(0, batch.size, 2):
                self._poll_signals(k >> 1)
                x = self._find_or_add(ends, k)
                if edges:
                    y = self._find_or_add(ends, k + 1)
                    if self._reversed:
                        x, y = y, x
                    if self._multigraph or not network.copies(x, y):
                        network.add_edge(x, y)
                        batch.data[done], batch.data[done + 1] = x, y
                        done += 2
                        self._changed(x, y, True)
        except BaseException:
            self._guard.engine = None
            for k in range(done - 2, -1, -2):
                network.remove_edge(batch.data[k], batch.data[k + 1])
            for v in range(first_new, self._labels.size):
                self._hide(v)
            raise

    @cython.cfunc
    def _find_or_add(self, ends: Any, k: i32) -> i32:
        """Return the index of an end that `_look_up` has seen."""
        if self._batch.data[k] != NONE:
            return self._batch.data[k]
        label = checked_vertex(ends[k])
        v = self._labels.find(label)
        if v == NONE:
            v = self._new_vertex(label)
            self._changed(v, NONE, True)
        return v

    @cython.cfunc
    def _remove(self, vertex: i32) -> None:
        """Remove the edges in `_batch`, and then the vertex unless it is NONE."""
        network, batch = self._network, self._batch
        done: i32 = 0
        try:
            self._announce(batch.size >> 1)
            while done < batch.size:
                self._poll_signals(done >> 1)
                x, y = batch.data[done], batch.data[done + 1]
                network.remove_edge(x, y)
                done += 2
                self._changed(x, y, False)
            if vertex != NONE:
                self._hide(vertex)
            done = 0
            self._remove_copies()
            if vertex != NONE:
                self._changed(vertex, NONE, False)
        except BaseException:
            self._guard.engine = None
            for k in range(0, done, 2):
                network.add_edge(batch.data[k], batch.data[k + 1])
            raise

    @cython.cfunc
    def _remove_copies(self) -> None:
        """Drop the values of the edges in `_batch`. Nothing here can be interrupted."""
        if self._copies is not None:
            for k in range(0, self._batch.size, 2):
                x, y = self._batch.data[k], self._batch.data[k + 1]
                if self._reversed:
                    x, y = y, x
                self._copies.remove(x, y, NONE)

    @cython.cfunc
    def _hide(self, v: i32) -> None:
        self._own_labels()
        weight = weight_of(self._network.weights, v)
        if weight != self._default_weight:
            self._removed_weights[self._labels.at(v)] = weight
        self._network.hidden.push(v)
        self._labels.forget(v)
        self._total_weight -= weight

    @cython.cfunc
    def _announce(self, changes: i64) -> None:
        if (
            changes > 1
            and self._guard.engine is not None
            and not self._guard.engine.expect(changes)
        ):
            self._guard.engine = None

    @cython.cfunc
    def _poll_signals(self, step: i32) -> None:
        if step and self._guard.engine is not None:
            check_signals_with_gil()  # one repair may cost as much as a pass
        else:
            poll_signals(step)

    @cython.cfunc
    def _changed(self, x: i32, y: i32, added: bool) -> None:
        self._graph = None
        self._version += 1
        self._stats.updates += 1
        if self._guard.engine is not None and not self._keeps_engine(x, y, added):
            self._guard.engine = None

    @cython.cfunc
    def _compact(self) -> None:
        """Number the vertices afresh, so that removed ones take no more room."""
        weights = np.asarray(self._network.weights)[: self._labels.size]
        weights = weights[self._network.visible()[: len(weights)]]
        self._adopt(self._current_graph(), weights)

    def __reduce__(self) -> tuple[Any, ...]:
        with self._guard:
            state = pack(
                graph=self._current_graph(),
                options={"engine": self._engine_name, **self._options()},
                removed_weights=dict(self._removed_weights),
            )
            return restore, (type(self), state)


def check_order_is_known(g: Any, values: Any, what: str) -> None:
    """Refuse values that go by position, unless the caller can see the positions."""
    by_name = values is None or isinstance(values, str) or hasattr(values, "items")
    if not by_name and not isinstance(g, Graph):
        raise ArgumentTypeError(
            f"{what} can be an array only with a Graph, since other input is put in "
            "another order; call as_graph() first, and follow the order of its result"
        )


def restore(kind: Any, state: Any) -> Any:
    """Return the analysis that a pickle holds. Pickles refer to this name."""
    with unpack(state, kind.__name__):
        analysis = kind(state["graph"], **state["options"])
        for label, weight in state["removed_weights"].items():
            analysis._removed_weights[label] = checked_weight(
                weight, weight_of_vertex(label)
            )
        return analysis


@cython.cfunc
def _flattened(edges: Any) -> Any:
    """Return all ends in a row: a new int64 array if they come so, else a list."""
    if isinstance(edges, np.ndarray):
        edges = checked_array(edges)
        if np.can_cast(edges.dtype, np.int64):
            return edges.astype(np.int64, order="C").ravel()
        return edges.ravel().tolist()
    ends: list[Vertex] = []
    for edge in edge_collection(edges):
        poll_signals(len(ends) + 1)
        u, v = edge if type(edge) is tuple and len(edge) == 2 else checked_edge(edge)
        ends.append(u)
        ends.append(v)
    return ends
