"""Records as CSV, which a spreadsheet opens as text and numbers only."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from strongbridge.cli.outputs import save
from strongbridge.views.names import one_line

_FORMULA = re.compile(r"['\s]*[-=+@]|[\t\r\n]")


def header(columns: Sequence[str]) -> str:
    return ",".join(columns) + "\n"


def rows(
    columns: Sequence[str], file: str, records: Iterable[Mapping[str, Any]]
) -> str:
    """Return a row for each record. A column that it lacks is left empty."""
    text = io.StringIO()
    # All text is quoted, for the spreadsheets that split at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for record in records:
        cells = {"file": file, **record}
        writer.writerow(_inert(cells.get(column)) for column in columns)
    return text.getvalue()


def save_sheet(
    output: str, columns: Sequence[str], file: str, records: Iterable[Mapping[str, Any]]
) -> None:
    save(output, [header(columns), rows(columns, file, records)])


def _inert(cell: object) -> object:
    """Mark as text what a spreadsheet would run as a formula."""
    if cell is None or isinstance(cell, list):
        cell = one_line(cell)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
