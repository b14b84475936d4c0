"""Low-high orders under insertions."""

from functools import cache, partial
from statistics import fmean
from time import perf_counter

import numpy as np

import strongbridge as sb
from benchmarks.harness import baselines, graphs, streams
from benchmarks.harness.measure import best_times, check_same, seconds
from benchmarks.harness.tables import Table, at_least, duration
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Engine, Stats
from strongbridge._kernels.dominance.certificate import certify
from strongbridge._kernels.dominance.checker import check_tree
from strongbridge._kernels.dominance.insertion import GrowingTree
from strongbridge._kernels.dominance.low_high import LowHighTree
from strongbridge._kernels.dominance.tree import DominatorTree

SAMPLES = 25
# The seconds of SLT, SLT-NCA, DBS-DST and the efficient algorithm, by percentage, in
# Tables 2 and 3 of Georgiadis et al., "On Low-High Orders of Directed Graphs".
PUT_BACK = {
    ("rome99", 5): (0.216091, 0.120026, 0.16457, 0.060632),
    ("rome99", 10): (0.734963, 0.231678, 0.319025, 0.242326),
    ("rome99", 20): (0.772791, 0.646389, 0.639627, 0.231463),
    ("enron", 5): (51.5453, 0.811483, 0.152272, 0.033019),
    ("enron", 10): (109.719, 1.5252, 0.388753, 0.204307),
    ("enron", 20): (158.83, 3.08813, 1.40979, 0.999617),
    ("web-NotreDame", 5): (0.012942, 0.003981, 0.003421, 0.002727),
    ("web-NotreDame", 10): (0.012958, 0.003997, 0.003341, 0.005094),
    ("web-NotreDame", 20): (0.019733, 0.01446, 0.003374, 0.004571),
}
RANDOM = {
    ("rome99", 5): (0.662001, 0.185072, 0.07962, 0.002457),
    ("rome99", 10): (1.06533, 0.366822, 0.147052, 0.005531),
    ("rome99", 20): (2.74201, 0.410448, 0.259299, 0.008154),
    ("enron", 5): (82.6084, 11.9889, 1.72764, 0.068994),
    ("enron", 10): (180.222, 25.0999, 3.97011, 0.09557),
    ("enron", 20): (353.174, 20.1978, 4.94514, 0.106017),
    ("web-NotreDame", 5): (785.012, 375.356, 234.757, 0.70628),
    ("web-NotreDame", 10): (1691.05, 610.29, 359.028, 0.79135),
    ("web-NotreDame", 20): (3593.09, 1168.5, 585.807, 1.31932),
}


