"""What the columns of an edge table say about the direction of each row.

Files and frames share these rules. A column comes as its distinct values and a code
for each row, so that no Python object is made per row.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import BACKWARD, BOTH, FORWARD
from strongbridge._inputs.headers import words
from strongbridge._inputs.roster import Indices, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.keys import keys_of, positions_among

_UNKNOWN = 0

_YES = ("true", "t", "yes", "y", "1")
_NO = ("false", "f", "no", "n", "0")
_BLANK = frozenset(["", "none", "null", "nan", "na", "n/a", "<na>", "\\n"])


def _meanings(
    forward: Sequence[str], both: Sequence[str], backward: Sequence[str] = ()
) -> dict[str, int]:
    groups = (FORWARD, forward), (BACKWARD, backward), (BOTH, both)
    return {word: way for way, group in groups for word in group}


# By the column's name. Where a table has several, the first listed here wins.
_MEANINGS = {
    "directed": _meanings([*_YES, "directed", ""], [*_NO, "undirected"]),
    "undirected": _meanings([*_NO, ""], _YES),
    "type": _meanings(["directed", ""], ["undirected", "mutual"]),
    # OSMnx gives a list where it has joined a one-way and a two-way street.
    "oneway": _meanings(
        [*_YES, "[false, true]", "[true, false]"],
        [*_NO, "reversible", "alternating", ""],
        ["-1", "reverse"],
    ),
    "twoway": _meanings([*_NO, ""], _YES),
    # No word means backwards here: such a row may have its ends swapped already.
    "direction": _meanings(
        ["forward", "oneway", "one-way", "one way", ""],
        ["both", "both ways", "bidirectional", "twoway", "two-way", "two way"],
    ),
}
_SYNONYMS = {"bidirectional": "twoway", "bothways": "twoway", "dir": "direction"}
# Geofabrik's and Esri's road layers start a one-way street at its From or To end.
_ONEWAY_BY_END = _meanings(["f", "ft"], ["b", ""], ["t", "tf"])


class Coded(NamedTuple):
    """A column: row i holds `values[codes[i]]`."""

    values: Sequence[Any]
    codes: NDArray[np.integer[Any]]


def coded(column: Any) -> Coded:
    """Return a list or an array of any values as its distinct ones and their codes."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        values, codes = np.unique(column, return_inverse=True)
        return Coded(values.tolist(), codes)
    found: dict[str, int] = {}
    numbers = (found.setdefault(str(value), len(found)) for value in column)
    codes = np.fromiter(numbers, np.int32)
    return Coded(list(found), codes)


class Directions(NamedTuple):
    """The way that each row runs, or None if all run as written, and a note or "".

    They are `doubtful` if the note tells of a column that was not understood.
    """

    ways: NDArray[np.int8] | None = None
    note: str = ""
    doubtful: bool = False


def has_osmnx_key(names: Sequence[str], ends: Sequence[int]) -> bool:
    """Return whether a column `key` tells parallel edges apart, as in OSMnx."""
    names = [name.casefold() for name in names]
    is_osmnx = "osmid" in names or {names[i] for i in ends} == {"u", "v"}
    return is_osmnx and any(n == "key" and i not in ends for i, n in enumerate(names))


def direction_columns(names: Sequence[str], ends: Sequence[int]) -> list[int]:
    """Return the columns that may give directions, the one that wins first."""
    kinds = {i: _kind(name) for i, name in enumerate(names) if i not in ends}
    return [i for wanted in _MEANINGS for i, kind in kinds.items() if kind == wanted]


def _kind(name: str) -> str:
    kind = "".join(words(name)).removeprefix("is")
    return _SYNONYMS.get(kind, kind)


def may_mean_something_else(name: str) -> bool:
    """Return whether the name of a column of directions has other common uses."""
    return _kind(name) in ("type", "direction")


