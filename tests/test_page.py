"""What the page of `analyze --html` holds, and how it is saved."""

import io
import json
import math
import re
from itertools import accumulate, permutations

import numpy as np
import oracle
import pytest
from command import COORDINATES, TOWN, refusal, run
from generators import FAMILIES, random_cases, random_weights

import strongbridge as sb
from strongbridge import formats, report
from strongbridge.report import _drawing
from strongbridge.views import scenes
from strongbridge.views.case import Case


def held(page):
    return json.loads(re.search(r'"application/json">(.*?)</script>', page)[1])


def page_of(graph, weights=None, coordinates=None):
    graph = sb.as_graph(graph)
    if weights is not None:
        weights = np.array([weights.get(v, 1) for v in graph.vertices])
    return report.page(Case(graph, weights), title="t", coordinates=coordinates)


def cut_dots(row):
    ends = list(accumulate(row["cut"]))
    return [dot for i in range(0, len(ends), 2) for dot in range(*ends[i : i + 2])]


def drawn_edges(drawing):
    lines = np.reshape(drawing["lines"], (-1, 3)).tolist()
    forward = {(u, v) for u, v, ways in lines if ways & 1}
    return forward | {(v, u) for u, v, ways in lines if ways & 2}


def check_row(row, model, whole):
    """In a small graph, a dot is a position in vertex order."""
    failed = [model.vertices[dot] for dot in row["failed"]]
    if len(failed) == 1:
        failure = whole.without(vertices=failed)
        gone, closed = model.mask(failed), []
    else:
        failure = whole.without(edges=[failed])
        gone, closed = 0, [tuple(row["failed"])]
        assert row["bothWays"] == (tuple(failed[::-1]) in whole.strong_bridges())
        closed += [closed[0][::-1]] * row["bothWays"]
    cut = model.mask(failure.cut_off_vertices())
    (home,) = (piece for piece in whole.pieces if piece >> row["failed"][0] & 1)
    stays = home & ~cut & ~gone
    assert cut_dots(row) == oracle.members(cut)
    assert int(row["lostPairs"]) == failure.numbers.lost_pairs
    assert row["cutOff"] == failure.numbers.cut_off
    assert (row["cutVertices"], row["staying"]) == (cut.bit_count(), stays.bit_count())
    assert row["pieces"] == sum(bool(piece & home) for piece in failure.pieces)
    assert sorted(row["near"]) == sorted(set(row["near"]) & set(oracle.members(home)))
    succ, pred = model.neighbours_without(closed)
    for way, neighbours in ("wayIn", succ), ("wayOut", pred):
        reached = oracle.reach(neighbours, stays, model.everything ^ gone)
        assert row[way] == bool(reached & cut)


def check_gateways(rows, model, weights):
    entered = {v for u, v in model.edges if u != v}
    tree = oracle.Dominators(model, [v for v in model.vertices if v not in entered])
    expected = []
    for dot, u in enumerate(model.vertices):
        if cut := [v for v in model.vertices if v != u and tree.dominates(u, v)]:
            weight = sum((weights or {}).get(v, 1) for v in cut)
            expected.append((-weight, dot, oracle.members(model.mask(cut))))
    found = [(-row["cutOff"], *row["failed"], cut_dots(row)) for row in rows]
    assert found == sorted(expected)


@pytest.mark.parametrize("family", FAMILIES)
def test_rows_match_the_oracle(family):
    for case, rng in random_cases(family, 12):
        model = case.model()
        weights = random_weights(rng, model.vertices)
        data = held(page_of(case.graph(), weights))
        assert data["drawing"]["names"] == list(map(str, model.vertices))
        assert drawn_edges(data["drawing"]) == {a for a in model.copies if a[0] != a[1]}
        whole = oracle.Connectivity(model, weights)
        if len(whole.pieces) == len(model.vertices):
            check_gateways(data["points"], model, weights)
            continue
        points = {model.vertices[row["failed"][0]] for row in data["points"]}
        assert points == set(whole.strong_articulation_points())
        bridges = sum(1 + row["bothWays"] for row in data["bridges"])
        assert bridges == len(whole.strong_bridges())
        for row in data["points"] + data["bridges"]:
            check_row(row, model, whole)


def streets(side):
    """Return a grid that lacks some edges, and where its vertices lie."""
    grid = np.arange(side * side).reshape(side, side)
    pairs = [(grid[:, 1:], grid[:, :-1]), (grid[1:], grid[:-1])]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    edges = np.concatenate([edges, edges[:, ::-1]])
    edges = edges[np.random.default_rng(1).random(len(edges)) < 0.7]
    return sb.Graph(edges), {v: divmod(v, side) for v in range(side * side)}


@pytest.mark.parametrize("on_map", [False, True])
def test_partial_drawing_is_exact_near_each_failure(on_map, monkeypatch):
    monkeypatch.setattr(report, "_MAP_DETAIL", 300)
    monkeypatch.setattr(scenes, "MOST_ROWS", 10)
    monkeypatch.setattr(_drawing, "_COARSEST_GRID", 4)
    graph, places = streets(50)
    data = held(page_of(graph, coordinates=places if on_map else None))
    vertex = list(map(int, data["drawing"]["names"]))
    edges = drawn_edges(data["drawing"])
    assert len(vertex) < graph.n_vertices / 3
    if on_map:
        assert len(vertex) < len(data["drawing"]["map"]["x"]) <= len(vertex) + 300
    network = sb.Connectivity(graph)
    for row, failure in zip(data["points"], network.rank_vertices()[:10], strict=True):
        cut = [vertex[dot] for dot in cut_dots(row) if dot < len(vertex)]
        assert cut == failure.cut_off_vertices()
        for u, v in permutations(row["near"], 2):
            assert ((u, v) in edges) == graph.has_edge(vertex[u], vertex[v])


