"""GeoDataFrames and Shapely shapes give what the same layer's file gives."""

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely

import strongbridge as sb
from tests.support.command import EXAMPLES
from tests.support.real_data import data_file

UTM = "EPSG:32632"
TOWN = sb.read(EXAMPLES / "millford.osm")
X, Y = (np.array([*TOWN.attributes[axis].values()]) for axis in "xy")
SOME = [0, 3, 5]
STATIONS = gpd.GeoDataFrame(
    {"kind": ["fire", "police", "fire"], "crew": [4, 9, 6]},
    geometry=shapely.points(X[SOME], Y[SOME]),
    crs=4326,
)
FIRST, SECOND, THIRD = (TOWN.vertices[k] for k in SOME)


@pytest.mark.parametrize(
    "places",
    [
        STATIONS,
        STATIONS.to_crs(UTM),
        STATIONS.rename_geometry("site").set_crs(None, allow_override=True),
        pd.DataFrame(STATIONS),
        pl.DataFrame(
            {
                "kind": [*STATIONS.kind],
                "crew": [4, 9, 6],
                "lat": Y[SOME],
                "lon": X[SOME],
            }
        ),
    ],
)
def test_frames_of_places(places):
    assert sb.locate(TOWN, places) == {FIRST: 1, SECOND: 1, THIRD: 1}
    assert sb.locate(TOWN, places, "kind=fire", weights="crew") == {FIRST: 4, THIRD: 6}
    assert sb.locate(TOWN, places).distances.max() < 0.01


def test_shapes_of_places():
    shapes = STATIONS.geometry
    for places in shapes.to_crs(3857), list(shapes), shapes.array, shapes.to_numpy():
        assert list(sb.locate(TOWN, places)) == [FIRST, SECOND, THIRD]
    assert sb.locate(TOWN, shapes[0], weights=[7]) == {FIRST: 7}


def test_an_area_is_as_in_its_file():
    file = EXAMPLES / "millford-flood.geojson"
    flood, expected = gpd.read_file(file), sb.within(TOWN, file)
    assert expected[1]
    for area in flood, flood.to_crs(UTM), flood.geometry[0], [*flood.geometry]:
        assert sb.within(TOWN, area) == expected
        assert sb.locate(TOWN, area) == sb.locate(TOWN, file)
    assert flood.geom_equals_exact(gpd.read_file(file), 0).all()


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (STATIONS[:0], "no place with a position"),
        (STATIONS.to_crs(UTM).geometry[0], "projection is unknown"),
        ([STATIONS.geometry[0], "school"], "'school' is not a shape"),
        (shapely.Point(np.inf, 1), "not a number"),
        (pd.DataFrame({"lon": ["east"], "lat": [1]}), "'east' in the column 'lon'"),
        (pd.DataFrame({"name": ["school"]}), "places is a file, a frame"),
    ],
)
def test_bad_places(places, message):
    with pytest.raises(sb.Error, match=message):
        sb.locate(TOWN, places)


def check_same_graph(frame, file, **options):
    found, expected = sb.as_graph(frame, **options), sb.read(file, **options)
    assert (found.edges, found.attributes) == (expected.edges, expected.attributes)
    ours, theirs = (list(g.to_networkx().edges(data=True)) for g in (found, expected))
    assert ours == theirs
    return found


def test_lines_are_read_as_their_file(tmp_path):
    lines = [[(9, 47), (9.01, 47), (9.02, 47)], [(9.01, 47), (9.01, 47.01)]]
    streets = gpd.GeoDataFrame(
        {"name": ["High Street", None], "oneway": ["no", "yes"]},
        geometry=[*map(shapely.LineString, lines)],
        crs=4326,
    ).to_crs(UTM)
    streets.to_file(file := tmp_path / "streets.gpkg")
    assert check_same_graph(streets, file).n_edges == 5
    assert check_same_graph(streets, file, directed=False).n_edges == 6
    assert sb.read(streets.geometry, snap=0).n_edges == 6
    assert len(sb.Connectivity(streets).strong_bridges()) == 4


def test_a_frame_from_osmnx_keeps_its_ends():
    file = data_file("maps/miami-beach/edges.gpkg")
    check_same_graph(gpd.read_file(file).set_index(["u", "v", "key"]), file)


def test_other_shapes_leave_a_table_of_edges():
    assert sb.as_graph(STATIONS.assign(source=[1, 2, 3], target=0)).n_edges == 3
