"""A shortest-path forest in preorder, with the other edges and their slack.

An edge's *slack* is how much later it reaches its head than the shortest route does.
"""

import cython
import numpy as np

from strongbridge._kernels.base.arrays import MAX_COUNT, NONE, unset_ints
from strongbridge._kernels.base.ctype import Doubles, Ints, i32, i64
from strongbridge._kernels.delays.routes import Routes


@cython.final
@cython.cclass
class RouteTree:
    """A shortest-path forest in preorder, with the edges that it does not use.

    It can be used again. Arrays are indexed by position in preorder.

    The subtree of i is `range(i, end[i])`. The lists leave out the edges of the
    forest, those back up them, self-loops, and edges that end past the limit. The
    lists of neighbouring positions lie end to end.
    """

    size: i32
    vertex: Ints
    parent: Ints
    end: Ints
    edge: Ints  # the number of the edge from the parent, or NONE
    distance: Doubles
    up_slack: Doubles  # the least of the edges to the parent; infinite if it has none
    out_start: Ints
    out_head: Ints
    out_slack: Doubles
    in_start: Ints
    in_tail: Ints
    in_head: Ints
    in_slack: Doubles
    least_tail: Ints  # this and the next: of the listed edges into the subtree
    greatest_tail: Ints
    position: Ints  # by vertex, for those that are reached
    _free: Ints  # by vertex: the size of its subtree, then its next child's position

    def __init__(self, n: i64, m: i64) -> None:
        self.vertex, self.parent, self.end = unset_ints(n), unset_ints(n), unset_ints(n)
        self.distance, self.up_slack = np.empty(n).data, np.empty(n).data
        self.edge, self.in_head = unset_ints(n), unset_ints(m)
        self.out_start, self.in_start = unset_ints(n + 1), unset_ints(n + 2)
        self.out_head, self.in_tail = unset_ints(m), unset_ints(m)
        self.out_slack, self.in_slack = np.empty(m).data, np.empty(m).data
        self.least_tail, self.greatest_tail = unset_ints(n), unset_ints(n)
        self.position, self._free = unset_ints(n), unset_ints(n)

    @cython.cfunc
    @cython.nogil
    def lay_out(self, routes: Routes) -> None:
        """Fill the arrays from the last search of `routes`."""
        self.size = routes.count
        self._number(routes)
        self._list_edges_out(routes)
        self._list_edges_in()

    @cython.cfunc
    @cython.nogil
    def _number(self, routes: Routes) -> None:
        for k in range(self.size):
            self._free[routes.order[k]] = 1
        for k in range(self.size - 1, -1, -1):
            v = routes.order[k]
            if routes.parent[v] != NONE:
                self._free[routes.parent[v]] += self._free[v]
        next_root: i32 = 0
        for k in range(self.size):
            v = routes.order[k]
            above, size = routes.parent[v], self._free[v]
            if above == NONE:
                i = next_root
                next_root += size
                self.parent[i] = self.edge[i] = NONE
            else:
                i = self._free[above]
                self._free[above] += size
                self.parent[i] = self.position[above]
                self.edge[i] = routes.roads.number[routes.slot[v]]
            self.vertex[i], self.end[i] = v, i + size
            self.position[v], self._free[v] = i, i + 1
            self.least_tail[i], self.greatest_tail[i] = MAX_COUNT, NONE
            self.in_start[k + 2] = 0

    @cython.cfunc
    @cython.nogil
    def _list_edges_out(self, routes: Routes) -> None:
        """Also count the edges into each position j, in `in_start[j + 2]`."""
        count: i32 = 0
        for i in range(self.size):
            v = self.vertex[i]
            self.out_start[i], self.distance[i] = count, routes.distance[v]
            self.up_slack[i] = routes.never
            for e in range(routes.roads.succ.start[v], routes.roads.succ.stop[v]):
                w = routes.roads.succ.head[e]
                if w == v or (routes.parent[w] == v and routes.slot[w] == e):
                    continue
                if routes.distance[v] + routes.roads.length[e] > routes.limit:
                    continue
                j, slack = self.position[w], routes.slack(v, e)
                if j == self.parent[i]:
                    self.up_slack[i] = min(self.up_slack[i], slack)
                    continue
                self.out_head[count], self.out_slack[count] = j, slack
                self.in_start[j + 2] += 1
                count += 1
        self.out_start[self.size] = count

    @cython.cfunc
    @cython.nogil
    def _list_edges_in(self) -> None:
        self.in_start[0] = self.in_start[1] = 0
        for j in range(self.size):
            self.in_start[j + 2] += self.in_start[j + 1]
        for i in range(self.size):
            for e in range(self.out_start[i], self.out_start[i + 1]):
                j = self.out_head[e]
                at = self.in_start[j + 1]
                self.in_start[j + 1] = at + 1
                self.in_tail[at], self.in_head[at] = i, j
                self.in_slack[at] = self.out_slack[e]
                self.least_tail[j] = min(self.least_tail[j], i)
                self.greatest_tail[j] = i
        for j in range(self.size - 1, -1, -1):
            above = self.parent[j]
            if above != NONE:
                self.least_tail[above] = min(self.least_tail[above], self.least_tail[j])
                self.greatest_tail[above] = max(
                    self.greatest_tail[above], self.greatest_tail[j]
                )
