"""Compare every query of an analysis with the oracle.

`model` is an `oracle.Digraph` of the graph that the analysis should hold now.
Queries on pairs run on all pairs of a small graph and on a sample in a larger one.
With `rng` the groups of queries run in random order, since each builds only the
indexes that it needs.
"""

import random
from collections import Counter
from contextlib import contextmanager
from itertools import pairwise, product

import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.generators import random_forest

CRITERIA = ["lost_pairs", "cut_off", "n_components", "largest"]
PARTITIONS = ["strong_components", "two_edge_components", "two_edge_subgraphs"]
COVERS = [
    "vertex_resilient_components",
    "two_vertex_components",
    "two_vertex_subgraphs",
]
RELATIONS = [
    "strongly_connected",
    "two_edge_connected",
    "vertex_resilient",
    "two_vertex_connected",
]


@contextmanager
def noting(*context):
    """Say, under any error, how to get it again."""
    try:
        yield
    except BaseException as error:
        error.add_note(" ".join(map(str, context)))
        raise


def agree(found, expected, name, arguments=((),)):
    """Assert that a method gives equal answers, of equal type, on both objects."""
    ask, ask_oracle = getattr(found, name), getattr(expected, name)
    for given in arguments:
        answer, right = ask(*given), ask_oracle(*given)
        assert (type(answer), answer) == (type(right), right), f"{name}{given}"


def some_pairs(rng, vertices, most):
    if len(vertices) ** 2 <= most:
        return list(product(vertices, repeat=2))
    return [(rng.choice(vertices), rng.choice(vertices)) for _ in range(most)]


def in_any_order(rng, checks, *arguments):
    for check in rng.sample(checks, len(checks)):
        check(*arguments, rng)


def check_graph(graph, model):
    assert graph.vertices == model.vertices
    assert graph.edges == model.edges
    assert graph.multigraph == model.multigraph
    assert (graph.n_vertices, graph.n_edges) == (len(model.vertices), len(model.edges))


def check_dominators(analysis, model, roots, *, rng=None):
    """Check a `Dominators` from these roots, or a `PostDominators` to these exits."""
    checks = [
        _check_tree,
        _check_dominance,
        _check_unreachable,
        _check_subtrees,
        _check_certificate,
        _check_paths,
        _check_fault_tolerance,
    ]
    with noting(model, "roots:", roots):
        expected = getattr(oracle, type(analysis).__name__)(model, roots)
        in_any_order(rng or random.Random(0), checks, analysis, expected)
        check_graph(analysis.graph, model)


def _check_tree(analysis, expected, rng):
    reachable = [(v,) for v in expected.reachable]
    for name in rng.sample(["idom", "depth", "dominators", "children"], 4):
        agree(analysis, expected, name, reachable)
    agree(analysis, expected, "children", [(None,)])
    agree(analysis, expected, "bridges")
    assert list(analysis.to_dict().items()) == list(expected.to_dict().items())
    assert analysis.to_array().tolist() == expected.to_array()


def _check_dominance(analysis, expected, rng):
    vertices = expected.graph.vertices
    agree(analysis, expected, "is_reachable", [(v,) for v in vertices])
    agree(analysis, expected, "dominates", some_pairs(rng, vertices, 150))
    pairs = some_pairs(rng, expected.reachable, 150)
    agree(analysis, expected, "nearest_common_dominator", pairs)


def _check_unreachable(analysis, expected, rng):
    if lost := [v for v in expected.graph.vertices if not expected.is_reachable(v)]:
        v = rng.choice(lost)
        for name in ("idom", "depth", "dominators", "children"):
            with pytest.raises(sb.UnreachableError):
                getattr(analysis, name)(v)
        for name in ("nearest_common_dominator", "disjoint_paths", "path_avoiding"):
            for w in expected.reachable[:1]:
                with pytest.raises(sb.UnreachableError):
                    getattr(analysis, name)(*rng.sample([v, w], 2))


def _check_subtrees(analysis, expected, rng):
    assert list(analysis.frontiers().items()) == list(expected.frontiers().items())
    weights = {v: rng.randrange(9) for v in expected.graph.vertices[::2]}
    agree(analysis, expected, "retained_sizes", [(), (weights,)])


