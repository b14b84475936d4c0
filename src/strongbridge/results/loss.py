"""What a failure does to access, and to trips."""

from collections.abc import Callable
from typing import Any

from strongbridge._inputs.hints import V
from strongbridge.results.outage import Outage


class Loss(Outage[V]):
    """What fails, who stops being served, and how much farther the others travel.

    Losses are equal when what failed and `cut_off` are. Only `Access` makes one.
    """

    __slots__ = ("_cut_off", "_delay", "_edge_numbers", "_find_delay", "_list_cut_off")

    def __init__(
        self,
        vertices: tuple[V, ...],
        edges: tuple[tuple[V, V], ...],
        cut_off: float,
        list_cut_off: Callable[[], list[V]],
        find_delay: Callable[[], float],
    ) -> None:
        self._vertices, self._edges, self._cut_off = vertices, edges, cut_off
        self._list_cut_off, self._find_delay = list_cut_off, find_delay
        self._delay: float | None = None
        self._edge_numbers: tuple[int, ...] = ()  # only a ranking by delay sets them

    @property
    def cut_off(self) -> float:
        """The weight of the surviving vertices that stop being served."""
        return self._cut_off

    @property
    def delay(self) -> float:
        """The sum of weight times extra distance, over the vertices that were served.

        Each leg, from a source and to a target, counts the survivors that still have
        it. Unless it comes from a ranking by delay, the first read takes a search.
        """
        if self._delay is None:
            self._delay = self._find_delay()
        return self._delay

    def cut_off_vertices(self) -> list[V]:
        """Return the vertices that `cut_off` counts."""
        return self._list_cut_off()

    def _known_numbers(self) -> dict[str, Any]:
        return {"cut_off": self._cut_off}


class Detour(Outage[V]):
    """What fails, and what that does to all trips. Only `detours` makes one."""

    __slots__ = ("_cut_off", "_delay", "_edge_numbers")

    def __init__(
        self,
        vertices: tuple[V, ...],
        edges: tuple[tuple[V, V], ...],
        delay: float,
        cut_off: float,
        edge_numbers: tuple[int, ...],
    ) -> None:
        self._vertices, self._edges, self._edge_numbers = vertices, edges, edge_numbers
        self._delay, self._cut_off = delay, cut_off

    @property
    def delay(self) -> float:
        """The extra distance, summed over the trips that are still possible."""
        return self._delay

    @property
    def cut_off(self) -> float:
        """The number of trips that become impossible."""
        return self._cut_off

    def _known_numbers(self) -> dict[str, Any]:
        return {"delay": self._delay, "cut_off": self._cut_off}
