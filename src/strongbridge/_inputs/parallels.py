"""Which rows of a table are parallel edges, and which only repeat an edge."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.directions import coded
from strongbridge._inputs.edge_values import (
    BACKWARD,
    FORWARD,
    directed_edges,
    standard_names,
)
from strongbridge._inputs.headers import words
from strongbridge._inputs.numbering import Numbered
from strongbridge._kernels.base.keys import distinct, keys_of

# Fetches the columns that tell parallel edges apart.
Identities: TypeAlias = Callable[[], list[NDArray[Any]]]

_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?(?![-/\d])|\d\d?[-/.]\d\d?[-/.]\d{4}\b|\d\d?/\d\d?/\d\d\b"
    r"|\d\d?:\d\d:\d\d\b|(?:\d\d?[ -][A-Za-z]{3,9}|[A-Za-z]{3,9} \d\d?,)[ -]\d{4}\b"
)
_OF_EVENTS = {"date", "datetime", "timestamp", "stamp", "ts"}
# A register of cables or streets has dates too.
_OF_ASSETS = re.compile(
    "install|buil[dt]|laid|construct|commission|inspect|survey|edit|modif|updat"
)


def identity_columns(
    names: Sequence[str], ends: Sequence[int], first_row: Sequence[Any]
) -> list[int]:
    """Return the columns of ids and of names, unless the table is a log of events."""
    others = {name: i for i, name in enumerate(names) if i not in ends}
    standard = standard_names(others)
    found = [others[standard[key]] for key in ("id", "name") if key in standard]
    is_log = any(
        _dates_events(name, str(first_row[i]) if i < len(first_row) else "")
        for name, i in others.items()
        if i not in found
    )
    return [] if is_log and "geometry" not in standard else found


def _dates_events(name: str, value: str) -> bool:
    parts = words(name)
    return not _OF_ASSETS.search(name.casefold()) and bool(
        _OF_EVENTS.intersection(parts)
        or _DATE.match(value)
        or ({"time", "at"}.intersection(parts) and re.match(r"\d{9}", value))
    )


def settle_repeats(
    edges: Numbered, ways: int | NDArray[Any], identities: Identities | None
) -> tuple[int | NDArray[Any], bool]:
    """Return the ways of the rows, and whether some rows are parallel edges.

    If some are, a row that only repeats an earlier one no longer runs that way.
    """
    if identities is None:
        return ways, False
    numbers = {"row": np.arange(len(edges.tails))}
    (_, tails, heads), values = directed_edges(edges, numbers, ways)
    ordered = np.sort(keys := keys_of(tails, heads))
    repeated = distinct(ordered[1:][ordered[1:] == ordered[:-1]])
    if not len(repeated) or not (columns := identities()):
        return ways, False
    nearest = repeated.take(repeated.searchsorted(keys), mode="clip")
    copies = np.flatnonzero(nearest == keys)
    rows = np.asarray(values["row"])[copies]
    codes = [coded(column[rows]).codes for column in columns]
    traits = np.array([*codes, keys[copies]])
    order = np.lexsort(traits)
    spare = order[1:][~np.diff(traits[:, order]).any(axis=0)]
    if len(copies) - len(spare) == len(repeated):
        return ways, False
    is_forward = tails[copies[spare]] == edges.tails[rows[spare]]
    left = np.full(len(edges.tails), ways, np.int8)
    left[rows[spare[is_forward]]] &= BACKWARD
    left[rows[spare[~is_forward]]] &= FORWARD
    left[rows[spare[(tails == heads)[copies[spare]]]]] = 0  # a loop has only one way
    return left, True
