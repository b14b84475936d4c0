# cython: nonecheck=True
"""The net change in the single points of failure from one moment to the next.

A fault's *key* is `tail << 32 | head + 1`, so keys sort in vertex order.
"""

from typing import Any, Final
from weakref import WeakSet

import cython

from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, i64, poll_signals
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.failures.interface import Failures
from strongbridge.results.changes import Changes

KEY_COST: Final[i32] = 10  # of comparing whole lists, for each fault, in scanned edges


class Backlog:
    """What one cursor has yet to report."""

    def __init__(self) -> None:
        self.flipped: set[int] = set()  # the keys of the faults that are new or gone
        # If the vertices have been numbered afresh: the keys and names it last knew.
        self.former: list[Any] | None = None


@cython.final
@cython.cclass
class Tracker:
    """What finds the changes for all cursors of a `Connectivity`.

    It keeps the set of faults that split something.
    """

    _known: set[int]
    _network: Network | None  # in which the keys hold
    _names: VertexIndex
    _updates: i64
    _journal: Vec | None
    _backlogs: Any

    def __init__(self) -> None:
        self._known, self._network, self._journal = set(), None, None
        self._backlogs = WeakSet()

    @cython.cfunc
    def new_backlog(self, engine: Failures, names: VertexIndex) -> object:
        """Return the `Backlog` of a new cursor, which starts from now."""
        self._catch_up(engine, names)
        backlog = Backlog()
        self._backlogs.add(backlog)
        return backlog

    @cython.cfunc
    def poll(self, backlog: Any, engine: Failures, names: VertexIndex) -> object:
        """Return the `Changes` that a cursor has yet to report, and clear them."""
        self._catch_up(engine, names)
        if backlog.former is None:
            before = _with_names(names, backlog.flipped - self._known)
            after = _with_names(names, backlog.flipped & self._known)
        else:
            before, after = backlog.former, _with_names(names, self._known)
        changes = _net_changes(before, after)
        backlog.flipped, backlog.former = set(), None
        return changes

    @cython.cfunc
    def _catch_up(self, engine: Failures, names: VertexIndex) -> None:
        """An interruption leaves this tracker, and every backlog, right."""
        journal = engine.journal()
        if engine.network is not self._network:
            for backlog in self._backlogs:
                if backlog.former is None:
                    known = self._known ^ backlog.flipped
                    backlog.former = _with_names(self._names, known)
            self._known = _all_keys(engine)
        elif engine.stats.updates != self._updates:
            if journal is not None and journal is self._journal:
                flipped = self._flipped_in(journal, engine)
                engine.stats.ledger.credit += KEY_COST * len(self._known)
            else:
                flipped = self._known ^ _all_keys(engine)
                engine.stats.ledger.recomputed(KEY_COST * len(self._known))
            if flipped:
                for keys in [self._known] + [b.flipped for b in self._backlogs]:
                    keys.symmetric_difference_update(flipped)
        self._network, self._updates = engine.network, engine.stats.updates
        self._journal, self._names = journal, names
        if journal is not None:
            journal.size = 0

    @cython.cfunc
    def _flipped_in(self, journal: Vec, engine: Failures) -> set[int]:
        flipped: set[int] = set()
        seen: set[int] = set()
        key: i64
        for k in range(0, journal.size, 2):
            tail, head = journal.data[k], journal.data[k + 1]
            key = tail
            key = key << 32 | head + 1
            if key not in seen:
                seen.add(key)
                if _splits(engine, tail, head) != (key in self._known):
                    flipped.add(key)
        return flipped


@cython.cfunc
def _splits(engine: Failures, tail: i32, head: i32) -> bool:
    """Return `engine.splits`, or False if the fault is no longer in the graph."""
    return (
        engine.succ.degree(tail) > 0
        and (head == NONE or engine.network.copies_up_to(tail, head, 1) > 0)
        and engine.splits(tail, head)
    )


@cython.cfunc
def _all_keys(engine: Failures) -> set[int]:
    keys: set[int] = set()
    for edges in range(2):
        tails, heads = engine.faults(edges == 1).ends()
        keys.update(keys_of(tails, heads + 1).tolist())
    return keys


@cython.cfunc
def _with_names(names: VertexIndex, keys: set[int]) -> list[Any]:
    """Return each key with its vertex or edge, in vertex order."""
    found: list[Any] = []
    key: i64
    for key in sorted(keys):
        poll_signals(len(found))
        tail = key >> 32
        head = key - (tail << 32) - 1
        name = names.at(tail) if head == NONE else (names.at(tail), names.at(head))
        found.append((key, name))
    return found


def _net_changes(before: list[Any], after: list[Any]) -> Changes:
    """Leave out what has only changed its key, since a vertex left and returned."""
    lists = []
    for edges in (True, False):
        old, new = (
            [name for key, name in side if bool(key & 0xFFFFFFFF) == edges]
            for side in (before, after)
        )
        if old and new and (both := set(old) & set(new)):
            old, new = ([x for x in side if x not in both] for side in (old, new))
        lists += [new, old]
    return Changes(*lists)
