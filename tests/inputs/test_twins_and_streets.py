"""Which edges are twins, and what the calls that take `of="streets"` make of them."""

import random
from itertools import combinations

import pytest

import strongbridge as sb
from strongbridge.graph import indexed
from strongbridge.results.outage import edge_numbers
from tests.support.pair_checks import every_pair
from tests.support.pair_oracle import Oracle

THERE_AND_BACK = [("a", "b"), ("b", "a")]
NORTH, SOUTH = [(0, 0), (1, 1), (2, 0)], [(0, 0), (1, -1), (2, 0)]
STRAIGHT = [(0, 0), (2, 0)]


@pytest.mark.parametrize(
    ("values", "one_street"),
    [
        ({}, True),
        ({"id": [1, 2], "length": [10, 10.5]}, True),
        ({"geometry": [NORTH, NORTH[::-1]], "name": ["Up", "Down"]}, True),
        ({"geometry": [NORTH, NORTH]}, True),
        ({"geometry": [NORTH, SOUTH[::-1]], "name": ["Ring", "Ring"]}, False),
        ({"geometry": [NORTH, None]}, False),
        ({"geometry": [None, STRAIGHT]}, True),
        ({"geometry": [None, None], "name": ["North Arc", "South Arc"]}, False),
        ({"name": ["North Arc", "South Arc"]}, False),
        ({"name": ["Mill Bridge", None]}, True),
        ({"name": ["A to B", "b to a"]}, True),
        ({"name": [["Quay", "Dock"], ["Dock", "Quay"]]}, True),
    ],
)
def test_opposite_edges_are_twins_on_one_line(values, one_street):
    graph = sb.Graph(THERE_AND_BACK, edge_attributes=values)
    assert indexed(graph).links.twin.tolist() == ([1, 0] if one_street else [-1, -1])
    assert indexed(graph.reverse()).links.street.tolist() == [0, 0 if one_street else 1]
    assert len(sb.detours(graph, of="streets")) == (1 if one_street else 2)


def test_parallel_copies_pair_up_by_length():
    edges = [("a", "b")] * 3 + [("b", "a")] * 2
    lengths = {"length": [9, 3, 5, 5, 9]}
    links = indexed(sb.Graph(edges, multigraph=True, edge_attributes=lengths)).links
    assert links.twin.tolist() == [4, -1, 3, 2, 0]
    assert links.shortest_first(links.copies(0, 1)) == [1, 2, 0]


def random_streets(seed):
    """Return a multigraph in which `row` tells the street, and one other value too."""
    rng, rows = random.Random(seed), []
    n, key = rng.randint(2, 5), rng.choice(["geometry", "name"])
    for row in range(rng.randint(1, 9)):
        u, v = rng.sample(range(n), 2)
        line = [(u, 0), (row, 1), (row, 2), (v, 0)]
        for step in (1, -1)[: rng.randint(1, 2)]:
            value = line[::step] if key == "geometry" else f"Street {row}"
            rows.append(((u, v)[::step], row, value, rng.randint(1, 4)))
    rng.shuffle(rows)
    edges, *columns = zip(*rows, strict=True)
    values = dict(zip(("row", key, "length"), columns, strict=True))
    graph = sb.Graph(edges, vertices=range(n), multigraph=True, edge_attributes=values)
    streets = {}
    for e, row in enumerate(graph.edge_attributes["row"]):
        streets.setdefault(row, []).append(e)
    return graph, {edges[0]: edges for edges in streets.values()}


def loss_of(access, graph, numbers):
    first = graph.edges.index
    copies = [(*graph.edges[e], e - first(graph.edges[e])) for e in numbers]
    return access.without(edges=copies)


@pytest.mark.parametrize("seed", range(60))
def test_streets_fail_as_one(seed):
    graph, streets = random_streets(seed)
    origins = [sb.Access(graph, [v]) for v in graph.vertices]
    expected = {}
    for edges in streets.values():
        losses = [loss_of(origin, graph, edges) for origin in origins]
        figures = sum(x.delay for x in losses), sum(x.cut_off for x in losses)
        if any(figures):
            expected[tuple(edges)] = figures
    found = sb.detours(graph, of="streets")
    assert {edge_numbers(d): (d.delay, d.cut_off) for d in found} == expected
    for loss in origins[0].rank_edges(by="delay"):
        assert loss_of(origins[0], graph, edge_numbers(loss)).delay == loss.delay
    oracle = Oracle(graph, [1] * graph.n_vertices, "streets")
    oracle.parts = streets
    assert every_pair(graph, "streets") == oracle.stranded()
    if len(streets) > 1:
        least = min(oracle.score(*two) for two in combinations(streets, 2))
        lost = sb.worst_failures(graph, 2, of="streets").lost_pairs
        assert lost == oracle.score() - least


def test_detours_take_a_default_weight():
    path = [(1, 2), (2, 3)]
    found = sb.detours(path, weights={1: 2, 3: 5}, default_weight=0)
    assert [detour.cut_off for detour in found] == [10, 10]
