"""What is left of a graph when some parts fail, and what that is worth."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by, transpose
from strongbridge._kernels.base.arrays import NONE, ints, longs, unset_ints
from strongbridge._kernels.base.components import ComponentFinder
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.exact import (
    comparable,
    group_sums,
    in_units,
    is_small,
    whole_if_possible,
)
from strongbridge._kernels.base.hub import hub_component, with_hub
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.failures.aftermath import pairs_within
from strongbridge._kernels.failures.damage import pairs_among
from strongbridge._kernels.failures.exact_table import ExactFailures
from strongbridge._kernels.failures.faults import CUT_OFF, LOST_PAIRS, WIDTH, Faults
from strongbridge._kernels.failures.partition import Partition
from strongbridge._kernels.failures.static import StaticFailures

_BITS = 31  # of the total of the weights, so that their pairs fit an `i64`
HUB_WEIGHT = 2**31  # more than the rest together, so that its piece is the main one


@cython.final
@cython.cclass
class Remains:
    """A graph in which some parts have failed, and the score that it is left with.

    The *score* is the number of pairs that are strongly connected.

    With a `hub`, which leads to the sources and follows the targets, it is instead the
    weight of the hub's component: what is served. A failed edge becomes a self-loop.
    """

    tails: Ints  # this and the next two by edge
    heads: Ints
    owners: Ints  # the part, if edges fail; NONE for an edge that cannot
    weights: Longs  # this and the next two by vertex
    exact: Any  # Python's integers, which `weights` only approximate; or else None
    vertex_part: Ints  # NONE for a vertex that cannot fail
    of_vertices: bool
    hub: i32
    succ: Adjacency  # as `fail` has left it
    _weights_left: Longs
    _edges_of: Adjacency  # by part
    _vertex_of: Ints  # by part, if it is a vertex
    _failed: Ints
    _finder: ComponentFinder
    _sums: Longs

    def __init__(
        self,
        edges: Any,
        weights: Any,
        exact: Any,
        vertex_part: Any,
        hub: i32,
        count: i32,
    ) -> None:
        """`edges` holds the tails, which are sorted, the heads and the owners.

        The parts have numbers below `count`.
        """
        tails, heads, owners = edges
        self.tails, self.heads, self.owners = tails.data, heads.data, owners.data
        self.weights, self._weights_left = weights.data, weights.copy().data
        self.exact, self.vertex_part, self.hub = exact, vertex_part.data, hub
        self.of_vertices = bool(np.any(vertex_part != NONE))
        n, numbers = len(weights), np.arange(len(tails), dtype=np.int32)
        self.succ = group_by(n, self.tails, self.heads)
        parts = np.concatenate(
            [owners, vertex_part.take(tails), vertex_part.take(heads)]
        )
        known = parts != NONE
        self._edges_of = group_by(
            count, parts[known].data, np.tile(numbers, 3)[known].data
        )
        self._vertex_of, self._failed = ints(count, NONE), ints(0, NONE)
        for v in range(n):
            if self.vertex_part[v] != NONE:
                self._vertex_of[self.vertex_part[v]] = v
        self._finder, self._sums = ComponentFinder(n), longs(n, 0)

    @cython.cfunc
    def fail(self, parts: Any) -> None:
        """Make these parts fail, and mend all others."""
        self._mask(self._failed, fails=False)
        self._failed = np.array(parts, np.int32).data
        self._mask(self._failed, fails=True)

    @cython.cfunc
    def _mask(self, parts: Ints, fails: bool) -> None:
        for k in range(len(parts)):
            part = parts[k]
            for j in range(self._edges_of.start[part], self._edges_of.stop[part]):
                e = self._edges_of.head[j]
                self.succ.head[e] = self.tails[e] if fails else self.heads[e]
            if (v := self._vertex_of[part]) != NONE:
                self._weights_left[v] = 0 if fails else self.weights[v]

    @cython.ccall
    def score(self, failed: Any) -> Any:
        """Return the score without some parts. Linear time."""
        self.fail(failed)
        total: i64 = 0
        none: Ints = self._failed[:0]
        with cython.nogil:
            self._finder.run(self.succ, none)
            for c in range(self._finder.count):
                self._sums[c] = 0
            for v in range(self.succ.n):
                self._sums[self._finder.label[v]] += self._weights_left[v]
            for c in range(self._finder.count):
                total += pairs_among(self._sums[c])
        if self.exact is not None:
            label = np.asarray(self._finder.label)
            sums = group_sums(label, self._exact_left(), self._finder.count)
            if self.hub == NONE:
                return pairs_within(sums)
            return sums[label[self.hub]] - self.exact[self.hub]
        if self.hub != NONE:
            total = self._sums[self._finder.label[self.hub]] - HUB_WEIGHT
        return total

    def _exact_left(self) -> Any:
        return np.where(np.asarray(self._weights_left) > 0, self.exact, 0)

    def main_component(self, failed: Sequence[int]) -> tuple[Any, Any]:
        """Return the vertices and edges of the heaviest component that can split."""
        self.score(failed)
        label, heads = np.asarray(self._finder.label), np.asarray(self.succ.head)
        sums = np.where(np.bincount(label) > 1, self._sums[: self._finder.count], -1)
        inside = label == (sums.argmax() if self.hub == NONE else label[self.hub])
        is_inner = inside.take(self.tails) & inside.take(heads) & (heads != self.tails)
        return np.flatnonzero(inside), np.flatnonzero(is_inner)

    def best_single(self, failed: Sequence[int]) -> tuple[int, int]:
        """Return the most that one more part takes off the score, and that part."""
        self.fail(failed)
        pred: Adjacency = transpose(self.succ)
        network = Network(transpose(pred), pred, self._weights_left)
        of_edges: bool = not self.of_vertices
        if self.exact is None:
            engine: StaticFailures = StaticFailures(network, Stats())
            faults: Faults = engine.measured_faults(of_edges)
            components: Partition = engine.components()
            tails, heads = faults.ends()
            numbers = np.asarray(faults.numbers).reshape(-1, WIDTH)
            label, whole = np.asarray(components.label), np.asarray(components.weight)
            own = np.asarray(self._weights_left)
        else:
            exact: ExactFailures = ExactFailures(network, self._exact_left())
            tails, heads, numbers = exact.measured_faults(of_edges)
            label, whole, own = exact.label, exact.whole, exact.weights
        is_served = label == label[self.hub]
        lost = numbers[:, LOST_PAIRS]
        if self.hub != NONE:
            lost = np.where(is_served.take(tails), numbers[:, CUT_OFF], 0)
        gain = np.zeros(len(self._vertex_of) + 1, own.dtype)  # NONE has the last entry
        if of_edges:
            gain.put(self._owners_of(tails.data, heads.data), lost)
        else:  # a vertex's own weight goes too
            if self.hub == NONE:
                own = own * (2 * whole.take(label) - own - 1) >> 1
            else:
                own = np.where(is_served, own, 0)
            own.put(tails, own.take(tails) + lost)
            gain.put(np.asarray(self.vertex_part), own)
        if not gain[: len(gain) - 1].any():
            return 0, NONE
        best = int(gain[: len(gain) - 1].argmax())
        return int(gain[best]), best

    @cython.cfunc
    def _owners_of(self, tails: Ints, heads: Ints) -> Any:
        """Return the part that each of some edges belongs to."""
        found: Ints = unset_ints(len(tails))
        for k in range(len(tails)):
            e = self.succ.start[tails[k]]
            while self.succ.head[e] != heads[k]:
                e += 1
            found[k] = self.owners[e]
        return np.asarray(found)

    def contracted(self, failed: Sequence[int]) -> "Remains":
        """Return a small graph that scores the same for any subset of some parts.

        Each component that they leave becomes a vertex, and `failed[k]` becomes part k.
        """
        self.score(failed)
        label, count = np.asarray(self._finder.label), self._finder.count
        # One more entry makes NONE, as the index -1, map to NONE.
        number = np.full(len(self._vertex_of) + 1, NONE, np.int32)
        number[list(failed)] = np.arange(len(failed))
        tails = label.take(np.asarray(self.tails))
        heads = label.take(np.asarray(self.heads))
        owners = number.take(np.asarray(self.owners))
        outer = tails != heads
        plain = distinct(keys_of(tails, heads)[outer & (owners == NONE)])
        closed = outer & (owners != NONE)
        keys = np.append(plain, keys_of(tails[closed], heads[closed]))
        owners = np.append(np.full(len(plain), NONE, np.int32), owners[closed])
        order = np.argsort(keys, kind="stable")
        vertex_part = np.full(count, NONE, np.int32)
        vertex_part.put(label, number.take(np.asarray(self.vertex_part)))
        weights = np.bincount(label, self.weights, count).astype(np.int64)
        exact = None if self.exact is None else group_sums(label, self.exact, count)
        hub = NONE if self.hub == NONE else label[self.hub]
        edges = *ends_of(keys[order]), owners[order]
        return Remains(edges, weights, exact, vertex_part, hub, len(failed))


def remains_of(parts: Any, weights: Any, legs: Any, spared: Any) -> Remains:
    """Return the graph of some `Parts`. `legs` is None, or the sources and the targets.

    The `spared` vertices cannot fail.
    """
    n, tails, heads = len(weights), parts.tails, parts.heads
    vertex_part = np.arange(n, dtype=np.int32)
    vertex_part.put(spared if parts.of_vertices else vertex_part.copy(), NONE)
    owners = np.full_like(tails, NONE) if parts.of_vertices else parts.owners()
    count = n if parts.of_vertices else len(tails)
    if legs is not None:
        weights = np.where(hub_component(n, tails, heads, *legs), weights, 0)
    weights = whole_if_possible(weights)
    exact = None if is_small(weights, _BITS) else in_units(weights)[0]
    weights = comparable(weights, _BITS)
    if legs is None:
        return Remains((tails, heads, owners), weights, exact, vertex_part, NONE, count)
    if exact is not None:
        exact = np.append(exact, np.array([exact.sum() + 1], object))
    tails, heads = with_hub(n, tails, heads, *legs)
    owners = np.append(owners, np.full(len(tails) - len(owners), NONE, np.int32))
    order = np.argsort(tails, kind="stable")
    edges = tails[order], heads[order], owners[order]
    vertex_part = np.append(vertex_part, np.int32(NONE))
    return Remains(edges, np.append(weights, HUB_WEIGHT), exact, vertex_part, n, count)
