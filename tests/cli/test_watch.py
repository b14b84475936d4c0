"""`strongbridge watch`."""

import gzip
import json
import subprocess
import sys
from collections import Counter, deque

import pytest

import strongbridge as sb
from tests.support.command import TOWN, refusal, run
from tests.support.real_data import data_file

RING = "+ 1 2\n+ 2 3\n+ 3 1\n"
MONTH = 30 * 24 * 3600


def watch(updates, *arguments, status=0):
    given = "watch", *arguments, "--updates", "-", "--json"
    result = run(*given, stdin=updates, status=status)
    return [json.loads(line) for line in result.stdout.splitlines()], result.stderr


def summed(records):
    """Return the points and the bridges that the changes add up to."""
    now = set()
    for record in records:
        fault = record.get("vertex", (record.get("source"), record.get("target")))
        assert (fault in now) == (record["change"] == "gone")
        now ^= {fault}
    return now


def test_each_change_is_one_line_of_json():
    records, _ = watch(RING + "+ 1 3\n")
    assert summed(records) == {1, 3, (1, 2), (2, 3), (3, 1)}
    assert records[0] == {"line": 3, "change": "new", "kind": "vertex", "vertex": 1}
    assert records[-1] == {"line": 4, "change": "gone", "kind": "vertex", "vertex": 2}


@pytest.mark.parametrize(
    "line",
    [
        "+ 1",
        "+ 1 2 3",
        "1 2",
        "-1 2",
        '+ "1 2',
        "+,1,",
        "+ 1 \x1b[2J",
        "- 1 3",
        "- 1 9",
        pytest.param("+ 1 " + "2" * (17 << 20), id="long line"),
    ],
)
def test_a_bad_line_is_reported_and_changes_nothing(line):
    records, errors = watch(f"+ 1 2\n+ 2 3\n{line}\n+ 3 1\n", status=2)
    assert errors.startswith("error: ") and errors.count("\n") == 1
    assert ", line 3: " in errors and len(errors) < 300
    assert summed(records) == summed(watch(RING)[0])
    assert {record["line"] for record in records} == {4}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "lines",
    [
        ['+ Café "Old Mill"', "", "# note", '  +  "Old Mill"  Café  '],
        ["+\tCafé\tOld Mill", "\t\t", "% note", '+ "Old Mill"\tCafé'],
        ["+;Café;Old Mill", ";;", "", '"+", "Old Mill", "Café"'],
    ],
)
def test_updates_as_people_save_them(lines, ending, encoding):
    records, _ = watch(ending.join(lines).encode(encoding))
    assert summed(records) == {("Café", "Old Mill"), ("Old Mill", "Café")}
    assert {record["line"] for record in records} == {4}


def test_names_are_read_as_the_graph_s_were(tmp_path):
    (tmp_path / "g.txt").write_text("1 007\nCafe\u0301 1\n", "utf-8")
    records, _ = watch("+ 007 Café\n", tmp_path / "g.txt")
    assert {r["vertex"] for r in records if "vertex" in r} == {"1", "007", "Cafe\u0301"}


def test_parallel_edges_and_compressed_updates():
    updates = gzip.compress(b"+ 1 2\n+ 2 1\n+ 1 2\n")
    assert summed(watch(updates)[0]) == {(1, 2), (2, 1)}
    assert summed(watch(updates, "--multigraph")[0]) == {(2, 1)}


def test_no_updates_and_bad_usage():
    assert watch("", TOWN)[0] == []
    assert "only once" in refusal("watch", "-", "--updates", "-")
    assert "missing.txt" in refusal("watch", TOWN, "--updates", "missing.txt")


def test_a_pipe_is_answered_before_it_closes():
    command = [sys.executable, "-m", "strongbridge", "watch", "--updates", "-"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, bufsize=1, **pipes) as process:
        process.stdin.write("+ a b\n+ b a\n")
        assert process.stdout.readline() == "line 2: a -> b is now a strong bridge\n"
        process.communicate()
    assert process.returncode == 0


def test_college_messages_in_a_sliding_window():
    with gzip.open(data_file("graphs/CollegeMsg.txt.gz"), "rt") as lines:
        messages = [tuple(map(int, line.split())) for line in lines]
    window, copies, updates, checkpoints = deque(), Counter(), [], {}
    for i, (u, v, time) in enumerate(messages, 1):
        while window and window[0][1] <= time - MONTH:
            old = window.popleft()[0]
            copies[old] -= 1
            updates += ["- {} {}".format(*old)] * (not copies[old])
        updates += [f"+ {u} {v}"] * (not copies[u, v])
        copies[u, v] += 1
        window.append(((u, v), time))
        if i % 6000 == 0 or i == len(messages):
            checkpoints[len(updates)] = sb.Connectivity(list(+copies))
    records, _ = watch("\n".join(updates))
    for line, static in checkpoints.items():
        expected = {*static.strong_articulation_points(), *static.strong_bridges()}
        assert summed(r for r in records if r["line"] <= line) == expected
        assert len(expected) > 100