def _check_certificate(analysis, expected, rng):
    assert analysis.verify() is None
    order, trees = analysis.low_high_order(), analysis.divergent_trees()
    assert expected.is_low_high(order), order
    low, high = trees
    assert list(low) == list(high) == list(expected.to_dict())
    graph = expected.graph
    shared = {(u, v) for v, u in low.items() & high.items()}
    single = {e for e in shared if graph.copies[graph.arc(*e)] == 1}
    assert {e[:: expected.direction] for e in single} == set(expected.bridges())
    for pair in some_pairs(rng, order, 16):
        pair = sorted(pair, key=order.index)
        _check_disjoint(expected, pair, list(map(_tree_path, trees, pair)))


def _tree_path(parent, v):
    path = [v]
    while path[0] in parent and len(path) <= len(parent):
        path.insert(0, parent[path[0]])
    return path


def _check_path(expected, v, path):
    assert path[0] in expected.roots and path[-1] == v, path
    assert len(set(path)) == len(path), path
    assert all(expected.graph.arc(*e) in expected.graph.copies for e in pairwise(path))


def _check_disjoint(expected, ends, paths):
    for v, path in zip(ends, paths, strict=True):
        _check_path(expected, v, path)
    common = set.intersection(*(set(expected.dominators(v)) for v in ends))
    assert set.intersection(*map(set, paths)) == common, paths


def _check_paths(analysis, expected, rng):
    for v, w in some_pairs(rng, expected.reachable, 16):
        paths = [path[:: expected.direction] for path in analysis.disjoint_paths(v, w)]
        _check_disjoint(expected, (v, w), paths)
        path = analysis.path_avoiding(v, w)
        assert (path is None) == expected.dominates(w, v), (v, w)
        if path is not None:
            _check_path(expected, v, path[:: expected.direction])
            assert w not in path, (v, w)


def _check_fault_tolerance(analysis, expected, rng):
    graph, step = expected.graph, expected.direction
    forest = random_forest(rng, graph, expected.roots)
    with noting("forest:", forest):
        added = analysis.fault_tolerant_edges(edge[::step] for edge in forest)
        assert added == sorted(added, key=lambda edge: graph.arc(*edge))
        kept = forest + [edge[::step] for edge in added]
        assert all(graph.arc(*edge) in graph.copies for edge in kept)
        assert expected.is_kept_by(kept)
        # A vertex with only one way in has that as its immediate dominator.
        parent, edges = {v: u for u, v in forest}, set(graph.edges)
        fewest = sum(
            1 if (above, v) in edges and parent.get(v, above) == above else 2
            for v, above in expected.to_dict().items()
        )
        assert len(kept) == fewest


def check_connectivity(analysis, model, weights=None, *, rng=None):
    """Check a `Connectivity` that was given `weights`."""
    checks = [
        _check_lists,
        _check_single_failures,
        _check_joint_failures,
        _check_rankings,
        _check_relations,
        _check_separators,
        _check_sets,
        _check_sparse_certificate,
    ]
    with noting(model, "weights:", weights):
        expected = oracle.Connectivity(model, weights)
        in_any_order(rng or random.Random(0), checks, analysis, expected)
        check_graph(analysis.graph, model)


def numbers(failure):
    found = oracle.Numbers(*(getattr(failure, name) for name in oracle.Numbers._fields))
    assert set(map(type, found)) == {int}
    return found


def check_components(found, expected, vertices=None):
    """Check a `Components`; for a partition, give the vertices that it covers."""
    assert list(found) == expected
    assert len(found) == len(expected)
    assert found.sizes.tolist() == [len(component) for component in expected]
    if vertices is not None:
        label = {v: i for i, component in enumerate(expected) for v in component}
        labelled = list(zip(found.vertices, found.labels.tolist(), strict=True))
        assert labelled == [(v, label[v]) for v in vertices]


