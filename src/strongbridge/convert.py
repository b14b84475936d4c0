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

from strongbridge._inputs.edge_lists import is_short_edge_list
from strongbridge._inputs.edge_values import (
    BOTH,
    FORWARD,
    checked_choice,
    checked_sequence,
    column_of,
    directed_edges,
    take_values,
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
from strongbridge._inputs.parallels import settle_repeats
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import Lengths
from strongbridge.errors import ArgumentTypeError
from strongbridge.graph import Graph, GraphLike, assemble, indexed, with_values

_MOST_COLUMNS = 200


def as_graph(
    x: GraphLike[V],
    *,
    multigraph: bool | None = None,
    directed: bool | None = None,
    edge_attributes: bool | Iterable[str] | None = None,
) -> Graph[V]:
    """Make a `Graph` of another library's graph, a table, an array or a list.

    Every call that takes a graph takes whatever this one does. No other library is
    imported until you use it.

    Parameters
    ----------
    x : graph-like
        Any of the forms that the notes list.
    multigraph : bool, optional
        Whether to keep parallel edges, whatever `x` says.
    directed : bool, optional
        True takes each edge once, as it is listed, and False gives each both
        directions, whatever `x` says.
    edge_attributes : bool or list of str, optional
        The edges keep `name`, `id`, `length`, `time` and `geometry`, and the values
        that this lists. True keeps all, and False none. A `Graph` keeps all by default.

    Returns
    -------
    Graph
        `x` itself, if it is a graph and nothing is to change.

    Raises
    ------
    FormatError
        If a table's columns are in doubt, an end is null, NaN or blank, or one column
        of ends holds numbers and the other text.

    Notes
    -----
    - **An iterable of pairs** lists the edges.
    - **An (m, 2) NumPy array** has one edge a row. Floats must be whole numbers.
      Integer arrays are the fastest input.
    - **`{vertex: successors}`** has an edge to each successor. A dict that looks like
      the columns of a table, or whose keys look like edges, is read so too, with a
      warning.
    - **A NetworkX graph** gives the same graph. An undirected edge gives both
      directions, and a multigraph stays one. Without a `length`, edges are as long as
      their `weight`, or 1 where that is missing, unless one is negative. A view of its
      edges, with or without data and keys, is read likewise, without isolated
      vertices. Every call that takes edges takes such a view.
    - **An igraph graph** likewise. The vertices are its `name` attribute, whose values
      must differ, or else its indices. It is a multigraph if it has parallel edges.
    - **A rustworkx graph** likewise. The vertices are its node indices. A payload that
      is a mapping gives attributes; text on a node is its `label`, and a number on an
      edge its `weight`.
    - **A table** has one edge a row: a pandas or Polars frame; an Arrow table, batch
      or batch reader; a list of dicts; or a structured NumPy array. Parallel rows and
      directions are as in a file. The source and target are found by the same column
      names as in a file, or among the levels of a pandas index. Failing that, they are
      the only two columns that do not hold a weight, a time or the like.
    - **A GeoDataFrame or a GeoSeries of lines**, in any CRS, is read as the same
      layer's file would be. `read` takes it too, with more options.
    - **A square SciPy sparse matrix** has an edge from row to column for every stored
      entry, zeros too, unless they fill a block of a BSR matrix or a diagonal of a DIA
      one. Duplicates count once.

    Vertices keep all attributes whose names are text, and gain `label`, `x` and `y`
    as in a file. Geometry may be WKT, Shapely lines or lists of points, and is parsed
    when it is first read. A value that is not a line is then missing. List `geometry`
    or `length` in `edge_attributes` to get an error for a bad one instead.

    Examples
    --------
    >>> import strongbridge as sb
    >>> sb.as_graph({"a": ["b"], "b": ["a", "c"]}).edges
    (('a', 'b'), ('b', 'a'), ('b', 'c'))
    >>> sb.as_graph([{"from": 1, "to": 2, "oneway": "no"}]).edges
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
        is_same = directed in (None, True) and multigraph in (None, x.multigraph)
        if is_same and asked is True:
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
        own = indexed(x)
        fields = {k: partial(own.edge_values.get, k) for k in own.edge_values}
        return Entries(own.numbered(), x.multigraph, FORWARD, fields, own.attributes)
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


def measured_graph(g: Any, lengths: Lengths) -> tuple[Graph, str | None]:
    """Return a graph, and which edge attribute has its lengths; None to count steps.

    An array of `lengths` takes the place of the attribute `length`.
    """
    check_order_is_known(g, lengths, "lengths")
    graph = as_graph_with(g, lengths)
    values, m = indexed(graph).edge_values, graph.n_edges
    if lengths is None:
        return graph, "length" if "length" in values else None
    if isinstance(lengths, str):
        return graph, lengths
    given = {"length": column_of(checked_sequence(lengths, m, "lengths", "edge"))}
    return with_values(graph, {**values, **take_values(given, np.arange(m))}), "length"
