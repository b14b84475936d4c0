"""The update calls that all analyses share."""

import copy
import gc
import pickle
import random

import numpy as np
import pytest

import strongbridge as sb
from tests.support.checks import check_connectivity, check_dominators, check_graph
from tests.support.generators import random_roots, spelled
from tests.support.updates import INSERTIONS, MIXED, exits_of, follow, random_history

TRIANGLE = spelled("ab bc ca")
ANALYSES = [
    lambda g, **options: sb.Dominators(g, "a", **options),
    lambda g, **options: sb.Dominators(g, roots=["a", "b"], **options),
    lambda g, **options: sb.PostDominators(g, **options),
    lambda g, **options: sb.Connectivity(g, weights={"c": 5}, **options),
]


def ask(analysis):
    if isinstance(analysis, sb.Connectivity):
        return list(analysis.rank_vertices()), list(analysis.strong_components())
    return analysis.to_dict()


@pytest.mark.parametrize("engine", ["auto", "recompute"])
@pytest.mark.parametrize("kinds", [INSERTIONS, MIXED], ids=["insertions", "mixed"])
def test_dominators_follow_updates(engine, kinds):
    for seed in range(60):
        rng = random.Random(seed)
        case, spare = random_history(rng, kinds, 16)
        roots = random_roots(rng, case.model().vertices)
        tree = sb.Dominators(case.graph(), roots=roots, engine=engine)
        for model in follow(rng, tree, case, kinds, 16, spare=spare, keep=roots):
            check_dominators(tree, model, roots, rng=rng)
        if engine == "auto" and kinds is INSERTIONS:
            assert tree.stats["rebuilds"] == 0


@pytest.mark.parametrize("named", [False, True])
def test_post_dominators_follow_updates(named):
    for seed in range(80):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 16)
        given = random_roots(rng, case.model().vertices) if named else None
        tree = sb.PostDominators(case.graph(), exits=given)
        for model in follow(rng, tree, case, MIXED, 16, spare=spare, keep=given or ()):
            exits = model.labels(model.mask(given)) if named else exits_of(model)
            assert tree.exits == exits
            check_dominators(tree, model, exits, rng=rng)


def test_connectivity_follows_updates():
    for seed in range(25):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 10, max_vertices=8)
        weights = {v: rng.randint(0, 3) for v in case.model().vertices[: seed % 2 * 9]}
        roads = sb.Connectivity(case.graph(), weights=weights, engine="recompute")
        for model in follow(rng, roads, case, MIXED, 10, spare=spare):
            present = {v: w for v, w in weights.items() if v in model.vertices}
            check_connectivity(roads, model, present, rng=rng)


@pytest.mark.parametrize("make", ANALYSES)
@pytest.mark.parametrize(
    ("method", "argument", "error", "message"),
    [
        ("add_edges", [("a", "x"), ("x", None)], sb.FormatError, "None"),
        ("add_edges", [("a", "x"), ("x", [])], TypeError, r"\[\]"),
        ("add_edges", [("a", "x"), ("a", "b", "c")], sb.FormatError, "pair"),
        ("add_edges", {("a", "x"): 1}, TypeError, "dict"),
        ("add_edges", np.ones((3, 3), int), sb.FormatError, "shape"),
        ("add_vertex", None, sb.FormatError, "None"),
        ("remove_edges", [("a", "b"), ("b", "a")], sb.UnknownEdgeError, "'b', 'a'"),
        ("remove_edges", [("a", "b"), ("a", "b")], sb.UnknownEdgeError, "'a', 'b'"),
        ("remove_edges", [("a", "b"), ("a", "x")], sb.UnknownVertexError, "'x'"),
        ("remove_vertex", "x", sb.UnknownVertexError, "'x'"),
    ],
)
def test_a_bad_update_changes_nothing(make, method, argument, error, message):
    analysis = make(TRIANGLE.graph())
    before = ask(analysis)
    with pytest.raises(error, match=message):
        getattr(analysis, method)(argument)
    check_graph(analysis.graph, TRIANGLE.model())
    assert ask(analysis) == before


