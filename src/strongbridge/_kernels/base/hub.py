"""A *hub*: one new vertex that stands for all sources and all targets."""

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import Indices


def with_hub(
    hub: int, tails: Indices, heads: Indices, sources: Indices, targets: Indices
) -> tuple[Indices, Indices]:
    """Add edges from a new vertex to the sources, and to it from the targets."""
    return (
        np.concatenate([tails, np.full_like(sources, hub), targets]),
        np.concatenate([heads, sources, np.full_like(targets, hub)]),
    )


def hub_component(
    hub: int, tails: Indices, heads: Indices, sources: Indices, targets: Indices
) -> NDArray[np.bool_]:
    """Flag the vertices that a source reaches, and that reach a target."""
    tails, heads = with_hub(hub, tails, heads, sources, targets)
    succ = group_by(hub + 1, tails.data, heads.data)
    label = np.asarray(strong_components(succ, ints(0, NONE))[0])
    return np.asarray(label[:hub] == label[hub])
