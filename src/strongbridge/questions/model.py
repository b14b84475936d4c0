"""The graph to solve, and the one way from its results back to the user's graph.

Every question reaches the analyses through a `Model`. What goes in and comes out is
numbered as in the network that was read, whatever has been closed or added since.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.roster import Edge
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.formats.side_files.conditions import Condition
from strongbridge.graph import Graph, assemble
from strongbridge.questions.caller import title
from strongbridge.questions.findings import Column, Record, Row
from strongbridge.questions.map_border import BORDER, MapBorder
from strongbridge.questions.names import Names, Way
from strongbridge.questions.network import Network
from strongbridge.questions.words import INDENT, Heading, sample
from strongbridge.results import Ranking
from strongbridge.several.snapshot import Snapshot


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A network, what is asked about it, and what is closed or added.

    Without sources or targets, `about` is the question, or None for the one that fits
    the network as it was read: a closure must not change what is asked.
    """

    network: Network
    weights: NDArray[Any] | None = None
    sources: Sequence[int] = ()
    targets: Sequence[int] = ()
    about: Literal["access", "connectivity"] | None = None
    closed_vertices: Sequence[int] = ()
    closed_edges: Sequence[int] = ()
    added: Sequence[Way] = ()
    typed: Sequence[Sequence[Any]] = ((), ())  # the sources and targets, as given
    notes: Sequence[str] = ()  # how the arguments were taken

    # What is asked.

    @property
    def names(self) -> Names:
        return self.network.names

    @property
    def names_ends(self) -> bool:
        """Whether someone has named sources or targets."""
        return bool(self.sources or self.targets)

    @cached_property
    def is_access(self) -> bool:
        """Whether it is about who is served, and not whether all reach each other."""
        if self.names_ends or self.about:
            return self.names_ends or self.about == "access"
        return bool(self.network.graph.roots) or self.network.has_few_cycles

    @cached_property
    def ends(self) -> tuple[list[int], list[int]]:
        """The sources and targets of an access that are open, in vertex order."""
        sources = self.sources if self.names_ends else self.network.starts.tolist()
        these, those = (
            sorted(v for v in leg if self.is_alive[v])
            for leg in (sources, self.targets)
        )
        return these, those

    @property
    def has_dependencies(self) -> bool:
        """Whether the graph is of dependencies, and is seen from its roots."""
        is_apt = self.network.unit and self.is_access and not self.targets
        return bool(is_apt and self.ends[0])

    def lost_leg(self) -> str:
        """Return "source" or "target" if all of them are closed, and else ""."""
        if not self.is_access or not self.closed_vertices:
            return ""
        sources, targets = self.ends
        if self.targets and not targets:
            return "target"
        return "source" if not sources and (self.sources or not targets) else ""

    def among_all(self) -> "Model":
        """Return the question whether all reach each other, on the same network."""
        if not self.is_access:
            return self
        return replace(self, sources=(), targets=(), about="connectivity")

    # The graph to solve.

    @cached_property
    def is_alive(self) -> Flags:
        return ~flags_at(self.closed_vertices, self.network.graph.n_vertices)

    @cached_property
    def is_open(self) -> Flags:
        """Flag the edges that are not closed, and have both their ends."""
        links = self.names.links
        flags = ~flags_at(self.closed_edges, links.m)
        if self.closed_vertices:
            flags &= self.is_alive[links.tails] & self.is_alive[links.heads]
        return flags

    @cached_property
    def built(self) -> list[Way]:
        """The added edges that no closure touches."""
        return [
            way
            for way in self.added
            if self.is_alive[way.tail] and self.is_alive[way.head]
            if way.along == NONE or self.is_open[way.along]
        ]

    @property
    def is_changed(self) -> bool:
        return bool(self.closed_vertices or self.closed_edges or self.added)

    @cached_property
    def open_graph(self) -> Graph:
        """The user's graph with all its attributes, less what is closed."""
        graph = self.network.graph
        if not self.is_changed:
            return graph
        return graph._without(
            self.names.vertices(self.closed_vertices), self.closed_edges
        )

    @cached_property
    def _edges(self) -> tuple[Numbers, Numbers, Numbers]:
        """The numbers and the ends of the edges to solve, in their sorted order.

        The numbers of new edges follow those of the network.
        """
        links, new = (
            self.names.links,
            numbers_of([w[:2] for w in self.built]).reshape(-1, 2),
        )
        numbers = np.append(np.flatnonzero(self.is_open), links.m + np.arange(len(new)))
        tails = np.append(links.tails, new[:, 0])[numbers]
        heads = np.append(links.heads, new[:, 1])[numbers]
        order = (
            np.argsort(tails * links.n + heads, kind="stable")
            if len(new)
            else slice(None)
        )
        return numbers[order], tails[order], heads[order]

    @cached_property
    def graph(self) -> Graph:
        """The graph to solve. Once changed, it has only the values that are read."""
        network = self.network
        if not self.is_changed:
            return network.graph
        edges = Numbered(
            network.graph._roster, *(e.astype(np.int32) for e in self._edges[1:])
        )
        values = {}
        if network.has_lengths:
            values["length"] = self.by_edge(
                network.lengths, map(network.length, self.built)
            )
        if self.closed_vertices:
            edges = restrict(edges, self.is_alive)
        return assemble(
            edges, multigraph=network.graph.multigraph, edge_attributes=values
        )

    def with_streets(self) -> Graph:
        """Return the graph to solve, once it knows the twins that the network has."""
        if self.is_changed:
            links, new = self.names.links, self.built
            twin = np.append(links.twin, np.full(len(new), NONE))
            for e, way in enumerate(new, links.m):
                back = way.along
                if back == NONE and new[e - links.m - 1 : e - links.m] == [
                    Way(*way[1::-1])
                ]:
                    back = e - 1
                if back != NONE and twin[back] == NONE:
                    twin[e], twin[back] = back, e
            self.graph._links.twin = self._position[twin[self._edges[0]]]
        return self.graph

    def by_vertex(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return values of the network's vertices, for those of the graph to solve."""
        return values[self.is_alive] if self.closed_vertices else values

    def by_edge(self, values: NDArray[Any], of_built: Any) -> NDArray[Any]:
        """Return values of the network's edges and of new ones, for those to solve."""
        if not self.is_changed:
            return values
        return np.append(values, list(of_built)).take(self._edges[0])

    @cached_property
    def _position(self) -> Numbers:
        """For each edge, where it is in the graph to solve. NONE stays NONE."""
        position = np.full(self.names.links.m + len(self.built) + 1, NONE)
        position[self._edges[0]] = np.arange(len(self._edges[0]))
        return position

    @cached_property
    def alive(self) -> Numbers:
        """For each vertex of the graph to solve, its index in the network."""
        return np.flatnonzero(self.is_alive)

    @cached_property
    def solved_weights(self) -> NDArray[Any] | None:
        return None if self.weights is None else self.by_vertex(self.weights)

    @cached_property
    def analysis(self) -> Any:
        """The `Access` or the `Connectivity` of the graph to solve."""
        if not self.is_access:
            return Connectivity(self.graph, weights=self.solved_weights)
        sources, targets = (self.names.vertices(leg) or None for leg in self.ends)
        return Access(self.graph, sources, targets, weights=self.solved_weights)

    # Back to the user's graph.

    def way(self, e: int) -> Way:
        """Return an edge of the graph to solve, which is given by its position."""
        e = self._edges[0].item(e) if self.is_changed else e
        new = e - self.names.links.m
        return self.names.way(e) if new < 0 else self.built[new]

    def way_between(self, edge: Edge) -> Way:
        """Return the shortest open edge from one vertex to another."""
        links, index = self.graph._links, self.graph._roster.index
        copies = links.copies(index(edge[0]), index(edge[1]))
        return self.way(
            links.shortest_first(copies)[0] if len(copies) > 1 else copies[0]
        )

    def row(
        self, effect: Any, ways: Sequence[Way] | None = None, kind: str = ""
    ) -> Row:
        """Return the row of a `Failure`, a `Loss` or a `Detour`."""
        if ways is None:
            numbers = getattr(effect, "_edge_numbers", ())
            ways = [*map(self.way, numbers)] or [*map(self.way_between, effect.edges)]
        indices = [*map(self.network.graph._roster.index, effect.vertices)]
        kind = kind or ("vertex", "edge", "street")[len(ways)]
        row = Row(self.names, kind, indices, ways, effect=effect)
        if listed := getattr(effect, "cut_off_vertices", None):
            row.region = lambda: self.names.indices(listed())
            self.mark_border(row, effect)
        return row

    def mark_border(self, row: Row, failure: Any) -> None:
        """On a map, let a row say whether its region may have a way outside."""
        if (border := self._border) is not None:
            region = row.region
            row.values["border"] = lambda: border.may_help(
                failure() if callable(failure) else failure,
                self.alive.searchsorted(region()),
            )

    @cached_property
    def _border(self) -> MapBorder | None:
        if (marks := self.network.graph._attributes.get("border")) is None:
            return None
        is_true = Condition("border", "=", "true").passes
        is_border = (
            marks.column if marks.column.dtype == bool else is_true(marks.column)
        )
        return MapBorder(self.analysis, self.by_vertex(is_border & marks.present))

    # The analyses.

    def ranking(self, of: str, by: str) -> Ranking[Any]:
        """Return the single "edges" or "vertices" that matter. `row` takes each."""
        ranking: Ranking[Any] = getattr(self.analysis, f"rank_{of}")(by)
        return ranking

    def failing(self, of: str, least: float = 0) -> list[Any]:
        """Return the names of the single failures that cut off at least so much."""
        table = self.ranking(of, "cut_off")._table
        ends = [
            end[np.flatnonzero(table.columns["cut_off"] >= least)] for end in table.ends
        ]
        ends = [end[np.lexsort(ends[::-1])] for end in ends]
        return (
            table.names.take_pairs(*ends) if of == "edges" else table.names.take(*ends)
        )

    def single(self, part: int | Way) -> Row:
        """Return the row of one vertex or edge."""
        if isinstance(part, Way):
            return self.row(self.analysis.without_edge(*self.names.edge(part)), [part])
        return self.row(self.analysis.without_vertex(self.names.at(part)))

    def without(self, vertices: Sequence[int], ways: Sequence[Way], kind: str) -> Row:
        """Return the row of some parts that fail together, but for those closed."""
        m, links = self.names.links.m, self.graph._links
        ways = [
            w
            for w in ways
            if (w in self.built if w.edge == NONE else self.is_open[w.edge])
        ]
        edges = numbers_of(
            [m + self.built.index(w) if w.edge == NONE else w.edge for w in ways]
        )
        named: list[Any] = [*map(self.names.edge, ways)]
        if self.is_access:  # which copy fails matters to the delay
            copies = links.copy_numbers(
                self._position[edges] if self.is_changed else edges
            )
            named = [(*edge, i) for edge, i in zip(named, copies.tolist(), strict=True)]
        vertices = [v for v in vertices if self.is_alive[v]]
        effect = self.analysis.without(
            vertices=self.names.vertices(vertices), edges=named
        )
        return replace(self.row(effect, ways, kind), indices=vertices)

    def snapshot(self, of: str) -> Snapshot:
        """Return the analysis as arrays, for several failures at once."""
        if of == "streets":
            self.with_streets()
        return Snapshot(self.analysis, of)

    def parts(self, snapshot: Snapshot, parts: Any) -> tuple[list[int], list[Way]]:
        """Return the vertices and the edges that some parts of a snapshot are."""
        if snapshot.parts.of_vertices:
            return self.alive[numbers_of(parts)].tolist(), []
        return [], [
            self.way(e) for part in parts for e in snapshot.parts.edges_of(part)
        ]

    @cached_property
    def served(self) -> Numbers:
        return self.names.indices(self.analysis.served())

    @cached_property
    def component(self) -> Numbers:
        """For each vertex, its strong component; NONE if it is closed."""
        labels = np.full(len(self.is_alive), NONE)
        labels[self.alive] = strong_components(self.graph._succ, ints(0, NONE))[0]
        return labels

    @cached_property
    def sizes(self) -> Numbers:
        """The number of vertices in each strong component."""
        return np.bincount(self.component[self.alive])

    # What every answer says of its question.

    def columns(self, *, delay: bool = False) -> list[Column]:
        """Return the columns of a failure's row."""
        weighted = self.weights is not None
        heading = "Weight cut off" if weighted else "Cut off"
        what = "the total weight" if weighted else "the vertices"
        if self.is_access:
            each = " times the weight" if weighted else ""
            extra = f"the extra distance{each}, summed over all that still have a route"
            lost = f"{what} that {'is' if weighted else 'are'} no longer served"
            found = (
                [Column("delay", "Delay", extra, self.network.distance_unit)]
                if delay
                else []
            )
            found.append(Column("cut_off", heading, lost))
        else:
            pairs = "pairs of vertices that can no longer reach each other both ways"
            pairs += ", each counted as the product of its weights" if weighted else ""
            main = "heaviest" if weighted else "largest"
            found = [
                Column("lost_pairs", "Lost pairs", pairs),
                Column(
                    "cut_off",
                    heading,
                    f"{what} parted from the {main} piece that is left",
                ),
                Column("n_components"),
                Column("largest"),
            ]
        return found

    @property
    def marks(self) -> list[Column]:
        """The columns that put a failure's numbers in doubt."""
        return [BORDER] if "border" in self.network.graph._attributes else []

    def size(self) -> Record:
        return {"vertices": self.graph.n_vertices, "edges": self.graph.n_edges}

    def headline(self) -> str:
        n, m = self.size().values()
        return Heading(
            f"{title(self.network.file)}: {count(n, 'vertex')}, {count(m, 'edge')}"
        )

    def access_record(self) -> Record:
        """Return what JSON says of a question of access; nothing for another."""
        if not self.is_access:
            return {}
        sources, targets = map(self.names.vertices, self.ends)
        return {
            "access": {
                "sources": sources,
                "targets": targets,
                "served": len(self.served),
            }
        }

    def in_words(self) -> str:
        """Say what the sources and targets are, and why if nobody named them."""
        if not self.is_access:
            return ""
        sources, targets = (
            sample(map(self.names.spelled, leg), len(leg), 60) for leg in self.ends
        )
        if self.names_ends:
            legs = [
                f"{way} {x}" for way, x in (("from", sources), ("to", targets)) if x
            ]
            return f"This is about access {', and '.join(legs)}."
        if self.network.graph.roots:
            return (
                f"This is about access from the roots that the file names: {sources}."
            )
        why = "Fewer than half the vertices lie on cycles, so this"
        return (
            f"{why if self.network.has_few_cycles else 'This'} is about access from "
            f"where no edge enters: {sources}. (--from names other sources.)"
        )

    def unit_in_words(self) -> str:
        if self.network.has_lengths:
            return f"Distances are in {self.network.distance_unit}."
        return "The edges have no lengths, so distances are counted in steps."

    def no_cycle(self) -> Iterator[str]:
        """Yield why connectivity has nothing to show, if there is no cycle."""
        if self.sizes.max(initial=0) > 1:
            return
        yield ""
        if not self.graph.n_edges:
            yield "The graph has no edges, so there is nothing for a failure to cut."
            return
        yield (
            "The graph has no cycle, leaving aside any self-loops: no two vertices "
            "reach each other both ways, so no failure can part them. To see what "
            "every route from a given start must pass through, ask for its "
            "dominators:"
        )
        yield f"{INDENT}strongbridge dominators FILE --root START"
