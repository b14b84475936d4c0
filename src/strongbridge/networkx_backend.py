"""The NetworkX backend. NetworkX loads it by its entry point, and calls it by name.

The analyses run on the nodes' positions, so any node that NetworkX takes will do,
and the answers hold the graph's own objects.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import networkx as nx
import numpy as np

from strongbridge import dominators
from strongbridge._inputs.numbering import Numbered
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex
from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import check_count, ints
from strongbridge._kernels.base.components import strong_components
from strongbridge.connectivity import Connectivity
from strongbridge.graph import Graph, assemble

_MIN_NODES = 100  # below this, NetworkX is done before the graph is converted
_K_EDGE = ("k_edge_components", "k_edge_subgraphs")
_NOT_COVERED = {
    "condensation": "scc",
    "kosaraju_strongly_connected_components": "source",
}


class _Converted:
    """A digraph's edges between positions, in NetworkX's own order."""

    def __init__(self, graph: Any) -> None:
        self.nodes, rows = list(graph), dict(graph.adjacency())
        self.position = {node: v for v, node in enumerate(self.nodes)}
        self._successors = [*map(rows.__getitem__, self.nodes)]

    @cached_property
    def heads(self) -> Indices:
        found = map(self.position.__getitem__, chain.from_iterable(self._successors))
        heads = np.fromiter(found, np.int32)
        check_count(len(heads), "edges")
        return heads

    @cached_property
    def tails(self) -> Indices:
        degrees = np.fromiter(map(len, self._successors), np.intp)
        return np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)

    @cached_property
    def graph(self) -> Graph:
        names = VertexIndex(np.arange(len(self.nodes)))
        return assemble(Numbered(names, self.tails, self.heads), multigraph=False)

    def strong_labels(self) -> tuple[Indices, int]:
        """Number the components as NetworkX does: its search, on its edge order."""
        succ = group_by(len(self.nodes), self.tails.data, self.heads.data)
        label, count = strong_components(succ, ints(0, 0))
        return np.asarray(label), count

    def sets(self, label: Any) -> Iterator[set[Vertex]]:
        """Yield the nodes that have the label 0, then 1, and so on."""
        nodes = [self.nodes[v] for v in np.argsort(label, kind="stable").tolist()]
        offsets = [0, *np.cumsum(np.bincount(label)).tolist()]
        return (set(nodes[start:stop]) for start, stop in pairwise(offsets))

    def flow_graph(self, start: Vertex) -> tuple[Any, int]:
        """Return a graph with the same dominators, and the position of `start`."""
        try:
            root = self.position[start]
        except (KeyError, TypeError):
            raise nx.NetworkXError("start is not in G") from None
        if len(self.nodes) >= _MIN_NODES:
            return self.graph, root
        position, rows = self.position, enumerate(self._successors)
        edges = [(v, position[node]) for v, row in rows for node in row]
        edges.append((len(position), root))  # unreachable; the root may have no other
        return edges, root


def convert_from_nx(graph: Any, **attributes_to_keep: Any) -> Any:
    """Return a NetworkX graph in the form that the calls below take."""
    # NetworkX is about to cache the result on the graph. That goes stale when an
    # update fails halfway or a view's graph changes, and it travels in pickles. So
    # detach the dict that NetworkX will put it in.
    if cache := getattr(graph, "__networkx_cache__", None):
        cache.get("backends", {}).pop("strongbridge", None)
    return _Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Return a result as it is, since each call gives NetworkX's own types."""
    return result


def _converted(graph: Any) -> _Converted:
    return graph if isinstance(graph, _Converted) else _Converted(graph)


def _argument(args: Sequence[Any], kwargs: Mapping[str, Any], i: int, name: str) -> Any:
    return args[i] if i < len(args) else kwargs.get(name)


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Return True, or why the call is left to NetworkX."""
    if not isinstance(_argument(args, kwargs, 0, "G"), nx.DiGraph):
        return "the graph is not directed"
    if name in _K_EDGE and _argument(args, kwargs, 1, "k") not in (1, 2):
        return "k is not 1 or 2"
    extra = _NOT_COVERED.get(name)
    if extra and _argument(args, kwargs, 1, extra) is not None:
        return f"{extra} is given"
    if "domin" in name and nx.__version__.startswith(("3.4", "3.5")):
        return "NetworkX defines it differently before 3.6"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Return True, or why NetworkX would be quicker."""
    if name in _K_EDGE and _argument(args, kwargs, 1, "k") == 2:
        return True
    return len(_argument(args, kwargs, 0, "G")) >= _MIN_NODES or "the graph is small"


def immediate_dominators(G: Any, start: Vertex) -> dict[Vertex, Vertex]:
    """Do as `nx.immediate_dominators` does."""
    graph = _converted(G)
    nodes = graph.nodes
    idoms = dominators.immediate_dominators(*graph.flow_graph(start))
    return {nodes[v]: nodes[d] for v, d in idoms.items()}


def dominance_frontiers(G: Any, start: Vertex) -> dict[Vertex, set[Vertex]]:
    """Do as `nx.dominance_frontiers` does."""
    graph = _converted(G)
    node = graph.nodes.__getitem__
    frontiers = dominators.dominance_frontiers(*graph.flow_graph(start))
    return {node(v): {*map(node, found)} for v, found in frontiers.items()}


def strongly_connected_components(G: Any) -> Iterator[set[Vertex]]:
    """Do as `nx.strongly_connected_components` does."""
    graph = _converted(G)
    return graph.sets(graph.strong_labels()[0])


def kosaraju_strongly_connected_components(
    G: Any, source: None = None
) -> Iterator[set[Vertex]]:
    """Yield the components, in the order of `strongly_connected_components`."""
    return strongly_connected_components(G)


def number_strongly_connected_components(G: Any) -> int:
    """Do as `nx.number_strongly_connected_components` does."""
    return _converted(G).strong_labels()[1]


def is_strongly_connected(G: Any) -> bool:
    """Do as `nx.is_strongly_connected` does."""
    if not (count := number_strongly_connected_components(G)):
        raise nx.NetworkXPointlessConcept("a graph with no nodes has no connectivity")
    return count == 1


def condensation(G: Any, scc: None = None) -> Any:
    """Do as `nx.condensation` does, with NetworkX's own numbering."""
    graph = _converted(G)
    label, _ = graph.strong_labels()
    dag: Any = nx.DiGraph(mapping=dict(zip(graph.nodes, label.tolist(), strict=True)))
    dag.add_nodes_from((i, {"members": c}) for i, c in enumerate(graph.sets(label)))
    tails, heads = label.take(graph.tails), label.take(graph.heads)
    between = tails != heads
    edges = zip(tails[between].tolist(), heads[between].tolist(), strict=True)
    dag.add_edges_from(dict.fromkeys(edges))
    return dag


def k_edge_components(G: Any, k: int) -> Iterator[set[Vertex]]:
    """Do as `nx.k_edge_components` does, for a k of 1 or 2."""
    if k == 1:
        return strongly_connected_components(G)
    graph = _converted(G)
    return graph.sets(Connectivity(graph.graph).two_edge_components().labels)


def k_edge_subgraphs(G: Any, k: int) -> Iterator[set[Vertex]]:
    """Do as `nx.k_edge_subgraphs` does, for a k of 1 or 2."""
    if k == 1:
        return strongly_connected_components(G)
    graph = _converted(G)
    return graph.sets(Connectivity(graph.graph).two_edge_subgraphs().labels)
