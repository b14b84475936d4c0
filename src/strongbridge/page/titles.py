"""What the page calls a piece of a street, a closure and a link, with no ids."""

from collections import Counter
from collections.abc import Sequence
from itertools import starmap

import numpy as np

from strongbridge._inputs.wording import count, series
from strongbridge._kernels.base.arrays import NONE
from strongbridge.page.drawn_graph import DrawnGraph, shortened
from strongbridge.questions.names import Way

_MOST_PIECES, _MOST_STREETS = 2, 3  # that a title names
_MOST_PASSED = 40  # junctions, on the way to a named side street


class Titles:
    """Names the parts of a map by their streets, and those of other graphs by ids.

    A *piece* is one line of the map, with one or `both` of its directions.
    """

    def __init__(self, drawn: DrawnGraph) -> None:
        self._drawn, self._names, self._links = drawn, drawn.names, drawn.links

    def junction(self, v: int) -> str:
        """Name a vertex, in words that can stand in a sentence."""
        title = self._names.title(v)
        return f"a junction {title}" if self._is_nameless(title) else title

    def street(self, way: Way, both: bool = False) -> str:
        """Name the street of an edge, in words that can stand in a sentence."""
        title = self._names.title(way, both_ways=both)
        return f"a street {title}" if self._is_nameless(title) else title

    def _is_nameless(self, title: str) -> bool:
        return self._names.has_streets and title.startswith("near ")

    def extent(self, way: Way, both: bool) -> str:
        """Say from where to where a piece runs, and which way. Ids say that already."""
        if not self._names.has_streets or way.edge == NONE:
            return ""
        start, is_at_start = self._crossing(way, way.tail, way.head)
        end, is_at_end = self._crossing(way, way.head, way.tail)
        if start == end:
            where = f"one segment by {start}" if start else "one segment"
        elif is_at_start and is_at_end:
            where = f"from {start or 'its end'} to {end or 'its end'}"
        else:
            where = f"one segment between {start or 'its end'} and {end or 'its end'}"
        if both:
            return f"{where}, both ways"
        is_one_way = self._drawn.twin[way.edge] == NONE
        return f"{where}, {'one-way' if is_one_way else self._heading(way) + ' only'}"

    def _crossing(self, way: Way, start: int, other: int) -> tuple[str, bool]:
        """Follow a street to the next with another name. Say if that is right here."""
        names, own, queue = self._names, self._names.name(way), [start]
        for v in queue:
            if crossing := [name for name in names.streets_at([v]) if name != own]:
                return crossing[0], v == start
            if len(queue) < _MOST_PASSED:
                onward = dict.fromkeys(self._links.neighbours(v, _MOST_PASSED))
                new = [w for w in onward if w != other and w not in queue]
                # A side street with no name leads away from a street that has one.
                queue += [w for w in new if not own or own in names.streets_at([w])]
        return "", len(queue) == 1

    def _heading(self, way: Way) -> str:
        places = self._drawn.places
        if places is None or not places.known[list(way[:2])].all():
            return "in that direction"
        east, south = places.points[way.head] - places.points[way.tail]
        if abs(east) > abs(south):
            return "eastbound" if east > 0 else "westbound"
        return "southbound" if south > 0 else "northbound"

    def piece(self, way: Way, both: bool) -> str:
        """Name a street, and say which piece of it is meant."""
        extent, title = self.extent(way, both), self.street(way, both)
        return f"{title} ({extent})" if extent else title

    def closure(self, vertices: Sequence[int], ways: Sequence[Way]) -> str:
        """Name a street only if all of it is closed, and else say which part is."""
        names, pieces = self._names, self._drawn.pieces(ways)
        if not names.has_streets or not (vertices or ways):
            return names.joint_title(vertices, ways)
        closed = Counter(names.street.item(w.edge) for w in ways if w.edge != NONE)
        streets = [names.street_names[k] for k, _ in closed.most_common() if k]
        sizes = np.bincount(names.street[self._drawn.model.is_open])
        is_whole = all(k and n == sizes[k] for k, n in closed.items())
        if is_whole and not vertices and 0 < len(streets) <= _MOST_STREETS:
            return series(streets)
        if len(vertices) + len(pieces) <= _MOST_PIECES:
            return series([*map(self.junction, vertices), *starmap(self.piece, pieces)])
        amounts = (len(vertices), "junction"), (len(pieces), "street segment")
        said = series([count(n, noun) for n, noun in amounts if n])
        if len(streets) > _MOST_STREETS:
            streets[_MOST_STREETS:] = ["others"]
        return f"{said}, on {series(streets)}" if streets else said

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