def check_failure(failure, expected, rng):
    vertices = expected.graph.vertices
    survivors = [v for v, p in zip(vertices, expected.piece_of, strict=True) if p]
    assert numbers(failure) == expected.numbers
    agree(failure, expected, "cut_off_vertices")
    pairs = some_pairs(rng, vertices, 64 if expected.splits else 9)
    agree(failure, expected, "strongly_connected", pairs)
    asked = rng.sample(vertices, min(len(vertices), 4 if expected.splits else 1))
    agree(failure, expected, "component", [(v,) for v in asked])
    check_components(failure.components(), expected.components(), survivors)


def _what_failed(failure):
    return failure.vertex, failure.edge, list(failure.vertices), list(failure.edges)


def _check_lists(analysis, expected, rng):
    agree(analysis, expected, "strong_bridges")
    agree(analysis, expected, "strong_articulation_points")
    for edge, failure in expected.edge_failures.items():
        assert analysis.is_strong_bridge(*edge) is failure.splits, edge
    for v, failure in expected.vertex_failures.items():
        assert analysis.is_strong_articulation_point(v) is failure.splits, v


def _check_single_failures(analysis, expected, rng):
    for v, right in expected.vertex_failures.items():
        with noting("without the vertex", v):
            failure = analysis.without_vertex(v)
            assert _what_failed(failure) == (v, None, [v], [])
            check_failure(failure, right, rng)
    for edge, right in expected.edge_failures.items():
        with noting("without the edge", edge):
            failure = analysis.without_edge(*edge)
            assert _what_failed(failure) == (None, edge, [], [edge])
            check_failure(failure, right, rng)


def _check_joint_failures(analysis, expected, rng):
    model = expected.graph
    for _ in range(3):
        vertices, edges = (
            rng.sample(things, min(len(things), rng.randint(0, 3)))
            for things in (model.vertices, model.edges)
        )
        with noting("without", vertices, "and", edges):
            failure = analysis.without(vertices=vertices, edges=edges)
            assert list(failure.vertices) == model.labels(model.mask(vertices))
            assert list(failure.edges) == sorted(edges, key=lambda e: model.arc(*e))
            check_failure(
                failure, expected.without(vertices=vertices, edges=edges), rng
            )


def _check_rankings(analysis, expected, rng):
    for by in CRITERIA:
        assert [(f.vertex, numbers(f)) for f in analysis.rank_vertices(by)] == [
            (v, expected.vertex_failures[v].numbers) for v in expected.rank_vertices(by)
        ], by
        assert [(f.edge, numbers(f)) for f in analysis.rank_edges(by)] == [
            (e, expected.edge_failures[e].numbers) for e in expected.rank_edges(by)
        ], by


def _check_relations(analysis, expected, rng):
    pairs = some_pairs(rng, expected.graph.vertices, 150)
    for name in rng.sample(RELATIONS, len(RELATIONS)):
        agree(analysis, expected, name, pairs)


def _check_separators(analysis, expected, rng):
    for u, v in some_pairs(rng, expected.graph.vertices, 64):
        for name in ("separating_edges", "separating_vertices"):
            ask = getattr(analysis, name)
            if not expected.strongly_connected(u, v):
                with pytest.raises(sb.NotConnectedError):
                    ask(u, v)
                continue
            right = getattr(expected, name)(u, v)
            assert ask(u, v) == right, (name, u, v)
            for limit in (1, rng.randint(0, len(right) + 1)):
                witnesses = ask(u, v, limit=limit)
                assert len(witnesses) == min(limit, len(right)), (name, u, v, limit)
                assert len(set(witnesses) & set(right)) == len(witnesses), (name, u, v)


def _check_sets(analysis, expected, rng):
    for name in rng.sample(PARTITIONS + COVERS, 6):
        with noting(name):
            covered = expected.graph.vertices if name in PARTITIONS else None
            found, right = getattr(analysis, name)(), getattr(expected, name)()
            check_components(found, right, covered)


def _check_sparse_certificate(analysis, expected, rng):
    sparse, model = analysis.sparse_certificate(), expected.graph
    assert (sparse.vertices, sparse.multigraph) == (model.vertices, model.multigraph)
    assert Counter(sparse.edges) <= Counter(model.edges)
    kept = oracle.Connectivity(model.with_edges(sparse.edges), None)
    agree(kept, expected, "strong_components")
    agree(kept, expected, "two_edge_components")
