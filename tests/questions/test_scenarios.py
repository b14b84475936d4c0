"""Many closures at once: each row against `what-if`, and calendars by brute force."""

import csv
import json
import random
import shutil
from datetime import date, timedelta
from itertools import combinations

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.questions import trials
from strongbridge.questions.clashes import find_clashes
from tests.support.cluster import local_cluster
from tests.support.command import EXAMPLES, answer, prose, refusal, run
from tests.support.real_data import data_file
from tests.support.towns import (
    closed_streets,
    grid_town,
    random_places,
    random_question,
)

shapely = pytest.importorskip("shapely")
geopandas = pytest.importorskip("geopandas")
pytest.importorskip("osmium")

MILLFORD, WORKS = EXAMPLES / "millford.osm", EXAMPLES / "millford-works.csv"
FIRE = MILLFORD, "--from", "amenity=fire_station", "--weights", "building=*"
NUMBERS = "cut_off", "late", "delay", "lost_pairs", "at_most"


def numbers(row):
    return [row.get(key) for key in NUMBERS]


def any_question(seed):
    rng = random.Random(seed)
    return rng, random_question(rng, places=seed % 2, limit=seed % 3 == 0)


def random_floods(rng, question, count):
    some = (closed_streets(rng, question, rng.randint(1, 6)) for _ in range(count))
    return {f"F{k}": [e for street in x for e in street] for k, x in enumerate(some)}


@pytest.mark.parametrize("seed", range(24))
def test_every_row_is_what_if(seed):
    rng, question = any_question(seed)
    floods = random_floods(rng, question, 4) | {"junction": [rng.choice([0, 6, 9])]}
    if seed % 5 == 0:
        question = question.close(floods["F0"][:1])
    for row, (name, parts) in zip(
        question.scenarios(floods), floods.items(), strict=True
    ):
        (alone,) = question.what_if(parts)
        assert row.name == name
        assert (row.edges, row.vertices) == (alone.edges, alone.vertices)
        assert row.closed == len({frozenset(edge) for edge in alone.edges})
        assert row.affected == alone.affected
        for key in NUMBERS:
            assert key not in row.values or row.get(key) == alone.get(key)
        assert ("late" in row.values) == (seed % 3 == 0)


@pytest.mark.parametrize("seed", range(12))
def test_the_average_year_and_the_chances(seed):
    rng, question = any_question(seed)
    floods = random_floods(rng, question, 3)
    found = question.scenarios(floods, return_periods=[100, 2, 10])
    rare, often, middle = (row.cut_off for row in found)
    area = 0.4 * (often + middle) / 2 + 0.09 * (middle + rare) / 2 + 0.01 * rare
    assert found.totals["expected"]["cut_off"] == pytest.approx(area)
    if area:
        places = found.to_geopandas(layer="place_chances")
        assert places.chance @ places.weight == pytest.approx(area)
    streets = found.to_geopandas(layer="street_chances")
    chances = dict.fromkeys(map(frozenset, question.graph.edges), 0)
    for row in found:
        lost = {*question.what_if(row.edges).totals["cut_off_vertices"]}
        for street in chances:
            is_hit = street <= lost or street in map(frozenset, row.edges)
            chances[street] += row.share * is_hit
    ends = map(frozenset, zip(streets.source, streets.target, strict=True))
    expected = {street: chance for street, chance in chances.items() if chance}
    assert dict(zip(ends, streets.chance, strict=True)) == pytest.approx(expected)


def test_all_cores_and_a_cluster_give_the_same(monkeypatch):
    asked = ["what-if", *FIRE, "--limit", "1km", "--per", "building=*", "--scenarios"]
    streets = "name=Mill Bridge", "--scenarios", "name=Quay", "--return-periods", "9,2"
    monkeypatch.setattr(trials, "_BATCH", 1)
    monkeypatch.setattr(trials, "_FEWEST_EDGES", 0)
    with local_cluster() as cluster:
        for options in [WORKS], streets:
            monkeypatch.setenv("STRONGBRIDGE_THREADS", "1")
            alone = answer(*asked, *options)
            monkeypatch.delenv("STRONGBRIDGE_THREADS")
            assert answer(*asked, *options) == alone
            address = cluster.scheduler_address
            assert answer(*asked, *options, "--scheduler", address) == alone