def find_directions(
    names: Sequence[str],
    ends: Sequence[int],
    column: Callable[[int], Coded],
    tails: Indices,
    heads: Indices,
    error: Callable[[str, int], Exception],
) -> Directions:
    """Return what a table's columns say about the direction of its rows.

    `column(i)` is called only for `direction_columns`. For a value that is not
    understood, `error(problem, row)` is raised, with rows counted from 0.
    """
    note = ""
    for i in direction_columns(names, ends):
        kind, what = _kind(names[i]), f"column {show(names[i])}"
        ways = _ways(kind, what, column(i), error)
        if ways is None:
            if kind != "type":
                note = f"The {what} gives no known directions, and is left aside."
            continue
        if kind in ("oneway", "twoway", "direction") and (ways == BOTH).any():
            listed = _reverse_is_listed(ways, tails, heads)
            # OSMnx lists both directions, so in its table only a row that has lost
            # its reverse is doubled. Elsewhere, two opposite rows are two streets.
            if has_osmnx_key(names, ends) or listed[ways == BOTH].all():
                ways[listed] = FORWARD
                note = f"By the {what}, two-way rows come with their reverse already."
        if (ways == FORWARD).all():
            return Directions(None, note)
        return Directions(ways, _summary(what, ways))
    return Directions(None, note, doubtful=bool(note))


def _word(value: Any) -> str:
    word = str(value).strip().casefold().removesuffix(".0")
    return "" if word in _BLANK else word


def _ways(
    kind: str, what: str, column: Coded, error: Callable[[str, int], Exception]
) -> NDArray[np.int8] | None:
    """Return the way of each row, or None if the column is about something else."""
    spelled = [_word(value) for value in column.values]
    used = np.bincount(column.codes, minlength=len(spelled)).nonzero()[0].tolist()
    found = {spelled[k] for k in used} - {""}
    meanings: Mapping[str, int] = _MEANINGS[kind]
    if kind == "oneway" and not found.isdisjoint(["b", "ft", "tf"]):
        meanings = _ONEWAY_BY_END
    elif kind == "oneway" and found and found <= {"f", "t"}:
        # PostgreSQL writes truth values in small letters; capitals may be either.
        for k in used:
            if spelled[k] and str(column.values[k]).isupper():
                problem = f"F and T in {what} may mean false and true, or from and to"
                raise error(problem, int(np.argmax(column.codes == k)))
    if found.isdisjoint(meanings):
        return None
    # A type may be anything: in a graph of films, DIRECTED stands beside ACTED_IN.
    if kind == "type" and "undirected" not in found and not found <= meanings.keys():
        return None
    if kind == "direction" and not found <= meanings.keys():
        return None
    table = np.array([meanings.get(word, _UNKNOWN) for word in spelled], np.int8)
    ways: NDArray[np.int8] = table.take(column.codes)
    if not ways.all():
        row = int(ways.argmin())
        value = show(column.values[column.codes[row]])
        raise error(f"{value} in {what} is not a known direction", row)
    return ways


def _reverse_is_listed(
    ways: NDArray[np.int8], tails: Indices, heads: Indices
) -> NDArray[np.bool_]:
    """Flag the two-way rows that can each be paired with an opposite two-way row."""
    rows = np.flatnonzero(ways == BOTH)
    keys = keys_of(tails[rows], heads[rows])
    order = keys.argsort(kind="stable")
    opposite = np.sort(keys_of(heads[rows], tails[rows]))
    listed = np.zeros(len(ways), bool)
    listed[rows[order]] = positions_among(keys[order], opposite) >= 0
    return listed


def _summary(what: str, ways: NDArray[np.int8]) -> str:
    parts = [
        f"{count(n, 'row')} {'runs' if n == 1 else 'run'} {how}"
        for way, how in ((BOTH, "both ways"), (BACKWARD, "from target to source"))
        if (n := int(np.count_nonzero(ways == way)))
    ]
    return f"By the {what}, {' and '.join(parts)}."
