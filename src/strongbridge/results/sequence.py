"""The base of the read-only sequences among the results."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, overload

T = TypeVar("T", covariant=True)


class LazySequence(Sequence[T]):
    """A sequence whose items are made when asked for. Slices are lists."""

    @abstractmethod
    def _item(self, i: int) -> T: ...

    def _at_most(self, count: int) -> int:
        """Return the length, or `count` if that is less, which may be cheaper."""
        return min(len(self), count)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            start, stop, step = index.start or 0, index.stop, index.step or 1
            from_front = stop is not None and min(start, stop, step) >= 0
            length = self._at_most(stop) if from_front else len(self)
            return [self._item(i) for i in range(length)[index]]
        index = operator.index(index)
        try:
            i = range(self._at_most(index + 1) if index >= 0 else len(self))[index]
        except IndexError:
            raise IndexError(f"no item {index} among {len(self)}") from None
        return self._item(i)

    def __iter__(self) -> Iterator[T]:
        done = 0
        while done < (known := self._at_most(done + 1 + done // 8)):
            yield from map(self._item, range(done, known))
            done = known

    def __bool__(self) -> bool:
        return self._at_most(1) > 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LazySequence | list | tuple):
            return NotImplemented
        return len(self) == len(other) and all(
            a == b for a, b in zip(self, other, strict=True)
        )

    def __reduce__(self) -> Any:
        name = type(self).__name__
        raise TypeError(f"{name} cannot be pickled; keep what you need in a list")
