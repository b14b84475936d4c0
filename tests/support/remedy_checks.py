"""Compare gains and cures with brute force."""

from itertools import combinations, permutations

import strongbridge as sb
from tests.support.remedy_oracle import reach


def check_gains(case, links, two_way):
    """Check the risk and each link's gain, and return those gains."""
    remedies, risk = case.remedies(), case.risk()
    gains = [risk - case.risk(case.added([link], two_way)) for link in links]
    assert remedies.risk == risk
    assert remedies.gains(links, two_way=two_way).tolist() == gains
    return gains


def is_cured(n, edges):
    lefts = [edges, *(edges[:i] + edges[i + 1 :] for i in range(len(edges)))]
    turned = ([edge[::step] for edge in left] for left in lefts for step in (1, -1))
    return all(len(reach(left, [0])) == n for left in turned)


def checked_cure(graph):
    cure = sb.cure(graph)
    sb.verify_cure(graph, cure.edges, cure.certificate)
    assert graph.multigraph or is_simple(graph, cure.edges)
    return cure


def is_simple(graph, new):
    return len({*new} - {*graph.edges}) == len(new)


def check_cure(graph):
    """Check the cure of a graph on range(n). It has parallel edges only if it must."""
    n, new = graph.n_vertices, checked_cure(sb.as_graph(graph, multigraph=True)).edges
    assert is_cured(n, [*graph.edges, *new])
    if not is_simple(graph, new):
        missing = {*permutations(range(n), 2)} - {*graph.edges}
        for other in combinations(missing, len(new)):
            assert not is_cured(n, [*graph.edges, *other])
