"""GraphML, in ASCII, so that no stream's encoding can spoil it."""

from collections.abc import Collection, Iterator
from typing import Any

from strongbridge._inputs.labels import Vertex
from strongbridge.formats.writing.shared import (
    batches,
    edge_lines,
    legible,
    scalar_attributes,
    vertex_names,
)
from strongbridge.graph import Graph

# A parser would turn a plain tab or line break in an attribute into a space.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;"}
)


def write_graphml(graph: Graph) -> Iterator[str]:
    names = list(map(_escaped, vertex_names(graph, "GraphML")))
    attributes = scalar_attributes(graph)

    def node(v: Vertex, name: str) -> str:
        data = "".join(
            f'<data key="d{key}">{_value(values[v])}</data>'
            for key, values in enumerate(attributes.values())
            if v in values
        )
        return f'    <node id="{name}"' + (f">{data}</node>\n" if data else "/>\n")

    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, (name, values) in enumerate(attributes.items()):
        yield (
            f'  <key id="d{key}" for="node" attr.name="{_value(name)}" '
            f'attr.type="{_type(values.values())}"/>\n'
        )
    yield '  <graph edgedefault="directed">\n'
    yield from batches(map(node, graph.vertices, names))
    yield from edge_lines(graph, names, '    <edge source="{}" target="{}"/>\n')
    yield "  </graph>\n</graphml>\n"


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES).encode("ascii", "xmlcharrefreplace").decode()


def _value(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else _escaped(legible(value))


def _type(values: Collection[Any]) -> str:
    types = set(map(type, values))
    if types == {bool}:
        return "boolean"
    if types == {int}:
        return "long" if min(values) >= -(2**63) and max(values) < 2**63 else "string"
    return "double" if types <= {int, float} else "string"
