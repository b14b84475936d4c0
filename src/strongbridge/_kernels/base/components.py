"""Strongly connected components, by Tarjan's search with Pearce's single rank array."""

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, unset_ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.keys import Indices


@cython.final
@cython.cclass
class ComponentFinder:
    """Finds strong components, in O(n + m) time for each `run`. It can be used again.

    `label[v]` is v's component. Labels count from 0, and an edge between two
    components always points to the smaller label.
    """

    count: i32
    label: Ints
    _stack: Ints  # the vertices of unfinished components
    _caller: Ints  # by place on the stack: the place that the search came from
    _cursor: Ints  # by place on the stack: the next edge to scan

    def __init__(self, capacity: i32) -> None:
        self.label = unset_ints(capacity)
        self._stack = unset_ints(capacity)
        self._caller = unset_ints(capacity)
        self._cursor = unset_ints(capacity)

    @cython.cfunc
    @cython.nogil
    def run(self, succ: Adjacency, removed: Ints) -> None:
        """Label the graph without the `removed` vertices, which get NONE."""
        # Until the last loop, `label[v]` is NONE while v is unvisited. While v is on
        # the stack, it is the lowest place there that v reaches. Once v's component c
        # is finished, it is MAX_COUNT - 1 - c, which is above every place.
        self.count = 0
        for v in range(succ.n):
            self.label[v] = NONE
        for i in range(len(removed)):
            self.label[removed[i]] = MAX_COUNT
        for v in range(succ.n):
            poll_signals(v)
            if self.label[v] == NONE:
                self._search(succ, v)
        for v in range(succ.n):
            self.label[v] = MAX_COUNT - 1 - self.label[v]

    @cython.cfunc
    @cython.nogil
    def _search(self, succ: Adjacency, v: i32) -> None:
        at: i32 = 0
        top: i32 = 1
        low: i32 = 0
        steps: i32 = 0
        e = succ.start[v]
        self._stack[0] = v
        self.label[v] = 0
        while True:
            stop = succ.stop[v]
            while e < stop:
                reached = self.label[succ.head[e]]
                if reached == NONE:
                    break
                low = min(low, reached)
                e += 1
            if e < stop:
                self.label[v], self._cursor[at] = low, e + 1
                v = succ.head[e]
                self._stack[top], self._caller[top], self.label[v] = v, at, top
                at = low = top
                top += 1
                e = succ.start[v]
                steps += 1
                poll_signals(steps)
                continue
            if low < at:
                self.label[v] = low
            else:
                for i in range(at, top):
                    self.label[self._stack[i]] = MAX_COUNT - 1 - self.count
                self.count += 1
                top = at
                if at == 0:
                    return
            at = self._caller[at]
            v, e = self._stack[at], self._cursor[at]
            low = min(low, self.label[v])


@cython.ccall
def strong_components(succ: Adjacency, removed: Ints) -> tuple[Ints, int]:
    """Return the labels of `ComponentFinder`, and the number of components."""
    finder: ComponentFinder = ComponentFinder(succ.n)
    with cython.nogil:
        finder.run(succ, removed)
    return finder.label, finder.count


def strong_labels(succ: Adjacency) -> Indices:
    """Return each vertex's strong component, numbered as `ComponentFinder` does."""
    return np.asarray(strong_components(succ, unset_ints(0))[0])


def weak_labels(n: int, tails: Indices, heads: Indices) -> Indices:
    """Return each vertex's component when the directions of the edges are ignored."""
    ends = np.append(tails, heads).data, np.append(heads, tails).data
    return strong_labels(group_by(n, ends[0], ends[1]))


def in_largest_component(n: int, tails: Indices, heads: Indices) -> NDArray[np.bool_]:
    """Flag the vertices of the strong component that has the most."""
    label = strong_labels(group_by(n, tails.data, heads.data))
    return np.asarray(label == np.bincount(label).argmax())
