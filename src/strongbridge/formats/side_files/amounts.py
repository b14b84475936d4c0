"""A table of pairs of vertices with a number for each, such as trips or a cost."""

from collections.abc import Iterator
from typing import NamedTuple

from strongbridge._inputs.headers import words
from strongbridge._inputs.roster import Vertex, show
from strongbridge.formats.side_files.lists import NameTable
from strongbridge.formats.side_files.weights import MAYBE_THOUSANDS
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import ungrouped
from strongbridge.formats.tables.separators import is_number
from strongbridge.graph import Graph


class Amounts(NamedTuple):
    """What messages call the three columns and one number, and that column's names."""

    tail: str
    head: str
    column: str
    noun: str
    names: set[str]
    by_name_only: bool = False  # under a header, no other column is taken for it


def pair_rows(
    source: Source, graph: Graph, kind: Amounts
) -> Iterator[tuple[Vertex, Vertex, float | None]]:
    """Yield the two vertices of each row, and its number if the table has any."""
    table = NameTable(source, graph)
    first, ends = table.rows[0], table.ends() or (0, 1)
    others = [k for k in range(first.filled) if k not in ends]
    numbers = [k for k in others if is_number(ungrouped(first.fields[k]))]
    named = [
        k
        for k in range(max(first.filled, len(table.header)))
        if k not in ends
        if kind.names.intersection(words("".join(table.header[k : k + 1])))
    ]
    by_name = kind.by_name_only and bool(table.header)
    columns = named or ([] if by_name else numbers or others)
    if first.filled < 2 or len(columns) > 1 or (numbers and not columns):
        raise source.error(
            f"cannot tell the {kind.tail}, the {kind.head} and the {kind.column} in "
            f"{first}; name those columns '{kind.tail}', '{kind.head}' and "
            f"'{kind.column}'",
            first.line,
        )
    for row in table.rows:
        if not columns and not by_name and row.filled > 2:
            raise source.error(
                f"the first row has no {kind.noun}, yet here is {row}", row.line
            )
        pair = table.vertex(row, ends[0]), table.vertex(row, ends[1])
        if not columns:
            yield *pair, None
            continue
        text = table.field(row, columns[0]).strip()
        # A full stop is a decimal point, except where semicolons hint at the continent.
        if MAYBE_THOUSANDS.fullmatch(text) and ("," in text or table.separator == ";"):
            problem = (
                f"{show(text)} may be thousands or a fraction; write it in plain digits"
            )
            raise source.error(problem, row.line)
        text = ungrouped(text).replace(",", ".")
        yield *pair, parse_amount(source, text, row.line, kind.noun)


def parse_amount(source: Source, text: str, line: int, noun: str) -> float:
    if not is_number(text) or "," in text or not 0 <= float(text) < 1e90:
        raise source.error(f"{show(text)} is not a non-negative {noun}", line)
    return (
        int(float(text))
        if float(text).is_integer() and float(text) < 2**53
        else float(text)
    )
