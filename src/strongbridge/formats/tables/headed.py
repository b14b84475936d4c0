"""Read a small table, such as a side file, whose columns are known by their names."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import LARGEST
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import MAYBE_THOUSANDS, Cells, PointRule
from strongbridge.formats.tables.rows import Rows, TextRow
from strongbridge.formats.tables.separators import (
    COMMENTS,
    MAX_TITLE_ROWS,
    Sample,
    take_sample,
)


class HeadedTable:
    """A table that is read whole: the `names` in its header, and the `rows` below.

    The header is the first row that passes `is_header`; if none does, there are no
    rows. With no such test, it has all rows until `start_at` is called.
    """

    def __init__(
        self,
        source: Source,
        is_header: Callable[[list[str]], object] | None = None,
        sample: Sample | None = None,
    ) -> None:
        self.source, self.names, self.rows = source, list[str](), list[TextRow]()
        self.point = PointRule.DECIMAL if source.is_workbook else PointRule.IN_DOUBT
        # Beside semicolons, a comma is a decimal mark.
        sample = sample or take_sample(source, "semicolons")
        top = enumerate(sample.rows[: MAX_TITLE_ROWS + 1], 1)
        start = next((k for k, row in top if is_header and is_header(row.fields)), 0)
        if is_header and not start:
            return
        rows = Rows(source, sample.separator, COMMENTS)
        rows.skip_to(sample.rows[0].line if sample.rows else 1)
        self.rows, self.separator = list(rows), sample.separator
        self.tight_comment = rows.splitter.tight_comment
        if start:
            self.start_at(start)
            self.check_width(len(self.names))

    def start_at(self, k: int) -> None:
        """Drop the first k rows, of which the last is the header."""
        self.names = [name.strip() for name in self.rows[k - 1].fields] if k else []
        self.rows = self.rows[k:]

    def check_width(self, width: int) -> None:
        """Refuse a row with more fields, as where a separator splits a number."""
        for row in self.rows:
            if row.filled > width:
                problem = f"expected at most {width} fields, not {row}"
                raise self.source.error(problem, row.line)

    def texts(self, column: int) -> list[str]:
        """Return a column as it was typed. A row that is too short gives empty text."""
        return [row.fields[column] if column < row.filled else "" for row in self.rows]

    def values(self, column: int) -> NDArray[Any]:
        """Return numbers if all cells are numbers, and else text."""
        return Cells.of(self.texts(column), self.point).values()

    def coordinates(self, column: int) -> NDArray[np.float64]:
        """Return numbers, with NaN for a gap. A lone point or comma is decimal."""
        texts = [
            text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
            for text in self.texts(column)
        ]
        numbers = Cells.of(texts).numbers()
        for k, number in enumerate(numbers.tolist()):
            if isinstance(number, str) or abs(number or 0) == np.inf:
                problem = f"the coordinate {show(texts[k])} is not a number"
                raise self.source.error(problem, self.rows[k].line)
        return numbers.astype(float)

    def amounts(self, column: int, noun: str) -> list[float]:
        """Return numbers from 0 up, the whole ones as `int`, or raise with the line."""
        lines = [row.line for row in self.rows]
        return amounts_in(self.source, self.texts(column), lines, noun, self.point)


def amounts_in(
    source: Source, texts: list[str], lines: list[int], noun: str, point: PointRule
) -> list[float]:
    """Return cells as numbers from 0 up, or raise with the line of one that is not."""
    numbers = Cells.of(texts, point).numbers().tolist()
    for number, text, line in zip(numbers, texts, lines, strict=True):
        if not (isinstance(number, int | float) and 0 <= number <= LARGEST):
            problem = f"is not a non-negative {noun}"
            if MAYBE_THOUSANDS.fullmatch(text.strip()) and isinstance(number, str):
                problem = "may be thousands or a fraction; write it in plain digits"
            raise source.error(f"{show(text)} {problem}", line)
    return [int(x) if x < 2**53 and x == int(x) else x for x in numbers]
