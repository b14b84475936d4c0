"""Find the edges that touch some cells of a GeoTIFF, as in `depth.tif>0.3`.

GDAL never gets a path, only the file's content and that of its `.aux.xml`. So it
opens no other format, and follows no name to another file or to an address.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Flags, Numbers, flags_at, ranges
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.levels import is_bridge
from strongbridge.formats.maps.projections import from_degrees
from strongbridge.formats.side_files.conditions import Condition, Raster
from strongbridge.formats.streams.source import Source, record_reading
from strongbridge.graph import indexed

_MAGIC = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
_TILE = 512  # cells; a window is about so wide
_STEP = 64  # cells; longer segments are cut
_LONGEST = 10**8  # cells; with those of a centimetre, a segment of 1,000 km


class Flooded(NamedTuple):
    """What a raster does to a graph's edges, which are given by number."""

    edges: Numbers
    bridges: Numbers  # that stay open above cells which pass
    outside: Numbers  # that the raster does not cover
    values: str  # says what the cells under the streets hold


def flooded(positions: Positions, raster: Raster, stream: IO[bytes] | None) -> Flooded:
    """Return the edges on cells that pass. A `stream` stands in for the file."""
    source, m = Source(raster.file), positions.graph.n_edges
    if raster.test is None or raster.test.also or raster.test.value == "*":
        example = show(f"{Path(raster.file).name}>0.3")
        raise source.error(f"say which cells close a street, in quotes: {example}")
    if not positions.in_degrees:
        raise source.error("the network's coordinate system is unknown")
    is_wet, is_inside, low, high = np.zeros(m, bool), np.zeros(m, bool), np.inf, -np.inf
    with _opened(source, stream) as image:
        test = _in_precision(raster.test, image)
        for edges, values in _under(image, *_segments(source, image, positions)):
            is_inside[edges], is_known = True, ~np.isnan(values)
            edges, values = edges[is_known], values[is_known]
            is_wet[edges[test.passes(values)]] = True
            low, high = values.min(initial=low), values.max(initial=high)
    if not is_inside.any():
        raise source.error("the raster lies elsewhere: no street crosses it")
    # A street that only grazes a cell must not close in one direction alone.
    street = positions.links.street
    is_wet = flags_at(street[is_wet], m)[street]
    is_spared = is_wet & (not raster.closes_bridges and _over_water(positions))
    held = f"values from {low:g} to {high:g}" if low <= high else "no values"
    closed, spared = np.flatnonzero(is_wet & ~is_spared), np.flatnonzero(is_spared)
    beyond = np.flatnonzero(~is_inside)
    return Flooded(closed, spared, beyond, f"under the streets it has {held}")


def _over_water(positions: Positions) -> Flags:
    columns = {k.lower(): v for k, v in indexed(positions.graph).edge_values.items()}
    found = np.zeros(positions.graph.n_edges, bool)
    if "bridge" in columns:
        found |= is_bridge(columns["bridge"])
    if "route" in columns:
        found |= Condition("route", "=", "ferry").passes(columns["route"])
    return found


@contextmanager
def _opened(source: Source, stream: IO[bytes] | None) -> Iterator[Any]:
    rasterio = source.import_extra("rasterio", "raster", "a raster needs rasterio")
    path, data = Path(source.name), None if stream is None else stream.read()
    if data is None and not path.is_file():
        raise ArgumentError(f"{source.name}: No such file")
    record_reading(path)
    companion = source.beside(f"{path.name}.aux.xml")  # it may say what is no data

    def opener(name: str, mode: str = "rb") -> IO[bytes]:
        if name == "cells.tif":
            return path.open("rb") if data is None else BytesIO(data)
        if name != "cells.tif.aux.xml" or companion is None:
            raise FileNotFoundError(name)
        return BytesIO(companion)

    with opener("cells.tif") as start:
        if start.read(4) not in _MAGIC:
            raise source.error("this is not a GeoTIFF")
    # The cache would otherwise grow to a twentieth of the machine's memory.
    settings = {"GDAL_DISABLE_READDIR_ON_OPEN": "TRUE", "GDAL_CACHEMAX": 64 << 20}
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # of a missing position
            rasterio.Env(**settings),
            rasterio.open("cells.tif", driver="GTiff", opener=opener) as image,
        ):
            _check(source, image)
            yield image
    except rasterio.errors.RasterioError as error:
        raise source.error("the GeoTIFF is damaged or cut off") from error


