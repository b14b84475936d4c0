"""DIMACS and TNTP: a header gives the counts, and vertices are 1..n."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD, EdgeValues
from strongbridge._inputs.numbering import Numbered, number_columns
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge._kernels.text.picker import Picker
from strongbridge.errors import TooLargeError
from strongbridge.formats.reader import Options, Parsed, note_undirected
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.rows import BLANKS, Batch, EdgeEnds, KeptColumns, Rows
from strongbridge.formats.tables.values import edge_values, kept_columns

MAX_UNUSED = 5_000_000  # declared vertices beyond two for each edge

# What follows the ends of an edge, by the problem that a DIMACS file poses.
_DIMACS_COLUMNS = {
    "sp": ["length"],
    "max": ["capacity"],
    "min": ["low", "capacity", "cost"],
}
_DIMACS_SOURCE = re.compile(rb"^n[ \t]+0*([1-9][0-9]{0,9})[ \t]+s[ \t]*$", re.MULTILINE)
_TNTP_COLUMNS = [
    *["capacity", "length", "free_flow_time", "b", "power", "speed", "toll"],
    "link_type",
]
_TNTP_NEEDED = "NUMBER OF NODES", "NUMBER OF LINKS"
_TNTP_COUNTS = *_TNTP_NEEDED, "NUMBER OF ZONES", "FIRST THRU NODE"


class Count(NamedTuple):
    """A number that a header declares, and its line, for a message."""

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
    kind = row.fields[1].lower()
    if undirected := kind in ("edge", "edges", "col"):
        note_undirected(source, options)
    names = _DIMACS_COLUMNS.get(kind, ["weight"])
    edges, values = read_edges(rows, options, n, m, names, "e" if undirected else "a")
    starts = map(int, _DIMACS_SOURCE.findall(source.head) if kind == "max" else [])
    roots = [v for v in starts if v <= n.value]
    # Many undirected files list each edge from both ends, and mean one edge.
    ways = BOTH if undirected else FORWARD
    return Parsed("dimacs", edges, not undirected, ways, values, roots=roots)


def read_tntp(source: Source, options: Options) -> Parsed:
    """Read `<TAG> value` lines up to `<END OF METADATA>`, then one link a line."""
    counts = {}
    head = source.head.decode("latin-1").split("\n", 1000)[:1000]
    for line, text in enumerate(head, 1):
        tag, _, value = text.upper().partition(">")
        tag, value = " ".join(tag.split())[1:], value.partition("~")[0].strip()
        if tag in _TNTP_NEEDED or (
            tag in _TNTP_COUNTS and re.fullmatch("[0-9]{1,9}", value)
        ):
            counts[tag] = parse_count(source, value, line)
        if tag == "END OF METADATA":
            break
    else:
        raise source.error("a TNTP network needs the line <END OF METADATA>")
    for tag in _TNTP_NEEDED:
        if tag not in counts:
            raise source.error(f"a TNTP network gives <{tag}> by here", line)
    n, m, zones, first_through = (counts.get(tag, Count(0, 0)) for tag in _TNTP_COUNTS)
    rows = Rows(source, BLANKS + ";", "~")
    rows.skip_to(line + 1)
    names = _tntp_columns(head[line:])
    edges, values = read_edges(rows, options, n, m, names, has_gaps=True)
    is_zone = np.arange(edges.vertex_index.size) < zones.value
    attributes = {"zone": is_zone} if zones.value else {}
    if first_through.value > 1:
        attributes["centroid"] = (
            np.asarray(edges.vertex_index.numbers) < first_through.value
        )
    return Parsed("tntp", edges, True, FORWARD, values, attributes)


def _tntp_columns(lines: list[str]) -> list[str]:
    """Return the names after the ends: the usual ones, unless a comment has others."""
    for text in lines:
        if text.strip()[:1] not in ("", "~"):
            break
        fields = text.strip("~; \t").lower().split("\t" if "\t" in text else None)
        names = [
            "_".join(name.partition("(")[0].split()) for name in fields if name.strip()
        ]
        if "length" in names[2:] and ("\t" in text or "node" not in names):
            return names[2:]
    return _TNTP_COLUMNS


def parse_count(source: Source, text: str, line: int) -> Count:
    """Return a declared number of vertices or edges, or raise if it cannot be one."""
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
    """Refuse a row that is not an edge, and fewer edges than were declared."""
    if picker.stuck:
        row, tag = rows.current(), f"{picker.tag:c} " if picker.tag else ""
        raise rows.source.error(f"expected '{tag}SOURCE TARGET', not {row}", row.line)
    if m and found < m.value:
        raise rows.source.error(
            f"the file is cut off: it ends after {found:,} of the "
            f"{count(m.value, 'edge')} that line {m.line} declares",
            rows.splitter.lines_read,
        )


class TrailingColumns(KeptColumns):
    """Collects the values that follow the two ends, in columns with these names."""

    def __init__(
        self, source: Source, options: Options, picker: Picker, names: Sequence[str]
    ) -> None:
        kept = kept_columns(source, options, names)
        self._places = {name: picker.target + 1 + names.index(name) for name in kept}
        self._options, self._names = options, names
        super().__init__(source, picker, list(self._places.values()))

    def values(self) -> EdgeValues:
        """Return the values of the edges, once all are read."""
        cells = {name: self.cells[i] for name, i in self._places.items()}
        return edge_values(
            self.source, self._options, self._names, cells.get, self.refusal
        )


def read_edges(
    rows: Rows,
    options: Options,
    n: Count,
    m: Count,
    names: Sequence[str],
    tag: str = "",
    *,
    has_gaps: bool = False,
) -> tuple[Numbered, EdgeValues]:
    """Return the m edges in the rest of the file, and their values with these `names`.

    Each row starts with the `tag`, if there is one. With `has_gaps`, the n vertices
    may have any numbers from 1 up. Memory follows what is there, not what is claimed.
    """
    source, ends = rows.source, EdgeEnds()
    check_unused(source, n, m.value)
    picker = Picker(len(tag), len(tag) + 1, 0, MAX_COUNT, ord(tag or "\0"))
    trailing = TrailingColumns(source, options, picker, names)
    ids, found = [np.zeros(0, np.int64)], 0
    for batch in rows.batches(picker):
        _check_vertices(source, batch, 2**63 - 1 if has_gaps else n.value)
        if found + len(batch.keys) // 2 > m.value:
            raise source.error(
                f"this is one edge more than the {m.value:,} of line {m.line}",
                batch.lines[m.value - found],
            )
        found += len(batch.keys) // 2
        trailing.add(batch)
        if has_gaps:
            ids.append(batch.keys)
        else:
            ends.extend(batch.keys - 1)
    check_all_read(rows, picker, found, m)
    if (keys := np.concatenate(ids)).max(initial=0) > n.value:
        edges = number_columns(keys[0::2], keys[1::2])
        if edges.vertex_index.size > n.value:
            problem = (
                f"the links name {edges.vertex_index.size:,} vertices, not {n.value:,}"
            )
            raise source.error(problem, n.line)
        source.notes.append("The ids have gaps, so the vertices are those with a link.")
        return edges, trailing.values()
    ends.extend(keys - 1)
    vertices = VertexIndex(np.arange(1, n.value + 1))
    return Numbered(vertices, *ends.arrays()), trailing.values()


def _check_vertices(source: Source, batch: Batch, largest: int) -> None:
    """Refuse an end that is not from 1 to `largest`, and read those padded with 0."""
    for end in np.flatnonzero((batch.keys < 1) | (batch.keys > largest)).tolist():
        text = batch.text(end)
        if not re.fullmatch("0[0-9]{1,20}", text) or not 0 < int(text) <= largest:
            limit = f"to {largest:,}" if largest <= MAX_COUNT else "up"
            problem = f"{show(text)} is not a vertex from 1 {limit}"
            raise source.error(problem, batch.lines[end // 2])
        batch.keys[end] = int(text)
