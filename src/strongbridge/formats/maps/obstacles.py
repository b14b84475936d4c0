"""What lies in the way of a new link: buildings, water, railways and the like."""

from typing import Any

import numpy as np

from strongbridge._inputs.geometry import Points
from strongbridge.formats.maps.earth import METRES_PER_DEGREE, unwrapper
from strongbridge.formats.maps.extract import WAY, Extract
from strongbridge.formats.maps.layer_reading import shapely_for
from strongbridge.formats.maps.profiles import Tags
from strongbridge.formats.streams.source import Source

BUILDING = "a building"
EXPRESSWAYS = "motorway", "trunk"  # a trunk road only where it is one-way
RAMPS = "motorway_link", "trunk_link"
_KINDS: dict[str, dict[str, tuple[str, ...]]] = {
    "water": {
        "waterway": ("river", "stream", "canal", "riverbank"),
        "natural": ("water", "coastline"),
    },
    "a railway": {"railway": ("rail", "light_rail", "narrow_gauge", "subway")},
    "an expressway": {"highway": EXPRESSWAYS + RAMPS},
    "a cliff": {"natural": ("cliff",)},
}
_KEYS = (
    *("building", "waterway", "natural", "railway"),
    *("highway", "oneway", "tunnel", "bridge"),
)
_HOUSE = 5 / METRES_PER_DEGREE  # round a building that is mapped as a point
_BATCH = 1 << 16


def _kind(tags: Tags) -> str:
    if tags.get("building", "no") not in ("no", "roof"):
        return BUILDING
    if tags.get("highway") == "trunk" and tags.get("oneway", "no") == "no":
        return ""
    if tags.get("tunnel", "no") == tags.get("bridge", "no") == "no":
        for kind, values in _KINDS.items():
            if any(tags.get(key) in values[key] for key in values):
                return kind
    return ""


def crossings(extract: Extract, starts: Points, ends: Points) -> dict[str, Any]:
    """Flag, for each kind of obstacle, the straight links that cross one."""
    shapely = shapely_for(Source(extract.name))
    flat = unwrapper(np.concatenate([starts, ends]))
    shapes, kinds = _obstacles(extract, shapely, flat)
    names = [BUILDING, *_KINDS]
    tree, found = shapely.STRtree(shapes), np.zeros((len(names), len(starts)), bool)
    codes = (kinds == np.array(names)[:, None]).argmax(axis=0)
    starts, ends = flat(starts), flat(ends)
    margin = (ends - starts) / 100  # an end may be on a level crossing, or in a ford
    lines = np.stack([starts + margin, ends - margin], axis=1)
    for first in range(0, len(lines), _BATCH):
        some = shapely.linestrings(lines[first : first + _BATCH])
        link, obstacle = tree.query(some, "intersects")
        found[codes[obstacle], first + link] = True
    return dict(zip(names, found, strict=True))


def _obstacles(extract: Extract, shapely: Any, flat: Any) -> tuple[Any, Any]:
    """Return the lines and outlines of all obstacles, and the kind of each."""
    of_ways, of_areas = (
        objects.classify(np.arange(len(objects)), _KEYS, _kind)
        for objects in (extract.ways, extract.relations)
    )
    ways, areas = np.flatnonzero(of_ways != ""), np.flatnonzero(of_areas != "")
    members = extract.members_of(areas)
    rims = (members.kinds == WAY) & np.isin(members.roles, ["outer", "inner"])
    rims &= members.rows >= 0
    nodes, sizes = extract.nodes_of(np.append(ways, members.rows[rims]))
    kinds = np.append(of_ways[ways], of_areas[areas[members.owners[rims]]])
    # Each step is a line of its own, so that a long river has no huge box.
    owners = np.repeat(np.arange(len(sizes)), sizes)
    are_known = (nodes[1:] >= 0) & (nodes[:-1] >= 0)
    steps = np.flatnonzero((np.diff(owners) == 0) & are_known)
    ends = [flat(extract.points(nodes[steps + k])) for k in range(2)]
    houses = extract.nodes.having("building")
    houses = houses[extract.nodes.classify(houses, _KEYS[:1], _kind) != ""]
    x, y = flat(extract.points(houses)).T
    plots = shapely.box(x - _HOUSE, y - _HOUSE, x + _HOUSE, y + _HOUSE)
    shapes = np.append(shapely.linestrings(np.stack(ends, axis=1)), plots)
    return shapes, np.append(kinds[owners[steps]], np.full(len(plots), BUILDING))
