"""What the page of `--html` holds, and how it is saved."""

import io
import math
from itertools import accumulate, permutations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge import formats
from strongbridge.page import saved
from strongbridge.page.charts import packed
from strongbridge.page.projection import project
from tests.support import oracle
from tests.support.command import COORDINATES, EXAMPLES, TOWN, answer, refusal, run
from tests.support.generators import FAMILIES, random_cases, random_weights
from tests.support.pages import (
    ask,
    drawn_edges,
    held,
    members,
    page_of,
    question_of,
    streets,
)

MILLFORD = EXAMPLES / "millford.osm"


def tabs_of(page):
    return {tab["key"]: tab for tab in held(page)["tabs"]}


def every_row(tab):
    assert all(len(row["inner"]) == row.get("lesser", 0) for row in tab["rows"])
    return [inner for row in tab["rows"] for inner in (row, *row["inner"])]


def check_split(row, model, whole, is_folded):
    ends, scene = row["ends"], row["scene"]
    failed = [model.vertices[v] for v in ends]
    if len(failed) == 1:
        failure, gone, closed = whole.without(vertices=failed), model.mask(failed), []
    else:
        failure, gone, closed = whole.without(edges=[failed]), 0, [tuple(ends)]
        both_ways = tuple(failed[::-1]) in whole.strong_bridges() and not is_folded
        assert ("↔" in row["title"]) == both_ways
        closed += [closed[0][::-1]] * both_ways
    cut = model.mask(failure.cut_off_vertices())
    (home,) = (piece for piece in whole.pieces if piece >> ends[0] & 1)
    assert members(scene["region"]) == oracle.members(cut)
    numbers = [failure.numbers.cut_off, failure.numbers.lost_pairs]
    assert [*map(int, row["numbers"])] == numbers
    succ, pred = model.neighbours_without(closed)
    for way, neighbours in ("wayIn", succ), ("wayOut", pred):
        reached = oracle.reach(neighbours, home & ~cut & ~gone, model.everything ^ gone)
        assert scene[way] == (reached & cut).bit_count()


def check_access(rows, model, sources, weights):
    tree, expected = oracle.Dominators(model, sources), {}
    for k, u in enumerate(model.vertices):
        cut = [v for v in model.vertices if v != u and tree.dominates(u, v)]
        if cut and sources != [u]:
            weight = sum((weights or {}).get(v, 1) for v in cut)
            expected[k] = weight, oracle.members(model.mask(cut))
    assert expected == {
        row["ends"][0]: (row["numbers"][-1], members(row["scene"]["region"]))
        for row in rows
    }


@pytest.mark.parametrize("family", FAMILIES)
def test_rows_match_the_oracle(family):
    for case, rng in random_cases(family, 10):
        model = case.model()
        weights = random_weights(rng, model.vertices)
        data = held(page := page_of(case.graph(), weights))
        assert data["chart"]["ids"] == list(map(str, model.vertices))
        assert drawn_edges(data["chart"]) == {a for a in model.copies if a[0] != a[1]}
        whole, tabs = oracle.Connectivity(model, weights), tabs_of(page)
        if data["about"]["access"]:
            sources = sb.Access(case.graph()).sources
            check_access(every_row(tabs["vertices"]), model, sources, weights)
            tabs = tabs_of(page_of(case.graph(), weights, by="lost_pairs"))
        for kind, expected in (
            ("vertices", whole.strong_articulation_points()),
            ("edges", whole.strong_bridges()),
        ):
            rows = every_row(tabs[kind])
            assert len(rows) == len(expected)
            for row in rows:
                check_split(row, model, whole, is_folded="inner" not in row)


def test_one_cycle_leaves_the_ranking_of_dependencies():
    chain = [("app", "auth"), ("auth", "rsa"), ("rsa", "asn"), ("auth", "cache")]
    tabs = tabs_of(page_of([*chain, ("asn", "rsa")]))
    assert [row["title"] for row in every_row(tabs["vertices"])] == ["auth", "rsa"]
    rows = ask(question_of([*chain, ("asn", "rsa")]), tab="cycle-edges")["rows"]
    assert [row["title"] for row in rows] == ["rsa ↔ asn"]


