# cython: nonecheck=True
"""Dominators: the vertices that every path from a root must pass."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import cython
import numpy as np
from numpy.typing import NDArray

from strongbridge._analysis import Analysis, tell_engine
from strongbridge._inputs.arguments import items_of
from strongbridge._inputs.claimed_trees import (
    check_same_tree,
    claimed_indices,
    claimed_parents,
    vertex_on_cycle,
)
from strongbridge._inputs.edge_lists import Numbering, is_short_edge_list
from strongbridge._inputs.hints import EdgesLike, EngineName, V
from strongbridge._inputs.numbering import checked_edges, collection
from strongbridge._inputs.vertex_index import Edge, Vertex, show
from strongbridge._inputs.weights import (
    Weights,
    checked_number,
    given_weights,
    weight_of_vertex,
)
from strongbridge._kernels.base.adjacency import Adjacency
from strongbridge._kernels.base.arrays import NONE, Vec, grown, ints
from strongbridge._kernels.base.ctype import Ints, i32, poll_signals
from strongbridge._kernels.base.forest import ABSENT, added_up
from strongbridge._kernels.base.interface import Engine
from strongbridge._kernels.base.keys import keys_of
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
    The dominator tree of a graph: the vertices that every path from a root passes.

    `u` *dominates* `v` if every path from a root to `v` passes `u`. The nearest such
    vertex but `v` itself is its *immediate dominator*. The analysis holds its own
    graph, which can change: every answer follows the updates.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    root : vertex, optional
        Where all paths start.
    roots : iterable, optional
        Several roots in its place. By default they are the graph's own `roots`. A
        vertex that they reach by separate ways has no immediate dominator.
    engine : {"auto", "recompute", "incremental", "decremental"}, default "auto"
        How the answers are kept current. It changes what updates cost, never the
        answers.

    Notes
    -----
    The first query builds the tree, in O(m log n) time. The methods give their cost
    after that. A call on a vertex that no root reaches raises `UnreachableError`,
    but for `is_reachable`, `dominates` and `iterated_frontier`.

    Examples
    --------
    >>> import strongbridge as sb
    >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
    >>> tree.idom(4), tree.dominates(2, 4), tree.dominators(5)
    (1, False, [5, 4, 1])
    >>> sb.Dominators(tree.graph, roots=[2, 3]).to_dict()
    {4: None, 5: 4}
    """

    _roots: dict[Vertex, None]  # those that were named, in vertex order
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
        self._roots, self._paths = {}, None
        if one is not None:
            self._roots[self._names.at(self._names.index(one))] = None
        elif named is not None:
            indices = sorted({self._names.index(v) for v in collection(named, what)})
            if not indices:
                raise ArgumentError(f"{what} is empty")
            self._roots = {self._names.at(v): None for v in indices}

    @cython.cfunc
    def _options(self) -> dict[str, Any]:
        return {"roots": list(self._roots)}

    @cython.cfunc
    def _engine_follows_alone(self) -> bool:
        return len(self._roots) > 0

    @cython.cfunc
    def _check_removable(self, v: i32) -> None:
        if (vertex := self._names.at(v)) in self._roots:
            what = "an exit" if self._reversed else "a root"
            raise ArgumentError(f"{show(vertex)} is {what}, so it must stay")

    @cython.cfunc
    def _build(self) -> Engine:
        root, network = self._single_root(), self._network
        return ENGINES[self._engine_name](network.succ, network.pred, root, self._stats)

    @cython.cfunc
    def _single_root(self) -> i32:
        """Return the only root that was named, or else the hub."""
        if not self._roots:  # the hub's edges would hide the exits
            self._join_hub((), ())
        starts = self._find_roots()
        self._starts = set(starts)
        return starts[0] if len(self._roots) == 1 else self._join_hub(starts, ())

    @cython.cfunc
    def _find_roots(self) -> list[int]:
        return [self._names.index(v) for v in self._roots]

    @cython.cfunc
    def _solved(self) -> DominatorTree:
        return cython.cast(DominatorTree, self._current_engine())

    @cython.cfunc
    def _by_reachable(self, values: list[Any]) -> dict[Vertex, Any]:
        """Return the value of each reachable vertex, from a list by index."""
        tree, found = self._solved(), {}
        for v in range(self._names.size):
            poll_signals(v)
            if tree.idom[v] != ABSENT and v != self._hub:
                found[self._names.at(v)] = values[v]
        return found

    @cython.cfunc
    def _reachable(self, v: Vertex) -> i32:
        i = self._names.index(v)
        if self._solved().idom[i] == ABSENT:
            way = "from {} to an exit" if self._reversed else "from a root to {}"
            raise UnreachableError(f"no path leads {way.format(show(v))}")
        return i

    @cython.cfunc
    def _edges(self, tails: Any, heads: Any) -> list[Edge]:
        """Return the real ones of these edges, in the caller's direction and order."""
        real = np.asarray(tails) != self._hub
        tails, heads = np.asarray(tails)[real], np.asarray(heads)[real]
        if self._reversed:
            tails, heads = heads, tails
        return self._names.sorted_edges(keys_of(tails, heads))

    def idom(self, v: V) -> V | None:
        """Return the immediate dominator of `v`, or None if it has none. O(1) time."""
        with self._guard:
            i = self._reachable(v)
            found: V | None = self._names.at(self._solved().idom[i])
            return found

    def dominates(self, u: V, v: V) -> bool:
        """Return whether every path from a root to `v` passes `u`.

        A vertex dominates itself. It is False if either vertex is unreachable.

        Notes
        -----
        Amortised O(1) time. At first and after each update, calls climb the tree,
        until they have cost O(n) in all. Then the tree is numbered, in O(n) time.
        """
        self._guard.acquire()
        try:
            i, j = self._names.index(u), self._names.index(v)
            return self._solved().dominates(i, j)
        except BaseException as error:
            self._guard.recover(error)
            raise
        finally:
            self._guard.release()

    def is_reachable(self, v: V) -> bool:
        """Return whether a path leads from a root to `v`. O(1) time."""
        with self._guard:
            i = self._names.index(v)
            return self._solved().idom[i] != ABSENT

    def dominators(self, v: V) -> list[V]:
        """List all dominators of `v`, from `v` itself up to the topmost."""
        with self._guard:
            i, tree, found = self._reachable(v), self._solved(), []
            while i != NONE and i != self._hub:
                found.append(self._names.at(i))
                i = tree.idom[i]
            return found

    def children(self, v: V | None) -> list[V]:
        """List the vertices whose immediate dominator is `v`.

        `children(None)` gives those of depth 0. The time follows the length of the
        list, but the first call after an update may take O(n).
        """
        with self._guard:
            tree = self._solved()
            if v is None and self._hub == NONE:
                return list(self._roots)
            i = self._hub if v is None else self._reachable(v)
            return self._names.take(tree.children(i))

    def depth(self, v: V) -> int:
        """Return the number of dominators of `v` other than itself. O(1) time."""
        with self._guard:
            i = self._reachable(v)
            return self._solved().depth[i] - (self._hub != NONE)

    def nearest_common_dominator(self, u: V, v: V) -> V | None:
        """Return the deepest vertex that dominates both `u` and `v`, or None.

        It takes amortised O(1) time, as `dominates` does.
        """
        with self._guard:
            i, j = self._reachable(u), self._reachable(v)
            found: V | None = self._names.at(self._solved().common_dominator(i, j))
            return found

    def to_array(self) -> NDArray[np.int32]:
        """Return the tree as an array in the order of `graph.vertices`. O(n) time.

        Each entry is the position of that vertex's immediate dominator: -1 if it has
        none, and -2 if it is unreachable.
        """
        with self._guard:
            idom = np.array(self._solved().idom[: self._names.size])
            if not self._network.hidden.size:
                return idom
            visible = self._network.visible()
            position = np.where(visible, np.cumsum(visible) - 1, NONE)
            position = np.append(position, [ABSENT, NONE]).astype(np.int32)
            return position.take(idom[visible])

    def to_dict(self) -> dict[V, V | None]:
        """Return `{v: idom(v)}` for the reachable vertices but the roots. O(n) time."""
        with self._guard:
            return self._parent_dict(self._solved().idom)

    @cython.cfunc
    def _parent_dict(self, parents: Ints) -> dict[Vertex, Vertex]:
        found = {}
        for v in range(self._names.size):
            poll_signals(v)
            if parents[v] >= 0 and v not in self._starts:
                found[self._names.at(v)] = self._names.at(parents[v])
        return found

    def bridges(self) -> list[tuple[V, V]]:
        """List the edges that lie on every path from a root to their target.

        It takes linear time.
        """
        with self._guard:
            heads = np.asarray(self._solved().bridge_heads())
            return self._edges(np.asarray(self._solved().idom).take(heads), heads)

    def frontiers(self) -> dict[V, set[V]]:
        """Return the dominance frontier of every reachable vertex, as `{u: set}`.

        That of `u` holds each `v` such that `u` dominates a predecessor of `v`, but
        does not dominate `v` or is `v`. The time is linear in the graph and the answer.
        """
        with self._guard:
            tree = self._solved()
            lists: Adjacency = dominance_frontier_lists(tree.pred, tree.idom)
            names = [self._names.at(v) for v in range(lists.n)]
            found: dict[Vertex, set[Vertex]] = {}
            for u in range(lists.n):
                poll_signals(u)
                if tree.idom[u] != ABSENT and u != self._hub:
                    frontier: set[Vertex] = set()
                    found[names[u]] = frontier
                    for e in range(lists.start[u], lists.stop[u]):
                        poll_signals(e)
                        frontier.add(names[lists.head[e]])
            return found

    def retained_sizes(self, weights: Weights = None) -> dict[V, Any]:
        """Return the weight of all that each vertex dominates, itself included.

        In a heap, that is the memory that an object alone keeps alive. O(n) time.

        Parameters
        ----------
        weights : mapping, str or array, optional
            Finite non-negative numbers, 1 where missing: a mapping, an attribute's
            name, or an array in the order of `graph.vertices`.

        Returns
        -------
        dict
            `{v: total}` for the reachable vertices. Sums of integers are exact at any
            size.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
        >>> tree.retained_sizes({5: 100})
        {1: 104, 2: 1, 3: 1, 4: 101, 5: 100}
        """
        given: Any = items_of(weights, "weights") if hasattr(weights, "items") else None
        with self._guard:
            tree = self._solved()
            sizes: Any = np.ones(self._names.size, np.int64)
            if given is None and weights is not None:
                own = indexed(self._current_graph())
                names, attributes = own.vertex_index, own.attributes
                places, values = given_weights(weights, names, attributes)
                places = np.flatnonzero(self._network.visible())[places]
                if values.dtype != object and np.all((values >= 0) & (values < np.inf)):
                    sizes = sizes.astype(values.dtype)
                    sizes[places] = values
                else:
                    given = zip(self._names.take(places), values.tolist(), strict=True)
            if given is not None:
                listed: list[Any] = [1] * len(sizes)
                for v, size in given:
                    listed[self._names.index(v)] = _checked_size(v, size)
                sizes = np.fromiter(listed, object, len(listed))
            return self._by_reachable(added_up(tree.idom[: len(sizes)], sizes))

    def iterated_frontier(self, vertices: Iterable[V]) -> set[V]:
        """Return the set of some vertices' frontiers, their frontiers, and so on.

        These are the places that need a φ-function for a variable that is assigned at
        `vertices`. Unreachable ones are ignored. It takes linear time.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
        >>> tree.iterated_frontier([2])
        {4}
        """
        if type(vertices) not in (list, tuple, set):
            vertices = list(collection(vertices, "vertices"))
        with self._guard:
            starts: Vec = Vec()
            for v in vertices:
                poll_signals(starts.size)
                starts.push(self._names.index(v))
            tree = self._solved()
            found = iterated_frontier_of(
                tree.succ, tree.idom, tree.depth, starts.view()
            )
            return set(self._names.at_each(found))

    def loops(self) -> list[Loop[V]]:
        """List the natural loops, each after those around it. O(m log n) time.

        An edge to a vertex that dominates its source closes a loop at that *header*.
        A cycle with several ways in is no such loop; see `is_reducible`.

        Returns
        -------
        list of Loop
        """
        with self._guard:
            tree = self._solved()
            found = NaturalLoops(tree.pred, tree.forest())
            return listed_loops(found, self._names, self._reversed)

    def is_reducible(self) -> bool:
        """Return whether every reachable cycle has a vertex that dominates the rest.

        It takes linear time.
        """
        with self._guard:
            tree = self._solved()
            return has_only_natural_loops(tree.succ, tree.forest())

    def track_changes(self) -> ChangeCursor[Moves[V]]:
        """Return a cursor that tells which immediate dominators change.

        Each caller takes a cursor of its own. Under the default engine a poll's time
        follows what has moved, and else it is O(n).

        Returns
        -------
        cursor
            Its `poll()` gives the net change since the last poll, as
            `{v: (old idom, new idom)}`. `UNREACHABLE` stands for the idom of a vertex
            that is unreachable or not in the graph.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (2, 3)], 1)
        >>> cursor = tree.track_changes()
        >>> tree.add_edges([(1, 3), (3, 4)])
        >>> cursor.poll()
        {3: (2, 1), 4: (UNREACHABLE, 3)}
        """
        tracker = MoveTracker()
        self._show_tree(tracker.start)
        return ChangeCursor(partial(self._show_tree, tracker.poll))

    def _show_tree(self, to: Callable[..., Any]) -> Any:
        with self._guard:
            tree = self._solved()
            idom = np.asarray(tree.idom)[: self._names.size]
            return to(idom, self._names, self._network, tree.journal())

    def low_high_order(self) -> list[V]:
        """List the reachable vertices in an order that proves the tree right.

        It is a preorder of the tree. Each vertex but a root has an edge from its
        immediate dominator, or else one from an earlier vertex and one from a later
        vertex that it does not dominate. It takes O(n) time; see also `verify`.
        """
        with self._guard:
            order: Ints = self._solved().certificate().order()
            return self._names.take(order if self._hub == NONE else order[1:])

    def divergent_trees(self) -> tuple[dict[V, V], dict[V, V]]:
        """Return two spanning trees that share only bridges. O(n) time.

        Parallel edges count as different. If `u` is not after `v` in
        `low_high_order()`, the first tree's path to `u` and the second's to `v` share
        only common dominators.

        Returns
        -------
        first, second : dict
            Each is `{vertex: parent}`, without the roots.
        """
        with self._guard:
            trees = self._solved().certificate()
            return self._parent_dict(trees.low), self._parent_dict(trees.high)

    def disjoint_paths(self, u: V, v: V) -> tuple[list[V], list[V]]:
        """Return paths from a root to `u` and to `v` that share only dominators.

        They share only the common dominators of the two. `u` may be `v`.

        Returns
        -------
        to_u, to_v : list
            The vertices of each path. Together they are as short as can be.

        Notes
        -----
        A search near the paths finds them, in O(m log n) time at worst. The
        incremental engine gives any such paths instead, in time that follows their
        length.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
        >>> sorted(tree.disjoint_paths(4, 4))
        [[1, 2, 4], [1, 3, 4]]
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
        """Return a shortest path from a root to `v` that does not pass `w`.

        It is None if `w` dominates `v`. The notes on `disjoint_paths` apply.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
        >>> tree.path_avoiding(5, 2), tree.path_avoiding(5, 4)
        ([1, 3, 4, 5], None)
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
        updates = self._stats.updates
        if kept is None or kept.pred is not tree.pred or kept.version != updates:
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
        path = [self._names.at(v) for v in indices[first:]]
        return path[::-1] if self._reversed else path

    def fault_tolerant_edges(self, tree: EdgesLike[V] = ()) -> list[tuple[V, V]]:
        """List the fewest edges that give a tree the dominators of the whole graph.

        With them, after any one vertex fails, the tree still reaches all that the
        graph does. It takes O(n) time, besides looking up the tree's edges.

        Parameters
        ----------
        tree : iterable of pairs, optional
            The edges of a spanning tree from the roots, or some of them.

        Raises
        ------
        Error
            If an edge is unknown or unreachable, two enter one vertex, they form a
            cycle, or one leads to a dominator of its source. It names the vertex.

        Examples
        --------
        >>> import strongbridge as sb
        >>> tree = sb.Dominators([(1, 2), (1, 3), (2, 4), (3, 4), (4, 5)], 1)
        >>> tree.fault_tolerant_edges([(1, 2), (1, 3), (2, 4), (4, 5)])
        [(3, 4)]
        """
        edges = checked_edges(tree, "tree")
        with self._guard:
            tails, heads = missing_edges(self._solved(), self._forest_parents(edges))
            return self._edges(tails, heads)

    @cython.cfunc
    def _forest_parents(self, edges: list[Edge]) -> Ints:
        tree = self._solved()
        parent: Ints = ints(self._names.size, NONE)
        for k, edge in enumerate(edges):
            poll_signals(k)
            u, v = edge[::-1] if self._reversed else edge
            self._check_edge(self._names.index(u), self._names.index(v), 1)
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
            vertex = show(self._names.at(looped))
            raise ArgumentError(f"the tree has a cycle through {vertex}")
        return parent

    def verify(self) -> None:
        """Check the tree against its low-high order, or raise `CertificateError`.

        The check takes linear time, and shares no code with the algorithms that find
        the two. Finding the order takes O(m log n) time, at first and again after an
        update, unless the engine is "incremental".
        """
        with self._guard:
            tree = self._solved()
            self._check(tree.root, tree.idom, tree.certificate().order())

    @cython.cfunc
    def _check(self, root: i32, parent: Ints, order: Ints) -> None:
        try:
            check_tree(self._network.succ, root, parent, order)
        except Flaw as flaw:
            v, u = self._names.take(flaw.args[1:])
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
    The post-dominator tree of a graph: what every path to an exit passes.

    It has the calls of `Dominators`, on the reversed graph. Edges and paths, given or
    returned, keep your graph's direction, so a path ends at an exit. A parent in
    `divergent_trees()` is the next vertex on the way there. `frontiers()` maps each
    vertex to the branches that it is control dependent on.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    exit : vertex, optional
        Where all paths end.
    exits : iterable, optional
        Several exits in its place. With none named, the exits follow the graph: the
        last vertex of each strong component that no edge leaves. That covers endless
        loops too.
    engine : {"auto", "recompute", "incremental", "decremental"}, default "auto"
        How the answers are kept current. It changes what updates cost, never the
        answers.

    Examples
    --------
    >>> import strongbridge as sb
    >>> program = {"if": ["then", "spin"], "then": ["end"], "spin": ["spin"]}
    >>> flow = sb.PostDominators(program)
    >>> flow.exits
    ['spin', 'end']
    >>> flow.frontiers()["then"]
    {'if'}
    >>> flow.path_avoiding("if", "spin")
    ['if', 'then', 'end']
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
            if not self._roots:
                self._solved()
            return list(self._roots) or self._names.take(sorted(self._starts))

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
        tree = cython.cast(DominatorTree, self._guard.engine)
        if self._roots:
            return tell_engine(tree, x, y, added)
        if y == NONE:
            return added and tree.vertex_added(x) and self._add_exit(tree, x)
        if not tell_engine(tree, x, y, added):
            return False
        last = self._exit_of[y]
        if added and last != self._exit_of[x] and last in self._starts:
            self._starts.remove(last)  # an edge now leaves its set
            self._network.remove_edge(self._hub, last)
            return tree.edge_removed(self._hub, last) and tree.idom[last] != ABSENT
        return tree.idom[y] != ABSENT

    @cython.cfunc
    def _add_exit(self, tree: DominatorTree, v: i32) -> bool:
        """Make an exit of a new vertex, which has no edges yet."""
        self._exit_of = grown(self._exit_of, v + 1, NONE)
        self._exit_of[v] = v
        self._starts.add(v)
        self._network.add_edge(self._hub, v)
        return tree.edge_added(self._hub, v)


