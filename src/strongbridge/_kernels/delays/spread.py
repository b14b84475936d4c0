"""A network with lengths, and how to spread a sample of its vertices evenly over it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.components import weak_labels
from strongbridge._kernels.base.keys import Indices, distinct, ends_of, keys_of
from strongbridge._kernels.delays.routes import Roads, shortest_routes

Floats = NDArray[np.float64]

_LANDMARKS = 4


class Streets:
    """A network with lengths, as arrays of edges.

    `piece` numbers the parts that no edge joins, by vertex.
    """

    def __init__(self, n: int, tails: Indices, heads: Indices, lengths: Floats) -> None:
        self.n, self.tails, self.heads, self.lengths = n, tails, heads, lengths
        self.piece = weak_labels(n, tails, heads)

    def roads(self, backwards: bool = False) -> Roads:
        """Return the edges as neighbour lists."""
        ends = (self.heads, self.tails) if backwards else (self.tails, self.heads)
        return Roads(self.n, ends[0].data, ends[1].data, self.lengths.data)

    def piece_sizes(self, vertices: Indices) -> NDArray[Any]:
        """Return the size of each of these vertices' pieces."""
        return np.bincount(self.piece).take(self.piece.take(vertices))

    def in_chain(self) -> NDArray[np.bool_]:
        """Flag the vertices that have two neighbours, and no parallel edges."""
        tails, heads = self.tails, self.heads
        keys = np.sort(keys_of(tails, heads)[tails != heads])
        pairs = distinct(np.append(keys, keys_of(*ends_of(keys)[::-1])))
        found: NDArray[np.bool_] = np.bincount(pairs >> 32, minlength=self.n) == 2
        found.put(ends_of(keys[1:][keys[1:] == keys[:-1]]), False)
        return found

    def spread(self, vertices: Indices, share: Floats, count: int) -> NDArray[Any]:
        """Return an order of some vertices that has `count` compact stretches.

        Each has about the same share. They come from halving again and again, by the
        distance to the one of a few far vertices that varies most.
        """
        places = self._landmark_distances().take(vertices, axis=1)
        order = np.argsort(self.piece.take(vertices), kind="stable")
        firsts = np.flatnonzero(np.diff(self.piece.take(vertices)[order])) + 1
        waiting = np.split(order, firsts)  # views, which are sorted in place
        while waiting:
            rows = waiting.pop()
            if len(rows) > 1 and share[rows].sum() * count > 1:
                widest = np.ptp(places[:, rows], axis=1).argmax()
                rows[:] = rows[np.argsort(places[widest, rows], kind="stable")]
                before = np.cumsum(share[rows])
                half = max(before.searchsorted(before[-1] / 2), 1)
                waiting += rows[:half], rows[half:]
        return order

    def _landmark_distances(self) -> Floats:
        """In each piece, a landmark is the vertex farthest from the earlier ones."""
        ends = np.append(self.tails, self.heads), np.append(self.heads, self.tails)
        routes = shortest_routes(self.n, *ends, np.tile(self.lengths, 2), [])
        last = np.cumsum(np.bincount(self.piece)) - 1
        found = [np.zeros(self.n)]
        for k in range(_LANDMARKS + 1):
            nearest = np.min(found[2:] if k > 1 else found[-1:], axis=0)
            routes.search(np.lexsort((nearest, self.piece))[last].astype(np.int32).data)
            found.append(np.array(routes.distance))
        return np.array(found[2:])
