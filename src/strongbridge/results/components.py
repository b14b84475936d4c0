"""Sets of vertices, largest first."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex, show
from strongbridge._kernels.base.groups import VertexGroups, gather_labels, group_numbers
from strongbridge.results.notebook import ROWS, html_table
from strongbridge.results.sequence import LazySequence

if TYPE_CHECKING:
    import pandas as pd


class Components(LazySequence[frozenset[V]]):
    """Sets of vertices, such as strong components: a sequence of frozensets.

    The largest comes first, and ties go by vertex order. Each set is made when you ask
    for it, and a slice is a list. It stays valid after an update. Only analyses make
    one.

    Examples
    --------
    >>> import strongbridge as sb
    >>> found = sb.Connectivity([(1, 2), (2, 3), (3, 2)]).strong_components()
    >>> list(found)
    [frozenset({2, 3}), frozenset({1})]
    >>> dict(zip(found.vertices, found.labels.tolist()))
    {1: 1, 2: 0, 3: 0}
    """

    def __init__(
        self,
        names: VertexIndex,
        groups: VertexGroups,
        present: Indices,
        *,
        partition: bool,
    ) -> None:
        self._names, self._groups = names, groups
        self._present, self._partition = present, partition
        starts, sizes = groups.offsets[:-1], np.diff(groups.offsets)
        first = groups.members[starts]
        second = groups.members[np.where(sizes > 1, starts + 1, starts)]
        # Sets share at most one vertex, so their first two settle every tie.
        self._order = np.lexsort((second, first, -sizes))
        self._sizes = sizes[self._order]
        self._sizes.flags.writeable = False

    @property
    def sizes(self) -> NDArray[np.int64]:
        """The number of vertices in each set, as an array."""
        return self._sizes

    @cached_property
    def vertices(self) -> tuple[V, ...]:
        """The vertices of the graph, in vertex order, without any that failed."""
        return tuple(self._names.take(self._present))

    @cached_property
    def labels(self) -> NDArray[np.int32] | Any:  # callers know whether it can be None
        """An array with the position of the set of each of `vertices`.

        It is None for sets that may overlap.
        """
        if not self._partition:
            return None
        offsets, members = self._groups
        position = np.empty(len(self), np.int32)
        position.put(self._order, np.arange(len(self)))
        labels = np.empty(members.max(initial=0) + 1, np.int32)
        labels.put(members, np.repeat(position, np.diff(offsets)))
        labels = labels.take(self._present)
        labels.flags.writeable = False
        return labels

    def __len__(self) -> int:
        return len(self._order)

    def _item(self, i: int) -> frozenset[Vertex]:
        (offsets, members), k = self._groups, self._order[i]
        return frozenset(self._names.take(members[offsets[k] : offsets[k + 1]]))

    def to_pandas(self) -> "pd.DataFrame":
        """Return a frame with a row for each member of each set.

        Its columns are `vertex` and `component`, which is the set's position, from 0.
        """
        import pandas as pd

        position = np.argsort(self._order).take(group_numbers(self._groups))
        rows = np.argsort(position, kind="stable")
        vertices = pd.Series(self._names.take(self._groups.members[rows]))
        return pd.DataFrame({"vertex": vertices, "component": position[rows]})

    def _repr_html_(self) -> str:
        (offsets, members), rows = self._groups, []
        for k, size in zip(self._order, self._sizes[:ROWS].tolist(), strict=False):
            first = self._names.take(members[offsets[k] : offsets[k] + min(size, ROWS)])
            rows.append((size, ", ".join(map(show, first)) + ", ..." * (size > ROWS)))
        caption = f"Components: {len(self):,} sets"
        return html_table(caption, ["size", "vertices"], rows, len(self))

    def __repr__(self) -> str:
        sizes = [f"{size:,}" for size in self._sizes[:5]] + ["..."] * (len(self) > 5)
        return f"<Components: {len(self):,} sets, of sizes [{'; '.join(sizes)}]>"


def partition(names: VertexIndex, labels: Any) -> Components:
    """Return the sets of equal labels. A negative label leaves its vertex out."""
    label = np.asarray(labels)
    present = np.flatnonzero(label >= 0).astype(np.int32)
    return Components(names, gather_labels(label), present, partition=True)


def groups_of(components: Components) -> VertexGroups:
    """Return the sets as vertex indices, in no special order."""
    return components._groups
