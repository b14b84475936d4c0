"""Sparse subgraphs that still survive the failure of any one vertex."""

from typing import Literal, get_args

from strongbridge._inputs.arguments import check_choice
from strongbridge._inputs.hints import V
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.spanning.subgraph import spanning_edges
from strongbridge.connectivity import Connectivity
from strongbridge.convert import as_graph
from strongbridge.errors import NotConnectedError
from strongbridge.graph import Graph, GraphLike, indexed, with_edges
from strongbridge.results import Components

Method = Literal["linear", "refined"]
METHODS = get_args(Method)


def two_vertex_spanning_subgraph(
    g: GraphLike[V], *, method: Method = "linear"
) -> Graph[V]:
    """Keep few edges of a 2-vertex-connected graph, so that it still is.

    Such a graph has three or more vertices, and is strongly connected with or without
    any one of them. `Connectivity.two_vertex_subgraphs` lists the parts of any graph
    that qualify.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    method : {"linear", "refined"}, default "linear"
        "linear" is the algorithm LH-Z. It keeps at most twice the fewest edges, and at
        most 4n - 6, in a few passes over the graph and O(m log n) time at worst.
        "refined" is LH-Z-CT. It keeps at most 3/2 of the fewest, none of which can go,
        in O(m√n + n²) time. In practice that is quadratic only where detours are long,
        as round a thin ring.

    Returns
    -------
    Graph
        It has the same vertices and attributes, and no self-loop or parallel copy.

    Raises
    ------
    NotConnectedError
        If the graph is not 2-vertex-connected. The message names a witness.

    Examples
    --------
    >>> import strongbridge as sb
    >>> complete = [(u, v) for u in range(5) for v in range(5)]
    >>> sb.two_vertex_spanning_subgraph(complete, method="refined").n_edges <= 15
    True
    """
    check_choice(method, METHODS, "method")
    graph = as_graph(g)
    own = indexed(graph)
    ends = spanning_edges(own.succ, own.pred, refined=method == "refined")
    if ends is None:
        raise NotConnectedError(
            f"the graph is not 2-vertex-connected: {_witness(graph)}"
        )
    return with_edges(graph, *ends)


def _witness(graph: Graph) -> str:
    if graph.n_vertices < 3:
        return f"that takes 3 vertices, and it has {graph.n_vertices}"
    analysis = Connectivity(graph)
    if len(components := analysis.strong_components()) > 1:
        return _apart(graph, components)
    v = analysis.strong_articulation_points()[0]
    pieces = analysis.without_vertex(v).components()
    return f"if {show(v)} fails, {_apart(graph, pieces)}"


def _apart(graph: Graph, components: Components) -> str:
    position = indexed(graph).vertex_index.index
    u, v = (show(min(members, key=position)) for members in components[:2])
    return f"{u} and {v} do not reach each other both ways"
