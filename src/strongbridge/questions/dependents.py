"""`analyze --by dependents`: how many callers need each service, however indirectly."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.links import Numbers, flags_at, reached
from strongbridge._kernels.access.dependents import dependents
from strongbridge._kernels.base.adjacency import group_by
from strongbridge.questions.findings import Column, Layers, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.selecting import Selection

_MOST_UNASKED = 10**10  # vertices times edges, which take a fifth of a second


def is_of_calls(model: Model) -> bool:
    """Return whether a summary should count dependents without being asked to."""
    network, graph = model.network, model.network.graph
    is_placed = network.has_lengths or "x" in graph.attributes
    return (
        model.is_access
        and network.has_few_cycles
        and not (is_placed or network.unit or model.targets)
        and graph.n_vertices * graph.n_edges <= _MOST_UNASKED
    )


class Dependents:
    """Counts, for each vertex, the weight of all the others that can reach it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        what = "the vertices" if model.weights is None else "the total weight of all"
        meaning = f"{what} that need it, directly or through others"
        self._column = Column("dependents", "Dependents", meaning)

    def added_to(self, table: Table) -> Table:
        """Return a table of vertices with one more column."""

        def counted(rows: Iterable[Row]) -> Iterator[Row]:
            for row in rows:
                row.values["dependents"] = self._totals.item(row.indices[0])
                yield row

        each = table.each
        return replace(
            table,
            columns=[table.columns[0], self._column, *table.columns[1:]],
            rows=lambda: counted(table.rows()),
            each=each and (lambda: counted(each())),
        )

    def table(self, key: str, area: Selection | None) -> Table:
        """Return the vertices that anything needs, in an `area` if one is given."""
        cut_off = [c for c in self._model.columns() if c.key == "cut_off"]

        def order() -> Numbers:
            found = np.argsort(-self._totals, kind="stable")
            found = found[self._totals[found] > 0]
            return found if area is None else found[np.isin(found, area.vertices)]

        return Table(
            key,
            "What most others need",
            [self._column, *cut_off],
            lambda: map(self._row, order().tolist()),
            total=lambda: len(order()),
            by="dependents",
            label="Vertex",
            affects="needed by",
            sheet=("kind", "vertex", "name"),
            layers=Layers(vertices="vertex_spots"),
        )

    def _row(self, v: int) -> Row:
        def callers() -> Numbers:
            tails, heads = self._ends
            flags = reached(len(self._totals), heads, tails, [v])
            return np.flatnonzero(flags & ~flags_at([v], len(flags)))

        total, cut_off = self._totals.item(v), partial(self._cut_off, v)
        values = {"dependents": total, "cut_off": cut_off}
        return Row(self._model.names, "vertex", [v], values=values, region=callers)

    def _cut_off(self, v: int) -> Any:
        model = self._model
        if model.is_access and v in model.ends[0] + model.ends[1]:  # may not be ranked
            return model.single(v).cut_off
        return self._cut_offs.get(v, 0)

    @cached_property
    def _cut_offs(self) -> dict[int, Any]:
        rows = map(self._model.row, self._model.ranking("vertices", "cut_off"))
        return {row.indices[0]: row.cut_off for row in rows}

    @cached_property
    def _ends(self) -> list[NDArray[np.int32]]:
        """The tails and the heads of the edges that are open or new."""
        is_open = np.append(self._model.is_open, np.ones(len(self._model.built), bool))
        return [end[is_open].astype(np.int32) for end in self._model.all_ends]

    @cached_property
    def _totals(self) -> NDArray[Any]:
        n, (tails, heads) = self._model.names.links.n, self._ends
        weights = np.ones(n) if self._model.weights is None else self._model.weights
        found = dependents(group_by(n, tails.data, heads.data), weights.astype(float))
        is_whole = not np.any(weights % 1) and found.max(initial=0) < 2**53
        return found.astype(np.int64) if is_whole else found
