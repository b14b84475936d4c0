"""Several failures, from the definitions alone."""

import random
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

import strongbridge as sb

KINDS = ("edges", "streets", "vertices")


def random_case(seed, most=11):
    """Return a multigraph on range(n), and weights."""
    rng = random.Random(seed)
    n = rng.randint(1, most)
    edges, twins = [], rng.choice([0, 0.3, 0.7, 1])
    for _ in range(rng.randint(0, 3)):  # rings and paths, which chance rarely makes
        walk = rng.sample(range(n), rng.randint(1, n))
        edges += zip(walk, walk[1:] + walk[: rng.random() < 0.8], strict=False)
    edges += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, n))]
    edges += [(v, u) for u, v in edges if rng.random() < twins]
    edges = edges if rng.random() < 0.4 else sorted(set(edges))
    edges = edges[: 3 * most]
    values = rng.choice([[1], [0], [0, 1], [1, 2, 3], [0, 1, 1, 1, 20]])
    weights = [rng.choice(values) for _ in range(n)]
    if seed % 2:  # without a heavy vertex, small graphs mostly take the slow way
        weights[max(range(n), key=lambda v: sum(v in edge for edge in edges))] = 1000
    return sb.Graph(edges, vertices=range(n), multigraph=True), weights


def random_ends(seed, n):
    """Return sources and targets, of which one may be None."""
    rng = random.Random(seed)
    ends = [rng.sample(range(n), min(n, rng.randint(1, 3))) for _ in range(2)]
    return rng.choice([ends, [ends[0], None], [None, ends[1]]])


class Oracle:
    """A graph on range(n). A part is a vertex, or the number of its first edge."""

    def __init__(self, graph, weights, kind, ends=None):
        self.n, self.edges, self.weights = graph.n_vertices, graph.edges, weights
        self.kind, self.ends = kind, ends
        seen, streets = Counter(), defaultdict(list)
        for e, (u, v) in enumerate(self.edges):
            seen[u, v] += 1
            streets[e if kind == "edges" else (*sorted((u, v)), seen[u, v])].append(e)
        self.parts = {edges[0]: edges for edges in streets.values()}
        if kind == "vertices":
            self.parts = {v: [] for v in range(self.n)}

    def name(self, part):
        return part if self.kind == "vertices" else self.edges[part]

    def left(self, *failed):
        """Return each vertex's component, or else the one set that is served."""
        dead = set(failed) if self.kind == "vertices" else set()
        closed = {e for part in failed for e in self.parts[part]}
        reach = [0 if v in dead else 1 << v for v in range(self.n)]
        for e, (u, v) in enumerate(self.edges):
            if e not in closed and u not in dead and v not in dead:
                reach[u] |= 1 << v
        for k in range(self.n):
            reach = [row | reach[k] if row >> k & 1 else row for row in reach]
        everyone = range(self.n)
        if self.ends is None:
            return [
                frozenset(u for u in everyone if reach[v] >> u & reach[u] >> v & 1)
                for v in everyone
            ]
        sources, targets = (ends or everyone for ends in self.ends)
        return frozenset(
            v
            for v in everyone
            if any(reach[s] >> v & 1 for s in sources)
            and any(reach[v] >> t & 1 for t in targets)
        )

    def stranded(self):
        """Return {(a, b): what they strand}, for the pairs that strand anything."""
        before, found = self.left(), {}
        alone = {a: self.left(a) for a in self.parts}
        for a, b in combinations(sorted(self.parts), 2):
            after = self.left(a, b)
            if self.ends is not None:
                vertices = alone[a] & alone[b] - after
            else:
                vertices = frozenset()
                for component in set(before):
                    if pieces := {after[v] for v in component if after[v]}:
                        main = min(pieces, key=lambda s: badness(s, self.weights))
                        vertices |= alone[a][min(main)] & alone[b][min(main)] - main
            if vertices:
                found[a, b] = vertices
        return found

    def score(self, *failed):
        """Return the pairs that are still connected, or the weight still served."""
        left = self.left(*failed)
        if self.ends is not None:
            return sum(self.weights[v] for v in left)
        sizes = (sum(self.weights[v] for v in piece) for piece in set(left))
        return sum(size * (size - 1) // 2 for size in sizes)

    def question(self, graph):
        weights = np.array(self.weights)
        if self.ends is None:
            return sb.Connectivity(graph, weights=weights)
        return sb.Access(graph, *self.ends, weights=weights)


def badness(vertices, weights):
    """Return a key that sorts the worst set first."""
    return -sum(weights[v] for v in vertices), -len(vertices), sorted(vertices)


def spots_of(found, weights):
    """Return (vertices, the pairs that strand just those, lesser pairs) in order."""
    rows, spots, holders = defaultdict(list), [], defaultdict(list)
    for pair, vertices in sorted(found.items()):
        rows[vertices].append(pair)
    for vertices in sorted(rows, key=lambda s: badness(s, weights)):
        for k in sorted({k for v in vertices for k in holders[v]}):
            inside, outside = vertices & spots[k][0], vertices - spots[k][0]
            if badness(inside, weights)[:2] < badness(outside, weights)[:2]:
                spots[k][2].extend(rows[vertices])
                break
        else:
            for v in vertices:
                holders[v].append(len(spots))
            spots.append((vertices, rows[vertices], []))
    return spots
