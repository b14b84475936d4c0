"""`Connectivity(engine="incremental")` and the sparse certificate."""

import random
from itertools import pairwise, permutations, product

import numpy as np
import pytest

import strongbridge as sb
from tests.support import oracle
from tests.support.checks import check_connectivity, noting
from tests.support.generators import FAMILIES, Case, random_edges
from tests.support.updates import INSERTIONS, MIXED, follow, random_history


def incremental(case, budget=None, **options):
    roads = sb.Connectivity(case.graph(), engine="incremental", **options)
    if budget is not None:
        roads._stats.ledger.fix_budget(budget)
    return roads


@pytest.mark.parametrize("budget", [0, 12, 10**9], ids=["index", "both", "walk"])
def test_every_query_after_every_insertion(budget):
    for seed in range(12):
        rng = random.Random(f"{budget} {seed}")
        case, spare = random_history(rng, INSERTIONS, 12, max_vertices=9)
        weights = {v: rng.randint(0, 3) for v in case.model().vertices[: seed % 2 * 9]}
        roads = incremental(case, budget, weights=weights)
        for model in follow(rng, roads, case, INSERTIONS, 12, spare=spare):
            check_connectivity(roads, model, weights, rng=rng)
        assert roads.stats["rebuilds"] == 0


def test_a_removal_rebuilds():
    for seed in range(6):
        rng = random.Random(seed)
        case, spare = random_history(rng, MIXED, 12, max_vertices=8)
        roads = incremental(case)
        for model in follow(rng, roads, case, MIXED, 12, spare=spare):
            check_connectivity(roads, model, rng=rng)


def check_forest(forest):
    """Compare a `Hyperloops` with the definitions, on the graph that it holds."""
    vertices = range(forest.succ.n)
    edges = [(v, w) for v in vertices for w in forest.succ.neighbours(v)]
    model = oracle.Digraph(edges, vertices=vertices, multigraph=True)
    roots = model.mask(v for v in vertices if forest.idom[v] == -1)
    # What lies under each root and bridge, largest first.
    under = [oracle.reach(model.succ, 1 << r, -1) for r in oracle.members(roots)]
    for edge in set(edges):
        succ = model.neighbours_without([edge])[0]
        under.append(model.everything ^ oracle.reach(succ, roots, -1))
    under = sorted(filter(None, under), key=int.bit_count, reverse=True)
    level = [sum(below >> v & 1 for below in under) - 1 for v in vertices]
    assert list(forest.level[: len(level)]) == level
    chains = [[] for _ in vertices]
    for below in under:
        top = min(level[v] for v in oracle.members(below))
        for piece in model.pieces(below):
            if component := [v for v in oracle.members(piece) if level[v] == top]:
                for v in oracle.members(piece):
                    chains[v].append(component)
    for v, (*above, component) in enumerate(chains):
        c = forest.canon[v]
        assert [u for u in vertices if forest.canon[u] == c] == component
        assert forest.parent(c) == (forest.canon[above[-1][0]] if above else -1)


def check_forests(roads):
    engine = roads._guard.engine
    for side in engine.forward, engine.reverse:
        check_forest(side.plain)
        check_forest(side.split)


def start_vertex_side(roads):
    roads.rank_vertices()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_forests_equal_their_definition(family):
    for seed in range(4):
        rng = random.Random(seed)
        n = rng.randint(4, 13)
        edges = family(rng, n)
        rng.shuffle(edges)
        held = rng.choice([0, 3, len(edges)])
        roads = incremental(Case(edges[held:], range(n), True))
        start_vertex_side(roads)
        for edge in edges[:held] + random_edges(rng, n, 8):
            roads.add_edge(*edge)
            with noting(seed, roads.graph.edges, edge):
                check_forests(roads)


@pytest.mark.parametrize(
    ("edges", "new"),
    [
        ("01 12 20 23 32", "31"),  # go on from the tail of the covering bridge
        ("01 12 13 23 30", "31"),  # a merge hides a vertex from the pruned search
        ("01 12 23 30", "02"),  # the new parent is y, not y's parent
        ("01 02 13", "23"),  # no parent, outside a strongly connected graph
        ("01 12 20 21", "02"),  # a bridge is cancelled and a vertex affected
        ("01 02 03 12 13 20", "30"),  # siblings under the root's split copy
        ("01 12", "20"),  # blocks that hold a parent
        ("01 12 23", "02"),  # scanned but not affected
    ],
)
def test_where_the_printed_algorithms_go_wrong(edges, new):
    pairs = [(int(u), int(v)) for u, v in edges.split()]
    anchor = [(0, 4), (4, 0)] * 9  # makes 0 the root
    case = Case(pairs + anchor, [], True)
    roads = incremental(case, 10**9)
    start_vertex_side(roads)
    roads.add_edge(*map(int, new))
    check_forests(roads)
    model = case._replace(edges=[*case.edges, tuple(map(int, new))]).model()
    check_connectivity(roads, model)


def test_a_cancelled_bridge_restarts_only_its_subtree():
    n = 2000
    roads = sb.Connectivity(
        sb.Graph([e for v in range(1, n) for e in ((0, v), (v, 0))], multigraph=True),
        engine="incremental",
    )
    assert not roads.two_edge_connected(0, 1)
    before = roads.stats["edges_scanned"]
    roads.add_edges([(0, 1), (1, 0)])
    assert roads.two_edge_connected(0, 1)
    assert roads.stats["restarts"] == 2
    assert roads.stats["edges_scanned"] - before < 20


@pytest.mark.parametrize("engine", ["recompute", "incremental"])
def test_the_certificate_of_a_dense_graph_is_sparse(engine):
    n = 60
    edges = list(permutations(range(n), 2))
    random.Random(0).shuffle(edges)
    roads = sb.Connectivity(edges[:n], engine=engine)
    for start in range(n, len(edges), 40):
        roads.add_edges(edges[start : start + 40])
        before = roads.stats["edges_scanned"]
        sparse = roads.sparse_certificate()
        assert sparse.n_edges <= 8 * n
        labels = sb.Connectivity(sparse).two_edge_components().labels
        assert np.array_equal(labels, roads.two_edge_components().labels)
    assert roads.stats["edges_scanned"] - before < 10 * n or engine == "recompute"


def test_the_certificate_takes_in_edges_that_an_insertion_makes_matter():
    """Behind the bridge (0, 1) few edges across count, until an edge goes round it."""
    left, right = range(2, 8), range(8, 14)
    fan = [edge for v in (*left, *right) for edge in [(1, v), (v, 0)] * 2]
    case = Case([(0, 1), *[(0, 0)] * 9, *fan, *product(left, right)], [], True)
    for v in left:
        roads = incremental(case)
        roads.sparse_certificate()
        roads.add_edge(0, v)
        kept = sb.Connectivity(roads.sparse_certificate())
        assert kept.two_edge_components()[0] == {0, v, *right}


def test_a_certificate_that_nobody_asks_for_again_stays_small():
    rng, n = random.Random(0), 5
    roads = incremental(Case(list(pairwise([*range(n), 0])), [], True))
    roads.sparse_certificate()
    for edge in random_edges(rng, n, 300):
        roads.add_edge(*edge)
        assert roads._guard.engine.forward.plain.used_edges.size <= 32 * n
    assert len(sb.Connectivity(roads.sparse_certificate()).two_edge_components()) == 1
