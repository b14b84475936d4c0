"""Questions about a map, against a driver who tries every way."""

import io
import random
from collections import Counter
from itertools import product

import networkx as nx
import pytest

import strongbridge as sb
from strongbridge.graph import indexed
from strongbridge.questions.grouping import groups_by
from strongbridge.questions.selecting import Selection
from strongbridge.render.records import sheet_of, whole_sheet
from tests.support.street_oracle import Town, asked


def numbers(question, of):
    rows = question.weak_spots(of, every_failure=True)
    return {r.ways[0].edge if r.ways else r.vertex: r.cut_off for r in rows}


@pytest.mark.parametrize("seed", range(36))
def test_single_failures(seed):
    town, legs, question = asked(seed, border=seed % 2 * 2)
    graph, served = question.graph, len(town.served(*legs))
    assert numbers(question, "edges") == town.worst_of_edges(graph, *legs)
    lost = {v: served - len(town.served(*legs, [v])) for v in town.junctions}
    ranked = numbers(question, "vertices")
    assert {v: ranked.get(v, 0) for v in lost} == lost
    assert {v: question.what_if([v])[0].cut_off for v in lost} == lost
    unserved = question.weak_spots().to_dict()["unserved_places"]
    assert unserved == len(town.having("building")) - served


@pytest.mark.parametrize("seed", range(12))
def test_what_the_edge_of_the_map_puts_in_doubt(seed):
    town, legs, question = asked(seed, bans=0, border=2)
    firm = town.worst_of_edges(question.graph, *legs)
    town.arcs = [arc for arc in town.arcs if arc[2]]
    inside = town.worst_of_edges(question.graph, *legs)
    for row in question.weak_spots(every_failure=True):
        assert row.at_most == max(row.cut_off, inside[row.ways[0].edge])
        assert row.border == (row.at_most > row.cut_off)
    doubtful = question.weak_spots().to_dict()["doubtful_spots"]
    most = [n for edge, n in inside.items() if n > 2 * firm[edge]]
    assert [row["at_most"] for row in doubtful[:1]] == sorted(most)[-1:]


@pytest.mark.parametrize("seed", range(36))
def test_streets_that_close_together(seed, monkeypatch):
    town, legs, question = asked(seed, bans=0)
    monkeypatch.setattr(
        "strongbridge.questions.street_blocks._FEW_VARIANTS", seed % 2 * 99
    )
    monkeypatch.setattr("strongbridge.questions.street_solver._WORK_OF_A_TURN", 0)
    whole = [
        w for w, (nodes, _) in town.ways.items() if town.barriers.isdisjoint(nodes)
    ]
    ways = random.Random(seed).sample(whole, 2)
    steps = [{frozenset(arc[:2]) for arc in town.arcs if arc[2] == way} for way in ways]
    closures = (
        [a for a in town.arcs if frozenset(a[:2]) in two] for two in product(*steps)
    )
    left = min(len(town.served(*legs, (), closed)) for closed in closures)
    names = [f"name={way}" for way in ways]
    assert question.what_if(names)[0].cut_off == len(town.served(*legs)) - left
    unserved = question.close(names).weak_spots().to_dict()["unserved_places"]
    assert unserved == len(town.having("building")) - left


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("of", ["edges", "streets", "vertices"])
def test_several_failures_are_the_users_own(seed, of):
    town, legs, question = asked(seed, bans=2, border=seed % 2 * 2)
    graph = question.graph
    for row in question.pairs(of):
        assert row.stranded and {*row.affected, *row.vertices} <= {*graph.vertices}
        assert (
            len({indexed(graph).links.street[way.edge] for way in row.ways}) != 1
            or row.pairs > 1
        )
        if of == "vertices":
            u, v = row.vertices
            left = [town.served(*legs, failed) for failed in ([u], [v], [u, v])]
            assert row.stranded == len(left[0] & left[1] - left[2])
    single = max(numbers(question, of.replace("streets", "edges")).values(), default=0)
    assert question.worst(2, of)[0].cut_off >= single
    for row in question.detours(of):
        assert {*row.vertices} <= {*graph.vertices} and {*row.edges} <= {*graph.edges}


@pytest.mark.parametrize("seed", range(10))
def test_everyone_reaching_everyone(seed):
    town = Town(seed)
    question = sb.Question(io.StringIO(town.xml()), weights="building=*")
    question.model = question.model.among_all()
    ranked = numbers(question, "vertices")
    for v in town.junctions:
        assert question.what_if([v])[0].cut_off == ranked.get(v, 0)
    for row in question.weak_spots("vertices", every_failure=True):
        assert row.lost_pairs == question.what_if([row.vertex])[0].lost_pairs
    for row in question.weak_spots(every_failure=True):
        assert (
            row.cut_off == question.what_if(Selection((), [row.part.edge]))[0].cut_off
        )


