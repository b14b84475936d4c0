"""The nodes, ways and areas of an extract that have some tag."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.geometry import Points
from strongbridge.formats.maps.extract import Extract, Nodes, tags_of, unescaped
from strongbridge.formats.side_files.conditions import Condition

_WAY_MEMBER = re.compile(r"(?:^M|,)(w-?\d+)@")
_LINEAR = {"highway", "barrier", "railway"}  # closed, these are rings and not areas


class Tagged:
    """Objects as lists of parts: a node is a way of one node, a relation its ways."""

    def __init__(self, extract: Extract, where: Condition) -> None:
        self._extract = extract
        self._parts: list[Nodes] = []
        self._owners: list[int] = []  # of each part
        self._is_area: list[bool] = []  # of each object, if its parts close
        relations: dict[str, list[int]] = {}  # that each way is a member of
        for batch in self._passing(where):
            lists = []
            for fields, tags in batch:
                kind, number = fields[0][0], len(self._is_area)
                if kind == "r":
                    for way in _WAY_MEMBER.findall(fields[2]):
                        relations.setdefault(way, []).append(number)
                else:
                    lists.append(
                        fields[2]
                        if kind == "w"
                        else f"N{fields[0]}{fields[2]}{fields[3]}"
                    )
                    self._owners.append(number)
                is_ring = kind == "w" and not _LINEAR.isdisjoint(tags)
                self._is_area.append(not is_ring or tags.get("area") == "yes")
            self._parts.append(extract.nodes(lists))
        if relations:
            self._add_members(relations)

    def _passing(
        self, where: Condition
    ) -> Iterator[list[tuple[list[str], dict[str, str]]]]:
        osmium, key = self._extract.osmium, where.key
        kinds = osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
        verdicts: dict[str, bool] = {}
        seen = set()
        for batch in self._extract.scan(kinds, osmium.filter.KeyFilter(key)):
            found = []
            for fields in batch:
                tags = {unescaped(k): value for k, value in tags_of(fields[1]).items()}
                if (value := tags[key]) not in verdicts:
                    verdicts[value] = where.passes(
                        np.array([unescaped(value)], object)
                    )[0]
                is_place = fields[0][0] != "r" or tags.get("type") in (
                    "multipolygon",
                    "boundary",
                )
                if verdicts[value] and is_place and fields[0] not in seen:
                    seen.add(fields[0])
                    found.append((fields, tags))
            yield found
        if not seen:
            raise where.no_match([np.array([*map(unescaped, verdicts)], object)])

    def _add_members(self, relations: dict[str, list[int]]) -> None:
        osmium, ids = self._extract.osmium, [int(way[1:]) for way in relations]
        # The filter is a bitmap, which is of no use for ids of other kinds.
        filters = (
            [osmium.filter.IdFilter(ids)] if min(ids) > 0 and max(ids) < 2**32 else []
        )
        for batch in self._extract.scan(osmium.osm.WAY, *filters):
            members = [(k, f[2]) for f in batch for k in relations.pop(f[0], ())]
            self._owners += [k for k, _ in members]
            self._parts.append(self._extract.nodes(nodes for _, nodes in members))

    def _points(self) -> tuple[Points, NDArray[np.intp]]:
        """Return the points that the file has, and the part of each."""
        sizes, _, points = map(np.concatenate, zip(*self._parts, strict=True))
        known = ~np.isnan(points[:, 0])
        return points[known], np.repeat(np.arange(len(sizes)), sizes)[known]

    def centres(self) -> Points:
        """Return the mean of each object's nodes; NaN if the file has none of them."""
        points, part = self._points()
        starts = np.flatnonzero(np.diff(part, prepend=-1))
        ends = np.append(starts[1:], len(part))[: len(starts)] - 1
        counts = np.ones(len(part))
        counts[ends[(starts < ends) & (points[starts] == points[ends]).all(axis=1)]] = 0
        owner, n = np.array(self._owners, np.intp)[part], len(self._is_area)
        sums = [np.bincount(owner, counts * axis, n) for axis in points.T]
        with np.errstate(invalid="ignore"):
            return np.column_stack(sums) / np.bincount(owner, counts, n)[:, None]

    def shapes(self, shapely: Any) -> NDArray[Any]:
        """Return each object as a point, an area, or else lines."""
        points, part = self._points()
        starts = np.flatnonzero(np.diff(part, prepend=-1))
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
