"""Maximal 2-edge- and 2-vertex-connected subgraphs, by repeated refinement.

Each such subgraph lies within one 2-connected component. A pass lays the subgraphs of
those components side by side as one graph, peels off the vertices of low degree, and
finds the 2-connected components again. One that fills its whole strong component is
done. A pass takes near-linear time. There are at most n passes, and few on real graphs.
"""

import cython
import numpy as np

from strongbridge._kernels.base.adjacency import Adjacency, group_by, transpose
from strongbridge._kernels.base.arrays import NONE, Vec, flags, ints
from strongbridge._kernels.base.ctype import Bytes, Ints, Longs, i32, i64
from strongbridge._kernels.base.groups import (
    VertexGroups,
    gather,
    gather_labels,
    group_numbers,
)
from strongbridge._kernels.base.keys import Indices, distinct, ends_of, keys_of
from strongbridge._kernels.failures.static import static_failures


@cython.ccall
def maximal_subgraphs(succ: Adjacency, pred: Adjacency, vertices: bool) -> VertexGroups:
    """Return the maximal 2-vertex- or 2-edge-connected subgraphs that have edges."""
    name = np.arange(succ.n, dtype=np.int32)
    pending = VertexGroups(np.array([0, succ.n], np.int64), name)
    done = [(name[:0], name[:0])]
    count = 0
    while len(pending.members):
        succ, pred, kept = _peeled_union(succ, pred, pending, vertices)
        name = name.take(kept)
        engine = static_failures(succ, pred)
        if vertices:
            blocks = engine.vertex_blocks(edges_too=True)
        else:
            blocks = gather_labels(np.asarray(engine.two_edge_labels()))
        block, member = group_numbers(blocks), blocks.members
        size = np.diff(blocks.offsets).take(block).astype(np.int32)
        label = np.asarray(engine.components().label).take(member)
        whole = size == np.asarray(engine.components().size).take(label)
        large = size >= (3 if vertices else 2)
        found = gather(block[whole & large], member[whole & large])
        done.append((group_numbers(found) + count, name.take(found.members)))
        count += len(found.offsets) - 1
        pending = gather(block[~whole & large], member[~whole & large])
    group, member = map(np.concatenate, zip(*done, strict=True))
    return gather(group, member)


@cython.cfunc
def _peeled_union(
    succ: Adjacency, pred: Adjacency, groups: VertexGroups, simple: bool
) -> tuple[Adjacency, Adjacency, Indices]:
    """Return the groups' subgraphs side by side, and the vertex behind each new one."""
    tails, heads = induced_edges(succ, pred, groups.offsets.data, groups.members.data)
    n = len(groups.members)
    if simple:
        tails, heads = ends_of(distinct(keys_of(tails, heads)))
    succ = group_by(n, tails.data, heads.data)
    keep = np.asarray(_peel(succ, transpose(succ))) == 0
    inside = keep.take(tails) & keep.take(heads)
    moved = np.cumsum(keep, dtype=np.int32) - np.int32(1)
    tails, heads = moved.take(tails[inside]), moved.take(heads[inside])
    succ = group_by(keep.sum(), tails.data, heads.data)
    return succ, transpose(succ), groups.members[keep]


@cython.cfunc
def induced_edges(
    succ: Adjacency, pred: Adjacency, offsets: Longs, members: Ints
) -> tuple[Indices, Indices]:
    """Return the edges inside each group, as places in `members`, without self-loops.

    A vertex may be in many groups. The overlaps form a forest, so skipping the lists of
    the busiest vertex of each group keeps the time linear.
    """
    tails: Vec = Vec()
    heads: Vec = Vec()
    place: Ints = ints(succ.n, NONE)
    i: i32
    for k in range(len(offsets) - 1):
        first = offsets[k]
        busiest: i32 = NONE
        most: i64 = NONE
        for i in range(first, offsets[k + 1]):
            v = members[i]
            place[v] = i
            degree: i64 = succ.degree(v)
            degree += pred.degree(v)
            if degree > most:
                busiest, most = v, degree
        for i in range(first, offsets[k + 1]):
            v = members[i]
            if v == busiest:
                continue
            for e in range(succ.start[v], succ.stop[v]):
                if place[succ.head[e]] >= first and succ.head[e] != v:
                    tails.push(i)
                    heads.push(place[succ.head[e]])
            for e in range(pred.start[v], pred.stop[v]):
                if pred.head[e] == busiest:
                    tails.push(place[busiest])
                    heads.push(i)
    return np.asarray(tails.view()), np.asarray(heads.view())


@cython.cfunc
def _peel(succ: Adjacency, pred: Adjacency) -> Bytes:
    """Flag vertices until each of the rest has two edges in and two out."""
    peeled: Bytes = flags(succ.n)
    ways_out: Ints = ints(succ.n, 0)
    ways_in: Ints = ints(succ.n, 0)
    stack: Vec = Vec()
    for v in range(succ.n):
        ways_out[v], ways_in[v] = succ.degree(v), pred.degree(v)
        stack.push(v)
    while stack.size:
        v = stack.pop()
        if peeled[v] or min(ways_out[v], ways_in[v]) >= 2:
            continue
        peeled[v] = True
        for e in range(succ.start[v], succ.stop[v]):
            ways_in[succ.head[e]] -= 1
            stack.push(succ.head[e])
        for e in range(pred.start[v], pred.stop[v]):
            ways_out[pred.head[e]] -= 1
            stack.push(pred.head[e])
    return peeled
