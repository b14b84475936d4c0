"""`strongbridge check` and its baseline."""

import json
import os
from pathlib import Path

import pytest

from strongbridge.questions.baseline import Baseline, parse
from tests.support import oracle
from tests.support.command import TOWN, answer, edge_list, prose, refusal, run
from tests.support.generators import FAMILIES, random_cases

STORED = Path(__file__).parents[1] / "stored" / "baseline-format-1.json"
TRIANGLE = "ab ba bc cb ca ac"


@pytest.fixture
def known(tmp_path):
    return tmp_path / "known.json"


def accept(known, text):
    gate = "check", "-", "--no-header", "--baseline", known
    run(*gate, "--update-baseline", stdin=text)
    return known.read_text("utf-8")


def test_without_a_baseline_nothing_is_accepted():
    assert "no single point" in prose("check", "-", stdin=edge_list(TRIANGLE))
    assert "b 1 c" in " ".join(
        run("check", "-", stdin=edge_list("ab bc"), status=1).stdout.split()
    )
    assert "30 single points of failure" in run("check", TOWN, status=1).stdout


def test_only_what_is_new_fails(known):
    before = accept(known, edge_list(f"{TRIANGLE} cd dc"))
    arguments = ["check", "-", "--baseline", known]
    same = prose(*arguments, stdin=edge_list(f"dc cd {TRIANGLE}"))
    assert same == "standard input: no new single point of failure; 3 known"
    assert prose(*arguments, stdin=edge_list(TRIANGLE)).endswith("c c -> d d -> c")
    moved = edge_list(f"{TRIANGLE} cd da")
    assert "2 new single points" in run(*arguments, stdin=moved, status=1).stdout
    assert json.loads(run(*arguments, "--json", stdin=moved, status=1).stdout) == {
        "file": "-",
        "updated": False,
        "known": 2,
        "new_vertices": ["a"],
        "new_edges": [{"source": "d", "target": "a"}],
        "worse": None,
        "gone_vertices": [],
        "gone_edges": [{"source": "d", "target": "c"}],
    }
    assert known.read_text() == before
    assert answer(*arguments, "--update-baseline", stdin=moved)["updated"]
    run(*arguments, stdin=moved)


@pytest.mark.parametrize("family", FAMILIES)
def test_baseline_holds_the_oracles_answer_in_any_vertex_order(family, known):
    for case, rng in random_cases(family, 4):
        edges = [(f"v{hash(u)}", f"v{hash(v)}") for u, v in case.edges] + [("x", "y")]
        known.write_text("".join(Baseline([], [], size=1).text()))  # pins connectivity
        first = accept(known, "".join(f"{u} {v}\n" for u, v in edges))
        rng.shuffle(edges)
        assert accept(known, "".join(f"{u} {v}\n" for u, v in edges)) == first
        model = oracle.Connectivity(oracle.Digraph(edges))
        saved = parse(first.encode(), "")
        assert saved.vertices == sorted(model.strong_articulation_points())
        assert saved.edges == sorted(model.strong_bridges())


def test_stored_baseline_of_format_1():
    edges = 'from,to\n"a ""b""",007\n007,Zürich\nZürich,"a ""b"""\n"a ""b""",x\nx,007\n'
    edges += "007,y\ny,x\nx,y\ny,007\n007,x\n"
    arguments = ["check", "-", "--baseline", STORED, "--json"]
    found = json.loads(run(*arguments, stdin=edges, status=1).stdout)
    assert (found["known"], found["gone_vertices"], found["gone_edges"]) == (4, [], [])
    assert "format 1" in run(*arguments, "--strict", stdin=edges, status=1).stderr


def test_stored_baseline_of_format_2():
    stored = STORED.with_name("baseline-format-2.json")
    arguments = ["check", "-", "--baseline", stored, "--from", "a", "--strict"]
    assert "3 known" in run(*arguments, stdin=edge_list("ab bc")).stdout
    text = stored.read_text("utf-8")
    assert "".join(parse(text.encode(), "").text()) == text


def test_stored_baseline_of_format_2_for_connectivity():
    stored = STORED.with_name("baseline-connectivity-format-2.json")
    arguments = ["check", "-", "--baseline", stored, "--strict"]
    assert "6 known" in run(*arguments, stdin=edge_list("ab bc ca")).stdout


