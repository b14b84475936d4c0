"""Results as frames and as text, and the defaults that a graph brings with it."""

import networkx as nx
import pytest

import strongbridge as sb
from tests.support.command import EXAMPLES

ROAD = [tuple(edge) for edge in ["ab", "bc", "ca", "ac", "cb", "ba"]]
ROAD += [tuple(edge) for edge in ["cd", "dc", "de", "ed"]]


def rows(result):
    return [tuple(row.values()) for row in result.to_pandas().to_dict("records")]


def test_weak_spots_as_a_frame():
    frame = sb.Access(ROAD, ["a"]).rank_edges().weak_spots().to_pandas()
    assert frame.to_dict("list") == {
        "source": ["c", "d"],
        "target": ["d", "e"],
        "cut_off": [2, 1],
        "lesser": [0, 0],
        "inside": [None, 0],
    }
    assert rows(sb.Connectivity([(1, 2)]).rank_vertices().weak_spots()) == []


def test_pairs_and_components_as_frames():
    spots = sb.rank_pairs(ROAD, of="streets")
    assert rows(spots) == [(*s.pairs[0], len(s.pairs), s.stranded) for s in spots] != []
    roads = sb.Connectivity([("x", "e"), *ROAD])
    for sets in roads.two_edge_components(), roads.vertex_resilient_components():
        assert rows(sets) == [
            (v, k) for k, s in enumerate(sets) for v in roads.graph.vertices if v in s
        ]


def test_a_repr_names_what_failed():
    roads = sb.Connectivity(ROAD)
    failure = roads.without(vertices=["a"], edges=ROAD[-2:])
    assert "of vertex 'a'; edges ('d', 'e'), ('e', 'd'): " in repr(failure)
    assert "('c', 'a') and 5 more: " in repr(roads.without(edges=ROAD))
    assert "of nothing: " in repr(roads.without())


def test_dominators_start_at_the_roots_of_the_file():
    graph = sb.read(EXAMPLES / "shop.package-lock.json")
    expected = sb.Dominators(graph, roots=graph.roots).to_dict()
    assert sb.Dominators(graph).to_dict() == expected
    with pytest.raises(sb.Error, match="names no roots"):
        sb.Dominators(ROAD)


def test_networkx_weights_are_lengths():
    graph = nx.DiGraph([(0, 1), (1, 2, {"weight": 2.5}), (0, 2, {"weight": 9})])
    assert sb.Access(graph, [0]).path(2) == nx.dijkstra_path(graph, 0, 2) == [0, 1, 2]
    assert sb.Access(graph, [0]).without_edge(1, 2).delay == 5.5
    graph.edges[0, 1]["weight"] = -1
    assert sb.Access(graph, [0]).path(2) == [0, 2]
    nx.set_edge_attributes(graph, 7, "length")
    assert sb.as_graph(graph).edge_attributes["length"].tolist() == [7, 7, 7]
