"""Streams of updates, and their replay with a query after each.

A step is (added, u, v, a, b): the edge (u, v) comes or goes, and the query is about
the vertices a and b.
"""

import gc
import random
from statistics import fmean
from time import perf_counter
from typing import NamedTuple

import numpy as np

import strongbridge as sb
from benchmarks.harness.graphs import central_vertex
from benchmarks.harness.measure import check_same

SEARCH_SECONDS = 0.03  # at most, for each sample of "recompute"


def with_queries(updates, vertices):
    rng = random.Random(1)
    return [(*update, rng.choice(vertices), rng.choice(vertices)) for update in updates]


def new_edges(graph, count):
    """Return random edges that the graph lacks."""
    rng, vertices, found = random.Random(0), graph.vertices, {}
    while len(found) < count:
        u, v = rng.choice(vertices), rng.choice(vertices)
        if u != v and not graph.has_edge(u, v):
            found[u, v] = None
    return list(found)


def insertions(graph, count):
    updates = [(True, *edge) for edge in new_edges(graph, count)]
    return with_queries(updates, graph.vertices)


def deletions(graph, count, seed=0):
    edges = random.Random(seed).sample(graph.edges, count)
    return with_queries([(False, *edge) for edge in edges], graph.vertices)


def mixed(graph, count, seed=0, allows=lambda u, v: True):
    """Return 50% deletions, 30% of those put back, and 20% new edges.

    Half of the new edges join vertices within three hops. `allows` may refuse one.
    """
    rng, vertices = random.Random(seed), graph.vertices
    present, removed, updates = list(graph.edges), [], []
    changed = {}

    def take(edges):
        i = rng.randrange(len(edges))
        edges[i], edges[-1] = edges[-1], edges[i]
        return edges.pop()

    def nearby(v):
        for _ in range(rng.randint(2, 3)):
            v = rng.choice(graph.successors(v) or [v])
        return v

    while len(updates) < count:
        kind, u = rng.random(), rng.choice(vertices)
        if kind < 0.5:
            edge = take(present)
            removed.append(edge)
        else:
            if kind < 0.8 and not removed:
                continue
            if kind < 0.8:
                edge = take(removed)
            else:
                edge = u, nearby(u) if kind < 0.9 else rng.choice(vertices)
                if not allows(*edge):
                    continue
            if edge[0] == edge[1] or changed.get(edge, graph.has_edge(*edge)):
                continue
            present.append(edge)
        changed[edge] = kind >= 0.5
        updates.append((kind >= 0.5, *edge))
    return with_queries(updates, vertices)


def forward_mixed(graph, count, seed=0):
    """Return a `mixed` stream that keeps a graph acyclic, or reducible.

    The vertices are 0..n-1, and each loop is an interval that starts at its header.
    A new edge points forwards, and enters no loop but at its header.
    """
    header = np.zeros(graph.n_vertices, int)  # of the innermost loop that it is inside
    for first, last in sorted((v, u) for u, v in graph.edges if v < u):
        header[first + 1 : last + 1] = first
    return mixed(graph, count, seed, lambda u, v: header[v] <= u < v)


def replay(analysis, steps, ask, asked=None):
    """Return the time and the answer of each step, or of those that are `asked`."""
    add, remove, times, answers = analysis.add_edge, analysis.remove_edge, [], []
    gc.disable()
    try:
        for i, (added, u, v, a, b) in enumerate(steps):
            update = add if added else remove
            if asked is None or i in asked:
                start = perf_counter()
                update(u, v)
                answer = ask(analysis, a, b)
                times.append(perf_counter() - start)
                answers.append(answer)
            else:
                update(u, v)
    finally:
        gc.enable()
    return times, answers


class Times(NamedTuple):
    """The seconds of each step under each engine, and the means of the baselines."""

    each: list[np.ndarray]
    recompute: float
    search: float

    @property
    def baseline(self):
        return min(self.recompute, self.search)


def evenly_spaced(steps, count):
    return set(np.linspace(0, len(steps) - 1, count + 1).astype(int).tolist())


def compare(make, engines, steps, ask, search, samples=20):
    """Time some engines, "recompute", and the baseline that `search()` gives.

    `make(engine=...)` gives an analysis, whose first query is not timed. The engines
    answer at every step, and the baselines at evenly spaced ones. All must agree.
    """

    def started(engine):
        analysis = make(engine=engine)
        ask(analysis, *steps[0][3:])
        return analysis

    each, answers = zip(*(replay(started(e), steps, ask) for e in engines), strict=True)
    check_same(answers[0] == answers[-1], True, f"the engines {engines}")

    def mean_time(name, analysis, ask, count):
        asked = evenly_spaced(steps, count)
        times, right = replay(analysis, steps, ask, asked)
        same = [answers[0][i] for i in sorted(asked)] == right
        check_same(same, True, f'engine="{engines[0]}" against {name}')
        return fmean(times[1:])  # the first step copies the graph

    slow = mean_time('"recompute"', started("recompute"), ask, samples)
    # The cost of a search varies widely, so it is sampled more often where time allows.
    count = min(len(steps), max(samples, int(SEARCH_SECONDS * samples / slow)))
    baseline = search()
    plain = mean_time("a search", baseline, type(baseline).answer, count)
    return Times([*map(np.array, each)], slow, plain)


def idom(tree, a, _):
    return tree.idom(a) if tree.is_reachable(a) else None


def pair(roads, a, b):
    return roads.two_edge_connected(a, b)


def pair_and_failure(roads, a, b):
    return roads.two_edge_connected(a, b), roads.without_vertex(a).lost_pairs


class Follower:
    """Dominators and connectivity under updates, checked against the static engine."""

    def __init__(self, graph, engine):
        self.root, self.eager = central_vertex(graph), engine == "auto"
        self.tree = sb.Dominators(graph, self.root, engine=engine)
        self.roads = sb.Connectivity(graph, engine=engine)
        self.cursor, self.faults = self.roads.track_changes(), _faults(self.roads)

    def follow(self, steps):
        """Make the updates, each with its queries, and then compare all answers."""
        replay(self.tree, steps, lambda tree, a, _: tree.is_reachable(a))
        replay(self.roads, steps, self._ask)
        graph, where = self.roads.graph, f"update {self.roads.stats['updates']}"
        static, pairs = sb.Connectivity(graph), [step[3:] for step in steps[-200:]]
        check_same(
            self.tree.to_array(), sb.Dominators(graph, self.root).to_array(), where
        )
        self.tree.verify()
        check_same(self._poll() == _faults(static), True, f"the changes up to {where}")
        check_same(_answers(self.roads, pairs) == _answers(static, pairs), True, where)

    def _ask(self, roads, a, b):
        if self.eager:
            self._poll()
        return pair_and_failure(roads, a, b)

    def _poll(self):
        for changed in self.cursor.poll():
            self.faults.symmetric_difference_update(changed)
        return self.faults


def _faults(roads):
    return {*roads.strong_articulation_points(), *roads.strong_bridges()}


def _answers(roads, pairs):
    return (
        [(pair_and_failure(roads, *p), roads.vertex_resilient(*p)) for p in pairs],
        list(roads.rank_vertices()[:1000]),
        list(roads.rank_edges()[:1000]),
        roads.two_edge_components().labels.tolist(),
    )
