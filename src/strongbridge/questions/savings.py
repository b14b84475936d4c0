"""`analyze` on a lock file: what dropping each dependency would save."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from strongbridge._inputs.vertex_index import Vertex
from strongbridge._inputs.wording import count
from strongbridge.formats.software.dependency_savings import Savings
from strongbridge.questions.findings import Column, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.words import sample

_DIRECT_ROWS = 50  # are shown at the least, since a project seldom has more
_ROOM = 34  # for a list of names in a table
_AT_LEAST = Column(
    "at_least",
    "Saves",
    "at least, where a barrel file or another shared module may shrink too",
    show=lambda row: "at least" if row.at_least else "",
    is_amount=False,
)
_DEVELOPMENT = Column(
    "development", "Only for", show=lambda row: "development" if row.development else ""
)
_ALSO_NEEDED = Column(
    "also_needed_by", "Also needed by", show=lambda r: _some(r.also_needed_by)
)
_ONLY_FOR = Column("only_for", "Needed for", show=lambda r: r.only_for or "(several)")
_TITLES = {
    "direct": "What dropping each direct dependency would save",
    "indirect": "The indirect dependencies that bring in most",
}


class SavingsTables:
    """The tables of what dropping each direct, and each indirect, dependency saves."""

    def __init__(self, model: Model) -> None:
        self._model, roots = model, model.names.vertices(model.ends[0])
        self.savings = savings = Savings(model.open_graph, roots)
        meaning = (
            "the dependency itself, and all that nothing else needs. "
            "'strongbridge why FILE NAME' shows what keeps one in"
        )
        shared = [
            *([_AT_LEAST] if savings.has_bounds else []),
            Column("packages", f"{model.network.unit.capitalize()}s", meaning),
            Column("vertices"),
            *([Column("bytes", "Bytes", "their size")] if savings.has_sizes else []),
            Column("vertex", "Dependency"),
            *([_DEVELOPMENT] if savings.has_development else []),
        ]
        root = Column("root", "Of" if len(savings.roots) > 1 else "")
        self.tables = [
            self._table("direct", [*shared, root, _ALSO_NEEDED], cache(savings.direct)),
            self._table("indirect", [*shared, _ONLY_FOR], cache(savings.indirect)),
        ]
        self.tables[0].least = _DIRECT_ROWS

    def _table(
        self, kind: str, columns: list[Column], records: Callable[[], list[Record]]
    ) -> Table:
        return Table(
            f"savings.{kind}",
            _TITLES[kind],
            columns,
            lambda: map(partial(self._row, kind), records()),
            total=lambda: len(records()),
            by="bytes" if self.savings.has_sizes else "packages",
            sheet=("kind", "vertex"),
            tab=kind,
        )

    def _row(self, kind: str, record: Record) -> Row:
        """What fails is the root's edge to a direct one, or else the package."""
        model, v = self._model, record["vertex"]
        row = Row(model.names, kind, [model.names.index.index(v)], values=dict(record))
        if "root" in record and model.graph.has_edge(record["root"], v):
            row.indices, row.ways = (), [model.way_between((record["root"], v))]
        row.region = lambda: model.single(row.part).region()
        return row

    def totals(self) -> Record:
        """Return what JSON says of all the dependencies together."""
        platforms = self._model.network.graph.attributes.get("platform", {})
        return {
            "total": self.savings.total(),
            "platform": next(iter(platforms.values()), None),
            "flat": self.savings.is_flat,
        }

    def story(self) -> Iterator[str | Table]:
        """Yield a sentence on all that the roots need, and then the tables."""
        total, roots = self.savings.total(), list(self.savings.roots)
        size = f", of {count(total['bytes'], 'byte')}" if self.savings.has_sizes else ""
        needed = count(total["packages"], self._model.network.unit)
        verb = "need" if len(roots) > 1 else "needs"
        said = f"{_some(roots, 60)} {verb} {needed}{size}."
        if spare := total.get("development", {}).get("packages"):
            said += (
                f" --production leaves out the {spare:,} that only development needs."
            )
        yield from ("", said)
        yield from self.tables


def _some(vertices: Sequence[Vertex], room: int = _ROOM) -> str:
    return sample(map(str, vertices), len(vertices), room)
