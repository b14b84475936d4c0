"""A graph's edges as arrays of positions in `graph.vertices`."""

from collections.abc import Collection, Hashable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strongbridge.graph import Graph

Positions = NDArray[np.int64]


class Links:
    """The distinct edges of a graph, without its self-loops."""

    def __init__(self, graph: Graph) -> None:
        self.n = graph.n_vertices
        self.position = {v: i for i, v in enumerate(graph.vertices)}
        matrix = graph.to_scipy()
        matrix.sum_duplicates()  # which also sorts each row
        tails = np.repeat(np.arange(self.n, dtype=np.int64), np.diff(matrix.indptr))
        proper = tails != matrix.indices
        self.tails: Positions = tails[proper]
        self.heads: Positions = matrix.indices[proper].astype(np.int64)
        self._keys = self.tails * self.n + self.heads
        either = (matrix + matrix.T).tocsr()
        self._start, self._neighbour = either.indptr, either.indices
        self.degrees = np.diff(self._start) - (matrix.diagonal() > 0)

    def positions(self, vertices: Collection[Hashable]) -> Positions:
        """Return where these vertices are in vertex order."""
        found = map(self.position.__getitem__, vertices)
        return np.fromiter(found, np.int64, len(vertices))

    def neighbours(self, v: int) -> NDArray[np.int32]:
        """Return the vertices with an edge to or from v."""
        return self._neighbour[self._start[v] : self._start[v + 1]]

    def around(self, vertices: Positions) -> tuple[Positions, Positions]:
        """Return the pairs of one of these vertices and one of its neighbours."""
        starts = self._start[vertices]
        degrees = self._start[vertices + 1] - starts
        shifts = np.repeat(
            starts - (np.cumsum(degrees, dtype=np.int64) - degrees), degrees
        )
        others = self._neighbour[shifts + np.arange(len(shifts))]
        return np.repeat(vertices, degrees), others.astype(np.int64)

    def find(self, tails: Positions, heads: Positions) -> Positions:
        """Return the numbers of those of these edges that exist."""
        keys = (tails * self.n + heads).ravel()
        places = np.searchsorted(self._keys, keys)
        return places.compress(self._keys.take(places, mode="clip") == keys)

    def among(self, vertices: ArrayLike) -> Positions:
        """Return the numbers of the edges among a few vertices, even hubs."""
        ordered = np.sort(np.asarray(vertices, np.int64))
        return self.find(ordered[:, None], ordered)
