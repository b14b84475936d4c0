"""Places as input, and layers as output."""

import json

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import strongbridge as sb
from strongbridge._inputs.geometry import geometry_of
from strongbridge.formats.maps.layer_writing import Layer, as_geojson
from tests.support.command import COORDINATES, TOWN, answer, prose, refusal, run
from tests.support.maps import STREET, at, geojson, osm, relation, square

# A block, a bridge, and a village behind it. 99 is on an island of its own.
WAYS = [
    [11, 13], [13, 33], [33, 31], [31, 11],
    ([33, 43, 53], STREET | {"name": "Bridge", "bridge": "yes"}),
    ([53, 55], STREET | {"name": "Lane"}), [53, 51], [98, 99],
    ([55, 56, 66, 65, 55], {"building": "house"}),
    ([40, 60, 67], {}), ([67, 47, 40], {}),
    ([2, 22], {"railway": "rail", "bridge": "yes"}),
]  # fmt: skip
TAGGED = {
    1: {"amenity": "fire_station"},
    50: {"building": "yes"},
    43: {"barrier": "gate"},
}
VILLAGE = (
    '<relation id="1"><member type="way" ref="10" role="outer"/>'
    '<member type="way" ref="11" role="outer"/>'
    '<tag k="type" v="boundary"/><tag k="name" v="Old Village"/></relation>'
)
BOX = '<bounds minlon="8.9" minlat="46.9" maxlon="9.1" maxlat="47.1"/>\n<node '


@pytest.fixture
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = osm(WAYS, tagged=TAGGED, more=VILLAGE).replace("<node ", BOX, 1)
    (tmp_path / "town.osm").write_text(text)
    (tmp_path / "east.geojson").write_text(geojson(square(51, 55, people=7.5)))
    rows = "lon,lat,homes,jobs\n9.005,47.005,2.5,0\n9.001,47.001,4,3\n"
    (tmp_path / "points.csv").write_text(rows)
    return "town.osm"


def test_points_go_to_the_nearest_vertex_of_the_largest_component(town):
    g, rng = sb.read(town), np.random.default_rng(0)
    points, weights = rng.uniform(at(0), at(99), (200, 2)), rng.random(200)
    main, metres = [11, 13, 31, 33, 51, 53, 55], pyproj.Geod(a=6_371_009, f=0).inv
    distances = np.array([[metres(*p, *at(v))[2] for v in main] for p in points])
    nearest = np.take(main, distances.argmin(axis=1))
    found = sb.locate(g, points, weights=weights)
    assert dict(found) == pytest.approx(
        {v: weights[nearest == v].sum() for v in nearest}
    )
    assert found.distances == pytest.approx(distances.min(axis=1))


def test_tags_polygons_and_tables_in_the_library(town):
    g = sb.read(town)
    homes = sb.locate(g, town, "building=*")
    assert homes == {51: 1, 55: 1}
    access = sb.Access(
        g, sb.locate(g, town, "amenity=fire_station"), weights=homes, default_weight=0
    )
    assert (access.rank_edges()[0].edge, access.rank_edges()[0].cut_off) == (
        (33, 53),
        2,
    )
    assert sb.locate(g, "east.geojson", weights="people") == {51: 2.5, 53: 2.5, 55: 2.5}
    assert sb.locate(g, "points.csv", "jobs>0", weights="homes") == {11: 4}
    assert sb.within(g, town, "name=Old Village")[0] == [51, 53, 55]
    assert sb.within(g, town, "barrier=gate") == ([], [(33, 53), (53, 33)])


@pytest.mark.parametrize(
    ("close", "cut_off"),
    [
        ("bridge=yes", [51, 53, 55]),  # but not the road below the railway
        ("barrier=gate", [51, 53, 55]),
        ("east.geojson", [51, 53, 55]),
        ("name=Lane", [55]),
        ("points.csv:jobs>0", []),
    ],
)
def test_close(town, close, cut_off):
    found = answer("what-if", town, "--close", close)
    assert found["cut_off_vertices"] == cut_off
    assert (11 in found["vertices"]) == close.startswith("points")
    assert {"source": 11, "target": 13} not in found["edges"]