@cython.cfunc
def _checked_size(v: Vertex, size: Any) -> object:
    """Return a weight as Python's own number. It has no limit but infinity."""
    if type(size) in (int, float) and 0 <= size < math.inf:
        return size
    return checked_number(size, weight_of_vertex(v), math.inf)


def immediate_dominators(g: GraphLike[V], start: V) -> dict[V, V]:
    """Return the immediate dominator of each vertex that `start` reaches.

    Each call analyses the graph afresh, in near-linear time. For several questions,
    keep a `Dominators`.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    start : vertex
        The root.

    Returns
    -------
    dict
        `{vertex: immediate dominator}`, without `start`, as in NetworkX 3.6.

    Examples
    --------
    >>> import strongbridge as sb
    >>> sb.immediate_dominators([(1, 2), (2, 3), (4, 3)], 1)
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

    Each call analyses the graph afresh; see `Dominators.frontiers`.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    start : vertex
        The root.

    Returns
    -------
    dict
        `{vertex: set of vertices}`, as in NetworkX 3.6.

    Examples
    --------
    >>> import strongbridge as sb
    >>> sb.dominance_frontiers([(1, 2), (2, 3), (1, 3)], 1)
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
    """Check that a tree from anywhere is the dominator tree of a graph.

    To check post-dominators, pass the reversed graph, with the exits as roots.

    Parameters
    ----------
    g : graph-like
        Anything that `as_graph` takes.
    idoms : mapping
        The tree, as from `Dominators.to_dict`. A root may also map to None or to
        itself.
    root, roots : optional
        As for `Dominators`.
    order : iterable, optional
        A low-high order. With it, the check runs no dominator algorithm and takes
        linear time. Without, it compares `idoms` with a tree that it has verified, in
        near-linear time.

    Raises
    ------
    CertificateError
        If the tree or the order is wrong.

    Examples
    --------
    >>> import strongbridge as sb
    >>> edges = [(1, 2), (2, 3), (1, 3)]
    >>> sb.verify_dominators(edges, {2: 1, 3: 1}, root=1)
    >>> sb.verify_dominators(edges, {2: 1, 3: 2}, root=1)
    Traceback (most recent call last):
    strongbridge.errors.CertificateError: the immediate dominator of 3 is 1, not 2
    """
    analysis: Dominators = Dominators(g, root, roots=roots, engine="recompute")
    top = analysis._single_root()
    names, hub = analysis._names, analysis._hub
    parent = claimed_parents(
        names, idoms, np.array(sorted(analysis._starts), np.int32), hub
    )
    if order is None:
        analysis.verify()
        check_same_tree(
            names, parent, np.asarray(analysis._solved().idom[: names.size])
        )
    else:
        listed = claimed_indices(names, collection(order, "order"), "the order")
        listed = listed if hub == NONE else np.insert(listed, 0, hub)
        analysis._check(top, parent.data, listed.data)
