"""A topological order under insertions, and the cycles that a new edge closes.

This is the two-way ordered search of Haeupler, Kavitha, Mathew, Sen and Tarjan,
"Incremental Cycle Detection, Topological Ordering, and Strong Component
Maintenance". It stops where the two searches cross, so the edges of a giant
component between the two ends are not read. Edges that point backwards in the order
are ignored, and so are vertices outside it.
"""

from typing import Final

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.order import OrderHeap, OrderList
from strongbridge._kernels.base.scratch import Marks

MOVE_COST: Final[i32] = 12  # of moving one component, in scanned edges


@cython.cclass
class VertexSets:
    """The sets that `CycleFinder` keeps in order, each named by its root.

    In this base class every vertex is a set of its own.
    """

    @cython.cfunc
    @cython.nogil
    def root_of(self, v: i32) -> i32:
        """Return the root of v's set."""
        return v

    @cython.cfunc
    @cython.nogil
    def next_member(self, v: i32) -> i32:
        """Return the member after v. The members of a set form a ring."""
        return v

    @cython.cfunc
    @cython.nogil
    def volume_of(self, root: i32, edges: Adjacency) -> i64:
        """Return about what it costs to read a component's edges."""
        return edges.degree(root)


@cython.final
@cython.cclass
class _OrderedSearch:
    """One of the two searches. It takes components by their distance in the order."""

    edges: Adjacency
    seen: Marks
    heap: OrderHeap  # those seen and not yet done
    done: Vec
    links: Vec  # pairs: a component that is done, and a neighbour
    work: i64

    def __init__(self, edges: Adjacency, order: OrderList, forward: bool) -> None:
        self.edges, self.seen = edges, Marks(edges.n)
        self.heap, self.done, self.links = OrderHeap(order, forward), Vec(), Vec()

    @cython.cfunc
    @cython.nogil
    def start(self, c: i32) -> None:
        self.seen.clear()
        self.heap.items.size = self.done.size = self.links.size = self.work = 0
        self.seen.add(c)
        self.heap.push(c)

    @cython.cfunc
    @cython.nogil
    def next(self) -> i32:
        """Return the component that `advance` would take, or NONE."""
        return self.heap.items.data[0] if self.heap.items.size else NONE

    @cython.cfunc
    @cython.nogil
    def work_after_next(self, components: VertexSets) -> i64:
        return self.work + components.volume_of(self.next(), self.edges)

    @cython.cfunc
    @cython.nogil
    def advance(self, components: VertexSets, goal: i32) -> None:
        self.work = self.work_after_next(components)
        c: i32 = self.heap.pop()
        v = c
        self.done.push(c)
        while True:
            for e in range(self.edges.start[v], self.edges.stop[v]):
                other = components.root_of(self.edges.head[e])
                if self.heap.sooner(c, other) and not self.heap.sooner(goal, other):
                    self.links.push_pair(c, other)
                    if not self.seen.has(other):
                        self.seen.add(other)
                        self.heap.push(other)
            v = components.next_member(v)
            if v == c:
                break

    @cython.cfunc
    @cython.nogil
    def find_cycle(self, opposite: Marks, on_cycle: Marks, found: Vec) -> None:
        """Collect the components that are done and lead to the opposite search."""
        for k in range(self.links.size - 2, -1, -2):
            c, other = self.links.data[k], self.links.data[k + 1]
            if not on_cycle.has(c) and (on_cycle.has(other) or opposite.has(other)):
                on_cycle.add(c)
                found.push(c)


@cython.final
@cython.cclass
class CycleFinder:
    """Keeps `order` topological as edges arrive between components."""

    cycle: Vec
    _order: OrderList
    _ahead: _OrderedSearch
    _behind: _OrderedSearch
    _on_cycle: Marks

    def __init__(self, succ: Adjacency, pred: Adjacency, order: OrderList) -> None:
        self._ahead = _OrderedSearch(succ, order, forward=True)
        self._behind = _OrderedSearch(pred, order, forward=False)
        self._order, self._on_cycle, self.cycle = order, Marks(succ.n), Vec()

    @cython.cfunc
    def reserve(self, n: i32) -> None:
        """Make room for n vertices."""
        self._ahead.seen.reserve(n)
        self._behind.seen.reserve(n)
        self._on_cycle.reserve(n)

    @cython.cfunc
    @cython.nogil
    def reorder(self, components: VertexSets, tail: i32, head: i32) -> i64:
        """Account for an edge that points backwards, and return the work done.

        `cycle` lists the components that it joins, which belong where `head` is.
        """
        self._search(components, tail, head, self._ahead, self._behind)
        self._move(head, self._ahead.done, self._behind.done)
        moved: i64 = self._ahead.done.size + self._behind.done.size
        return self._ahead.work + self._behind.work + MOVE_COST * moved

    @cython.cfunc
    @cython.nogil
    def _search(
        self,
        components: VertexSets,
        tail: i32,
        head: i32,
        ahead: _OrderedSearch,
        behind: _OrderedSearch,
    ) -> None:
        ahead.start(head)
        behind.start(tail)
        while (
            ahead.next() != NONE
            and behind.next() != NONE
            and self._order.precedes(ahead.next(), behind.next())
        ):
            if ahead.work_after_next(components) < behind.work_after_next(components):
                ahead.advance(components, tail)
            else:
                behind.advance(components, head)
        self._on_cycle.clear()
        self.cycle.size = 0
        ahead.find_cycle(behind.seen, self._on_cycle, self.cycle)
        behind.find_cycle(ahead.seen, self._on_cycle, self.cycle)
        last = behind.next()
        if last != NONE and ahead.seen.has(last) and not self._on_cycle.has(last):
            self.cycle.push(last)

    @cython.cfunc
    @cython.nogil
    def _move(self, head: i32, ahead: Vec, behind: Vec) -> None:
        """Put `head` where the searches crossed, and what each has done beside it."""
        crossing = ahead.data[ahead.size - 1] if ahead.size else head
        last = self._behind.next()
        if last != NONE and self._order.precedes(crossing, last):
            crossing = last
        self._order.move_after(crossing, head)
        for k in range(ahead.size - 1, 0, -1):
            if not self._on_cycle.has(ahead.data[k]):
                self._order.move_after(head, ahead.data[k])
        for k in range(behind.size - 1, -1, -1):
            if not self._on_cycle.has(behind.data[k]):
                self._order.move_before(head, behind.data[k])
