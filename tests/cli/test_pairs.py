"""The `pairs` command, and `what-if --worst`."""

import csv
import io
import json
from itertools import combinations

import pytest

import strongbridge as sb
from tests.support.command import (
    EXAMPLES,
    RESIDENTS,
    TOWN,
    answer,
    edge_list,
    prose,
    refusal,
    run,
)
from tests.support.real_data import data_file

VALLEY = EXAMPLES / "valley.csv"
TWO_WAYS_IN = edge_list("ra ab bx rc cx xy")
SQUARE = edge_list("ab ba bc cb cd dc da ad")


def part(record):
    return (
        record["vertex"] if "vertex" in record else (record["source"], record["target"])
    )


def test_a_row_is_a_product():
    text = prose("pairs", "-", "--from", "r", stdin=TWO_WAYS_IN)
    assert "This is about access from r." in text
    assert text.endswith(
        "1. 2 vertices: x, y by any of these 3: r -> a, a -> b, b -> x "
        "with any of those 2: r -> c, c -> x"
    )


def test_long_lists_are_cut_short():
    chain = "".join(f"n{k} n{k + 1}\n" for k in range(9))
    text = prose("pairs", "-", "--from", "n0", stdin=chain + "n0 n9\n")
    assert "any of these 9: n0 -> n1," in text
    assert "and 3 more with n0 -> n9" in text


def test_streets_have_names_and_weights_count():
    text = prose("pairs", VALLEY, "--of", "streets", "--from", "1")
    assert "by 1 <-> 2 (Station Road) with 1 <-> 4 (Ring Road)" in text
    text = prose("pairs", TOWN, "--weights", RESIDENTS, "--top", "1")
    assert " of weight " in text
    assert text.endswith("There are more spots (--top all lists them).")


def test_parallel_copies_keep_their_own_names():
    table = "from,to,name\nr,x,Old Bridge\nr,x,New Bridge\n"
    text = prose("pairs", "-", "--multigraph", "--from", "r", stdin=table)
    assert "by r -> x (Old Bridge) with r -> x (New Bridge)" in text


def test_no_pair_matters():
    complete = "".join(f"{u} {v}\n{v} {u}\n" for u, v in combinations("abcd", 2))
    assert "No two edges cut off anything" in prose("pairs", "-", stdin=complete)
    assert answer("pairs", "-", stdin=complete)["spots"] == []


@pytest.mark.parametrize("kind", ["edges", "streets", "vertices"])
def test_json_and_csv_agree_with_the_library(kind):
    spots = sb.rank_pairs(sb.read(TOWN), of=kind)
    found = answer("pairs", TOWN, "--of", kind, "--top", "all")
    assert not found["more"]
    assert [
        (
            row["stranded"],
            row["stranded_vertices"],
            row["pairs"],
            [
                ([*map(part, p["these"])], [*map(part, p["those"])])
                for p in row["products"]
            ],
        )
        for row in found["spots"]
    ] == [(s.stranded, s.stranded_vertices(), len(s.pairs), s.products) for s in spots]
    assert all(
        row["first_pair"]["cut_off"] >= row["stranded"] for row in found["spots"]
    )
    sheet = run("pairs", TOWN, "--of", kind, "--top", "1", "--csv", "-").stdout
    assert [
        (
            *(int(row[key]) for key in ("spot", "stranded", "product", "side")),
            row["vertex"] or (row["source"], row["target"]),
        )
        for row in csv.DictReader(io.StringIO(sheet))
    ] == [
        (rank, spot.stranded, product, side, member)
        for rank, spot in enumerate(spots, 1)
        for product, sides in enumerate(spot.products, 1)
        for side, members in enumerate(sides, 1)
        for member in members
    ]


def test_close_comes_first():
    assert (
        answer("pairs", "-", "--from", "r", "--close", "c", stdin=TWO_WAYS_IN)["spots"]
        == []
    )


