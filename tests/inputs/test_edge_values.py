"""Values on edges and vertices, against a list of rows that is kept by hand."""

import pickle
import random

import numpy as np
import pytest

import strongbridge as sb


def random_rows(rng, n, m):
    """Return (u, v, name, length, geometry); names are distinct, lengths often tie."""
    rows = []
    for i in range(m):
        u, v = rng.randrange(n), rng.randrange(n)
        line = [(u, 0.0), (i, 0.5), (v, 1.0)] if i % 3 else None
        rows.append((u, v, f"e{i}", rng.choice([1.0, 2.0, 2.5, None]), line))
    return rows


def graph_of(rows, **options):
    names = "name", "length", "geometry"
    values = {name: [row[k] for row in rows] for k, name in enumerate(names, 2)}
    return sb.Graph([row[:2] for row in rows], edge_attributes=values, **options)


def rows_of(graph):
    values = graph.edge_attributes
    lengths = [x if x == x else None for x in values["length"].tolist()]
    lines = [p if p is None else [*map(tuple, p.tolist())] for p in values["geometry"]]
    rest = zip(values["name"], lengths, lines, strict=True)
    return [(*e, *row) for e, row in zip(graph.edges, rest, strict=True)]


def in_order(rows):
    return sorted(rows, key=lambda row: row[:2])


def shortest(rows, edge):
    copies = [row for row in rows if row[:2] == edge]
    return min(copies, key=lambda row: np.inf if row[3] is None else row[3])


@pytest.mark.parametrize("seed", range(30))
def test_values_follow_their_edges(seed):
    rng = random.Random(seed)
    rows = random_rows(rng, 5, rng.randrange(1, 40))
    multigraph = graph_of(rows, multigraph=True)
    assert rows_of(multigraph) == in_order(rows)
    merged = [shortest(rows, edge) for edge in sorted({row[:2] for row in rows})]
    assert rows_of(graph_of(rows)) == merged
    turned = [(v, u, name, x, line and line[::-1]) for u, v, name, x, line in rows]
    assert rows_of(multigraph.reverse()) == in_order(turned)
    keep = set(multigraph.vertices[1:])
    inside = [row for row in rows if keep.issuperset(row[:2])]
    assert rows_of(multigraph.subgraph(keep)) == in_order(inside)
    assert rows_of(pickle.loads(pickle.dumps(multigraph))) == in_order(rows)
    assert multigraph == sb.Graph([row[:2] for row in rows], multigraph=True)


@pytest.mark.parametrize("kind", [sb.Connectivity, sb.PostDominators])
@pytest.mark.parametrize("seed", range(20))
def test_values_survive_updates(kind, seed):
    rng = random.Random(seed)
    rows = random_rows(rng, 5, 30)
    analysis = kind(graph_of(rows, multigraph=True))
    for _ in range(40):
        choice = rng.random()
        if choice < 0.5 and rows:
            edge = rng.choice(rows)[:2]
            analysis.remove_edge(*edge)
            rows.remove(shortest(rows, edge))
        elif choice < 0.55 and rows:
            v = rng.choice(rows)[0]
            analysis.remove_vertex(v)
            rows = [row for row in rows if v not in row[:2]]
        else:
            rows.append((rng.randrange(7), rng.randrange(7), None, None, None))
            analysis.add_edge(*rows[-1][:2])
        if rng.random() < 0.1:
            analysis = pickle.loads(pickle.dumps(analysis))
        assert in_order(rows_of(analysis.graph)) == in_order(rows)


@pytest.mark.large
@pytest.mark.parametrize("multigraph", [False, True])
def test_many_edges_in_many_buckets(multigraph):
    rng = np.random.default_rng(0)
    edges, lengths = rng.integers(0, 600, (200_000, 2)), rng.integers(0, 9, 200_000)
    values = {"length": lengths, "id": np.arange(len(edges))}
    graph = sb.Graph(edges, multigraph=multigraph, edge_attributes=values)
    keys = edges[:, 0] * 600 + edges[:, 1]
    order = np.lexsort((keys,) if multigraph else (lengths, keys))
    if not multigraph:
        order = order[np.diff(keys[order], prepend=-1) > 0]
    assert np.array_equal(graph.edge_attributes["id"], order)
    assert np.array_equal(graph.edges, edges[order])


def test_derived_graphs_keep_values():
    edges = [(u, v) for u in range(5) for v in range(5) if u != v]
    names = {"name": [f"{u}{v}" for u, v in edges]}
    graph = sb.Graph(edges, edge_attributes=names, attributes={"label": {0: "hub"}})
    for derived in (
        sb.two_vertex_spanning_subgraph(graph),
        sb.Twinless(graph).orientation(),
        sb.Connectivity(graph).sparse_certificate(),
    ):
        expected = [f"{u}{v}" for u, v in derived.edges]
        assert list(derived.edge_attributes["name"]) == expected
        assert derived.attributes == {"label": {0: "hub"}}


def test_an_id_stays_exact_beside_a_new_edge():
    roads = sb.Connectivity(sb.Graph([(1, 2)], edge_attributes={"id": [2**60 + 1]}))
    roads.add_edge(2, 1)
    assert list(roads.graph.edge_attributes["id"]) == [2**60 + 1, None]


def test_the_graph_owns_its_values():
    lengths, sizes = np.array([1.0, 2.0]), np.array([3, 4])
    graph = sb.Graph(
        [(1, 2), (2, 1)],
        edge_attributes={"length": lengths},
        attributes={"size": sizes},
    )
    lengths[0] = sizes[0] = 9
    assert list(graph.edge_attributes["length"]) == [1, 2]
    assert graph.attributes == {"size": {1: 3, 2: 4}}
    with pytest.raises(ValueError, match="read-only"):
        graph.edge_attributes["length"][0] = 5


