# cython: nonecheck=True
"""Dominators: the vertices that every path from a root must pass."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._analysis import Analysis
from strongbridge._inputs.hints import EdgesLike, EngineName, V
from strongbridge._inputs.numbering import collection
from strongbridge._inputs.pairs import Numbering, is_short_edge_list
from strongbridge._inputs.trees import (
    check_same_tree,
    checked_size,
    claimed_indices,
    claimed_parents,
    items_of,
    tree_edges,
    vertex_on_cycle,
)
from strongbridge._inputs.vertex_index import Edge, Indices, Vertex, show
from strongbridge._inputs.weights import Weights, given_weights
from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT
from strongbridge._kernels.base.interface import Engine
from strongbridge._kernels.base.keys import keys_of
from strongbridge._kernels.base.network import Network
from strongbridge._kernels.decremental.dominators import decremental_tree
from strongbridge._kernels.dominance.checker import Flaw, check_tree
from strongbridge._kernels.dominance.exits import exit_of_each
from strongbridge._kernels.dominance.frontiers import (
    dominance_frontier_lists,
    iterated_frontier_of,
)
from strongbridge._kernels.dominance.low_high import LowHighTree
from strongbridge._kernels.dominance.natural_loops import (
    NaturalLoops,
    has_only_natural_loops,
)
from strongbridge._kernels.dominance.paths import (
    ShortPaths,
    comes_first,
    missing_edges,
    parents_avoiding,
)
from strongbridge._kernels.dominance.repair import LocalTree
from strongbridge._kernels.dominance.small import borrow_solver
from strongbridge._kernels.dominance.subtrees import added_up
from strongbridge._kernels.dominance.tree import DominatorTree
from strongbridge.errors import (
    ArgumentError,
    ArgumentTypeError,
    CertificateError,
    UnreachableError,
)
from strongbridge.graph import GraphLike, indexed
from strongbridge.results.changes import ChangeCursor
from strongbridge.results.loops import Loop, listed_loops
from strongbridge.results.moves import Moves, MoveTracker

ENGINES: dict[str, Callable[..., DominatorTree]] = {
    "auto": LocalTree,
    "incremental": LowHighTree,
    "decremental": decremental_tree,
    "recompute": DominatorTree,
}


@cython.cclass
class Dominators(Analysis[V]):
    """Dominators(g, root=None, *, roots=None, engine="auto")\n--\n
    The dominator tree of a graph, from one `root` or from several `roots`.

    u dominates v if every path from a root to v passes u. The default is the graph's
    own `roots`. Several hang under a virtual root, which shows as None where a parent
    is due. The tree takes O(m log n) time, at the first query.

    >>> tree = Dominators([("r", "a"), ("r", "b"), ("a", "c"), ("b", "c")], "r")
    >>> tree.idom("c"), tree.dominates("a", "c")
    ('r', False)
    """

    _roots: dict[Vertex, None]  # those that were named, in vertex order
    _virtual: i32  # the index of the virtual root, or NONE
    _virtual_network: Network | None  # where that index is valid
    _starts: set[int]  # the indices of the real roots, as of the last build
    _paths: ShortPaths | None

    def __init__(
        self,
        g: GraphLike[V],
        root: V | None = None,
        *,
        roots: Iterable[V] | None = None,
        engine: EngineName = "auto",
    ) -> None:
        if root is not None and roots is not None:
            raise ArgumentTypeError("give at most one of root and roots")
        Analysis.__init__(self, g, engine, ENGINES)
        if root is None and roots is None and not (roots := self._first_graph.roots):
            raise ArgumentTypeError("the graph names no roots, so give root or roots")
        self._name_roots(root, roots, "roots")

    @cython.cfunc
    def _name_roots(self, one: Any, named: Any, what: Any) -> None:
        self._virtual, self._virtual_network, self._roots = NONE, None, {}
        self._paths = None
        if one is not None:
            self._roots[self._vertex_index.at(self._vertex_index.index(one))] = None
        elif named is not None:
            indices = sorted(
                {self._vertex_index.index(v) for v in collection(named, what)}
            )
            if not indices:
                raise ArgumentError(f"{what} is empty")
            self._roots = {self._vertex_index.at(v): None for v in indices}

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        return {"roots": list(self._roots)}

    @cython.cfunc
    def _engine_follows_alone(self) -> bool:
        return len(self._roots) > 0

    @cython.cfunc
    def _check_removable(self, v: i32) -> None:
        if self._vertex_index.at(v) in self._roots:
            what = "an exit" if self._reversed else "a root"
            raise ArgumentError(
                f"{show(self._vertex_index.at(v))} is {what}, so it must stay"
            )

    @cython.cfunc
    def _build(self) -> Engine:
        root, network = self._single_root(), self._network
        return ENGINES[self._engine_name](network.succ, network.pred, root, self._stats)

    @cython.cfunc
    def _single_root(self) -> i32:
        """Return the only root, or else a virtual one with an edge to each."""
        network = self._network
        if len(self._roots) == 1:
            root = self._vertex_index.index(next(iter(self._roots)))
            self._starts = {root}
            return root
        if self._virtual_network is not network:
            self._virtual, self._virtual_network = self._new_vertex(None), network
        root = self._virtual
        while network.succ.degree(root):
            network.remove_edge(root, network.succ.head[network.succ.stop[root] - 1])
        starts = self._find_roots()
        for v in starts:
            network.add_edge(root, v)
        self._starts = set(starts)
        return root

    @cython.cfunc
    def _find_roots(self) -> list[int]:
        return [self._vertex_index.index(v) for v in self._roots]

    @cython.cfunc
    def _solved(self) -> DominatorTree:
        return cython.cast(DominatorTree, self._current_engine())

    @cython.cfunc
    def _root_indices(self) -> Indices:
        self._solved()
        return np.array(sorted(self._starts), np.int32)

    @cython.cfunc
    def _by_reachable(self, values: list[Any]) -> dict[Vertex, Any]:
        """Return the value of each reachable vertex, from a list by index."""
        tree, found = self._solved(), {}
        for v in range(self._vertex_index.size):
            poll_signals(v)
            if tree.idom[v] != ABSENT and v != self._virtual:
                found[self._vertex_index.at(v)] = values[v]
        return found

    @cython.cfunc
    def _reachable(self, v: Vertex) -> i32:
        i = self._vertex_index.index(v)
        if self._solved().idom[i] == ABSENT:
            way = (
                f"from {show(v)} to an exit"
                if self._reversed
                else f"from a root to {show(v)}"
            )
            raise UnreachableError(f"no path leads {way}")
        return i

    @cython.cfunc
    def _edges(self, tails: Any, heads: Any) -> list[Edge]:
        """Return the real ones of these edges, in the caller's direction and order."""
        real = np.asarray(tails) != self._virtual
        tails, heads = np.asarray(tails)[real], np.asarray(heads)[real]
        if self._reversed:
            tails, heads = heads, tails
        return self._vertex_index.sorted_edges(keys_of(tails, heads))

    def idom(self, v: V) -> V | None:
        """Return the immediate dominator of v, or None if it has none. O(1) time."""
        with self._guard:
            i = self._reachable(v)
            found: V | None = self._vertex_index.at(self._solved().idom[i])
            return found

    def dominates(self, u: V, v: V) -> bool:
        """Return whether every path from a root to v passes u.

        A vertex dominates itself. False if either vertex is unreachable.

        Amortised O(1) time. At first and after each change, calls climb the tree,
        until they have cost O(n) in all. Then the tree is numbered, in O(n) time.
        """
        self._guard.acquire()
        try:
            i, j = self._vertex_index.index(u), self._vertex_index.index(v)
            return self._solved().dominates(i, j)
        except BaseException as error:
            self._guard.recover(error)
            raise
        finally:
            self._guard.release()

    def is_reachable(self, v: V) -> bool:
        """Return whether a path leads from a root to v. O(1) time."""
        with self._guard:
            i = self._vertex_index.index(v)
            return self._solved().idom[i] != ABSENT

    def dominators(self, v: V) -> list[V]:
        """Return all dominators of v, from v itself up to the topmost."""
        with self._guard:
            i, tree, found = self._reachable(v), self._solved(), []
            while i != NONE and i != self._virtual:
                found.append(self._vertex_index.at(i))
                i = tree.idom[i]
            return found

    def children(self, v: V | None) -> list[V]:
        """Return the vertices whose immediate dominator is v, which may be None."""
        with self._guard:
            tree = self._solved()
            if v is None and self._virtual == NONE:
                return list(self._roots)
            i = self._virtual if v is None else self._reachable(v)
            return self._vertex_index.take(tree.children(i))

    def depth(self, v: V) -> int:
        """Return the number of dominators of v other than itself. O(1) time."""
        with self._guard:
            i = self._reachable(v)
            return self._solved().depth[i] - (self._virtual != NONE)

    def nearest_common_dominator(self, u: V, v: V) -> V | None:
        """Return the deepest vertex that dominates both, or None.

        Amortised O(1) time, as for `dominates`.
        """
        with self._guard:
            i, j = self._reachable(u), self._reachable(v)
            found: V | None = self._vertex_index.at(
                self._solved().common_dominator(i, j)
            )
            return found

    def to_array(self) -> NDArray[np.int32]:
        """Return each vertex's immediate dominator as a position in `graph.vertices`.

        It is -1 where there is none, and -2 for an unreachable vertex.
        """
        with self._guard:
            idom = np.array(self._solved().idom[: self._vertex_index.size])
            if not self._network.hidden.size:
                return idom
            visible = self._network.visible()
            position = np.where(visible, np.cumsum(visible) - 1, NONE)
            return (
                np.append(position, [ABSENT, NONE]).astype(np.int32).take(idom[visible])
            )

    def to_dict(self) -> dict[V, V | None]:
        """Return the immediate dominator of every reachable vertex but the roots."""
        with self._guard:
            return self._parent_dict(self._solved().idom)

    @cython.cfunc
    def _parent_dict(self, parents: Ints) -> dict[Vertex, Vertex]:
        found = {}
        for v in range(self._vertex_index.size):
            poll_signals(v)
            if parents[v] >= 0 and v not in self._starts:
                found[self._vertex_index.at(v)] = self._vertex_index.at(parents[v])
        return found

    def bridges(self) -> list[tuple[V, V]]:
        """Return the edges that lie on every path from the roots to their target."""
        with self._guard:
            heads = np.asarray(self._solved().bridge_heads())
            return self._edges(np.asarray(self._solved().idom).take(heads), heads)

    def frontiers(self) -> dict[V, set[V]]:
        """Return the dominance frontier of every reachable vertex.

        That of u holds each v such that u dominates a predecessor of v, but does
        not dominate v or is v. The time is linear in the graph and the answer.
        """
        with self._guard:
            tree = self._solved()
            lists: Adjacency = dominance_frontier_lists(tree.pred, tree.idom)
            names = [self._vertex_index.at(v) for v in range(lists.n)]
            found: dict[Vertex, set[Vertex]] = {}
            for u in range(lists.n):
                poll_signals(u)
                if tree.idom[u] != ABSENT and u != self._virtual:
                    frontier: set[Vertex] = set()
                    found[names[u]] = frontier
                    for e in range(lists.start[u], lists.stop[u]):
                        poll_signals(e)
                        frontier.add(names[lists.head[e]])
            return found

    def retained_sizes(self, weights: Weights = None) -> dict[V, Any]:
        """Return the weight of all that each reachable vertex dominates, itself too.

        Weights are non-negative numbers, and 1 where missing: a mapping, an array in
        the order of `graph.vertices`, or an attribute's name. O(n) time.
        """
        given: Any = items_of(weights, "weights") if hasattr(weights, "items") else None
        with self._guard:
            tree = self._solved()
            sizes: Any = np.ones(self._vertex_index.size, np.int64)
            if given is None and weights is not None:
                graph = self._current_graph()
                places, values = given_weights(
                    weights, indexed(graph).vertex_index, indexed(graph).attributes
                )
                if values.dtype != object and np.all((values >= 0) & (values < np.inf)):
                    sizes = sizes.astype(values.dtype)
                    sizes[np.flatnonzero(self._network.visible())[places]] = values
                else:
                    given = zip(
                        indexed(graph).vertex_index.take(places),
                        values.tolist(),
                        strict=True,
                    )
            if given is not None:
                listed: list[Any] = [1] * len(sizes)
                for v, size in given:
                    listed[self._vertex_index.index(v)] = checked_size(v, size)
                sizes = np.fromiter(listed, object, len(listed))
            return self._by_reachable(added_up(tree.idom[: len(sizes)], sizes))

    def iterated_frontier(self, vertices: Iterable[V]) -> set[V]:
        """Return the frontiers of some vertices, the frontiers of those, and so on.

        These are the places that need a φ-function for a variable that is assigned at
        `vertices`. Unreachable ones are ignored. Linear time.
        """
        if type(vertices) not in (list, tuple, set):
            vertices = list(collection(vertices, "vertices"))
        with self._guard:
            starts: Vec = Vec()
            for v in vertices:
                poll_signals(starts.size)
                starts.push(self._vertex_index.index(v))
            tree = self._solved()
            found = iterated_frontier_of(
                tree.succ, tree.idom, tree.depth, starts.view()
            )
            return set(self._vertex_index.at_each(found))

    def loops(self) -> list[Loop[V]]:
        """Return the natural loops, each after those around it. O(m log n) time.

        An edge to a vertex that dominates its source closes a loop at that *header*.
        A cycle with several ways in is no such loop; see `is_reducible`.

        >>> (loop,) = Dominators([(1, 2), (2, 3), (3, 2), (3, 4)], 1).loops()
        >>> loop.header, loop.body, loop.back_edges
        (2, {2, 3}, [(3, 2)])
        """
        with self._guard:
            tree = self._solved()
            found = NaturalLoops(tree.pred, tree.forest())
            return listed_loops(found, self._vertex_index, self._reversed)

    def is_reducible(self) -> bool:
        """Return whether every reachable cycle has a vertex that dominates the rest."""
        with self._guard:
            tree = self._solved()
            return has_only_natural_loops(tree.succ, tree.forest())

    def track_changes(self) -> ChangeCursor[Moves[V]]:
        """Return a cursor whose `poll()` gives `{vertex: (old idom, new idom)}`.

        `UNREACHABLE` stands for the idom of a vertex that comes or goes. Under the
        default engine a poll's time follows what has moved, and else it is O(n).
        """
        tracker = MoveTracker()
        self._show_tree(tracker.start)
        return ChangeCursor(partial(self._show_tree, tracker.poll))

    def _show_tree(self, to: Callable[..., Any]) -> Any:
        with self._guard:
            tree = self._solved()
            idom = np.asarray(tree.idom)[: self._vertex_index.size]
            return to(idom, self._vertex_index, self._network, tree.journal())

    def low_high_order(self) -> list[V]:
        """Return the reachable vertices in an order that proves the tree right.

        It is a preorder of the tree. Each vertex but a root has an edge from its
        immediate dominator, or else one from an earlier vertex and one from a later
        vertex that it does not dominate.
        """
        with self._guard:
            order: Ints = self._solved().certificate().order()
            return self._vertex_index.take(
                order if self._virtual == NONE else order[1:]
            )

    def divergent_trees(self) -> tuple[dict[V, V], dict[V, V]]:
        """Return two spanning trees that share only bridges, as {vertex: parent}.

        If u is not after v in `low_high_order()`, the first tree's path to u and the
        second's to v share only common dominators. Roots are left out.
        """
        with self._guard:
            trees = self._solved().certificate()
            return self._parent_dict(trees.low), self._parent_dict(trees.high)

    def disjoint_paths(self, u: V, v: V) -> tuple[list[V], list[V]]:
        """Return paths from a root to u and to v that share only common dominators.

        Together they are as short as can be. A search near them finds them, in
        O(m log n) time at worst. The incremental engine gives any such paths instead,
        in time that follows their length.
        """
        with self._guard:
            i, j, tree = self._reachable(u), self._reachable(v), self._solved()
            if self._engine_name != "incremental":
                one, other = self._short_paths().disjoint(tree, i, j)
                return self._path(one), self._path(other)
            trees = tree.certificate()
            if comes_first(tree, i, j):
                return self._climb(trees.low, i), self._climb(trees.high, j)
            return self._climb(trees.high, i), self._climb(trees.low, j)

    def path_avoiding(self, v: V, w: V) -> list[V] | None:
        """Return a path from a root to v without w, or None if w dominates v.

        Its length and the time are as for `disjoint_paths`.
        """
        with self._guard:
            i, j, tree = self._reachable(v), self._reachable(w), self._solved()
            if tree.dominates(j, i):
                return None
            if self._engine_name != "incremental":
                return self._path(self._short_paths().avoiding(tree, i, j))
            parent: Ints = parents_avoiding(tree.certificate(), self._starts, i, j)
            return self._climb(parent, i)

    @cython.cfunc
    def _short_paths(self) -> ShortPaths:
        tree, kept = self._solved(), self._paths
        if (
            kept is None
            or kept.pred is not tree.pred
            or kept.version != self._stats.updates
        ):
            self._paths = kept = ShortPaths(tree)
        return kept

    @cython.cfunc
    def _climb(self, parent: Ints, v: i32) -> list[Vertex]:
        path = [v]
        while v not in self._starts:
            v = parent[v]
            path.append(v)
        return self._path(path[::-1])

    @cython.cfunc
    def _path(self, indices: list[int]) -> list[Vertex]:
        """Return a path's vertices from its last root on, in the caller's direction."""
        first = len(indices) - 1
        while indices[first] not in self._starts:
            first -= 1
        path = [self._vertex_index.at(v) for v in indices[first:]]
        return path[::-1] if self._reversed else path

    def fault_tolerant_edges(self, tree: EdgesLike[V] = ()) -> list[tuple[V, V]]:
        """Return the fewest edges that give `tree` the dominators of the graph.

        `tree` holds the edges of a spanning tree, or some of them. With the answer,
        it reaches all that the graph reaches after any one vertex fails. It takes
        linear time once there is a low-high order; see `verify`.
        """
        edges = tree_edges(tree)
        with self._guard:
            tails, heads = missing_edges(self._solved(), self._forest_parents(edges))
            return self._edges(tails, heads)

    @cython.cfunc
    def _forest_parents(self, edges: list[Edge]) -> Ints:
        tree = self._solved()
        parent: Ints = ints(self._vertex_index.size, NONE)
        for k, edge in enumerate(edges):
            poll_signals(k)
            u, v = edge[::-1] if self._reversed else edge
            self._check_edge(
                self._vertex_index.index(u), self._vertex_index.index(v), 1
            )
            i, j = self._reachable(u), self._reachable(v)
            if parent[j] != NONE and (parent[j] != i or self._multigraph):
                way = "leave" if self._reversed else "enter"
                raise ArgumentError(f"two edges of the tree {way} {show(v)}")
            if tree.dominates(j, i):
                raise ArgumentError(
                    f"no spanning tree has the edge {show(edge)}, because {show(v)} "
                    f"{'post-' * self._reversed}dominates {show(u)}"
                )
            parent[j] = i
        looped = vertex_on_cycle(np.asarray(parent)) if edges else NONE
        if looped != NONE:
            vertex = show(self._vertex_index.at(looped))
            raise ArgumentError(f"the tree has a cycle through {vertex}")
        return parent

    def verify(self) -> None:
        """Check the tree against its low-high order, or raise `CertificateError`.

        The check takes linear time, and shares no code with what made the two. The
        order takes O(m log n) time, at first and again after an update.
        """
        with self._guard:
            tree = self._solved()
            self._check(tree.root, tree.idom, tree.certificate().order())

    @cython.cfunc
    def _check(self, root: i32, parent: Ints, order: Ints) -> None:
        try:
            check_tree(self._network.succ, root, parent, order)
        except Flaw as flaw:
            v, u = self._vertex_index.take(flaw.args[1:])
            edge = (v, u) if self._reversed else (u, v)
            message = flaw.args[0].format(v=show(v), edge=show(edge))
            raise CertificateError(message) from None

    def __repr__(self) -> str:
        named = list(self._roots)
        roots = ", ".join(map(show, named[:3])) + ", ..." * (len(named) > 3)
        way = "to" if self._reversed else "from"
        return f"<{type(self).__name__} {way} {roots or 'its exits'} in {self.graph!r}>"


