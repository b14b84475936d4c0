"""The real extracts and layers, against figures found without strongbridge."""

import hashlib
import json

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.formats import load
from strongbridge.formats.maps.profiles import PROFILES
from tests.support.command import answer, run
from tests.support.maps import clip_to_middle, steps_of_bridges
from tests.support.real_data import data_file

EXTRACTS = [
    "andorra.osm.pbf",
    "helsinki.osm.pbf",
    "krems.osm.gz",
    "liechtenstein.osm.pbf",
    "porto-alegre.osm.pbf",
    "west-oakland.osm.bz2",
]


@pytest.mark.parametrize("name", EXTRACTS)
def test_an_extract_gives_the_expected_graph(name, monkeypatch):
    # The figures were made without barriers, ferries, or keys such as oneway:psv.
    rules = type(PROFILES["drive"])
    keys = [key for key in rules().keys if ":" not in key]
    monkeypatch.setattr(rules, "keys", keys)
    monkeypatch.setattr(rules, "if_granted", frozenset())
    monkeypatch.setattr(rules, "stops", lambda *_: False)
    expected = json.loads(data_file("maps/expected.json").read_text("utf-8"))[name]
    reading = load(
        data_file(f"maps/{name}"), profile="drive", edge_attributes=["highway"]
    )
    g = reading.graph
    values, network = g.edge_attributes, sb.Connectivity(g)
    ranking, sizes = network.rank_edges(), network.strong_components().sizes
    lines = "".join(f"{u} {v}\n" for u, v in sorted(g.edges))
    worst = [f for f in ranking if f.lost_pairs == ranking[0].lost_pairs]
    if name == "andorra.osm.pbf":  # the file lists the tag, and this way has only a ref
        expected["worst_edges"] = [
            e | {"name": "CG-1"} for e in expected["worst_edges"]
        ]
    assert expected == {
        "ways": len(set(values["id"])),
        "directed_km": round(values["length"].sum() / 1000, 1),
        "vertices": g.n_vertices,
        "edges": g.n_edges,
        "distinct_edges": len(set(g.edges)),
        "self_loops": reading.self_loops,
        "components": len(sizes),
        "largest": max(sizes),
        "edges_sha256": hashlib.sha256(lines.encode()).hexdigest(),
        "strong_bridges": len(ranking),
        "sum_of_lost_pairs": sum(f.lost_pairs for f in ranking),
        "worst_lost_pairs": ranking[0].lost_pairs,
        "worst_edges": [
            {"source": f.edge[0], "target": f.edge[1], "cut_off": f.cut_off}
            | {
                key: values[attribute][g.edges.index(f.edge)]
                for key, attribute in [
                    ("way", "id"),
                    ("name", "name"),
                    ("highway",) * 2,
                ]
            }
            for f in worst
        ],
    }


def test_the_worst_streets_of_liechtenstein():
    file = data_file("maps/liechtenstein.osm.pbf")
    found = answer(
        "analyze", file, "--from", "amenity=fire_station", "--weights", "building=*"
    )
    worst = found["edge_spots"][0]
    assert (len(found["access"]["sources"]), worst["name"]) == (7, "Grosssteg")
    assert worst["cut_off"] == 263


def test_the_flood_of_beira():
    file = data_file("maps/beira-flood/edges.gpkg")
    assert (
        answer("what-if", file, "--undirected", "--close", "EV1_me>0.5")["cut_off"]
        == 443
    )


def test_gmns_of_cambridge():
    file = data_file("maps/gmns-cambridge/link.csv")
    every_link = sb.read(file, format="csv", multigraph=True, edge_attributes=True)
    uses = every_link.edge_attributes["allowed_us"]
    for profile, use in (None, "auto"), ("walk", "walk"):
        edges = zip(every_link.edges, uses, strict=True)
        expected = [edge for edge, listed in edges if use in listed]
        assert sb.read(file, profile=profile) == sb.Graph(expected, multigraph=True)


@pytest.mark.parametrize(
    ("name", "complete_ways"),
    [("andorra", True), ("liechtenstein", False), ("porto-alegre", True)],
)
def test_no_firm_spot_is_made_by_a_clip(name, complete_ways, tmp_path):
    file, middle = data_file(f"maps/{name}.osm.pbf"), tmp_path / "middle.osm.pbf"
    whole = sb.read(file)
    clip_to_middle(file, whole, middle, complete_ways=complete_ways)
    steps = steps_of_bridges(whole)
    layers = json.loads(run("analyze", middle, "--geo", "-", "--top", 50).stdout)[
        "features"
    ]
    lines = [f["geometry"] for f in layers if f["properties"]["layer"] == "edge_spots"]
    assert len(lines) == 50
    assert {tuple(np.ravel(line["coordinates"][:2])) for line in lines} <= steps


def test_a_grid_of_people_is_spread_over_its_streets():
    file, grid = (
        data_file(f"maps/porto-alegre{end}") for end in (".osm.pbf", "-hexgrid.csv")
    )
    question = sb.Question(
        file, targets=f"{grid}:healthcare>0", weights=f"{grid}:population"
    )
    assert question.model.residents.is_spread
    assert question.model.weights.sum() == pytest.approx(812_935)
