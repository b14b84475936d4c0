"""Places: points and areas with values, from files, frames, shapes or tags.

GeoPandas and Shapely are never imported just to tell their objects.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    as_floats,
    is_missing,
    standard_names,
)
from strongbridge._inputs.edge_views import is_instance
from strongbridge._inputs.frames import as_table
from strongbridge._inputs.geometry import Points
from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count, no_such, series
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.extract import Extract, is_osm, read_extract
from strongbridge.formats.maps.layer_reading import (
    Features,
    check_finite,
    columns_of,
    features_of,
    is_gis,
    read_features,
    shapely_for,
)
from strongbridge.formats.maps.projections import DEGREES, Located, to_degrees
from strongbridge.formats.maps.tagged import Tagged
from strongbridge.formats.side_files.conditions import Condition, find_key
from strongbridge.formats.side_files.name_table import VertexFinder
from strongbridge.formats.side_files.vertex_tables import AXES, WEIGHT_NAMES
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.headed import HeadedTable
from strongbridge.graph import Graph, indexed

_WKT_OF_PLACE = re.compile(r"\s*(?:MULTI)?(?:POINT|POLYGON)\b", re.IGNORECASE)
_WEIGHTS = WEIGHT_NAMES | {"pop", "residents", "inhabitants", "people"}
_OF_VERTICES = {"vertex", "node", "junction", "osmid"}
_NO_AMOUNTS = {"id", "fid", "objectid", "gid", "osmid", "index", "no", "nr", "code"}
_NO_AMOUNTS |= {"shape", "z", "ele", "zip", "postcode", "year"}

_Locate = Callable[[Points], Located]


class Places(NamedTuple):
    """Points, lines or areas with their values, before they are put on a network.

    They are in degrees, unless their coordinate system is unknown.
    """

    source: Source
    centres: Points
    in_degrees: bool
    shapes: Callable[[], NDArray[Any]] | None = None  # Shapely's; None for plain points
    columns: dict[str, NDArray[Any]] = {}  # noqa: RUF012
    are_tagged: bool = False
    through: Any = ()  # the ids of the ways that tagged bridges or tunnels carry

    def only(self, keep: NDArray[np.bool_]) -> "Places":
        """Return the places that are flagged."""
        shapes = self.shapes
        return self._replace(
            centres=self.centres[keep],
            shapes=shapes and (lambda: shapes()[keep]),
            columns={name: column[keep] for name, column in self.columns.items()},
        )

    def column(self, name: str) -> NDArray[Any]:
        """Return a column by its name in any letter case, or raise."""
        if (key := find_key(name, self.columns)) is None:
            raise self.source.error(no_such("column", name, self.columns))
        return self.columns[key]

    def usual_amount(self, how_to_choose: str) -> str | None:
        """Return the column of numbers that is meant as weights, if there is any."""
        numbers = [
            name
            for name, column in self.columns.items()
            if column.dtype.kind != "b" and not np.isnan(as_floats(column)).all()
        ]
        named = [name for name in self.columns if _WEIGHTS & {*words(name)}]
        found = named or [name for name in numbers if not _NO_AMOUNTS & {*words(name)}]
        if len(found) > 1:
            choices = series([*map(show, found[:20])], "or")
            raise self.source.error(f"the weights may be in {choices}; {how_to_choose}")
        return found[0] if found else None

    def amounts(self, name: str) -> NDArray[np.float64]:
        """Return a column as numbers from 0 up. A gap is 0."""
        column = self.column(name)
        numbers, missing = as_floats(column), is_missing(column)
        bad = ~((numbers >= 0) & np.isfinite(numbers)) & ~missing
        for row in np.flatnonzero(bad)[:1]:
            raise self.source.error(
                f"{show(column[row])} in the column {show(name)} is not a number from "
                "0 up, in plain digits"
            )
        return np.where(missing, 0, numbers)


def is_map(source: Source) -> bool:
    """Return whether a file is OpenStreetMap's or a layer, and so not a table."""
    return is_osm(source) or is_gis(source)


