import copy
import pickle

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.adjacency import edge_ends
from strongbridge._kernels.base.sorting import sorted_lists
from tests.support import oracle
from tests.support.checks import check_graph
from tests.support.generators import FAMILIES, random_cases, spelled


@pytest.mark.parametrize("family", FAMILIES)
def test_every_call_matches_the_oracle(family):
    for case, rng in random_cases(family, 20):
        graph, model = case.graph(), case.model()
        check_graph(graph, model)
        for i, u in enumerate(model.vertices):
            assert u in graph
            assert graph.successors(u) == model.labels(model.succ[i])
            assert graph.predecessors(u) == model.labels(model.pred[i])
            for j, v in enumerate(model.vertices):
                assert graph.has_edge(u, v) is ((i, j) in model.copies)
                assert graph.has_edge(u, v) is graph.reverse().has_edge(v, u)

        turned = [(v, u) for u, v in case.edges]
        reverse = case._replace(edges=turned, vertices=model.vertices)
        check_graph(graph.reverse(), reverse.model())

        kept = rng.choices(model.vertices, k=len(model.vertices))
        inside = [(u, v) for u, v in case.edges if u in kept and v in kept]
        part = case._replace(edges=inside, vertices=model.labels(model.mask(kept)))
        check_graph(graph.subgraph(iter(kept)), part.model())

        check_graph(pickle.loads(pickle.dumps(graph)), model)
        assert sb.as_graph(graph.to_networkx()) == graph
        assert dict(graph.to_scipy().todok().items()) == model.copies


@pytest.mark.parametrize(
    ("edges", "vertices", "order"),
    [
        ([(3, -1), (2, 3)], [], (-1, 2, 3)),
        ([(3, 1), (2, 3)], [9, 2, 9], (9, 2, 1, 3)),
        ([(3, 1)], ["z"], ("z", 1, 3)),
        ([(3, 1), ("a", 0)], [], (3, 1, "a", 0)),
        ([(2**70, 1), (-(2**70), 0)], [], (-(2**70), 0, 1, 2**70)),
        ([("b", "a"), ("c", "a")], [], ("b", "a", "c")),
    ],
)
def test_vertex_order(edges, vertices, order):
    assert sb.Graph(edges, vertices=vertices).vertices == order
    assert sb.Graph(np.array(edges, object), vertices=vertices).vertices == order


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">i4", "u4", "i8", "u8"])
@pytest.mark.parametrize("first", [[], [5, "x"]])
def test_integer_arrays_up_to_the_ends_of_their_type(dtype, first):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    for a, b, c in [
        (low, 5, high),
        (high - 2, high - 1, high),
        (low, low + 1, low + 3),
    ]:
        edges = [(c, a), (a, b), (b, b), (c, a)]
        graph = sb.Graph(np.array(edges, dtype), vertices=first)
        check_graph(graph, oracle.Digraph(edges, vertices=first))
        assert all(v in graph for v in (a, b, c))
        assert {type(v) for edge in graph.edges for v in edge} == {int}


def test_arrays_of_any_layout_are_copied():
    array = np.arange(12).reshape(4, 3)
    for view in (array[:, :2], array[::-1, ::2], np.asfortranarray(array[:, 1:])):
        assert sb.Graph(view) == sb.Graph(view.tolist())
    edges = np.array([[0, 1]], np.int32)
    graph = sb.Graph(edges)
    edges[0] = 1, 0
    graph.to_scipy().indices[:] = 0
    assert graph.edges == ((0, 1),)


def test_numpy_values_become_plain():
    graphs = [
        sb.Graph([(np.int64(2), np.uint8(1))]),
        sb.Graph(np.array([[2.0, 1.0]])),
        sb.Graph(np.array([["b", "a"]])),
    ]
    assert [repr(g.vertices) for g in graphs] == ["(1, 2)", "(1, 2)", "('b', 'a')"]


@pytest.mark.parametrize("others", [[], [7], ["a"]])
def test_membership_is_that_of_a_dict(others):
    graph = sb.Graph([(0, 1)], vertices=others)
    assert all(v in graph for v in (1, 1.0, True, np.int8(1), np.float32(1), 1 + 0j))
    strangers = [2, -1, 0.5, 2**32, 2**64, "1", None, [1], (1,), np.nan, np.inf, 1j]
    for v in [*strangers, np.array([1, 0])]:
        assert v not in graph
        assert not graph.has_edge(0, v)
        assert not graph.has_edge(v, 1)


@pytest.mark.parametrize(
    "edges", [(), [], iter(()), np.array([]), np.empty((0, 2), int)]
)
def test_empty(edges):
    graph = sb.Graph(edges)
    check_graph(graph, oracle.Digraph())
    assert graph == graph.reverse() == graph.subgraph([]) == copy.deepcopy(graph)
    assert 0 not in graph
    assert graph.to_scipy().shape == (0, 0)


