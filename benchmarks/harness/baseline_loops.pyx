# distutils: language = c++
# cython: boundscheck = False, wraparound = False, language_level = 3
"""The inner loops of the baselines, compiled so that they compete on equal terms."""

import numpy as np

from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

cdef enum:
    NONE = -1
    FORWARD = 0
    BACKWARD = 1


cdef inline void drop(vector[int]& ends, int v) noexcept:
    cdef size_t i = 0
    while ends[i] != v:
        i += 1
    ends[i] = ends.back()
    ends.pop_back()


cdef class Paths:
    """A changing graph with no index. A search runs from both ends until they meet."""

    # Each has an entry for FORWARD and one for BACKWARD.
    cdef vector[vector[vector[int]]] lists
    cdef vector[vector[int]] seen, parent, queue
    cdef int stamp
    cdef vector[int] path

    def __init__(self, int n, const int[:, :] edges):
        self.lists.assign(2, vector[vector[int]](n))
        self.seen.assign(2, vector[int](n))
        self.parent.assign(2, vector[int](n))
        self.queue.resize(2)
        for e in range(len(edges)):
            self.add_edge(edges[e, 0], edges[e, 1])

    cpdef void add_edge(self, int u, int v) noexcept:
        self.lists[FORWARD][u].push_back(v)
        self.lists[BACKWARD][v].push_back(u)

    cpdef void remove_edge(self, int u, int v) noexcept:
        drop(self.lists[FORWARD][u], v)
        drop(self.lists[BACKWARD][v], u)

    cdef inline void visit(self, int side, int v, int parent) noexcept:
        self.seen[side][v], self.parent[side][v] = self.stamp, parent
        self.queue[side].push_back(v)

    cdef int meet(self, int source, int target, int avoided, bint finish) noexcept:
        """Return where the searches meet, or NONE once either has run out.

        With `finish`, the backward search goes on after the forward one has run out.
        """
        cdef size_t[2] done = [0, 0]
        cdef size_t[2] work = [0, 0]
        cdef int side, u, v
        self.stamp += 1
        for side in range(2):
            self.queue[side].clear()
            self.visit(side, target if side else source, NONE)
        if source == target:
            return source
        while done[BACKWARD] < self.queue[BACKWARD].size():
            if done[FORWARD] < self.queue[FORWARD].size():
                side = work[BACKWARD] <= work[FORWARD]
            elif finish:
                side = BACKWARD
            else:
                break
            u = self.queue[side][done[side]]
            done[side] += 1
            work[side] += 1 + self.lists[side][u].size()
            for v in self.lists[side][u]:
                if self.seen[side][v] != self.stamp and v != avoided:
                    self.visit(side, v, u)
                    if self.seen[1 - side][v] == self.stamp:
                        return v
        return NONE

    def reaches(self, int source, int target, int avoided=NONE):
        return self.meet(source, target, avoided, False) != NONE

    cdef bint reverse_a_path(self, int source, int target) noexcept:
        """Find a path and turn its edges round, as one step of a maximum flow does."""
        cdef int middle = self.meet(source, target, NONE, False), v = middle
        if middle == NONE:
            return False
        self.path.clear()
        while v != NONE:
            self.path.push_back(v)
            v = self.parent[FORWARD][v]
        reverse(self.path.begin(), self.path.end())
        while middle != target:
            middle = self.parent[BACKWARD][middle]
            self.path.push_back(middle)
        self.turn_path()
        return True

    cdef void turn_path(self) noexcept:
        for i in range(1, self.path.size()):
            self.remove_edge(self.path[i - 1], self.path[i])
            self.add_edge(self.path[i], self.path[i - 1])
        reverse(self.path.begin(), self.path.end())

    def has_two_paths(self, int source, int target):
        """Return whether two paths from the source to the target share no edge."""
        if not self.reverse_a_path(source, target):
            return False
        found = self.meet(source, target, NONE, False) != NONE
        self.turn_path()
        return found

    def last_bridge(self, int source, int target):
        """Return the tail of the last edge that all paths take, or else the source.

        Return None if there is no path.
        """
        cdef int v, tail = source
        if not self.reverse_a_path(source, target):
            return None
        if self.meet(source, target, NONE, True) == NONE:
            for v in self.path:  # it now starts at the target
                if self.seen[BACKWARD][v] != self.stamp:
                    tail = v
                    break
        self.turn_path()
        return tail


def sparse_edges(certificate, tree, int x):
    """Return the tails and heads of H' in section 3.1 of the low-high paper.

    These are the old divergent trees, the new edge from x, and the edge by which the
    search of `tree` first came to each other affected vertex.
    """
    cdef const int[:] low = certificate.low, high = certificate.high
    cdef const int[:] affected = tree.affected.view(), scanned = tree.scanned.view()
    cdef const int[:] start = tree.succ.start, stop = tree.succ.stop
    cdef const int[:] head = tree.succ.head
    cdef int n = tree.succ.n, count = 1, u, v, e
    cdef int[:, ::1] ends = np.empty((2, 3 * n), np.int32)
    cdef vector[char] is_wanted = vector[char](n)
    ends[0, 0], ends[1, 0] = x, affected[0]
    for i in range(1, len(affected)):
        is_wanted[affected[i]] = True
    for i in range(len(scanned)):
        u = scanned[i]
        for e in range(start[u], stop[u]):
            if is_wanted[head[e]]:
                is_wanted[head[e]] = False
                ends[0, count], ends[1, count] = u, head[e]
                count += 1
    for v in range(n):
        if low[v] != NONE:
            ends[0, count], ends[1, count] = low[v], v
            ends[0, count + 1], ends[1, count + 1] = high[v], v
            count += 2
    return np.asarray(ends)[:, :count]


def depth_first(const int[::1] offsets, const int[::1] heads, int root):
    """Return how many vertices a bare depth-first search reaches."""
    cdef vector[char] seen = vector[char](len(offsets), 0)
    cdef vector[int] cursors = vector[int](len(offsets))
    cdef vector[int] stops = vector[int](len(offsets))
    cdef int e = offsets[root], stop = offsets[root + 1], depth = 0, count = 1, v
    seen[root] = 1
    while e < stop or depth:
        if e == stop:
            depth -= 1
            e, stop = cursors[depth], stops[depth]
            continue
        v = heads[e]
        e += 1
        if not seen[v]:
            seen[v] = 1
            count += 1
            cursors[depth], stops[depth] = e, stop
            depth += 1
            e, stop = offsets[v], offsets[v + 1]
    return count
