"""The part of a graph that the page holds: its dots and lines.

A dot is one vertex, with its name. On a large map the vertices that are near no
listed failure share one nameless dot for each square of a grid.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge.views.links import Links, Positions
from strongbridge.views.names import Names
from strongbridge.views.places import SIDE, Places
from strongbridge.views.scenes import Scene

_SMALL_VERTICES, _SMALL_EDGES = 80, 240  # one diagram can show them all
_LONGEST_NAME = 120
_FINEST_GRID, _COARSEST_GRID = 1024, 32
_NONE = -1


class Drawing:
    """Every scene's neighbourhood, on a map of about `detail` dots and lines each."""

    def __init__(
        self, links: Links, places: Places | None, scenes: Sequence[Scene], detail: int
    ) -> None:
        self._links, self._places = links, places
        self._small = links.n <= _SMALL_VERTICES and len(links.tails) <= _SMALL_EDGES
        every_edge = np.arange(len(links.tails))
        self.complete = self._small or (
            places is not None and links.n <= detail and len(every_edge) <= 2 * detail
        )
        named = np.full(links.n, self.complete)
        edges = np.full(len(every_edge), self.complete)
        if not self.complete:
            for scene in scenes:
                named[scene.near] = edges[links.among(scene.near)] = True
        self._named = np.flatnonzero(named)
        self._dot = np.where(named, np.cumsum(named, dtype=np.int64) - 1, _NONE)
        if places is not None and not self.complete:
            rest = np.flatnonzero(~named & ~np.isnan(places.points[:, 0]))
            room = 2 * detail + int(edges.sum())
            edges[self._merge(rest, places.points[rest], detail, room)] = True
        self._lines = self._join(np.flatnonzero(edges))

    def _merge(
        self, vertices: Positions, points: NDArray[np.float64], dots: int, lines: int
    ) -> Positions:
        """Give these vertices shared dots, and return an edge for each line.

        The grid grows coarser until there are at most so many of each.
        """
        grid = _FINEST_GRID
        while True:
            column, row = (points * (grid / (SIDE + 1))).astype(np.int64).T
            squares, square = np.unique(row * grid + column, return_inverse=True)
            last = grid <= _COARSEST_GRID
            if len(squares) <= dots or last:
                self._dot[vertices] = len(self._named) + square
                edges = self._one_edge_for_each_line()
                if len(edges) <= lines or last:
                    return edges[:: len(edges) // (lines + 1) + 1]
            grid = grid * 2 // 3

    def _one_edge_for_each_line(self) -> Positions:
        tails, heads = self._dot[self._links.tails], self._dot[self._links.heads]
        edges = np.flatnonzero((tails != heads) & (np.minimum(tails, heads) != _NONE))
        _, first = np.unique(tails[edges] << 32 | heads[edges], return_index=True)
        return edges[first]

    def _join(self, edges: Positions) -> Positions:
        """Return rows of two dots and their ways: 1 forward, 2 back, 3 both."""
        tails = self._dot[self._links.tails[edges]]
        heads = self._dot[self._links.heads[edges]]
        keys = np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
        keys, line = np.unique(keys, return_inverse=True)
        ways = np.zeros(len(keys), np.int64)
        np.bitwise_or.at(ways, line, np.where(tails < heads, 1, 2))
        return np.column_stack([keys >> 32, keys & 0xFFFFFFFF, ways])

    def record(self, names: Names) -> dict[str, Any]:
        """Return the dots and lines as the page reads them. Named dots come first."""
        vertices = names.graph._labels.take(self._named)
        described = vertices if names.labels or names.has_named_edges else ()
        return {
            "names": [_clipped(str(v)) for v in vertices],
            "labels": [_clipped(names.vertex_name(v)) for v in described],
            "degrees": self._links.degrees[self._named].tolist(),
            "lines": self._lines.ravel().tolist(),
            "complete": self.complete,
            "small": self._small,
            "map": self._places and self._map(self._places),
        }

    def _map(self, places: Places) -> dict[str, Any]:
        drawn = self._dot != _NONE
        dots = self._dot[drawn]
        record: dict[str, Any] = {
            "globe": places.globe,
            "unplaced": int(np.isnan(places.points[:, 0]).sum()),
        }
        for axis, values in zip("xy", places.points[drawn].T, strict=True):
            means = np.bincount(dots, values) / np.bincount(dots)
            record[axis] = (
                np.nan_to_num(means, nan=_NONE).round().astype(np.int64).tolist()
            )
        return record

    def row(self, scene: Scene) -> dict[str, Any]:
        """Return a scene in dots. `cut` holds the gaps between the ends of runs."""
        dots = np.sort(self._dot[scene.cut])
        dots = dots[dots != _NONE]
        first = dots[np.diff(dots, prepend=-2) > 1]
        last = dots[np.diff(dots, append=dots[-1] + 2) > 1]
        ends = np.column_stack([first, last + 1]).ravel()
        return scene.facts | {
            "failed": self._dot[scene.failed].tolist(),
            "near": self._dot[scene.near].tolist(),
            "cut": np.diff(ends, prepend=0).tolist(),
        }


def _clipped(text: str) -> str:
    """Drop the middle of a long name: paths and addresses differ at their ends."""
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}"
