"""Small maps for the tests, and the middle of a real one."""

import json

import numpy as np
import osmium

import strongbridge as sb

STREET = {"highway": "residential"}


def at(node):
    """Return where a node lies: 12 is one step east and two north."""
    return round(9 + abs(node) // 10 / 1000, 7), round(47 + abs(node) % 10 / 1000, 7)


def _tags(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def osm(ways, *, tagged=None, missing=(), more="", ways_first=False):
    """Return XML. A way is its nodes, or its nodes and tags; their ids start at 1."""
    ways = [way if isinstance(way, tuple) else (way, STREET) for way in ways]
    tagged = tagged or {}
    ids = {node for nodes, _ in ways for node in nodes}.union(tagged) - set(missing)
    nodes = [
        f'<node id="{n}" lon="{at(n)[0]}" lat="{at(n)[1]}">{_tags(tagged.get(n, {}))}'
        "</node>"
        for n in sorted(ids)
    ]
    lines = [
        f'<way id="{k}">'
        + "".join(f'<nd ref="{n}"/>' for n in refs)
        + _tags(tags)
        + "</way>"
        for k, (refs, tags) in enumerate(ways, 1)
    ]
    body = lines + nodes[::-1] if ways_first else nodes + lines
    return "\n".join(['<osm version="0.6">', *body, more, "</osm>"])


def relation(tags, number=1, **roles):
    """Return XML, for tags like "type=site a=b" and members like outer="w1 w2"."""
    kinds = {"n": "node", "w": "way", "r": "relation"}
    members = "".join(
        f'<member type="{kinds[member[0]]}" ref="{member[1:]}" role="{role}"/>'
        for role, listed in roles.items()
        for member in listed.split()
    )
    tags = _tags(dict(tag.split("=") for tag in tags.split()))
    return f'<relation id="{number}">{members}{tags}</relation>'


def geojson(*features, **more):
    """Return a collection of (type, coordinates, properties)."""
    listed = [
        {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": points},
            "properties": values,
        }
        for kind, points, values in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more})


def line(*nodes, **values):
    return "LineString", [*map(at, nodes)], values


def square(low, high, **values):
    """Return a polygon that just holds two nodes as its corners."""
    (west, south), (east, north) = np.add(
        [at(low), at(high)], [[-2e-4], [2e-4]]
    ).tolist()
    ring = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return "Polygon", [ring], values


def clip(file, output, low, high, *, complete_ways):
    """Save the roads in a box, with or without their nodes outside it."""
    roads = osmium.FileProcessor(file).with_locations()
    roads.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    nodes, ways = {}, []
    for way in roads.with_filter(osmium.filter.KeyFilter("highway")):
        known = {n.ref: (n.lon, n.lat) for n in way.nodes if n.location.valid()}
        inside = {
            n: (x, y)
            for n, (x, y) in known.items()
            if low[0] <= x <= high[0] and low[1] <= y <= high[1]
        }
        if inside:
            nodes |= known if complete_ways else inside
            ways.append((way.id, [n.ref for n in way.nodes], dict(way.tags)))
    with osmium.SimpleWriter(output) as writer:
        for n in sorted(nodes):
            writer.add_node(osmium.osm.mutable.Node(id=n, location=nodes[n]))
        for k, refs, tags in ways:
            writer.add_way(osmium.osm.mutable.Way(id=k, nodes=refs, tags=tags))


def clip_to_middle(file, graph, output, *, complete_ways):
    """Leave out a fifth of the graph's vertices on each of the four sides."""
    points = [list(graph.attributes[axis].values()) for axis in "xy"]
    corners = np.quantile(points, [0.2, 0.8], axis=1)
    clip(file, output, *corners, complete_ways=complete_ways)


def steps_of_bridges(graph):
    """Return the straight steps that the strong bridges consist of, as (x, y, x, y)."""
    bridges = set(sb.Connectivity(graph).strong_bridges())
    return {
        tuple(line[k : k + 2].ravel())
        for edge, line in zip(
            graph.edges, graph.edge_attributes["geometry"], strict=True
        )
        for k in range(len(line) - 1)
        if edge in bridges
    }
