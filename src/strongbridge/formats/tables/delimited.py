"""The reader of edge lists, CSV and sheets: text with one edge a row."""

import re

import numpy as np

from strongbridge._inputs.edge_values import BOTH
from strongbridge._inputs.headers import has_column_word
from strongbridge._inputs.numbering import Numbered, restrict
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
from strongbridge._kernels.text.picker import Picker
from strongbridge.formats.reader import SAY_DIRECTION, Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells, PointRule, is_number
from strongbridge.formats.tables.columns import NAME_COLUMNS
from strongbridge.formats.tables.edge_table import EdgeTable
from strongbridge.formats.tables.layout import SAY_HEADER, Layout, find_layout
from strongbridge.formats.tables.lookalikes import only_forward_arrows
from strongbridge.formats.tables.named_edges import NamedEdges
from strongbridge.formats.tables.rows import BLANKS, KeptColumns, Rows, TextRow
from strongbridge.formats.tables.separators import (
    COMMENTS,
    SEPARATORS,
    Sample,
    take_sample,
)

_UNDIRECTED = re.compile(
    rb"\s*(?:[#%]|//)+\s*(?:(?:graph |network )?type\s*[:=]\s*)?"
    rb"(?:undirected(?:\s+(?:graph|network)\b|\s*$)|directed\s*[:=]\s*(?:false|no|0)\s*$)",
    re.IGNORECASE,
)
_TOTALS = {"total", "totals", "grand total"}
# Two words, or one word with the numbers 1 and 2.
_WORDS = re.compile(r"[^\W\d][^\d\0]*\0[^\W\d]\D*|([^\W\d]\D*)1\0\1[2]")


def read_table(source: Source, options: Options) -> Parsed:
    """Read a table of text. Its separator, header and columns are guessed."""
    sample = take_sample(source, options.format)
    if not sample.rows:
        row = next(Rows(source, sample.separator, COMMENTS), None)
        if row and row.line > 1:
            raise source.error("the edges must start in the first MiB", row.line)
        raise source.error("the file holds no edges")
    if not source.is_workbook:
        source.notes.append(f"Fields are separated by {SEPARATORS[sample.separator]}.")
    layout = find_layout(source, sample, options)
    # Two numbers above wider rows are either counts or an error, never an edge.
    apart = layout.counts is not None and (
        len(layout.counts.fields) < layout.fewest
        or max(layout.source, layout.target) > 1
    )
    if layout.has_arrows:
        source.blocks = only_forward_arrows(source, source.blocks)
    rows = Rows(source, sample.separator, COMMENTS)
    rows.skip_to(layout.start + apart)
    picker = Picker(layout.source, layout.target, layout.fewest, layout.most, 0)
    first = next((row.fields for row in sample.rows if row.line == layout.start), [])
    table = EdgeTable(
        source, options, layout.names, (layout.source, layout.target), first
    )
    point = _point_rule(source, sample, layout)
    named, kept = NamedEdges(source), KeptColumns(source, picker, table.needed, point)
    named.add_all(rows.batches(picker), kept)
    if picker.stuck:
        row = rows.current()
        raise source.error(_misfit(row, layout, sample.separator), row.line)
    edges = named.finish()
    if layout.counts:
        n_rows = len(edges.tails)
        edges = _settle_counts(source, layout.counts, edges, apart)
        if len(edges.tails) < n_rows:
            kept.drop_first_row()
    if not layout.header and not layout.counts and options.header is None:
        if not layout.is_named:
            _check_first_edge(source, layout.start, edges)
        source.notes.append(f"There is no header: line {layout.start} is an edge.")
    if layout.header and options.header is None:
        _check_header(source, layout, edges, named)
    _check_comments(source, edges, rows.splitter.tight_comment)
    _check_total(source, edges, named)
    _check_floats(source, edges, named)
    format = {BLANKS: "edgelist", "\t": "tsv"}.get(sample.separator, "csv")
    format = "excel" if source.is_workbook else format
    parsed = table.parsed(format, edges, kept.cells.__getitem__, kept.refusal)
    if isinstance(parsed.ways, int) and _says_undirected(source, options, layout):
        return parsed._replace(ways=BOTH)
    return parsed


