"""What single failures cut off from the *main piece* of their component.

That is the largest piece that is left: by weight, then count, then first vertex.
Usually it holds the root, and the failure's region is the union of two subtrees.
Otherwise it is a loop inside one of them, and the region is the rest of the component.

Each root here is the first vertex of its component, so its piece wins every tie.
"""

from functools import partial

import cython
import numpy as np

from strongbridge._kernels.base.arrays import NONE, Vec, ints, longs, unset_ints
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.exact import Sums
from strongbridge._kernels.base.forest import ABSENT, Forest, forest_of
from strongbridge._kernels.base.groups import first_of_each
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.failures.partition import Partition, strong_partition
from strongbridge._kernels.failures.side import Side, static_side
from strongbridge._kernels.spots.regions import Regions, Subtrees


@cython.final
@cython.cclass
class _NestedSets:
    """Nested strongly connected sets, as the subtrees of a forest.

    A set is larger than those inside it. So the largest piece in a subtree of the
    dominator tree is the largest set whose top lies there.
    """

    sets: Forest
    weight: Longs  # this and the next by position in `sets`
    first: Ints
    tree: Forest
    largest_below: Ints  # by position in `tree`: a position in `sets`, or NONE

    def __init__(self, parent: Ints, tree: Forest, weights: Longs) -> None:
        self.sets = sets = forest_of(parent)
        self.weight, self.first = longs(sets.size, 0), np.array(sets.vertex).data
        self.tree, self.largest_below = tree, ints(tree.size, NONE)
        for i in range(sets.size - 1, -1, -1):
            self.weight[i] += weights[sets.vertex[i]]
            if (above := sets.parent[i]) != NONE:
                self.weight[above] += self.weight[i]
                self.first[above] = min(self.first[above], self.first[i])
        for i in range(tree.size - 1, -1, -1):
            if (above := tree.parent[i]) != NONE:
                best = self.largest(i, with_top=True)
                if self.beats(best, self, self.largest_below[above]):
                    self.largest_below[above] = best

    @cython.cfunc
    def largest(self, top: i32, with_top: bool) -> i32:
        """Return the largest set in a subtree of `tree`, or NONE."""
        if top == NONE:
            return NONE
        own = self.sets.position[self.tree.vertex[top]] if with_top else NONE
        below = self.largest_below[top]
        return own if self.beats(own, self, below) else below

    @cython.cfunc
    def beats(self, i: i32, others: "_NestedSets", j: i32) -> bool:
        if i == NONE or j == NONE:
            return i != NONE
        if self.weight[i] != others.weight[j]:
            return self.weight[i] > others.weight[j]
        size, other_size = self.sets.end[i] - i, others.sets.end[j] - j
        return (
            size > other_size if size != other_size else self.first[i] < others.first[j]
        )


