"""The backend against the oracle, against NetworkX, and under NetworkX's own tests."""

import os
import pickle
import re
import subprocess
import sys

import networkx as nx
import pytest

from _strongbridge_networkx import backend_info
from strongbridge import networkx_backend
from tests.support import oracle
from tests.support.generators import FAMILIES, random_cases

OURS = {"backend": "strongbridge"}
THEIR_TESTS = [
    "networkx.algorithms.tests.test_dominance",
    "networkx.algorithms.components.tests.test_strongly_connected",
    "networkx.algorithms.connectivity.tests.test_edge_kcomponents",
]


def test_networkxs_own_tests(tmp_path):
    log = tmp_path / "log"
    command = [sys.executable, "-m", "pytest", "-q", "--pyargs", *THEIR_TESTS]
    command += ["-p", "no:cacheprovider", f"--log-file={log}", "--log-file-level=DEBUG"]
    settings = {
        "NETWORKX_TEST_BACKEND": "strongbridge",
        "NETWORKX_FALLBACK_TO_NX": "True",  # the tests call much else, too
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "xfailed" not in done.stdout
    used = re.findall(
        r"Using backend 'strongbridge' for call to '(\w+)'", log.read_text()
    )
    assert set(used) == set(backend_info()["functions"])


def test_importing_networkx_loads_nothing_heavy():
    script = (
        "import sys, networkx as nx; print(*sys.modules, *nx.condensation.backends)"
    )
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert words.count("strongbridge") == 1  # as a backend, not as a module
    assert "_strongbridge_networkx" in words
    assert "numpy" not in words


@pytest.mark.parametrize("family", FAMILIES)
def test_answers(family):
    for case, rng in random_cases(family, 12):
        graph = nx.MultiDiGraph() if case.multigraph else nx.DiGraph()
        graph.add_nodes_from(case.vertices)
        graph.add_edges_from(case.edges)
        start = rng.choice(list(graph))
        for call in (nx.immediate_dominators, nx.dominance_frontiers):
            assert call(graph, start, **OURS) == call(graph, start)
        for call in (nx.number_strongly_connected_components, nx.is_strongly_connected):
            assert call(graph, **OURS) == call(graph)
        strong = list(nx.strongly_connected_components(graph))
        assert list(nx.strongly_connected_components(graph, **OURS)) == strong
        assert list(nx.kosaraju_strongly_connected_components(graph, **OURS)) == strong
        ours, theirs = nx.condensation(graph, **OURS), nx.condensation(graph)
        assert nx.utils.graphs_equal(ours, theirs)
        assert list(ours.edges) == list(theirs.edges)
        model = oracle.Connectivity(case._replace(multigraph=False).model())
        for call, k, expected in (
            (nx.k_edge_components, 1, model.strong_components()),
            (nx.k_edge_subgraphs, 1, model.strong_components()),
            (nx.k_edge_components, 2, model.two_edge_components()),
            (nx.k_edge_subgraphs, 2, model.two_edge_subgraphs()),
        ):
            found = list(call(nx.DiGraph(graph), k=k, **OURS))
            assert len(found) == len(expected)
            assert set(map(frozenset, found)) == set(map(frozenset, expected))


def test_empty_graphs_and_unknown_starts():
    empty = nx.DiGraph()
    assert not list(nx.strongly_connected_components(empty, **OURS))
    assert not list(nx.k_edge_components(empty, 2, **OURS))
    assert not list(nx.k_edge_subgraphs(empty, 2, **OURS))
    assert nx.condensation(empty, **OURS).graph == {"mapping": {}}
    with pytest.raises(nx.NetworkXPointlessConcept):
        nx.is_strongly_connected(empty, **OURS)
    for start in (0, None, []):
        with pytest.raises(nx.NetworkXError):
            nx.dominance_frontiers(empty, start, **OURS)


def test_answers_follow_a_graph_and_its_views():
    graph = nx.DiGraph([(1, 2)])
    both = graph, graph.reverse(copy=False)
    assert not any(nx.is_strongly_connected(g, **OURS) for g in both)
    graph.add_edge(2, 1)
    assert all(nx.is_strongly_connected(g, **OURS) for g in both)


@pytest.mark.parametrize(
    ("call", "kind", "arguments"),
    [
        (nx.k_edge_components, nx.Graph, {"k": 2}),
        (nx.k_edge_components, nx.DiGraph, {"k": 3}),
        (nx.k_edge_subgraphs, nx.DiGraph, {"k": 3}),
        (nx.kosaraju_strongly_connected_components, nx.DiGraph, {"source": 0}),
        (nx.condensation, nx.DiGraph, {"scc": [set(range(4))]}),
        (nx.is_weakly_connected, nx.DiGraph, {}),
    ],
)
def test_what_is_not_covered_is_left_to_networkx(call, kind, arguments, monkeypatch):
    graph = nx.complete_graph(4, kind)
    with pytest.raises(NotImplementedError):
        call(graph, **arguments, **OURS)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["strongbridge"])
    assert call(graph, **arguments)


@pytest.mark.parametrize(("n", "converted"), [(5, False), (500, True)])
def test_priority_skips_small_graphs(n, converted, monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["strongbridge"])
    graph = nx.cycle_graph(n, nx.DiGraph)
    monkeypatch.setattr(networkx_backend, "is_strongly_connected", lambda G: "ours")
    assert nx.is_strongly_connected(graph) == ("ours" if converted else True)


def test_answers_follow_an_update_that_fails_halfway():
    graph = nx.cycle_graph(4, nx.DiGraph)
    assert nx.number_strongly_connected_components(graph, **OURS) == 1
    with pytest.raises(nx.NetworkXError):
        graph.add_edges_from([(8, 9), (1,)])
    assert nx.number_strongly_connected_components(graph, **OURS) == 3


def test_nothing_of_the_backend_gets_into_a_pickle():
    graph = nx.cycle_graph(4, nx.DiGraph)
    for g in (graph, nx.freeze(graph.copy())):
        assert len(list(nx.k_edge_components(g, 2, **OURS))) == 4
        assert b"strongbridge" not in pickle.dumps(g)
