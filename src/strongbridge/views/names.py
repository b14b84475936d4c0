"""What people call the vertices and edges of a graph."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import as_floats, as_list, parts_of
from strongbridge._inputs.roster import Edge, Indices, Vertex
from strongbridge._inputs.wording import clipped
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge._kernels.delays.routes import Roads, Routes
from strongbridge.graph import Graph

_NAMES_OF_A_JUNCTION = 2


def one_line(value: Any) -> str:
    """Return a name, or several, as text."""
    return " / ".join(" ".join(str(part).split()) for part in parts_of(value))


class Names:
    """Names and descriptions. Each is "" where none is known.

    A *name* is a fact of the file. A *description* is the name, or else the nearest.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        attributes = graph.attributes
        self.labels = attributes.get("label") or attributes.get("name") or {}

    def label(self, v: Vertex) -> str:
        return one_line(self.labels.get(v))

    def vertex_name(self, v: Vertex) -> str:
        """Return a vertex's label, or else the names of the edges that meet there."""
        if (label := self.label(v)) or not self.has_named_edges:
            return label
        return " & ".join(self.main_names([v])[:_NAMES_OF_A_JUNCTION])

    def edge_name(self, edge: Edge) -> str:
        e = self.edge_number(edge) if self.has_named_edges else None
        return "" if e is None else self._named[0][self._named[1][e]]

    def is_edge_name(self, text: str) -> bool:
        return bool(text) and text in self._named[0]

    def edge_id(self, edge: Edge) -> Any:
        """Return the edge's `id`, or None."""
        e = self.edge_number(edge) if "id" in self.graph._edge_values else None
        return None if e is None else self.value("id", e)

    def value(self, key: str, e: int) -> Any:
        """Return an attribute of the edge at a position in `graph.edges`, or None."""
        column = self.graph._edge_values.get(key)
        return None if column is None else as_list(column[e : e + 1])[0]

    def describe_vertex(self, v: Vertex) -> str:
        return self.vertex_name(v) or self._near([v])

    def describe_edge(self, edge: Edge) -> str:
        return self.edge_name(edge) or self._near(edge)

    def short(self, v: Vertex) -> str:
        """Return a vertex itself, and beside it any label that the file gave it."""
        return _beside(str(v), self.label(v))

    def vertex(self, v: Vertex) -> str:
        """Return a vertex itself, and beside it its description."""
        return _beside(str(v), self.describe_vertex(v))

    def ends(self, edge: Edge, *, both_ways: bool = False) -> str:
        """Return "u -> v", or "u <-> v"."""
        return (" <-> " if both_ways else " -> ").join(map(self.short, edge))

    def edge(self, edge: Edge, *, both_ways: bool = False) -> str:
        """Return an edge's ends, and beside them its description."""
        return _beside(self.ends(edge, both_ways=both_ways), self.describe_edge(edge))

    def main_names(self, vertices: Iterable[Vertex]) -> list[str]:
        """Return the names of the edges at some vertices, the most frequent first."""
        if not self.has_named_edges:
            return []
        offsets, codes = self._names_at
        indices = np.fromiter(map(self.graph._roster.find, vertices), np.intp)
        indices = indices[indices >= 0]  # `watch` adds vertices that the graph lacks
        starts, sizes = offsets[indices], offsets[indices + 1] - offsets[indices]
        shifts = np.repeat(starts - (np.cumsum(sizes, dtype=np.int64) - sizes), sizes)
        found, counts = np.unique(
            codes[shifts + np.arange(len(shifts))], return_counts=True
        )
        return [self._named[0][k] for k in found[np.argsort(-counts, kind="stable")]]

    def edge_number(self, edge: Edge) -> int | None:
        """Return where an edge is in `graph.edges`; of parallel ones, the shortest."""
        if not (copies := self.copies(edge)):
            return None
        return self.shortest_first(copies)[0]

    def copies(self, edge: Edge) -> range:
        """Return the positions in `graph.edges` of an edge's copies."""
        tail, head = map(self.graph._roster.find, edge)
        if min(tail, head) < 0:
            return range(0)
        start = self.graph._succ.start[tail]
        heads = np.asarray(self.graph._succ.neighbours(tail))
        return range(
            start + heads.searchsorted(head), start + heads.searchsorted(head + 1)
        )

    def shortest_first(self, copies: range) -> list[int]:
        lengths = self.graph._edge_values.get("length")
        if lengths is None or len(copies) == 1:
            return list(copies)
        order = np.argsort(
            as_floats(lengths[copies.start : copies.stop]), kind="stable"
        )
        return [copies[k] for k in order]

    @cached_property
    def has_named_edges(self) -> bool:
        return len(self._named[0]) > 1

    @cached_property
    def _named(self) -> tuple[list[str], Indices]:
        """The distinct names, with "" first, and the position of each edge's."""
        if (column := self.graph._edge_values.get("name")) is None:
            return [""], np.empty(0, np.int32)
        codes = {"": 0}
        found = (
            codes.setdefault(one_line(name), len(codes)) for name in as_list(column)
        )
        by_edge = np.fromiter(found, np.int32, len(column))
        return list(codes), by_edge

    @cached_property
    def _names_at(self) -> tuple[NDArray[Any], Indices]:
        """Offsets by vertex into a list of the distinct names that meet at each."""
        codes = np.tile(self._named[1], 2)
        ends = np.concatenate(self.graph._ends())
        vertices, codes = ends_of(distinct(keys_of(ends, codes)[codes > 0]))
        return vertices.searchsorted(np.arange(self.graph.n_vertices + 1)), codes

    def _near(self, vertices: Iterable[Vertex]) -> str:
        if not self.has_named_edges:
            return ""
        distance, nearest = self._nearest
        known = [i for i in map(self.graph._roster.find, vertices) if i >= 0]
        i = min(known, key=distance.__getitem__, default=None)
        if i is None or distance[i] == np.inf:
            return ""
        return f"near {self.main_names([self.graph._roster.at(nearest[i])])[0]}"

    @cached_property
    def _nearest(self) -> tuple[NDArray[np.float64], Indices]:
        """For each vertex, how far the nearest named edge is, and an end of it."""
        graph, (tails, heads) = self.graph, self.graph._ends()
        lengths = as_floats(graph._edge_values.get("length", np.ones(len(tails))))
        if not np.all(np.isfinite(lengths) & (lengths >= 0)):
            lengths = np.ones(len(tails))
        ends = np.append(tails, heads).data, np.append(heads, tails).data
        routes = Routes(Roads(graph.n_vertices, *ends, np.tile(lengths, 2).data))
        routes.search(np.flatnonzero(np.diff(self._names_at[0])).astype(np.int32).data)
        distance, parent = np.asarray(routes.distance), np.asarray(routes.parent)
        itself = np.arange(len(parent), dtype=np.int32)
        nearest = np.where(np.isfinite(distance) & (parent >= 0), parent, itself)
        while not np.array_equal(nearest, further := nearest[nearest]):
            nearest = further
        return distance, nearest


def _beside(text: str, name: str) -> str:
    is_said = name in ("", text) or text.startswith(f"{name}@")  # a package's version
    return text if is_said else f"{text} ({clipped(name)})"
