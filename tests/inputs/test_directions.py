"""The rules for the direction of a table's rows, which files and frames share."""

import random
from collections import Counter

import numpy as np
import pytest

from strongbridge._inputs.directions import (
    Coded,
    find_directions,
    has_osmnx_key,
)
from strongbridge._inputs.edge_values import BACKWARD, BOTH, FORWARD

SIGNS = {FORWARD: ">", BACKWARD: "<", BOTH: "=", 0: "x"}


def directions(columns, edges=None, ends=("u", "v")):
    rows = len(next(iter(columns.values())))
    tails, heads = np.array(edges or [(i, i + 1) for i in range(rows)], np.int32).T
    names = [*ends, *columns]

    def column(i):
        return Coded(columns[names[i]], np.arange(rows))

    return find_directions(names, (0, 1), column, tails, heads, ValueError)


def signs(columns, edges=None):
    ways = directions(columns, edges).ways
    if ways is None or (ways == FORWARD).all():
        return None
    return "".join(SIGNS[way] for way in ways)


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("directed", ["true", "FALSE", " 0", "1", ""], ">==>>"),
        ("isDirected", [True, False, None], ">=>"),
        ("directed", [1.0, 0.0, float("nan")], ">=>"),
        ("directed", ["t", "F"], ">="),
        ("undirected", [True, None, False], "=>>"),
        ("Type", ["Directed", "Undirected", "Mutual", ""], ">==>"),
        ("oneway", ["yes", "no", "-1", "", "reversible", "reverse"], ">=<==<"),
        ("ONE_WAY", [1, 0, -1], ">=<"),
        ("oneway", ["t", "f"], ">="),
        ("oneway", ["F", "T", "B"], "><="),
        ("oneway", ["FT", "TF", ""], "><="),
        ("oneway", [[False, True], False], ">="),
        ("oneway", ["yes", "yes"], None),
        ("oneway", ["", ""], None),
        ("type", ["DIRECTED", "ACTED_IN"], None),
        ("type", ["mutual", "follows"], None),
        ("directed", ["WAHR", "FALSCH"], ">="),
        ("two_way", ["yes", "no", ""], "=>>"),
        ("isBidirectional", [True, False], "=>"),
        ("Both ways", [0, 1], ">="),
        ("direction", ["Both", "one-way", "forward", ""], "=>>>"),
        ("DIR", ["two way", "oneway"], "=>"),
        ("direction", ["north", "SB", "inbound"], None),
        ("dir", [f"src/{k}" for k in range(9)], None),
        ("dir", [0, 1, -1, None], "=><="),
        ("DIR_TRAVEL", ["B", "F", "T"], "=><"),
        ("TRAFDIR", ["TW", "FT", "TF"], "=><"),
        ("directionality", ["bothDirections", "inOppositeDirection"], "=<"),
    ],
)
def test_words(name, values, expected):
    assert signs({name: values}) == expected


@pytest.mark.parametrize(
    ("name", "values", "row"),
    [
        ("directed", ["1", "0", "maybe"], 2),
        ("Type", ["Undirected", "Undirectd"], 1),
        ("oneway", ["FT", "N"], 1),
        ("two_way", ["yes", "partly"], 1),
        ("oneway", ["", "F", "T"], 1),
        ("oneway", ["12.5"], 0),
        ("direction", ["both", "north"], 1),
        ("direction", ["forward", "reverse"], 1),
        ("direction", [1, 2, 3], 1),
    ],
)
def test_a_word_in_doubt_is_refused_with_its_row(name, values, row):
    with pytest.raises(ValueError, match=name) as caught:
        signs({name: values})
    assert caught.value.args[1] == row


def test_the_first_column_that_gives_directions_wins():
    assert signs({"oneway": ["no"], "directed": ["1"]}) is None
    assert signs({"oneway": ["no"], "type": ["residential"]}) == "="


def test_a_way_exists_if_its_cost_is_not_negative():
    costs = {"cost": [0, 5, -1, -1, 2], "reverse_cost": [0, -5, 3, -1, 1e6]}
    assert signs({**costs, "oneway": ["UNKNOWN"] * 5}) == "=><x>"
    assert signs({"cost": [-1]}) is None


def test_a_roundabout_is_one_way_unless_it_says_otherwise():
    junctions = ["roundabout", "roundabout", None]
    assert signs({"oneway": [None, "no", None], "junction": junctions}) == ">=="


def test_notes():
    note = directions({"oneway": ["no", "no", "-1"]}).note
    assert "2 rows run both ways and 1 row runs from target to source" in note
    assert "no known directions" in directions({"dir": ["up"]}).note
    assert not directions({"type": ["road"]}).note


def test_listed_reverses_are_not_doubled():
    edges = [(0, 1), (1, 0), (1, 2)]
    assert signs({"oneway": ["no", "no", "yes"]}, edges) is None
    assert signs({"oneway": ["no", "no", "-1"]}, edges) == ">><"
    assert signs({"oneway": ["no", "no", "no"]}, edges) == "==="
    assert signs({"oneway": ["no", "yes", "yes"]}, edges) == "=>>"
    assert signs({"oneway": ["no", "no", "no"], "key": [0, 0, 0]}, edges) == ">>="
    assert signs({"directed": ["no", "no", "yes"]}, edges) == "==>"
    assert signs({"two_way": ["yes", "yes", "no"]}, edges) is None
    assert signs({"direction": ["both", "both", "forward"]}, edges) is None


def test_parallel_rows_are_paired_one_to_one():
    rng = random.Random(1)
    for _ in range(200):
        edges = [(rng.randrange(3), rng.randrange(3)) for _ in range(6)]
        found = signs({"oneway": ["no"] * 6, "key": [0] * 6}, edges) or ">" * 6
        doubled = Counter(e for e, s in zip(edges, found, strict=True) if s == "=")
        assert doubled == Counter(edges) - Counter((v, u) for u, v in edges)


def test_osmnx_key():
    assert has_osmnx_key(["u", "v", "key"], (0, 1))
    assert has_osmnx_key(["source", "target", "key", "osmid"], (0, 1))
    assert not has_osmnx_key(["source", "target", "key"], (0, 1))
    assert not has_osmnx_key(["key", "osmid"], (0, 1))
