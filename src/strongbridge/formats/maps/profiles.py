"""Which of OpenStreetMap's ways each mode of travel may use, and in which direction.

The rules follow the OpenStreetMap wiki's pages "Key:access", "Key:oneway" and "OSM
tags for routing/Access restrictions". docs/roads.md lists them.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from strongbridge._inputs.edge_values import BACKWARD, BOTH, FORWARD

Tags: TypeAlias = Mapping[str, str]

CLOSED = 0


def _with_links(*kinds: str) -> frozenset[str]:
    return frozenset(kind + link for kind in kinds for link in ("", "_link"))


_MOTORWAYS = _with_links("motorway")
MAIN_ROADS = _MOTORWAYS | _with_links("trunk", "primary", "secondary")
_ROADS = MAIN_ROADS | _with_links("tertiary")
_ROADS |= {"unclassified", "residential", "living_street", "road"}
_SLOW_ROADS = (_ROADS - _MOTORWAYS) | {"service", "track", "path"}

_DENIED = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus"}
_GRANTED = {"yes", "designated", "permissive", "destination", "official"}
_NO_THROUGH_SERVICE = {"emergency_access", "parking", "parking_aisle", "private"}
_ONEWAY = (
    dict.fromkeys(["yes", "true", "1"], FORWARD)
    | dict.fromkeys(["-1", "reverse"], BACKWARD)
    | dict.fromkeys(["no", "false", "0", "reversible", "alternating"], BOTH)
)
_CYCLEWAYS = "cycleway", "cycleway:left", "cycleway:right", "cycleway:both"


def _of_cars(tags: Tags) -> int:
    if (way := _ONEWAY.get(tags.get("oneway", ""))) is not None:
        return way
    is_round = tags.get("junction") in ("roundabout", "circular")
    return FORWARD if is_round or tags["highway"] == "motorway" else BOTH


def _of_cars_on_service_roads(tags: Tags) -> int:
    is_closed = tags["highway"] == "service" and (
        tags.get("service") in _NO_THROUGH_SERVICE
    )
    return CLOSED if is_closed else _of_cars(tags)


def _of_bicycles(tags: Tags) -> int:
    if (way := _ONEWAY.get(tags.get("oneway:bicycle", ""))) is not None:
        return way
    if any(tags.get(key, "").startswith("opposite") for key in _CYCLEWAYS):
        return BOTH
    return _of_cars(tags)


def _of_walkers(tags: Tags) -> int:
    return _ONEWAY.get(tags.get("oneway:foot", ""), BOTH)


class Profile(NamedTuple):
    highways: frozenset[str]
    access: tuple[str, ...]
    """The keys that may close a way, the mode's own first. The first present counts."""
    direction: Callable[[Tags], int]
    if_granted: frozenset[str] = frozenset()
    """More kinds of highway, where the mode's own key allows it."""

    def ways(self, tags: Tags) -> int:
        """Return FORWARD, BACKWARD, BOTH or CLOSED for a way of one of its kinds."""
        if tags.get("area") == "yes":
            return CLOSED
        for key in self.access:
            if key in tags:
                if tags[key] in _DENIED:
                    return CLOSED
                break
        if (
            self.if_granted
            and (tags["highway"] in self.if_granted or tags.get("motorroad") == "yes")
            and tags.get(self.access[0]) not in _GRANTED
        ):
            return CLOSED
        return self.direction(tags)


_CARS = "motorcar", "motor_vehicle", "vehicle", "access"
PROFILES = {
    "drive": Profile(_ROADS, _CARS, _of_cars),
    "drive-service": Profile(_ROADS | {"service"}, _CARS, _of_cars_on_service_roads),
    "bike": Profile(
        _SLOW_ROADS | {"cycleway"},
        ("bicycle", "vehicle", "access"),
        _of_bicycles,
        _MOTORWAYS | {"footway", "pedestrian", "bridleway"},
    ),
    "walk": Profile(
        _SLOW_ROADS | {"footway", "pedestrian", "steps", "corridor", "elevator"},
        ("foot", "access"),
        _of_walkers,
        _MOTORWAYS | {"cycleway", "bridleway"},
    ),
}