# Calendars.


@pytest.mark.parametrize("seed", range(24))
def test_clashes_against_every_set_on_every_day(seed, tmp_path):
    rng, first = random.Random(seed), date(2027, 2, 20)
    graph, limit = grid_town(rng), [None, 420][seed % 2]
    question = sb.Question(graph, sources=[5], limit=limit)
    access = sb.Access(graph, [5], limit=limit)
    streets, lines, days = (
        closed_streets(rng, question, 9),
        ["Works;Street;Start;End"],
        [],
    )
    for k, ((u, v), *_) in enumerate(streets):
        start = rng.randrange(12)
        days.append(
            [first + timedelta(d) for d in range(start, start + rng.randint(1, 12))]
        )
        lines.append(f"{k};Road {u}-{v};{days[k][0]:%d.%m.%Y};{days[k][-1]:%d %b %Y}")
    (file := tmp_path / "works.csv").write_text("\n".join(lines))

    def harmed(works):
        loss = access.without(edges=[e for k in works for e in streets[k]])
        return {*loss.cut_off_vertices(), *loss.late_vertices()}

    def single_points(closed):
        rest = sb.Graph([e for e in graph.edges if e not in closed] + [(5, 5)])
        return {frozenset(loss.edge) for loss in sb.Access(rest, [5]).rank_edges()}

    seen = []
    for row in question.scenarios(file).to_dict()["scenarios"]:
        works = [*map(int, row["works"])]
        for day in (
            date.fromisoformat(row["start"]) + timedelta(d) for d in range(row["days"])
        ):
            assert works == [k for k in range(9) if day in days[k]]
            seen.append(day)
        stranded = harmed(works).difference(*(harmed([k]) for k in works))
        assert row["stranded"] == len(stranded)
        clashes = {
            tuple(map(int, c["works"])): {*c["vertices"]} for c in row["clashes"]
        }
        assert set().union(*clashes.values()) == stranded
        for some, whom in clashes.items():
            assert whom == harmed(some) & stranded
            assert whom.difference(*map(harmed, combinations(some, len(some) - 1)))
        pairs = {pair for pair in combinations(works, 2) if harmed(pair) & stranded}
        assert pairs == {some for some in clashes if len(some) == 2}
        new = single_points([e for k in works for e in streets[k]]) - single_points([])
        assert {
            frozenset((p["source"], p["target"])) for p in row["single_points"]
        } == new
    assert seen == sorted({day for some in days for day in some})


def test_few_sets_are_tried_for_a_clash_among_many_works():
    tried = []

    def harmed(works):
        tried.append(works)
        return np.array([{3, 170} <= {*works}, False])

    found = find_clashes(tuple(range(200)), np.array([True, False]), harmed)
    assert [clash.works for clash in found] == [(3, 170)]
    assert len(tried) < 50


def written(folder, text, name="list.csv"):
    (folder / name).write_text(text.replace(" | ", "\n"))
    return str(folder / name)


def rows_of(*options, key="scenarios"):
    return answer("what-if", MILLFORD, *options)[key]


@pytest.mark.parametrize(
    ("end", "start", "expected"),
    [
        ("12:00", "13:00", [("08:00", "12:00", 0), ("13:00", "24:00", 0)]),
        ("12:00", "12:00", [("08:00", "12:00", 0), ("12:00", "24:00", 0)]),
        (
            "14:00",
            "13:00",
            [("08:00", "13:00", 0), ("13:00", "14:00", 12), ("14:00", "24:00", 0)],
        ),
        *(
            (whole_day, "13:00", [("08:00", "13:00", 0), ("13:00", "24:00", 12)])
            for whole_day in ("", "00:00:00", "23:59:59", "24:00")
        ),
    ],
)
def test_works_clash_only_if_their_hours_overlap(tmp_path, end, start, expected):
    day = "2027-03-01"
    text = f"name,start,end | High Street,{day} 8:00,{day} {end}"
    text += f" | South Street,{day} {start},{day}"
    rows = rows_of(*FIRE[1:], "--scenarios", written(tmp_path, text))
    assert [(r["start"][11:], r["end"][11:], r["stranded"]) for r in rows] == expected
    assert rows[0]["days"] == round((int(expected[0][1][:2]) - 8) / 24, 3)


