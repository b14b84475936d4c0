"""`strongbridge suggest`."""

import csv
import json

import pytest

import strongbridge as sb
from strongbridge.questions import candidates
from tests.support.command import (
    COORDINATES,
    EXAMPLES,
    RESIDENTS,
    TOWN,
    answer,
    edge_list,
    prose,
    refusal,
    run,
)
from tests.support.real_data import data_file

NEAR = "--near", 500, "--coordinates", COORDINATES
RING = edge_list("ra ab bc cr")


def ends(found):
    return [(link["source"], link["target"]) for link in found["links"]]


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize("of", ["edges", "vertices"])
@pytest.mark.parametrize("kinds", [(), ("--reverse",), NEAR, ("--reverse", *NEAR)])
def test_each_row_agrees_with_a_fresh_analysis(of, kinds):
    options = "--from", "Station", "--weights", RESIDENTS, "--of", of
    found = answer("suggest", TOWN, *options, *kinds, "--to", "Market", "--count", 2)
    with RESIDENTS.open() as file:
        weights = {row[0]: int(row[1]) for row in list(csv.reader(file))[1:]}
    town = sb.Access(sb.read(TOWN), ["Station"], ["Market"], weights=weights)
    rank, risk = getattr(town, f"rank_{of}"), sb.Remedies(town, failing=of).risk
    assert found["links"]
    assert found["risk_before"] == risk
    assert found["worst_before"]["cut_off"] == rank()[0].cut_off
    for link, edge in zip(found["links"], ends(found), strict=True):
        town.add_edges([edge, edge[::-1]][: 1 + link["two_way"]])
        risk -= link["removed"]
        assert risk == sb.Remedies(town, failing=of).risk
        assert link["share"] == link["removed"] / found["risk_before"]
    assert found["risk_after"] == risk
    assert found["worst_after"]["cut_off"] == rank()[0].cut_off


def test_a_chain_says_that_its_links_belong_together(saved):
    weights = saved("weights.csv", "vertex,weight\nb,100\n")
    options = "--from", "r", "--weights", weights, "--default-weight", 0, "--reverse"
    text = prose("suggest", "-", *options, stdin=RING)
    assert "r -> c 0 0.0% 0 helps only together with a later link" in text
    assert "c -> b 200 100% 100 protects: b" in text
    assert "after: none cuts anything off" in text


def test_weight_that_is_newly_served_has_its_own_column(saved):
    options = "--from", "r", "--candidates", saved("links.txt", "r u\n")
    graph = edge_list("ra ab br ub")
    (link,) = answer("suggest", "-", *options, stdin=graph)["links"]
    assert (link["removed"], link["protected"], link["newly_served"]) == (2, 1, 1)
    assert "Newly served" in prose("suggest", "-", *options, stdin=graph)


@pytest.mark.parametrize("lengths", [(10, 30), (0.001, 0.003)])
def test_lengths_are_the_odds_whatever_their_unit(lengths):
    roads = "source,target,length\nr,a,{}\na,b,{}\n".format(*lengths)
    options = "suggest", "-", "--from", "r"
    risk = answer(*options, stdin=roads)["risk_before"]
    assert risk == pytest.approx(2 * lengths[0] + lengths[1])
    assert "Each edge counts by its length" in prose(*options, stdin=roads)
    assert answer(*options, "--odds", "equal", stdin=roads)["risk_before"] == 3


def test_other_odds_and_missing_lengths():
    roads = "source,target,length,floods\nr,a,,7\na,b,5,1\n"
    options = "suggest", "-", "--from", "r"
    assert "has no length; --odds equal" in refusal(*options, stdin=roads)
    assert answer(*options, "--odds", "floods", stdin=roads)["risk_before"] == 15
    assert "did you mean 'floods'" in refusal(*options, "--odds", "flood", stdin=roads)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,cost\nLighthouse,Orchard,900\nCollege,Hospital,150.5\n",
        "\ufeffProject;Cost;From;To\r\nA;900;Lighthouse;Orchard\r\nB;150,5;College;Hospital\r\n",
    ],
)
def test_a_table_of_candidates_with_costs(saved, text):
    options = "suggest", TOWN, "--candidates", saved("links.csv", text)
    assert answer(*options, "--budget", 1100)["cost"] == 1050.5
    assert ends(answer(*options, "--budget", 200)) == [("College", "Hospital")]
    assert "Try a larger --budget" in prose(*options, "--budget", 100)
    assert not answer(*options, "--one-way")["links"][0]["two_way"]
    assert answer(*options, "--close", "College")["candidates"] == 1