def _point_rule(source: Source, sample: Sample, layout: Layout) -> PointRule:
    """Decide on 1.200 in a column where every number looks like that.

    Programs often write three decimals. But semicolons between the fields, or a
    number such as 2,5 or 1.500.000 in any column, show that points may group digits.
    """
    if source.is_workbook:
        return PointRule.DECIMAL
    numbers = Cells.of(
        field
        for row in sample.rows
        for i, field in enumerate(row.fields)
        if i not in (layout.source, layout.target) and is_number(field)
    )
    if sample.separator == ";" or numbers.shows_decimal(b","):
        return PointRule.IN_DOUBT
    return PointRule.DECIMAL_IF_ALL_HAVE_ONE


def _says_undirected(source: Source, options: Options, layout: Layout) -> bool:
    """Return whether a comment above the edges declares that, as SNAP's do."""
    above = source.head[:4096].split(b"\n")[: layout.start - 1]
    for line, text in enumerate(above if options.directed is None else (), 1):
        if _UNDIRECTED.match(text):
            source.notes.append(f"By line {line}, each edge runs both ways.")
            return True
        if re.match(rb"(?i)\s*(?:[#%]|//).*\bundirected\b", text):
            source.notes.append(
                f"Warning: line {line} says undirected, but each edge is read in one "
                f"direction only; to settle it, {SAY_DIRECTION}."
            )
            break
    return False


def _misfit(row: TextRow, layout: Layout, separator: str) -> str:
    """Say what is wrong with a row, and the way out."""
    for end, column in ("source", layout.source), ("target", layout.target):
        if column >= len(row.fields) or not row.fields[column]:
            return (
                f"the {end} is missing in {row}; fill it in or remove the line "
                f"(fields are separated by {SEPARATORS[separator]})"
            )
    advice = f"put quotes around a name that holds {SEPARATORS[separator]}"
    if not layout.header or separator == BLANKS:
        advice += f", or {NAME_COLUMNS}"
    problem = f"{row.filled} fields, but line {layout.model} has {layout.most}"
    return f"{problem}: {row}; {advice}"


def _settle_counts(
    source: Source, row: TextRow, edges: Numbered, apart: bool
) -> Numbered:
    """Decide whether the first row is "vertices edges".

    It is the first of `edges`, unless it was set `apart`.
    """
    vertex_index, tails, heads = edges
    n, m = map(int, row.fields[:2])
    following = len(tails) - (not apart)

    def is_vertex(v: int) -> bool:
        return bool((tails[1:] == v).any() or (heads[1:] == v).any())

    if m == following and (
        n >= vertex_index.size if apart else not is_vertex(heads[0])
    ):
        source.notes.append(f"Line {row.line} holds the counts, not an edge.")
        if apart:
            return edges
        keep = np.ones(vertex_index.size, bool)
        keep[heads[0]], keep[tails[0]] = False, is_vertex(tails[0])
        return restrict(Numbered(vertex_index, tails[1:], heads[1:]), keep)
    if apart:
        raise source.error(
            f"{row} is shorter than the rows below, and does not count their "
            f"{count(vertex_index.size, 'vertex')} and {count(following, 'edge')}; "
            "the file "
            f"may be cut off; if not, give --header to skip this line, "
            f"or {NAME_COLUMNS}",
            row.line,
        )
    # In a long file, two numbers that exceed all other vertices are probably counts.
    if (
        m > following >= 100
        and list(vertex_index.numbers[-2:]) == [n, m]
        and not is_vertex(heads[0])
    ):
        raise source.error(
            f"this seems to count {m:,} edges, but {following:,} follow, so the file "
            f"may be cut off; if it is a header or an edge, {SAY_HEADER}",
            row.line,
        )
    source.notes.append(
        f"Line {row.line} is read as an edge, not as counts, since {m} is a vertex."
        if m == following
        else f"There is no header: line {row.line} is an edge."
    )
    return edges


def _check_header(
    source: Source, layout: Layout, edges: Numbered, named: NamedEdges
) -> None:
    """Refuse a guessed header whose names turn out to be vertices."""
    assert layout.header
    names = [layout.header.fields[i] for i in (layout.source, layout.target)]
    # A scan is quicker than the index that a first look-up builds.
    found = [
        edges.vertex_index.find(name)
        for name in names
        if name in edges.vertex_index.others
    ]
    if len(found) == 2 or (
        found and set(map(str.lower, names)) != {"source", "target"}
    ):
        raise source.error(
            "this may be a header or an edge, since "
            f"{show(edges.vertex_index.at(found[0]))} "
            f"is also on line {named.first_line(found[0])}; remove a repeated header, "
            f"or {SAY_HEADER}",
            layout.header.line,
        )


