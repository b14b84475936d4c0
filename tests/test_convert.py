import io
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import strongbridge as sb


def test_a_graph_is_returned_as_it_is():
    graph = sb.Graph([(0, 1)])
    assert sb.as_graph(graph) is graph


def test_pairs_in_any_container():
    edges = [(0, 1), (1, 2)]
    for x in (edges, set(edges), iter(edges), map(list, edges), np.array(edges)):
        assert sb.as_graph(x).edges == tuple(edges)


def test_mappings():
    graph = sb.as_graph({"c": iter("aa"), "b": [], "d": {"e": 1.5}})
    assert graph.vertices == ("c", "a", "b", "d", "e")
    assert graph.edges == (("c", "a"), ("d", "e"))
    assert sb.as_graph({3: [1], 2: ()}).vertices == (1, 2, 3)


@pytest.mark.parametrize(
    ("kind", "edges"),
    [
        (nx.DiGraph, [(0, 1), (1, 1)]),
        (nx.MultiDiGraph, [(0, 1), (0, 1), (1, 1)]),
        (nx.Graph, [(0, 1), (1, 0), (1, 1)]),
        (nx.MultiGraph, [(0, 1), (0, 1), (1, 0), (1, 0), (1, 1)]),
    ],
)
def test_networkx(kind, edges):
    theirs = kind([(0, 1), (0, 1), (1, 1)])
    theirs.add_node(-1)
    graph = sb.as_graph(theirs)
    assert (graph.vertices, graph.edges) == ((-1, 0, 1), tuple(edges))
    assert graph.multigraph == theirs.is_multigraph()


def test_networkx_views_and_tuple_vertices():
    grid = nx.DiGraph([((0, 1), (0, 0)), ((0, 0), (1, 0))])
    assert sb.as_graph(grid).vertices == tuple(grid)
    assert sb.as_graph(grid.reverse(copy=False)) == sb.as_graph(grid).reverse()


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_sparse_layouts(kind, layout):
    matrix = kind(([1.0, -2.0], ([0, 2], [1, 0])), shape=(5, 5)).asformat(layout)
    graph = sb.as_graph(matrix)
    assert (graph.vertices, graph.edges) == ((0, 1, 2, 3, 4), ((0, 1), (2, 0)))


def test_stored_zeros_are_edges_and_duplicates_count_once():
    matrix = sparse.csr_array(([1, -1, 0], [1, 1, 0], [0, 2, 3]))
    assert sb.as_graph(matrix).edges == ((0, 1), (1, 0))
    assert matrix.indices.tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("layout", "array", "value"),
    [
        ("csr", "indices", 7),
        ("csr", "indices", -1),
        ("csr", "indptr", 99),
        ("coo", "row", 7),
        ("coo", "col", -1),
        ("coo", "col", 2**32),
    ],
)
def test_a_damaged_sparse_matrix_is_refused(layout, array, value):
    ends = np.array([[0, 1], [1, 0]], np.int64)
    matrix = sparse.coo_array(([1, 1], tuple(ends))).asformat(layout)
    getattr(matrix, array)[1] = value
    with pytest.raises(sb.FormatError, match="damaged"):
        sb.as_graph(matrix)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ("roads.gr", r"read\(\)"),
        (Path("roads.gr"), r"read\(\)"),
        (io.StringIO("a b"), r"read\(\)"),
        (None, "NoneType"),
        (3, "int"),
        ({"a": "bc"}, "successors of 'a'"),
        ({1: 2}, "successors of 1"),
        ({None: []}, "None"),
        (sparse.csr_array((2, 3)), "square"),
        (sparse.coo_array((2**31, 2**31)), "limit"),
    ],
)
def test_what_is_no_graph(x, message):
    with pytest.raises(sb.Error, match=message):
        sb.as_graph(x)


def test_other_libraries_are_not_imported():
    script = (
        "import sys, strongbridge as sb; sb.as_graph({1: [2]}); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "strongbridge" in loaded
    others = (
        "scipy networkx pandas polars pyarrow igraph rustworkx dask distributed rich"
    )
    assert set(others.split()).isdisjoint(loaded)
