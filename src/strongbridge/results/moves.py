"""The net change in a dominator tree from one moment to the next."""

import enum
from typing import Any, Final, TypeAlias

import numpy as np

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex
from strongbridge._kernels.base.arrays import Vec, grown
from strongbridge._kernels.base.forest import ABSENT


class Unreachable(enum.Enum):
    """What stands for the immediate dominator of an unreachable or absent vertex.

    Its only value is `UNREACHABLE`, which the polls of `Dominators.track_changes` give.

    Examples
    --------
    >>> import strongbridge as sb
    >>> tree = sb.Dominators([(1, 2)], 1)
    >>> cursor = tree.track_changes()
    >>> tree.remove_edge(1, 2)
    >>> cursor.poll() == {2: (1, sb.UNREACHABLE)}
    True
    """

    UNREACHABLE = enum.auto()

    def __repr__(self) -> str:
        return self.name


UNREACHABLE: Final = Unreachable.UNREACHABLE
Moves: TypeAlias = dict[V, tuple[V | Unreachable | None, V | Unreachable | None]]


class MoveTracker:
    """What finds the changes of a dominator tree, for one cursor.

    It keeps a copy of the tree, and its place in the engine's journal.
    """

    def __init__(self) -> None:
        self._idom: Indices = np.empty(0, np.int32)
        self._names = VertexIndex()
        self._numbering: object = None
        self._journal: Vec | None = None
        self._read = 0

    def start(
        self, idom: Indices, names: VertexIndex, numbering: object, journal: Vec | None
    ) -> None:
        """Take a tree as known. Indices hold while `numbering` is the same object."""
        self._idom, self._names, self._numbering = idom.copy(), names, numbering
        self._journal, self._read = journal, 0 if journal is None else journal.size

    def poll(
        self, idom: Indices, names: VertexIndex, numbering: object, journal: Vec | None
    ) -> Moves:
        """Return what differs from the known tree, and take this one as known."""
        if numbering is not self._numbering:
            before = _parents(self._names, self._idom, np.arange(len(self._idom)))
            moves = _net(before, _parents(names, idom, np.arange(len(idom))))
            self.start(idom, names, numbering, journal)
            return moves
        if len(self._idom) < len(idom):
            self._idom = np.asarray(grown(self._idom.data, len(idom), ABSENT))
        if journal is not None and journal is self._journal:
            moved = np.array(sorted(set(journal.view()[self._read :])), np.intp)
        else:
            moved = np.flatnonzero(idom != self._idom[: len(idom)])
        moves = _net(_parents(names, self._idom, moved), _parents(names, idom, moved))
        self._idom[moved], self._names = idom[moved], names
        self._journal, self._read = journal, 0 if journal is None else journal.size
        return moves


def _parents(names: VertexIndex, idom: Indices, vertices: Any) -> dict[Vertex, Vertex]:
    """Return vertices and not indices, since one that returns has a new index."""
    pairs = zip(vertices.tolist(), idom[vertices].tolist(), strict=True)
    found = {names.at(v): names.at(parent) for v, parent in pairs if parent != ABSENT}
    found.pop(None, None)  # the virtual root
    return found


def _net(before: dict[Vertex, Vertex], after: dict[Vertex, Vertex]) -> Moves:
    pairs = (
        (v, before.get(v, UNREACHABLE), after.get(v, UNREACHABLE))
        for v in before | after
    )
    return {v: (old, new) for v, old, new in pairs if old is not new and old != new}
