"""What a failure does to access, and to trips."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.hints import V
from strongbridge._kernels.delays.ways_round import WayRound
from strongbridge.results.outage import Outage


class Loss(Outage[V]):
    """Who would stop being served, or travel farther, if some parts failed.

    The `Access` that makes it does not change. Two losses are equal when what failed
    and `cut_off` are.

    After an update, the lists raise `StaleResultError`, and so do a `delay` and a
    `late` that have not been read.

    Examples
    --------
    >>> import strongbridge as sb
    >>> fire = sb.Access([(0, 1), (0, 2), (2, 1), (2, 3)], [0], limit=1)
    >>> fire.without_edge(0, 2).cut_off_vertices()
    [2, 3]
    >>> loss = fire.without_edge(0, 1)
    >>> loss.cut_off, loss.delay, loss.late_vertices()
    (0, 1, [1])
    """

    __slots__ = ("_ask", "_cut_off", "_known", "_list_cut_off")

    def __init__(
        self,
        vertices: tuple[V, ...],
        edges: tuple[tuple[V, V], ...],
        cut_off: float,
        list_cut_off: Callable[[], list[V]],
        ask: Callable[[str], Any],
    ) -> None:
        self._vertices, self._edges, self._cut_off = vertices, edges, cut_off
        self._list_cut_off, self._ask = list_cut_off, ask  # see `access.losses.Effects`
        self._known: dict[str, float] = {}
        self._edge_numbers = ()

    @property
    def cut_off(self) -> float:
        """The weight of the surviving vertices that stop being served."""
        return self._cut_off

    @property
    def delay(self) -> float:
        """The sum of weight times extra distance, over the vertices that were served.

        Each leg, from a source and to a target, counts the survivors that still have
        it. Unless the loss comes from a ranking by delay, the first read takes a
        shortest-path search.
        """
        return self._number("delay")

    @property
    def late(self) -> float:
        """The weight of the survivors that were within the `limit`, and no longer are.

        A vertex must be within it on every leg. Those of them that are cut off count
        too, so with no limit this is `cut_off`.
        """
        return self._number("late")

    def _number(self, name: str) -> float:
        if name not in self._known:
            self._known[name] = self._ask(name)
        return self._known[name]

    def cut_off_vertices(self) -> list[V]:
        """Return the vertices that `cut_off` counts."""
        return self._list_cut_off()

    def late_vertices(self) -> list[V]:
        """Return the vertices that `late` counts."""
        found: list[V] = self._ask("late_vertices")
        return found

    def _known_numbers(self) -> dict[str, Any]:
        return {"cut_off": self._cut_off}


class Wait(NamedTuple):
    """Those who still get there after a failure, but by a longer route."""

    weight: float = 0
    mean: float = 0  # this and the next: of the extra distances
    worst: float = 0


class Detour(Outage[V]):
    """What closing one part does to all trips: an item of the ranking `detours`."""

    __slots__ = ("_cut_off", "_delay", "_error", "_wait")

    def __init__(
        self,
        vertices: tuple[V, ...],
        edges: tuple[tuple[V, V], ...],
        edge_numbers: Sequence[int],
        figures: tuple[float, float, float, Wait],
    ) -> None:
        self._vertices, self._edges, self._edge_numbers = vertices, edges, edge_numbers
        self._delay, self._cut_off, self._error, self._wait = figures

    @property
    def delay(self) -> float:
        """The extra distance, summed over the trips that are still possible."""
        return self._delay

    @property
    def error(self) -> float:
        """How far an estimated `delay` may be from the truth; 0 if it is exact.

        For the first rows of a ranking, that holds in over nine samples of ten.
        """
        return self._error

    @property
    def cut_off(self) -> float:
        """The number of trips that become impossible."""
        return self._cut_off

    def _known_numbers(self) -> dict[str, Any]:
        return {"delay": self._delay, "cut_off": self._cut_off}


def ranked_loss(loss: Loss, by: str, figure: float, numbers: Sequence[int]) -> Loss:
    """Give a new loss what its ranking by "delay" or by "late" knows already."""
    loss._known[by], loss._edge_numbers = figure, numbers
    return loss


# For the layers above, which work by indices.


def wait_of(effect: Loss | Detour) -> Wait:
    """Return how much farther those get who are late, or with no limit, anyone."""
    return effect._wait if isinstance(effect, Detour) else effect._ask("wait")


def way_round_of(loss: Loss) -> WayRound | None:
    """Return the new route of the one who waits longest, if anyone waits."""
    found: WayRound | None = loss._ask("way_round")
    return found


def delays_of(loss: Loss) -> NDArray[np.float64]:
    """Return how much farther each vertex gets, on the legs that it still has."""
    return np.asarray(loss._ask("delays"))


def renumbered_detour(
    detour: Detour, vertices: tuple[Any, ...], edge_numbers: Sequence[int]
) -> Detour:
    """Return the same figures for other vertices and other numbers of edges."""
    figures = detour.delay, detour.cut_off, detour.error, detour._wait
    return Detour(vertices, detour.edges, edge_numbers, figures)
