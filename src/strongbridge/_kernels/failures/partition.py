"""The strong components of a graph, each with its root, size and weight."""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends
from strongbridge._kernels.base.arrays import NONE, ints, longs
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.ctype import Ints, Longs, i32, i64
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.network import weight_of
from strongbridge._kernels.failures.damage import WeightCensus


@cython.final
@cython.cclass
class Partition:
    """The vertices, parted into components.

    `label[v]` is v's component, or NONE; the other arrays are by component.
    """

    count: i32
    label: Ints
    size: Ints
    weight: Longs
    census: WeightCensus
    roots: Ints  # empty until `choose_roots` or an engine sets them

    def __init__(self, label: Ints, count: i32, weights: Longs) -> None:
        self.label, self.count, self.roots = label, count, label[:0]
        self.size = ints(count, 0)
        self.weight = longs(count, 0)
        self.census = WeightCensus()
        with cython.nogil:
            for v in range(len(label)):
                if label[v] != NONE:
                    self.size[label[v]] += 1
                    self.weight[label[v]] += weight_of(weights, v)
            for c in range(count):
                self.census.add(self.weight[c])


@cython.ccall
def strong_partition(succ: Adjacency, removed: Ints, weights: Longs) -> Partition:
    """Return the strong components that are left without some vertices."""
    label, count = strong_components(succ, removed)
    return Partition(label, count, weights)


@cython.ccall
def relabelled(leader: Ints, weights: Longs) -> Partition:
    """Return the partition in which each vertex goes with its leader, or NONE."""
    number: Ints = ints(len(leader), NONE)
    label: Ints = ints(len(leader), NONE)
    count: i32 = 0
    for v in range(len(leader)):
        if leader[v] != NONE:
            if number[leader[v]] == NONE:
                number[leader[v]], count = count, count + 1
            label[v] = number[leader[v]]
    return Partition(label, count, weights)


@cython.ccall
def choose_roots(succ: Adjacency, pred: Adjacency, components: Partition) -> None:
    """Root each component at its busiest vertex, whose trees tend to be flat."""
    roots: Ints = ints(components.count, NONE)
    best: Longs = longs(components.count, NONE)
    with cython.nogil:
        for v in range(succ.n):
            c = components.label[v]
            busy = busyness(succ, pred, v)
            if c != NONE and busy > best[c]:
                roots[c], best[c] = v, busy
    components.roots = roots


def inner_edges(succ: Adjacency, label: Ints) -> tuple[Indices, Indices]:
    """Return the tails and heads of the edges inside components, without self-loops."""
    tails, heads = map(np.asarray, edge_ends(succ))
    labels = np.asarray(label)
    inside = (labels.take(tails) == labels.take(heads)) & (tails != heads)
    return tails[inside], heads[inside]


@cython.cfunc
@cython.nogil
@cython.inline
def busyness(succ: Adjacency, pred: Adjacency, v: i32) -> i64:
    """Return v's number of edges out times its number of edges in."""
    return cython.cast(i64, succ.degree(v)) * pred.degree(v)
