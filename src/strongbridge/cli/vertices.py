"""Vertices as people type and read them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import click

from strongbridge import Graph
from strongbridge._inputs.labels import Edge, Vertex
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.cli.text import INDENT, count, listing, sample
from strongbridge.formats.side_files.finder import VertexFinder

_LONGEST_LABEL = 40


class Names:
    """Translates between one graph's vertices and text."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._find = graph, VertexFinder(graph)
        attributes = graph.attributes
        self._labels = attributes.get("label") or attributes.get("name") or {}

    def vertex(self, v: Vertex) -> str:
        """Return a vertex's name, and beside it any label that the file gave it."""
        label = " ".join(str(self._labels.get(v, "")).split())
        if label in ("", str(v)):
            return str(v)
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 3] + "..."
        return f"{v} ({label})"

    def edge(self, edge: Edge, *, both_ways: bool = False) -> str:
        """Return "u -> v", or "u <-> v"."""
        return (" <-> " if both_ways else " -> ").join(map(self.vertex, edge))

    def groups(self, groups: Sequence[Sequence[Vertex]]) -> Iterator[str]:
        """Yield each group after its size, and last all the single vertices."""
        entries = [(count(len(g), "vertex"), g) for g in groups if len(g) > 1]
        if alone := [g[0] for g in groups if len(g) == 1]:
            entries.append((f"{len(alone):,} alone", alone))
        widest = max((len(size) for size, _ in entries), default=0)
        for size, group in entries:
            first = f"{INDENT}{size:>{widest}}: "
            yield from listing([*map(self.vertex, group)], first)

    def in_order(self, vertices: Iterable[Vertex]) -> list[Vertex]:
        """Return the vertices in vertex order."""
        return sorted(vertices, key=self._positions.__getitem__)

    @cached_property
    def _positions(self) -> dict[Vertex, int]:
        return {v: i for i, v in enumerate(self._graph.vertices)}

    def parse_vertex(self, text: str) -> Vertex:
        """Return the vertex that was typed, or fail with the nearest names."""
        if (v := self._find(text)) is not None:
            return v
        raise click.ClickException(
            no_such_vertex(text, self._graph.vertices, self._labels, self.vertex)
        )

    def parse_edge(self, source: str, target: str) -> Edge:
        """Return the edge that was typed, or fail with the edges there are."""
        u, v = self.parse_vertex(source), self.parse_vertex(target)
        if self._graph.has_edge(u, v):
            return u, v
        message = f"the graph has no edge {self.edge((u, v))}"
        if self._graph.has_edge(v, u):
            message += f"; it runs one way only, {self.edge((v, u))}"
        elif targets := self._graph.successors(u):
            names = sample(map(self.vertex, targets), len(targets), 60)
            message += f"; from {self.vertex(u)} edges lead to {names}"
        raise click.ClickException(message)
