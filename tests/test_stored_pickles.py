"""What one release pickled, every later one opens.

Never write the files in stored/ again. A new format gets files of its own.
"""

import pickle
from pathlib import Path

import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.answers import answers
from tests.support.checks import check_connectivity, check_dominators, check_graph

STORED = Path(__file__).parent / "stored"
EDGES = [(1, 2), (2, 1), (2, "Zürich"), ("Zürich", (0, 7)), ((0, 7), 1), (2, 2)]
EDGES += [(1, "pier"), ("pier", 1), ("island", 2), ("pier", "end")]
MODEL = oracle.Digraph(EDGES)


def stored(name, number=1):
    return pickle.loads((STORED / f"{name}-format-{number}.pickle").read_bytes())


def test_multigraph():
    expected = oracle.Digraph([(1, 5), (1, 5), (5, 1)], multigraph=True)
    check_graph(stored("multigraph"), expected)


def test_graph_with_attributes():
    graph = stored("graph")
    check_graph(graph, oracle.Digraph([("a", "b"), ("b", "a")], vertices="abc"))
    assert graph.attributes == {
        "label": {"a": "Zürich", "b": "Mill"},
        "x": {"a": 1.5},
        "y": {"a": -2.0},
    }


@pytest.mark.parametrize(
    ("name", "kind", "roots", "later", "engine"),
    [
        ("dominators", sb.Dominators, [1, "island"], [1, "island"], "incremental"),
        ("post-dominators", sb.PostDominators, ["pier"], ["pier"], "recompute"),
        ("post-dominators-no-exit", sb.PostDominators, ["end"], ["spin"], "auto"),
    ],
)
def test_dominators(name, kind, roots, later, engine):
    tree = stored(name)
    assert type(tree) is kind
    assert engine.encode() in pickle.dumps(tree)
    check_dominators(tree, MODEL, roots)
    tree.add_edge("end", "spin")  # exits that nobody named still follow the graph
    check_dominators(tree, oracle.Digraph([*EDGES, ("end", "spin")]), later)


def test_connectivity_with_weights():
    roads, weights = stored("connectivity"), {2: 0, "pier": 2**31, "removed": 40}
    check_connectivity(roads, MODEL, weights)
    more = [(1, "removed"), ("removed", 1)]
    roads.add_edges(more)  # a vertex that returns has its weight again
    check_connectivity(roads, oracle.Digraph(EDGES + more), weights)


@pytest.mark.parametrize(
    ("name", "kind"), [("twinless", sb.Twinless), ("cut-pairs", sb.CutPairs)]
)
def test_fixed_analyses(name, kind):
    analysis = stored(name)
    assert repr(analysis) == f"<{kind.__name__} of <Graph: 7 vertices, 10 edges>>"
    assert answers(analysis) == answers(kind(EDGES))


def test_graph_with_values_on_edges():
    graph = stored("graph", 2)
    assert graph.edges == (("a", "b"), ("a", "b"), ("b", "c"))
    assert (graph.roots, graph.attributes) == (("a",), {"size": {"a": 1, "c": 2.5}})
    values = graph.edge_attributes
    assert list(values["name"]) == ["Zürich Road", None, "Mill Lane"]
    assert (list(values["id"]), list(values["length"])) == ([7, 8, 9], [4.0, 1.5, 2.0])
    assert values["geometry"].wkt() == ["LINESTRING (0.0 0.0, 1.0 2.0)", None, None]


def test_connectivity_with_a_default_weight():
    roads = stored("connectivity", 2)
    roads.add_edges([(1, "new"), ("new", 1)])
    weights = dict.fromkeys(roads.graph.vertices, 0) | {"pier": 5}
    check_connectivity(roads, oracle.Digraph([*EDGES, (1, "new"), ("new", 1)]), weights)


def test_access():
    access = stored("access", 2)
    assert (access.sources, access.targets) == (["a"], [])
    assert access.without_edge("a", "b").delay == 1.25
    access.add_edge("b", "c", length=1)  # it has its weight again
    assert access.without_vertex("b").cut_off == 2.5


def test_plans_certificates_and_moves():
    plan, certificate, moves = stored("plain-results", 2)
    assert plan == sb.Remedies([(1, 2), (2, 3), (3, 1)]).plan(1, [(1, 3)], costs=[2.5])
    assert (plan.edges, plan.cost, plan.risk_after) == ([(1, 3)], 2.5, 4)
    assert (certificate.direction, certificate.sets) == ("in", [{1}, {2}, {3}])
    assert moves == {3: (2, sb.UNREACHABLE)}


def test_dominators_of_a_graph_with_roots_and_sizes():
    tree = stored("dominators", 2)
    assert tree.graph.roots == ("a",)
    assert tree.retained_sizes("size") == {"a": 7, "b": 6, "c": 4}


def test_changes():
    changes = stored("changes")
    assert (changes.new_bridges, changes.gone_bridges) == ([(1, 2)], [])
    assert (changes.new_points, changes.gone_points) == ([2], [])


def test_every_other_class_refuses_to_be_pickled():
    roads = sb.Connectivity(EDGES)
    ranking = roads.rank_edges()
    refused = [ranking, ranking[0], roads.strong_components(), roads.track_changes()]
    refused += [
        sb.Access(EDGES).without(),
        ranking.weak_spots(),
        ranking.weak_spots()[0],
        sb.Dominators(EDGES, 1).loops()[0],
        sb.rank_pairs([(u, v) for u in range(3) for v in range(3)])[0],
        sb.Remedies(EDGES),
        sb.cure(EDGES),
        sb.Question(EDGES),
        sb.Question(EDGES).weak_spots(),
    ]
    for result in refused:
        with pytest.raises(TypeError, match="cannot be pickled"):
            pickle.dumps(result)
    opened = [pickle.loads(path.read_bytes()) for path in STORED.glob("*.pickle")]
    covered = tuple(map(type, refused + opened))
    for kind in (getattr(sb, name) for name in sb.__all__):
        if isinstance(kind, type) and not issubclass(kind, sb.Error):
            assert kind in covered
