"""--from, --to, --close, --by and --group-by, and the detours command."""

import csv
import io
import json

import pytest

import strongbridge as sb
from strongbridge.questions import detours
from tests.support.command import TOWN, answer, edge_list, prose, refusal, run

# Two roads of different lengths join the station to the square.
NETWORK = """digraph {
  station [kind=fire, zone=north]; square [zone=north]; farm [height=9, zone=south];
  "old mill" [height=2, zone=south];
  station -> square [name="Short Cut", length=1, id=s1];
  station -> square [name="Ring Road", length=4, id=s2, depth=0.7];
  square -> station [name="Short Cut", length=1, id=s3];
  square -> "old mill" [name="Mill Lane", length=2, id=s4, depth=0.2];
  "old mill" -> square [name="Mill Lane", length=2, id=s5];
  "old mill" -> farm [name="Short Cut", length=3, id=s6];
  farm -> "old mill" [name="Short Cut", length=3, id=s7];
}"""


@pytest.fixture
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.dot").write_text(NETWORK)
    return "net.dot"


def side_file(text):
    with open("side.csv", "w") as file:  # noqa: PTH123
        file.write(text)
    return "side.csv"


def test_analyze_says_what_the_library_does():
    access = sb.Access(sb.read(TOWN), ["Hospital", "Quay"], ["Market"])
    ends = "--from", "Quay", "--from", "Hospital", "--to", "Market"
    for by in "cut_off", "delay":
        options = *ends, "--by", by.replace("_", "-"), "--top", "all"
        found = answer("analyze", TOWN, *options)
        expected = [(*f.edge, getattr(f, by)) for f in access.rank_edges(by)]
        assert [
            (r["source"], r["target"], r[by]) for r in found["worst_edges"]
        ] == expected
        sheet = csv.DictReader(
            io.StringIO(run("analyze", TOWN, *options, "--csv", "-").stdout)
        )
        assert [
            (r["source"], r["target"], int(r[by])) for r in sheet if r["source"]
        ] == expected
        spots = [
            (s.worst.vertex, len(s.lesser))
            for s in access.rank_vertices(by).weak_spots()
        ]
        assert [(r["vertex"], r["lesser"]) for r in found["vertex_spots"]] == spots
        assert (found["access"]["targets"], found["access"]["served"]) == (
            ["Market"],
            25,
        )
    assert '"asked":true' in run("analyze", TOWN, *ends, "--html", "-").stdout


@pytest.mark.parametrize(
    ("text", "sources"),
    [
        ("kind=fire", ["station"]),
        ("height>2", ["farm"]),
        ("height>=2", ["farm", "old mill"]),
        ("height=*", ["farm", "old mill"]),
        ("old mill", ["old mill"]),
        ("old mill\nfarm\n", ["farm", "old mill"]),
        ("place\nfarm\n", ["farm"]),
        ("Stations\n\nbeds;place\n4;old mill\n", ["old mill"]),
    ],
)
def test_ways_to_name_vertices(network, text, sources):
    text = side_file(text) if "\n" in text else text
    assert answer("analyze", network, "--from", text)["access"]["sources"] == sources


@pytest.mark.parametrize(
    ("text", "edges", "delay"),
    [
        ("depth>0.5", 1, "No route that is left gets longer"),
        ("id=s1", 1, "3 vertices go 3 farther"),
        ("name=Short Cut", 4, "2 vertices go 3 farther"),
        ("from,to\nstation,square\n", 1, "3 vertices go 3 farther"),
        ("station,square\nstation,square\n", 2, "3 vertices are no longer served"),
        ("from,to,id\nstation,square,s2\n", 1, "No route that is left gets longer"),
        ("id\ns1\ns3\n", 2, "3 vertices go 3 farther"),
        ("name\nMill Lane\n", 2, "2 vertices are no longer served"),
        ("old mill\n", 0, "1 vertex is no longer served"),
        ("zone=south", 0, "Every other vertex that was served still is"),
    ],
)
def test_ways_to_close(network, text, edges, delay):
    options = "--from", "station", "--close", side_file(text) if "\n" in text else text
    found = answer("what-if", network, *options)
    assert len(found["edges"]) == edges
    assert delay in prose("what-if", network, *options)
    left = 4 - len(found["vertices"]) - found["cut_off"]
    assert answer("analyze", network, *options)["access"]["served"] == left


