"""Which links `suggest` considers on a map."""

import io

import pytest

import strongbridge as sb
from tests.support.maps import STREET, geojson, line, osm

# A block, and a long neck to a street with houses that runs beside the block.
TOWN = [[11, 13], [13, 33], [33, 31], [31, 11], [33, 43], [43, 53], [53, 52], [52, 51]]
HOUSES = {50: {"building": "yes"}, 0: {"amenity": "fire_station"}}


def question(*more):
    file = io.StringIO(osm([*TOWN, *more], tagged=HOUSES))
    return sb.Question(file, sources="amenity=fire_station", weights="building=*")


def test_by_default_a_link_is_short():
    (link,) = question().suggest()
    assert (link.edges[0], link.share, link.crosses) == ((31, 51), 1, None)
    assert link.cost == pytest.approx(152, abs=1)


def test_a_link_says_what_it_crosses():
    (link,) = question(([40, 42], {"waterway": "river"})).suggest(1)
    assert (link.crosses, link.cost) == ("water", pytest.approx(652, abs=1))


def test_no_link_runs_along_a_road_or_through_a_building():
    hall = [40, 42, 32, 40], {"building": "yes", "name": "Hall"}
    offered = question(hall).suggest(9, near=160)
    assert offered and {(31, 51), (33, 53)}.isdisjoint(r.edges[0] for r in offered)


def test_a_one_way_street_may_be_reversed():
    (link,) = question(([51, 31], STREET | {"oneway": "yes"})).suggest(1)
    assert (link.edges, link.two_way) == ([(31, 51)], False)


def test_drawn_projects(tmp_path):
    file = tmp_path / "projects.geojson"
    file.write_text(geojson(line(31, 40, 51, name="Bypass", cost=7), line(13, 53)))
    first = question().suggest(candidates=file, budget=100)
    assert [(r.name, r.cost, r.edges[0]) for r in first] == [("Bypass", 7, (31, 51))]
    file.write_text(geojson(("LineString", [(9.003, 47.001), (9.1, 47)], {})))
    with pytest.raises(sb.FormatError, match=r"line 1 ends 7,\d+ m from any street"):
        question().suggest(candidates=file)
