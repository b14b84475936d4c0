"""What dropping a dependency would save, and what keeps a package in."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags, flags_at, reached
from strongbridge._inputs.vertex_index import Indices, Vertex
from strongbridge._kernels.base.adjacency import Adjacency, group_by, transpose
from strongbridge._kernels.base.forest import subtree_sums
from strongbridge._kernels.base.hub import with_hub
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.heap.owners import nearest_flagged
from strongbridge.graph import Graph, indexed

Record = dict[str, Any]


class Savings:
    """The savings in a graph of dependencies, of which `roots` are the project's own.

    A package saves what it dominates. The readers leave these facts on the graph:

    - a vertex with a `kind`, such as an extra in Python, is not a package;
    - an edge with `development` is needed only for that;
    - a `divisible` file, such as a barrel, is bundled only as far as it is used, and
      nothing tells which importer uses what;
    - a root is `flat` if its file does not say what the packages need.

    Arrays go by *position* in the preorder of the dominator tree, where 0 stands
    above the roots.
    """

    def __init__(self, graph: Graph, roots: Sequence[Vertex]) -> None:
        self.graph, self.roots = graph, dict.fromkeys(roots)
        self.has_sizes = "size" in graph.attributes
        self.has_bounds = "divisible" in graph.attributes
        self.is_flat = "flat" in graph.attributes
        self._indexed = own = indexed(graph)
        n, starts = graph.n_vertices, own.vertex_index.indices(list(self.roots))
        tails, heads = with_hub(n, *own.ends(), starts, starts[:0])
        succ = group_by(n + 1, tails.data, heads.data)
        self._tree = solve_dominators(succ, transpose(succ), n).forest()
        self._vertex = np.asarray(self._tree.vertex)
        self._position, self._n = np.asarray(self._tree.position), len(self._vertex)
        self._is_root = flags_at(np.append(0, self._position.take(starts)), self._n)
        tails, heads = self._position.take(tails), self._position.take(heads)
        is_used = tails >= 0
        self._tails, self._heads = tails[is_used], heads[is_used]
        for_development = np.zeros(len(tails), bool)
        for_development[: graph.n_edges] = own.edge_values.get("development", False)
        self._for_development = for_development[is_used]
        self.has_development = bool(self._for_development.any())

    def total(self) -> Record:
        """Return the amount of all that the roots need, without themselves.

        `development` has the share of that which only development needs.
        """

        def amounts(among: Flags) -> Record:
            return {k: own[among].sum().item() for k, own in self._own.items()}

        total = amounts(~self._is_root)
        if self.has_development:
            total["development"] = amounts(~self._in_production)
        return total

    def direct(self) -> list[Record]:
        """Return what is lost with each edge from a root, most first.

        That is what its target dominates if nothing else holds that, or else nothing.
        """
        edges = self._direct_edges
        tails, heads = self._tails.take(edges), self._heads.take(edges)
        is_lost = np.diff(self._holders.start, append=self._holders.m).take(heads) == 1
        columns: dict[str, Any] = {"root": tails, "vertex": heads}
        columns |= {k: of.take(heads) * is_lost for k, of in self._retained.items()}
        if self.has_development:
            columns["development"] = self._for_development.take(edges)
        if self.has_bounds:
            whole, beyond = self._leads_to_divisible
            beyond, whole = beyond.take(heads), whole.take(heads)
            columns["at_least"] = np.where(is_lost, beyond, whole)
        rows = self._rows(columns)
        for row in rows:
            holders = self._other_holders(row["vertex"], row["packages"])
            row["also_needed_by"] = [u for u in holders if u != row["root"]]
        return rows

    def indirect(self) -> list[Record]:
        """Return the other packages that weigh anything or bring others in."""
        is_direct = flags_at(self._heads.take(self._direct_edges), self._n)
        retained = self._retained
        matters = (retained["packages"] > 1) | (retained.get("bytes", 0) > 0)
        matters &= not self.is_flat
        found = np.flatnonzero(matters & ~is_direct & ~self._is_root)
        within = np.asarray(nearest_flagged(self._tree, is_direct.view(np.uint8).data))
        columns: dict[str, Any] = {"vertex": found}
        columns |= {key: of.take(found) for key, of in retained.items()}
        columns["only_for"] = within.take(found)
        if self.has_development:
            columns["development"] = ~self._in_production.take(found)
        if self.has_bounds:
            columns["at_least"] = self._leads_to_divisible[1].take(found)
        return self._rows(columns)

    def holders(self, v: Vertex) -> list[Vertex]:
        """Return what needs v, and would be there without it."""
        if (i := self._position_of(v)) < 0:
            return []
        found = np.asarray(self._holders.neighbours(i))
        return self._names(found[found > 0])

    def leading_to(self, v: Vertex) -> list[Vertex]:
        """Return the direct dependencies that would all have to go for v to go."""
        if v in self.roots or (i := self._position_of(v)) < 0:
            return []
        direct = self._heads.take(self._direct_edges)
        return list(dict.fromkeys(self._names(direct[self._leading_to([i])[direct]])))

    def options_for(self, v: Vertex) -> list[Vertex]:
        """Return the groups and extras that nothing asks for, and that lead to v."""
        graph, index = self.graph, self._indexed.vertex_index.index
        needs_it = reached(graph.n_vertices, *self._indexed.ends()[::-1], [index(v)])
        found = (u for u in graph.attributes.get("kind", ()) if needs_it[index(u)])
        return [u for u in found if u != v and not graph.predecessors(u)]

    def _position_of(self, v: Vertex) -> int:
        """Return a vertex's position, which is negative if no root needs it."""
        return int(self._position[self._indexed.vertex_index.index(v)])

    def _having(self, attribute: str) -> Flags:
        """Flag the positions whose vertices have an attribute."""
        if (column := self._indexed.attributes.get(attribute)) is None:
            return np.zeros(self._n, bool)
        return np.append(column.present, False).take(self._vertex)

    def _names(self, positions: NDArray[Any]) -> list[Vertex]:
        """Return the vertices at some positions, and None for position 0."""
        return list(self._named.take(positions).tolist())

    @cached_property
    def _named(self) -> NDArray[Any]:
        names = [None, *self._indexed.vertex_index.take(self._vertex[1:])]
        return np.fromiter(names, object, len(names))

    def _rows(self, columns: dict[str, Any]) -> list[Record]:
        """Return columns as rows, most first, with vertices in place of positions."""
        amounts = [-columns[k] for k in ("packages", "bytes") if k in columns]
        order = np.lexsort([self._vertex.take(columns["vertex"]), *amounts])
        lists = [
            self._names(column.take(order))
            if key in ("root", "vertex", "only_for")
            else column.take(order).tolist()
            for key, column in columns.items()
        ]
        rows = zip(*lists, strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    @cached_property
    def _own(self) -> dict[str, NDArray[np.int64]]:
        """What each position adds to a saving, in each unit."""
        found = {"vertices": np.ones(self._n, np.int64)}
        found["packages"] = (~self._having("kind")).astype(np.int64)
        if (sizes := self._indexed.attributes.get("size")) is not None:
            known = np.where(sizes.present, sizes.column, 0).astype(np.int64)
            found["bytes"] = np.append(known, 0).take(self._vertex)
        return found

    @cached_property
    def _retained(self) -> dict[str, NDArray[np.int64]]:
        return {key: subtree_sums(self._tree, own) for key, own in self._own.items()}

    @cached_property
    def _direct_edges(self) -> NDArray[np.intp]:
        is_direct = self._is_root.take(self._tails) & ~self._is_root.take(self._heads)
        return np.flatnonzero(is_direct & (not self.is_flat))

    @cached_property
    def _goes_back(self) -> Flags:
        """By edge: whether its head dominates its tail."""
        ends = np.asarray(self._tree.end).take(self._heads)
        return np.asarray((self._heads <= self._tails) & (self._tails < ends))

    @cached_property
    def _holders(self) -> Adjacency:
        """For each position, those that need it and would be there without it."""
        tails, heads = self._tails[~self._goes_back], self._heads[~self._goes_back]
        return group_by(self._n, heads.data, tails.data)

    def _other_holders(self, v: Vertex, saved: int) -> list[Vertex]:
        """Return the holders; for an extra that saves nothing, its package's too."""
        found = self.holders(v)
        if not saved and "kind" in self.graph.attributes:
            package = re.sub(r"\[.*\]", "", str(v))
            found += self.holders(package) if package in self.graph else []
        return [u for u in dict.fromkeys(found) if u != v]

    @cached_property
    def _in_production(self) -> Flags:
        used = ~self._for_development
        return reached(self._n, self._tails[used], self._heads[used], [0])

    def _leading_to(self, positions: Any) -> Flags:
        """Flag what reaches any of some positions without passing a root."""
        used = ~self._is_root.take(self._tails)
        return reached(self._n, self._heads[used], self._tails[used], positions)

    @cached_property
    def _leads_to_divisible(self) -> tuple[Flags, Flags]:
        """Flag what leads to a divisible file, and to one that it does not dominate.

        Such a file may shrink though it stays, so the saving is a lower bound.
        """
        divisible = np.flatnonzero(self._having("divisible") & ~self._is_root)
        leads = self._leading_to(divisible)
        parent: Indices = np.asarray(self._tree.parent)
        # An edge leaves the subtrees that hold its tail, and lie below this position.
        tops = np.where(self._goes_back, self._heads, parent.take(self._heads))
        edges, highest = leads.take(self._heads), np.arange(len(parent), dtype=np.int32)
        np.minimum.at(highest, self._tails[edges], tops[edges])
        least, above = highest.tolist(), parent.tolist()
        for i in range(len(least) - 1, 0, -1):
            least[above[i]] = min(least[above[i]], least[i])
        return leads, np.array(least) < np.arange(len(least))
