"""A check of a cure that shares no code with `cure`: it counts, and finds paths."""

import random
from collections import Counter
from collections.abc import Iterable
from typing import Any

from strongbridge._inputs.hints import V
from strongbridge._inputs.numbering import (
    checked_edges,
    collection,
)
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge.convert import as_graph
from strongbridge.errors import ArgumentTypeError, CertificateError
from strongbridge.graph import GraphLike


def verify_cure(
    g: GraphLike[V], edges: Iterable[tuple[V, V]], certificate: Any
) -> None:
    """Check that some edges cure a graph, and that no fewer could.

    The check is plain Python and shares no code with `cure`. It takes near-linear time
    on real graphs, and O(nm) at worst.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    edges : iterable of pairs
        The new edges, which must leave one component and no strong bridge.
    certificate : (direction, sets)
        "in" or "out", and disjoint sets of vertices, as `cure` gives them.

    Raises
    ------
    CertificateError
        If the edges are no cure, or the certificate does not prove it the smallest.

    Examples
    --------
    >>> import strongbridge as sb
    >>> ring = [(1, 2), (2, 3), (3, 1)]
    >>> found = sb.cure(ring)
    >>> sb.verify_cure(ring, found.edges, found.certificate)
    """
    graph, new = as_graph(g), checked_edges(edges)
    try:
        direction, listed = certificate
        sets = [set(collection(members, "a set")) for members in listed]
    except (TypeError, ValueError):
        raise ArgumentTypeError(
            "certificate must be a direction and a list of sets of vertices, "
            f"not {show(certificate)}"
        ) from None
    for v in (v for group in (*new, *sets) for v in group if v not in graph):
        raise CertificateError(f"the graph has no vertex {show(v)}")
    if direction not in ("in", "out"):
        raise CertificateError(f"the direction is 'in' or 'out', not {show(direction)}")
    old = graph.edges if direction == "in" else [(v, u) for u, v in graph.edges]
    if (needed := _shortfall(graph.n_vertices, old, sets)) != len(new):
        raise CertificateError(
            f"the sets lack {needed:,} edges, but the cure has {len(new):,}"
        )
    every = [*graph.edges, *new]
    for way, turned in ("to", every), ("from", [(v, u) for u, v in every]):
        for v in _without_two_paths(graph.vertices, turned):
            raise CertificateError(
                f"even with the cure, two separate paths do not lead {way} {show(v)}"
            )


def _shortfall(n: int, edges: Iterable[Edge], sets: list[set[Vertex]]) -> int:
    """Return how many more edges must enter the sets, for each to have two."""
    home = {v: k for k, members in enumerate(sets) for v in members}
    if len(home) != sum(map(len, sets)):
        raise CertificateError("the sets overlap")
    if not all(0 < len(members) < n for members in sets):
        raise CertificateError("a set is empty, or holds every vertex")
    ways_in = Counter(home[v] for u, v in edges if v in home and home.get(u) != home[v])
    return sum(max(2 - ways_in[k], 0) for k in range(len(sets)))


def _without_two_paths(vertices: Iterable[Vertex], edges: list[Edge]) -> list[Vertex]:
    """Return a vertex that lacks two edge-disjoint paths from some other, if any.

    Each vertex that has passed has two such paths from the first one, so the paths to
    the next may start at any that have passed. In a random order, some are near.
    """
    ways_in: dict[Vertex, list[tuple[Vertex, int]]] = {v: [] for v in vertices}
    for number, (u, v) in enumerate(edges):
        ways_in[v].append((u, number))
    order = random.Random(0).sample([*ways_in], len(ways_in))
    passed = set(order[:1])
    for goal in order[1:]:
        first = _path(ways_in, passed, goal, {})
        if not first or not _path(ways_in, passed, goal, first):
            return [goal]
        passed.add(goal)
    return []


Path = dict[Vertex, tuple[Vertex, int]]  # the next vertex, and the edge's number


def _path(
    ways_in: dict[Vertex, list[tuple[Vertex, int]]],
    starts: set[Vertex],
    goal: Vertex,
    taken: Path,
) -> Path:
    """Find a path from a start that uses the edges of `taken` only backwards."""
    used = {number for _, number in taken.values()}
    onward: Path = {goal: (goal, -1)}
    queue = [goal]
    for v in queue:
        undo = [(taken[v][0], -1)] if v in taken else []
        for u, number in ways_in[v] + undo:
            if u not in onward and number not in used:
                onward[u] = v, number
                queue.append(u)
                if u in starts:
                    path: Path = {}
                    while u != goal:
                        path[u] = onward[u]
                        u = onward[u][0]
                    return path
    return {}