def test_million_edges():
    graph, places = streets(600)
    page = page_of(graph, coordinates=places)
    assert graph.n_edges > 10**6
    assert len(page.encode()) < 5_000_000
    assert len(held(page)["points"]) >= 500


def test_one_way_ring_lists_few_rows(monkeypatch):
    monkeypatch.setattr(scenes, "_MOST_CUT_OFF", 1000)
    data = held(page_of([(v, (v + 1) % 5000) for v in range(5000)]))
    assert data["summary"]["points"] == 5000
    assert [row["cutVertices"] for row in data["points"]] == [4998] * 5


def test_long_names_cost_rows_and_not_room():
    names = [f"{v}{'🚲' * 500}" for v in range(4000)]
    pairs = zip(names[::4], names[1::4], names[2::4], names[3::4], strict=True)
    page = page_of([edge for a, b, c, d in pairs for edge in ring_of(a, b, c, d)])
    assert len(page.encode()) < 5_000_000
    assert len(held(page)["points"]) > 100


def ring_of(*vertices):
    return zip(vertices, [*vertices[1:], vertices[0]], strict=True)


def map_of(*points):
    ring = ring_of(*range(len(points)))
    return held(page_of(ring, coordinates=dict(enumerate(points))))["drawing"]["map"]


def test_projection():
    plane = map_of((0, 0), (20, 0), (0, 10))
    assert (plane["x"], plane["y"]) == ([0, 10**7, 0], [5 * 10**6, 5 * 10**6, 0])
    assert not plane["globe"]
    assert not map_of((0.1, 0.2), (0.9, 0.5))["globe"]
    # At 60 degrees north, a degree of longitude is half as long as one of latitude.
    for west in 10.5, 179.995:
        east = (west + 0.01 + 180) % 360 - 180
        north = map_of((west, 60), (east, 60), (west, 60.01))
        assert north["x"][1] / north["y"][0] == pytest.approx(0.5, rel=0.001)


def test_odd_coordinates():
    odd = map_of(("1", "2"), (3, 4), (math.nan, 1), (5, 6), ("east", None))
    assert (odd["unplaced"], odd["x"]) == (2, [0, 5 * 10**6, -1, 10**7, -1])
    assert map_of((1, 2), (1, 2)) is None
    assert map_of((1, 2), (math.inf, 2), (10**400, 2)) is None


@pytest.mark.parametrize(
    "text",
    [
        "1,1.5,-2\n2,3,4\n9,0,0\n",
        "Junctions\n\nid;name;Latitude;Longitude\n1;a;-2;1,5\n2;b;4;3\n3;c;;\n",
        "X,Y,node\n1.5,-2,1\n3,4,2\n",
        "node\tX\tY\t;\n1\t1.5\t-2\t;\n2\t3\t4\t;\n",
        "c places\np aux sp co 2\nv 1 1500000 -2000000\nv 2 3000000 4000000\n",
    ],
)
def test_read_coordinates(text):
    points = formats.read_coordinates(io.StringIO(text), sb.Graph([(1, 2), (2, 3)]))
    assert points == {1: (1.5, -2), 2: (3, 4)}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "empty|three columns"),
        ("1,5\n2,6\n", "three columns"),
        ("1,0,0\n2,east,0\n", "line 2.*'east' is not a number"),
        ("1,0,0\n2,1e999,0\n", "line 2.*not a number"),
        ("1,0,0\n2,1\n3,1,1\n", "line 2.*expected a vertex, x and y"),
        ("1,0,0\n1,1,1\n", "line 2.*has a position already"),
        ("1,7,0,0\n2,7,1,1\n", "cannot tell"),
        ("1,0,0\n8,1,1\n", "only 1 of the graph's 3"),
        ("p aux sp co 1\nv 1 2\n", "line 2.*'v ID X Y'"),
    ],
)
def test_bad_coordinates(text, problem):
    with pytest.raises(sb.FormatError, match=problem):
        formats.read_coordinates(io.StringIO(text), sb.Graph([(1, 2), (2, 3)]))


def test_saved_beside_the_summary_or_piped(tmp_path):
    out = tmp_path / "town.html"
    assert run("analyze", TOWN, "--html", out).stdout == run("analyze", TOWN).stdout
    assert run("analyze", TOWN, "--html", "-").stdout == out.read_text("utf-8")
    assert held(out.read_text("utf-8"))["summary"]["title"] == "town.csv"


def test_refusals_leave_files_alone(tmp_path):
    out, bad = tmp_path / "out", tmp_path / "bad.csv"
    out.write_bytes(COORDINATES.read_bytes())
    bad.write_text("from,to\na,\n")
    for arguments, problem in [
        ([out, "--html", out], "also an input"),
        ([TOWN, "--coordinates", out, "--html", out], "also an input"),
        ([TOWN, TOWN, "--html", out], "once for each FILE"),
        ([TOWN, "--csv", out, "--html", out], "cannot share a file"),
        ([TOWN, "--json", "--html", "-"], "cannot share standard output"),
        ([TOWN, "--coordinates", out], "for the map of --html"),
        ([TOWN, "--coordinates", bad, "--html", out], "three columns"),
        ([bad, "--html", out], "line 2"),
    ]:
        assert problem in refusal("analyze", *arguments)
    assert out.read_bytes() == COORDINATES.read_bytes()
    assert sorted(tmp_path.iterdir()) == [bad, out]