def test_every_command_takes_closures(network):
    found = answer("components", network, "--close", "name=Mill Lane")
    assert sorted(map(len, found["components"])) == [2, 2]
    chain = edge_list("ab bc cd")
    found = answer("analyze", "-", "--close", "b", stdin=chain)["access"]
    assert (found["sources"], found["served"]) == (["a"], 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            ["--from", "statoin"],
            "--from: the graph has no vertex 'statoin'; did you mean 'station'",
        ),
        (["--to", "places.csv"], "nor is there such a file"),
        (["--from", "kind=fir"], "nothing matches 'kind=fir'; did you mean 'fire'"),
        (["--from", "knd=fire"], "did you mean 'kind'"),
        (["--close", "depth>3"], "run from 0.2 to 0.7"),
        (["--close", "depth>deep"], "is not a number"),
        (["--from", "station", "--close", "station"], "closes all that --from names"),
        (["--by", "delay"], "needs --from or --to"),
        (["--group-by", "nme"], "did you mean 'name'"),
    ],
)
def test_bad_options(network, options, message):
    assert message in refusal("analyze", network, *options)


def test_a_bad_row_is_named(network):
    assert "or a slip for 'square'" in refusal(
        "analyze", network, "--from", side_file("sqare\nfarm\n")
    )
    message = refusal("analyze", network, "--from", side_file("farm\nsqare\n"))
    assert (
        "side.csv, line 2: the graph has no vertex 'sqare'; did you mean 'square'"
        in message
    )


def test_lengths_matter_only_to_delays():
    table = "from,to,length\na,b,1\nb,c,-2\na,c,1\n"
    assert "('b', 'c') is -2" in refusal("analyze", "-", "--by", "delay", stdin=table)
    assert "('b', 'c') is -2" in refusal("detours", "-", stdin=table)
    assert "delay is unknown" in prose(
        "what-if", "-", "--from", "a", "--vertex", "b", stdin=table
    )
    assert answer("why", "-", "c", stdin=table)["path"] == ["a", "c"]
    assert "in steps" in prose(
        "analyze", "-", "--by", "delay", stdin=edge_list("ab bc ac")
    )


def test_groups_with_one_name_that_lie_apart(network):
    found = answer("analyze", network, "--from", "station", "--group-by", "name")[
        "groups"
    ]
    assert [(g["name"], g["cut_off"]) for g in found] == [
        ("Mill Lane", 2),
        ("Short Cut", 1),
    ]
    options = "--from", "station", "--group-by", "name", "--by", "delay"
    assert "Short Cut 2 edges at station 9 0" in prose("analyze", network, *options)
    found = answer("analyze", network, "--to", "farm", "--group-by", "zone")["groups"]
    assert [(g["name"], g["cut_off"]) for g in found] == [("south", 2)]


def test_a_long_list_of_closures_is_summed_up(network):
    assert prose("what-if", network, "--close", "name=*").startswith(
        "Without 7 edges, on Short Cut"
    )


def test_why_a_vertex_can_be_cut_off(network):
    found = answer("why", network, "farm", "--from", "kind=fire")
    assert found["path"] == ["station", "square", "old mill", "farm"]
    assert found["separating_vertices"] == ["station", "square", "old mill"]
    assert len(found["separating_edges"]) == 2
    assert "a is not served" in prose("why", "-", "a", "--from", "b", stdin="a b\n")
    assert "only one vertex" in refusal(
        "why", network, "farm", "square", "--to", "farm"
    )
    assert "Missing a second vertex" in refusal("why", network, "farm")


def test_watch_says_who_loses_access(network):
    updates = '+ station farm\n- square "old mill"\n- station farm\n'
    text = prose("watch", network, "--from", "station", "--updates", "-", stdin=updates)
    assert "line 1: square (Short Cut & Ring Road) is no longer a single point" in text
    assert "line 3: 2 vertices are no longer served" in text


def test_a_gate_on_access(tmp_path):
    gate = "check", "-", "--baseline", tmp_path / "known.json", "--from", "a"
    run(*gate, "--update-baseline", stdin=edge_list("ab bc ac cd"))
    run(*gate, "--strict", stdin=edge_list("ab bc ac cd"))
    run(*gate, stdin=edge_list("ab bc ac cd de"), status=1)
    run(*gate, "--min-cut-off", 3, stdin=edge_list("ab bc ac cd de"))
    run(*gate, "--no-strict", stdin=edge_list("ab bc ac dc"))
    done = run(*gate, stdin=edge_list("ab bc ac dc"), status=1)
    assert "serves 3 vertices, and the baseline 4" in done.stdout
    assert "was made with --from 'a'" in refusal(*gate[:-2], stdin=edge_list("ba"))
    assert "has --from 'b'" in refusal(*gate[:-1], "b", stdin=edge_list("ab"))


