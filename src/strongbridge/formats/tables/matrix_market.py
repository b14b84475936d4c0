"""Matrix Market: each entry of a square matrix is an edge from row to column."""

import re

import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.counted import (
    Count,
    check_unused,
    parse_count,
    read_edges,
)
from strongbridge.formats.tables.rows import BLANKS, Rows
from strongbridge.formats.tables.values import edge_values

_BANNER = re.compile(
    rb"\s*%%?\s*MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+([\w-]+)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)


def read_matrix(source: Source, options: Options) -> Parsed:
    """Read a Matrix Market file that lists its entries, or holds a whole array."""
    if not (banner := _BANNER.match(source.head)):
        raise source.error(
            "a Matrix Market file starts like "
            "'%%MatrixMarket matrix coordinate pattern general'",
            1,
        )
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    sizes = "ROWS COLUMNS" if layout == "array" else "ROWS COLUMNS ENTRIES"
    rows = Rows(source, BLANKS, "%")
    row = next(rows, None)
    if not row or len(row.fields) != len(sizes.split()):
        raise source.error(
            f"the size line '{sizes}' is missing", row.line if row else 0
        )
    n, columns, *m = (parse_count(source, text, row.line) for text in row.fields)
    if n != columns:
        raise source.error(
            f"an adjacency matrix is square, not {n.value:,} by {columns.value:,}",
            row.line,
        )
    if symmetry != "general":
        note = "The matrix is symmetric, so each edge runs both ways."
        note_direction(source, options, note)
    ways = FORWARD if symmetry == "general" else BOTH
    names = [] if field in ("pattern", "complex") else ["weight"]
    if m:
        edges, values = read_edges(rows, options, n, m[0], names)
        return Parsed("mtx", edges, False, ways, values)
    edges, weights = _read_dense(rows, n, symmetry, 2 if field == "complex" else 1)
    values = edge_values(source, options, names, lambda _: weights, source.error)
    return Parsed("mtx", edges, False, ways, values)


def _read_dense(
    rows: Rows, n: Count, symmetry: str, parts: int
) -> tuple[Numbered, np.typing.NDArray[np.float64]]:
    """Return the entries that are not zero, each written as so many `parts`.

    They come column by column; of a symmetric matrix, only from the diagonal down.
    """
    source, side = rows.source, n.value
    skipped = symmetry == "skew-symmetric"  # its diagonal is zero
    size = side**2 if symmetry == "general" else side * (side + 1 - 2 * skipped) // 2
    places, weights, seen = [np.zeros(0, np.int64)], [np.zeros(0)], 0
    n_found = 0
    for block in rows.unsplit():
        fields = re.sub(rb"%.*", b"", block).split()
        try:
            numbers = np.array(fields, object).astype(float)
        except ValueError as error:
            text = str(error).partition(": b")[2][1:-1]
            raise source.error(f"the entry {show(text)} is not a number") from None
        found = np.flatnonzero(numbers)
        places.append((found + seen) // parts)
        weights.append(numbers[found])
        seen += len(numbers)
        n_found += len(found)
        check_growth(source, 0, n_found, "matrix")
    if seen != size * parts:
        state = "is cut off after" if seen < size * parts else "has"
        problem = (
            f"the matrix {state} {seen // parts:,} entries, where {size:,} are due"
        )
        raise source.error(problem, n.line)
    check_unused(source, n, size)
    at = np.concatenate(places)
    at = at[np.diff(at, prepend=-1) > 0]
    if symmetry == "general":
        heads, tails = np.divmod(at, max(side, 1))
    else:
        heights = np.arange(side, 0, -1, dtype=np.int64) - skipped
        starts = np.cumsum(heights) - heights
        heads = starts.searchsorted(at, "right") - 1
        tails = at - starts[heads] + heads + skipped
    vertex_index = VertexIndex(np.arange(1, side + 1))
    edges = Numbered(vertex_index, tails.astype(np.int32), heads.astype(np.int32))
    return edges, np.concatenate(weights)
