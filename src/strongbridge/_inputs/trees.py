"""Turn the trees, orders and weights that callers bring into checked arrays."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from strongbridge._inputs.edge_views import edge_view
from strongbridge._inputs.numbering import checked_edge, collection
from strongbridge._inputs.vertex_index import Edge, Indices, Vertex, VertexIndex, show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.forest import ABSENT
from strongbridge.errors import ArgumentError, ArgumentTypeError, CertificateError


def items_of(mapping: Any, what: str) -> list[tuple[Vertex, Any]]:
    if not hasattr(mapping, "items"):
        raise ArgumentTypeError(f"{what} must be a mapping, not {show(mapping)}")
    return list(mapping.items())


def checked_size(v: Vertex, size: Any) -> int | float:
    if not isinstance(size, Real) or size < 0 or not size < math.inf:
        raise ArgumentError(
            f"the weight of {show(v)} is {show(size)}, not a non-negative number"
        )
    return int(size) if isinstance(size, Integral) else float(size)


def tree_edges(tree: Any) -> list[Edge]:
    if (view := edge_view(tree)) is not None:
        return list(view.pairs())
    if isinstance(tree, Mapping):
        raise ArgumentTypeError("tree must hold (source, target) pairs, not be a dict")
    return [checked_edge(edge) for edge in collection(tree, "tree")]


def vertex_on_cycle(parents: Indices) -> int:
    """Return a vertex that is its own ancestor, or NONE. Negative parents are none."""
    parent = parents.tolist()
    first_climber = [NONE] * len(parent)
    for start in range(len(parent)):
        v = start
        while v >= 0 and first_climber[v] == NONE:
            first_climber[v], v = start, parent[v]
        if v >= 0 and first_climber[v] == start:
            return v
    return NONE


def claimed_indices(
    vertex_index: VertexIndex, vertices: Iterable[Vertex], what: str
) -> Indices:
    found = []
    for v in vertices:
        found.append(vertex_index.find(v))
        if found[-1] == NONE:
            raise CertificateError(f"{what} holds {show(v)}, which is not in the graph")
    return np.array(found, np.int32)


def claimed_parents(
    vertex_index: VertexIndex, idoms: Any, roots: Indices, virtual: int
) -> Indices:
    """Return `idoms` in the form of `DominatorTree.idom`, if it is a rooted tree.

    A root may be left out, or map to None or to itself.
    """
    items = items_of(idoms, "idoms")
    keys = claimed_indices(vertex_index, (v for v, _ in items), "idoms").astype(np.intp)
    named = np.array([d is not None for _, d in items], bool)
    parent = np.full(vertex_index.size, ABSENT, np.int32)
    parent[keys] = virtual
    parent[keys[named]] = claimed_indices(
        vertex_index, (d for _, d in items if d is not None), "idoms"
    )
    parent[roots[(parent[roots] == ABSENT) | (parent[roots] == roots)]] = virtual
    if virtual != NONE:
        parent[virtual] = NONE

    if (v := vertex_on_cycle(parent)) != NONE:
        raise CertificateError(f"idoms has a cycle through {show(vertex_index.at(v))}")
    for v in roots[parent[roots] != virtual][:1]:
        raise CertificateError(f"the root {show(vertex_index.at(v))} has a parent")
    above = parent[parent >= 0].astype(np.intp)
    parentless = np.append(keys[parent[keys] == NONE], above[parent[above] == ABSENT])
    for v in np.setdiff1d(parentless, roots)[:1]:
        raise CertificateError(
            f"{show(vertex_index.at(v))} is not a root, but has no parent"
        )
    return parent


def check_same_tree(
    vertex_index: VertexIndex, claimed: Indices, right: Indices
) -> None:
    for v in np.flatnonzero(claimed != right)[:1]:
        name, found, given = map(show, vertex_index.take([v, right[v], claimed[v]]))
        if right[v] == ABSENT:
            raise CertificateError(f"{name} is in the tree, but unreachable")
        if claimed[v] == ABSENT:
            raise CertificateError(f"{name} is reachable, but not in the tree")
        raise CertificateError(
            f"the immediate dominator of {name} is {found}, not {given}"
        )
