"""The default engine: local repair under any mix of updates."""

import random
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

import strongbridge as sb
from benchmarks.harness import graphs, streams
from tests.support.checks import check_connectivity, check_dominators, noting, numbers
from tests.support.generators import (
    FAMILIES,
    Case,
    both_ways,
    random_case,
    random_roots,
    random_weights,
)
from tests.support.updates import MIXED, Mirror, follow, random_history, random_updates

UNLIMITED = 10**9


def with_budget(analysis, budget):
    if budget is not None:
        analysis._stats.ledger.fix_budget(budget)
    return analysis


def points_and_bridges(roads):
    return set(roads.strong_articulation_points()), set(roads.strong_bridges())


class Sum:
    """What a cursor's reports add up to."""

    def __init__(self, roads):
        self.points, self.bridges = points_and_bridges(roads)
        self.cursor = roads.track_changes()

    def poll(self):
        changes = self.cursor.poll()
        for now, new, gone in (
            (self.points, changes.new_points, changes.gone_points),
            (self.bridges, changes.new_bridges, changes.gone_bridges),
        ):
            assert now.isdisjoint(new) and now.issuperset(gone)
            now ^= {*new, *gone}
        return self.points, self.bridges


class Machine(RuleBasedStateMachine):
    budget = None

    @initialize(seed=st.integers(0, 10**6))
    def start(self, seed):
        self.rng = rng = random.Random(seed)
        case = random_case(rng, max_vertices=8)
        self.mirror, graph = Mirror(case), case.graph()
        self.roots = random_roots(rng, graph.vertices)
        self.weights = {
            v: w >> 1 for v, w in (random_weights(rng, graph.vertices) or {}).items()
        }
        self.roads = sb.Connectivity(graph, weights=self.weights)
        self.trees = [
            sb.Dominators(graph, roots=self.roots),
            sb.PostDominators(graph, exits=self.roots),
        ]
        for analysis in (self.roads, *self.trees):
            with_budget(analysis, self.budget)
        self.sum = Sum(self.roads)

    @rule(kinds=st.lists(st.sampled_from(MIXED), min_size=1, max_size=2))
    def update(self, kinds):
        steps = random_updates(
            self.rng, self.mirror, kinds, len(kinds), keep=self.roots
        )
        for kind, arguments in steps:
            for analysis in (self.roads, *self.trees):
                getattr(analysis, kind)(*arguments)

    @invariant()
    def agrees_with_the_oracle(self):
        model = self.mirror.model()
        weights = {v: w for v, w in self.weights.items() if v in model.vertices}
        reported = self.sum.poll()
        check_connectivity(self.roads, model, weights, rng=self.rng)
        assert reported == points_and_bridges(self.roads)
        for tree in self.trees:
            check_dominators(tree, model, self.roots, rng=self.rng)
        assert self.budget != UNLIMITED or not self.roads.stats["rebuilds"]


