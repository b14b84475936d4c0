"""Direction, layers, encodings, and formats that pass for one another."""

import gzip
import io
import json
import re
import subprocess
import sys
import uuid
import zipfile
from decimal import Decimal
from pkgutil import resolve_name

import igraph
import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse

import strongbridge as sb
from strongbridge.formats import read_coordinates, read_updates, read_weights
from strongbridge.formats.registry import FORMATS, JSON_KINDS
from strongbridge.formats.signatures import SIGNATURES
from tests.support.reading import (
    arcs,
    check_every_cut_is_refused,
    notes,
    parquet,
    read,
    refused,
    values,
    workbook,
)

GEXF = """<gexf><graph {}><nodes><node id="a"/><node id="b"/><node id="c"/></nodes>
<edges><edge source="a" target="b"/><edge source="b" target="c" {}/></edges>
</graph></gexf>""".format
GRAPHML = '<graph id="{}"><node id="{}"/><edge source="{}" target="{}"/></graph>'.format
GML = "graph [directed 1 node [id 1] node [id 2] edge [source 1 target 2]]"


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def short(value):
    return repr(value)[:30] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Direction
        ("from,to,oneway\na,b,-1\nb,c,\nc,d,yes\n", "ba bc cb cd"),
        ("u,v,key,oneway\na,b,0,False\nb,a,0,False\na,b,1,True\n", "ab ab ba"),
        ("Source;Target;Type\na;b;Directed\nb;c;Undirected\n", "ab bc cb"),
        ("source,target,type\na,b,calls\n", "ab"),
        (parquet(u=[1, 2], v=[2, 3], directed=[False, True]), "12 21 23"),
        (parquet(u=[1, 2], v=[2, 3], oneway=[-1, None]), "21 23 32"),
        (workbook(s=[["u", "v", "directed"], [1, 2.0, False]]), "12 21"),
        ('[{"from": 1, "to": 2, "directed": false}]', "12 21"),
        ("# Undirected graph: x.txt\n# FromNodeId\tToNodeId\n1\t2\n", "12 21"),
        ("# Directed graph, not undirected\n1 2\n", "12"),
        ("undirected,b\n", "undirectedb"),
        (
            '{"options": {"type": "mixed"}, "nodes": [{"key": 1}, {"key": 2}], "edges":'
            '[{"source": 1, "target": 2, "undirected": true},'
            '{"source": 1, "target": 2}]}',
            "12 12 21",
        ),
        (GEXF("", 'type="directed"'), "ab ba bc"),
        (GEXF('defaultedgetype="directed"', 'type="mutual"'), "ab bc cb"),
        # DOT
        ('digraph{a->b[style="dashed, invis"] a->c[style=bold]}', "ac"),
        ("digraph{{edge[style=invis] a->b a->c[style=solid]} c->a}", "ac ca"),
        ("digraph{subgraph s{edge[style=invis]} a->b subgraph s{b->a}}", "ab"),
        (
            "digraph{a->b[key=1] a->b[key=2] a->b b->a[key=1] a->b[key=1]}",
            "ab ab ab ba",
        ),
        ("graph{a--b[key=1] b--a[key=1]}", "ab ba"),
        ("digraph{a->b[key=1] a->b[key=1 style=invis]}", ""),
        (r'digraph{x->"//a:b\n@c//:d"}', "x//a:b x@c//:d"),
        # Headers
        ("module,depends_on\na,b\nb,c\n", "ab bc"),
        ("p.title,type(r),q.title\na,R,b\n", "ab"),
        ("V1 V2\na b\n", "ab"),
        ("v1 v2\nv3 v4\n", "v1v2 v3v4"),
        ("user_a,user_b\nuser_c,user_d\n", "user_auser_b user_cuser_d"),
        ("Mill,Quay\nFarm,Inn\nLock,Weir\n", "FarmInn LockWeir MillQuay"),
        ("id,parent\n1,7\n2,7\n", "17 27"),
        ("name,manager\na,b\nb,c\n", "ab bc"),
        ("role,p:START_ID(P),:END_ID(P)\nx,1,2\n", "12"),
        (":END_ID(G),:START_ID\n1,1\n", "1G:1"),
        ("user_id,group_id\n1,7\n", "17"),
        ("0 1 1\n1 2 1\n2 0 1\n", "01 12 20"),
        ("# 1\n1 2\n# 2\n2 1\n", "12 21"),
        # JSON
        ('{"source": 1, "target": 2}\n\n{"source": 2, "target": 3}\n', "12 23"),
        ('{"directed": false, "links": [{"src": "a", "dst": "b"}]}', "ab ba"),
        ('[{"u": "1", "v": 2.0}, {"u": 2, "v": 1}]', "12 21"),
        ('{"options": {"type": "undirected"}, "edges": [{"u": 1, "v": 2}]}', "12 21"),
        ('[{"u": " a", "v": "e\\u0301"}, {"u": "\xe9", "v": "a"}]', "a\xe9 \xe9a"),
        ('[{"parent": "a", "child": "b", "callCount": 3}]', "ab"),
        (json.dumps(nx.cytoscape_data(nx.path_graph(2))), "01 10"),
        ("Export\n\n_END; _start; _labels; _id; note\n;;:A;1;x\n1;1;;;y\n", "11"),
        # Archives
        (workbook(notes=[["From", "me"]], roads=[["u", "v"], [1, 2]]), "12"),
        (workbook(notes=[["Hello"]], roads=[[1, 2]]), "12"),
        (zipped({"README.md": "x", "a/edges.txt": "1 2", "LICENSE": "y"}), "12"),
        (zipped({"g.csv": "a,b", "g.txt": "These are the roads."}), "ab"),
        (workbook(empty=[], s=[["Roads"], [], ["from", "to"], ["a,1", "b"]]), "a,1b"),
        (parquet(u=[Decimal("1.00")], v=[Decimal(10**20)]), f"1{10**20}"),
    ],
    ids=short,
)
def test_edges(text, expected):
    assert arcs(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n",
        "# Undirected graph\n1 2\n",
        "u,v,oneway\n1,2,no\n",
        "p edge 2 1\ne 1 2\n",
        "p sp 2 1\na 1 2 1\n",
        "% sym unweighted\n1 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n1 2\n",
        "*Vertices 2\n*Edges\n1 2\n",
        "graph{1--2}",
        GML,
        '{"directed": false, "edges": [{"u": 1, "v": 2}]}',
        parquet(u=[1], v=[2]),
    ],
    ids=short,
)
def test_directed_overrides_the_file(text):
    assert (arcs(text, directed=True), arcs(text, directed=False)) == ("12", "12 21")
    assert "both ways" not in notes(text, directed=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u,v,directed\na,b,1\nb,c,maybe\n", "line 3: 'maybe' .* --directed"),
        (r'digraph{"//a:b\n//a:c\n...and 9 more items"}', "--nograph:factored"),
        ("Absender,Ziele\nann,bo\nbo,cy\n", "line 1: this may be a header"),
        ("id,label\nn1,Mill\nn2,Quay\n", "a table of vertices"),
        ("gene1,gene2\nTP53,MDM2\nMDM2,ABC\n", "line 1: this may be a header"),
        ("wer,wen\nLH,FRA\nBA,LHR\n", "line 1: this may be a header"),
        ("stop_id,stop_name\n1,Mill\n", "a table of vertices"),
        ("personId:ID,name,:LABEL\n1,a,P\n", "a table of vertices"),
        ("name,height\nann,3\nbo,4\n", "a table of vertices"),
        (",a,b\na,0,1\nb,1,0\n", "adjacency matrix"),
        ("a (0, 1) {}\n", "brackets"),
        ("P(x=1, y=2) P(x=2, y=3)\n", "brackets"),
        ('{"source": ["a", "b"], "target": ["b", "a"]}', "not supported"),
        ("node,x,y\n1,2,3\n2,1,1\n", "a table of vertices"),
        ("id,height\n1,2.5\n2,7.5\n", "a table of vertices"),
        ('[{"id": 1, "name": "a"}]', "a table of vertices"),
        (parquet(id=[1], name=["a"]), "a table of vertices"),
        ("userId,movieId,rating\n1,2,5\n2,1,4\n", "different id spaces"),
        ("(0, 0, 0) (0, 1, 0)\n", "brackets"),
        ("('a', 1),('b', 2)\n", "brackets"),
        ("1 2 3\n2 1 3\n3 1 2\n", "adjacency list"),
        ("3 3 1\n2 5 3 6\n1 5 3 7\n1 6 2 7\n", "METIS files are not supported"),
        ("% note\n3 1\n2\n1\n\n", "METIS files are not supported"),
        ("# a\nb 1.0\nc 2.0\n# b\nc 3.0\n", "LGL files are not supported"),
        ("dl\nn = 3\ndata:\n", "UCINET DL"),
        ("graph TD\n a --> b\n", "Mermaid"),
        ('{"type": "Topology", "features": []}', "TopoJSON"),
        ('{"type": "Feature", "geometry": null}\n' * 2, "GeoJSON sequence"),
        ('{"elements": [{"type": "way", "id": 1}]}', r"Overpass for \[out:xml\]"),
        ('<?xml version="1.0"?>\n<kml></kml>', "KML and GPX .* GeoPackage"),
        (b"fgb\3fgb\0\0\0", "FlatGeobuf .* GeoPackage"),
        (json.dumps(nx.adjacency_data(nx.path_graph(2))), "adjacency JSON"),
        (b"\xd0\xcf\x11\xe0\xa1\0\0\0", r"Excel 97 .* save the sheet as \.xlsx[^-]*$"),
        (b"ARROW1\0\0", "Feather files are not supported; write Parquet$"),
        (zipped({"xl/workbook.xml": ""}), "the workbook is damaged"),
        ('[{"u": 1, "v": 2}, {"u": 1}]', "record 2: 'v' names no vertex"),
        (parquet(u=[Decimal("1.5")], v=[1]), "1.5 in 'u', row 1, is not a name"),
        (GEXF("", 'type="up"'), "line 2: .* not 'up'"),
        (GEXF("", "").replace('"c"/>', '"d"/>'), "line 2: no node has the id 'c'"),
        (GEXF("", "").replace('id="a"', ""), "this node has no id"),
        ('<!DOCTYPE gexf [<!ENTITY e "a">]><gexf/>', "never expanded"),
        ("_id,_labels,_start,_end\n1,:A,,\n,,1,2\n", "line 3: no node has the id '2'"),
        ("_id,_labels,_start,_end,_type\n,,1,,R\n", "line 2: .* neither a node"),
        (
            "<NUMBER OF NODES> 1\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n7 9 ;\n",
            "line 1: the links name 2 vertices, not 1",
        ),
    ],
    ids=short,
)
def test_refusals(text, message):
    refused(text, message)


