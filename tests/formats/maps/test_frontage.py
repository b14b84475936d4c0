"""Places on their streets, areas and cells spread over them, and selecting by tags."""

import io

import numpy as np
import pytest
import shapely

import strongbridge as sb
from strongbridge.formats import load
from strongbridge.formats.maps.earth import METRES_PER_DEGREE
from strongbridge.formats.maps.locating import Locator
from strongbridge.formats.maps.obstacles import crossings
from strongbridge.formats.maps.places import Places, read_places, tagged_places
from strongbridge.formats.maps.spreading import Grid
from strongbridge.formats.side_files.conditions import parse_condition
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source
from tests.support.maps import STREET, at, geojson, osm, relation, square


def read(ways, **more):
    return load(io.StringIO(osm(ways, **more)))


def points(centres):
    return Places(Source("places"), np.array(centres, float), True)


def by_way(graph, sites):
    ways = graph.edge_attributes["id"][sites.edges]
    return {int(way): sites.amounts[ways == way].sum() for way in set(ways)}


@pytest.mark.parametrize("seed", range(10))
def test_a_place_goes_to_the_nearest_point_of_a_street(seed):
    rng = np.random.default_rng(seed)
    ways = [[55, *rng.choice(100, 3).tolist()] for _ in range(30)]
    graph, centres = read(ways).graph, rng.uniform(at(0), at(99), (100, 2))
    found = Locator(graph).residents(points(centres))
    for centre, vertex, edge, along, distance in zip(
        centres, *found.sites[:3], found.distances, strict=True
    ):
        metres = np.array([np.cos(np.radians(centre[1])), 1]) * METRES_PER_DEGREE
        lines = [(line - centre) * metres for line in graph.edge_attributes["geometry"]]
        lines, here = [*map(shapely.LineString, lines)], shapely.Point(0, 0)
        assert distance == pytest.approx(shapely.distance(lines, here).min())
        spot = shapely.Point((at(graph.vertices[vertex]) - centre) * metres)
        if edge >= 0:
            spot = lines[edge].interpolate(along, normalized=True)
        assert spot.distance(here) == pytest.approx(distance, abs=0.2)


def test_which_streets_take_a_place():
    tunnel, island = ([12, 32], STREET | {"tunnel": "yes"}), [40, 49]
    graph = read([[10, 12, 19], [30, 32, 39], tunnel, island, [80, 89]]).graph
    centres = [(9.0018, 47.0021), (9.004, 47.005), (9.0079, 47.005), (9.1, 47)]
    found = Locator(graph).residents(points(centres))
    assert graph.edge_attributes["id"][found.sites.edges].tolist() == [1, 2, 5]
    assert found.owners.tolist() == [0, 1, 2]
    with pytest.raises(sb.FormatError, match="no place is within 1,000 m of a street"):
        Locator(graph).facilities(points(centres[3:]))


def test_an_area_is_spread_by_the_length_of_its_streets():
    graph = read([[10, 11], [11, 14], [14, 19]]).graph
    areas = geojson(square(10, 14, people=42), square(28, 28, people=5))
    with open_source(io.StringIO(areas)) as source:
        places = read_places(source)
    found = Locator(graph).residents(places, places.amounts("people"))
    assert by_way(graph, found.sites) == pytest.approx({1: 10, 2: 30, 3: 7}, abs=0.2)


@pytest.mark.parametrize("shift", [0, 0.5])
def test_a_grid_is_spread_over_its_cells(shift):
    graph = read([[4, 34], [34, 44], [44, 94]]).graph
    cells = [(x + shift * (y % 2), y) for x in range(-2, 6) for y in range(-2, 3)]
    centres = np.array(cells) * 0.002 + at(4)
    amounts = np.array([cell == (2, 0) for cell in cells]) * 100.0
    found = Locator(graph).residents(points(centres), amounts)
    assert by_way(graph, found.sites) == pytest.approx({1: 0, 2: 50, 3: 50}, abs=8)


def test_other_points_are_no_grid():
    row = np.column_stack([np.arange(20), np.zeros(20)]) / 1000
    for centres in row, np.random.default_rng(0).random((50, 2)), np.ones((12, 2)):
        assert Grid.of(points(centres)) is None


def test_a_street_across_longitude_180():
    x, y = {1: 179.99, 2: -179.99, 3: -179.98}, {1: -16.5, 2: -16.5, 3: -16.5}
    graph = sb.Graph([(1, 2), (2, 1), (2, 3), (3, 2)], attributes={"x": x, "y": y})
    found = Locator(graph).residents(points([(-179.995, -16.501)]))
    assert (found.sites.edges[0], found.sites.along[0]) == (0, pytest.approx(0.75))

    def area(west):
        return io.StringIO(
            shapely.to_geojson(shapely.box(west, -17, west + 0.002, -16))
        )

    assert sb.within(graph, area(-179.999)) == ([], [(1, 2), (2, 1)])
    with pytest.raises(sb.FormatError, match="another part of the world"):
        sb.within(graph, area(10))


HOSPITALS = {
    1: {"amenity": "hospital", "emergency": "no"},
    2: {"amenity": "hospital", "emergency": "yes", "beds": "80"},
    3: {"amenity": "hospital", "name": "A &amp; E", "building": "no"},
    4: {"building": "yes"},
}
RELATIONS = relation("type=site amenity=school", perimeter="w2") + relation(
    "type=route ref=7", 2, stop="n4"
)


@pytest.mark.parametrize(
    ("test", "nodes"),
    [
        ("amenity=hospital&emergency!=no", [2, 3]),
        ("amenity=hospital & beds>50", [2]),
        ("name=A & E", [3]),
        ("emergency!=no", [2]),
        ("building=*", [4]),
        ("amenity=school", [21]),
        ("ref=7", [4]),
    ],
)
def test_selecting_by_tags(test, nodes):
    ways = [[1, 2], ([20, 22], {})]
    extract = read(ways, tagged=HOSPITALS, more=RELATIONS).extract
    found = tagged_places(extract, parse_condition(test)).centres
    assert found == pytest.approx(np.array([*map(at, nodes)]))


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ("amenity=hospital&emergency=Yes", "'emergency=Yes'; did you mean 'yes'"),
        ("emergency=no&beds>1", "nothing matches 'emergency=no&beds>1'$"),
    ],
)
def test_a_test_that_nothing_passes(test, message):
    with pytest.raises(ValueError, match=message):
        tagged_places(read([[1, 2]], tagged=HOSPITALS).extract, parse_condition(test))


def test_what_a_link_crosses():
    ways = [
        [0, 1],
        ([20, 22], {"waterway": "river"}),
        ([22, 24], {"waterway": "river", "tunnel": "culvert"}),
        ([40, 49], {"railway": "rail"}),
        ([24, 26, 36, 24], {"building": "yes"}),
    ]
    starts, ends = (
        np.array([*map(at, v)]) for v in ([11, 13, 15, 11], [31, 33, 35, 51])
    )
    found = crossings(read(ways).extract, starts, ends)
    assert {
        kind: np.flatnonzero(v).tolist() for kind, v in found.items() if v.any()
    } == {
        "a building": [2],
        "water": [0, 3],
        "a railway": [3],
    }
