"""The answers of `explore`, against the other commands and against brute force."""

import json
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.graph import graph_without, indexed
from strongbridge.page import explorer
from strongbridge.page.drawn_graph import DrawnGraph
from strongbridge.page.explorer import CancelledError, ServerJob
from strongbridge.page.scenario import Scenario
from strongbridge.page.steps import Edits
from tests.support.command import COORDINATES, EXAMPLES, TOWN, answer, run
from tests.support.generators import FAMILIES, random_cases, random_weights
from tests.support.pages import (
    ask,
    drawn_edges,
    explorer_of,
    held,
    members,
    question_of,
    streets,
)
from tests.support.real_data import data_file

pytest.importorskip("uvicorn")

MILLFORD = EXAMPLES / "millford.osm"
FLOOD = EXAMPLES / "millford-flood.geojson"
FIRE = "--from", "amenity=fire_station", "--weights", "building=*"


def random_steps(rng, graph):
    """Return some steps, the graph with what they add, and what they close in it."""
    edges, vertices = list(graph.edges), list(graph.vertices)
    steps, closed = [], []
    for u, v in rng.sample(sorted(set(edges), key=str), min(2, len(set(edges)))):
        steps.append(["edge", str(u), str(v), 0])
        closed.append((u, v))
    u, v = rng.choice(vertices), rng.choice(vertices)
    if u != v and not graph.has_edge(u, v):
        steps.append(["one-way link", str(u), str(v)])
        edges.append((u, v))
    gone = rng.sample(vertices[1:], min(rng.randrange(2), len(vertices) - 1))
    steps += [["vertex", str(v)] for v in gone]
    built = sb.Graph(edges, vertices=vertices, multigraph=graph.multigraph)
    return steps, built, gone, closed


def exposure(graph, source):
    """Count, by trying each edge, those that cut each served vertex off."""
    served = set(sb.Access(graph, [source]).served())
    counts = Counter(dict.fromkeys(served, 0))
    for e in range(graph.n_edges):
        counts.update(
            served - set(sb.Access(graph_without(graph, [], [e]), [source]).served())
        )
    return {v: counts.get(v, np.inf) for v in graph.vertices}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("of_access", [False, True])
def test_random_scenarios(family, of_access):
    for case, rng in random_cases(family, 6):
        if not (graph := case.graph()).n_vertices:
            continue
        source, weights = graph.vertices[0], random_weights(rng, graph.vertices)
        start = question_of(graph, weights, sources=[source] * of_access)
        if start.model.is_access != of_access:
            continue
        steps, built, gone, closed = random_steps(rng, graph)
        if not steps:
            continue

        def question(g, weights=weights, source=source):
            given = weights and {v: w for v, w in weights.items() if v in g}
            if of_access:
                return sb.Access(g, [source], weights=given)
            return sb.Connectivity(g, weights=given)

        found = ask(start, steps=steps, tab="edges")
        changes, effect = found["changes"], question(built)
        effect = effect.without(vertices=gone, edges=closed)
        assert all(int(n) == getattr(effect, k) for k, n in changes["numbers"].items())
        lost = [graph.vertices[v] for v in members(changes["scene"].get("region"))]
        assert lost == effect.cut_off_vertices()
        after = graph_without(built, gone, [built.edges.index(edge) for edge in closed])
        spots = question(after).rank_edges().weak_spots()[:25]
        assert [(row["numbers"][0], row["ends"]) for row in found["rows"]] == [
            (s.worst.cut_off, [*map(graph.vertices.index, s.worst.edge)]) for s in spots
        ]
        if of_access:
            was, now = exposure(graph, source), exposure(after, source)
            for way, sign in ("better", -1), ("worse", 1):
                moved = [v for v in now if now[v] != was[v] and v not in lost]
                expected = [v for v in moved if sign * (now[v] - was[v]) > 0]
                assert [
                    graph.vertices[v] for v in members(changes[way].get("region"))
                ] == expected


@pytest.mark.parametrize("question", [(), FIRE])
def test_saved_scenarios_give_the_same_numbers_in_what_if(question, tmp_path):
    live = explorer_of(MILLFORD, *question)
    flood = json.loads(FLOOD.read_text())
    (outline,) = flood.get("features", [flood])[0]["geometry"]["coordinates"]
    steps = [["area", outline], ["street", "4", "16", 0], ["vertex", "1"]]
    numbers = ask(live, steps=steps)["changes"]["numbers"]
    typed = "--close", FLOOD, "--edge", 4, 16, "--edge", 16, 4, "--vertex", 1
    saved = []
    for kind in "edges", "vertices":
        saved += ["--close", file := tmp_path / f"{kind}.txt"]
        file.write_text(ask(live, "save", steps=steps, kind=kind)["text"])
    for closure in typed, saved:
        record = answer("what-if", MILLFORD, *question, *closure)
        assert numbers["cut_off"] == record["cut_off"] > 0
        assert numbers.get("lost_pairs") == record.get("lost_pairs")
    ranked = answer("analyze", MILLFORD, *question, *saved)
    spots = ranked["edge_spots"]
    rows = ask(live, steps=steps)["rows"]
    assert [row["numbers"][0] for row in rows] == [spot["cut_off"] for spot in spots]


