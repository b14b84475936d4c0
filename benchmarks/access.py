"""Access, delays, who is late, and detours."""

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
from strongbridge.trips import Study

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


def searches(graph, origins, edge):
    """Yield the distances from some origins at a time, with and without an edge."""
    matrices = length_matrix(graph), length_matrix(graph, edge)
    for k in range(0, len(origins), 500):
        yield [dijkstra(matrix, indices=origins[k : k + 500]) for matrix in matrices]


def check_delay(graph, origins, worst):
    extra = sum(
        (after[after < np.inf] - before[after < np.inf]).sum()
        for before, after in searches(graph, origins, worst.edge)
    )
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
            check_delay(graph, [start], worst)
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


def worst_late(graph, source, limit):
    return sb.Access(graph, [source], limit=limit).rank_edges("late")[0]


def late_table():
    table = Table("Graph", "In time", "Every edge's late", "Dijkstra passes", "Target")
    for name, file in ("Porto Alegre", "porto-alegre"), ("Chicago", ROADS["Chicago"]):
        with table.skipping():
            graph = sb.read(graphs.data_file(file))
            source, matrix = graphs.central_vertex(graph), length_matrix(graph)
            one_pass = partial(dijkstra, matrix, indices=graph.vertices.index(source))
            for share in 0.5, 0.1:
                limit = np.sort(one_pass())[int(share * graph.n_vertices)] * (1 + 1e-9)
                worst = worst_late(graph, source, limit)
                start = [graph.vertices.index(source)]
                ((before, after),) = searches(graph, start, worst.edge)
                late = np.count_nonzero((before <= limit) & (after > limit))
                check_same(worst.late, late, f"who is late after {worst}")
                rank = partial(worst_late, graph, source, limit)
                ours, theirs = best_times(rank, one_pass)
                table.add(
                    name, f"{share:.0%}", duration(ours), at_most(ours / theirs, 8)
                )
    return table


def worst_detour(graph, threads):
    with mock.patch.dict(os.environ, STRONGBRIDGE_THREADS=str(threads)):
        return sb.detours(graph)[0]


def delay_of_worst_detour(graph):
    return worst_detour(graph, 2).delay


def all_pairs(matrix):
    n = matrix.shape[0]
    for k in range(0, n, 500):  # in parts, to spare memory
        dijkstra(matrix, indices=np.arange(k, min(k + 500, n)))


def trips_table():
    table = Table("All trips", "Time", "Figure", "Target")
    bounds = {"liechtenstein": 1.5, "andorra": 1.5, "porto-alegre": 4, "rome99": 10}
    for name, bound in bounds.items():
        with table.skipping():
            graph = sb.read(graphs.data_file(name))
            check_delay(graph, range(graph.n_vertices), worst_detour(graph, 2))
            ours, theirs = best_times(
                partial(worst_detour, graph, 1),
                partial(all_pairs, length_matrix(graph)),
                rounds=1,
            )
            title = f"{name}, one thread, over SciPy's all pairs"
            table.add(title, duration(ours), at_most(ours / theirs, bound))
    with table.skipping():
        graph = sb.read(file := graphs.data_file("rome99"))
        one, two = best_times(
            *(partial(worst_detour, graph, k) for k in (1, 2)), rounds=2
        )
        table.add(
            "rome99, two threads, speed-up", duration(two), at_least(one / two, 1.7)
        )
        peak = peak_memory(delay_of_worst_detour, sb.read, file)[1]
        table.add("rome99, two threads, peak MB", "", peak / 1e6)
    return table


def sample_table():
    """Judge the estimates for the true top twenty, over twenty seeds."""
    table = Table("Searches on rome99", "Error, %", "Target", "Covered, %", "Target")
    with table.skipping():
        graph = sb.read(graphs.data_file("rome99"))
        truth = {f.edge: f.delay for f in sb.detours(graph)[:20]}
        for size, bound in (32, 50), (128, 25), (512, 10):
            misses, covered = [], []
            for seed in range(20):
                study = Study(graph, None, None, None, "edges", size, seed=seed)
                figures = map(study.trips.figures, study.trips.batches())
                for f in study.ranking(figures):
                    if f.edge in truth:
                        misses.append(f.delay / truth[f.edge] - 1)
                        covered.append(abs(f.delay - truth[f.edge]) <= f.error)
            check_same(len(misses), 400, "the number of estimates")
            error = 100 * float(np.sqrt(np.mean(np.square(misses))))
            table.add(size, at_most(error, bound), at_least(sum(covered) / 4, 90))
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
    for table in cut_off_table, delay_table, late_table, trips_table, sample_table:
        yield table()
    yield memory_table()
