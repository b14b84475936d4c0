"""Double failures at their worst."""

from time import perf_counter

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import check_same, peak_memory
from benchmarks.harness.tables import Table, duration
from benchmarks.pairs import worst_spots


def ring(n):
    return sb.Graph(graphs.two_way_ring(n))


def timed_spots(graph):
    """Return the seconds, and how many vertices the worst pair strands."""
    start = perf_counter()
    spots = worst_spots(graph)
    return perf_counter() - start, len(spots[0].stranded_vertices())


def run():
    table = Table("Two-way ring", "Ten worst spots", "Peak, MB")
    for n in 1000, 10_000:
        with table.skipping():
            (time, stranded), memory = peak_memory(timed_spots, ring, n)
            check_same(stranded, n // 2 - 1, "what two opposite vertices strand")
            table.add(f"{n:,} vertices", duration(time), memory / 1e6)
    yield table
