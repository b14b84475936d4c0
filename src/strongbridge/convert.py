"""Turn other libraries' graphs into a `Graph`, without importing those libraries."""

import inspect
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, cast

import numpy as np

from strongbridge._inputs.edge_values import (
    BOTH,
    FORWARD,
    checked_choice,
    directed_edges,
)
from strongbridge._inputs.edge_views import edge_view, is_instance
from strongbridge._inputs.entries import Entries, kept_values
from strongbridge._inputs.frames import (
    as_table,
    is_layer_of_lines,
    table_entries,
    table_of_records,
)
from strongbridge._inputs.headers import find_ends
from strongbridge._inputs.hints import V
from strongbridge._inputs.libraries import (
    igraph_entries,
    networkx_entries,
    rustworkx_entries,
    sparse_entries,
    view_entries,
)
from strongbridge._inputs.numbering import (
    collection,
    edge_collection,
    number_array,
    number_pairs,
)
from strongbridge._inputs.pairs import is_short_edge_list
from strongbridge._inputs.parallels import settle_repeats
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentTypeError
from strongbridge.graph import Graph, GraphLike, assemble, indexed

_MOST_COLUMNS = 200


def as_graph(
    x: GraphLike[V],
    *,
    multigraph: bool | None = None,
    directed: bool | None = None,
    edge_attributes: bool | Iterable[str] | None = None,
) -> Graph[V]:
    """Return `x` as a `Graph`.

    Takes a `Graph`; a NetworkX, igraph or rustworkx graph; a NetworkX view of edges;
    a SciPy sparse matrix; a pandas, Polars or Arrow table, or a list of records; an
    (m, 2) NumPy array; a `{vertex: successors}` mapping; or an iterable of pairs. A
    table's ends and directions are found by the names of its columns, as in a file. A
    GeoDataFrame of lines gives the graph that `read` finds in the same layer's file.

    An undirected edge gives both directions, and a multigraph stays one, unless
    `directed` or `multigraph` says otherwise. The vertices keep their attributes.
    The edges keep the standard ones; with `edge_attributes`, all if it is True, none
    if it is False, and else those that it lists too.

    >>> as_graph({"a": ["b"], "b": ["a", "c"]}).edges
    (('a', 'b'), ('b', 'a'), ('b', 'c'))
    >>> as_graph([{"from": 1, "to": 2, "oneway": "no"}]).edges
    ((1, 2), (2, 1))
    """
    if multigraph is directed is edge_attributes is None:
        if is_short_edge_list(x):
            return Graph(cast("Any", x))
        if isinstance(x, Graph):
            return x
    for name, value in ("multigraph", multigraph), ("directed", directed):
        if value is not None and not isinstance(value, (int, np.bool_)):
            raise ArgumentTypeError(f"{name} is True, False or None, not {show(value)}")
    asked = checked_choice(edge_attributes)
    if isinstance(x, Graph):
        asked = True if edge_attributes is None else asked
        if (
            asked is True
            and directed in (None, True)
            and multigraph in (None, x.multigraph)
        ):
            return x
    if is_layer_of_lines(x):
        from strongbridge.formats.loading import load

        return load(
            x,
            multigraph=None if multigraph is None else bool(multigraph),
            directed=None if directed is None else bool(directed),
            edge_attributes=asked,
        ).graph
    entries = _entries(x, directed is None)
    if entries.warning:
        _warn(entries.warning)
    ways = entries.ways if directed is None else FORWARD if directed else BOTH
    if multigraph is None and not (multigraph := entries.multigraph):
        ways, multigraph = settle_repeats(entries.edges, ways, entries.identities)
    edges, values = directed_edges(entries.edges, kept_values(entries, asked), ways)
    return assemble(
        edges,
        multigraph=multigraph,
        attributes=entries.attributes,
        edge_attributes=values,
        roots=x.roots if isinstance(x, Graph) else (),
    )


