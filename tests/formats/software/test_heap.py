"""V8 heap snapshots: the graph, and what `heap` says of it."""

import io
import json
import random
import re
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.formats.software.heap_census import Growth, HeapCensus
from strongbridge.formats.software.heap_rules import load_heap
from strongbridge.formats.streams import source
from tests.support.command import EXAMPLES, TOWN, answer, prose, refusal, run
from tests.support.heap_checks import check_heap
from tests.support.heaps import random_heap, snapshot
from tests.support.reading import check_every_cut_is_refused, read, refused
from tests.support.real_data import data_file

BEFORE, AFTER = (EXAMPLES / f"shop-{when}.heapsnapshot" for when in ("before", "after"))
TOP = {1: ("synthetic", "", 0), 3: ("object", "global", 8)}
ENTRY = [(1, "shortcut", "global", 3)]
SMALL = snapshot(
    TOP | {5: ("string", 'é "\\\n', 16)}, [*ENTRY, (3, "property", "s", 5)]
)


def objects(sizes, edges):
    """Return a snapshot of objects under `global`, which is 3."""
    nodes = TOP | {v: ("object", "Thing", size) for v, size in sizes.items()}
    return snapshot(nodes, ENTRY + [(u, "property", name, v) for u, name, v in edges])


def paths(text):
    return [row["path"] for row in answer("heap", "-", stdin=text)["holders"]]


def growth_of(old, new):
    return Growth(*(HeapCensus(load_heap(io.StringIO(t))) for t in (old, new))).report(
        99
    )


@pytest.mark.large
@pytest.mark.parametrize("when", ["before", "after"])
def test_every_object_is_as_in_devtools(when):
    graph = sb.read(data_file(f"software/leak-{when}.heapsnapshot.xz"))
    file = data_file(f"software/leak-{when}.devtools.csv.gz")
    expected = np.loadtxt(file, np.int64, delimiter=",", skiprows=1).tolist()
    tree, size = sb.Dominators(graph, roots=graph.roots), graph.attributes["size"]
    retained = tree.retained_sizes("size")
    found = [[v, tree.idom(v) or v, size[v], retained[v]] for v in graph.vertices]
    assert found == sorted(expected)


@pytest.mark.large
def test_the_planted_leak_comes_first():
    old, new = (
        data_file(f"software/leak-{w}.heapsnapshot.xz") for w in ("before", "after")
    )
    found = answer("heap", new, "--baseline", old)
    assert (found["objects"], found["size"]) == (52_814, 3_853_449)
    assert found["growth"]["size"] == 3_853_449 - 3_531_905
    first, *rest = found["growth"]["holders"]
    assert (first["path"], first["retained"]) == (
        "global.app.bus._events.tick",
        357_248,
    )
    assert not any("bus" in row["path"] for row in rest)
    assert {"class": "Session", "count": 450, "size": 21_600} in found["growth"][
        "classes"
    ]
    assert "global.app.fixtures.key.<WeakMap value>.data" in str(found["holders"])


def test_random_heaps_follow_the_rules():
    for seed in range(150):
        check_heap(*random_heap(random.Random(seed)))


@pytest.mark.parametrize("block", [1, 7, 64])
def test_chunks_may_end_anywhere(block, monkeypatch):
    expected = read(SMALL)
    monkeypatch.setattr(source, "BLOCK", block)
    graph = read(SMALL, format="heap")
    assert (graph, graph.attributes["label"][5]) == (expected, 'é "\\\n')


def test_a_snapshot_that_was_saved_again():
    for text in json.dumps(json.loads(SMALL), indent=2), SMALL.replace("\n", "\r\n"):
        assert read(text.encode("utf-16")) == read(text) == read(SMALL)


def test_a_chain_of_owners_is_one_row():
    edges = [(3, "a", 5), (5, "b c", 7), (7, "d", 9), (3, "e", 11)]
    text = objects({5: 8, 7: 8, 9: 6000, 11: 4000}, edges)
    assert paths(text) == ["global", 'global.a["b c"].d', "global.e"]


def test_a_linked_list_is_one_row():
    links = range(7, 4007, 2)
    edges = [
        (3, "queue", 5),
        (5, "head", 7),
        *((u, "next", v) for u, v in pairwise(links)),
    ]
    assert paths(objects(dict.fromkeys([5, *links], 16), edges)) == [
        "global.queue.head"
    ]


def test_a_long_path_is_shortened():
    chain = [3, *range(5, 105, 2)]
    edges = [(u, f"f{v}", v) for u, v in pairwise(chain)]
    (path,) = paths(objects(dict.fromkeys(chain[1:], 0) | {103: 999}, edges))
    assert re.fullmatch(r"global\.f5\S+\.f19 \(34 more\) \.f89\S+\.f103", path)


