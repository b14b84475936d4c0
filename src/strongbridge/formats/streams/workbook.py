"""A sheet of an Excel workbook as rows of text, with tabs between the cells."""

import csv
import io
import warnings
from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import IO, Any

from strongbridge._inputs.headers import find_ends
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import Error
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.layers import choose_layer
from strongbridge.formats.streams.source import Source

_MAX_ROWS = 1 << 20  # Excel's own limit


def sheet_text(source: Source, file: IO[bytes]) -> IO[bytes]:
    """Return a workbook's chosen sheet, or its only table, as a file of text."""
    openpyxl = source.import_extra("openpyxl", "excel", "Excel workbooks need openpyxl")
    source.is_workbook = source.is_unicode = True
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(
                file, read_only=True, data_only=True, keep_links=False
            )
            return _as_text(source, _rows(_choose_sheet(source, book.worksheets)))
    except (Error, MemoryError):
        raise
    except Exception as error:  # the library has no one type for this
        problem = f"the workbook is damaged or cut off: {show(str(error))}"
        raise source.error(problem) from error


def _rows(sheet: Any) -> Iterable[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    return islice(sheet.iter_rows(values_only=True), _MAX_ROWS)


def _choose_sheet(source: Source, sheets: list[Any]) -> Any:
    if source.layer is None:
        is_header = partial(find_ends, loosely=False)
        tops = {s: _top_rows(s) for s in sheets if s.sheet_state == "visible"}
        named = [s for s in tops if any(map(is_header, tops[s][:21]))]
        tables = named or [s for s in tops if any(len(row) > 1 for row in tops[s])]
        sheets = tables if len(tables) == 1 else sheets
    names = [sheet.title for sheet in sheets]
    sheet = sheets[choose_layer(source, names, "sheet", "there are several sheets")]
    source.notes.append(f"The sheet is {show(sheet.title)}.")
    return sheet


def _top_rows(sheet: Any) -> list[list[str]]:
    rows = islice(_rows(sheet), 100)
    return [[str(cell) for cell in row if cell is not None] for row in rows]


def _as_text(source: Source, rows: Iterable[tuple[Any, ...]]) -> IO[bytes]:
    text, n_cells = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(map(_cell, row))
        n_cells += len(row)
        check_growth(source, text.tell(), n_cells, "workbook")
    return io.BytesIO(text.getvalue().encode(errors="replace"))


def _cell(value: Any) -> Any:
    is_whole = type(value) is float and value.is_integer() and abs(value) <= 2**53
    return int(value) if is_whole else value
