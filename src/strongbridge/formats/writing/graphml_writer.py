"""GraphML, in ASCII, so that no stream's encoding can spoil it."""

from collections.abc import Collection, Iterator
from typing import Any

from strongbridge._inputs.vertex_index import Vertex
from strongbridge.formats.writing.graph_text import (
    batches,
    edge_lines,
    joined_values,
    legible,
    roots_text,
    scalar_attributes,
    scalar_edge_values,
    vertex_names,
)
from strongbridge.graph import Graph

# A parser would turn a plain tab or line break in an attribute into a space.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;"}
)


def write_graphml(graph: Graph) -> Iterator[str]:
    """Yield the graph as GraphML, with all its scalar attributes."""
    texts = vertex_names(graph, "GraphML")
    names = list(map(_escaped, texts))
    attributes, columns = scalar_attributes(graph), scalar_edge_values(graph)
    keys = {name: f"e{key}" for key, name in enumerate(columns)}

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
        yield _key(f"d{key}", "node", name, values.values())
    for name, column in columns.items():
        yield _key(keys[name], "edge", name, [x for x in column if x is not None])
    if graph.roots:
        yield _key("roots", "graph", "roots", [""])
    yield '  <graph edgedefault="directed">\n'
    if graph.roots:
        yield f'    <data key="roots">{_escaped(roots_text(graph, texts))}</data>\n'
    yield from batches(map(node, graph.vertices, names))
    data = joined_values(
        columns, lambda k, x: f'<data key="{keys[k]}">{_value(x)}</data>'
    )
    end = ">{}</edge>" if data else "{}/>"
    yield from edge_lines(
        graph, names, '    <edge source="{}" target="{}"' + end + "\n", data
    )
    yield "  </graph>\n</graphml>\n"


def _key(key: str, owner: str, name: str, values: Collection[Any]) -> str:
    return (
        f'  <key id="{key}" for="{owner}" attr.name="{_value(name)}" '
        f'attr.type="{_type(values)}"/>\n'
    )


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
