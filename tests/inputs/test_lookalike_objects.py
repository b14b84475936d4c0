"""Objects that only look like `{vertex: successors}`, and labels that look alike."""

import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import strongbridge as sb
from strongbridge._inputs.vertex_index import dict_key

KINDS = [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph]


def views(graph):
    every = [graph.edges] + ([graph.in_edges] if graph.is_directed() else [])
    for view in every:
        yield from (view, view(), view(list(graph)), view.data(), view(data="weight"))
        if graph.is_multigraph():
            yield from (view(keys=True), view(keys=True, data=True))


@pytest.mark.parametrize("kind", KINDS)
def test_every_edge_view_is_a_list_of_edges(kind):
    theirs = kind()
    theirs.add_edges_from([(0, 1), (0, 1), (1, 2), (2, 0), (2, 2), (2, 3)], weight=7)
    graph = sb.as_graph(theirs)
    for view in views(theirs):
        for made in sb.as_graph(view), sb.Graph(view):
            assert (made.edges, made.multigraph) == (graph.edges, graph.multigraph)
        assert sb.Graph(view, multigraph=False) == sb.Graph(graph.edges)
        assert sb.strong_bridges(view) == sb.strong_bridges(graph)
        assert sb.immediate_dominators(view, 0) == sb.immediate_dominators(graph, 0)
        analysis = sb.Connectivity(sb.Graph(multigraph=graph.multigraph))
        analysis.add_edges(view)
        assert analysis.graph == graph
        assert analysis.without(edges=view).n_components == 4
        analysis.remove_edges(view)
        assert analysis.graph.n_edges == 0


def test_values_follow_an_undirected_view():
    path = nx.Graph([(0, 1, {"length": 5}), (1, 2, {"length": 6})])
    given = sb.Graph(path.edges, edge_attributes={"length": [5, 6]})
    for graph in given, sb.as_graph(path.edges), sb.as_graph(path.edges(data=True)):
        assert graph.edge_attributes["length"].tolist() == [5, 5, 6, 6]


@pytest.mark.parametrize("kind", KINDS)
def test_other_views(kind):
    theirs = kind([(0, 1), (0, 1), (1, 2)])
    assert sb.as_graph(theirs.adj) == sb.as_graph(theirs)
    for view in theirs.nodes, theirs.nodes(data="x", default=0), theirs.degree:
        for call in sb.as_graph, sb.Graph:
            with pytest.raises(TypeError, match="lists vertices"):
                call(view)


@pytest.mark.parametrize(
    "x",
    [
        {"source": ["a", "b"], "target": ["b", "a"]},
        {"To": np.array([1, 2]), "From": (2, 3), "weight": [5, 5]},
        {(1, 2): {"weight": 3}, (2, 1): {}},
    ],
)
def test_a_dict_that_may_mean_edges_gets_a_warning(x):
    with pytest.warns(UserWarning, match="vertex: successors") as caught:
        graph = sb.Connectivity(x).graph
    assert [warning.filename for warning in caught] == [__file__]
    assert set(graph.edges) == {(u, v) for u in x for v in x[u]}


@pytest.mark.parametrize("column", ["dir", "direction", "oneway"])
def test_a_table_with_unknown_direction_codes_is_refused(column):
    rows = [{"from": 1, "to": 2, column: 7}, {"from": 2, "to": 3, column: 8}]
    with pytest.raises(sb.FormatError, match=f"7 in column '{column}'.*directed="):
        sb.Connectivity(rows)
    assert sb.as_graph(rows, directed=True).edges == ((1, 2), (2, 3))


def test_a_dict_of_successors_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        for x in {"u": ["v"], "v": ["u"]}, {"start": [1], "end": []}, {(0, 0): {}}, {}:
            assert set(x) <= set(sb.as_graph(x).vertices)


def test_zeros_that_pad_a_matrix_are_no_edges():
    ring = np.roll(np.eye(4), 1, axis=1)
    ring[1, 2] = 0
    for padded in sparse.bsr_array(ring, blocksize=(2, 2)), sparse.dia_array(ring):
        assert padded.nnz > 3
        assert sb.as_graph(padded).edges == ((0, 1), (2, 3), (3, 0))


def test_large_integers_do_not_collide():
    names = [i * (2**61 - 1) for i in range(-500, 500)]
    assert len({hash(name) for name in names}) == 1
    assert len({hash(dict_key(name)) for name in names}) > 980
    graph = pickle.loads(pickle.dumps(sb.Graph(zip(names[1:], names, strict=False))))
    assert graph.vertices == tuple(names)
    assert graph.successors(names[-1]) == [names[-2]]


@pytest.mark.parametrize("n", [3, 2**64, -(2**70)])
def test_equal_numbers_are_one_vertex_at_any_size(n):
    forms = [n, float(n), np.float64(n), Decimal(n), Fraction(n), complex(n)]
    for first in forms:
        analysis = sb.Connectivity([(first, "a"), *(("b", v) for v in forms)])
        assert analysis.graph.n_vertices == 3
        for other in forms:
            analysis.remove_vertex(first)
            analysis.add_edge(other, "a")
            assert all(v in analysis.graph for v in forms)
            assert n + 1 not in analysis.graph


def test_a_tree_may_be_a_view_with_data():
    tree = nx.MultiDiGraph([(0, 1), (1, 2)])
    analysis = sb.Dominators([(0, 1), (1, 2), (0, 2)], 0)
    for view in tree.edges, tree.edges(data=True):
        assert analysis.fault_tolerant_edges(view) == [(0, 2)]
