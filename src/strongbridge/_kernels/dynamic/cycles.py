"""The topological order of components, and the cycles that a new edge closes.

This is the two-way ordered search of Haeupler, Kavitha, Mathew, Sen and Tarjan,
"Incremental Cycle Detection, Topological Ordering, and Strong Component
Maintenance". It stops where the two searches cross, so the edges of a giant
component between the two ends are not read.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.order import OrderList
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.dynamic.membership import Membership


@cython.final
@cython.cclass
class _Search:
    """One of the two searches. It takes components by their distance in the order."""

    edges: Adjacency
    forward: bool
    order: OrderList
    seen: Marks
    heap: Vec  # those seen and not yet done
    done: Vec
    links: Vec  # pairs: a component that is done, and a neighbour
    work: i64

    def __init__(self, edges: Adjacency, forward: bool, order: OrderList) -> None:
        self.edges, self.forward, self.order = edges, forward, order
        self.seen = Marks(edges.n)
        self.heap, self.done, self.links = Vec(), Vec(), Vec()

    @cython.cfunc
    def start(self, c: i32) -> None:
        self.seen.reserve(self.edges.n)
        self.seen.clear()
        self.heap.size = self.done.size = self.links.size = self.work = 0
        self._push(c)

    @cython.cfunc
    def advance(self, parts: Membership, goal: i32) -> None:
        c = v = self._pop()
        self.done.push(c)
        self.work += parts.volume[c]
        while True:
            for e in range(self.edges.start[v], self.edges.stop[v]):
                other = parts.root[self.edges.head[e]]
                if other != c and not self._sooner(goal, other):
                    self.links.push_pair(c, other)
                    if not self.seen.has(other):
                        self._push(other)
            v = parts.next[v]
            if v == c:
                break

    @cython.cfunc
    def find_cycle(self, opposite: Marks, on_cycle: Marks, found: Vec) -> None:
        """Collect the components that are done and lead to the opposite search."""
        for k in range(self.links.size - 2, -1, -2):
            c, other = self.links.data[k], self.links.data[k + 1]
            if not on_cycle.has(c) and (on_cycle.has(other) or opposite.has(other)):
                on_cycle.add(c)
                found.push(c)

    @cython.cfunc
    def _sooner(self, c: i32, other: i32) -> bool:
        if self.forward:
            return self.order.precedes(c, other)
        return self.order.precedes(other, c)

    @cython.cfunc
    def _push(self, c: i32) -> None:
        self.seen.add(c)
        heap = self.heap
        at = heap.size
        heap.push(c)
        while at and self._sooner(c, heap.data[(at - 1) >> 1]):
            heap.data[at] = heap.data[(at - 1) >> 1]
            at = (at - 1) >> 1
        heap.data[at] = c

    @cython.cfunc
    def _pop(self) -> i32:
        heap = self.heap
        first, c = heap.data[0], heap.pop()
        at: i64 = 0
        while 2 * at + 1 < heap.size:
            child = 2 * at + 1
            if child + 1 < heap.size:
                child += self._sooner(heap.data[child + 1], heap.data[child])
            if self._sooner(c, heap.data[child]):
                break
            heap.data[at], at = heap.data[child], child
        heap.data[at] = c
        return first


@cython.final
@cython.cclass
class CycleFinder:
    """Keeps `order` topological as edges arrive between components."""

    cycle: Vec
    _order: OrderList
    _ahead: _Search
    _behind: _Search
    _on_cycle: Marks

    def __init__(self, succ: Adjacency, pred: Adjacency, order: OrderList) -> None:
        self._ahead, self._behind = (
            _Search(succ, True, order),
            _Search(pred, False, order),
        )
        self._order, self._on_cycle, self.cycle = order, Marks(succ.n), Vec()

    @cython.cfunc
    def reorder(self, parts: Membership, tail: i32, head: i32) -> i64:
        """Account for an edge that points backwards, and return the work done.

        `cycle` lists the components that it joins, which belong where `head` is.
        """
        ahead, behind, order = self._ahead, self._behind, self._order
        ahead.start(head)
        behind.start(tail)
        while ahead.heap.size and behind.heap.size:
            first, last = ahead.heap.data[0], behind.heap.data[0]
            if not order.precedes(first, last):
                break
            if ahead.work + parts.volume[first] < behind.work + parts.volume[last]:
                ahead.advance(parts, tail)
            else:
                behind.advance(parts, head)
        on_cycle = self._on_cycle
        on_cycle.reserve(ahead.edges.n)
        on_cycle.clear()
        self.cycle.size = 0
        ahead.find_cycle(behind.seen, on_cycle, self.cycle)
        behind.find_cycle(ahead.seen, on_cycle, self.cycle)
        crossing = ahead.done.data[ahead.done.size - 1] if ahead.done.size else head
        last = behind.heap.data[0] if behind.heap.size else NONE
        if last != NONE and ahead.seen.has(last) and not on_cycle.has(last):
            self.cycle.push(last)
        if last != NONE and order.precedes(crossing, last):
            crossing = last
        order.move_after(crossing, head)
        for k in range(ahead.done.size - 1, 0, -1):
            if not on_cycle.has(ahead.done.data[k]):
                order.move_after(head, ahead.done.data[k])
        for k in range(behind.done.size - 1, -1, -1):
            if not on_cycle.has(behind.done.data[k]):
                order.move_before(head, behind.done.data[k])
        return ahead.work + behind.work
