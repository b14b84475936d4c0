"""The *hub*: a virtual root, which stands for several sources or targets at once.

A graph that does not change gets one here. `Analysis` adds one to a graph that does.
"""

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency, group_by
from strongbridge._kernels.base.components import strong_labels
from strongbridge._kernels.base.keys import Indices


def with_hub(
    hub: int, tails: Indices, heads: Indices, sources: Indices, targets: Indices
) -> tuple[Indices, Indices]:
    """Add edges from a new vertex to the sources, and to it from the targets."""
    return (
        np.concatenate([tails, np.full_like(sources, hub), targets]),
        np.concatenate([heads, sources, np.full_like(targets, hub)]),
    )


def rooted(
    succ: Adjacency, pred: Adjacency, starts: Indices
) -> tuple[Adjacency, Adjacency, int]:
    """Return lists and their root: the only start, or a new hub before several.

    The lists must lie end to end. The hub has two edges to each start, so that none
    of them is a bridge.
    """
    if len(starts) == 1:
        return succ, pred, int(starts[0])
    twice = np.sort(starts).repeat(2)
    hub = np.full_like(twice, succ.n)
    return _extended(succ, hub, twice), _extended(pred, twice, hub), succ.n


def _extended(packed: Adjacency, keys: Indices, values: Indices) -> Adjacency:
    """Return the lists with one more vertex, and each value added to its key's list.

    The lists must lie end to end, and the keys must be sorted.
    """
    ends = np.append(packed.stop, np.int32(packed.m))
    places = ends.take(keys).astype(np.intp)
    head = np.insert(np.asarray(packed.head)[: packed.m], places, values)
    ends += np.bincount(keys, minlength=len(ends)).cumsum().astype(np.int32)
    return Adjacency(np.append(np.int32(0), ends).data, head.data)


def hub_component(
    hub: int, tails: Indices, heads: Indices, sources: Indices, targets: Indices
) -> NDArray[np.bool_]:
    """Flag the vertices that a source reaches, and that reach a target."""
    tails, heads = with_hub(hub, tails, heads, sources, targets)
    succ = group_by(hub + 1, tails.data, heads.data)
    label = strong_labels(succ)
    return np.asarray(label[:hub] == label[hub])
