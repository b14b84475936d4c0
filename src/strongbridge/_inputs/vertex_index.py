"""The caller's vertices, and the indices that the kernels know them by."""

import reprlib
from collections.abc import Hashable, Iterable
from numbers import Number
from typing import Any, TypeAlias

import cython
import numpy as np
from numpy.typing import ArrayLike

from strongbridge._kernels.base.arrays import NONE, Vec, check_count, longs
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.keys import Indices as Indices
from strongbridge._kernels.base.keys import ends_of
from strongbridge.errors import UnknownVertexError

Vertex: TypeAlias = Any
"""Any hashable value but None."""
Edge: TypeAlias = tuple[Any, Any]

_DIGITS = object()  # see `dict_key`
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = _SHORT.maxlong = 200


def show(value: object) -> str:
    """Return a value's `repr` for a message, cut short if it is huge."""
    try:
        return _SHORT.repr(plain(value))
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return f"<huge {type(value).__name__}>"


def plain(value: Any) -> Any:
    """Return Python's own value for a NumPy number or string, else the value."""
    return value.item() if isinstance(value, (np.number, np.character)) else value


def dict_of(keys: Iterable[Any], values: Iterable[Any]) -> dict[Any, Any]:
    """Return `dict(zip(keys, values))`, which Ctrl-C could not interrupt."""
    found = {}
    for key, value in zip(keys, values, strict=True):
        found[key] = value
        poll_signals(len(found))
    return found


@cython.ccall
def dict_key(vertex: Any) -> Any:
    """Return what stands for a vertex in a dict.

    Python hashes an integer modulo 2**61 - 1, so any number of large ones can be
    made to collide. Their digits cannot.
    """
    number = vertex
    if type(vertex) is not int:
        if type(vertex) is str or not hasattr(vertex, "real"):
            return vertex
        number = _as_integer(vertex)
    return vertex if number is None or _fits(number) else (_DIGITS, hex(number))


@cython.cfunc
def _fits(number: Any) -> bool:
    """Return whether an integer fits 64 bits."""
    return 0 <= number < 1 << 30 or number >> 63 in (0, -1)  # the first is quicker


@cython.cfunc
def _as_integer(vertex: Any) -> Any:
    """Return the integer that a vertex equals, or None. As in a dict, 1.0 is 1."""
    try:
        if isinstance(vertex, Number) and vertex == (number := int(vertex.real)):  # type: ignore[attr-defined]
            return number
    except (OverflowError, TypeError, ValueError):
        pass
    return None


