"""Auxiliary components and the hyperloop nesting forest, under insertions.

See Georgiadis, Italiano and Parotsidis, "Incremental Strong Connectivity and
2-Connectivity in Directed Graphs". Two vertices of one tree of the bridge
decomposition are in the same *auxiliary component* if they are strongly connected
within the dominator subtree of that tree's top. A component's parent in the forest is
the deepest one at a lower level that it is strongly connected to in the same way.

An insertion (x, y) is taken in two steps, which replace the paper's case analysis.
Let z be the nearest common dominator of x and y.

1. Insert (z, y). That gives the new dominators and changes no reachability under any
   bridge that is left. So the components that rise into z's tree merge along their old
   parents, and all other parents stay.
2. Insert (x, y), which now changes no dominator. A backward search finds the
   components that it joins, and another those that get a deeper parent.

The second search is the paper's, with two corrections. It goes on from the parent of
an unaffected component, and not from the head of the bridge under that parent. It also
starts from the components that have just merged, whose own parent may not change.
"""

import cython

from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Stats
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.base.order import OrderList
from strongbridge._kernels.base.scratch import Marks
from strongbridge._kernels.failures.blocks import edge_classes
from strongbridge._kernels.failures.side import Side
from strongbridge._kernels.incremental.bridges import BridgeDecomposition


