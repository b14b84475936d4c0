"""Sound files for the fuzzer to damage. Together they use most of each grammar."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

import strongbridge as sb
from strongbridge.formats import WRITERS
from tools import fuzz_maps as maps
from tools.fuzz_software import SOFTWARE

TABLES = [
    "# Nodes: 3 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n",
    'Streets\n\nweight,to,from\n1.5,"Mill, old",Café\n2,"a ""b""\nc",007\n,x,y\n',
    "sep=;\r\nsrc;dst;km\r\na;b;1,5\r\nb;a;2,25\r\n;;\r\n",
    "3 2\n10 123456789012 {'w': 1}\n-4 10 # note\n",
    "a -> b\nb -> a_name_of_more_than_sixteen_bytes\n// end\n",
    "(0, 1)|(1, 1)\n(1, 1)|(0, 1)",
]
WITH_VALUES = [
    'u,v,key,name,osmid,length,oneway,geometry\n1,2,0,"A ""b""",7,1.5,no,'
    '"LINESTRING (0 0, 1.5 -2)"\n2,3,0,,8,2e1,-1,\n3,1,1,é,,1 200,yes,\n',
    ":START_ID(a);:END_ID(b);Type;dist\n1;1;Undirected;1,5\n2;1;Directed;2\n",
    "# Undirected graph\n1 2 0.5\n2 3 1\n",
    "n.name,m.name\nann,ops\nops,db\n",
]
GEXF = """<?xml version="1.0" encoding="UTF-8"?><gexf xmlns:viz="v"><meta/>
<graph defaultedgetype="directed" mode="dynamic"><attributes class="node">
<attribute id="0" title="lat" type="double"><default>1.5</default></attribute>
</attributes><attributes class="edge"><attribute id="1" title="length" type="long"/>
</attributes><nodes><node id="a" label="é &amp;"><viz:position x="1" y="2"/>
<attvalues><attvalue for="0" value="2"/></attvalues><nodes><node id="3"/></nodes></node>
</nodes><edges><edge id="0" source="a" target="3" type="mutual" weight="2"><attvalues>
<attvalue for="1" value="7"/></attvalues></edge></edges></graph></gexf>
"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd"><!-- note -->
<graphml xmlns:y="y">
<key id="k" for="node" attr.name="lon" attr.type="double"><default>1.5</default></key>
<key id="n" for="all" attr.name="lat" attr.type="int"/>
<key id="b" attr.name="name" attr.type="boolean"/>
<key id="e" for="edge" attr.name="length"><default>2</default></key>
<key id="r" for="graph" attr.name="roots"/>
<graph id="g" edgedefault="undirected"><data key="r">["3"]</data><desc>text</desc>
<node id="a &amp; b"><data key="n">7</data><port name="p"/></node>
<node id='é'><data key="b">true</data><data key="d"><y:ShapeNode>
<y:Geometry x="1" y="2"/><y:NodeLabel><![CDATA[<Mill>]]>&#233;</y:NodeLabel>
</y:ShapeNode></data><graph><node id="3"/></graph></node>
<edge source="é" target="3" directed="true" id="e0"><data key="e">1.5</data></edge>
<edge source="3" target="a &#x26; b"/>
</graph></graphml>
"""
DOT = r"""/* note */ strict digraph "G" {
# 1 "file"
rankdir=LR; node [shape=record, label="<p> \N|{x|y}"]; edge [dir=back]
a:p:n -> {b c} -> subgraph s { node [label=<<b>é</b><br/>&amp;>] d; -1.5 } [w=2][x=y]
"two " + "parts\
" -> "q\"r" // note
b [pos="1,2!"; label="one\ltwo"]; subgraph s {} -> a
"//a:b\n//a:c" -> b [key=1 label=<x> len=2]; { edge [style=invis] c -> b }
}
"""
GML = """Creator "x" # note
graph [ directed 1
node [ id 1 label "Café &amp; bar" graphics [ x 1.5e3 y -2 ] ]
node [ id +02 label "b" LabelGraphics [ text "c" ] lon 3 lat INF ] node [ label "d" ]
edge [ source 1 target 2 directed 0 ] edge [ source 2 target 1 data [ w 1 ]
label "x" length 2.5 ] ]
"""


