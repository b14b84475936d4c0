"""Guess where the edges start in a table: after which titles, header or counts."""

import re
from typing import NamedTuple

from strongbridge._inputs.headers import (
    choose_ends,
    describes_vertices,
    find_ends,
    is_column_name,
    is_own_id,
    is_value,
)
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import MAX_COUNT
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import is_number
from strongbridge.formats.tables.columns import find_columns, positions
from strongbridge.formats.tables.rows import BLANKS, TextRow
from strongbridge.formats.tables.separators import MAX_TITLE_ROWS, Sample

SAY_HEADER = "say which with --header or --no-header (header= in Python)"
_RULE = re.compile(r"[-=+:]*--[-=+:]*")  # under the header of a printed table


class Layout(NamedTuple):
    """Where the edges are in a table, and what shape their rows have."""

    start: int  # the line where the edges start
    source: int
    target: int
    fewest: int  # fields in a row
    most: int
    model: int  # the line that those numbers come from
    header: TextRow | None
    counts: TextRow | None  # a first row that may be "vertices edges"
    has_arrows: bool  # rows are "a -> b"
    names: list[str]  # of the columns
    is_named: bool  # by a header or a comment


def find_layout(source: Source, sample: Sample, options: Options) -> Layout:
    """Return the layout of a table with at least one row, and note the guesses."""
    rows, header = sample.rows, None
    options = _with_digits_as_names(rows, options)
    if options.header is not False:
        titles, has_header = _find_header(source, rows, options)
        if titles:
            lines = rows[0].line, rows[titles - 1].line
            span = f"Line {lines[0]} is" if titles == 1 else "Lines {} to {} are"
            source.notes.append(f"{span.format(*lines)} skipped as a title.")
        header = rows[titles] if has_header else None
        rows = rows[titles + has_header :]
    if header and rows and _RULE.fullmatch("".join(rows[0].fields)):
        after, rows = rows[0], rows[1:]
    else:
        after = header or rows[0]
    start = rows[0].line if rows else after.line + 1
    counts = None
    if header and options.header and _is_two_counts(header):
        source.notes.append(f"Line {header.line} is skipped as a header.")
        header = None
    elif header:
        source.notes.append(f"Line {header.line} is a header.")
        if _may_have_row_names(header, rows):
            header = _widened(source, header, options)
    elif options.header is None and len(rows) > 1 and _is_two_counts(rows[0]):
        counts = rows[0]
    model = header or (rows[bool(counts)] if rows else after)
    names = header
    if not header and options.header is None:
        names = _commented_header(source, sample, rows[0])
    ends = find_columns(source, names, model, rows, options)
    fewest, most = model.filled, len(model.fields)
    if options.columns and not header:
        fewest, most = 0, MAX_COUNT
    elif header and (sample.separator != BLANKS or max(ends) < 2):
        # A row may be short: values that are left off its end shift no column.
        fewest = 0
    if header and sample.separator == BLANKS and options.columns:
        most = MAX_COUNT
    has_arrows = not names and not options.columns and ends == (0, 2)
    return Layout(
        start,
        *ends,
        fewest,
        most,
        model.line,
        header,
        counts,
        has_arrows,
        [name.strip() for name in names.fields] if names else _unnamed(model, ends),
        bool(names),
    )


def _unnamed(model: TextRow, ends: tuple[int, int]) -> list[str]:
    """Name columns by position, but a lone one after the ends as a weight."""
    names = list(map(str, range(len(model.fields))))
    return [*names[:-1], "weight"] if max(ends) == len(names) - 2 else names


def _with_digits_as_names(rows: list[TextRow], options: Options) -> Options:
    """Take a column such as 2019 by name, if the table has no such position."""
    width = max(len(row.fields) for row in rows)
    if options.header is not False and any(
        re.fullmatch("[0-9]{1,9}", str(c))
        and int(c) >= width
        and positions(rows[0], str(c))
        for c in options.columns or ()
    ):
        columns = tuple(map(str, options.columns or ()))
        return options._replace(columns=columns, header=True)
    return options


def _is_two_counts(row: TextRow) -> bool:
    return row.filled == 2 and all(
        re.fullmatch("0|[1-9][0-9]{0,17}", field) for field in row.fields[:2]
    )


def _may_have_row_names(header: TextRow, body: list[TextRow]) -> bool:
    """Return whether the header may leave out a first column, as R and pandas do."""
    firsts = {row.fields[0] for row in body if row.filled == len(header.fields) + 1}
    return 0 < len(firsts) == len(body) and all(map(str.isdigit, firsts))


def _widened(source: Source, header: TextRow, options: Options) -> TextRow:
    """Add the missing name. Only positions can tell on which side it belongs."""
    if options.columns and all(str(c).isdecimal() for c in options.columns):
        uses_first = 0 in options.columns or "0" in options.columns
        fields = [*header.fields, ""] if uses_first else ["", *header.fields]
        return TextRow(header.line, fields, len(fields))
    i, j = choose_ends(header.fields) or (0, 1)
    raise source.error(
        f"the rows have one field more than the header {header}; give --columns "
        f"{i + 1},{j + 1} if their first field is a row number, or else --columns "
        f"{i},{j} (columns= in Python)",
        header.line,
    )


