"""Name the vertices of a file that describes them, and settle their attributes."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    BOTH,
    EdgeValues,
    standard_names,
    take_values,
)
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, VertexIndex, dict_key, show
from strongbridge._inputs.vertex_values import SparseColumn, add_usual_names
from strongbridge.formats.reader import Options, Parsed, note_direction, note_undirected
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.cells import Cells
from strongbridge.formats.tables.named_edges import as_vertices, in_vertex_order
from strongbridge.formats.tables.values import Raw, Refusal, edge_values

NO_WAY = 0  # of an entry that is not an edge of the graph


class Described(NamedTuple):
    """A graph as a nested format describes it, before its vertices are put in order.

    A vertex is known by its place among the distinct `names`.
    """

    names: Sequence[Any]
    tails: Indices
    heads: Indices
    ways: NDArray[Any]  # of each edge
    attributes: dict[str, dict[int, Any]]
    values: Mapping[str, dict[int, Any]]  # by the place of the edge
    refusal: Refusal
    roots: Sequence[int] = ()


def settle(
    source: Source,
    options: Options,
    format: str,
    found: Described,
    multigraph: bool = True,
    *,
    is_typed: bool = True,
) -> Parsed:
    """Turn a `Described` graph into what a reader returns.

    It names and orders the vertices, types the values, and notes the direction.
    Unless `is_typed`, the values of edges are all text.
    """
    names, attributes, ways = found.names, found.attributes, found.ways
    add_usual_names(attributes)
    if options.label is not None:
        names = _names_from(source, found, options.label)
        attributes.setdefault("id", dict(enumerate(as_vertices(found.names))))
    vertex_index, moved = in_vertex_order(as_vertices(names))
    tails, heads = moved.take(found.tails), moved.take(found.heads)
    values = _edge_values(source, options, found, is_typed)
    if not np.all(ways):
        rows = np.flatnonzero(ways != NO_WAY)
        tails, heads, ways = tails[rows], heads[rows], ways[rows]
        values = take_values(values, rows)
    n_both = np.count_nonzero(ways == BOTH)
    if 0 < n_both == len(tails):
        note_undirected(source, options)
    elif n_both:
        note = f"Undirected edges run both ways: {n_both:,} of them."
        note_direction(source, options, note)
    columns = _vertex_columns(attributes, vertex_index, moved)
    roots = [vertex_index.at(moved[v]) for v in found.roots]
    edges = Numbered(vertex_index, tails, heads)
    return Parsed(format, edges, multigraph, ways, values, columns, roots)


def listed_roots(text: str, places: Mapping[str, int]) -> list[int]:
    """Return the vertices in a graph's attribute `roots`, a JSON list of ids."""
    with suppress(ValueError, RecursionError):
        if isinstance(names := json.loads(text), list):
            return [places[name] for name in map(str, names) if name in places]
    return []


def _edge_values(
    source: Source, options: Options, found: Described, is_typed: bool
) -> EdgeValues:
    def column(name: str) -> Raw:
        values = list(map(found.values[name].get, range(len(found.tails))))
        return values if is_typed or name == label else Cells.of(values)

    label = standard_names(found.values).get("name")
    return edge_values(source, options, found.values, column, found.refusal)


def _vertex_columns(
    attributes: dict[str, dict[int, Any]], vertex_index: VertexIndex, moved: Indices
) -> dict[str, SparseColumn]:
    if np.any(moved[1:] < moved[:-1]):
        places = moved.tolist()
        attributes = {
            name: {places[v]: value for v, value in values.items()}
            for name, values in attributes.items()
        }
    return {
        name: SparseColumn(vertex_index, values)
        for name, values in attributes.items()
        if values
    }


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
        if (known := dict_key(value)) in owners:
            raise source.error(
                f"{show(key)} cannot name the vertices: both {show(owners[known])} "
                f"and {show(name)} have {show(value)}"
            )
        owners[known] = name
    return [values[v] for v in range(len(owners))]