@cython.final
@cython.cclass
class VertexIndex:
    """The two-way map between a graph's vertices and their indices, from 0.

    The order is ascending `numbers`, then any `others`. The numbers stay in an array,
    so that a graph on integers needs no Python object per vertex.
    """

    size: i32
    numbers: Longs
    others: list[Any]
    _positions: dict[Any, int] | None  # made at the first look-up
    _forgotten: set[int]  # by index, since a vertex's hash may not be trusted
    _consecutive: bool

    def __init__(
        self, numbers: ArrayLike = (), others: Iterable[Hashable] = ()
    ) -> None:
        self.fill(np.array(numbers, np.int64).data, list(others))

    @cython.cfunc
    def fill(self, numbers: Longs, others: list[Any]) -> None:
        """Set up a new index, which takes over the array and the list."""
        self.numbers, self.others = numbers, others
        count = len(self.numbers)
        check_count(count + len(self.others), "vertices")
        self.size = count + len(self.others)
        self._positions, self._forgotten = None if others else {}, set()
        self._consecutive = count > 0 and (
            self.numbers[count - 1] - (count - 1) == self.numbers[0]
        )

    @cython.cfunc
    def _indexed(self) -> dict[Any, int]:
        if self._positions is None:
            indices = range(len(self.numbers), self.size)
            self._positions = dict_of(map(dict_key, self.others), indices)
        return self._positions

    @cython.ccall
    def find(self, vertex: Any) -> i32:
        """Return the index of a vertex, or NONE."""
        v = self._find_latest(vertex)
        return NONE if self._forgotten and v in self._forgotten else v

    @cython.cfunc
    def _find_latest(self, vertex: Any) -> i32:
        positions: dict[Any, int] | None = self._positions
        if positions is None:
            positions = self._indexed()
        if positions:
            try:
                position = positions.get(dict_key(vertex))
            except TypeError:  # what is unhashable cannot be a vertex
                return NONE
            if position is not None:
                return position
        if len(self.numbers) == 0:
            return NONE
        if type(vertex) is not int and (vertex := _as_integer(vertex)) is None:
            return NONE
        try:
            return self._find_number(vertex)
        except OverflowError:
            return NONE

    @cython.cfunc
    def _find_number(self, number: i64) -> i32:
        low: i32 = 0
        high: i32 = len(self.numbers) - 1
        if number < self.numbers[low] or number > self.numbers[high]:
            return NONE
        if self._consecutive:
            return number - self.numbers[0]
        while low < high:
            middle = low + ((high - low) >> 1)
            if self.numbers[middle] < number:
                low = middle + 1
            else:
                high = middle
        return low if self.numbers[low] == number else NONE

    @cython.ccall
    def index(self, vertex: Any) -> i32:
        """Return the index of a vertex, or raise `UnknownVertexError`."""
        v = self.find(vertex)
        if v == NONE:
            raise UnknownVertexError(f"the graph has no vertex {show(vertex)}")
        return v

    @cython.ccall
    def at(self, v: i32) -> Any:
        """Return the vertex of an index, or None for a negative one."""
        if v < 0:
            return None
        if v < len(self.numbers):
            return self.numbers[v]
        return self.others[v - len(self.numbers)]

    def indices(self, vertices: Iterable[Any]) -> Indices:
        """Return the index of each vertex, or raise `UnknownVertexError`."""
        found: Vec = Vec()
        for vertex in vertices:
            poll_signals(found.size)
            found.push(self.index(vertex))
        return np.array(found.view())

    def find_each(self, vertices: Any) -> Indices:
        """Return an index or NONE for each vertex. An array must suit `look_up`."""
        found: Vec = Vec()
        self.look_up(vertices if type(vertices) is np.ndarray else [*vertices], found)
        return np.array(found.view())

    @cython.cfunc
    def look_up(self, vertices: Any, found: Vec) -> bool:
        """Fill `found` with an index or NONE for each; return whether any is NONE.

        The vertices come as a list, or as a contiguous int64 array.
        """
        lacks: bool = False
        found.size = 0
        if type(vertices) is list:
            for vertex in cython.cast(list, vertices):
                poll_signals(found.size)
                found.push(self.find(vertex))
                lacks |= found.data[found.size - 1] == NONE
            return lacks
        numbers: Longs = vertices.data
        # The array of numbers is enough unless a vertex was added or removed.
        in_array: bool = 0 < len(self.numbers) == self.size and not self._forgotten
        for k in range(len(numbers)):
            poll_signals(k + 1)
            v = self._find_number(numbers[k]) if in_array else self.find(numbers[k])
            found.push(v)
            lacks |= v == NONE
        return lacks

    def take(self, indices: Any) -> list[Any]:
        """Return the vertices of an array or a view of indices."""
        return self.at_each(np.array(indices, np.int32).data)

    @cython.cfunc
    def at_each(self, wanted: Ints) -> list[Any]:
        """Return the vertex of each index."""
        found: list[Any] = [None] * len(wanted)
        for k in range(len(wanted)):
            poll_signals(k)
            found[k] = self.at(wanted[k])
        return found

    def take_pairs(self, tails: Any, heads: Any) -> list[Edge]:
        """Return the edges between two arrays of indices, as pairs of vertices."""
        ends: Ints = np.column_stack((tails, heads)).astype(np.int32).ravel().data
        found: list[Any] = [None] * (len(ends) // 2)
        for k in range(len(found)):
            poll_signals(k)
            found[k] = self.at(ends[2 * k]), self.at(ends[2 * k + 1])
        return found

    def sorted_edges(self, keys: ArrayLike) -> list[Edge]:
        """Return the edges that have these keys, in order."""
        return self.take_pairs(*ends_of(np.sort(keys)))

    @cython.ccall
    def copy(self) -> "VertexIndex":
        """Return a vertex index that can change without changing this one."""
        copy: VertexIndex = VertexIndex.__new__(VertexIndex)
        copy.size, copy.numbers = self.size, self.numbers
        copy.others, copy._positions = self.others.copy(), self._indexed().copy()
        copy._forgotten, copy._consecutive = set(self._forgotten), self._consecutive
        return copy

    @cython.ccall
    def append(self, vertex: Any) -> None:
        """Give the next index to a new vertex, or to None, which is never found."""
        self.others.append(vertex)
        self.size += 1
        if vertex is not None:  # last, since hashing it may raise
            self._indexed()[dict_key(vertex)] = self.size - 1

    @cython.ccall
    def forget(self, v: i32) -> None:
        """Stop finding an index's vertex. `at` still gives it, for old results."""
        self._forgotten.add(v)

    def subset(self, ascending: Indices) -> "VertexIndex":
        """Return the vertex index of some indices, numbered afresh."""
        split = np.searchsorted(ascending, len(self.numbers))
        numbers = np.asarray(self.numbers).take(ascending[:split])
        return VertexIndex(numbers, self.take(ascending[split:]))


@cython.ccall
def vertex_index_of(vertices: list[Any]) -> VertexIndex:
    """Return the index of distinct vertices, unboxed if they are rising integers."""
    vertex_index: VertexIndex = VertexIndex.__new__(VertexIndex)
    numbers: Longs = longs(len(vertices), 0)
    for k in range(len(vertices)):
        is_number: bool = type(vertices[k]) is int and _fits(vertices[k])
        if is_number:
            numbers[k] = vertices[k]
        if not is_number or (k > 0 and numbers[k] <= numbers[k - 1]):
            vertex_index.fill(longs(0, 0), list(vertices))
            return vertex_index
    vertex_index.fill(numbers, [])
    return vertex_index
