"""`heap`: what keeps memory alive in a snapshot, and what has grown since another."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from strongbridge._inputs.wording import count
from strongbridge.formats.software.census import Census, Growth
from strongbridge.formats.software.heap import load_heap
from strongbridge.formats.streams.source import recording
from strongbridge.graph import Graph
from strongbridge.questions.caller import report, source, title
from strongbridge.questions.findings import Column, Findings, Record, Row, Table
from strongbridge.questions.model import Model
from strongbridge.questions.network import Network
from strongbridge.questions.words import Heading

_FIRST_ROWS = 16  # each takes a path, so more are made only as they are read

_OBJECT = [
    Column("name", "Object", show=lambda row: f"{row.name} @{row.id}"),
    Column(
        "path",
        "Path",
        "a shortest way to it from a root. <...> is a field of the engine's own",
    ),
]
_RETAINS = Column("retained", "Retains", "the bytes that would be freed with it")
_SHARED = Column(
    "shared",
    "Shared",
    "the bytes that it holds together with others, which must all let go of them",
    show=lambda row: row.shared or None,
)
_CLASS = [Column("count", "Count"), Column("class", "Class")]
_GROWTH = [
    Column("growth", "Growth", "the bytes that it has gained, less those freed"),
    _SHARED,
    Column("new_objects", "New", "the objects in it that the baseline lacks"),
]


def heap(file: Any, baseline: Any, max_growth: int | None) -> Findings:
    """List the holders and the classes, or with a `baseline` their growth."""
    model = Model(Network(Graph()))  # objects are no vertices that could fail
    model.network.file = file if isinstance(file, str) else None

    def census_of(snapshot: Any) -> Census:
        report(f"Reading {title(snapshot)}")
        with recording(model.network.files):
            return Census(load_heap(source(snapshot)))

    def table(
        key: str, heading: str, columns: list[Column], find: Callable[[int], Record]
    ) -> Table:
        kind = "object" if key.endswith("holders") else "class"

        def rows() -> Iterator[Row]:
            done, size = 0, _FIRST_ROWS
            while records := find(size)[key.rpartition(".")[2]][done:]:
                yield from (Row(model.names, kind, values=record) for record in records)
                if done + len(records) < size:
                    return
                done, size = size, 8 * size

        others = [
            Column(k)
            for row in find(_FIRST_ROWS)[key.rpartition(".")[2]][:1]
            for k in row
        ]
        known = {column.key for column in columns}
        columns += [column for column in others if column.key not in known]
        return Table(key, heading, columns, rows, by=columns[0].key, sheet=["kind"])

    older = None if baseline is None else census_of(baseline)
    census = census_of(file)
    report("Finding what holds the memory")
    state, notes, said = cache(census.report), [], []
    tables = now = [
        table("holders", "What retains most", [_RETAINS, _SHARED, *_OBJECT], state),
        table(
            "classes",
            "By class",
            [_RETAINS, Column("size", "Own size"), *_CLASS],
            state,
        ),
    ]
    record, passed = _numbers(state), True
    if older is not None:
        if not (change := Growth(older, census)).ids_match:
            notes.append(
                "Warning: the snapshots seem to be of two processes, whose ids do not "
                "match. Only the growth in all and by class is reliable."
            )
        grown = cache(change.report)
        tables = [
            table(
                "growth.holders", "What holds the growth", [*_GROWTH, *_OBJECT], grown
            ),
            table(
                "growth.classes",
                "Growth by class",
                [Column("size", "Growth"), *_CLASS],
                grown,
            ),
        ]
        name = baseline if isinstance(baseline, str) else None
        record["growth"] = growth = {"baseline": name, **_numbers(grown)}
        said.append(
            f"Since {title(name) if name else 'the baseline'}: "
            f"{growth['objects']:+,} objects, {growth['size']:+,} bytes."
        )
        if growth["own_size"] != growth["size"]:
            said.append(
                "Without compiled code and the engine's other data, the program's own "
                f"objects make {growth['own_size']:+,}."
            )
        if max_growth is not None:
            record["passed"] = passed = growth["own_size"] <= max_growth
            said.append(
                f"That is {'within' if passed else 'past'} the limit of {max_growth:,}."
            )
    size = f"{count(record['objects'], 'object')}, {count(record['size'], 'byte')}"
    headline = Heading(f"{title(model.network.file)}: {size}")
    return Findings(
        model,
        tables,
        lambda top: (headline, *filter(None, [" ".join(said)]), *tables),
        lambda top: record,
        main=tables[0],
        more=() if tables is now else now,
        notes=notes,
        passed=passed,
    )


def _numbers(find: Callable[[int], Record]) -> Record:
    return {k: v for k, v in find(_FIRST_ROWS).items() if not isinstance(v, list)}
