"""Ways round a failure: paths, and sparse subgraphs.

`ShortPaths` searches. The rest is read off the two strongly divergent spanning trees:
Georgiadis et al., "On Low-High Orders of Directed Graphs", sections 4.1 and 4.2.
"""

import cython

from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, check_count, ints, unset_ints
from strongbridge._kernels.base.ctype import Ints, f64, i32, i64, poll_signals
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.priority import PriorityQueue
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.base.searches import breadth_first
from strongbridge._kernels.dominance.certificate import Certificate
from strongbridge._kernels.dominance.tree import DominatorTree


@cython.ccall
def comes_first(tree: DominatorTree, u: i32, v: i32) -> bool:
    """Return whether u is not after v in the low-high order. O(depth) time."""
    is_higher: bool = tree.depth[u] <= tree.depth[v]
    while tree.depth[u] > tree.depth[v]:
        u = tree.idom[u]
    while tree.depth[v] > tree.depth[u]:
        v = tree.idom[v]
    if u == v:
        return is_higher
    while tree.idom[u] != tree.idom[v]:
        u, v = tree.idom[u], tree.idom[v]
    certificate: Certificate = tree.certificate()
    return certificate.precedes(u, v)


@cython.ccall
def parents_avoiding(trees: Certificate, roots: set[int], v: i32, w: i32) -> Ints:
    """Return the parents of a tree whose path from `roots` to v misses w.

    w must not dominate v. The two paths to v share only dominators, so one of them
    misses w. The paper picks it by comparing v with w, but here only siblings compare
    in O(1) time, and w may lie deep. Climbing both paths in step costs just the length
    of the one that is chosen.
    """
    low, high = v, v
    while True:
        if high == w or (low != w and low in roots):
            return trees.low
        if low == w or high in roots:
            return trees.high
        low, high = trees.low[low], trees.high[high]