class Experiment:
    """A first graph on 0..n-1 with root 0, and the edges to insert into it."""

    def __init__(self, n, first, later):
        self.n, self.first, self.later = n, first, later

    def start(self, kind):
        """Return the first graph and an engine, past the costs of a first update."""
        network = baselines.network(self.n, self.first)
        engine = kind(network.succ, network.pred, 0, Stats()) if kind else Engine()
        network.add_edge(0, 0)
        engine.edge_added(0, 0)
        network.remove_edge(0, 0)
        return network, engine

    def insert_all(self, network, engine):
        add, tell = network.add_edge, engine.edge_added
        for x, y in self.later:
            add(x, y)
            tell(x, y)

    def time(self, kind):
        """Return the best time of all insertions; with None, of the graph's alone."""
        return min(
            seconds(partial(self.insert_all, *self.start(kind))) for _ in range(7)
        )

    def check(self):
        network, tree = self.start(LowHighTree)
        self.insert_all(network, tree)
        fresh = DominatorTree(network.succ, network.pred, 0, Stats())
        check_same(tree.idom, fresh.idom, "the dominators")
        check_tree(tree.succ, 0, tree.idom, tree.certificate().order())

    def simple_times(self):
        """Run the simple algorithm of section 3.1; return the time of each insertion.

        Its order is checked against the whole graph, at evenly spaced steps.
        """
        network, tree = self.start(GrowingTree)
        sparse_edges, idom = baselines.compiled().sparse_edges, tree.idom
        checked, times = streams.evenly_spaced(self.later, 100), []
        certificate = certify(network.succ, network.pred, 0)
        for step, (x, y) in enumerate(self.later):
            start, before = perf_counter(), idom[y]
            network.add_edge(x, y)
            tree.edge_added(x, y)
            if idom[y] != before:  # else no vertex is affected, and the order holds
                lists = network.succ, network.pred
                if before != ABSENT:
                    edges = sparse_edges(certificate, tree, x)
                    lists = baselines.both_directions(self.n, *edges)
                certificate = certify(*lists, 0)
            times.append(perf_counter() - start)
            if step in checked:
                check_tree(network.succ, 0, idom, certificate.order())
        return times

    def events(self):
        """Return the insertions from reachable vertices: the changing and the idle."""
        network, tree = self.start(GrowingTree)
        changing, idle = [], []
        for step, (x, y) in enumerate(self.later):
            before = tree.idom[y]
            network.add_edge(x, y)
            tree.edge_added(x, y)
            if tree.idom[x] != ABSENT:
                (idle if tree.idom[y] == before else changing).append(step)
        return changing, idle

    def solving_time(self, steps):
        """Estimate the time of a static solve at each step, from an even sample."""
        network, _ = self.start(None)
        solve = partial(certify, network.succ, network.pred, 0)
        sample, times = set(steps[:: len(steps) // SAMPLES + 1]), []
        for step, (x, y) in enumerate(self.later):
            network.add_edge(x, y)
            if step in sample:
                times += best_times(solve, rounds=2, at_least=0)
        return len(steps) * fmean(times or [0])

    def static_times(self):
        """Return the estimated times of SLT and SLT-NCA."""
        changing, idle = map(self.solving_time, self.events())
        slt_nca = self.time(None) + changing
        return slt_nca + idle, slt_nca


def with_random_edges(name, percent):
    graph = graphs.largest_component(name)
    later = streams.new_edges(
        sb.Graph(graphs.edge_array(graph)), graph.n_edges * percent // 100
    )
    return Experiment(graph.n_vertices, graphs.edge_array(graph), later)


def with_edges_put_back(name, percent):
    """Hold edges back from the 2-vertex-connected subgraph that has the most."""
    graph = graphs.largest_component(name)
    matrix, position = graph.to_scipy(), {v: i for i, v in enumerate(graph.vertices)}
    pieces = sb.Connectivity(graph).two_vertex_subgraphs()
    pieces = (sorted(map(position.get, piece)) for piece in pieces if len(piece) > 999)
    piece = max((matrix[p][:, p] for p in pieces), key=lambda piece: piece.nnz)
    edges = np.random.default_rng(0).permutation(np.column_stack(piece.nonzero()))
    held = len(edges) * percent // 100
    return Experiment(piece.shape[0], edges[held:], edges[:held].tolist())


@cache
def simple_times(make, name, percent):
    return make(name, percent).simple_times()


def comparison(make, published, targets):
    columns = ["SLT", "Paper", "DBS-DST", "Paper", "SLT-NCA"]
    columns += ["Paper, the target" if targets else "Paper"]
    table = Table("Graph", "Insertions", "Time", *columns)
    for (name, percent), (*theirs, efficient) in published.items():
        with table.skipping():
            experiment = make(name, percent)
            experiment.check()
            ours, count = experiment.time(LowHighTree), len(experiment.later)
            # A shorter stream of random edges is the start of the longest.
            longest = 20 if make is with_random_edges else percent
            simple = sum(simple_times(make, name, longest)[:count])
            times = *experiment.static_times(), simple
            slt, slt_nca, dbs_dst = (
                (time / ours, printed / efficient)
                for time, printed in zip(times, theirs, strict=True)
            )
            if targets:
                slt_nca = [at_least(slt_nca[0], round(slt_nca[1]))]
            title = f"{name}, {percent}%"
            table.add(title, count, duration(ours), *slt, *dbs_dst, *slt_nca)
    return table


def run():
    yield comparison(with_edges_put_back, PUT_BACK, targets=False)
    yield comparison(with_random_edges, RANDOM, targets=True)
