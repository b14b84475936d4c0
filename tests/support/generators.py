"""Seeded families of small graphs.

Uniform random graphs have flat trees and find few faults, so most families here
are deep or nested. A family takes a `random.Random` and a number n of at least 1,
and returns edges on 0..n-1, repeats included.
"""

import random
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import strongbridge as sb
from tests.support import oracle


class Case(NamedTuple):
    """The arguments of a graph."""

    edges: list
    vertices: list
    multigraph: bool

    def graph(self):
        return sb.Graph(**self._asdict())

    def model(self):
        return oracle.Digraph(**self._asdict())


def spelled(text, *, multigraph=False):
    """Return the graph whose edges are written like "ab bc ca"."""
    return Case([tuple(edge) for edge in text.split()], [], multigraph)


def random_edges(rng, n, m):
    return [(rng.randrange(n), rng.randrange(n)) for _ in range(m)]


def both_ways(edges):
    return [edge for u, v in edges for edge in ((u, v), (v, u))]


def uniform(rng, n):
    return random_edges(rng, n, rng.randint(0, 4 * n))


def long_path(rng, n):
    """A path, often closed, with a few chords."""
    closing = [(n - 1, 0)] * (rng.random() < 0.8)
    return [*pairwise(range(n)), *closing, *random_edges(rng, n, rng.randint(0, n))]


def nested_loops(rng, n):
    """A path with loops inside loops, and short jumps into and out of them."""
    edges, spans = list(pairwise(range(n))), [(0, n - 1)]
    for first, last in spans:
        if first < last:
            edges.append((last, first))
            middle = rng.randint(first, last - 1)
            spans += [(first + rng.randint(0, 1), middle), (middle + 1, last)]
    return edges + [(v, v + 2) for v in range(n - 2) if rng.random() < 0.3]


def ladder(rng, n):
    """Two rails that run in opposite directions, and rungs of either direction."""
    rails = [(v, v + 2) if v % 2 else (v + 2, v) for v in range(n - 2)]
    rungs = both_ways((v, v + 1) for v in range(0, n - 1, 2))
    return rails + [rung for rung in rungs if rng.random() < 0.75]


def ears(rng, n):
    """Strongly connected: each new path starts and ends at earlier vertices."""
    edges, size = [], 1
    while size < n:
        grown = min(n, size + rng.randint(0, 3))
        ear = [rng.randrange(size), *range(size, grown), rng.randrange(size)]
        edges += pairwise(ear)
        size = grown
    return edges


