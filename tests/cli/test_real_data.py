"""The command on real networks."""

import csv
import io
import json

import pytest

import strongbridge as sb
from tests.support.command import answer, prose, run
from tests.support.real_data import data_file


def test_rome():
    rome = data_file("graphs/rome99.gr")
    text = prose("analyze", rome)
    assert "3,353 vertices, 8,870 edges" in text
    assert "789 strong articulation points" in text
    assert "1,466 strong bridges" in text
    assert "Cut off Lesser Which 2525 20,081" in text
    lost = {"vertex": 0, "edge": 0}
    for row in csv.DictReader(io.StringIO(run("analyze", rome, "--csv", "-").stdout)):
        lost[row["kind"]] += int(row["lost_pairs"])
    assert lost == {"vertex": 3_705_490, "edge": 6_568_785}
    assert len(answer("components", rome, "--kind", "two-edge")["components"]) == 805


@pytest.mark.parametrize(
    "name",
    [
        "graphs/email-Eu-core.txt",
        "graphs/openflights-routes.dat.gz",
        "graphs/p2p-Gnutella31.txt.gz",
        "graphs/rome99.gr",
        "formats/west0067.mtx",
    ],
)
def test_expected_figures(name):
    file = data_file(name)
    expected = json.loads(file.with_name("expected.json").read_text())[file.name]
    columns = expected.pop("columns", None)
    options = ["--columns", ",".join(map(str, columns))] if columns else []
    found = answer("analyze", file, "--no-multigraph", "--by", "lost-pairs", *options)
    found["edges"] -= found["self_loops"]
    found["worst_lost_pairs"] = found["worst_vertices"][0]["lost_pairs"]
    assert {key: found[key] for key in expected} == expected


def test_chicagos_zones_are_no_ways_round():
    file = data_file("graphs/ChicagoRegional_net.tntp.gz")
    expected = json.loads(file.with_name("expected.json").read_text())[file.name]
    graph = sb.read(file)
    assert len(sb.Connectivity(graph).strong_bridges()) == expected["strong_bridges"]
    zones = {v for v, is_zone in graph.attributes["centroid"].items() if is_zone}
    roads = sb.Connectivity([edge for edge in graph.edges if zones.isdisjoint(edge)])
    assert answer("analyze", file)["strong_bridges"] == len(roads.strong_bridges())


def test_lower_manhattan_leads_with_a_name():
    file = data_file("graphs/lowermanhattan.graphml.gz")
    edges = prose("analyze", file).partition("Worst edges")[2]
    assert "Inside Williamsburg Bridge 486859031 -> 486849239 367,035 190 4" in edges
    assert "cut off: on Wythe Avenue, Kent Avenue" in edges


def test_online_boutique_loses_eleven_services():
    file = data_file("software/online-boutique.csv")
    expected = json.loads(data_file("software/expected.json").read_text())[file.name]
    for service, lost in expected["unreachable_from_loadgenerator_if_fails"].items():
        found = answer("what-if", file, "--vertex", service)
        assert sorted(found["cut_off_vertices"]) == lost
        assert sorted(found["dependents"]) == expected["transitive_callers"][service]
    text = prose("what-if", file, "--vertex", "frontend")
    assert "11 vertices are no longer served" in text
    assert "Nothing is cut off" not in text
    run("check", file, "--from", "loadgenerator", status=1)