def test_tables_as_people_write_them(tmp_path):
    def closed(text, column=""):
        rows = rows_of("--scenarios", written(tmp_path, text) + column)
        return [(row.get("works", row["name"]), row["closed"]) for row in rows]

    dates = "2027-03-01,2027-03-02"
    assert closed(f"name,start,end | Quay,{dates}") == [(["Quay"], 1)]
    assert closed(f"name,road,Start date,End date | Gas,Quay,{dates}") == [(["Gas"], 1)]
    assert closed(f"from,to,start,end | 20,27,{dates}") == [(["Works 1"], 1)]
    assert closed("case,start,end | 1,20,27 | 2,4,16 | 1,23,24", ":case") == [
        ("1", 2),
        ("2", 1),
    ]
    assert closed("storm,id | 4,113 | 4,111 | 16,107", ":storm") == [
        ("4", 2),
        ("16", 1),
    ]
    file = written(tmp_path, "slide,street,probability | a,Quay,0.5 | b,Hill Road,0.1")
    assert rows_of("--scenarios", f"{file}:slide", key="expected")["cut_off"] == 0.8


@pytest.mark.parametrize(
    ("text", "more", "problem"),
    [
        ("street,start,end | Quay,2027-03-02,2027-03-01", "", "line 2: the end, '2027"),
        (
            "street,start,end | Quay,1/3/2027,2/3/2027",
            "",
            "may be 2027-03-01 or 2027-01",
        ),
        ("street,start,end | Quay,2027-03-02,", "", "line 2: a date is missing"),
        ("street,start | Quay,2027-03-02", "", "need a column 'end' too"),
        ("street,case | Quai,a", ":case", "line 2: no edge has the name 'Quai'"),
        (
            "street,case | Quay,a",
            ":kase",
            "no column 'kase'; it has 'street' and 'case'",
        ),
        ("street,case | Quay,a | Quay,", ":case", "line 3: the column 'case' is empty"),
        ("street,probability | Quay,5", "", "5 is not a positive probability up to 1"),
        ("street,case,rp | Quay,a,5 | Quay,a,9", ":case", "'a' has more than one"),
        ("street,case,rp | Quay,a,5 | Quay,b,5", ":case", "the same return period"),
        (
            "street,case | Quay,a",
            ":case --return-periods 1,2",
            "2 periods for 1 scenario",
        ),
        ("street,case | Quay,a", ":case --return-periods 0", "not a list of positive"),
        ("street,rp | Quay,5", " --return-periods 1", "chances of their own"),
        ("street,rp | Quay,5", " --scenarios name=Quay", "but 'name=Quay' has none"),
    ],
)
def test_bad_tables(text, more, problem, tmp_path):
    column, *options = more.split(" ")
    file = written(tmp_path, text) + column
    assert problem in refusal("what-if", MILLFORD, "--scenarios", file, *options)


# Layers and rasters.


def test_a_layer_of_floods(tmp_path):
    boxes = [(9.315, 47.399, 9.316, 47.4005), (9.309, 47.403, 9.3095, 47.404)]
    shapes = shapely.box(*np.transpose([*boxes, boxes[0], (9.3, 47.39, 9.301, 47.391)]))
    floods = geopandas.GeoDataFrame(
        {"return_period": [10, 100, 100, 2]}, geometry=shapes, crs=4326
    )
    floods.to_crs(2056).to_file(file := tmp_path / "floods.gpkg")
    result = run("what-if", *FIRE, "--scenarios", file, "--json")
    rows = json.loads(result.stdout)["scenarios"]
    assert [(row["name"], row["closed"]) for row in rows] == [
        ("10", 1),
        ("100", 2),
        ("2", 0),
    ]
    assert "Warning: '2' closes nothing" in result.stderr
    for row in rows[:2]:
        alone = answer(
            "what-if", *FIRE, "--close", f"{file}:return_period={row['name']}"
        )
        assert numbers(row) == numbers(alone)
    found = sb.Question(MILLFORD).scenarios(floods, column="return_period")
    assert found[1].shape().equals(shapely.union_all(shapes[1:3]))
    dry = f"{file}:return_period=2:return_period"
    assert "'2' closes nothing" in refusal("what-if", MILLFORD, "--scenarios", dry)