@pytest.mark.parametrize(("copy", "delay"), [(0, 0), (1, 7)])
def test_saved_edges_close_the_very_copy(copy, delay, tmp_path):
    values = {"length": [9, 2, 1], "id": [7, 7, 8]}  # two pieces of one way
    edges = [("a", "b"), ("a", "b"), ("a", "c")]
    graph = sb.Graph(edges, multigraph=True, edge_attributes=values)
    question, steps = question_of(graph, sources=["a"]), [["edge", "a", "b", copy]]
    text = ask(question, "save", steps=steps, kind="edges")["text"]
    (file := tmp_path / "closed.txt").write_text(text)
    assert question.what_if(file)[0].delay == delay
    file.write_text("source,target,copy\na,b,2\n")
    with pytest.raises(sb.Error, match=r"line 2.*no copy '2'"):
        question.what_if(file)


@pytest.mark.parametrize("turn", [1, -1])
def test_an_area_across_longitude_180_closes_what_it_covers(turn):
    places = [(179.95, 0.5), (179.99, 0.5), (-179.99, 0.5), (-179.95, 0.5)]
    places.append((-179.9, 0.6))
    question = question_of(pairwise(range(5)), coordinates=dict(enumerate(places)))
    outline = [[179.995, 0.4], [179.995, 0.6], [-179.97, 0.6], [-179.97, 0.4]]
    edits = Edits(DrawnGraph(question.model), [["area", outline[::turn]]])
    assert edits.edges == [1, 2]


def test_saved_updates_lead_watch_to_the_scenario(tmp_path):
    live = explorer_of(TOWN)
    steps = [["two-way", "Library", "Bridge End", 0], ["link", "Lighthouse", "Mill"]]
    steps += [["street", "Park", "Hill Foot", 0]]
    text = ask(live, "save", steps=steps, kind="updates")["text"]
    assert text.splitlines() == [
        '+ "Bridge End" Library',
        "+ Lighthouse Mill",
        "+ Mill Lighthouse",
        '- Park "Hill Foot"',
        '- "Hill Foot" Park',
    ]
    assert "Hill Foot" in run("watch", TOWN, "--updates", "-", stdin=text).stdout


def test_the_result_as_geojson_and_as_a_page():
    live, steps = explorer_of(MILLFORD, *FIRE), [["street", "4", "16", 0]]
    text = ask(live, "save", steps=steps, kind="geojson")["text"]
    features = [feature["properties"] for feature in json.loads(text)["features"]]
    closed = [f["name"] for f in features if f["layer"] == "closed_edges"]
    changes = ask(live, steps=steps)["changes"]
    assert closed == ["Mill Bridge"]
    cut_off = Counter(f["layer"] for f in features)["cut_off_vertices"]
    assert cut_off == changes["scene"]["size"]
    assert (
        held(ask(live, "save", steps=steps, kind="page")["text"])["changes"] == changes
    )


def test_a_scenario_warns_of_the_edge_of_the_map():
    edges = [(1, 2), (2, 1), (2, 3), (3, 2), (2, 4), (4, 2)]
    graph = sb.Graph(edges, attributes={"border": {1: True, 3: True}})
    live = question_of(graph, sources=[2])
    for v, is_at_border in ("3", True), ("4", False):
        changes = ask(live, steps=[["street", "2", v, 0]])["changes"]
        assert changes["border"] is is_at_border


def test_steps_say_what_has_no_name_of_its_own():
    names = "High Street", "High Street", "", ""
    graph = sb.Graph([(1, 2), (2, 3), (3, 4), (4, 5)], edge_attributes={"name": names})
    steps = [["link", "1", "3"], ["link", "2", "5"], ["street", "3", "4", 0]]
    steps += [["two-way", "3", "4", 0], ["vertex", "4"]]
    assert Edits(DrawnGraph(question_of(graph).model), steps).words == [
        "Link two points of High Street",
        "Link High Street to a junction near High Street",
        "Close a street near High Street "
        "(one segment between High Street and its end, one-way)",
        "Make a street near High Street two-way",
        "Close a junction near High Street",
    ]