def read_places(
    source: Source, where: Condition | None = None, projection: str | None = None
) -> Places:
    """Return the places in a file that pass a test.

    A table's x and y are in the `projection`, unless they are degrees.
    """
    if is_osm(source):
        if where is None:
            problem = "say which of its objects, by a tag such as amenity=school"
            raise source.error(problem)
        return tagged_places(read_extract(source), where, source)
    if is_gis(source):
        features = read_features(source, lambda kind: "Line" not in kind)
        return _passing(of_layer(source, features), where)
    return _passing(_of_table(source, projection), where)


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
            return _passing(of_layer(source, features), where)
        shapes, columns = features.shapes, features.columns
    elif as_table(given) is not None:
        columns = columns_of(given)
        if axes := _find_axes(list(columns)):
            x, y = (list(columns)[i] for i in axes)
            points = np.column_stack([_axis(source, k, columns.pop(k)) for k in (x, y)])
            points, in_degrees, _ = _projector(source, x, projection)(points)
            return _passing(Places(source, points, in_degrees, None, columns), where)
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
    locate = _projector(source, "", projection)
    return _passing(_of_shapes(source, shapes, columns, locate), where)


def _axis(source: Source, name: str, column: NDArray[Any]) -> NDArray[np.float64]:
    numbers = as_floats(column)
    for value in column[~np.isfinite(numbers) & ~is_missing(column)][:1]:
        raise source.error(f"{show(value)} in the column {show(name)} is no coordinate")
    return numbers


def _passing(places: Places, where: Condition | None = None) -> Places:
    """Return the places that have a position, and pass a test if one is given."""
    if where is not None:
        if not (passes := where.select(places.column)).any():
            raise where.no_match(lambda key: [places.column(key)])
        places = places.only(passes)
    known = np.asarray(np.isfinite(places.centres).all(axis=1))
    if not known.any():
        raise places.source.error("there is no place with a position")
    if lost := int(np.count_nonzero(~known)):
        note = f"Left out for lack of a position: {count(lost, 'place')}."
        places.source.notes.append(note)
    return places.only(known)


def tagged_places(
    extract: Extract,
    where: Condition,
    source: Source | None = None,
    *,
    labelled: bool = False,
) -> Places:
    """Return the objects of an extract that pass a test."""
    source, tagged = source or Source(extract.name), Tagged(extract, where)
    shapes = partial(tagged.shapes, shapely_for(source))
    labels = tagged.labels() if labelled else {}
    found = Places(source, tagged.centres(), True, shapes, labels, are_tagged=True)
    return _passing(found._replace(through=tagged.through))


def of_layer(source: Source, features: Features) -> Places:
    """Return the features of a layer as places, also those that have no position."""
    _, shapes, columns, crs = features
    return _of_shapes(source, shapes, columns, partial(to_degrees, source, crs=crs))


def _of_shapes(
    source: Source, shapes: NDArray[Any], columns: dict[str, Any], locate: _Locate
) -> Places:
    shapely = shapely_for(source)
    points, in_degrees, _ = locate(shapely.get_coordinates(shapes))
    shapes = shapely.set_coordinates(shapely.force_2d(shapes), points)
    centres = np.full((len(shapes), 2), np.nan)
    found, rows = shapely.get_coordinates(shapely.centroid(shapes), return_index=True)
    centres[rows] = found
    are_points = np.all(shapely.get_type_id(shapes) <= shapely.GeometryType.POINT)
    valid = None if are_points else partial(shapely.make_valid, shapes)
    return Places(source, centres, in_degrees, valid, columns)


def _find_axes(names: list[str]) -> tuple[int, int] | None:
    """Return the columns of x and y; those of longitude and latitude if it has both."""
    titles = [set(words(name)) for name in names[:1000]]
    xs, ys = (
        sorted(
            (i for i, title in enumerate(titles) if title & axis and len(title) < 3),
            key=lambda i: not any(word.startswith("l") for word in titles[i] & axis),
        )
        for axis in AXES
    )
    return (xs[0], ys[0]) if xs and ys and xs[0] != ys[0] else None


