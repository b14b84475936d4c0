"""The `twinless` command, and `components --kind twinless`."""

import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support import twinless_oracle as brute
from tests.support.command import answer, edge_list, prose, refusal
from tests.support.generators import (
    both_ways,
    ears,
    random_cases,
    several_components,
    twins,
)


def text_of(edges):
    return "".join(f"{u} {v}\n" for u, v in edges)


def edges_of(records):
    return [(record["source"], record["target"]) for record in records]


@pytest.mark.parametrize("family", [ears, twins, several_components])
def test_json_agrees_with_brute_force_and_the_library(family):
    for case, _ in random_cases(family, 10):
        edges = [(0, 0), *case.model().copies]
        model, text = oracle.Digraph(edges), text_of(edges)
        groups = brute.components(model, model.everything)
        found = answer("twinless", "-", "--no-header", stdin=text)
        assert found["twinless_components"] == len(groups)
        assert found["largest"] == max(group.bit_count() for group in groups)
        assert found["components"] == len(model.pieces(model.everything))
        assert edges_of(found["needed_both_ways"]) == [
            (u, v)
            for u, v in model.edges
            if u < v
            and (v, u) in model.edges
            and not any({u, v} <= group for group in model.largest_first(groups))
        ]
        twinless = sb.Twinless(edges)
        points = found["twinless_strong_articulation_points"]
        assert points == twinless.strong_articulation_points()
        assert edges_of(found["twinless_strong_bridges"]) == twinless.strong_bridges()
        assert edges_of(found["orientation"]) == list(twinless.orientation().edges)
        listed = answer(
            "components", "-", "--no-header", "--kind", "twinless", stdin=text
        )
        assert listed["components"] == [*map(sorted, model.largest_first(groups))]


def test_two_way_ring_can_be_one_way_but_then_every_vertex_matters():
    ring = both_ways((v, (v + 1) % 12) for v in range(12))
    text = prose("twinless", "-", stdin=text_of(ring))
    assert "No street has to be two-way" in text
    assert "12 twinless strong articulation points, of which 12 would be new" in text
    assert "0 twinless strong bridges Vertex Twinless components left 0 11 1 11" in text
    assert "9 11 and 2 more" in text


def test_new_bridge_is_a_one_way_street_in_a_cut_pair():
    text = prose("twinless", "-", stdin=edge_list("ab ba bc cb ca"))
    assert "3 twinless strong bridges, of which 1 would be new" in text
    assert "Edge Twinless components left c -> a 3" in text


def test_dead_end_must_stay_two_way():
    text = prose("twinless", "-", stdin=edge_list("ab ba"))
    assert "1 street must stay two-way" in text
    assert "2 components in place of 1" in text
    assert "a <-> b No single failure splits a twinless component." in text


def test_graph_without_a_cycle_points_to_dominators():
    assert "dominators FILE" in prose("twinless", "-", stdin=edge_list("ab bc"))


def test_missing_file_is_refused(tmp_path):
    assert "absent.csv" in refusal("twinless", tmp_path / "absent.csv")
