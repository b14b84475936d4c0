"""The cheapest plain way to answer each query of a stream, with no index to keep.

Each class follows a graph through `add_edge` and `remove_edge`, and has an `answer`
for the two vertices of a step. A search stops as soon as it knows that answer.
"""

import hashlib
import importlib
import shutil
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks.harness.measure import SkippedError, check_same
from strongbridge._kernels.base.adjacency import group_by, transpose
from strongbridge._kernels.base.arrays import ints, longs
from strongbridge._kernels.base.components import strong_components
from strongbridge._kernels.base.network import Network

SOURCE = Path(__file__).with_name("baseline_loops.pyx")
BUILD = Path(__file__).parents[2] / "build" / "baselines"


@cache
def compiled():
    """Return the module of the .pyx file, which is compiled once for each source."""
    name = f"loops_{hashlib.sha256(SOURCE.read_bytes()).hexdigest()[:12]}"
    sys.path.append(str(BUILD))
    if not any(BUILD.glob(f"{name}.*.*")):
        if not shutil.which("c++"):
            raise SkippedError("c++ is missing; install g++")
        BUILD.mkdir(parents=True, exist_ok=True)
        copy = shutil.copy(SOURCE, BUILD / f"{name}.pyx")
        command = [sys.executable, "-m", "Cython.Build.Cythonize", "-q", "-i", copy]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        importlib.invalidate_caches()
    return importlib.import_module(name)


def bare_search(graph, root):
    """Return a call that visits a strongly connected graph once, from a position."""
    matrix = graph.to_scipy()
    lists = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    search = partial(compiled().depth_first, *lists, root)
    check_same(search(), graph.n_vertices, "a bare search")
    return search


def all_edges(graph):
    """Return the edges as positions in vertex order, with every parallel copy."""
    matrix = graph.to_scipy().tocoo()
    return np.column_stack(matrix.coords).astype(np.int32).repeat(matrix.data, axis=0)


def both_directions(n, tails, heads):
    """Return the lists that the kernels take, for arrays of `int32`."""
    succ = group_by(n, tails.data, heads.data)
    return succ, transpose(succ)


def network(n, edges):
    pred = both_directions(n, *np.array(edges.T, np.int32, order="C"))[1]
    return Network(transpose(pred), pred, longs(0, 1))


class _Search:
    def __init__(self, graph):
        self.index = {v: i for i, v in enumerate(graph.vertices)}
        self.paths = compiled().Paths(graph.n_vertices, all_edges(graph))

    def add_edge(self, u, v):
        self.paths.add_edge(self.index[u], self.index[v])

    def remove_edge(self, u, v):
        self.paths.remove_edge(self.index[u], self.index[v])


class _SplitSearch:
    """Vertex i becomes the edge from 2i to 2i + 1, so that it can be a bridge."""

    def __init__(self, graph):
        self.vertices, n = graph.vertices, graph.n_vertices
        self.index = {v: 2 * i for i, v in enumerate(self.vertices)}
        edges = np.arange(2 * n).reshape(n, 2), 2 * all_edges(graph) + (1, 0)
        self.paths = compiled().Paths(2 * n, np.concatenate(edges, dtype=np.int32))

    def add_edge(self, u, v):
        self.paths.add_edge(self.index[u] + 1, self.index[v])

    def remove_edge(self, u, v):
        self.paths.remove_edge(self.index[u] + 1, self.index[v])


class Dominates(_Search):
    """Look for a path that avoids a, and if there is none, for any path."""

    def __init__(self, graph, root):
        super().__init__(graph)
        self.root = self.index[root]

    def answer(self, a, b):
        i, j, reaches = self.index[a], self.index[b], self.paths.reaches
        if i not in (j, self.root) and reaches(self.root, j, i):
            return False
        return reaches(self.root, j)


class Idom(_SplitSearch):
    """Find one path to a, and search back from a for a second."""

    def __init__(self, graph, root):
        super().__init__(graph)
        self.root = self.index[root]

    def answer(self, a, _):
        if self.index[a] == self.root:
            return None
        tail = self.paths.last_bridge(self.root + 1, self.index[a])
        return None if tail is None else self.vertices[tail // 2]


class PostIdom(Idom):
    def __init__(self, graph, exit):
        super().__init__(graph.reverse(), exit)

    def add_edge(self, u, v):
        super().add_edge(v, u)

    def remove_edge(self, u, v):
        super().remove_edge(v, u)


class PairAfterFailure(_Search):
    """Search each way between b and its partner, avoiding a."""

    def __init__(self, graph, partner):
        super().__init__(graph)
        self.partner = partner

    def answer(self, a, b):
        failed, i, j = self.index[a], self.index[b], self.index[self.partner[b]]
        reaches = self.paths.reaches
        return failed not in (i, j) and reaches(i, j, failed) and reaches(j, i, failed)


class Pair(_Search):
    """Look for two paths each way that share no edge."""

    def answer(self, a, b):
        i, j = self.index[a], self.index[b]
        return self.paths.has_two_paths(i, j) and self.paths.has_two_paths(j, i)


class TwoVertexConnected(_SplitSearch):
    """Look for two paths each way that share no inner vertex."""

    def answer(self, a, b):
        i, j, has_two_paths = self.index[a], self.index[b], self.paths.has_two_paths
        return i == j or (has_two_paths(i + 1, j) and has_two_paths(j + 1, i))


class PairAndFailure(Pair):
    """Also find the strong components with and without a, by the library's kernel."""

    def __init__(self, graph):
        super().__init__(graph)
        self.network = network(graph.n_vertices, all_edges(graph))

    def add_edge(self, u, v):
        super().add_edge(u, v)
        self.network.add_edge(self.index[u], self.index[v])

    def remove_edge(self, u, v):
        super().remove_edge(u, v)
        self.network.remove_edge(self.index[u], self.index[v])

    def answer(self, a, b):
        succ, failed = self.network.succ, self.index[a]
        before = np.asarray(strong_components(succ, ints(0, 0))[0])
        old = np.bincount(before)
        old[before[failed]] -= 1
        lost = 0
        if old[before[failed]] > 1:
            after = np.asarray(strong_components(succ, ints(1, failed))[0])
            new = np.bincount(after + 1)[1:]
            lost = int(old @ old - new @ new) // 2
        return super().answer(a, b), lost
