import random
from collections import Counter
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.checks import check_dominators
from tests.support.generators import (
    FAMILIES,
    all_digraphs,
    random_cases,
    random_forest,
    random_roots,
    spelled,
)
from tests.support.real_data import data_file


def check_against_networkx(ours, theirs, start):
    for name in ("immediate_dominators", "dominance_frontiers"):
        assert getattr(sb, name)(ours, start) == getattr(nx, name)(theirs, start)


@pytest.mark.parametrize(("max_vertices", "count"), [(12, 50), (80, 10)])
@pytest.mark.parametrize("family", FAMILIES)
def test_random_graphs(family, max_vertices, count):
    for case, rng in random_cases(family, count, max_vertices):
        graph, model = case.graph(), case.model()
        roots = random_roots(rng, model.vertices)
        check_dominators(sb.Dominators(graph, roots=roots), model, roots, rng=rng)
        check_dominators(sb.Dominators(graph, roots[0]), model, roots[:1], rng=rng)


@pytest.mark.parametrize("family", FAMILIES)
def test_post_dominators_of_random_graphs(family):
    for case, rng in random_cases(family, 20):
        graph, model = case.graph(), case.model()
        for named in (None, random_roots(rng, model.vertices)):
            tree = sb.PostDominators(graph, exits=named)
            check_dominators(tree, model, named or tree.exits, rng=rng)


@pytest.mark.parametrize("family", FAMILIES)
def test_one_line_answers_match_networkx(family):
    for case, rng in random_cases(family, 8, max_vertices=400):
        graph = case.graph().to_networkx()
        start = rng.choice(list(graph))
        check_against_networkx(graph, graph, start)


@pytest.mark.parametrize(
    "name",
    [
        "rome99.gr",
        "berlin-center_net.tntp.gz",
        "s38584.d.gz",
        "email-Eu-core.txt",
        "wiki-Vote.txt.gz",
    ],
)
@pytest.mark.large
def test_real_graphs_match_networkx(name):
    graph = sb.read(data_file(f"graphs/{name}"))
    start = min(sb.Connectivity(graph).strong_components()[0])
    check_against_networkx(graph, nx.DiGraph(graph.edges), start)
    sb.Dominators(graph, start).verify()
    sb.PostDominators(graph).verify()


def test_the_root_is_not_its_own_dominator():
    tree = sb.Dominators(spelled("ra ab").graph(), "r")
    assert tree.to_dict() == {"a": "r", "b": "a"}
    assert tree.idom("r") is None
    assert [tree.children(v) for v in (None, *"rab")] == [["r"], ["a"], ["b"], []]


@pytest.mark.parametrize(
    ("text", "frontiers"),
    [
        ("ra ar ab", {"r": {"r"}, "a": {"r"}, "b": set()}),
        ("rr ra", {"r": {"r"}, "a": set()}),
        ("ra ab ba bc", {"r": set(), "a": {"a"}, "b": {"a"}, "c": set()}),
    ],
)
def test_a_loop_header_is_in_frontiers(text, frontiers):
    assert sb.dominance_frontiers(spelled(text).graph(), "r") == frontiers


def test_an_unreachable_predecessor():
    tree = sb.Dominators(spelled("ra xa").graph(), "r")
    assert tree.to_dict() == {"a": "r"}
    assert tree.to_array().tolist() == [-1, 0, -2]
    assert tree.bridges() == [("r", "a")]
    assert tree.frontiers() == {"r": set(), "a": set()}
    assert not tree.dominates("x", "x")
    with pytest.raises(sb.UnreachableError, match="'x'"):
        tree.idom("x")


def test_no_real_vertex_post_dominates_a_branch_to_two_exits():
    tree = sb.PostDominators(spelled("ra rb ax by").graph())
    assert tree.exits == ["x", "y"]
    assert tree.to_dict() == {"r": None, "a": "x", "b": "y"}


def test_an_endless_loop_keeps_its_control_dependences():
    tree = sb.PostDominators(spelled("ra ax rb bb").graph())
    assert tree.frontiers() == {"r": set(), "a": {"r"}, "x": {"r"}, "b": {"r", "b"}}


def test_the_repeated_edges_of_a_switch():
    tree = sb.Dominators(spelled("ra ab ab rc cb", multigraph=True).graph(), "r")
    assert tree.idom("b") == "r"
    for idom in "rc":
        tree.remove_edge("a", "b")
        assert tree.idom("b") == idom