def test_lists_of_neighbours_from_other_libraries(tmp_path):
    graph, path = nx.random_regular_graph(2, 300, seed=0), tmp_path / "graph"
    for write in nx.write_adjlist, nx.write_multiline_adjlist:
        write(graph, path)
        refused(path.read_bytes(), "Adjacency list files are not supported")
    ring = igraph.Graph.Ring(300)
    ring.es["weight"] = 1
    ring.write_lgl(str(path), names=None)
    refused(path.read_bytes(), "LGL files are not supported")
    rows = (f"{(v - 1) % 300 + 1} {(v + 1) % 300 + 1}\n" for v in range(300))
    refused("300 300\n" + "".join(rows), "METIS files are not supported")


@pytest.mark.parametrize(
    "text",
    [
        "digraph one {1->1} strict digraph two {2->2 2->2}",
        f"<graphml>{GRAPHML('one', *'111')}{GRAPHML('two', *'222')}</graphml>",
        "".join(
            f'graph [label "{name}" node [id {v}] edge [source {v} target {v}]]'
            for v, name in [(1, "one"), (2, "two")]
        ),
        "*Network one\n*Vertices 1\n*Arcs\n1 1\n*Network two\n*Vertices 2\n*Arcs\n2 2",
        zipped({"one": "1 1", "two": "2 2"}),
        workbook(one=[[1, 1]], two=[[2, 2]]),
    ],
    ids=["dot", "graphml", "gml", "pajek", "zip", "excel"],
)
def test_layers(text):
    found = [arcs(text, layer=layer) for layer in (0, "one", 1, "two", "1")]
    assert found == ["11", "11", "22", "22", "22"]
    for layer in None, 2, "three":
        refused(text, "choose 'one' or 'two' with --layer", layer=layer)


