"""Read one layer of a GeoPackage, a Shapefile, GeoJSON or a GeoDataFrame.

GDAL gets only local files that start as the first two formats do. It never gets
GeoJSON, in which a coordinate system can be an address to fetch.
"""

import shutil
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import column_of
from strongbridge._inputs.entries import fields_of
from strongbridge._inputs.frames import as_table, column_values
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import Error
from strongbridge.formats.maps.projections import DEGREES
from strongbridge.formats.signatures import SIGNATURES
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.layers import choose_layer
from strongbridge.formats.streams.source import Source, starts_with

is_geopackage = starts_with(SIGNATURES["gpkg"])
is_shapefile = starts_with(SIGNATURES["shp"])
_is_object = starts_with(rb'\s*+\{\s*+"')
_FARTHEST = 1e30  # the products of larger coordinates may overflow


class Features(NamedTuple):
    """The rows of one layer: a shape for each, their values, and the layer's CRS."""

    format: str
    shapes: NDArray[Any]  # Shapely's, or None
    columns: dict[str, NDArray[Any]]
    crs: str | None


def is_geojson(document: Any) -> bool:
    """Return whether parsed JSON is a collection, a feature or a shape of GeoJSON."""
    return isinstance(document, dict) and (
        (document.get("type") == "FeatureCollection" and "features" in document)
        or (document.get("type") == "Feature" and "geometry" in document)
        or (isinstance(document.get("type"), str) and "coordinates" in document)
    )


def is_gis(source: Source) -> bool:
    """Return whether a file starts as a GeoPackage, a Shapefile or GeoJSON may."""
    return is_geopackage(source) or is_shapefile(source) or _is_object(source)


def shapely_for(source: Source) -> Any:
    """Return Shapely, or raise an error that names the file which needs it."""
    return source.import_extra("shapely", "geo", "lines and polygons need Shapely")


def read_features(source: Source, suits: Callable[[str], bool]) -> Features:
    """Return the chosen layer, or else the only one whose type of shape `suits`."""
    shapely = shapely_for(source)
    if is_geopackage(source) or is_shapefile(source):
        found = _with_gdal(source, shapely, suits)
    elif _is_object(source) and is_geojson(document := parse_json(source)):
        found = _from_geojson(source, shapely, document)
    else:
        raise source.error("this is not a GeoPackage, a Shapefile or GeoJSON")
    check_finite(source, found.shapes)
    return found


def features_of(source: Source, layer: Any) -> Features:
    """Return what a GeoDataFrame or a GeoSeries would hold as a GeoPackage."""
    frame = layer.to_frame("geometry") if layer.ndim == 1 else layer
    if frame.active_geometry_name not in frame.columns:
        raise source.error("no column is set as its geometry")
    # OSMnx keeps the ends of its edges in the index.
    levels = [k for k in frame.index.names if k is not None and k not in frame.columns]
    rest = frame.drop(columns=frame.active_geometry_name)
    columns = columns_of(rest.reset_index(levels) if levels else rest)
    crs = frame.crs and frame.crs.to_string()
    features = Features("gpkg", np.asarray(frame.geometry.array), columns, crs)
    check_finite(source, features.shapes)
    return features


def columns_of(frame: Any) -> dict[str, NDArray[Any]]:
    """Return the columns of any frame, as those of a layer."""
    table = as_table(frame)
    assert table is not None
    return {k: _field_of(column_values(table, i)) for i, k in enumerate(table.names)}


def check_finite(source: Source, shapes: NDArray[Any]) -> None:
    """Raise unless every coordinate of some shapes is a number that a map can have."""
    points, owners = shapely_for(source).get_coordinates(shapes, return_index=True)
    for row in owners[~(np.abs(points) < _FARTHEST).all(axis=1)][:1]:
        problem = "has a coordinate that is not a number, or is far too large"
        raise source.error(f"feature {row + 1:,} {problem}")


def _from_geojson(source: Source, shapely: Any, document: Any) -> Features:
    if document["type"] == "FeatureCollection":
        features = document["features"]
    else:
        features = [document if "geometry" in document else {"geometry": document}]
    if not isinstance(features, list):
        raise source.error("the features are not a list")
    shapes = np.full(len(features), None)
    for row, feature in enumerate(features):
        try:
            if (geometry := feature["geometry"]) is not None:
                with warnings.catch_warnings(action="ignore"):  # of NaN
                    shapes[row] = shapely.geometry.shape(geometry)
        except (
            *(LookupError, TypeError, ValueError, AttributeError, OverflowError),
            shapely.errors.ShapelyError,
        ):
            raise source.error(f"feature {row + 1:,} has no valid geometry") from None
    fields = fields_of([feature.get("properties") for feature in features])
    columns = {name: _field_of(fetch()) for name, fetch in fields.items()}
    if "id" not in columns and any("id" in feature for feature in features):
        columns["id"] = _field_of([feature.get("id") for feature in features])
    return Features("geojson", shapes, columns, _declared_crs(source, document))