def fewest_in_two_paths(graph, these, those):
    """Return how few vertices two paths have that share only what all such must."""
    ways = these + those
    dominators = set.intersection(*map(set, ways))
    bridges = set.intersection(*({*pairwise(path)} for path in ways))
    copies = Counter(graph.edges)
    return min(
        len(one) + len(other)
        for one, other in product(these, those)
        if {*one} & {*other} == dominators
        and all(copies[e] > 1 for e in {*pairwise(one)} & {*pairwise(other)} - bridges)
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_ways_round_are_the_shortest(family):
    for case, rng in random_cases(family, 15, 7):
        tree = sb.Dominators(case.graph(), root := rng.choice(case.graph().vertices))
        for _ in range(2):
            graph = nx.DiGraph(tree.graph.to_networkx())
            reached = tree.frontiers()
            paths = {v: [*nx.all_simple_paths(graph, root, [v])] for v in reached}
            for u, v in product(reached, repeat=2):
                fewest = fewest_in_two_paths(tree.graph, paths[u], paths[v])
                assert sum(map(len, tree.disjoint_paths(u, v))) == fewest
                fewest = min((len(p) for p in paths[u] if v not in p), default=0)
                assert len(tree.path_avoiding(u, v) or ()) == fewest
            tree.add_edge(root, rng.choice(tree.graph.vertices))


def test_retained_sizes_follow_the_order_of_the_changed_graph():
    tree = sb.Dominators(spelled("xa ra ab sb sc").graph(), roots=["r", "s"])
    tree.remove_vertex("x")
    tree.add_edge("c", "x")
    sizes = {v: 10**k for k, v in enumerate(tree.graph.vertices)}
    assert tree.retained_sizes([*sizes.values()]) == tree.retained_sizes(sizes)
    huge = tree.retained_sizes(np.full(6, 2**62))
    assert huge["s"] == 3 * 2**62


def test_retained_sizes_are_exact():
    tree = sb.Dominators(spelled("ra ab xa").graph(), "r")
    found = tree.retained_sizes({"r": 0.5, "b": np.uint64(2**64 - 1), "x": 7})
    assert repr(found) == repr({"r": 0.5 + 2**64, "a": 2**64, "b": 2**64 - 1})


@pytest.mark.parametrize(
    ("weights", "error", "message"),
    [
        *(({"a": w}, ValueError, "'a'") for w in (-1, np.nan, np.inf, "3", None, 1j)),
        ({"x": 1}, KeyError, "'x'"),
        ([1, 2, 3], ValueError, "each vertex"),
        (3, TypeError, "each vertex"),
    ],
)
def test_bad_weights(weights, error, message):
    with pytest.raises(error, match=message) as caught:
        sb.Dominators(spelled("ra").graph(), "r").retained_sizes(weights)
    assert isinstance(caught.value, sb.Error)


def test_no_fewer_edges_tolerate_a_fault():
    for case in all_digraphs(4):
        model, tree = case.model(), sb.Dominators(case.graph(), 0)
        forest = random_forest(random.Random(str(case)), model, [0])
        if added := tree.fault_tolerant_edges(forest):
            expected = oracle.Dominators(model, [0])
            fewer = combinations(set(case.edges) - set(forest), len(added) - 1)
            assert not any(expected.is_kept_by([*forest, *e]) for e in fewer), case


@pytest.mark.parametrize("kind", [sb.Dominators, sb.PostDominators])
@pytest.mark.parametrize(
    ("forest", "error", "message"),
    [
        ("ra rz", KeyError, "no vertex 'z'"),
        ("rc", KeyError, "no edge .*'c'"),
        ("xa", ValueError, "no path .*'x'"),
        ("ra ba", ValueError, "two edges .* 'a'"),
        ("ab ba", ValueError, "cycle through '[ab]'"),
        ("aa", ValueError, "'a' (post-)?dominates 'a'"),
        ("ar", ValueError, "'r' (post-)?dominates 'a'"),
        ("cb", ValueError, "'b' (post-)?dominates 'c'"),
    ],
)
def test_a_tree_that_is_no_forest_of_the_graph(kind, forest, error, message):
    step = 1 if kind is sb.Dominators else -1
    tree = kind(spelled("ra rb ab ba bc cb aa ar xa"[::step]).graph(), "r")
    with pytest.raises(error, match=message) as caught:
        tree.fault_tolerant_edges(spelled(forest[::step]).edges)
    assert isinstance(caught.value, sb.Error)


@pytest.mark.parametrize("forest", [{"a": "r"}, "ra", None, ["ra"], [("r", "a", 1)]])
def test_a_tree_that_holds_no_edges(forest):
    with pytest.raises(sb.Error, match=r"pair|collection"):
        sb.Dominators(spelled("ra").graph(), "r").fault_tolerant_edges(forest)


def test_several_roots_hang_under_a_virtual_one():
    tree = sb.Dominators(spelled("ra sa ab rs").graph(), roots=iter("sr"))
    assert tree.to_dict() == {"a": None, "b": "a"}
    assert tree.children(None) == ["r", "a", "s"]
    assert tree.nearest_common_dominator("r", "b") is None
    assert tree.bridges() == [("a", "b")]


@pytest.mark.parametrize("root", [0, "", (), (1, 2), frozenset()])
def test_a_root_may_be_false_or_a_collection(root):
    assert sb.Dominators([(root, "a"), (1, 2)], root).to_dict() == {"a": root}


def test_neither_input_nor_results_are_shared():
    graph, roots = nx.DiGraph([(0, 1), (1, 2)]), [0]
    tree = sb.Dominators(graph, roots=roots)
    graph.add_edge(0, 2)
    roots.append(1)
    tree.to_array()[:] = 99
    for result in (
        tree.to_dict(),
        tree.children(0),
        tree.dominators(2),
        tree.bridges(),
    ):
        result.clear()

    check_dominators(tree, oracle.Digraph([(0, 1), (1, 2)]), [0])


def test_results_hold_plain_integers():
    tree = sb.Dominators(np.array([[5, 7], [7, 9]]), np.int64(5))
    found = tree.idom(np.int16(7)), tree.dominators(np.int64(9)), tree.bridges()
    assert repr(found) == "(5, [9, 7, 5], [(5, 7), (7, 9)])"


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({}, TypeError),
        ({"root": "r", "roots": ["r"]}, TypeError),
        ({"root": "x"}, KeyError),
        ({"root": ["r"]}, KeyError),
        ({"roots": ["r", "x"]}, KeyError),
        ({"roots": [None]}, KeyError),
        ({"roots": []}, ValueError),
        ({"roots": "ra"}, TypeError),
        ({"roots": 3}, TypeError),
    ],
)
def test_bad_roots(arguments, error):
    with pytest.raises(error) as caught:
        sb.Dominators(spelled("ra").graph(), **arguments)
    assert isinstance(caught.value, sb.Error)


