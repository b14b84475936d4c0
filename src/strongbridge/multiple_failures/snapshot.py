"""A `Connectivity` or an `Access` as plain arrays, for work that is done outside it."""

from typing import Any, get_args

import numpy as np

from strongbridge._analysis import Analysis, state_of
from strongbridge._inputs.arguments import check_choice
from strongbridge._inputs.hints import PartKind
from strongbridge._inputs.links import numbers_of
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.parts import Parts
from strongbridge.connectivity import Connectivity
from strongbridge.graph import indexed


class Snapshot:
    """A question as plain arrays, with the `parts` of its graph that can fail.

    `rank_pairs` and `worst_failures` work on one, outside the lock of the analysis.
    """

    def __init__(self, question: Any, of: Any) -> None:
        check_choice(of, get_args(PartKind), "of")
        if not isinstance(question, Analysis):
            question = Connectivity(question)
        self.question, self.of = question, of
        self._moment, self.graph, self.weights, self.ends = state_of(question)
        tails, heads = indexed(self.graph).ends()
        twin = np.full_like(tails, NONE)
        if of == "streets":
            twin = indexed(self.graph).links.twin.astype(np.int32)
        self.parts = Parts(tails, heads, twin, of == "vertices")
        # The vertices that the search for the worst never chooses.
        self.spared = np.union1d(*self.ends) if self.ends else np.empty(0, np.int32)

    def legs(self) -> Any:
        """Return `ends`, with every vertex in place of those that were not given."""
        if self.ends is None:
            return None
        everyone = np.arange(self.graph.n_vertices, dtype=np.int32)
        return [ends if len(ends) else everyone for ends in self.ends]

    def check(self) -> None:
        """Raise if the question's graph has changed."""
        self._moment.check()

    def named(self, parts: Any) -> Any:
        """Return vertices, or edges as their ends. A street goes by its first edge."""
        vertex_index = indexed(self.graph).vertex_index
        if self.parts.of_vertices:
            return vertex_index.take(parts)
        return vertex_index.take_pairs(self.parts.tails[parts], self.parts.heads[parts])

    def failure(self, parts: Any) -> Any:
        """Return the `Failure` or the `Loss` of some parts together."""
        question = self.question
        if self.parts.of_vertices:
            found = question.without(vertices=self.named(parts))
        else:
            numbers = [e for part in parts for e in self.parts.edges_of(part)]
            edges = self.named(numbers)
            if self.ends is not None:  # which copy fails matters to the delay
                links = indexed(self.graph).links
                copies = links.copy_numbers(numbers_of(numbers)).tolist()
                edges = [(*e, k) for e, k in zip(edges, copies, strict=True)]
            found = question.without(edges=edges)
        self.check()
        return found
