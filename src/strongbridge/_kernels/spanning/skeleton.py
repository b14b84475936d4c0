"""A sparse strongly connected spanning subgraph, in O(n + m) time.

A depth-first search closes a cycle only when it has to turn back, and then the
longest that it can. Each cycle costs one edge beyond the tree, so the search also
steers towards the vertices that it is most likely to leave behind.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, flags, ints, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, i32, poll_signals


@cython.final
@cython.cclass
class Skeleton:
    """At most 2(k - 1) edges that strongly connect the k vertices but `without`."""

    kept: Bytes  # by position in the lists
    connected: bool  # whether there are such edges
    _succ: Adjacency
    _count: i32
    _number: Ints  # in preorder
    _ways_in: Ints  # from vertices that are not yet numbered
    # By depth on the search path:
    _vertex: Ints
    _cursor: Ints
    _exit: Ints  # the edge from the subtree to the lowest number,
    _lowest: Ints  # that number,
    _joined: Ints  # and the lowest that a kept edge leads to

    def __init__(self, succ: Adjacency, without: i32) -> None:
        n = succ.n
        self._succ, self.kept, self._count = succ, flags(succ.m), 0
        self._number, self._ways_in = ints(n, NONE), ints(n, 0)
        self._vertex, self._cursor = unset_ints(n), unset_ints(n)
        self._exit, self._lowest = unset_ints(n), unset_ints(n)
        self._joined = unset_ints(n)
        with cython.nogil:
            self._number[without] = MAX_COUNT
            for v in range(n):
                if v != without:
                    for e in range(succ.start[v], succ.stop[v]):
                        self._ways_in[succ.head[e]] += 1
            self.connected = self._search(0 if without else 1) and self._count == n - 1

    @cython.cfunc
    @cython.nogil
    def _search(self, v: i32) -> bool:
        """Keep the edges; return whether all that v reaches has a way back."""
        depth: i32 = 0
        e = self._enter(v, depth)
        while True:
            if e != NONE:
                poll_signals(self._count)
                self.kept[e] = True
                depth += 1
                e = self._enter(self._succ.head[e], depth)
            elif depth == 0:
                return True
            elif self._leave(depth):
                depth -= 1
                e = self._next_edge(depth)
            else:
                return False

    @cython.cfunc
    @cython.nogil
    def _enter(self, v: i32, depth: i32) -> i32:
        """Number v; return its edge to the new vertex with the fewest ways in left."""
        best: i32 = NONE
        fewest: i32 = MAX_COUNT
        way_out: i32 = NONE
        lowest: i32 = self._count
        self._number[v] = self._joined[depth] = self._count
        self._count += 1
        for e in range(self._succ.start[v], self._succ.stop[v]):
            w = self._succ.head[e]
            number = self._number[w]
            if number == NONE:
                self._ways_in[w] -= 1
                if self._ways_in[w] < fewest:
                    best, fewest = e, self._ways_in[w]
            elif number < lowest:
                way_out, lowest = e, number
        self._vertex[depth], self._cursor[depth] = v, self._succ.start[v]
        self._exit[depth], self._lowest[depth] = way_out, lowest
        return best

    @cython.cfunc
    @cython.nogil
    def _next_edge(self, depth: i32) -> i32:
        for e in range(self._cursor[depth], self._succ.stop[self._vertex[depth]]):
            if self._number[self._succ.head[e]] == NONE:
                self._cursor[depth] = e + 1
                return e
        return NONE

    @cython.cfunc
    @cython.nogil
    def _leave(self, depth: i32) -> bool:
        """Keep an edge out of a finished subtree if needed; False if it has none."""
        number = self._number[self._vertex[depth]]
        if self._lowest[depth] == number:
            return False
        if self._joined[depth] == number:
            self.kept[self._exit[depth]] = True
            self._joined[depth] = self._lowest[depth]
        self._joined[depth - 1] = min(self._joined[depth - 1], self._joined[depth])
        if self._lowest[depth] < self._lowest[depth - 1]:
            self._lowest[depth - 1] = self._lowest[depth]
            self._exit[depth - 1] = self._exit[depth]
        return True
