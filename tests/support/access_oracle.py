"""Access and delay by their definitions, with one search for each failure."""

from math import inf


class Model:
    """`edges` is a list of (u, v, length); parallel copies keep their order in it."""

    def __init__(
        self, vertices, edges, sources, targets, weights, default=1, limit=inf
    ):
        self.vertices, self.edges = list(vertices), list(edges)
        self.sources, self.targets, self.limit = sources, targets, limit
        self.weight = lambda v: weights.get(v, default)

    def legs(self, vertices=(), edges=()):
        """Return the distances on each leg, without some vertices and edges."""
        left = [
            edge
            for i, edge in enumerate(self.edges)
            if i not in edges and edge[0] not in vertices and edge[1] not in vertices
        ]
        turned = [(v, u, length) for u, v, length in left]
        return [
            distances([s for s in starts if s not in vertices], way)
            for starts, way in ((self.sources, left), (self.targets, turned))
            if starts
        ]

    def served(self, vertices=(), edges=()):
        legs = self.legs(vertices, edges)
        return [v for v in self.vertices if all(v in leg for leg in legs)]

    def loss(self, vertices=(), edges=()):
        """Return who is cut off, their weight, and the delay."""
        before, after = self.served(), self.served(vertices, edges)
        cut_off = [v for v in before if v not in after and v not in vertices]
        legs = zip(self.legs(), self.legs(vertices, edges), strict=True)
        delay = sum(
            self.weight(v) * (new[v] - old[v])
            for old, new in legs
            for v in before
            if v in new
        )
        return cut_off, sum(map(self.weight, cut_off)), delay

    def late(self, vertices=(), edges=()):
        """Return the survivors that were within the limit on every leg, and are not."""
        before, after = (
            [v for v in self.vertices if all(self.in_time(leg, v) for leg in legs)]
            for legs in (self.legs(), self.legs(vertices, edges))
        )
        late = [v for v in before if v not in after and v not in vertices]
        return late, sum(map(self.weight, late))

    def in_time(self, leg, v):
        return v in leg and leg[v] <= self.limit

    def copies(self, u, v):
        return [i for i, edge in enumerate(self.edges) if edge[:2] == (u, v)]

    def shortest(self, u, v, but=()):
        left = [i for i in self.copies(u, v) if i not in but]
        return min(left, key=lambda i: self.edges[i][2])


def distances(starts, edges):
    """Bellman and Ford's algorithm."""
    found, changed = dict.fromkeys(starts, 0), True
    while changed:
        changed = False
        for u, v, length in edges:
            if found.get(u, inf) + length < found.get(v, inf):
                found[v], changed = found[u] + length, True
    return found
