"""What the writers have in common: names as text, checks, and lines of edges."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import as_list
from strongbridge._inputs.vertex_index import Vertex, plain, show
from strongbridge.errors import FormatError
from strongbridge.formats.streams.source import MAX_LINE
from strongbridge.formats.tables.named_edges import INTEGER
from strongbridge.graph import Graph, indexed

# XML has no way to write most of these, and a line-based format no safe one.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_MAX_NAME = MAX_LINE // 32  # two of them, escaped, fit in a line
TRY_GRAPHML = "write GraphML or JSON instead"
_MAX_INTEGER = 10**1000
_BATCH = 10_000


def cannot_hold(title: str, what: str, advice: str) -> FormatError:
    """Return the error for a part of a graph that a format cannot hold."""
    return FormatError(f"{title} cannot hold {what}; {advice}")


def vertex_names(graph: Graph, title: str) -> list[str]:
    """Return the vertices as text from which a reader gets the same vertices."""
    if not indexed(graph).vertex_index.others:
        return list(map(str, graph.vertices))
    names = [_name(v, title) for v in graph.vertices]
    is_text = [isinstance(v, str) for v in graph.vertices]
    if not any(is_text):
        return names
    if not all(is_text):
        number, text = names[is_text.index(False)], show(names[is_text.index(True)])
        what = f"the integer {number} beside the text {text}"
        raise cannot_hold(title, what, "write JSON instead")
    refuse_integer_text(graph, title)
    return names


def refuse_integer_text(graph: Graph, title: str) -> None:
    """Fail if a reader would turn the names into integers."""
    names = graph.vertices
    if names and all(isinstance(v, str) and INTEGER.fullmatch(v) for v in names):
        what = f"text such as {show(names[0])}, when all names look like integers"
        raise cannot_hold(title, what, "make them integers")


def _name(v: Vertex, title: str) -> str:
    if isinstance(v, str):
        if not v.strip():
            problem = "is blank"
        elif len(v) > _MAX_NAME:
            problem = f"is longer than {_MAX_NAME:,} characters"
        elif found := _UNWRITABLE.search(v):
            problem = f"holds the character {found[0]!a}"
        else:
            return str.__str__(v)  # an enumeration would give its member's name
    elif not isinstance(v, int) or isinstance(v, bool):
        problem = "is neither an integer nor text"
    elif abs(v) >= _MAX_INTEGER:
        problem = "has more than 1,000 digits"
    else:
        return str(int(v))
    what = f"the vertex {show(v)}, which {problem}"
    raise cannot_hold(title, what, "rename it, or try JSON")


def scalar_attributes(graph: Graph) -> dict[str, Mapping[Vertex, Any]]:
    """Return the attributes' values that are text, numbers or truth values."""
    found: dict[str, Mapping[Vertex, Any]] = {}
    for name, values in graph.attributes.items():
        pairs = ((v, plain(value)) for v, value in values.items())
        if kept := {v: x for v, x in pairs if isinstance(x, str | int | float)}:
            found[name] = kept
    return found


def roots_text(graph: Graph, names: Sequence[str]) -> str:
    """Return the roots as a JSON list, by the `names` of all vertices."""
    return json.dumps(
        [names[indexed(graph).vertex_index.index(v)] for v in graph.roots]
    )


def legible(value: object) -> str:
    """Return an attribute as text, with a mark for each unwritable character."""
    return _UNWRITABLE.sub("\ufffd", str(value).replace("\r\n", "\n"))


def scalar_edge_values(graph: Graph) -> dict[str, list[Any]]:
    """Return the edges' values as text, numbers or truth values, or else None."""
    found = {}
    for name, column in indexed(graph).edge_values.items():
        values = [
            x if isinstance(x, str | int | float) else None
            for x in map(plain, as_list(column))
        ]
        if any(value is not None for value in values):
            found[name] = values
    return found


def joined_values(
    columns: Mapping[str, list[Any]], spell: Callable[[str, Any], str]
) -> list[str]:
    """Return for each edge what `spell(name, value)` makes of the values it has."""
    spelled = [
        ["" if value is None else spell(name, value) for value in values]
        for name, values in columns.items()
    ]
    return list(map("".join, zip(*spelled, strict=True)))


def edge_lines(
    graph: Graph,
    names: Sequence[str],
    shape: str,
    values: Sequence[str] = (),
    *,
    backwards: bool = False,
) -> Iterator[str]:
    """Yield the edges in batches, each in a `shape` such as "a {} {}{}\\n".

    Its gaps take the source, the target, and the edge's item of `values`, if any.
    """
    before, between, after, end = shape.split("{}")
    left = np.array([before + name + between for name in names], object)
    right = np.array([name + after + ("" if values else end) for name in names], object)
    rests = np.array([text + end for text in values], object)
    step = -1 if backwards else 1
    tails, heads, rests = (column[::step] for column in (*indexed(graph).ends(), rests))
    for start in range(0, len(tails), _BATCH):
        batch = slice(start, start + _BATCH)
        columns = [left.take(tails[batch]), right.take(heads[batch]), rests[batch]]
        yield "".join(np.column_stack(columns[: 3 if values else 2]).ravel().tolist())


def batches(lines: Iterable[str]) -> Iterator[str]:
    """Join lines into texts that are long enough to be written quickly."""
    lines = iter(lines)
    while batch := "".join(islice(lines, _BATCH)):
        yield batch
