"""An answer as data: a JSON object, and a sheet for a CSV or a frame."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

from strongbridge.questions.findings import Findings, Record, Row, Table
from strongbridge.questions.names import one_line

Sheet = dict[str, list[Any]]  # columns of plain values, under their names

_FORMULA = re.compile(r"['\s]*[-=+@]|[\t\r\n]")


def as_record(findings: Findings, top: int | None) -> Record:
    """Return an answer's JSON object: its totals, and each table under its key."""
    record = {"file": findings.model.network.file, **findings.totals(top)}
    for table in (t for t in (*findings.tables, *findings.more) if t.key):
        shown = table.rows() if table.least else table.first(top)
        rows = [row.record(table.columns) for row in shown]
        if table.key == ".":  # its one row is part of the object itself
            record |= rows[0]
        elif "." in table.key:
            outer, inner = table.key.split(".")
            record[outer] = record[outer] | {inner: rows}
        else:
            record[table.key] = rows
    return record


def sheet_of(findings: Findings, rows: Sequence[Row]) -> Sheet:
    """Return some rows as the columns of the answer's CSV."""
    keys = dict.fromkeys(key for table in findings.tables for key in table.keys)
    cells = {key: [row.get(key) for row in rows] for key in keys}
    return {"file": [findings.model.network.file] * len(rows), **cells}


def whole_sheet(findings: Findings) -> Sheet:
    """Return every row, with all that the text folds into another or leaves out."""
    sheet = sheet_of(findings, [])
    for table in findings.tables:
        more = _all_of(findings, table, [*sheet])
        for key, column in sheet.items():
            column += more[key]
    return sheet


def _all_of(findings: Findings, table: Table, keys: Sequence[str]) -> Sheet:
    """Return one table's part. Rows are made only for columns that are not in bulk."""
    if table.each is None:
        return sheet_of(findings, [p for row in table.rows() for p in row.drawn()])
    if not (known := table.bulk()):
        return sheet_of(findings, [*table.each()])
    if missing := [c.key for c in table.columns if c.in_sheet and c.key not in known]:
        cells = ([*map(row.get, missing)] for row in table.each())
        known |= zip(missing, map(list, zip(*cells, strict=True)), strict=True)
    size = len(known["kind"])
    known["file"] = [findings.model.network.file] * size
    return {key: known.get(key) or [None] * size for key in keys}


def as_csv(sheets: Sequence[Sheet]) -> list[str]:
    """Return CSV that a spreadsheet opens as text and numbers only.

    It has the columns of all the sheets, and each leaves those that it lacks empty.
    """
    keys, text = dict.fromkeys(key for sheet in sheets for key in sheet), io.StringIO()
    # All text is quoted, for the spreadsheets that split at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for sheet in sheets:
        columns = (_inert_column(sheet[k]) if k in sheet else repeat("") for k in keys)
        writer.writerows(zip(*columns, strict=False))
    return [",".join(keys) + "\n", text.getvalue()]


def _inert_column(cells: list[Any]) -> Iterable[Any]:
    kinds = set(map(type, cells)) - {type(None), int, float, bool}
    if kinds == {str} and not any(_FORMULA.match(str(c)) for c in set(cells)):
        return cells
    return map(_inert, cells) if kinds else cells


def _inert(cell: object) -> object:
    """Mark as text what a spreadsheet would run as a formula."""
    if cell is None or isinstance(cell, list):
        cell = one_line(cell) if cell else ""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
