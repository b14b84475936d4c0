"""OpenStreetMap: the rules of the graph, the profiles, and bad files."""

import gzip
import io
import pickle
import random
import subprocess
import sys
from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import osmium
import pytest
from command import EXAMPLES
from maps import STREET, at, osm

import strongbridge as sb
from strongbridge import _extras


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
    assert set(read(text).edge_attributes) == {"name", "id", "length", "geometry"}
    assert "ref" in read(text, edge_attributes=True).edge_attributes
    assert not read(text, edge_attributes=False).edge_attributes


@pytest.mark.parametrize(
    ("tags", "edges"),  # for drive, drive-service, bike and walk
    [
        ("highway=motorway", "1100"),
        ("highway=motorway_link", "2200"),
        ("highway=trunk motorroad=yes", "2200"),
        ("highway=primary junction=roundabout", "1112"),
        ("highway=primary oneway=yes oneway:bicycle=no", "1122"),
        ("highway=primary oneway=-1 cycleway=opposite_lane", "1122"),
        ("highway=residential access=no foot=yes", "0002"),
        ("highway=residential access=private motorcar=yes", "2200"),
        ("highway=residential area=yes", "0000"),
        ("highway=service", "0222"),
        ("highway=service service=parking_aisle", "0022"),
        ("highway=track", "0022"),
        ("highway=footway", "0002"),
        ("highway=footway bicycle=yes", "0022"),
        ("highway=cycleway", "0020"),
        ("highway=steps oneway:foot=yes", "0001"),
        ("highway=construction", "0000"),
    ],
)
def test_profiles(tags, edges):
    text = osm([[1, 2], ([2, 3], dict(tag.split("=") for tag in tags.split()))])
    profiles = "drive", "drive-service", "bike", "walk"
    assert "".join(str(read(text, profile=p).n_edges - 2) for p in profiles) == edges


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
    monkeypatch.setattr(_extras, "_imported", lambda module: None)
    with pytest.raises(sb.FormatError, match=r'pip install "strongbridge\[geo\]'):
        read(osm([[1, 2]]))


def test_a_tag_that_is_not_utf_8_is_refused_and_the_process_lives(tmp_path):
    file = tmp_path / "town.osm.pbf"
    plain = osmium.io.File(str(file), "pbf,pbf_compression=none")
    with osmium.SimpleWriter(plain) as writer:
        for thing in osmium.FileProcessor(EXAMPLES / "millford.osm"):
            writer.add(thing)
    file.write_bytes(file.read_bytes().replace(b"High Street", b"High\xbfStreet"))
    command = [sys.executable, "-m", "strongbridge", "analyze", file]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.endswith("damaged or cut off: 'invalid Unicode codepoint'\n")
