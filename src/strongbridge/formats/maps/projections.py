"""Turn a file's coordinates into longitudes and latitudes."""

from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.maps.earth import fit_degrees, look_like_degrees
from strongbridge.formats.streams.source import Source

DEGREES = "EPSG:4326"
_SMALLEST_MAP = 5  # units of a projection; what is smaller can only be in degrees


class Located(NamedTuple):
    """Points as `to_degrees` leaves them, and what is known of their system."""

    points: Points
    in_degrees: bool  # else they are as the file has them
    projection: str | None = None  # that they were in


def to_degrees(source: Source, points: Points, crs: str | None) -> Located:
    """Return points in degrees, unless their coordinate system is unknown."""
    if crs in (DEGREES, "OGC:CRS84") and fit_degrees(points):
        return Located(points, True)
    if crs is None or crs in (DEGREES, "OGC:CRS84"):
        return Located(points, look_like_degrees(points))
    system = _system(source, crs)
    if system.geodetic_crs is None or system.name.startswith("Undefined"):
        return to_degrees(source, points, None)
    if system.is_projected and _are_mislabelled(points):
        source.notes.append(
            f"The file declares {system.name}, but its coordinates are degrees."
        )
        return Located(points, True)
    degrees = _transformed(source, points, system, DEGREES)
    degrees[np.isnan(points)] = np.nan
    if not fit_degrees(degrees):
        raise source.error(f"the coordinates do not fit its system, {system.name}")
    return Located(degrees, True, system.to_string() if system.is_projected else None)


def from_degrees(source: Source, points: Points, crs: str) -> Points:
    """Return points in a coordinate system; infinite where it does not reach."""
    return _transformed(source, points, DEGREES, _system(source, crs))


def _system(source: Source, crs: str) -> Any:
    pyproj = source.import_extra("pyproj", "geo", "a projection needs pyproj")
    try:
        return pyproj.CRS(crs)
    except (pyproj.exceptions.CRSError, UnicodeError):
        raise source.error(f"the coordinate system {show(crs)} is unknown") from None


def _transformed(source: Source, points: Points, old: Any, new: Any) -> Points:
    pyproj = source.import_extra("pyproj", "geo", "a projection needs pyproj")
    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)  # PROJ can be set to fetch grids
    try:
        transformer = pyproj.Transformer.from_crs(old, new, always_xy=True)
        # pyproj takes an array of one number for a scalar, and NumPy warns of that.
        axes = points.T if len(points) > 1 else points.T.tolist()
        return np.column_stack(transformer.transform(*axes))
    except pyproj.exceptions.ProjError:
        name = (new if old is DEGREES else old).name
        raise source.error(f"{name} cannot be turned into degrees") from None
    finally:
        pyproj.network.set_network_enabled(was_online)


def _are_mislabelled(points: Points) -> bool:
    points = points[~np.isnan(points[:, 0])]
    return look_like_degrees(points) and np.ptp(points, axis=0).max() < _SMALLEST_MAP
