"""The main piece of one component after a failure, by a full pass."""

import cython

from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, longs, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.scratch import ScratchGraph
from strongbridge._kernels.pairs.direction import Direction


@cython.final
@cython.cclass
class MainPiece:
    """Finds the main piece that one or two failures leave of a component.

    The main piece is the largest: by weight, then count, then first vertex.
    """

    left: ScratchGraph  # what is left of the component
    size: i32  # of the main piece
    first: i32  # its first vertex
    rival: i64  # the greatest bulk of any other piece
    _main: i32
    _forward: Direction
    _bulk: Longs
    _of_vertices: bool
    _piece_bulk: Longs  # this and the next two by piece
    _piece_size: Ints
    _piece_first: Ints
    _work: i64

    def __init__(self, forward: Direction, bulk: Longs, of_vertices: bool) -> None:
        n = len(bulk)
        self._forward, self._bulk, self._of_vertices = forward, bulk, of_vertices
        self.left, self._piece_bulk, self._work = ScratchGraph(n), longs(n, 0), 0
        self._piece_size, self._piece_first = unset_ints(n), unset_ints(n)

    @cython.cfunc
    @cython.nogil
    def find(self, root: i32, a: i32, b: i32) -> None:
        """Split the component of a root by two parts, which may be the same."""
        self._copy_without(self._forward.tree.position[root], a, b)
        self.left.find_components()
        for c in range(self.left.found.count):
            self._piece_bulk[c] = self._piece_size[c] = 0
            self._piece_first[c] = MAX_COUNT
        for i in range(self.left.vertices.size):
            v, c = self.left.vertices.data[i], self.left.found.label[i]
            self._piece_bulk[c] += self._bulk[v]
            self._piece_size[c] += 1
            self._piece_first[c] = min(self._piece_first[c], v)
        self._main, self.size, self.rival = NONE, 0, 0
        for c in range(self.left.found.count):
            other: i32 = c
            if self._main == NONE or self._beats(c, self._main):
                other, self._main = self._main, c
                self.size, self.first = self._piece_size[c], self._piece_first[c]
            if other != NONE:
                self.rival = max(self.rival, self._piece_bulk[other])

    @cython.cfunc
    @cython.nogil
    def _copy_without(self, top: i32, a: i32, b: i32) -> None:
        self.left.clear()
        for k in range(top, self._forward.tree.end[top]):
            v = self._forward.tree.vertex[k]
            if not self._of_vertices or (v != a and v != b):
                self.left.add_vertex(v)
        for i in range(self.left.vertices.size):
            self._work += 1
            poll_signals(self._work)
            v = self.left.vertices.data[i]
            for e in range(self._forward.pred.start[v], self._forward.pred.stop[v]):
                j = self.left.local[self._forward.pred.head[e]]
                part = self._forward.part_in[e]
                if j != NONE and (self._of_vertices or (part != a and part != b)):
                    self.left.add_edge(j, i)

    @cython.cfunc
    @cython.nogil
    def _beats(self, c: i32, other: i32) -> bool:
        if self._piece_bulk[c] != self._piece_bulk[other]:
            return self._piece_bulk[c] > self._piece_bulk[other]
        if self._piece_size[c] != self._piece_size[other]:
            return self._piece_size[c] > self._piece_size[other]
        return self._piece_first[c] < self._piece_first[other]

    @cython.cfunc
    @cython.nogil
    def in_main(self, v: i32) -> bool:
        """Return whether v is in the main piece that `find` last found."""
        i = self.left.local[v]
        return i != NONE and self.left.found.label[i] == self._main
