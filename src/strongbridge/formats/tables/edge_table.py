"""What the columns of an edge table say, in any format: directions, copies, values."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import (
    Coded,
    coded,
    direction_columns,
    find_directions,
    has_osmnx_key,
)
from strongbridge._inputs.edge_values import FORWARD, column_of
from strongbridge._inputs.headers import (
    id_space,
    is_own_id,
    kind_of_thing,
    refers_to_vertex,
)
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.parallels import identity_columns
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge.formats.reader import SAY_DIRECTION, Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells
from strongbridge.formats.tables.columns import NAME_COLUMNS, VERTEX_TABLE
from strongbridge.formats.tables.values import Raw, Refusal, edge_values, kept_columns

_SAY_WAYS = "write the column as 'oneway' with yes, no and -1"


class EdgeTable:
    """Interprets the columns beside the ends, as directions, identities and values.

    A reader makes it from the names, reads the columns that are `needed`, and then
    calls `parsed`.
    """

    def __init__(
        self,
        source: Source,
        options: Options,
        names: Sequence[str],
        ends: Sequence[int],
        first_row: Sequence[object] = (),
    ) -> None:
        self._source, self._options = source, options
        self._names, self._ends = names, ends
        others = [(name, i) for i, name in enumerate(names) if i not in ends]
        self._places = dict(reversed(others))  # of a repeated name, the first
        self._others = [name for name, _ in others]
        directions = direction_columns(names, ends) if options.directed is None else []
        self._identities = identity_columns(names, ends, first_row)
        kept = [self._places[n] for n in kept_columns(source, options, self._others)]
        self.needed = sorted({*directions, *self._identities, *kept})

    def parsed(
        self,
        format: str,
        edges: Numbered,
        column: Callable[[int], Raw],
        refusal: Refusal,
        drawn: NDArray[np.float64] | None = None,
    ) -> Parsed:
        """Return the entries. `column(i)` is called only for what is `needed`.

        `drawn` has the measured lengths, if the rows are lines on a map.
        """
        source, options = self._source, self._options
        names, ends = self._names, self._ends
        if names and max(ends) < len(names):
            titles = [names[i] for i in ends]
            if not options.columns and _lists_vertices(titles, edges):
                raise source.error(f"{show(titles)} {VERTEX_TABLE}")
            edges = _set_id_spaces_apart(source, options, titles, edges)
        ways, note = None, ""
        if options.directed is None:
            ways, note = find_directions(
                names,
                ends,
                lambda i: _coded(column(i)),
                edges.tails,
                edges.heads,
                lambda problem, row: refusal(
                    f"{problem}; {_SAY_WAYS}, or {SAY_DIRECTION}", row
                ),
                drawn,
            )
        source.notes += [note] * bool(note)
        values = edge_values(
            source, options, self._others, lambda n: column(self._places[n]), refusal
        )

        def identities() -> list[NDArray[Any]]:
            raws = map(column, self._identities)
            return [r.ids() if isinstance(r, Cells) else column_of(r) for r in raws]

        return Parsed(
            format,
            edges,
            max(ends) < len(names) and has_osmnx_key(names, ends),
            FORWARD if ways is None else ways,
            values,
            identities=identities if self._identities else None,
        )


def _lists_vertices(titles: list[str], edges: Numbered) -> bool:
    """Return whether each row has an id of its own, which no other row refers to."""
    if not is_own_id(titles[0]) or refers_to_vertex(titles[1]) or len(edges.tails) < 2:
        return False
    uses = np.bincount(edges.tails, minlength=edges.vertex_index.size)
    return bool(uses.max() == 1 and not uses.take(edges.heads).any())


def _coded(raw: Raw) -> Coded:
    return raw.coded() if isinstance(raw, Cells) else coded(raw)


def _set_id_spaces_apart(
    source: Source, options: Options, ends: list[str], edges: Numbered
) -> Numbered:
    """Put each id after the name of its space, if the header declares two.

    A header that only suggests two is a doubt, if some id stands in both columns.
    """
    spaces = [id_space(name) for name in ends]
    if spaces[0] != spaces[1]:
        prefixes = [f"{space}:" if space else "" for space in spaces]
        source.notes.append(
            f"The columns count in different id spaces, so each id follows the name "
            f"of its space, as in {show(max(prefixes) + '1')}."
        )
        return _prefixed(edges, prefixes)
    kinds = {kind_of_thing(name) for name in ends}
    if len(kinds) == 2 and all(kinds) and not options.columns:
        is_source = np.zeros(edges.vertex_index.size, bool)
        is_source.put(edges.tails, True)
        for v in edges.heads[is_source.take(edges.heads)][:1]:
            raise source.error(
                f"{show(ends[0])} and {show(ends[1])} seem to count in different id "
                f"spaces, yet both hold {show(edges.vertex_index.at(v))}; put a letter "
                "before the ids of one, or if they are the same vertices, "
                f"{NAME_COLUMNS}"
            )
    return edges


def _prefixed(edges: Numbered, prefixes: list[str]) -> Numbered:
    ends = np.column_stack([edges.tails, edges.heads]).astype(np.int64) * 2 + [0, 1]
    used, firsts, places = np.unique(ends.ravel(), True, True)
    numbers: dict[str, int] = {}
    moved = np.empty(len(used), np.int32)
    for k in np.argsort(firsts).tolist():
        v, side = divmod(int(used[k]), 2)
        name = f"{prefixes[side]}{edges.vertex_index.at(v)}"
        moved[k] = numbers.setdefault(name, len(numbers))
    return Numbered(
        VertexIndex(others=numbers), moved[places[::2]], moved[places[1::2]]
    )
