"""Tables whose sources and targets are numbered apart, such as users and groups."""

import numpy as np

from strongbridge._inputs.headers import id_space, kind_of_thing
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import VertexIndex, show
from strongbridge.formats.reader import Options
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.columns import NAME_COLUMNS


def set_id_spaces_apart(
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
