"""`Outage`: the base of the results that are about a failure."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Generic

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import show
from strongbridge.results.notebook import html_table

_MOST_NAMED = 5


class Outage(ABC, Generic[V]):
    """Some vertices and edges that fail together, and some numbers about that.

    Two are equal if the parts and the numbers are.
    """

    __slots__ = ("_edge_numbers", "_edges", "_vertices")

    _vertices: tuple[V, ...]
    _edges: tuple[tuple[V, V], ...]
    _edge_numbers: Sequence[int]  # see `edge_numbers`

    @abstractmethod
    def _known_numbers(self) -> Mapping[str, Any]:
        """Return the numbers that cost nothing to give."""

    @property
    def vertices(self) -> tuple[V, ...]:
        """The vertices that failed, as a tuple."""
        return self._vertices

    @property
    def edges(self) -> tuple[tuple[V, V], ...]:
        """The edges that failed, as a tuple."""
        return self._edges

    @property
    def vertex(self) -> V | None:
        """The vertex, if one vertex is all that failed, and else None."""
        is_alone = len(self._vertices) == 1 and not self._edges
        return self._vertices[0] if is_alone else None

    @property
    def edge(self) -> tuple[V, V] | None:
        """The edge, if one edge is all that failed, and else None."""
        return self._edges[0] if len(self._edges) == 1 and not self._vertices else None

    def _key(self) -> tuple[Any, ...]:
        return self._vertices, self._edges, *self._known_numbers().values()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _title(self) -> str:
        kinds = ("vertex", "vertices", self._vertices), ("edge", "edges", self._edges)
        named = [
            f"{one if len(parts) == 1 else several} {_first_few(parts)}"
            for one, several, parts in kinds
            if parts
        ]
        return f"{type(self).__name__} of {'; '.join(named) or 'nothing'}"

    def __repr__(self) -> str:
        numbers = self._known_numbers().items()
        return f"<{self._title()}: {', '.join(f'{k}={n}' for k, n in numbers)}>"

    def _repr_html_(self) -> str:
        numbers = self._known_numbers()
        return html_table(self._title(), list(numbers), [numbers.values()], 1)

    def __reduce__(self) -> Any:
        name = type(self).__name__
        raise TypeError(f"a {name} cannot be pickled; keep its numbers instead")


def edge_numbers(outage: Outage) -> Sequence[int]:
    """Return the positions in `graph.edges` of the edges that fail.

    They tell parallel copies apart. A row of `detours` has them, and a row of a
    ranking by delay or by `late`.
    """
    return outage._edge_numbers


def _first_few(parts: tuple[Any, ...]) -> str:
    names, rest = ", ".join(map(show, parts[:_MOST_NAMED])), len(parts) - _MOST_NAMED
    return f"{names} and {rest:,} more" if rest > 0 else names
