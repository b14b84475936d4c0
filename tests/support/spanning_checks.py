"""Check a spanning subgraph, or a refusal, against the definition."""

import re

import pytest

import strongbridge as sb
from tests.support.oracle import reach

METHODS = ["linear", "refined"]


def neighbours(n, edges):
    masks = [0] * n
    for u, v in edges:
        masks[u] |= 1 << v
    return masks


def is_two_vertex_connected(n, edges):
    """Fail each of the vertices 0..n-1 in turn, and search both ways."""
    lists = neighbours(n, edges), neighbours(n, (edge[::-1] for edge in edges))
    survivors = ((1 << n) - 1 ^ 1 << v for v in range(n))
    return n >= 3 and all(
        reach(masks, alive & -alive, alive) == alive
        for alive in survivors
        for masks in lists
    )


def check_spanning(graph, method):
    """Return the edges that are kept, after checking all that is promised of them."""
    sparse = sb.two_vertex_spanning_subgraph(graph, method=method)
    n, kept = graph.n_vertices, set(sparse.edges)
    assert sparse.vertices == graph.vertices
    assert len(kept) == sparse.n_edges <= 4 * n - 6
    assert kept <= {(u, v) for u, v in graph.edges if u != v}
    assert is_two_vertex_connected(n, kept)
    if method == "refined":
        assert not any(is_two_vertex_connected(n, kept - {edge}) for edge in kept)
    return kept


def check_refusal(n, edges, method):
    with pytest.raises(sb.NotConnectedError, match="not 2-vertex-connected") as error:
        sb.two_vertex_spanning_subgraph(
            sb.Graph(edges, vertices=range(n)), method=method
        )
    witness = re.search(
        r"(?:if (\d+) fails, )?(\d+) and (\d+) do not", str(error.value)
    )
    failed, u, v = (1 << int(k) if k else 0 for k in witness.groups())
    masks, alive = neighbours(n, edges), (1 << n) - 1 ^ failed
    assert not (u | v) & failed
    assert not (reach(masks, u, alive) & v and reach(masks, v, alive) & u)


def check_both_methods(case):
    """Check any graph on 0..n-1."""
    n = len(case.vertices)
    for method in METHODS:
        if is_two_vertex_connected(n, case.edges):
            check_spanning(case.graph(), method)
        elif n >= 3:
            check_refusal(n, case.edges, method)
        else:
            with pytest.raises(sb.NotConnectedError, match="takes 3 vertices"):
                sb.two_vertex_spanning_subgraph(case.graph(), method=method)
