"""Vertices as people type them, and in lists for people to read."""

from collections.abc import Iterable, Iterator, Sequence

import click

from strongbridge import Graph
from strongbridge._inputs.roster import Edge, Vertex, show
from strongbridge._inputs.wording import clipped, no_such_vertex, too_few_copies
from strongbridge.cli.text import INDENT, Aside, count, listing, page_width, sample
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.views import names


class Names(names.Names):
    """Translates between one graph's vertices and text."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.find = VertexFinder(graph)

    def streets(self, vertices: Sequence[Vertex], room: int) -> str:
        """Say by the main names where vertices without labels lie, or return ""."""
        if not self.has_named_edges or not vertices or self.label(vertices[0]):
            return ""
        found = self.main_names(vertices)
        if not found:
            return self.describe_vertex(vertices[0])
        return f"on {sample(map(clipped, found), len(found), room - 3)}"

    def which(self, vertices: Sequence[Vertex], room: int) -> str:
        """Say in one line which vertices these are."""
        return self.streets(vertices, room) or sample(
            map(self.short, vertices), len(vertices), room
        )

    def group(
        self, vertices: Sequence[Vertex], first: str = INDENT, *, brief: bool = False
    ) -> Iterator[str]:
        """Yield the main names at some vertices, and then the vertices.

        If `brief`, names make a line of the vertices enough.
        """
        room = page_width() - len(first)
        if streets := self.streets(vertices, room):
            yield first + streets
            first = " " * len(first)
        if streets and brief:
            yield Aside(first + sample(map(self.short, vertices), len(vertices), room))
        else:
            yield from listing([*map(self.short, vertices)], first)

    def groups(
        self, groups: Sequence[Sequence[Vertex]], *, brief: bool = False
    ) -> Iterator[str]:
        """Yield each group after its size, and last all the single vertices."""
        entries = [(count(len(g), "vertex"), g) for g in groups if len(g) > 1]
        if alone := [g[0] for g in groups if len(g) == 1]:
            entries.append((f"{len(alone):,} alone", alone))
        widest = max((len(size) for size, _ in entries), default=0)
        for size, group in entries:
            yield from self.group(group, f"{INDENT}{size:>{widest}}: ", brief=brief)

    def in_order(self, vertices: Iterable[Vertex]) -> list[Vertex]:
        """Return the vertices in vertex order."""
        return sorted(vertices, key=self.graph._roster.index)

    def no_such_vertex(self, text: str) -> str:
        return no_such_vertex(text, self.graph.vertices, self.labels, self.short)

    def versions(self, text: str) -> list[Vertex]:
        """Return the packages that a name stands for, unless it is a vertex itself."""
        if "version" not in self.graph.attributes or self.find(text) is not None:
            return []
        starts = f"{text}@", f"{text} ("
        return [v for v in self.graph._roster.others if str(v).startswith(starts)]

    def parse_vertex(self, text: str) -> Vertex:
        """Return the vertex that was typed, or fail with the nearest names."""
        if (v := self.find(text)) is not None:
            return v
        if not (found := self.versions(text)):
            raise click.ClickException(self.no_such_vertex(text))
        if len(found) > 1:
            listed = sample(map(str, found), len(found), 100)
            raise click.ClickException(
                f"{show(text)} names {len(found):,} vertices; choose among {listed}"
            )
        return found[0]

    def parse_edge(self, source: str, target: str) -> Edge:
        """Return the edge that was typed, or fail with the edges there are."""
        u = self.parse_vertex(source)
        needed = [w for w in self.versions(target) if self.graph.has_edge(u, w)]
        v = needed[0] if len(needed) == 1 else self.parse_vertex(target)
        if self.graph.has_edge(u, v):
            return u, v
        message = f"the graph has no edge {self.ends((u, v))}"
        if self.graph.has_edge(v, u):
            message += f"; it runs one way only, {self.ends((v, u))}"
        elif targets := self.graph.successors(u):
            listed = sample(map(self.short, targets), len(targets), 60)
            message += f"; from {self.short(u)} edges lead to {listed}"
        raise click.ClickException(message)

    def edge_numbers(
        self, edges: Iterable[Edge], taken: Iterable[int] = ()
    ) -> list[int]:
        """Return `taken`, and then a position in `graph.edges` for each edge.

        In a multigraph each mention takes the shortest copy that is left.
        """
        chosen = dict.fromkeys(taken)
        mentions: dict[Edge, int] = {}
        for edge in edges:
            copies = self.shortest_first(self.copies(edge))
            mentions[edge] = mentions.get(edge, 0) + 1
            if self.graph.multigraph and mentions[edge] > len(copies):
                raise click.ClickException(too_few_copies(edge, len(copies)))
            chosen.setdefault(copies[min(mentions[edge], len(copies)) - 1])
        return list(chosen)
