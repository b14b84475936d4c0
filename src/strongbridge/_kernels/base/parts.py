"""The *parts* of a graph that can fail: its vertices, its edges or its streets.

A street is an edge with its twin, if it has one. In a multigraph the k-th copies of
the two directions are twins. A street has the number of its first edge.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.keys import Indices, keys_of, positions_among


class Parts(NamedTuple):
    """Sorted edges, and what fails together."""

    tails: Indices
    heads: Indices
    twin: Indices  # the other edge of its part, or NONE
    of_vertices: bool

    def owners(self) -> Indices:
        """Return the edge or street that each edge belongs to."""
        own = np.arange(len(self.twin), dtype=np.int32)
        return np.where(self.twin == NONE, own, np.minimum(own, self.twin))

    def edges_of(self, part: int) -> list[int]:
        return [part] if self.twin[part] == NONE else [part, self.twin.item(part)]


def parts_of(tails: Indices, heads: Indices, kind: str) -> Parts:
    """Return the "vertices", "edges" or "streets" of some sorted edges."""
    twin = np.full_like(tails, NONE)
    if kind == "streets":
        turned = keys_of(heads, tails)
        order = np.argsort(turned, kind="stable")
        twin.put(order, positions_among(turned[order], keys_of(tails, heads)))
        twin[tails == heads] = NONE
    return Parts(tails, heads, twin, kind == "vertices")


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
