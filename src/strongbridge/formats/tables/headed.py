"""A small table whose columns are known by their names."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells
from strongbridge.formats.tables.rows import Row, Rows
from strongbridge.formats.tables.separators import (
    COMMENTS,
    MAX_TITLE_ROWS,
    take_sample,
)


class HeadedTable:
    """The rows below the first one that `is_header`. Without one, `names` is empty."""

    def __init__(
        self, source: Source, is_header: Callable[[list[str]], object]
    ) -> None:
        self.source, self.names, self.rows = source, list[str](), list[Row]()
        sample = take_sample(source, "semicolons")  # beside them, a comma is decimal
        first = sample.rows[: MAX_TITLE_ROWS + 1]
        if (header := next((r for r in first if is_header(r.fields)), None)) is None:
            return
        rows = Rows(source, sample.separator, COMMENTS)
        rows.skip_to(header.line)
        self.names = [name.strip() for name in next(rows).fields]
        self.rows = list(rows)
        for row in self.rows:
            if row.filled > len(self.names):
                problem = f"{row.filled} fields, but the header has {len(self.names)}"
                raise source.error(f"{problem}: {row}", row.line)

    def texts(self, column: int) -> list[str]:
        return [row.fields[column] if column < row.filled else "" for row in self.rows]

    def values(self, column: int) -> NDArray[Any]:
        """Return numbers if all cells are numbers, and else text."""
        return Cells.of(self.texts(column)).values()

    def numbers(self, column: int, what: str) -> NDArray[Any]:
        """Return numbers, with NaN for an empty cell. Raise for any other.

        A lone comma is a decimal mark, as in coordinates.
        """
        texts = self.texts(column)
        texts = [
            t.replace(",", ".") if t.count(",") == 1 and "." not in t else t
            for t in texts
        ]
        numbers = Cells.of(texts).numbers()
        for row, value in zip(
            self.rows, numbers if numbers.dtype == object else (), strict=False
        ):
            if isinstance(value, str):
                raise self.source.error(f"{what} {value!r} is not a number", row.line)
        return numbers
