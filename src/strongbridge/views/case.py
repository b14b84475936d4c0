"""One network, and what is asked about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.roster import Edge, Vertex
from strongbridge._kernels.access.service import unentered
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.graph import Graph
from strongbridge.views.names import Names


@dataclass
class Case:
    """A graph, with any weights in vertex order, and any sources and targets.

    `whole` is the graph before anything was closed. It settles which question fits.
    """

    graph: Graph
    weights: NDArray[Any] | None = None
    sources: Sequence[Vertex] = ()
    targets: Sequence[Vertex] = ()
    whole: Graph | None = None
    area: tuple[Sequence[Vertex], Sequence[Edge]] | None = None  # all that is ranked
    is_in_metres: bool = False  # the lengths of the edges

    @property
    def asks_access(self) -> bool:
        """Whether the user named sources or targets."""
        return bool(self.sources or self.targets)

    @cached_property
    def leads_with_access(self) -> bool:
        """Whether access was asked about, or is the question that fits the graph."""
        return self.asks_access or bool(self._whole.roots) or self.has_few_cycles

    @cached_property
    def has_few_cycles(self) -> bool:
        """Whether fewer than half the vertices lie on cycles, self-loops aside."""
        sizes = np.bincount(strong_components(self._whole._succ, ints(0, NONE))[0])
        return bool(2 * sizes[sizes > 1].sum() < self._whole.n_vertices)

    @property
    def question(self) -> Connectivity | Access:
        """The analysis to lead with."""
        return self.access if self.leads_with_access else self.connectivity

    @cached_property
    def connectivity(self) -> Connectivity:
        return Connectivity(self.graph, weights=self.whole_weights)

    @cached_property
    def access(self) -> Access:
        sources, whole = self.sources, self._whole
        if not self.asks_access:  # a closure must not make new sources
            sources = whole.roots or whole._roster.take(unentered(whole._succ))
            sources = [v for v in sources if v in self.graph]
        return Access(
            self.graph, sources or None, self.targets or None, weights=self.weights
        )

    @cached_property
    def names(self) -> Names:
        return Names(self.graph)

    @cached_property
    def whole_weights(self) -> NDArray[Any] | None:
        """The weights as integers. The largest fractions go up, so the total holds."""
        if self.weights is None or not self.has_fractions:
            return self.weights
        whole = np.floor(self.weights)
        order = np.argsort(whole - self.weights, kind="stable")
        whole[order[: round((self.weights - whole).sum())]] += 1
        return np.asarray(whole)

    @property
    def has_fractions(self) -> bool:
        return self.weights is not None and bool(np.any(self.weights % 1))

    @property
    def has_lengths(self) -> bool:
        return "length" in self.graph.edge_attributes

    @property
    def _whole(self) -> Graph:
        return self.graph if self.whole is None else self.whole