def test_analyze_points_to_pairs_only_when_it_finds_nothing():
    assert "`strongbridge pairs`" in prose("analyze", "-", stdin=SQUARE)
    assert "`strongbridge pairs`" in prose("analyze", "-", "--from", "a", stdin=SQUARE)
    assert "`strongbridge pairs`" not in prose("analyze", TOWN)


@pytest.mark.large
def test_germany_has_twelve_pairs_of_cities():
    file = data_file("software/germany50.json")
    spots = answer("pairs", file, "--of", "vertices", "--top", "all")["spots"]
    graph = sb.read(file)
    network = sb.Connectivity(graph)
    cut_off = [
        network.without(vertices=p).cut_off_vertices()
        for p in combinations(graph.vertices, 2)
    ]
    assert sum(map(bool, cut_off)) == 12
    assert {v for s in spots for v in s["stranded_vertices"]} == set().union(*cut_off)


@pytest.mark.large
@pytest.mark.parametrize(
    ("kind", "shape"), [("streets", "LineString"), ("vertices", "Point")]
)
def test_geo(kind, shape):
    pytest.importorskip("osmium")
    file = data_file("maps/liechtenstein.osm.pbf")
    drawn = run("pairs", file, "--of", kind, "--top", "1", "--geo", "-").stdout
    layers = {}
    for feature in json.loads(drawn)["features"]:
        layers.setdefault(feature["properties"]["layer"], []).append(feature)
    assert {f["geometry"]["type"] for f in layers["pairs"]} == {shape}
    assert {f["properties"]["side"] for f in layers["pairs"]} == {1, 2}
    stranded = layers["pairs"][0]["properties"]["stranded"]
    assert len(layers["stranded_vertices"]) == stranded
    assert layers["stranded"]


@pytest.mark.parametrize("kind", ["edges", "streets", "vertices"])
def test_worst_is_the_librarys(kind):
    worst = sb.worst_failures(sb.read(TOWN), 2, of=kind)
    found = answer("what-if", TOWN, "--worst", "2", "--of", kind)
    assert found["vertices"] == list(worst.vertices)
    assert {*map(part, found["edges"])} == set(worst.edges)
    assert found["lost_pairs"] == worst.lost_pairs
    assert "This is not a proof" in prose("what-if", TOWN, "--worst", "2", "--of", kind)


def test_worst_about_access_and_after_a_closure():
    asked = "what-if", VALLEY, "--from", "1", "--worst", "3"
    assert answer(*asked)["vertices"] == [2, 4]
    assert "More would add nothing." in prose(*asked)
    assert answer(*asked, "--close", "name=Ring Road")["vertices"] == [2]


def test_worst_breaks_a_tangle_even_among_few_cycles():
    imports = edge_list("ab bc ca ad de ef fg gh")
    found = answer("what-if", "-", "--worst", "1", "--of", "edges", stdin=imports)
    assert found["largest"] == 1
    found = answer("what-if", "-", "--worst", "1", stdin=TWO_WAYS_IN + "y z\n")
    assert found["cut_off_vertices"] == ["y", "z"]


def test_worst_may_find_nothing():
    text = prose("what-if", "-", "--worst", "1", "--of", "streets", stdin=SQUARE)
    assert text.startswith("The search found no way for 1 street to cut anything off.")


@pytest.mark.large
def test_five_imports_halve_djangos_tangle():
    file = data_file("software/django-imports.csv")
    assert answer("what-if", file, "--worst", "5", "--of", "edges")["largest"] <= 83


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pairs", "--of", "roads"], "'--of'"),
        (["pairs", "--geo", "-"], "--geo: "),
        (["what-if", "--worst", "-1"], "'--worst'"),
        (["what-if", "--worst", "26"], "--worst is 26, which is more than the number"),
        (["what-if", "--worst", "1", "--vertex", "Park"], "--worst chooses what fails"),
        (["what-if", "--of", "edges", "--vertex", "Park"], "--of needs --worst"),
    ],
)
def test_bad_input(arguments, message):
    assert message in refusal(arguments[0], TOWN, *arguments[1:])
