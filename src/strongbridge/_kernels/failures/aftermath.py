"""The components that a failure leaves, as arrays of component labels.

The label is NONE for a vertex that failed. The labels of two arrays are unrelated.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.exact import group_sums
from strongbridge._kernels.base.keys import Indices, keys_of
from strongbridge._kernels.failures.interface import Failures


class Numbers(NamedTuple):
    """The numbers of a failure, in the order of the columns of `Faults`."""

    n_components: int
    largest: int
    smallest: int
    lost_pairs: int
    cut_off: int


def labels_without_fault(engine: Failures, tail: int, head: int) -> Indices:
    """Return the labels after one fault, in O(n) time."""
    vertices, piece = np.asarray(engine.pieces(tail, head)).reshape(-1, 2).T
    label = np.array(engine.components().label)
    piece = np.unique(piece, return_inverse=True)[1]
    label.put(vertices, piece + engine.components().count)
    if head == NONE:
        label[tail] = NONE
    return label


def labels_without(
    succ: Adjacency, vertices: Indices, tails: Indices, heads: Indices
) -> Indices:
    """Return the labels without some vertices, and one copy of each listed edge."""
    if len(tails):
        failed = np.sort(keys_of(tails, heads))
        tails, heads = map(np.asarray, edge_ends(succ))
        near = np.flatnonzero(np.isin(tails.astype(np.int64), failed >> 32))
        keys = keys_of(tails[near], heads[near])
        order = np.argsort(keys)
        copy = np.arange(len(failed)) - failed.searchsorted(failed)
        gone = near[order[keys[order].searchsorted(failed) + copy]]
        succ = group_by(
            succ.n, np.delete(tails, gone).data, np.delete(heads, gone).data
        )
    return np.asarray(strong_components(succ, vertices.data)[0])


def weights_of(weights: Any, vertices: NDArray[Any]) -> NDArray[Any]:
    """Return these vertices' weights. Those past the end of the array weigh 1."""
    weights = np.asarray(weights)
    found = np.ones(len(vertices), weights.dtype)
    known = vertices < len(weights)
    found[known] = weights.take(vertices[known])
    return found


class Survivors:
    """The vertices that outlast a failure, and the pieces that they fall into.

    `vertices` ascend. `before` and `after` label their components.
    """

    def __init__(
        self, vertices: Indices, before: Indices, after: Indices, weights: Any
    ) -> None:
        self.vertices = vertices
        _, self.first, self.piece, self.size = np.unique(
            after, return_index=True, return_inverse=True, return_counts=True
        )
        self.weight = _sums(self.piece, weights_of(weights, vertices))
        self.owner = before[self.first]

    def _is_cut_off(self) -> NDArray[np.bool_]:
        """Flag each piece but the largest of its component."""
        order = np.lexsort((self.first, -self.size, -self.weight, self.owner))
        cut_off = np.empty(len(order), bool)
        cut_off[order] = np.diff(self.owner[order], prepend=NONE) == 0
        return cut_off

    def cut_off(self) -> Indices:
        """Return the vertices outside the largest piece of their component."""
        return self.vertices.compress(self._is_cut_off()[self.piece])

    def numbers(self) -> Numbers:
        """Return the numbers of the failure."""
        weight = self.weight
        return Numbers(
            n_components=len(weight),
            largest=int(weight.max(initial=0)),
            smallest=int(weight.min()) if len(weight) else 0,
            lost_pairs=pairs_within(_sums(self.owner, weight)) - pairs_within(weight),
            cut_off=int(weight[self._is_cut_off()].sum()),
        )


def cut_off_by_fault(
    engine: Failures, tail: int, head: int, weights: Any, whole: int
) -> Indices:
    """Return what one fault cuts off from a component of the weight `whole`.

    If that is little, it takes little time.
    """
    listed, piece = np.asarray(engine.pieces(tail, head)).reshape(-1, 2).T
    piece = np.unique(piece, return_inverse=True)[1]
    weight = _sums(piece, weights_of(weights, listed))
    failed = np.array([tail] if head == NONE else [], np.int32)
    rest = whole - weights_of(weights, failed).sum()
    if not len(listed) or rest - weight.sum() > weight.max():
        return np.sort(listed)
    vertices = np.sort(np.asarray(engine.members(tail)))
    vertices = vertices[vertices != tail] if head == NONE else vertices
    after = np.full(len(vertices), len(weight), np.int32)
    after.put(vertices.searchsorted(listed), piece)
    return Survivors(vertices, np.zeros_like(after), after, weights).cut_off()


def _sums(group: NDArray[Any], weight: NDArray[Any]) -> NDArray[Any]:
    return group_sums(group, weight, group.max(initial=NONE) + 1)


def pairs_within(weight: NDArray[Any]) -> int:
    """Return the number of pairs that lie within one of some sets."""
    return int(((weight >> 1) * ((weight - 1) | 1)).sum())
