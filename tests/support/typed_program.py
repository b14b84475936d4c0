"""What mypy must infer, and refuse, in a user's program. test_types.py checks it.

Each `type: ignore` marks a mistake: mypy reports one that hides no error.
"""

from collections.abc import Sequence
from typing import Any, assert_type

import networkx as nx
import numpy as np

import strongbridge as sb

STREETS = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "a")]
Street = tuple[str, str]


def inputs(named: "nx.DiGraph[str]", grid: "nx.DiGraph[tuple[int, int]]") -> None:
    assert_type(sb.Graph(STREETS), sb.Graph[str])
    assert_type(sb.Graph([[1, 2]], vertices=range(5)), sb.Graph[int])
    assert_type(sb.Graph((v, v + 1) for v in range(3)), sb.Graph[int])
    assert_type(sb.Graph([((0, 0), (0, 1))]), sb.Graph[tuple[int, int]])
    assert_type(sb.as_graph({"a": ["b"], "b": []}), sb.Graph[str])
    assert_type(sb.as_graph(named), sb.Graph[str])
    assert_type(sb.as_graph(named).to_networkx(), "nx.DiGraph[str]")
    assert_type(sb.as_graph(np.zeros((3, 2), int)), sb.Graph[Any])
    assert_type(sb.as_graph([{"from": 1, "to": 2, "name": "x"}]), sb.Graph[Any])
    assert_type(sb.read("town.csv"), sb.Graph[Any])
    sb.Connectivity(grid).without_vertex((0, 0))
    sb.Connectivity(named.edges(data=True)).add_edges(named.edges)
    sb.Connectivity(sb.read("town.csv")).without_edge("a", 1)
    sb.Dominators(np.zeros((3, 2), int), 0).add_edges(np.ones((1, 2), int))
    empty = sb.Connectivity([])
    empty.add_edge(1, 2)
    sb.read("town.osm", profile="fly")  # type: ignore[arg-type]
    sb.write(STREETS, "town", format="cvs")  # type: ignore[arg-type]
    sb.Connectivity("town.csv")  # type: ignore[arg-type]


def bare_names(graph: sb.Graph, ranking: sb.Ranking, spot: sb.WeakSpot) -> None:
    assert_type(graph.vertices, tuple[Any, ...])
    assert_type(ranking[0], Any)


def connectivity() -> None:
    roads = sb.Connectivity(sb.Graph(STREETS), weights={"a": 2}, engine="decremental")
    assert_type(roads.graph.edges, tuple[Street, ...])
    assert_type(roads.strong_bridges(), list[Street])
    assert_type(roads.strong_components()[0], frozenset[str])
    assert_type(roads.rank_edges(by="cut_off"), sb.Ranking[sb.Failure[str]])
    assert_type(roads.rank_vertices()[:2][0].vertex, str | None)
    assert_type(roads.rank_edges().weak_spots()[0].cut_off_vertices(), list[str])
    assert_type(roads.track_changes().poll().new_points, list[str])
    assert_type(sb.worst_failures(roads, 2), sb.Failure[str])
    assert_type(sb.worst_failures(STREETS, 2), sb.Failure[str])
    assert_type(sb.strong_articulation_points(STREETS), list[str])
    sb.Connectivity(STREETS, engine="fsat")  # type: ignore[arg-type]
    roads.rank_edges(by="delay")  # type: ignore[arg-type]
    roads.add_edge("a", 3)  # type: ignore[arg-type]
    roads.without_vertex("a").component(3)  # type: ignore[arg-type]


def access() -> None:
    fire = sb.Access(STREETS, ["a"], default_weight=0.5, lengths=[1, 2, 3, 4])
    assert_type(fire.path("b"), list[str])
    assert_type(fire.without(edges=[("a", "b", 0), ("b", "c")]), sb.Loss[str])
    assert_type(fire.rank_edges().weak_spots()[0].cut_off_vertices(), list[str])
    assert_type(sb.rank_pairs(fire, of="streets")[0].stranded_vertices(), list[str])
    assert_type(sb.worst_failures(fire, 2), sb.Loss[str])
    assert_type(sb.detours(STREETS, trips={("a", "b"): 2})[0].edge, Street | None)
    assert_type(sb.Remedies(fire).plan(1, [("a", "c")]).edges, list[Street])
    assert_type(sb.cure(STREETS).certificate.sets, list[frozenset[str]])
    fire.add_edge("a", "c", length=np.float32(2))
    fire.rank_edges(by="lost_pairs")  # type: ignore[arg-type]
    sb.rank_pairs(fire, of="roads")  # type: ignore[arg-type]
    sb.Remedies(fire, failing="streets")  # type: ignore[arg-type]


def dominators() -> None:
    tree = sb.Dominators(STREETS, "a")
    assert_type(tree.idom("b"), str | None)
    assert_type(tree.frontiers(), dict[str, set[str]])
    assert_type(tree.loops()[0].parent, sb.Loop[str] | None)
    assert_type(sb.PostDominators(STREETS).exits, list[str])
    assert_type(sb.immediate_dominators(STREETS, "a"), dict[str, str])
    for old, _ in tree.track_changes().poll().values():
        if old is not sb.UNREACHABLE:
            assert_type(old, str | None)
    sb.verify_dominators(STREETS, sb.immediate_dominators(STREETS, "a"), root="a")
    tree.idom(3)  # type: ignore[arg-type]
    sb.PostDominators(STREETS, engine="fsat")  # type: ignore[arg-type]


def the_rest(rows: list[Sequence[int]]) -> None:
    assert_type(sb.Twinless(rows).orientation(), sb.Graph[int])
    assert_type(sb.CutPairs(STREETS).edge_counts(), dict[Street, int])
    assert_type(sb.two_vertex_spanning_subgraph(STREETS), sb.Graph[str])
    assert_type(sb.__version__, str)
    sb.two_vertex_spanning_subgraph(STREETS, method="best")  # type: ignore[arg-type]


class Town(sb.Connectivity[str]):
    def worst(self) -> str | None:
        return self.rank_vertices()[0].vertex
