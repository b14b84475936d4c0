"""Walk through the rows of a file: one by one, or in batches of edges."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.text.cells import joined
from strongbridge._kernels.text.picker import Picker
from strongbridge._kernels.text.splitter import Splitter
from strongbridge.errors import TooLargeError
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.source import MAX_LINE, Source
from strongbridge.formats.tables.cells import Cells, PointRule, unquoted

BLANKS = " \t"
MAX_COLUMNS = 100_000
_FAILED_FORMULA = re.compile(
    rb"^#(?:N/A|NV|[A-Z][A-Z/0]{1,9}[!?])(?=[,;\t|])", re.MULTILINE
)


class TextRow(NamedTuple):
    """A line of a table, split into its fields. It prints as messages show it."""

    line: int
    fields: list[str]
    filled: int  # the number of fields, but for empty ones at the end

    def __str__(self) -> str:
        shown = ", ".join(show(field[:60]) for field in self.fields[:30])
        return f"[{shown}{', ...' * (len(self.fields) > 30)}]"


class Batch(NamedTuple):
    """Many edges of a table, in the arrays that `Picker` describes."""

    data: bytes
    spans: memoryview
    keys: NDArray[np.int64]
    lines: memoryview
    cells: Sequence[NDArray[np.int32]] = ()  # the spans of each kept column

    def text(self, end: int) -> str:
        """Return one end as it was typed. Edge e has the ends 2e and 2e + 1."""
        return _text(self.data[self.spans[2 * end] : self.spans[2 * end + 1]])


def _text(field: bytes) -> str:
    return unquoted(field.decode(errors="replace"))


class Rows:
    """The rows of a file that are neither empty nor comments.

    With `preview`, only those of its first block, which stays unread.
    """

    def __init__(
        self, source: Source, separators: str, comments: str, *, preview: bool = False
    ) -> None:
        self.source = source
        self.splitter = Splitter(separators.encode(), comments.encode())
        self._blocks = iter([source.head]) if preview else source.blocks
        self._preview = preview
        self._data = b""
        self._taken = 0  # the rows that were read one at a time

    def __iter__(self) -> Iterator[TextRow]:
        return self

    def __next__(self) -> TextRow:
        while not self.splitter.advance():
            if not self._feed():
                raise StopIteration
        self._taken += 1
        # A row that is read alone costs about as much as eight read in bulk.
        check_growth(self.source, 0, 8 * self._taken, "table")
        return self.current()

    def current(self) -> TextRow:
        """Return the row that was read last, or at which a picker is stuck."""
        if self.splitter.width > MAX_COLUMNS:
            problem = f"the fields are past the limit of {MAX_COLUMNS:,}"
            raise self.source.error(problem, self.splitter.line, TooLargeError)
        bounds = np.asarray(self.splitter.bounds.view()).reshape(-1, 2).tolist()
        fields = [_text(self._data[start:stop]) for start, stop in bounds]
        return TextRow(self.splitter.line, fields, self.splitter.filled)

    def skip_to(self, line: int) -> None:
        """Start at a line of the first block."""
        self._feed()
        while self.splitter.lines_read < line - 1:
            self.splitter.skip_line()

    def batches(self, picker: Picker) -> Iterator[Batch]:
        """Yield the edges up to the end, or to a row that gets the picker stuck."""
        total = 0
        while not picker.stuck:
            if count := picker.pick(self.splitter):
                if (total := total + count) > MAX_COUNT:
                    problem = f"the edges are past the limit of {MAX_COUNT:,}"
                    raise self.source.error(problem, picker.lines[0], TooLargeError)
                check_growth(self.source, 0, total, "table")
                keys = np.asarray(picker.keys)[: 2 * count]
                cells = np.asarray(picker.cells).reshape(-1, 2 * picker.capacity)
                kept = list(cells[:, : 2 * count])
                yield Batch(self._data, picker.spans, keys, picker.lines, kept)
            elif not picker.stuck and not self._feed():
                if self.source.ends_mid_line and (
                    picker.narrowed_at == self.splitter.lines_read
                ):
                    problem = "the file is cut off in the middle of this line"
                    raise self.source.error(problem, picker.narrowed_at)
                return

    def unsplit(self) -> Iterator[bytes]:
        """Yield the rest of the file, in blocks of whole lines."""
        yield self._data[self.splitter.at :]
        yield from self._blocks

    def _feed(self) -> bool:
        """Go on to the next block; False if there is none."""
        unread, line = self._data[self.splitter.at :], self.splitter.lines_read + 1
        block = next(self._blocks, b"")
        if unread and not self._preview and (not block or len(unread) > MAX_LINE):
            raise self.source.error("a quote opens here and is not closed", line)
        if not block:
            return False
        self._data = unread + block
        if (nul := self._data.find(0)) >= 0:
            line += self._data.count(b"\n", 0, nul)
            raise self.source.error("a NUL byte: this is not plain text", line)
        if block.find(b"\n") > MAX_LINE:
            problem = f"the line is past the limit of {MAX_LINE >> 20} MiB"
            raise self.source.error(problem, line, TooLargeError)
        if b"#" in block and (cell := _FAILED_FORMULA.search(self._data)):
            line += self._data.count(b"\n", 0, cell.start())
            raise self.source.error(  # or the row would pass for a comment
                f"{cell[0].decode()} is a spreadsheet's error; mend the cell, "
                "or put quotes around a name",
                line,
            )
        self.splitter.feed(self._data)
        return True


class KeptColumns:
    """Collects the cells of some columns beside the ends, and the line of each row."""

    def __init__(
        self,
        source: Source,
        picker: Picker,
        columns: Sequence[int],
        point: PointRule = PointRule.DECIMAL,
    ) -> None:
        picker.keep(columns)
        self.cells = {i: Cells((), point) for i in columns}
        self.source = source
        self._lines: list[Sequence[int]] = []

    def add(self, batch: Batch) -> None:
        """Keep the cells of a batch."""
        if not self.cells:
            return
        for cells, spans in zip(self.cells.values(), batch.cells, strict=True):
            cells.add(joined(memoryview(batch.data), spans.data))
        lines = np.asarray(batch.lines)[: len(batch.keys) // 2]
        span = range(lines[0], lines[-1] + 1)
        self._lines.append(span if len(span) == len(lines) else lines.copy().data)

    def drop_first_row(self) -> None:
        """Forget the first row, which has turned out not to be an edge."""
        for i, cells in self.cells.items():
            first, *later = cells.pieces
            self.cells[i] = Cells([first.partition(b"\0")[2], *later], cells.point)
        self._lines[:1] = [lines[1:] for lines in self._lines[:1]]

    def refusal(self, problem: str, row: int) -> Exception:
        """Return an error that names the line of a row, which is counted from 0."""
        for lines in self._lines:
            if row < len(lines):
                break
            row -= len(lines)
        return self.source.error(problem, lines[row])


class EdgeEnds:
    """Collects the tails and heads of edges, at eight bytes an edge."""

    def __init__(self) -> None:
        self._columns = bytearray(), bytearray()  # these grow in place

    def extend(self, pairs: NDArray[np.int32] | NDArray[np.int64]) -> None:
        """Add edges from one array, in which each tail is followed by its head."""
        for i, column in enumerate(self._columns):
            column += pairs[i::2].astype(np.int32).data

    def copy(self) -> "EdgeEnds":
        """Return the same edges in new memory."""
        ends = EdgeEnds()
        ends._columns = self._columns[0].copy(), self._columns[1].copy()
        return ends

    def arrays(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Return views of the tails and heads. Nothing can be added while they live."""
        tails, heads = (np.frombuffer(c, np.int32) for c in self._columns)
        return tails, heads
