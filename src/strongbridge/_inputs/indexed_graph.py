"""A graph by vertex indices and edge numbers, as the package's layers share it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import EdgeValues, checked_lengths, take_values
from strongbridge._inputs.links import Links
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, VertexIndex
from strongbridge._inputs.vertex_values import VertexColumn
from strongbridge._inputs.weights import LARGEST
from strongbridge._inputs.wording import no_such
from strongbridge._kernels.base.adjacency import SortedLists, edge_ends
from strongbridge.errors import ArgumentError


class IndexedGraph:
    """The arrays behind a `Graph`, which `indexed(graph)` hands out. None may change.

    `succ` and `pred` are the neighbour lists, and `attributes` the columns of the
    vertices. An edge's number is its position in `succ`. In place of `edge_values`,
    the graph of which this is the reverse may be given.
    """

    def __init__(
        self,
        vertex_index: VertexIndex,
        succ: SortedLists,
        pred: SortedLists,
        attributes: Mapping[str, VertexColumn],
        edge_values: EdgeValues | IndexedGraph,
    ) -> None:
        self.vertex_index, self.succ, self.pred = vertex_index, succ, pred
        self.attributes, self._values = attributes, edge_values

    @property
    def edge_values(self) -> EdgeValues:
        """The columns of the edges. A reversed graph reorders them on first use."""
        if isinstance(forward := self._values, IndexedGraph):
            values = forward.edge_values
            if values:
                order = np.argsort(forward.ends()[1], kind="stable")
                values = take_values(values, order, turned=True)
            self._values = values
            return values
        return forward

    @cached_property
    def links(self) -> Links:
        """Each edge's parallel copies, twin and street."""
        return Links(self.succ, self.pred, self.edge_values)

    def ends(self) -> tuple[Indices, Indices]:
        """Return the tail and the head of every edge."""
        tails, heads = edge_ends(self.succ)
        return np.asarray(tails), np.asarray(heads)

    def numbered(self) -> Numbered:
        """Return the edges in the form from which graphs are assembled."""
        return Numbered(self.vertex_index, *self.ends())

    def lengths(self, name: str | None) -> NDArray[np.float64]:
        """Return an edge attribute as checked lengths. With no name, each is 1."""
        if name is None:
            return np.ones(self.succ.m)
        if name not in self.edge_values:
            raise ArgumentError(no_such("edge attribute", name, self.edge_values))
        lengths = checked_lengths(self.edge_values[name], self.numbered(), name)
        if lengths.max(initial=0) > LARGEST:
            raise ArgumentError(
                f"a {name} of {lengths.max():g} is past the limit of {LARGEST:g}"
            )
        return lengths