def test_what_counts_as_one_scenario(tmp_path):
    question = sb.Question(MILLFORD)
    assert len(question.scenarios((20, 27))) == 1
    assert len(question.scenarios(("name=Quay", "name=Hill Road"))) == 2
    text = "Scenario,street | a,Quay | b,Quay"
    files = [written(tmp_path, text, name) for name in ("1.csv", "2.csv")]
    assert [row.name for row in question.scenarios(files[0])] == ["a", "b"]
    assert len({row.name for row in question.scenarios(files)}) == 4
    with pytest.raises(ValueError, match="'name=Quay' has no column 'x'"):
        question.scenarios("name=Quay", column="x")


def test_a_line_closes_the_streets_that_it_follows_or_else_crosses():
    question = sb.Question(MILLFORD)

    def closed(*points):
        (row,) = question.what_if(shapely.LineString(points))
        return sorted({tuple(sorted(edge)) for edge in row.edges})

    assert closed((9.3, 47.4036), (9.3052, 47.4036)) == [(1, 2), (2, 3)]
    assert closed((9.29995, 47.40366), (9.3053, 47.40365)) == [(1, 2), (2, 3)]
    assert closed((9.301, 47.4035), (9.301, 47.4037)) == [(1, 2)]
    assert closed((9.301, 47.401), (9.301, 47.404)) == [(1, 2), (1, 12)]


def test_rasters_wherever_edges_are_named(tmp_path):
    pytest.importorskip("rasterio")
    file = shutil.copy(EXAMPLES / "millford-100.tif", tmp_path)
    wet = "what-if", *FIRE, "--close", f"{file}>0.3"
    assert "1 bridge over them left open" in run(*wet).stderr
    (row,) = answer("what-if", *FIRE, "--scenarios", f"{file}>0.3")["scenarios"]
    assert numbers(row) == numbers(answer(*wet))
    assert answer(*wet[:-1], f"{file}>0.3:bridges")["edges"] != row["edges"]
    assert answer("analyze", MILLFORD, "--within", f"{file}>0.3")["edge_spots"]
    assert "it is also an input" in refusal(*wet, "--csv", file)
    assert "no street; under the streets it has values" in refusal(
        *wet[:-1], f"{file}>9"
    )
    assert "in quotes" in refusal(*wet[:-1], file)
    assert "No such file" in refusal(*wet[:-1], "gone.tif>1")
    assert "names streets" in refusal("analyze", MILLFORD, "--from", f"{file}>0.3")


# Districts and places.


@pytest.mark.parametrize("seed", range(12))
def test_each_district_is_the_question_with_its_weights_alone(seed):
    rng = random.Random(seed)
    graph, homes = grid_town(rng), random_places(rng, 30)
    halves = [
        shapely.box(9.29, 47.39, 9.3014, 47.41),
        shapely.box(9.3014, 47.39, 9.31, 47.41),
    ]
    asked = {"sources": [5], "targets": [10] if seed % 3 else None, "limit": 400}
    if seed % 2:
        per, weights = geopandas.GeoSeries(halves, crs=4326), homes
        parts = {
            str(k): [p for p in homes if half.contains(p)]
            for k, half in enumerate(halves, 1)
        }
    else:
        per, weights = "ward", {v: rng.randint(1, 9) for v in graph.vertices}
        parts = {
            f"Ward {k}": {v: w * (v % 3 == k) for v, w in weights.items()}
            for k in range(3)
        }
    question = sb.Question(graph, weights=weights, **asked)
    floods = random_floods(rng, question, 2)
    rows = {(r.scenario, r.name): r for r in question.scenarios(floods, per=per)}
    assert len(rows) == 2 * len(parts)
    for flood, edges in floods.items():
        (whole,), found = question.what_if(edges), question.what_if(edges, per=per)
        for key in "cut_off", "late", "delay":
            assert sum(row.get(key) for row in found) == pytest.approx(whole.get(key))
        for row in found:
            assert numbers(row) == numbers(rows[flood, row.name])
            assert row.served_before - row.served_after == row.cut_off
            assert row.in_time_before - row.in_time_after == row.late
            (alone,) = sb.Question(graph, weights=parts[row.name], **asked).what_if(
                edges
            )
            assert row.cut_off == alone.cut_off
            if not seed % 2:  # else the point at which a street is blocked may differ
                assert numbers(row) == pytest.approx(numbers(alone))


