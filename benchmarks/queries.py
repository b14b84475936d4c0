"""Single queries."""

import random
from collections import defaultdict
from functools import partial

import strongbridge as sb
from benchmarks.harness import graphs, peers
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_most, duration

PAIRS = 50_000
SETS_BY_RELATION = {
    "strongly_connected": "strong_components",
    "two_edge_connected": "two_edge_components",
    "vertex_resilient": "vertex_resilient_components",
    "two_vertex_connected": "two_vertex_components",
}


def dominance_by_igraph(graph):
    """Return `dominates`, as a walk up igraph's tree."""
    vertices, idoms = graph.vertices, peers.to_igraph(graph).dominator(0)
    parent = {v: vertices[i] for v, i in zip(vertices, idoms, strict=True) if i >= 0}

    def dominates(u, v):
        while v != u and v in parent:
            v = parent[v]
        return v == u

    return dominates


def sharing_a_set(sets):
    homes = defaultdict(set)
    for i, members in enumerate(sets):
        for v in members:
            homes[v].add(i)
    return lambda u, v: u == v or not homes[u].isdisjoint(homes[v])


def checked_queries(graph, pairs):
    """Yield each query with its name, once it has answered all pairs rightly."""
    analysis, tree = sb.Connectivity(graph), sb.Dominators(graph, graph.vertices[0])
    queries = [("dominates", tree.dominates, dominance_by_igraph(graph))]
    for name, sets in SETS_BY_RELATION.items():
        reference = sharing_a_set(getattr(analysis, sets)())
        queries.append((name, getattr(analysis, name), reference))
    for name, query, reference in queries:
        check_same([query(*p) for p in pairs], [reference(*p) for p in pairs], name)
        yield name, query


def ask_all(query, pairs):
    for u, v in pairs:
        query(u, v)


def times(graph):
    """Return the time of one `has_edge`, and that of each query by name."""
    rng = random.Random(0)
    pairs = [tuple(rng.choices(graph.vertices, k=2)) for _ in range(PAIRS)]
    queries = dict(checked_queries(graph, pairs))
    asked = graph.to_networkx().has_edge, *queries.values()
    totals = best_times(*(partial(ask_all, query, pairs) for query in asked))
    has_edge, *ours = (total / PAIRS for total in totals)
    return has_edge, dict(zip(queries, ours, strict=True))


def named_in_words(graph):
    return sb.Graph((f"junction {u}", f"junction {v}") for u, v in graph.edges)


def run():
    names = [f"`{name}`" for name in ("dominates", *SETS_BY_RELATION, "has_edge")]
    table = Table("Graph", *names, "Worst ratio", "Target")

    def add(name, graph):
        has_edge, ours = times(graph)
        cells = map(duration, [*ours.values(), has_edge])
        table.add(name, *cells, at_most(max(ours.values()) / has_edge, 2))

    for name in graphs.STANDARD:
        with table.skipping():
            add(name, graphs.largest_component(name))
    with table.skipping():
        add("rome99, text names", named_in_words(graphs.largest_component("rome99")))
    yield table
