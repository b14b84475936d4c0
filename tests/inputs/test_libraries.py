"""igraph, rustworkx, tables, and results in notebooks."""

import tracemalloc
from xml.etree import ElementTree

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rustworkx

import strongbridge as sb
from tests.support.frames import TABLES

every_table = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)


@every_table
@pytest.mark.parametrize(
    "names", [(7, 2**60 + 1, -1), ("b", "NA", "007"), (2.0, 3.0, 1.0)]
)
def test_table(table, names):
    a, b, c = names
    graph = sb.as_graph(table({"km": [1, 2, 3], "To": [b, c, b], "From": [a, b, a]}))
    assert graph == sb.Graph([(a, b), (b, c)])
    assert {type(v) for v in graph.vertices} <= {int, str}
    assert sb.as_graph(table({"x": [a], "y": [b], "weight": [1]})).edges == ((a, b),)
    assert sb.as_graph(table({"x": [], "y": []})) == sb.Graph()


@every_table
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"u": [1, 2], "v": [1, None]}, "'v' has no vertex in row 1"),
        ({"u": [1.0, np.nan], "v": [1, 2]}, "'u' has no vertex in row 1"),
        ({"u": ["a", "b"], "v": [None, "a"]}, "'v' has no vertex in row 0"),
        ({"u": ["a", " "], "v": ["b", "a"]}, "'u' has no vertex in row 1"),
        ({"u": [1.5], "v": [1.0]}, "'u' holds 1.5"),
        ({"u": [True], "v": [False]}, "'u' holds bool"),
        ({"u": ["1"], "v": [1]}, "'v' holds numbers and column 'u' text"),
        ({"p": [1], "q": [1], "r": [1]}, "cannot tell"),
        ({"to": [1], "q": [1]}, "cannot tell"),
        ({"from": [1], "From": [1], "to": [1]}, "cannot tell"),
        ({"from": [1]}, "cannot tell"),
    ],
)
def test_table_in_doubt(table, columns, message):
    with pytest.raises(sb.FormatError, match=message):
        sb.as_graph(table(columns))


NAMED = [
    pd.DataFrame,
    lambda columns: pd.DataFrame(columns, dtype=object),
    lambda columns: pd.DataFrame(columns, dtype="string[python]"),
    lambda columns: pd.DataFrame(columns, dtype="category"),
    lambda columns: pd.DataFrame(columns, dtype=pd.ArrowDtype(pa.string())),
    lambda columns: pd.DataFrame(columns).astype(
        pd.CategoricalDtype(["unused", *{*columns["u"], *columns["v"]} - {None}])
    ),
    pl.DataFrame,
    lambda columns: pl.DataFrame(columns).cast(pl.Categorical),
    pa.table,
    pa.record_batch,
]


@pytest.mark.parametrize("table", NAMED)
def test_text_names_are_numbered_as_in_a_list(table):
    names = np.array(["a\0b", "a\0c", "é", " x", "x", *map(str, range(30))], object)
    tails, heads = np.random.default_rng(0).choice(names, (2, 200)).tolist()
    if isinstance(made := table({"u": tails, "v": heads}), pd.DataFrame):
        tails, heads = made["u"].tolist(), made["v"].tolist()
    graph, listed = sb.as_graph(made), sb.Graph(zip(tails, heads, strict=True))
    assert (graph.vertices, graph.edges) == (listed.vertices, listed.edges)
    for gap in None, " ":
        with pytest.raises(sb.FormatError, match="'v' has no vertex in row 1"):
            sb.as_graph(table({"u": ["a", "b"], "v": ["b", gap]}))


def test_particular_tables():
    trips = pd.DataFrame({"src": [5], "dst": [6], "cars": [1], "bikes": [2]})
    wide = pl.DataFrame({"u": [5], "v": [6]}).cast(pl.Int128)
    for table in (trips.groupby(["src", "dst"]).sum(), pd.DataFrame([(5, 6)]), wide):
        assert sb.as_graph(table).edges == ((5, 6),)
    names = pl.DataFrame({"u": ["b"], "v": ["a"]}).cast(pl.Categorical)
    assert sb.as_graph(names).edges == (("b", "a"),)
    for values in ([[1, 2]], [{"a": 1, "b": 2}], np.array([0], "datetime64[ns]")):
        for table in (pl.DataFrame, pa.table, pd.DataFrame):
            with pytest.raises(sb.Error):
                sb.as_graph(table({"u": values, "v": values}))


