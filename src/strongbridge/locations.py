"""Put places on a graph: stations, homes, a flood."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strongbridge._inputs.edge_values import checked_sequence, column_of
from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import show
from strongbridge.convert import as_graph
from strongbridge.errors import ArgumentError, ArgumentTypeError
from strongbridge.formats.maps.earth import fit_degrees
from strongbridge.formats.maps.locating import Locator, Placement
from strongbridge.formats.maps.places import Places, places_of, read_places
from strongbridge.formats.side_files.conditions import parse_condition
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source
from strongbridge.graph import GraphLike, indexed


def locate(
    graph: GraphLike,
    places: object,
    where: str | None = None,
    *,
    weights: str | ArrayLike | None = None,
    layer: str | int | None = None,
) -> Placement:
    """Put places, such as stations or homes, on the nearest vertices of a graph.

    Only the largest component takes places. A polygon is shared evenly among its
    vertices there, if it has any; a tagged area counts at its centre. Most kinds of
    file need the `geo` extra.

    Parameters
    ----------
    graph : graph-like
        A graph with coordinates.
    places : file, frame, shapes or array
        An OpenStreetMap file, a GIS layer or a table with coordinates; a GeoDataFrame
        or a GeoSeries in any CRS; a frame with coordinates; a Shapely shape or a list
        of them; or a (k, 2) array of x and y. Shapes and frames without a CRS are in
        degrees, or else in the projection that the graph was read from.
    where : str, optional
        A test that the places must pass, such as "amenity=school" or "beds>10".
    weights : str or sequence, optional
        A column's name, or a number for each place. By default each counts 1.
    layer : str or int, optional
        The layer to read, of a file that has several.

    Returns
    -------
    mapping
        `{vertex: amount}`, which serves as `sources`, `targets` or `weights`. Its
        `distances` has the metres that each place moved.

    Examples
    --------
    >>> import strongbridge as sb
    >>> points = {"x": [8.50, 8.51], "y": [47.40, 47.40]}
    >>> street = sb.Graph([("a", "b"), ("b", "a")], attributes=points)
    >>> dict(sb.locate(street, [(8.509, 47.4), (8.511, 47.4)]))
    {'b': 2}
    """
    locator = Locator(as_graph(graph))
    found = _places(locator, places, where, layer)
    if weights is not None and not isinstance(weights, str):
        listed = checked_sequence(weights, len(found.centres), "weights", "place")
        weights = "weights"
        found = found._replace(columns={weights: column_of(listed)})
    return locator.place(found, None if weights is None else found.amounts(weights))


def within(
    graph: GraphLike[V],
    places: object,
    where: str | None = None,
    *,
    layer: str | int | None = None,
) -> tuple[list[V], list[tuple[V, V]]]:
    """Find the vertices and the edges that lie in, or cross, some shapes.

    Parameters
    ----------
    graph : graph-like
        A graph with coordinates.
    places, where, layer
        The shapes, such as a flood, as for `locate`.

    Returns
    -------
    vertices, edges : list
        As `without` takes them. An edge is listed once for each such copy.

    Examples
    --------
    >>> import shapely
    >>> import strongbridge as sb
    >>> points = {"x": [8.50, 8.51], "y": [47.40, 47.40]}
    >>> street = sb.Graph([("a", "b"), ("b", "a")], attributes=points)
    >>> sb.within(street, shapely.box(8.504, 47.39, 8.506, 47.41))
    ([], [('a', 'b'), ('b', 'a')])
    """
    locator = Locator(as_graph(graph))
    vertices, edges = locator.touched(_places(locator, places, where, layer))
    names, tails, heads = indexed(locator.graph).numbered().take(edges)
    return names.take(vertices), names.take_pairs(tails, heads)


def _places(locator: Locator, places: Any, where: Any, layer: Any) -> Places:
    condition = parse_condition(where) if isinstance(where, str) else None
    if where is not None and condition is None:
        raise ArgumentError(
            f"where is a test such as 'amenity=school', not {show(where)}"
        )
    if not isinstance(places, str | os.PathLike) and not hasattr(places, "read"):
        if layer is not None:
            raise ArgumentError("layer is for places in a file")
        if found := places_of(places, condition, locator.positions.projection):
            return found
        if where is not None:
            raise ArgumentError("where is for places in a file or a frame")
        points = _checked_points(places)
        return Places(Source("places"), points, fit_degrees(points))
    with open_source(places, None, layer) as source:
        return read_places(source, condition, locator.positions.projection)


def _checked_points(places: Any) -> Any:
    try:
        points = np.asarray(places, np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise ArgumentTypeError(
            f"places is a file, a frame, shapes or pairs of x and y, not {show(places)}"
        )
    if not np.isfinite(points).all():
        raise ArgumentError("places has a coordinate that is not a number")
    return points
