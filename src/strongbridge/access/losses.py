"""The losses and rankings of an `Access`, each worked out on demand.

A single failure is a tail and a head, which is NONE for a vertex.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex
from strongbridge._kernels.access.service import Cuts
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import comparable, exact_sums
from strongbridge._kernels.base.keys import Keys, distinct, ends_of, keys_of
from strongbridge._kernels.delays.ways_round import WayRound
from strongbridge._kernels.spots.filing import Filing
from strongbridge.access.state import AccessEdges, AccessState
from strongbridge.results.changes import Changes
from strongbridge.results.loss import Loss, Wait, ranked_loss
from strongbridge.results.ranking import FailureTable, Ranking

T = TypeVar("T")


class AccessMoment(Protocol):
    """An `Access`, as long as its graph stays as it is now."""

    def edges(self) -> AccessEdges:
        """Return its edges. The caller holds the lock."""

    def later(self, call: Callable[..., T], *arguments: Any) -> T:
        """Make a call under the lock, or raise if the graph has changed."""


class Losses:
    """What makes the losses and rankings of one `AccessState`, and caches their parts.

    The analysis keeps one until its next update, and uses it under its lock.
    """

    def __init__(self, state: AccessState) -> None:
        self.state = state
        # In the key of each cache, True stands for edges, and False for vertices.
        self._cuts: dict[bool, tuple[Cuts, NDArray[Any]]] = {}
        self._sorted: dict[bool, tuple[Keys, NDArray[Any]]] = {}
        self._figures: dict[tuple[str, bool], NDArray[Any]] = {}

    def cuts(self, edges: bool) -> tuple[Cuts, NDArray[Any]]:
        """Return the failures that cut something off, and how much each does.

        The weights end in an extra 0, which is what the row NONE (-1) reads.
        """
        if edges not in self._cuts:
            cuts = self.state.service.cuts(edges, self.state.spared())
            totals = exact_sums(cuts.regions.totals, self.state.weights)
            self._cuts[edges] = cuts, np.append(totals, np.zeros(1, totals.dtype))
        return self._cuts[edges]

    def _rows(self, tails: Indices, heads: Indices, edges: bool) -> NDArray[Any]:
        """Return the row of each failure among the `cuts`, or NONE."""
        if edges not in self._sorted:
            cuts = self.cuts(edges)[0]
            keys = keys_of(cuts.tails, cuts.heads + 1)
            order = np.argsort(keys)
            known = np.append(keys[order], 2**63 - 1)
            self._sorted[edges] = known, np.append(order, NONE)
        (known, rows), keys = self._sorted[edges], keys_of(tails, heads + 1)
        places = known.searchsorted(keys)
        return np.where(known[places] == keys, rows[places], NONE)

    def single(self, moment: AccessMoment, tail: int, head: int) -> Loss:
        """Return the loss of one vertex or edge."""
        if head == NONE and tail in self.state.spared():
            return self.several(moment, [tail], [])
        tails, heads = np.array([[tail], [head]], np.int32)
        row = self._rows(tails, heads, head != NONE).item()
        return self._single(moment, tail, head, row)

    def _single(self, moment: AccessMoment, tail: int, head: int, row: int) -> Loss:
        names, (cuts, cut_off) = self.state.names, self._cuts[head != NONE]

        def cut_off_vertices() -> list[Vertex]:
            return [] if row == NONE else names.take(cuts.regions.region(row))

        def ask(name: str) -> Any:
            edges = moment.edges()
            numbers = [] if head == NONE else edges.numbers([(tail, head, None)])
            failed = [tail] if head == NONE else []
            return getattr(Effects(self.state, edges, failed, numbers), name)()

        return Loss(
            (names.at(tail),) if head == NONE else (),
            () if head == NONE else ((names.at(tail), names.at(head)),),
            cut_off.item(row),
            partial(moment.later, cut_off_vertices),
            partial(moment.later, ask),
        )

    def several(
        self, moment: AccessMoment, vertices: Sequence[int], numbers: Sequence[int]
    ) -> Loss:
        """Return the loss of some vertices, and of the edges with some numbers."""
        state, edges = self.state, moment.edges()
        vertices = sorted(set(vertices))
        lost = state.service.served & ~edges.still_served(vertices, numbers)
        lost[vertices] = False
        cut_off = np.flatnonzero(lost)
        effects = Effects(state, edges, vertices, numbers)
        failed = state.names.sorted_edges(edges.keys.take(np.array(numbers, np.intp)))
        return Loss(
            tuple(state.names.take(vertices)),
            tuple(failed),
            state.weight_of(cut_off),
            partial(moment.later, state.names.take, cut_off),
            partial(moment.later, lambda name: getattr(effects, name)()),
        )

    def by_cut_off(self, moment: AccessMoment, edges: bool) -> Ranking[Loss]:
        """Rank the edges, or the vertices, that cut something off."""
        (tails, heads, regions), cut_off = self.cuts(edges)

        def make(row: int) -> Loss:
            return self._single(moment, tails.item(row), heads.item(row), row)

        def file() -> Filing:
            return Filing(regions, comparable(self.state.weights).data)

        ends, columns = (tails, heads)[: 1 + edges], {"cut_off": cut_off[:-1]}
        later = partial(moment.later, file)
        table = FailureTable(self.state.names, ends, columns, make, later)
        return Ranking(table, "cut_off")

    def by_distance(self, moment: AccessMoment, edges: bool, by: str) -> Ranking[Loss]:
        """Rank by "delay" or by "late"."""
        is_late, keys = by == "late", moment.edges().keys
        distances = moment.edges().timely if is_late else moment.edges().distances
        if (by, edges) not in self._figures:
            measure = distances.lates if is_late else distances.delays
            self._figures[by, edges] = measure(edges)
        found = np.flatnonzero(self._figures[by, edges] > 0).astype(np.int32)
        if edges:
            tails, heads = ends_of(keys[found])
        else:
            tails = found = np.setdiff1d(found, self.state.spared())
            heads = np.full_like(tails, NONE)
        rows, figures = self._rows(tails, heads, edges), self._figures[by, edges][found]

        def make(k: int) -> Loss:
            loss = self._single(moment, tails.item(k), heads.item(k), rows.item(k))
            numbers = (found.item(k),) if edges else ()
            return ranked_loss(loss, by, figures.item(k), numbers)

        def file() -> Filing:
            regions = distances.late_regions if is_late else distances.regions
            return Filing(regions(found, edges), comparable(self.state.weights).data)

        columns = {by: figures, "cut_off": self.cuts(edges)[1][rows]}
        ends, later = (tails, heads)[: 1 + edges], partial(moment.later, file)
        return Ranking(FailureTable(self.state.names, ends, columns, make, later), by)


class Effects(NamedTuple):
    """What a failure does to routes. A `Loss` calls these methods by name, on demand.

    The failed parts are vertex indices and edge numbers.
    """

    state: AccessState
    edges: AccessEdges
    vertices: Sequence[int]
    numbers: Sequence[int]

    def delay(self) -> Any:
        """Return the sum of weight times extra distance."""
        return self.edges.distances.delay(self.vertices, self.numbers)

    def delays(self) -> NDArray[np.float64]:
        """Return how much farther each vertex gets, on the legs that it still has."""
        delays = np.zeros(len(self.state.visible))
        for found, extra in self.edges.distances.changes(self.vertices, self.numbers):
            delays[found] += np.where(extra < np.inf, extra, 0)
        return delays

    def late(self) -> Any:
        """Return the weight of those who become late."""
        return self.state.weight_of(self._late())

    def late_vertices(self) -> list[Vertex]:
        """Return those who become late."""
        return self.state.names.take(self._late())

    def wait(self) -> Wait:
        """Return how much farther those get who are late, or with no limit, anyone."""
        vertices, extra = self._waiting()
        if not len(vertices):
            return Wait()
        total, weights = extra.sum(axis=0), self.state.weights.take(vertices)
        mean = total @ (shares := weights.astype(np.float64)) / shares.sum()
        return Wait(self.state.weight_of(vertices), float(mean), float(total.max()))

    def way_round(self) -> WayRound | None:
        """Return the new route of the one who waits longest."""
        vertices, extra = self._waiting()
        if not len(vertices):
            return None
        k = extra.sum(axis=0).argmax()
        leg, v = int(extra[:, k].argmax()), vertices.item(k)
        return self.edges.distances.way_round(leg, v, self.vertices, self.numbers)

    def _waiting(self) -> tuple[Keys, NDArray[np.float64]]:
        """Return those who have weight and stay served, and their extra on each leg."""
        distances = self.edges.distances
        legs = [*distances.changes(self.vertices, self.numbers)]
        vertices = distinct(np.concatenate([found for found, _ in legs]))
        extra = np.zeros((len(legs), len(vertices)))
        for row, (found, more) in zip(extra, legs, strict=True):
            row[vertices.searchsorted(found)] = more
        waits = (self.state.weights.take(vertices) > 0) & np.isfinite(extra).all(0)
        if self.state.limit is not None:
            before = [np.asarray(leg.distance)[vertices] for leg in distances.routes]
            timely = self.edges.timely
            waits &= timely.in_time[vertices]
            waits &= (before + extra > timely.routes[0].limit).any(axis=0)
        return vertices[waits], extra[:, waits]

    def _late(self) -> Indices:
        return self.edges.timely.late(self.vertices, self.numbers)


class AccessTracker:
    """What finds the changes for one cursor of an `Access`.

    It remembers which edges and vertices were ranked at the last poll.
    """

    def __init__(self) -> None:
        self._keys: list[Keys] = [np.empty(0, np.int64)] * 2
        self._names = VertexIndex()
        self._numbering: object = None

    def poll(self, losses: Losses, numbering: object) -> Changes:
        """Return the change. Indices hold while `numbering` is the same object."""
        names, keys, lists = losses.state.names, [], []
        for edges, old in zip((True, False), self._keys, strict=True):
            cuts = losses.cuts(edges)[0]
            new = np.sort(keys_of(cuts.tails, cuts.heads if edges else cuts.tails))
            keys.append(new)
            if numbering is self._numbering:
                old, new = np.setdiff1d(old, new, True), np.setdiff1d(new, old, True)
            gone, come = _named(self._names, old, edges), _named(names, new, edges)
            same = set(gone).intersection(come)  # they have only changed their indices
            lists += [[x for x in side if x not in same] for side in (come, gone)]
        self._keys, self._names, self._numbering = keys, names, numbering
        return Changes(*lists)


def _named(names: VertexIndex, keys: Keys, edges: bool) -> list[Any]:
    return names.sorted_edges(keys) if edges else names.take(ends_of(keys)[0])