def _declared_crs(source: Source, document: dict[str, Any]) -> str:
    """Return the system that GeoJSON could name before RFC 7946."""
    match document.get("crs"):
        case None:
            return DEGREES
        case {"properties": {"name": str(name)}}:
            return DEGREES if name.endswith("CRS84") else name
    raise source.error("the coordinate system is not given by a name such as EPSG:3857")


def _field_of(values: Any) -> NDArray[Any]:
    """Return values as a column, in which empty text is a gap."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values
    values = np.fromiter(values, object, len(values))
    # The second is how pandas leaves a gap.
    values[(values == "") | (values == "nan")] = None
    return column_of(values)


def _with_gdal(source: Source, shapely: Any, suits: Callable[[str], bool]) -> Features:
    format = "gpkg" if is_geopackage(source) else "shp"
    title = "GeoPackage" if format == "gpkg" else "Shapefile"
    pyogrio = source.import_extra("pyogrio", "geo", f"a {title} needs pyogrio")
    with (
        tempfile.TemporaryDirectory(prefix="strongbridge-") as folder,
        warnings.catch_warnings(action="ignore"),
    ):
        path = str(_plain_copy(source, Path(folder, f"layer.{format}")))
        try:
            layers = pyogrio.list_layers(path).tolist()
            layer = _choose(source, layers, suits) if format == "gpkg" else 0
            encoding = source.encoding if format == "shp" else None
            about, _, shapes, fields = pyogrio.raw.read(
                path, layer=layer, encoding=encoding, datetime_as_string=True
            )
            if shapes is None:
                raise source.error(f"the layer {show(layers[layer][0])} has no shapes")
            shapes = shapely.from_wkb(shapes)
        except Error:
            raise
        except UnboundLocalError as error:  # pyogrio's, when it cannot decode the name
            raise source.error("the coordinate system is not UTF-8 text") from error
        except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
            cause = show(str(error).replace(path, source.file_name))
            raise source.error(f"the {title} is damaged or cut off: {cause}") from error
    columns, names, kinds = {}, about["fields"], about["dtypes"]
    for name, kind, values in zip(names, kinds, fields, strict=True):
        if kind.startswith("int") and values.dtype.kind == "f":  # since it has a gap
            values = [None if v != v else int(v) for v in values.tolist()]
        columns[name] = _field_of(values)
    return Features(format, shapes, columns, about["crs"])


def _choose(source: Source, layers: Sequence[Any], suits: Callable[[str], bool]) -> int:
    if not layers:
        raise source.error("the GeoPackage has no layer of features")
    suitable = [k for k, (_, kind) in enumerate(layers) if kind and suits(kind)]
    if source.layer is None and len(suitable) == 1:
        chosen = suitable[0]
    else:
        names = [name for name, _ in layers]
        chosen = choose_layer(source, names, "layer", f"there are {len(names)} layers")
    if len(layers) > 1:
        source.notes.append(f"The layer is {show(layers[chosen][0])}.")
    return chosen


def _plain_copy(source: Source, copy: Path) -> Path:
    """Copy a file and its companions to a name that GDAL takes for nothing else."""
    if (path := source.local_path(copy)) != copy:
        shutil.copyfile(path, copy)
    if copy.suffix == ".gpkg":  # edits wait in a log while QGIS has the file open
        if log := source.beside(f"{Path(source.member).name}-wal"):
            Path(f"{copy}-wal").write_bytes(log)
        return copy
    for suffix in ".shx", ".dbf", ".prj", ".cpg":
        name = Path(source.member).stem + suffix
        if (data := source.beside(name)) is not None:
            copy.with_suffix(suffix).write_bytes(data)
        elif suffix in (".shx", ".dbf"):
            raise source.error(f"a Shapefile needs its {show(name)} beside it")
    _check_sizes(source, copy)
    return copy


def _check_sizes(source: Source, shp: Path) -> None:
    """Refuse parts that are shorter than they declare. GDAL would skip features."""
    for suffix in ".shp", ".shx", ".dbf":
        path = shp.with_suffix(suffix)
        with path.open("rb") as file:
            head = file.read(32)
        declared = 2 * int.from_bytes(head[24:28], "big")
        if suffix == ".dbf":
            spans = slice(4, 8), slice(8, 10), slice(10, 12)
            rows, start, width = (int.from_bytes(head[at], "little") for at in spans)
            declared = start + rows * width
        if path.stat().st_size < max(declared, 32):
            raise source.error(f"the Shapefile's {suffix} file is cut off")
