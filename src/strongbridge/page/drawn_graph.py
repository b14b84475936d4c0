"""A graph as the page draws and names it, whatever is asked about it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_list, parts_of
from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.delays.routes import shortest_routes
from strongbridge.graph import indexed
from strongbridge.page.projection import project
from strongbridge.questions.model import Model
from strongbridge.questions.names import Way
from strongbridge.questions.words import noun_of

_LONGEST_NAME = 120
_SMALL_VERTICES, _SMALL_EDGES = 80, 240  # that one diagram can show
# A neighbourhood holds what can be told apart in one picture.
_NEAR_CUT_OFF, _NEAR_STAYING, _STAYING_PER_VERTEX = 40, 16, 6
_SCANNED_PER_VERTEX = 200
_FIRST_CUT_OFF, _LONGEST_TRAIL = 3, 4
_GRADES = {"motorway": 2, "trunk": 2, "primary": 2, "secondary": 1, "tertiary": 1}


def shortened(text: str) -> str:
    """Drop the middle of a long name: paths and addresses differ at their ends."""
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}"


class DrawnGraph:
    """The open part of a model's network, as dots and lines, and its map if it has one.

    A *line* is an edge with any open `twin` that takes the same course. It has the
    number of the first of the two, and `line` gives that for each edge.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.graph, self.names = model, model.network.graph, model.names
        self.links, self.places = model.names.links, project(model.network)
        twin, own = self.links.twin, np.arange(self.links.m)
        self.twin = np.where(model.is_open & model.is_open[twin], twin, NONE)
        self.line = np.where(self.twin == NONE, own, self.links.street)
        self.is_small = self.links.n <= _SMALL_VERTICES and len(own) <= _SMALL_EDGES

    @cached_property
    def nouns(self) -> dict[str, tuple[str, str]]:
        """The user's words for one and several: of the weight, a source, a target."""
        legs = zip(("source", "target"), self.model.typed, strict=True)
        found = {leg: noun_of(given[0]) for leg, given in legs if len(given) == 1}
        return {k: v for k, v in (found | {"weight": self.model.noun}).items() if v}

    @cached_property
    def ids(self) -> list[str]:
        """What a scenario calls each vertex."""
        ids = [*map(str, self.graph.vertices)]
        return ids if len(set(ids)) == len(ids) else [*map(repr, self.graph.vertices)]

    @cached_property
    def by_id(self) -> dict[str, int]:
        """The open vertex that has each of the `ids`."""
        return {text: v for v, text in enumerate(self.ids) if self.model.is_alive[v]}

    def copies(self, tail: int, head: int) -> list[int]:
        """Return the open edges from one vertex to another."""
        return [e for e in self.links.copies(tail, head) if self.model.is_open[e]]

    @cached_property
    def copy_numbers(self) -> Numbers:
        """For each open edge, its position among its open `copies`."""
        own, before = np.arange(self.links.m), np.append(0, self.model.is_open.cumsum())
        return numbers_of(before[own] - before[own - self.links.copy_numbers(own)])

    @cached_property
    def grade(self) -> Numbers:
        """For each edge, 2 for a main road, 1 for a lesser through road, or 0."""
        if (kinds := indexed(self.graph).edge_values.get("highway")) is None:
            return np.zeros(self.links.m, np.int64)
        first = (next(iter(parts_of(kind)), "") for kind in as_list(kinds))
        return numbers_of([_GRADES.get(str(kind), 0) for kind in first])

    @cached_property
    def lines(self) -> Numbers:
        """All lines that can be drawn, which a self-loop can only if it has bends."""
        is_first = (self.line == np.arange(self.links.m)) & self.model.is_open
        is_bent = self.places is not None and np.diff(self.places.bend_offsets) > 0
        is_visible = (self.links.tails != self.links.heads) | is_bent
        return np.flatnonzero(is_first & is_visible)

    @cached_property
    def degrees(self) -> Numbers:
        """The number of lines at each vertex."""
        ends = self.links.tails[self.lines], self.links.heads[self.lines]
        return np.bincount(np.concatenate(ends), minlength=self.links.n)

    def lines_of(self, ways: Iterable[Way]) -> list[int]:
        """Return the lines of some edges, in order. A straight new link has none."""
        return sorted({self.line.item(w.course) for w in ways if w.course != NONE})

    def pieces(self, ways: Iterable[Way]) -> list[tuple[Way, bool]]:
        """Return the first edge on each line, and whether its twin is given too."""
        found: dict[Any, tuple[Way, bool]] = {}
        for way in ways:
            line = frozenset(way[:2]) if way.course == NONE else self.line[way.course]
            found[line] = (found[line][0], True) if line in found else (way, False)
        return list(found.values())

    @cached_property
    def _parents(self) -> Numbers:
        """For each vertex, the one before it on a route of fewest steps from a root."""
        n, is_open = self.links.n, self.model.is_open
        tails, heads = self.links.tails[is_open], self.links.heads[is_open]
        roots, parents = numbers_of(self.model.ends[0]), np.full(n, NONE)
        # The members of a workspace are all roots, but some need others.
        for starts in roots, np.setdiff1d(roots, heads):
            routes = shortest_routes(n, tails, heads, np.ones(len(tails)), starts)
            parents = np.where(np.isfinite(routes.distance), routes.parent, parents)
        return parents

    def trail(self, v: int) -> list[int]:
        """Among dependencies, return a root and the last vertices from there to v."""
        if not self.model.is_access or self.model.names_ends or self.places is not None:
            return []
        found = [v]
        while (v := self._parents.item(v)) != NONE:
            found[_LONGEST_TRAIL:] = [v]
        return found[::-1]

    def neighbourhood(
        self, anchors: Sequence[int], region: Numbers, trail: Sequence[int] = ()
    ) -> list[int]:
        """Return the anchors, the nearest of the region, and the nearest others.

        Those that a small picture can best do without come last.
        """
        near, inside = dict.fromkeys(anchors), set(region.tolist())

        def grow(is_inside: bool, most: int, most_each: int) -> None:
            queue, full = list(near), len(near) + most
            for v in queue:
                if len(near) >= full:
                    return
                # An anchor may be a hub, whose first neighbours all stay.
                is_hub = is_inside and v in anchors
                scanned = self.links.m if is_hub else _SCANNED_PER_VERTEX
                others = dict.fromkeys(self.links.neighbours(v, scanned))
                same = (w for w in others if (w in inside) == is_inside)
                new = [w for w in same if w not in near]
                new = new[: min(most_each, full - len(near))]
                near.update(dict.fromkeys(new))
                queue += new

        grow(True, _NEAR_CUT_OFF, _NEAR_CUT_OFF)
        if len(region) <= _NEAR_CUT_OFF or len(near) == len(anchors):
            near.update(dict.fromkeys(region[:_NEAR_CUT_OFF].tolist()))
        first = list(near)[: len(anchors) + _FIRST_CUT_OFF]
        grow(False, _NEAR_STAYING, _STAYING_PER_VERTEX)
        ordered = dict.fromkeys([*anchors, *trail[:1], *first, *trail[::-1], *near])
        return [v for v in ordered if self.model.is_alive[v]]
