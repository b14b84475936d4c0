"""Whether roads beyond the edge of the map may make up for a failure."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from strongbridge._inputs.roster import Vertex
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.formats.side_files.conditions import Condition


class Outside:
    """Takes the vertices marked `border` to be joined, and served, from outside."""

    def __init__(self, question: Connectivity | Access) -> None:
        self._question = question

    @cached_property
    def border(self) -> set[Vertex]:
        graph = self._question.graph
        if (marks := graph._attributes.get("border")) is None:
            return set()
        found = Condition("border", "=", "true").passes(marks.column) & marks.present
        return set(graph._roster.take(found.nonzero()[0]))

    @cached_property
    def _access(self) -> Access:
        ends: Iterable[Any] = self.border, self.border
        if isinstance(question := self._question, Access):
            own = question.sources, question.targets
            ends = (self.border.union(end) if end else None for end in own)
        return Access(question.graph, *ends)

    def record(
        self, failure: Any, vertices: Iterable[Vertex] | None = None
    ) -> dict[str, bool]:
        """Return the key `border` for JSON, if the graph has that attribute."""
        is_marked = "border" in self._question.graph._attributes
        return {"border": self.may_help(failure, vertices)} if is_marked else {}

    def may_help(self, failure: Any, vertices: Iterable[Vertex] | None = None) -> bool:
        """Return whether something that a failure cuts off may have another way.

        With `vertices`, only those among it count.
        """
        if not self.border or not (cut_off := set(failure.cut_off_vertices())):
            return False
        if isinstance(self._question, Connectivity) and self.border <= cut_off:
            return False  # no way leads from the outside to the rest
        cut_off = cut_off if vertices is None else set(vertices)
        access = self._access
        if failure.edge is not None:
            loss = access.without_edge(*failure.edge)
        elif failure.vertex is not None:
            loss = access.without_vertex(failure.vertex)
        else:
            loss = access.without(vertices=failure.vertices, edges=failure.edges)
        return any(map(access.is_served, cut_off.difference(loss.cut_off_vertices())))