def test_a_label_is_not_said_twice():
    names = {f"[root] {v} (expand)": v for v in ("aws.web", "aws.vpc", "aws.net")}
    a, b, c = names
    graph = sb.Graph([(a, b), (b, c)], attributes={"label": names})
    (row,) = tabs_of(page_of(graph))["vertices"]["rows"]
    assert (row["title"], row.get("ids")) == ("aws.vpc", None)


def test_vertices_with_names_come_before_the_names_of_edges():
    graph = sb.Graph([("app", "web"), ("web", "io")], edge_attributes={"name": [*"12"]})
    tabs = tabs_of(page_of(graph))
    assert tabs["vertices"]["rows"][0]["title"] == "web"
    row = tabs["edges"]["rows"][0]
    assert (row["title"], row["ids"]) == ("app → web", "1")


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 1])
def test_packed_sets(share):
    numbers = np.flatnonzero(np.random.default_rng(1).random(5000) < share)
    assert members(packed(numbers)) == numbers.tolist()
    assert len(str(packed(numbers))) < 1000


def test_streets_keep_their_course_and_twins_share_it():
    bent, other = [(0, 0), (5, 5), (10, 0)], [(10, 0), (5, -5), (0, 0)]
    graph = sb.Graph(
        [(0, 1), (1, 0), (1, 0)],
        multigraph=True,
        edge_attributes={"geometry": [bent, other, bent[::-1]], "name": [*"ABA"]},
    )
    chart = held(page_of(graph))["chart"]
    assert [chart["streets"][k] for k in chart["street"]] == ["A", "B"]
    assert chart["twoWay"] == [1, 0]
    assert chart["bends"] == [5 * 10**6, -5 * 10**6, 0, 10**7]


@pytest.mark.parametrize("on_map", [False, True])
def test_partial_chart_is_exact_near_each_failure(on_map, monkeypatch):
    monkeypatch.setattr(saved, "MAP_DETAIL", 300)
    monkeypatch.setattr(saved, "MOST_ROWS", 10)
    graph, places = streets(50)
    data = held(page_of(graph, coordinates=places if on_map else None))
    chart, tab = data["chart"], data["tabs"][1]
    assert len(chart["dots"]) < graph.n_vertices / 2
    assert len(chart["lines"]) - len(chart["street"]) in range(on_map, 301)
    assert tab["cutShort"] and not data["namesAll"]
    edges, dots = drawn_edges(chart), set(accumulate(chart["dots"]))
    spots = sb.Connectivity(graph).rank_vertices().weak_spots()[:10]
    for row, spot in zip(tab["rows"], spots, strict=True):
        cut = [graph.vertices[v] for v in members(row["scene"]["region"])]
        assert cut == spot.cut_off_vertices()
        near = row["scene"]["near"]
        assert dots.issuperset(near)
        for u, v in permutations(near, 2):
            assert ((u, v) in edges) == graph.has_edge(
                *(graph.vertices[w] for w in (u, v))
            )


def test_million_edges(monkeypatch):
    monkeypatch.setattr(saved, "MOST_ROWS", 250)  # it is the map that is large
    graph, places = streets(600)
    page = page_of(graph, coordinates=places)
    assert graph.n_edges > 10**6
    assert len(page.encode()) < 5_000_000
    assert len(tabs_of(page)["edges"]["rows"]) >= 250


def test_one_way_ring_lists_few_rows(monkeypatch):
    monkeypatch.setattr(saved, "MOST_CUT_OFF", 1000)
    tab = tabs_of(page_of([(v, (v + 1) % 5000) for v in range(5000)]))["vertices"]
    (row,) = tab["rows"]
    assert (tab["failures"], row["lesser"], row["scene"]["size"]) == (5000, 4999, 4998)
    assert len(row["inner"]) <= 20


def test_long_names_cost_rows_and_not_room(monkeypatch):
    monkeypatch.setattr(saved, "MOST_BYTES", 1_000_000)
    names = [f"{v}{'🚲' * 500}" for v in range(400)]
    page = page_of([e for k in range(0, 400, 4) for e in ring_of(*names[k : k + 4])])
    assert len(page.encode()) < 1_000_000
    assert len(tabs_of(page)["vertices"]["rows"]) >= 5


def ring_of(*vertices):
    return zip(vertices, [*vertices[1:], vertices[0]], strict=True)


