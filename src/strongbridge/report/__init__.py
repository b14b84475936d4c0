"""The page of `analyze --html`: one file that needs nothing but a browser."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from strongbridge.report._drawing import Drawing
from strongbridge.report._template import fill
from strongbridge.views.case import Case
from strongbridge.views.links import Links
from strongbridge.views.places import Coordinates, locate
from strongbridge.views.scenes import (
    FEWEST_ROWS,
    MOST_ROWS,
    Gateways,
    Scene,
    Splits,
    listed,
)

__all__ = ["page"]

_MOST_BYTES = 5_000_000
_MAP_DETAIL = 60_000


def page(
    case: Case,
    *,
    title: str,
    notes: Sequence[str] = (),
    coordinates: Coordinates | None = None,
) -> str:
    """Return the page for a question about a network.

    `notes` say how it was read. `coordinates` maps vertices to (x, y), in place of
    the graph's attributes of those names.
    """
    graph, network, names = case.graph, case.connectivity, case.names
    links, places = Links(graph), locate(graph, coordinates)
    sizes = network.strong_components().sizes
    summary: dict[str, Any] = {
        "title": title,
        "notes": list(notes),
        "vertices": graph.n_vertices,
        "edges": graph.n_edges,
        "components": len(sizes),
        "largest": int(sizes.max(initial=0)),
        "weighted": case.weights is not None,
        "points": len(network.rank_vertices()),
        "bridges": len(network.rank_edges()),
        "starts": 0,
    }
    points: list[Scene] = []
    bridges: list[Scene] = []
    if summary["largest"] > 1 and not case.asks_access:
        splits = Splits(network, links, names)
        points, bridges = listed(splits.vertices()), listed(splits.edges())
    elif len(links.tails) or case.asks_access:
        access = case.access
        gateways = Gateways(access, links, names)
        vertices, edges = access.rank_vertices(), access.rank_edges()
        first = []
        if not case.asks_access:  # nobody chose the start, so it is a finding too
            only = [
                *map(access.without_vertex, access.sources[: len(access.sources) == 1])
            ]
            first = [loss for loss in only if loss.cut_off_vertices()]
        points = listed(map(gateways.scene, chain(first, vertices)))
        bridges = listed(map(gateways.scene, edges)) if case.asks_access else []
        summary |= {
            "points": len(first) + len(vertices),
            "bridges": len(edges) * case.asks_access,
            "starts": len(access.sources),
            "targets": len(access.targets),
            "asked": case.asks_access,
        }

    rows, detail = MOST_ROWS, _MAP_DETAIL
    while True:
        drawing = Drawing(links, places, points + bridges, detail)
        text = fill(
            {
                "summary": summary,
                "drawing": drawing.record(names),
                "points": [*map(drawing.row, points)],
                "bridges": [*map(drawing.row, bridges)],
            }
        )
        if len(text.encode()) < _MOST_BYTES or detail == 1:
            return text
        rows, detail = max(rows // 2, FEWEST_ROWS), detail // 2
        points, bridges = points[:rows], bridges[:rows]