@pytest.mark.parametrize("budget", [0, 15, UNLIMITED])
def test_state_machine(budget):
    limits = settings(
        max_examples=10,
        stateful_step_count=12,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    machine = type("Budgeted", (Machine,), {"budget": budget})
    run_state_machine_as_test(machine, settings=limits)


def sample(roads, vertices, edges):
    """Ask only what walks answer, since a whole-graph query would index the trees."""
    u, v, w = vertices
    failures = [roads.without_vertex(u), *(roads.without_edge(*e) for e in edges)]
    return (
        [
            (numbers(f), f.cut_off_vertices(), f.strongly_connected(v, w))
            for f in failures
        ],
        [roads.two_edge_connected(u, v), roads.vertex_resilient(u, v)],
        roads.strongly_connected(u, v)
        and (roads.separating_edges(u, v), roads.separating_vertices(u, v)),
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_larger_graphs_against_the_static_engine(family):
    for seed in range(12):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 40, family=family, max_vertices=60)
        mirror, graph = Mirror(case), case.graph()
        root, budget = graph.vertices[0], rng.choice([None, 300, UNLIMITED, UNLIMITED])
        roads = with_budget(sb.Connectivity(graph), budget)
        tree = with_budget(sb.Dominators(graph, root), budget)
        static = sb.Connectivity(graph, engine="recompute")
        static_tree = sb.Dominators(graph, root, engine="recompute")
        total = Sum(roads)
        for kind, given in random_updates(
            rng, mirror, MIXED, 40, spare=spare, keep=[root]
        ):
            for analysis in (roads, tree, static, static_tree):
                getattr(analysis, kind)(*given)
            asked = (
                rng.choices(mirror.vertices, k=3),
                mirror.edges[:: len(mirror.edges) // 2 + 1],
            )
            with noting(seed, kind, given):
                assert np.array_equal(tree.to_array(), static_tree.to_array())
                assert sample(roads, *asked) == sample(static, *asked)
                assert rng.random() < 0.3 or total.poll() == points_and_bridges(static)


def test_a_new_dominator_may_lie_beyond_the_deleted_edge():
    tree = with_budget(sb.Dominators([(0, 1), (0, 2), (1, 3), (2, 3)], 0), UNLIMITED)
    assert tree.idom(3) == 0
    tree.remove_edge(0, 2)
    assert (tree.idom(3), tree.stats["rebuilds"]) == (1, 0)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_single_deletion_with_all_edges_doubled_but_one(family):
    """Pieces split off with parallel edges between them, and far from their root."""
    for seed in range(4):
        edges = family(random.Random(seed), 14)
        for k, edge in enumerate(edges):
            case = Case(edges + edges[:k] + edges[k + 1 :], range(14), True)
            roads = with_budget(sb.Connectivity(case.graph()), UNLIMITED)
            total = Sum(roads)
            roads.remove_edge(*edge)
            assert total.poll() == points_and_bridges(sb.Connectivity(roads.graph))


@pytest.mark.parametrize("engine", ["auto", "recompute", "incremental"])
def test_each_cursor_has_its_own_place(engine):
    rng = random.Random(engine)
    case, spare = random_history(rng, MIXED, 200)
    roads = sb.Connectivity(case.graph(), engine=engine)
    sums = {1: Sum(roads), 7: Sum(roads), 90: Sum(roads)}
    for step, _ in enumerate(follow(rng, roads, case, MIXED, 200, spare=spare)):
        for period, total in sums.items():
            assert step % period or total.poll() == points_and_bridges(roads)


def test_cursors_outlast_a_new_numbering():
    roads = with_budget(sb.Connectivity(both_ways(pairwise(range(5)))), UNLIMITED)
    often, seldom, never = Sum(roads), Sum(roads), Sum(roads)
    for k in range(400):  # the removed vertices make the analysis number afresh
        roads.add_edges(both_ways([(k + 4, k + 5)]))
        roads.remove_vertex(k)
        assert often.poll() == points_and_bridges(roads)
        assert k % 50 or seldom.poll() == points_and_bridges(roads)
    assert never.poll() == points_and_bridges(roads)


@pytest.mark.large
@pytest.mark.parametrize("share", [0.55, 0.8])
def test_batches_that_are_repaired_without_the_gil(share):
    graph, rng = sb.Graph(graphs.grid(30, share)), random.Random(0)
    root = graphs.central_vertex(graph)
    roads = with_budget(sb.Connectivity(graph), UNLIMITED)
    tree, total = with_budget(sb.Dominators(graph, root), UNLIMITED), Sum(roads)
    tree.to_array()
    for _ in range(4):
        batch = rng.sample(graph.edges, 400)
        for update in ("remove_edges", "add_edges"):
            getattr(roads, update)(batch)
            getattr(tree, update)(batch)
            static = sb.Connectivity(roads.graph)
            assert total.poll() == points_and_bridges(static)
            assert list(roads.rank_vertices()) == list(static.rank_vertices())
            assert tree.to_dict() == sb.immediate_dominators(roads.graph, root)
    assert roads.stats["rebuilds"] == tree.stats["rebuilds"] == 0


def test_rankings_alone_start_no_repairs():
    graph = sb.Graph(graphs.grid(8))
    roads = sb.Connectivity(graph)
    for edge in graph.edges[:40]:
        roads.rank_edges()
        roads.remove_edge(*edge)
    assert roads.stats["rebuilds"] == 39


def test_an_update_that_changes_nothing_does_not_hide_the_next():
    ring = [(1, 2), (2, 3), (3, 1)]
    roads = with_budget(sb.Connectivity(ring), UNLIMITED)
    for _ in range(2):
        roads.add_edges(ring)
        assert roads.strong_bridges() == ring
    roads.remove_edge(1, 2)
    assert roads.strong_bridges() == []


def test_a_change_that_is_undone_is_not_reported():
    roads = sb.Connectivity([(1, 2), (2, 3), (3, 1)])
    cursor = roads.track_changes()
    roads.remove_vertex(2)
    roads.add_edges([(1, 2), (2, 3)])
    assert not cursor.poll()


def scanned_per_step(roads, steps, ask):
    streams.replay(roads, steps[:5], ask)
    before = roads.stats["edges_scanned"]
    streams.replay(roads, steps[5:], ask)
    return (roads.stats["edges_scanned"] - before) / (len(steps) - 5)


def test_work_follows_what_an_update_touches():
    """Two large components, and queries about every kind of vertex, roots too."""
    one = graphs.grid(100, share=0.85)
    graph = sb.Graph(np.concatenate([one, one + 10_000]))
    steps = streams.deletions(graph, 300)
    roads = sb.Connectivity(graph)
    roots = (
        list(roads._guard.engine.components().roots) if roads.strong_bridges() else []
    )
    largest = [v for v in roots if roads.strongly_connected(v, 5050)]
    cursor = roads.track_changes()

    def ask(roads, a, b):
        lost = [roads.without_vertex(v).lost_pairs for v in (a, *largest)]
        return lost, roads.two_vertex_connected(a, b), cursor.poll()

    assert scanned_per_step(roads, steps, ask) < graph.n_edges / 50
    assert roads.stats["rebuilds"] <= 4 and "fallbacks" not in roads.stats


def test_a_large_batch_or_a_long_silence_is_one_rebuild():
    graph = sb.Graph(graphs.grid(40, share=0.9))
    for batched in (True, False):
        tree = sb.Dominators(graph, 820)
        tree.to_array()
        before = tree.stats["edges_scanned"]
        if batched:
            tree.remove_edges(graph.edges[::3])
        for edge in graph.edges[::3] * (not batched):
            tree.remove_edge(*edge)
        tree.to_array()
        assert tree.stats["rebuilds"] == 1
        assert tree.stats["edges_scanned"] - before < 3 * graph.n_edges


@pytest.mark.large
def test_repairs_pause_where_they_keep_failing():
    ring = sb.Graph(graphs.two_way_ring(3000))
    tree, roads = sb.Dominators(ring, 0), sb.Connectivity(ring)
    steps = [(added, 1, 2, 5, 6) for _ in range(300) for added in (False, True)]
    streams.replay(tree, steps, streams.idom)
    streams.replay(roads, steps, sb.Connectivity.strongly_connected)
    for stats in (tree.stats, roads.stats):
        assert 0 < stats["fallbacks"] < stats["rebuilds"] / 8
        assert stats["edges_scanned"] < 1.5 * len(steps) * ring.n_edges


@pytest.mark.large
@pytest.mark.parametrize("kind", [partial(sb.Dominators, root=0), sb.Connectivity])
def test_climbs_are_charged(kind):
    """Each new edge makes the engine climb a path from its far end."""
    n = 20_000
    analysis = with_budget(kind([*pairwise(range(n)), (n - 1, 0)]), 5 * n)
    ask = streams.pair if kind is sb.Connectivity else streams.idom
    ask(analysis, 0, 1)
    before = analysis.stats["edges_scanned"]
    analysis.add_edges([(n - k, k) for k in range(2, 500)])
    assert analysis.stats["fallbacks"] == 1
    assert 5 * n < analysis.stats["edges_scanned"] - before < 10 * n


@pytest.mark.parametrize("reverse", [False, True])
def test_the_root_moves_out_of_a_dead_end(reverse):
    """The busiest vertex, 0, has one edge to a wheel, or from it."""
    star = both_ways((0, v) for v in range(1, 20))
    wheel = both_ways(
        (20 + v, 20 + (v + step) % 90) for v in range(90) for step in (1, 7)
    )
    edges = [*star, *wheel, (0, 20), (30, 0), (70, 1)]
    graph = sb.Graph([edge[::-1] if reverse else edge for edge in edges])
    roads = with_budget(sb.Connectivity(graph), UNLIMITED)
    static = sb.Connectivity(graph, engine="recompute")
    roads.strong_components()
    assert list(roads._guard.engine.components().roots) == [20]
    for edge in wheel[:12]:
        roads.remove_edge(*edge)
        static.remove_edge(*edge)
        asked = (0, 1, edge[0]), graph.edges[:2]
        assert sample(roads, *asked) == sample(static, *asked)
    assert list(roads.rank_vertices()) == list(static.rank_vertices())


def test_a_query_that_searches_most_of_a_component_ends_the_repairs():
    """Once the path is closed, its root is at one end of a long chain of dominators."""
    n = 100
    roads = with_budget(sb.Connectivity(pairwise(range(n))), UNLIMITED)
    roads.strong_components()
    roads.add_edge(n - 1, 0)
    assert roads.without_vertex(1).n_components == n - 1
    roads.add_edge(0, 2)
    assert roads.stats["fallbacks"] == 1
    assert roads.without_vertex(1).n_components == 1


def test_a_long_silence_ends_the_repairs_of_connectivity():
    roads = sb.Connectivity([(0, 1), (1, 2), (2, 0)])
    for _ in range(30):  # these earn the local engine
        roads.two_edge_connected(0, 1)
        roads.add_edge(0, 2)
        roads.two_edge_connected(0, 1)
        roads.remove_edge(0, 2)
    roads.add_edge(0, 2)
    roads.two_edge_connected(0, 1)
    before = roads.stats
    for _ in range(200):
        roads.remove_edge(0, 2)
        roads.add_edge(0, 2)
    assert roads.strong_bridges() == [(0, 1), (1, 2), (2, 0)]
    assert before["rebuilds"] < 10 and "fallbacks" not in before
    assert roads.stats["fallbacks"] == 1
