"""The new distances after any number of failures, from the routes before them.

Only the vertices whose routes used a failed part are searched for again.
"""

from collections.abc import Sequence

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, flags
from strongbridge._kernels.base.ctype import Bytes, Doubles, i32, i64, poll_signals
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.delays.routes import Roads, Routes


def distances_without(
    routes: Routes, vertices: Sequence[int], edges: Sequence[int]
) -> NDArray[np.float64]:
    """Return each vertex's distance; infinite if it fails or is past the limit."""
    roads: Roads = routes.roads
    succ: Adjacency = roads.succ
    has_failed: Bytes = flags(succ.n)
    is_closed: Bytes = flags(succ.m)  # by the edge's number
    np.asarray(has_failed).put(np.asarray(vertices, np.intp), True)
    np.asarray(is_closed).put(np.asarray(edges, np.intp), True)
    distance: Doubles = np.array(routes.distance).data
    queue: PriorityQueue = PriorityQueue(2 * int(succ.m))
    step: i64 = 0
    v: i32
    with cython.nogil:
        is_changed: bool = _forget(routes, has_failed, is_closed, distance)
        while is_changed and (step < succ.n or queue.size):
            poll_signals(step)
            if step < succ.n:  # first go on from each vertex that keeps its route
                reached, v = routes.distance[step], step
            else:
                reached = queue.key[0]
                v = queue.pop()
            step += 1
            if reached != distance[v]:
                continue
            for e in range(succ.start[v], succ.stop[v]):
                w, through = succ.head[e], reached + roads.length[e]
                if through >= distance[w] or through > routes.limit:
                    continue
                if not has_failed[w] and not is_closed[roads.number[e]]:
                    distance[w] = through
                    queue.push(through, w)
    return np.asarray(distance)


@cython.cfunc
@cython.nogil
def _forget(
    routes: Routes, has_failed: Bytes, is_closed: Bytes, distance: Doubles
) -> bool:
    """Drop the routes that use a failed part. Return whether there are any."""
    found: bool = False
    for k in range(routes.count):
        v = routes.order[k]
        parent = routes.parent[v]
        if has_failed[v] or (
            parent != NONE
            and (
                distance[parent] == routes.never
                or is_closed[routes.roads.number[routes.slot[v]]]
            )
        ):
            distance[v], found = routes.never, True
    return found
