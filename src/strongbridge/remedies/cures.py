"""The complete cure."""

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
    """Return the fewest new edges that leave one component and no strong bridge.

    They ignore distance. A few graphs need parallel edges for so small a cure, and
    then any but a multigraph raises `ValueError`. The result is the same in every
    run, and `verify_cure` checks it.

    >>> found = cure([(1, 2), (2, 3), (3, 1)])
    >>> found.edges
    [(1, 3), (2, 1), (3, 2)]
    >>> found.certificate.direction, len(found.certificate.sets)
    ('in', 3)
    """
    graph = g.graph if isinstance(g, Analysis) else as_graph(g)
    found = find_cure(indexed(graph).succ, indexed(graph).pred, graph.multigraph)
    if found is None:
        raise ArgumentError(
            f"{why_incurable(graph)}; to allow them, pass as_graph(g, multigraph=True)"
        )
    edges = indexed(graph).vertex_index.sorted_edges(keys_of(found.tails, found.heads))
    label = found.label.astype(np.int32)
    return Cure(
        edges, indexed(graph).vertex_index, "in" if found.inward else "out", label
    )


def why_incurable(graph: Graph) -> str:
    if graph.n_vertices == 2:
        return "a graph of two vertices has no cure without parallel edges"
    return "every smallest cure that was found has parallel edges"
