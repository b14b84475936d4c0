"""Ranking every failure."""

import strongbridge as sb
from benchmarks.harness import graphs, peers
from benchmarks.harness.measure import best_times
from benchmarks.harness.tables import Table, at_most, duration


def worst_failures(graph):
    analysis = sb.Connectivity(graph)
    tops = analysis.rank_vertices()[0], analysis.rank_edges()[0]
    return [peers.figures(failure) for failure in tops]


def times(graph):
    for failure in worst_failures(graph):
        peers.check_failure(graph, *failure)
    matrix = peers.to_scipy(graph)
    return best_times(
        lambda: worst_failures(graph), lambda: peers.scipy_components(matrix)
    )


def run():
    table = Table("Graph", "Time", "One SciPy pass", "Passes", "Target")
    for name in ["ChicagoRegional_net", *graphs.STANDARD]:
        with table.skipping():
            graph = graphs.largest_component(name)
            ours, one_pass = times(graph)
            passes = ours / one_pass
            verdict = at_most(passes, 5) if graph.n_edges > 30_000 else passes
            table.add(name, duration(ours), duration(one_pass), verdict)
    yield table
