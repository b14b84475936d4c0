"""The edges and values in other libraries' graphs, which are never imported."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.edge_values import (
    BOTH,
    FORWARD,
    as_floats,
    column_of,
    is_missing,
    standard_names,
)
from strongbridge._inputs.edge_views import EdgeView
from strongbridge._inputs.entries import Entries, Fields, fields_of, vertex_attributes
from strongbridge._inputs.numbering import Numbered, number_pairs
from strongbridge._inputs.vertex_index import Vertex, VertexIndex, show
from strongbridge._kernels.base.arrays import check_count
from strongbridge.errors import FormatError

_UNNAME = "name each differently, or use their indices with del g.vs['name']"
_NO_DATA: Mapping[Any, Any] = {}


def _ways(directed: bool) -> int:
    return FORWARD if directed else BOTH


def networkx_entries(graph: Any) -> Entries:
    """Return the edges and all attributes of a NetworkX graph."""
    view = EdgeView(graph.edges(data=True), graph.is_directed(), graph.is_multigraph())
    entries = view_entries(view, graph)
    names = entries.edges.vertex_index
    described = ((names.index(v), data) for v, data in graph.nodes(data=True) if data)
    return entries._replace(attributes=vertex_attributes(names, described))


def view_entries(view: EdgeView, vertices: Any = ()) -> Entries:
    """Return the edges of a NetworkX view, with their data, and some `vertices`."""
    rows = [*iter(view.rows)]  # asking a view for its length takes a pass
    edges = number_pairs(map(itemgetter(0, 1), rows), known=vertices)
    data = [*map(itemgetter(-1), rows)] if rows and len(rows[0]) > 2 else []
    fields = _measured_by_weight(fields_of(data))
    return Entries(edges, view.multigraph, _ways(view.directed), fields)


def _measured_by_weight(fields: Fields) -> Fields:
    """Take `weight` for a missing length, and 1 in its gaps, as NetworkX does.

    Weights that are not all numbers from 0 up, as in a signed network, are no lengths.
    """
    if "weight" not in fields or "length" in standard_names(fields):
        return fields
    weights = column_of(fields["weight"]())
    lengths = np.where(is_missing(weights), 1, as_floats(weights))
    if not np.all((lengths >= 0) & (lengths < np.inf)):
        return fields
    return {**fields, "length": lambda: lengths}


def igraph_entries(graph: Any) -> Entries:
    """Return the edges and attributes of an igraph graph, by name if it has names."""
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32)
    columns = {key: graph.vs[key] for key in graph.vertex_attributes()}
    places = np.arange(graph.vcount())
    names = VertexIndex(places)
    if (labels := columns.pop("name", None)) is not None:
        names = number_pairs((), known=map(_checked_name, labels)).vertex_index
        places = names.indices(labels)
        if names.size < len(labels):
            v, copies = next(item for item in Counter(places).items() if item[1] > 1)
            name = show(names.at(int(v)))
            raise FormatError(f"{copies} vertices are named {name}; {_UNNAME}")
    rows = zip(*columns.values(), strict=True)
    described = (
        # igraph fills in None where a vertex was given no value.
        (v, {k: x for k, x in zip(columns, row, strict=True) if x is not None})
        for v, row in zip(places.tolist(), rows, strict=False)
    )
    edges, ways = _numbered(names, places.take(ends)), _ways(graph.is_directed())
    fetch = graph.es.get_attribute_values
    fields = {key: partial(fetch, key) for key in graph.es.attributes()}
    attributes = vertex_attributes(names, described)
    return Entries(edges, graph.has_multiple(), ways, fields, attributes)


def _checked_name(name: Any) -> Vertex:
    if name is None:
        raise FormatError(f"only some vertices have a name; {_UNNAME}")
    return name


def rustworkx_entries(graph: Any, directed: bool) -> Entries:
    """Return the edges and payloads of a rustworkx graph, by node index."""
    vertices = np.sort(np.array(graph.node_indices(), np.int64))
    names = VertexIndex(vertices)
    payloads = (_payload(graph[v], "label", str) for v in vertices.tolist())
    return Entries(
        _numbered(names, vertices.searchsorted(np.asarray(graph.edge_list()))),
        graph.multigraph,
        _ways(directed),
        fields_of([_payload(data, "weight", Real) for data in graph.edges()]),
        vertex_attributes(names, enumerate(payloads)),
    )


def _payload(data: Any, key: str, kind: type) -> Mapping[Any, Any]:
    """Return a mapping as it is, and a lone value of this kind under `key`."""
    if data is None:  # the usual case, and quicker to tell
        return _NO_DATA
    if isinstance(data, Mapping):
        return data
    return {key: data} if isinstance(data, kind) else _NO_DATA


def _numbered(names: VertexIndex, ends: NDArray[Any]) -> Numbered:
    return Numbered(names, *(end.astype(np.int32) for end in ends.reshape(-1, 2).T))


def sparse_entries(matrix: Any) -> Entries:
    """Return an edge for each stored entry of a square SciPy matrix, or raise."""
    n = matrix.shape[0]
    if matrix.shape != (n, n):
        raise FormatError(f"an adjacency matrix is square, not {matrix.shape}")
    check_count(n, "vertices")
    try:
        if hasattr(matrix, "check_format"):  # SciPy's own conversion trusts the offsets
            matrix = matrix.copy()
            matrix.check_format()
        stored = matrix.tocoo()
        ends = stored.row, stored.col
        if any(end.min(initial=0) < 0 or end.max(initial=-1) >= n for end in ends):
            raise ValueError("a vertex index is out of range")
    except (IndexError, ValueError) as error:
        raise FormatError(f"the sparse matrix is damaged: {error}") from error
    if matrix.format == "dia" or getattr(matrix, "blocksize", (1, 1)) != (1, 1):
        is_edge = stored.data != 0  # a zero only fills its diagonal or block
        ends = stored.row[is_edge], stored.col[is_edge]
    names = VertexIndex(np.arange(n))
    return Entries(Numbered(names, *(e.astype(np.int32) for e in ends)))
