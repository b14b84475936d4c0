import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.checks import CRITERIA, RELATIONS, check_connectivity, numbers
from tests.support.generators import FAMILIES, random_cases, random_weights, spelled


def analysis(text, multigraph=False, **options):
    return sb.Connectivity(spelled(text, multigraph=multigraph).graph(), **options)


def spell(edges):
    return " ".join(u + v for u, v in edges)


@pytest.mark.parametrize(("max_vertices", "count"), [(10, 30), (40, 4)])
@pytest.mark.parametrize("family", FAMILIES)
def test_random_graphs(family, max_vertices, count):
    for case, rng in random_cases(family, count, max_vertices):
        model = case.model()
        weights = random_weights(rng, model.vertices)
        found = sb.Connectivity(case.graph(), weights=weights)
        check_connectivity(found, model, weights, rng=rng)


@pytest.mark.parametrize("family", FAMILIES)
def test_one_line_answers(family):
    for case, _ in random_cases(family, 10):
        graph, expected = case.graph(), oracle.Connectivity(case.model())
        points = expected.strong_articulation_points()
        assert sb.strong_bridges(graph) == expected.strong_bridges()
        assert sb.strong_articulation_points(graph) == points


def test_a_triangle_does_not_get_the_undirected_answer():
    triangle = nx.DiGraph(spelled("ab bc ca").edges)
    assert spell(sb.strong_bridges(triangle)) == "ab bc ca"
    assert sb.strong_articulation_points(triangle) == ["a", "b", "c"]


def test_a_parallel_edge_is_no_bridge():
    assert spell(analysis("ab ab ba", multigraph=True).strong_bridges()) == "ba"
    assert spell(analysis("ab ab ba").strong_bridges()) == "ab ba"


def test_a_one_way_island():
    town = analysis("ab ba bc cd dc")
    assert list(town.strong_components()) == [{"a", "b"}, {"c", "d"}]
    assert not town.is_strong_bridge("b", "c")
    assert town.strong_articulation_points() == []


def test_one_more_edge_can_make_bridges():
    town = analysis("ab ba bc cd dc da")
    assert len(town.strong_components()) == 1
    assert spell(town.strong_bridges()) == "ab bc cd da"
    assert town.strong_articulation_points() == ["a", "b", "c", "d"]


def test_what_a_closure_does():
    town = analysis("ab ba bc cb ac ca cd da")
    failure = town.without_edge("c", "d")
    assert (failure.cut_off_vertices(), failure.lost_pairs) == (["d"], 3)
    assert spell(town.separating_edges("a", "d")) == "cd da"


def test_components_are_not_subgraphs():
    town = analysis("ax xb ay yb bz za bw wa")
    assert town.two_edge_components()[0] == {"a", "b"}
    assert town.two_edge_subgraphs().sizes.tolist() == [1] * 6


def test_twins_are_vertex_resilient_but_not_two_vertex_connected():
    assert analysis("ab ba").vertex_resilient("a", "b")
    assert not analysis("ab ba").two_vertex_connected("a", "b")
    assert analysis("ab ab ba ba", multigraph=True).two_vertex_connected("a", "b")


@pytest.mark.parametrize(
    ("weights", "cut_off"),
    [({"a": 3}, "bc"), ({"a": 2}, "a"), ({"a": 0, "b": 0, "c": 0}, "a")],
)
def test_the_largest_piece_goes_by_weight_and_then_by_count(weights, cut_off):
    failure = analysis("ab ba bc cb", weights=weights).without_edge("a", "b")
    assert failure.cut_off_vertices() == list(cut_off)


def test_rankings_and_components_are_sequences():
    town = analysis("ab bc cd da ce ec")
    for found, key in (
        (town.rank_vertices(), lambda failure: failure.vertex),
        (town.rank_edges(), lambda failure: failure.edge),
        (town.two_edge_components(), set),
        (town.vertex_resilient_components(), set),
    ):
        items = [key(item) for item in found]
        assert key(found[-1]) == key(found[np.int64(len(found) - 1)]) == items[-1]
        assert [key(item) for item in reversed(found)] == items[::-1]
        for part in (slice(2), slice(1, None, 2), slice(None, None, -1), slice(9, 99)):
            assert [key(item) for item in found[part]] == items[part]
        for outside in (len(found), -len(found) - 1, 2**32, 2**64):
            with pytest.raises(IndexError):
                found[outside]
        with pytest.raises(TypeError):
            found[0.0]


