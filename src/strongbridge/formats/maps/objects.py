"""GeoPandas frames, Shapely shapes and frames with coordinates, in place of files.

None of those libraries is imported to tell them.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_floats, is_missing, standard_names
from strongbridge._inputs.edge_views import is_instance
from strongbridge._inputs.frames import as_table, column_values
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.maps.gis import Features, check_finite, field_of, shapely_for
from strongbridge.formats.maps.places import (
    Places,
    find_axes,
    of_layer,
    of_shapes,
    passing,
    projector,
)
from strongbridge.formats.side_files.conditions import Condition
from strongbridge.formats.streams.source import Source


def features_of(source: Source, layer: Any) -> Features:
    """Return what a GeoDataFrame or a GeoSeries would hold as a GeoPackage."""
    frame = layer.to_frame("geometry") if layer.ndim == 1 else layer
    if frame.active_geometry_name not in frame.columns:
        raise source.error("no column is set as its geometry")
    # OSMnx keeps the ends of its edges in the index.
    levels = [k for k in frame.index.names if k is not None and k not in frame.columns]
    rest = frame.drop(columns=frame.active_geometry_name)
    columns = _columns(rest.reset_index(levels) if levels else rest)
    crs = frame.crs and frame.crs.to_string()
    features = Features("gpkg", np.asarray(frame.geometry.array), columns, crs)
    check_finite(source, features.shapes)
    return features


def places_of(
    given: Any, where: Condition | None = None, projection: str | None = None
) -> Places | None:
    """Return the places in an object that pass a test, or None if it has no positions.

    It may be a GeoDataFrame, a GeoSeries, a frame with coordinates, a Shapely shape or
    several. Without a CRS, coordinates are in the `projection`, unless they are
    degrees.
    """
    source = Source(f"the {type(given).__name__}")
    if is_instance(given, "geopandas", "GeoDataFrame", "GeoSeries"):
        features = features_of(source, given)
        if features.crs is not None:
            return passing(of_layer(source, features), where)
        shapes, columns = features.shapes, features.columns
    elif as_table(given) is not None:
        columns = _columns(given)
        if axes := find_axes(list(columns)):
            x, y = (list(columns)[i] for i in axes)
            points = np.column_stack([_axis(source, k, columns.pop(k)) for k in (x, y)])
            points, in_degrees, _ = projector(source, x, projection)(points)
            return passing(Places(source, points, in_degrees, None, columns), where)
        shapes = columns.pop(standard_names(columns).get("geometry", ""), np.empty(0))
    else:
        is_several = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
        listed = given if is_several else [given]
        shapes, columns = np.fromiter(listed, object, len(listed)), {}
    if not any(is_instance(shape, "shapely", "Geometry") for shape in shapes[:100]):
        return None
    for shape in shapes[~shapely_for(source).is_valid_input(shapes)][:1]:
        raise source.error(f"{show(shape)} is not a shape")
    check_finite(source, shapes)
    locate = projector(source, "", projection)
    return passing(of_shapes(source, shapes, columns, locate), where)


def _columns(frame: Any) -> dict[str, NDArray[Any]]:
    table = as_table(frame)
    assert table is not None
    return {k: field_of(column_values(table, i)) for i, k in enumerate(table.names)}


def _axis(source: Source, name: str, column: NDArray[Any]) -> NDArray[np.float64]:
    numbers = as_floats(column)
    for value in column[~np.isfinite(numbers) & ~is_missing(column)][:1]:
        raise source.error(f"{show(value)} in the column {show(name)} is no coordinate")
    return numbers
