"""Every answer by brute force, from the definitions. It imports nothing of ours.

Inside, a vertex is its position in vertex order and a set of vertices is a bit
mask. Public methods take and return labels. All objects are immutable and cache
what they compute: after an update, make new ones.
"""

from collections import Counter
from functools import cached_property, reduce
from operator import and_
from typing import NamedTuple


def members(mask):
    """Return the positions of the set bits, ascending."""
    found = []
    while mask:
        found.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return found


def reach(neighbours, sources, alive):
    """Return what the sources reach through the vertices that are alive."""
    seen = todo = sources & alive
    while todo:
        v = todo.bit_length() - 1
        new = neighbours[v] & alive & ~seen
        seen |= new
        todo ^= new | 1 << v
    return seen


def maximal(sets):
    """Return the masks that lie inside no other."""
    sets = set(sets)
    return [s for s in sets if not any(s != t and s & t == s for t in sets)]


def cliques(related, chosen, candidates):
    """Yield sets of pairwise related vertices, all the maximal ones among them."""
    if not candidates:
        yield chosen
        return
    pivot = candidates.bit_length() - 1
    for v in members(candidates & ~related[pivot] | 1 << pivot):
        candidates ^= 1 << v
        yield from cliques(related, chosen | 1 << v, candidates & related[v])


class Digraph:
    """What `Graph` should make of the same arguments."""

    def __init__(self, edges=(), *, vertices=(), multigraph=False):
        edges = list(edges)
        first = dict.fromkeys(vertices)
        rest = list(dict.fromkeys(v for edge in edges for v in edge if v not in first))
        if all(type(v) is int for v in rest):
            rest.sort()
        self.vertices = (*first, *rest)
        self.multigraph = multigraph
        self.position = {v: i for i, v in enumerate(self.vertices)}
        self.everything = (1 << len(self.vertices)) - 1
        arcs = [self.arc(u, v) for u, v in edges]
        self.copies = Counter(sorted(arcs if multigraph else set(arcs)))
        self.edges = tuple(map(self.edge, self.copies.elements()))
        self.succ, self.pred = [0] * len(self.vertices), [0] * len(self.vertices)
        for u, v in self.copies:
            self.succ[u] |= 1 << v
            self.pred[v] |= 1 << u

    def __repr__(self):
        edges, vertices = list(self.edges), list(self.vertices)
        return f"Digraph({edges}, {vertices=}, multigraph={self.multigraph})"

    def with_edges(self, edges):
        return Digraph(edges, vertices=self.vertices, multigraph=self.multigraph)

    def arc(self, u, v):
        return self.position[u], self.position[v]

    def edge(self, arc):
        return self.vertices[arc[0]], self.vertices[arc[1]]

    def mask(self, labels):
        return sum({1 << self.position[v] for v in labels})

    def labels(self, mask):
        return [self.vertices[v] for v in members(mask)]

    def largest_first(self, masks):
        """Return the masks as sets of labels; vertex order breaks ties."""
        masks = sorted(masks, key=lambda mask: (-mask.bit_count(), members(mask)))
        return [frozenset(self.labels(mask)) for mask in masks]

    def neighbours_without(self, arcs):
        """Return the successors and predecessors once one copy of each arc is gone."""
        succ, pred = self.succ.copy(), self.pred.copy()
        for u, v in arcs:
            if arcs.count((u, v)) >= self.copies[u, v]:
                succ[u] &= ~(1 << v)
                pred[v] &= ~(1 << u)
        return succ, pred

    def pieces(self, alive, failed_arcs=()):
        """Return the strongly connected components of some vertices, as masks."""
        succ, pred = self.neighbours_without(failed_arcs)
        found = []
        while alive:
            first = alive & -alive
            found.append(reach(pred, first, reach(succ, first, alive)))
            alive ^= found[-1]
        return found