def test_named_roots_and_exits_stay():
    g = TRIANGLE.graph()
    for tree in sb.Dominators(g, roots=["a", "b"]), sb.PostDominators(g, "a"):
        with pytest.raises(sb.Error, match=r"'a' is an? (root|exit)"):
            tree.remove_vertex("a")


@pytest.mark.parametrize("make", ANALYSES)
def test_an_unknown_engine_is_named(make):
    with pytest.raises(ValueError, match=r"'fast'.*auto"):
        make(TRIANGLE.graph(), engine="fast")


@pytest.mark.parametrize("make", ANALYSES)
def test_the_callers_graph_never_changes(make):
    g = TRIANGLE.graph()
    analysis = make(g)
    analysis.add_edge("c", "d")
    analysis.remove_vertex("c")
    check_graph(g, TRIANGLE.model())
    assert "d" not in g


@pytest.mark.parametrize("make", ANALYSES)
@pytest.mark.parametrize("clone", [copy.copy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_goes_its_own_way(make, clone):
    analysis = make(TRIANGLE.graph(), engine="recompute")
    analysis.remove_vertex("c")
    other = clone(analysis)
    other.add_edges([("b", "c"), ("c", "a")])
    assert ask(other) == ask(make(TRIANGLE.graph()))
    assert analysis.graph.edges == (("a", "b"),)


@pytest.mark.parametrize("make", ANALYSES)
def test_vertices_that_come_and_go_leave_nothing_behind(make):
    analysis = make(TRIANGLE.graph())
    for v in range(1000):
        analysis.add_edges([("c", v), (v, "a")])
        if v % 50 == 0:
            ask(analysis)
        analysis.remove_vertex(v)
    assert ask(analysis) == ask(make(TRIANGLE.graph()))
    assert analysis._names.size < 200


def test_failures_go_stale_and_snapshots_do_not():
    roads = sb.Connectivity(TRIANGLE.graph())
    ranking, components = roads.rank_vertices(), roads.strong_components()
    failures = [roads.without_vertex("a"), roads.without(vertices=["a"]), ranking[0]]
    roads.add_edge("a", "b")  # there already
    assert failures[0].cut_off_vertices() == ["c"]
    roads.remove_vertex("a")
    for failure in [*failures, ranking[0]]:
        assert (failure.vertex, failure.lost_pairs) == ("a", 1)
        for call in (
            failure.cut_off_vertices,
            failure.components,
            lambda f=failure: f.component("b"),
            lambda f=failure: f.strongly_connected("b", "c"),
        ):
            with pytest.raises(sb.StaleResultError):
                call()
    assert list(components) == [frozenset("abc")]


@pytest.mark.parametrize("engine", ["auto", "recompute", "incremental", "decremental"])
def test_a_dropped_engine_is_freed_at_once(engine):
    """Engines hold large arrays and few objects, so the collector would come late."""
    edges = [(v, (v + step) % 9) for v in range(9) for step in (1, 2)]

    def use():
        roads = sb.Connectivity(edges, engine=engine)
        tree = sb.Dominators(edges, 0, engine=engine)
        cursor = roads.track_changes()
        for update in ("remove_edge", "remove_edge", "add_edge", "add_edge"):
            edge = roads.graph.edges[0] if update == "remove_edge" else (0, 5)
            for analysis in (roads, tree):
                getattr(analysis, update)(*edge)
            cursor.poll(), roads.rank_vertices()[0], roads.two_vertex_subgraphs()
            tree.verify()

    use()  # imports leave cycles
    gc.collect()
    gc.disable()
    try:
        use()
        assert gc.collect() == 0
    finally:
        gc.enable()


@pytest.mark.parametrize("engine", ["auto", "recompute", "incremental", "decremental"])
@pytest.mark.parametrize("weight", [0, 1, 7])
def test_a_vertex_returns_with_its_weight(engine, weight):
    roads = sb.Connectivity(TRIANGLE.graph(), weights={"c": weight}, engine=engine)
    ask(roads)
    roads.remove_vertex("c")
    roads.add_edges([("b", "c"), ("c", "a")])
    check_connectivity(roads, TRIANGLE.model(), {"c": weight})
