"""Groups that are tried locally, against `without`."""

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.graph import indexed
from strongbridge.multiple_failures import groups
from tests.support.generators import FAMILIES, random_cases, random_weights


def members(lists):
    pairs = [(k, part) for k, parts in enumerate(lists) for part in parts]
    return tuple(np.array(pairs, np.int64).reshape(-1, 2).T)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("legs", ["", "sources", "targets", "sources targets"])
@pytest.mark.parametrize("scale", [1, 0.375, 2**40])
def test_local_tries_equal_whole_passes(family, legs, scale, monkeypatch):
    known = 0
    for case, rng in random_cases(family, 12):
        if not (graph := case.graph()).n_edges:
            continue
        monkeypatch.setattr(groups, "_STEPS", rng.choice([-10, 2000, 2000]))
        monkeypatch.setattr(groups, "_SMALL", rng.choice([0, 3, 64]))
        weights = random_weights(rng, graph.vertices)
        weights = weights and {v: w * scale for v, w in weights.items()}
        ends = {leg: rng.choices(graph.vertices, k=2) for leg in legs.split()}
        analysis = (sb.Access if legs else sb.Connectivity)(
            graph, **ends, weights=weights
        )
        vertices = [rng.sample(range(graph.n_vertices), k % 3 // 2) for k in range(20)]
        edges = [{*rng.choices(range(graph.n_edges), k=k % 4)} for k in range(20)]
        tried = groups.try_groups(analysis, 20, members(vertices), members(edges))
        for k in np.flatnonzero(tried.known):
            failure = analysis.without(
                vertices=[graph.vertices[v] for v in vertices[k]],
                edges=[graph.edges[e] for e in edges[k]],
            )
            assert (
                indexed(graph).vertex_index.take(tried.region(k))
                == failure.cut_off_vertices()
            )
            for key, column in tried.numbers.items():
                assert column[k] == getattr(failure, key)
            known += 1
    assert known > 20
