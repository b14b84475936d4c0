# cython: nonecheck=True
"""A `Connectivity` or an `Access` as plain arrays, for work that is done outside it."""

from typing import Any

import cython
import numpy as np

from strongbridge._analysis import Analysis
from strongbridge._kernels.base.ctype import i64
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.parts import Parts, parts_of
from strongbridge._kernels.failures.aftermath import weights_of
from strongbridge.access.analysis import Access
from strongbridge.connectivity import Connectivity
from strongbridge.errors import ArgumentTypeError
from strongbridge.graph import Graph
from strongbridge.trips import check_parts


@cython.final
@cython.cclass
class Snapshot:
    """All indices are those of `graph`."""

    question: Analysis
    graph: Graph
    of: Any
    parts: Parts
    weights: Any
    ends: Any  # the sources and the targets, as given; None for a `Connectivity`
    _network: Network
    _version: i64

    def __init__(self, question: Any, of: Any) -> None:
        check_parts(of)
        if not isinstance(question, Analysis):
            question = Connectivity(question)
        elif not isinstance(question, (Access, Connectivity)):
            raise ArgumentTypeError(
                "question must be a Connectivity, an Access or a graph, "
                f"not a {type(question).__name__}"
            )
        self.question, self.of, self.ends = question, of, None
        with self.question._guard:
            self._network = self.question._network
            self._version = self.question._stats.updates
            self.graph = self.question._current_graph()
            visible = np.flatnonzero(self._network.visible())
            if isinstance(question, Access):
                access: Access = question
                access._choose_sources()
                self.weights = access._current_weights()[visible]
                labels = self.graph._labels
                self.ends = (
                    labels.indices(access._sources),
                    labels.indices(access._targets),
                )
            else:
                self.weights = weights_of(self._network.weights, visible)
        tails, heads = self.graph._ends()
        self.parts = parts_of(tails, heads, of)

    def legs(self) -> Any:
        """Return `ends`, with every vertex in place of those that were not given."""
        if self.ends is None:
            return None
        everyone = np.arange(self.graph.n_vertices, dtype=np.int32)
        return [ends if len(ends) else everyone for ends in self.ends]

    def check(self) -> None:
        """Raise if the question's graph has changed."""
        with self.question._guard:
            self.question._check_unchanged(self._network, self._version)

    def named(self, parts: Any) -> Any:
        """Return vertices, or edges as their ends. A street goes by its first edge."""
        labels = self.graph._labels
        if self.parts.of_vertices:
            return labels.take(parts)
        return labels.take_pairs(self.parts.tails[parts], self.parts.heads[parts])

    def failure(self, parts: Any) -> Any:
        """Return the `Failure` or the `Loss` of some parts together."""
        question: Any = self.question
        if self.parts.of_vertices:
            found = question.without(vertices=self.named(parts))
        else:
            numbers = [e for part in parts for e in self.parts.edges_of(part)]
            edges = self.named(numbers)
            if self.ends is not None:  # which copy fails matters to the delay
                edges = [
                    (*e, self._copy(k)) for e, k in zip(edges, numbers, strict=True)
                ]
            found = question.without(edges=edges)
        self.check()
        return found

    def _copy(self, e: Any) -> Any:
        tail, head, succ = self.parts.tails[e], self.parts.heads[e], self.graph._succ
        return np.count_nonzero(self.parts.heads[succ.start[tail] : e] == head)
