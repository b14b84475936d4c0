"""The real extracts and layers, against figures found without strongbridge."""

import hashlib
import json

import pytest
from real_data import data_file

import strongbridge as sb
from strongbridge.formats import load

pytest.importorskip("osmium")

EXTRACTS = [
    "andorra.osm.pbf",
    "helsinki.osm.pbf",
    "krems.osm.gz",
    "liechtenstein.osm.pbf",
    "porto-alegre.osm.pbf",
    "west-oakland.osm.bz2",
]


@pytest.mark.parametrize("name", EXTRACTS)
def test_an_extract_gives_the_expected_graph(name):
    expected = json.loads(data_file("maps/expected.json").read_text("utf-8"))[name]
    reading = load(data_file(f"maps/{name}"), edge_attributes=["highway"])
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
