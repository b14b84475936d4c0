"""Cut a network at the junctions that are the only way into some part of it.

Every trip to or from such a part passes its junction, whatever fails. So each *piece*
can be solved apart, with a copy of the junction that stands for all beyond it. The
work for all trips goes with the square of a piece's size.

Only parts of the largest strong component are cut off, since all their vertices reach,
and are reached by, the same ones.
"""

from functools import partial

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.arrays import NONE, Vec, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, poll_signals
from strongbridge._kernels.base.exact import Sums, exact_sums
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.routes import Roads, Routes

Floats = NDArray[np.float64]


@cython.final
@cython.cclass
class Pieces:
    """A network with the same edges, in the same order, that falls into pieces.

    Vertex k is a copy of `original[k]`, and the first ones are the vertices themselves.
    Each further copy is the way into the piece that hangs from its junction.
    """

    tails: Indices
    heads: Indices
    original: Indices
    _n: i32
    _ends: tuple[Indices, Indices]
    _root: i32  # in the largest strong component
    _order: Vec  # this and the next: a depth-first tree from the root, both ways
    _parent: Ints
    _tops: Vec  # by further copy: the child in that tree with which its piece starts

    def __init__(self, n: i32, tails: Indices, heads: Indices) -> None:
        self._n, self._ends = n, (tails, heads)
        found = strong_components(group_by(n, tails.data, heads.data), ints(0, NONE))
        label = np.asarray(found[0])
        is_main = label == np.bincount(label).argmax()
        ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        degree = np.bincount(ends[0], minlength=n)
        self._root = int(np.where(is_main, degree, -1).argmax())
        self._order, self._tops, self._parent = Vec(), Vec(), ints(n, NONE)
        near = group_by(n, ends[0].data, ends[1].data)
        rank = np.asarray(self._search(near, is_main.view(np.uint8).data))
        junctions = np.asarray(self._parent).take(np.asarray(self._tops.view()))
        self.original = np.append(np.arange(n, dtype=np.int32), junctions)
        # An edge lies in the piece of its lower end, and may lead up to its junction.
        way_in = np.asarray(self._ways_in())
        lower = np.where(rank.take(tails) > rank.take(heads), tails, heads)
        copy = way_in.take(lower)
        junction = np.append(self.original, NONE).take(copy)
        self.tails = np.where(tails == junction, copy, tails)
        self.heads = np.where(heads == junction, copy, heads)

    @cython.cfunc
    def _search(self, near: Adjacency, is_main: Bytes) -> Ints:
        """Find the `_tops`, by Hopcroft and Tarjan's search. Return each preorder."""
        rank: Ints = ints(near.n, NONE)
        low: Ints = ints(near.n, NONE)  # stays NONE above a vertex that is not main
        cursor: Ints = np.array(near.start).data
        v = self._root
        while v != NONE:
            if rank[v] == NONE:
                poll_signals(self._order.size)
                rank[v] = self._order.size
                low[v] = rank[v] if is_main[v] else NONE
                self._order.push(v)
            if cursor[v] < near.stop[v]:
                w = near.head[cursor[v]]
                cursor[v] += 1
                if rank[w] == NONE:
                    self._parent[w], v = v, w
                else:
                    low[v] = min(low[v], rank[w])
                continue
            if (above := self._parent[v]) != NONE:
                if low[v] >= rank[above]:
                    self._tops.push(v)
                low[above] = min(low[above], low[v])
            v = above
        return rank

    @cython.cfunc
    def _ways_in(self) -> Ints:
        """Return the copy by which each vertex's piece is entered, or NONE."""
        way_in: Ints = ints(self._n, NONE)
        for k in range(self._tops.size):
            way_in[self._tops.data[k]] = self._n + k
        for k in range(1, self._order.size):
            v = self._order.data[k]
            if way_in[v] == NONE:
                way_in[v] = way_in[self._parent[v]]
        return way_in

    def weights(self, leaving: Floats, arriving: Floats) -> tuple[Floats, ...]:
        """Return what each copy stands for, given each vertex's own two weights.

        A third array has, for each vertex, the trips that pass it from piece to piece.
        """
        origins, inside, _, above = self._weigh(leaving, *self._ends[::-1])
        destinations, to_inside, to_beside, _ = self._weigh(arriving, *self._ends)
        through = inside * to_beside + above * to_inside
        passing = np.bincount(self.original[self._n :], through, self._n)
        return origins, destinations, passing.astype(np.float64)

    def _weigh(self, own: Floats, tails: Indices, heads: Indices) -> list[Floats]:
        roads = Roads(self._n, tails.data, heads.data, np.zeros(len(tails)).data)
        routes = Routes(roads)
        routes.search(ints(1, self._root))
        sums = exact_sums(partial(self._sums, np.isfinite(routes.distance)), own)
        copies = len(self.original)
        return [sums[:copies], *np.split(sums[copies:], 3)]

    def _sums(self, joined: NDArray[np.bool_], own: Sums) -> Sums:
        """Return the weights of the copies, then three for each part that hangs.

        They are its own, that of all else but its junction, and that of all that does
        not hang from its junction.
        """
        below: Longs = own.copy().data
        held: Longs = own.copy().data
        for k in range(self._order.size - 1, 0, -1):
            v = self._order.data[k]
            below[self._parent[v]] += below[v]
        for k in range(self._tops.size):
            v = self._tops.data[k]
            held[self._parent[v]] += below[v]
        total, junctions = own[joined].sum(), self.original[self._n :]
        inside = np.asarray(below).take(np.asarray(self._tops.view()))
        beside = total - inside - own.take(junctions)
        above = total - np.asarray(held).take(junctions)
        return np.concatenate([held, total - inside, inside, beside, above])
