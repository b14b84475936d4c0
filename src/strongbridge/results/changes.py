"""How the single points of failure have changed."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from strongbridge._inputs.hints import V

T = TypeVar("T", covariant=True)


class Changes(NamedTuple, Generic[V]):
    """The net change in the strong bridges and articulation points; false if none."""

    new_bridges: list[tuple[V, V]]
    gone_bridges: list[tuple[V, V]]
    new_points: list[V]
    gone_points: list[V]

    def __bool__(self) -> bool:
        return any(self)


class ChangeCursor(Generic[T]):
    """What `track_changes` returns: one caller's view of an analysis's updates."""

    __slots__ = ("_poll",)

    def __init__(self, poll: Callable[[], T]) -> None:
        self._poll = poll

    def poll(self) -> T:
        """Return the change since the last poll, or since the cursor was made.

        Under the default engine the time follows what the updates touched. For an
        `Access` it is linear.
        """
        return self._poll()

    def __reduce__(self) -> Any:
        raise TypeError("a cursor cannot be pickled or copied; make another")
