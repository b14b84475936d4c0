"""`Question` and `Answer`: every output holds the same rows, and nothing is lost."""

import csv
import json
import random
import re
import shutil
import sqlite3
from contextlib import closing

import pytest

import strongbridge as sb
from strongbridge.graph import graph_without
from strongbridge.questions.findings import Column
from strongbridge.questions.model import Model
from strongbridge.questions.words import amount
from tests.support.command import EXAMPLES, TOWN, answer, process, refusal, run
from tests.support.pages import held

MILLFORD = EXAMPLES / "millford.osm"
FIRE = {"sources": "amenity=fire_station", "weights": "building=*"}
ALL = 10**6

# The call, its table in JSON and on the page, its layer, and the number that ranks it.
KINDS = {
    "edges": (lambda q: q.weak_spots(), "edge_spots", "edges", "edge_spots", "cut_off"),
    "vertices": (
        lambda q: q.weak_spots("vertices"),
        "vertex_spots",
        "vertices",
        "vertex_spots",
        "cut_off",
    ),
    "late": (
        lambda q: timed(q).weak_spots(),
        "edge_spots",
        "late-edges",
        "edge_spots",
        "late",
    ),
    "groups": (
        lambda q: q.weak_spots(group_by="name"),
        "groups",
        "groups",
        "groups",
        "cut_off",
    ),
    "closure": (
        lambda q: q.what_if("name=Road 1"),
        None,
        "closure",
        "failed_edges",
        "cut_off",
    ),
    "worst": (
        lambda q: q.worst(2, "streets"),
        None,
        "closure",
        "failed_edges",
        "cut_off",
    ),
    "pairs": (lambda q: q.pairs("streets"), "spots", "pairs", "pairs", "stranded"),
    "detours": (lambda q: q.detours("streets"), "spots", "detours", "detours", "delay"),
    "links": (lambda q: q.suggest(3), "links", "suggestions", "links", "removed"),
    "scenarios": (
        lambda q: q.scenarios([f"name=Road {k}" for k in range(3)]),
        "scenarios",
        "scenarios",
        "closed",
        "cut_off",
    ),
    "repairs": (
        lambda q: q.close(["name=Road 1", "name=Road 2"]).suggest(reopen=True),
        "repairs",
        "reopen",
        "repairs",
        "restored",
    ),
}


def timed(question):
    return sb.Question(question.graph, sources=0, limit=12)


def random_town(rng):
    """Return a tree of streets with a few more, some of them one-way."""
    n = rng.randint(8, 16)
    pairs = {(rng.randrange(v), v) for v in range(1, n)}
    pairs |= {tuple(sorted(rng.sample(range(n), 2))) for _ in range(4)}
    edges, names = [], []
    for k, (u, v) in enumerate(sorted(pairs)):
        ways = [(u, v), (v, u)][: 1 + (rng.random() < 0.9)]
        edges, names = edges + ways, names + [f"Road {k % 5}"] * len(ways)
    places = {axis: {v: 10 + rng.random() for v in range(n)} for axis in "xy"}
    values = {"name": names, "length": [1 + sum(edge) % 7 for edge in edges]}
    return sb.Graph(edges, attributes=places, edge_attributes=values)


def random_questions(count):
    for seed in range(count):
        graph = random_town(rng := random.Random(seed))
        weights = {v: rng.choice([0.25, 1, 3]) for v in graph.vertices}
        question = sb.Question(
            graph,
            sources=[0] if seed % 2 else None,
            weights=weights if seed % 3 else None,
        )
        yield question.close([rng.choice(graph.edges)]) if seed % 4 == 3 else question


def saved(found, folder, suffix):
    found.save(file := folder / f"answer.{suffix}", top=ALL)
    return file.read_text("utf-8")


def firsts(records, key, number):
    """Return a number of the first record of each row."""
    found = {}
    for k, record in enumerate(records):
        found.setdefault(record.get(key) or k, float(record[number]))
    return list(found.values())