def test_facilities():
    live = explorer_of(MILLFORD, *FIRE)
    moved = [["add source", "16"], ["remove source", "12"]]
    spots = answer("analyze", MILLFORD, "--from", 16, *FIRE[2:])["edge_spots"]
    rows = ask(live, steps=moved)["rows"]
    assert [row["numbers"] for row in rows] == [[spot["cut_off"]] for spot in spots]
    first = ask(explorer_of(MILLFORD), steps=moved[:1])
    assert (
        first["tab"]["columns"] == ["cut_off"] and len(first["changes"]["worst"]) == 1
    )


def test_facilities_are_compared_by_their_routes():
    edges = [(v, v + 1) for v in range(6)]
    graph = sb.Graph([*edges, *(e[::-1] for e in edges)])
    one, two = question_of(graph, sources=[0]), question_of(graph, sources=[0, 6])
    for start, verb, way, order in (
        (one, "add", "better", 1),
        (two, "remove", "worse", -1),
    ):
        changes = ask(start, steps=[[f"{verb} source", "6"]])["changes"]
        served, mean, longest = (
            f["values"][::order] for f in changes["reach"]["figures"]
        )
        assert (served, mean, longest) == ([7, 7], [3, 9 / 7], [6, 3])
        assert members(changes[way]["region"]) == [1, 2, 3, 4, 5, 6]


def test_pairs_and_suggestions_are_those_of_the_commands():
    live, steps = explorer_of(MILLFORD), [["vertex", "27"]]
    spots = answer("pairs", MILLFORD, "--of", "streets", "--close", 27)["spots"]
    found = ask(live, steps=steps, tab="pairs")
    assert [row["numbers"][1] for row in found["rows"]] == [
        s["stranded"] for s in spots
    ]
    tried = ask(live, steps=steps + found["scene"]["steps"])["changes"]
    assert tried["numbers"]["cut_off"] >= spots[0]["stranded"]
    plan = answer("suggest", MILLFORD, "--reverse", "--near", 500, "--close", 27)
    found = ask(live, steps=steps, tab="suggestions", near=500)
    assert [r["numbers"][1] for r in found["rows"]] == [
        k["removed"] for k in plan["links"]
    ]
    tried = ask(live, steps=steps + found["scene"]["steps"])["changes"]
    assert tried["better"]["size"] >= 1


def test_every_row_can_be_reached_and_found():
    graph, _ = streets(40)
    live = explorer.Explorer(question_of(graph).model)
    ranking = sb.Connectivity(graph).rank_vertices()
    worst = [str(spot.worst.vertex) for spot in ranking.weak_spots()]
    pages = [ask(live, tab="vertices", index=k) for k in range(0, len(worst), 25)]
    assert [row["title"] for page in pages for row in page["rows"]] == worst
    assert [page["more"] for page in pages] == [True] * (len(pages) - 1) + [False]
    again = ask(live, tab="vertices", row=pages[-1]["rows"][-1]["key"], sort="name")
    assert again["rows"][again["chosen"]]["title"] == worst[-1]
    for failure in ranking[-5:]:
        wanted = str(failure.cut_off_vertices()[0])
        rows = ask(live, tab="vertices", search=wanted)["rows"]
        if len(wanted) == 4:  # no other name holds it
            titles = {int(row["title"]) for row in rows}
            assert titles & {
                f.vertex for f in ranking if int(wanted) in f.cut_off_vertices()
            }


def test_a_close_view_is_exact_and_a_wide_one_is_small(monkeypatch):
    monkeypatch.setattr(explorer, "DETAIL", 500)
    graph, places = streets(60)
    start = question_of(graph, coordinates=places)
    wide = ask(start, "chart", box=[0, 0, 10**7, 10**7])
    assert 100 < len(wide["lines"]) <= 500 and not wide["street"]
    close = drawn_edges(ask(start, "chart", box=[0, 0, 10**6, 10**6]))
    inside = (DrawnGraph(start.model).places.points <= 10**6).all(axis=1)
    ends = zip(*map(np.ndarray.tolist, indexed(graph).ends()), strict=True)
    assert close == {(u, v) for u, v in ends if inside[u] or inside[v]}


