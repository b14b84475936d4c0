"""Cytoscape's JSON (.cyjs), in which each node and edge is an element with `data`."""

from typing import Any

from strongbridge.formats.documents.node_link import from_node_link
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source


def is_cytoscape(top: Any) -> bool:
    """Return whether a JSON document has Cytoscape's elements."""
    if isinstance(top, dict) and isinstance(top.get("elements"), dict):
        return not top["elements"].keys().isdisjoint(["nodes", "edges"])
    firsts = [group[0] for group in _groups(top).values() if group]
    return bool(firsts) and all(
        _is_element(first) and first.keys().isdisjoint(["id", "key", "source", "from"])
        for first in firsts
    )


def read_cytoscape(source: Source, options: Options) -> Parsed:
    """Read Cytoscape's elements, by way of node-link JSON."""
    top = parse_json(source)
    nodes, edges = [], []
    for kind, group in _groups(top).items():
        for element in group:
            if not _is_element(element):
                raise source.error('in Cytoscape JSON, each node and edge has "data"')
            data = element["data"]
            by_keys = "edges" if "source" in data and "target" in data else "nodes"
            if (kind or element.get("group", by_keys)) == "edges":
                edges.append(data | _as_text(data, "source", "target"))
            else:
                nodes.append(_place(element) | data | _as_text(data, "id"))
    flags = ("directed", "multigraph") if isinstance(top, dict) else ()
    graph = {key: top[key] for key in flags if key in top}
    graph |= {"nodes": nodes, "edges": edges}
    return from_node_link(source, options, "cytoscape", graph)


def _groups(top: Any) -> dict[str, list[Any]]:
    """Return the lists of "nodes" and of "edges", or under "" the one list of both."""
    found = top.get("elements", top) if isinstance(top, dict) else top
    groups = found if isinstance(found, dict) else {"": found}
    kinds = ["nodes", "edges"] if isinstance(found, dict) else [""]
    return {kind: groups[kind] for kind in kinds if isinstance(groups.get(kind), list)}


def _is_element(element: Any) -> bool:
    return isinstance(element, dict) and isinstance(element.get("data"), dict)


def _as_text(data: dict[str, Any], *keys: str) -> dict[str, str]:
    """Ids are text, but NetworkX leaves the ends of edges as numbers or lists."""
    ids = {key: data[key] for key in keys if data.get(key) is not None}
    return {key: str(tuple(v) if type(v) is list else v) for key, v in ids.items()}


def _place(element: dict[str, Any]) -> dict[str, Any]:
    match element.get("position"):
        case {"x": int() | float() as x, "y": int() | float() as y}:
            return {"x": x, "y": 0 - y}  # a screen's y points down
    return {}