@pytest.mark.parametrize("kind", KINDS)
def test_every_output_holds_the_same_rows(kind, tmp_path):
    pytest.importorskip("geopandas")
    ask, key, tab_key, layer, number = KINDS[kind]
    total = 0
    for question in random_questions(12):
        found = ask(question)
        numbers = [getattr(row, number) for row in found]
        total += len(numbers)
        record = json.loads(saved(found, tmp_path, "json"))
        records = record[key] if key else [record]
        assert [r[number] for r in records] == numbers
        kinds = {part.kind for row in found for part in row.drawn()}
        sheet = csv.DictReader(saved(found, tmp_path, "csv").splitlines())
        lines = [r for r in sheet if "kind" not in r or r["kind"] in kinds]
        if kind == "detours":  # its CSV has each failure, and no spots
            assert {float(r[number]) for r in lines} >= set(numbers)
        else:
            assert firsts(lines, "spot", number) == numbers
        features = json.loads(saved(found, tmp_path, "geojson"))["features"]
        drawn = [f["properties"] for f in features if f["properties"]["layer"] == layer]
        assert firsts(drawn, "rank", number) == numbers or not found[0].edges
        (tab,) = (
            t
            for t in held(saved(found, tmp_path, "html"))["tabs"]
            if t["key"] == tab_key
        )
        assert [
            r["numbers"][tab["columns"].index(number)] for r in tab["rows"]
        ] == numbers
        assert [r.get("lesser", 0) for r in tab["rows"]] == [
            r.get("lesser", 0) for r in records
        ]
        frame = found.to_geopandas()
        assert list(frame.columns) == [*sheet.fieldnames, "geometry"]
        assert frame[number].tolist() == numbers
        if kind in ("edges", "detours", "links"):
            ends = [row.edges[0] for row in found]
            assert [(r["source"], r["target"]) for r in records] == ends
            assert list(zip(frame.source, frame.target, strict=True)) == ends
        if key and kind != "pairs":
            text = saved(found, tmp_path, "txt")
            shown = [
                rf"{re.escape(r.name)} .* {amount(n)}\b"
                for r, n in zip(found, numbers, strict=True)
            ]
            assert re.search(r"[\s\S]*?".join(shown), text)
    assert total >= 12


@pytest.mark.parametrize("command", ["why", "check"])
def test_lists_of_failures_agree_too(command, tmp_path):
    for question in random_questions(8):
        if command == "why" and not question.model.is_access:
            found = question.why(1, 7)
        else:
            found = question.why(7) if command == "why" else question.check()
        record, start = found.to_dict(), "separating" if command == "why" else "new"
        parts = [
            *record[f"{start}_vertices"],
            *(tuple(e.values()) for e in record[f"{start}_edges"]),
        ]
        rows = [(row.edges or row.vertices)[0] for row in found]
        assert sorted(map(str, rows)) == sorted(map(str, parts))
        numbers = [row.cut_off for row in found]
        sheet = csv.DictReader(saved(found, tmp_path, "csv").splitlines())
        assert [float(r["cut_off"]) for r in sheet] == numbers
        tabs = {t["key"]: t for t in held(saved(found, tmp_path, "html"))["tabs"]}
        assert [
            r["numbers"][0] for k in ("vertices", "edges") for r in tabs[k]["rows"]
        ] == numbers


def test_savings_and_heaps_agree_too(tmp_path):
    lock = sb.Question(EXAMPLES / "shop.package-lock.json").savings()
    rows = [(row.name, row.packages) for row in lock]
    listed = [
        r for key in ("direct", "indirect") for r in lock.to_dict()["savings"][key]
    ]
    assert [(r["vertex"], r["packages"]) for r in listed] == rows
    sheet = csv.DictReader(saved(lock, tmp_path, "csv").splitlines())
    assert [(r["vertex"], int(r["packages"])) for r in sheet] == rows
    tabs = held(saved(lock, tmp_path, "html"))["tabs"][:2]
    assert [r["numbers"][-1] for t in tabs for r in t["rows"]] == [n for _, n in rows]
    assert [len(row.affected) + len(row.vertices) for row in lock] == [
        n for _, n in rows
    ]
    assert lock.to_dict()["worst_edges"]
    snapshots = [EXAMPLES / f"shop-{when}.heapsnapshot" for when in ("after", "before")]
    leak = sb.heap(*snapshots)
    assert leak.to_dict() == answer("heap", snapshots[0], "--baseline", snapshots[1])
    assert [r["growth"] for r in leak.to_dict()["growth"]["holders"]] == [
        r.growth for r in leak
    ]
    assert str(leak[0].growth) in saved(leak, tmp_path, "csv")