def _find_header(
    source: Source, rows: list[TextRow], options: Options
) -> tuple[int, bool]:
    """Return the number of title rows, and whether a header follows them."""
    wanted = [c for c in options.columns or () if isinstance(c, str)]
    wanted = [name for name in wanted if not name.isdecimal()]
    top = rows[: MAX_TITLE_ROWS + 1]
    last = rows[-1]
    for i, row in enumerate(top):
        if wanted:
            if all(positions(row, name) for name in wanted):
                return i, True
        elif find_ends(row.fields, loosely=False) and _heads(rows, i):
            return i, True
        if row.filled > 1 and all(map(is_number, row.fields[: row.filled])):
            break
    if wanted:
        row = next((row for row in top if row.filled >= last.filled), last)
        missing = next((name for name in wanted if not positions(row, name)), wanted[0])
        raise source.error(f"no column {show(missing)} among {row}", row.line)
    titles = 0
    while titles < len(top) - 1 and _is_title(rows[titles], rows[titles + 1 :]):
        titles += 1
    row, body = rows[titles], rows[titles + 1 :]
    named = _are_strangers(row, body) and (
        find_ends(row.fields, loosely=True) or _has_usual_names(row, body)
    )
    if options.header or named or _stands_out(row, body) or _numbers_columns(row, body):
        return titles, True
    if titles and row.line == rows[titles - 1].line + 1:
        # Nothing sets these apart, so they may be edges with a part missing.
        plain = rows[0].filled > 1 or " " in rows[0].fields[0]
        titles *= plain and is_number(row.fields[0])
    return titles, False


def _heads(rows: list[TextRow], i: int) -> bool:
    """Return whether row i, which reads like a header, has only titles above it."""
    if i == 0:
        return True
    # A row of single letters, such as "u v", may itself be an edge.
    if all(len(field) < 2 for field in rows[i].fields):
        return all(row.filled < rows[i].filled for row in rows[:i])
    # Rows of the same shape may be edges, as "a,b" above "start,end".
    above, body = rows[i - 1], rows[i + 1 :]
    if above.filled != rows[i].filled or not all(above.fields[: above.filled]):
        return True
    apart = above.line + 1 < rows[i].line and _are_strangers(above, body)
    return apart or _stands_out(rows[i], body)


def _are_strangers(row: TextRow, body: list[TextRow]) -> bool:
    names = {field for other in body for field in other.fields if field}
    return names.isdisjoint(row.fields)


def _has_usual_names(row: TextRow, body: list[TextRow]) -> bool:
    """Return whether a row alone has names such as "n.name", "module" or "V1"."""
    names = [name for name in row.fields if name]
    if len(names) < 2 or not body:
        return False
    if describes_vertices(names):
        return True
    if all(map(is_column_name, names)):
        return not any(all(map(is_column_name, other.fields[:2])) for other in body)
    if not (
        first := re.fullmatch(
            r"(?i)(v|x|var|_?c|col(?:umn)?_? ?|field_?)([01])", names[0]
        )
    ):
        return False
    stem, start = first[1], int(first[2])
    return names == [f"{stem}{start + i}" for i in range(len(names))] and not any(
        field.startswith(stem) and field[-1].isdigit()
        for r in body
        for field in r.fields
    )


def _is_title(row: TextRow, below: list[TextRow]) -> bool:
    if is_number(row.fields[0]):
        return False
    if row.filled == 1:
        return True
    # Words above a table of numbers, and too many or too few to be its header.
    width = below[-1].filled
    return (
        row.filled != width
        and not any(is_number(field) for field in row.fields[:2])
        and all(map(is_number, below[-1].fields[:2]))
        and (row.line + 1 < below[0].line or len(row.fields) > len(below[-1].fields))
    )


def _stands_out(row: TextRow, body: list[TextRow]) -> bool:
    """Return whether a row has only words, above a column of numbers."""
    if not body or any(map(is_number, row.fields)):
        return False
    numeric = [
        i
        for i, name in enumerate(row.fields)
        if name
        and name.casefold() not in ("na", "n/a", "nan", "null", "none", "inf", "-")
        and any(i < other.filled for other in body)
        and all(
            i >= o.filled or not o.fields[i] or is_number(o.fields[i]) for o in body
        )
    ]
    # A word above one column of numbers does not prove a header: "root,a" may be an
    # edge above "a,1".
    if any(numeric) and is_own_id(row.fields[0]) and _are_strangers(row, body):
        return True
    return len(numeric) > 1 or any(
        i > 1 or len(body) > 9 or is_value(row.fields[i]) for i in numeric
    )


def _numbers_columns(row: TextRow, body: list[TextRow]) -> bool:
    """Return whether a row is the "0,1" that pandas writes for unnamed columns."""
    has_index = not row.fields[0]
    names = row.fields[has_index:]
    if len(names) < 2 or names != [str(i) for i in range(len(names))] or not body:
        return False
    return has_index or not any(is_number(f) for r in body for f in r.fields[:2])


def _commented_header(source: Source, sample: Sample, first: TextRow) -> TextRow | None:
    """Return the names in a comment right above the edges, as "# to from"."""
    if first.line < 2:
        return None
    text = source.head.split(b"\n", first.line)[first.line - 2][:10_000]
    text = text.strip().lstrip(b"#% \t")
    separator = None if sample.separator == BLANKS else sample.separator
    names = [name.strip(' "') for name in text.decode("latin-1").split(separator)]
    if len(names) == len(first.fields) and find_ends(names, loosely=False):
        return TextRow(first.line - 1, names, len(names))
    return None