@cython.cclass
class PostDominators(Dominators[V]):
    """PostDominators(g, exit=None, *, exits=None, engine="auto")\n--\n
    `Dominators` of the reversed graph; edges and paths keep their direction.

    u post-dominates v if every path from v to an exit passes u. With no exit named,
    the exits follow the graph: the last vertex of each strong component that no
    edge leaves. So endless loops are covered too.

    >>> tree = PostDominators([("r", "a"), ("a", "x"), ("r", "b"), ("b", "b")])
    >>> tree.exits, tree.idom("a"), tree.idom("r")
    (['x', 'b'], 'x', None)
    """

    # By vertex: the exit in whose set it lies, or NONE. An exit's set holds its
    # component, no edge leaves it, and the exit is its last vertex. The exits stay
    # right while that holds and every vertex reaches an exit. An entry that is no
    # longer in `_starts` counts as NONE.
    _exit_of: Ints

    def __init__(
        self,
        g: GraphLike[V],
        exit: V | None = None,
        *,
        exits: Iterable[V] | None = None,
        engine: EngineName = "auto",
    ) -> None:
        if exit is not None and exits is not None:
            raise ArgumentTypeError("give at most one of exit and exits")
        Analysis.__init__(self, g, engine, ENGINES, reverse=True)
        self._name_roots(exit, exits, "exits")

    @property
    def exits(self) -> list[V]:
        """The exits that were named, or else those that the graph has now."""
        with self._guard:
            return list(self._roots) or self._vertex_index.take(self._root_indices())

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        return {"exits": list(self._roots) or None}

    @cython.cfunc
    def _find_roots(self) -> list[int]:
        if self._roots:
            return Dominators._find_roots(self)
        self._exit_of = exit_of_each(self._network.pred, self._network.hidden.view())
        return [v for v in range(len(self._exit_of)) if self._exit_of[v] == v]

    @cython.cfunc
    def _keeps_engine(self, x: i32, y: i32, added: bool) -> bool:
        if self._roots:
            return Analysis._keeps_engine(self, x, y, added)
        tree = cython.cast(DominatorTree, self._guard.engine)
        if y == NONE:
            return added and tree.vertex_added(x) and self._add_exit(tree, x)
        if not Analysis._keeps_engine(self, x, y, added):
            return False
        last = self._exit_of[y]
        if added and last != self._exit_of[x] and last in self._starts:
            self._starts.remove(last)  # an edge now leaves its set
            self._network.remove_edge(self._virtual, last)
            return tree.edge_removed(self._virtual, last) and tree.idom[last] != ABSENT
        return tree.idom[y] != ABSENT

    @cython.cfunc
    def _add_exit(self, tree: DominatorTree, v: i32) -> bool:
        """Make an exit of a new vertex, which has no edges yet."""
        self._exit_of = grown(self._exit_of, v + 1, NONE)
        self._exit_of[v] = v
        self._starts.add(v)
        self._network.add_edge(self._virtual, v)
        return tree.edge_added(self._virtual, v)


