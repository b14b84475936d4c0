"""`Failure`: what closing some vertices and edges does to the strong components."""

from typing import Protocol

from strongbridge._inputs.hints import V
from strongbridge._kernels.failures.aftermath import Numbers
from strongbridge.results.components import Components
from strongbridge.results.outage import Outage


class Aftermath(Protocol[V]):
    """The graph that a failure leaves. It answers the calls of the `Failure`."""

    def cut_off_vertices(self) -> list[V]:
        """Do as `Failure.cut_off_vertices`."""

    def components(self) -> Components[V]:
        """Do as `Failure.components`."""

    def component(self, v: V) -> frozenset[V]:
        """Do as `Failure.component`."""

    def strongly_connected(self, u: V, v: V) -> bool:
        """Do as `Failure.strongly_connected`."""


class Failure(Outage[V]):
    """What some vertices and edges would cut off, if they failed.

    It describes the strong components that are left; the `Connectivity` that makes it
    does not change. With weights, every size is a sum of weights, and a lost pair
    counts the product of its two. Two failures are equal when what failed and the
    numbers are.

    The numbers stay valid after an update, but the methods then raise
    `StaleResultError`.

    Examples
    --------
    >>> import strongbridge as sb
    >>> roads = sb.Connectivity([(1, 2), (2, 1), (2, 3), (3, 1)])
    >>> failure = roads.without_edge(2, 3)
    >>> failure.edge, failure.cut_off, failure.lost_pairs
    ((2, 3), 1, 2)
    >>> failure.cut_off_vertices(), failure.strongly_connected(1, 2)
    ([3], True)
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
        """The number of unordered pairs of survivors that stop reaching each other."""
        return self._numbers[3]

    @property
    def cut_off(self) -> float:
        """The number of survivors that are cut off.

        They are those outside the largest piece that is left of their component.
        Between pieces of equal weight, the one with more vertices is the largest, and
        then the one with the first vertex.
        """
        return self._numbers[4]

    def cut_off_vertices(self) -> list[V]:
        """List the vertices that `cut_off` counts.

        After a single failure, the time usually follows the length of the list.
        """
        return self._after.cut_off_vertices()

    def components(self) -> Components[V]:
        """Return the `Components` of the whole graph that is left. About O(n) time."""
        return self._after.components()

    def component(self, v: V) -> frozenset[V]:
        """Return the component that `v` is left in, empty if it failed. O(n) time."""
        return self._after.component(v)

    def strongly_connected(self, u: V, v: V) -> bool:
        """Return whether `u` and `v` still reach each other; False if one failed.

        It takes O(1) time, amortised after an update.
        """
        return self._after.strongly_connected(u, v)

    def _known_numbers(self) -> dict[str, float]:
        return dict(zip(Numbers._fields, self._numbers, strict=True))