class Dominators:
    """u dominates v if the roots reach v, but not once u is gone."""

    direction = 1  # the step that turns an edge or a path the caller's way

    def __init__(self, graph, roots):
        self.graph, self._roots = graph, graph.mask(roots)
        self.roots = graph.labels(self._roots)
        self._reached = reach(graph.succ, self._roots, graph.everything)
        self.reachable = graph.labels(self._reached)
        above = {v: [] for v in self.reachable}
        below = {}
        for u in self.reachable:
            others = graph.everything ^ graph.mask([u])
            below[u] = self._reached ^ reach(graph.succ, self._roots, others)
            for v in graph.labels(below[u]):
                above[v].append(u)
        self._chain = {
            v: sorted(found, key=lambda u: below[u].bit_count())
            for v, found in above.items()
        }

    def is_reachable(self, v):
        return v in self._chain

    def dominates(self, u, v):
        return u in self._chain.get(v, ())

    def dominators(self, v):
        return self._chain[v]

    def idom(self, v):
        return self._chain[v][1] if self.depth(v) else None

    def depth(self, v):
        return len(self._chain[v]) - 1

    def children(self, v):
        return [w for w in self.reachable if self.idom(w) == v]

    def nearest_common_dominator(self, u, v):
        return next((w for w in self._chain[u] if w in self._chain[v]), None)

    def to_dict(self):
        return {v: self.idom(v) for v in self.graph.labels(self._reached ^ self._roots)}

    def to_array(self):
        return [
            self.graph.position.get(self.idom(v), -1) if self.is_reachable(v) else -2
            for v in self.graph.vertices
        ]

    def bridges(self):
        graph = self.graph

        def reached_without(arc):
            succ, _ = graph.neighbours_without([arc])
            return reach(succ, self._roots, graph.everything)

        arcs = [
            arc[:: self.direction]
            for arc in graph.copies
            if (self._reached ^ reached_without(arc)) >> arc[1] & 1
        ]
        return list(map(graph.edge, sorted(arcs)))

    def frontiers(self):
        found = {u: set() for u in self.reachable}
        for tail, v in self.graph.edges:
            for u in self._chain.get(tail, ()):
                if u == v or not self.dominates(u, v):
                    found[u].add(v)
        return found

    def retained_sizes(self, weights=None):
        found = dict.fromkeys(self.reachable, 0)
        for v, chain in self._chain.items():
            for u in chain:
                found[u] += (weights or {}).get(v, 1)
        return found

    def is_low_high(self, order):
        """Return whether this is a low-high order of the dominator tree."""
        if Counter(order) != Counter(self.reachable):
            return False
        place = {v: i for i, v in enumerate(order)}
        for i, v in enumerate(order):
            above = self.idom(v)
            if above is not None and not (i and self.dominates(above, order[i - 1])):
                return False  # no preorder
            if v in self.roots:
                continue
            tails = self.graph.labels(self.graph.pred[self.graph.position[v]])
            ways_in = [u for u in tails if u in place and not self.dominates(v, u)]
            if above not in ways_in and len({place[u] < i for u in ways_in}) < 2:
                return False
        return True

    def is_kept_by(self, edges):
        """Return whether some of the edges give the same dominators as all."""
        part = Dominators(self.graph.with_edges(edges), self.roots)
        return part.to_dict() == self.to_dict()


class PostDominators(Dominators):
    """`graph` is the reverse of the one that is given."""

    direction = -1

    def __init__(self, graph, exits):
        super().__init__(graph.with_edges((v, u) for u, v in graph.edges), exits)


class Numbers(NamedTuple):
    """The figures of a failure."""

    n_components: int
    largest: int
    smallest: int
    lost_pairs: int
    cut_off: int


class Failure:
    """The graph without some vertices, and without one copy of some edges."""

    def __init__(self, whole, vertices=(), edges=()):
        self.whole, self.graph = whole, whole.graph
        self._failed = self.graph.mask(vertices)
        arcs = [self.graph.arc(u, v) for u, v in edges]
        self.pieces = self.graph.pieces(self.graph.everything ^ self._failed, arcs)
        self.splits = len(self.pieces) > len(whole.pieces)

    @cached_property
    def piece_of(self):
        """For each position its component, which is empty for a failed vertex."""
        found = [0] * len(self.graph.vertices)
        for piece in self.pieces:
            for v in members(piece):
                found[v] = piece
        return found

    @cached_property
    def _cut_off(self):
        def size(piece):
            return self.whole.weight(piece), piece.bit_count(), -members(piece)[0]

        kept = sum(
            max((p for p in self.pieces if p & component), key=size, default=0)
            for component in self.whole.pieces
        )
        return self.graph.everything ^ self._failed ^ kept

    @cached_property
    def numbers(self):
        weight = self.whole.weight
        sizes = [weight(piece) for piece in self.pieces]
        ordered_pairs = sum(
            weight(piece) * weight(component & ~piece & ~self._failed)
            for component in self.whole.pieces
            for piece in self.pieces
            if piece & component
        )
        return Numbers(
            n_components=len(sizes),
            largest=max(sizes, default=0),
            smallest=min(sizes, default=0),
            lost_pairs=ordered_pairs // 2,
            cut_off=weight(self._cut_off),
        )

    def cut_off_vertices(self):
        return self.graph.labels(self._cut_off)

    def components(self):
        return self.graph.largest_first(self.pieces)

    def component(self, v):
        return frozenset(self.graph.labels(self.piece_of[self.graph.position[v]]))

    def strongly_connected(self, u, v):
        return _related(self.graph, self.piece_of, u, v)


