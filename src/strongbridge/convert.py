"""Turn other libraries' graphs into a `Graph`, without importing those libraries."""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strongbridge._inputs.frames import number_arrow, number_pandas, number_polars
from strongbridge._inputs.labels import Labels, Vertex, show
from strongbridge._inputs.numbering import (
    Numbered,
    checked_vertex,
    collection,
    number_pairs,
)
from strongbridge._kernels.base.arrays import check_count
from strongbridge.errors import ArgumentTypeError, FormatError
from strongbridge.graph import Graph, assemble

_UNNAME = "name each differently, or use their indices with del g.vs['name']"


def as_graph(x: Any) -> Graph:
    """Return `x` as a `Graph`.

    Takes a `Graph`; a NetworkX, igraph or rustworkx graph; a SciPy sparse matrix; a
    pandas, Polars or Arrow table; an (m, 2) NumPy array; a `{vertex: successors}`
    mapping; or an iterable of pairs. An undirected graph gives both directions, and
    a multigraph stays one. In a sparse matrix every stored entry is an edge, zeros
    too, and duplicates count once. A table's source and target columns are found
    by their names, as in a file.

    >>> as_graph({"a": ["b"], "b": ["a", "c"]}).edges
    (('a', 'b'), ('b', 'a'), ('b', 'c'))
    """
    if isinstance(x, Graph):
        return x
    if _is_instance(x, "networkx", "Graph"):
        return _from_networkx(x)
    if _is_instance(x, "scipy.sparse", "sparray", "spmatrix"):
        return _from_sparse(x)
    if _is_instance(x, "igraph", "Graph"):
        return _from_igraph(x)
    if _is_instance(x, "rustworkx", "PyDiGraph", "PyGraph"):
        directed = _is_instance(x, "rustworkx", "PyDiGraph")
        vertices = np.sort(np.array(x.node_indices(), np.int64))
        edges = vertices.searchsorted(np.asarray(x.edge_list()))
        return _from_positions(Labels(vertices), edges, directed, x.multigraph)
    if (table := _number_table(x)) is not None:
        return assemble(table, multigraph=False)
    if isinstance(x, Mapping):
        return _from_mapping(x)
    if isinstance(x, str | bytes | os.PathLike) or hasattr(x, "read"):
        raise ArgumentTypeError(f"{show(x)} is no graph; use read() for a file")
    if not isinstance(x, Iterable) or hasattr(x, "columns"):
        raise ArgumentTypeError(f"cannot make a graph of a {type(x).__name__}")
    return Graph(x)


def _is_instance(x: object, module: str, *classes: str) -> bool:
    loaded = sys.modules.get(module)
    return isinstance(x, tuple(getattr(loaded, name, ()) for name in classes))


def _from_networkx(graph: Any) -> Graph:
    edges = list(graph.edges())
    if not graph.is_directed():
        edges += [(v, u) for u, v in edges if u != v]
    return assemble(number_pairs(edges, known=graph), multigraph=graph.is_multigraph())


def _from_igraph(graph: Any) -> Graph:
    edges = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32)
    labels = Labels(np.arange(graph.vcount()))
    if "name" in graph.vertex_attributes():
        names = graph.vs["name"]
        for name, copies in Counter(map(_checked_name, names)).items():
            if copies > 1:
                raise FormatError(
                    f"{copies} vertices are named {show(name)}; {_UNNAME}"
                )
        labels = number_pairs((), known=names).labels
        edges = labels.indices(names)[edges]
    return _from_positions(labels, edges, graph.is_directed(), graph.has_multiple())


def _checked_name(name: Any) -> Vertex:
    if name is None:
        raise FormatError(f"only some vertices have a name; {_UNNAME}")
    return checked_vertex(name)


def _from_positions(
    labels: Labels, edges: NDArray[Any], directed: bool, multigraph: bool
) -> Graph:
    pairs = edges.reshape(-1, 2)
    if not directed:
        pairs = np.concatenate([pairs, pairs[pairs[:, 0] != pairs[:, 1], ::-1]])
    tails, heads = (end.astype(np.int32) for end in pairs.T)
    return assemble(Numbered(labels, tails, heads), multigraph=multigraph)


def _number_table(x: Any) -> Numbered | None:
    if _is_instance(x, "pandas", "DataFrame"):
        return number_pandas(x)
    if _is_instance(x, "polars", "DataFrame", "LazyFrame"):
        return number_polars(x.lazy().collect())
    if _is_instance(x, "pyarrow", "Table", "RecordBatch"):
        return number_arrow(x)
    if _is_instance(x, "pyarrow", "RecordBatchReader"):
        return number_arrow(x.read_all())
    return None


def _from_mapping(successors: Mapping[Any, Any]) -> Graph:
    rows = {
        u: list(collection(targets, f"the successors of {show(u)}"))
        for u, targets in successors.items()
    }
    edges = ((u, v) for u, targets in rows.items() for v in targets)
    appearing = (v for u, targets in rows.items() for v in (u, *targets))
    return assemble(number_pairs(edges, known=appearing), multigraph=False)


def _from_sparse(matrix: Any) -> Graph:
    n = matrix.shape[0]
    if matrix.shape != (n, n):
        raise FormatError(f"an adjacency matrix is square, not {matrix.shape}")
    check_count(n, "vertices")
    try:
        if hasattr(matrix, "check_format"):  # SciPy's own conversion trusts the offsets
            matrix = matrix.copy()
            matrix.check_format()
        entries = matrix.tocoo()
        # Clipped, so that a bad index cannot wrap round to a good one.
        ends = (e.clip(-1, n).astype(np.int32) for e in (entries.row, entries.col))
        return assemble(Numbered(Labels(np.arange(n)), *ends), multigraph=False)
    except (IndexError, ValueError) as error:
        raise FormatError(f"the sparse matrix is damaged: {error}") from error
