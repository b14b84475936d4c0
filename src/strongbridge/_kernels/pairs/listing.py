"""List the spots of pairs, worst first, in linear memory.

One sweep keeps the key of each first failure's worst row. Listing a spot can only file
rows away, so a key stays a bound, and a first failure is redone when its key is next.
"""

import heapq
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.threads import in_order
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.rows import PairRows
from strongbridge._kernels.pairs.tally import ListedSpots

Product: TypeAlias = tuple[list[int], list[int]]


def disjoint_products(found: list[Product]) -> list[Product]:
    """Return sorted products that hold each pair of the given ones once.

    The result depends only on the pairs. Parts that are alike are handled together,
    so the pairs of two long chains are never listed.
    """
    places: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for k, sides in enumerate(found):
        for side, parts in enumerate(sides):
            for part in parts:
                places[part].add((k, side))
    alike = _grouped({part: frozenset(held) for part, held in places.items()})
    partners: dict[int, set[int]] = defaultdict(set)  # among the leaders of `alike`
    for sides in found:
        for a, b in product(*(alike.keys() & parts for parts in sides)):
            partners[a].add(b)
            partners[b].add(a)
    matched = _grouped({a: frozenset(others) for a, others in partners.items()})
    products, done = [], set[int]()
    for a in sorted(matched, key=lambda a: (-len(partners[a] & matched.keys()), a)):
        if others := partners[a] - done:
            first, second = sorted(
                sorted(part for leader in leaders for part in alike[leader])
                for leaders in (matched[a], others)
            )
            products.append((first, second))
        done.update(matched[a])
    return sorted(products)


def _grouped(keys: dict[int, frozenset[object]]) -> dict[int, list[int]]:
    """Return the parts that share a key, under the least of them."""
    groups = defaultdict(list)
    for part in sorted(keys):
        groups[keys[part]].append(part)
    return {group[0]: group for group in groups.values()}


Entry: TypeAlias = tuple[
    int, ...
]  # a key of `PairRows.worst_row`, then the first failure

_RUN = 32  # consecutive first failures that go to one block
_BLOCKS = 32  # enough to keep the threads even, and a progress bar moving
_SMALLEST_BLOCK = 200
# First failures are redone one at a time at first, since the next may be the last.
# That ends sooner on a large graph, where each takes longer than to start the threads.
_ONE_BY_ONE = 256
_ONE_BY_ONE_EDGES = 1_000_000  # the limit on their number times the graph's edges
_BATCH = 64  # the most that are then redone at once, on all cores


class Spot(NamedTuple):
    """A set of vertices, and the pairs of failures that strand just those."""

    vertices: Indices
    products: list[Product]


class Listing:
    """The spots that pairs of failures strand, found worst first.

    Exhaust `sweep` first. `spots` then grows as `extend` is called.
    """

    def __init__(self, intact: IntactTrees) -> None:
        self._intact, self._listed = intact, ListedSpots(len(intact.bulk))
        self.spots: list[Spot] = self._listed.spots
        self._idle: list[PairRows] = []
        self._lock = threading.Lock()
        self._waiting: list[Entry] = []  # a heap
        self._taken: list[Entry] = []  # from the heap, until they are put back

    @contextmanager
    def _rows(self) -> Iterator[PairRows]:
        """Lend a work space. One that an exception leaves half changed is dropped."""
        idle = self._idle
        with self._lock:  # two made at once would interleave, and share cache lines
            rows = idle.pop() if idle else PairRows(self._intact, self._listed)
        yield rows
        idle.append(rows)

    def _keys(self, firsts: Indices) -> NDArray[np.int64]:
        with self._rows() as rows:
            return np.asarray(rows.keys(firsts.data))

    def sweep(self) -> Iterator[tuple[int, int]]:
        """Try every first failure, on all cores. Yield the blocks done, and all."""
        every = self._intact.first_failures()
        leaders = np.take(self._intact.leader, every)
        firsts = every[leaders == every]
        keys = np.zeros((self._intact.n_parts, 3), np.int64)
        count = min(len(firsts) // _SMALLEST_BLOCK + 1, _BLOCKS)
        # Neighbours cost alike, so each block takes short runs from all over the graph.
        block = np.arange(len(firsts)) // _RUN % count
        blocks = [firsts[block == k] for k in range(count)]
        run = in_order if count > 1 else map
        for done, found in enumerate(run(self._keys, blocks)):
            keys[blocks[done].astype(np.intp)] = found
            yield done, count
        entries = np.column_stack([keys.take(leaders, axis=0), every.astype(np.int64)])
        self._waiting += map(tuple, entries[entries[:, 1] < 0].tolist())
        heapq.heapify(self._waiting)

    def extend(self) -> bool:
        """List one more spot, and return whether there was one."""
        taken = self._taken
        while taken:  # Ctrl-C may leave an entry in both, which does no harm
            if taken[-1][1]:
                heapq.heappush(self._waiting, taken[-1])
            taken.pop()
        best: tuple[Entry, bytes] = (0, 0, 0), b""  # any row sorts before this
        firsts: dict[bytes, list[int]] = defaultdict(list)  # by their partners
        while batch := self._take(best[0]):
            run = in_order if len(batch) > 1 else map
            rows = list(run(self._worst_row, batch))
            for k, (key, vertices, partners) in enumerate(rows, -len(batch)):
                taken[k] = *key, batch[k]
                row = key, vertices.astype(">i4").tobytes()  # sorts as the numbers do
                if row < best:
                    best, stranded = row, vertices
                    firsts.clear()
                if row == best and len(vertices):
                    firsts[partners.tobytes()].append(batch[k])
        if firsts:
            found = [
                (a, np.frombuffer(b, np.int32).tolist()) for b, a in firsts.items()
            ]
            self._listed.add(Spot(stranded, disjoint_products(found)), stranded.data)
        return bool(firsts)

    def _take(self, best: Entry) -> list[int]:
        """Take the next first failures that may reach a key: one, or later a batch."""
        waiting, batch = self._waiting, list[int]()
        done, edges = len(self._taken), len(self._intact.tails)
        is_early = done < _ONE_BY_ONE and done * edges < _ONE_BY_ONE_EDGES
        size = 1 if is_early else min(done, _BATCH)
        while waiting and waiting[0][:3] <= best and len(batch) < size:
            self._taken.append(waiting[0])
            batch.append(heapq.heappop(waiting)[3])
        return batch

    def _worst_row(self, first: int) -> tuple[Entry, Indices, Indices]:
        with self._rows() as rows:
            return rows.worst_row(first)
