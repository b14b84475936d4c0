"""Write layers of points, lines and areas as GeoJSON or as a GeoPackage."""

import errno
import json
import math
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import chain, pairwise, starmap
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.geometry import Geometry
from strongbridge.errors import FormatError


class Layer(NamedTuple):
    """A table with a shape in each row, or none where the place is unknown."""

    kind: str  # "Point", "LineString" or "MultiPolygon"
    shapes: Geometry | Sequence[Any]  # areas are Shapely's
    columns: Mapping[str, Sequence[Any]]

    def shapely_shapes(self, shapely: Any) -> NDArray[Any]:
        """Return the shapes as Shapely's, with None where one is missing."""
        if not isinstance(self.shapes, Geometry):
            return np.fromiter(self.shapes, object)
        make = shapely.points if self.kind == "Point" else shapely.linestrings
        found, sizes = np.full(len(self.shapes), None), np.diff(self.shapes.offsets)
        if sizes.any():
            owners = np.repeat(np.arange(len(sizes)), sizes)
            make(self.shapes.points, indices=owners, out=found)
        return found


Layers: TypeAlias = Mapping[str, Layer]

SUFFIXES = ".geojson", ".json", ".gpkg"
_MARK = "Made by strongbridge"  # the description of a layer that may be replaced


def is_geopackage(file: str) -> bool:
    """Return whether a file's name asks for a GeoPackage."""
    return file.lower().endswith(".gpkg")


def geo_library(module: str, need: str) -> Any:
    """Return a library of the `geo` extra, or raise with the command to install it."""
    if (found := import_extra(module, "geo")) is None:
        raise FormatError(f"{need} needs {module}: {install_command('geo')}")
    return found


def as_geojson(layers: Layers) -> str:
    """Return one collection by RFC 7946. The property `layer` tells its parts apart."""
    lines = ",\n".join(chain.from_iterable(starmap(_features, layers.items())))
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _features(name: str, layer: Layer) -> Iterator[str]:
    columns = {"layer": [name] * len(layer.shapes), **layer.columns}
    keys = (key.replace("%", "%%") for key in _as_json([*columns]))
    properties = ", ".join(f"{key}: %s" for key in keys)
    feature = f'{{"type": "Feature", "properties": {{{properties}}}, "geometry": %s}}'
    cells = *map(_as_json, columns.values()), _geometries(layer)
    return map(feature.__mod__, zip(*cells, strict=True))


def _as_json(values: Sequence[Any]) -> list[str]:
    """Return each value as JSON, which has no line break of its own to mistake."""
    if set(map(type, values)) - {int, str, bool, type(None)}:
        values = [*map(_plain, values)]
    text = json.dumps(values, ensure_ascii=False, separators=("\n", ""))
    return text[1:-1].split("\n") if values else []


def _geometries(layer: Layer) -> list[str]:
    if not isinstance(layer.shapes, Geometry):
        return [json.dumps(_area(shape)) for shape in layer.shapes]
    offsets, points = layer.shapes.offsets, layer.shapes.points.round(7)  # a centimetre
    # Most points are the ends of several lines, and making text of them is slow.
    places, which = np.unique(points @ [1, 1j], return_inverse=True)
    texts = [f"[{place.real!r}, {place.imag!r}]" for place in places.tolist()]
    texts = np.array(texts, object).take(which).tolist()
    form = "{}" if layer.kind == "Point" else "[{}]"
    before, after = f'{{"type": "{layer.kind}", "coordinates": {form}}}'.split("{}")
    found = [
        f"{before}{', '.join(texts[start:end])}{after}" if start < end else "null"
        for start, end in pairwise(offsets.tolist())
    ]
    leaps = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180) + 1
    for k in set(offsets.searchsorted(np.setdiff1d(leaps, offsets)) - 1):
        found[k] = json.dumps(_cut(points[offsets[k] : offsets[k + 1]].tolist()))
    return found


