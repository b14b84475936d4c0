"""Closed streets that have facilities on them are blocked at their worst points."""

import random

import pytest

import strongbridge as sb
from tests.support.real_data import data_file

shapely = pytest.importorskip("shapely")


@pytest.mark.parametrize("seed", range(4))
def test_stations_that_matter_only_together(seed):
    """Each spur has a station halfway, and all the weight is beyond the hub."""
    rng, spurs = random.Random(seed), 9
    hub, town, *tips = rng.sample(range(spurs + 2), spurs + 2)
    at = {hub: (9, 47), town: (9, 46.998)}
    at |= {tip: (8.996 + k / 1000, 47.004) for k, tip in enumerate(tips)}
    closed = [edge for tip in tips for edge in ((hub, tip), (tip, hub))]
    axes = {key: {v: at[v][k] for v in at} for k, key in enumerate("xy")}
    graph = sb.Graph([*closed, (hub, town), (town, hub)], attributes=axes)
    stations = [shapely.LineString([at[hub], at[tip]]).centroid for tip in tips]
    question = sb.Question(graph, sources=stations, weights={town: 7}, default_weight=0)
    assert question.what_if(closed)[0].cut_off == 7
    assert question.what_if(closed[2:])[0].cut_off == 0


@pytest.mark.large
def test_the_worst_two_streets_are_as_bad_as_the_worst_pair():
    pytest.importorskip("osmium")
    asked = {"sources": "amenity=fire_station", "weights": "building=*"}
    question = sb.Question(data_file("maps/liechtenstein.osm.pbf"), **asked)
    assert question.worst(2, "streets")[0].cut_off == 741