def test_the_only_graph_is_layer_0():
    assert arcs("a b\n", layer=0) == "ab"
    refused("a b\n", "only one graph", layer="x")
    refused("a b\n", "counts from 0", sb.Error, layer=-1)
    refused("a b\n", "a name or a position", TypeError, layer=1.0)


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis", "utf-8-sig"])
def test_encoding(encoding):
    option = {"encoding": encoding.replace("utf-8-sig", "koi8-r")}  # the mark wins
    for text in "дом,b\n", "digraph{дом->b}":
        graph = read(gzip.compress(text.encode(encoding)), **option)
        assert graph.edges == (("дом", "b"),)
    file = io.BytesIO("дом;2\n".encode(encoding))
    assert read_weights(file, graph, **option) == {"дом": 2}


def test_wrong_encoding():
    refused(b"a b\n\xe9 b\n", "line 2: the text is not in 'utf-8'", encoding="utf-8")
    refused(b"\x81 b\n", "--encoding")
    for encoding in "klingon", "hex", "", 8:
        refused("a b\n", "encoding", sb.Error, encoding=encoding)


def test_gexf():
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b")], node_default={"n": 7})
    graph.add_node("é", n=1, label="E", viz={"position": {"x": 1, "y": 2, "z": 0}})
    nx.write_gexf(graph, file := io.BytesIO())
    found = read(file.getvalue())
    assert found == sb.as_graph(graph)
    assert values(found) == {
        "label": {"a": "a", "b": "b", "é": "E"},
        "n": {"a": 7, "b": 7, "é": 1},
        "x": {"é": 1.0},
        "y": {"é": 2.0},
    }
    check_every_cut_is_refused(GEXF("", ""), "gexf")
    refused("<gexf>" + "<a>" * 1000, "nesting", sb.TooLargeError)


