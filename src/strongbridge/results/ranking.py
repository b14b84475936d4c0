"""Single failures, worst first, and the weak spots that they fall into."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import Edge, Indices, Vertex, VertexIndex, show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.spots.filing import Filing
from strongbridge.results.failure import Failure
from strongbridge.results.loss import Loss
from strongbridge.results.notebook import ROWS, html_table
from strongbridge.results.outage import Outage
from strongbridge.results.sequence import LazySequence

if TYPE_CHECKING:
    import pandas as pd

    # As with `V`, the default makes `Ranking` mean `Ranking[Any]`.
    T = TypeVar("T", bound=Outage, covariant=True, default=Any)
else:
    T = TypeVar("T", bound=Outage, covariant=True)


class FailureTable(NamedTuple):
    """The single failures behind a `Ranking`, one in each row and in no special order.

    The layers above get it from `table_of` or `ranked_rows`.
    """

    names: VertexIndex
    ends: tuple[Indices, ...]  # the vertices, or the sources and targets
    columns: Mapping[str, NDArray[Any]]
    make: Callable[[int], Any]  # gives a row's failure
    file: Callable[[], Filing]
    extras: Mapping[str, NDArray[Any]] = MappingProxyType({})  # not in its frame

    def figures(self, rows: NDArray[Any]) -> dict[str, NDArray[Any]]:
        """Return some rows of the columns and of the extras."""
        return {k: c[rows] for k, c in {**self.columns, **self.extras}.items()}

    def frame(self, rows: NDArray[Any]) -> pd.DataFrame:
        """Return some rows for pandas: the failed parts, then the columns."""
        import pandas as pd

        titles = ["vertex"] if len(self.ends) == 1 else ["source", "target"]
        ends = (pd.Series(self.names.take(end[rows])) for end in self.ends)
        numbers = {name: column[rows] for name, column in self.columns.items()}
        return pd.DataFrame(dict(zip(titles, ends, strict=True)) | numbers)

    def headings(self) -> list[str]:
        """Return the headings of a notebook's table."""
        return ["vertex" if len(self.ends) == 1 else "edge", *self.columns]

    def cells(self, failure: Outage) -> list[Any]:
        """Return a failure's row in a notebook's table."""
        part, *numbers = (getattr(failure, name) for name in self.headings())
        return [show(part), *numbers]


class Ranking(LazySequence[T]):
    """Single failures, worst first: a sequence of `Failure` or `Loss`.

    Ties go by vertex order. It is sorted only as far as it is read, and each item is
    made when you ask for it, so the top of a long ranking is cheap. A slice is a list.
    Its numbers stay valid after an update. Only analyses make one.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ranking = sb.Access([(0, 1), (1, 2), (0, 3)], [0]).rank_edges()
    >>> ranking
    <Ranking of 3 edges by cut_off>
    >>> [(loss.edge, loss.cut_off) for loss in ranking[:2]]
    [((0, 1), 2), ((0, 3), 1)]
    """

    def __init__(
        self, table: FailureTable, by: str, rows: NDArray[Any] | None = None
    ) -> None:
        """Rank the table by one of its columns: all rows, or only those listed."""
        self._table, self._by, self._rows = table, by, rows
        self._sorted = np.empty(0, np.int64)
        self._spots: WeakSpots[WeakSpot[T]] | None = None

    def __len__(self) -> int:
        return len(self._table.ends[0] if self._rows is None else self._rows)

    def _order(self, count: int) -> NDArray[np.int64]:
        """Return at least the first `count` rows, worst first."""
        order = self._sorted
        if len(order) < count:
            key, ends = self._table.columns[self._by], self._table.ends
            key = key if self._rows is None else key[self._rows]
            key = key.copy() if self._by == "largest" else -key
            last = min(32 * count, len(self) - 1)
            near = np.flatnonzero(key <= np.partition(key, last)[last])
            rows = near if self._rows is None else self._rows[near]
            keys = keys_of(ends[0][rows], ends[-1][rows]), key[near]
            order = self._sorted = rows[np.lexsort(keys)].astype(np.int64, copy=False)
        return order

    def _item(self, i: int) -> T:
        failure: T = self._table.make(int(self._order(i + 1)[i]))
        return failure

    def weak_spots(self) -> WeakSpots[WeakSpot[T]]:
        """Fold the ranking into one `WeakSpot` for each place, worst first.

        Going down the ranking, a failure is filed under the first spot such that each
        holds more than half of what the other cuts off, by weight and then by count.
        Otherwise it starts a spot. Spots by `late` go by who is late, and by delay by
        shared routes, so that one corridor is one spot.

        Returns
        -------
        sequence of WeakSpot
            Its `to_pandas()` gives the rows of the worst failures, with `lesser` and
            `inside`.

        Raises
        ------
        StaleResultError
            If the graph has changed since the ranking was made.

        Notes
        -----
        The call and the first spots cost a few rankings. The others are made on
        demand: only `len` or a negative index needs them all, which can take quadratic
        time.
        """
        if self._spots is None:
            filing = self._table.file()
            if self._rows is not None:
                every = np.arange(len(self._table.ends[0]), dtype=np.int32)
                filing.leave_out(np.delete(every, self._rows).data)
            self._spots = WeakSpots(Ranking(self._table, self._by, self._rows), filing)
        return self._spots

    def to_pandas(self) -> pd.DataFrame:
        """Return a pandas frame with a row for each failure.

        Its columns are `vertex`, or `source` and `target`, and then the numbers.
        """
        return self._table.frame(self._order(len(self)))

    def _repr_html_(self) -> str:
        rows = map(self._table.cells, self[:ROWS])
        return html_table(repr(self)[1:-1], self._table.headings(), rows, len(self))

    def __repr__(self) -> str:
        kind = "vertices" if len(self._table.ends) == 1 else "edges"
        return f"<Ranking of {len(self):,} {kind} by {self._by}>"