def _plain(value: Any) -> Any:
    """Return None, a truth value, a finite number or text."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _area(shape: Any) -> dict[str, Any]:
    shapely = geo_library("shapely", "an area")
    parts = map(shapely.geometry.polygon.orient, shape.geoms)  # as the RFC wants
    return dict(shapely.MultiPolygon([*parts]).__geo_interface__)


def _cut(line: list[list[float]]) -> dict[str, Any]:
    """Return a line that is cut at the antimeridian, as the RFC wants."""
    parts = [[line[0]]]
    for x, y in line[1:]:
        before, level = parts[-1][-1]
        if 180 < abs(x - before) < 360:
            side = math.copysign(180, before)
            level += (y - level) * (side - before) / (x + 2 * side - before)
            parts[-1].append([side, level])
            parts.append([[-side, level]])
        parts[-1].append([x, y])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": line}
    return {"type": "MultiLineString", "coordinates": parts}


def open_log(file: Path) -> Path | None:
    """Return the log beside a GeoPackage. SQLite would replay it into a new file."""
    logs = (file.with_name(file.name + end) for end in ("-wal", "-journal"))
    return next((log for log in logs if log.exists()), None)


def as_geopackage(layers: Layers, old: Path, *, in_degrees: bool) -> Iterator[bytes]:
    """Yield a file with these layers, even if empty, and all else that `old` holds."""
    pyogrio = geo_library("pyogrio", "GeoPackage")
    shapely = geo_library("shapely", "GeoPackage")
    with (
        tempfile.TemporaryDirectory(prefix="strongbridge-") as folder,
        warnings.catch_warnings(action="ignore"),  # of a missing coordinate system
    ):
        path, taken = Path(folder, "layers.gpkg"), _taken_names(old)
        if taken is not None:
            shutil.copyfile(old, path)
        try:
            for name, layer in layers.items():
                if taken and not _is_ours(taken.get(name), [*layer.columns]):
                    problem = f"its own layer {name!r} would be lost"
                    raise OSError(errno.EEXIST, f"{problem}; choose another file")
                columns = [*map(_field, layer.columns.values())]
                pyogrio.raw.write(
                    str(path),
                    shapely.to_wkb(layer.shapely_shapes(shapely)),
                    [values for values, _ in columns],
                    [*layer.columns],
                    field_mask=[missing for _, missing in columns],
                    layer=name,
                    driver="GPKG",
                    geometry_type=layer.kind,
                    crs="EPSG:4326" if in_degrees else None,
                    # Older programs warn of a newer version.
                    dataset_options={"VERSION": "1.2"},
                    layer_options={"DESCRIPTION": _MARK},
                )
            # GDAL only logs some failures, such as that of its last commit.
            if any(
                pyogrio.read_info(path, layer=k)["features"] != len(v.shapes)
                for k, v in layers.items()
            ):
                raise RuntimeError("some features were not written")
        except RuntimeError as error:  # pyogrio's errors
            raise OSError(errno.EIO, _true_cause(path) or str(error)) from error
        with path.open("rb") as whole:
            yield from iter(lambda: whole.read(1 << 20), b"")


def _taken_names(file: Path) -> dict[str, set[str]] | None:
    """Return the columns of each unmarked table with rows; None for no database."""
    import sqlite3

    if not file.is_file():
        return None
    with file.open("rb") as stream:
        if stream.read(16) != b"SQLite format 3\0":
            return None
    address = f"{file.absolute().as_uri()}?immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as database:
            marks = dict(
                database.execute("SELECT table_name, description FROM gpkg_contents")
            )
            found = {}
            for (name,) in database.execute(
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            ).fetchall():
                if (
                    name.isidentifier()
                    and not name.startswith("rtree_")
                    and marks.get(name) != _MARK
                ):
                    rows = database.execute(f'SELECT * FROM "{name}" LIMIT 1')
                    if rows.fetchall():
                        found[name.lower()] = {column[0] for column in rows.description}
            return found
    except sqlite3.Error as error:
        raise OSError(errno.EIO, f"its layers cannot be kept: {error}") from None


def _is_ours(columns: set[str] | None, keys: Sequence[str]) -> bool:
    """Return whether a layer may be replaced: it has our mark, or only our columns."""
    if columns is None:
        return True
    return columns <= {"fid", "geom", *keys} and bool(columns & {"source", "vertex"})


def _true_cause(draft: Path) -> str | None:
    """Return why a file cannot grow. GDAL reports only the SQL that then fails."""
    try:
        with draft.open("ab", buffering=0) as stream:
            for _ in range(64):
                stream.write(bytes(1 << 20))
    except OSError as error:
        return f"{error.strerror} in {draft.parent.parent}"
    return None


def _field(values: Sequence[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Return values as an array of one type, and which of them are missing."""
    values = [*map(_plain, values)]
    missing = np.array([value is None for value in values], bool)
    kinds = {type(value) for value in values if value is not None}
    if kinds and str not in kinds:
        numbers = np.array([False if value is None else value for value in values])
        if numbers.dtype.kind in "bi" or (float in kinds and numbers.dtype.kind == "f"):
            return numbers, missing
    texts = (
        str(value).encode("utf-8", "backslashreplace").decode() for value in values
    )
    return np.fromiter(texts, object, len(values)), missing
