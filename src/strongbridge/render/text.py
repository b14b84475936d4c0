"""An answer as text for a terminal: paragraphs, aligned tables and a legend."""

from collections.abc import Iterator, Sequence
from typing import Any

from strongbridge._inputs.wording import clipped
from strongbridge.questions.findings import Column, Findings, Row, Table
from strongbridge.questions.names import left_out
from strongbridge.questions.words import (
    INDENT,
    Aside,
    Heading,
    Notes,
    amount,
    in_brief,
    page_width,
    paragraph,
    printable,
    width,
)

# In a one-way ring every failure cuts off all the rest, so a long table that named
# vertices in every row would take quadratic time.
_LOOK_UPS = 20_000_000
_TWINS = (
    "<->: each direction is a strong bridge. The row shows the worse one; closing both "
    "does the same."
)


def as_lines(
    findings: Findings, top: int | None, *, verbose: bool = False
) -> Iterator[str]:
    """Yield an answer's text: wrapped paragraphs and tables, and last a legend.

    Only if `verbose` does it have all the notes on how the file was read.
    """
    legend: dict[str, None] = {}
    for block in findings.story(top):
        if isinstance(block, Table):
            yield from _table_lines(block, top, legend)
        elif isinstance(block, Notes):
            text = block if verbose else in_brief(block.sentences)
            yield from map(Aside, paragraph(text) if text else ())
        elif isinstance(block, Heading) or block[:1] in ("", " "):
            yield block
        else:
            yield from map(type(block), paragraph(block))
    if legend:
        yield ""
        for entry in *legend, *findings.hints:
            yield from map(Aside, paragraph(entry))


def cells_of(
    table: Table, rows: Sequence[Row]
) -> tuple[list[str], list[list[Any]], list[Column]]:
    """Return the headings and the cells that people see, and the columns among them.

    A column with nothing in it is left out. One that is headed "*" marks the row.
    """
    columns, shown = dict[str, list[Any]](), []
    for column in (c for c in table.columns if c.heading):
        cells = [column.show(r) if column.show else r.get(column.key) for r in rows]
        is_mark = column.heading == "*"
        if any(cells) if is_mark else any(c not in (None, "") for c in cells):
            columns[column.heading] = cells
            shown.append(column)
    marks = columns.pop("*", [False] * len(rows))
    if table.label:
        names, ids = [*map(_description, rows)], [*map(_ids, rows, marks)]
        columns = ({"Name": names} if any(names) else {}) | {table.label: ids} | columns
    return list(columns), [*map(list, zip(*columns.values(), strict=True))], shown


def _ids(row: Row, is_marked: bool) -> str:
    ids = row.extent or row.names.ids(row.part, both_ways=len(row.ways) > 1)
    return f"{ids} *" if is_marked else ids


def _description(row: Row) -> str:
    """Return a row's name, but not a vertex's label, which stands beside its id."""
    if "name" in row.values:
        return clipped(row.name)
    is_labelled = not row.ways and row.names.label(row.indices[0])
    return "" if is_labelled else clipped(row.names.describe(row.part))


def _table_lines(
    table: Table, top: int | None, legend: dict[str, None]
) -> Iterator[str]:
    if not (rows := list(table.first(top))):
        return
    headings, cells, columns = cells_of(table, rows)
    header, *lines = aligned(headings, cells)
    # Names leave no room beside the numbers for what a row affects.
    is_below = "Name" in headings or table.affects != "cut off"
    below = f"{INDENT * 2}{table.affects}: "
    room = page_width() - (len(below) if is_below else width(header) + 2)
    budget = _LOOK_UPS if table.affects else 0
    yield from ("", Heading(table.title)) if table.title else [""]
    yield Aside(header.rstrip() if is_below else f"{header}  Which")
    for line, row in zip(lines, rows, strict=True):
        region = row.region() if budget > 0 else ()
        budget -= len(region)
        which = row.names.which(region, room) if len(region) else ""
        yield (line if is_below else f"{line}  {which}").rstrip()
        if which and is_below:
            yield Aside(below + which)
        if sentence := row.sentence:
            yield from map(Aside, paragraph(sentence, INDENT * 2))
    shown = sum(1 + (row.get("lesser") or 0) for row in rows)
    if table.total and table.total() > shown:
        yield left_out(table.total() - shown)
    legend.update((f"{c.heading}: {c.legend}", None) for c in columns if c.meaning)
    if any(row.kind == "edge" and len(row.ways) > 1 for row in rows):
        legend[_TWINS] = None


def aligned(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[str]:
    """Return equally wide lines, header first: text to the left, numbers right."""
    columns = []
    for title, *values in zip(header, *rows, strict=True):
        numeric = all(isinstance(value, int | float | None) for value in values)
        cells = [title, *map(cell_text, values)]
        widest = max(map(width, cells))
        gaps = (" " * (widest - width(cell)) for cell in cells)
        pairs = zip(cells, gaps, strict=True)
        columns.append([gap + cell if numeric else cell + gap for cell, gap in pairs])
    return [INDENT + "  ".join(cells) for cells in zip(*columns, strict=True)]


def cell_text(value: Any) -> str:
    """Return a value as the text of a table's cell."""
    if isinstance(value, int | float):
        return amount(value)
    return "" if value is None else printable(str(value))
