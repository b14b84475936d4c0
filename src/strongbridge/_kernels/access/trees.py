"""The engine of `Access`: a dominator tree for each leg, kept current together."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.ctype import Ints, i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.cclass
class Legs(Engine):
    """`forward` is rooted at the sources, and `reverse` at the targets.

    Either is None if that leg is not asked about.
    """

    forward: DominatorTree | None
    reverse: DominatorTree | None

    def __init__(
        self, forward: DominatorTree | None, reverse: DominatorTree | None, stats: Stats
    ) -> None:
        self.forward, self.reverse, self.stats = forward, reverse, stats

    @cython.ccall
    def serves(self, v: i32) -> bool:
        return (self.forward is None or self.forward.idom[v] != ABSENT) and (
            self.reverse is None or self.reverse.idom[v] != ABSENT
        )

    @cython.ccall
    def expect(self, changes: i64) -> bool:
        return (self.forward is None or self.forward.expect(changes)) and (
            self.reverse is None or self.reverse.expect(changes)
        )

    @cython.ccall
    def edge_added(self, x: i32, y: i32) -> bool:
        return (self.forward is None or self.forward.edge_added(x, y)) and (
            self.reverse is None or self.reverse.edge_added(y, x)
        )

    @cython.ccall
    def edge_removed(self, x: i32, y: i32) -> bool:
        return (self.forward is None or self.forward.edge_removed(x, y)) and (
            self.reverse is None or self.reverse.edge_removed(y, x)
        )

    @cython.ccall
    def vertex_added(self, v: i32) -> bool:
        return (self.forward is None or self.forward.vertex_added(v)) and (
            self.reverse is None or self.reverse.vertex_added(v)
        )

    @cython.ccall
    def vertex_removed(self, v: i32) -> bool:
        return (self.forward is None or self.forward.vertex_removed(v)) and (
            self.reverse is None or self.reverse.vertex_removed(v)
        )


def static_tree(
    succ: Adjacency, pred: Adjacency, starts: Indices, stats: Stats
) -> DominatorTree:
    """Return the tree from one start, or from a new last vertex before several.

    The lists must lie end to end. They are copied, which is much cheaper than making
    them ready to change. Only the new edge into a start matters, so the copy of `pred`
    lists no other.
    """
    if len(starts) == 1:
        return DominatorTree(succ, pred, starts[0], stats)
    n, m = succ.n, succ.m
    heads = np.concatenate([np.asarray(succ.head)[:m], starts])
    out: Adjacency = Adjacency(_then(succ.start, n, [m, len(heads)]).data, heads.data)
    into: Adjacency = Adjacency(
        _then(pred.start, n, [m, m]).data, _then(pred.head, m, [n]).data
    )
    first, stop = np.array(into.start), np.array(into.stop)
    first.put(starts, m)
    stop.put(starts, m + 1)
    into.start, into.stop = first.data, stop.data
    return DominatorTree(out, into, n, stats)


def _then(array: Ints, size: i32, more: list[int]) -> Indices:
    return np.concatenate([np.asarray(array)[:size], np.array(more, np.int32)])
