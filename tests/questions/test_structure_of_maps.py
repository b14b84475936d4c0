"""Banned turns, zones and the border of a map, in `components` and in the CSV."""

import csv
import io

import pytest

from tests.support.command import ROOT, answer, run
from tests.support.maps import STREET, osm, relation

ONE_WAY = STREET | {"oneway": "yes"}
RING = [([11, 21], ONE_WAY), ([21, 31], ONE_WAY), ([31, 20, 11], ONE_WAY)]


def with_ban(ways, before, via, after):
    members = {"from": f"w{before}", "via": f"n{via}", "to": f"w{after}"}
    ban = relation("type=restriction restriction=no_left_turn", **members)
    return osm(ways, more=ban)


def groups(text, *options):
    return answer("components", "-", *options, stdin=text)["components"]


def test_what_only_a_banned_turn_leads_to_is_a_component_of_its_own():
    ways = [*RING, ([31, 32], ONE_WAY), ([32, 11], ONE_WAY), [32, 33]]
    assert groups(osm(ways)) == [[11, 21, 31, 32, 33]]
    assert groups(with_ban(ways, 2, 31, 4)) == [[11, 21, 31], [32, 33]]
    assert groups(with_ban(ways, 2, 31, 4), "--close", "33") == [[11, 21, 31], [32]]


def test_a_second_way_in_does_not_count_if_its_turn_is_banned():
    ways = [[11, 21], [21, 12], [12, 11], ([21, 31], ONE_WAY), ([12, 31], ONE_WAY)]
    ways += [([31, 32], ONE_WAY), ([31, 30, 11], ONE_WAY), [32, 12]]
    ways += [([32, 22, 21], ONE_WAY)]
    assert groups(osm(ways), "--kind", "two-edge") == [[11, 12, 21, 31, 32]]
    members = {"from": "w4 w5", "via": "n31", "to": "w6"}
    text = osm(ways, more=relation("type=restriction restriction=no_entry", **members))
    assert groups(text, "--kind", "two-edge")[-1] == [32]
    assert answer("why", "-", 11, 32, stdin=text)["separating_edges"]


def test_components_count_as_analyze_does_where_there_are_zones():
    file = next((ROOT / "tests").rglob("zones.tntp"))
    found, summary = answer("components", file)["components"], answer("analyze", file)
    assert (len(found), len(found[0])) == (summary["components"], summary["largest"])


@pytest.mark.parametrize(
    "asked",
    ["twinless", "dominators --root 11", "components --kind two-vertex", "watch"],
)
def test_an_answer_about_the_bare_graph_warns(asked, tmp_path):
    (updates := tmp_path / "updates.txt").write_text("+ 21 11\n")
    asked = asked.split() + (["--updates", updates] if asked == "watch" else [])
    ways = [*RING, [31, 32]]
    assert "banned turns" in run(*asked, "-", stdin=with_ban(ways, 2, 31, 4)).stderr
    assert "banned turns" not in run(*asked, "-", stdin=osm(ways)).stderr


def test_the_csv_has_the_failures_that_the_border_puts_in_doubt():
    text = osm(
        [[11, 21, 22], [22, 12, 11], [11, 10, 19], [22, 23], [23, 24, 29]],
        missing=[19, 29],
    )
    doubtful = answer("analyze", "-", stdin=text)["doubtful_spots"]
    rows = csv.DictReader(
        io.StringIO(run("analyze", "-", "--csv", "-", stdin=text).stdout)
    )
    listed = {
        (int(r["source"]), int(r["target"])): r for r in rows if r["kind"] == "doubtful"
    }
    assert len(listed) == 6  # both ways along the three streets that lead out
    assert doubtful
    for spot in doubtful:
        row = listed[spot["source"], spot["target"]]
        assert (row["cut_off"], row["at_most"]) == ("0", str(spot["at_most"]))


@pytest.mark.parametrize("tags", [STREET, ONE_WAY])
def test_two_streets_between_two_junctions_need_not_stay_two_way(tags):
    ways = [*RING, ([31, 33], tags), ([33, 42, 31], tags), [33, 34]]
    found = answer("twinless", "-", stdin=osm(ways))
    assert found["needed_both_ways"] == [{"source": 33, "target": 34}]
    assert (found["twinless_components"], found["largest"]) == (2, 4)
    oriented = {(edge["source"], edge["target"]) for edge in found["orientation"]}
    assert {(31, 33), (33, 31)} <= oriented
