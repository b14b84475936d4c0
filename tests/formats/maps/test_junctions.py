"""Where the lines of a layer meet, against brute force and real layers."""

import io
import random
from collections import defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import shapely

import strongbridge as sb
from strongbridge.formats import load
from tests.support.command import answer, refusal
from tests.support.maps import at, geojson, line
from tests.support.real_data import data_file

METRE = 1 / 111_195  # of latitude
ROAD, CROSSING = (10, 11, 12), (1, 11, 21)


def read(*features, **options):
    return sb.read(io.StringIO(geojson(*features)), **options)


def components(graph):
    return sb.Connectivity(graph).strong_components()


def n_parts(*features, **options):
    return len(components(read(*features, **options)))


def spur(metres, **values):
    """Return a line from the north that stops short of the middle of 1 to 21."""
    x, y = at(11)
    return "LineString", [at(13), (x, y + metres * METRE)], values


def raised(nodes, *heights):
    return "LineString", [(*at(n), z) for n, z in zip(nodes, heights, strict=True)], {}


def test_lines_meet_at_inner_points_and_not_where_they_only_cross():
    g = read(line(*ROAD), line(*CROSSING))
    assert sb.strong_bridges(g) == sorted(g.edges)
    assert {u for u, v in g.edges if v == 4} == {0, 1, 2, 3}
    assert n_parts(line(10, 12), line(1, 21)) == 2


def test_the_parts_of_a_feature_are_lines_of_their_own():
    parts = [[at(10), at(11)], [at(11), at(12)]]
    assert read(("MultiLineString", parts, {}), line(11, 21)).n_edges == 6


def test_repeated_points_and_lines_that_run_together_make_no_junction():
    assert read(line(10, 10, 11, 11, 12, 12)).n_edges == 2
    assert read(line(10, 11, 12, 13), line(1, 11, 12, 13)).n_vertices == 4
    assert read(line(10, 10)).edges == ((0, 0),)


@pytest.mark.parametrize(
    ("gap", "snap", "expected"),
    [
        (0, 0, 1),
        (0.2, None, 1),
        (-0.2, None, 1),
        (0.3, None, 2),
        (0.2, 0, 2),
        (4, 5, 1),
    ],
)
def test_an_end_is_joined_within_the_tolerance(gap, snap, expected):
    assert n_parts(line(1, 21), spur(gap), snap=snap) == expected


def test_the_command_takes_a_tolerance():
    text = geojson(line(1, 21), spur(4))
    assert answer("analyze", "-", stdin=text)["components"] == 2
    assert answer("analyze", "-", "--snap", 5, stdin=text)["components"] == 1
    assert "--snap" in refusal("analyze", "-", "--snap", -1, stdin=text)


def test_a_line_is_cut_where_it_is_touched():
    g = read(line(1, 21), spur(0.1), line(10, 11))
    assert (g.n_vertices, g.n_edges) == (5, 8)
    assert sorted(g.edge_attributes["length"].round())[:4] == [76] * 4


def test_a_street_that_is_cut_above_another_passes_over_it():
    bridge, below = [line(10, 11), line(11, 12)], line(1, 21)
    # A comb, far away, shows whether the layer has points at its junctions.
    bases = [[9.1 + k / 1000, 47] for k in range(14)]
    teeth = [("LineString", [base, [base[0], 47.001]], {}) for base in bases]
    noded, plain = ("LineString", bases, {}), ("LineString", bases[::13], {})
    assert n_parts(*bridge, below, noded, *teeth) == 3
    assert n_parts(*bridge, below, noded, *teeth, snap=0.25) == 2
    assert n_parts(bridge[0], below, noded, *teeth) == 2
    assert n_parts(*bridge, below, plain, *teeth) == 2


def test_a_real_bridge_is_not_joined_to_the_road_below():
    file = data_file("maps/layers/cambridge.geojson.gz")
    g = sb.read(file, edge_attributes=True)
    at_vertex = defaultdict(set)
    for (u, _), name in zip(g.edges, g.edge_attributes["Street"], strict=True):
        at_vertex[u].add(name)
    assert {"Longfellow Bridge", "Main St", "Memorial Dr"} not in at_vertex.values()
    assert "1 end, the first at -71.0789" in " ".join(load(file).notes)


def test_a_ring_closes_and_a_short_line_stays():
    x, y = at(10)
    nearly = x, y + 0.1 * METRE
    assert read(("LineString", [at(10), at(20), at(21), nearly], {})).n_vertices == 1
    short, on = (
        ("LineString", [at(10), nearly], {}),
        ("LineString", [nearly, at(12)], {}),
    )
    assert len(sb.strong_bridges(read(line(0, 10), short, on))) == 6


def test_a_near_miss_is_pointed_out():
    notes = load(io.StringIO(geojson(line(1, 21), spur(0.8)))).notes
    assert "1 dead end, the first at 9.001, 47.001007" in " ".join(notes)


@pytest.mark.parametrize("snap", [-1, 101, float("nan"), "1"])
def test_a_bad_tolerance(snap):
    with pytest.raises(sb.Error, match="snap is"):
        read(line(1, 21), snap=snap)


