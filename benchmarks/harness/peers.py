"""The same graphs in other libraries, and their answers."""

import igraph
import numpy as np
import rustworkx
from scipy.sparse.csgraph import connected_components

from benchmarks.harness.graphs import edge_array
from benchmarks.harness.measure import check_same


def to_igraph(graph):
    return igraph.Graph(graph.n_vertices, edge_array(graph), directed=True)


def to_rustworkx(edges):
    """Return the graph of a list of pairs of positions."""
    graph = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(edges)
    return graph


def to_scipy(graph):
    """Return the matrix in the types that csgraph works on, so it converts nothing."""
    matrix = graph.to_scipy().astype(np.float64)
    matrix.indices = matrix.indices.astype(np.int32)
    matrix.indptr = matrix.indptr.astype(np.int32)
    return matrix


def scipy_components(matrix):
    """Return the label of each vertex's component."""
    return connected_components(matrix, connection="strong")[1]


def figures(failure):
    """Return what failed and what that does, as `check_failure` takes them."""
    numbers = failure.n_components, failure.largest, failure.lost_pairs
    return failure.vertex, failure.edge, numbers


def check_failure(graph, vertex, edge, numbers):
    """Remove the vertex or the edge, and have SciPy count again."""
    matrix, position = to_scipy(graph), graph.vertices.index
    before = scipy_components(matrix)
    if edge is None:
        alive = np.arange(graph.n_vertices) != position(vertex)
        matrix, before = matrix[alive][:, alive], before[alive]
    else:
        matrix[position(edge[0]), position(edge[1])] -= 1
        matrix.eliminate_zeros()
    old, new = np.bincount(before), np.bincount(scipy_components(matrix))
    expected = len(new), new.max(), (old @ old - new @ new) // 2
    check_same(numbers, expected, f"the failure of {edge or vertex}")
