"""The answers of an analysis as plain values, to compare two of them."""

import strongbridge as sb
from tests.support.checks import numbers

ENGINES = ["auto", "recompute", "incremental", "decremental"]


def _single_failures(roads):
    return [
        (numbers(failure), failure.cut_off_vertices())
        for failure in map(roads.without_vertex, roads.graph.vertices)
    ]


def _pairs(roads):
    vertices = roads.graph.vertices
    return [
        (roads.separating_edges(u, v), roads.separating_vertices(u, v))
        for u, v in zip(vertices[::3], reversed(vertices), strict=False)
        if roads.strongly_connected(u, v) and not roads.two_vertex_connected(u, v)
    ]


def _some(analysis):
    return analysis._graph.vertices[1:3]


# Each starts a part of an engine that the others may not.
_CONNECTIVITY = [
    _single_failures,
    _pairs,
    lambda roads: (roads.strong_bridges(), roads.strong_articulation_points()),
    lambda roads: (list(roads.rank_edges()), list(roads.rank_vertices())),
    lambda roads: (
        list(roads.two_edge_components()),
        list(roads.two_vertex_components()),
    ),
    lambda roads: (
        list(roads.two_edge_subgraphs()),
        list(roads.two_vertex_subgraphs()),
    ),
    lambda roads: list(
        sb.Connectivity(roads.sparse_certificate()).two_edge_components()
    ),
]
_DOMINATORS = [
    lambda tree: (tree.to_dict(), tree.bridges()),
    lambda tree: (tree.verify(), tree.frontiers(), tree.retained_sizes()),
]


_TWINLESS = [
    lambda streets: (streets.strong_bridges(), streets.strong_articulation_points()),
    lambda streets: (
        list(map(streets.n_components_without_vertex, _some(streets))),
        streets.orientation(),
    ),
]
_CUT_PAIRS = [
    lambda pairs: (pairs.edge_counts(), pairs.vertex_counts()),
    lambda pairs: list(map(pairs.new_bridges_without_vertex, _some(pairs))),
]


def questions(analysis):
    kinds = {
        sb.Connectivity: _CONNECTIVITY,
        sb.Twinless: _TWINLESS,
        sb.CutPairs: _CUT_PAIRS,
    }
    return kinds.get(type(analysis), _DOMINATORS)


def answers(analysis):
    return [ask(analysis) for ask in questions(analysis)]