def test_the_summary_says_how_places_were_taken(town, tmp_path):
    (tmp_path / "far.csv").write_text(
        "lat;lon;residents\n47,005;9,005;2\n47,1;9,005;1\n"
    )
    text = prose(
        "analyze",
        town,
        "--from",
        "amenity=fire_station",
        "--weights",
        "far.csv",
        "--verbose",
    )
    assert "1 vertex, for 1 place, of which the farthest moved 76 m" in text
    assert "Warning: for --weights far.csv, 1 place is far from" in text
    found = answer("analyze", town, "--from", 11, "--weights", "points.csv:homes")
    assert found["edge_spots"][0]["cut_off"] == 2.5


def test_a_facility_on_an_island_is_named(town, tmp_path):
    (tmp_path / "isle.csv").write_text("lon,lat\n9.009,47.009\n")
    options = "--from", "isle.csv", "--weights", "building=*"
    text = prose("analyze", town, *options)
    assert "no open road leads from there to the main network: at 99" in text
    assert "2 places are not served even with no failure" in text
    unserved = [
        f
        for f in features("analyze", town, *options)
        if f["properties"]["layer"] == "unserved"
    ]
    assert (len(unserved), unserved[0]["geometry"]["coordinates"]) == (2, [*at(50)])


def test_why_a_house_at_the_mouth_of_a_dead_end_is_cut_off(town):
    house = shapely.Point(9.0032, 47.0031)
    found = sb.Question(town, sources=[11]).why(house).to_dict()
    assert found["separating_edges"] == [{"source": 33, "target": 53}]


def test_a_tunnel_that_is_a_relation_closes_only_its_own_ways(tmp_path):
    tunnel = relation("type=tunnel name=Deep", through="w1")
    (file := tmp_path / "a.osm").write_text(osm([[12, 32], [21, 23]], more=tunnel))
    assert sb.Question(file).what_if("name=Deep")[0].edges == [(12, 32), (32, 12)]


def test_a_table_that_names_vertices_is_read_by_name(town, tmp_path):
    (tmp_path / "named.csv").write_text("node,x,y\n55,9.001,47.001\n")
    assert answer("analyze", town, "--from", "named.csv")["access"]["sources"] == [55]


def test_within_ranks_and_folds_only_what_is_inside(town, tmp_path):
    (tmp_path / "tip.geojson").write_text(geojson(square(54, 55)))
    found = answer("analyze", town, "--within", "tip.geojson")
    assert [(s["source"], s["target"], s["lesser"]) for s in found["edge_spots"]] == [
        (53, 55, 1)
    ]
    assert (len(found["worst_edges"]), found["vertex_spots"]) == (2, [])
    inside = answer("analyze", town, "--within", "name=Old Village")["worst_vertices"]
    assert [row["vertex"] for row in inside] == [53]


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--from", "lon,lat\n-70,-30\n", "another part of the world"),
        ("--from", "lon,lat\n47.001,9.001\n", "swapped"),
        ("--from", "x,y\n500000,5200000\n", "not longitudes and latitudes"),
        ("--from", "lon,lat\n9.0,north\n", "line 2: the coordinate 'north'"),
        ("--weights", "lon,lat,a,b\n9,47,1,2\n", "'a' or 'b'; choose with bad:COLUMN"),
        ("--weights", "lon,lat,population\n9,47,1.200\n", "(or 1200?)"),
        ("--weights", "lon,lat,population\n9,47,-1\n", "not a number from 0 up"),
        ("--close", geojson(square(70, 71)), "none of these places touches"),
    ],
)
def test_bad_places(town, tmp_path, option, text, message):
    (tmp_path / "bad").write_text(text)
    assert message in refusal("analyze", town, option, "bad")


def test_more_refusals(town):
    assert "did you mean 'fire_station'" in refusal(
        "analyze", town, "--to", "amenity=fire_staton"
    )
    assert "no coordinates" in refusal("analyze", TOWN, "--from", "points.csv")
    assert "no coordinates" in refusal("analyze", TOWN, "--geo", "a.gpkg")
    assert ".gpkg or .geojson" in refusal("analyze", town, "--geo", "a.shp")
    assert "also an input" in refusal(
        "analyze", town, "--within", "east.geojson", "--geo", "east.geojson"
    )


def features(*arguments):
    return json.loads(run(*arguments, "--geo", "-").stdout)["features"]


def test_spots_and_their_streets_are_joined_by_a_number(town):
    spot, *streets = (
        f
        for f in features("analyze", town, "--top", 1)
        if f["properties"]["kind"] == "edge"
    )
    assert spot["geometry"]["coordinates"] == [[*at(n)] for n in (33, 43, 53)]
    expected = {"spot": 1, "name": "Bridge", "id": 5, "cut_off": 3, "border": False}
    assert expected.items() <= spot["properties"].items()
    assert [(f["properties"]["spot"], f["properties"]["id"]) for f in streets] == [
        (1, 7),
        (1, 6),
    ]


