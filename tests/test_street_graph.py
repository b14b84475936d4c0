"""The model of a map, against a driver who tries every way."""

import io
from collections import Counter

import pytest
from street_oracle import Town

import strongbridge as sb
from strongbridge.formats import load
from strongbridge.formats.maps.frontage import Sites
from strongbridge.formats.maps.locating import Locator
from strongbridge.formats.maps.places import tagged_places
from strongbridge.formats.maps.street_graph import street_graph
from strongbridge.formats.side_files.conditions import Condition

LEGS = [("amenity", None), (None, "amenity"), ("amenity", "shop")]


@pytest.mark.parametrize("seed", range(60))
def test_the_worst_piece_of_each_edge(seed):
    town, legs = Town(seed, border=seed % 2 * 2), LEGS[seed % 3]
    graph, *_, extract = load(io.StringIO(town.xml()))

    def sites(key):
        places = key and tagged_places(extract, Condition(key, "=", "*"))
        return Locator(graph).residents(places).sites if key else Sites.at(())

    options = {"outside": True, "each_place": seed % 5 == 0}
    model = street_graph(graph, *map(sites, ("building", *legs)), **options)
    ends = (end.tolist() or None for end in (model.sources, model.targets))
    found = Counter()
    for loss in sb.Access(model.graph, *ends, weights=model.weights).rank_edges():
        edge = model.edge[model.graph.edges.index(loss.edge)]
        found[edge] = max(found[edge], loss.cut_off)
    assert +found == town.worst_of_edges(graph, *legs)
    lengths = graph.edge_attributes["length"]
    assert model.measured(lengths).sum() == pytest.approx(lengths.sum())
