"""What the page calls a piece of a street, a closure and a link, with no ids."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from strongbridge._inputs.links import Numbers
from strongbridge._inputs.wording import count, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.atlas import Atlas, shortened
from strongbridge.questions.names import Way

_MOST_PIECES, _MOST_STREETS = 2, 3  # that a title names
_MOST_PASSED = 40  # junctions, on the way to a named side street


class Titles:
    """A *piece* is one line of the map, with one or both of its directions."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas, self._names, self._links = atlas, atlas.names, atlas.links

    def pieces(self, ways: Sequence[Way]) -> list[tuple[Way, bool]]:
        """Return one way of each line, and whether its other direction is there too."""
        found: dict[object, tuple[Way, bool]] = {}
        for way in ways:
            line = (
                frozenset(way[:2]) if way.edge == NONE else self._atlas.line[way.edge]
            )
            found[line] = (found[line][0], True) if line in found else (way, False)
        return list(found.values())

    def junction(self, v: int) -> str:
        title = self._names.title(v)
        return f"a junction {title}" if self._is_nameless(title) else title

    def street(self, way: Way, both: bool = False) -> str:
        title = self._names.title(way, both_ways=both)
        return f"a street {title}" if self._is_nameless(title) else title

    def _is_nameless(self, title: str) -> bool:
        return self._names.has_streets and title.startswith("near ")

    def extent(self, way: Way, both: bool) -> str:
        """Say from where to where a piece runs, and which way. Ids say that already."""
        if not self._names.has_streets or way.edge == NONE:
            return ""
        (start, is_near), (end, is_nearby) = (
            self._crossing(way, v, w) for v, w in (way[:2], way[1::-1])
        )
        if start == end:
            where = f"one segment by {start}" if start else "one segment"
        else:
            start, end = start or "its end", end or "its end"
            is_all = is_near and is_nearby
            where = (
                f"from {start} to {end}"
                if is_all
                else f"one segment between {start} and {end}"
            )
        if both:
            return f"{where}, both ways"
        is_one_way = self._atlas.twin[way.edge] == NONE
        return f"{where}, {'one-way' if is_one_way else self._heading(way) + ' only'}"

    def _crossing(self, way: Way, start: int, other: int) -> tuple[str, bool]:
        """Follow a street to the next with another name. Say if that is right here."""
        names, own, queue = self._names, self._names.name(way), [start]
        for v in queue:
            if crossing := [name for name in names.streets_at([v]) if name != own]:
                return crossing[0], v == start
            if len(queue) < _MOST_PASSED:
                onward = self._links.neighbours(v, _MOST_PASSED)
                # A side street with no name leads away from a street that has one.
                queue += [
                    w
                    for w in dict.fromkeys(onward)
                    if w not in (*queue, other)
                    and (not own or own in names.streets_at([w]))
                ]
        return "", len(queue) == 1

    def _heading(self, way: Way) -> str:
        places = self._atlas.places
        if places is None or not places.known[list(way[:2])].all():
            return "in that direction"
        east, south = places.points[way.head] - places.points[way.tail]
        if abs(east) > abs(south):
            return "eastbound" if east > 0 else "westbound"
        return "southbound" if south > 0 else "northbound"

    def piece(self, way: Way, both: bool) -> str:
        extent, title = self.extent(way, both), self.street(way, both)
        return f"{title} ({extent})" if extent else title

    def closure(self, vertices: Sequence[int], ways: Sequence[Way]) -> str:
        """Name a street only if all of it is closed, and else say which part is."""
        names, pieces = self._names, self.pieces(ways)
        if not names.has_streets or not (vertices or ways):
            return names.joint_title(vertices, ways)
        closed = Counter(names.street.item(w.edge) for w in ways if w.edge != NONE)
        streets = [names.street_names[k] for k, _ in closed.most_common() if k]
        is_whole = all(k and n == self._sizes[k] for k, n in closed.items())
        if is_whole and not vertices and 0 < len(streets) <= _MOST_STREETS:
            return series(streets)
        if len(vertices) + len(pieces) <= _MOST_PIECES:
            return series(
                [*map(self.junction, vertices), *(self.piece(*p) for p in pieces)]
            )
        sizes = (len(vertices), "junction"), (len(pieces), "street segment")
        said = series([count(*size) for size in sizes if size[0]])
        more = ["others"] if len(streets) > _MOST_STREETS else []
        return (
            f"{said}, on {series(streets[:_MOST_STREETS] + more)}" if streets else said
        )

    @cached_property
    def _sizes(self) -> Numbers:
        """The number of open edges with each name."""
        return np.bincount(self._names.street[self._atlas.model.is_open])

    def link(self, way: Way, both: bool) -> str:
        """Name a new link by both its ends."""
        if not self._names.has_streets:
            return shortened(self._names.title(way, both_ways=both))
        start, end = map(self.junction, way[:2])
        if start == end:
            start = start.removeprefix("a junction ")
            ends = f"two points {start if self._is_nameless(start) else f'of {start}'}"
        else:
            ends = f"{start} to {end}"
        return shortened(ends) + ("" if both else ", one way")
