"""Remedies."""

import json
from collections import defaultdict
from functools import cache, partial

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.spatial import KDTree

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import SkippedError, best_times, check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration
from tests.support.real_data import DATA

# The graph, and how many metres a new link may span; None for reversals.
CASES = [
    ("rome99", None, False),
    ("ChicagoRegional_net", None, False),
    ("Philadelphia_net", None, False),
    ("berlin-center_net", None, False),
    ("lowermanhattan", None, False),
    ("lowermanhattan", 100, False),
    ("brooklyn-osmnx", 100, True),
]
WITH_TARGET_FOR_GAINS = "rome99", "berlin-center_net", "lowermanhattan"


def ranking(graph):
    network = sb.Connectivity(graph)
    return network.rank_edges(), network.rank_vertices()


@cache
def load(name, metres, two_way):
    """Return a title, the largest component, and the candidates."""
    graph = graphs.largest_component(name)
    pairs, kind = graphs.edge_array(graph)[:, ::-1], "reversals"
    if metres:
        places = graphs.whole(name).attributes
        x, y = (np.radians([float(places[c][v]) for v in graph.vertices]) for c in "xy")
        points = 6_371_000 * np.column_stack([x * np.cos(y.mean()), y])
        pairs = KDTree(points).query_pairs(metres, output_type="ndarray")
        pairs = pairs if two_way else np.concatenate([pairs, pairs[:, ::-1]])
        kind = f"{'two' if two_way else 'one'}-way to {metres} m"
    pairs = np.array(graph.vertices)[pairs[np.lexsort(pairs.T[::-1])]]
    links = [(u, v) for u, v in pairs.tolist() if not graph.has_edge(u, v)]
    return f"{name}, {kind}", graph, links


def counted_risk(graph, new, two_way):
    """Count by way of the ranking of `Access`, which shares no sums with `Remedies`."""
    centre = [sb.Remedies(graph).centre]
    graph = sb.Graph([*graph.edges, *new, *[(v, u) for u, v in new if two_way]])
    legs = sb.Access(graph, centre), sb.Access(graph, None, centre)
    return sum(loss.cut_off for leg in legs for loss in leg.rank_edges())


def speed_row(table, case):
    (title, graph, links), two_way = load(*case), case[2]

    def gains():
        return sb.Remedies(graph).gains(links, two_way=two_way)

    def plan():
        return sb.Remedies(graph).plan(20, links, two_way=two_way)

    best = int(gains().argmax())
    left = counted_risk(graph, [links[best]], two_way)
    check_same(gains()[best], counted_risk(graph, [], False) - left, "the best gain")
    check_same(plan().risk_after, counted_risk(graph, plan().edges, False), "a plan")
    one, *times = best_times(partial(ranking, graph), gains, plan, at_least=0.2)
    all_gains = times[0] / one, ""
    if case[0] in WITH_TARGET_FOR_GAINS:
        all_gains = [at_most(times[0] / one, round(1.5 + len(links) / 10_000, 2))]
    table.add(
        title,
        len(links),
        duration(one),
        *all_gains,
        at_most(times[1] / one, 50),
    )


