"""Single failures, worst first."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.labels import Indices, Labels, show
from strongbridge._kernels.failures.aftermath import Numbers
from strongbridge.errors import ArgumentError
from strongbridge.results.failure import Failure
from strongbridge.results.notebook import ROWS, html_table
from strongbridge.results.sequence import LazySequence

if TYPE_CHECKING:
    import pandas as pd

Criterion = Literal["lost_pairs", "cut_off", "n_components", "largest"]
CRITERIA = get_args(Criterion)


def check_criterion(by: object) -> None:
    if not isinstance(by, str) or by not in CRITERIA:
        raise ArgumentError(f"cannot rank by {show(by)}; choose {', '.join(CRITERIA)}")


class Ranking(LazySequence[Failure]):
    """A sequence of `Failure`, worst first; ties go by vertex order.

    It is sorted only as far as it is read. Only `Connectivity` makes one.
    """

    def __init__(
        self,
        names: Labels,
        ends: tuple[Indices, ...],
        numbers: NDArray[np.int64],
        by: str,
        make: Callable[..., Failure],
    ) -> None:
        self._names, self._ends, self._numbers = names, ends, numbers
        self._by, self._make = by, make
        self._sorted = np.empty(0, np.intp)

    def __len__(self) -> int:
        return len(self._numbers)

    def _order(self, count: int) -> NDArray[np.intp]:
        """Return at least the first `count` rows, worst first."""
        order = self._sorted
        if len(order) < count:
            key = self._numbers[:, Numbers._fields.index(self._by)]
            key = key.copy() if self._by == "largest" else -key
            last = min(32 * count, len(self) - 1)
            rows = np.flatnonzero(key <= np.partition(key, last)[last])
            keys = self._ends[-1][rows], self._ends[0][rows], key[rows]
            order = self._sorted = rows[np.lexsort(keys)]
        return order

    def _item(self, i: int) -> Failure:
        row = self._order(i + 1)[i]
        ends = (int(end[row]) for end in self._ends)
        return self._make(tuple(self._numbers[row].tolist()), *ends)

    def to_pandas(self) -> pd.DataFrame:
        """Return a table: `vertex`, or `source` and `target`, then the numbers."""
        import pandas as pd

        rows = self._order(len(self))
        names = ["vertex"] if len(self._ends) == 1 else ["source", "target"]
        ends = (pd.Series(self._names.take(end[rows])) for end in self._ends)
        table = pd.DataFrame(dict(zip(names, ends, strict=True)))
        for name in (*CRITERIA, "smallest"):
            table[name] = self._numbers[rows, Numbers._fields.index(name)]
        return table

    def _repr_html_(self) -> str:
        kind = "vertex" if len(self._ends) == 1 else "edge"
        names = (*CRITERIA, "smallest")
        rows = (
            [show(getattr(failure, kind)), *(getattr(failure, name) for name in names)]
            for failure in self[:ROWS]
        )
        return html_table(repr(self)[1:-1], [kind, *names], rows, len(self))

    def __repr__(self) -> str:
        kind = "vertices" if len(self._ends) == 1 else "edges"
        return f"<Ranking of {len(self):,} {kind} by {self._by}>"