def test_growth_is_net_and_a_new_owner_is_none(tmp_path):
    old = objects(
        {5: 10, 7: 9000, 9: 10, 11: 500, 13: 10},
        [
            (3, "a", 5),
            (5, "x", 7),
            (3, "x", 7),
            (3, "b", 9),
            (9, "old", 11),
            (3, "c", 13),
        ],
    )
    added = range(101, 141, 2)  # 12 under b and 8 under c
    new = objects(
        {5: 10, 7: 9000, 9: 10, 13: 10} | dict.fromkeys(added, 50),
        [(3, "a", 5), (5, "x", 7), (3, "b", 9), (3, "c", 13)]
        + [(9 if v < 125 else 13, f"n{v}", v) for v in added],
    )
    (file := tmp_path / "old").write_text(old)
    growth = answer("heap", "-", "--baseline", file, "--top", "all", stdin=new)[
        "growth"
    ]
    rows = {
        row["path"]: (row["growth"], row["new_objects"]) for row in growth["holders"]
    }
    assert (growth["size"], growth["objects"]) == (500, 19)
    assert (rows["global.b"], rows["global.c"]) == ((100, 12), (400, 8))
    assert "global.a" not in rows


def test_natives_that_only_changed_their_ids_have_not_grown():
    growth = answer("heap", AFTER, "--baseline", BEFORE, "--top", "all")["growth"]
    assert not [row for row in growth["holders"] if "IsolateData" in row["name"]]


def test_a_path_starts_at_a_global_object_where_it_can():
    nodes = {1: ("synthetic", "", 0), 3: ("synthetic", "(Handle scope)", 0)}
    nodes |= {v: ("object", f"C{v}", 100 * v) for v in (7, 9, 11)}
    nodes[5] = "object", "Window [JSGlobalObject] / page", 8
    edges = [(1, "element", 1, 3), (3, "element", 1, 9), (3, "element", 2, 11)]
    edges += [(1, "element", 2, 5), (5, "property", "a", 7), (7, "property", "b", 9)]
    found = answer("heap", "-", stdin=snapshot(nodes, edges))["holders"]
    paths = {row["id"]: row["path"] for row in found}
    assert (paths[9], paths[11]) == ("Window.a.b", "(Handle scope)[2]")


def test_a_path_starts_at_the_global_object_of_newer_nodes():
    nodes = {
        1: ("synthetic", "", 0),
        3: ("hidden", "system / NativeContext", 8),
        5: ("object", "global (global*)", 8),
        7: ("object", "Thing", 999),
    }
    edges = [(1, "shortcut", "2", 3), (3, "internal", "global_object", 5)]
    assert paths(snapshot(nodes, [*edges, (5, "property", "a", 7)])) == ["global.a"]


def test_code_and_shapes_are_not_the_programs_own_growth():
    old, edges = TOP | {5: ("closure", "f", 64)}, [*ENTRY, (3, "property", "f", 5)]
    added = {
        7: ("code", "f", 9000),
        9: ("array", "", 700),
        11: ("object shape", "system / Map", 80),
        13: ("string", "mine", 20),
    }
    ends = [(5, 7), (7, 9), (5, 11), (3, 13)]
    new = snapshot(old | added, edges + [(u, "internal", "x", v) for u, v in ends])
    found = growth_of(snapshot(old, edges), new)
    assert (found["size"], found["own_size"]) == (9800, 20)
    assert [row["id"] for row in found["holders"]] == [13]


def test_the_wrong_order_is_refused():
    with pytest.raises(ValueError, match="wrong order"):
        growth_of(AFTER.read_text(), BEFORE.read_text())
    big = objects({5: 9000, 7: 8}, [(3, "a", 5), (3, "b", 7)])
    assert growth_of(big, objects({7: 8}, [(3, "b", 7)]))["own_size"] == -9000


def scope_heap(nodes, edges):
    """Return a snapshot in which the function `global.f` has the scope 7."""
    scope = {5: ("closure", "f", 8), 7: ("object", "system / Context", 8)}
    entry = [*ENTRY, (3, "property", "f", 5), (5, "internal", "context", 7)]
    return snapshot(TOP | scope | nodes, entry + edges)


def test_a_chain_of_closures_is_blamed_on_its_variable():
    nodes, edges, scope, name = {}, [], 7, "current"
    for job in range(101, 701, 6):
        nodes[job], nodes[job + 2] = ("object", "Job", 99), ("closure", "run", 8)
        nodes[job + 4] = "object", "system / Context", 8
        edges += [(scope, "context", name, job), (job, "property", "run", job + 2)]
        edges.append((job + 2, "internal", "context", job + 4))
        scope, name = job + 4, "before"
    assert paths(scope_heap(nodes, edges)) == ["global.f.<context>.current"]


