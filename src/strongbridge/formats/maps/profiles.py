"""Which of OpenStreetMap's ways, barriers and turns each mode of travel may use.

The rules follow the OpenStreetMap wiki's pages "Key:access", "Key:oneway",
"Key:barrier", "Relation:restriction" and "OSM tags for routing/Access restrictions".
docs/maps.md lists them.
"""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from strongbridge._inputs.edge_values import BACKWARD, BOTH, FORWARD

Tags: TypeAlias = Mapping[str, str]

CLOSED = 0
DEFAULT_PROFILE = "drive-service"


def _with_links(*kinds: str) -> frozenset[str]:
    return frozenset(kind + link for kind in kinds for link in ("", "_link"))


_MOTORWAYS = _with_links("motorway")
MAIN_ROADS = _MOTORWAYS | _with_links("trunk", "primary", "secondary")
_ROADS = MAIN_ROADS | _with_links("tertiary")
_ROADS |= {"unclassified", "residential", "living_street", "road"}
_SLOW_ROADS = (_ROADS - _MOTORWAYS) | {"service", "track", "path", "ferry"}
_PATHS = frozenset(["track", "path", "footway", "cycleway", "bridleway", "busway"])
SQUARES = "pedestrian", "footway"

_GRANTED = {"yes", "designated", "permissive", "destination", "official"}
_FOR_OTHERS = {"private", "agricultural", "forestry", "emergency", "psv", "bus"}
_NO_THROUGH_SERVICE = {"emergency_access", "parking", "parking_aisle", "private"}
_ONEWAY = (
    dict.fromkeys(["yes", "true", "1"], FORWARD)
    | dict.fromkeys(["-1", "reverse"], BACKWARD)
    | dict.fromkeys(["no", "false", "0", "reversible", "alternating"], BOTH)
)
_SIDES = {FORWARD: ":forward", BACKWARD: ":backward"}
_CYCLEWAYS = "cycleway", "cycleway:left", "cycleway:right", "cycleway:both"
_STILES = frozenset(["stile", "kissing_gate", "turnstile", "full-height_turnstile"])
_SOLID = _STILES | {"bollard", "block", "jersey_barrier", "chain", "cycle_barrier"}
_SOLID |= {"bus_trap", "sump_buster", "debris", "log", "planter", "motorcycle_barrier"}

FRONTAGE_KEYS = "highway", "motorroad", "tunnel", "route"


def has_frontage(tags: Tags) -> bool:
    """Return whether a house can have its door on a way."""
    return not (
        tags.get("highway") in ("motorway", "motorway_link", "trunk_link")
        or tags.get("motorroad") == "yes"
        or tags.get("tunnel") == "yes"
        or tags.get("route") == "ferry"
    )


def _first(tags: Tags, keys: Iterable[str]) -> str:
    return next((tags[key] for key in keys if key in tags), "")


def _listed(value: str) -> set[str]:
    return {part.strip() for part in value.split(";")}


class Profile:
    """The rules of one mode of travel: its ways, barriers and banned turns.

    These are a car's, and each other mode changes some.
    """

    highways = _ROADS | {"service"}
    # More kinds of way, which are open where one of the mode's own keys grants it.
    if_granted = frozenset(["pedestrian", "ferry"])
    own_keys: tuple[str, ...] = "motorcar", "motor_vehicle"
    wider_keys: tuple[str, ...] = "vehicle", "access"
    denied = _FOR_OTHERS | {"no", "military"}
    solid = _SOLID
    uses = frozenset(["auto", "car", "sov", "hov2", "hov3+", "truck"])  # in GMNS

    @property
    def modes(self) -> tuple[str, ...]:
        """The keys of access, the most particular first. The first present counts."""
        return *self.own_keys, *self.wider_keys

    @property
    def keys(self) -> list[str]:
        """All the keys that the rules read, on any kind of object."""
        forms = "{}", "{}:forward", "{}:backward", "oneway:{}", "restriction:{}"
        return [
            *("highway", "route", "service", "area", "impassable", "motorroad"),
            *("oneway", "junction", "barrier", "bollard", "locked"),
            *("type", "restriction", "except"),
            *(form.format(mode) for mode in self.modes for form in forms),
            *(key + end for key in _CYCLEWAYS for end in ("", ":oneway")),
        ]

    def ways(self, tags: Tags) -> int:
        """Return FORWARD, BACKWARD, BOTH or CLOSED for a way."""
        kind = "ferry" if tags.get("route") == "ferry" else tags.get("highway", "")
        if tags.get("impassable") == "yes" or not self._takes(kind, tags):
            return CLOSED
        allowed = sum(
            way
            for way, side in _SIDES.items()
            if not self._denies(tags, (m + s for m in self.modes for s in (side, "")))
        )
        return allowed & self._direction(tags)

    def stops(self, tags: Tags) -> bool:
        """Return whether a node with the key `barrier` cannot be passed."""
        if _first(tags, self.modes) in _GRANTED:
            return False
        return (
            self._denies(tags, self.modes)
            or tags.get("locked") == "yes"
            or (tags.get("barrier") in self.solid and tags.get("bollard") != "rising")
        )

    def restriction(self, tags: Tags) -> str:
        """Return "no" or "only" for a turn restriction that binds, or else ""."""
        keys = [f"restriction:{mode}" for mode in self.modes]
        if tags.get("type") in ("restriction", *keys):
            kind = _first(tags, [*keys, "restriction"])
            is_exempt = _listed(tags.get("except", "")) & {*self.modes}
            if kind.startswith(("no_", "only_")) and not (
                is_exempt or "on_red" in kind
            ):
                return kind.partition("_")[0]
        return ""

    def _denies(self, tags: Tags, keys: Iterable[str]) -> bool:
        return _listed(_first(tags, keys)) <= self.denied

    def _is_granted(self, tags: Tags) -> bool:
        return _first(tags, self.own_keys) in _GRANTED

    def _takes(self, kind: str, tags: Tags) -> bool:
        if tags.get("area") == "yes":
            return False
        if kind == "service" and tags.get("service") in _NO_THROUGH_SERVICE:
            return False
        return kind in self.highways or (
            kind in self.if_granted and self._is_granted(tags)
        )

    def _direction(self, tags: Tags) -> int:
        oneway = _first(tags, [*(f"oneway:{mode}" for mode in self.modes), "oneway"])
        is_round = tags.get("junction") in ("roundabout", "circular")
        implied = FORWARD if is_round or tags.get("highway") == "motorway" else BOTH
        return _ONEWAY.get(oneway, implied)


