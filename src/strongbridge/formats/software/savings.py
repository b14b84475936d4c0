"""What dropping a dependency would save, and what keeps a package in."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from strongbridge._inputs.roster import Vertex
from strongbridge.access import Access
from strongbridge.dominators import Dominators
from strongbridge.graph import Graph

Record = dict[str, Any]


class Savings:
    """Of a graph of dependencies, of which `roots` are the project's own.

    A vertex with a `kind`, such as an extra in Python, is not a package.
    """

    def __init__(self, graph: Graph, roots: Sequence[Vertex]) -> None:
        self.graph, self.roots = graph, dict.fromkeys(roots)
        self.has_sizes = "size" in graph.attributes
        self._tree = Dominators(graph, roots=roots)

    @cached_property
    def _retained(self) -> dict[str, dict[Vertex, int]]:
        attributes, retained = self.graph.attributes, self._tree.retained_sizes
        found = {
            "vertices": retained(),
            "packages": retained(dict.fromkeys(attributes.get("kind", ()), 0)),
        }
        if self.has_sizes:
            sizes = dict.fromkeys(self.graph.vertices, 0) | dict(attributes["size"])
            found["bytes"] = retained(sizes)
        return found

    def _amounts(self, vertices: Sequence[Vertex]) -> Record:
        return {k: sum(of[v] for v in vertices) for k, of in self._retained.items()}

    def total(self) -> Record:
        """Return the amount of all that the roots need, without themselves."""
        tops = [v for u in (None, *self.roots) for v in self._tree.children(u)]
        return self._amounts([v for v in tops if v not in self.roots])

    def direct(self) -> list[Record]:
        """Return what is lost with each edge from a root, most first.

        That is what its target retains if the edge is a bridge, and else nothing.
        """
        bridges = set(self._tree.bridges())
        return _most_first(
            [
                {"root": u, "vertex": v}
                | self._amounts([v] if (u, v) in bridges else [])
                | {"also_needed_by": [w for w in self._other_holders(v) if w != u]}
                for u, v in self._direct_edges
            ]
        )

    def indirect(self) -> list[Record]:
        """Return the other packages that weigh anything or bring others in."""
        direct, rows = {v for _, v in self._direct_edges}, []
        within: dict[Vertex, Vertex] = {}  # the nearest direct one that dominates
        for v in sorted(self._retained["vertices"], key=self._tree.depth):
            within[v] = v if v in direct else within.get(self._tree.idom(v))
            if v not in direct and v not in self.roots:
                rows.append({"vertex": v, **self._amounts([v]), "only_for": within[v]})
        return _most_first([r for r in rows if r["packages"] > 1 or r.get("bytes")])

    @cached_property
    def _direct_edges(self) -> list[tuple[Vertex, Vertex]]:
        edges = ((u, v) for u in self.roots for v in self.graph.successors(u))
        return [(u, v) for u, v in edges if v not in self.roots]

    def holders(self, v: Vertex) -> list[Vertex]:
        """Return what needs v, and would be there without it."""
        tree, found = self._tree, self.graph.predecessors(v)
        return [u for u in found if tree.is_reachable(u) and not tree.dominates(v, u)]

    def _other_holders(self, v: Vertex) -> list[Vertex]:
        """Return the holders; for an extra that saves nothing, its package's too."""
        if self._retained["packages"][v] or "kind" not in self.graph.attributes:
            return self.holders(v)
        package = re.sub(r"\[.*\]", "", str(v))
        found = self.holders(v) + (
            self.holders(package) if package in self.graph else []
        )
        return [u for u in dict.fromkeys(found) if u != v]

    def leading_to(self, v: Vertex) -> list[Vertex]:
        """Return the direct dependencies that would all have to go for v to go."""
        if v in self.roots:
            return []
        rest = self.graph.subgraph(
            u for u in self.graph.vertices if u not in self.roots
        )
        needing = Access(rest, targets=[v])
        direct = dict.fromkeys(w for _, w in self._direct_edges)
        return [w for w in direct if needing.is_served(w)]

    def options_for(self, v: Vertex) -> list[Vertex]:
        """Return the groups and extras that nothing asks for, and that lead to v."""
        graph, needing = self.graph, Access(self.graph, targets=[v])
        return [
            u
            for u in graph.attributes.get("kind", ())
            if u != v and needing.is_served(u) and not graph.predecessors(u)
        ]


def _most_first(rows: list[Record]) -> list[Record]:
    return sorted(rows, key=lambda row: (-row.get("bytes", 0), -row["packages"]))
