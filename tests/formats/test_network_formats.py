"""GML, Pajek, KONECT, node-link JSON and Parquet, and files from other libraries."""

import gzip
import json
import random
import sys

import igraph
import networkx as nx
import pytest

import strongbridge as sb
from tests.support.reading import (
    arcs,
    check_every_cut_is_refused,
    parquet,
    read,
    refused,
    values,
)

GML_NODES = "node [id 1] node [id 2] node [id 3]"
GML = """Creator "x [" # a comment ]
graph [ edge [ source +01 target 2 graphics [ Line [ point [ x 1 ] ] ] ] directed 1
  node [ label "caf&#233; &amp; &copy=1" id 2 size 1.5E1 graphics [ x 1 y -2.5 ] ]
  node [ id 1 LabelGraphics [ text "é\n#" ] Longitude 1 ] ]"""


def node_link(ids, pairs, key="links", **rest):
    nodes = [v if isinstance(v, dict) else {"id": v} for v in ids]
    links = [{"source": u, "target": v} for u, v in pairs]
    return json.dumps({"directed": True, "nodes": nodes, key: links} | rest)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"graph [{GML_NODES} edge [source 1 target 2]]", "12 21"),
        (f"graph [{GML_NODES} edge [source 1 target 2 directed 1]]", "12"),
        ('graph [directed 1 node [id "a"] node [id b] edge [target a source b]]', "ba"),
        ("% c\n*Vertices 3\n*Arcs\n1 2 0.5 c Red\n1 2\n*Edges\n2 3\n", "12 12 23 32"),
        ("*vertices 3\n*Arcslist\n1 2 -3\n2\n*Edgeslist\n3 2\n", "12 13 23 32"),
        ('*Vertices 3\n*Arcs :1 "r"\n1 2\n*Arcs :2 "s"\n*Arcs\n2: 2 3\n', "12 23"),
        ("*Vertices 2\n*Matrix\n0.0 -2\n0\n1\n", "12 22"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", "13 31"),
        ('*Vertices 2\n2 b\n1 "a a"\n*Arcs\n1 2\n', "a ab"),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Arcs\n1 2\n', "12"),
        ('*Vertices 2\n1 "a"\n*Arcs\n1 2\n', "12"),
        ("% asym positive\n1 2 5 1000\n1 2\n", "12 12"),
        ("% sym unweighted\n% 2 2 2\n1\t2\n2\t2\n", "12 21 22"),
        ("% bip unweighted\n% 2 3 2\n1 1\n2 2\n", "14 25 41 52"),
        (node_link("ab", ["ab", "ab"], "edges"), "ab ab"),
        (node_link("ab", ["ab", "ab"], multigraph=False), "ab"),
        (node_link("ab", ["ab"], directed=False), "ab ba"),
        (node_link("ab", [(1, 0)]), "ba"),
        (node_link([1, 2, 3], [(0, 1), (1, 2)]), "12 23"),
        (node_link([1, 0], [(1, 0)]), "10"),
        (node_link([1, 0], [(1, 0)], graph=[]), "01"),
        (node_link([{"name": "a"}, {"name": "a"}], [(1, 0)]), "10"),
        (node_link([{"name": "a"}, {"name": "b"}], ["ba"]), "ba"),
        (node_link("ab", [({"id": "b"}, {"id": "a"})]), "ba"),
        (node_link([[0, 1], [1, 1]], [([0, 1], [1, 1])]), "(0, 1)(1, 1)"),
        (parquet(w=[1, 1, 1], To=[2, 2, 3], From=[1, 1, 2]), "12 23"),
        (parquet(src=["c", "b", "a"], dst=["a", "c", "b"]), "ab bc ca"),
        (parquet(u=[1, 2], v=[2.0, 1.0]), "12 21"),
        (gzip.compress(parquet(u=[13], v=[10])), "1310"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "parquet",
)
def test_edges(text, expected):
    assert arcs(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [node [id 1]\nedge [source 1 target 2]]", "line 2: no node has the id"),
        ("graph [node [id 1] node [id 1]]", "a second node"),
        ("graph [node [id 1] edge [source 1]]", "has no target"),
        ("graph [node [id 1 node [id 2]]]", "check the brackets"),
        ("graph [] edge [source 1 target 2]", "check the brackets"),
        ("graph [directed 2]", "0 or 1"),
        ("graph [] graph []", "a second graph"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not a vertex from 1 to 2"),
        ("*Vertices 2\n*Arcs\n1 2\n1", "line 4: expected 'SOURCE TARGET'"),
        ('*Vertices 3\n1 "a"\n', "cut off"),
        ('*Vertices 1\n1 "a', "not closed"),
        ("*Vertices 2\n1 a\n1 b\n", "listed twice"),
        ("*Vertices 2\n*Matrix\n0 1\n", "cut off after 2 of its 4"),
        ("*Vertices 1\n*Matrix\n0 1\n", "more than its 1"),
        ("*Vertices 1\n*Arcs\n*Network b\n*Vertices 1\n", "line 4: a second network"),
        ("*Vertices 1\n*Events\n", "not supported"),
        ("*Arcs\n1 2\n", "must come before"),
        ("% asym unweighted\n% 2 2 2\n1 2\n", "cut off"),
        ("% asym unweighted\n1 2\n3\n", "line 3: expected"),
        ("% asym unweighted\n1 2\n3 x\n", "line 3: 'x' is not"),
        ("% asym dynamic\n1 2 -1 5\n", "come and go"),
        (node_link("ab", ["ac"]), "no node has the id 'c', which edge 1"),
        (node_link("ab", [(0, 1)], "edges"), "no node has the id 0"),
        (node_link("aa", []), "a second node"),
        (node_link([None], []), "no usable"),
        (node_link("a", [], directed="no"), "true or false"),
        (node_link("a", [], edges=[]), "one list"),
        ('{"nodes": [],\n?}', "line 2: bad JSON"),
        (parquet(u=[1, None], v=[1, 2]), "'u' is missing in row 2"),
        (parquet(u=["a", ""], v=["a", "b"]), "row 2, is not a name"),
        (parquet(u=[[1]], v=[1]), "not one column"),
        (parquet(a=[1], b=[1], c=[1]), "--columns"),
        (parquet(u=[1], v=[1])[:-9], "cut off"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "parquet",
)
def test_errors(text, message):
    refused(text, message)


def test_cut_off():
    check_every_cut_is_refused(GML, "gml")
    check_every_cut_is_refused(node_link("ab", ["ab"]), "json")


@pytest.mark.parametrize(
    "text",
    [
        "graph [" + "a [" * 100_000,
        '{"nodes": ' + "[" * 1_000_000,
        "*Vertices 2000000000\n*Arcs\n1 2\n",
        "% asym unweighted\n% 1 2000000000 2000000000\n1 2\n",
    ],
    ids=["gml", "json", "pajek", "konect"],
)
def test_limits(text):
    refused(text, "past the limit", sb.TooLargeError)


def test_gml_attributes():
    assert values(read(GML)) == {
        "label": {2: "café & &copy=1", 1: "é\n#"},
        "size": {2: 15.0},
        "x": {2: 1.0},
        "y": {2: -2.5},
        "Longitude": {1: 1},
    }
    assert read("graph [node [a 1] node [id 0]]").vertices == (0, 1)


def test_pajek_project():
    graph = read(
        '*Network town\n*Vertices 2\n1 "20" 0.1 0.2 0.5 box\n2 "3" ic Red\n*Arcs\n1 2\n'
        "*Partition ward\n*Vertices 2\n7\n8\n*Cluster c\n1\n*Vector z\n*Vertices 1\n1\n"
    )
    assert (graph.vertices, graph.edges) == ((3, 20), ((20, 3),))
    assert values(graph) == {
        "label": {20: "20", 3: "3"},
        "x": {20: 0.1},
        "y": {20: 0.2},
        "ward": {20: 7, 3: 8},
    }


def test_konect_keeps_declared_vertices():
    assert read("% asym unweighted\n% 1 3 3\n1 3\n").vertices == (1, 2, 3)
    assert read("% asym unweighted\n% 2 1 2\n1 3\n1 5\n").vertices == (1, 3, 5)


def test_json_on_one_long_line():
    node = {"id": "a", "name": "A", "pos": [1, 2], "notes": [" " * (18 << 20)]}
    assert values(read(node_link([node], []))) == {
        "name": {"a": "A"},
        "label": {"a": "A"},
        "x": {"a": 1.0},
        "y": {"a": 2.0},
    }


def test_parquet_columns_and_names(monkeypatch):
    data = parquet(a=["c", "b", "a"], b=["1", "2", "3"], c=[7, 8, 1])
    assert read(data, columns=("a", "b")).vertices == ("c", "1", "b", "2", "a", "3")
    assert read(data, columns=(1, 2)).vertices == (1, 2, 3, 7, 8)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    refused(data, r"strongbridge\[pyarrow\]")


def write_node_link(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


def through_igraph(format):
    def write(graph, path):
        theirs = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        del theirs.es["_nx_multiedge_key"]
        theirs.write(str(path), format)

    return write


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize(
    ("write", "label"),
    [
        (nx.write_graphml, None),
        (nx.write_gml, "label"),
        (nx.write_pajek, None),
        (write_node_link, None),
        *[(through_igraph(f), "label") for f in ("graphml", "gml", "dot", "pajek")],
    ],
)
def test_files_from_other_libraries(tmp_path, kind, write, label):
    rng, names = random.Random(0), ["a b", "é", "x<&>y", "007", "#", "graph", "[", "%"]
    graph = kind([rng.choices(names, k=2) for _ in range(30)])
    graph.add_node("alone")
    write(graph, tmp_path / "graph")
    assert sb.read(tmp_path / "graph", label=label) == sb.as_graph(graph)
