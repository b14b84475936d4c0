"""Compare every query of `CutPairs` and `Twinless` with brute force."""

import strongbridge as sb
from tests.support import twinless_oracle as brute


def check_cut_pairs(case):
    model, pairs = case.model(), sb.CutPairs(case.graph())
    by_vertex, by_edge = brute.new_bridges(model)
    for found, expected in (
        (pairs.vertex_counts(), by_vertex),
        (pairs.edge_counts(), by_edge),
    ):
        assert [*found.items()] == [(k, len(new)) for k, new in expected.items()], model
    for v, expected in by_vertex.items():
        assert pairs.new_bridges_without_vertex(v) == expected, model
    for (u, v), expected in by_edge.items():
        assert pairs.new_bridges_without_edge(u, v) == expected, model
        assert pairs.new_bridges_without_edge(v, u) == expected, model
    return pairs


def check_orientation(model, oriented, components):
    assert oriented.vertices == model.vertices
    assert oriented.multigraph == model.multigraph
    kept = model.with_edges(oriented.edges)
    assert brute.streets(kept) == brute.streets(model)
    for (u, v), copies in kept.copies.items():
        assert (v, u) not in kept.copies
        assert copies == model.copies[u, v]
    assert sorted(kept.pieces(kept.everything)) == sorted(components), model


def check_twinless(case):
    model, twinless = case.model(), sb.Twinless(case.graph())
    everything = model.everything
    whole = brute.components(model, everything)
    assert list(twinless.components()) == model.largest_first(whole), model
    check_orientation(model, twinless.orientation(), whole)
    by_vertex = {
        v: len(brute.components(model, everything ^ 1 << i))
        for i, v in enumerate(model.vertices)
    }
    by_edge = {
        model.edge(arc): len(brute.components(model, everything, [arc]))
        for arc in model.copies
    }
    for v, expected in by_vertex.items():
        assert twinless.n_components_without_vertex(v) == expected, model
    for edge, expected in by_edge.items():
        assert twinless.n_components_without_edge(*edge) == expected, model
    for found, counts in (
        (twinless.strong_articulation_points(), by_vertex),
        (twinless.strong_bridges(), by_edge),
    ):
        assert found == [k for k, count in counts.items() if count > len(whole)], model
    return twinless