def test_only_a_column_that_says_so_holds_the_costs(saved):
    named = saved("named.csv", "from,to,project\nCollege,Hospital,Link Road\n")
    assert answer("suggest", TOWN, "--candidates", named)["cost"] == 1
    dated = saved("dated.csv", "from,to,year\nCollege,Hospital,2031\n")
    assert "and 'cost'" in refusal("suggest", TOWN, "--candidates", dated)
    blank = saved("blank.csv", "from,to,cost\nCollege,Hospital,\nPark,Quay,5\n")
    assert "line 2: '' is not" in refusal("suggest", TOWN, "--candidates", blank)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Park,Colege,5", "line 3: the graph has no vertex 'Colege'; did you mean"),
        ("Park,College,-5", "line 3: '-5' is not a non-negative cost"),
        ("Park,College,", "line 3: '' is not a non-negative cost"),
    ],
)
def test_a_bad_candidate_is_named(saved, row, message):
    table = saved("links.csv", f"from,to,cost\nPark,Quay,1\n{row}\n")
    assert message in refusal("suggest", TOWN, "--candidates", table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--near", 100], "--near: the vertices have no coordinates"),
        (["--near", "nan"], "not a non-negative number"),
        (["--budget", -1], "not a non-negative number"),
        (["--count", 0], "--count"),
        (["--cure", "--count", 2], "--cure mends the whole graph"),
        (["--cure", "--from", "Park"], "--cure mends the whole graph"),
        (["--updates", TOWN], "it is also an input"),
    ],
)
def test_bad_options(options, message):
    assert message in refusal("suggest", TOWN, *options)


def test_too_many_near_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(candidates, "MAX_NEAR", 299)
    options = "suggest", TOWN, "--near", 10**6, "--coordinates", COORDINATES
    assert "--near: more than 299 pairs" in refusal(*options)
    monkeypatch.setattr(candidates, "MAX_NEAR", 300)
    assert answer(*options)["links"]


def test_when_nothing_helps_it_says_what_might():
    text = prose("suggest", "-", "--reverse", stdin=edge_list("ab ba bc cb"))
    assert "no candidate lowers it. Try --near METRES" in text
    assert "--multigraph allows" in prose("suggest", "-", stdin=edge_list("ab ba"))
    assert "nothing to build" in prose(
        "suggest", "-", stdin=edge_list("ab ba bc cb ac ca")
    )


def test_a_source_in_a_dead_end_gets_a_warning():
    assert "dead end" in prose("suggest", TOWN, "--from", "Lighthouse")
    assert "dead end" not in prose("suggest", TOWN, "--from", "Market")


def test_near_keeps_off_motorways_bridges_and_tunnels(saved):
    roads = """source,target,highway,bridge,tunnel
        a,m,motorway_link,,
        m,n,motorway,,
        a,mid,primary,yes,
        mid,b,primary,viaduct,no
        a,deep,primary,,yes
        a,c,primary,no,
        c,d,primary,,""".replace(" ", "")
    places = enumerate(["a", "m", "n", "mid", "b", "deep", "c", "d"])
    table = saved("xy.csv", "vertex,x,y\n" + "".join(f"{v},{x},0\n" for x, v in places))
    options = "suggest", "-", "--from", "a"
    found = answer(*options, "--near", 99, "--coordinates", table, stdin=roads)
    assert (found["candidates"], ends(found), found["cost"]) == (1, [("a", "d")], 7)
    assert answer(*options, "--reverse", stdin=roads)["candidates"] == 5
    assert "ignore terrain" in prose("suggest", TOWN, *NEAR)


