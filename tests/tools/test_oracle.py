"""Hold the oracle against NetworkX, and its shortcuts against trying every subset."""

from itertools import combinations

import networkx as nx
import pytest

from tests.support import oracle
from tests.support.generators import FAMILIES, random_cases

pytestmark = pytest.mark.parametrize("family", FAMILIES)


def networkx_graph(model):
    graph = nx.MultiDiGraph(list(model.edges))
    graph.add_nodes_from(model.vertices)
    return graph


def maximal_subsets(vertices, least, holds):
    found = []
    for size in range(len(vertices), least - 1, -1):
        for subset in map(frozenset, combinations(vertices, size)):
            if not any(subset < larger for larger in found) and holds(subset):
                found.append(subset)
    return found


def test_components_and_dominators_match_networkx(family):
    for case, rng in random_cases(family, 15):
        model = case.model()
        graph, root = networkx_graph(model), rng.choice(model.vertices)
        components = set(map(frozenset, nx.strongly_connected_components(graph)))
        assert set(oracle.Connectivity(model).strong_components()) == components
        idoms = nx.immediate_dominators(graph, root)
        assert oracle.Dominators(model, [root]).to_dict() == idoms


@pytest.mark.parametrize("seed", range(8))
def test_maximal_sets_match_trying_every_subset(family, seed):
    *_, (case, _) = random_cases(family, seed + 1, max_vertices=6)
    model = case.model()
    whole = oracle.Connectivity(model)

    def resilient(subset):
        return all(whole.vertex_resilient(*pair) for pair in combinations(subset, 2))

    def withstands(failures):
        def holds(subset):
            edges = [edge for edge in model.edges if subset.issuperset(edge)]
            part = oracle.Digraph(edges, vertices=subset, multigraph=True)
            alone = oracle.Connectivity(part)
            return len(alone.pieces) == 1 and not failures(alone)

        return holds

    no_bridge = withstands(oracle.Connectivity.strong_bridges)
    no_point = withstands(oracle.Connectivity.strong_articulation_points)
    vertices = model.vertices
    assert whole.vertex_resilient_components() == maximal_subsets(
        vertices, 2, resilient
    )
    assert whole.two_edge_subgraphs() == maximal_subsets(vertices, 1, no_bridge)
    assert whole.two_vertex_subgraphs() == maximal_subsets(vertices, 3, no_point)
