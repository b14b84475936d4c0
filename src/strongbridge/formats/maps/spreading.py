"""Spread the residents of areas, or of a grid's cells, over the streets in them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge._inputs.links import Numbers
from strongbridge.formats.maps.earth import Floats, unwrapper
from strongbridge.formats.maps.frontage import Frontage
from strongbridge.formats.maps.layer_reading import shapely_for
from strongbridge.formats.maps.places import Places

_AROUND = 8  # the neighbours of a cell
_SLACK = 0.1  # of a grid's spacing, by which a step may be off
_REGULAR = 0.8  # of the points, which must be a step from their nearest
_BATCH = 1 << 16


class Spread(NamedTuple):
    """Points that each stand for a share of some place."""

    points: Points
    owners: Numbers
    shares: Floats


def spread(places: Places, frontage: Frontage, *, may_be_grid: bool) -> Spread | None:
    """Share each area or cell out by the length of its streets; None if none has any.

    One that has no street stays at its centre.
    """
    if places.are_tagged:
        return None
    if places.shapes is not None:
        points, lengths = frontage.samples()
        inside, owners = _in_areas(places, points)
    elif may_be_grid and (grid := Grid.of(places)) is not None:
        points, lengths = frontage.samples()
        inside, owners = grid.cells(points)
    else:
        return None
    if not len(inside):
        return None
    totals = np.bincount(owners, lengths[inside], len(places.centres))
    alone = np.flatnonzero(totals == 0)
    return Spread(
        np.concatenate([points[inside], places.centres[alone]]),
        np.append(owners, alone),
        np.append(lengths[inside] / totals[owners], np.ones(len(alone))),
    )


def _in_areas(places: Places, points: Points) -> NDArray[np.int64]:
    """Return the points that lie in an area, and below each that area."""
    assert places.shapes is not None
    shapely, shapes = shapely_for(places.source), places.shapes()
    areas = np.flatnonzero(shapely.area(shapes) > 0)
    tree, found = shapely.STRtree(shapes[areas]), [np.empty((2, 0), np.int64)]
    shapely.prepare(shapes)
    for start in range(0, len(points), _BATCH):
        inside, near = tree.query(shapely.points(points[start : start + _BATCH]))
        pairs = np.array([inside + start, areas[near]])
        holds = shapely.intersects_xy(shapes[pairs[1]], points[pairs[0]])
        found.append(pairs[:, holds])
    return np.concatenate(found, axis=1)


class Grid:
    """A regular grid of points: the centres of square, oblong or hexagonal cells."""

    def __init__(self, places: Places) -> None:
        from scipy.spatial import KDTree

        self._unwrap = unwrapper(places.centres) if places.in_degrees else np.asarray
        latitude = np.median(places.centres[:, 1]) if places.in_degrees else 0
        self._scale = np.array([np.cos(np.radians(latitude)), 1])
        self._tree = KDTree(centres := self._flat(places.centres))
        some = centres[:: len(centres) // 1000 + 1]
        distances, near = map(np.asarray, self._tree.query(some, _AROUND + 1))
        steps = centres[near[:, 1:]] - some[:, None]
        # The point that is most closely surrounded has all its neighbours.
        self._steps = steps[distances.sum(axis=1).argmin()]
        spacing = np.linalg.norm(self._steps[0])
        errors = np.linalg.norm(steps[:, :1] - self._steps, axis=2).min(axis=1)
        sums = np.linalg.norm(self._steps[:4, None] + self._steps, axis=2)
        self.is_regular = bool(
            np.mean(errors < _SLACK * spacing) >= _REGULAR
            and np.all(sums.min(axis=1) < _SLACK * spacing)  # each has an opposite
            and np.linalg.svd(self._steps, compute_uv=False)[1] > spacing
        )

    @classmethod
    def of(cls, places: Places) -> "Grid | None":
        """Return the grid that some points form, if they do."""
        if len(places.centres) <= _AROUND:
            return None
        return grid if (grid := cls(places)).is_regular else None

    def _flat(self, points: Points) -> Points:
        return np.asarray(self._unwrap(points) * self._scale)

    def cells(self, points: Points) -> Any:
        """Return the points that lie in a cell, and that cell for each."""
        points = self._flat(points)
        cells = np.asarray(self._tree.query(points)[1])
        offsets, is_inside = points - self._tree.data[cells], np.ones(len(points), bool)
        for step in self._steps:  # a cell may lack that neighbour
            is_inside &= np.abs(offsets @ step) <= (0.5 + _SLACK / 4) * (step @ step)
        return np.flatnonzero(is_inside), cells[is_inside]
