"""The lines that edges follow on a map."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.text.cells import parse_lines

Points = NDArray[np.float64]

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
        return Geometry(offsets, self.points.take(np.repeat(first, sizes) + along, 0))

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
        """Do as `Geometry.take`, and parse nothing."""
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
    lines = list(lines)
    texts = (line if type(line) is str and "\0" not in line else "?" for line in lines)
    cells = "\0".join([*texts, ""]).encode(errors="replace")
    return geometry_of_cells([cells], lambda: lines, broken)


def geometry_of_cells(
    pieces: Iterable[bytes],
    lines: Callable[[], Any],
    broken: Callable[[int, str], None] | None,
) -> Geometry:
    """Do as `geometry_of`, for text in which a NUL ends each of the `lines`.

    The usual spelling of WKT is parsed in compiled code, and needs no Shapely.
    """
    parts = zip(*map(parse_lines, [b"", *pieces]), strict=True)
    sizes, coordinates = map(np.concatenate, parts)
    found, rows = [coordinates.reshape(-1, 2)], np.flatnonzero(sizes < 0).tolist()
    offsets = np.append(0, sizes.clip(0).cumsum())
    if not rows:
        return Geometry(offsets, found[0])
    values = lines()
    decoded, problem = _decoded([values[i] for i in rows])
    for i, line in zip(rows, decoded, strict=True):
        try:
            found.append(_points_of(line))
        except (TypeError, ValueError, OverflowError):
            found.append(_NO_POINTS)
            if broken is not None:
                broken(i, f"{show(values[i])} {problem}")
    offsets = np.append(offsets[:-1], np.cumsum([*map(len, found)]))
    order = np.arange(len(sizes))
    order[rows] = len(sizes) + np.arange(len(rows))
    return Geometry(offsets, np.concatenate(found)).take(order)


def _points_of(line: Any) -> Points:
    """Return the x and y of one line's points. Its parts, if any, are joined."""
    if line is None or (isinstance(line, float) and line != line):
        return _NO_POINTS
    line = getattr(line, "__geo_interface__", line)
    if isinstance(line, str | bytes):
        if line.strip():
            raise ValueError
        line = []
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


def _decoded(lines: list[Any]) -> tuple[list[Any], str]:
    """Put points in place of WKT and WKB, and say what is wrong with any that stays."""
    for kind in str, bytes:
        if not (rows := [i for i, line in enumerate(lines) if isinstance(line, kind)]):
            continue
        if (shapely := import_extra("shapely", "geo")) is None:
            return lines, f"needs Shapely: {install_command('geo')}"
        coded = np.array([lines[i] for i in rows], object)
        with np.errstate(all="ignore"):
            if kind is bytes:
                shapes = shapely.from_wkb(coded, on_invalid="ignore")
            else:  # PostGIS puts "SRID=4326;" first
                texts = [t.rpartition(";")[2].encode("ascii", "replace") for t in coded]
                shapes = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
        types = shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING
        points = shapely.get_coordinates(shapes)
        offsets = np.append(0, shapely.get_num_coordinates(shapes).cumsum()).tolist()
        for k in np.flatnonzero(np.isin(shapely.get_type_id(shapes), types)).tolist():
            lines[rows[k]] = points[offsets[k] : offsets[k + 1]]
    return lines, "is not a line such as 'LINESTRING (0 0, 1 2)'"


def _as_wkt(line: Points) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in line.tolist())})"