class _NoServiceRoads(Profile):
    highways = _ROADS


class _Emergency(Profile):
    highways = _ROADS | {"service", "pedestrian", "busway"}
    if_granted = _PATHS | {"ferry"}
    own_keys = "emergency", "motorcar", "motor_vehicle"
    denied = {"no", "military"}  # noqa: RUF012

    def _denies(self, tags: Tags, keys: Iterable[str]) -> bool:
        is_fire_lane = tags.get("service") == "emergency_access"
        return super()._denies(tags, ["emergency"] if is_fire_lane else keys)

    def _takes(self, kind: str, tags: Tags) -> bool:
        return super()._takes(kind, {**tags, "service": ""})

    def stops(self, tags: Tags) -> bool:
        """Return whether a barrier stops a crew, which has the keys to what opens."""
        if tags.get("bollard") in ("removable", "foldable", "flexible", "rising"):
            return tags.get("emergency") == "no"
        if tags.get("barrier") in self.solid - {"chain"}:
            return _first(tags, self.modes) not in {*_GRANTED, "emergency"}
        return self._denies(tags, self.modes)


class _Slow(Profile):
    """Walkers and cyclists, who also go round the edge of a square."""

    def _takes(self, kind: str, tags: Tags) -> bool:
        if tags.get("area") == "yes" and kind not in SQUARES:
            return False
        if kind in self.highways and tags.get("motorroad") != "yes":
            return True
        return kind in self.highways | self.if_granted and self._is_granted(tags)


class _Bike(_Slow):
    highways = _SLOW_ROADS | {"cycleway"}
    if_granted = _MOTORWAYS | {"footway", "pedestrian", "bridleway"}
    own_keys = ("bicycle",)
    solid = _STILES
    uses = frozenset(["bike", "bicycle"])

    def _direction(self, tags: Tags) -> int:
        ways = super()._direction(tags)
        if "oneway:bicycle" in tags:
            return ways
        for key in _CYCLEWAYS:
            if tags.get(key, "").startswith("opposite"):
                return BOTH
            if tags.get(key) not in ("no", "separate"):
                ways |= _ONEWAY.get(tags.get(f"{key}:oneway", ""), CLOSED)
        return BOTH if tags.get("bicycle:backward") in _GRANTED else ways


class _Walk(_Slow):
    highways = _SLOW_ROADS | {"footway", "pedestrian", "steps", "corridor", "elevator"}
    if_granted = _MOTORWAYS | {"cycleway", "bridleway"}
    own_keys, wider_keys = ("foot",), ("access",)
    solid = frozenset()
    uses = frozenset(["walk", "pedestrian"])

    def _direction(self, tags: Tags) -> int:
        return _ONEWAY.get(tags.get("oneway:foot", ""), BOTH)

    def restriction(self, tags: Tags) -> str:
        return ""


PROFILES: dict[str, Profile] = {
    "drive": _NoServiceRoads(),
    "drive-service": Profile(),
    "emergency": _Emergency(),
    "bike": _Bike(),
    "walk": _Walk(),
}
