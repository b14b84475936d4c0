"""The searches on maps with banned turns, against a driver who tries every way."""

import io
from itertools import combinations, product

import networkx as nx
import pytest

import strongbridge as sb
from strongbridge.errors import ArgumentError
from strongbridge.questions.pairs import products_of
from tests.support.street_oracle import LEGS, Town, asked

SEEDS = range(12)


def closures(town, graph, of):
    """Return for each part the ways in which it can fail: vertices, and steps."""
    if of == "vertices":
        return {(v,): [([v], [])] for v in town.junctions}
    parts = town.streets_of(graph)
    if of == "edges":
        parts = [[edge] for edge in range(graph.n_edges)]
    return {(*p,): [([], steps) for steps in town.points_of(graph, p)] for p in parts}


def key_of(row):
    return tuple(sorted(way.edge for way in row.ways)) or tuple(row.vertices)


def stranded_by_each_pair(town, legs, graph, of):
    """Return the sets of houses that each two parts can strand, at some points."""
    ways = closures(town, graph, of)
    street = {e: k for k, edges in enumerate(town.streets_of(graph)) for e in edges}
    alone = {p: [town.served(*legs, *way) for way in ways[p]] for p in ways}
    found = {}
    for a, b in combinations(ways, 2):
        if of == "vertices" or street[a[0]] != street[b[0]]:
            points = (zip(ways[p], alone[p], strict=True) for p in (a, b))
            found[frozenset([a, b])] = [
                left & right - town.served(*legs, u + v, these + those)
                for ((u, these), left), ((v, those), right) in product(*points)
            ]
    return found


@pytest.mark.parametrize("seed", [*range(6), 56])  # where a false pair hid a true one
@pytest.mark.parametrize("of", ["edges", "streets", "vertices"])
def test_pairs_strand_what_they_say_and_the_worst_is_first(seed, of):
    town, legs = Town(seed, bans=4, border=seed % 4 // 3 * 2), LEGS[seed % 3]
    town.barriers.clear()  # their sides are vertices that the driver does not know
    question = sb.Question(io.StringIO(town.xml()), **ends_of(legs))
    truth, rows = (
        stranded_by_each_pair(town, legs, question.graph, of),
        question.pairs(of),
    )
    for row in rows:
        for these, those in products_of(row):
            for pair in product(map(key_of, these), map(key_of, those)):
                assert row.stranded in map(len, truth[frozenset(pair)])
    figures = [row.stranded for row in rows]
    assert figures == sorted(figures, reverse=True)
    most = max((len(houses) for each in truth.values() for houses in each), default=0)
    assert max(figures, default=0) == most


def ends_of(legs):
    sources, targets = (key and f"{key}=*" for key in legs)
    return {"sources": sources, "targets": targets, "weights": "building=*"}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_worst_two_junctions(seed):
    town, legs, question = asked(seed, bans=4)
    served = len(town.served(*legs))
    left = min(len(town.served(*legs, two)) for two in combinations(town.junctions, 2))
    row = question.worst(2, "vertices")[0]
    assert row.cut_off >= served - left
    if {*row.vertices} <= {*town.junctions}:
        assert row.cut_off == served - len(town.served(*legs, row.vertices))


@pytest.mark.parametrize("seed", [*SEEDS, 31, 45])  # no turn at all; one-way streets
@pytest.mark.parametrize("of", ["streets", "vertices"])
def test_detours(seed, of):
    town = Town(seed, bans=4)
    question = sb.Question(io.StringIO(town.xml()))
    graph, expected = question.graph, {}
    parts = {(v,): (v, ()) for v in graph.vertices}
    if of == "streets":
        parts = {(*edges,): (None, edges) for edges in town.streets_of(graph)}
    before = {start: town.distances(graph, start) for start in graph.vertices}
    for key, (vertex, edges) in parts.items():
        delay = lost = 0
        for start in {*graph.vertices} - {vertex}:
            after = town.distances(graph, start, vertex, edges)
            delay += sum(after[v] - before[start][v] for v in after)
            lost += len(before[start].keys() - after.keys() - {vertex})
        if lost or delay > 1e-3:
            expected[key] = (pytest.approx(delay, abs=1e-3), lost)
    rows = question.detours(of).findings.more[0].rows()
    assert {key_of(row): (row.delay, row.cut_off) for row in rows} == expected


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("by", ["late", "delay"])
def test_a_junction_is_ranked_by_what_all_of_it_does(seed, by):
    _, _, question = asked(seed, limit="2500km", bans=4)
    alone = {v: question.what_if([v])[0].get(by) for v in question.graph.vertices}
    rows = question.weak_spots("vertices", by=by, every_failure=True)
    expected = sorted((value for value in alone.values() if value > 1e-3), reverse=True)
    assert [row.get(by) for row in rows] == pytest.approx(expected)


def risk(town, legs, counted):
    """Add up, on each leg, the `counted` houses that each junction cuts off."""
    total = 0
    for leg, houses in counted.items():
        for v in town.junctions:
            total += len(houses - town.served(*leg, [v], stops=legs))
    return total


@pytest.mark.parametrize("seed", SEEDS)
def test_links_remove_the_risk_that_they_say(seed):
    town, legs = Town(seed, bans=4), LEGS[seed % 3]
    town.barriers.clear()
    question = sb.Question(io.StringIO(town.xml()), **ends_of(legs))
    each = [leg for leg in ((legs[0], None), (None, legs[1])) if any(leg)]
    counted = {leg: town.served(*leg, stops=legs) for leg in each}
    offered = [*combinations(town.junctions, 2)]
    answer = question.suggest(2, of="vertices", candidates=offered, two_way=True)
    before = risk(town, legs, counted)
    assert answer.to_dict()["risk_before"] == before
    for k, row in enumerate(answer):
        town.arcs += [(*edge, -1 - k) for edge in row.edges]
        after = risk(town, legs, counted)
        assert row.removed == before - after
        before = after


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("of", ["edges", "vertices"])
def test_with_a_limit_the_worst_go_by_who_is_late(seed, of):
    _, _, question = asked(seed, limit="2500km")
    singles = [row.late for row in question.weak_spots(of, every_failure=True)]
    assert question.worst(2, of)[0].late >= max(singles, default=0)


def test_searches_that_cannot_go_by_a_limit_refuse_it():
    question = asked(0, limit="2500km")[2]
    closed = question.close("name=1")
    for ask in question.pairs, question.suggest, lambda: closed.suggest(reopen=True):
        with pytest.raises(ArgumentError, match=r"not by who is late.*without limit"):
            ask()


def test_a_sample_of_detours_counts_a_whole_junction_once():
    edges = [*nx.convert_node_labels_to_integers(nx.grid_graph([7, 7])).edges]
    grid = nx.DiGraph()
    for k, (u, v) in enumerate(edges):
        grid.add_edges_from([(u, v), (v, u)], id=k, length=10 + k * 7 % 11)
    turn = (grid.edges[24, v]["id"] for v in (17, 23))
    grid.nodes[24]["banned_turns"] = "{}>{}".format(*turn)
    question = sb.Question(grid)

    def centre(answer):
        return next(row for row in answer.findings.more[0].rows() if row.vertex == 24)

    exact = centre(question.detours("vertices"))
    estimate = centre(question.detours("vertices", sample=40))
    assert estimate.error and estimate.delay == pytest.approx(exact.delay, rel=0.25)
    assert (
        exact.delay
        != centre(
            sb.Question(nx.DiGraph(grid.edges(data=True))).detours("vertices")
        ).delay
    )
