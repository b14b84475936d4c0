"""What the columns of an edge table say about the direction of each row.

Files and frames share these rules. A column comes as its distinct values and a code
for each row, so that no Python object is made per row.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import BACKWARD, BOTH, FORWARD
from strongbridge._inputs.headers import words
from strongbridge._inputs.vertex_index import Indices, show
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.keys import keys_of, positions_among

_UNKNOWN = -1

# With the words of a spreadsheet in another language.
_YES = ["true", "t", "yes", "y", "1", "wahr", "ja", "vrai", "oui", "verdadero"]
_NO = ["false", "f", "no", "n", "0", "falsch", "nein", "faux", "non", "falso"]
_BLANK = frozenset(["", "none", "null", "nan", "na", "n/a", "<na>", "\\n"])
_CLOSED_COST = "1000000"  # osm2po's


def _meanings(
    forward: Sequence[str], both: Sequence[str], backward: Sequence[str] = ()
) -> dict[str, int]:
    groups = (FORWARD, forward), (BACKWARD, backward), (BOTH, both)
    return {word.replace(" ", ""): way for way, group in groups for word in group}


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
    # "Reverse" is not known here: such a row may have its ends swapped already.
    "direction": _meanings(
        ["forward", "oneway", "same direction", "in direction", "sens direct", ""],
        [
            "both",
            "both ways",
            "both directions",
            "bidirectional",
            "twoway",
            "double sens",
        ],
        ["opposite direction", "in opposite direction", "sens inverse"],
    ),
}
_MEANINGS["oneway"] = _MEANINGS["direction"] | _MEANINGS["oneway"]
_SYNONYMS = {
    "twoway": "bidirectional|bothways",
    "oneway": "oneway(?:dir|direction|code)",
    "direction": "(?:travel|traf|traffic)?dir(?:ection)?|dir(?:ection)?(?:of)?travel"
    "|dircode|directionality|sens(?:decirculation)?|sentido|(?:fahrt)?richtung",
    "reversecost": "reverseco|rcost",  # a Shapefile cuts names at ten letters
}
# Geofabrik's and Esri's road layers start a one-way street at its From or To end.
_BY_END = _meanings(["f", "ft"], ["b", "tw", ""], ["t", "tf"])
_BY_SIGN = _meanings(["1"], ["0", ""], ["-1"])  # TransCAD's and AequilibraE's
# Where a row leads, which does not say whether one can come back.
_BEARING = re.compile(
    r"(?:north|south|east|west|in|out|up|down|[nsew]){1,2}(?:bound|b)?"
)
_UNUSUAL_WAYS = {BOTH: "both ways", BACKWARD: "from target to source", 0: "neither way"}
_ONE_WAY_TAGS = {"junction": {"roundabout", "circular"}, "highway": {"motorway"}}
_MOST_CODES = 8  # a table's `dir` with more values than this may hold folders


class Coded(NamedTuple):
    """A column as its distinct values and codes: row i is `values[codes[i]]`."""

    values: Sequence[Any]
    codes: NDArray[np.integer[Any]]


def coded(column: Any) -> Coded:
    """Return a list or an array of any values as its distinct ones and their codes."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        values, codes = np.unique(column, return_inverse=True)
        return Coded(values.tolist(), codes)
    texts = [*map(str, column)]
    found = {text: k for k, text in enumerate(dict.fromkeys(texts))}
    return Coded(list(found), np.fromiter(map(found.__getitem__, texts), np.int32))


class Directions(NamedTuple):
    """What a table says about the direction of its rows.

    `ways` has the way that each row runs, or is None if no column says. `note` tells
    the user how they were read, or is empty.
    """

    ways: NDArray[np.int8] | None = None
    note: str = ""


def has_osmnx_key(names: Sequence[str], ends: Sequence[int]) -> bool:
    """Return whether a column `key` tells parallel edges apart, as in OSMnx."""
    names = [name.casefold() for name in names]
    is_osmnx = "osmid" in names or {names[i] for i in ends} == {"u", "v"}
    return is_osmnx and any(n == "key" and i not in ends for i, n in enumerate(names))


def direction_columns(names: Sequence[str], ends: Sequence[int]) -> list[int]:
    """Return the columns that `find_directions` may ask for."""
    kinds = _kinds(names, ends)
    wanted = [*_MEANINGS]
    wanted += ["junction", "highway"] if "oneway" in kinds else []
    wanted += ["cost", "reversecost"] if "reversecost" in kinds else []
    return [i for kind in wanted for i in kinds.get(kind, ())]


def _kinds(names: Sequence[str], ends: Sequence[int]) -> dict[str, list[int]]:
    kinds: dict[str, list[int]] = {}
    for i, name in enumerate(names):
        plain = "".join(words(name)).removeprefix("is")
        alike = (k for k, pattern in _SYNONYMS.items() if re.fullmatch(pattern, plain))
        if i not in ends:
            kinds.setdefault(next(alike, plain), []).append(i)
    return kinds


