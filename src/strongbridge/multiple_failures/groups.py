"""What each of many groups of parts would cut off, found for all groups at once.

Each group fails on its own. It is tried by a search near its parts, which costs far
less than `without`.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._analysis import state_of
from strongbridge._inputs.links import Flags, Numbers, flags_at, numbers_of, spans
from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.base.exact import exact_sums, group_sums, in_units, is_small
from strongbridge._kernels.base.keys import distinct, ends_of, keys_of
from strongbridge._kernels.failures.pockets import busiest_and_better_root
from strongbridge._kernels.spots.closures import Closures
from strongbridge.access import Access
from strongbridge.connectivity import Connectivity
from strongbridge.graph import Graph, indexed

Members = tuple[Numbers, Numbers]  # a group, and beside it one of its parts

_STEPS = 1000  # that a group may take in any case; memory follows the steps
_SMALL = 64  # vertices of a component


class Tried(NamedTuple):
    """What `try_groups` found: the numbers of each group, and whom it cuts off.

    The numbers are those of a `Failure` or a `Loss`. A group that is not `known` could
    not be tried locally, and needs `without`.
    """

    known: Flags
    numbers: dict[str, NDArray[Any]]
    offsets: Numbers
    cut_off: Numbers

    def region(self, group: int) -> Numbers:
        """Return the vertices that a group cuts off."""
        return self.cut_off[self.offsets[group] : self.offsets[group + 1]]


def try_groups(
    analysis: Connectivity | Access, count: int, vertices: Members, edges: Members
) -> Tried:
    """Try `count` groups of vertices and of edges, which go by their positions."""
    _, graph, weights, ends = state_of(analysis)
    links, (tails, heads) = indexed(graph).links, indexed(graph).ends()
    for at, end in (links.leaving, tails), (links.entering, heads):
        degrees = np.bincount(end, minlength=links.n)[vertices[1]]
        edges = (
            np.append(edges[0], np.repeat(vertices[0], degrees)),
            np.append(edges[1], at(vertices[1])),
        )
    failed = keys_of(*vertices)
    if ends is None:
        return _of_components(graph, weights, count, failed, edges)
    known, keys = _lost(graph, ends, np.ones(links.m, bool), count, edges)
    groups, lost = ends_of(np.setdiff1d(keys, failed, assume_unique=True))
    served = flags_at(indexed(graph).vertex_index.indices(analysis.served()), links.n)  # type: ignore[union-attr]
    counts = served.take(lost)
    offsets = groups[counts].searchsorted(np.arange(count + 1))
    cut_off = exact_sums(partial(_sums, offsets), weights[lost[counts]])
    return Tried(known, {"cut_off": cut_off}, offsets, numbers_of(lost[counts]))


def _sums(offsets: Numbers, values: Numbers) -> Numbers:
    return np.diff(np.append(0, values.cumsum())[offsets])


def _lost(
    graph: Graph, legs: Any, usable: Flags, count: int, edges: Members
) -> tuple[Flags, Numbers]:
    """Return which groups were tried, and the keys of each with whom it cuts off."""
    ends = [end[usable] for end in indexed(graph).ends()]
    inside = usable[edges[1]]
    groups = edges[0][inside].astype(np.int32)
    numbers = (usable.cumsum() - 1)[edges[1][inside]].astype(np.int32)
    found = [np.empty((2, 0), np.int32)]
    for roots, (tails, heads) in zip(legs, (ends, ends[::-1]), strict=True):
        if len(roots):
            closures = Closures(graph.n_vertices, tails, heads, roots)
            most = _STEPS + 20 * graph.n_edges // max(count, 1)
            first = np.array(closures.lost(count, groups, numbers, most))
            # The few that reach far share as many steps again.
            far = first[0, first[1] == NONE]
            again, most = np.isin(groups, far), 20 * graph.n_edges // max(len(far), 1)
            found.append(first[:, ~np.isin(first[0], far)])
            second = closures.lost(count, groups[again], numbers[again], most)
            found.append(np.array(second))
    groups, lost = np.hstack(found)
    known = ~flags_at(groups[lost == NONE], count)
    return known, distinct(keys_of(groups, lost)[known.take(groups)])


def _of_components(
    graph: Graph, weights: NDArray[Any], count: int, failed: Numbers, edges: Members
) -> Tried:
    """Split each component that a group hits into the *rest* and the other pieces.

    The rest holds the root. A small component has none, and is split whole.
    """
    links, n = indexed(graph).links, graph.n_vertices
    if not n:
        return Tried(np.zeros(count, bool), {}, np.zeros(count + 1, int), failed)
    unit = None
    if not is_small(weights, 32):  # pairs would not fit, or not be exact
        weights, unit = in_units(weights)
    label = numbers_of(strong_labels(indexed(graph).succ))
    members, sizes = np.argsort(label, kind="stable"), np.bincount(label)
    starts = np.append(0, sizes.cumsum())
    totals = group_sums(label, weights, len(sizes))
    roots = members[starts[:-1]].astype(np.int32)
    central = busiest_and_better_root(indexed(graph).succ, indexed(graph).pred)[1]
    roots[label[central]] = central
    home = label[links.tails]
    is_inner, is_large = home == label[links.heads], sizes > _SMALL
    known, lost = _lost(graph, (roots, roots), is_inner & is_large[home], count, edges)

    hits = keys_of(edges[0], home[edges[1]])[is_inner[edges[1]]]
    hits = distinct(np.append(hits, _relabelled(failed, label)))
    group, hit = map(numbers_of, ends_of(hits))
    small = np.flatnonzero(~is_large[hit])
    split = (
        np.repeat(group[small], sizes[hit[small]]),
        members[spans(starts, hit[small])],
    )
    gone = distinct(np.concatenate([lost, failed, keys_of(*split)]))
    at = hits.searchsorted(_relabelled(gone, label))
    vertices = numbers_of(ends_of(gone)[1])
    rest = totals[hit] - group_sums(at, weights[vertices], len(hits))
    rest_size = sizes[hit] - np.bincount(at, minlength=len(hits))

    survives = ~np.isin(gone, failed)
    gone, at, vertices = gone[survives], at[survives], vertices[survives]
    piece = _pieces(graph, gone, keys_of(*edges))
    _, first, size = np.unique(piece, return_index=True, return_counts=True)
    owner, weight = at[first], group_sums(piece, weights[vertices], len(first))
    order = np.lexsort((vertices[first], -size, -weight, owner))
    best = order[np.unique(owner[order], return_index=True)[1]]  # of each hit
    is_main, main = np.zeros(len(first), bool), rest.copy()
    is_main[best] = rest_size[owner[best]] == 0
    main[owner[is_main]] = weight[is_main]
    rivals = best[~is_main[best] & (weight[best] >= rest[owner[best]])]
    known[group[owner[rivals]]] = False  # the rest may not be the main piece

    def by_hit(values: Any) -> Numbers:
        return group_sums(owner, values, len(hits))

    apart, more = by_hit(weight), np.bincount(owner, minlength=len(hits))
    by_group = {
        "lost_pairs": rest * apart + (apart**2 - by_hit(weight**2)) // 2,
        "cut_off": rest + apart - main,
        "n_components": more - (rest_size == 0),
    }
    numbers = {key: group_sums(group, v, count) for key, v in by_group.items()}
    numbers["n_components"] += len(sizes)
    numbers["largest"] = _heaviest_spared(totals, group, hit, count)
    np.maximum.at(numbers["largest"], group, main)
    if unit:
        for key, power in ("cut_off", 1), ("largest", 1), ("lost_pairs", 2):
            numbers[key] = (numbers[key] / unit**power).astype(float)
    is_cut = ~is_main[piece]
    offsets = group[at[is_cut]].searchsorted(np.arange(count + 1))
    return Tried(known, numbers, offsets, vertices[is_cut])


def _relabelled(keys: Numbers, label: Numbers) -> Numbers:
    """From the keys of groups and vertices to those of groups and components."""
    groups, vertices = ends_of(keys)
    return keys_of(groups, label.take(vertices))


def _heaviest_spared(
    totals: Numbers, group: Numbers, hit: Numbers, count: int
) -> Numbers:
    """Return for each group the weight of the heaviest component that it spares."""
    order = np.argsort(-totals)
    owner, rank = ends_of(np.sort(keys_of(group, np.argsort(order)[hit])))
    is_leading = rank == np.arange(len(rank)) - owner.searchsorted(owner)
    return np.append(totals[order], 0)[np.bincount(owner[is_leading], minlength=count)]


def _pieces(graph: Graph, keys: Numbers, closed: Numbers) -> Numbers:
    """Label the components among each group's vertices, without its closed edges.

    Each group has its own copy of them, so that one search serves all.
    """
    links, (groups, vertices) = indexed(graph).links, map(numbers_of, ends_of(keys))
    edges = links.leaving(vertices)
    degrees = np.bincount(links.tails, minlength=links.n)
    tails = np.repeat(np.arange(len(keys)), degrees[vertices])
    wanted = keys_of(groups[tails], links.heads[edges])
    heads = keys.searchsorted(wanted)
    stays = keys.take(heads, mode="clip") == wanted
    stays &= ~np.isin(keys_of(groups[tails], edges), closed)
    ends = (end[stays].astype(np.int32).data for end in (tails, heads))
    return numbers_of(strong_labels(group_by(len(keys), *ends)))
