"""An answer as data: a JSON object, and a sheet for a CSV or a frame."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from strongbridge.questions.findings import Findings, Record, Row, Table
from strongbridge.questions.names import one_line

_FORMULA = re.compile(r"['\s]*[-=+@]|[\t\r\n]")


def as_record(findings: Findings, top: int | None) -> Record:
    """Return the totals, and each table under its key. The key "." is the top."""
    record = {"file": findings.model.network.file, **findings.totals(top)}
    for table in (t for t in (*findings.tables, *findings.more) if t.key):
        rows = [
            r.record(table.columns)
            for r in (table.rows() if table.least else table.first(top))
        ]
        if table.key == ".":
            record |= rows[0]
        elif "." in table.key:
            outer, inner = table.key.split(".")
            record[outer] = record[outer] | {inner: rows}
        else:
            record[table.key] = rows
    return record


class Sheet(NamedTuple):
    """Rows of plain values under their column names."""

    keys: list[str]
    rows: list[list[Any]]


def sheet_of(findings: Findings, tables: Sequence[Table], rows: Iterable[Row]) -> Sheet:
    keys = [*dict.fromkeys(key for table in tables for key in table.keys)]
    file = findings.model.network.file
    return Sheet(["file", *keys], [[file, *map(row.get, keys)] for row in rows])


def whole_sheet(findings: Findings) -> Sheet:
    """Return every row, with all that the text folds into another or leaves out."""

    def rows() -> Iterator[Row]:
        for table in findings.tables:
            yield from (
                table.each()
                if table.each
                else (p for r in table.rows() for p in r.drawn())
            )

    return sheet_of(findings, findings.tables, rows())


def as_csv(sheets: Sequence[Sheet]) -> list[str]:
    """Return CSV that a spreadsheet opens as text and numbers only.

    It has the columns of all the sheets, and each leaves those that it lacks empty.
    """
    keys, text = (
        [*dict.fromkeys(key for sheet in sheets for key in sheet.keys)],
        io.StringIO(),
    )
    # All text is quoted, for the spreadsheets that split at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for own, rows in sheets:
        if own != keys:
            rows = [[*map(dict(zip(own, row, strict=True)).get, keys)] for row in rows]
        writer.writerows(map(_inert, row) for row in rows)
    return [",".join(keys) + "\n", text.getvalue()]


def _inert(cell: object) -> object:
    """Mark as text what a spreadsheet would run as a formula."""
    if cell is None or isinstance(cell, list):
        cell = one_line(cell) if cell else ""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
