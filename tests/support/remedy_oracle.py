"""Risk by its definition: fail each part in turn, and search."""

import random
from itertools import pairwise
from typing import NamedTuple

import strongbridge as sb


def reach(edges, starts, dead=None):
    succ = {}
    for u, v in edges:
        succ.setdefault(u, []).append(v)
    seen = set(starts) - {dead}
    stack = list(seen)
    while stack:
        for v in succ.get(stack.pop(), ()):
            if v not in seen and v != dead:
                seen.add(v)
                stack.append(v)
    return seen


class Case(NamedTuple):
    graph: sb.Graph
    sources: list
    targets: list
    weights: list
    failing: str
    odds: list

    def remedies(self):
        ends = self.sources or None, self.targets or None
        question = sb.Access(self.graph, *ends, weights=self.weights)
        return sb.Remedies(question, failing=self.failing, odds=self.odds)

    def added(self, links, two_way):
        edges = [e for u, v in links for e in [(u, v), (v, u)][: 1 + two_way]]
        if self.graph.multigraph:
            return edges
        return [e for e in dict.fromkeys(edges) if not self.graph.has_edge(*e)]

    def risk(self, new=()):
        """New edges, and vertices that only they reach, fail like any other."""
        spared = [ends[0] for ends in (self.sources, self.targets) if len(ends) == 1]
        total = 0
        for starts, step in (self.sources, 1), (self.targets, -1):
            edges = [edge[::step] for edge in (*self.graph.edges, *new)]
            served = reach(edges[: self.graph.n_edges], starts)
            if self.failing == "edges":
                failures = [
                    (odds, edges[:i] + edges[i + 1 :], None)
                    for i, odds in enumerate([*self.odds, *[1] * len(new)])
                ]
            else:
                odds = enumerate(self.odds)
                failures = [(q, edges, v) for v, q in odds if v not in spared]
            for odds, left, dead in failures:
                stranded = served - reach(left, starts, dead) - {dead}
                total += odds * sum(self.weights[v] for v in stranded)
        return total


def random_graph(rng, most):
    """Two in three are strongly connected, by ears."""
    n = rng.randint(2, most)
    pairs = [random_pair(rng, n) for _ in range(rng.randint(0, 2 * n))]
    if rng.randrange(3):
        pairs, done = pairs[: rng.randrange(3)], 1
        while done < n:
            inner = range(done, min(n, done + rng.randint(1, 6)))
            ear = [rng.randrange(done), *inner, rng.randrange(done)]
            pairs += pairwise(ear)
            done = inner.stop
    pairs += [(v, u) for u, v in pairs if rng.random() < 0.2]
    return sb.Graph(pairs, vertices=range(n), multigraph=rng.random() < 0.5)


def random_pair(rng, n):
    return rng.randrange(n), rng.randrange(n)


def random_case(seed, most=12):
    rng = random.Random(seed)
    graph = random_graph(rng, most)
    n = graph.n_vertices
    counts = rng.choice([(1, 0), (0, 1), (1, 1), (3, 0), (2, 1), (2, 2)])
    sources, targets = (rng.sample(range(n), min(n, k)) for k in counts)
    failing = rng.choice(["edges", "vertices"])
    odds = rng.choices(range(4), k=graph.n_edges if failing == "edges" else n)
    case = Case(graph, sources, targets, rng.choices(range(6), k=n), failing, odds)
    return case, [random_pair(rng, n) for _ in range(12)], rng.random() < 0.4
