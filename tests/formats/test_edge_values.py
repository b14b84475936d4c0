"""Values on edges and roots: as each format has them, and as they read back."""

import csv
import io
import json
import random
import struct

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import strongbridge as sb
from strongbridge._inputs.edge_values import as_list
from tests.support.reading import notes, parquet, read, refused, workbook
from tests.support.real_data import data_file

LINE = "LINESTRING (0.0 0.0, 1.0 2.5)"
STREET = {"name": ["High St"], "id": [7], "length": [2.5], "geometry": [LINE]}
RECORD = {"source": 1, "target": 2, "lanes": 3} | {k: v[0] for k, v in STREET.items()}
WKB = struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 2.5)


def columns(graph):
    return {name: as_list(column) for name, column in graph.edge_attributes.items()}


def by_edge(graph):
    rows = zip(
        graph.edges, *map(columns(graph).get, sorted(columns(graph))), strict=True
    )
    return sorted(columns(graph)), sorted(rows, key=str)


def from_networkx(write):
    file, values = (
        io.BytesIO(),
        {k: v for k, v in RECORD.items() if k in (*STREET, "lanes")},
    )
    write(nx.DiGraph([(1, 2, values)]), file)
    return file.getvalue()


FILES = {
    "csv": f'from,to,Name,osmid,Length (m),WKT,lanes\n1,2,High St,7,2.5,"{LINE}",3\n',
    "semicolons": f"id;u;v;name;length;geometry;lanes\n7;1;2;High St;2,5;{LINE};3\n",
    "parquet": parquet(**{k: [v] for k, v in (RECORD | {"geometry": WKB}).items()}),
    "excel": workbook(edges=[list(RECORD), list(RECORD.values())]),
    "graphml": from_networkx(nx.write_graphml),
    "gexf": from_networkx(nx.write_gexf),
    "gml": from_networkx(nx.write_gml),
    "dot": f'digraph{{edge[lanes=3] 1->2[label="High St" id=7 len=2.5 geom="{LINE}"]}}',
    "pajek": f'*Vertices 2\n*Arcs\n1 2 1 l "High St" id 7 len 2.5 wkt "{LINE}" lanes 3',
    "json": json.dumps({"nodes": [1, 2], "edges": [RECORD]}),
    "records": json.dumps([RECORD]),
    "cytoscape": json.dumps([{"data": d} for d in ({"id": 1}, {"id": 2}, RECORD)]),
    "neo4j": "_id,_labels,name,_start,_end,_type,name,id,length,geometry,lanes\n"
    f'1,:A,a,,,,,,,,\n2,:A,b,,,,,,,,\n,,,1,2,ROAD,High St,7,2.5,"{LINE}",3\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_standard_values_are_kept_and_others_on_request(kind):
    text = FILES[kind]
    assert columns(read(text)) == STREET
    assert columns(read(text, edge_attributes=False)) == {}
    assert columns(read(text, edge_attributes=["lanes"])) == STREET | {"lanes": [3]}
    found = columns(read(text, edge_attributes=True))
    assert found == found | STREET | {"lanes": [3]}
    refused(text, "the edges have no 'speed'", edge_attributes=["speed"])
    turned = ["LINESTRING (1.0 2.5, 0.0 0.0)"]
    assert columns(read(text, directed=False))["geometry"] == [LINE, *turned]


TNTP = "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n"


@pytest.mark.parametrize(
    ("text", "asked", "expected"),
    [
        ("p sp 2 2\na 2 1 8\na 1 2 7\n", None, {"length": [7, 8]}),
        ("p max 2 1\na 1 2 7\n", None, {}),
        ("p max 2 1\na 1 2 7\n", True, {"capacity": [7]}),
        (TNTP + "1 2 900 0.5 3 ;\n", None, {"length": [0.5], "time": [180]}),
        (TNTP + "~\tfrom\tto\tLength (ft)\t;\n1 2 9 ;\n", None, {"length": [9]}),
        (TNTP + "1 2 900 ;\n", ["capacity"], {"capacity": [900]}),
        ("% asym positive\n1 2 4\n", ["weight"], {"weight": [4]}),
        ("%%MatrixMarket matrix array real general\n1 1\n4", True, {"weight": [4]}),
        ("a b 0.5\n", None, {}),
        ("a b 0.5\n", ["weight"], {"weight": [0.5]}),
        ("# from to length\na b 0.5\n", None, {"length": [0.5]}),
        ("u,v,length\na,b,9\na,b,4\nb,a\n", None, {"length": [4, None]}),
        ("u,v,length\na,b,far\nb,a,1e3\n", None, {"length": ["far", 1000]}),
        ("u;v;length\na;b;1 200,5\nb;a;NA\n", None, {"length": [1200.5, None]}),
        ("u;v;length\na;b;1.200\nb;a;2,25\n", None, {"length": [1200, 2.25]}),
        ("u;v;length\na;b;1,200\nb;a;2.25\n", None, {"length": [1200, 2.25]}),
        ("u;v;length\na;b;1,200\n", None, {"length": ["1,200"]}),
        ("u;v;length\na;b;1,200\nb;a;0,125\n", None, {"length": [1.2, 0.125]}),
        (
            "u,v,name,id\na,b,007,\nb,a,,9\n",
            None,
            {"name": ["007", None], "id": [None, 9]},
        ),
        ("u,v,id\na,b,01\nb,a,1\n", None, {"id": ["01", "1"]}),
        ('u,v,name\na,b,"x ""y""\nz"\n', None, {"name": ['x "y"\nz']}),
        ("u,v,ref\na,b,1.50\nb,a,A1\n", True, {"ref": ["1.50", "A1"]}),
        ("u,v,zip\na,b,01234\n", True, {"zip": ["01234"]}),
        (b"u,v,name\na,b,\xe9\nb,a,e\n", None, {"name": ["é", "e"]}),
        ("digraph{a->b[style=invis label=x] b->c[label=y]}", None, {"name": ["y"]}),
        ("digraph{a->b[key=1 len=2] a->b[key=1 len=3]}", None, {"length": [3]}),
        (parquet(u=[1], v=[2], id=pa.array([2**62], pa.timestamp("ms"))), None, {}),
        (parquet(u=[1, 2], v=[2, 1], id=[2**60, None]), None, {"id": [2**60, None]}),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_columns(text, asked, expected):
    assert columns(read(text, edge_attributes=asked)) == expected


def test_graphml_defaults_drawings_and_ids():
    def graphml(*edges):
        keys = """<key id="l" for="edge" attr.name="length"><default>4</default></key>
        <key id="g" for="edge" yfiles.type="edgegraphics"/>"""
        body = "".join(f'<edge source="a" target="a" {edge}</edge>' for edge in edges)
        return f'<graphml>{keys}<graph><node id="a"/>{body}</graph></graphml>'

    label = '<data key="g"><y:Edge><y:EdgeLabel>R&amp;D</y:EdgeLabel></y:Edge></data>'
    found = read(graphml('id="e0"><data key="l">1</data>', f'id="e1">{label}'))
    assert columns(found) == {
        "length": [1, 4],
        "name": [None, "R&D"],
        "id": ["e0", "e1"],
    }
    assert "id" not in columns(read(graphml('id="0">', 'id="0">')))


def test_frames_share_the_rules():
    frame = pd.DataFrame({"a": [1], "b": [2], "oneway": ["no"], "geometry": [WKB]})
    turned = "LINESTRING (1.0 2.5, 0.0 0.0)"
    assert columns(sb.as_graph(frame)) == {"geometry": [LINE, turned]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("LINESTRING(0 0,1 2.5)", LINE),
        ("linestring z (0 0 9, 1e0 2.5 9)", LINE),
        ("SRID=4326;MULTILINESTRING ((0 0, 1 2.5))", LINE),
        *(
            (f"LINESTRING ({end}", None)
            for end in ["0 0)", "0 0, 1)", "0 0, 1 2) x", ")"]
        ),
    ],
)
def test_spellings_of_a_line(text, expected):
    rows = f'u,v,wkt\n1,2,"{LINE}"\n2,3,"{text}"\n3,4,\n4,5,"{LINE}"\n'
    assert columns(read(rows))["geometry"] == [LINE, expected, None, LINE]


def test_decimals_are_rounded_as_python_does():
    rng = random.Random(0)
    texts = [repr(rng.random() * 10 ** rng.randint(-6, 17)) for _ in range(5000)]
    for _ in range(20_000):
        digits = str(rng.randrange(10 ** rng.randint(1, 20))).zfill(rng.randint(2, 22))
        cut = rng.randrange(1, len(digits))
        texts.append(f"{rng.choice(['', '-'])}{int(digits[:cut])}.{digits[cut:]}")
    texts += [f"{2**52 + k}.5" for k in range(9)] + [f"{2**53 + k}.0" for k in range(9)]
    rows = "".join(f"{i},0,{text}\n" for i, text in enumerate(texts))
    assert columns(read("u,v,length\n" + rows))["length"] == [*map(float, texts)]


def test_values_stay_with_their_rows_across_blocks(monkeypatch):
    monkeypatch.setattr("strongbridge.formats.streams.source.BLOCK", 301)
    rng = random.Random(0)
    names = [None, "a", "b, c", 'a "long" name\nwith a break']
    table = pd.DataFrame(
        [(i, rng.choice(names), rng.randrange(9), rng.random()) for i in range(2000)],
        columns=["from", "name", "to", "length"],
        dtype=object,
    )
    expected = {name: table[name].tolist() for name in ("name", "length")}
    assert columns(read(table.to_csv(index=False))) == expected
    text = table.to_csv(index=False) + "1,x,2,-1\n"
    line = text.count("\n")
    refused(text, f"line {line}: the length -1", edge_attributes=["length"])


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("u,v,length\na,b,1\n\nb,a,x\n", "length", "line 4: the length 'x' is not"),
        ("u,v,dist\na,b,-1\n", "dist", "line 2: the length -1 is not"),
        ("u,v,wkt\na,b,LINESTRING (0\n", "geometry", "line 2: the geometry"),
        ("p sp 2 1\na 1 2 -3\n", "length", "line 2: the length -3"),
        ("digraph{a->b\nb->a [length=x]}", "length", "line 2: the length 'x'"),
        ('[{"u": 1, "v": 2, "length": [1]}]', "length", "record 1: the length"),
        (parquet(u=[1], v=[2], geometry=[WKB[:-1]]), "geometry", "row 1: the geometry"),
    ],
    ids=range(7),
)
def test_a_bad_value_is_an_error_only_when_asked_for(text, name, message):
    assert read(text).n_edges
    refused(text, message, edge_attributes=[name])
    if name == "geometry":
        assert "The geometry of 1 edge is left out" in notes(text)


