"""Tables of single failures: a row for each weak spot, or for each failure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

from strongbridge._kernels.base.arrays import NONE
from strongbridge.graph import indexed
from strongbridge.questions.findings import NOUNS, Column, Layers, Row, Table
from strongbridge.questions.model import Model
from strongbridge.results import Ranking
from strongbridge.results.ranking import spot_numbers

SHEET = (
    *("kind", "vertex", "source", "target"),
    *("lost_pairs", "cut_off", "n_components", "largest", "spot", "name", "id"),
)
BY_DISTANCE = "delay", "late"
FOLDING = [
    Column(key, key.title(), meaning, is_amount=False, in_sheet=False)
    for key, meaning in (
        ("lesser", "other failures that do much the same, folded into this row"),
        ("inside", "the earlier row that affects most of what this one does"),
    )
]


def failure_table(
    of: str, columns: Sequence[Column], rows: Callable[[], Iterable[Row]], by: str = ""
) -> Table:
    """Return a table of single "edges", "streets" or "vertices"."""
    noun = NOUNS[of]
    parts = ("", f"{noun}_spots") if of == "vertices" else (f"{noun}_spots", "")
    affected, routes = "late" if by == "late" else "cut_off", f"{noun}_ways_round"
    layers = Layers(*parts, f"{noun}_{affected}", routes=routes * (by in BY_DISTANCE))
    label, word = noun.title(), affected.replace("_", " ")
    return Table(
        "", "", columns, rows, label=label, affects=word, layers=layers, tab=of
    )


class Singles:
    """The "edges", "streets" or "vertices" of a model, ranked `by` some column.

    `rank` gives the ranking, and is called only once rows are read. `describe` adds
    values to each row.
    """

    def __init__(
        self,
        model: Model,
        of: str,
        by: str,
        rank: Callable[[], Ranking[Any]],
        describe: Callable[[Row], object] | None = None,
    ) -> None:
        self._describe = describe
        self._model, self._of, self._by, self._rank = model, of, by, rank

    @cached_property
    def ranking(self) -> Ranking[Any]:
        """The failures, worst first."""
        return self._rank()

    def table(self, key: str, columns: Sequence[Column], *, fold: bool = True) -> Table:
        """Return the table for people. With `fold`, a row is a place."""
        by, folding = self._by, FOLDING[: 1 + (self._by != "delay")] if fold else []
        columns = [*columns, *folding, *self._model.marks]
        rows = self._spots if fold else self._with_twins
        return replace(
            failure_table(self._of, columns, rows, by),
            key=key,
            title=f"Worst {self._of}",
            total=lambda: len(self.ranking),
            by=self._by,
            facts=lambda: {"failures": len(self.ranking)},
            each=self.each,
            bulk=self._bulk,
            sheet=SHEET,
            tab=f"{by}-{self._of}" if by in BY_DISTANCE else self._of,
        )

    def plain_table(self, key: str, columns: Sequence[Column]) -> Table:
        """Return the table of JSON that keeps all failures apart."""
        return Table(key, "", columns, lambda: self._rows(self.ranking))

    def _rows(self, failures: Iterable[Any]) -> Iterator[Row]:
        for failure in failures:
            row = self._model.row(failure, kind=NOUNS[self._of])
            if self._describe:
                self._describe(row)
            yield row

    def each(self) -> Iterator[Row]:
        """Yield every failure, with the number of its spot."""
        numbers = (spot_numbers(self.ranking) + 1).tolist() if self.ranking else []
        for row, number in zip(self._rows(self.ranking), numbers, strict=True):
            row.values["spot"] = number
            yield row

    def _bulk(self) -> dict[str, list[Any]]:
        """Return whole columns of `each`, which is much faster than making rows."""
        if not self.ranking or self._model.built:
            return {}
        model, names, kind = self._model, self._model.names, NOUNS[self._of]
        parts, figures = model.figures(self.ranking)
        figures["spot"] = spot_numbers(self.ranking) + 1
        found = {key: column.tolist() for key, column in figures.items()}
        found["kind"] = [kind] * len(parts)
        if kind == "vertex":
            found["vertex"] = names.vertices(parts)
            found["name"] = names.of_vertices(parts)
        else:
            for key, end in zip(("source", "target"), model.all_ends, strict=True):
                found[key] = names.vertices(end[parts])
            found |= {"name": names.of_edges(parts), "id": names.values("id", parts)}
        return found

    def _spots(self) -> Iterator[Row]:
        spots = self.ranking.weak_spots() if self.ranking else ()
        for number, spot in enumerate(spots, 1):
            (row,) = self._rows([spot.worst])
            row.values |= {"spot": number, "lesser": len(spot.lesser)}
            if spot.inside is not None and self._by != "delay":
                row.values["inside"] = spot.inside + 1
            row.folded = partial(self._rows, spot.lesser)
            if self._by in BY_DISTANCE:  # a corridor is drawn whole
                row.parts = partial(_with_folded, row)
            self._add_twin(row)
            yield row

    def _add_twin(self, row: Row) -> bool:
        """Give a strong bridge its other direction, if that does just the same."""
        model = self._model
        if model.is_access or row.kind != "edge" or self._by == "delay":
            return False
        (way,), links = row.ways, indexed(model.graph).links
        ends = model.alive.searchsorted([way.head, way.tail]).tolist()
        for back in map(model.way, links.copies(*ends)):
            is_new = NONE in (way.edge, back.edge)
            is_twin = is_new or model.names.links.twin[way.edge] == back.edge
            if is_twin and model.is_bridge(back):
                row.ways = [way, back]
        return len(row.ways) > 1

    def _with_twins(self) -> Iterator[Row]:
        """Yield every failure; twin bridges once, at the place of the worse."""
        twins = set()
        for row in self._rows(self.ranking):
            if row.part not in twins:
                if self._add_twin(row):
                    twins.add(row.ways[1])
                    row.values["lesser"] = 1
                yield row


def _with_folded(row: Row) -> Iterator[Row]:
    return chain([row], row.folded())
