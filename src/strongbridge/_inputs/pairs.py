"""Check labels and edges one by one, and number the labels as they appear."""

from collections.abc import Mapping, Set
from typing import Any

import cython
import numpy as np

from strongbridge._inputs.labels import Edge, Vertex, dict_key, plain, show
from strongbridge._kernels.base.arrays import NONE, Vec
from strongbridge._kernels.base.ctype import i32, poll_signals
from strongbridge.errors import ArgumentTypeError, FormatError


def checked_vertex(label: Any) -> Vertex:
    """Return the label as it is kept, or raise if it cannot name a vertex."""
    try:
        hash(label)
    except TypeError:
        raise ArgumentTypeError(f"the vertex {show(label)} is not hashable") from None
    if label is None or (isinstance(label, (float, np.floating)) and label != label):
        raise FormatError(f"{show(label)} cannot be a vertex")
    return plain(label)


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
    """Distinct `labels`, in the order of their first appearance."""

    labels: list[Any]
    _positions: dict[Any, Any]

    def __init__(self) -> None:
        self.labels, self._positions = [], {}

    @cython.ccall
    def find(self, label: Any) -> i32:
        """Return the position of a label, or NONE."""
        try:
            position: Any = self._positions.get(dict_key(label))
        except TypeError:  # unhashable
            return NONE
        return NONE if position is None else position

    @cython.cfunc
    def _add(self, label: Any) -> i32:
        position = self.find(label)
        if position == NONE:
            if type(label) is not int and type(label) is not str:
                label = checked_vertex(label)
            position = self._positions.setdefault(dict_key(label), len(self.labels))
            if position == len(self.labels):
                self.labels.append(label)
        return position

    @cython.ccall
    def add_vertices(self, labels: Any) -> None:
        for label in labels:
            poll_signals(self._add(label))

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
        order = list(range(len(self.labels)))
        for k in range(fixed, len(self.labels)):
            if type(self.labels[k]) is not int:
                return order
        order[fixed:] = sorted(order[fixed:], key=self.labels.__getitem__)
        return order