def test_the_library_gives_what_the_command_does(monkeypatch):
    monkeypatch.setenv("COLUMNS", "89")
    question = sb.Question(str(MILLFORD), **FIRE)
    options = MILLFORD, "--from", FIRE["sources"], "--weights", FIRE["weights"]
    for found, command in [
        (question.weak_spots(), ["analyze"]),
        (
            question.close("name=Mill Bridge").pairs(),
            ["pairs", "--close", "name=Mill Bridge"],
        ),
        (
            question.what_if("name=Mill Bridge"),
            ["what-if", "--close", "name=Mill Bridge"],
        ),
        (question.suggest(near=400), ["suggest", "--near", 400]),
    ]:
        assert found.to_dict() == answer(*command, *options)
        assert f"{found}\n" == run(*command, *options).stdout
    assert question.weak_spots()[0].name == "Mill Bridge"  # it has not been closed


def test_a_new_column_takes_one_change(monkeypatch, tmp_path):
    columns, new = Model.columns, Column("smallest", "Smallest", "the least piece")
    monkeypatch.setattr(Model, "columns", lambda *a, **k: [*columns(*a, **k), new])
    found = sb.Question(random_town(random.Random(1))).weak_spots()
    assert "Smallest: the least piece." in str(found)
    assert found.to_dict()["edge_spots"][0]["smallest"] == found[0].smallest
    for suffix in "csv", "geojson", "html":
        assert "smallest" in saved(found, tmp_path, suffix)


def test_closing_first_equals_a_smaller_network():
    for seed in range(20):
        graph = random_town(rng := random.Random(seed))
        vertex, edge = rng.randrange(1, 8), rng.randrange(graph.n_edges)
        closed = sb.Question(graph, sources=0).close([vertex, graph.edges[edge]])
        smaller = sb.Question(graph_without(graph, [vertex], [edge]), sources=0)
        assert closed.graph == smaller.graph
        for ask, *_ in (KINDS[kind] for kind in ("edges", "pairs", "detours", "links")):
            these, those = (
                [(r.edges, r.affected) for r in ask(q)] for q in (closed, smaller)
            )
            assert these == those


def test_objects_go_in_wherever_a_file_does(tmp_path):
    geopandas = pytest.importorskip("geopandas")
    pandas = pytest.importorskip("pandas")
    flood = EXAMPLES / "millford-flood.geojson"
    question, area = sb.Question(MILLFORD, **FIRE), geopandas.read_file(flood)
    expected = question.what_if(flood)[0]
    for given in (
        area,
        area.to_crs(3857),
        area.geometry,
        area.geometry[0],
        [area.geometry[0]],
    ):
        assert question.what_if(given)[0] == expected
    assert question.weak_spots(within=area) == question.weak_spots(within=flood)
    table = pandas.DataFrame(expected.edges, columns=["source", "target"])
    assert question.what_if(table)[0].cut_off == expected.cut_off > 0
    assert question.what_if(expected.edges)[0].cut_off == expected.cut_off
    residents = pandas.read_csv(EXAMPLES / "town-residents.csv")
    by_file = sb.Question(TOWN, weights=EXAMPLES / "town-residents.csv").weak_spots()
    for given in residents, residents.set_index(residents.columns[0]).iloc[:, 0]:
        assert sb.Question(TOWN, weights=given).weak_spots() == by_file
    streets = question.weak_spots().to_geopandas(layer="edge_cut_off")
    streets = streets[["name", "geometry"]].drop_duplicates()
    streets.to_file(tmp_path / "streets.gpkg")
    assert (
        sb.Question(streets).weak_spots()
        == sb.Question(tmp_path / "streets.gpkg").weak_spots()
    )


