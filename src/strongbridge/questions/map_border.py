"""Tells whether a result could be an artefact of the map's edge."""

from functools import cached_property
from typing import Any

import numpy as np

from strongbridge._inputs.links import Flags, Numbers, flags_at
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.questions.findings import Column

NEAR_BORDER = "what is cut off reaches the edge of the map, and may have a way outside"
BORDER = Column("border", "*", NEAR_BORDER, is_amount=False)


class MapBorder:
    """Assumes that all roads which leave the map meet outside it, and are served there.

    `is_border` and all regions go by the vertices of the analysis's graph.
    """

    def __init__(self, analysis: Connectivity | Access, is_border: Flags) -> None:
        self._analysis, self._is_border = analysis, is_border
        self._graph, self._size = analysis.graph, int(np.count_nonzero(is_border))

    def may_help(self, failure: Any, region: Numbers) -> bool:
        """Return whether some of a region that a failure cuts off has a way outside."""
        inside = np.count_nonzero(self._is_border[region])
        if isinstance(self._analysis, Connectivity) and inside == self._size:
            return False  # no way leads from the outside to the rest
        if inside or not self._size or not self._may_lead_out[region].any():
            return bool(inside)
        access = self._with_outside
        if failure.edge is not None:
            loss = access.without_edge(*failure.edge)
        elif failure.vertex is not None:
            loss = access.without_vertex(failure.vertex)
        else:
            loss = access.without(vertices=failure.vertices, edges=failure.edges)
        helped = set(self._graph._roster.take(region)) - set(loss.cut_off_vertices())
        return any(map(access.is_served, helped))

    @cached_property
    def _with_outside(self) -> Access:
        border = set(self._graph._roster.take(np.flatnonzero(self._is_border)))
        if isinstance(self._analysis, Connectivity):
            return Access(self._graph, border, border)
        own = self._analysis.sources, self._analysis.targets
        return Access(self._graph, *(border.union(end) if end else None for end in own))

    @cached_property
    def _may_lead_out(self) -> Flags:
        """Flag the ends of the edges that leave what is served, or a component.

        Any way outside from a region with no border vertex passes one of these.
        """
        graph, links = self._graph, self._graph._links
        part: Any
        if isinstance(self._analysis, Access):
            part = flags_at(graph._roster.indices(self._analysis.served()), links.n)
        else:
            part = self._analysis.strong_components().labels
        leaves = part[links.tails] != part[links.heads]
        return flags_at(np.append(links.tails[leaves], links.heads[leaves]), links.n)
