"""DIMACS, TNTP and Matrix Market: a header gives the counts, and vertices are 1..n."""

import re
from typing import NamedTuple

import numpy as np

from strongbridge._inputs.labels import Labels, show
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.text.splitter import Picker
from strongbridge.errors import TooLargeError
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.rows import BLANKS, Ends, Rows

MAX_UNUSED = 20_000_000  # declared vertices beyond two for each edge

DIMACS_SIGNATURE = (
    rb"(?:\s++|c\b[^\n]*+)*+p[ \t]+"
    rb"(?:(?:sp|edge|col|max|min|cnf|aux)[ \t]+\w+[ \t]+\w"
    rb"|\S+[ \t]+\d+[ \t]+\d+[ \t]*\n(?:\s++|c\b[^\n]*+)*+(?:[aen][ \t]+\d|\Z))"
)
TNTP_SIGNATURE = rb"(?:\s++|[<~][^\n]*+){0,99}?<(?:NUMBER OF \w+|END OF METADATA)>"
MATRIX_SIGNATURE = rb"\s*+%%?\s*MatrixMarket"
_BANNER = re.compile(
    rb"\s*%%?\s*MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+\w+[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)


class Count(NamedTuple):
    value: int
    line: int


def read_dimacs(source: Source, options: Options) -> Parsed:
    """Read `p NAME n m`, then lines `a u v ...`, or `e u v` if undirected."""
    rows = Rows(source, BLANKS, "cndvx#")  # all but comments describe vertices
    row = next(rows, None)
    if not row or len(row.fields) != 4 or row.fields[0] != "p":
        raise source.error(
            "a DIMACS file starts with 'p NAME VERTICES EDGES'", row.line if row else 0
        )
    n, m = (parse_count(source, field, row.line) for field in row.fields[2:])
    undirected = row.fields[1].lower() in ("edge", "edges", "col")
    if undirected:
        source.notes.append("The graph is undirected, so each edge runs both ways.")
    edges = _read_edges(rows, n, m, "e" if undirected else "a")
    # Many undirected files list each edge from both ends: that is no second way.
    return Parsed("dimacs", edges, not undirected, undirected)


def read_tntp(source: Source, options: Options) -> Parsed:
    """Read `<TAG> value` lines up to `<END OF METADATA>`, then one link a line."""
    counts = {}
    head = source.head.decode("latin-1").split("\n", 1000)[:1000]
    for line, text in enumerate(head, 1):
        tag, _, value = text.upper().partition(">")
        tag = " ".join(tag.split())
        if tag in ("<NUMBER OF NODES", "<NUMBER OF LINKS"):
            counts[tag[-5:]] = parse_count(
                source, value.partition("~")[0].strip(), line
            )
        if tag == "<END OF METADATA":
            break
    else:
        raise source.error("a TNTP network needs the line <END OF METADATA>")
    for what in "NODES", "LINKS":
        if what not in counts:
            raise source.error(f"a TNTP network gives <NUMBER OF {what}> by here", line)
    rows = Rows(source, BLANKS + ";", "~")
    rows.skip_to(line + 1)
    return Parsed("tntp", _read_edges(rows, counts["NODES"], counts["LINKS"]), True)


def read_matrix_market(source: Source, options: Options) -> Parsed:
    """Read a square coordinate matrix: each entry is an edge from row to column."""
    if not (banner := _BANNER.match(source.head)):
        raise source.error(
            "a Matrix Market file starts like "
            "'%%MatrixMarket matrix coordinate pattern general'",
            1,
        )
    if banner[1].lower() != b"coordinate":
        raise source.error("only coordinate matrices are supported, not dense ones", 1)
    rows = Rows(source, BLANKS, "%")
    row = next(rows, None)
    if not row or len(row.fields) != 3:
        raise source.error(
            "the size line 'ROWS COLUMNS ENTRIES' is missing", row.line if row else 0
        )
    n, columns, m = (parse_count(source, field, row.line) for field in row.fields)
    if n != columns:
        raise source.error(
            f"an adjacency matrix is square, not {n.value:,} by {columns.value:,}",
            row.line,
        )
    if undirected := banner[2].lower() != b"general":
        source.notes.append("The matrix is symmetric, so each edge runs both ways.")
    return Parsed("mtx", _read_edges(rows, n, m), False, undirected)


def parse_count(source: Source, text: str, line: int) -> Count:
    if not (text.isascii() and text.isdigit()):
        raise source.error(f"{show(text)} is not a count", line)
    if len(text) > 20 or int(text) > MAX_COUNT:
        problem = f"the count {show(text)} is past the limit of {MAX_COUNT:,}"
        raise source.error(problem, line, TooLargeError)
    return Count(int(text), line)


def check_unused(source: Source, n: Count, m: int) -> None:
    """Refuse far more declared vertices than m edges can use."""
    if n.value > 2 * m + MAX_UNUSED:
        raise source.error(
            f"{n.value:,} vertices for {count(m, 'edge')} are past the limit of "
            f"{MAX_UNUSED:,} without an edge",
            n.line,
            TooLargeError,
        )


def check_all_read(rows: Rows, picker: Picker, found: int, m: Count | None) -> None:
    """Refuse a row that is no edge, and fewer edges than were declared."""
    if picker.stuck:
        row, tag = rows.current(), f"{picker.tag:c} " if picker.tag else ""
        raise rows.source.error(f"expected '{tag}SOURCE TARGET', not {row}", row.line)
    if m and found < m.value:
        raise rows.source.error(
            f"the file is cut off: it ends after {found:,} of the "
            f"{count(m.value, 'edge')} that line {m.line} declares",
            rows.splitter.lines_read,
        )


def _read_edges(rows: Rows, n: Count, m: Count, tag: str = "") -> Numbered:
    """Read the rest of the file. Memory follows what is there, not what is claimed."""
    source, ends = rows.source, Ends()
    check_unused(source, n, m.value)
    picker = Picker(len(tag), len(tag) + 1, 0, MAX_COUNT, ord(tag or "\0"))
    for batch in rows.batches(picker):
        for end in np.flatnonzero((batch.keys < 1) | (batch.keys > n.value)).tolist():
            text = batch.text(end)
            if not re.fullmatch("0[0-9]{1,20}", text) or not 0 < int(text) <= n.value:
                raise source.error(
                    f"{show(text)} is not a vertex from 1 to {n.value:,}",
                    batch.lines[end // 2],
                )
            batch.keys[end] = int(text)
        if len(ends) + len(batch.keys) // 2 > m.value:
            raise source.error(
                f"this is one edge more than the {m.value:,} of line {m.line}",
                batch.lines[m.value - len(ends)],
            )
        ends.extend(batch.keys - 1)
    check_all_read(rows, picker, len(ends), m)
    return Numbered(Labels(np.arange(1, n.value + 1)), *ends.arrays())
