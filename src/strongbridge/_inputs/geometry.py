"""The lines that edges follow on a map."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.roster import show

Points = NDArray[np.float64]

_WKT = re.compile(
    r"\s*(?:SRID=\d+;\s*)?(MULTI)?LINESTRING\s*(?:ZM|Z|M)?\s*(?:EMPTY|\((.*)\))\s*",
    re.IGNORECASE | re.DOTALL,
)
_NO_POINTS: Points = np.empty((0, 2))


class Geometry:
    """A line for each edge, from its source to its target.

    Item i is a (k, 2) array of x and y, or None if edge i has no line. It is the
    rows `offsets[i]` to `offsets[i + 1]` of `points`.
    """

    def __init__(self, offsets: NDArray[Any], points: Points) -> None:
        self.offsets, self.points = offsets.astype(np.int64, copy=False), points
        self.offsets.flags.writeable = self.points.flags.writeable = False

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, int | np.integer):
            return self.take(np.arange(len(self))[index])
        i = range(len(self))[index]
        line = self.points[self.offsets[i] : self.offsets[i + 1]]
        return line if len(line) else None

    def __iter__(self) -> Iterator[Points | None]:
        return map(self.__getitem__, range(len(self)))

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return np.fromiter(self, object, len(self))

    def __repr__(self) -> str:
        return f"<Geometry of {len(self):,} edges, {len(self.points):,} points>"

    def take(self, rows: NDArray[Any], turned: Any = False) -> Geometry:
        """Return these lines, backwards where `turned`. A negative row has none."""
        rows = rows.astype(np.intp, copy=False)
        first = self.offsets[rows]
        sizes = np.where(rows < 0, 0, self.offsets[rows + 1] - first)
        offsets = np.append(0, np.cumsum(sizes, dtype=np.int64))
        step = np.broadcast_to(np.where(turned, -1, 1), sizes.shape)
        first += np.where(step < 0, sizes - 1, 0) - step * offsets[:-1]
        along = np.arange(offsets[-1]) * np.repeat(step, sizes)
        return Geometry(offsets, self.points[np.repeat(first, sizes) + along])

    def courses(self) -> tuple[Points, NDArray[Any], NDArray[Any]]:
        """Return points, and the rows at which each line starts and ends.

        A line may run up or down the rows. One that is missing ends where it starts.
        """
        first = self.offsets[:-1]
        return self.points, first, np.maximum(self.offsets[1:] - 1, first)

    def wkt(self) -> list[str | None]:
        """Return each line as well-known text."""
        return [None if line is None else _as_wkt(line) for line in self]


class UnparsedGeometry(Geometry):
    """Lines that are parsed when first read, since few answers need them.

    A value that is not a line counts as missing.
    """

    def __init__(self, lines: NDArray[Any], turned: Any = False) -> None:
        self._lines, self._turned = lines, np.broadcast_to(turned, lines.shape)

    @cached_property
    def _parsed(self) -> Geometry:
        return geometry_of(self._lines).take(np.arange(len(self)), self._turned)

    def __getattr__(self, name: str) -> Any:
        if name not in ("offsets", "points"):
            raise AttributeError(name)
        return getattr(self._parsed, name)

    def __len__(self) -> int:
        return len(self._lines)

    def take(self, rows: NDArray[Any], turned: Any = False) -> Geometry:
        rows = np.maximum(rows.astype(np.intp), -1)
        lines = np.append(self._lines, [None])[rows]
        return UnparsedGeometry(lines, np.append(self._turned, False)[rows] ^ turned)


def geometry_of(
    lines: Iterable[Any], broken: Callable[[int, str], None] | None = None
) -> Geometry:
    """Return the geometry of WKT, WKB, Shapely lines or lists of points, or None.

    `broken` is told the position of each value that is not a line, and why. Unless
    it raises, that line is missing.
    """
    if isinstance(lines, Geometry):
        return lines
    found = []
    for i, line in enumerate(lines):
        try:
            found.append(points_of(line))
        except (TypeError, ValueError, OverflowError):
            found.append(_NO_POINTS)
            if broken is not None:
                broken(i, f"{show(line)} is not a line such as 'LINESTRING (0 0, 1 2)'")
    offsets = np.cumsum([0, *map(len, found)], dtype=np.int64)
    return Geometry(offsets, np.concatenate([_NO_POINTS, *found]))


def points_of(line: Any) -> Points:
    """Return the x and y of one line's points. Its parts, if any, are joined."""
    if line is None or (isinstance(line, float) and line != line):
        return _NO_POINTS
    line = getattr(line, "__geo_interface__", line)
    if isinstance(line, str):
        line = _parse_wkt(line) if line.strip() else []
    elif isinstance(line, bytes):
        line = _parse_wkb(line)
    elif isinstance(line, dict):
        line = _coordinates(line)
    if not len(line):
        return _NO_POINTS
    points = np.array(line, np.float64)
    if points.ndim != 2 or min(points.shape) < 2 or points.shape[1] > 4:
        raise ValueError
    if not np.isfinite(points[:, :2]).all():
        raise ValueError
    return points[:, :2]


def _coordinates(geojson: dict[str, Any]) -> Any:
    kind, coordinates = geojson.get("type"), geojson.get("coordinates", ())
    if kind == "MultiLineString":
        return [point for part in coordinates for point in part]
    if kind != "LineString":
        raise ValueError
    return coordinates


def _parse_wkt(text: str) -> list[list[str]]:
    if not (found := _WKT.fullmatch(text)):
        raise ValueError
    if (points := found[2]) is None:
        return []
    if found[1]:
        points = re.sub(r"\)\s*,\s*\(", ",", points).strip()
        if points[:1] + points[-1:] != "()":
            raise ValueError
        points = points[1:-1]
    return [point.split() for point in points.split(",")]


def _parse_wkb(data: bytes) -> list[list[float]]:
    points, at = [], 0
    while at < len(data):
        order = "<" if data[at] else ">"
        kind, size = np.frombuffer(data, f"{order}u4", 2, at + 1).tolist()
        at += 9
        if kind % 1000 == 2 and kind < 4000:
            width = (2, 3, 3, 4)[kind // 1000]  # with Z, M or both
            line = np.frombuffer(data, f"{order}f8", size * width, at)
            points += line.reshape(-1, width).tolist()
            at += line.nbytes
        elif kind % 1000 != 5:  # the lines of a MultiLineString follow it
            raise ValueError
    return points


def _as_wkt(line: Points) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in line.tolist())})"
