"""The checks of `exhaust` for the analyses that take more than a graph.

Every graph gets each analysis, but with one random choice of its other arguments:
weights, lengths, a limit, odds, sources, targets and the kind of part that fails.
"""

import random
from itertools import permutations

import strongbridge as sb
from tests.support import remedy_oracle
from tests.support.access_checks import check_access, check_detours
from tests.support.access_oracle import Model
from tests.support.checks import noting
from tests.support.generators import Case
from tests.support.heap_checks import check_heap
from tests.support.heaps import random_heap
from tests.support.loop_checks import check_loops
from tests.support.pair_checks import check_pairs, check_worst
from tests.support.pair_oracle import KINDS, random_ends
from tests.support.question_checks import check_question
from tests.support.remedy_checks import check_cure, check_gains
from tests.support.spot_checks import check_spots

SEARCHED = 0.02  # the share of graphs for `worst_failures`, which is slow on any graph


def check_questions(case: Case, rng: random.Random) -> None:
    """The vertices must be 0 to n - 1, with n > 0."""
    n = len(case.vertices)
    pool = rng.choice([[1], [0, 1], [0, 1, 2, 3], [1, 1, 1, 50]])
    weights, ends = rng.choices(pool, k=n), random_ends(rng.random(), n)
    edges = [(case.vertices[u], case.vertices[v]) for u, v in case.edges]
    lengths = rng.choices(rng.choice([[1], [0, 1, 2, 3]]), k=len(edges))
    graph = sb.Graph(
        edges,
        vertices=range(n),
        multigraph=case.multigraph,
        edge_attributes={"length": lengths},
    )
    with_lengths = [(*e, x) for e, x in zip(edges, lengths, strict=True)]
    with noting("edges:", with_lengths, "weights:", weights, "ends:", ends):
        model = Model(range(n), with_lengths, *ends, dict(enumerate(weights)))
        model.limit = rng.randrange(5)
        _check_single_failures(graph, model, weights)
        if not graph.multigraph:
            check_question(graph, model, rng)
        _check_several_failures(graph, weights, ends, rng)
        _check_remedies(graph, weights, ends, rng)
        check_loops(case, rng, post=rng.random() < 0.5)
        check_heap(*random_heap(rng, n, edges))


def _check_single_failures(graph: sb.Graph, model: Model, weights: list[int]) -> None:
    ends = model.sources, model.targets
    check_access(sb.Access(graph, *ends, weights=weights, limit=model.limit), model)
    pairs = permutations(graph.vertices, 2)
    trips = {(u, v): weights[u] * weights[v] for u, v in pairs}
    check_detours(graph, model, trips, weights=weights)
    roads = sb.Connectivity(graph, weights=weights)
    for ranking in roads.rank_edges(), roads.rank_vertices():
        check_spots(ranking, model.weight)


def _check_several_failures(
    graph: sb.Graph, weights: list[int], ends: list, rng: random.Random
) -> None:
    for asked in None, ends:
        with noting("of:", kind := rng.choice(KINDS), "access:", bool(asked)):
            check_pairs(graph, weights, kind, asked)
            if rng.random() < SEARCHED:
                check_worst(graph, weights, kind, asked, 2)


def _check_remedies(
    graph: sb.Graph, weights: list[int], ends: list, rng: random.Random
) -> None:
    failing, two_way = rng.choice(["edges", "vertices"]), rng.random() < 0.4
    odds = rng.choices(range(3), k=len(getattr(graph, failing)))
    sources, targets = (listed or [] for listed in ends)
    case = remedy_oracle.Case(graph, sources, targets, weights, failing, odds)
    with noting(failing, "with odds", odds, "two-way:", two_way):
        links = list(permutations(graph.vertices, 2))
        best = max(check_gains(case, links, two_way), default=0)
        remedies = case.remedies()
        assert remedies.plan(1, two_way=two_way).risk_after == remedies.risk - best
        plan = remedies.plan(2, links, two_way=two_way)
        assert plan.risk_after == case.risk(plan.edges) <= remedies.risk - best
    check_cure(graph)
