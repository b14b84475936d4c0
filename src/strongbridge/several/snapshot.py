"""A `Connectivity` or an `Access` as plain arrays, for work that is done outside it."""

from typing import Any, get_args

import numpy as np

from strongbridge._analysis import Analysis, State
from strongbridge._inputs.arguments import check_choice
from strongbridge._kernels.base.parts import parts_of
from strongbridge.connectivity import Connectivity
from strongbridge.trips import Parts


class Snapshot:
    """The `State` of a question, and the parts of its graph that can fail."""

    def __init__(self, question: Any, of: Any) -> None:
        check_choice(of, get_args(Parts), "of")
        if not isinstance(question, Analysis):
            question = Connectivity(question)
        self.question, self.of = question, of
        state: State = question._state()
        self._moment, self.graph, self.weights, self.ends = state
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
        self._moment.check()

    def named(self, parts: Any) -> Any:
        """Return vertices, or edges as their ends. A street goes by its first edge."""
        roster = self.graph._roster
        if self.parts.of_vertices:
            return roster.take(parts)
        return roster.take_pairs(self.parts.tails[parts], self.parts.heads[parts])

    def failure(self, parts: Any) -> Any:
        """Return the `Failure` or the `Loss` of some parts together."""
        question = self.question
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

    def _copy(self, e: int) -> Any:
        """Return the position of an edge among its parallel copies."""
        tail, head, succ = self.parts.tails[e], self.parts.heads[e], self.graph._succ
        return np.count_nonzero(self.parts.heads[succ.start[tail] : e] == head)
