"""Random sequences of updates, applied to an analysis and to a model of its graph."""

from tests.support import oracle
from tests.support.generators import random_case

INSERTIONS = ["add_edge"] * 8 + ["add_edges", "add_vertex"]
DELETIONS = ["remove_edge"] * 8 + ["remove_edges", "remove_vertex"]
MIXED = INSERTIONS + DELETIONS


class Mirror:
    """What the update calls should make of a graph, in plain lists."""

    def __init__(self, case):
        model = case.model()
        self.vertices, self.edges = list(model.vertices), list(model.edges)
        self.multigraph = case.multigraph

    def model(self):
        return oracle.Digraph(
            self.edges, vertices=self.vertices, multigraph=self.multigraph
        )

    def add_vertex(self, v):
        if v not in self.vertices:
            self.vertices.append(v)

    def add_edge(self, u, v):
        self.add_vertex(u)
        self.add_vertex(v)
        if self.multigraph or (u, v) not in self.edges:
            self.edges.append((u, v))

    def add_edges(self, edges):
        for edge in edges:
            self.add_edge(*edge)

    def remove_edge(self, u, v):
        self.edges.remove((u, v))

    def remove_edges(self, edges):
        for edge in edges:
            self.edges.remove(edge)

    def remove_vertex(self, v):
        self.vertices.remove(v)
        self.edges = [edge for edge in self.edges if v not in edge]


def random_history(rng, kinds, steps, *, family=None, max_vertices=10):
    """Return a first graph, and edges that are worth adding to it.

    Where there are insertions, a family's graph starts with some or all of its
    edges held back, so that its shape appears on the way.
    """
    case = random_case(rng, family, max_vertices)
    held = rng.choice([0, steps // 2, steps, len(case.edges)]) * ("add_edge" in kinds)
    first = case.model().vertices[:1] if not case.vertices else case.vertices
    return case._replace(edges=case.edges[held:], vertices=first), case.edges[:held]


def random_updates(rng, mirror, kinds, steps, *, spare=(), keep=()):
    """Yield (method, arguments) for each update, after applying it to the mirror.

    Insertions prefer the `spare` edges and those that were removed. The vertices
    in `keep` stay.
    """
    spare, names = list(spare), [*mirror.vertices, "new", "newer"]

    def new_edge():
        if spare and rng.random() < 0.7:
            return spare.pop(rng.randrange(len(spare)))
        return rng.choice(names), rng.choice(names)

    for _ in range(steps):
        kind, removable = (
            rng.choice(kinds),
            [v for v in mirror.vertices if v not in keep],
        )
        if kind == "add_edge":
            arguments = new_edge()
        elif kind == "add_edges":
            arguments = ([new_edge() for _ in range(rng.randint(0, 4))],)
        elif kind == "add_vertex":
            arguments = (rng.choice(names),)
        elif kind == "remove_edge" and mirror.edges:
            arguments = rng.choice(mirror.edges)
            spare.append(arguments)
        elif kind == "remove_edges":
            arguments = (rng.sample(mirror.edges, min(len(mirror.edges), 3)),)
        elif kind == "remove_vertex" and removable:
            arguments = (rng.choice(removable),)
        else:
            continue
        getattr(mirror, kind)(*arguments)
        yield kind, arguments


def follow(rng, analysis, case, kinds, steps, **choices):
    """Update an analysis of `case` at random. Yield a model at first and each time."""
    mirror = Mirror(case)
    yield mirror.model()
    for kind, arguments in random_updates(rng, mirror, kinds, steps, **choices):
        getattr(analysis, kind)(*arguments)
        yield mirror.model()


def emptied(rng, analysis, case, keep=()):
    """Yield a model at first and after each deletion, until nothing is left to go."""
    mirror = Mirror(case)
    yield mirror.model()
    while mirror.edges or len(mirror.vertices) > len(keep):
        for kind, arguments in random_updates(rng, mirror, DELETIONS, 1, keep=keep):
            getattr(analysis, kind)(*arguments)
            if arguments != ([],):
                yield mirror.model()


def exits_of(model):
    sinks = [
        piece
        for piece in model.pieces(model.everything)
        if oracle.reach(model.succ, piece, model.everything) == piece
    ]
    return model.labels(sum(1 << piece.bit_length() - 1 for piece in sinks))
