"""A caller's candidate edges, as indices."""

from typing import Any

import cython  # noqa: F401 (it makes this module native)
import numpy as np

from strongbridge._inputs.numbering import checked_array, checked_edge, edge_collection
from strongbridge._inputs.vertex_index import Indices, VertexIndex, show
from strongbridge._inputs.wording import no_such_vertex
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import poll_signals
from strongbridge.errors import UnknownVertexError
from strongbridge.graph import Graph, indexed


def candidate_ends(graph: Graph, candidates: Any) -> tuple[Indices, Indices]:
    """Return the indices of the tails and of the heads."""
    vertex_index: VertexIndex = indexed(graph).vertex_index
    ends: Vec = Vec()
    if isinstance(candidates, np.ndarray):
        candidates = zip(*checked_array(candidates).T.tolist(), strict=True)
    for edge in edge_collection(candidates, "candidates"):
        poll_signals(ends.size + 1)
        u, v = edge if type(edge) is tuple and len(edge) == 2 else checked_edge(edge)
        x, y = vertex_index.find(u), vertex_index.find(v)
        if x == NONE or y == NONE:
            problem = no_such_vertex(u if x == NONE else v, graph.vertices)
            raise UnknownVertexError(f"candidate {show((u, v))}: {problem}")
        ends.push_pair(x, y)
    tails, heads = np.asarray(ends.view()).reshape(-1, 2).T
    return tails, heads
