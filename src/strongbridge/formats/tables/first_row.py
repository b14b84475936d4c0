"""Notice a header of unknown words that has been read as the first edge."""

import re

import numpy as np

from strongbridge._inputs.headers import has_column_word
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.layout import SAY_HEADER

# Two words, or one word with the numbers 1 and 2.
_WORDS = re.compile(r"[^\W\d][^\d\0]*\0[^\W\d]\D*|([^\W\d]\D*)1\0\1[2]")


def check_first_edge(source: Source, line: int, edges: Numbered) -> None:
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