def _is_header(names: list[str]) -> bool:
    return bool(_find_axes(names)) or "geometry" in standard_names(names)


def _position_columns(table: HeadedTable) -> tuple[int, ...]:
    """Return the columns of x and y, or else the one with points or polygons as WKT."""
    if axes := _find_axes(table.names):
        return axes
    if (name := standard_names(table.names).get("geometry")) is None:
        return ()
    column = table.names.index(name)
    first = next(filter(None, table.texts(column)), "")
    return (column,) if _WKT_OF_PLACE.match(first) else ()


def names_vertices(source: Source, graph: Graph) -> bool:
    """Return whether a table is to be read by name: it lists vertices, or no places."""
    table, find = HeadedTable(source, _is_header), VertexFinder(graph)
    if not (position := _position_columns(table)):
        return True
    for i, name in enumerate(table.names):
        if i in position or _WEIGHTS & {*words(name)}:
            continue
        if None in (vertices := [*map(find, table.texts(i))]):
            continue
        # Any row numbers would pass for vertices, so more must speak for them.
        if _OF_VERTICES & {*words(name)} or table.values(i).dtype == object:
            return True
        may_be_ids = i == 0 or "id" in words(name)
        if may_be_ids and not _lie_elsewhere(table, graph, vertices):
            return True
    return False


def _lie_elsewhere(table: HeadedTable, graph: Graph, vertices: list[Any]) -> bool:
    """Return whether the graph has positions, and others than a table's rows have."""
    try:
        points = Positions(graph).points[indexed(graph).vertex_index.indices(vertices)]
    except ArgumentError:
        return False
    if not (axes := _find_axes(table.names)):
        return True
    return not np.allclose(points.T, [*map(table.coordinates, axes)], 0, 1e-6)


def _says_degrees(title: str) -> bool:
    return title.casefold().startswith("l")


def _projector(source: Source, title: str, projection: str | None) -> _Locate:
    """Return what puts points without a CRS in degrees. `title` is that of their x."""

    def locate(points: Points) -> Located:
        found = to_degrees(source, points, DEGREES if _says_degrees(title) else None)
        return found if found.in_degrees else to_degrees(source, points, projection)

    return locate


def _of_table(source: Source, projection: str | None) -> Places:
    table = HeadedTable(source, _is_header)
    if not (position := _position_columns(table)):
        raise source.error(
            "no two columns are called x and y, or lon and lat, and none holds points "
            "or polygons as WKT"
        )
    title = table.names[position[0]]
    locate = _projector(source, title, projection)
    columns = {
        name: table.values(i)
        for i, name in enumerate(table.names)
        if name and i not in position
    }
    if len(position) == 1:
        return _of_shapes(source, _from_wkt(table, *position), columns, locate)
    points = np.column_stack([*map(table.coordinates, position)])
    points[~np.isfinite(points).all(axis=1)] = np.nan
    beyond = np.flatnonzero((np.abs(points) > (180, 90)).any(axis=1))
    if _says_degrees(title) and 0 < 2 * len(beyond) < len(points):
        row = table.rows[beyond[0]]
        raise source.error(f"the longitude or latitude of {row} is too large", row.line)
    points, in_degrees, _ = locate(points)
    return Places(source, points, in_degrees, None, columns)


def _from_wkt(table: HeadedTable, column: int) -> NDArray[Any]:
    shapely, texts = shapely_for(table.source), table.texts(column)
    with np.errstate(invalid="ignore", over="ignore"):
        shapes: NDArray[Any] = shapely.from_wkt(texts, on_invalid="ignore")
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    shapes[rows[~np.isfinite(points).all(axis=1)]] = None
    for row, text, shape in zip(table.rows, texts, shapes, strict=True):
        if shape is None and text.strip():
            raise table.source.error(f"{show(text)} is not valid WKT", row.line)
    return shapes
