"""The fewest new edges that leave one strong component and no strong bridge.

A set that i < 2 edges enter needs 2 - i more. By Frank, "Augmenting Graphs to Meet
Edge-Connectivity Requirements", the fewest new edges are the largest total need of
disjoint sets, counting edges in or counting edges out. Heads and tails that meet all
needs are paired at random. By Mader's splitting theorem, a batch of pairs that passes
with the other ends joined to a hub can always be completed.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import (
    Adjacency,
    SortedLists,
    edge_ends,
    edge_numbers,
)
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.base.groups import first_of_each
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.remedies.flow_graphs import both_lists, flow_graph
from strongbridge._kernels.remedies.thin_sets import thin_sets

Numbers = NDArray[Any]  # an array that indexes others is of `intp`, to avoid a cast

# The theorems allow parallel edges. Without them a pairing can get stuck, and then it
# starts again from other ends.
_ATTEMPTS = 60
_MISSES = 12  # an attempt ends when the smallest batch fails so often in a row


class _NewEnds(NamedTuple):
    """The ends of the new edges in one direction, and sets that need that many."""

    ends: Numbers
    label: Numbers  # each vertex's set, or NONE
    turned: bool  # whether the sets count the edges of the other direction


class Cured(NamedTuple):
    """The new edges of a smallest cure, and sets which prove that no fewer will do."""

    tails: Numbers
    heads: Numbers
    label: Numbers  # each vertex's set in the certificate, or NONE
    inward: bool  # whether the sets lack edges in, or else edges out


def find_cure(succ: SortedLists, pred: Adjacency, multigraph: bool) -> Cured | None:
    """Return a smallest cure, with no parallel edges if one is found.

    Only a graph that is not a multigraph may get None.
    """
    n, none = succ.n, np.empty(0, np.intp)
    home = strong_labels(succ).astype(np.intp)
    if n < 2 or (not home.any() and _is_cured(succ, pred)):
        return Cured(none, none, np.full(n, NONE), inward=True)
    rng = np.random.default_rng(0)
    left, entered = (home.take(np.asarray(ends)) for ends in edge_ends(succ))
    crossing = left != entered
    attempts = _ATTEMPTS if n > 2 else 0  # two vertices need parallel edges
    for copies in [False] * attempts + [True] * multigraph:
        order = rng.permutation(n)
        # Both orders start alike, so that the two directions try the same root first.
        other = np.append(order[0], rng.permutation(n))
        inward, outward = both(
            partial(_needs, succ, pred, home, entered[crossing], order),
            partial(_needs, pred, succ, home, left[crossing], other),
            succ.m,
        )
        proof = max(inward, outward, key=lambda s: (len(s.ends), s.label.max() != NONE))
        pairing = _Pairing(succ, rng, copies=copies)
        if (new := pairing.run(outward.ends, inward.ends)) is not None:
            return Cured(*new, proof.label, (proof is inward) != proof.turned)
    return None


def _is_cured(succ: Adjacency, pred: Adjacency) -> bool:
    def holds(ahead: Adjacency, behind: Adjacency) -> bool:
        solver = solve_dominators(ahead, behind, 0)
        return solver.count == succ.n and not np.any(solver.bridge)

    return all(both(partial(holds, succ, pred), partial(holds, pred, succ), succ.m))


def _needs(
    succ: Adjacency, pred: Adjacency, home: Numbers, entered: Numbers, order: Numbers
) -> _NewEnds:
    """Find the heads. `home` labels the components, and `order` breaks all ties.

    An *origin* is a component that is not `entered`. Each gets a root, inside a thin
    set if it has one, so that the root can stand for that set.
    """
    n = succ.n
    is_origin = np.ones(home.max() + 1, bool)
    is_origin[entered] = False
    inside = succ, pred
    if len(is_origin) > 1:  # the origins are often a small part of the graph
        ends = np.array(edge_ends(succ))
        inside = both_lists(n, *ends.compress(is_origin[home].take(ends[1]), axis=1))
    first = _thin(*inside, first_of_each(home, order)[is_origin])
    thin_first = np.append(order[first[order] != NONE], order)
    root_of = first_of_each(home, thin_first)
    roots = root_of[is_origin]
    rest = _thin(succ, pred, roots)
    members = first_of_each(rest, order)
    heads = np.append(members[members != NONE], roots)
    with_root = (first != NONE) & (first == first[root_of[home]])
    if len(is_origin) == 1:
        if np.any(with_root & (rest != NONE)):  # two sets, which cover the graph
            outside = np.where(with_root, NONE, 0), np.where(rest != NONE, NONE, 1)
            return _NewEnds(heads, np.maximum(*outside), turned=True)
        return _NewEnds(heads, np.where(with_root, root_of[home], rest), turned=False)
    # An origin needs two edges, so it takes the place of up to two thin sets in it.
    others = np.bincount(home[members[members != NONE]], minlength=len(is_origin))
    whole = (is_origin & (others < 2))[home]
    second = first_of_each(home, np.append(order[root_of[home[order]] != order], roots))
    heads = np.append(heads, second[is_origin & (others == 0)])
    return _NewEnds(
        heads, np.where(whole | with_root, root_of[home], rest), turned=False
    )


def _thin(succ: Adjacency, pred: Adjacency, roots: Numbers) -> Numbers:
    # If NumPy has to cast the roots while it inserts them, low memory crashes it.
    flow = flow_graph(succ, pred, roots.astype(np.int32))
    return np.array(thin_sets(*flow)[: succ.n], np.intp)


class _Pairing:
    """Joins tails to heads in batches: all at once, or else half as many."""

    def __init__(self, succ: SortedLists, rng: Any, *, copies: bool) -> None:
        self._succ, self._rng, self._copies = succ, rng, copies
        self._old = np.array(edge_ends(succ))
        self._new = np.empty((2, 0), np.int32)

    def run(self, tails: Numbers, heads: Numbers) -> tuple[Numbers, Numbers] | None:
        size, misses = max(len(tails), len(heads)), 0
        left = np.array([self._padded(ends, size) for ends in (tails, heads)], np.int32)
        while count := left.shape[1]:
            left = self._rng.permuted(left, axis=1)
            size += size == count - 1  # a last pair would have no choice
            if self._untangle(left, size) and self._passes(left, size):
                self._new = np.hstack([self._new, left[:, :size]])
                left, size, misses = left[:, size:], count - size, 0
                continue
            misses += size <= 2
            size = max(size // 2, 1)
            if misses > min(count, _MISSES) and not self._copies:
                return None
        return self._new[0], self._new[1]

    def _padded(self, ends: Numbers, size: int) -> Numbers:
        more = self._rng.integers(self._succ.n, size=size - len(ends))
        return np.append(ends, more)

    def _untangle(self, left: Numbers, size: int) -> bool:
        """Swap heads until the first pairs can be edges; return whether they can."""
        for _ in range(8):
            bad = np.flatnonzero(self._are_refused(*left[:, :size]))
            if not len(bad):
                return True
            others = self._rng.integers(left.shape[1], size=len(bad))
            mixed = np.union1d(bad, others)
            left[1, mixed] = self._rng.permuted(left[1, mixed])
        return False

    def _are_refused(self, tails: Numbers, heads: Numbers) -> NDArray[np.bool_]:
        refused: NDArray[np.bool_] = tails == heads
        if not self._copies:
            keys = keys_of(tails, heads)
            every = np.sort(np.append(keys, keys_of(*self._new)))
            refused |= np.isin(keys, every[1:][every[1:] == every[:-1]])
            refused |= edge_numbers(self._succ, tails, heads) != NONE
        return refused

    def _passes(self, left: Numbers, size: int) -> bool:
        tails, heads = left[:, size:]
        hub = np.full_like(tails, self._succ.n)
        parts = self._old, self._new, left[:, :size], [tails, hub], [hub, heads]
        return _is_cured(*both_lists(self._succ.n + bool(len(hub)), *np.hstack(parts)))