def test_a_tag_that_was_not_kept_is_read_when_it_is_asked_for():
    one_way = answer("what-if", MILLFORD, "--close", "oneway=yes")["edges"]
    assert sb.Question(MILLFORD).what_if("oneway=yes").to_dict()["edges"] == one_way


def test_a_notebook_shows_a_table_and_a_picture():
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    names = ["<b>$a$", "$\\frac$", "c"]
    ring = sb.Question([*zip(names, names[1:] + names[:1], strict=True)])
    page = ring.weak_spots("vertices")._repr_html_()
    assert "&lt;b&gt;$a$" in page and "<b>" not in page and "image/png" in page
    axes = sb.Question(MILLFORD, **FIRE).weak_spots().plot(Figure().subplots(), top=1)
    assert [text.get_text() for text in axes.texts] == ["1. Mill Bridge"]


def test_an_error_names_the_argument_or_the_flag():
    with pytest.raises(sb.Error, match=r"^sources: the graph has no vertex 'Atlantis'"):
        sb.Question(TOWN, sources="Atlantis")
    assert "--from: the graph has no" in refusal("analyze", TOWN, "--from", "Atlantis")
    with pytest.raises(sb.Error, match="sources is empty"):
        sb.Question(TOWN, sources=[])
    with pytest.raises(sb.Error, match=r"does not end in \.html"):
        sb.Question(TOWN).weak_spots().save("weak.xlsx")


def test_no_file_that_was_read_is_an_output(tmp_path):
    link, node = tmp_path / "link.csv", tmp_path / "node.csv"
    link.write_text("link_id,from_node_id,to_node_id,directed\n1,1,2,0\n2,2,3,0\n")
    node.write_text(nodes := "node_id,x_coord,y_coord\n1,0,0\n2,0,1\n3,1,1\n")
    assert "also an input" in refusal("analyze", link, "--csv", node)
    assert "also an input" in refusal("suggest", link, "--updates", node)
    for file in link, node:
        with pytest.raises(sb.Error, match="also an input"):
            sb.Question(link).weak_spots().save(file)
    assert node.read_text() == nodes


@pytest.fixture
def city(tmp_path):
    """A GeoPackage with a layer of the user's own."""
    geopandas = pytest.importorskip("geopandas")
    flood = geopandas.read_file(EXAMPLES / "millford-flood.geojson")
    flood.to_file(file := tmp_path / "city.gpkg", layer="links")
    return file


def layer_sizes(file):
    import pyogrio

    return {
        k: pyogrio.read_info(file, layer=k)["features"]
        for k, _ in pyogrio.list_layers(file)
    }


def test_a_geopackage_keeps_its_other_layers(city):
    run("analyze", MILLFORD, "--geo", city)
    run("analyze", MILLFORD, "--geo", city, "--from", 12, "--top", 1)
    sizes = layer_sizes(city)
    assert (sizes["links"], sizes["edge_spots"], sizes["vertex_spots"]) == (1, 1, 1)
    before = city.read_bytes()
    assert "own layer 'links'" in refusal("suggest", MILLFORD, "--geo", city)
    assert city.read_bytes() == before


def test_a_geopackage_that_is_open_elsewhere_is_left_alone(city):
    with closing(sqlite3.connect(city)) as other:
        other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE edits (x TEXT)")
        assert "another program has it open" in refusal(
            "analyze", MILLFORD, "--geo", city
        )
    run("analyze", MILLFORD, "--geo", city)
    assert layer_sizes(city)["edge_spots"]


def test_a_geopackage_that_cannot_be_written_gets_its_true_cause(city):
    pytest.importorskip("resource")
    shutil.copy(city, kept := city.with_name("kept"))
    for limit in 20_000, city.stat().st_size + 8192:
        cap = f"resource.setrlimit(resource.RLIMIT_FSIZE, ({limit},) * 2)"
        done = process("analyze", MILLFORD, "--geo", city, first=cap)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)
        assert "File too large" in done.stderr
    assert city.read_bytes() == kept.read_bytes()