def test_numbers_and_text_stay_apart(known):
    mixed = Baseline(["1", 10, (1, "a"), 1, "\x9b", 2], [("1", 1), (1, "1")], size=1)
    text = "".join(mixed.text())
    assert parse(text.encode(), "")[:2] == (
        [1, 2, 10, "1", "\x9b", (1, "a")],
        [(1, "1"), ("1", 1)],
    )
    assert text.isascii()
    accept(known, edge_list("12 21"))
    done = run(
        "check",
        "-",
        "--baseline",
        known,
        "--json",
        stdin=edge_list("12 21 1x x1"),
        status=1,
    )
    found = json.loads(
        done.stdout
    )  # one name makes all text, and yet they are the same
    assert (found["known"], found["new_vertices"], found["gone_edges"]) == (
        2,
        ["1"],
        [],
    )
    accept(known, edge_list("12 21 1x x1"))
    run("check", "-", "--baseline", known, stdin=edge_list("12 21"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_baseline_as_an_editor_saves_it(known, encoding):
    text = run("check", TOWN, "--baseline", "-", "--update-baseline").stdout
    known.write_text(text, encoding, newline="\r\n")
    run("check", TOWN, "--baseline", known)
    run("check", TOWN, "--baseline", "-", stdin=text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format": 4}', "has format 4"),
        (b'{"format": 2, "vertices": [], "edges": []}', "question"),
        (b'{"format": 1,\n"vertices": [', "line 2: this is not a baseline"),
        (b'{"format": 1,\n<<<<<<< HEAD\n', "merge conflict"),
        (b'{"format": true}', "no format number"),
        (b"[]", "no format number"),
        (b"a,b\n", "not valid JSON"),
        (b'{"\xff"}', "not valid JSON"),
        pytest.param(b"[" * 100_000, "nested", id="deep"),
        (b'{"format": 1, "vertices": []}', '"edges"'),
        (b'{"format": 1, "vertices": [{}], "edges": []}', "an object"),
        (b'{"format": 1, "vertices": [], "edges": ["ab"]}', "pair"),
    ],
)
def test_bad_baseline_is_refused_and_kept(known, content, message):
    known.write_bytes(content)
    for options in ([], ["--update-baseline"]):
        assert message in refusal("check", TOWN, "--baseline", known, *options)
    assert known.read_bytes() == content


def test_baseline_is_whole_and_never_the_input(known, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    update = ["--baseline", known, "--update-baseline"]
    assert "--update-baseline makes one" in refusal("check", TOWN, "--baseline", known)
    assert "--baseline JSON" in refusal("check", TOWN, "--update-baseline")
    assert "once" in refusal("check", "-", "--baseline", "-")
    before = accept(known, edge_list("ab ba"))
    assert "also an input" in refusal("check", known, *update)
    assert "empty" in refusal("check", "-", *update, stdin="")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in refusal("check", TOWN, *update)
    assert (known.read_text(), list(known.parent.iterdir())) == (before, [known])


def test_a_baseline_keeps_its_question(known):
    gate = "check", "-", "--baseline", known
    assert '"question": "access"' in accept(known, edge_list("ab bc ac cd"))
    run(*gate, stdin=edge_list("ab bc ac cd"))
    orphaned = run(*gate, stdin=edge_list("ac bc cd"), status=1).stdout
    assert "serves 3 vertices, and the baseline 4" in orphaned  # b is no new source
    assert "none of the baseline's sources" in refusal(*gate, stdin=edge_list("bc cd"))
    assert '"question": "access"' in accept(known, edge_list("ab bc cb ca"))
    known.unlink()
    assert '"question": "connectivity"' in accept(known, edge_list(TRIANGLE))
    assert "3 components" in run(*gate, stdin=edge_list("ab bc"), status=1).stdout


def test_a_long_list_is_cut_short_but_for_the_csv():
    ring = "".join(f"{v} {(v + 1) % 500}\n" for v in range(500))
    assert len(run("check", "-", stdin=ring, status=1).stdout.splitlines()) < 40
    sheet = run("check", "-", "--csv", "-", stdin=ring, status=1).stdout
    assert len(sheet.splitlines()) == 1001


def test_a_stored_baseline_with_a_limit():
    stored = STORED.with_name("baseline-limit-format-3.json")
    gate = "check", TOWN, "--from", "Hospital", "--baseline"
    assert not answer(*gate, stored, "--limit", 5)["new_edges"]
    assert "--limit 5" in refusal(*gate, stored)
    written = run(*gate, "-", "--limit", 5, "--update-baseline").stdout
    assert written == stored.read_text("utf-8")


def test_a_new_entry_point_is_not_passed_over(known):
    accept(known, edge_list("ab bc"))
    gate, grown = ("check", "-", "--baseline", known), edge_list("ab bc xy yz")
    said = run(*gate, "--no-header", stdin=grown, status=1).stdout
    assert "1 new entry point: x. That fails the check." in said
    run(*gate, "--no-header", "--no-strict", stdin=grown)
    accept(known, grown)
    run(*gate, "--no-header", stdin=grown)


def test_by_lost_pairs_asks_about_the_cycles(known):
    text, by = edge_list("ab bc cd de ef fg gf"), ("--by", "lost-pairs")
    found = json.loads(run("check", "-", *by, "--json", stdin=text, status=1).stdout)
    assert found["new_edges"] == [
        {"source": "f", "target": "g"},
        {"source": "g", "target": "f"},
    ]
    cut = answer("what-if", "-", *by, "--edge", "f", "g", stdin=text)
    assert (cut["lost_pairs"], cut["n_components"]) == (1, 7)
    assert "take no --from" in refusal("check", "-", *by, "--from", "a", stdin=text)
    accept(known, text)
    assert "by lost pairs" in refusal(
        "check", "-", *by, "--baseline", known, stdin=text
    )
