"""Read the new links that someone has drawn, as lines with names and costs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import is_missing, standard_names
from strongbridge._inputs.edge_views import is_instance
from strongbridge.formats.maps.earth import Floats, steps
from strongbridge.formats.maps.layer_reading import (
    features_of,
    is_gis,
    read_features,
    shapely_for,
)
from strongbridge.formats.maps.places import Places, of_layer
from strongbridge.formats.side_files.pair_tables import COST_NAMES
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source


class Projects(NamedTuple):
    """Links that could be built: the two ends, the cost and the name of each."""

    ends: Places  # the first points, and then the last
    costs: Floats  # the line's length, where none is given
    names: NDArray[Any]


def read_projects(given: Any, encoding: str | None, layer: str = "") -> Projects | None:
    """Return the lines of a GIS file or a GeoDataFrame, or None if it is neither."""
    if is_instance(given, "geopandas", "GeoDataFrame", "GeoSeries"):
        source = Source(f"the {type(given).__name__}")
        return _projects(of_layer(source, features_of(source, given)))
    with open_source(given, encoding) as source:
        if not is_gis(source):
            return None
        source.layer = layer or None
        return _projects(of_layer(source, read_features(source, lambda k: "Line" in k)))


def _projects(lines: Places) -> Projects:
    shapely, size = shapely_for(lines.source), len(lines.centres)
    shapes = np.full(size, None) if lines.shapes is None else lines.shapes()
    is_line = (shapely.get_dimensions(shapes) == 1) & ~shapely.is_empty(shapes)
    for row in np.flatnonzero(~is_line)[:1]:
        raise lines.source.error(f"feature {row + 1:,} is not a line")
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    firsts, lasts = (owners.searchsorted(np.arange(size), s) for s in ("left", "right"))
    lengths = steps(points, in_degrees=lines.in_degrees)
    lengths[lasts - 1] = 0
    costs = np.bincount(owners, lengths, size).astype(float)
    for name, column in lines.columns.items():
        if name.casefold() in COST_NAMES:
            costs = np.where(is_missing(column), costs, lines.amounts(name))
    names = lines.columns.get(standard_names(lines.columns).get("name", ""))
    ends = Places(lines.source, points[np.append(firsts, lasts - 1)], lines.in_degrees)
    return Projects(ends, costs, np.full(size, None) if names is None else names)