class Optimum:
    """The best plans, by an integer program.

    A *piece* is a strong component of what one failure cuts off in one direction. It is
    rescued only if a chosen link enters each set that holds it and that no surviving
    edge enters. Such sets are added until a solution breaks none.
    """

    def __init__(self, graph, links, two_way):
        centre = [sb.Remedies(graph).centre]
        new = [
            *enumerate(links),
            *((k, e[::-1]) for k, e in enumerate(links) if two_way),
        ]
        self.sizes, self.ways_in = [0], [[]]  # piece 0 is all that is not cut off
        for step, ends in (1, (centre, None)), (-1, (None, centre)):
            ways_in = defaultdict(list)
            for link, edge in [*((None, edge) for edge in graph.edges), *new]:
                ways_in[edge[::step][1]].append((edge[::step][0], link))
            for loss in sb.Access(graph, *ends).rank_edges():
                self.add_pieces(loss.cut_off_vertices(), ways_in)
        self.drop_lesser_links()

    def add_pieces(self, stranded, ways_in):
        inner = nx.DiGraph()
        inner.add_nodes_from(stranded)
        inner.add_edges_from(
            [
                (u, v)
                for v in stranded
                for u, k in ways_in[v]
                if k is None and u in inner
            ]
        )
        pieces = list(nx.strongly_connected_components(inner))
        home = {v: k for k, piece in enumerate(pieces, len(self.sizes)) for v in piece}
        for piece in pieces:
            ways = {(home.get(u, 0), link) for v in piece for u, link in ways_in[v]}
            self.sizes.append(len(piece))
            failed_edge, own = (0, None), len(self.ways_in)
            self.ways_in.append({way for way in ways - {failed_edge} if way[0] != own})

    def drop_lesser_links(self):
        """Drop each link that joins only pieces that another one joins too."""
        joins, kept, kept_by_join = defaultdict(set), {}, defaultdict(list)
        for piece, ways in enumerate(self.ways_in):
            for tail, link in ways:
                if link is not None:
                    joins[link].add((tail, piece))
        for link, own in sorted(joins.items(), key=lambda item: -len(item[1])):
            if not any(own <= other for other in kept_by_join[max(own)]):
                kept[link] = len(kept)
                for join in own:
                    kept_by_join[join].append(own)
        self.n_links, kept[None] = len(kept), None
        self.ways_in = [
            [(tail, kept[link]) for tail, link in ways if link in kept]
            for ways in self.ways_in
        ]

    def distances(self):
        """Return the fewest links that rescue each piece, of those that any can."""
        ways = nx.MultiDiGraph()
        ways.add_node(0)
        for piece, ways_in in enumerate(self.ways_in):
            ways.add_weighted_edges_from(
                (tail, piece, link is not None) for tail, link in ways_in
            )
        return nx.single_source_dijkstra_path_length(ways, 0)

    def cuts(self, piece, chosen, k, possible):
        """Yield the links into ever larger sets round a piece, until it is rescued."""
        inside, waiting = set(), [piece]
        for _ in range(k + 1):
            entering = []
            while waiting:
                if (p := waiting.pop()) not in inside:
                    inside.add(p)
                    for tail, link in self.ways_in[p]:
                        if link is None or link in chosen:
                            waiting.append(tail)
                        elif tail in possible:
                            entering.append((tail, link))
            if 0 in inside:
                return
            yield (
                piece,
                frozenset(link for tail, link in entering if tail not in inside),
            )
            waiting = [tail for tail, _ in entering]

    def removed(self, k):
        n, chosen, cuts = len(self.sizes), set(), {}
        possible = {piece for piece, far in self.distances().items() if far <= k}
        is_link, claimed = np.arange(n + self.n_links) >= n, sorted(possible)
        is_free = is_link | np.isin(range(len(is_link)), claimed)
        while broken := [
            cut for p in claimed for cut in self.cuts(p, chosen, k, possible)
        ]:
            cuts |= dict.fromkeys(broken)
            rows = np.repeat(range(len(cuts)), [1 + len(links) for _, links in cuts])
            columns = [c for p, links in cuts for c in (p, *(n + x for x in links))]
            signs = np.where(is_link[columns], 1, -1)
            matrix = coo_array((signs, (rows, columns)), (len(cuts), len(is_link)))
            best = milp(
                -np.append(self.sizes, np.zeros(self.n_links)),
                integrality=is_link,
                bounds=Bounds(0, is_free),
                constraints=[
                    LinearConstraint(matrix, lb=0),
                    LinearConstraint(1.0 * is_link, ub=k),
                ],
                options={"mip_rel_gap": 0},
            ).x
            claimed, chosen = (
                np.flatnonzero(best[:n] > 0.5),
                {*np.flatnonzero(best[n:] > 0.5)},
            )
        return sum(self.sizes[piece] for piece in claimed)


def quality_rows(table, case):
    (title, graph, links), two_way = load(*case), case[2]
    remedies, optimum = sb.Remedies(graph), Optimum(graph, links, two_way)
    for k in 5, 20:
        plan = remedies.plan(k, links, two_way=two_way)
        removed, most = plan.risk_before - plan.risk_after, optimum.removed(k)
        table.add(
            title, k, remedies.risk, removed, most, at_least(100 * removed / most, 96)
        )
        yield 100 * removed / most


def cure_row(table, name, graph):
    cure = sb.cure(graph)
    sb.verify_cure(graph, cure.edges, cure.certificate)
    one, time = best_times(
        partial(ranking, graph), partial(sb.cure, graph), rounds=3, at_least=0.1
    )
    table.add(name, len(cure.edges), duration(time), at_most(time / one, 10))


def speed():
    columns = "Candidates", "Ranking", "All gains, rankings", "Target"
    table = Table("Graph", *columns, "Plan of 20, rankings", "Target")
    for case in CASES:
        with table.skipping():
            speed_row(table, case)
    return table


def quality():
    columns = "Links", "Risk", "Removed", "Optimum", "Percent", "Target"
    table, shares = Table("Graph", *columns), []
    for case in CASES:
        with table.skipping():
            shares += quality_rows(table, case)
    if shares:
        table.add("average", "", "", "", "", at_least(float(np.mean(shares)), 99))
    return table


def real_graphs():
    if not (facts := DATA / "graphs" / "expected.json").exists():
        raise SkippedError(
            "the graphs are not in the data folder; set STRONGBRIDGE_DATA"
        )
    return json.loads(facts.read_text())


def cures():
    table = Table("Graph", "Edges, proved fewest", "Cure", "Rankings", "Target")
    with table.skipping():
        for file, known in sorted(
            real_graphs().items(), key=lambda item: item[0].lower()
        ):
            columns = tuple(known.get("columns", ())) or None
            graph = sb.read(DATA / "graphs" / file, multigraph=False, columns=columns)
            cure_row(table, file.partition(".")[0], graph)
    return table


def run():
    yield from (speed(), quality(), cures())
