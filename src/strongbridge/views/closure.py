"""What `what-if` says about some failures, all at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from strongbridge._inputs.roster import Vertex
from strongbridge.access import Access
from strongbridge.errors import Error
from strongbridge.results import Failure, Loss
from strongbridge.views import rows
from strongbridge.views.case import Case
from strongbridge.views.drawing import Drawing
from strongbridge.views.groups import Closer
from strongbridge.views.outside import Outside


class Closure:
    """Vertices that fail, and edges by their position in `graph.edges`."""

    def __init__(
        self, case: Case, vertices: Sequence[Vertex], edges: Sequence[int]
    ) -> None:
        self.case, self.vertices, self._numbers = case, vertices, edges
        self._closer = Closer(case.graph)
        self.edges = self._closer.pairs(edges)

    @cached_property
    def failure(self) -> Failure:
        return self.case.connectivity.without(vertices=self.vertices, edges=self.edges)

    @cached_property
    def loss(self) -> Loss:
        loss: Loss = self._closer.without(
            self.case.access, self.vertices, self._numbers
        )
        return loss

    @property
    def effect(self) -> Failure | Loss:
        """The answer to the question that fits."""
        return self.loss if self.case.leads_with_access else self.failure

    @cached_property
    def pieces(self) -> list[list[Vertex]]:
        """The components that the cut-off vertices form, largest first."""
        left, position = (
            set(self.failure.cut_off_vertices()),
            self.case.graph._roster.index,
        )
        pieces = self.failure.components() if left else ()
        return [sorted(piece, key=position) for piece in pieces if piece <= left]

    @cached_property
    def dependents(self) -> list[Vertex]:
        """The surviving vertices that could reach a failed part."""
        failed = set(self.vertices)
        if not (ends := failed | {u for u, _ in self.edges}):
            return []
        return [
            v for v in Access(self.case.graph, None, ends).served() if v not in failed
        ]

    def _known_delay(self) -> float | None:
        try:
            return self.loss.delay
        except Error:  # some length is missing, which the text explains
            return None

    def draw(self, drawing: Drawing) -> None:
        """Add what fails, and the streets that it cuts off."""
        effect = self.effect
        numbers = rows.numbers(effect)
        drawing.edges("failed_edges", drawing.once(self._numbers), **numbers)
        drawing.vertices("failed_vertices", self.vertices, **numbers)
        drawing.streets("cut_off", effect.cut_off_vertices(), self.vertices)
        drawing.vertices("cut_off_vertices", effect.cut_off_vertices())

    def record(self, file: str) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        record: dict[str, Any] = {
            "file": file,
            "vertices": list(self.vertices),
            "edges": [*map(rows.edge_record, self.edges)],
            **rows.numbers(self.failure),
            "cut_off_vertices": self.failure.cut_off_vertices(),
            "cut_off_components": self.pieces,
        }
        if self.case.leads_with_access:
            lost = self.loss.cut_off_vertices()
            record["access"] = {"cut_off": self.loss.cut_off, "cut_off_vertices": lost}
            if self.case.asks_access:
                record["access"]["delay"] = self._known_delay()
            record["dependents"] = self.dependents
        return record | Outside(self.case.question).record(self.effect)