@dataclass(frozen=True, repr=False)
class WeakSpot(Generic[T]):
    """One weak place: its worst failure, and lesser ones that cut off much the same.

    Only `Ranking.weak_spots` makes one.

    Attributes
    ----------
    worst : Failure or Loss
        The failure that starts the spot.
    lesser : Ranking
        The failures that are filed under it, worst first.
    inside : int or None
        The position, from 0, of the smallest earlier spot that holds most of this one.

    Examples
    --------
    >>> import strongbridge as sb
    >>> lane = [(0, 1), (1, 2), (2, 3), (3, 4)]
    >>> spot = sb.Access(lane, [0]).rank_edges().weak_spots()[0]
    >>> spot.worst.edge, [loss.edge for loss in spot.lesser]
    ((0, 1), [(1, 2)])
    >>> spot.cut_off_vertices()
    [1, 2, 3, 4]
    """

    worst: T
    lesser: Ranking[T] = field(hash=False)
    inside: int | None = field(compare=False)

    def cut_off_vertices(self: WeakSpot[Failure[V] | Loss[V]]) -> list[V]:
        """List the vertices that the worst failure cuts off."""
        return self.worst.cut_off_vertices()

    def __repr__(self) -> str:
        return f"<WeakSpot: {self.worst!r} and {len(self.lesser):,} lesser>"

    def __reduce__(self) -> Any:
        raise TypeError("a WeakSpot cannot be pickled; keep its numbers instead")


S = TypeVar("S", covariant=True)  # a `WeakSpot`; editors lose a nested parameter


class WeakSpots(LazySequence[S]):
    """The weak spots of a ranking. They are found only as far as they are read."""

    def __init__(self, ranking: Ranking, filing: Filing) -> None:
        self._ranking, self._filing = ranking, filing
        self._lock, self._batch = threading.Lock(), 0

    def _at_most(self, count: int) -> int:
        filing, ranking = self._filing, self._ranking
        with self._lock:
            while filing.advance(min(count, len(ranking))):
                # One spot can file most rows away, so only the others are sorted.
                left = np.flatnonzero(np.asarray(filing.spot_of) == NONE)
                rest: Ranking = Ranking(ranking._table, ranking._by, left)
                self._batch = min(max(2 * self._batch, count), len(left))
                filing.follow(rest._order(self._batch).data)
            return min(filing.worst.size, count)

    def __len__(self) -> int:
        return self._at_most(len(self._ranking))

    def _item(self, i: int) -> Any:
        filing, table = self._filing, self._ranking._table
        with self._lock:
            start, stop = filing.ends.view()[i : i + 2]
            rows = np.array(filing.lesser.view()[start:stop])
            worst, inside = filing.worst.view()[i], filing.inside.view()[i]
        lesser: Ranking = Ranking(table, self._ranking._by, rows)
        return WeakSpot(table.make(worst), lesser, None if inside == NONE else inside)

    def to_pandas(self) -> pd.DataFrame:
        """Return the worst failures as `Ranking` does, with `lesser` and `inside`."""
        len(self)  # files every failure
        frame = self._ranking._table.frame(np.array(self._filing.worst.view()))
        frame["lesser"] = np.diff(self._filing.ends.view()).astype(np.int64)
        frame["inside"] = np.array(self._filing.inside.view())
        frame["inside"] = frame["inside"].astype("Int64").mask(frame["inside"] == NONE)
        return frame

    def _repr_html_(self) -> str:
        table = self._ranking._table
        spots: list[Any] = self[:ROWS]
        rows = ([*table.cells(spot.worst), len(spot.lesser)] for spot in spots)
        headings = [*table.headings(), "lesser"]
        return html_table(repr(self)[1:-1], headings, rows, len(self))

    def __repr__(self) -> str:
        return f"<Weak spots of a {repr(self._ranking)[1:-1]}>"


# For the layers above, which work by indices.


def table_of(ranking: Ranking) -> FailureTable:
    """Return the table behind a ranking. It may have rows that are not ranked."""
    return ranking._table


def ranked_rows(ranking: Ranking) -> tuple[FailureTable, NDArray[np.int64]]:
    """Return the table behind a ranking, and its ranked rows, worst first."""
    return ranking._table, ranking._order(len(ranking))


def spot_numbers(ranking: Ranking) -> Indices:
    """Return the position of each failure's weak spot, worst failure first."""
    spots = ranking.weak_spots()
    len(spots)  # files every failure
    return np.asarray(spots._filing.spot_of)[ranking._order(len(ranking))]


def ranking_among(
    ranking: Ranking[T], vertices: Sequence[Vertex], edges: Sequence[Edge]
) -> Ranking[T]:
    """Return the ranking of only these failures, with weak spots of its own."""
    table = ranking._table
    if len(table.ends) == 1:
        is_chosen = np.isin(table.ends[0], table.names.indices(vertices))
    else:
        ends = table.names.indices(v for edge in edges for v in edge)
        is_chosen = np.isin(keys_of(*table.ends), keys_of(ends[::2], ends[1::2]))
    rows = np.flatnonzero(is_chosen)
    if ranking._rows is not None:
        rows = np.intersect1d(rows, ranking._rows)
    return Ranking(table, ranking._by, rows)