def _check(source: Source, image: Any) -> None:
    if image.count != 1:
        raise source.error(
            f"the raster has {count(image.count, 'band')}; save the one with the "
            "depths as a file of its own"
        )
    if not image.crs or image.transform.is_identity or image.transform.is_degenerate:
        raise source.error(
            "the raster has no projection or no position; QGIS or gdal_translate can "
            "save it with both"
        )
    if "complex" in image.dtypes[0]:
        raise source.error("the raster's values are complex numbers")


def _in_precision(test: Condition, image: Any) -> Condition:
    """Round a test's number as the cells were, or a stored 0.3 would be over 0.3."""
    try:
        number = float(test.value)
    except ValueError:
        problem = f"{show(test.value)} after {test.sign} is not a number"
        raise ArgumentError(problem) from None
    if image.dtypes[0] == "float32" and not _is_scaled(image):
        number = float(np.float32(number))
    return test._replace(value=repr(number))


def _is_scaled(image: Any) -> bool:
    return (image.scales[0], image.offsets[0]) != (1, 0)


def _segments(
    source: Source, image: Any, positions: Positions
) -> tuple[Numbers, Points, Points]:
    """Return the edge of each straight segment, and its ends as columns and rows."""
    lines = positions.lines()
    owners = np.repeat(np.arange(len(lines)), np.diff(lines.offsets))
    points = from_degrees(source, lines.points, image.crs.to_wkt())
    rows = np.flatnonzero(owners[:-1] == owners[1:])
    starts, ends = points[rows], points[rows + 1]
    if image.crs.is_geographic:  # its longitudes may go on past 180
        middle = (image.bounds.left + image.bounds.right) / 2
        starts[:, 0] -= 360 * np.round((starts[:, 0] - middle) / 360)
        ends[:, 0] -= 360 * np.round((ends[:, 0] - starts[:, 0]) / 360)
    starts, ends = (np.column_stack(~image.transform * (*p.T,)) for p in (starts, ends))
    is_near = (np.maximum(starts, ends) >= 0) & np.isfinite(starts - ends)
    is_near &= np.minimum(starts, ends) < (image.width, image.height)
    kept = is_near.all(axis=1)
    if np.any(np.abs(ends[kept] - starts[kept]) > _LONGEST):
        raise source.error("the raster's cells are far too small for a map of streets")
    return owners[rows[kept]], starts[kept], ends[kept]


def _under(
    image: Any, edges: Numbers, starts: Points, ends: Points
) -> Iterator[tuple[Numbers, NDArray[np.float64]]]:
    """Yield edges and the cells that they touch, a window at a time. NaN is no data."""
    moves = ends - starts
    parts = (np.abs(moves).max(axis=1, initial=0) // _STEP).astype(np.int64) + 1
    rows, k = _counted(parts)
    moves = moves[rows] / parts[rows, None]
    edges, starts = edges[rows], starts[rows] + moves * k[:, None]
    tiles = (starts // _TILE) @ (1, 2.0**26)
    order = np.argsort(tiles)
    for group in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1):
        rows, cells = _cells(starts[group], moves[group])
        x, y = cells.T
        inside = (x >= 0) & (y >= 0) & (x < image.width) & (y < image.height)
        if inside.any():
            yield edges[group[rows[inside]]], _values(image, x[inside], y[inside])


def _counted(sizes: Numbers) -> tuple[Numbers, Numbers]:
    """Return each row as often as its size says, and beside it 0, 1, 2 and so on."""
    return np.repeat(np.arange(len(sizes)), sizes), ranges(np.zeros_like(sizes), sizes)


def _cells(starts: Points, moves: Points) -> tuple[Numbers, Numbers]:
    """Return segments and their cells: the first, and one past each grid line."""
    first, last = np.floor(starts), np.floor(starts + moves)
    owners, cells = [np.arange(len(starts))], [first]
    for axis in 0, 1:
        rows, k = _counted(np.abs(last - first)[:, axis].astype(np.int64))
        sign = np.sign(moves[rows, axis])
        entered = first[rows, axis] + sign * (k + 1)
        along = (entered + (sign < 0) - starts[rows, axis]) / moves[rows, axis]
        cell = np.floor(starts[rows] + moves[rows] * along[:, None])
        cell[:, axis] = entered
        owners.append(rows)
        cells.append(cell)
    return np.concatenate(owners), np.concatenate(cells).astype(np.int64)


def _values(image: Any, x: Numbers, y: Numbers) -> NDArray[np.float64]:
    window = (y.min(), y.max() + 1), (x.min(), x.max() + 1)
    cells = image.read(1, window=window, masked=True)[y - y.min(), x - x.min()]
    values: NDArray[np.float64] = cells.astype(np.float64).filled(np.nan)
    if _is_scaled(image):
        values = (values * image.scales[0] + image.offsets[0]).round(9)
    return values
