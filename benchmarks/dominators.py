"""Dominator trees."""

from functools import partial
from random import Random
from statistics import geometric_mean

import igraph

import strongbridge as sb
from benchmarks.harness import graphs, peers
from benchmarks.harness.flow_graphs import structured_program
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration

PROGRAMS = 100


def plain_tree(graph, root):
    return sb.Dominators(graph, root).to_array()


def certified_tree(graph, root):
    tree = sb.Dominators(graph, root)
    tree.verify()
    return tree.to_array()


def times(name, graph):
    root, peer = graph.vertices[0], peers.to_igraph(graph)
    ours = [partial(solve, graph, root) for solve in (plain_tree, certified_tree)]
    theirs = partial(peer.dominator, 0)
    for call in ours:
        check_same(call(), theirs(), f"the dominators of {name}")
    return best_times(*ours, theirs)


def small_times(n):
    """Return the mean times for a list of edges, ours and igraph's, with its build."""
    programs = [structured_program(Random(seed), n) for seed in range(PROGRAMS)]

    def ours():
        return [sb.immediate_dominators(edges, 0) for edges in programs]

    def theirs():
        return [
            igraph.Graph(n, edges, directed=True).dominator(0) for edges in programs
        ]

    found = [[-1, *tree.values()] for tree in ours()]
    check_same(found, theirs(), f"the dominators of programs of {n} blocks")
    return [time / PROGRAMS for time in best_times(ours, theirs)]


def small_graphs():
    table = Table("Blocks", "From a list of edges", "igraph", "Ratio", "Target")
    for n, target in (10, 2), (50, 1), (200, 1):
        ours, theirs = small_times(n)
        table.add(n, duration(ours), duration(theirs), at_most(ours / theirs, target))
    return table


def run():
    table = Table("Graph", "Vertices", "Edges", "Time", "igraph", "Speed-up", "Target")
    certified = Table("Graph", "Tree, order and check", "igraph", "Speed-up", "Target")
    ratios = []
    for name in graphs.STANDARD:
        with table.skipping():
            graph = graphs.largest_component(name)
            ours, checked, theirs = times(name, graph)
            ratios.append(theirs / ours)
            size = graph.n_vertices, graph.n_edges
            verdict = at_least(ratios[-1], 6)
            table.add(name, *size, duration(ours), duration(theirs), verdict)
            verdict = at_least(theirs / checked, 1)
            certified.add(name, duration(checked), duration(theirs), verdict)
    if not table.skipped:
        table.add("geometric mean", *[""] * 4, at_least(geometric_mean(ratios), 10))
    yield table
    yield certified
    yield small_graphs()
