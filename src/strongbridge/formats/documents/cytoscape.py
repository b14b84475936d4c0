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
    firsts = [group[0] for group in _groups(top) if group]
    return bool(firsts) and all(
        _is_element(first) and first.keys().isdisjoint(["id", "key", "source", "from"])
        for first in firsts
    )


def read_cytoscape(source: Source, options: Options) -> Parsed:
    """Read Cytoscape's elements, by way of node-link JSON."""
    top = parse_json(source)
    nodes, edges = [], []
    for group in _groups(top):
        for element in group:
            if not _is_element(element):
                raise source.error('in Cytoscape JSON, each node and edge has "data"')
            data = element["data"]
            if _is_edge(element, group, top):
                edges.append(data | _as_text(data, "source", "target"))
            else:
                nodes.append(_place(element) | data | _as_text(data, "id"))
    flags = ("directed", "multigraph") if isinstance(top, dict) else ()
    graph = {key: top[key] for key in flags if key in top}
    return from_node_link(
        source, options, "cytoscape", graph | {"nodes": nodes, "edges": edges}
    )


def _elements(top: Any) -> Any:
    return top.get("elements", top) if isinstance(top, dict) else top


def _groups(top: Any) -> list[list[Any]]:
    """Return the list of nodes and that of edges, or the one list of both."""
    found = _elements(top)
    groups = map(found.get, ["nodes", "edges"]) if isinstance(found, dict) else [found]
    return [group for group in groups if isinstance(group, list)]


def _is_element(element: Any) -> bool:
    return isinstance(element, dict) and isinstance(element.get("data"), dict)


def _is_edge(element: dict[str, Any], group: list[Any], top: Any) -> bool:
    if isinstance(found := _elements(top), dict):
        return group is found.get("edges")
    if "group" in element:
        return bool(element["group"] == "edges")
    return "source" in element["data"] and "target" in element["data"]


def _as_text(data: dict[str, Any], *keys: str) -> dict[str, str]:
    """Ids are text, but NetworkX leaves the ends of edges as numbers or lists."""
    ids = {key: data[key] for key in keys if data.get(key) is not None}
    return {key: str(tuple(v) if type(v) is list else v) for key, v in ids.items()}


def _place(element: dict[str, Any]) -> dict[str, Any]:
    match element.get("position"):
        case {"x": int() | float() as x, "y": int() | float() as y}:
            return {"x": x, "y": 0 - y}  # a screen's y points down
    return {}
