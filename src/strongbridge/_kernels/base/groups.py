"""Sets of vertices in flat arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.keys import Indices, distinct, keys_of


class VertexGroups(NamedTuple):
    """Some sets of vertices, which may overlap.

    Group k is `members[offsets[k]:offsets[k + 1]]`, in ascending order.
    """

    offsets: NDArray[np.int64]
    members: Indices


def gather(group: Indices, member: Indices, min_size: int = 1) -> VertexGroups:
    """Collect the members of each group. Repeats and small groups are dropped."""
    keys = distinct(keys_of(group, member))
    sizes = np.bincount(keys >> 32)
    keys = keys[np.repeat(sizes >= min_size, sizes)]
    offsets = np.append(0, np.cumsum(sizes[sizes >= min_size], dtype=np.int64))
    return VertexGroups(offsets, keys.astype(np.int32))


def gather_labels(label: Indices) -> VertexGroups:
    """Collect the vertices of each label. Those with a negative one are left out."""
    present = np.flatnonzero(label >= 0).astype(np.int32)
    return gather(label.take(present), present)


def group_numbers(groups: VertexGroups) -> Indices:
    """Return the group of each entry of `members`."""
    sizes = np.diff(groups.offsets)
    return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


def first_of_each(labels: NDArray[Any], vertices: NDArray[Any]) -> NDArray[Any]:
    """Return for each label the first of some vertices that has it, or -1."""
    first = np.full(labels.max(initial=-1) + 2, -1, vertices.dtype)  # -1 has the last
    first.put(labels.take(vertices[::-1]), vertices[::-1])
    return first[:-1]
