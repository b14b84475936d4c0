"""LH-Z and LH-Z-CT: few edges that keep a graph 2-vertex-connected.

See sections 5 and 6.2 of Georgiadis et al., "On Low-High Orders of Directed Graphs".
A graph is 2-vertex-connected when it is strongly connected without some root, and
its dominator trees from and to that root are flat.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, edge_ends, group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.base.threads import both
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.static import solve_dominators
from strongbridge._kernels.spanning.completion import Needs, complete
from strongbridge._kernels.spanning.detours import needed_edges
from strongbridge._kernels.spanning.skeleton import Skeleton

_Mask: TypeAlias = NDArray[np.bool_]


def spanning_edges(
    succ: Adjacency, pred: Adjacency, *, refined: bool
) -> tuple[Indices, Indices] | None:
    """Return the tails and heads to keep; None unless the graph is 2-vertex-connected.

    The lists are sorted and lie end to end. No self-loop or second copy is kept.
    """
    if succ.n < 3:
        return None
    root = int(np.minimum(_degrees(succ), _degrees(pred)).argmax())
    entering, leaving = both(
        lambda: _needs(succ, pred, root), lambda: _needs(pred, succ, root), succ.m
    )
    if entering is None or leaving is None:
        return None
    tails, heads = map(np.asarray, edge_ends(succ))
    if refined:
        cover, second = _matchings(succ.n, tails, heads)
        kept = _connect(succ.n, tails, heads, cover, root)
    else:
        kept = _skeleton(succ, root)
    if kept is None:
        return None
    if refined:
        kept |= second
    complete(succ, entering, leaving, kept.view(np.uint8).data)
    tails, heads = tails[kept], heads[kept]
    if refined:
        # Cheriyan and Thurimella's 3/2 holds once all but the cover has been tried.
        return _filter(succ.n, tails, heads, 2 * cover[kept] + second[kept])
    return tails, heads


def _degrees(lists: Adjacency) -> Indices:
    return np.subtract(lists.stop, lists.start, dtype=np.int32)


def _needs(succ: Adjacency, pred: Adjacency, root: int) -> Needs | None:
    tree = solve_dominators(succ, pred, root)
    if tree.count < succ.n or np.max(tree.depth) > 1:
        return None
    return Needs(Certificate(tree, pred).order())


def _skeleton(succ: Adjacency, without: int) -> _Mask | None:
    skeleton = Skeleton(succ, without)
    return np.asarray(skeleton.kept).view(bool) if skeleton.connected else None


def _matchings(n: int, tails: Indices, heads: Indices) -> tuple[_Mask, _Mask]:
    """Flag the fewest edges that leave and enter every vertex, and a second matching.

    The first set is the paper's 1-matching. The second is not in the paper: its edges
    each give two vertices the other edge that they need, so fewer outlast the filter.
    """
    usable = tails != heads
    usable[1:] &= (tails[1:] != tails[:-1]) | (heads[1:] != heads[:-1])
    cover = _matching(n, tails, heads, usable)
    for end in tails, heads:
        bare = np.bincount(end[cover], minlength=n) == 0
        choices = np.flatnonzero(usable & bare[end])
        cover[choices[np.unique(end[choices], return_index=True)[1]]] = True
    for end in tails, heads:
        usable &= (np.bincount(end[cover]) < 2)[end]
    return cover, _matching(n, tails, heads, usable & ~cover)


def _matching(n: int, tails: Indices, heads: Indices, usable: _Mask) -> _Mask:
    """Flag the most usable edges of which no two share a tail or a head."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    # SciPy's maximum_bipartite_matching stalls on a shuffled 100 by 100 grid.
    vertices, source, sink = np.arange(n), 2 * n, 2 * n + 1
    rows = np.concatenate([np.full(n, source), tails[usable], n + vertices])
    columns = np.concatenate([vertices, n + heads[usable], np.full(n, sink)])
    ends = rows.astype(np.int32), columns.astype(np.int32)
    capacity = csr_array((np.ones(len(rows), np.int32), ends), shape=(sink + 1,) * 2)
    flow = maximum_flow(capacity, source, sink, method="dinic").flow.tocoo()
    used = (flow.data > 0) & (flow.row < n)
    mate = np.full(n, NONE)
    mate[flow.row[used]] = flow.col[used] - n
    matched: _Mask = mate[tails] == heads
    return matched & usable


def _connect(
    n: int, tails: Indices, heads: Indices, cover: _Mask, root: int
) -> _Mask | None:
    """Flag the cover, and edges that join its components into one without the root."""
    lists = group_by(n, tails[cover].data, heads[cover].data)
    labels, count = strong_components(lists, np.array([root], np.int32).data)
    label = np.asarray(labels)
    label[root] = count
    sources, targets = label[tails], label[heads]
    joining = _skeleton(group_by(count + 1, sources.data, targets.data), count)
    if joining is None:
        return None
    kept = cover.copy()  # of parallel edges, this and the skeleton take the first
    kept[np.argsort(sources, kind="stable")[joining]] = True
    return kept


def _filter(
    n: int, tails: Indices, heads: Indices, worth: NDArray[np.intp]
) -> tuple[Indices, Indices]:
    """Drop edges until none can go.

    Those of least worth are tried first, and among equals those whose ends have the
    most edges.
    """
    crowding = np.bincount(tails)[tails] + np.bincount(heads)[heads]
    order = np.lexsort((-crowding, worth))
    tails, heads = tails[order], heads[order]
    needed = np.asarray(needed_edges(n, tails.data, heads.data)).view(bool)
    return tails[needed], heads[needed]
