"""Name the vertices of a file that describes them, and settle their attributes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.labels import Indices, show
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.names import as_vertices, number_named

_AXES = [
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
]


class Described(NamedTuple):
    """A graph whose vertices are known by their place among the distinct `names`."""

    names: Sequence[Any]
    tails: Indices
    heads: Indices
    both_ways: NDArray[np.bool_]
    attributes: dict[str, dict[int, Any]]


def settle(
    source: Source, options: Options, format: str, found: Described, multigraph: bool
) -> Parsed:
    names, tails, heads, both_ways, attributes = found
    _add_usual_names(attributes)
    if options.label is not None:
        relabelled = _names_from(source, found, options.label)
        attributes.setdefault("id", dict(enumerate(as_vertices(names))))
        names = relabelled
    names = as_vertices(names)
    n_both = int(np.count_nonzero(both_ways))
    if undirected := 0 < n_both == len(tails):
        source.notes.append("The graph is undirected, so each edge runs both ways.")
    elif n_both:
        source.notes.append(f"Undirected edges run both ways: {n_both:,} of them.")
        back = both_ways & (tails != heads)
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
    by_name = {
        key: {names[v]: value for v, value in values.items()}
        for key, values in attributes.items()
        if values
    }
    edges = number_named(names, tails, heads)
    return Parsed(format, edges, multigraph, undirected, by_name)


def _names_from(source: Source, found: Described, key: str) -> Sequence[Any]:
    if key == "id" and key not in found.attributes:
        return found.names
    if not (values := found.attributes.get(key)):
        known = [name for name, values in found.attributes.items() if values]
        others = f"; there are {', '.join(map(show, known[:20]))}" if known else ""
        raise source.error(f"there is no attribute {show(key)} to label by{others}")
    owners: dict[Any, Any] = {}
    for v, name in enumerate(found.names):
        value = values.get(v, "")
        if value == "" or value != value:
            raise source.error(f"the vertex {show(name)} has no {show(key)} to go by")
        if value in owners:
            raise source.error(
                f"{show(key)} cannot name the vertices: both {show(owners[value])} "
                f"and {show(name)} have {show(value)}"
            )
        owners[value] = name
    return list(owners)


def _add_usual_names(attributes: dict[str, dict[int, Any]]) -> None:
    """Offer `label`, `x` and `y`, whatever the file calls them."""
    folded = {key.casefold(): values for key, values in attributes.items()} | attributes
    if labels := folded.get("label") or folded.get("name"):
        attributes["label"] = labels
    for across, up in _AXES:
        xs, ys = (_finite(folded.get(axis, {})) for axis in (across, up))
        if placed := [v for v in xs if v in ys]:
            attributes["x"] = {v: xs[v] for v in placed}
            attributes["y"] = {v: ys[v] for v in placed}
            return


def _finite(values: dict[int, Any]) -> dict[int, float]:
    found = {}
    for v, value in values.items():
        if type(value) is str and len(value) > 100:  # slow, and no coordinate
            continue
        try:
            if math.isfinite(number := float(value)):
                found[v] = number
        except (ValueError, OverflowError):
            pass
    return found
