"""The checker accepts the dominator tree with a low-high order, and nothing else."""

from array import array
from contextlib import suppress
from itertools import permutations, product

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.dominance.checker import Flaw, check_tree
from strongbridge.graph import indexed
from tests.support import oracle
from tests.support.checks import noting
from tests.support.generators import (
    FAMILIES,
    all_digraphs,
    random_cases,
    random_roots,
    spelled,
)


def accepts(graph, idoms, roots, order=None):
    try:
        sb.verify_dominators(graph, idoms, roots=roots, order=order)
    except sb.CertificateError:
        return False
    return True


def all_claims(vertices, roots):
    """Yield each way to leave out every non-root, or give it any parent or None."""
    others = [v for v in vertices if v not in roots]
    for parents in product(["out", None, *vertices], repeat=len(others)):
        yield {v: u for v, u in zip(others, parents, strict=True) if u != "out"}


@pytest.mark.parametrize("roots", [[0], [0, 2]])
def test_every_claim_with_every_order_on_three_vertices(roots):
    for case in all_digraphs(3):
        graph, expected = case.graph(), oracle.Dominators(case.model(), roots)
        for idoms in all_claims(range(3), roots):
            right = idoms == expected.to_dict()
            with noting(case, idoms):
                assert accepts(graph, idoms, roots) == right
                for order in permutations([*roots, *idoms]):
                    proved = right and expected.is_low_high(order)
                    assert accepts(graph, idoms, roots, order) == proved, order


def test_every_tree_with_every_order_on_four_vertices():
    """This calls the kernel, which is many times faster on so small a graph."""
    trials = []
    for idoms in filter(is_tree, all_claims(range(4), [0])):
        parent = array("i", [NONE, *(idoms.get(v, ABSENT) for v in (1, 2, 3))])
        trials += [(idoms, parent, array("i", [0, *p])) for p in permutations(idoms)]
    for case in all_digraphs(4):
        succ, expected = (
            indexed(case.graph()).succ,
            oracle.Dominators(case.model(), [0]),
        )
        right, passed = expected.to_dict(), []
        for idoms, parent, order in trials:
            with suppress(Flaw):
                check_tree(succ, 0, parent, order)
                passed.append((idoms, tuple(order)))
        orders = filter(expected.is_low_high, permutations(expected.reachable))
        assert passed == [(right, order) for order in orders], case


def is_tree(idoms):
    tops = {0}
    for _ in idoms:
        tops |= {v for v, u in idoms.items() if u in tops}
    return tops >= idoms.keys()


def damaged(rng, order, vertices):
    """Yield the order with one vertex moved, swapped, dropped, replaced or added."""
    i, j = rng.randrange(len(order)), rng.randrange(len(order))
    rest, swapped = order[:i] + order[i + 1 :], order.copy()
    swapped[i], swapped[j] = order[j], order[i]
    yield from (rest, swapped, [*rest[:j], order[i], *rest[j:]])
    yield from ([*kept[:i], rng.choice(vertices), *kept[i:]] for kept in (rest, order))


@pytest.mark.parametrize("family", FAMILIES)
def test_damage_to_larger_trees_and_orders(family):
    for case, rng in random_cases(family, 10):
        graph, vertices = case.graph(), case.model().vertices
        roots = random_roots(rng, vertices)
        expected = oracle.Dominators(case.model(), roots)
        idoms = expected.to_dict()
        order = sb.Dominators(graph, roots=roots).low_high_order()
        with noting(case, roots):
            assert accepts(graph, idoms, roots, order)
            for v in set(vertices) - set(roots):
                moved = idoms | {v: rng.choice(vertices)}
                assert accepts(graph, moved, roots, order) == (moved == idoms)
            for _ in range(4):
                for other in damaged(rng, order, vertices):
                    proved = expected.is_low_high(other)
                    assert accepts(graph, idoms, roots, other) == proved, other


DIAMOND = spelled("ra rb ac bc xc").graph()
RIGHT = {"a": "r", "b": "r", "c": "r"}


@pytest.mark.parametrize("order", [None, "racb"])
@pytest.mark.parametrize(
    ("idoms", "message"),
    [
        (RIGHT | {"a": "c", "c": "a"}, "cycle through '[ac]'"),
        (RIGHT | {"c": "c"}, "cycle through 'c'"),
        (RIGHT | {"z": "r"}, "'z', which is not in the graph"),
        (RIGHT | {"c": "z"}, "'z', which is not in the graph"),
        (RIGHT | {"c": []}, r"\[\], which is not in the graph"),
        (RIGHT | {"c": None}, "'c' is not a root"),
        (RIGHT | {"c": "x"}, "'x' is not a root"),
        (RIGHT | {"r": "x"}, "the root 'r' has a parent"),
        (RIGHT | {"x": "r"}, "'x' is in the tree"),
        (RIGHT | {"c": "a"}, r"of 'c' is 'r', not 'a'|\('b', 'c'\) bypasses"),
        ({"a": "r", "b": "r"}, "'c' is .* not in the tree"),
    ],
)
def test_a_wrong_tree_names_the_vertex(idoms, message, order):
    with pytest.raises(sb.CertificateError, match=message):
        sb.verify_dominators(DIAMOND, idoms, root="r", order=order and list(order))


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ("rabc", "'c' has no edge"),
        ("acbr", "start with the root 'r'"),
        ("racbb", "'b' is in the order twice"),
        ("rac", "'b' is in the tree, but not in the order"),
        ("racbx", "'x' is in the order, but not in the tree"),
        ("racbz", "'z', which is not in the graph"),
        ("", "'r' is in the tree, but not in the order"),
    ],
)
def test_a_wrong_order_names_the_vertex(order, message):
    with pytest.raises(sb.CertificateError, match=message):
        sb.verify_dominators(DIAMOND, RIGHT, root="r", order=iter(order))


@pytest.mark.parametrize("parent", [None, "r"])
def test_a_root_may_be_listed(parent):
    assert accepts(DIAMOND, RIGHT | {"r": parent}, ["r"])
    assert accepts(DIAMOND, RIGHT | {"r": parent, "c": None}, ["r", "x"])


@pytest.mark.parametrize("arguments", [{"idoms": [0, 0]}, {"order": "racb"}])
def test_arguments_of_the_wrong_type(arguments):
    with pytest.raises(TypeError, match=next(iter(arguments))):
        sb.verify_dominators(DIAMOND, **{"idoms": RIGHT, "root": "r"} | arguments)


@pytest.mark.parametrize("parent", [-7, -2, -1, 1, 3, 99])
def test_verify_sees_a_damaged_engine(parent):
    tree = sb.Dominators([(0, 1), (0, 2), (1, 3), (2, 3)], 0)
    tree.verify()
    np.asarray(tree._guard.engine.idom)[3] = parent
    with pytest.raises(sb.CertificateError, match="3"):
        tree.verify()


@pytest.mark.parametrize(
    ("parent", "order", "message"),
    [
        ([NONE, 0], [0, 2], "not a vertex"),
        ([NONE, 0], [0, -1], "not a vertex"),
        ([1, 0], [0, 1], "has a parent"),
    ],
)
def test_the_checker_trusts_nothing_that_an_engine_gives_it(parent, order, message):
    succ = indexed(sb.Graph([(0, 1), (1, 0)])).succ
    with pytest.raises(Flaw, match=message):
        check_tree(
            succ, 0, memoryview(array("i", parent)), memoryview(array("i", order))
        )
