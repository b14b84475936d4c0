"""The vertex from which the risk of a `Connectivity` is counted.

A centre in a dead end would make that dead end's failure cut off everyone else.
"""

import numpy as np

from strongbridge._kernels.base.exact import Sums
from strongbridge._kernels.base.groups import group_numbers
from strongbridge._kernels.remedies.exposed import reached_twice
from strongbridge._kernels.remedies.risk import Legs, solve_legs
from strongbridge.connectivity import Connectivity
from strongbridge.graph import Graph, indexed


def central_legs(graph: Graph, weights: Sums, of_vertices: bool) -> Legs:
    """Return the legs from and to the heaviest set that no single failure splits."""
    succ, pred = indexed(graph).succ, indexed(graph).pred
    degrees = (np.subtract(a.stop, a.start).astype(np.int64) for a in (succ, pred))
    busyness = np.multiply(*degrees)

    def legs_of(*centre: int) -> Legs:
        return solve_legs(succ, pred, *np.array([centre, centre], np.int32))

    if not graph.n_vertices:
        return legs_of()
    if not of_vertices:  # first try the busiest vertex, which is nearly always in it
        legs = legs_of(int(busyness.argmax()))
        assert legs.forward and legs.reverse
        out, back = (reached_twice(f.solver) for f in (legs.forward, legs.reverse))
        if 2 * weights[np.logical_and(out, back)].sum() > weights.sum():
            return legs
    return legs_of(_centre(graph, weights, busyness, of_vertices))


def _centre(graph: Graph, weights: Sums, busyness: Sums, of_vertices: bool) -> int:
    analysis = Connectivity(graph)
    is_harmless = np.ones(graph.n_vertices, bool)
    if of_vertices:  # the centre never fails, so take one whose failure cuts off none
        cores = analysis.vertex_resilient_components()._groups
        is_harmless.put(
            indexed(graph).vertex_index.indices(analysis.strong_articulation_points()),
            0,
        )
    else:
        cores = analysis.two_edge_components()._groups
    core, members = group_numbers(cores), cores.members.astype(np.intp)
    core_weight = weights.astype(np.float64)
    np.maximum.at(core_weight, members, np.bincount(core, weights[members]).take(core))
    component = analysis.strong_components().labels
    assert component is not None
    component_weight = np.bincount(component, weights).take(component)
    order = np.lexsort((-busyness, ~is_harmless, -component_weight, -core_weight))
    return int(order[0])
