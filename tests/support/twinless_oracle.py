"""Twinless connectivity and cut pairs by brute force, on an `oracle.Digraph`."""

from itertools import product

from tests.support.oracle import members, reach


def streets(model):
    """Return the edges of the underlying simple graph, as sorted positions."""
    return sorted({(min(arc), max(arc)) for arc in model.copies if arc[0] != arc[1]})


def bridges(edges, n):
    """Return the undirected edges whose ends nothing else joins."""
    neighbours = [0] * n

    def toggle(u, v):
        neighbours[u] ^= 1 << v
        neighbours[v] ^= 1 << u

    def is_bridge(u, v):
        toggle(u, v)
        joined = reach(neighbours, 1 << u, -1) >> v & 1
        toggle(u, v)
        return not joined

    for edge in edges:
        toggle(*edge)
    return [edge for edge in edges if is_bridge(*edge)]


def new_bridges(model):
    """Return the new bridges without each vertex, and without each edge."""
    edges, n = streets(model), len(model.vertices)
    old = bridges(edges, n)

    def new(left):
        return [model.edge(edge) for edge in bridges(left, n) if edge not in old]

    return (
        {model.vertices[v]: new([e for e in edges if v not in e]) for v in range(n)},
        {model.edge(gone): new([e for e in edges if e != gone]) for gone in edges},
    )


def components(model, alive, failed_arcs=()):
    """Return the twinless components as masks, by Raghavan's theorem."""
    succ, _ = model.neighbours_without(failed_arcs)
    found = []
    for piece in model.pieces(alive, failed_arcs):
        arcs = [(u, v) for u in members(piece) for v in members(succ[u] & piece)]
        edges = {(min(arc), max(arc)) for arc in arcs if arc[0] != arc[1]}
        cut = [arc for e in bridges(edges, len(succ)) for arc in (e, e[::-1])]
        every_copy = [arc for arc in cut for _ in range(model.copies[arc])]
        found += model.pieces(piece, [*failed_arcs, *every_copy])
    return found


def components_by_definition(model):
    """Try every way to drop one of each two twins; return the fewest components."""
    twins = [(e, e[::-1]) for e in streets(model) if model.succ[e[1]] >> e[0] & 1]
    twins = [pair for pair in twins if pair[0] in model.copies]
    choices = (
        [arc for arc in dropped for _ in range(model.copies[arc])]
        for dropped in product(*twins)
    )
    return min((model.pieces(model.everything, gone) for gone in choices), key=len)
