# cython: nonecheck=True
"""The natural loops of a flow graph."""

import gc
from functools import cached_property
from types import GenericAlias
from typing import Any, Generic

import cython
import numpy as np

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import Edge, Vertex, VertexIndex, show
from strongbridge._kernels.base.arrays import NONE, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import Forest, forest_of
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.dominance.natural_loops import NaturalLoops


class _Nest:
    """What all loops of a graph share. It outlives any update."""

    def __init__(self, found: NaturalLoops, names: VertexIndex, reverse: bool) -> None:
        self.found, self.names, self._reverse = found, names, reverse

    @cached_property
    def _forest(self) -> Forest:
        return forest_of(self.found.above)

    def body(self, header: int) -> set[Vertex]:
        forest, first = self._forest, self._forest.position[header]
        return set(self.names.take(forest.vertex[first : forest.end[first]]))

    def back_edges(self, number: int) -> list[Edge]:
        offsets, every = self.found.offsets.view(), np.asarray(self.found.tails.view())
        tails = every[offsets[number] : offsets[number + 1]]
        ends = tails, np.full_like(tails, self.found.headers.view()[number])
        return self.names.sorted_edges(keys_of(*ends[:: -1 if self._reverse else 1]))


@cython.final
# Without the trashcan, freeing a deep nest would overflow the stack.
@cython.trashcan(True)  # type: ignore[no-untyped-call]
@cython.cclass
class Loop(Generic[V]):
    """A natural loop of a flow graph, with all its back edges.

    Only `Dominators.loops` makes one. It stays valid after an update.

    Examples
    --------
    >>> import strongbridge as sb
    >>> (loop,) = sb.Dominators([(1, 2), (2, 3), (3, 2), (3, 4)], 1).loops()
    >>> loop.header, loop.body, loop.back_edges, loop.depth
    (2, {2, 3}, [(3, 2)], 1)
    """

    _nest: Any
    _number: i32  # among the headers
    _header: i32
    _parent: Any
    _depth: i32

    def __init__(self) -> None:
        raise TypeError("only Dominators.loops() makes a Loop")

    @property
    def header(self) -> V:
        """The only way into the loop, which dominates all of it."""
        header: V = self._nest.names.at(self._header)
        return header

    @property
    def body(self) -> set[V]:
        """The vertices, with the header and inner loops. Each read makes a new set."""
        return self._nest.body(self._header)  # type: ignore[no-any-return]

    @property
    def back_edges(self) -> list[tuple[V, V]]:
        """The edges from the body to the header; parallel ones once for each copy."""
        return self._nest.back_edges(self._number)  # type: ignore[no-any-return]

    @property
    def parent(self) -> "Loop[V] | None":
        """The nearest loop around this one, or None."""
        return self._parent  # type: ignore[no-any-return]

    @property
    def depth(self) -> int:
        """The number of loops that hold the header, so at least 1."""
        return self._depth

    def __class_getitem__(cls, vertex: Any) -> Any:
        return GenericAlias(cls, vertex)  # a compiled class cannot extend `Generic`

    def __reduce__(self) -> Any:
        raise TypeError("a Loop cannot be pickled; keep its header and body instead")

    def __repr__(self) -> str:
        return f"<Loop at {show(self.header)}, depth {self._depth}>"


def listed_loops(found: NaturalLoops, names: VertexIndex, reverse: bool) -> list[Loop]:
    """Return the loops, each after those around it."""
    if not found.headers.size:
        return []
    # Every loop survives, so the collections that they would set off free nothing.
    # On a deep nest those took four times as long as all the rest.
    collects = gc.isenabled()
    try:
        gc.disable()
        return _made_loops(found, _Nest(found, names, reverse))
    finally:
        if collects:
            gc.enable()


def _made_loops(found: NaturalLoops, nest: Any) -> list[Loop]:
    loops = list[Loop]()
    place: Ints = unset_ints(len(found.above))  # of each header in `loops`
    loop: Loop
    for number in range(found.headers.size - 1, -1, -1):
        poll_signals(number)
        header = found.headers.data[number]
        loop = Loop.__new__(Loop)
        loop._nest, loop._number, loop._header = nest, number, header
        loop._parent, loop._depth = None, 1
        if found.above[header] != NONE:
            loop._parent = loops[place[found.above[header]]]
            loop._depth += cython.cast(Loop, loop._parent)._depth
        place[header] = len(loops)
        loops.append(loop)
    return loops