def immediate_dominators(g: GraphLike[V], start: V) -> dict[V, V]:
    """Return the immediate dominator of each vertex that `start` reaches, but itself.

    >>> immediate_dominators([(1, 2), (2, 3), (4, 3)], 1)
    {2: 1, 3: 2}
    """
    if is_short_edge_list(g) and (found := _small_tree(g, start)) is not None:
        return found
    idoms: dict[V, Any] = Dominators(g, start).to_dict()  # one root leaves no None
    return idoms


@cython.cfunc
def _small_tree(edges: Any, start: Vertex) -> dict[Vertex, Vertex] | None:
    """Return the tree without making a `Graph`, or None if `start` is no vertex."""
    numbering: Numbering = Numbering()
    solver = borrow_solver()
    numbering.add_edges(edges, solver.tails, solver.heads)
    vertices, root = numbering.vertices, numbering.find(start)
    if root == NONE:
        return None
    solver.solve(len(vertices), root)
    found = {}
    for v in numbering.vertex_order(0):
        if (parent := solver.idom(v)) != NONE:
            found[vertices[v]] = vertices[parent]
    solver.give_back()
    return found


def dominance_frontiers(g: GraphLike[V], start: V) -> dict[V, set[V]]:
    """Return the dominance frontier of each vertex that `start` reaches.

    >>> dominance_frontiers([(1, 2), (2, 3), (1, 3)], 1)
    {1: set(), 2: {3}, 3: set()}
    """
    return Dominators(g, start).frontiers()


