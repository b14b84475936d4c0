"""The nodes, ways and relations of an extract whose tags pass a test."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge.formats.maps.earth import unwrapper
from strongbridge.formats.maps.extract import (
    NODE,
    RELATION,
    WAY,
    Extract,
    Objects,
    Rows,
)
from strongbridge.formats.maps.pbf import NOWHERE
from strongbridge.formats.side_files.conditions import Condition

_PLACES = "multipolygon", "boundary", "site", "tunnel", "bridge"  # types of relation
_KINDS = "node", "way", "relation"
_LABELS = "name", "addr:street", "addr:housenumber"
_LINEAR = "highway", "barrier", "railway"  # closed, these are rings and not areas


def _passing(objects: Objects, where: Condition) -> Rows:
    """Return the rows that pass. Tests with `!=` alone need their first key."""
    passes = np.ones(len(objects), bool)
    if all(test.sign == "!=" for test in where.parts):
        where = Condition(where.key, "=", "*", where.parts)
    for test in where.about_tags().parts:
        rows, codes, texts = objects.tag(test.key)
        verdicts = test.passes(np.array([*texts, None], object))
        every = np.full(len(objects), verdicts[-1])
        every[rows] = verdicts[codes]
        passes &= every
    return np.flatnonzero(passes)


class Tagged:
    """The objects of an extract that pass a test of their tags.

    Each is held as a list of parts: a node is a way of one node, and a relation has its
    ways. `through` has the ids of the ways that the relations lead over or through.
    Raises `ArgumentError` if nothing passes.
    """

    def __init__(self, extract: Extract, where: Condition) -> None:
        self._extract = extract
        kinds = extract.nodes, extract.ways, extract.relations
        nodes, ways, relations = (_passing(objects, where) for objects in kinds)
        types = extract.relations.column("type", relations)
        is_place = np.array([kind in _PLACES for kind in types], bool)
        if len(nodes) or len(ways) or is_place.any():  # else even a route will do
            relations, types = relations[is_place], types[is_place]
        self._rows = [*zip(kinds, (nodes, ways, relations), strict=True)]
        self._size = len(nodes) + len(ways) + len(relations)
        if not self._size:
            raise where.no_match(
                lambda key: [np.array(objects.tag(key)[2], object) for objects in kinds]
            )
        is_area = extract.ways.classify(
            ways,
            [*_LINEAR, "area"],
            lambda tags: tags.get("area") == "yes" or tags.keys().isdisjoint(_LINEAR),
        )
        self._is_area = np.r_[np.ones(len(nodes), bool), is_area, types != "route"]

        owners, kind, rows = self._members(relations)
        is_passage = np.isin(types, ["tunnel", "bridge", "route"])[owners]
        self.through = extract.ways.ids[rows[(kind == WAY) & is_passage]]
        alone = (kind == NODE) & ~np.isin(owners, owners[kind == WAY])
        owners += len(nodes) + len(ways)
        self._owners = np.r_[  # of each part
            np.arange(len(nodes)),
            owners[alone],
            len(nodes) + np.arange(len(ways)),
            owners[kind == WAY],
        ]
        nodes = np.append(nodes, rows[alone])
        nodes[extract.nodes.positions[nodes, 0] == NOWHERE] = -1
        along, sizes = extract.nodes_of(np.append(ways, rows[kind == WAY]))
        self._nodes = np.append(nodes, along).astype(np.int32)
        self._sizes = np.append(np.ones(len(nodes), int), sizes)

    def _members(self, relations: Rows) -> tuple[Rows, Rows, Rows]:
        """Return the owner, kind and row of each member, and of those in members."""
        outer = self._extract.members_of(relations)
        nested = (outer.kinds == RELATION) & (outer.rows >= 0)
        inner = self._extract.members_of(outer.rows[nested])
        inner = inner._replace(owners=outer.owners[nested][inner.owners])
        owners, kinds, rows, roles = (np.append(outer[k], inner[k]) for k in range(4))
        kept = (rows >= 0) & (roles != "under")  # which is no part of a bridge
        return owners[kept], kinds[kept], rows[kept]

    def _points(self) -> tuple[Points, Rows, Rows]:
        """Return the points that the file has, their parts, and where parts start."""
        known = self._nodes >= 0
        part = np.repeat(np.arange(len(self._sizes)), self._sizes)[known]
        points = self._extract.points(self._nodes[known])
        starts = np.flatnonzero(np.diff(part, prepend=-1))
        return unwrapper(points)(points), part, starts

    def centres(self) -> Points:
        """Return the mean of each object's nodes; NaN if the file has none of them."""
        points, part, starts = self._points()
        ends = np.append(starts[1:], len(part))[: len(starts)] - 1
        counts = np.ones(len(part))
        counts[ends[(starts < ends) & (points[starts] == points[ends]).all(axis=1)]] = 0
        owner, n = self._owners[part], self._size
        sums = [np.bincount(owner, counts * axis, n) for axis in points.T]
        with np.errstate(invalid="ignore"):
            centres = np.column_stack(sums) / np.bincount(owner, counts, n)[:, None]
        centres[centres[:, 0] > 180, 0] -= 360
        return centres

    def labels(self) -> dict[str, NDArray[Any]]:
        """Return each object's `osm_id`, and its `name` or else its address."""
        ids, names = [], []
        for kind, (objects, rows) in zip(_KINDS, self._rows, strict=True):
            ids += [f"{kind}/{k}" for k in objects.ids[rows].tolist()]
            tags = (objects.column(key, rows) for key in _LABELS)
            for name, street, number in zip(*tags, strict=True):
                names.append(name or " ".join(filter(None, (street, number))))
        return {"osm_id": np.array(ids, object), "name": np.array(names, object)}

    def shapes(self, shapely: Any) -> NDArray[Any]:
        """Return each object as a point, an area, or else lines."""
        points, part, starts = self._points()
        lines: list[list[Points]] = [[] for _ in self._is_area]
        for k, line in zip(part[starts], np.split(points, starts[1:]), strict=False):
            lines[self._owners[k]].append(line)
        shapes = np.full(len(lines), None)
        for k, parts in enumerate(lines):
            if long := [line for line in parts if len(line) > 1]:
                shapes[k] = shapely.MultiLineString(long)
                if self._is_area[k] and (area := shapely.build_area(shapes[k])):
                    shapes[k] = area
            elif parts:
                shapes[k] = shapely.Point(parts[0][0])
        return shapes
