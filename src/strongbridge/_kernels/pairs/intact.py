"""Both dominator trees of a question before anything fails. All threads share them.

A vertex's *bulk* is its weight, or 1 if its whole component weighs nothing. Of the
pieces of a component, one with more bulk than any other is thus the main piece.
"""

from functools import partial
from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE, flags, ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64, poll_signals
from strongbridge._kernels.base.hub import hub_component
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.parts import Parts
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.failures.partition import choose_roots, strong_partition
from strongbridge._kernels.failures.pockets import busiest_and_better_root
from strongbridge._kernels.pairs.direction import Direction
from strongbridge._kernels.pairs.main_piece import MainPiece


@cython.final
@cython.cclass
class IntactTrees:
    """The dominator trees of both directions, before anything fails.

    The trees hold the served vertices, or else each component under a root.

    The question is *symmetric* if it is about components, every edge has a twin, and
    twins fail together. Then `reverse` is `forward`, and all work is done only once.
    """

    forward: Direction
    reverse: Direction
    is_symmetric: bool
    of_vertices: bool
    n_parts: i32
    tails: Ints  # this and the next two by edge, as in `Parts`
    heads: Ints
    twin: Ints
    weights: Longs  # this and the next two by vertex
    bulk: Longs
    root_of: Ints  # of its component; NONE if the question is who is served
    unseats: Bytes  # by part: whether it leaves the root outside the main piece
    kin: Ints  # by part, as in `Parts`
    leader: Ints  # by part: one whose worst row is at least as bad; mostly itself

    def __init__(self, parts: Parts, weights: NDArray[np.int64], legs: Any) -> None:
        """`legs` is None, or the sources and the targets."""
        n = len(weights)
        self.of_vertices = parts.of_vertices
        self.n_parts = n if parts.of_vertices else len(parts.tails)
        self.tails, self.heads = parts.tails.data, parts.heads.data
        self.twin, self.unseats = parts.twin.data, flags(self.n_parts)
        own = np.arange(self.n_parts, dtype=np.int32)
        self.kin = (own if parts.kin is None else parts.kin).data
        self.weights = self.bulk = np.append(weights, 0).data
        self.root_of, self.is_symmetric = ints(n, NONE), False
        if legs is None:
            self._solve_components(parts)
        else:
            served = hub_component(n, parts.tails, parts.heads, *legs)
            inside = served.take(parts.tails) & served.take(parts.heads)
            self._solve(parts, inside, *[leg[served.take(leg)] for leg in legs])
        self._both(
            partial(self.forward.study, self.n_parts, self.of_vertices),
            partial(self.reverse.study, self.n_parts, self.of_vertices),
        )
        if legs is None:
            self._find_unseating()
        self.leader = own.copy().data
        if not self.of_vertices:
            self._join_chains()

    def _both(self, forward: Any, reverse: Any) -> tuple[Any, Any]:
        if self.is_symmetric:
            result = forward()
            return result, result
        return both(forward, reverse, len(self.tails))

    def _solve(
        self, parts: Parts, inside: Any, sources: Indices, targets: Indices
    ) -> None:
        kept = inside & (parts.tails != parts.heads)
        tails, heads, owners = parts.tails, parts.heads, parts.owners()
        if not kept.all():
            tails, heads, owners = tails[kept], heads[kept], owners[kept]
        self.forward, self.reverse = self._both(
            partial(Direction, tails, heads, owners, sources, self.bulk),
            partial(Direction, heads, tails, owners, targets, self.bulk),
        )

    def _solve_components(self, parts: Parts) -> None:
        n = len(self.root_of)
        succ = group_by(n, self.tails, self.heads)
        components = strong_partition(succ, ints(0, NONE), self.weights)
        pred = group_by(n, self.heads, self.tails)
        self.is_symmetric = _is_symmetric(parts, pred)
        choose_roots(succ, pred, components)
        label, roots = np.asarray(components.label), np.asarray(components.roots)
        if n:
            better = busiest_and_better_root(succ, pred)[1]
            roots[label[better]] = better
        is_empty = np.append(np.take(components.weight, label) == 0, False)
        self.bulk = np.where(is_empty, 1, self.weights).data
        inside = label.take(parts.tails) == label.take(parts.heads)
        large = np.asarray(components.size) > 1
        self._solve(parts, inside, roots[large], roots[large])
        if not np.array_equal(centres := self._centres(label, roots), roots):
            self._solve(parts, inside, centres[large], centres[large])
        self.root_of = centres.take(label).data

    def _centres(self, label: Indices, roots: Indices) -> Indices:
        """Move each root to the deepest vertex that dominates over half its component.

        Any root is right, but one that is easily cut off from the rest is slow.
        """
        centres = roots.copy()
        whole = np.bincount(label, self.bulk[: len(label)]).astype(np.int64)
        for direction in self.forward, self.reverse:
            vertex = np.asarray(direction.tree.vertex)[1:]
            component = label.take(vertex)
            heavy = 2 * np.asarray(direction.load)[1:] > whole.take(component)
            heavy &= vertex != roots.take(component)
            centres.put(component[heavy], vertex[heavy])  # the last in preorder stays
        return centres

    @cython.cfunc
    def _find_unseating(self) -> None:
        pieces: MainPiece = self.new_pieces()
        with cython.nogil:
            for part in range(self.n_parts):
                poll_signals(part)
                if self.loss(part) and self.may_unseat(part, 0):
                    pieces.find(self.root_near(part), part, part)
                    self.unseats[part] = not pieces.in_main(self.root_near(part))

    @cython.cfunc
    def new_pieces(self) -> MainPiece:
        """Return work space in which one thread can find main pieces."""
        return MainPiece(self.forward, self.bulk, self.of_vertices)

    def first_failures(self) -> Indices:
        """Return the parts to try. Each pair that strands anything has one of them."""
        is_first = np.asarray(self.forward.is_first) | np.asarray(self.reverse.is_first)
        firsts = np.flatnonzero(is_first | np.asarray(self.unseats)).astype(np.int32)
        return np.extract(np.take(self.kin, firsts) != NONE, firsts)

    def _join_chains(self) -> None:
        """Let one edge stand for each one-way chain, since all strand the same."""
        succ, pred = self.forward.succ, self.forward.pred
        n = self.forward.hub
        before: Ints = ints(n, NONE)  # by inner vertex of a chain: the edge into it
        for v in range(n):
            if succ.degree(v) == pred.degree(v) == self.reverse.pred.degree(v) == 1:
                before[v] = self.forward.part_in[pred.start[v]]
        for v in range(n):
            poll_signals(v)
            first, u = before[v], v
            if first == NONE or before[self.tails[first]] != NONE:
                continue
            while before[u] != NONE:
                part = self.reverse.part_in[self.reverse.pred.start[u]]
                if not (self._is_plain(first) and self._is_plain(part)):
                    break
                self.leader[part], u = first, self.heads[part]
                self.forward.is_first[first] |= self.forward.is_first[part]
                self.reverse.is_first[first] |= self.reverse.is_first[part]

    @cython.cfunc
    def _is_plain(self, edge: i32) -> bool:
        if edge == NONE or self.kin[edge] == NONE:
            return False
        return self.twin[edge] == NONE and not self.unseats[edge]

    @cython.cfunc
    @cython.nogil
    def root_near(self, part: i32) -> i32:
        """Return the root of a part's component, or NONE for an access."""
        return self.root_of[part if self.of_vertices else self.tails[part]]

    @cython.cfunc
    @cython.nogil
    def whole(self, part: i32) -> i64:
        """Return the bulk of the component of a part that is in the trees."""
        return self.forward.load[self.forward.tree.position[self.root_near(part)]]

    @cython.cfunc
    @cython.nogil
    def loss(self, part: i32) -> i64:
        """Return an upper bound on the bulk that a part separates from the root."""
        loss: i64 = self.forward.loss(part)
        return loss if self.is_symmetric else loss + self.reverse.loss(part)

    @cython.cfunc
    @cython.nogil
    def may_unseat(self, part: i32, more: i64) -> bool:
        """Return whether a part's loss plus `more` is at least half its component."""
        return 2 * (self.loss(part) + more) >= self.whole(part)


def _is_symmetric(parts: Parts, pred: Adjacency) -> bool:
    if not parts.of_vertices:
        return bool(np.all((parts.twin != NONE) | (parts.tails == parts.heads)))
    turned = edge_ends(pred)  # in sorted order, as the edges are
    return all(map(np.array_equal, turned, (parts.tails, parts.heads)))