@pytest.mark.parametrize(
    "above", [{"layer": "1"}, {"bridge": "viaduct"}, {"TUNNEL": "T"}, {"layer": -1}]
)
def test_layers_keep_inner_points_apart(above):
    assert n_parts(line(*ROAD, **above), line(*CROSSING)) == 2
    assert n_parts(line(*ROAD, **above), line(*CROSSING, **above)) == 1
    assert n_parts(line(10, 11, **above), line(*CROSSING)) == 1
    assert n_parts(line(*ROAD, **above), line(1, 11)) == 1
    assert n_parts(line(*ROAD, **above), line(*CROSSING), line(11, 22)) == 2
    assert n_parts(line(1, 21, **above), spur(0)) == 2
    assert n_parts(line(1, 21), spur(0, **above)) == 1
    assert n_parts(line(1, 21), line(10, 11, **above), line(11, 12, **above)) == 2


@pytest.mark.parametrize("other", [{"layer": "roads"}, {"bridge": "F"}, {"tunnel": 0}])
def test_what_is_no_layer(other):
    assert n_parts(line(*ROAD, **other), line(*CROSSING)) == 1


@pytest.mark.parametrize(
    ("start", "end", "high", "expected"),
    [
        ("F_ZLEV", "T_ZLEV", 1, 2),
        ("F_ELEV", "T_ELEV", -1, 2),
        ("startGradeSeparation", "endGradeSeparation", 1, 2),
        ("NodeLevelF", "NodeLevelT", "Q", 2),
        ("FromElevation", "ToElevation", 5.5, 2),
        ("FromElevation", "ToElevation", 0.4, 1),
    ],
)
def test_levels_keep_ends_apart(start, end, high, expected):
    ground = "M" if high == "Q" else 0
    up, down = line(10, 11, **{start: ground, end: high}), line(11, 12, **{start: high})
    low = [
        line(*nodes, **{start: ground, end: ground}) for nodes in ((1, 11), (11, 21))
    ]
    assert n_parts(up, down, *low) == expected


@pytest.mark.parametrize(
    ("low", "high", "expected"), [(0, 9, 2), (5, 5.4, 1), (0, 420, 1), (-9999, 5, 1)]
)
def test_heights(low, high, expected):
    road = raised(ROAD, *[high] * 3)
    assert n_parts(road, raised(CROSSING, *[low] * 3)) == expected
    assert n_parts(raised((10, 12), high, high), raised((1, 11), low, low)) == expected


def test_lines_that_cross_the_date_line_touch_nothing_on_the_far_side():
    across = "LineString", [(179.99, 10.5), (-179.99, 10.5)], {}
    assert n_parts(across, ("LineString", [(20.5, 10.5), (20.5, 11)], {})) == 2


@pytest.mark.parametrize("seed", range(60))
def test_against_the_distances_between_all_lines(seed):
    rng, snap = random.Random(seed), (0.25, 3, 0.01)[seed % 3]

    def point():
        return [1000 + 20 * rng.randrange(12) + rng.choice([0, 0, 0.1]) for _ in "xy"]

    paths = [[point() for _ in range(rng.randint(2, 4))] for _ in range(20)]
    shapes = [*map(shapely.LineString, paths)]
    expected = nx.empty_graph(len(paths))
    for i, j in combinations(expected, 2):
        gaps = [
            shapely.Point(paths[a][end]).distance(shapes[b])
            for a, b in ((i, j), (j, i))
            for end in (0, -1)
        ]
        if min(gaps) <= snap or any(p in paths[j] for p in paths[i]):
            expected.add_edge(i, j)
    features = (("LineString", path, {"id": k}) for k, path in enumerate(paths))
    g = read(*features, snap=snap, directed=False)
    ids, lengths = g.edge_attributes["id"], g.edge_attributes["length"]
    found = [
        sorted({k for k, (u, _) in zip(ids, g.edges, strict=True) if u in part})
        for part in map(set, components(g))
    ]
    assert sorted(found) == sorted(map(sorted, nx.connected_components(expected)))
    copies = [1 if u == v else 2 for u, v in g.edges]
    assert np.bincount(ids, lengths / copies) == pytest.approx(shapely.length(shapes))


@pytest.mark.parametrize(
    ("name", "n_bridges"),
    [("terai.shp", 20), ("ra2ce-edges.gpkg", 194), ("cambridge.geojson.gz", 990)],
)
def test_real_layers(name, n_bridges):
    assert (
        len(sb.strong_bridges(sb.read(data_file(f"maps/layers/{name}")))) == n_bridges
    )


@pytest.mark.parametrize("by_name", [False, True])
def test_an_extract_saved_as_a_layer_keeps_its_components(by_name):
    import osmium

    file = data_file("maps/liechtenstein.osm.pbf")
    extract = sb.read(file, profile="drive")
    ids, groups = set(extract.edge_attributes["id"].tolist()), defaultdict(list)
    ways = osmium.FileProcessor(file).with_locations()
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        if way.is_way() and way.id in ids:
            keys = "oneway", "junction", "highway", "layer", "bridge", "tunnel"
            keys = keys[:3] if by_name else keys
            tags = tuple((key, way.tags.get(key)) for key in keys)
            points = [(node.lon, node.lat) for node in way.nodes]
            groups[way.tags.get("name") if by_name else way.id, tags].append(points)
    layer = read(*(("MultiLineString", groups[key], dict(key[1])) for key in groups))

    def places(graph):
        x, y = (graph.attributes[axis] for axis in "xy")
        parts = components(graph)
        return [{(round(x[v], 7), round(y[v], 7)) for v in part} for part in parts]

    # The extract also has vertices at its barriers.
    junctions = set().union(*places(layer))
    expected = [sorted(part & junctions) for part in places(extract)]
    assert sorted(map(sorted, places(layer))) == sorted(expected)
