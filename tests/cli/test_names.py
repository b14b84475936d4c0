"""Names, weak spots and weights in what the commands print."""

import csv
import io

import pytest

from tests.support.command import RESIDENTS, TOWN, answer, prose, refusal, run

STREETS = [
    (1, 2, "High Street", 10),
    (2, 3, "High Street", 11),
    (3, 1, "Back Lane", 12),
    (3, 4, "=Mill\x1b[2J Bridge", 13),
    (4, 5, "", 14),
    (5, 6, "", 15),
]


@pytest.fixture
def roads(tmp_path):
    path = tmp_path / "roads.json"
    rows = [
        f'{{"source": {a}, "target": {b}, "name": "{name}", "id": {number}}}'
        for u, v, name, number in STREETS
        for a, b in ((u, v), (v, u))
    ]
    path.write_text(f"[{','.join(rows)}]".replace("\x1b", "\\u001b"))
    return path


def test_rows_have_names_and_keep_their_ids(roads):
    text = prose("analyze", roads, "--every-failure")
    assert r"=Mill\x1b[2J Bridge 3 <-> 4 9 3" in text
    assert r"near =Mill\x1b[2J Bridge 5 <-> 6" in text
    assert r"High Street & Back Lane 3 6 2 cut off: on High Street, Back Lane" in text


def test_csv_and_json_have_spots_and_names(roads):
    rows = list(csv.DictReader(io.StringIO(run("analyze", roads, "--csv", "-").stdout)))
    assert list(rows[0])[-3:] == ["spot", "name", "id"]
    edges = [(r["spot"], r["name"], r["id"]) for r in rows if r["kind"] == "edge"]
    assert edges == [("1", "'=Mill\x1b[2J Bridge", "13")] * 2 + [
        (spot, "", number) for spot, number in [("1", "14")] * 2 + [("2", "15")] * 2
    ]
    spot, _ = answer("analyze", roads)["edge_spots"]
    assert (spot["name"], spot["lesser"]) == ("=Mill\x1b[2J Bridge", 3)


def test_the_page_has_names(roads):
    page = run("analyze", roads, "--html", "-").stdout
    assert '"title":"=Mill\\u001b[2J Bridge"' in page
    assert '"streets":["High Street","Back Lane"' in page


def test_names_that_osmnx_has_joined():
    table = "u,v,name\n1,2,\"['A Road', 'B Road']\"\n2,1,B Road\n"
    assert (
        answer("analyze", "-", stdin=table)["worst_edges"][0]["name"]
        == "A Road / B Road"
    )
    assert (
        len(answer("what-if", "-", "--close", "name=B Road", stdin=table)["edges"]) == 2
    )


def test_the_summary_says_what_unlisted_vertices_weigh(tmp_path):
    weights = tmp_path / "few.csv"
    weights.write_text("Ferry,30\nMarket,100\n")
    text = prose("analyze", TOWN, "--weights", weights)
    assert "total 153, with 1 each for 23 unlisted vertices (--default-weight 0" in text
    options = "--weights", weights, "--default-weight", 0
    assert "total 130, with 0 each" in prose("analyze", TOWN, *options)
    assert answer("what-if", TOWN, "--vertex", "Library", *options)["cut_off"] == 30
    assert "Library 3,000 30" in prose("why", TOWN, "Ferry", "Market", *options)
    assert "Library 3,000 30" in " ".join(
        run("check", TOWN, *options, status=1).stdout.split()
    )


@pytest.mark.parametrize(
    "rows", ["a,0.75\nb,10.5\nc,1.750\n", "a;0,75\nb;10,5\nc;1,750\n"]
)
def test_fractions_serve_either_question(tmp_path, rows):
    (tmp_path / "w.csv").write_text(rows)
    arguments = "what-if", "-", "--edge", "b", "c", "--weights", tmp_path / "w.csv"
    edges = "a b\nb a\nb c\nc b\n"
    found = answer(*arguments, stdin=edges)
    assert (found["cut_off"], found["largest"]) == (1.75, 11.25)
    assert answer(*arguments, "--from", "a", stdin=edges)["cut_off"] == 1.75


def test_weights_from_an_attribute():
    dot = "digraph { a [people=5]; b [kind=x]; c [people=2 kind=x]; "
    dot += "a -> b -> c -> b -> a }"
    for weights, cut_off in ("people", 2), ("kind=x", 0):
        options = "--edge", "a", "b", "--weights", weights
        assert answer("what-if", "-", *options, stdin=dot)["cut_off"] == cut_off
    assert "did you mean 'people'" in refusal(
        "analyze", "-", "--weights", "peple", stdin=dot
    )
    assert "non-negative" in refusal(
        "analyze", TOWN, "--weights", RESIDENTS, "--default-weight", "-1"
    )