@pytest.mark.parametrize("text", ["ab bc cd da ce ec", "ab"])
@pytest.mark.parametrize("by", CRITERIA)
def test_to_pandas(text, by):
    points, bridges = analysis(text).rank_vertices(by), analysis(text).rank_edges(by)
    vertices, edges = points.to_pandas(), bridges.to_pandas()
    assert list(vertices["vertex"]) == [failure.vertex for failure in points]
    ends = zip(edges["source"], edges["target"], strict=True)
    assert list(ends) == [failure.edge for failure in bridges]
    for name in CRITERIA:
        assert list(vertices[name]) == [getattr(failure, name) for failure in points]
        assert list(edges[name]) == [getattr(failure, name) for failure in bridges]


def test_neither_input_nor_results_are_shared():
    edges, weights = spelled("ab bc ca cd dc").edges, {"a": 5}
    graph = nx.DiGraph(edges)
    town = sb.Connectivity(graph, weights=weights)
    graph.add_edge("b", "a")
    weights["a"] = 7
    town.strong_bridges().clear()
    town.strong_articulation_points().clear()
    for partition in (town.strong_components(), town.two_edge_components()):
        for array in (partition.labels, partition.sizes):
            if array.flags.writeable:
                array[:] = 10**9
    check_connectivity(town, oracle.Digraph(edges), {"a": 5})


def test_weights_may_be_numpy_integers_and_total_just_under_the_limit():
    weights = {"a": np.uint32(2**31), "b": np.int64(2**31 - 1)}
    failure = analysis("ab ba", weights=weights).without_edge("a", "b")
    assert numbers(failure) == (2, 2**31, 2**31 - 1, 2**62 - 2**31, 2**31 - 1)


@pytest.mark.parametrize(
    "weights",
    [
        {"a": -1},
        {"a": np.nan},
        {"a": "1"},
        {"a": None},
        {"x": 1},
        {"a": 1e91},
        [1, 2, 3],
        3,
    ],
)
def test_bad_weights(weights):
    with pytest.raises(sb.Error, match=r"weigh|'x'"):
        analysis("ab ba", weights=weights)


@pytest.mark.parametrize("stranger", [2, -1, 2**32, 2**64, 0.5, "0", [0], None])
def test_unknown_vertices(stranger):
    town = sb.Connectivity([(0, 1), (1, 0)])
    failures = town.without_edge(0, 1), town.without(vertices=[1], edges=[(0, 1)])
    of_one = [town.without_vertex, town.is_strong_articulation_point]
    of_one += [lambda v: town.without(vertices=[0, v])]
    of_one += [failure.component for failure in failures]
    of_two = [town.separating_edges, town.separating_vertices]
    of_two += [getattr(town, name) for name in RELATIONS]
    of_two += [failure.strongly_connected for failure in failures]
    calls = [(ask, stranger) for ask in of_one]
    for ask in of_two:
        calls += [(ask, stranger, 0), (ask, 0, stranger), (ask, stranger, stranger)]
    for ask, *arguments in calls:
        with pytest.raises(sb.UnknownVertexError):
            ask(*arguments)


def test_unknown_edges():
    town = analysis("ab bc ca")
    for ask in (
        town.without_edge,
        town.is_strong_bridge,
        lambda *edge: town.without(edges=[("a", "b"), edge]),
    ):
        with pytest.raises(sb.UnknownEdgeError, match=r"'b'.*'a'"):
            ask("b", "a")
        with pytest.raises((sb.UnknownVertexError, sb.UnknownEdgeError), match="'x'"):
            ask("a", "x")


@pytest.mark.parametrize(
    "call",
    [
        lambda town: town.rank_vertices("size"),
        lambda town: town.rank_edges(None),
        lambda town: town.rank_edges(["cut_off"]),
        lambda town: town.separating_edges("a", "b", limit=-1),
        lambda town: town.separating_vertices("a", "b", limit=1.5),
        lambda town: town.separating_vertices("a", "b", limit="1"),
        lambda town: town.without(vertices="ab"),
        lambda town: town.without(vertices=3),
        lambda town: town.without(edges=("a", "b")),
        lambda town: town.without(edges=[("a", "b", "c")]),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(sb.Error):
        call(analysis("ab bc ca"))


def test_a_huge_limit_is_no_limit():
    assert len(analysis("ab bc ca").separating_edges("a", "b", limit=2**64)) == 3


def test_a_limit_may_be_a_numpy_integer():
    assert len(analysis("ab bc ca").separating_edges("a", "b", np.int8(2))) == 2


@pytest.mark.parametrize("heavy", [2**16 - 1, 2**16, 2**16 + 1, 2**30])
def test_pieces_are_compared_by_all_of_their_weight(heavy):
    """a and b are pieces of two failures each, c and d, so they get sorted."""
    clique = " ".join(u + v for u in "rstuv" for v in "rstuv" if u != v)
    case = spelled(f"{clique} rc cd da db ar br")
    weights = {"r": 9, "a": heavy, "b": 2}
    town = sb.Connectivity(case.graph(), weights=weights)
    check_connectivity(town, case.model(), weights)
