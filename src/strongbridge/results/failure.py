"""What one failure does to a graph."""

from typing import Protocol

from strongbridge._inputs.labels import Edge, Vertex
from strongbridge._kernels.failures.aftermath import Numbers
from strongbridge.results.components import Components
from strongbridge.results.outage import Outage


class Scene(Protocol):
    """The graph that a failure leaves."""

    def cut_off_vertices(self) -> list[Vertex]: ...
    def components(self) -> Components: ...
    def component(self, v: Vertex) -> frozenset[Vertex]: ...
    def strongly_connected(self, u: Vertex, v: Vertex) -> bool: ...


class Failure(Outage):
    """What fails, and the strongly connected components that are left.

    With weights, every size is a sum of weights, and a lost pair counts the
    product of its two. Failures are equal when what failed and the numbers are.
    Only `Connectivity` makes one.
    """

    __slots__ = ("_numbers", "_scene")

    def __init__(
        self,
        vertices: tuple[Vertex, ...],
        edges: tuple[Edge, ...],
        numbers: tuple[int, ...],
        scene: Scene,
    ) -> None:
        self._vertices, self._edges = vertices, edges
        self._numbers, self._scene = numbers, scene

    @property
    def n_components(self) -> int:
        """The number of components in the whole graph that is left."""
        return self._numbers[0]

    @property
    def largest(self) -> int:
        """The size of the largest component that is left; 0 if there is none."""
        return self._numbers[1]

    @property
    def smallest(self) -> int:
        """The size of the smallest component that is left; 0 if there is none."""
        return self._numbers[2]

    @property
    def lost_pairs(self) -> int:
        """The unordered pairs of survivors that stop being strongly connected."""
        return self._numbers[3]

    @property
    def cut_off(self) -> int:
        """The survivors of each hit component outside its largest remaining piece."""
        return self._numbers[4]

    def cut_off_vertices(self) -> list[Vertex]:
        """Return the vertices that `cut_off` counts.

        The largest piece is chosen by weight, then count, then first vertex. For a
        single failure the time usually follows the length of the list.
        """
        return self._scene.cut_off_vertices()

    def components(self) -> Components:
        """Return the components of the whole graph that is left."""
        return self._scene.components()

    def component(self, v: Vertex) -> frozenset[Vertex]:
        """Return the component that v is left in; it is empty if v failed."""
        return self._scene.component(v)

    def strongly_connected(self, u: Vertex, v: Vertex) -> bool:
        """Return whether u and v still reach each other; False if one failed. O(1)."""
        return self._scene.strongly_connected(u, v)

    def _known_numbers(self) -> dict[str, int]:
        return dict(zip(Numbers._fields, self._numbers, strict=True))
