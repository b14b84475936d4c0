"""What to build: a plan of a few links, and a complete cure."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import Edge, Indices, VertexIndex
from strongbridge._inputs.wording import count
from strongbridge.results.components import partition

Direction = Literal["in", "out"]


@dataclass(frozen=True)
class Plan(Generic[V]):
    """The new links that `Remedies.plan` chose, and the risk without and with them."""

    links: list[tuple[V, V]]
    edges: list[tuple[V, V]]
    cost: float
    risk_before: float
    risk_after: float

    def __repr__(self) -> str:
        risks = f"from {self.risk_before:,} to {self.risk_after:,}"
        return f"<Plan: {count(len(self.links), 'link')}, risk {risks}>"


class Shortfall(NamedTuple, Generic[V]):
    """The proof that no cure is smaller: sets that lack edges in, or out.

    The sets of vertices are disjoint, and each needs two such edges. A new edge serves
    at most one set, so a cure needs as many as they lack in all.
    """

    direction: Direction
    sets: list[frozenset[V]]


class Cure(Generic[V]):
    """The fewest new edges that cure a graph. Only `cure` makes one."""

    def __init__(
        self, edges: list[Edge], names: VertexIndex, way: Direction, label: Indices
    ) -> None:
        self._edges, self._names = edges, names
        self._direction, self._label = way, label

    @property
    def edges(self) -> list[tuple[V, V]]:
        """The edges to add, by source and then target."""
        return self._edges

    @property
    def certificate(self) -> Shortfall[V]:
        """The proof that fewer would not do. Each read makes its sets afresh."""
        sets = list(partition(self._names, self._label))
        return Shortfall(self._direction, sets)

    def __reduce__(self) -> Any:
        raise TypeError("a Cure cannot be pickled; keep its edges and certificate")

    def __repr__(self) -> str:
        return f"<Cure: {count(len(self.edges), 'edge')}>"
