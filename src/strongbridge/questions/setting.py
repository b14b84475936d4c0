"""The setting of a question: a network, what is asked of it, and what has changed.

Vertices and edges are numbered as in the network that was read, whatever has been
closed or added since. Added edges come after the network's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import checked_lengths
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge.formats.maps.earth import Floats
from strongbridge.graph import Graph, assemble, graph_without, indexed
from strongbridge.questions.names import Names, Way
from strongbridge.questions.network import LoadedNetwork


@dataclass(frozen=True, eq=False, repr=False)
class Setting:
    """A network, what is asked about it, and what is closed or added.

    Without sources or targets, `about` is the question, or None for the one that fits
    the network as it was read: a closure must not change what is asked.
    """

    network: LoadedNetwork
    weights: NDArray[Any] | None = None
    sources: Sequence[int] = ()
    targets: Sequence[int] = ()
    about: Literal["access", "connectivity"] | None = None
    closed_vertices: Sequence[int] = ()
    closed_edges: Sequence[int] = ()
    added: Sequence[Way] = ()
    shapes: Sequence[Any] = ()  # Shapely's, of what is closed; only to be drawn
    typed: Sequence[Sequence[Any]] = ((), ())  # the sources and targets, as given
    notes: Sequence[str] = ()  # how the arguments were taken
    noun: tuple[str, str] | None = None  # what one unit of weight is, and several are

    # What is asked.

    @property
    def names(self) -> Names:
        """What people call the network's vertices and edges."""
        return self.network.names

    @property
    def vertex_index(self) -> VertexIndex:
        """The network's vertices, and the index of each."""
        return indexed(self.network.graph).vertex_index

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
        is_open = self.is_alive.item
        return sorted(filter(is_open, sources)), sorted(filter(is_open, self.targets))

    @property
    def limit(self) -> float | None:
        """How far is too far, if this is about access and that is asked."""
        return self.network.measure.limit if self.is_access else None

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

    def among_all(self) -> Self:
        """Return the question whether all reach each other, on the same network."""
        if not self.is_access:
            return self
        return replace(self, sources=(), targets=(), about="connectivity")

    def closing(self, vertices: Sequence[int], edges: Any) -> Self:
        """Return the same question, once some more vertices and edges are closed."""
        vertices = [*self.closed_vertices, *vertices]
        edges = [*self.closed_edges, *numbers_of(edges).tolist()]
        return replace(self, closed_vertices=vertices, closed_edges=edges)

    # What is open.

    @cached_property
    def is_alive(self) -> Flags:
        """Flags of the vertices that are not closed."""
        return ~flags_at(self.closed_vertices, self.network.graph.n_vertices)

    @cached_property
    def alive(self) -> Numbers:
        """The vertices that are not closed, which are those of the graph to solve."""
        return np.flatnonzero(self.is_alive)

    @cached_property
    def is_open(self) -> Flags:
        """Flags of the edges that are not closed, and have both their ends."""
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
        """Whether anything is closed or added."""
        return bool(self.closed_vertices or self.closed_edges or self.added)

    def has(self, part: int | Way) -> bool:
        """Return whether a vertex or an edge is open."""
        if not isinstance(part, Way):
            return bool(self.is_alive[part])
        if part.edge == NONE:
            return part in self.built
        return bool(self.is_open[part.edge])

    @cached_property
    def open_graph(self) -> Graph:
        """The user's graph with all its attributes, less what is closed."""
        if not self.is_changed:
            return self.network.graph
        vertices = self.names.vertices(self.closed_vertices)
        return graph_without(self.network.graph, vertices, self.closed_edges)

    # The numbers of edges.

    @cached_property
    def all_ends(self) -> tuple[Numbers, Numbers]:
        """The tails and the heads of the network's edges, and then of the new ones."""
        links, new = self.names.links, numbers_of([way[:2] for way in self.built])
        if not self.built:
            return links.tails, links.heads
        return np.append(links.tails, new[:, 0]), np.append(links.heads, new[:, 1])

    def number(self, way: Way) -> int:
        """Return the position of an edge in `all_ends`."""
        m = self.names.links.m
        return m + self.built.index(way) if way.edge == NONE else way.edge

    def numbered(self, number: int) -> Way:
        """Return the edge at a position in `all_ends`."""
        new = number - self.names.links.m
        return self.names.way(number) if new < 0 else self.built[new]

    @cached_property
    def lengths(self) -> Floats:
        """What the edges measure, as in `all_ends`. Raises if one has no value."""
        network, graph = self.network, indexed(self.network.graph)
        if (key := network.measure.key) is None:
            return np.ones(network.graph.n_edges + len(self.built))
        own = checked_lengths(graph.edge_values[key], graph.numbered(), key)
        return np.append(own, [*map(network.length, self.built)])

    # The graph to solve.

    @cached_property
    def open_edges(self) -> Numbers:
        """For each edge of the graph to solve, its position in `all_ends`."""
        numbers = np.flatnonzero(np.append(self.is_open, [True] * len(self.built)))
        if not self.built:
            return numbers
        tails, heads = (end[numbers] for end in self.all_ends)
        return numbers[np.lexsort((heads, tails))]

    @cached_property
    def graph(self) -> Graph:
        """The graph to solve. Once changed, its only values are its `length`."""
        network = self.network
        if not self.is_changed:
            return network.graph
        ends = (end[self.open_edges].astype(np.int32) for end in self.all_ends)
        edges, values = Numbered(self.vertex_index, *ends), {}
        if network.has_lengths:
            lengths = np.append(network.lengths, [*map(network.length, self.built)])
            values["length"] = lengths[self.open_edges]
        if self.closed_vertices:
            edges = restrict(edges, self.is_alive)
        multigraph = network.graph.multigraph
        return assemble(edges, multigraph=multigraph, edge_attributes=values)

    @cached_property
    def component(self) -> Numbers:
        """For each vertex, its strong component; NONE if it is closed."""
        labels = np.full(len(self.is_alive), NONE)
        labels[self.alive] = strong_labels(indexed(self.graph).succ)
        return labels

    @cached_property
    def sizes(self) -> Numbers:
        """The number of vertices in each strong component."""
        return np.bincount(self.component[self.component != NONE])