@pytest.mark.parametrize("dtype", [np.uint64, int, float, complex])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
def test_all_that_mmwrite_writes(form, dtype):
    rng = np.random.default_rng(0)
    for n in range(1, 7):
        a = (rng.integers(0, 3, (n, n)) * (1j if dtype is complex else 1)).astype(dtype)
        skew = [a - a.T] * (dtype is not np.uint64)
        for matrix in a, a + a.T, a + a.conj().T, *skew:
            scipy.io.mmwrite(file := io.BytesIO(), form(matrix), comment="a\nb")
            expected = sb.Graph(np.argwhere(matrix) + 1, vertices=range(1, n + 1))
            assert read(file.getvalue()) == expected


def test_parquet_in_parts(tmp_path):
    a, b = (uuid.UUID(int=i) for i in (1, 2))
    ends = {"src": [a.bytes, b.bytes], "dst": [b.bytes, b.bytes]}
    table = pa.table({k: pa.array(v, pa.binary(16)) for k, v in ends.items()})
    table = table.append_column("directed", pa.array([False, True]))
    with pytest.raises(IsADirectoryError if sys.platform != "win32" else OSError):
        sb.read(tmp_path)
    pq.write_to_dataset(table, tmp_path, ["directed"])
    (tmp_path / "_SUCCESS").touch()
    a, b = str(a), str(b)
    assert sb.read(tmp_path) == sb.Graph([(a, b), (b, a), (b, b)])
    (tmp_path / "z.parquet").write_bytes(parquet(x=[1]))
    with pytest.raises(sb.FormatError, match="'src' is not one column"):
        sb.read(tmp_path)


