"""Small cuts that split the heaviest component well, or that cut its hub off."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.searches import breadth_first
from strongbridge._kernels.worst.flows import Flows
from strongbridge._kernels.worst.remains import HUB_WEIGHT, Remains

_ORDERS = 12  # how many orders of the vertices are tried
# The share of the vertices that each end of a flow takes, stage by stage.
_SHARES = 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.34, 0.42
_FIXED_SHARE = 0.3  # for an end that does not grow
_LARGEST_CUT = 120


class Cutter:
    """Finds cuts in the main component after some failures, which it renumbers."""

    def __init__(self, remains: Remains, failed: Sequence[int], rng: Any) -> None:
        vertices, edges = remains.main_component(failed)
        local = np.zeros(len(remains.weights), np.int32)
        self._n, self._rng, self.work = len(vertices), rng, 0
        local[vertices] = np.arange(self._n, dtype=np.int32)
        self._tails = local.take(np.take(remains.tails, edges))
        self._heads = local.take(np.take(remains.heads, edges))
        self._owners = np.asarray(remains.owners)[edges]
        self._vertex_part = np.asarray(remains.vertex_part)[vertices]
        self._weights = np.asarray(remains.weights)[vertices]
        self._hub = NONE if remains.hub == NONE else local.item(remains.hub)
        self._splits = remains.of_vertices
        real = (self._tails != self._hub) & (self._heads != self._hub)
        ends = self._tails[real], self._heads[real]
        self._neighbours = group_by(
            self._n, np.concatenate(ends).data, np.concatenate(ends[::-1]).data
        )

    def cuts(self, limit: int) -> dict[tuple[int, ...], int]:
        """Return cuts of at most `limit` parts, each with about what it would gain."""
        if self._n < 2:
            return {}
        search = self._across if self._hub == NONE else self._round_hub
        found = search(min(limit, _LARGEST_CUT))
        return {tuple(sorted({*parts.tolist()})): gain for parts, gain in found if gain}

    def _flows(self, tails: Indices, heads: Indices) -> Flows:
        """Return the network. If vertices fail, v is an arc from node v to n + v."""
        if not self._splits:
            return Flows(tails, heads, self._owners, self._weights.data)
        own = np.arange(self._n, dtype=np.int32)
        return Flows(
            np.append(own, tails + self._n),
            np.append(own + self._n, heads),
            np.append(self._vertex_part, self._owners),
            np.append(np.zeros_like(self._weights), self._weights).data,
        )

    def _as_sinks(self, vertices: Indices) -> Any:
        return (vertices + self._n * self._splits).data

    def _hops(self, starts: Any) -> Indices:
        self.work += self._neighbours.m
        first = np.array(starts, np.int32)
        return np.asarray(breadth_first(self._neighbours, first.data)[1])

    def _across(self, limit: int) -> Iterator[tuple[Indices, int]]:
        """Put the vertices in a line, and cut between its two ends as they grow."""
        n, whole = self._n, int(self._weights.sum())
        flows = self._flows(self._tails, self._heads)
        counts = sorted({1, *(max(int(share * n), 1) for share in _SHARES)})
        fixed = max(int(_FIXED_SHARE * n), 1)
        for k in range(_ORDERS):
            key = self._hops([self._rng.integers(n)])
            stages = [(count, fixed) for count in counts]
            if k % 2:
                key = key - self._hops([self._rng.integers(n)])
                stages = [(count, count) for count in counts]
            elif k % 4:
                key, stages = -key, [stage[::-1] for stage in stages]
            order = _ascending(key)
            sinks = self._as_sinks(order[::-1].copy())
            for parts, weight in flows.cuts(order.data, sinks, stages, limit):
                yield parts, weight * (whole - weight)
        self.work += flows.work

    def _round_hub(self, limit: int) -> Iterator[tuple[Indices, int]]:
        """On each leg, cut off what is far from its ends, or near a random vertex."""
        hub = np.array([self._hub], np.int32)
        chances = np.where(self._weights < HUB_WEIGHT, self._weights, 0)
        for tails, heads in (self._tails, self._heads), (self._heads, self._tails):
            ends = heads[tails == self._hub]
            is_sink = np.ones(self._n, bool)
            is_sink.put(np.append(ends, hub), False)
            if self._splits:
                is_sink &= self._vertex_part != NONE
            if not (count := int(is_sink.sum())) or not chances.any():
                continue
            flows = self._flows(tails, heads)
            stages = [
                (1, int(c)) for c in np.unique(np.geomspace(1, count, 12).round())
            ]
            centres = self._rng.choice(self._n, _ORDERS - 1, p=chances / chances.sum())
            for key in -self._hops(ends), *(self._hops([v]) for v in centres):
                order = _ascending(key)
                sinks = self._as_sinks(order[is_sink.take(order)])
                yield from flows.cuts(hub.data, sinks, stages, limit)
            self.work += flows.work


def _ascending(key: Indices) -> Indices:
    """Return the order of some keys. NumPy sorts short integers in linear time."""
    short = key.clip(-(2**15), 2**15 - 1).astype(np.int16)
    return np.argsort(short, kind="stable").astype(np.int32)