def workbook_parts() -> dict[str, bytes]:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("edges")
    for row in ["from", "to", "length"], [], [1, "é", 1.5], [2, True, "=A1"]:
        sheet.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def parquet(compression: str) -> bytes:
    columns = {"from": ["a", "é", "a"], "to": [1, 2, 3], "length": [1.5, None, 2]}
    columns |= {"oneway": [True, False, None], "name": [["x"], [], None]}
    file = io.BytesIO()
    pq.write_table(
        pa.table(columns), file, 2, compression=compression, store_schema=False
    )
    return file.getvalue()


class Sample(NamedTuple):
    """The fuzzer damages the data, and then packs it."""

    data: bytes
    pack: Callable[[bytes], bytes] = bytes


def members(files: dict[str, bytes], *names: str) -> list[Sample]:
    """Return some of the files, or all, each to be zipped with the sound others."""

    def pack(damaged: str, data: bytes) -> bytes:
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            for name, content in (files | {damaged: data}).items():
                archive.writestr(zipfile.ZipInfo(name), content)
        return file.getvalue()

    return [Sample(files[name], partial(pack, name)) for name in names or files]


GRAPHS = {
    "edgelist": TABLES[::3],
    "csv": TABLES[1:3] + WITH_VALUES,
    "tsv": TABLES[4:],
    "semicolons": TABLES[2:3],
    "bars": TABLES[5:],
    "dimacs": [
        "c roads\np sp 4 3\na 1 2 7\nn 1 s\na 2 03 9\na 4 4 1\n",
        "p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n",
        "p edge 3 2\ne 1 2\ne 2 3\n",
    ],
    "tntp": [
        "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n"
        "<END OF METADATA>\n\n~ init term ;\n\t1\t2\t0.5\t;\n2 3;\n",
        "<NUMBER OF NODES> 2\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 1\n"
        "<END OF METADATA>\n~\ta\tb\tlength\t;\n70 90 1.5 ;\n",
    ],
    "mtx": [
        "%%MatrixMarket matrix coordinate real symmetric\n%\n3 3 2\n2 1 .5\n3 3 0\n",
        "%%MatrixMarket matrix array complex hermitian\n2 2\n0 0\n1 -1\n2 0\n",
        "%%MatrixMarket matrix array integer general\n2 2\n0\n1\n1\n0\n",
    ],
    "konect": [
        "% asym unweighted\n% 3 4 4\n1 2\n2 3 1 99\n3 1\n",
        "% bip positive\n% 2 2 3\n1 1 5\n2 3 1\n",
        "% sym unweighted\n1,2\n",
    ],
    "graphml": [GRAPHML],
    "gexf": [GEXF],
    "dot": [DOT, "graph { 1 -- 2 -- {3, 4}; 1 [label=a] }"],
    "gml": [GML, 'graph [ node [ id "a" name 1 ] edge [ source "a" target "a" ] ]'],
    "pajek": [
        '% note\n*Network n\n*Vertices 3\n1 "a b" 0.1 0.2 box\n2 é\n3 "c"\n'
        '*Arcs :1 "r"\n1 2 1.5\n2: 2 3\n*Edgeslist\n1 2 -3\n'
        "*Partition p\n*Vertices 3\n1\n2\n2\n*Vector v\n*Vertices 3\n.5\n1\n2\n",
        'Prose\n*Description "d"\n*Vertices 2\n*Edges\n1 2 1 l "a b" length 2\n',
        "*Vertices 3 1\n*Matrix\n1 0\n",
        "*Vertices 2\n*Matrix\n0 1\n2.5 0\n*Edges\n1 2\n",
    ],
    "json": [
        '{"directed": false, "multigraph": true, "graph": {}, "nodes": [{"id": [0, 1],'
        ' "pos": [1, 2.5], "label": "\\u00e9"}, {"id": 2, "label": 3}],'
        ' "edges": [{"source": [0, 1], "target": {"id": 2}}]}',
        '{"graph": [], "nodes": [{"name": "a"}, {"name": "b"}],'
        ' "links": [{"source": 0, "target": 1}]}',
        '{"nodes": ["1", "2"], "edges": [{"from": "1", "to": "2"}]}',
        '{"options": {"type": "mixed", "multi": true}, "graph": {"roots": [1]},'
        ' "nodes": [{"key": 1, "attributes": {"x": 1}}], "edges": [{"source": 1,'
        ' "target": 1, "undirected": true, "attributes": {"name": "a", "id": 2,'
        ' "length": 1.5, "geometry": [[0, 0], [1, 1]]}}]}',
    ],
    "cytoscape": [
        '{"directed": true, "elements": {"nodes": [{"data": {"id": "1"}, "position":'
        ' {"x": 1, "y": 2}}], "edges": [{"data": {"source": 1, "target": "1"}}]}}',
        '[{"group": "nodes", "data": {"id": "a"}},'
        ' {"data": {"id": "e", "source": "a", "target": "a"}}]',
    ],
    "records": [
        '[{"from": 1, "to": [2], "oneway": false, "name": "a", "length": 1.5},'
        ' {"from": "b", "to": 1, "id": 3, "geometry": "LINESTRING (0 0, 1 1)"}]',
        '{"source": 1, "target": 2}\n{"source": 2, "target": 1, "directed": 0}\n',
    ],
    "neo4j": [
        '"_id","_labels","name","_start","_end","_type","length"\n'
        '"0",":A","é",,,,\n"1",":B",,,,,\n,,,"0","1","R","2.5"\n'
    ],
    "osm": [*maps.XML, maps.PLAIN_PBF, maps.pbf("zlib"), maps.pbf("lz4")],
    "geojson": maps.GEOJSON,
    "gpkg": [maps.GEOPACKAGE],
    "shp": members(maps.SHAPEFILE),
    "gmns": members(maps.GMNS),
    "excel": members(workbook_parts(), "xl/worksheets/sheet1.xml", "xl/workbook.xml"),
    "parquet": [parquet("none"), parquet("snappy")],
    **SOFTWARE,
}
# These go with a graph of the vertices 1, 2 and 3, or of 1, 2 and "Café".
OTHERS = {
    "weights": [
        "1 5\n2 1.2e+03\n",
        'People\n\nnote;population;id\nx;12,0;1\n"y";0;2\n# end\n',
        "weight,name\n7,Café\n",
    ],
    "list": ["1\n2\n", "Places\n\nbeds;node\n4;2\n", "from,to,id\n1,2,7\n", "id\n7\n"],
    "trips": [
        "origin,destination,trips\n1,2,2.5\n2,1,4\n",
        "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 3\nOrigin 1\n 1 : 0.0; 2 : 3.0;\n",
    ],
    "coordinates": [
        "c places\np aux sp co 3\nv 1 -73 40\nv 2 5 6\nv 3 0 0\n",
        "lat;id;lon\n1,5;1;2e1\n-3;2;.5\n;Café;\n",
        "1 0.5 2\n2 3 4\n",
    ],
    "updates": ['+ 1 2\n# note\n- "Café" 1\r\n+,"a, b",2\n"\u2212";1;2\n+\t1\t3'],
    "candidates": ["source,target,cost\n2,1,2.5\n1,Café,0\n", "2 1\n1 1\n"],
    **{kind: samples for kind, (samples, _) in maps.WITH_A_MAP.items()},
    "baseline": [
        '{"format": 1, "vertices": [1, "é", [2, 3]], "edges": [[1, "a"]]}',
        '{"format": 2, "question": "access", "from": ["a=*", 1], "to": [], "served": 3,'
        ' "sources": [1, [2, "b"]], "targets": [], "vertices": [2], "edges": []}',
    ],
    "census": SOFTWARE["heap"],
}


def written(format: str) -> str:
    file = io.StringIO()
    a, b, c = (1, 2, 3) if format in ("dimacs", "mtx") else ("a b", 'é,"<', "=3")
    sb.write([(a, b), (b, c), (c, a), (c, c)], file, format=format)
    return file.getvalue()


def as_sample(sound: str | bytes | Sample) -> Sample:
    if isinstance(sound, Sample):
        return sound
    return Sample(sound.encode() if isinstance(sound, str) else sound)


SAMPLES = {
    kind: [*map(as_sample, sound + [written(k) for k in WRITERS if k == kind])]
    for kind, sound in (GRAPHS | OTHERS).items()
}