def twins(rng, n):
    """A deep tree of two-way streets, and a few more streets of both kinds."""
    tree = [(rng.randint(max(0, v - 3), v - 1), v) for v in range(1, n)]
    two_way = both_ways(tree + random_edges(rng, n, rng.randint(0, n // 2)))
    return two_way + random_edges(rng, n, rng.randint(0, 3))


def clusters(rng, n):
    """Dense groups that overlap in a vertex or two, so that 2-connected sets do."""
    edges, first = random_edges(rng, n, rng.randint(0, 4)), 0
    while first < n - 1:
        stop = min(n, first + rng.randint(3, 5))
        edges += [e for e in permutations(range(first, stop), 2) if rng.random() < 0.85]
        first = stop - rng.choice([0, 1, 1, 2])
    return edges


def parallel_edges(rng, n):
    edges = rng.choice([long_path, ears, twins, ladder])(rng, n)
    return edges + [edge for edge in edges * 2 if rng.random() < 0.3]


def self_loops(rng, n):
    edges = rng.choice([long_path, ears, twins])(rng, n)
    return edges + [(v, v) for v in rng.choices(range(n), k=n)]


def acyclic(rng, n):
    return [(u, v) for u, v in combinations(range(n), 2) if rng.random() < 1 / (v - u)]


def several_components(rng, n):
    """Other families side by side, joined by edges that all point forwards."""
    edges = [(min(e), max(e)) for e in random_edges(rng, n, rng.randint(0, n))]
    cuts = sorted({0, n, *rng.choices(range(n), k=3)})
    for first, stop in pairwise(cuts):
        part = rng.choice([long_path, ears, twins, clusters])(rng, stop - first)
        edges += [(first + u, first + v) for u, v in part]
    return edges


FAMILIES = [
    uniform,
    long_path,
    nested_loops,
    ladder,
    ears,
    twins,
    clusters,
    parallel_edges,
    self_loops,
    acyclic,
    several_components,
]


def random_labels(rng, n):
    """Return n labels of some kind, nearly always out of order."""
    if rng.random() < 0.1:
        return list(range(n))
    kinds = [
        lambda i: i,
        lambda i: i + 1,
        lambda i: (i - 3) * 10**10,
        lambda i: 2**63 - 3 + i,
        lambda i: f"v{i}",
        lambda i: (i // 3, i % 3),
        lambda i: [i, str(i), (i,), i + 0.5, frozenset([i])][i % 5],
    ]
    return list(map(rng.choice(kinds), rng.sample(range(n), n)))


def random_case(rng, family=None, max_vertices=12):
    """Return a graph of the family, under new labels and with its edges shuffled."""
    family = family or rng.choice(FAMILIES)
    n = max(rng.randint(1, max_vertices), rng.randint(1, max_vertices))
    labels = random_labels(rng, n)
    edges = [(labels[u], labels[v]) for u, v in family(rng, n)]
    rng.shuffle(edges)
    named = rng.sample(labels, rng.choice([0, 0, 1, n]) if edges else n)
    return Case(edges, named, family is parallel_edges or rng.random() < 0.3)


def random_cases(family, count, max_vertices=12):
    """Yield the same graphs in every run, each with a generator for more choices."""
    for seed in range(count):
        rng = random.Random(f"{family.__name__} {max_vertices} {seed}")
        yield random_case(rng, family, max_vertices), rng


def random_roots(rng, vertices):
    return rng.sample(vertices, min(len(vertices), rng.choice([1, 1, 2, 3])))


def random_forest(rng, model, roots):
    """Return the edges of a spanning tree from the roots: all, some or none."""
    tree, seen = [], model.mask(roots)
    todo = [arc for arc in model.copies if seen >> arc[0] & 1]
    while todo:
        u, v = todo.pop(rng.randrange(len(todo)))
        if not seen >> v & 1:
            seen |= 1 << v
            tree.append(model.edge((u, v)))
            todo += [(v, w) for w in oracle.members(model.succ[v])]
    share = rng.choice([0, 0.6, 1])
    return [edge for edge in tree if rng.random() < share]


def random_weights(rng, vertices):
    """Return None, or weights that are full of ties and zeros, or nearly too large."""
    most = rng.choice([None, None, 0, 1, 3, 100, (2**32 - 1) // max(1, len(vertices))])
    if most is None:
        return None
    return {v: rng.randint(0, most) for v in vertices if rng.random() < 0.8}


def all_digraphs(n, copies=1, *, rooted=True):
    """Yield the graphs on 0..n-1 with up to so many copies of an edge, and no loops.

    Of those that differ only in the names of the vertices, one is given. If they are
    `rooted`, vertex 0 keeps its name.
    """
    pairs = list(permutations(range(n), 2))
    renamings = [
        [pairs.index((to[u], to[v])) for u, v in pairs]
        for to in permutations(range(n))
        if not (rooted and n and to[0])
    ]
    seen = set()
    for counts in map(bytes, product(range(copies, -1, -1), repeat=len(pairs))):
        if counts not in seen:
            seen.update(bytes(map(counts.__getitem__, to)) for to in renamings)
            edges = [e for e, k in zip(pairs, counts, strict=True) for _ in range(k)]
            yield Case(edges, list(range(n)), copies > 1)