def map_of(*points, planar=False):
    ring = ring_of(*range(len(points)))
    return project(
        question_of(
            ring, coordinates=dict(enumerate(points)), planar=planar
        ).model.network
    )


def test_projection():
    plane = map_of((0, 0), (20, 0), (0, 10))
    assert plane.points.tolist() == [[0, 5 * 10**6], [10**7, 5 * 10**6], [0, 0]]
    assert not plane.record([])["degrees"]
    assert not map_of((0.1, 0.2), (0.9, 0.5)).record([])["degrees"]
    # At 60 degrees north, a degree of longitude is half as long as one of latitude.
    for west, planar in (10.5, False), (179.995, False), (10.5, True):
        east = (west + 0.01 + 180) % 360 - 180
        north = map_of((west, 60), (east, 60), (west, 60.01), planar=planar).points
        assert north[1, 0] / north[0, 1] == pytest.approx(
            1 if planar else 0.5, rel=1e-3
        )


def test_odd_coordinates():
    odd = map_of(("1", "2"), (3, 4), (math.nan, 1), (5, 6), ("east", None))
    assert odd.record([])["unplaced"] == 2
    assert odd.points[odd.known, 0].tolist() == [0, 5 * 10**6, 10**7]
    assert map_of((1, 2), (1, 2)) is None
    assert map_of((1, 2), (math.inf, 2), (10**400, 2)) is None


@pytest.mark.parametrize(
    ("arguments", "tab", "records"),
    [
        ("analyze --from 12", "edges", "edge_spots"),
        ("analyze --every-failure --to 12", "edges", "worst_edges"),
        ("analyze --from 12 --by delay", "delay-edges", "edge_spots"),
        ("analyze --group-by name", "groups", "groups"),
        ("what-if --vertex 4 --edge 20 27", "closure", ""),
        ("what-if --worst 2 --of streets", "closure", ""),
        ("detours --of streets", "detours", "spots"),
        ("pairs --of streets", "pairs", "spots"),
        ("pairs --of vertices", "pairs", "spots"),
        ("suggest --near 400 --reverse", "suggestions", "links"),
    ],
)
def test_each_command_leads_with_its_answer(arguments, tab, records, tmp_path):
    command, *options = arguments.split()
    expected = answer(command, MILLFORD, *options, "--html", tmp_path / "page.html")
    data = held((tmp_path / "page.html").read_text("utf-8"))
    first, worst = data["tabs"][0], expected[records][0] if records else expected
    assert first["key"] == tab and data["about"]["osm"]
    assert first["rows"][0]["numbers"] == [worst[key] for key in first["columns"]]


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
    assert held(out.read_text("utf-8"))["about"]["title"] == "town.csv"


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
        ([TOWN, "--coordinates", bad, "--html", out], "three columns"),
        ([bad, "--html", out], "line 2"),
    ]:
        assert problem in refusal("analyze", *arguments)
    assert out.read_bytes() == COORDINATES.read_bytes()
    assert sorted(tmp_path.iterdir()) == [bad, out]


@pytest.mark.parametrize("is_eastward", [True, False])
def test_the_sea_lies_right_of_the_coast_and_around_islands(is_eastward, tmp_path):
    shapely = pytest.importorskip("shapely")
    points = [(0, 9), (9, 0), (1, 5), (8, 5), (4, 2), (6, 2), (5, 3)]
    nodes = (
        f'<node id="{k}" lon="9.0{x}" lat="47.0{y}"/>'
        for k, (x, y) in enumerate(points, 1)
    )
    ways = [
        ("12", "highway", "primary"),
        ("34" if is_eastward else "43", "natural", "coastline"),
    ]
    ways += [("5675", "natural", "coastline")] * is_eastward
    text = "".join(nodes)
    for k, (refs, key, value) in enumerate(ways, 1):
        inner = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        text += f'<way id="{k}">{inner}<tag k="{key}" v="{value}"/></way>'
    (file := tmp_path / "coast.osm").write_text(f'<osm version="0.6">{text}</osm>')
    (sea,) = held(page_of(file))["geography"]["water"]
    shore, *islands = (np.reshape(ring, (-1, 2)).cumsum(axis=0) for ring in sea)
    is_south = shapely.Polygon(shore).centroid.y > 5 * 10**6
    assert is_south == is_eastward == len(islands)
