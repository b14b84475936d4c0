"""Graphviz's DOT. Every name is quoted, so none is a keyword, a port or HTML."""

import re
from collections.abc import Iterator

from strongbridge._inputs.vertex_index import Vertex, show
from strongbridge.formats.writing.graph_text import (
    TRY_GRAPHML,
    batches,
    cannot_hold,
    edge_lines,
    joined_values,
    legible,
    roots_text,
    scalar_attributes,
    scalar_edge_values,
    vertex_names,
)
from strongbridge.graph import Graph

# Others, such as image and URL, would tell Graphviz what to do.
_ATTRIBUTES = ("label", "name", "pos", "x", "y", "lon", "lat")
_EDGE_KEYS = {"name": "label", "id": "id", "length": "length", "geometry": "geometry"}
# Graphviz refuses a quoted string of 16 kB. An escape stays in one piece.
_PIECE = re.compile(r"(?:\\.|.){1,2000}", re.DOTALL)
# Backslashes pair up, and an odd one would escape what follows it.
_ODD_BACKSLASH = re.compile(r'(?<!\\)(?:\\\\)*+\\(?:["\n]|\Z)')
# A label expands both \N and &lt;, and Graphviz renames a node that starts with %.
_NEEDS_LABEL = re.compile(r"[\\&]|^%")


def write_dot(graph: Graph) -> Iterator[str]:
    """Yield the graph as DOT, with its labels, positions and standard values."""
    # Only here, so that `dot_label` does not bring in the reader at every start.
    from strongbridge.formats.documents.dot_meanings import MERGED_TARGETS

    names = vertex_names(graph, "DOT")
    for name in filter(_ODD_BACKSLASH.search, names):
        what = f"the vertex {show(name)}, whose backslash would act as an escape"
        raise cannot_hold("DOT", what, TRY_GRAPHML)
    for name in filter(MERGED_TARGETS.fullmatch, names):
        what = f"the vertex {show(name)}, which would read as several of Bazel's"
        raise cannot_hold("DOT", what, TRY_GRAPHML)
    found = scalar_attributes(graph)
    attributes = {key: found[key] for key in _ATTRIBUTES if key in found}
    ids = list(map(_quoted, names))

    def node(v: Vertex, name: str, id: str) -> str:
        given = {"label": name} if _NEEDS_LABEL.search(name) else {}
        given |= {key: values[v] for key, values in attributes.items() if v in values}
        listed = ", ".join(f"{k}={dot_label(legible(x))}" for k, x in given.items())
        return f"  {id} [{listed}];\n" if listed else f"  {id};\n"

    yield "digraph {\n"
    # DOT would undo the escape \" inside the JSON, so a quote is written as \u0022.
    if graph.roots:
        listed = re.sub(
            r'(\\\\)|\\"', lambda m: m[1] or r"\u0022", roots_text(graph, names)
        )
        yield f"  roots={_quoted(listed)};\n"
    yield from batches(map(node, graph.vertices, names, ids))
    columns = {k: v for k, v in scalar_edge_values(graph).items() if k in _EDGE_KEYS}
    values = [text and f" [{text[2:]}]" for text in joined_values(columns, _edge_value)]
    yield from edge_lines(graph, ids, "  {} -> {}{};\n", values)
    yield "}\n"


def _edge_value(name: str, value: object) -> str:
    text = legible(value)
    # Only a label has escapes that a reader undoes.
    quoted = (
        dot_label(text) if name == "name" else _quoted(text.replace("\\", "\ufffd"))
    )
    return f", {_EDGE_KEYS[name]}={quoted}"


def dot_label(text: str) -> str:
    """Return a DOT string that Graphviz shows as this very text."""
    return _quoted(
        text.replace("\\", "\\\\").replace("&", "&amp;").replace("\n", "\\n")
    )


def _quoted(text: str) -> str:
    return '"' + '" + "'.join(_PIECE.findall(text.replace('"', '\\"'))) + '"'