def _entries(x: Any, read_directions: bool) -> Entries:
    if isinstance(x, Graph):
        fields = {
            k: partial(indexed(x).edge_values.get, k) for k in indexed(x).edge_values
        }
        return Entries(
            indexed(x).numbered(), x.multigraph, FORWARD, fields, indexed(x).attributes
        )
    if is_instance(x, "networkx", "Graph"):
        return networkx_entries(x)
    if (view := edge_view(x)) is not None:
        return view_entries(view)
    if is_instance(x, "scipy.sparse", "sparray", "spmatrix"):
        return sparse_entries(x)
    if is_instance(x, "igraph", "Graph"):
        return igraph_entries(x)
    if is_instance(x, "rustworkx", "PyDiGraph", "PyGraph"):
        return rustworkx_entries(x, is_instance(x, "rustworkx", "PyDiGraph"))
    if (table := as_table(x)) is not None:
        return table_entries(table, read_directions)
    if isinstance(x, np.ndarray):
        return Entries(number_array(x))
    if isinstance(x, Mapping):
        return _mapping_entries(x)
    if isinstance(x, str | bytes | os.PathLike) or hasattr(x, "read"):
        raise ArgumentTypeError(f"{show(x)} is not a graph; use read() for a file")
    if not isinstance(x, Iterable) or hasattr(x, "columns"):
        hint = "; pass its .graph" if hasattr(type(x), "graph") else ""
        raise ArgumentTypeError(f"cannot make a graph of this {type(x).__name__}{hint}")
    rest: Iterator[Any] = iter(edge_collection(x))
    first = list(islice(rest, 1))
    if first and isinstance(first[0], Mapping):
        return table_entries(table_of_records([*first, *rest]), read_directions)
    return Entries(number_pairs(x if type(x) is list else chain(first, rest)))


def _mapping_entries(successors: Mapping[Any, Any]) -> Entries:
    rows = [
        (u, targets if type(targets) is list else _listed(u, targets))
        for u, targets in successors.items()
    ]
    multigraph = is_instance(
        successors, "networkx.classes.coreviews", "MultiAdjacencyView"
    )
    warning = ""
    if multigraph:
        rows = [(u, [v for v in row for _ in successors[u][v]]) for u, row in rows]
    elif doubt := _doubt(successors, rows):
        warning = f"this dict is read as {{vertex: successors}}, but {doubt}"
    edges = ((u, v) for u, targets in rows for v in targets)
    appearing = (v for u, targets in rows for v in (u, *targets))
    return Entries(number_pairs(edges, known=appearing), multigraph, warning=warning)


def _listed(u: Any, successors: Any) -> list[Any]:
    return list(collection(successors, f"the successors of {show(u)}"))


def _doubt(mapping: Mapping[Any, Any], rows: list[tuple[Any, list[Any]]]) -> str:
    """Return what else a mapping may be meant as, or the empty string."""
    keys = [key for key, _ in rows]
    if all(type(key) is str for key in keys):
        is_table = len(rows) <= _MOST_COLUMNS and len({len(r) for _, r in rows}) == 1
        if is_table and rows[0][1] and (found := find_ends(keys, loosely=True)):
            source, target = (keys[i] for i in found[0])
            values = (v for _, row in rows for v in row if type(v) is str)
            if not {source, target} <= set(values):  # else they are vertices
                return (
                    f"{show(source)} and {show(target)} look like columns; "
                    "for their edges, pass a DataFrame, or the zip() of the two"
                )
    elif (
        all(type(key) is tuple and len(key) in (2, 3) for key in keys)
        and all(type(data) is dict for data in mapping.values())
        and all(type(v) is str for _, row in rows for v in row)
        and any(row for _, row in rows)
    ):
        return "its keys look like edges; for those, pass a list of pairs"
    return ""


def _warn(message: str) -> None:
    """Warn at the caller's line, however many of our own calls lie between."""
    package, level, frame = str(Path(__file__).parent), 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def as_graph_with(x: Any, attribute: object) -> Graph:
    """Return `x` as a `Graph`, with the edge attribute of that name if it has one."""
    if isinstance(attribute, str) and not isinstance(x, Graph):
        return as_graph(x, edge_attributes=[attribute])
    return as_graph(x)


def check_order_is_known(g: GraphLike[V], values: Any, what: str) -> None:
    """Refuse values that go by position, unless the caller can see the positions."""
    by_name = values is None or isinstance(values, str) or hasattr(values, "items")
    if not by_name and not isinstance(g, Graph):
        raise ArgumentTypeError(
            f"{what} can be an array only with a Graph, since other input is put in "
            "another order; call as_graph() first, and follow the order of its result"
        )
