"""What one failure does to a graph."""

from typing import Protocol

from strongbridge._inputs.hints import V
from strongbridge._kernels.failures.aftermath import Numbers
from strongbridge.results.components import Components
from strongbridge.results.outage import Outage


class Aftermath(Protocol[V]):
    """The graph that a failure leaves."""

    def cut_off_vertices(self) -> list[V]: ...
    def components(self) -> Components[V]: ...
    def component(self, v: V) -> frozenset[V]: ...
    def strongly_connected(self, u: V, v: V) -> bool: ...


class Failure(Outage[V]):
    """What fails, and the strongly connected components that are left.

    With weights, every size is a sum of weights, and a lost pair counts the
    product of its two. Failures are equal when what failed and the numbers are.
    Only `Connectivity` makes one.
    """

    __slots__ = ("_after", "_numbers")

    def __init__(
        self,
        vertices: tuple[V, ...],
        edges: tuple[tuple[V, V], ...],
        numbers: tuple[float, ...],
        after: Aftermath[V],
    ) -> None:
        self._vertices, self._edges = vertices, edges
        self._numbers, self._after = numbers, after

    @property
    def n_components(self) -> int:
        """The number of components in the whole graph that is left."""
        return int(self._numbers[0])

    @property
    def largest(self) -> float:
        """The size of the largest component that is left; 0 if there is none."""
        return self._numbers[1]

    @property
    def smallest(self) -> float:
        """The size of the smallest component that is left; 0 if there is none."""
        return self._numbers[2]

    @property
    def lost_pairs(self) -> float:
        """The unordered pairs of survivors that stop being strongly connected."""
        return self._numbers[3]

    @property
    def cut_off(self) -> float:
        """The survivors of each hit component outside its largest remaining piece."""
        return self._numbers[4]

    def cut_off_vertices(self) -> list[V]:
        """Return the vertices that `cut_off` counts.

        The largest piece is chosen by weight, then count, then first vertex. For a
        single failure the time usually follows the length of the list.
        """
        return self._after.cut_off_vertices()

    def components(self) -> Components[V]:
        """Return the components of the whole graph that is left."""
        return self._after.components()

    def component(self, v: V) -> frozenset[V]:
        """Return the component that v is left in, empty if v failed. O(n) time."""
        return self._after.component(v)

    def strongly_connected(self, u: V, v: V) -> bool:
        """Return whether u and v still reach each other; False if one failed.

        O(1) time, amortised after an update.
        """
        return self._after.strongly_connected(u, v)

    def _known_numbers(self) -> dict[str, float]:
        return dict(zip(Numbers._fields, self._numbers, strict=True))
