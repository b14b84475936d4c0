"""Random maps, and what a driver can reach on them, by one search over every node."""

import io
import random
from collections import Counter, defaultdict
from itertools import pairwise

import networkx as nx

import strongbridge as sb
from tests.support.maps import relation

KINDS = {"building": "house", "amenity": "station", "shop": "bakery"}
OUTSIDE = "outside"
LEGS = [("amenity", None), (None, "amenity"), ("amenity", "shop")]


class Town:
    """Ways between a few junctions, with places, barriers and banned turns.

    Each place is an inner node of a way, so there is no doubt where it lies.
    """

    def __init__(self, seed, *, bans=3, border=0):
        rng = random.Random(seed)
        junctions = list(range(1, rng.randint(5, 9)))
        self.tags = {v: {} for v in junctions}
        pairs = [(v, rng.choice(junctions[: v - 1])) for v in junctions[1:]]
        pairs += [rng.choices(junctions, k=2) for _ in range(rng.randint(1, 6))]
        self.ways = {}
        for way, (u, v) in enumerate(pairs, 1):
            inner = [100 * way + k for k in range(rng.randint(2, 4))]
            self.tags |= {node: {} for node in inner}
            self.ways[way] = [u, *inner, v], rng.random() < 0.25
        inner = rng.sample(
            list(self.tags)[len(junctions) :], len(self.tags) - len(junctions)
        )
        for key in ["amenity"] * rng.randint(1, 2) + ["shop"] + ["building"] * 12:
            if inner:
                self.tags[inner.pop()][key] = KINDS[key]
        self.barriers = set(inner[: rng.randint(0, 1)])
        self.border = set(rng.sample(junctions, border))
        self.bans = []
        for via in rng.choices(junctions, k=bans):
            ways = [
                w for w, (n, _) in self.ways.items() if (n[0] == via) != (n[-1] == via)
            ]
            self.bans.append(
                (rng.choice(["no", "no", "only"]), *rng.choices(ways, k=2), via)
            )
        self.points = {v: (rng.uniform(0, 20), rng.uniform(-5, 5)) for v in self.tags}
        self.junctions = junctions
        steps = [(a, b, w) for w, (n, _) in self.ways.items() for a, b in pairwise(n)]
        self.arcs = steps + [(b, a, w) for a, b, w in steps if not self.ways[w][1]]
        self.arcs += [
            arc for v in self.border for arc in ((v, OUTSIDE, 0), (OUTSIDE, v, 0))
        ]

    def xml(self):
        def tagged(tags):
            return "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())

        lines = ['<osm version="0.6">']
        for v, (x, y) in self.points.items():
            tags = self.tags[v] | ({"barrier": "block"} if v in self.barriers else {})
            lines.append(
                f'<node id="{v}" lon="{x:.7f}" lat="{y:.7f}">{tagged(tags)}</node>'
            )
        cut = {900 + v: ([v, 9000 + v], False) for v in self.border}
        for way, (nodes, is_one_way) in (self.ways | cut).items():
            tags = {
                "highway": "road",
                "name": way,
                "oneway": "yes" if is_one_way else "no",
            }
            refs = "".join(f'<nd ref="{v}"/>' for v in nodes)
            lines.append(f'<way id="{way}">{refs}{tagged(tags)}</way>')
        for k, (kind, before, after, via) in enumerate(self.bans, 1):
            roles = {"from": f"w{before}", "via": f"n{via}", "to": f"w{after}"}
            lines.append(
                relation(f"type=restriction restriction={kind}_turn", k, **roles)
            )
        return "\n".join([*lines, "</osm>"])

    def having(self, key):
        return {v for v, tags in self.tags.items() if key in tags}

    def may_turn(self, before, after):
        node = before[1]
        is_back = after == (node, before[0], before[2])
        if node in self.barriers:
            return is_back
        if node in self.border or node == OUTSIDE:
            return True
        if min(before[2], after[2]) < 0:  # onto or off a new link
            return True
        if node not in self.junctions:
            return not is_back or node in self.stops
        exits = {way for a, _, way in self.arcs if a == node}
        return not any(
            (after[2] == to) == (kind == "no")
            for kind, way, to, via in self.bans
            if (way, via) == (before[2], node) and to in exits
        )

    def reach(self, starts, arcs, *, backwards):
        """Return the nodes that a drive from the starts reaches, or comes from."""
        near, far = (1, 0) if backwards else (0, 1)
        found, leaving = [arc for arc in arcs if arc[near] in starts], defaultdict(list)
        for arc in arcs:
            leaving[arc[near]].append(arc)
        seen = set(found)
        for arc in found:
            for other in leaving[arc[far]]:
                turn = (other, arc) if backwards else (arc, other)
                if other not in seen and self.may_turn(*turn):
                    found.append(other)
                    seen.add(other)
        return starts | {arc[far] for arc in found}

    def served(self, sources, targets, vertices=(), closed=(), stops=()):
        """Return the houses that are served, between the places with these keys."""
        ends = [self.having(key) for key in (sources, targets)]
        self.stops = self.having("building").union(*ends, *map(self.having, stops))
        arcs = [a for a in self.arcs if a not in closed and not {*a[:2]} & {*vertices}]
        houses = self.having("building")
        for backwards, starts in enumerate(ends):
            houses &= (
                self.reach(starts, arcs, backwards=backwards) if starts else houses
            )
        return houses

    def arcs_of(self, graph, edge):
        """Return the steps along an edge of the graph that was read from the map."""
        node = {(f"{x:.7f}", f"{y:.7f}"): v for v, (x, y) in self.points.items()}
        values = graph.edge_attributes
        nodes = [node[f"{x:.7f}", f"{y:.7f}"] for x, y in values["geometry"][edge]]
        return [(a, b, values["id"][edge]) for a, b in pairwise(nodes)]

    def worst_of_edges(self, graph, sources, targets):
        """Return the most houses that blocking one point of each edge cuts off."""
        served, found = len(self.served(sources, targets)), Counter()
        for edge in range(graph.n_edges):
            left = (
                self.served(sources, targets, (), [a])
                for a in self.arcs_of(graph, edge)
            )
            found[edge] = served - min(map(len, left))
        return +found

    def points_of(self, graph, edges):
        """Return the steps that close together, for each point of an edge or street."""
        steps = self.arcs_of(graph, edges[0])
        return [[(a, b, w), (b, a, w)][: len(edges)] for a, b, w in steps]

    def streets_of(self, graph):
        """Return the numbers of the edges of each street."""
        found = {}
        for edge in range(graph.n_edges):
            steps = frozenset(frozenset(arc[:2]) for arc in self.arcs_of(graph, edge))
            found.setdefault(steps, []).append(edge)
        return [*found.values()]

    def distances(self, graph, start, vertex=None, edges=()):
        """Return how far a driver from one vertex has to each, without some parts."""
        lengths, turns = graph.edge_attributes["length"], nx.DiGraph()
        ends = {e: uv for e, uv in enumerate(graph.edges) if e not in edges}
        ends = {e: uv for e, uv in ends.items() if vertex not in uv}
        steps = {e: self.arcs_of(graph, e) for e in ends}
        turns.add_node("start")
        for e, (u, v) in ends.items():
            turns.add_edge(e, ("at", v), weight=0)
            if u == start:
                turns.add_edge("start", e, weight=lengths[e])
            for f, (tail, _) in ends.items():
                if tail == v and self.may_turn(steps[e][-1], steps[f][0]):
                    turns.add_edge(e, f, weight=lengths[f])
        found = nx.single_source_dijkstra_path_length(turns, "start")
        return {k[1]: d for k, d in found.items() if type(k) is tuple} | {start: 0}


def asked(seed, limit=None, **more):
    """Return a town, the keys of its sources and targets, and the question about it."""
    town, legs = Town(seed, **more), LEGS[seed % 3]
    sources, targets = (key and f"{key}=*" for key in legs)
    ends = {"sources": sources, "targets": targets, "limit": limit}
    return (
        town,
        legs,
        sb.Question(io.StringIO(town.xml()), weights="building=*", **ends),
    )
