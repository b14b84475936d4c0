"""A table of vertices and their weights."""

import re
from collections.abc import Callable

from strongbridge._inputs.headers import words
from strongbridge._inputs.roster import Vertex, show
from strongbridge._inputs.weights import LIMIT
from strongbridge._inputs.wording import no_such_vertex
from strongbridge.errors import UnknownVertexError
from strongbridge.formats.side_files.finder import VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import File, Source
from strongbridge.formats.tables.cells import ungrouped
from strongbridge.formats.tables.rows import Row, Rows
from strongbridge.formats.tables.separators import (
    COMMENTS,
    MAX_TITLE_ROWS,
    Sample,
    is_number,
    take_sample,
)
from strongbridge.graph import Graph

# "12.0" and "1.2e+05" are whole, but "12.000" may be twelve thousand.
_WEIGHT = re.compile(r"\+?[0-9]{1,18}(?:[.,]00?|(?:\.[0-9]{1,30})?[eE]\+?[01]?[0-9])?")
_FRACTION = re.compile(
    r"\+?(?=\.?[0-9])[0-9]{0,30}(?:([.,])[0-9]{1,30})?(?:[eE]-[0-9]{1,3})?"
)
MAYBE_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")
WEIGHT_NAMES = {"weight", "weights", "population", "count", "value", "size"}


def read_weights(
    file: File, graph: Graph, encoding: str | None = None, *, fractions: bool = False
) -> dict[Vertex, float]:
    """Return the weights in a table of two columns: a vertex and a whole number.

    Titles and a header may come first; under a header the columns may be in any
    order, and among others. Raises `UnknownVertexError` or `FormatError`, with the
    file and line, for a row that is wrong or a repeat. With `fractions`, the weights
    need not be whole, nor their total below the limit for counting pairs.
    """
    with open_source(file, encoding) as source:
        sample = take_sample(source, "semicolons")  # beside them, a comma is decimal
        find = VertexFinder(graph)
        start, header = _find_start(source, sample.rows, find)
        body = sample._replace(rows=[row for row in sample.rows if row.line >= start])
        columns = _find_columns(source, header, body, find) if header else (0, 1)
        width = max(header.filled, 2) if header else 2
        rows = Rows(source, sample.separator, COMMENTS)
        rows.skip_to(start)
        weights: dict[Vertex, float] = {}
        marks = _decimal_marks(body, columns[1]) if fractions else None
        for row in rows:
            if not (max(columns) < row.filled <= width and row.fields[columns[0]]):
                raise source.error(
                    f"expected a vertex and its weight, not {row}", row.line
                )
            name, text = (row.fields[column] for column in columns)
            if (weight := _amount(ungrouped(text.strip()), marks)) is None:
                kind = "number" if fractions else "whole number"
                problem = f"the weight {show(text)} is not a {kind} from 0 up"
                raise source.error(f"{problem}, in plain digits", row.line)
            if (vertex := find(name)) is None:
                problem = no_such_vertex(name, graph.vertices)
                raise source.error(problem, row.line, UnknownVertexError)
            if vertex in weights:
                raise source.error(f"{show(vertex)} has a weight already", row.line)
            weights[vertex] = weight
        if rows.splitter.tight_comment and any(
            str(v).startswith(tuple(COMMENTS)) for v in graph._roster.others
        ):
            problem = "this may be a comment or a vertex; put quotes around a name"
            raise source.error(problem, rows.splitter.tight_comment)
    # A vertex that is left out weighs 1.
    total = sum(weights.values()) + graph.n_vertices - len(weights)
    if total >= LIMIT and not fractions:
        raise source.error(
            f"the weights total {total:,}; they must stay below 2**32, "
            "so count in larger units"
        )
    return weights


def _is_amount(text: str) -> bool:
    return is_number(ungrouped(text))


def _decimal_marks(sample: Sample, column: int) -> set[str]:
    """Return the marks that the first rows show to be decimal ones, as "0.5" does."""
    cells = (row.fields[column].strip() for row in sample.rows if column < row.filled)
    sure = (_FRACTION.fullmatch(c) for c in cells if not MAYBE_THOUSANDS.fullmatch(c))
    return {found[1] for found in sure if found and found[1]}


def _amount(text: str, marks: set[str] | None) -> float | None:
    """Return a whole number, or a fraction too if its decimal `marks` are given."""
    if (whole := _weight(text)) is not None or marks is None:
        return whole
    found = _FRACTION.fullmatch(text)
    if not found or (MAYBE_THOUSANDS.fullmatch(text) and found[1] not in marks):
        return None
    return float(text.replace(",", "."))


def _weight(text: str) -> int | None:
    if not _WEIGHT.fullmatch(text):
        return None
    digits, _, exponent = text.lower().replace(",", ".").partition("e")
    whole, _, fraction = digits.partition(".")
    scaled = int(whole + fraction) * 10 ** int(exponent or 0)
    weight, rest = divmod(scaled, 10 ** len(fraction))
    return None if rest else int(weight)


def _find_start(
    source: Source, rows: list[Row], find: VertexFinder
) -> tuple[int, Row | None]:
    """Return the line after any titles and header, and that header."""
    header = None
    for row in rows[: MAX_TITLE_ROWS + 1]:
        if (
            header
            or any(map(_is_amount, row.fields))
            or find(row.fields[0]) is not None
        ):
            return row.line, header
        if row.filled > 1:
            header = row
    raise source.error("the file holds no weights")


def _find_columns(
    source: Source, header: Row, body: Sample, find: VertexFinder
) -> tuple[int, ...]:
    """Return the columns of the vertices and of their weights."""

    def holds(i: int, test: Callable[[str], bool]) -> bool:
        return body.mostly(lambda row: i < row.filled and test(row.fields[i]))

    columns = [i for i, name in enumerate(header.fields[:100]) if name or i == 0]
    named = [i for i in columns if WEIGHT_NAMES.intersection(words(header.fields[i]))]
    numbers = [i for i in columns if holds(i, _is_amount)]
    vertices = [i for i in columns if holds(i, lambda name: find(name) is not None)]
    pairs = [(v, w) for v in vertices for w in numbers if v != w]
    pairs = [(v, w) for v, w in pairs if w in named] or pairs
    if header.filled == 2:
        # Two columns of numbers keep their order, even if the vertices are unknown.
        return (
            (1, 0) if named == [0] or (pairs == [(1, 0)] and numbers == [0]) else (0, 1)
        )
    if len(pairs) == 1:
        return pairs[0]
    raise source.error(
        f"cannot tell the vertex and its weight among {header}; keep two columns",
        header.line,
    )