@pytest.mark.parametrize(
    ("steps", "problem"),
    [
        (
            [["vertex", "Park"], ["vertex", "Atlantis"]],
            "step 2: .* no vertex 'Atlantis'",
        ),
        ([["vertex", ["Park"]]], "no vertex"),
        ([["street", "Park", "Ferry", 0]], "no edge"),
        ([["street", "Park", "Hill Foot", 1]], "no copy 1"),
        ([["street", "Park", "Hill Foot", -1]], "no copy -1"),
        ([["two-way", "Park", "Hill Foot", 0]], "two-way already"),
        ([["link", "Park", "Hill Foot"]], "already"),
        ([["link", "Park", "Park"]], "two different"),
        ([["area", [[0, 0], [1, 1]]]], "3 to 100 corners"),
        ([["area", [[0, 0], [1, 1], [float("nan"), 0]]]], "3 to 100 corners"),
        ([["area", [[1e6, 1e6], [2e6, 1e6], [1e6, 2e6]]]], "touches no edge"),
        ([["remove source", "Hospital"]], "leaves no source"),
        ([["vertex", "Hospital"]], "leaves no source"),
        ([["flood"]], "is not a step"),
        ([7], "is not a step"),
        ("Park", "steps cannot be"),
        ([["vertex", "Park"]] * 501, "the limit is 500"),
    ],
)
def test_refusals(steps, problem):
    live = explorer_of(TOWN, "--coordinates", COORDINATES, "--from", "Hospital")
    with pytest.raises(sb.Error, match=problem):
        ask(live, steps=steps)


def test_closing_everything():
    found = ask(question_of([(1, 2), (2, 1)]), steps=[["vertex", "1"], ["vertex", "2"]])
    assert not found["rows"] and found["changes"]["numbers"]["cut_off"] == 0


@pytest.mark.parametrize(
    "wish", [{"tab": "pairs"}, {"tab": "suggestions"}, {"search": "x"}]
)
def test_cancelled_work_leaves_nothing_behind(wish):
    live, job = explorer_of(TOWN), ServerJob()
    job.cancel()
    with pytest.raises(CancelledError):
        live.view(wish, job)
    assert ask(live, **wish) == ask(explorer_of(TOWN), **wish)


@pytest.mark.parametrize("legs", ["", "sources", "targets", "sources targets"])
def test_marks_at_the_edge_of_the_map_are_those_of_analyze(legs):
    plain, _ = streets(14)
    border = dict.fromkeys(plain.vertices[::23], True)
    graph = sb.Graph(plain.edges, attributes={"border": border})
    start = question_of(graph, **{leg: [90] for leg in legs.split()})
    steps = [["vertex", "46"], ["vertex", "50"], ["one-way link", "0", "100"]]
    drawn = DrawnGraph(start.model)
    scenario = Scenario(drawn, Scenario(drawn), steps).model
    after = graph_without(sb.Graph([*plain.edges, (0, 100)]), [46, 50], [])
    ends = [v for v in border if v in after]
    beyond = [edge for v in ends for edge in [(v, -1), (-1, v)] * 2]
    joined = sb.Graph([*after.edges, *beyond], multigraph=True)

    def cut_off(graph, row):
        own = {leg: [90] for leg in legs.split()}
        analysis = sb.Access if own else sb.Connectivity
        asked = analysis(graph, **own, weights={-1: 0} if graph is joined else None)
        return asked.without(vertices=row.vertices, edges=row.edges).cut_off

    marks = []
    for of in "edges", "vertices":
        for row in map(scenario.row, scenario.ranking(of, "cut_off")):
            assert row.cut_off == cut_off(joined, row)
            assert row.border == (cut_off(after, row) > row.cut_off)
            marks.append(row.border)
    assert marks and scenario.doubtful()


@pytest.mark.parametrize(("copy", "delay"), [(0, 0), (1, 1.5)])
def test_a_closure_takes_the_very_copy_beside_a_new_one(copy, delay):
    graph = sb.Graph(
        [("a", "b"), ("a", "b"), ("b", "a"), ("a", "c")],
        multigraph=True,
        edge_attributes={"length": [9, 2, 5, 1]},
    )
    steps = [
        ["two-way", "a", "c", 0],
        ["one-way link", "a", "b"],
        ["edge", "a", "b", copy],
    ]
    numbers = ask(question_of(graph, sources=["a"]), steps=steps)["changes"]["numbers"]
    assert numbers == {"cut_off": 0, "delay": delay}  # the link has the median, 3.5


def test_a_flood_on_a_real_map_equals_what_if(tmp_path):
    file = data_file("maps/liechtenstein.osm.pbf")
    outline = [[9.51, 47.13], [9.56, 47.11], [9.53, 47.15], [9.51, 47.13]]
    area = tmp_path / "flood.geojson"
    area.write_text(json.dumps({"type": "Polygon", "coordinates": [outline]}))
    live = explorer_of(file)
    changes = ask(live, steps=[["area", outline]])["changes"]
    record = answer("what-if", file, "--close", area)
    assert changes["numbers"] == {k: record[k] for k in ("cut_off", "lost_pairs")}
    assert len(record["edges"]) >= len(members(changes["scene"]["lines"])) > 100
    spots = answer("analyze", file, "--close", area, "--top", 25)["edge_spots"]
    rows = ask(live, steps=[["area", outline]])["rows"]
    found = [(row["numbers"][1], row.get("border", False)) for row in rows]
    assert found == [(spot["lost_pairs"], spot["border"]) for spot in spots]