def test_a_dual_trunk_road_counts_as_a_motorway(saved):
    roads = "source,target,highway\na,b,trunk\nb,a,trunk\nb,c,primary\nc,d,trunk_link\n"
    roads += "d,e,trunk\n"
    places = "".join(f"{v},{x},0\n" for x, v in enumerate("abcde"))
    near = "--near", 9, "--coordinates", saved("xy.csv", f"vertex,x,y\n{places}")
    options = "suggest", "-", "--from", "a"
    assert answer(*options, *near, stdin=roads)["candidates"] == 1  # a to c
    assert answer(*options, "--reverse", stdin=roads)["candidates"] == 1  # c to b


def test_what_a_closure_cuts_off_is_not_passed_over():
    pytest.importorskip("osmium")
    asked = "suggest", EXAMPLES / "millford.osm", "--from", "amenity=fire_station"
    asked += "--weights", "building=*", "--close", "name=Mill Bridge"
    assert "The closure itself cuts off 11 buildings" in prose(*asked, "--near", 500)
    sheet = run(*asked, "--reopen", "--csv", "-").stdout
    assert '"4 -> 16 / 16 -> 4"' in sheet


def test_saved_links_are_candidates_by_their_layer(tmp_path):
    pytest.importorskip("pyogrio")
    asked, file = ("suggest", EXAMPLES / "millford.osm"), tmp_path / "links.gpkg"
    first = answer(*asked, "--near", 500, "--geo", file)
    assert ends(answer(*asked, "--candidates", f"{file}:links")) == ends(first) != []
    assert "FILE:LAYER" in refusal(*asked, "--candidates", file)
    assert "has no layer" in refusal(*asked, "--candidates", f"{TOWN}:links")


def test_watch_reads_the_saved_cure(saved, tmp_path):
    graph = saved("odd.csv", 'from,to\n"a ""b""",",c"\n",c",-d\n-d,e\ne,"a ""b"""\n')
    run("suggest", graph, "--cure", "--updates", tmp_path / "works.txt")
    lines = run("watch", graph, "--updates", tmp_path / "works.txt", "--json").stdout
    changes = [(c["change"], c["kind"]) for c in map(json.loads, lines.splitlines())]
    assert sorted(changes) == [("gone", "edge")] * 4 + [("gone", "vertex")] * 4


def test_the_cure_in_json_passes_the_checker():
    found = answer("suggest", TOWN, "--cure")
    edges = [(edge["source"], edge["target"]) for edge in found["edges"]]
    sb.verify_cure(sb.read(TOWN), edges, [*found["certificate"].values()])
    message = refusal("suggest", "-", "--cure", stdin=edge_list("ab ba"))
    assert "no cure without parallel edges; --multigraph" in message


def test_csv_has_the_rows_of_json():
    rows = list(csv.DictReader(run("suggest", TOWN, "--csv", "-").stdout.splitlines()))
    links = answer("suggest", TOWN)["links"]
    assert [{key: row[key] for key in links[0]} for row in rows] == [
        {key: str(value) for key, value in link.items()} for link in links
    ]


def test_the_best_link_for_geant():
    options = "--count", 1, "--odds", "equal"
    found = answer("suggest", data_file("software/Geant2012.json"), *options)
    assert (found["risk_before"], found["risk_after"]) == (10, 6)


def test_short_links_in_manhattan_on_a_map(tmp_path):
    file, geo = data_file("graphs/lowermanhattan.graphml.gz"), tmp_path / "out.geojson"
    found = answer("suggest", file, "--near", 60, "--budget", 200, "--geo", geo)
    assert 0 < found["cost"] <= 200
    assert all(link["cost"] <= 60 and link["name"] for link in found["links"])
    features = [f["properties"] for f in json.loads(geo.read_text())["features"]]
    assert ends({"links": [f for f in features if f["layer"] == "links"]}) == ends(
        found
    )
    assert any(f["layer"] == "protected" for f in features)
