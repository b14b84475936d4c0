"""The net change in the failures that cut someone off."""

from typing import Any

import numpy as np

from strongbridge._inputs.vertex_index import VertexIndex
from strongbridge._kernels.base.keys import Keys, ends_of, keys_of
from strongbridge.access.losses import Losses
from strongbridge.results.changes import Changes


class AccessTracker:
    """Remembers which edges and vertices were ranked at the last poll."""

    def __init__(self) -> None:
        self._keys: list[Keys] = [np.empty(0, np.int64)] * 2
        self._names = VertexIndex()
        self._numbering: object = None

    def poll(self, losses: Losses, numbering: object) -> Changes:
        """Return the change. Indices hold while `numbering` is the same object."""
        names, keys, lists = losses.question.names, [], []
        for edges, old in zip((True, False), self._keys, strict=True):
            cuts = losses.cuts(edges)[0]
            new = np.sort(keys_of(cuts.tails, cuts.heads if edges else cuts.tails))
            keys.append(new)
            if numbering is self._numbering:
                old, new = np.setdiff1d(old, new, True), np.setdiff1d(new, old, True)
            gone, come = _named(self._names, old, edges), _named(names, new, edges)
            same = set(gone).intersection(come)  # they have only changed their indices
            lists += [[x for x in side if x not in same] for side in (come, gone)]
        self._keys, self._names, self._numbering = keys, names, numbering
        return Changes(*lists)


def _named(names: VertexIndex, keys: Keys, edges: bool) -> list[Any]:
    return names.sorted_edges(keys) if edges else names.take(ends_of(keys)[0])
