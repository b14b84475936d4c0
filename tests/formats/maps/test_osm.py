"""OpenStreetMap: the rules of the graph, the profiles, and bad files."""

import gzip
import io
import pickle
import random
import sys
from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import osmium
import pytest

import strongbridge as sb
from strongbridge.formats import load
from tests.support.command import EXAMPLES
from tests.support.maps import STREET, at, osm, relation

PROFILES = "drive", "drive-service", "emergency", "bike", "walk"


def read(text, **options):
    return sb.read(io.StringIO(text), **options)


def slow_segments(ways, missing):
    """Return the nodes and the way of each edge, by the rules and with plain lists."""
    pieces = [
        (k, tags, nodes)
        for k, (refs, tags) in enumerate(ways, 1)
        for absent, run in groupby(refs, missing.__contains__)
        if not absent and len(nodes := [n for n, _ in groupby(run)]) > 1
    ]
    uses = Counter(n for *_, nodes in pieces for n in [nodes[0], *nodes, nodes[-1]])
    for k, tags, nodes in pieces:
        for i, j in pairwise(i for i, n in enumerate(nodes) if uses[n] > 1):
            part = nodes[i : j + 1]
            both = {"yes": [part], "-1": [part[::-1]], "no": [part, part[::-1]]}
            yield from ((segment, k) for segment in both[tags["oneway"]])


@pytest.mark.parametrize("seed", range(30))
def test_random_ways_give_the_edges_of_the_rules(seed):
    rng = random.Random(seed)
    ids = [n * rng.choice([1, 1, -1]) for n in range(1, 30)]
    ways = [
        (
            rng.choices(ids, k=rng.randint(0, 7)),
            STREET | {"oneway": rng.choice(["yes", "no", "no", "-1"])},
        )
        for _ in range(10)
    ]
    missing = set(rng.sample(ids, 4))
    g = read(osm(ways, missing=missing, ways_first=seed % 2))
    values = (
        pickle.loads(pickle.dumps(g)).edge_attributes if seed % 3 else g.edge_attributes
    )

    def facts(edge, way, points):  # a loop may be drawn either way round
        return edge, way, min(points, points[::-1]) if edge[0] == edge[1] else points

    found = zip(g.edges, values["id"], values["geometry"], strict=True)
    assert sorted(
        facts(e, k, [*map(tuple, p.tolist())]) for e, k, p in found
    ) == sorted(
        facts((nodes[0], nodes[-1]), k, [*map(at, nodes)])
        for nodes, k in slow_segments(ways, missing)
    )


def test_values_of_edges():
    tags = STREET | {"name": "A, b=c 100% é", "oneway": "yes", "bridge": "yes"}
    text = osm(
        [([10, 11, 12], tags), ([12, 13], STREET | {"ref": "B 1", "oneway": "1"})]
    )
    values = read(text, edge_attributes=["bridge"]).edge_attributes
    assert values["name"].tolist() == ["A, b=c 100% é", "B 1"]
    assert values["bridge"].tolist() == ["yes", None]
    assert values["length"] == pytest.approx([222.39, 111.195], abs=0.01)
    assert set(read(text).edge_attributes) == {
        "name",
        "id",
        "length",
        "time",
        "geometry",
    }
    assert "ref" in read(text, edge_attributes=True).edge_attributes
    assert not read(text, edge_attributes=False).edge_attributes


def tags_in(text):
    return dict(tag.split("=") for tag in text.split())


@pytest.mark.parametrize(
    ("tags", "edges"),  # for each of PROFILES
    [
        ("highway=motorway", "11100"),
        ("highway=motorway_link", "22200"),
        ("highway=trunk motorroad=yes", "22200"),
        ("highway=primary junction=roundabout", "11112"),
        ("highway=primary oneway=yes oneway:bicycle=no", "11122"),
        ("highway=primary oneway=-1 cycleway=opposite_lane", "11122"),
        ("highway=primary oneway=yes cycleway:left:oneway=-1", "11122"),
        ("highway=primary oneway=yes cycleway:right:oneway=yes", "11112"),
        ("highway=primary oneway:motor_vehicle=yes", "11122"),
        ("highway=primary motor_vehicle:backward=no", "11122"),
        ("highway=primary oneway=yes vehicle:forward=no", "00002"),
        ("highway=residential access=no foot=yes", "00002"),
        ("highway=residential access=no emergency=yes", "00200"),
        ("highway=residential access=military", "00000"),
        ("highway=residential access=private motorcar=yes", "22200"),
        ("highway=residential access=private", "00200"),
        ("highway=residential motor_vehicle=agricultural;forestry", "00222"),
        ("highway=residential motor_vehicle=forestry;destination", "22222"),
        ("highway=residential impassable=yes", "00000"),
        ("highway=residential area=yes", "00000"),
        ("highway=service", "02222"),
        ("highway=service service=parking_aisle", "00222"),
        ("highway=service service=emergency_access access=no", "00200"),
        ("highway=pedestrian", "00202"),
        ("highway=pedestrian motor_vehicle=destination", "22202"),
        ("highway=pedestrian area=yes", "00002"),
        ("highway=track", "00022"),
        ("highway=footway", "00002"),
        ("highway=footway bicycle=yes", "00022"),
        ("highway=footway emergency=designated", "00202"),
        ("highway=cycleway", "00020"),
        ("highway=steps oneway:foot=yes", "00001"),
        ("highway=construction", "00000"),
        ("route=ferry", "00022"),
        ("route=ferry motorcar=yes bicycle=no", "22202"),
    ],
)
def test_profiles(tags, edges):
    text = osm([[1, 2], ([2, 3], tags_in(tags))])
    assert "".join(str(read(text, profile=p).n_edges - 2) for p in PROFILES) == edges