@cython.cclass
class Hyperloops(BridgeDecomposition):
    """The auxiliary components and their nesting forest, under insertions.

    A component is named by its canonical vertex. All insertions take O(mn) time.
    """

    canon: Ints
    used_edges: Vec | None  # receives the ends of the edges that insertions rely on
    _parent: Ints  # by component: a member of its parent, or NONE
    _size: Ints
    _next_member: Ints  # links each component's members in a ring
    _order: OrderList  # topological among the components of one tree
    _visited: Marks
    _on_cycle: Marks
    _stack: Vec
    _pending: Vec
    _finished: Vec

    def __init__(self, network: Network, side: Side, stats: Stats) -> None:
        """Start from a static side whose components are strongly connected."""
        BridgeDecomposition.__init__(self, network, side, stats)
        n, tree = network.succ.n, side.tree
        self.canon, self.used_edges = edge_classes(side), None
        self._parent, self._size = ints(n, NONE), ints(n, 0)
        self._next_member, self._order = ints(n, NONE), OrderList(n)
        self._visited, self._on_cycle = Marks(n), Marks(n)
        self._stack, self._pending, self._finished = Vec(), Vec(), Vec()
        root: i32 = NONE
        for i in range(tree.size):
            v = tree.vertex[i]
            root = v if tree.parent[i] == NONE else root
            self._next_member[v] = v
            if self.level[v]:  # the static loops leave out the root's
                loop = side.loop[i]
                self._parent[v] = root if loop == NONE else tree.vertex[loop]
        for k in range(tree.size):
            v = tree.vertex[side.loop_order[k]]
            self._order.append(v)
            self._size[self.canon[v]] += 1
            self._splice(v, self.canon[v])

    @cython.ccall
    def parent(self, c: i32) -> i32:
        """Return the parent of the component c in the forest, or NONE."""
        return NONE if self._parent[c] == NONE else self.canon[self._parent[c]]

    @cython.cfunc
    def _parent_level(self, c: i32) -> i32:
        return NONE if self._parent[c] == NONE else self.level[self._parent[c]]

    @cython.cfunc
    def add_root(self) -> None:
        """Add the next vertex, as a tree of its own."""
        v = self.network.add_vertex(1)
        self.vertex_added(v)
        self.canon = grown(self.canon, v + 1, 0)
        self._size = grown(self._size, v + 1, 0)
        self._parent = grown(self._parent, v + 1, 0)
        self._next_member = grown(self._next_member, v + 1, 0)
        self._visited.reserve(v + 1)
        self._on_cycle.reserve(v + 1)
        self._order.reserve(v + 1)
        self._order.append(v)
        self._add_leaf(v, NONE)

    @cython.cfunc
    def take_out(self, v: i32) -> None:
        """Drop a vertex and its edges. The caller must drop its whole tree."""
        self.network.isolate(v)
        self.hang(v, ABSENT)
        self.changed()

    @cython.cfunc
    def _add_leaf(self, v: i32, parent: i32) -> None:
        self.hang(v, parent)
        self.place(v, is_top=True)
        self.canon[v] = self._next_member[v] = v
        self._parent[v], self._size[v] = NONE, 1
        self.changed()

    @cython.cfunc
    def add_edge(self, x: i32, y: i32) -> None:
        """Add an edge from a vertex in a tree, to one in the same tree or in none."""
        self.network.add_edge(x, y)
        self._note(x, y)
        if self.idom[y] == ABSENT:
            self._add_leaf(y, x)
            return
        tail = self.reroute(x, y)
        if self.used_edges is not None:
            self._note_scanned()
        if self.moved.size:
            self._merge_moved(tail)
        self.start_lifting()
        level = self.level[y]
        source, target = self.canon[self.lift(x, level)], self.canon[y]
        self._pending.size = 0
        if self._order.precedes(target, source):
            self._search_components(source, target)
        self._deepen_parents(x, self.canon[y])

    # Step 1.

    @cython.cfunc
    def _merge_moved(self, tail: i32) -> None:
        links, level = self._pending, self.level[tail]
        links.size = 0
        for k in range(self.moved.size):
            v = self.moved.data[k]
            if self.canon[v] == v and self._parent_level(v) >= level:
                links.push_pair(v, self._parent[v])
        for k in range(0, links.size, 2):
            self._merge(self.canon[links.data[k]], self.canon[links.data[k + 1]])
        # The rest were part of the tail in the auxiliary graph, so they follow it.
        rest, of_tail = self._finished, self.canon[tail]
        rest.size = 0
        for k in range(self.moved.size):
            v = self.moved.data[k]
            if self.canon[v] == v and v != of_tail:
                rest.push(v)
        if rest.size > 1:
            self._sort_scanned(rest)
        for k in range(rest.size):
            if rest.data[k] != NONE:
                self._order.move_after(of_tail, rest.data[k])

    @cython.cfunc
    def _sort_scanned(self, components: Vec) -> None:
        """Put scanned components in reverse topological order, with NONE in gaps."""
        area, unsorted = self.area, self._pending
        area.clear()
        for k in range(self.scanned.size):
            area.add_vertex(self.scanned.data[k])
        self.stats.edges_scanned += area.induce(self.succ)
        found = area.components()
        unsorted.size = 0
        while components.size:
            unsorted.push(components.pop())
        for _ in range(found.count):
            components.push(NONE)
        for k in range(unsorted.size):
            c = unsorted.data[k]
            components.data[found.label[area.local[c]]] = c

    @cython.cfunc
    def _merge(self, c: i32, into: i32) -> None:
        """Join two components. The result has the parent and the place of `into`."""
        if self._size[c] > self._size[into]:
            self._parent[c] = self._parent[into]
            self._order.move_after(into, c)
            c, into = into, c
        v = c
        for _ in range(self._size[c]):
            self.canon[v], v = into, self._next_member[v]
        self._size[into] += self._size[c]
        self._splice(c, into)

    @cython.cfunc
    def _splice(self, u: i32, v: i32) -> None:
        after_u = self._next_member[u]
        self._next_member[u] = self._next_member[v]
        self._next_member[v] = after_u

    # Step 2.

    @cython.cfunc
    def _search_components(self, source: i32, target: i32) -> None:
        """Search back from `source` as far as `target`, which is earlier in the order.

        What `target` reaches merges into it, and leaves its tails in `_pending`. The
        rest moves before it.
        """
        stack, finished, level = self._stack, self._finished, self.level[target]
        self._visited.clear()
        self._on_cycle.clear()
        self._on_cycle.add(target)
        stack.size = finished.size = 0
        self._enter(source)
        while stack.size:
            v, e = stack.data[stack.size - 2], stack.data[stack.size - 1]
            c = self.canon[v]
            if e < self.pred.stop[v]:
                u = self.pred.head[e]
                other = self.canon[self.lift(u, level)]
                if self._order.precedes(target, other) and not self._visited.has(other):
                    self._enter(other)  # the edge is read again on the way back
                    continue
                if self._on_cycle.has(other):
                    self._on_cycle.add(c)
                self._note(u, v)
                stack.data[stack.size - 1] = e + 1
                continue
            stack.size -= 2
            if self._next_member[v] == c:
                finished.push(c)
            else:
                self._push_member(self._next_member[v])
        for k in range(finished.size):
            if not self._on_cycle.has(finished.data[k]):
                self._order.move_before(target, finished.data[k])
        for k in range(finished.size):
            if self._on_cycle.has(finished.data[k]):
                self._push_tails(finished.data[k], level)
                self._merge(finished.data[k], self.canon[target])

    @cython.cfunc
    def _enter(self, c: i32) -> None:
        self._visited.add(c)
        self._push_member(c)

    @cython.cfunc
    def _push_member(self, v: i32) -> None:
        self.stats.edges_scanned += self.pred.degree(v)
        self._stack.push_pair(v, self.pred.start[v])

    @cython.cfunc
    def _deepen_parents(self, x: i32, target: i32) -> None:
        """Give a deeper parent to all that now reach one through x and `target`."""
        pending, level = self._pending, self.level[target]
        self._visited.clear()
        self._visited.add(target)
        pending.push(x)
        while pending.size:
            c = self.canon[pending.pop()]
            if self._visited.has(c):
                continue
            self._visited.add(c)
            known = self._parent_level(c)
            if known >= level:  # all ways into its loop pass that parent
                pending.push(self._parent[c])
            elif self.canon[self.lift(c, level)] == target:
                self._parent[c] = target
                self._push_tails(c, level)
            elif known < self._parent_level(target):
                self._parent[c] = self._parent[target]
                self._push_tails(c, level)

    @cython.cfunc
    def _push_tails(self, c: i32, level: i32) -> None:
        """Queue the tails of a component's edges, if they are at `level` or deeper."""
        v = c
        for _ in range(self._size[c]):
            self.stats.edges_scanned += self.pred.degree(v)
            for e in range(self.pred.start[v], self.pred.stop[v]):
                u = self.pred.head[e]
                if self.level[u] >= level and self.canon[u] != c:
                    self._pending.push(u)
                    self._note(u, v)
            v = self._next_member[v]

    @cython.cfunc
    def _note(self, u: i32, v: i32) -> None:
        if self.used_edges is not None:
            self.used_edges.push_pair(u, v)

    @cython.cfunc
    def _note_scanned(self) -> None:
        for k in range(self.scanned.size):
            v = self.scanned.data[k]
            for e in range(self.succ.start[v], self.succ.stop[v]):
                self._note(v, self.succ.head[e])