def test_each_of_two_collections_is_named():
    def heap(visits):
        nodes = {9: ("object", "Map", 8), 11: ("array", "", 8), 13: ("object", "A", 8)}
        edges = [(7, "context", "byUrl", 9), (9, "internal", "table", 11)]
        edges.append((7, "context", "recent", 13))
        for v in visits:  # the map refers to each twice, which counts once
            nodes[v] = "object", "Visit", 100
            edges += [(u, "element", v, v) for u in (11, 11, 13)]
        return scope_heap(nodes, edges)

    rows = growth_of(heap([]), heap(range(101, 501, 2)))["holders"]
    assert {(row["path"], row["growth"], row["shared"]) for row in rows} == {
        (f"global.f.<context>.{name}", 20_000, 20_000) for name in ("byUrl", "recent")
    }


def test_detached_nodes_are_named_as_in_devtools():
    names = {5: "<div id=a>", 7: "<b>", 9: "<body>", 11: "Style", 13: "<i>", 15: "<u>"}
    nodes = TOP | {v: ("native", name, 8) for v, name in names.items()}
    ends = [(3, 5), (5, 7), (3, 9), (9, 11), (5, 11), (5, 17), (17, 13)]
    edges = [*ENTRY, (5, "hidden", 0, 15), *((u, "element", v, v) for u, v in ends)]
    text = snapshot(nodes | {17: ("object", "Data", 8)}, edges, {5: 2, 9: 1, 17: 2})
    labels = read(text).attributes["label"]
    assert [v for v in labels if labels[v].startswith("Detached ")] == [5, 7]
    classes = answer("heap", "-", stdin=text)["classes"]
    assert "Detached <div>" in [row["class"] for row in classes]


def test_the_gate():
    arguments = "heap", AFTER, "--baseline", BEFORE, "--max-growth"
    size = answer(*arguments[:-1])["growth"]["size"]
    assert answer(*arguments, size)["passed"]
    assert "past the limit" in run(*arguments, size - 1, status=1).stdout
    assert "within the limit of 1,048,576" in prose(*arguments, "1MiB")
    assert "within the limit of 1,150,000" in prose(*arguments, "1.15MB")
    assert "not a size" in refusal(*arguments, "lots")
    assert "not a size" in refusal(*arguments, "500.000")
    assert "needs --baseline" in refusal("heap", AFTER, "--max-growth", 1)
    assert "not a V8 heap snapshot" in refusal("heap", TOWN)


def test_the_gate_passes_compiled_code(tmp_path):
    (file := tmp_path / "old").write_text(snapshot(TOP, ENTRY))
    new = snapshot(TOP | {5: ("code", "f", 9000)}, [*ENTRY, (3, "internal", "code", 5)])
    assert answer("heap", "-", "--baseline", file, "--max-growth", 1, stdin=new)[
        "passed"
    ]
    assert "wrong order" in refusal("heap", BEFORE, "--baseline", AFTER)


def test_snapshots_of_two_processes():
    assert "two processes" in run("heap", "-", "--baseline", BEFORE, stdin=SMALL).stderr


def test_strings_are_short_and_stay_text():
    nodes = TOP | {
        5: ("string", "\x1b[2J\ud800" + "x" * 9999, 999),
        7: ("object", "\n", 999),
    }
    text = snapshot(
        nodes, [*ENTRY, (3, "property", "\u202e" * 999, 5), (3, "context", "\r", 7)]
    )
    lines = run("heap", "-", stdin=text).stdout.split("\n")
    assert all(line.isprintable() and len(line) < 400 for line in lines)


def test_a_snapshot_that_is_cut_off():
    check_every_cut_is_refused(SMALL, "heap")
    for size in range(SMALL.index("node_count"), len(SMALL) - 1, 9):
        refused(SMALL[:size], "cut off")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2,1,10\n", "2,1,15\n", "edge 1 has the to_node 15, which is past the end"),
        ("2,1,10\n", "2,1,9\n", "between two"),
        ("2,1,10\n", "2,9,10\n", "name of edge 1 is past the end of the 4 strings"),
        ("2,1,10\n", "7,1,10\n", "past the end of the types"),
        ("2,1,10\n", "2,1,10,0\n", "there are 7 numbers"),
        ("2,1,10\n", "2,-1,10\n", "not all whole numbers"),
        ("2,1,10\n", "2,,10\n", "not all whole numbers"),
        ("2,3,5,16,0", "2,4,5,16,0", "name of node 2"),
        ("2,3,5,16,0", "2,3,3,16,0", "two nodes have the id 3"),
        ("2,3,5,16,0", "2,3,5,16,1", "3 edges, not 2"),
        ('"node_count":3', '"node_count":2000000000', "declares 2,000,000,000 nodes"),
        ('"node_count":3', '"nodes_count":3', "lacks 'node_count'"),
        ('"self_size"', '"size"', "no field 'self_size'"),
        ("\\u00e9", "\\u00x9", "strings are bad JSON"),
    ],
)
def test_damage_is_named(old, new, message):
    assert old in SMALL
    refused(SMALL.replace(old, new), message)