@pytest.mark.parametrize("asked", [3, [1], {"length": 1}.values()])
def test_bad_argument(asked):
    refused("a b\n", "edge_attributes is", TypeError, edge_attributes=asked)


@pytest.mark.parametrize("format", ["csv", "tsv", "graphml", "dot", "json"])
def test_values_read_back(format):
    values = {
        "name": ['=A1, "x"', None, "<b>\\N &amp;\né"],
        "id": [2**60, 1, None],
        "length": [0.1 + 0.2, np.nan, 1e-9],
        "geometry": [None, LINE, None],
    }
    if format != "dot":
        values |= {"lanes": [1, 2, 3], "to": ["x", "y", "z"]}
    graph = sb.Graph([("a", "b"), ("b", 'c"'), ('c"', "a")], edge_attributes=values)
    sb.write(graph, file := io.BytesIO(), format=format)
    assert b",=" not in file.getvalue()
    assert b'"=A1' not in file.getvalue() or format in ("dot", "json")
    assert by_edge(read(file.getvalue(), edge_attributes=list(values))) == by_edge(
        graph
    )


@pytest.mark.parametrize("format", ["csv", "json"])
def test_a_written_column_does_not_turn_the_edges_again(format):
    graph = read("u,v,oneway,source\na,b,-1,x\nb,c,no,y\n", edge_attributes=True)
    sb.write(graph, file := io.BytesIO(), format=format)
    assert read(file.getvalue(), multigraph=True) == graph


