"""The *parts* of a graph that can fail: its vertices, its edges or its streets.

A street is an edge with its twin, if it has one. It has the number of its first edge.
"""

from typing import NamedTuple

import numpy as np

from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import Indices


class Parts(NamedTuple):
    """Sorted edges, and what fails together."""

    tails: Indices
    heads: Indices
    twin: Indices  # the other edge of its part, or NONE
    of_vertices: bool
    # By part: two of one kin make no pair, and one whose kin is NONE is in no pair.
    kin: Indices | None = None

    def owners(self) -> Indices:
        """Return the edge or street that each edge belongs to."""
        own = np.arange(len(self.twin), dtype=np.int32)
        return np.where(self.twin == NONE, own, np.minimum(own, self.twin))

    def edges_of(self, part: int) -> list[int]:
        """Return the numbers of the one or two edges of a part."""
        return [part] if self.twin[part] == NONE else [part, self.twin.item(part)]
