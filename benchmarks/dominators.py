"""Dominator trees."""

import gzip
import json
from functools import partial
from random import Random
from statistics import geometric_mean
from time import process_time

import igraph
import networkx as nx
import rustworkx

import strongbridge as sb
from benchmarks.harness import graphs, measure, peers
from benchmarks.harness.flow_graphs import structured_program
from benchmarks.harness.measure import check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration

PROGRAMS = 100
best_times = partial(measure.best_times, clock=process_time)  # all use one thread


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
    rival = peers.to_rustworkx([*map(tuple, graphs.edge_array(graph).tolist())])
    others = partial(rustworkx.immediate_dominators, rival, 0)
    found = others()
    idoms = [found[v] for v in range(1, graph.n_vertices)]
    check_same(idoms, theirs()[1:], f"rustworkx's dominators of {name}")
    return best_times(*ours, theirs, others)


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


def functions():
    """Return the edges of the standard library's flow graphs."""
    with gzip.open(graphs.data_file("stdlib-cfgs")) as file:
        return [[*map(tuple, function["edges"])] for function in json.load(file)]


def rustworkx_frontiers(edges):
    return rustworkx.dominance_frontiers(peers.to_rustworkx(edges), 0)


def add_function_row(table, name, inputs, ours, theirs):
    def sweep(call):
        for given in inputs:
            call(given)

    times = best_times(partial(sweep, ours), partial(sweep, theirs))
    each = (duration(time / len(inputs)) for time in times)
    table.add(name, *each, at_most(times[0] / times[1], 1))


def small_functions():
    table = Table("On a function", "Time", "The peer", "Ratio", "Target")
    with table.skipping():
        lists = functions()
        same = (sb.dominance_frontiers(e, 0) == rustworkx_frontiers(e) for e in lists)
        check_same(all(same), True, "the frontiers of the functions")
        for name, ours in {
            "frontiers": lambda e: sb.Dominators(e, 0).frontiers(),
            "loops": lambda e: sb.Dominators(e, 0).loops(),
            "iterated frontier": lambda e: sb.Dominators(e, 0).iterated_frontier(e[-1]),
            "control dependence": lambda e: sb.PostDominators(e).frontiers(),
        }.items():
            add_function_row(table, name, lists, ours, rustworkx_frontiers)
        digraphs = [*map(nx.DiGraph, lists)]
        for call in nx.immediate_dominators, nx.dominance_frontiers:
            theirs = partial(call, start=0)
            ours = partial(theirs, backend="strongbridge")
            check_same(all(ours(g) == theirs(g) for g in digraphs), True, "the backend")
            add_function_row(table, f"`nx.{call.__name__}`", digraphs, ours, theirs)
    return table


def run():
    columns = "Graph", "Vertices", "Edges", "Time", "igraph", "rustworkx"
    table = Table(*columns, "Speed-up", "Target")
    certified = Table("Graph", "Tree, order and check", "Speed-up", "Target")
    ratios = []
    for name in graphs.STANDARD:
        with table.skipping():
            graph = graphs.largest_component(name)
            ours, checked, *theirs = times(name, graph)
            ratios.append(min(theirs) / ours)
            size, each = (
                (graph.n_vertices, graph.n_edges),
                map(duration, (ours, *theirs)),
            )
            table.add(name, *size, *each, at_least(ratios[-1], 6))
            certified.add(name, duration(checked), at_least(min(theirs) / checked, 1))
    if not table.skipped:
        table.add("geometric mean", *[""] * 5, at_least(geometric_mean(ratios), 12))
    yield table
    yield certified
    yield small_graphs()
    yield small_functions()
