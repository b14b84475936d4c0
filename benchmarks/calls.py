"""The library's calls, beside their kernels."""

import os
from functools import partial
from statistics import median
from time import process_time
from unittest.mock import patch

import numpy as np
import pandas as pd

import strongbridge as sb
from benchmarks.harness import baselines, graphs
from benchmarks.harness.measure import best_times
from benchmarks.harness.tables import Table
from strongbridge._kernels.access.service import Service
from strongbridge._kernels.access.trees import Legs
from strongbridge._kernels.base.arrays import NONE, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.parts import Parts
from strongbridge._kernels.base.searches import SearchForest
from strongbridge._kernels.base.sorting import sorted_lists
from strongbridge._kernels.cuts.twinless import TwinlessFailures
from strongbridge._kernels.cuts.undirected import CutPairFinder, underlying
from strongbridge._kernels.delays.failures import Delays
from strongbridge._kernels.delays.reroutes import Reroutes
from strongbridge._kernels.delays.routes import Roads, Routes
from strongbridge._kernels.dominance.frontiers import dominance_frontier_lists
from strongbridge._kernels.dominance.natural_loops import NaturalLoops
from strongbridge._kernels.dominance.tree import DominatorTree
from strongbridge._kernels.failures.static import static_failures
from strongbridge._kernels.failures.subgraphs import maximal_subgraphs
from strongbridge._kernels.pairs.intact import IntactTrees
from strongbridge._kernels.pairs.listing import Listing
from strongbridge._kernels.remedies.cure import find_cure
from strongbridge._kernels.remedies.risk import Risk, solve_legs
from strongbridge._kernels.spanning.subgraph import spanning_edges
from strongbridge._kernels.worst.remains import remains_of
from strongbridge._kernels.worst.search import WorstSearch
from strongbridge.graph import indexed
from strongbridge.trips import Study

SIDES = 30, 250  # of the small and the large grid
BOUND = 3
SEARCHED = ["ChicagoRegional_net", "soc-Epinions1", "web-NotreDame"]
REASONS = {  # why a call may pass the bound
    "Graph(pairs)": "reads a tuple for each edge",
    "subgraph": "looks each vertex up, and filters the edges",
    "retained_sizes": "fills a dict",
    "CutPairs.edge_counts": "fills a dict",
    "path": "also lays out the routes for delays",
    "weak_spots": "needs the trees again, to find main pieces",
    "as_graph(frame)": "pandas' cost for each column",
    **dict.fromkeys(
        ["as_graph(matrix)", "strong_components", "without", "Access.without"],
        "a few dozen calls of NumPy",
    ),
}


class Case:
    """A graph on the vertices from 0, in the forms that calls and kernels take.

    Each method runs a kernel afresh.
    """

    def __init__(self, graph):
        self.edges = graphs.edge_array(graph)
        n = self.n = graph.n_vertices
        self.g = sb.Graph(self.edges, attributes={"size": np.arange(n)})
        self.lists = indexed(self.g).succ, indexed(self.g).pred
        self.tails, self.heads = indexed(self.g).ends()
        self.root = graphs.central_vertex(self.g)
        self.ones, self.starts = np.ones(n, np.int64), np.int32([self.root])

    def sort(self):
        ends = self.tails.data, self.heads.data
        return [sorted_lists(self.n, *pair, False) for pair in (ends, ends[::-1])]

    def components(self):
        return strong_components(self.lists[0], ints(0, 0))

    def tree(self):
        return DominatorTree(*self.lists, self.root, Stats())

    def frontiers(self):
        return dominance_frontier_lists(self.lists[1], self.tree().idom)

    def loops(self):
        return NaturalLoops(self.lists[1], self.tree().forest())

    def certificate(self):
        return self.tree().certificate()

    def failures(self):
        return static_failures(*self.lists)

    def rankings(self):
        engine = self.failures()
        return engine.measured_faults(True), engine.measured_faults(False)

    def twinless(self):
        return TwinlessFailures(*self.lists)

    def cut_pairs(self):
        return CutPairFinder(SearchForest(underlying(*self.lists)), reports=True)

    def cuts(self, edges=True):
        service = Service(Legs(self.tree(), None, Stats()), self.n, NONE)
        return service.cuts(edges, self.starts).regions.totals(self.ones)

    def roads(self):
        lengths = np.ones(len(self.tails))
        return Roads(self.n, self.tails.data, self.heads.data, lengths.data)

    def routes(self):
        return Routes(self.roads()).search(self.starts.data)

    def delays(self):
        reroutes = Reroutes(self.roads(), np.inf)
        reroutes.start_from(self.starts.data)
        return Delays(reroutes, True).add(np.ones(self.n).data, 1, starts_fail=True)

    def parts(self, of_vertices):
        twins = np.full_like(self.tails, NONE)
        return Parts(self.tails, self.heads, twins, of_vertices)

    def pairs(self):
        return [*Listing(IntactTrees(self.parts(False), self.ones, None)).sweep()]

    def worst(self):
        remains = remains_of(self.parts(True), self.ones, None, self.starts[:0])
        return [*WorstSearch(remains, 1).steps()]

    def risk(self):
        legs = solve_legs(*self.lists, self.starts, self.starts)
        return Risk(self.lists[0], False, legs, self.ones, None, False)


