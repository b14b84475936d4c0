"""Check vertices and edges one by one, and number the vertices as they appear."""

from collections.abc import Mapping, Set
from typing import Any

import cython
import numpy as np

from strongbridge._inputs.roster import Edge, Vertex, dict_key, plain, show
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, poll_signals
from strongbridge.errors import ArgumentTypeError, FormatError


def checked_vertex(vertex: Any) -> Vertex:
    """Return the vertex as it is kept, or raise if it cannot be one."""
    try:
        hash(vertex)
    except TypeError:
        raise ArgumentTypeError(f"the vertex {show(vertex)} is not hashable") from None
    if vertex is None or (
        isinstance(vertex, (float, np.floating)) and vertex != vertex
    ):
        raise FormatError(f"{show(vertex)} cannot be a vertex")
    return plain(vertex)


def checked_edge(edge: Any) -> Edge:
    """Return the two ends of an edge, or raise if it is no ordered pair."""
    if type(edge) in (tuple, list) or not isinstance(edge, (str, bytes, Set, Mapping)):
        try:
            source, target = edge
        except (TypeError, ValueError):
            pass
        else:
            return source, target
    raise FormatError(f"an edge is a (source, target) pair, not {show(edge)}")


@cython.final
@cython.cclass
class Numbering:
    """Distinct `vertices`, in the order of their first appearance."""

    vertices: list[Any]
    _positions: dict[Any, Any]

    def __init__(self) -> None:
        self.vertices, self._positions = [], {}

    @cython.ccall
    def find(self, vertex: Any) -> i32:
        """Return the position of a vertex, or NONE."""
        try:
            position: Any = self._positions.get(dict_key(vertex))
        except TypeError:  # unhashable
            return NONE
        return NONE if position is None else position

    @cython.cfunc
    def _add(self, vertex: Any) -> i32:
        position = self.find(vertex)
        if position == NONE:
            if type(vertex) is not int and type(vertex) is not str:
                vertex = checked_vertex(vertex)
            position = self._positions.setdefault(dict_key(vertex), len(self.vertices))
            if position == len(self.vertices):
                self.vertices.append(vertex)
        return position

    @cython.ccall
    def add_vertices(self, vertices: Any) -> None:
        for vertex in vertices:
            poll_signals(self._add(vertex))

    @cython.ccall
    def add_edges(self, edges: Any, tails: Vec, heads: Vec) -> None:
        """Push the positions of the edges' ends."""
        for edge in edges:
            poll_signals(tails.size)
            is_pair: bool = type(edge) is tuple and len(edge) == 2
            source, target = edge if is_pair else checked_edge(edge)
            tails.push(self._add(source))
            heads.push(self._add(target))

    @cython.ccall
    def vertex_order(self, fixed: i32) -> list[Any]:
        """Return the positions; after the first `fixed`, sorted if all are integers."""
        order = list(range(len(self.vertices)))
        for k in range(fixed, len(self.vertices)):
            if type(self.vertices[k]) is not int:
                return order
        order[fixed:] = sorted(order[fixed:], key=self.vertices.__getitem__)
        return order
