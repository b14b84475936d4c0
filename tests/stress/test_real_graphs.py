"""Real networks, against figures that other tools gave."""

import json
import random

import igraph
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import strongbridge as sb
from tests.support.checks import numbers
from tests.support.real_data import DATA, data_file

pytestmark = pytest.mark.large

EXPECTED = {
    f"{path.parent.name}/{name}": figures
    for path in sorted(DATA.glob("*/expected.json"))
    if path.parent.name in ("formats", "graphs")
    for name, figures in json.loads(path.read_text("utf-8")).items()
}


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_figures(name):
    expected = EXPECTED[name].copy()
    columns = expected.pop("columns", None)
    graph = sb.read(data_file(name), columns=columns, multigraph=False)
    analysis = sb.Connectivity(graph)
    components, ranking = analysis.strong_components(), analysis.rank_vertices()
    found = {
        "vertices": graph.n_vertices,
        "edges": graph.n_edges - graph.to_scipy().diagonal().sum(),
        "components": len(components),
        "largest": components.sizes[0],
        "strong_bridges": len(analysis.strong_bridges()),
        "strong_articulation_points": len(ranking),
        "worst_lost_pairs": ranking[0].lost_pairs if ranking else 0,
    }
    assert {key: found[key] for key in expected} == expected


def test_rome_with_its_parallel_streets():
    graph = sb.read(data_file("graphs/rome99.gr"))
    roads = sb.Connectivity(graph)
    edges, vertices = roads.rank_edges(), roads.rank_vertices()
    assert (graph.n_vertices, graph.n_edges) == (3353, 8870)
    assert (len(edges), len(vertices)) == (1466, 789)
    assert (vertices[0].vertex, vertices[0].lost_pairs) == (2525, 20_081)
    assert sum(failure.lost_pairs for failure in edges) == 6_568_785
    assert sum(failure.lost_pairs for failure in vertices) == 3_705_490
    assert len(roads.two_edge_components()) == 805


@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("rome99.gr", 2249, 6467),
        ("enron.mtx.gz", 4441, 123_527),
        ("soc-Epinions1.mtx.gz", 17_117, 395_183),
    ],
)
def test_largest_two_vertex_subgraph(name, vertices, edges):
    """As in Table 1 of "On Low-High Orders of Directed Graphs" (Georgiadis et al.)."""
    graph = sb.read(data_file(f"graphs/{name}"), multigraph=False)
    part = graph.subgraph(sb.Connectivity(graph).two_vertex_subgraphs()[0])
    loops = part.to_scipy().diagonal().sum()
    assert (part.n_vertices, part.n_edges - loops) == (vertices, edges)


SAMPLED = ["berlin-center_net.tntp.gz", "s38584.d.gz", "p2p-Gnutella31.txt.gz"]


@pytest.mark.parametrize("name", SAMPLED)
def test_failures_against_scipy(name):
    graph = sb.read(data_file(f"graphs/{name}"))
    matrix, analysis = graph.to_scipy(), sb.Connectivity(graph)
    ranking = analysis.rank_vertices()
    before = connected_components(matrix, connection="strong")[1]
    for rank in [0, 1, *random.Random(0).sample(range(len(ranking)), 6)]:
        failure = ranking[rank]
        alive = np.arange(graph.n_vertices) != graph.vertices.index(failure.vertex)
        after = connected_components(matrix[alive][:, alive], connection="strong")[1]
        old, new = np.bincount(before[alive]), np.bincount(after)
        lost = (old @ old - new @ new) // 2
        assert numbers(failure)[:4] == (len(new), new.max(), new.min(), lost)
        assert failure.components().sizes.tolist() == sorted(new, reverse=True)
        assert len(failure.cut_off_vertices()) == failure.cut_off


@pytest.mark.parametrize("name", SAMPLED)
def test_dominators_against_igraph(name):
    graph = sb.read(data_file(f"graphs/{name}"))
    root = min(sb.Connectivity(graph).strong_components()[0])
    ends = np.column_stack(graph.to_scipy().nonzero())
    theirs = igraph.Graph(graph.n_vertices, ends, directed=True)
    expected = np.nan_to_num(theirs.dominator(graph.vertices.index(root)), nan=-2)
    assert np.array_equal(sb.Dominators(graph, root).to_array(), expected)
