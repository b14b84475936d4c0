"""The page of `analyze --html`: one file that needs nothing but a browser."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from strongbridge import Connectivity
from strongbridge.report._drawing import Drawing
from strongbridge.report._template import fill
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
    network: Connectivity,
    *,
    title: str,
    notes: Sequence[str] = (),
    weights: Mapping[Hashable, int] | None = None,
    coordinates: Coordinates | None = None,
) -> str:
    """Return the page for a network that was made with these `weights`.

    `notes` say how it was read. `coordinates` maps vertices to (x, y), in place of
    the graph's attributes of those names.
    """
    graph = network.graph
    links, places = Links(graph), locate(graph, coordinates)
    sizes = network.strong_components().sizes
    summary: dict[str, Any] = {
        "title": title,
        "notes": list(notes),
        "vertices": graph.n_vertices,
        "edges": graph.n_edges,
        "components": len(sizes),
        "largest": int(sizes.max(initial=0)),
        "weighted": weights is not None,
        "points": len(network.rank_vertices()),
        "bridges": len(network.rank_edges()),
        "starts": 0,
    }
    points: list[Scene] = []
    bridges: list[Scene] = []
    if summary["largest"] > 1:
        splits = Splits(network, links)
        points, bridges = listed(splits.vertices()), listed(splits.edges())
    elif len(links.tails):
        gateways = Gateways(graph, links, weights)
        points = listed(gateways.vertices())
        summary |= {"points": len(gateways), "starts": len(gateways.starts)}

    rows, detail = MOST_ROWS, _MAP_DETAIL
    while True:
        drawing = Drawing(links, places, points + bridges, detail)
        text = fill(
            {
                "summary": summary,
                "drawing": drawing.record(graph),
                "points": [*map(drawing.row, points)],
                "bridges": [*map(drawing.row, bridges)],
            }
        )
        if len(text.encode()) < _MOST_BYTES or detail == 1:
            return text
        rows, detail = max(rows // 2, FEWEST_ROWS), detail // 2
        points, bridges = points[:rows], bridges[:rows]
