"""Compare the graph of a heap, and what `heap` says of it, with DevTools' rules."""

from tests.support import oracle
from tests.support.command import answer
from tests.support.heaps import by_the_rules, snapshot
from tests.support.reading import read


def check_heap(nodes, edges):
    arcs, sizes = by_the_rules(nodes, edges)
    graph = read(text := snapshot(nodes, edges))
    assert (graph.edges, graph.roots) == (tuple(sorted(arcs)), (1,))
    assert dict(graph.attributes["size"]) == sizes
    assert graph.attributes["label"].copy() == {v: n[1] for v, n in nodes.items()}
    tree = oracle.Dominators(oracle.Digraph(arcs), [1])
    retained, found = tree.retained_sizes(sizes), answer("heap", "-", stdin=text)
    assert all(row["retained"] == retained[row["id"]] for row in found["holders"])
    of_a = {v for v in nodes if nodes[v][:2] in [("object", "A"), ("native", "A")]}
    of_a = {v for v in of_a if sizes[v]}
    outer = [v for v in of_a if of_a.isdisjoint(tree.dominators(v)[1:])]
    totals = {row["class"]: row["retained"] for row in found["classes"]}
    assert totals.get("A", 0) == sum(retained[v] for v in outer)
