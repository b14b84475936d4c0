"""The losses and rankings of one `Question`, each worked out on demand.

A single failure is a tail and a head, which is NONE for a vertex.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.roster import Indices, Vertex
from strongbridge._kernels.access.distances import still_served
from strongbridge._kernels.access.service import Cuts
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.exact import comparable, exact_sums
from strongbridge._kernels.base.keys import Keys, ends_of, keys_of
from strongbridge._kernels.spots.filing import Filing
from strongbridge.access.question import Copy, Edges, Question
from strongbridge.results.loss import Loss
from strongbridge.results.ranking import Ranking, Table

T = TypeVar("T")


class AccessMoment(Protocol):
    """An `Access`, as long as its graph stays as it is now."""

    def edges(self) -> Edges:
        """Return its edges. The caller holds the lock."""

    def later(self, call: Callable[..., T], *arguments: Any) -> T:
        """Make a call under the lock, or raise if the graph has changed."""


class Losses:
    """The analysis keeps one until its next update, and uses it under its lock."""

    def __init__(self, question: Question) -> None:
        self.question = question
        # The key of each cache is True for edges, and False for vertices.
        self._cuts: dict[bool, tuple[Cuts, NDArray[Any]]] = {}
        self._sorted: dict[bool, tuple[Keys, NDArray[Any]]] = {}
        self._delays: dict[bool, NDArray[Any]] = {}

    def cuts(self, edges: bool) -> tuple[Cuts, NDArray[Any]]:
        """Return the failures that cut something off, and how much each does.

        The weights end in an extra 0, which is what the row NONE (-1) reads.
        """
        if edges not in self._cuts:
            cuts = self.question.service.cuts(edges, self.question.spared())
            totals = exact_sums(cuts.regions.totals, self.question.weights)
            self._cuts[edges] = cuts, np.append(totals, np.zeros(1, totals.dtype))
        return self._cuts[edges]

    def _rows(self, tails: Indices, heads: Indices, edges: bool) -> NDArray[Any]:
        """Return the row of each failure among the `cuts`, or NONE."""
        if edges not in self._sorted:
            cuts = self.cuts(edges)[0]
            keys = keys_of(cuts.tails, cuts.heads + 1)
            order = np.argsort(keys)
            self._sorted[edges] = (
                np.append(keys[order], 2**63 - 1),
                np.append(order, NONE),
            )
        (known, rows), keys = self._sorted[edges], keys_of(tails, heads + 1)
        places = known.searchsorted(keys)
        return np.where(known[places] == keys, rows[places], NONE)

    def single(self, moment: AccessMoment, tail: int, head: int) -> Loss:
        if head == NONE and tail in self.question.spared():
            return self.several(moment, [tail], [])
        tails, heads = np.array([[tail], [head]], np.int32)
        row = self._rows(tails, heads, head != NONE).item()
        return self._single(moment, tail, head, row)

    def _single(self, moment: AccessMoment, tail: int, head: int, row: int) -> Loss:
        names, (cuts, cut_off) = self.question.names, self._cuts[head != NONE]

        def cut_off_vertices() -> list[Vertex]:
            return [] if row == NONE else names.take(cuts.regions.region(row))

        def delay() -> Any:
            edges = moment.edges()
            numbers = [] if head == NONE else edges.numbers([(tail, head, None)])
            if (known := self._delays.get(head != NONE)) is not None:
                return known.item(tail if head == NONE else numbers[0])
            failed = [tail] if head == NONE else []
            return edges.distances.delay(*edges.survivors(failed, numbers))

        return Loss(
            (names.at(tail),) if head == NONE else (),
            () if head == NONE else ((names.at(tail), names.at(head)),),
            cut_off.item(row),
            partial(moment.later, cut_off_vertices),
            partial(moment.later, delay),
        )

    def several(
        self, moment: AccessMoment, vertices: Sequence[int], copies: Iterable[Copy]
    ) -> Loss:
        question, edges = self.question, moment.edges()
        numbers = edges.numbers(copies)
        alive, open_edges = edges.survivors(vertices, numbers)
        served = still_served(edges.legs, alive, open_edges)
        cut_off = np.flatnonzero(question.service.served & alive & ~served)
        weight = exact_sums(partial(np.sum, keepdims=True), question.weights[cut_off])

        def delay() -> Any:
            return edges.distances.delay(*edges.survivors(vertices, numbers))

        return Loss(
            tuple(question.names.take(sorted(set(vertices)))),
            tuple(question.names.sorted_edges(edges.keys[numbers])),
            weight.item(),
            partial(moment.later, question.names.take, cut_off),
            partial(moment.later, delay),
        )

    def by_cut_off(self, moment: AccessMoment, edges: bool) -> Ranking[Loss]:
        (tails, heads, regions), cut_off = self.cuts(edges)

        def make(row: int) -> Loss:
            return self._single(moment, tails.item(row), heads.item(row), row)

        def file() -> Filing:
            return Filing(regions, comparable(self.question.weights).data)

        ends, columns = (tails, heads)[: 1 + edges], {"cut_off": cut_off[:-1]}
        later = partial(moment.later, file)
        return Ranking(
            Table(self.question.names, ends, columns, make, later), "cut_off"
        )

    def by_delay(self, moment: AccessMoment, edges: bool) -> Ranking[Loss]:
        if edges not in self._delays:
            self._delays[edges] = moment.edges().distances.delays(edges)
        found = np.flatnonzero(self._delays[edges] > 0).astype(np.int32)
        if edges:
            tails, heads = ends_of(moment.edges().keys[found])
        else:
            tails = found = np.setdiff1d(found, self.question.spared())
            heads = np.full_like(tails, NONE)
        rows, delay = self._rows(tails, heads, edges), self._delays[edges][found]

        def make(k: int) -> Loss:
            loss = self._single(moment, tails.item(k), heads.item(k), rows.item(k))
            loss._delay = delay.item(k)
            loss._edge_numbers = (found.item(k),) if edges else ()
            return loss

        columns = {"delay": delay, "cut_off": self.cuts(edges)[1][rows]}
        ends = (tails, heads)[: 1 + edges]
        return Ranking(Table(self.question.names, ends, columns, make, None), "delay")
