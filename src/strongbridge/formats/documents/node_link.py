"""Node-link JSON, as NetworkX and D3 write it."""

from typing import Any

import numpy as np

from strongbridge._inputs.labels import show
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.json import parse_json, too_deep
from strongbridge.formats.streams.source import Source


def read_node_link(source: Source, options: Options) -> Parsed:
    top = parse_json(source)
    if not isinstance(top, dict) or not isinstance(top.get("nodes"), list):
        raise source.error(
            'this kind of JSON is not supported: node-link JSON has a list of "nodes", '
            'and one of "edges" or "links"'
        )
    try:
        found = _describe(source, top)
    except RecursionError:
        raise too_deep(source) from None
    return settle(source, options, "json", found, _flag(source, top, "multigraph"))


def _flag(source: Source, top: dict[str, Any], key: str) -> bool:
    if (value := top.get(key, True)) not in (True, False):
        raise source.error(f'"{key}" is true or false, not {show(value)}')
    return bool(value)


def _describe(source: Source, top: dict[str, Any]) -> Described:
    keys = [key for key in ("edges", "links") if isinstance(top.get(key), list)]
    if len(keys) != 1:
        raise source.error('node-link JSON has one list of "edges" or "links"')
    nodes = [n if isinstance(n, dict) else {"id": n} for n in top["nodes"]]
    ends = [end for i, e in enumerate(top[keys[0]]) for end in _ends(source, e, i)]
    positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    id_key = next((k for k in ("id", "key") if any(k in n for n in nodes)), None)
    if id_key or not positions:
        places = _places(source, nodes, id_key := id_key or "name")
        names = list(places)
        by_id = _look_up(places, ends, id_key)
        # Only NetworkX 1 wrote "graph" as a list, and its links are positions.
        is_old = None in by_id or isinstance(top.get("graph"), list)
        if not (positions and is_old and keys == ["links"]):
            if None in by_id:
                i = by_id.index(None)
                problem = f"no node has the {id_key} {show(ends[i])}"
                raise source.error(f"{problem}, which edge {i // 2 + 1:,} names")
            if positions and keys == ["links"] and by_id != ends:
                source.notes.append("Links give ids, not positions among the nodes.")
            ends = by_id
        elif by_id != ends:
            source.notes.append("Links give positions among the nodes, not ids.")
    else:
        names = list(range(len(nodes)))
    if "directed" not in top:
        source.notes.append('The graph has no "directed", and is read as directed.')
    both_ways = np.full(len(ends) // 2, not _flag(source, top, "directed"))
    tails, heads = (np.array(ends[i::2], np.int32) for i in range(2))
    return Described(names, tails, heads, both_ways, _attributes(nodes))


def _ends(source: Source, edge: Any, i: int) -> tuple[Any, Any]:
    if isinstance(edge, dict):
        for tail, head in ("source", "target"), ("from", "to"):
            if tail in edge and head in edge:
                return edge[tail], edge[head]
    raise source.error(f'edge {i + 1:,} lacks a "source" or "target": {show(edge)}')


def as_vertex(value: Any) -> Any:
    """Return the vertex that a value names, or None. Lists stand for tuples."""
    if type(value) is list:
        parts = tuple(map(as_vertex, value))
        return None if None in parts else parts
    return value if type(value) in (str, int, float, bool) and value == value else None


def _places(source: Source, nodes: list[dict[str, Any]], key: str) -> dict[Any, int]:
    places: dict[Any, int] = {}
    for v, node in enumerate(nodes):
        if (name := as_vertex(node.get(key))) is None:
            raise source.error(f'node {v + 1:,} has no usable "{key}": {show(node)}')
        if places.setdefault(name, v) != v:
            raise source.error(f"a second node has the {key} {show(name)}")
    return places


def _look_up(places: dict[Any, int], ends: list[Any], key: str) -> list[int | None]:
    """Find the ends by id. D3 replaces an end by its whole node."""
    return [places.get(as_vertex(e.get(key) if type(e) is dict else e)) for e in ends]


def _attributes(nodes: list[dict[str, Any]]) -> dict[str, dict[int, Any]]:
    attributes: dict[str, dict[int, Any]] = {}
    for v, node in enumerate(nodes):
        place = node.get("pos")
        if isinstance(place, list) and len(place) > 1:
            node = {"x": place[0], "y": place[1]} | node
        for key, value in node.items():
            if key != "id" and isinstance(value, str | int | float):
                attributes.setdefault(key, {})[v] = value
    return attributes
