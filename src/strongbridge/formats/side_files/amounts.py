"""A table of pairs of vertices with a number for each, such as trips or a cost."""

from collections.abc import Iterable
from typing import NamedTuple

from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Vertex
from strongbridge.formats.side_files.named import NameTable


class Amounts(NamedTuple):
    """What messages call the three columns and one number, and that column's names."""

    tail: str
    head: str
    column: str
    noun: str
    names: set[str]
    by_name_only: bool = False  # under a header, no other column is taken for it


def pair_rows(
    table: NameTable, kind: Amounts
) -> Iterable[tuple[Vertex, Vertex, float | None]]:
    """Return the two vertices of each row, and its number if the table has any."""
    first, ends = table.rows[0], table.ends() or (0, 1)
    width = max(first.filled, len(table.names))
    others = [k for k in range(min(width, 100)) if k not in ends]
    numbers = [k for k in others if table.holds_numbers(k)]
    named = [
        k for k in others if kind.names & {*words("".join(table.names[k : k + 1]))}
    ]
    by_name = kind.by_name_only and bool(table.names)
    columns = named or (
        [] if by_name else numbers or [k for k in others if k < first.filled]
    )
    if first.filled < 2 or len(columns) > 1 or (numbers and not columns):
        raise table.source.error(
            f"cannot tell the {kind.tail}, the {kind.head} and the {kind.column} in "
            f"{first}; name those columns '{kind.tail}', '{kind.head}' and "
            f"'{kind.column}'",
            first.line,
        )
    table.check_width(width if columns or by_name else 2)
    tails, heads = map(table.vertices, ends)
    amounts = table.amounts(columns[0], kind.noun) if columns else [None] * len(tails)
    return zip(tails, heads, amounts, strict=True)
