"""Compare natural loops and iterated frontiers with their definitions."""

import networkx as nx

import strongbridge as sb
from tests.support import oracle
from tests.support.generators import random_roots


def check_loops(case, rng, *, post):
    model = case.model()
    roots = random_roots(rng, model.vertices)
    if post:
        tree = sb.PostDominators(case.graph(), exits=roots)
    else:
        tree = sb.Dominators(case.graph(), roots=roots)
    slow = (oracle.PostDominators if post else oracle.Dominators)(model, roots)
    edges = [e[:: slow.direction] for e in model.edges]
    edges = [(u, v) for u, v in edges if slow.is_reachable(u)]
    back = [(u, v) for u, v in edges if slow.dominates(v, u)]
    forward = nx.DiGraph([edge for edge in edges if edge not in back])
    assert tree.is_reducible() == nx.is_directed_acyclic_graph(forward)
    bodies = {}
    for u, header in back:
        body = bodies.setdefault(header, {header})
        body.add(u)
        while more := {x for x, y in edges if y in body and y != header} - body:
            body |= more
    loops = tree.loops()
    assert {loop.header: loop.body for loop in loops} == bodies
    for k, loop in enumerate(loops):
        around = [other for other in loops[:k] if loop.header in other.body]
        assert loop.depth == sum(loop.header in body for body in bodies.values())
        assert (loop.depth - 1, loop.parent) == (len(around), [None, *around][-1])
        mine = [e[:: slow.direction] for e in back if e[1] == loop.header]
        assert loop.back_edges == [e for e in tree.graph.edges if e in mine]
    given, frontiers, found = (
        random_roots(rng, model.vertices),
        slow.frontiers(),
        set(),
    )
    for _ in model.vertices:
        found = found.union(*(frontiers.get(v, ()) for v in [*given, *found]))
    assert tree.iterated_frontier(iter(given)) == found
