"""Number the vertices of a Python list of edges, and check each, in compiled code."""

from collections.abc import Mapping, Set
from typing import Any

import cython
import numpy as np

from strongbridge._inputs.vertex_index import (
    Edge,
    Vertex,
    VertexIndex,
    dict_key,
    plain,
    show,
    vertex_index_of,
)
from strongbridge._kernels.base.adjacency import SortedLists, transpose
from strongbridge._kernels.base.arrays import (
    MAX_COUNT,
    NONE,
    Vec,
    check_count,
    ints,
    longs,
    unset_ints,
)
from strongbridge._kernels.base.ctype import Ints, Longs, i32, poll_signals
from strongbridge._kernels.base.sorting import FEW, short_lists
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
    """Gives each distinct vertex a position in `vertices`, as it first appears."""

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
        """Give a position to each of these that has none."""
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

    @cython.ccall
    def finish(self, fixed: i32, tails: Vec, heads: Vec) -> VertexIndex:
        """Return the vertices in `vertex_order`, and renumber the ends to match."""
        vertices = self.vertices
        for k in range(fixed, len(vertices)):
            if type(vertices[k]) is not int:
                return vertex_index_of(vertices)
        ordered = vertices[fixed:]
        ordered.sort()
        if fixed:
            ordered = vertices[:fixed] + ordered
        moved: Ints = unset_ints(len(ordered))
        for k in range(len(ordered)):
            poll_signals(k)
            moved[k if k < fixed else self.find(ordered[k])] = k
        for e in range(tails.size):
            tails.data[e], heads.data[e] = moved[tails.data[e]], moved[heads.data[e]]
        return vertex_index_of(ordered)


@cython.ccall
def is_short_edge_list(x: Any) -> bool:
    """Return whether x is a list or a tuple of a few pairs, by its first."""
    if type(x) is not list and type(x) is not tuple:
        return False
    return 0 < len(x) <= FEW and (type(x[0]) is tuple or type(x[0]) is list)


@cython.ccall
def number_list(edges: Any, tails: Vec, heads: Vec) -> VertexIndex:
    """Set the ends of a list of edges, and return its vertices in order."""
    check_count(len(edges), "edges")
    tails.data, heads.data = unset_ints(len(edges) + 1), unset_ints(len(edges) + 1)
    tails.size = heads.size = 0
    names: VertexIndex | None = _number_small_integers(edges, tails, heads)
    if names is not None:
        return names
    numbering: Numbering = Numbering()
    tails.size = heads.size = 0
    numbering.add_edges(edges, tails, heads)
    return numbering.finish(0, tails, heads)


def lists_of_pairs(edges: Any, repeats: bool) -> tuple[VertexIndex, Any, Any]:
    """Return the vertices, successors and predecessors of a short list of edges."""
    tails: Vec = Vec.__new__(Vec)
    heads: Vec = Vec.__new__(Vec)
    names: VertexIndex = number_list(edges, tails, heads)
    succ: SortedLists = short_lists(names.size, tails.view(), heads.view(), repeats)
    return names, succ, transpose(succ)


@cython.cfunc
def _number_small_integers(edges: Any, tails: Vec, heads: Vec) -> VertexIndex | None:
    """Number the ends with no dict, or return None unless they are small integers."""
    limit: i32 = min(2 * len(edges) + 32, MAX_COUNT)
    place: Ints = ints(limit, NONE)
    count: i32 = 0
    for edge in edges:
        poll_signals(tails.size)
        if (type(edge) is not tuple and type(edge) is not list) or len(edge) != 2:
            return None
        source, target = edge
        u, v = _below(source, limit), _below(target, limit)
        if u == NONE or v == NONE:
            return None
        tails.push(u)
        heads.push(v)
        count += (place[u] == NONE) + (place[v] == NONE and v != u)
        place[u] = place[v] = 0
    numbers: Longs = longs(count, 0)
    count = 0
    for v in range(limit):
        if place[v] != NONE:
            place[v], numbers[count] = count, v
            count += 1
    for e in range(tails.size):
        tails.data[e], heads.data[e] = place[tails.data[e]], place[heads.data[e]]
    names: VertexIndex = VertexIndex.__new__(VertexIndex)
    names.fill(numbers, [])
    return names


@cython.cfunc
def _below(vertex: Any, limit: i32) -> i32:
    """Return a vertex that is an integer from 0 up to the limit, or else NONE."""
    if type(vertex) is not int:
        return NONE
    try:
        number: i32 = vertex
    except OverflowError:
        return NONE
    return number if 0 <= number < limit else NONE