@pytest.mark.parametrize("kind", sorted(TABLES.keys() - {"arrow"}))
def test_integer_columns_make_no_object_for_an_edge(kind):
    ends = np.arange(50_000) % 1000 + 1000
    table = TABLES[kind]({"source": ends, "target": ends[::-1].copy()})
    sb.as_graph(TABLES[kind]({"source": [1], "target": [2]}))  # any late imports
    tracemalloc.start()
    try:
        sb.as_graph(table)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 64 * len(ends)  # two boxed integers alone take more


def test_igraph():
    theirs = igraph.Graph(4, [(0, 1), (0, 1), (2, 2)], directed=True)
    graph = sb.as_graph(theirs)
    assert (graph.vertices, graph.edges) == ((0, 1, 2, 3), ((0, 1), (0, 1), (2, 2)))
    theirs = igraph.Graph(4, [(0, 1), (2, 2)])
    theirs.vs["name"] = [30, 20, 10, 0]
    graph = sb.as_graph(theirs)
    assert graph.vertices == (0, 10, 20, 30)
    assert (graph.edges, graph.multigraph) == (((10, 10), (20, 30), (30, 20)), False)
    for names, message in (
        ("abca", "2 vertices are named 'a'"),
        ([1, None], "only some"),
    ):
        theirs.vs["name"] = list(names)
        with pytest.raises(sb.FormatError, match=message):
            sb.as_graph(theirs)
    assert sb.as_graph(igraph.Graph()) == sb.Graph()


@pytest.mark.parametrize(
    ("kind", "multigraph", "edges"),
    [
        (rustworkx.PyDiGraph, True, [(3, 0), (3, 0), (3, 3)]),
        (rustworkx.PyDiGraph, False, [(3, 0), (3, 3)]),
        (rustworkx.PyGraph, False, [(0, 3), (3, 0), (3, 3)]),
    ],
)
def test_rustworkx(kind, multigraph, edges):
    theirs = kind(multigraph=multigraph)
    assert sb.as_graph(theirs) == sb.Graph()
    theirs.add_nodes_from("abcd")
    theirs.add_edges_from_no_data([(3, 0), (3, 0), (3, 3), (1, 2)])
    theirs.remove_node(1)
    graph = sb.as_graph(theirs)
    assert (graph.vertices, graph.edges) == ((0, 2, 3), tuple(edges))
    assert graph.multigraph == multigraph


def cells(result):
    table = ElementTree.fromstring(result._repr_html_())
    assert {e.tag for e in table.iter()} <= {"table", "caption", "tr", "th", "td"}
    return [[cell.text for cell in row] for row in table.iter("tr")]


def test_notebook_tables_are_short_escaped_and_outlive_updates():
    names = [f"<b>{i}&" for i in range(2000)]
    ring = sb.Connectivity(zip(names, names[1:] + names[:1], strict=True))
    points, edges = ring.rank_vertices(), ring.rank_edges()
    whole, alone = ring.strong_components(), ring.two_edge_components()
    ring.add_vertex("new")
    assert cells(points)[1] == ["'<b>0&'", "1,997,001", "1,998", "1,999", "1", "1"]
    assert cells(edges)[1][0] == "('<b>0&', '<b>1&')"
    assert cells(points)[11:] == cells(alone)[11:] == [["and 1,990 more"]]
    assert cells(whole)[1] == ["2,000", ", ".join([*map(repr, names[:10]), "..."])]
    assert dict(zip(*cells(points[0]), strict=True))["cut_off"] == "1,998"
    for result in (
        ring,
        ring.graph,
        points,
        points[0],
        alone,
        sb.PostDominators(ring.graph),
    ):
        assert len(repr(result)) < 150
    assert len(cells(sb.Connectivity([]).rank_edges())) == 1