def test_a_strict_gate_on_components(tmp_path):
    gate = "check", "-", "--baseline", tmp_path / "known.json"
    triangle = "ab ba bc cb ca ac"
    run(*gate, "--update-baseline", stdin=edge_list(triangle))
    run(*gate, "--strict", stdin=edge_list(triangle))
    for network in edge_list(f"{triangle} cd"), "digraph {}":
        run(*gate, "--no-strict", stdin=network)
        assert json.loads(run(*gate, "--json", stdin=network, status=1).stdout)["worse"]


def rows_of(ranking):
    return [(*f.edges[0], f.delay, f.cut_off) for f in ranking]


def worst(*arguments, **options):
    found = answer("detours", *arguments, "--top", "all", **options)["worst"]
    return [(r["source"], r["target"], r["delay"], r["cut_off"]) for r in found]


@pytest.mark.parametrize("of", ["edges", "streets"])
def test_detours_says_what_the_library_does(of):
    assert worst(TOWN, "--of", of) == rows_of(sb.detours(sb.read(TOWN), of=of))
    sheet = run("detours", TOWN, "--of", of, "--csv", "-").stdout.splitlines()
    assert len(sheet) == 1 + len(worst(TOWN, "--of", of))
    assert "estimate" in prose("detours", TOWN, "--of", of, "--sample", 5)
    assert "Worst" not in prose("detours", TOWN, "--of", "vertices", "--top", 0)


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,trips\n1,3,2.5\n3,1,4\n",
        "km;to;from;demand\n9;3;1;2,5\n9;1;3;3\n9;1;3;1\n",
        "1 3 2.5\n3 1 4\n",
        "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 6.5\n<END OF METADATA>\n\n"
        "Origin \t1\n  1 :  0.0;  3 : 2.5;\n~ none\nOrigin 3\n 1 : 4.0; 9 : 0;\n",
    ],
)
def test_tables_of_trips(network, text):
    edges = [(1, 2), (2, 3), (1, 3), (3, 1)]
    expected = rows_of(sb.detours(edges, trips={(1, 3): 2.5, (3, 1): 4}))
    assert (
        worst("-", "--trips", side_file(text), stdin=edge_list("12 23 13 31"))
        == expected
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,5\n1,7,1\n", "line 2: the graph has no vertex '7'"),
        ("1,2,-5\n", "not a non-negative number"),
        ("1,2,5,6\n", "cannot tell"),
        ("1;2;1.200\n", "thousands or a fraction"),
        ("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\nOrigin 1\n2 : 3;\n", "cut off"),
        ("<NUMBER OF ZONES> 2\n2 : 3;\n", "line 2: expected 'Origin N'"),
    ],
)
def test_bad_trips(network, text, message):
    assert message in refusal("detours", "-", "--trips", side_file(text), stdin="1 2\n")


def test_consecutive_edges_of_one_corridor_share_a_row(network):
    table = "from,to,name\na,b,Main\nb,c,Main\nc,d,Main\nd,e,Side\n"
    table += "".join(f"{u},{v},Long\n" for u, v in ["ap", "pq", "qr", "rs", "st", "te"])
    text = prose("detours", "-", "--trips", side_file("a,e,1\n"), stdin=table)
    assert "Lesser Main a -> b 2 0 3 1 trip goes 2 steps farther" in text


def test_a_long_wait_is_announced(monkeypatch):
    assert "--sample" not in run("detours", TOWN).stderr
    monkeypatch.setattr(detours, "LONG", 1e-9)
    assert "25 origins will take about" in run("detours", TOWN).stderr


def test_what_if_gives_the_delay_in_json_too():
    options = "what-if", "-", "--from", "a", "--edge", "a", "c"
    table = "from,to,length\na,c,1\na,b,2\nb,c,{}\n"
    assert answer(*options, stdin=table.format(3))["delay"] == 4
    assert answer(*options, stdin=table.format(""))["delay"] is None