def test_dimacs_holds_whole_lengths():
    for lengths, expected in ([3, 4.0], [3, 4]), ([3, 4.5], [1, 1]):
        graph = sb.Graph([(1, 2), (2, 1)], edge_attributes={"length": lengths})
        sb.write(graph, file := io.BytesIO(), format="dimacs")
        assert columns(read(file.getvalue())) == {"length": expected}


@pytest.mark.parametrize("format", ["graphml", "dot", "json"])
def test_roots_read_back(format):
    assert read("p max 3 1\nn 2 s\nn 3 t\na 2 3 1\n").roots == (2,)
    for names in [1, 2, 3], ["a", 'é "b"', "c\\\\"]:
        graph = read(
            json.dumps({"nodes": names, "edges": [], "graph": {"roots": names[1:]}})
        )
        sb.write(graph, file := io.BytesIO(), format=format)
        assert read(file.getvalue()).roots == tuple(names[1:])


def test_manhattan_agrees_with_networkx():
    path = data_file("graphs/lowermanhattan.graphml.gz")
    graph, edges = sb.read(path), nx.read_graphml(path, node_type=int).edges(data=True)
    found = zip(
        graph.edges, *map(columns(graph).get, ["name", "id", "length"]), strict=True
    )
    assert {(e, name, str(id), length) for e, name, id, length in found} == {
        ((u, v), d.get("name"), d["osmid"], float(d["length"])) for u, v, d in edges
    }
    lines = graph.edge_attributes["geometry"]
    assert sum(line is not None for line in lines) == sum(
        "geometry" in e[2] for e in edges
    )


