"""Updates against LLVM."""

from functools import partial

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs, llvm
from benchmarks.harness.measure import check_same, seconds
from benchmarks.harness.tables import Table, at_least, duration

LARGE = ["soc-Epinions1", "web-NotreDame"]


def ready_to_change(graph):
    """Return dominators from the first vertex, past all that is done only once."""
    root = graph.vertices[0]
    tree = sb.Dominators(graph, root)
    tree.idom(root)
    # The first updates copy the graph's lists and make the work space.
    v = next(v for v in graph.vertices if not graph.has_edge(v, v))
    tree.add_edge(v, v)
    tree.remove_edge(v, v)
    tree.idom(root)
    return tree


def insert_batch(tree, edges, root):
    """The query leaves no work to be put off."""
    tree.add_edges(edges)
    tree.idom(root)


def insert(tree, edges, root):
    for u, v in edges.tolist():
        tree.add_edge(u, v)
        tree.idom(root)


def delete(tree, edges, root):
    for u, v in edges.tolist():
        tree.remove_edge(u, v)
        tree.idom(root)


def times_per_edge(graph, ends, kind, updates, rounds):
    """Return LLVM's time on blocks and on vectors, and ours for each of `updates`."""
    edges, rows = np.array(graph.vertices)[ends], np.insert(ends, 0, kind, axis=1)
    times, root = [], graph.vertices[0]
    for _ in range(rounds):
        theirs = [llvm.follow(graph, 0, rows, on) for on in ("blocks", "vectors")]
        times.append([time for time, _ in theirs])
        for update in updates:
            tree = ready_to_change(graph)
            times[-1].append(seconds(partial(update, tree, edges, root)))
            for _, their_tree in theirs:
                check_same(tree.to_array(), their_tree, f"the dominators of {graph}")
    return (np.min(times, axis=0) / len(ends)).tolist()


def add_rows(table, name, graph, is_large):
    def add(ends, kind, rounds, updates):
        blocks, vectors, *times = times_per_edge(graph, ends, kind, updates, rounds)
        for (title, target), ours in zip(updates.values(), times, strict=True):
            ratio = blocks / ours
            verdict = [at_least(ratio, target)] if target and is_large else [ratio, ""]
            ratios = *verdict, duration(vectors), vectors / ours
            table.add(name, title, duration(ours), duration(blocks), *ratios)

    insertions = {insert: ("insertion", None)}
    if is_large:  # on a small graph, "auto" would answer a batch by recomputing once
        insertions[insert_batch] = "insertions in a batch", 1
    tenth = graph.n_edges // 10
    add(graphs.uniform(graph.n_vertices, min(1000, tenth)), llvm.INSERT, 5, insertions)
    old = np.random.default_rng(0).permutation(graphs.edge_array(graph))
    deletions = {delete: ("deletion", 100)}
    add(old[: min(100, tenth)], llvm.DELETE, 1 if is_large else 5, deletions)


def run():
    (version,) = llvm.config("--version")
    columns = "Update", "`auto`", f"LLVM {version}", "Speed-up", "Target"
    table = Table("Graph", *columns, "LLVM on vectors", "Speed-up")
    for name in LARGE:
        with table.skipping():
            add_rows(table, name, graphs.whole(name), is_large=True)
    for name in graphs.SQLITE:
        with table.skipping():
            add_rows(table, name, graphs.flow_graph(name), is_large=False)
    yield table
