"""Every call of every engine on every digraph of up to four vertices.

Graphs that differ only in the names of vertices other than a root count as one. Up to
three vertices there are multigraphs too, each in one of the dynamic engines.
"""

import random
from itertools import permutations

import pytest

import strongbridge as sb
from tests.support import twinless_oracle as brute
from tests.support.answers import answers
from tests.support.checks import noting
from tests.support.generators import all_digraphs
from tools import exhaust
from tools.exhaust_questions import check_questions

pytestmark = pytest.mark.large

SIZES = [(1, 1), (2, 1), (3, 1), (4, 1), (2, 3), (3, 2)]
every_size = pytest.mark.parametrize(("n", "copies"), [(0, 1), *SIZES])


def unrooted(n, copies):
    """Yield the graphs in random vertex orders, which decide roots and ties."""
    rng = random.Random(0)
    for case in all_digraphs(n, copies, rooted=False):
        yield case._replace(vertices=rng.sample(case.vertices, n))


def one_update_before(rng, case, update):
    """Return a graph, and the edge with which the update makes `case` of it."""
    if update == "add_edge":
        edges = rng.sample(case.edges, len(case.edges))
        edge = edges.pop()
    else:
        absent = [e for e in permutations(case.vertices, 2) if e not in case.edges]
        edge = rng.choice(absent or case.edges * case.multigraph or [(0, 0)])
        edges = [*case.edges, edge]
    return case._replace(edges=edges).graph(), edge


def check_every_engine(kind, case, **options):
    static = kind(case.graph(), engine="recompute", **options)
    exhaust.check_analysis(static, case, **options)
    rng = random.Random(str(case))
    routes = [("incremental", "add_edge")] * bool(case.edges)
    routes += [("decremental", "remove_edge")] * bool(case.vertices)
    if routes:
        routes.append(("auto", rng.choice(routes)[1]))
    for engine, update in [rng.choice(routes)] if case.multigraph else routes:
        before, edge = one_update_before(rng, case, update)
        with noting(engine, update, edge):
            analysis = exhaust.start(kind, before, engine, **options)
            exhaust.repair(analysis, answers, update, *edge)
            exhaust.check_analysis(analysis, case, **options)


@every_size
def test_connectivity(n, copies):
    for case in unrooted(n, copies):
        check_every_engine(sb.Connectivity, case)


@pytest.mark.parametrize(("n", "copies"), SIZES)
def test_dominators(n, copies):
    for case in all_digraphs(n, copies):
        check_every_engine(sb.Dominators, case, roots=[0])
        roots = [0, n - 1]
        exhaust.check_analysis(
            sb.Dominators(case.graph(), roots=roots), case, roots=roots
        )


@every_size
def test_post_dominators(n, copies):
    for case in unrooted(n, copies):
        check_every_engine(sb.PostDominators, case)


@every_size
def test_twinless_cut_pairs_and_spanning_subgraphs(n, copies):
    for case in all_digraphs(n, copies):
        exhaust.check_fixed_analyses(case)
        model = case.model()
        by_definition = model.largest_first(brute.components_by_definition(model))
        assert list(sb.Twinless(case.graph()).components()) == by_definition


@pytest.mark.parametrize(("n", "copies"), [(1, 1), (2, 3), (4, 1)])
def test_access_pairs_remedies_loops_and_heaps(n, copies):
    """The longer run, below, has those of three vertices."""
    for seed, case in enumerate(unrooted(n, copies)):
        check_questions(case, random.Random(seed))


def test_no_graph_is_left_out():
    counts = [len(list(unrooted(n, 1))) for n in range(5)]
    assert counts == [1, 1, 3, 16, 218]  # OEIS A000273


def test_the_longer_run_on_three_vertices(capsys):
    exhaust.exhaust(3)
    # Two engines; 6 edges and 3 vertices, but a root stays.
    updates = 16 * 2 * (9 + 9 + 3 * 8)
    assert f"16 of 16 graphs, {updates:,} updates" in capsys.readouterr().out