@cython.cclass
class ComponentRegions(Regions):
    """The regions of strong bridges, or of strong articulation points.

    A row whose main piece lacks the root has the root of its component as its
    forward top, and no reverse one.
    """

    _failed: Ints  # by row: the vertex, or NONE
    _kinds: list[_NestedSets]  # forward loops, reverse loops, components without roots
    _kind: Ints  # by row: where its main piece is; NONE if that holds the root
    _main: Ints  # by row: that piece

    def __init__(
        self, network: Network, weights: Longs, tails: Ints, heads: Ints, edges: bool
    ) -> None:
        components = strong_partition(network.succ, network.hidden.view(), weights)
        components.roots = _first_members(components)
        side = partial(_side, network, components, weights)
        (forward, loops), (reverse, reverse_loops) = both(
            partial(side, reverse=False), partial(side, reverse=True), network.succ.m
        )
        self._kinds = [loops, reverse_loops]
        if not edges:
            self._kinds.append(_rootless(network, components, forward.tree, weights))
        Regions.__init__(
            self,
            _subtrees(forward, tails, heads, edges),
            _subtrees(reverse, tails, heads, edges),
        )
        self._failed = ints(len(tails), NONE) if edges else tails
        self._kind, self._main = ints(len(tails), NONE), ints(len(tails), NONE)
        self._find_main_pieces(components, weights, tails)

    @cython.cfunc
    def _find_main_pieces(
        self, components: Partition, weights: Longs, tails: Ints
    ) -> None:
        weight: Longs = Regions.totals(self, np.asarray(weights)).data
        count: Longs = Regions.totals(self, np.ones(len(weights), np.int64)).data
        forward: _NestedSets = self._kinds[0]
        reverse: _NestedSets = self._kinds[1]
        edges: bool = not self.forward.skipped
        pieces: _NestedSets
        for row in range(len(tails)):
            v, c = tails[row], components.label[tails[row]]
            root = self.forward.tree.position[components.roots[c]]
            pieces, kind = forward, 0
            main = forward.largest(self.forward.top[row], edges)
            other = reverse.largest(self.reverse.top[row], edges)
            if reverse.beats(other, forward, main):
                pieces, kind, main = reverse, 1, other
            if main == NONE:  # the root itself fails
                pieces, kind = self._kinds[2], 2
                main = pieces.largest(root, with_top=False)
            else:
                rest: i64 = components.weight[c] - weight[row]
                rest -= 0 if edges else weights[v]
                staying = components.size[c] - count[row] - (not edges)
                if rest > pieces.weight[main] or (
                    rest == pieces.weight[main]
                    and staying >= pieces.sets.end[main] - main
                ):
                    continue
            self._kind[row], self._main[row] = kind, main
            self.forward.top[row], self.reverse.top[row] = root, NONE

    @cython.cfunc
    def holds(self, row: i32, v: i32) -> bool:
        if self._kind[row] == NONE:
            return Regions.holds(self, row, v)
        sets = cython.cast(_NestedSets, self._kinds[self._kind[row]]).sets
        return v != self._failed[row] and not sets.covers(
            self._main[row], sets.position[v]
        )

    @cython.cfunc
    def list_region(self, row: i32, found: Vec) -> None:
        if self._kind[row] == NONE:
            Regions.list_region(self, row, found)
            return
        tree, root = self.forward.tree, self.forward.top[row]
        for i in range(root, tree.end[root]):
            if self.holds(row, tree.vertex[i]):
                found.push(tree.vertex[i])

    def totals(self, weight: Sums) -> Sums:
        rows = np.arange(len(self._kind), dtype=np.int32)
        vertices = np.asarray(self.forward.tree.vertex)
        return self._corrected(Regions.totals(self, weight), rows, vertices, weight)

    def overlaps(self, rows: Indices, vertices: Indices, weight: Sums) -> Sums:
        sums = Regions.overlaps(self, rows, vertices, weight)
        return self._corrected(sums, rows, vertices, weight)

    def _corrected(
        self, sums: Sums, rows: Indices, vertices: Indices, weight: Sums
    ) -> Sums:
        """Turn the sums under a root into those outside a main piece."""
        kinds = np.asarray(self._kind).take(rows)
        for kind, pieces in enumerate(self._kinds):
            if len(chosen := np.flatnonzero(kinds == kind)):
                main = np.asarray(self._main).take(rows[chosen])
                end = np.asarray(pieces.sets.end).take(main)
                sums[chosen] -= _between(pieces.sets, main, end, vertices, weight)
        if self.forward.skipped and len(chosen := np.flatnonzero(kinds != NONE)):
            # The subtree left out the root, and not the vertex that fails.
            tree = self.forward.tree
            root = np.asarray(self.forward.top).take(rows[chosen])
            failed = np.asarray(self._failed).take(rows[chosen])
            failed = np.asarray(tree.position).take(failed)
            sums[chosen] += _between(tree, root, root + 1, vertices, weight)
            sums[chosen] -= _between(tree, failed, failed + 1, vertices, weight)
        return sums


def _between(
    forest: Forest, low: Indices, high: Indices, vertices: Indices, weight: Sums
) -> Sums:
    """Return the weight of those of the vertices that lie between two positions."""
    places = np.asarray(forest.position).take(vertices)
    places = np.sort(places[places != NONE])
    before = np.append(
        0, np.cumsum(weight.take(np.asarray(forest.vertex).take(places)))
    )
    return np.asarray(
        before[places.searchsorted(high)] - before[places.searchsorted(low)]
    )


@cython.cfunc
def _first_members(partition: Partition) -> Ints:
    label = np.asarray(partition.label)
    return first_of_each(label, np.arange(len(label), dtype=np.int32)).data


def _side(
    network: Network, components: Partition, weights: Longs, reverse: bool
) -> tuple[Side, _NestedSets]:
    side: Side = static_side(network.succ, network.pred, components, reverse)
    side.find_loops(network.pred if reverse else network.succ)
    parent: Ints = ints(network.succ.n, ABSENT)
    for i in range(side.tree.size):
        loop = side.loop[i]
        parent[side.tree.vertex[i]] = NONE if loop == NONE else side.tree.vertex[loop]
    return side, _NestedSets(parent, side.tree, weights)


@cython.cfunc
def _rootless(
    network: Network, components: Partition, tree: Forest, weights: Longs
) -> _NestedSets:
    removed = np.append(components.roots, network.hidden.view())
    rootless: Partition = strong_partition(network.succ, removed.data, weights)
    first: Ints = _first_members(rootless)
    parent: Ints = ints(network.succ.n, ABSENT)
    for v in range(len(parent)):
        if (piece := rootless.label[v]) != NONE:
            parent[v] = NONE if first[piece] == v else first[piece]
    return _NestedSets(parent, tree, weights)


@cython.cfunc
def _subtrees(side: Side, tails: Ints, heads: Ints, edges: bool) -> Subtrees:
    top: Ints = unset_ints(len(tails))
    for row in range(len(tails)):
        top[row] = side.top_of(tails[row], heads[row])
    return Subtrees(side.tree, top, edges)