def test_equality_ignores_order_and_counts_copies():
    graph = spelled("ab bc ab", multigraph=True).graph()
    same = spelled("bc ab ab", multigraph=True).graph()
    assert graph == same
    assert hash(graph) == hash(same)
    for text in ("ab bc", "ab bc bc", "ab ab cb", "ab ab bd"):
        assert graph != spelled(text, multigraph=True).graph()
    assert graph != sb.Graph(graph.edges, vertices=["d"], multigraph=True)
    assert graph != graph.edges


def test_immutable():
    graph = spelled("ab").graph()
    for name in ("vertices", "edges", "n_vertices", "n_edges", "multigraph"):
        with pytest.raises(AttributeError):
            setattr(graph, name, ())
    with pytest.raises(TypeError):
        graph.attributes["x"] = {}
    graph.successors("a").clear()
    assert graph.successors("a") == ["b"]


@pytest.mark.parametrize(
    ("edges", "error", "message"),
    [
        ([(1, None)], ValueError, "None cannot"),
        ([(1, np.nan)], ValueError, "nan cannot"),
        ([(1, [2])], TypeError, r"\[2\] is not hashable"),
        ([(1, 2, 3)], ValueError, r"pair, not \(1, 2, 3\)"),
        ([1, 2], ValueError, "pair, not 1"),
        (["ab"], ValueError, "pair, not 'ab'"),
        ([{1, 2}], ValueError, "pair"),
        ("ab", TypeError, "collection"),
        (None, TypeError, "collection"),
        ({(1, 2): [(3, 4)]}, TypeError, "as_graph"),
        (nx.grid_2d_graph(2, 2), TypeError, "as_graph"),
        (np.zeros((3, 3), int), ValueError, "shape"),
        (np.array(1), ValueError, "shape"),
        (np.array([[0, 1.5]]), ValueError, "1.5"),
        (np.array([[0, np.nan]]), ValueError, "nan"),
        (np.array([[0, 2.0**60]]), ValueError, "whole number"),
        (np.array([[True, False]]), ValueError, "bool"),
        (np.ma.masked_equal([[0, 1]], 1), ValueError, "masked"),
        (np.broadcast_to([0, 1], (2**31, 2)), MemoryError, "2,147,483,648 edges"),
    ],
)
def test_bad_edges(edges, error, message):
    with pytest.raises(error, match=message) as caught:
        sb.Graph(edges)
    assert isinstance(caught.value, sb.Error)


@pytest.mark.parametrize("vertices", ["ab", 3, [None], [[1]]])
def test_bad_vertices(vertices):
    with pytest.raises(sb.Error):
        sb.Graph(vertices=vertices)
    with pytest.raises(sb.Error):
        spelled("ab").graph().subgraph(vertices)


def test_an_unknown_vertex_is_named_briefly():
    graph = spelled("ab").graph()
    with pytest.raises(sb.UnknownVertexError, match=r"^the graph has no vertex 'x'$"):
        graph.successors("x")
    for huge in ("x" * 10**6, 10**5000):
        with pytest.raises(KeyError) as caught:
            graph.predecessors(huge)
        assert len(str(caught.value)) < 300


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": 99}, "upgrade"),
        ({"format": None}, "damaged"),
        ({"heads": b""}, "damaged"),
        ({"heads": b"\x02\0\0\0"}, "damaged"),
        ({"tails": b"\x02\0\0\0"}, "damaged"),
        ({"tails": b"\xff\xff\xff\xff"}, "damaged"),
        ({"tails": b"\0"}, "damaged"),
        ({"numbers": bytes(16)}, "damaged"),
        ({"others": [0]}, "damaged"),
        ({"others": ["a", "a"]}, "damaged"),
        ({"others": [None]}, "damaged"),
        ({"attributes": 3}, "damaged"),
    ],
)
def test_a_damaged_pickle_is_refused(damage, message):
    state = sb.Graph([(0, 1)]).__getstate__() | damage
    with pytest.raises(sb.FormatError, match=message):
        sb.Graph.__new__(sb.Graph).__setstate__(state)


@pytest.mark.parametrize("multigraph", [False, True])
@pytest.mark.parametrize(
    ("n", "m"), [(1, 9000), (64, 9000), (65, 60_000), (2**15 + 1, 50), (2**18, 20_000)]
)
def test_lists_are_sorted_whatever_the_buckets(n, m, multigraph):
    edges = np.random.default_rng(n).integers(n, size=(m, 2))
    edges[: m // 3, 0], edges[-2:] = n // 2, n - 1  # a hub, and the last of all edges
    for tails, heads in edges.T.astype(np.int32), edges.T[::-1].astype(np.int32):
        lists = sorted_lists(n, tails.copy().data, heads.copy().data, multigraph)
        expected = (np.sort if multigraph else np.unique)(np.int64(tails) * n + heads)
        found = [np.asarray(ends, np.int64) for ends in edge_ends(lists)]
        assert np.array_equal(found[0] * n + found[1], expected)
