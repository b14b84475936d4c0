"""DIMACS and Matrix Market: a header gives the counts, and vertices are 1..n."""

from collections.abc import Iterator

import numpy as np

from strongbridge._inputs.edge_values import as_floats
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.tables.counted import MAX_UNUSED
from strongbridge.formats.writing.shared import (
    cannot_hold,
    edge_lines,
    refuse_parallel_edges,
)
from strongbridge.graph import Graph, indexed


def write_dimacs(graph: Graph) -> Iterator[str]:
    """Yield a shortest-path problem in which each length is 1, unless all are whole."""
    numbers = _numbers(graph, "DIMACS")
    yield f"p sp {graph.n_vertices} {graph.n_edges}\n"
    lengths = as_floats(indexed(graph).edge_values.get("length", np.zeros(0)))
    if len(lengths) and np.all((abs(lengths) <= 2**53) & (lengths == lengths.round())):
        texts = list(map(str, lengths.astype(np.int64).tolist()))
        yield from edge_lines(graph, numbers, "a {} {} {}\n", texts)
    else:
        yield from edge_lines(graph, numbers, "a {} {} 1{}\n")


def write_matrix_market(graph: Graph) -> Iterator[str]:
    numbers = _numbers(graph, "Matrix Market")
    refuse_parallel_edges(graph, "Matrix Market")
    yield "%%MatrixMarket matrix coordinate pattern general\n"
    yield f"{graph.n_vertices} {graph.n_vertices} {graph.n_edges}\n"
    yield from edge_lines(graph, numbers, "{} {}{}\n")


def _numbers(graph: Graph, title: str) -> list[str]:
    n, advice = graph.n_vertices, "write CSV, GraphML or JSON instead"
    if n > 2 * graph.n_edges + MAX_UNUSED:
        raise cannot_hold(
            title, f"over {MAX_UNUSED:,} vertices without an edge", advice
        )
    for v in graph.vertices:
        if type(v) is not int or not 1 <= v <= n:
            what = f"the vertex {show(v)}, as it numbers the vertices from 1 to {n:,}"
            raise cannot_hold(title, what, advice)
    return list(map(str, graph.vertices))
