"""Files that were once misread or refused: ours in `cases/`, and real ones."""

import json
from collections import Counter
from pathlib import Path

import pytest

import strongbridge as sb
from strongbridge.formats import load, read_updates, read_weights
from tests.support.command import answer
from tests.support.real_data import data_file

CASES = Path(__file__).with_name("cases")
FACTS = json.loads((CASES / "cases.json").read_text())
REFUSED = {
    "two_tables.gdf": "GDF files are not supported; Gephi",
    "tuple_nodes.edgelist": "brackets .*join the fields.* put a tab",
    "ring.graph": "METIS files are not supported",
    "ucinet.dl": "UCINET DL files are not supported",
    "gephi_nodes.csv": "looks like a table of vertices",
    "two_networks.paj": "choose 'one' or 'two' with --layer",
}
READ = [
    name
    for name, case in FACTS.items()
    if "edges" in case and "run" not in case
    if name not in REFUSED or "options" in case
]


@pytest.mark.parametrize("name", READ)
def test_case_is_read(name):
    graph = sb.read(CASES / name, **FACTS[name].get("options", {}))
    assert Counter(graph.edges) == Counter(map(tuple, FACTS[name]["edges"]))


@pytest.mark.parametrize(("name", "message"), REFUSED.items())
def test_case_is_refused(name, message):
    with pytest.raises(sb.FormatError, match=message):
        sb.read(CASES / name)


def test_zones():
    found = load(CASES / "zones.tntp")
    assert [v for v, is_zone in found.graph.attributes["zone"].items() if is_zone] == [
        1
    ]
    assert found.graph.attributes["centroid"] == found.graph.attributes["zone"]


def test_side_files():
    graph = sb.read(CASES / "base.csv")
    weights = read_weights(CASES / "weights_grouped.csv", graph)
    assert weights == {"Mill": 1500, "Quay": 40}
    updates = read_updates(str(CASES / "updates_trailing_comma.csv"), graph)
    assert [update.edge for update in updates] == [("a", "b"), ("b", "a")]


@pytest.mark.parametrize(
    ("name", "flags", "n_edges"),
    [
        ("year_columns.csv", "--header --columns 2019,2020", 2),
        ("year_columns.csv", "--columns 2021,2020", 2),
        ("dependencies.gml", "--directed", 2),
        ("edge_key.dot", "--undirected", 4),
        ("two_networks.paj", "--layer two", 1),
        ("two_networks.paj", "--layer 1", 1),
        ("base.csv", "--encoding koi8-r", 2),
        ("folder.parquet", "", 2),
    ],
)
def test_flags(name, flags, n_edges):
    assert answer("analyze", CASES / name, *flags.split())["edges"] == n_edges


@pytest.mark.parametrize(
    ("name", "n_vertices", "n_edges"),
    [
        ("GMNS--Arlington_Signals-link.csv", 20, 40),
        ("gephi--undirected.json", 2, 2),
        ("gephi--US_Airports.gexf", 235, 2594),
        ("cytoscape-impl--example-directed1.gml", 3, 4),
        ("networkx--football.zip", 115, 1226),
        ("cytoscape.js--abcde.json", 5, 7),
        ("TransportationNetworks--munich_net.tntp", 742, 1872),
        ("orange3-network--davis.net", 32, 186),
        ("igraph--pajek_arcslist.net", 18, 55),
    ],
)
def test_real_case(name, n_vertices, n_edges):
    graph = sb.read(data_file(f"cases/real/{name}"), multigraph=True)
    assert (graph.n_vertices, graph.n_edges) == (n_vertices, n_edges)


def test_cambridge_has_two_way_links():
    file = data_file("maps/gmns-cambridge/link.csv")
    assert len(sb.strong_bridges(sb.read(file, format="csv", multigraph=True))) == 1148
    graph = sb.read(file)
    assert set(graph.edge_attributes) == {"name", "id", "length", "geometry"}


def test_gcc_starts_each_function_at_its_entry():
    found = load(data_file("software/gcc-loops.dot"))
    assert found.graph.roots == tuple(f"fn_{i}_basic_block_0" for i in range(4))
    assert not found.graph.has_edge("fn_0_basic_block_0", "fn_0_basic_block_1")
    assert "4 invisible edges" in found.notes[0]