def _check_comments(source: Source, edges: Numbered, tight_comment: int) -> None:
    """Refuse comments that may be edges, and a file that is shorter than they say."""
    marks = tuple(COMMENTS)
    for name in edges.vertex_index.others if tight_comment else ():
        if isinstance(name, str) and name.startswith(marks):
            raise source.error(
                f"this may be a comment or an edge, since {show(name)} is a vertex; "
                "put quotes around such a name, or a space after the mark of a comment",
                tight_comment,
            )
    top = source.head[:4096]
    snap = re.search(rb"^# Nodes: \d+,? Edges: (\d{1,18})\b", top, re.MULTILINE)
    if snap and int(snap[1]) > len(edges.tails):
        raise source.error(
            f"the file is cut off: it has {len(edges.tails):,} of the "
            f"{count(int(snap[1]), 'edge')} that this line declares; "
            "remove the line if that is meant",
            top.count(b"\n", 0, snap.start()) + 1,
        )


def _check_total(source: Source, edges: Numbered, named: NamedEdges) -> None:
    """Refuse a last row that sums up the table."""
    if len(edges.tails) < 2:
        return
    v = edges.tails[-1]
    name = edges.vertex_index.at(v)
    if str(name).casefold().rstrip(":") in _TOTALS and not (
        (edges.tails[:-1] == v).any() or (edges.heads == v).any()
    ):
        raise source.error(
            f"the last row, {show(name)}, looks like a sum; remove it, "
            "or move it up if it is an edge",
            named.first_line(v),
        )


def _check_floats(source: Source, edges: Numbered, named: NamedEdges) -> None:
    """Refuse 12.0 in one column beside 12 in the other, as pandas may write them."""
    vertex_index, tails, heads = edges
    if not vertex_index.others or not len(tails):
        return
    for floats, integers in (tails, heads), (heads, tails):
        if all(
            re.fullmatch(pattern, str(name))
            for column, pattern in ((floats, r"\d+\.0"), (integers, r"\d+"))
            for name in vertex_index.take(column[:1000])
        ):
            for v in floats[:1000].tolist():
                if vertex_index.find((name := vertex_index.at(v))[:-2]) >= 0:
                    raise source.error(
                        f"{show(name)} and {show(name[:-2])} would be two vertices; "
                        "write both columns as integers",
                        named.first_line(v),
                    )


def _check_first_edge(source: Source, line: int, edges: Numbered) -> None:
    """Refuse a first row whose words are on no other, if more speaks for a header."""
    vertex_index, tails, heads = edges
    if len(tails) < 2 or not vertex_index.others or tails[0] == heads[0]:
        return
    ends = tails[0], heads[0]
    names = [str(vertex_index.at(v)) for v in ends]
    if not _WORDS.fullmatch("\0".join(name[:200] for name in names)) or any(
        (column[1:] == v).any() for column in (tails, heads) for v in ends
    ):
        return
    others = [*map(str, vertex_index.others[2:200])]
    styles = set(map(_style, others))
    stands_out = len(tails) > 2 and styles.isdisjoint(map(_style, names))
    uses = np.bincount(np.append(tails, heads))
    n_lone = np.count_nonzero((uses.take(tails) == 1) & (uses.take(heads) == 1))
    # One more lone edge among many says nothing, nor do letters among letters.
    is_odd = 2 * (n_lone - 1) < len(tails) - 1 and min(map(len, names)) > 1
    is_usual = any(map(has_column_word, names)) and not all(
        map(has_column_word, others[:2])
    )
    if stands_out or is_odd or is_usual:
        alone = f"{show(names[0])} and {show(names[1])} are on no other line"
        problem = f"this may be a header or an edge, since {alone}; {SAY_HEADER}"
        raise source.error(problem, line)


def _style(name: str) -> tuple[bool, ...]:
    marks = (*(mark in name for mark in "._/"), len(name) == 1)
    return name[0].isupper(), name.isupper(), bool(re.search(r"\d", name)), *marks
