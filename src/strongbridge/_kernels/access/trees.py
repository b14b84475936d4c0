"""The engine of `Access`: a dominator tree for each leg, kept current together."""

import cython

from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.cclass
class Legs(Engine):
    """The dominator trees of an access, which follow the updates of its graph.

    `forward` is rooted at the sources, and `reverse` at the targets.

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
        """Return whether every leg reaches v."""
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