@pytest.mark.parametrize(
    "command",
    [
        ["analyze"],
        ["analyze", "--from", "11", "--by", "delay"],
        ["analyze", "--group-by", "name"],
        ["what-if", "--vertex", "33"],
        ["detours", "--of", "streets"],
        ["components"],
    ],
)
def test_a_geopackage_holds_what_geojson_does(town, command):
    run(*command, town, "--geo", "out.gpkg")
    ours = [f["properties"] for f in features(*command, town)]
    assert ours
    for layer in {row["layer"] for row in ours}:
        about, _, _, fields = pyogrio.raw.read("out.gpkg", layer=layer)
        rows = [
            dict(zip(about["fields"], row, strict=True), layer=layer)
            for row in zip(
                *([x if x == x else None for x in f] for f in fields), strict=True
            )
        ]
        assert (about["crs"], rows) == (
            "EPSG:4326",
            [r for r in ours if r["layer"] == layer],
        )


def test_geojson_is_cut_at_the_antimeridian():
    layer = Layer("LineString", geometry_of([[(179.0, 0), (-179.0, 2)]]), {})
    (feature,) = json.loads(as_geojson({"a": layer}))["features"]
    assert feature["geometry"]["coordinates"] == [
        [[179, 0], [180, 1]],
        [[-180, 1], [-179, 2]],
    ]


def test_a_table_may_hold_its_places_as_wkt(town, tmp_path):
    g, file = sb.read(town), tmp_path / "places.csv"
    area = shapely.Polygon(square(51, 55)[1][0]).wkt
    file.write_text(f'WKT,people\nPOINT (9.001 47.001),4\n"{area}",6\n')
    expected = {11: 4, 51: 2, 53: 2, 55: 2}
    assert sb.locate(g, file, weights="people") == expected
    assert "The weights total 10." in prose("analyze", town, "--weights", file)
    file.write_text("geometry,people\nPOINT (9.001 47.001),4\nPOINT (9 nan),1\n")
    assert "line 3: 'POINT (9 nan)' is not" in refusal("analyze", town, "--from", file)


def test_why_takes_places(town):
    station = "amenity=fire_station"
    found = answer("why", town, "name=Old Village", "--from", station)
    assert found["separating_edges"][0] == {"source": 33, "target": 53}
    assert answer("why", town, station, "53")["vertices"] == [11, 53]
    assert "names 2 vertices" in refusal("why", town, station, "building=*")
    assert "--close closes 53" in refusal("why", town, 11, 53, "--close", 53)


def test_the_name_of_a_street_gets_the_way_to_say_it(town):
    assert "write 'name=Lane'" in refusal("what-if", town, "--close", "Lane")


def test_a_row_of_totals_among_places_is_named(town, tmp_path):
    rows = "name,lon,lat\nA,9.001,47.001\nB,9.003,47.003\nTotal,18.004,94.004\n"
    (tmp_path / "sums.csv").write_text(rows)
    assert "line 4: the longitude or" in refusal("analyze", town, "--from", "sums.csv")


def test_the_delays_on_a_map_are_in_metres(town):
    assert "Distances are in metres." in prose("detours", town)
    assert "metres" not in prose("detours", TOWN)


def test_the_first_node_of_an_area_counts_once_for_its_centre(tmp_path):
    school = [10, 12, 32, 30, 10], {"amenity": "school"}
    (file := tmp_path / "town.osm").write_text(osm([[21, 25], school]))
    found = sb.locate(sb.read(file), file, "amenity=school")
    assert list(found) == [21]
    assert found.distances[0] < 1


@pytest.mark.parametrize(
    "command", [["analyze"], ["detours"], ["pairs"], ["what-if", "--vertex", "Park"]]
)
def test_a_table_of_coordinates_serves_a_gis_too(command, tmp_path):
    saved = tmp_path / "town.gpkg"
    run(*command, TOWN, "--coordinates", COORDINATES, "--geo", saved)
    layers = pyogrio.list_layers(saved)[:, 0]
    shapes = [s for name in layers for s in pyogrio.raw.read(saved, layer=name)[2]]
    assert shapes
    assert all(shapes)