def each(*kernels):
    return lambda: [kernel() for kernel in kernels]


def inputs(c):
    """Yield each call's name, the call, and its kernel. So do the next four."""
    pairs, matrix = [*map(tuple, c.edges.tolist())], c.g.to_scipy()
    frame = pd.DataFrame(c.edges, columns=["source", "target"])
    named = "junction " + frame.astype(str)

    def factorized():
        codes, _ = pd.concat([named["source"], named["target"]]).factorize()
        return sb.Graph(codes.reshape(2, -1).T)

    yield "Graph(array)", partial(sb.Graph, c.edges), c.sort
    yield "Graph(pairs)", partial(sb.Graph, pairs), c.sort
    yield "as_graph(matrix)", partial(sb.as_graph, matrix), c.sort
    yield "as_graph(frame)", partial(sb.as_graph, frame), c.sort
    yield "as_graph(frame of names)", partial(sb.as_graph, named), factorized
    yield "subgraph", partial(c.g.subgraph, range(c.n)), c.sort
    yield "to_scipy", c.g.to_scipy, c.sort


def dominators(c):
    def call(name, *arguments):
        return lambda: getattr(sb.Dominators(c.g, c.root), name)(*arguments)

    far = c.n - 1
    for name in "to_array", "to_dict", "bridges", "is_reducible":
        yield f"Dominators.{name}", call(name), c.tree
    yield "frontiers", call("frontiers"), c.frontiers
    yield "loops", call("loops"), c.loops
    yield "iterated_frontier", call("iterated_frontier", [far]), c.tree
    yield "retained_sizes", call("retained_sizes", "size"), c.tree
    yield "disjoint_paths", call("disjoint_paths", 0, far), c.tree
    for name in "low_high_order", "divergent_trees", "fault_tolerant_edges", "verify":
        yield name, call(name), c.certificate
    needed = each(c.components, c.tree)
    yield "PostDominators", lambda: sb.PostDominators(c.g).to_array(), needed


def connectivity(c):
    def call(name, *arguments, **options):
        return lambda: getattr(sb.Connectivity(c.g), name)(*arguments, **options)

    def kernel(name, *arguments):
        return lambda: getattr(c.failures(), name)(*arguments)

    rank, measure = call("rank_edges"), kernel("measured_faults", True)
    far = c.n - 1
    yield "rank_edges", lambda: rank()[0], measure
    yield "Ranking.to_pandas", lambda: rank().to_pandas(), measure
    yield "list(ranking)", lambda: list(rank()), measure
    yield "weak_spots", lambda: rank().weak_spots()[:10], measure
    yield "without", call("without", vertices=[0, far]), each(*[c.components] * 2)
    for name, arguments, needed in (
        ("strong_components", (), c.components),
        ("strong_bridges", (), kernel("faults", True)),
        ("strong_articulation_points", (), kernel("faults", False)),
        ("without_vertex", (far,), kernel("damage", far, NONE)),
        ("separating_edges", (0, far), kernel("separating_edges", 0, far, c.n)),
        ("separating_vertices", (0, far), kernel("separating_vertices", 0, far, c.n)),
        ("two_edge_components", (), kernel("two_edge_labels")),
        ("vertex_resilient_components", (), kernel("vertex_blocks", False)),
        ("two_vertex_components", (), kernel("vertex_blocks", True)),
        ("two_edge_subgraphs", (), partial(maximal_subgraphs, *c.lists, False)),
        ("two_vertex_subgraphs", (), partial(maximal_subgraphs, *c.lists, True)),
        ("sparse_certificate", (), kernel("sparse_edges")),
        ("track_changes", (), lambda: [*map(c.failures().faults, (True, False))]),
    ):
        yield name, call(name, *arguments), needed
    by_vertex = call("rank_vertices")
    yield "rank_vertices", lambda: by_vertex()[0], kernel("measured_faults", False)