@pytest.mark.parametrize("stranger", [2, -1, 2**32, 2**64, 0.5, "0", [0], None])
def test_unknown_vertices(stranger):
    tree = sb.Dominators([(0, 1)], 0)
    calls = [(ask, stranger) for ask in (tree.idom, tree.is_reachable, tree.depth)]
    calls += [(tree.dominators, stranger)]
    calls += [(tree.children, stranger)] * (stranger is not None)
    for ask in (
        tree.dominates,
        tree.nearest_common_dominator,
        tree.disjoint_paths,
        tree.path_avoiding,
    ):
        calls += [(ask, stranger, 0), (ask, 0, stranger)]
    for ask, *arguments in calls:
        with pytest.raises(sb.UnknownVertexError):
            ask(*arguments)


@pytest.mark.parametrize("family", FAMILIES)
def test_dense_graphs_take_their_own_way(family):
    """Self-loops make any shape count as dense, and change no dominator."""
    for case, rng in random_cases(family, 12, 30):
        v = case.model().vertices[0]
        loops = [(v, v)] * 9 * len(case.model().vertices)
        dense = sb.Graph(case.edges + loops, vertices=case.vertices, multigraph=True)
        sparse = case._replace(multigraph=True)
        roots = random_roots(rng, dense.vertices)
        tree, right = (
            sb.Dominators(dense, roots=roots),
            oracle.Dominators(sparse.model(), roots),
        )
        assert (tree.to_dict(), tree.verify()) == (right.to_dict(), None)
        roads, right = sb.Connectivity(dense), sb.Connectivity(sparse.graph())
        assert list(roads.rank_vertices()) == list(right.rank_vertices())
        assert list(roads.rank_edges()) == list(right.rank_edges())
