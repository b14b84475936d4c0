"""`cure`: the fewest new edges that leave no single edge a point of failure."""

import numpy as np

from strongbridge._analysis import Analysis
from strongbridge._inputs.hints import V
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.remedies.cure import find_cure
from strongbridge.convert import as_graph
from strongbridge.errors import ArgumentError
from strongbridge.graph import Graph, GraphLike, indexed
from strongbridge.results.plan import Cure


def cure(g: GraphLike[V] | Analysis[V]) -> Cure[V]:
    """Find the fewest new edges that leave one component and no strong bridge.

    They ignore distance. The result is the same in every run, and takes the time of a
    few rankings.

    Parameters
    ----------
    g : graph-like, or an analysis
        Anything that `as_graph` takes, or an analysis that has a `graph`.

    Returns
    -------
    cure
        Its `edges` are those to add. Its `certificate` shows that fewer cannot do: it
        has disjoint `sets` of vertices that together lack that many edges, to have two
        each in the `direction` "in" or "out". `verify_cure` checks both.

    Raises
    ------
    ValueError
        For the few graphs that need parallel edges for so small a cure, unless they
        are multigraphs.

    Examples
    --------
    >>> import strongbridge as sb
    >>> found = sb.cure([(1, 2), (2, 3), (3, 1)])
    >>> found.edges
    [(1, 3), (2, 1), (3, 2)]
    >>> found.certificate.direction, len(found.certificate.sets)
    ('in', 3)
    """
    graph = g.graph if isinstance(g, Analysis) else as_graph(g)
    own = indexed(graph)
    found = find_cure(own.succ, own.pred, graph.multigraph)
    if found is None:
        raise ArgumentError(
            f"{why_incurable(graph)}; to allow them, pass as_graph(g, multigraph=True)"
        )
    edges = own.vertex_index.sorted_edges(keys_of(found.tails, found.heads))
    label = found.label.astype(np.int32)
    return Cure(edges, own.vertex_index, "in" if found.inward else "out", label)


def why_incurable(graph: Graph) -> str:
    """Say why a graph has no smallest cure without parallel edges."""
    if graph.n_vertices == 2:
        return "a graph of two vertices has no cure without parallel edges"
    return "every smallest cure that was found has parallel edges"