@pytest.mark.parametrize(
    ("tags", "stops"),  # for each of PROFILES
    [
        ("barrier=gate", "00000"),
        ("barrier=gate access=no", "11111"),
        ("barrier=gate access=private foot=yes", "11010"),
        ("barrier=gate locked=yes", "11011"),
        ("barrier=bollard", "11100"),
        ("barrier=bollard bollard=removable motor_vehicle=no", "11000"),
        ("barrier=bollard bollard=rising", "00000"),
        ("barrier=block motorcar=yes", "00000"),
        ("barrier=stile", "11110"),
        ("access=no", "00000"),
    ],
)
def test_barriers(tags, stops):
    text = osm([[1, 2, 3]], tagged={2: tags_in(tags)})
    assert "".join(str(read(text, profile=p).n_edges // 4) for p in PROFILES) == stops


def test_each_side_of_a_barrier_is_a_dead_end():
    g = read(osm([[1, 2, 3], [2, 12]], tagged={2: {"barrier": "block"}}))
    sides = 10**12 + 2, 2 * 10**12 + 2
    assert {tuple(sorted(e)) for e in g.edges} == {
        (1, 2),
        (3, sides[0]),
        (12, sides[1]),
    }
    assert {g.attributes["y"][v] for v in (2, *sides)} == {at(2)[1]}


def test_walkers_go_round_a_square_that_is_a_relation():
    square = relation("type=multipolygon highway=pedestrian", outer="w2")
    text = osm([[1, 2], ([2, 3, 13, 2], {}), [3, 4]], more=square)
    assert [len(read(text, profile=p).successors(2)) for p in ("drive", "walk")] == [
        1,
        2,
    ]


CROSS = [[12, 22], [22, 32], [22, 23], [21, 22]]


@pytest.mark.parametrize(
    ("tags", "to", "banned"),
    [
        ("restriction=no_left_turn", "w3", "1>3"),
        ("restriction=no_u_turn", "w1", "1>1"),
        ("restriction=only_straight_on", "w2", "1>1 1>3 1>4"),
        ("restriction:motorcar=no_left_turn", "w3", "1>3"),
        ("restriction=no_left_turn except=bicycle;motorcar", "w3", None),
        ("restriction:hgv=no_left_turn", "w3", None),
        ("restriction=no_right_turn_on_red", "w4", None),
    ],
)
def test_banned_turns(tags, to, banned):
    roles = {"from": "w1", "via": "n22", "to": to}
    text = osm(CROSS, more=relation(f"type=restriction {tags}", **roles))
    g = pickle.loads(pickle.dumps(read(text)))
    assert g.attributes.get("banned_turns") == (banned and {22: banned})
    assert "banned_turns" not in read(text, profile="walk").attributes


@pytest.mark.parametrize(
    ("roles", "why"),
    [
        ({"from": "w1", "via": "n22", "to": "w9"}, "with a member that is missing"),
        ({"from": "w1", "to": "w2"}, "with a member that is missing"),
        ({"from": "w1", "via": "w2", "to": "w3"}, "over a way rather than at a node"),
    ],
)
def test_a_restriction_that_is_left_out_is_named(roles, why):
    text = osm(CROSS, more=relation("type=restriction restriction=no_u_turn", **roles))
    notes = load(io.StringIO(text)).notes
    assert notes[-1] == f"Left out: 1 turn restriction {why} (relation 1)."


def test_the_highest_version_of_a_way_counts():
    way = '<way id="9" version="{}"><nd ref="2"/><nd ref="3"/>'
    way += '<tag k="highway" v="{}"/></way>'
    road, works = way.format(1, "road"), way.format(2, "construction")
    for more in road + works, works + road:
        assert read(osm([[1, 2]], tagged={3: {}}, more=more)).n_edges == 2


def test_a_way_that_is_repeated_or_deleted_is_no_second_road():
    again = (
        '<way id="{}" {}><nd ref="1"/><nd ref="2"/><tag k="highway" v="road"/></way>'
    )
    assert read(osm([[1, 2]], more=again.format(1, ""))).n_edges == 2
    edited = osm([[1, 2]], more=again.format(2, "action='delete'"))
    assert read(edited.replace("<osm ", "<osm generator='JOSM' ")).n_edges == 2


def test_ways_that_carry_their_positions():
    nodes = '<nd ref="1" lat="47" lon="9"/><nd ref="2" lat="47.1" lon="9"/>'
    text = (
        f'<osm version="0.6"><way id="1">{nodes}<tag k="highway" v="road"/></way></osm>'
    )
    assert read(text).attributes["y"] == {1: 47, 2: 47.1}


def test_every_container_gives_the_same_and_a_cut_is_noticed(tmp_path):
    text = osm([[10, 11, 12], [11, 21]])
    (plain := tmp_path / "a.osm").write_text(text)
    with osmium.SimpleWriter(tmp_path / "a.osm.pbf") as writer:
        osmium.apply(plain, writer)
    for data in (
        text.encode(),
        gzip.compress(text.encode()),
        (tmp_path / "a.osm.pbf").read_bytes(),
    ):
        assert sb.read(io.BytesIO(data), encoding="cp1251") == sb.read(plain)
        with pytest.raises(sb.FormatError, match="cut off"):
            sb.read(io.BytesIO(data[:-9]))


def test_the_border_is_where_a_way_leaves_the_map():
    box = '<bounds minlon="8.9" minlat="46.9" maxlon="9.1" maxlat="47.1"/>\n<node '
    ways = [[22, 32, 42], [22, 23], ([22, 12], {"highway": "primary"}), [22, 21]]
    g = read(osm(ways, missing=[42]).replace("<node ", box, 1))
    assert [v for v, marked in g.attributes["border"].items() if marked] == [12, 32]
    assert np.array_equal([g.attributes[axis][21] for axis in "xy"], at(21))


def test_a_main_road_that_ends_among_paths_is_no_border():
    paths = [([n, n + 1], {"highway": "path"}) for n in (0, 4, 8, 40, 48, 80, 84, 88)]
    road = [([44, 54], {"highway": "primary"})]
    assert not read(osm(road + paths)).attributes["border"][44]
    assert read(osm(road + paths[:5])).attributes["border"][44]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (osm([([1, 2], {"highway": "steps"})]), {}, "no road for the profile drive"),
        (osm([]), {"profile": "walk"}, "no road for the profile walk"),
        (osm([[1, 2]], missing=[1, 2]), {}, "lacks the nodes"),
        (osm([[1, 2]]), {"profile": "boat"}, "no profile 'boat'"),
        (osm([[1, 2]]), {"edge_attributes": ["lanes"]}, "no 'lanes'"),
        (osm([[1, 2]]).replace('ref="1"', 'ref="x"'), {}, "damaged"),
        ("a b\n", {"profile": "walk"}, "profile is for OpenStreetMap"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(sb.Error, match=message):
        read(text, **options)


def test_a_missing_extra_gets_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    with pytest.raises(sb.FormatError, match=r'pip install "strongbridge\[geo\]'):
        read(osm([[1, 2]]))


def as_pbf(file, options):
    with osmium.SimpleWriter(osmium.io.File(str(file), f"pbf,{options}")) as writer:
        things = osmium.FileProcessor(EXAMPLES / "millford.osm").with_locations()
        for thing in things:
            writer.add(thing)
    return file


@pytest.mark.parametrize(
    "options",
    [
        "pbf_compression=none",
        "pbf_compression=lz4",
        "pbf_dense_nodes=false",
        "locations_on_ways=true",
    ],
)
def test_each_kind_of_pbf_holds_what_libosmium_finds(options, tmp_path):
    file = as_pbf(tmp_path / "town.osm.pbf", options)
    extract = load(file).extract
    kinds = {"n": extract.nodes, "w": extract.ways, "r": extract.relations}
    for thing in osmium.FileProcessor(file):
        objects = kinds[thing.type_str()]
        row = objects.find(np.array([thing.id]))
        tags = {key: objects.column(key, row).item() for key in objects.keys(row)}
        assert tags == dict(thing.tags)
        if thing.is_node():
            assert extract.points(row).tolist() == [[thing.lon, thing.lat]]
    assert sb.read(file) == sb.read(EXAMPLES / "millford.osm")


@pytest.mark.parametrize(
    ("byte", "why"), [(b"\xbf", "not UTF-8"), (b"\0", "zero byte")]
)
def test_a_tag_with_a_bad_byte_is_refused(byte, why, tmp_path):
    file = as_pbf(tmp_path / "town.osm.pbf", "pbf_compression=none")
    file.write_bytes(file.read_bytes().replace(b"High Street", b"High%bStreet" % byte))
    with pytest.raises(sb.FormatError, match=why):
        sb.read(file)
