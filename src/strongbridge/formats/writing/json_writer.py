"""Node-link JSON, with the keys that NetworkX 3.6 reads."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress

from strongbridge._inputs.vertex_index import Vertex, plain, show
from strongbridge.formats.documents.node_link import NO_VALUES, as_vertex
from strongbridge.formats.streams.source import MAX_LINE
from strongbridge.formats.writing.graph_text import (
    batches,
    cannot_hold,
    edge_lines,
    joined_values,
    refuse_integer_text,
    scalar_attributes,
    scalar_edge_values,
)
from strongbridge.graph import Graph


def write_json(graph: Graph) -> Iterator[str]:
    """Yield the graph as node-link JSON, with a line for each vertex and edge."""
    refuse_integer_text(graph, "JSON")
    names = list(map(_id, graph.vertices))
    attributes = scalar_attributes(graph)
    attributes.pop("id", None)

    def node(v: Vertex, name: str) -> str:
        members = "".join(
            _member(key, values[v]) for key, values in attributes.items() if v in values
        )
        return f',\n{{"id": {name}{members}}}'

    columns = {k: v for k, v in scalar_edge_values(graph).items() if k not in NO_VALUES}
    roots = f'"roots": [{", ".join(map(_id, graph.roots))}]' if graph.roots else ""
    yield f'{{"directed": true, "multigraph": {json.dumps(graph.multigraph)}, '
    yield f'"graph": {{{roots}}}, "nodes": '
    yield from _array(batches(map(node, graph.vertices, names)))
    yield ', "edges": '
    shape = ',\n{"source": {}, "target": {}{}}'
    yield from _array(edge_lines(graph, names, shape, joined_values(columns, _member)))
    yield "}\n"


def _id(v: Vertex) -> str:
    """Return a vertex in JSON, where an array stands for a tuple."""
    with suppress(TypeError, ValueError, RecursionError):
        text = json.dumps(v, allow_nan=False, default=plain)
        if len(text) <= MAX_LINE // 4 and as_vertex(json.loads(text)) == v:
            return text
    advice = "use text, finite numbers or tuples of them, of at most 4 MiB"
    raise cannot_hold("JSON", f"the vertex {show(v)}", advice)


def _member(key: str, value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return ""
    return f", {json.dumps(key)}: {json.dumps(value)}"


def _array(items: Iterator[str]) -> Iterator[str]:
    """Yield brackets around items that each start with a comma."""
    yield "[" + next(items, "")[1:]
    yield from items
    yield "\n]"