@cython.final
@cython.cclass
class ShortPaths:
    """The shortest ways round a failure, until the graph changes.

    The breadth-first tree gives one path. The other is searched backwards, in what the
    first leaves free (Suurballe, "Disjoint Paths in a Network"). An edge costs the
    steps that it wastes on the way from the root, so the search keeps near its path.

    Vertex v has two *gates*: paths enter it at 2v, and leave it at 2v + 1.
    """

    pred: Adjacency
    version: i64  # `stats.updates` of the graph
    _root: i32
    _distance: Ints  # from the root
    _parent: Ints  # ABSENT where the root has no path
    _on_first: Marks  # the vertices of the first path
    _after: Ints  # the next one on that path, or NONE
    _shared: Marks  # those of them that both paths must pass
    _seen: Marks  # this and the next two are by gate
    _cost: Ints
    _towards: Ints  # the next gate on the way to the end
    _queue: PriorityQueue

    def __init__(self, tree: DominatorTree) -> None:
        succ, n = tree.succ, tree.succ.n
        check_count(2 * int(n), "gates")
        self.pred, self.version, self._root = tree.pred, tree.stats.updates, tree.root
        self._parent, self._distance = breadth_first(succ, ints(1, tree.root))
        self._on_first, self._shared, self._seen = Marks(n), Marks(n), Marks(2 * n)
        self._cost, self._towards = unset_ints(2 * n), unset_ints(2 * n)
        self._queue = PriorityQueue(int(succ.m) + 3 * int(n))
        self._after = unset_ints(n)

    @cython.cfunc
    def avoiding(self, tree: DominatorTree, v: i32, w: i32) -> list[int]:
        """Return a shortest path to v without w, which does not dominate it."""
        self._start()
        self._on_first.add(w)  # as the end of a path, it leads nowhere
        self._after[w] = NONE
        self._search(tree, v)
        x: i32 = self._root
        path = [x]
        while x != v:
            x = self._towards[2 * x + 1] >> 1
            path.append(x)
        return path

    @cython.cfunc
    def disjoint(self, tree: DominatorTree, u: i32, v: i32) -> list[list[int]]:
        """Return the paths to u and v that share the least, and then are shortest."""
        self._start()
        x: i32 = u
        after: i32 = NONE
        while x != NONE:
            self._on_first.add(x)
            self._after[x], after, x = after, x, self._parent[x]
        x = tree.common_dominator(u, v)
        while x != NONE:
            self._shared.add(x)
            x = tree.idom[x]
        self._search(tree, v)
        # The edges of both paths, but for those that the second takes back.
        onward: dict[int, list[int]] = {}
        gate: i32 = 2 * self._root + 1
        while gate != 2 * v + 1:
            x, gate = gate, self._towards[gate]
            if x & 1 and x >> 1 != gate >> 1:
                onward.setdefault(x >> 1, []).append(gate >> 1)
            elif x >> 1 != gate >> 1:
                self._after[gate >> 1] = NONE
        x = u
        while x != self._root:
            x = self._parent[x]
            if self._after[x] != NONE:
                onward.setdefault(x, []).append(self._after[x])
        paths = [[self._root], [self._root]]
        for path in paths:
            x = self._root
            while onward.get(x):
                x = onward[x].pop()
                path.append(x)
        return paths if x == v else paths[::-1]

    @cython.cfunc
    def _start(self) -> None:
        self._on_first.clear()
        self._shared.clear()
        self._seen.clear()
        self._queue.size = 0

    @cython.cfunc
    def _search(self, tree: DominatorTree, end: i32) -> None:
        """Set `_towards` along the cheapest way from the root to `end`."""
        steps: i64 = 0
        self._reach(2 * end + 1, NONE, 0)
        while True:
            key: f64 = self._queue.key[0]
            gate: i32 = self._queue.pop()
            v, cost = gate >> 1, self._cost[gate]
            if key != self._key(gate):
                continue
            if gate == 2 * self._root + 1:
                return
            poll_signals(steps)
            steps += 1
            is_free: bool = self._shared.has(v) or not self._on_first.has(v)
            if not gate & 1:
                self._scan(tree, v, cost)
                if not is_free:
                    self._reach(gate + 1, gate, cost)
            elif is_free:
                if self._shared.has(v):  # all that waits would come here too
                    self._queue.size = 0
                self._reach(gate - 1, gate, cost)
            elif self._after[v] != NONE:
                self._reach(2 * self._after[v], gate, cost)

    @cython.cfunc
    def _scan(self, tree: DominatorTree, v: i32, cost: i32) -> None:
        """Follow the edges into v. The first path's is taken, unless it is a bridge."""
        taken: i32 = NONE
        is_bridge: bool = self._shared.has(v) and tree.has_one_way_in(v)
        if self._on_first.has(v) and not is_bridge:
            taken = self._parent[v]
        for e in range(self.pred.start[v], self.pred.stop[v]):
            u = self.pred.head[e]
            if u == taken:
                taken = NONE  # a parallel copy is still free
            elif u != v and self._parent[u] != ABSENT:
                wasted = self._distance[u] + 1 - self._distance[v]
                self._reach(2 * u + 1, 2 * v, cost + wasted)

    @cython.cfunc
    def _reach(self, gate: i32, towards: i32, cost: i32) -> None:
        if not self._seen.has(gate) or cost < self._cost[gate]:
            self._seen.add(gate)
            self._cost[gate], self._towards[gate] = cost, towards
            self._queue.push(self._key(gate), gate)

    @cython.cfunc
    def _key(self, gate: i32) -> f64:
        """Return the cost. Of equal ones, the gate nearer the root goes first."""
        nearness: f64 = self._distance[gate >> 1]
        return self._cost[gate] + nearness / len(self._distance)


@cython.ccall
def missing_edges(tree: DominatorTree, given: Ints) -> tuple[Ints, Ints]:
    """Return the tails and heads of the fewest edges that complete a forest.

    `given[v]` is NONE, or a predecessor that v does not dominate. To keep its
    dominators, v needs the edge from its parent, or one edge from each side.
    """
    certificate: Certificate = tree.certificate()
    order: Ints = certificate.order()
    place: Ints = ints(len(given), NONE)
    tails: Vec = Vec()
    heads: Vec = Vec()
    j: i32
    for j in range(len(order)):
        place[order[j]] = j
    for j in range(1, len(order)):
        v = order[j]
        u, above = given[v], tree.idom[v]
        if certificate.low[v] != above and certificate.high[v] != above:
            if u == NONE or place[u] > j:
                tails.push(certificate.low[v])
            if u == NONE or place[u] < j:
                tails.push(certificate.high[v])
        elif u != above:
            tails.push(above)
        while heads.size < tails.size:
            heads.push(v)
    return tails.view(), heads.view()
