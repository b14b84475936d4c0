# cython: nonecheck=True
"""The net change in the single points of failure from one moment to the next."""

from typing import Any

import cython

from strongbridge._inputs.labels import Labels
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, i64, poll_signals
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.failures.interface import Failures
from strongbridge.results.changes import Changes


@cython.final
@cython.cclass
class Tracker:
    """Remembers the faults that split something, by key and with their labels.

    A key is `tail << 32 | head + 1`, so keys sort in vertex order.
    """

    _known: dict[int, Any]
    _network: Network | None  # in which the keys hold
    _updates: i64
    _journal: Vec | None
    _read: i32  # of the journal

    def __init__(self) -> None:
        self._known, self._network, self._journal = {}, None, None

    @cython.cfunc
    def poll(self, engine: Failures, labels: Labels) -> object:
        journal, renumbered = engine.journal(), engine.network is not self._network
        known = self._known
        if journal is not None and journal is self._journal:
            flipped = self._flipped_in(journal, engine)
            gone = [key for key in flipped if key in known]
            new = [key for key in flipped if key not in known]
        elif renumbered:
            gone, new = list(known), list(_all_keys(engine))
        elif engine.stats.updates != self._updates:
            now = _all_keys(engine)
            gone, new = list(known.keys() - now), list(now - known.keys())
        else:
            gone, new = [], []
        gone.sort()
        new.sort()
        before = [(key, known[key]) for key in gone]
        after: list[tuple[int, object]] = []
        for key in new:
            poll_signals(len(after))
            after.append((key, _named(labels, key)))
        changes = _net_changes(before, after)
        for key in gone:
            del known[key]
        known.update(after)
        self._network, self._updates = engine.network, engine.stats.updates
        self._journal, self._read = journal, 0 if journal is None else journal.size
        return changes

    @cython.cfunc
    def _flipped_in(self, journal: Vec, engine: Failures) -> list[int]:
        flipped: list[int] = []
        seen: set[int] = set()
        key: i64
        for k in range(self._read, journal.size, 2):
            tail, head = journal.data[k], journal.data[k + 1]
            key = tail
            key = key << 32 | head + 1
            if key not in seen:
                seen.add(key)
                splits: bool = (
                    engine.succ.degree(tail) > 0  # else it may have been removed
                    and (head == NONE or engine.network.copies(tail, head) > 0)
                    and engine.splits(tail, head)
                )
                if splits != (key in self._known):
                    flipped.append(key)
        return flipped


@cython.cfunc
def _all_keys(engine: Failures) -> set[int]:
    keys: set[int] = set()
    for edges in range(2):
        tails, heads = engine.faults(edges == 1).ends()
        keys.update(keys_of(tails, heads + 1).tolist())
    return keys


@cython.cfunc
def _named(labels: Labels, key: i64) -> object:
    tail = key >> 32
    head = key - (tail << 32) - 1
    return labels.at(tail) if head == NONE else (labels.at(tail), labels.at(head))


def _net_changes(before: list[Any], after: list[Any]) -> Changes:
    """Leave out what has only changed its key, by a vertex's leaving and returning."""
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