def verify_dominators(
    g: GraphLike[V],
    idoms: Mapping[V, V | None],
    *,
    root: V | None = None,
    roots: Iterable[V] | None = None,
    order: Iterable[V] | None = None,
) -> None:
    """Raise `CertificateError` unless `idoms` is the dominator tree of the graph.

    `idoms` is as from `Dominators.to_dict`, but a root may also map to None or to
    itself. Given a low-high `order`, the check runs no dominator algorithm and takes
    linear time. Otherwise it compares `idoms` with a tree that it has verified.

    >>> verify_dominators([(1, 2), (2, 3), (1, 3)], {2: 1, 3: 1}, root=1)
    """
    analysis: Dominators = Dominators(g, root, roots=roots, engine="recompute")
    top = analysis._single_root()
    vertex_index, virtual = analysis._vertex_index, analysis._virtual
    starts = np.array(analysis._find_roots(), np.int32)
    parent = claimed_parents(vertex_index, idoms, starts, virtual)
    if order is not None:
        listed = claimed_indices(vertex_index, collection(order, "order"), "the order")
        if virtual != NONE:
            listed = np.insert(listed, 0, virtual)
        analysis._check(top, parent.data, listed.data)
        return
    analysis.verify()
    check_same_tree(
        vertex_index, parent, np.asarray(analysis._solved().idom[: vertex_index.size])
    )
