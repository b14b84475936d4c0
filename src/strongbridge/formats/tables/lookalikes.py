"""Notice text without a header that splits into rows, yet is not a list of edges."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells, is_number
from strongbridge.formats.tables.rows import TextRow

FORWARD_ARROWS = {"->", "-->", "=>", "\u2192"}
MATRIX = "this looks like an adjacency matrix, not a list of edges"
_ARROWS = FORWARD_ARROWS | {"<-", "<--", "<->", "<-->", "<=>", "\u2190", "\u2194"}
_JOINERS = _ARROWS | {"-", "--", "=", ":", ">", "to"}
_WORD = re.compile(r"[^\W\d][^=:]*")  # not a value such as 3, w=3 or [red]
_OTHER_ARROW = re.compile(
    rb'^ *+(?![#%%]|// )(?:"[^"\n]*+"|[^\s,;|]++)[ \t,;|]++(%s)[ \t,;|]'
    % "|".join(_JOINERS - FORWARD_ARROWS - {"to"}).encode(),
    re.MULTILINE,
)


class Doubt(NamedTuple):
    """Why a table may not be a list of edges, and a row that shows it."""

    reason: str
    row: TextRow
    advice: str = ""  # where choosing the columns would not help


def find_doubt(rows: list[TextRow], *, arrows: bool) -> Doubt | None:
    """Return why the first two fields, or those beside `arrows`, may not be an edge.

    There is at least one row, and each has at least two fields.
    """
    if arrows:
        return _goes_on(rows) or _punctuation(rows, 2)
    return (
        _joiner(rows)
        or _punctuation(rows, 1)
        or _split_group(rows)
        or _matrix(rows)
        or _third_vertex(rows)
        or _neighbour_lists(rows)
    )


def _goes_on(rows: list[TextRow]) -> Doubt | None:
    """Find "a -> b -> c" and "a -> New York"."""
    for row in rows:
        if row.filled > 3 and (
            row.fields[3] in _ARROWS or _WORD.fullmatch(row.fields[3])
        ):
            return Doubt(f"more than one name follows the arrow in {row}", row)
    return None


def _joiner(rows: list[TextRow]) -> Doubt | None:
    """Find "a -- b", "New York -> b", and "a -> b, c" split at its comma."""
    first = rows[0]
    if first.filled > 2 and all(row.fields[1] in _JOINERS for row in rows):
        odd = next(row for row in rows if row.fields[1] not in FORWARD_ARROWS)
        return Doubt(f"{show(odd.fields[1])} does not look like a vertex name", odd)
    if all(
        _has_arrow(r.fields[0]) and not _has_arrow(r.fields[1]) for r in rows
    ) or all(_ARROWS.intersection(row.fields[1 : row.filled - 1]) for row in rows):
        return Doubt(f"the arrow in {first} is not between its first two names", first)
    return None


def _has_arrow(name: str) -> bool:
    return not _ARROWS.isdisjoint(name.split()[1:-1])


def _punctuation(rows: list[TextRow], target: int) -> Doubt | None:
    """Find "a: b" and "a -> b;"."""
    for mark in ",;:":
        marked = {
            (row.fields[0].endswith(mark), row.fields[target].endswith(mark))
            for row in rows
            if row.filled > target
        }
        if marked in ({(True, False)}, {(False, True)}):
            reason = f"the punctuation in {rows[0]} does not look like a name"
            return Doubt(reason, rows[0])
    return None


def _split_group(rows: list[TextRow]) -> Doubt | None:
    """Find a source or a target that is only a part, as of (1, 2) or 'New York'."""
    for row in rows:
        first, second = row.fields[:2]
        is_quoted = (
            first.startswith("'") and "'" not in first[1:] and second.endswith("'")
        )
        if is_quoted or any(
            field.rfind(left) > field.rfind(right)
            and right in "".join(row.fields[i + 1 :])
            for i, field in enumerate((first, second))
            for left, right in ("()", "[]", "{}")
        ):
            return Doubt(
                f"brackets or single quotes join the fields of {row}",
                row,
                "put a tab between source and target, or double quotes around each",
            )
    return None


def _matrix(rows: list[TextRow]) -> Doubt | None:
    """Find a square of zeros and ones, or one with zeros down its diagonal."""
    if len(rows) < 3 or any(row.filled < len(rows) for row in rows):
        return None
    fields = (field for row in rows for field in row.fields if field)
    diagonal = (row.fields[i] for i, row in enumerate(rows))
    if {*Cells.of(fields).numbers()} <= {0, 1} or {*Cells.of(diagonal).numbers()} == {
        0
    }:
        return Doubt(MATRIX, rows[0])
    return None


def _third_vertex(rows: list[TextRow]) -> Doubt | None:
    """Find "a calls b", "7,a,b" and adjacency lists, by a third name that is a vertex.

    A number there says nothing, since weights are numbers too.
    """
    firsts, seconds = ({row.fields[i] for row in rows} for i in range(2))
    names = {name for name in firsts | seconds if name and not is_number(name)}
    found = [row for row in rows if row.filled > 2 and row.fields[2] in names]
    if found and (2 * len(found) > len(rows) or firsts.isdisjoint(seconds)):
        return Doubt(f"the third field of {found[0]} looks like a vertex too", found[0])
    return None


def _neighbour_lists(rows: list[TextRow]) -> Doubt | None:
    """Find a numbered vertex and its neighbours on each row.

    They all list it too, or else they all have a row of their own.
    """
    lists = {row.fields[0]: set(row.fields[1 : row.filled]) for row in rows}
    if len(lists) < max(len(rows), 3) or any(
        len(lists[row.fields[0]] - {row.fields[0]}) < row.filled - 1 for row in rows
    ):
        return None
    later = sum(field in lists for row in rows for field in row.fields[2 : row.filled])
    is_mutual = all(u in lists[v] for u in lists for v in lists[u] if v in lists)
    if later > 2 and (is_mutual or all(row <= lists.keys() for row in lists.values())):
        return Doubt("this looks like an adjacency list, not a list of edges", rows[0])
    return None


def only_forward_arrows(source: Source, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Pass on the blocks of an "a -> b" file, which may turn round after the sample."""
    line = 1
    for block in blocks:
        if found := _OTHER_ARROW.search(block):
            raise source.error(
                f"{show(found[1].decode())} is not an arrow to the target, as "
                "those above are; write each edge as a -> b",
                line + block.count(b"\n", 0, found.start()),
            )
        line += block.count(b"\n")
        yield block