class Connectivity:
    """Remove each edge and each vertex in turn, and look at what is left."""

    def __init__(self, graph, weights=None):
        self.graph = graph
        self.pieces = graph.pieces(graph.everything)
        self._weights = [(weights or {}).get(v, 1) for v in graph.vertices]
        self._known_weights = {}
        self._intact = self.without()

    def weight(self, mask):
        if mask not in self._known_weights:
            self._known_weights[mask] = sum(self._weights[v] for v in members(mask))
        return self._known_weights[mask]

    def without(self, *, vertices=(), edges=()):
        return Failure(self, vertices, edges)

    @cached_property
    def vertex_failures(self):
        return {v: self.without(vertices=[v]) for v in self.graph.vertices}

    @cached_property
    def edge_failures(self):
        return {e: self.without(edges=[e]) for e in dict.fromkeys(self.graph.edges)}

    def strong_components(self):
        return self._intact.components()

    def strongly_connected(self, u, v):
        return self._intact.strongly_connected(u, v)

    def strong_bridges(self):
        return [e for e, failure in self.edge_failures.items() if failure.splits]

    def strong_articulation_points(self):
        return [v for v, failure in self.vertex_failures.items() if failure.splits]

    def rank_vertices(self, by):
        return _ranked(self.vertex_failures, by)

    def rank_edges(self, by):
        return _ranked(self.edge_failures, by)

    def separating_edges(self, u, v):
        return _separating(self.edge_failures, u, v)

    def separating_vertices(self, u, v):
        return [w for w in _separating(self.vertex_failures, u, v) if w not in (u, v)]

    @cached_property
    def _after_any_edge(self):
        """For each position, what stays strongly connected with it."""
        failures = [self._intact, *self.edge_failures.values()]
        rows = (failure.piece_of for failure in failures)
        return [reduce(and_, column) for column in zip(*rows, strict=True)]

    @cached_property
    def _after_any_vertex(self):
        related = self._intact.piece_of.copy()
        for w, failure in enumerate(self.vertex_failures.values()):
            for v, piece in enumerate(failure.piece_of):
                if v != w:
                    related[v] &= piece | 1 << w
        return related

    @cached_property
    def _after_anything(self):
        return list(map(and_, self._after_any_edge, self._after_any_vertex))

    def two_edge_connected(self, u, v):
        return _related(self.graph, self._after_any_edge, u, v)

    def vertex_resilient(self, u, v):
        return _related(self.graph, self._after_any_vertex, u, v)

    def two_vertex_connected(self, u, v):
        return _related(self.graph, self._after_anything, u, v)

    def two_edge_components(self):
        return self.graph.largest_first(set(self._after_any_edge))

    def vertex_resilient_components(self):
        return self._blocks(self._after_any_vertex)

    def two_vertex_components(self):
        return self._blocks(self._after_anything)

    def _blocks(self, related):
        found = maximal(cliques(related, 0, self.graph.everything))
        return self.graph.largest_first(s for s in found if s.bit_count() >= 2)

    def two_edge_subgraphs(self):
        def parts(s):
            inside = (a for a in self.graph.copies if s >> a[0] & s >> a[1] & 1)
            return (self.graph.pieces(s, [arc]) for arc in inside)

        return self._unsplittable(parts, 1)

    def two_vertex_subgraphs(self):
        def parts(s):
            for v in members(s):
                yield [piece | 1 << v for piece in self.graph.pieces(s ^ 1 << v)]

        return self._unsplittable(parts, 3)

    def _unsplittable(self, parts, least):
        """Return the maximal strongly connected sets that no failure splits.

        `parts(s)` gives, failure by failure, the parts that s falls into. A set
        that withstands every failure lies whole in one of them.
        """
        found, todo = [], self.pieces.copy()
        while todo:
            if (s := todo.pop()).bit_count() < least:
                continue
            if split := next((p for p in parts(s) if len(p) > 1), None):
                todo += [piece for part in split for piece in self.graph.pieces(part)]
            else:
                found.append(s)
        return self.graph.largest_first(maximal(found))


def _related(graph, masks, u, v):
    return bool(masks[graph.position[u]] >> graph.position[v] & 1)


def _separating(failures, u, v):
    return [key for key, left in failures.items() if not left.strongly_connected(u, v)]


def _ranked(failures, by):
    """Return the keys of the failures that split something, worst first."""
    return sorted(
        (key for key, failure in failures.items() if failure.splits),
        key=lambda key: getattr(failures[key].numbers, by),
        reverse=by != "largest",
    )
