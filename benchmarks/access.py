"""Access, delays and detours."""

import os
from functools import partial
from unittest import mock

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

import strongbridge as sb
from benchmarks.harness import graphs, peers
from benchmarks.harness.measure import best_times, check_same, peak_memory
from benchmarks.harness.tables import Table, at_least, at_most, duration

ROADS = {
    "rome99": "rome99",
    "Chicago": "ChicagoRegional_net",
    "Philadelphia": "Philadelphia_net",
}


def worst_losses(graph, sources):
    access = sb.Access(graph, sources)
    return access.rank_vertices()[0], access.rank_edges()[0]


def check_loss(graph, sources, loss):
    """Have SciPy search again. The graph is strongly connected."""
    matrix, position = peers.to_scipy(graph), graph.vertices.index
    if loss.edge is None:
        matrix.data[matrix.indices == position(loss.vertex)] = 0
    else:
        matrix[position(loss.edge[0]), position(loss.edge[1])] -= 1
    matrix.eliminate_zeros()
    starts = [position(v) for v in sources if v != loss.vertex]
    reached = [breadth_first_order(matrix, v)[0] for v in starts]
    lost = graph.n_vertices - len(np.unique(np.concatenate(reached)))
    check_same(loss.cut_off, lost - len(loss.vertices), f"the loss of {loss}")


def cut_off_table():
    table = Table("Graph", "Sources", "Both rankings", "SciPy passes", "Target")
    for name in "soc-Epinions1", "web-NotreDame", "grid":
        with table.skipping():
            graph = graphs.largest_component(name)
            matrix = peers.to_scipy(graph)
            for count in 1, 5:
                sources = graph.vertices[:: graph.n_vertices // count][:count]
                for loss in worst_losses(graph, sources):
                    check_loss(graph, sources, loss)
                ours, one_pass = best_times(
                    partial(worst_losses, graph, sources),
                    partial(peers.scipy_components, matrix),
                )
                table.add(name, count, duration(ours), at_most(ours / one_pass, 3))
    return table


def length_matrix(graph, without=None):
    """Return the least length between each two vertices, without one edge's."""
    edges = np.searchsorted(graph.vertices, graph.edges)
    lengths = graph.edge_attributes["length"]
    order = np.lexsort((lengths, edges[:, 1], edges[:, 0]))
    if without is not None:
        ends = [graph.vertices.index(v) for v in without]
        order = np.delete(order, (edges[order] == ends).all(axis=1).argmax())
    order = order[np.diff(edges[order], axis=0, prepend=-1).any(axis=1)]
    ends = edges[order].T.astype(np.int32)
    return csr_array((lengths[order] * 1.0, tuple(ends)), (graph.n_vertices,) * 2)


def check_delay(graph, origins, worst):
    before = dijkstra(length_matrix(graph), indices=origins)
    after = dijkstra(length_matrix(graph, worst.edge), indices=origins)
    extra = (after[after < np.inf] - before[after < np.inf]).sum()
    check_same(np.isclose(worst.delay, extra), True, f"the delay of {worst}")


def worst_delays(graph, source):
    return sb.Access(graph, [source]).rank_edges("delay")[:1]


def with_unit_lengths(edges):
    return sb.Graph(edges, edge_attributes={"length": np.ones(len(edges))})


def delay_table():
    table = Table("Graph", "Every edge's delay", "Dijkstra passes", "Target")

    def add(name, graph, source, judge):
        matrix, start = length_matrix(graph), graph.vertices.index(source)
        for worst in worst_delays(graph, source):
            check_delay(graph, start, worst)
        ours, one_pass = best_times(
            partial(worst_delays, graph, source),
            partial(dijkstra, matrix, indices=start),
            rounds=2,
        )
        table.add(name, duration(ours), judge(ours / one_pass))

    for name, file in ROADS.items():
        with table.skipping():
            graph = sb.read(graphs.data_file(file))
            add(name, graph, graphs.central_vertex(graph), partial(at_most, bound=20))
    for name, shape in ("ring", graphs.two_way_ring), ("path", graphs.two_way_path):
        edges = shape(1_000_000)
        add(f"two-way {name}, a million vertices", with_unit_lengths(edges), 0, float)
    add("lattice of 300 by 300", with_unit_lengths(graphs.lattice(300)), 0, float)
    return table


def worst_detour(graph, threads):
    with mock.patch.dict(os.environ, STRONGBRIDGE_THREADS=str(threads)):
        return sb.detours(graph)[0]


def delay_of_worst_detour(graph):
    return worst_detour(graph, 2).delay


def trips_table():
    table = Table("All trips on rome99", "Time", "Figure", "Target")
    with table.skipping():
        file = graphs.data_file("rome99")
        graph = sb.read(file)
        check_delay(graph, None, worst_detour(graph, 2))
        one, two, all_pairs = best_times(
            partial(worst_detour, graph, 1),
            partial(worst_detour, graph, 2),
            partial(dijkstra, length_matrix(graph)),
            rounds=2,
        )
        table.add(
            "one thread, over SciPy's all pairs",
            duration(one),
            at_most(one / all_pairs, 10),
        )
        table.add("two threads, speed-up", duration(two), at_least(one / two, 1.7))
        peak = peak_memory(delay_of_worst_detour, sb.read, file)[1]
        table.add("two threads, peak MB", "", peak / 1e6)
    return table


def worst_from_first_vertex(edges):
    graph = sb.Graph(edges)
    return (
        [loss.cut_off for loss in worst_losses(graph, [edges[0, 0]])],
        graph.n_vertices,
        graph.n_edges,
    )


def memory_table():
    table = Table("Graph", "Vertices", "Edges", "Peak, MB", "Target")
    for name, recipe in {
        "uniform": (graphs.uniform, 1_000_000, 10_000_000),
        "sparse": (graphs.ring_with_chords, 8_000_000, 10_000_000),
    }.items():
        (_, n, m), peak = peak_memory(worst_from_first_vertex, *recipe)
        table.add(name, n, m, at_most(peak / 1e6, (24 * m + 250 * n) // 10**6))
    return table


def run():
    yield from (cut_off_table(), delay_table(), trips_table(), memory_table())
