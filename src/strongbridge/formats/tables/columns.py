"""Choose the two columns of a table that hold the ends of its edges."""

from strongbridge._inputs.headers import choose_ends, describes_vertices
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.lookalikes import FORWARD_ARROWS, MATRIX, find_doubt
from strongbridge.formats.tables.rows import TextRow

NAME_COLUMNS = "name the source and target with --columns A,B (columns= in Python)"
VERTEX_TABLE = (
    "looks like a table of vertices, not of edges; give the file of edges, or if "
    f"this is it, {NAME_COLUMNS}"
)


def find_columns(
    source: Source,
    names: TextRow | None,
    model: TextRow,
    rows: list[TextRow],
    options: Options,
) -> tuple[int, int]:
    """Return the source and target columns, and note the choice."""
    if options.columns:
        i, j = (_position(source, names, model, c) for c in options.columns)
        if i == j:
            raise source.error(f"source and target are both column {i}")
    elif names:
        # A matrix repeats its header down the first column. So does pandas' header
        # "0,1" above its index, which is let through.
        titles = names.fields[1:100]
        if titles[1:] not in ([], ["1"]) and titles == [
            row.fields[0] for row in rows[:99]
        ]:
            raise source.error(f"{MATRIX}; list one edge on each row", names.line)
        i, j = _named_columns(source, names)
    else:
        i, j = _unnamed_columns(source, rows)
    # A comment that serves as the header may have too few names.
    if names and max(i, j) < len(names.fields):
        ends = f"{show(names.fields[i])} to {show(names.fields[j])}"
        source.notes.append(f"Edges run from column {ends}.")
    else:
        source.notes.append(f"Edges run from column {i} to {j}, counting from 0.")
    return i, j


def find_by_names(
    source: Source, names: list[str], options: Options
) -> tuple[int, int]:
    """Return the source and target columns of a table whose format names them all."""
    header = TextRow(0, names, len(names))
    return find_columns(source, header, header, [], options)


def positions(names: TextRow, name: str) -> list[int]:
    """Return the columns with this name, or else with it in another letter case."""
    fields = list(enumerate(names.fields))
    return [i for i, field in fields if field == name] or [
        i for i, field in fields if field.strip().casefold() == name.strip().casefold()
    ]


def _position(
    source: Source, names: TextRow | None, model: TextRow, column: str | int
) -> int:
    if isinstance(column, str):
        found = positions(names, column) if names else []
        if len(found) > 1:
            problem = f"{len(found)} columns are named {show(column)}; give positions"
            raise source.error(problem, model.line)
        if found:
            return found[0]
        if not column.isdecimal() or len(column) > 9:
            raise source.error(f"no header names a column {show(column)}", model.line)
    if int(column) >= len(model.fields):
        problem = f"no column {show(column)} among {model}; columns count from 0"
        raise source.error(problem, model.line)
    return int(column)


def _named_columns(source: Source, header: TextRow) -> tuple[int, int]:
    if describes_vertices(header.fields):
        raise source.error(f"{header} {VERTEX_TABLE}", header.line)
    if ends := choose_ends(header.fields):
        return ends
    raise source.error(
        f"cannot tell source and target among {header}; {NAME_COLUMNS}", header.line
    )


def _unnamed_columns(source: Source, rows: list[TextRow]) -> tuple[int, int]:
    """Return the first two, or those beside an arrow, unless there is a doubt."""
    rows = [row for row in rows if row.filled > 1]
    if not rows:
        return 0, 1
    arrows = rows[0].filled > 2 and all(r.fields[1] in FORWARD_ARROWS for r in rows)
    if doubt := find_doubt(rows, arrows=arrows):
        advice = doubt.advice or f"to read it as it is, {NAME_COLUMNS}"
        raise source.error(f"{doubt.reason}; {advice}", doubt.row.line)
    return 0, 1 + arrows
