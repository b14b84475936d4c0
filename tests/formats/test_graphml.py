"""GraphML, and the XML under it."""

import io

import pytest

import strongbridge as sb
from tests.support.reading import (
    arcs,
    check_every_cut_is_refused,
    read,
    refused,
    values,
)

NODES = '<node id="a"/><node id="b"/><node id="c"/>'
AB = '<edge source="a" target="b"/>'


def graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def test_directions():
    edge = '<edge source="b" target="c" directed="{}"/>'.format
    assert arcs(graphml(AB + AB + NODES + edge("false"))) == "ab ab bc cb"
    assert arcs(graphml(NODES + AB + edge("true"), default="undirected")) == "ab ba bc"


def test_nested_graphs_have_their_own_default():
    inner = f'<node id="g"><graph edgedefault="undirected">{NODES}{AB}</graph></node>'
    assert arcs(graphml(inner + '<edge source="g" target="c"/>')) == "ab ba gc"


def test_xml_as_it_may_be_written():
    text = """<?xml version="1.0"?><!-- <node id="no"/> -->
    <!DOCTYPE graphml SYSTEM "a>b.dtd"><g:graphml xmlns:g="urn:g"><?pi <g:node?>
    <g:graph edgedefault = 'directed'><g:desc><![CDATA[<g:node id="no"/>]]></g:desc>
    <g:node xid="no" note=' id="no" />' id='a&amp;&#233;&#x3E;'><g:port name="p"/>
    </g:node><g:node id="b\tc&#10;"/><g:data key="k"><g:node id="no"/></g:data>
    <g:edge sourceport="p" target="b c&#xA;" source="a&#38;é>"></g:edge >
    </g:graph></g:graphml>"""
    graph = read(text)
    assert (graph.n_vertices, graph.edges) == (2, (("a&é>", "b c\n"),))


def test_attributes():
    keys = """<key id="0" for="node" attr.name="Name"/>
    <key id="1" attr.name="n" attr.type="int"><default>7</default></key>
    <key id="2" for="node" attr.name="lat" attr.type="double"/>
    <key id="3" for="node" attr.name="lon" attr.type="string"/>
    <key id="4" for="edge" attr.name="w"><default>1</default></key>
    <key id="5" for="all" attr.name="on" attr.type="boolean"/>"""
    body = """<node id="20"><data key="0">A<!-- -->&lt;<![CDATA[&lt;]]></data>
    <data key="2">41.5</data><data key="3">12</data><data key="5">False</data></node>
    <node id="3"><data key="1">8</data><data key="0"/></node>"""
    graph = read(graphml(body, keys))
    assert graph.vertices == (3, 20)
    assert values(graph) == {
        "Name": {20: "A<&lt;"},
        "label": {20: "A<&lt;"},
        "n": {20: 7, 3: 8},
        "lat": {20: 41.5},
        "lon": {20: "12"},
        "x": {20: 12.0},
        "y": {20: 41.5},
        "on": {20: False},
    }


def test_yed():
    body = """<node id="n0"><data key="d"><y:ShapeNode><y:Geometry x="1" y="2"/>
    <y:NodeLabel/><y:NodeLabel x="9">Mill<y:LabelModel> </y:LabelModel>
    </y:NodeLabel></y:ShapeNode></data></node>"""
    found = values(read(graphml(body)))
    assert found == {"x": {"n0": 1}, "y": {"n0": -2}, "label": {"n0": "Mill"}}


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("ISO-8859-1", "Ã©"), ("KOI8-R", "дом"), ("Shift_JIS", "表"), ("UTF-16", "é")],
)
def test_declared_encoding(encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>'
    text += graphml(f'<node id="{name}"/>')
    assert read(text.encode(encoding)).vertices == (name,)
    assert sb.read(io.StringIO(text)).vertices == (name,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<node id="a"/>\n' + AB), "line 2: no node has the id 'b'"),
        (graphml(NODES + NODES), "a second node has the id 'a'"),
        (graphml("<node/>"), "this node has no id"),
        (graphml('<edge source="a"/>'), "this edge has no target"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("<locator/>"), "another file"),
        (graphml("", default="mixed"), "not 'mixed'"),
        (graphml("</graph><graph>"), "a second graph"),
        (graphml('\n<node id="a">'), "line 2: bad XML: mismatched tag"),
        (graphml('<node id="a" id="b"/>'), "duplicate attribute"),
        (graphml('<node id="a&b"/>'), "bad XML"),
        (graphml("") * 2, "junk after"),
        ("<graphml/>", "holds no graph"),
        ('<!DOCTYPE graphml [<!ENTITY e "a">]>' + graphml(""), "never expanded"),
        ('<!DOCTYPE graphml SYSTEM "x">' + graphml('<node id="&e;"/>'), "never exp"),
        ('<?xml version="1.0" encoding="hex"?><graphml/>', "'hex' is unknown"),
        (b'<?xml version="1.0" encoding="UTF-8"?><graphml a="\xe9"/>', "not in 'UTF"),
    ],
)
def test_errors(text, message):
    refused(text, message)


def test_cut_off():
    text = graphml(f"<!-- é --><desc><![CDATA[x]]>&lt;</desc><?a b?>{NODES}{AB}")
    check_every_cut_is_refused(text, "graphml")


def test_limits():
    refused("<graphml>" + "<a>" * 100_000, "nesting", sb.TooLargeError)
    keys = "".join(f'<key id="{i}"><default>1</default></key>' for i in range(3000))
    nodes = "".join(f'<node id="{i}"/>' for i in range(3000))
    refused(graphml(nodes, keys), "imply", sb.TooLargeError)
