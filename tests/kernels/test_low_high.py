"""Low-high orders and divergent trees, in the kernels."""

import pytest

from strongbridge._kernels.dominance.certificate import certify
from tests.support.certificates import check_certificate, lists_of, numbered
from tests.support.generators import FAMILIES, all_digraphs, random_cases


@pytest.mark.parametrize("family", FAMILIES)
def test_static_certificate(family):
    for case, rng in random_cases(family, 100, 40):
        n, edges = numbered(case)
        if n:
            root = rng.randrange(n)
            check_certificate(certify(*lists_of(n, edges), root), n, edges, root)


@pytest.mark.parametrize(("n", "copies"), [(4, 1), (3, 2)])
def test_static_certificate_of_every_small_graph(n, copies):
    for case in all_digraphs(n, copies):
        check_certificate(certify(*lists_of(n, case.edges), 0), n, case.edges, 0)
