"""Failures and what they cut off, as layers for a GIS."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from strongbridge._inputs.roster import Vertex
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.features import Feature, Layer
from strongbridge.graph import Graph
from strongbridge.views.names import Names, one_line


class Drawing:
    """Layers of one graph. Each call adds to the layer that it names.

    Keyword arguments become properties. Raises if the graph has no coordinates.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.names = graph, Names(graph)
        self.positions = Positions(graph)
        self.layers: dict[str, Layer] = {}

    def _layer(self, name: str, kind: str) -> list[Feature]:
        return self.layers.setdefault(name, Layer(kind, [])).features

    def _points(self, vertices: Sequence[Vertex]) -> Any:
        indices = self.graph._roster.indices(vertices).astype(np.intp)
        known = self.positions.known[indices].all()
        return self.positions.points[indices] if known else None

    def vertices(self, layer: str, vertices: Iterable[Vertex], /, **more: Any) -> None:
        """Add a point for each vertex, with its name."""
        features = self._layer(layer, "Point")
        for v in vertices:
            own = {"vertex": v, "name": self.names.vertex_name(v) or None}
            features.append(Feature(self._points([v]), more | own))

    def edges(self, layer: str, numbers: Iterable[int], /, **more: Any) -> None:
        """Add the edges at some positions in `graph.edges`, with name and id."""
        features, vertex = self._layer(layer, "LineString"), self.graph._roster.at
        tails, heads = self.positions.ends
        for e in numbers:
            own = {
                "source": vertex(tails[e]),
                "target": vertex(heads[e]),
                "name": one_line(self.names.value("name", e)) or None,
                "id": self.names.value("id", e),
            }
            features.append(Feature(self.positions.line(e), more | own))

    def link(self, layer: str, u: Vertex, v: Vertex, /, **more: Any) -> None:
        """Add a straight line between two vertices, which need not be an edge."""
        feature = Feature(self._points([u, v]), more | {"source": u, "target": v})
        self._layer(layer, "LineString").append(feature)

    def failure(self, layer: str, failure: Any, /, **more: Any) -> None:
        """Add what fails. An edge and its twin are one line.

        A layer holds either points or lines, so not both kinds of failure.
        """
        if failure.vertices:
            self.vertices(layer, failure.vertices, **more)
        if failure.edges:
            numbers: Any = map(self.names.edge_number, failure.edges)
            self.edges(layer, self.once(numbers), **more)

    def streets(
        self,
        layer: str,
        vertices: Iterable[Vertex],
        beside: Iterable[Vertex] = (),
        /,
        **more: Any,
    ) -> None:
        """Add the streets among some vertices, and from them to those `beside`."""
        roster, (tails, heads) = self.graph._roster, self.positions.ends
        inner = roster.indices(vertices).astype(np.intp)
        outer = roster.indices(beside).astype(np.intp)
        chosen = np.union1d(inner, outer)
        starts = tails.searchsorted(chosen)
        sizes = tails.searchsorted(chosen + 1) - starts
        shifts = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        edges = shifts + np.arange(len(shifts))
        edges = edges[np.isin(heads[edges], chosen)]
        edges = edges[np.isin(tails[edges], inner) | np.isin(heads[edges], inner)]
        self.edges(layer, self.once(edges.tolist()), **more)

    def once(self, numbers: Iterable[int]) -> list[int]:
        """Return edges without those that only run back along an earlier one."""
        tails, heads = self.positions.ends
        waiting: set[tuple[Any, ...]] = set()
        found = []
        for e in numbers:
            line = self.positions.line(e)
            line = np.empty(0) if line is None else line
            if (back := (heads[e], tails[e], line[::-1].tobytes())) in waiting:
                waiting.remove(back)
            else:
                waiting.add((tails[e], heads[e], line.tobytes()))
                found.append(e)
        return found
