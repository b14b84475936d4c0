"""Minimum cuts between two sets that grow, by one flow that is kept as they do."""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, flags, unset_ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, check_signals, i32, i64

_UNLIMITED: Final[i32] = 1073741824
_UNSEEN: Final[i32] = -2


@cython.final
@cython.cclass
class Flows:
    """A network in which an arc that can fail has capacity 1, and others no limit."""

    work: i64  # the arcs that searches have scanned
    _arcs: Adjacency  # each arc, and its mate in the other direction
    _mate: Ints  # this and the next three by entry of `_arcs`
    _part: Ints  # NONE for a mate
    _capacity: Ints
    _room: Ints
    _weights: Longs  # this and the next three by node
    _is_sink: Bytes
    _entered_by: Ints  # in the last search; NONE for a start
    _queue: Ints
    _reached: i32  # the length of the queue
    _found: Vec

    def __init__(self, tails: Any, heads: Any, parts: Any, weights: Longs) -> None:
        n, m = len(weights), len(tails)
        ends: Ints = np.append(tails, heads).data
        self._arcs = group_by(n, ends, np.append(heads, tails).data)
        numbers = np.arange(2 * m, dtype=np.int32)
        arc = np.asarray(group_by(n, ends, numbers.data).head)
        entry = np.empty_like(arc)
        entry.put(arc, numbers)
        self._mate = np.roll(entry, m).take(arc).data
        self._part = np.append(parts, np.full_like(parts, NONE)).take(arc).data
        capacity = np.where(parts == NONE, np.int32(_UNLIMITED), np.int32(1))
        self._capacity = np.append(capacity, np.zeros_like(capacity)).take(arc).data
        self._weights, self._found, self.work = weights, Vec(), 0
        self._entered_by, self._queue = unset_ints(n), unset_ints(n)

    def cuts(self, sources: Ints, sinks: Ints, stages: Any, limit: i32) -> list[Any]:
        """Return the minimum cuts nearest each end, until they exceed `limit` arcs.

        Each stage is two counts: how many of the first sources and sinks to use. Each
        cut is returned as its parts, and the weight on the side of the sinks.
        """
        self._room = np.array(self._capacity).data
        self._is_sink = flags(len(self._queue))
        whole: i64 = np.sum(self._weights)
        flow: i32 = 0
        more: i32
        found = []
        for n_sources, n_sinks in stages:
            starts: Ints = sources[:n_sources]
            ends: Ints = sinks[:n_sinks]
            with cython.nogil:
                check_signals()
                for k in range(len(ends)):
                    self._is_sink[ends[k]] = True
                more = 1
                while more and flow <= limit:
                    self._search(starts, backwards=False)
                    more = self._augment()
                    flow += more
            if flow > limit:
                break
            weight = self._list_cut(backwards=False)
            found.append((np.array(self._found.view()), whole - weight))
            self._search(ends, backwards=True)
            weight = self._list_cut(backwards=True)
            found.append((np.array(self._found.view()), weight))
        return found

    @cython.cfunc
    @cython.nogil
    def _search(self, starts: Ints, backwards: bool) -> None:
        """Search the arcs with room, breadth first. No search goes on from a sink."""
        count: i32 = len(starts)
        k: i32 = 0
        for v in range(len(self._entered_by)):
            self._entered_by[v] = _UNSEEN
        for j in range(count):
            self._queue[j], self._entered_by[starts[j]] = starts[j], NONE
        while k < count:
            v = self._queue[k]
            k += 1
            if self._is_sink[v] and not backwards:
                continue
            self.work += self._arcs.degree(v)
            for e in range(self._arcs.start[v], self._arcs.stop[v]):
                w = self._arcs.head[e]
                if (
                    self._entered_by[w] == _UNSEEN
                    and self._room[self._mate[e] if backwards else e]
                ):
                    self._entered_by[w], self._queue[count] = e, w
                    count += 1
        self._reached = count

    @cython.cfunc
    @cython.nogil
    def _augment(self) -> i32:
        """Send a unit down each path of the last search that has room; count them."""
        sent: i32 = 0
        for k in range(self._reached):
            if not self._is_sink[self._queue[k]]:
                continue
            e = self._entered_by[self._queue[k]]
            while e != NONE and self._room[e]:
                e = self._entered_by[self._arcs.head[self._mate[e]]]
            if e == NONE:
                sent += 1
                e = self._entered_by[self._queue[k]]
                while e != NONE:
                    self._room[e] -= 1
                    self._room[self._mate[e]] += 1
                    e = self._entered_by[self._arcs.head[self._mate[e]]]
        return sent

    @cython.cfunc
    def _list_cut(self, backwards: bool) -> i64:
        """List the parts round what the last search reached, and return its weight."""
        weight: i64 = 0
        self._found.size = 0
        for k in range(self._reached):
            v = self._queue[k]
            weight += self._weights[v]
            for e in range(self._arcs.start[v], self._arcs.stop[v]):
                if self._entered_by[self._arcs.head[e]] == _UNSEEN:
                    part = self._part[self._mate[e] if backwards else e]
                    if part != NONE:
                        self._found.push(part)
        return weight