def zoned(seed):
    """Return a network whose first three vertices are zones, and its TNTP file."""
    rng, g = random.Random(seed), nx.DiGraph()
    roads = [*nx.cycle_graph(range(4, 10)).edges, rng.sample(range(4, 10), 2)]
    roads += [(zone, v) for zone in (1, 2, 3) for v in rng.sample(range(4, 10), 2)]
    for u, v in roads[1:]:
        g.add_edges_from([(u, v), (v, u)], length=1 if u < 4 else rng.randint(5, 99))
    head = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 9\n<FIRST THRU NODE> 4\n"
    head += f"<NUMBER OF LINKS> {g.size()}\n<END OF METADATA>\n"
    links = (f"{u} {v} 1 {n} 1 0 0 0 0 1 ;\n" for u, v, n in g.edges(data="length"))
    return g, head + "".join(links)


def distances(g, start, failed=None):
    edges = [e for e in g.edges(data=True) if e[0] >= 4 or e[0] == start]
    left = nx.DiGraph([e for e in edges if e[:2] != failed])
    left.add_node(start)
    return nx.single_source_dijkstra_path_length(left, start, weight="length")


@pytest.mark.parametrize("seed", range(8))
def test_no_route_passes_through_a_zone(seed):
    g, text = zoned(seed)
    everyone = sb.Question(io.StringIO(text))
    roads = sb.Graph(g.subgraph(range(4, 10)).edges)
    assert everyone.weak_spots().to_dict()["strong_bridges"] == len(
        sb.strong_bridges(roads)
    )
    rows = sb.Question(io.StringIO(text), sources=[1]).weak_spots(every_failure=True)
    lost = Counter({e: 9 - len(distances(g, 1, e)) for e in g.edges})
    assert {row.edges[0]: row.cut_off for row in rows} == +lost
    delays = Counter()
    for e, start in product(g.edges, g):
        before, after = distances(g, start), distances(g, start, e)
        delays[e] += sum(after[v] - before[v] for v in after)
    worst = everyone.detours().to_dict(top=99)["worst"]
    assert +Counter({(r["source"], r["target"]): r["delay"] for r in worst}) == +delays


@pytest.mark.parametrize("seed", range(48))
def test_groups_that_are_tried_at_once_are_as_each_alone(seed):
    town, _, question = asked(seed, border=seed % 2 * 2)
    if seed % 4 > 1:
        question = sb.Question(io.StringIO(town.xml()), weights="building=*")
    model, key = question.model, "highway" if seed % 5 == 0 else "name"
    if seed % 7 == 0:
        model = (question := question.close(sorted(town.junctions)[-1:])).model
    keys, groups, expected = [c.key for c in model.columns()], groups_by(model, key), []
    keys += [c.key for c in model.marks]
    for k, name in enumerate(groups.names):
        row = model.without([], [*map(model.names.way, groups.of(k)[1])], "group")
        if row.cut_off:
            expected.append((name, *map(row.get, keys)))
    found = [(r.name, *map(r.get, keys)) for r in question.weak_spots(group_by=key)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("seed", range(48))
def test_whole_columns_of_a_csv_are_those_of_its_rows(seed):
    town, _, question = asked(seed, border=seed % 2 * 2)
    if seed % 4 == 2:
        question = sb.Question(io.StringIO(town.xml()), weights="building=*")
    elif seed % 4 == 3:  # a plain model, with parallel edges
        edges = [*question.graph.edges]
        lengths = {"length": [1 + k % 5 for k in range(len(edges) + 4)]}
        graph = sb.Graph(edges + edges[:4], multigraph=True, edge_attributes=lengths)
        question = sb.Question(graph, sources=edges[0][:1])
    if seed % 5 == 0:
        question = question.close([max(question.graph.vertices)])
    by = "delay" if seed % 8 in (1, 3) else None
    answer = question.detours() if seed % 3 == 1 else question.weak_spots(by=by)
    findings = answer.findings
    rows = [row for table in findings.tables for row in table.each()]
    assert whole_sheet(findings) == sheet_of(findings, rows)


@pytest.mark.parametrize("seed", [1, 2, 14, 45, 54])
def test_links_and_ways_round_are_of_the_users_own_parts(seed):
    question = asked(seed, border=2)[2]
    for of in "edges", "vertices":
        for row in question.suggest(2, of=of):
            assert {*row.edges[0]} <= {*question.graph.vertices}
        assert "risk" in question.suggest(2, of=of).to_text().lower()
    spots = question.detours("streets").to_dict(99)["spots"]
    assert all(len(route["path"]) > 1 for row in spots for route in row["routes"])
