"""Layers of points and lines, as a GeoJSON or GeoPackage file."""

import json
import math
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.geometry import Points
from strongbridge.errors import FormatError


class Feature(NamedTuple):
    points: Points | None  # one for a point, more for a line; None if it has no place
    properties: Mapping[str, Any]


class Layer(NamedTuple):
    kind: str  # "Point" or "LineString"
    features: list[Feature]


Layers: TypeAlias = Mapping[str, Layer]

SUFFIXES = ".geojson", ".json", ".gpkg"


def is_geopackage(file: str) -> bool:
    return file.lower().endswith(".gpkg")


def geo_library(module: str, need: str) -> Any:
    """Return a library of the `geo` extra, or raise with the command to install it."""
    if (found := import_extra(module, "geo")) is None:
        raise FormatError(f"{need} needs {module}: {install_command('geo')}")
    return found


def as_geojson(layers: Layers) -> bytes:
    """Return one collection by RFC 7946. The property `layer` tells its parts apart."""
    features = (
        {
            "type": "Feature",
            "properties": {"layer": name} | {k: _plain(v) for k, v in values.items()},
            "geometry": None if points is None else _geometry(points),
        }
        for name, layer in layers.items()
        for points, values in layer.features
    )
    lines = ",\n".join(json.dumps(f, ensure_ascii=False) for f in features)
    text = f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'
    return text.encode("utf-8", "backslashreplace")


def _plain(value: Any) -> Any:
    """Return None, a truth value, a finite number or text."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _geometry(points: Points) -> dict[str, Any]:
    line = points.round(7).tolist()  # to a centimetre
    if len(line) == 1:
        return {"type": "Point", "coordinates": line[0]}
    parts = [[line[0]]]
    for x, y in line[1:]:
        before, level = parts[-1][-1]
        if 180 < abs(x - before) < 360:  # the RFC wants a line cut at the antimeridian
            side = math.copysign(180, before)
            level += (y - level) * (side - before) / (x + 2 * side - before)
            parts[-1].append([side, level])
            parts.append([[-side, level]])
        parts[-1].append([x, y])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": line}
    return {"type": "MultiLineString", "coordinates": parts}


def as_geopackage(layers: Layers, *, in_degrees: bool) -> bytes:
    """Return a file with these layers. Any that are empty are there too."""
    raw = geo_library("pyogrio.raw", "GeoPackage")
    shapely = geo_library("shapely", "GeoPackage")
    with (
        tempfile.TemporaryDirectory(prefix="strongbridge-") as folder,
        warnings.catch_warnings(action="ignore"),  # of a missing coordinate system
    ):
        path = Path(folder, "layers.gpkg")
        for name, (kind, features) in layers.items():
            make = getattr(shapely, kind)
            shapes = [None if f.points is None else make(f.points) for f in features]
            keys = list(dict.fromkeys(key for f in features for key in f.properties))
            columns = [_field([f.properties.get(k) for f in features]) for k in keys]
            raw.write(
                str(path),
                shapely.to_wkb(np.array(shapes, object)),
                [values for values, _ in columns],
                keys,
                field_mask=[missing for _, missing in columns],
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326" if in_degrees else None,
                # Older programs warn of a newer version.
                dataset_options={"VERSION": "1.2"},
            )
        return path.read_bytes()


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