def test_side_files_take_what_tables_take():
    graph = sb.Graph([("a", "b")])
    for amount in "1 234 000", "1'234'000", "1.234.000", "1,234,000.00", "12,34,000":
        file = io.StringIO(f"id;note;n;\na;x;{amount};\n")
        assert read_weights(file, graph) == {"a": 1_234_000}
    assert read_weights(io.BytesIO(workbook(s=[["a", 5]])), graph) == {"a": 5}
    file = io.StringIO("id;x;y;\na;322\u202f754,5;1;\n")
    assert read_coordinates(file, graph) == {"a": (322754.5, 1)}
    (update,) = read_updates(io.BytesIO(b"-;a;b;;\n"), graph)
    assert update.edge == ("a", "b")


def test_small_files_that_would_fill_memory(monkeypatch):
    rows = pa.table({"u": pa.repeat(0, 10**6), "v": pa.repeat(1, 10**6)})
    pq.write_table(rows, file := io.BytesIO(), compression="zstd")
    monkeypatch.setattr("strongbridge.formats.streams.growth.FREE_EXPANSION", 10**6)
    monkeypatch.setattr("strongbridge.formats.streams.growth.FREE_ITEMS", 1000)
    refused(file.getvalue(), "past the limit", sb.TooLargeError)
    refused(parquet(u=[1], v=[2], name=[[0] * 10**6]), "the limit", sb.TooLargeError)
    for text in (
        '{"nodes": [], "edges": [], "x": [' + "{}," * 10**5 + "0]}",
        "graph [" + "node[]" * 10**5 + "]",
        "digraph{" + "a->" * 10**5 + "a}",
        "<gexf>" + "<a/>" * 10**5,
        "u,v,name\n" + "1,2,a\n" * 10**5,
        "*Vertices 1\n*Arcs\n" + "1 1\n" * 10**5,
    ):
        refused(gzip.compress(text.encode()), "past the limit", sb.TooLargeError)


def test_attributes_that_are_mostly_gaps():
    graph = read("digraph{" + "".join(f"{v} [k{v}=1]" for v in range(50_000)) + "}")
    assert dict(graph.attributes["k7"]) == {7: "1"}  # whole columns would take 20 GB


def test_a_long_run_of_accents_is_not_sorted_whole():
    name = "a" + "\u0315\u0300" * 300_000  # sorting these would take many minutes
    long, same = ("x" * 100 + end for end in ("\xe9", "e\u0301"))
    assert read(f"{name} {long}\n{same} b\n").vertices == (name, long, "b")


def test_numbers_with_one_hash_stay_apart():
    ids = [i * (2**61 - 1) for i in range(5)]
    edges = [{"source": v, "target": ids[0]} for v in ids]
    for document in edges, {"nodes": ids, "edges": edges}:
        assert read(json.dumps(document)).vertices == tuple(ids)


@pytest.mark.parametrize(
    "error", [pa.ArrowMemoryError("malloc"), OSError("Allocation error : no room")]
)
def test_no_memory_is_no_damage(error, monkeypatch):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(pq, "ParquetFile", fail)
    refused(parquet(u=[1], v=[2]), None, MemoryError)


def test_a_missing_extra(monkeypatch):
    data = workbook(s=[[1, 2]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    refused(data, r'pip install "strongbridge\[excel\]')


def test_every_function_that_the_registry_names_exists():
    for name in [*(f.reader for f in FORMATS.values()), *JSON_KINDS.values()]:
        assert callable(resolve_name(f"strongbridge.formats.{name}"))
    assert {*SIGNATURES, *JSON_KINDS} <= FORMATS.keys()


def test_a_table_imports_no_other_reader_and_no_writer():
    program = (
        "import io, sys, strongbridge as sb\n"
        "sb.read(io.StringIO('a,b\\nb,a'))\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "tables.delimited" in loaded
    assert not re.search(r"formats\.(maps|software|documents)|_writer|parquet", loaded)