def find_directions(
    names: Sequence[str],
    ends: Sequence[int],
    column: Callable[[int], Coded],
    tails: Indices,
    heads: Indices,
    error: Callable[[str, int], Exception],
    drawn: NDArray[np.float64] | None = None,
) -> Directions:
    """Return what a table's columns say about the direction of its rows.

    For a value that is not understood, `error(problem, row)` is raised, with rows
    counted from 0. `drawn` has the measured lengths, if the rows are lines on a map.
    """
    kinds, note = _kinds(names, ends), ""
    if "cost" in kinds and "reversecost" in kinds:  # pgRouting's
        there, back = (column(kinds[kind][0]) for kind in ("cost", "reversecost"))
        by_cost = FORWARD * ~flagged(there, _is_closed)
        by_cost = (by_cost + BACKWARD * ~flagged(back, _is_closed)).astype(np.int8)
        return Directions(by_cost, _summary("signs of the two costs", by_cost))
    for kind, i in [(k, i) for k in _MEANINGS for i in kinds.get(k, ())]:
        what, values = f"column {show(names[i])}", column(i)
        if (ways := _ways(kind, what, values, error, drawn is not None)) is None:
            if kind != "type" and any(map(_word, values.values)):
                note = f"The {what} gives no known directions, and is left aside."
            continue
        if kind == "oneway":
            is_blank = flagged(values, lambda word: not word)
            ways = np.where(is_blank, implied_ways(names, column), ways).astype(np.int8)
        if kind in ("oneway", "twoway", "direction") and (ways == BOTH).any():
            rows = np.flatnonzero(ways == BOTH)
            lengths = np.zeros(len(rows)) if drawn is None else drawn[rows]
            listed = have_reverses(tails[rows], heads[rows], lengths)
            # OSMnx lists both directions, so in its table only a row that has lost
            # its reverse is doubled. Elsewhere, two opposite rows are two streets.
            if has_osmnx_key(names, ends) or listed.mean() > 0.9:
                ways[rows[listed]] = FORWARD
                note = f"By the {what}, two-way rows come with their reverse already."
        return Directions(ways, _summary(what, ways) or note)
    return Directions(None, note)


def implied_ways(names: Sequence[str], column: Callable[[int], Coded]) -> Any:
    """Return the ways of roads that state none, by OpenStreetMap's tags if any."""
    kinds, ways = _kinds(names, ()), np.array(BOTH)
    for kind, tags in _ONE_WAY_TAGS.items():
        for i in kinds.get(kind, ()):
            ways = np.where(flagged(column(i), tags.__contains__), FORWARD, ways)
    return ways


def flagged(column: Coded, test: Callable[[str], bool]) -> NDArray[np.bool_]:
    """Flag the rows whose word passes: in small letters, and "" for a gap."""
    return np.array([test(_word(v)) for v in column.values], bool).take(column.codes)


def _word(value: Any) -> str:
    word = re.sub(r"(?<=[a-z])[-_]|\s|[.,]0+$", "", str(value).strip().casefold())
    word = word.replace("\u2212", "-")
    return "" if word in _BLANK else word


def _is_closed(cost: str) -> bool:
    return cost.startswith(("-", "inf")) or cost in ("", _CLOSED_COST)


def _ways(
    kind: str,
    what: str,
    column: Coded,
    error: Callable[[str, int], Exception],
    of_lines: bool,
) -> NDArray[np.int8] | None:
    """Return the way of each row, or None if the column is about something else."""
    spelled = [_word(value) for value in column.values]
    used = np.bincount(column.codes, minlength=len(spelled)).nonzero()[0].tolist()
    if not (found := {spelled[k] for k in used} - {""}):
        return None
    meanings: Mapping[str, int] = _MEANINGS[kind]
    if kind in ("oneway", "direction") and found & {"b", "ft", "tf", "tw"}:
        meanings = _BY_END
    elif kind == "oneway" and found <= {"f", "t"}:
        # PostgreSQL writes truth values in small letters; capitals may be either.
        for k in used:
            if spelled[k] and str(column.values[k]).isupper():
                problem = f"F and T in {what} may mean false and true, or from and to"
                raise error(problem, int(np.argmax(column.codes == k)))
    elif kind == "direction" and found & _BY_SIGN.keys():
        meanings = _BY_SIGN
    elif kind == "direction" and of_lines and FORWARD in map(meanings.get, found):
        meanings = {**meanings, "": BOTH}
    # A type may be anything: in a graph of films, DIRECTED stands beside ACTED_IN.
    if kind == "type" and "undirected" not in found and not found <= meanings.keys():
        return None
    is_other = len(found) > _MOST_CODES or all(map(_BEARING.fullmatch, found))
    if is_other and not of_lines and found.isdisjoint(meanings):
        return None
    table = np.array([meanings.get(word, _UNKNOWN) for word in spelled], np.int8)
    ways: NDArray[np.int8] = table.take(column.codes)
    if ways.min() == _UNKNOWN:
        row = int(ways.argmin())
        value = show(column.values[column.codes[row]])
        raise error(f"{value} in {what} is not a known direction", row)
    return ways


def have_reverses(
    tails: NDArray[Any], heads: NDArray[Any], lengths: NDArray[np.float64]
) -> NDArray[np.bool_]:
    """Flag the rows that can each be paired with an opposite one of their length."""
    there, back = keys_of(tails, heads), keys_of(heads, tails)
    found = np.zeros(len(there), bool)
    if (positions_among(np.sort(there), np.sort(back)) >= 0).any():
        order, opposite = (np.lexsort((lengths, keys)) for keys in (there, back))
        match = positions_among(there[order], back[opposite])
        alike = np.isclose(
            lengths[order], lengths[opposite[match]], 0.01, equal_nan=True
        )
        found[order] = (match >= 0) & alike
    return found


def _summary(what: str, ways: NDArray[np.int8]) -> str:
    parts = [
        f"{count(n, 'row')} {'runs' if n == 1 else 'run'} {how}"
        for way, how in _UNUSUAL_WAYS.items()
        if (n := int(np.count_nonzero(ways == way)))
    ]
    return f"By the {what}, {' and '.join(parts)}." if parts else ""
