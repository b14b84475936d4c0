"""The joint SCC-decomposition: its invariants after every deletion, and its memory."""

import networkx as nx
import numpy as np
import pytest

from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.decremental.joint import JointDecomposition
from strongbridge.graph import indexed
from tests.support.checks import noting
from tests.support.generators import FAMILIES, random_cases

PARENT, CHILD, NEXT, PREVIOUS, EDGES_IN, EDGES_OUT, VOLUME = range(7)
TOP = 2**31 - 1


def components(graph, vertices):
    return set(
        map(frozenset, nx.strongly_connected_components(graph.subgraph(vertices)))
    )


def walk(first, following):
    while first != -1:
        yield first
        first = following[first]


def pieces_in(joint, row):
    cells = np.asarray(joint.pieces._cells).reshape(-1, joint.n, 4)
    label, after, _, first = cells[row].T.tolist()
    count = joint.pieces.count[row]
    found = [frozenset(walk(v, after)) for v in first[:count]]
    home = {v: i for i, piece in enumerate(found) for v in piece}
    assert label == [home.get(v, -1) for v in range(joint.n)]
    return found


def check_layer(joint, layer, graph, present, volume):
    """Check a layer that rests on these vertices; return those that it holds."""
    joint.open(layer)
    layers = joint.layers
    internal = range(layers._low, layers._low + layers.k)
    assert present.isdisjoint(internal)
    cells = np.asarray(layers._cells).reshape(-1, joint.n, 7)
    fields, sets = cells[layer].T.tolist(), []
    for node in range(layers.k + joint.pieces.count[layers.below]):
        layers.gather(node)
        sets.append(frozenset(layers.members[: layers.n_members]))
        assert fields[VOLUME][node] == sum(volume[v] for v in sets[-1])
    assert set(sets[layers.k :]) == components(graph, present)
    for node, v in enumerate(internal):
        present = present | {v}
        assert v in sets[node] and sets[node] in components(graph, present)
        children = list(walk(fields[CHILD][node], fields[NEXT]))
        assert {sets[c] for c in children} == components(graph, sets[node] - {v})
        edges = [edge for edge in graph.edges() if sets[node].issuperset(edge)]
        for before, child in zip([-1, *children], children, strict=False):
            ends = [(x in sets[child], y in sets[child]) for x, y in edges]
            assert fields[PARENT][child] == node
            assert fields[PREVIOUS][child] == before
            assert fields[EDGES_IN][child] == ends.count((False, True))
            assert fields[EDGES_OUT][child] == ends.count((True, False))
    roots = {s for node, s in enumerate(sets) if fields[PARENT][node] == TOP}
    assert roots == components(graph, present)
    if layer < 2 * joint.n:
        assert set(pieces_in(joint, layer)) == roots
    return present


def check_invariants(joint, graph, volume):
    n, internal = joint.n, 0
    todo = [(n + 1, frozenset())]
    for below, present in todo:
        for layer in {joint._left[below], joint._right[below]} - {-1}:
            todo.append((layer, check_layer(joint, layer, graph, present, volume)))
            internal += joint.layers.k
    held = dict(todo)
    assert all(held[w] == set(range(n)) - {w} for w in range(n + 1))
    assert internal <= n * (1 + (n - 1).bit_length())  # subtrees are shared


def check_inner_edges(joint, graph):
    home = {v: c for c in components(graph, range(joint.n)) for v in c}
    inner = [(u, v) for u, v in graph.edges() if u != v and v in home.get(u, ())]
    kept = [(u, v) for u in range(joint.n) for v in joint.graph.succ.neighbours(u)]
    assert sorted(kept) == sorted(inner)


def check_report(joint, before, after):
    changed = [row for row in range(joint.n + 1) if before[row] != after[row]]
    assert sorted(joint.broken.view()) == changed
    for row in changed:
        old, first_new = joint.old_piece[row], joint.first_new[row]
        assert first_new == len(before[row])
        assert after[row][old].union(*after[row][first_new:]) == before[row][old]


@pytest.mark.parametrize("family", FAMILIES)
def test_invariants_hold_after_every_deletion(family):
    for case, rng in random_cases(family, 2, 9):
        given = case.graph()
        joint = JointDecomposition(
            indexed(given).succ, np.empty(0, np.int64).data, Stats()
        )
        if not joint.n:
            continue
        position = {v: i for i, v in enumerate(given.vertices)}
        edges = [(position[u], position[v]) for u, v in given.edges]
        rng.shuffle(edges)
        succ, pred, rows = joint.graph.succ, joint.graph.pred, range(joint.n + 1)
        volume = [
            1 + len(succ.neighbours(v)) + len(pred.neighbours(v)) for v in rows[:-1]
        ]
        while edges:
            before = [pieces_in(joint, row) for row in rows]
            joint.remove_edge(*edges.pop())
            graph = nx.MultiDiGraph((joint.index[u], joint.index[v]) for u, v in edges)
            graph.add_nodes_from(range(joint.n))
            with noting(case, "left:", edges):
                check_invariants(joint, graph, volume)
                check_inner_edges(joint, graph)
                check_report(joint, before, [pieces_in(joint, row) for row in rows])
