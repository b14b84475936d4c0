"""How the single points of failure have changed."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from strongbridge._inputs.labels import Edge, Vertex

T = TypeVar("T")


class Changes(NamedTuple):
    """The net change in the strong bridges and articulation points; false if none."""

    new_bridges: list[Edge]
    gone_bridges: list[Edge]
    new_points: list[Vertex]
    gone_points: list[Vertex]

    def __bool__(self) -> bool:
        return any(self)


class ChangeCursor(Generic[T]):
    """One caller's place in the history of an analysis."""

    __slots__ = ("_poll",)

    def __init__(self, poll: Callable[[], T]) -> None:
        self._poll = poll

    def poll(self) -> T:
        """Return the change since the last poll, or since the cursor was made.

        Under the default engine the time follows what the updates touched.
        """
        return self._poll()

    def __reduce__(self) -> Any:
        raise TypeError("a cursor cannot be pickled or copied; make another")