def access(c):
    def call(name, *arguments, **options):
        return lambda: getattr(sb.Access(c.g, [c.root]), name)(*arguments, **options)

    far, by_delay = c.n - 1, call("rank_edges", "delay")
    yield "served", call("served"), c.tree
    yield "path", call("path", far), each(c.tree, c.routes)
    yield "Access.rank_edges", lambda: call("rank_edges")()[0], c.cuts
    yield "Access.without_vertex", call("without_vertex", far), partial(c.cuts, False)
    yield "Access.without", call("without", vertices=[0, far]), each(c.tree, c.routes)
    yield "Access.separating_edges", call("separating_edges", far), c.tree
    yield 'rank_edges("delay")', lambda: by_delay()[0], c.delays
    trips = Study(c.g, None, None, None, "edges", 2).trips
    searches = each(*(partial(trips.figures, batch) for batch in trips.batches()))
    yield "detours", lambda: sb.detours(c.g, sample=2)[0], searches


def others(c):
    g, turned = c.g, c.edges[:, ::-1]
    core = g.subgraph(sb.Connectivity(g).two_vertex_subgraphs()[0])

    def gains():
        risk = c.risk()
        return risk.gains(risk.arcs(c.heads, c.tails, False))

    for kind, name, kernel in (
        (sb.Twinless, "components", c.twinless),
        (sb.Twinless, "strong_bridges", lambda: c.twinless().bridges()),
        (sb.Twinless, "orientation", lambda: c.twinless().orientation()),
        (sb.CutPairs, "edge_counts", lambda: c.cut_pairs().of_edges()),
        (sb.CutPairs, "vertex_counts", lambda: c.cut_pairs().of_vertices()),
    ):
        method = getattr(kind, name)
        yield method.__qualname__, lambda k=kind, ask=method: ask(k(g)), kernel
    yield "rank_pairs", lambda: sb.rank_pairs(g)[0], c.pairs
    yield "worst_failures", lambda: sb.worst_failures(g, 1), c.worst
    yield "Remedies.risk", lambda: sb.Remedies(g).risk, lambda: c.risk().total()
    yield "gains", lambda: sb.Remedies(g).gains(turned), gains
    yield "cure", partial(sb.cure, g), partial(find_cure, *c.lists, False)
    yield (
        "two_vertex_spanning_subgraph",
        partial(sb.two_vertex_spanning_subgraph, core),
        partial(spanning_edges, indexed(core).succ, indexed(core).pred, refined=False),
    )


def ratio(*calls):
    ours, theirs = best_times(*calls, rounds=2, at_least=0.1, clock=process_time)
    return ours / theirs


def ratios(side):
    grid = sb.Graph(graphs.grid(side))
    case = Case(grid.subgraph(sb.Connectivity(grid).strong_components()[0]))
    groups = inputs, dominators, connectivity, access, others
    return {name: ratio(*both) for group in groups for name, *both in group(case)}


def calls():
    small, large = map(ratios, SIDES)
    worst = {name: max(small[name], large[name]) for name in small}
    names = sorted(worst, key=worst.get, reverse=True)
    shown = sum(worst[name] > BOUND for name in names)
    table = Table("Call, over its kernel", "Small", "Large", f"Why over {BOUND}")
    for name in names[:shown]:
        table.add(
            f"`{name}`", small[name], large[name], REASONS.get(name, "**missed**")
        )
        table.missed |= name not in REASONS
    rest = [[found[name] for name in names[shown:]] for found in (small, large)]
    table.add(f"the other {len(names) - shown}: at most", *map(max, rest))
    table.add("their median", *map(median, rest))
    return table


def kernels():
    table = Table("Kernel, in bare searches", *SEARCHED)
    with table.skipping():
        cases = [Case(graphs.largest_component(name)) for name in SEARCHED]
        searches = [baselines.bare_search(c.g, c.root) for c in cases]
        for name, kernel in {
            "strong components": Case.components,
            "dominator tree": Case.tree,
            "the tree and a low-high order": Case.certificate,
            "what each edge cuts off from a source": Case.cuts,
            "strong bridges": lambda c: c.failures().faults(True),
            "both rankings": Case.rankings,
            "twinless bridges": lambda c: c.twinless().bridges(),
            "the cure": lambda c: find_cure(*c.lists, False),
            "every edge's delay": Case.delays,
        }.items():
            found = map(ratio, (partial(kernel, c) for c in cases), searches)
            table.add(name, *found)
    return table


def run():
    with patch.dict(os.environ, STRONGBRIDGE_THREADS="1"):
        tables = calls(), kernels()
    yield from tables
