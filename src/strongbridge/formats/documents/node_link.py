"""Node-link JSON, as NetworkX, D3, Gephi and Graphology write it."""

from typing import Any

import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import dict_key, show
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source
from strongbridge.formats.tables.values import is_wanted

NO_VALUES = ("source", "target", "attributes")


def read_node_link(source: Source, options: Options) -> Parsed:
    """Read JSON with a list of "nodes", and one of "edges" or "links"."""
    top = parse_json(source)
    if not isinstance(top, dict) or not isinstance(top.get("nodes"), list):
        raise source.error(
            'this kind of JSON is not supported; give "nodes" with "edges" or "links", '
            'or a list of records such as {"source": 1, "target": 2}'
        )
    return from_node_link(source, options, "json", top)


def from_node_link(
    source: Source, options: Options, format: str, top: dict[str, Any]
) -> Parsed:
    """Return the graph of a document that has a list of "nodes"."""
    top = with_options(top)
    found = _describe(source, options, top)
    return settle(source, options, format, found, _flag(source, top, "multigraph"))


def with_options(top: dict[str, Any]) -> dict[str, Any]:
    """Return a document with Gephi's and Graphology's "options" in NetworkX's words."""
    if isinstance(settings := top.get("options"), dict):
        if "multi" in settings:
            top = {"multigraph": settings["multi"]} | top
        if settings.get("type") in ("directed", "undirected"):
            top = {"directed": settings["type"] == "directed"} | top
    return top


def _flag(source: Source, top: dict[str, Any], key: str) -> bool:
    if (value := top.get(key, True)) not in (True, False):
        raise source.error(f'"{key}" is true or false, not {show(value)}')
    return bool(value)


def _describe(source: Source, options: Options, top: dict[str, Any]) -> Described:
    keys = [key for key in ("edges", "links") if isinstance(top.get(key), list)]
    if not keys and "adjacency" in top:
        raise source.error(
            "NetworkX's adjacency JSON is not supported; write it with node_link_data"
        )
    if len(keys) != 1:
        raise source.error('node-link JSON has one list of "edges" or "links"')
    nodes = [n if isinstance(n, dict) else {"id": n} for n in top["nodes"]]
    edges = top[keys[0]]
    ends = [end for i, e in enumerate(edges) for end in _ends(source, e, i)]
    positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    id_key = next((k for k in ("id", "key") if any(k in n for n in nodes)), None)
    nodes = list(map(_flat, nodes))
    if id_key or not positions:
        places = _places(source, nodes, id_key := id_key or "name")
        names = [as_vertex(node[id_key]) for node in nodes]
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
        names, places = list(range(len(nodes))), {}
    tails, heads = (np.array(ends[i::2], np.int32) for i in range(2))
    about = top.get("graph")
    roots = about.get("roots") if isinstance(about, dict) else None
    roots = _look_up(places, roots, "") if isinstance(roots, list) else []
    return Described(
        names,
        tails,
        heads,
        _ways(source, options, top, edges),
        _attributes(nodes),
        _values(options, edges),
        lambda problem, e: source.error(f"edge {e + 1:,}: {problem}"),
        [v for v in roots if v is not None],
    )


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Return a node or an edge with the "attributes" that Graphology nests in it."""
    inner = item.get("attributes")
    return inner | item if isinstance(inner, dict) else item


def _ways(
    source: Source, options: Options, top: dict[str, Any], edges: list[Any]
) -> Any:
    """Return the way of each edge: as the graph says, or else as the edge does."""
    if "directed" in top:
        return np.full(len(edges), FORWARD if _flag(source, top, "directed") else BOTH)
    both_ways = [
        edge.get("undirected") is True
        or edge.get("directed") is False
        or edge.get("type") in ("undirected", "Undirected")
        for edge in edges
    ]
    if not any(both_ways):
        note = 'The graph has no "directed", and is read as directed.'
        note_direction(source, options, note)
    return np.where(both_ways, BOTH, FORWARD)


def _values(options: Options, edges: list[Any]) -> dict[str, dict[int, Any]]:
    edges = list(map(_flat, edges))
    keys = {key: None for edge in edges for key in edge}
    ends = NO_VALUES if "source" in keys else ("from", "to", *NO_VALUES)
    values: dict[str, dict[int, Any]] = {
        key: {} for key in keys if key not in ends and is_wanted(options, key)
    }
    for e, edge in enumerate(edges if values else ()):
        for key, value in edge.items():
            if key in values:
                values[key][e] = value
    return values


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
        if places.setdefault(dict_key(name), v) != v:
            raise source.error(f"a second node has the {key} {show(name)}")
    return places


def _look_up(places: dict[Any, int], ends: list[Any], key: str) -> list[int | None]:
    """Find the ends by id. D3 replaces an end by its whole node."""
    names = (as_vertex(e.get(key) if type(e) is dict else e) for e in ends)
    return [places.get(dict_key(n)) for n in names]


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