def test_a_vertex_that_returns_has_its_attributes():
    roads = sb.Connectivity(sb.Graph([(1, 2)], attributes={"label": {1: "a", 2: "b"}}))
    roads.remove_vertex(1)
    assert roads.graph.attributes == {"label": {2: "b"}}
    roads.add_edges([(3, 1)])
    assert roads.graph.attributes == {"label": {1: "a", 2: "b"}}


def test_to_networkx_leaves_out_what_is_missing():
    values = {"name": ["Mill Lane", None], "geometry": [None, "LINESTRING(0 0,1 2.5)"]}
    peer = sb.Graph([(1, 2), (2, 1)], edge_attributes=values).to_networkx()
    assert list(peer.edges(data=True)) == [
        (1, 2, {"name": "Mill Lane"}),
        (2, 1, {"geometry": "LINESTRING (0.0 0.0, 1.0 2.5)"}),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "linestring(0 1,2 3)",
        "SRID=4326;LINESTRING Z (0 1 9, 2 3 9)",
        "MULTILINESTRING ((0 1, 2e0 3))",
    ],
)
def test_wkt(text):
    graph = sb.Graph([(1, 2)], edge_attributes={"geometry": [text]})
    assert graph.edge_attributes["geometry"][0].tolist() == [[0, 1], [2, 3]]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"name": ["a"]}, r"edge_attributes\['name'\] needs .* each edge: 3, not 1"),
        ({"name": "abc"}, "must list a value for each edge"),
        ({"name": {(1, 2): "a"}}, "must list a value for each edge"),
        (["name"], "edge_attributes must be a mapping"),
        ({"geometry": [None, None, "LINESTRING (0 0, 1"]}, r"edge \(2, 1\)"),
        ({"geometry": ["POINT (0 0)", None, None]}, r"edge \(1, 2\).*is not a line"),
        ({"geometry": [None, None, "LINESTRING (0 0, nan 1)"]}, r"edge \(2, 1\)"),
        ({"length": [1, -2, 1]}, r"length of edge \(1, 2\) is -2"),
        ({"length": ["far", 2, 1]}, r"length of edge \(1, 2\) is 'far'"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(sb.Error, match=message):
        sb.Graph([(1, 2), (1, 2), (2, 1)], edge_attributes=values)


def test_a_length_that_nothing_uses_may_be_anything():
    graph = sb.Graph(
        [(1, 2), (1, 2), (2, 1)], edge_attributes={"length": [2, 1, "far"]}
    )
    assert list(graph.edge_attributes["length"]) == [1, "far"]


@pytest.mark.parametrize("seed", range(40))
def test_integer_vertices_come_first_in_any_form(seed):
    rng = random.Random(seed)
    step = rng.choice([1, 10**9])
    edges = [(step * rng.randrange(9), step * rng.randrange(9)) for _ in range(6)]
    listed = [step * rng.randrange(-2, 11) for _ in range(rng.randrange(9))]
    for first in (
        listed,
        np.array(listed, int),
        sorted(listed),
        range(seed % 12)[::-1],
        range(seed % 12),
    ):
        rest = sorted({v for edge in edges for v in edge})
        expected = tuple(dict.fromkeys([*map(int, first), *rest]))
        for given in edges, np.array(edges):
            graph = sb.Graph(given, vertices=first)
            assert graph.vertices == expected
            assert set(graph.edges) == set(edges)


def test_weights_in_every_form():
    edges = [("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")]
    graph = sb.Graph(edges, attributes={"people": {"a": "7", "c": 3.0}})
    for weights in {"a": 7, "c": 3}, [7, 0, 3], np.array([7.0, 0, 3]), "people":
        roads = sb.Connectivity(graph, weights=weights, default_weight=0)
        assert roads.without_vertex("b").lost_pairs == 21
        assert roads.without_edge("a", "b").cut_off == 3
        roads = pickle.loads(pickle.dumps(roads))
        roads.add_edges([("c", "d"), ("d", "c")])
        assert roads.without_edge("c", "d").cut_off == 0
    assert sb.Connectivity(graph, default_weight=5).without_vertex("b").cut_off == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "peple"}, "no vertex attribute 'peple'; did you mean 'people'"),
        ({"weights": "people"}, "the weight of 2 is 'many'"),
        ({"weights": [1]}, "each vertex: 2, not 1"),
        ({"weights": np.array([1, -1])}, "the weight of 2 is -1"),
        ({"default_weight": -1}, "default_weight is -1"),
    ],
)
def test_bad_weights(options, message):
    graph = sb.Graph([(1, 2)], attributes={"people": {2: "many"}})
    with pytest.raises(sb.Error, match=message):
        sb.Connectivity(graph, **options)


def test_an_array_of_weights_needs_a_graph():
    with pytest.raises(TypeError, match="only with a Graph"):
        sb.Connectivity([(2, 1)], weights=[1, 2])


def test_retained_sizes_take_weights_in_every_form():
    graph = sb.Graph(
        [(0, 1), (1, 2), (2, 3)], attributes={"size": {0: 9, 2: 5, 3: 2**70}}
    )
    tree = sb.Dominators(graph, roots=[1, 2])
    tree.remove_vertex(0)
    for weights in "size", [1, 5, 2**70], {2: 5, 3: 2**70}:
        assert tree.retained_sizes(weights) == {1: 1, 2: 2**70 + 5, 3: 2**70}
    assert tree.retained_sizes(np.array([0.5, 1, 2])) == {1: 0.5, 2: 3, 3: 2}
    with pytest.raises(sb.Error, match="the weight of 2 is -1"):
        tree.retained_sizes([1, -1, 1])
