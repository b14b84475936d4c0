"""Check the dominator trees and orders that callers bring, and number them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from strongbridge._inputs.arguments import items_of
from strongbridge._inputs.vertex_index import Indices, Vertex, VertexIndex, show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.forest import ABSENT
from strongbridge.errors import CertificateError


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
    names: VertexIndex, vertices: Iterable[Vertex], what: str
) -> Indices:
    """Return the indices of some vertices in a certificate, which `what` names."""
    found = names.find_each(listed := list(vertices))
    for i in np.flatnonzero(found == NONE)[:1]:
        unknown = show(listed[i])
        raise CertificateError(f"{what} holds {unknown}, which is not in the graph")
    return found


def claimed_parents(
    names: VertexIndex, idoms: Any, roots: Indices, hub: int
) -> Indices:
    """Return `idoms` in the form of `DominatorTree.idom`, if it is a rooted tree.

    A root may be left out, or map to None or to itself.
    """
    items = items_of(idoms, "idoms")
    keys = claimed_indices(names, (v for v, _ in items), "idoms").astype(np.intp)
    named = np.array([d is not None for _, d in items], bool)
    parent = np.full(names.size, ABSENT, np.int32)
    parent[keys] = hub
    parent[keys[named]] = claimed_indices(
        names, (d for _, d in items if d is not None), "idoms"
    )
    parent[roots[(parent[roots] == ABSENT) | (parent[roots] == roots)]] = hub
    if hub != NONE:
        parent[hub] = NONE

    if (v := vertex_on_cycle(parent)) != NONE:
        raise CertificateError(f"idoms has a cycle through {show(names.at(v))}")
    for v in roots[parent[roots] != hub][:1]:
        raise CertificateError(f"the root {show(names.at(v))} has a parent")
    above = parent[parent >= 0].astype(np.intp)
    parentless = np.append(keys[parent[keys] == NONE], above[parent[above] == ABSENT])
    for v in np.setdiff1d(parentless, roots)[:1]:
        raise CertificateError(f"{show(names.at(v))} is not a root, but has no parent")
    return parent


def check_same_tree(names: VertexIndex, claimed: Indices, right: Indices) -> None:
    """Raise `CertificateError` at the first vertex whose two parents differ."""
    for v in np.flatnonzero(claimed != right)[:1]:
        name, found, given = map(show, names.take([v, right[v], claimed[v]]))
        if right[v] == ABSENT:
            raise CertificateError(f"{name} is in the tree, but unreachable")
        if claimed[v] == ABSENT:
            raise CertificateError(f"{name} is reachable, but not in the tree")
        raise CertificateError(
            f"the immediate dominator of {name} is {found}, not {given}"
        )