@pytest.mark.parametrize("seed", range(8))
def test_who_has_a_single_way(seed):
    graph = grid_town(rng := random.Random(seed))
    own = {"own": {v: v for v in graph.vertices}}
    graph = sb.Graph(graph.edges, attributes=own)
    question = sb.Question(graph, sources=[5] if seed % 2 else None)
    closed = random_floods(rng, question, 1)["F0"][:2]
    rows = question.what_if(closed, per="own")
    for key, asked in (
        ("exposed_before", question),
        ("exposed_after", question.close(closed)),
    ):
        lost = {
            v for edge in asked.graph.edges for v in asked.what_if(edge)[0].affected
        }
        served = {
            int(row.name) for row in rows if row.get(key.replace("exposed", "served"))
        }
        assert {int(row.name) for row in rows if row.get(key)} == lost & served


def test_the_register_of_homes(tmp_path):
    sheet, layer = tmp_path / "homes.csv", tmp_path / "homes.gpkg"
    options = "--per", "building=*", "--csv", sheet, "--geo", layer
    for weights in FIRE[3:], ():
        assert "single way in or out: 12" in prose(
            "what-if", *FIRE[:3], *weights, *options
        )
        rows = list(csv.DictReader(sheet.read_text().splitlines()))
        assert len(rows) == len(geopandas.read_file(layer, layer="places")) == 19
        streets = {row["street"] for row in rows if row["exposed_before"] == "1"}
        assert {row["name"] for row in rows} == {f"node/{k}" for k in range(30, 49)}
        assert {"Quay", "Farm Lane"} <= streets
        assert "High Street" not in streets


def test_districts_are_a_layer(tmp_path):
    shapes = shapely.box([9.29, 9.309], 47.39, [9.309, 9.3145], 47.42)
    wards = geopandas.GeoDataFrame(
        {"ward": ["West", "East"]}, geometry=shapes, crs=4326
    )
    wards.to_file(file := tmp_path / "wards.geojson")
    asked = "what-if", *FIRE, "--close", "name=Mill Bridge", "--per", f"{file}:ward"
    for out in tmp_path / "out.gpkg", tmp_path / "out.geojson":
        assert "In none of the areas: 5 buildings" in run(*asked, "--geo", out).stderr
        if out.suffix == ".gpkg":
            drawn = geopandas.read_file(out, layer="areas")
        else:
            drawn = geopandas.GeoDataFrame.from_features(json.loads(out.read_text()))
        drawn = drawn[drawn.kind == "area"]
        assert drawn[["name", "cut_off"]].values.tolist() == [["East", 6], ["West", 0]]
        assert drawn.geometry.iloc[0].equals(shapes[1])
    assert answer(*asked)["cut_off"] == 11
    frame = sb.Question(MILLFORD).what_if("name=Mill Bridge", per=wards).to_geopandas()
    assert frame.geometry.iloc[0].equals(shapes[1])
    assert "no vertex attribute 'wards'" in refusal(*asked[:-1], "wards")


@pytest.mark.large
def test_a_real_map_with_places_and_a_limit():
    asked = {
        "sources": "amenity=fire_station",
        "weights": "building=*",
        "limit": "5min",
    }
    question = sb.Question(data_file("maps/liechtenstein.osm.pbf"), **asked)
    rng = np.random.default_rng(0)
    centres = rng.choice(question.model.network.positions.points, 6)
    floods = dict(enumerate(shapely.buffer(shapely.points(centres), 0.003)))
    found = question.scenarios(floods)
    towns = question.scenarios(floods, per="admin_level=8")
    assert {"Vaduz", "Balzers"} <= {row.name for row in towns}
    assert sum(row.late for row in towns) == sum(row.late for row in found)
    for row, flood in zip(found, floods.values(), strict=True):
        assert numbers(row) == numbers(question.what_if(flood)[0])
    assert any(row.late > row.cut_off > 0 for row in found)


def test_layers_name_each_scenario_and_its_works():
    found = sb.Question(MILLFORD).scenarios(WORKS)
    closed = found.to_geopandas(layer="closed")
    assert [*dict.fromkeys(closed.scenario)] == [row.name for row in found]
    assert "Resurfacing / Sewer" in set(closed.works)