CABLES = "from,to,{}\nA,B,{}\nA,B,{}\nB,A,{}\n"


@pytest.mark.parametrize(
    ("columns", "cells", "n_edges"),
    [
        ("link_id", ["c1", "c2", "c1"], 4),
        ("name", ["Old", "New", "Far"], 6),
        ("id,name", ["1,Old", "1,Old", "1,Old"], 2),
        ("id,installed", ["1,1998-02-01", "2,2001-03-09", "1,1998-02-01"], 4),
        ("id,time", ["1,40", "2,55", "1,40"], 4),
        ("id,time", ["1,1700000000", "2,1700000003", "3,1700000009"], 2),
        ("id,sent", ["1,2024-01-31 10:00", "2,2024-02-01 09:00", "3,"], 2),
        ("id,Datum", ["1,31.01.2024", "2,01.02.2024", "3,02.02.2024"], 2),
        ("id,timestamp", ["1,0", "2,1", "3,2"], 2),
        ("weight", ["1", "2", "3"], 2),
    ],
)
def test_rows_that_differ_in_id_or_name_are_parallel(columns, cells, n_edges):
    text = CABLES.format(columns, *cells)
    records = list(csv.DictReader(io.StringIO(text)))
    for g in (
        read(text, directed=False),
        read(text, directed=False, edge_attributes=False),
        read(json.dumps(records), directed=False),
        sb.as_graph(records, directed=False),
    ):
        assert (g.n_edges, g.multigraph) == (n_edges, n_edges > 2)
    assert read(text, multigraph=False).n_edges == 2
    assert read(text, multigraph=True).n_edges == 3


@pytest.mark.parametrize("name", ["length_km", "Shape_Length", "Distance (mi)"])
def test_lengths_with_a_unit(name):
    assert read(f"from,to,{name}\na,b,2").edge_attributes["length"].tolist() == [2]
