"""`heap`: what keeps memory alive in a snapshot, and what has grown since another."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from strongbridge._inputs.wording import count
from strongbridge.formats.software.heap_census import Growth, HeapCensus
from strongbridge.formats.software.heap_rules import load_heap
from strongbridge.formats.streams.source import recording
from strongbridge.graph import Graph
from strongbridge.questions.caller import report, source, title
from strongbridge.questions.findings import Column, Findings, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.network import LoadedNetwork
from strongbridge.questions.words import Heading

_FIRST_ROWS = 16  # each takes a path, so more are made only as they are read

_PATH = "a shortest way to it from a root. <...> is a field of the engine's own"
_OBJECT = [
    Column("name", "Object", show=lambda row: f"{row.name} @{row.id}"),
    Column("path", "Path", _PATH),
]
_RETAINS = Column("retained", "Retains", "the bytes that would be freed with it")
_SHARED = Column(
    "shared",
    "Shared",
    "the bytes that it holds together with others, which must all let go of them",
    show=lambda row: row.shared or None,
)
_GROWTH = Column("growth", "Growth", "the bytes that it has gained, less those freed")
_NEW = Column("new_objects", "New", "the objects in it that the baseline lacks")
_CLASS = [Column("count", "Count"), Column("class", "Class")]
_TABLES = {
    "holders": ("What retains most", [_RETAINS, _SHARED, *_OBJECT]),
    "classes": ("By class", [_RETAINS, Column("size", "Own size"), *_CLASS]),
    "growth.holders": ("What holds the growth", [_GROWTH, _SHARED, _NEW, *_OBJECT]),
    "growth.classes": ("Growth by class", [Column("size", "Growth"), *_CLASS]),
}
_TWO_PROCESSES = (
    "Warning: the snapshots seem to be of two processes, whose ids do not match. Only "
    "the growth in all and by class is reliable."
)

Report = Callable[[int], Record]  # gives the totals, and lists of so many rows


def heap(file: Any, baseline: Any, max_growth: int | None) -> Findings:
    """List the holders and the classes, or with a `baseline` their growth."""
    model = Model(LoadedNetwork(Graph()))  # objects are no vertices that could fail
    model.network.file = file if isinstance(file, str) else None

    def census_of(snapshot: Any) -> HeapCensus:
        report(f"Reading {title(snapshot)}")
        with recording(model.network.files):
            return HeapCensus(load_heap(source(snapshot)))

    older = None if baseline is None else census_of(baseline)
    census = census_of(file)
    report("Finding what holds the memory")
    record, tables = _totals_and_tables(model, "", cache(census.report))
    size = f"{count(record['objects'], 'object')}, {count(record['size'], 'byte')}"
    said: list[str] = [Heading(f"{title(model.network.file)}: {size}")]
    more, notes = list[Table](), []
    if older is not None:
        change, more = Growth(older, census), tables
        notes = [] if change.ids_match else [_TWO_PROCESSES]
        growth, tables = _totals_and_tables(model, "growth.", cache(change.report))
        name = baseline if isinstance(baseline, str) else None
        record["growth"] = {"baseline": name, **growth}
        if max_growth is not None:
            record["passed"] = growth["own_size"] <= max_growth
        said.append(" ".join(_growth_in_words(growth, name, max_growth)))
    found = Findings(model, tables, lambda top: [*said, *tables], lambda top: record)
    passed = record.get("passed", True)
    return replace(found, main=tables[0], more=more, notes=notes, passed=passed)


def _totals_and_tables(
    model: Model, prefix: str, find: Report
) -> tuple[Record, list[Table]]:
    first = find(_FIRST_ROWS)

    def rows(key: str) -> Iterator[Row]:
        kind, done, size = "object" if key == "holders" else "class", 0, _FIRST_ROWS
        while len(records := find(size)[key]) > done:
            yield from (Row(model.names, kind, values=r) for r in records[done:])
            if len(records) < size:
                return
            done, size = size, 8 * size

    def table(key: str) -> Table:
        heading, shown = _TABLES[prefix + key]
        known = {column.key for column in shown}
        others = [Column(k) for row in first[key][:1] for k in row if k not in known]
        found = Table(prefix + key, heading, shown + others, partial(rows, key))
        return replace(found, by=shown[0].key, sheet=["kind"])

    totals = {key: value for key, value in first.items() if not isinstance(value, list)}
    return totals, [table("holders"), table("classes")]


def _growth_in_words(
    growth: Record, file: str | None, most: int | None
) -> Iterator[str]:
    since, own = title(file) if file else "the baseline", growth["own_size"]
    yield f"Since {since}: {growth['objects']:+,} objects, {growth['size']:+,} bytes."
    if own != growth["size"]:
        yield (
            "Without compiled code and the engine's other data, the program's own "
            f"objects make {own:+,}."
        )
    if most is not None:
        yield f"That is {'within' if own <= most else 'past'} the limit of {most:,}."
